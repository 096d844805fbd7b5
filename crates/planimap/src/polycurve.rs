//! Views of the curves in a result.

use kurbo::BezPath;
use planimap_curve::Chain;
use planimap_exact::Point;

use crate::grid::{Grid, GridPoint};
use crate::measure;

/// Segments of a result, laid end to end.
#[derive(Clone, Copy, Debug)]
pub struct Polycurve<'a> {
    pub(crate) chain: Chain<'a, Point>,
    pub(crate) backward: bool,
    grid: Grid,
}

impl<'a> Polycurve<'a> {
    pub(crate) fn new(chain: Chain<'a, Point>, grid: Grid) -> Self {
        Self { chain, backward: false, grid }
    }

    /// The same curve, from its other end.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { backward: !self.backward, ..self }
    }

    /// The first point, in the input's units.
    pub fn start(self) -> kurbo::Point {
        self.grid.to_user(self.chain.points[if self.backward { self.chain.points.len() - 1 } else { 0 }])
    }

    /// The last point, in the input's units.
    pub fn end(self) -> kurbo::Point {
        self.reversed().start()
    }

    /// Whether it ends where it begins.
    pub fn is_closed(self) -> bool {
        self.chain.is_closed()
    }

    /// The segments. There is at least one, and a closed curve's last one ends at its start.
    pub fn segments(self) -> impl Iterator<Item = Segment<'a>> + Clone {
        let (Self { chain, backward, grid }, last) = (self, self.chain.points.len() - 1);
        let mut passed = 0;
        std::iter::from_fn(move || {
            let next = || if backward { chain.segment_before(last - passed) } else { chain.segment_after(passed) };
            let points = (passed < last).then(next)?;
            passed += points.len() - 1;
            Some(Segment { points, backward, grid })
        })
    }

    /// The length, in the input's units.
    pub fn length(self) -> f64 {
        self.chain.segments().map(measure::length).sum::<f64>() * self.grid.step()
    }

    /// The area that it winds around, in the input's units: positive if anticlockwise. A line closes an open curve.
    pub fn area(self) -> f64 {
        let area = self.grid.area(measure::swept_area(self.chain, self.chain.points[0]));
        if self.backward { -area } else { area }
    }

    /// The curve as a kurbo path, closed if the curve is.
    ///
    /// kurbo has no segments above degree 3. They are replaced by cubics within 1/100 of a step, which are off the
    /// grid and outside the guarantees; [`Self::segments`] gives them exactly.
    pub fn to_bez_path(self) -> BezPath {
        path_through(self.start(), self.segments(), self.is_closed())
    }
}

pub(crate) fn path_through<'a>(
    start: kurbo::Point,
    segments: impl Iterator<Item = Segment<'a>>,
    closed: bool,
) -> BezPath {
    let mut path = BezPath::new();
    path.move_to(start);
    segments.for_each(|segment| segment.add_to(&mut path));
    if closed {
        // Closing draws the last line.
        if let Some(kurbo::PathEl::LineTo(_)) = path.elements().last() {
            path.pop();
        }
        path.close_path();
    }
    path
}

/// One line or Bézier curve of a result.
#[derive(Clone, Copy, Debug)]
pub struct Segment<'a> {
    points: &'a [Point],
    backward: bool,
    grid: Grid,
}

impl<'a> Segment<'a> {
    /// 1 for a line, 2 for a quadratic, and so on.
    pub fn degree(self) -> usize {
        self.points.len() - 1
    }

    /// The control points, ends included, in the input's units.
    pub fn control_points(self) -> impl ExactSizeIterator<Item = kurbo::Point> + Clone + use<'a> {
        self.grid_points().map(move |point| self.grid.to_user(point.0))
    }

    /// The control points, ends included, in steps.
    pub fn grid_points(self) -> impl ExactSizeIterator<Item = GridPoint> + Clone + use<'a> {
        (0..self.points.len()).map(move |i| GridPoint(self.point(i)))
    }

    fn point(self, index: usize) -> Point {
        self.points[if self.backward { self.degree() - index } else { index }]
    }

    fn add_to(self, path: &mut BezPath) {
        let at = |index: usize| self.grid.to_user(self.point(index));
        match self.degree() {
            1 => path.line_to(at(1)),
            2 => path.quad_to(at(1), at(2)),
            3 => path.curve_to(at(1), at(2), at(3)),
            degree => {
                let points: Vec<Point> = (0..=degree).map(|index| self.point(index)).collect();
                let cubics = measure::cubics(&points);
                for (cubic, count) in cubics.iter().zip(1..) {
                    let [a, b, end] = cubic.map(|offset| at(0) + offset * self.grid.step());
                    path.curve_to(a, b, if count == cubics.len() { at(degree) } else { end });
                }
            }
        }
    }
}
