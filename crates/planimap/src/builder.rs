//! The settings of a job, and the jobs.

use planimap_curve::parallel;
use planimap_flatten::Tolerance;
use planimap_topology::Dcel;

use crate::boolean::{Overlay, dissolved};
use crate::drawing::{Collector, Drawing, Role};
use crate::map::plane::Plane;
use crate::{Clipped, Cover, Error, FillRule, Input, Piece, PlanarMap, Region, Rounding};

/// Runs jobs with a chosen grid, rounding and fill rule.
///
/// ```
/// use planimap::kurbo::{Rect, Shape};
///
/// let boxes = [0.0, 2.0, 4.0].map(|x| Rect::new(x, 0.0, x + 5.0, 1.0).to_path(0.1));
/// let builder = planimap::Builder::new().grid(0.01);
/// let in_just_two = builder.combine(&boxes, |cover| cover.count() == 2)?;
/// assert_eq!(in_just_two.area(), 4.0);
/// # Ok::<(), planimap::Error>(())
/// ```
///
/// Large jobs run on rayon's current thread pool. Small ones stay on the calling thread.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Builder {
    step: Option<f64>,
    rounding: Rounding,
    fill_rule: FillRule,
    tolerance: f64,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            step: None,
            rounding: Rounding::default(),
            fill_rule: FillRule::default(),
            tolerance: Tolerance::default().steps(),
        }
    }
}

impl Builder {
    /// A grid that suits each drawing, the default rounding, and the nonzero fill rule.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts results on multiples of `step`, in the input's units.
    ///
    /// The default is the coarsest power of ten, up to 1, that makes the drawing 100,000 steps across, as far as the
    /// limits admit it.
    pub fn grid(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Sets the rounding.
    pub fn rounding(self, rounding: Rounding) -> Self {
        Self { rounding, ..self }
    }

    /// Sets the fill rule of the shapes that bring none of their own.
    pub fn fill_rule(self, fill_rule: FillRule) -> Self {
        Self { fill_rule, ..self }
    }

    /// Sets how many steps a chord of the polyline rounding may lie from its curve. The default is 0.5. Whatever
    /// goes beyond that adds to the 3 steps of the guarantees.
    pub fn tolerance(self, steps: f64) -> Self {
        Self { tolerance: steps, ..self }
    }

    /// The step that a job on these inputs would use, or the error that they or the settings would cause.
    pub fn step_for(&self, inputs: impl IntoIterator<Item: Input>) -> Result<f64, Error> {
        self.check_tolerance()?;
        Ok(Collector::of(inputs, Role::Drawn, self.fill_rule).grid(self.step)?.step())
    }

    /// The planar map of all curves, open or closed.
    pub fn map(&self, inputs: impl IntoIterator<Item: Input>) -> Result<PlanarMap, Error> {
        let drawing = Collector::of(inputs, Role::Drawn, self.fill_rule).finish(self.step)?;
        Ok(PlanarMap::new(Plane::of(drawing, self.rounding, self.check_tolerance()?)?))
    }

    /// A map to draw in, whose parts can carry a `T`. Set the grid first: with nothing to go by, its step is 1.
    pub fn empty_map<T>(&self) -> Result<PlanarMap<T>, Error> {
        Ok(self.map([] as [crate::Curves; 0])?.with_data())
    }

    /// The area of the faces that `keep` accepts. It is asked about every face but the unbounded one.
    pub fn combine(
        &self,
        operands: impl IntoIterator<Item: Input>,
        keep: impl FnMut(&Cover<'_>) -> bool,
    ) -> Result<Region, Error> {
        Ok(self.overlay(Collector::of(operands, Role::Filled, self.fill_rule))?.region(keep))
    }

    /// The area in any operand.
    pub fn union(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        let drawing = Collector::of(operands, Role::Filled, self.fill_rule).finish(self.step)?;
        let drawing = dissolved(&drawing).unwrap_or(drawing);
        Ok(self.overlay_drawing(drawing)?.region(|cover| cover.count() > 0))
    }

    /// The area in all operands. It is empty if there are none.
    pub fn intersect(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.combine(operands, |cover| cover.count() == cover.operand_count())
    }

    /// The area in the first operand and in no other.
    pub fn subtract(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.combine(operands, |cover| cover.count() == 1 && cover.contains(0))
    }

    /// The area in an odd number of operands.
    pub fn xor(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.combine(operands, |cover| cover.count() % 2 == 1)
    }

    /// The same area as the shape fills, with no crossing and no doubled or hidden edge. [`Region::is_unchanged`]
    /// tells whether there was anything to do.
    pub fn remove_overlaps(&self, shape: impl Input) -> Result<Region, Error> {
        Ok(self.overlay(Collector::of([shape], Role::Filled, self.fill_rule))?.without_overlaps())
    }

    /// Whether, on the grid, the shape has segments that cross or coincide, or that do not border its filled area.
    pub fn has_overlaps(&self, shape: impl Input) -> Result<bool, Error> {
        Ok(self.overlay(Collector::of([shape], Role::Filled, self.fill_rule))?.has_overlaps())
    }

    /// Each connected area that one set of operands covers. Neighbours share their borders exactly.
    pub fn divide(&self, operands: impl IntoIterator<Item: Input>) -> Result<Vec<Piece>, Error> {
        Ok(self.overlay(Collector::of(operands, Role::Filled, self.fill_rule))?.pieces())
    }

    /// The parts of the curves, open or closed, that lie inside the window or along its border.
    pub fn clip(&self, curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Clipped, Error> {
        Ok(self.overlay_window(curves, window)?.clipped(true))
    }

    /// The parts of the curves that [`Self::clip`] leaves out.
    pub fn clip_outside(&self, curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Clipped, Error> {
        Ok(self.overlay_window(curves, window)?.clipped(false))
    }

    fn overlay_window(&self, curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Overlay, Error> {
        let mut collector = Collector::of(curves, Role::Drawn, self.fill_rule);
        collector.add(window, Role::Filled, self.fill_rule);
        self.overlay(collector)
    }

    fn overlay(&self, collector: Collector) -> Result<Overlay, Error> {
        self.overlay_drawing(collector.finish(self.step)?)
    }

    fn overlay_drawing(&self, drawing: Drawing) -> Result<Overlay, Error> {
        let (rounding, tolerance) = (self.rounding, self.check_tolerance()?);
        parallel::on_pool(Rounding::effort(&drawing.curves), || {
            let (noded, _) = rounding.node(&drawing.curves, tolerance)?;
            Ok(Overlay { dcel: Dcel::new(noded), drawing, rounding })
        })
    }

    fn check_tolerance(&self) -> Result<Tolerance, Error> {
        Tolerance::from_steps(self.tolerance).ok_or(Error::InvalidTolerance(self.tolerance))
    }
}
