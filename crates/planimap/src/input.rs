//! What can go in.

use kurbo::{BezPath, PathEl, Point};

use crate::collector::Collector;
use crate::map::Face;
use crate::{Error, FillRule, Polycurve, Region};

/// Curves to map, or one operand of a boolean.
///
/// | Type | Meaning |
/// |---|---|
/// | [`BezPath`], [`Curves`] | A shape: its subpaths are filled together, by the builder's fill rule |
/// | [`Region`], [`Polycurve`], [`Face`] | An earlier result, or a part of one. The unbounded face is refused |
/// | geo-types' `Geometry`, polygons and line strings | A polygon is its shell without its holes, however they are wound. Lines and points are unfilled, and only an offset sees points |
/// | [`Samples`](crate::sample::Samples) | The polyline of a sampled curve, as a shape |
/// | [`Unfilled<T>`] | The curves of `T`, which cover nothing |
/// | `(T, FillRule)` | `T`, with a fill rule of its own |
/// | `[T]`, `Vec<T>`, `[T; N]` | The area in any of these, each filled on its own |
/// | `&T`, `&dyn Input` | `T`. Use the second to mix types in one call |
///
/// Booleans close open subpaths with a line, as a renderer does. Maps and clipped curves are taken as they are drawn.
/// This trait cannot be implemented outside the crate.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is no input of planimap",
    note = "a job takes a list of inputs, so give one path as `[&path]`",
    note = "a kurbo shape becomes a path by `to_path(tolerance)`, and GIS geometry needs the feature `geo-types`"
)]
pub trait Input {
    #[doc(hidden)]
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule);
}

/// A path whose segments have any degree up to 15.
///
/// ```
/// let mut leaf = planimap::Curves::new();
/// leaf.move_to((0.0, 0.0)).curve_to([(1.0, 4.0), (3.0, -1.0), (5.0, 6.0), (8.0, 0.0)]).close_path();
/// assert_eq!(planimap::map([&leaf])?.faces().count(), 1);
/// # Ok::<(), planimap::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curves {
    elements: Vec<Element>,
}

#[derive(Clone, Debug, PartialEq)]
enum Element {
    Move(Point),
    Curve(Vec<Point>),
    Close,
}

impl Curves {
    /// An empty path.
    pub fn new() -> Self {
        Self::default()
    }

    /// Begins a subpath.
    pub fn move_to(&mut self, start: impl Into<Point>) -> &mut Self {
        self.elements.push(Element::Move(start.into()));
        self
    }

    /// Adds a segment, given all its control points but the first: one for a line, three for a cubic.
    pub fn curve_to(&mut self, control_points: impl IntoIterator<Item: Into<Point>>) -> &mut Self {
        self.elements.push(Element::Curve(control_points.into_iter().map(Into::into).collect()));
        self
    }

    /// Ends the subpath, with a line back to its start if it is not there yet.
    pub fn close_path(&mut self) -> &mut Self {
        self.elements.push(Element::Close);
        self
    }
}

impl Input for Curves {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        collector.shape(fill_rule, self.elements.len(), |pen| {
            self.elements.iter().for_each(|element| match element {
                Element::Move(start) => pen.move_to(*start),
                Element::Curve(points) => pen.curve_to(points),
                Element::Close => pen.close_path(),
            });
        });
    }
}

impl Input for BezPath {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        collector.shape(fill_rule, self.elements().len(), |pen| {
            self.elements().iter().for_each(|element| match *element {
                PathEl::MoveTo(start) => pen.move_to(start),
                PathEl::LineTo(a) => pen.curve_to(&[a]),
                PathEl::QuadTo(a, b) => pen.curve_to(&[a, b]),
                PathEl::CurveTo(a, b, c) => pen.curve_to(&[a, b, c]),
                PathEl::ClosePath => pen.close_path(),
            });
        });
    }
}

impl Input for Polycurve<'_> {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        collector.shape(fill_rule, 0, |pen| pen.trace(*self));
    }
}

impl Input for Face<'_> {
    fn add_to(&self, collector: &mut Collector, _: FillRule) {
        if self.is_unbounded() {
            return collector.fail(|_| Error::WrongPart(self.id().into()));
        }
        collector.shape(FillRule::NonZero, 0, |pen| {
            for ring in self.rings() {
                pen.move_to(ring[0].start().point());
                ring.iter().for_each(|side| pen.follow(side.polycurve()));
            }
        });
    }
}

impl Input for Region {
    fn add_to(&self, collector: &mut Collector, _: FillRule) {
        collector.shape(FillRule::NonZero, 0, |pen| self.rings().for_each(|ring| pen.trace(ring)));
    }
}

impl<T: Input> Input for (T, FillRule) {
    fn add_to(&self, collector: &mut Collector, _: FillRule) {
        self.0.add_to(collector, self.1);
    }
}

impl<T: Input + ?Sized> Input for &T {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        (**self).add_to(collector, fill_rule);
    }
}

impl<T: Input> Input for [T] {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self.iter().for_each(|member| member.add_to(collector, fill_rule));
    }
}

impl<T: Input> Input for Vec<T> {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self[..].add_to(collector, fill_rule);
    }
}

impl<T: Input, const N: usize> Input for [T; N] {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self[..].add_to(collector, fill_rule);
    }
}

/// Curves that bound no area. A boolean leaves them out, and an offset takes what is within its radius on both sides.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unfilled<T>(pub T);

impl<T: Input> Input for Unfilled<T> {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        collector.unfilled(|collector| self.0.add_to(collector, fill_rule));
    }
}
