//! Offsets of regions and of curves.
//!
//! The shapes are first resolved into clean rings, on a finer grid. Closed curves are proposed around the rings, whose
//! winding number is positive just where the result is. Their map trims them, and puts them on the grid.

mod areas;
mod source;
mod trim;

use areas::Areas;
use kurbo::Rect;
use planimap_curve::{Watch, parallel};
use planimap_exact::limits::MAX_STEPS_ACROSS;
use planimap_offset::sweep::{Stroke, Sweep};
use source::{Frame, Spine};

use crate::collector::{Collector, Role};
use crate::grid::Grid;
use crate::{Builder, Cap, Error, Input, Join, Region, Rounding};

/// How many steps a proposed curve may lie from the true offset.
const TOLERANCE: f64 = 0.3;
/// The finer grid has at most so many steps to a step, and makes the shapes at most so many across.
const MOST_REFINED: f64 = 1024.0;
const FINE_STEPS_ACROSS: f64 = (MAX_STEPS_ACROSS >> 8) as f64;

/// A radius, and what is done at corners and ends. A number converts into one with round joins and caps.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Offset {
    radius: f64,
    join: Join,
    cap: Cap,
}

impl Offset {
    /// Grows by a radius, or shrinks if it is negative. A stroke's outline has half its width for the radius.
    pub fn new(radius: f64) -> Self {
        Self { radius, join: Join::default(), cap: Cap::default() }
    }

    /// Sets the join.
    pub fn join(self, join: Join) -> Self {
        Self { join, ..self }
    }

    /// Sets the cap.
    pub fn cap(self, cap: Cap) -> Self {
        Self { cap, ..self }
    }

    /// How far a proposal can reach, in radii.
    fn reach(self) -> Result<f64, Error> {
        let limit = if let Join::Miter(limit) = self.join { limit } else { 1.0 };
        (self.radius.is_finite() && limit.is_finite() && limit >= 1.0)
            .then_some(limit.max(1.5))
            .ok_or(Error::InvalidOffset)
    }
}

impl From<f64> for Offset {
    fn from(radius: f64) -> Self {
        Self::new(radius)
    }
}

impl Builder {
    /// The union of the filled inputs, grown or shrunk; and what is within the radius of the [`Unfilled`](crate::Unfilled)
    /// ones, if that is positive.
    ///
    /// ```
    /// use planimap::kurbo::{Line, Rect, Shape};
    /// use planimap::{Builder, Cap, Join, Offset, Unfilled};
    ///
    /// let (builder, tile) = (Builder::new().grid(0.01), Rect::new(0.0, 0.0, 4.0, 2.0).to_path(0.1));
    /// assert_eq!(builder.offset([&tile], Offset::new(1.0).join(Join::Miter(4.0)))?.area(), 24.0);
    /// assert!(builder.offset([&tile], -1.5)?.is_empty());
    /// let stroke = Unfilled(Line::new((0.0, 0.0), (5.0, 0.0)).to_path(0.1));
    /// assert_eq!(builder.offset([stroke], Offset::new(1.0).cap(Cap::Butt))?.area(), 10.0);
    /// # Ok::<(), planimap::Error>(())
    /// ```
    ///
    /// The result is made of lines and cubics, with no loops or leftovers at any radius. It is certified like any other
    /// against the proposed curves, which lie within about half a step of the true offset. That last part is tested against
    /// [enclosures](crate::enclose), and not proved.
    pub fn offset(&self, inputs: impl IntoIterator<Item: Input>, offset: impl Into<Offset>) -> Result<Region, Error> {
        let (offset, inputs): (Offset, Vec<_>) = (offset.into(), inputs.into_iter().collect());
        let (Offset { radius, join, cap }, reach) = (offset, offset.reach()?);
        let [areas, curves] = [Role::Filled, Role::Bare].map(|role| Collector::of(&inputs, role, self.fill_rule));
        let bounds = [&areas, &curves].into_iter().filter_map(Collector::bounds).reduce(|a, b| a.union(b));
        // A fault of the input is named before any that it would cause in the grid.
        _ = (areas.curves()?, curves.curves()?);
        // Nothing is left of what is narrower than twice the radius, except perhaps in a bevel.
        let vanishes = bounds.is_none_or(|bounds| -2.0 * radius >= bounds.size().min_side() && join == Join::Round);
        let reached = bounds
            .map(|bounds| if vanishes { bounds } else { bounds.inflate(reach * radius.abs(), reach * radius.abs()) });
        let chosen =
            || Grid::suited_to(reached.filter(Rect::is_finite), areas.is_geographic() || curves.is_geographic());
        let grid = self.step.map_or_else(chosen, Grid::new)?;
        _ = (areas.grid(Some(grid.step()))?, curves.grid(Some(grid.step()))?);
        let builder = self.clone().grid(grid.step());
        let Some(bounds) = bounds.filter(|_| !vanishes && radius != 0.0) else {
            return builder.union(inputs.iter().take_while(|_| !vanishes));
        };
        reached.filter(|&reached| grid.admits(reached)).ok_or(Error::OffsetOutOfRange)?;

        let frame = Frame::new(grid, finer(grid, bounds), bounds.origin());
        let flattening = if self.rounding.keeps_curves() { 0.0 } else { self.check_tolerance()?.steps() };
        let sweep = Sweep { radius: grid.steps(radius.abs()), tolerance: TOLERANCE.max(flattening / 4.0), join, cap };
        let resolver = builder.during([0.0, 0.3]).rounding(Rounding::default()).tolerance(0.5);
        let is_geographic = areas.is_geographic();
        let areas = Areas::resolve(areas.finish(Some(frame.fine.step()))?, is_geographic, &resolver)?;
        let sources = frame.outlines(&areas, radius < 0.0, &sweep);
        let bare = curves.finish(Some(frame.fine.step()))?;
        let sources: Vec<_> =
            sources.into_iter().chain(frame.curves(&bare.curves, &sweep).filter(|_| radius > 0.0)).collect();

        let shapes = resolver.during([1.0; 2]).watched(|watch| Ok(propose(&sources, &sweep, watch)))?;
        trim::trim(shapes, radius < 0.0, &frame, &sweep, &builder.during([0.35, 1.0]))
    }
}

/// The closed curves around the rings, as one shape, and those around each other spine as one more. No shape of a growing
/// offset winds below zero, so their sum is positive just where any is, and one of them can bury another.
fn propose(spines: &[Spine], sweep: &Sweep, watch: &Watch<'_>) -> Vec<Vec<Vec<Stroke>>> {
    let tasks = parallel::ranges_by_weight(spines.iter().map(|spine| 4 * spine.segments.len()));
    let swept = parallel::run(tasks, |some| {
        watch.poll();
        spines[some].iter().take_while(|_| !watch.is_stopped()).map(|spine| spine.sweep(sweep)).collect()
    });
    let mut shapes = vec![Vec::new()];
    for (spine, curves) in spines.iter().zip(parallel::concat(swept)) {
        if spine.is_ring() {
            shapes[0].extend(curves);
        } else {
            shapes.push(Vec::from(curves));
        }
    }
    shapes
}

/// A finer grid, on which resolving the shapes neither closes a gap nor kinks a joint by much.
fn finer(grid: Grid, bounds: Rect) -> Grid {
    // Flattening that finely would only multiply the corners.
    let most = if Rounding::default().keeps_curves() { MOST_REFINED } else { 4.0 };
    let factors = std::iter::successors(Some(most), |factor| Some(factor / 2.0)).take_while(|&factor| factor > 1.0);
    let mut grids = factors.filter_map(|factor| Grid::new(grid.step() / factor).ok());
    grids.find(|&fine| fine.steps(bounds.size().max_side()) <= FINE_STEPS_ACROSS && fine.admits(bounds)).unwrap_or(grid)
}
