//! Gathers the inputs of one call, checks them against the limits, and puts them in steps.

use kurbo::{Point, Rect};
use planimap_curve::{Chains, TooLarge};
use planimap_exact::limits::MAX_DEGREE;

use crate::drawing::{Catalogue, CurveEntry, Drawing, ShapeEntry};
use crate::grid::{Excess, Grid};
use crate::{Error, FillRule, Input, Place, Polycurve};

/// Whether an input bounds an area, so that its open subpaths are to be closed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Role {
    #[default]
    Filled,
    Drawn,
    /// Only what is unfilled is taken, points too.
    Bare,
}

/// Takes down the inputs of one call.
// It is `pub` because `Input` names it, and it seals that trait because nothing exports it.
#[allow(unreachable_pub)]
#[derive(Default)]
pub struct Collector {
    curves: Chains<Point>,
    catalogue: Catalogue,
    role: Role,
    /// Whether the shapes in hand bound no area.
    is_unfilled: bool,
    /// The number of the subpath under way, or of the next one.
    number: usize,
    /// Where a segment that follows a closed subpath begins.
    restart: Option<Point>,
    first_error: Option<Error>,
    /// Whether any input is GIS geometry, which gets a finer grid.
    is_geographic: bool,
}

impl Collector {
    pub(crate) fn of(inputs: impl IntoIterator<Item: Input>, role: Role, fill_rule: FillRule) -> Self {
        let mut collector = Self::default();
        inputs.into_iter().for_each(|input| collector.add(input, role, fill_rule));
        collector
    }

    pub(crate) fn add(&mut self, input: impl Input, role: Role, fill_rule: FillRule) {
        (self.role, self.number) = (role, 0);
        input.add_to(self, fill_rule);
        self.catalogue.inputs += 1;
    }

    /// Takes down one shape, which `draw` draws in about `elements` calls.
    pub(crate) fn shape(&mut self, fill_rule: FillRule, elements: usize, draw: impl FnOnce(&mut Self)) {
        self.catalogue.shapes.push(ShapeEntry::new(self.catalogue.inputs, fill_rule));
        if self.role == if self.is_unfilled { Role::Filled } else { Role::Bare } {
            return;
        }
        self.curves.reserve(elements);
        self.restart = None;
        draw(self);
        self.end_subpath(self.role == Role::Filled);
    }

    /// Takes down a polygon: the area in its first ring and in no other.
    #[cfg(feature = "geo-types")]
    pub(crate) fn polygon(&mut self, fill_rule: FillRule, rings: impl Iterator<Item: ExactSizeIterator<Item = Point>>) {
        for (ring, to_shell) in rings.zip(0..) {
            self.polyline(fill_rule, ring);
            self.catalogue.shapes.last_mut().into_iter().for_each(|shape| shape.to_shell = to_shell);
        }
    }

    /// Takes down some shapes that bound no area.
    pub(crate) fn unfilled(&mut self, add: impl FnOnce(&mut Self)) {
        let before = std::mem::replace(&mut self.is_unfilled, true);
        add(self);
        self.is_unfilled = before;
    }

    #[cfg(feature = "geo-types")]
    pub(crate) fn line_string(&mut self, points: impl ExactSizeIterator<Item = Point>) {
        self.unfilled(|collector| collector.polyline(FillRule::NonZero, points));
    }

    #[cfg(feature = "geo-types")]
    pub(crate) fn point(&mut self, point: Point) {
        if self.role == Role::Bare {
            self.line_string([point; 2].into_iter());
        }
    }

    #[cfg(feature = "geo-types")]
    fn polyline(&mut self, fill_rule: FillRule, mut points: impl ExactSizeIterator<Item = Point>) {
        self.is_geographic = true;
        self.shape(fill_rule, points.len(), |pen| {
            points.next().into_iter().for_each(|start| pen.move_to(start));
            points.for_each(|point| pen.curve_to(&[point]));
        });
    }

    pub(crate) fn move_to(&mut self, start: Point) {
        self.end_subpath(self.role == Role::Filled);
        if !start.is_finite() {
            self.fail(|place| Error::NotFinite { place });
        }
        self.curves.push(start, false);
    }

    #[inline(always)]
    pub(crate) fn curve_to(&mut self, points: &[Point]) {
        if self.curves.unfinished().points.is_empty() {
            match self.restart {
                Some(start) => self.curves.push(start, false),
                None => return self.fail(|place| Error::NoStart { place }),
            }
        }
        if points.len() > MAX_DEGREE {
            self.fail(|place| Error::DegreeTooHigh { place, degree: points.len() });
        } else if !points.iter().all(|point| point.is_finite()) {
            self.fail(|place| Error::NotFinite { place });
        }
        for (position, &point) in points.iter().enumerate() {
            self.curves.push(point, position + 1 < points.len());
        }
    }

    pub(crate) fn close_path(&mut self) {
        self.end_subpath(true);
    }

    pub(crate) fn trace(&mut self, curve: Polycurve<'_>) {
        self.move_to(curve.start());
        self.follow(curve);
    }

    pub(crate) fn follow(&mut self, curve: Polycurve<'_>) {
        curve.segments().for_each(|segment| self.curve_to(&segment.control_points().skip(1).collect::<Vec<_>>()));
    }

    fn end_subpath(&mut self, close: bool) {
        let subpath = self.curves.unfinished();
        let Some(&start) = subpath.points.first() else { return };
        // A subpath that is closed at once is a dot, which has caps.
        if subpath.points.len() == 1 && close && self.role == Role::Bare {
            self.curves.push(start, false);
            return self.end_subpath(false);
        } else if subpath.points.len() == 1 {
            self.curves.pop();
        } else {
            if close && !subpath.is_closed() {
                self.curves.push(start, false);
            }
            self.curves.finish();
            self.catalogue.curves.push(CurveEntry { shape: self.catalogue.shapes.len() - 1, number: self.number });
        }
        self.restart = Some(start);
        self.number += 1;
    }

    #[cold]
    pub(crate) fn fail(&mut self, error: impl FnOnce(Place) -> Error) {
        if self.first_error.is_none() {
            let segment = self.curves.unfinished().segment_count();
            self.first_error = Some(error(Place { input: self.catalogue.inputs, subpath: self.number, segment }));
        }
    }

    pub(crate) fn points(&self) -> &[Point] {
        self.curves.points()
    }

    /// The curves as they came, if they are sound.
    pub(crate) fn curves(&self) -> Result<&Chains<Point>, Error> {
        self.first_error.clone().map_or(Ok(&self.curves), Err)
    }

    pub(crate) fn bounds(&self) -> Option<Rect> {
        self.curves.points().split_first().map(|(&first, rest)| grown(Rect::from_points(first, first), rest))
    }

    pub(crate) fn is_geographic(&self) -> bool {
        self.is_geographic
    }

    /// The grid with the given step, or else one that suits the curves, if the curves are within its limits.
    pub(crate) fn grid(&self, step: Option<f64>) -> Result<Grid, Error> {
        let given = step.map(Grid::new).transpose()?;
        self.curves()?;
        TooLarge::check(self.curves.points().len()).map_err(|TooLarge| Error::TooLarge)?;
        let bounds = self.bounds();
        let grid = given.map_or_else(|| Grid::suited_to(bounds, self.is_geographic), Ok)?;
        match bounds.and_then(|bounds| grid.excess(bounds)) {
            Some(_) => Err(self.first_excess(grid)),
            None => Ok(grid),
        }
    }

    pub(crate) fn finish(self, step: Option<f64>) -> Result<Drawing, Error> {
        let grid = self.grid(step)?;
        Ok(Drawing { grid, curves: self.curves.map(|point| grid.to_fine(point)), catalogue: self.catalogue })
    }

    #[cold]
    fn first_excess(&self, grid: Grid) -> Error {
        let first = self.curves.points()[0];
        let (mut bounds, step) = (Rect::from_points(first, first), grid.step());
        for (curve, chain) in self.curves.iter().enumerate() {
            for (segment, points) in chain.segments().enumerate() {
                bounds = grown(bounds, points);
                let place = self.catalogue.place(curve, segment);
                match grid.excess(bounds) {
                    Some(Excess::Far(coordinate)) => return Error::TooFar { place, coordinate, step },
                    Some(Excess::Wide(across)) => return Error::TooWide { place, across, step },
                    None => {}
                }
            }
        }
        Error::TooLarge
    }
}

fn grown(bounds: Rect, points: &[Point]) -> Rect {
    // The points are finite, so plain comparisons do, and are faster than `f64::min`.
    let (min, max) = (|a: f64, b: f64| if b < a { b } else { a }, |a: f64, b: f64| if b > a { b } else { a });
    points.iter().fold(bounds, |r, p| Rect::new(min(r.x0, p.x), min(r.y0, p.y), max(r.x1, p.x), max(r.y1, p.y)))
}
