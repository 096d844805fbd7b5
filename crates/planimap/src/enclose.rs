//! Boxes that are proved to hold an offset or a bisector, by interval arithmetic; and bisectors as curves.
//!
//! ```
//! use planimap::enclose::{Interval, Trace};
//!
//! let spiral = Trace::curve(0.0..=12.0, |t: Interval| [t * t.cos(), t * t.sin()])?;
//! let frame = spiral.bounds().unwrap().inflate(2.0, 2.0);
//! let offset = planimap::Builder::new().enclose_offset(&spiral, 1.5, frame, 0.05)?;
//! assert!(offset.boxes().len() > 1000 && offset.hit_rate() > 0.9);
//! # Ok::<(), planimap::Error>(())
//! ```
//!
//! No normal or derivative is needed, so corners, cusps and breaks are no special cases, and nothing is trimmed.

use std::fmt;
use std::ops::RangeInclusive;

use kurbo::{BezPath, Point, Rect, Shape};
pub use planimap_offset::Interval;
use planimap_offset::{Cells, Chords, Goal, Lattice, Locus};

use crate::collector::{Collector, Role};
use crate::{Builder, Clipped, Error, FillRule, Input};

/// A bisector is looked for in boxes, so many of which span its frame.
const BOXES_ACROSS: f64 = 512.0;

/// Curves and points to measure distances from. Nothing is filled.
#[derive(Clone, Default)]
pub struct Trace<'a>(Locus<'a>);

impl fmt::Debug for Trace<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trace").finish_non_exhaustive()
    }
}

impl<'a> Trace<'a> {
    /// The curves of some inputs, as they are drawn, and their points.
    pub fn of(inputs: impl IntoIterator<Item: Input>) -> Result<Self, Error> {
        let (collector, mut trace) =
            (Collector::of(inputs.into_iter().map(crate::Unfilled), Role::Bare, FillRule::NonZero), Self::default());
        for segment in collector.curves()?.iter().flat_map(|curve| curve.segments()) {
            trace.0.add_bezier(if segment.iter().all(|point| *point == segment[0]) { &segment[..1] } else { segment });
        }
        Ok(trace)
    }

    /// One point.
    pub fn point(point: impl Into<Point>) -> Result<Self, Error> {
        Self::of([crate::Curves::new().move_to(point).close_path()].map(|dot| &*dot))
    }

    /// Any curve, by its *inclusion function*: for a range of parameters, ranges of x and y that hold the curve there.
    /// Writing the curve's formula with [`Interval`] gives one. The curve may have corners and jumps.
    pub fn curve(
        domain: RangeInclusive<f64>,
        inclusion: impl Fn(Interval) -> [Interval; 2] + Send + Sync + 'a,
    ) -> Result<Self, Error> {
        let mut trace = Self::default();
        trace.0.add_curve(Interval::new(*domain.start(), *domain.end()), inclusion);
        (domain.start().is_finite() && domain.end().is_finite()).then_some(trace).ok_or(Error::InvalidFrame)
    }

    /// All that is in either.
    #[must_use]
    pub fn and(mut self, other: Self) -> Self {
        self.0.append(other.0);
        self
    }

    /// A box around it, unless it is empty. The box may be too large, and is infinite if an inclusion function says so.
    pub fn bounds(&self) -> Option<Rect> {
        self.0.extent().map(|[x, y]| Rect::new(x.low(), y.low(), x.high(), y.high()))
    }
}

/// Square boxes of one size that hold every point of an offset or a bisector within a frame.
#[derive(Clone)]
pub struct Enclosure<'a> {
    builder: Builder,
    locus: &'a Locus<'a>,
    goal: Goal<'a>,
    lattice: Lattice,
    cells: Cells,
}

impl fmt::Debug for Enclosure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Enclosure").field("boxes", &self.boxes().len()).finish_non_exhaustive()
    }
}

impl Enclosure<'_> {
    /// The boxes, borders included. Some hold nothing: they are only not proved empty.
    pub fn boxes(&self) -> impl ExactSizeIterator<Item = Rect> + Clone {
        self.cells
            .cells
            .iter()
            .map(|&[x, y]| Rect::from_points(self.lattice.corner([x, y]), self.lattice.corner([x + 1, y + 1])))
    }

    /// How often an inclusion function was evaluated.
    pub fn evaluations(&self) -> usize {
        self.cells.evaluations
    }

    /// The share of the boxes of parts of the curves that were found in the cache trees, and took no evaluation.
    pub fn hit_rate(&self) -> f64 {
        1.0 - (self.cells.evaluations as f64 / self.cells.lookups.max(1) as f64).min(1.0)
    }

    /// Curves through the boxes, on which the two distances agree within about `tolerance`.
    ///
    /// Unlike the boxes they prove nothing. A loop that is smaller than a box may be missed, and so is a ridge along
    /// which a distance reaches its goal without passing it.
    pub fn to_bez_path(&self, tolerance: f64) -> Result<BezPath, Error> {
        if !(tolerance > 0.0 && tolerance.is_finite()) {
            return Err(Error::InvalidDistance(tolerance));
        }
        let own = self.chords(self.locus, tolerance)?;
        let (other, radius) = match self.goal {
            Goal::Radius(radius) => (None, radius),
            Goal::Locus(other) => (Some(self.chords(other, tolerance)?), 0.0),
        };
        let value = |point: Point| own.distance(point) - other.as_ref().map_or(radius, |other| other.distance(point));
        let polylines = planimap_offset::contours(&self.cells.cells, &self.lattice, &value, tolerance / 8.0);
        Ok(polylines.iter().flat_map(|polyline| planimap_flatten::fit(polyline, tolerance / 2.0)).collect())
    }

    fn chords(&self, locus: &Locus<'_>, tolerance: f64) -> Result<Chords, Error> {
        self.builder
            .watched(|watch| Chords::new(locus, self.lattice.size(), tolerance / 32.0, watch).map_err(Error::of_stop))
    }
}

impl Builder {
    /// Encloses the points of a frame that are at the distance `radius` from a trace, on either side, in boxes of a size.
    pub fn enclose_offset<'a>(
        &self,
        trace: &'a Trace<'a>,
        radius: f64,
        frame: Rect,
        size: f64,
    ) -> Result<Enclosure<'a>, Error> {
        self.enclose(
            trace,
            Goal::Radius(Some(radius.abs()).filter(|radius| radius.is_finite()).ok_or(Error::InvalidOffset)?),
            frame,
            size,
        )
    }

    /// Encloses the points of a frame that are as far from one trace as from another.
    pub fn enclose_bisector<'a>(
        &self,
        a: &'a Trace<'a>,
        b: &'a Trace<'a>,
        frame: Rect,
        size: f64,
    ) -> Result<Enclosure<'a>, Error> {
        self.enclose(b, Goal::Locus(&a.0), frame, size)
    }

    /// The curves within a frame that are as far from one trace as from another, with the second on their left.
    ///
    /// They are on the grid and planar. They are rebuilt from boxes of 1/512 of the frame, as [`Enclosure::to_bez_path`]
    /// says. Where a whole area is as far from both, as beyond an end that they share, its border with what is nearer to
    /// the second is taken.
    pub fn bisector(&self, a: &Trace<'_>, b: &Trace<'_>, frame: Rect) -> Result<Clipped, Error> {
        let (size, window) = (frame.abs().size().max_side() / BOXES_ACROSS, frame.abs().to_path(1.0));
        let enclosure = self.during([0.0, 0.7]).enclose_bisector(a, b, frame.abs().inflate(size, size), size)?;
        let step = self.step_for([&window])?;
        for (point, other) in [(a, b), (b, a)].into_iter().filter_map(|(own, other)| Some((own.0.as_point()?, other))) {
            if enclosure.chords(&other.0, step)?.distance(point) < step {
                return Err(Error::PointOnCurve);
            }
        }
        let curves = enclosure.to_bez_path(step / 2.0)?;
        self.during([0.9, 1.0]).grid(step).clip([curves], window)
    }

    fn enclose<'a>(
        &self,
        trace: &'a Trace<'a>,
        goal: Goal<'a>,
        frame: Rect,
        size: f64,
    ) -> Result<Enclosure<'a>, Error> {
        let lattice = Lattice::new(frame, size).ok_or(Error::InvalidFrame)?;
        let cells =
            self.watched(|watch| planimap_offset::enclose(&trace.0, goal, &lattice, watch).map_err(Error::of_stop))?;
        Ok(Enclosure { builder: self.during([1.0; 2]), locus: &trace.0, goal, lattice, cells })
    }
}
