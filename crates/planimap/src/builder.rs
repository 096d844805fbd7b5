//! The settings of a job, and the jobs.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use planimap_curve::{Report, Watch, parallel};
use planimap_flatten::Tolerance;
use planimap_topology::Dcel;

use crate::boolean::cull::{Operation, cull};
use crate::boolean::{Operands, dissolved};
use crate::collector::{Collector, Role};
use crate::drawing::Drawing;
use crate::map::plane::Plane;
use crate::{Clipped, Cover, Error, FillRule, Input, Piece, PlanarMap, Region, Rounding};

pub(crate) const DEFAULT_SEGMENT_LIMIT: usize = 32_000_000;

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
    pub(crate) step: Option<f64>,
    pub(crate) rounding: Rounding,
    pub(crate) fill_rule: FillRule,
    tolerance: f64,
    segment_limit: usize,
    progress: Option<Progress>,
}

#[derive(Clone)]
pub(crate) struct Progress(pub(crate) Arc<Report<'static>>);

impl PartialEq for Progress {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Progress")
    }
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            step: None,
            rounding: Rounding::default(),
            fill_rule: FillRule::default(),
            tolerance: Tolerance::default().steps(),
            segment_limit: DEFAULT_SEGMENT_LIMIT,
            progress: None,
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
    /// limits admit it. For geo-types geometry it is 1e-7, which keeps seven decimals of a degree over the whole globe:
    /// finer for a drawing that is less than 1 across, and coarser where the limits ask for it.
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

    /// Refuses a job with [`Error::OverLimit`] once it is seen to need more segments than this, which is before their
    /// memory is spent. The default is 32,000,000. The count is an estimate that errs upwards where many curves meet.
    /// A map keeps the limit, for what each of its edits rounds.
    pub fn segment_limit(self, segments: usize) -> Self {
        Self { segment_limit: segments, ..self }
    }

    /// Has each job report the share of its work that is done, roughly, from 0 to 1. A break ends the job with
    /// [`Error::Cancelled`].
    ///
    /// The calls of one job come from any of its threads, one at a time, and should be quick. The edits of a map
    /// report to the function given to [`PlanarMap::set_progress`].
    ///
    /// ```
    /// use std::ops::ControlFlow::{Break, Continue};
    /// use planimap::kurbo::{Circle, Shape};
    ///
    /// let builder = planimap::Builder::new().progress(|done| if done < 0.5 { Continue(()) } else { Break(()) });
    /// let circle = Circle::new((0.0, 0.0), 1.0).to_path(0.001);
    /// assert_eq!(builder.union([circle]), Err(planimap::Error::Cancelled));
    /// ```
    pub fn progress(self, report: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(report))), ..self }
    }

    /// The step that a job on these inputs would use, or the error that they or the settings would cause.
    pub fn step_for(&self, inputs: impl IntoIterator<Item: Input>) -> Result<f64, Error> {
        self.check_tolerance()?;
        Ok(Collector::of(inputs, Role::Drawn, self.fill_rule).grid(self.step)?.step())
    }

    /// The planar map of all curves, open or closed.
    pub fn map(&self, inputs: impl IntoIterator<Item: Input>) -> Result<PlanarMap, Error> {
        self.map_of(Collector::of(inputs, Role::Drawn, self.fill_rule))
    }

    fn map_of(&self, collector: Collector) -> Result<PlanarMap, Error> {
        let (drawing, tolerance) = (collector.finish(self.step)?, self.check_tolerance()?);
        self.watched(|watch| Ok(PlanarMap::new(Plane::of(drawing, self.rounding, tolerance, watch)?)))
    }

    /// The planar map of some curves and of the outlines of some shapes. A face has the data of the last shape over it.
    pub fn painted_map<T: Clone>(
        &self,
        curves: impl IntoIterator<Item: Input>,
        shapes: impl IntoIterator<Item = (impl Input, T)>,
    ) -> Result<PlanarMap<T>, Error> {
        let mut collector = Collector::of(curves, Role::Drawn, self.fill_rule);
        let add = |(shape, paint)| {
            collector.add(shape, Role::Filled, self.fill_rule);
            paint
        };
        let paints: Vec<T> = shapes.into_iter().map(add).collect();
        Ok(self.map_of(collector)?.painted(&paints))
    }

    /// A map to draw in, whose parts can carry a `T`. The [grid](Self::grid) must be set.
    pub fn empty_map<T>(&self) -> Result<PlanarMap<T>, Error> {
        self.step.ok_or(Error::NoGrid)?;
        Ok(self.map([] as [crate::Curves; 0])?.with_data())
    }

    /// The area of the faces that `keep` accepts. It is asked about every face but the unbounded one.
    pub fn combine(
        &self,
        operands: impl IntoIterator<Item: Input>,
        keep: impl FnMut(&Cover<'_>) -> bool,
    ) -> Result<Region, Error> {
        self.job(self.filled(operands)?, |operands| operands.region(keep))
    }

    /// The area in any operand.
    pub fn union(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.boolean(self.filled(operands)?, Operation::Union, |drawing, watch| {
            Ok(self.operands(dissolved(&drawing).unwrap_or(drawing), watch)?.region(|cover| cover.count() > 0))
        })
    }

    /// The area in all operands. It is empty if there are none.
    pub fn intersect(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.boolean(self.filled(operands)?, Operation::Intersection, |drawing, watch| {
            Ok(self.operands(drawing, watch)?.region(|cover| cover.count() == cover.operand_count()))
        })
    }

    /// The area in the first operand and in no other.
    pub fn subtract(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.boolean(self.filled(operands)?, Operation::Difference, |drawing, watch| {
            Ok(self.operands(drawing, watch)?.region(|cover| cover.count() == 1 && cover.contains(0)))
        })
    }

    /// The area in an odd number of operands.
    pub fn xor(&self, operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
        self.combine(operands, |cover| cover.count() % 2 == 1)
    }

    /// The same area as the shape fills, with no crossing and no doubled or hidden edge. [`Region::is_unchanged`]
    /// tells whether there was anything to do.
    pub fn remove_overlaps(&self, shape: impl Input) -> Result<Region, Error> {
        self.boolean(self.filled([shape])?, Operation::Union, |drawing, watch| {
            Ok(self.operands(drawing, watch)?.without_overlaps())
        })
    }

    /// Whether, on the grid, the shape has segments that cross or coincide, or that do not border its filled area.
    pub fn has_overlaps(&self, shape: impl Input) -> Result<bool, Error> {
        self.job(self.filled([shape])?, |shape| shape.has_overlaps())
    }

    /// Each connected area that one set of operands covers. Neighbours share their borders exactly.
    pub fn divide(&self, operands: impl IntoIterator<Item: Input>) -> Result<Vec<Piece>, Error> {
        self.job(self.filled(operands)?, |operands| operands.pieces())
    }

    /// The parts of the curves, open or closed, that lie inside the window or along its border.
    pub fn clip(&self, curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Clipped, Error> {
        self.job(self.with_window(curves, window)?, |operands| operands.clipped(true))
    }

    /// The parts of the curves that [`Self::clip`] leaves out.
    pub fn clip_outside(&self, curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Clipped, Error> {
        self.job(self.with_window(curves, window)?, |operands| operands.clipped(false))
    }

    pub(crate) fn filled(&self, operands: impl IntoIterator<Item: Input>) -> Result<Drawing, Error> {
        Collector::of(operands, Role::Filled, self.fill_rule).finish(self.step)
    }

    fn with_window(&self, curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Drawing, Error> {
        let mut collector = Collector::of(curves, Role::Drawn, self.fill_rule);
        collector.add(window, Role::Filled, self.fill_rule);
        collector.finish(self.step)
    }

    /// Maps the operands, and reads a result off their map.
    pub(crate) fn job<T>(&self, drawing: Drawing, read: impl FnOnce(Operands<'_>) -> T) -> Result<T, Error> {
        self.watched(|watch| Ok(read(self.operands(drawing, watch)?)))
    }

    /// Rounds only the outline of the result where that pays, and else leaves the drawing to `whole`.
    fn boolean(
        &self,
        drawing: Drawing,
        operation: Operation,
        whole: impl FnOnce(Drawing, &Watch<'_>) -> Result<Region, Error>,
    ) -> Result<Region, Error> {
        self.watched(|watch| match cull(&drawing, operation, watch).map_err(Error::of_stop)? {
            Some(outline) => Ok(self.operands(outline.drawing(&drawing), watch)?.region(|cover| cover.count() > 0)),
            None => whole(drawing, watch),
        })
    }

    pub(crate) fn operands<'a>(&self, drawing: Drawing, watch: &'a Watch<'a>) -> Result<Operands<'a>, Error> {
        let (rounding, tolerance) = (self.rounding, self.check_tolerance()?);
        parallel::on_pool(Rounding::effort(&drawing.curves), || {
            let (noded, _) = rounding.node(&drawing.curves, tolerance, watch)?;
            watch.stage(0.9).map_err(Error::of_stop)?;
            let dcel = Dcel::watched(noded, watch).map_err(Error::of_stop)?;
            watch.stage(1.0).map_err(Error::of_stop)?;
            Ok(Operands { watch, dcel, drawing, rounding })
        })
    }

    /// The settings for one part of a job, whose reports go to a range of the whole.
    pub(crate) fn during(&self, [from, to]: [f64; 2]) -> Self {
        let Some(Progress(report)) = self.progress.clone() else { return self.clone() };
        self.clone().progress(move |done| report(from + done * (to - from)))
    }

    pub(crate) fn watched<T>(&self, job: impl FnOnce(&Watch<'_>) -> Result<T, Error>) -> Result<T, Error> {
        let watch = Watch::new(self.progress.as_ref().map(|progress| &*progress.0), self.segment_limit);
        let result = job(&watch)?;
        watch.stage(1.0).map(|()| result).map_err(Error::of_stop)
    }

    pub(crate) fn check_tolerance(&self) -> Result<Tolerance, Error> {
        Tolerance::from_steps(self.tolerance).ok_or(Error::InvalidTolerance(self.tolerance))
    }
}
