//! Urcurves: the distinct segments of a drawing, in an order that depends on their geometry alone.

use std::cmp::{Ordering, Reverse};

use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{Both, Chains, NarrowBox, Ranked, z_order};
use planimap_exact::{FinePoint, Point, nearest_integer};

use crate::float::{Curve, Vec2};

/// A segment of a source curve, read from its lesser end.
#[derive(Clone, Copy)]
struct Segment {
    /// The position of its first point among all.
    first: u32,
    degree: u8,
    backward: bool,
    /// Whether an open source curve ends at each end.
    open: [bool; 2],
}

impl Segment {
    #[inline]
    fn point(self, all: &[FinePoint], index: usize) -> FinePoint {
        all[self.first as usize + if self.backward { usize::from(self.degree) - index } else { index }]
    }

    #[inline]
    fn compare(self, other: Self, all: &[FinePoint]) -> Ordering {
        for index in 0..usize::from(self.degree.min(other.degree)) + 1 {
            let (own, other) = (self.point(all, index), other.point(all, index));
            if own != other {
                return own.cmp(&other);
            }
        }
        self.degree.cmp(&other.degree)
    }

    /// One of some copies, with the open ends of all, and their number.
    #[inline]
    fn model(copies: &[Ranked], all: &[Self]) -> (Self, u32) {
        let mut model = all[copies[0].number()];
        for open in copies[1..].iter().map(|copy| all[copy.number()].open) {
            model.open = [model.open[0] | open[0], model.open[1] | open[1]];
        }
        (model, copies.len() as u32)
    }

    /// Every segment, and where those of each source curve begin and the last end.
    fn all_of(sources: &Chains<FinePoint>) -> (Vec<Self>, Vec<usize>) {
        let (mut segments, mut firsts, mut offset) =
            (Vec::with_capacity(sources.points().len()), Vec::with_capacity(sources.len() + 1), 0);
        for source in sources.iter() {
            let (is_open, last, mut start) = (!source.is_closed(), source.points.len() - 1, 0);
            firsts.push(segments.len());
            for end in (1..=last).filter(|&end| !source.handles[end]) {
                let points = &source.points[start..=end];
                let backward =
                    points[0].cmp(&points[end - start]).then_with(|| points.iter().cmp(points.iter().rev())).is_gt();
                let open = [is_open && start == 0, is_open && end == last];
                let open = if backward { [open[1], open[0]] } else { open };
                segments.push(Self { first: (offset + start) as u32, degree: (end - start) as u8, backward, open });
                start = end;
            }
            offset += source.points.len();
        }
        firsts.push(segments.len());
        (segments, firsts)
    }
}

/// The urcurves of a drawing. Neighbours in the plane are as a rule neighbours here.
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
        let points = sources.points();
        let (mut min, mut max) = points.first().map_or_else(Default::default, |&first| (first, first));
        for point in points {
            min = FinePoint { x: min.x.min(point.x), y: min.y.min(point.y) };
            max = FinePoint { x: max.x.max(point.x), y: max.y.max(point.y) };
        }
        let origin = Point::on_grid(min.x >> FinePoint::BITS, min.y >> FinePoint::BITS);
        let fine_origin = FinePoint::from(origin);
        let local = |p: FinePoint| Vec2 {
            x: (p.x - fine_origin.x) as f64 / FinePoint::PER_STEP,
            y: (p.y - fine_origin.y) as f64 / FinePoint::PER_STEP,
        };

        let (segments, first_uses) = Segment::all_of(sources);
        let mut order = z_order(segments.len(), |number| {
            let first = segments[number].first as usize;
            let (start, end) = (points[first], points[first + usize::from(segments[number].degree)]);
            [start.x + end.x, start.y + end.y]
        });
        let compare = |a: &Ranked, b: &Ranked| segments[a.number()].compare(segments[b.number()], points);
        // Each task sorts out whole sets of ties, and lists their distinct segments with how many copies each has.
        let (count, mut rest) = (order.len(), &mut order[..]);
        let tasks = std::iter::from_fn(|| {
            let end = (BLOCK..rest.len()).find(|&end| !rest[end - 1].ties_with(&rest[end])).unwrap_or(rest.len());
            (end > 0).then(|| parallel::take(&mut rest, end))
        });
        let models: Vec<(Segment, u32)> = parallel::concat(parallel::run(tasks, |some| {
            let mut models = Vec::with_capacity(some.len());
            for tied in some.chunk_by_mut(Ranked::ties_with) {
                if tied[1..].iter().any(|other| compare(&tied[0], other).is_ne()) {
                    tied.sort_unstable_by(compare);
                    models.extend(
                        tied.chunk_by(|a, b| compare(a, b).is_eq()).map(|copies| Segment::model(copies, &segments)),
                    );
                } else {
                    models.push(Segment::model(tied, &segments));
                }
            }
            models
        }));

        let curve = |model: Segment| Curve::from_fn(usize::from(model.degree) + 1, |i| local(model.point(points, i)));
        let list_uses = || {
            let (mut uses, mut copies) = (vec![(0, false); count], order.iter().map(|copy| copy.number()));
            for (&(_, count), urcurve) in models.iter().zip(0..) {
                copies.by_ref().take(count as usize).for_each(|copy| uses[copy] = (urcurve, segments[copy].backward));
            }
            (uses, models.iter().map(|model| model.0.open).collect())
        };
        let ((uses, open_ends), curves) =
            parallel::join(count, list_uses, || parallel::table(models.len(), |urcurve| curve(models[urcurve].0)));
        Self {
            origin,
            corners: [min, max].both(|corner| local(corner).rounded()),
            curves,
            open_ends,
            pins: Vec::new(),
            uses,
            first_uses,
        }
    }

    /// Where curves are welded, the one that ranks first gives the shape: that of lower degree, and then the larger.
    pub(crate) fn rank(&self, urcurve: u32) -> impl Ord + Copy + use<N> {
        let curve = &self.curves[urcurve as usize];
        (curve.degree(), Reverse(curve.legs().map(Vec2::taxicab_length).sum::<f64>().to_bits()), urcurve)
    }

    /// The box of a curve's control points, grown by some steps. A wide drawing's are in units of four steps.
    #[inline]
    pub(crate) fn bounds(&self, curve: &Curve<N>, margin: f64) -> NarrowBox {
        let scale = if self.corners[1].taxicab_length() < f64::from(1 << 30) { 1.0 } else { 0.25 };
        let limit = i64::from(i32::MAX - 1);
        let narrow = |coordinate: f64| nearest_integer(coordinate * scale).clamp(-limit, limit) as i32;
        let [min, max] = curve.corners();
        NarrowBox {
            min: [narrow(min.x - margin), narrow(min.y - margin)],
            max: [narrow(max.x + margin), narrow(max.y + margin)],
        }
    }

    /// Pins the ends of each source curve. It fails at a pin that copies of one urcurve disagree about.
    pub(crate) fn pin(&mut self, pins: impl Iterator<Item = [Option<Point>; 2]>) -> Result<(), Point> {
        let mut wishes = vec![[None; 2]; self.curves.len()];
        self.pins = vec![[None; 2]; self.curves.len()];
        for (source, pins) in pins.enumerate() {
            let uses = self.of_source(source).to_vec();
            for ((segment, &(urcurve, backward)), end) in uses.iter().enumerate().flat_map(|one| [(one, 0), (one, 1)]) {
                let pin = pins[end].filter(|_| segment == end * (uses.len() - 1)).map(|pin| self.relative(pin));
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

    #[inline]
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
        Curve::from_fn(segment.len(), |i| self.relative(segment[i]))
    }

    #[inline]
    fn relative(&self, point: Point) -> Vec2 {
        from_grid_point(Point::default() + (point - self.origin))
    }
}

/// A grid point in integers, still counted from the drawing's corner.
#[inline]
pub(crate) fn grid_point(point: Vec2) -> Point {
    Point::on_grid(nearest_integer(point.x), nearest_integer(point.y))
}

#[inline]
pub(crate) fn from_grid_point(point: Point) -> Vec2 {
    Vec2 { x: point.x as f64 / 2.0, y: point.y as f64 / 2.0 }
}

/// The control points of a curve on the grid.
pub(crate) fn grid_points<const N: usize>(curve: &Curve<N>) -> Vec<Point> {
    curve.points().iter().copied().map(grid_point).collect()
}
