//! Urcurves: the distinct segments of a drawing, in an order that depends on their geometry alone.

use std::cmp::Reverse;

use planimap_curve::Chains;
use planimap_exact::{FinePoint, Point};
use rayon::slice::ParallelSliceMut;

use crate::float::{Curve, Vec2, extent};

const FINE_STEP: f64 = (1u32 << FinePoint::BITS) as f64;

/// The urcurves of a drawing. Where curves are welded the earlier one gives the shape, so those of lower degree come
/// first, and then the larger.
pub(crate) struct Urcurves<const N: usize> {
    /// The grid point from which floating-point coordinates count. They are exact, and below 2^32 + 2.
    origin: Point,
    /// The corners of the box of the rounded control points. No result leaves it, so a result is within the limits.
    corners: [Vec2; 2],
    pub(crate) curves: Vec<Curve<N>>,
    /// Whether an open source curve ends at each end of each urcurve.
    pub(crate) open_ends: Vec<[bool; 2]>,
    /// The grid points at which the ends of some urcurves must lie, in an edit.
    pins: Vec<[Option<Vec2>; 2]>,
    /// For each segment of each source curve in turn, its urcurve, and whether it runs against that.
    uses: Vec<(u32, bool)>,
    /// Where each source curve's segments begin in `uses`, and where the last one's end.
    first_uses: Vec<usize>,
}

impl<const N: usize> Urcurves<N> {
    pub(crate) fn new(sources: &Chains<FinePoint>) -> Self {
        let least =
            |axis: fn(&FinePoint) -> i64| sources.points().iter().map(axis).min().unwrap_or(0) >> FinePoint::BITS;
        let origin = Point::on_grid(least(|point| point.x), least(|point| point.y));
        let (mut segments, mut first_uses) = (Vec::with_capacity(sources.points().len() / 2), vec![0]);
        for source in sources.iter() {
            for range in source.segment_ranges() {
                let mut open = [*range.start() == 0, range.end() + 1 == source.points.len()]
                    .map(|is_end| is_end && !source.is_closed());
                let points = &source.points[range];
                let backward = points.iter().gt(points.iter().rev());
                open.rotate_left(usize::from(backward));
                segments.push((points, backward, open));
            }
            first_uses.push(segments.len());
        }

        let read = |number: u32| {
            let (points, backward, _): (&[FinePoint], bool, _) = segments[number as usize];
            (0..points.len()).map(move |i| points[if backward { points.len() - 1 - i } else { i }])
        };
        let rank = |points: &[FinePoint]| {
            let length: i64 =
                points.windows(2).map(|leg| (leg[1].x - leg[0].x).abs() + (leg[1].y - leg[0].y).abs()).sum();
            (points.len() as u8, Reverse(length))
        };
        let first = |number: u32| read(number).next();
        let mut order: Vec<_> =
            segments.iter().zip(0..).map(|(segment, number)| ((rank(segment.0), first(number)), number)).collect();
        order.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| read(a.1).cmp(read(b.1))));

        let (curves, open_ends) = (Vec::with_capacity(order.len()), Vec::with_capacity(order.len()));
        let mut all = Self {
            origin,
            corners: Default::default(),
            curves,
            open_ends,
            pins: Vec::new(),
            uses: vec![(0, false); order.len()],
            first_uses,
        };
        let fine_origin = FinePoint::from(origin);
        let local = |p: FinePoint| Vec2 {
            x: (p.x - fine_origin.x) as f64 / FINE_STEP,
            y: (p.y - fine_origin.y) as f64 / FINE_STEP,
        };
        for copies in order.chunk_by(|a, b| a.0 == b.0 && read(a.1).eq(read(b.1))) {
            let mut open_ends = [false; 2];
            for &(_, number) in copies {
                let (_, backward, open) = segments[number as usize];
                all.uses[number as usize] = (all.curves.len() as u32, backward);
                open_ends = [open_ends[0] || open[0], open_ends[1] || open[1]];
            }
            let (points, backward, _) = segments[copies[0].1 as usize];
            all.curves.push(Curve::from_fn(points.len(), |i| local(points[i])).reversed_if(backward));
            all.open_ends.push(open_ends);
        }
        let points = || all.curves.iter().flat_map(Curve::points);
        let ([x0, x1], [y0, y1]) = (extent(points().map(|point| point.x)), extent(points().map(|point| point.y)));
        all.corners = [Vec2 { x: x0, y: y0 }, Vec2 { x: x1, y: y1 }].map(Vec2::rounded);
        all
    }

    /// Pins the ends of each source curve. It fails at a pin that copies of one urcurve disagree about.
    pub(crate) fn pin(&mut self, pins: impl Iterator<Item = [Option<Point>; 2]>) -> Result<(), Point> {
        let mut wishes = vec![[None; 2]; self.curves.len()];
        self.pins = vec![[None; 2]; self.curves.len()];
        for (source, pins) in pins.enumerate() {
            let uses = self.of_source(source).to_vec();
            for ((segment, &(urcurve, backward)), end) in uses.iter().enumerate().flat_map(|one| [(one, 0), (one, 1)]) {
                let pin =
                    pins[end].filter(|_| segment == end * (uses.len() - 1)).map(|pin| self.local(&[pin]).ends()[0]);
                let (urcurve, end) = (urcurve as usize, end ^ usize::from(backward));
                let wish = pin.unwrap_or(self.curves[urcurve].ends()[end].rounded());
                self.pins[urcurve][end] = pin.or(self.pins[urcurve][end]);
                if wishes[urcurve][end].replace(wish).is_some_and(|earlier| earlier != wish) {
                    return Err(self.absolute(self.pins[urcurve][end].unwrap_or(wish)));
                }
            }
        }
        Ok(())
    }

    pub(crate) fn pins(&self, urcurve: u32) -> [Option<Vec2>; 2] {
        self.pins.get(urcurve as usize).copied().unwrap_or_default()
    }

    /// Every pinned grid point.
    pub(crate) fn pinned(&self) -> impl Iterator<Item = Vec2> {
        self.pins.iter().flatten().flatten().copied()
    }

    /// The urcurve of each segment of a source curve, and whether the segment runs against it.
    pub(crate) fn of_source(&self, source: usize) -> &[(u32, bool)] {
        &self.uses[self.first_uses[source]..self.first_uses[source + 1]]
    }

    /// Whether a grid point is within the drawing's box.
    pub(crate) fn surrounds(&self, point: Vec2) -> bool {
        let [min, max] = self.corners;
        (min.x..=max.x).contains(&point.x) && (min.y..=max.y).contains(&point.y)
    }

    pub(crate) fn source_count(&self) -> usize {
        self.first_uses.len() - 1
    }

    /// A grid point in the drawing's own coordinates.
    #[inline]
    pub(crate) fn absolute(&self, point: Vec2) -> Point {
        self.origin + (grid_point(point) - Point::default())
    }

    /// A segment of a result in floating point.
    pub(crate) fn local(&self, segment: &[Point]) -> Curve<N> {
        Curve::from_fn(segment.len(), |i| from_grid_point(Point::default() + (segment[i] - self.origin)))
    }
}

/// A grid point in integers, still counted from the drawing's corner.
#[inline]
pub(crate) fn grid_point(point: Vec2) -> Point {
    Point::on_grid(point.x as i64, point.y as i64)
}

#[inline]
pub(crate) fn from_grid_point(point: Point) -> Vec2 {
    Vec2 { x: point.x as f64 / 2.0, y: point.y as f64 / 2.0 }
}

/// The control points of a curve on the grid.
pub(crate) fn grid_points<const N: usize>(curve: &Curve<N>) -> Vec<Point> {
    curve.points().iter().copied().map(grid_point).collect()
}
