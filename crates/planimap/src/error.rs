//! What can be wrong with input.

use std::fmt;

use planimap_curve::Stop;
use planimap_exact::limits::{MAX_DEGREE, MAX_ITEMS};

use crate::map::Part;

/// Why input cannot be used.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A coordinate is NaN or infinite.
    #[error("{place} has a coordinate that is not finite")]
    #[non_exhaustive]
    NotFinite {
        /// The segment.
        place: Place,
    },
    /// A path draws before it has moved to a start.
    #[error("{place} has no start: a path must begin with a move")]
    #[non_exhaustive]
    NoStart {
        /// The segment.
        place: Place,
    },
    /// A segment has more than 16 control points.
    #[error("{place} has degree {degree}, and the limit is {MAX_DEGREE}, which cannot be raised: approximate it")]
    #[non_exhaustive]
    DegreeTooHigh {
        /// The segment.
        place: Place,
        /// Its degree.
        degree: usize,
    },
    /// A control point is more than 2^48 steps from the origin.
    #[error("{place} reaches {coordinate:?}, which is over 2^48 steps of {step:?} from the origin: use a coarser grid")]
    #[non_exhaustive]
    TooFar {
        /// The segment.
        place: Place,
        /// The coordinate, in the input's units.
        coordinate: f64,
        /// The grid's step.
        step: f64,
    },
    /// The control points are spread over more than 2^32 steps.
    #[error("{place} makes the drawing {across:?} across, which is over 2^32 steps of {step:?}: use a coarser grid")]
    #[non_exhaustive]
    TooWide {
        /// The first segment that goes past the limit.
        place: Place,
        /// The width or height up to there, in the input's units.
        across: f64,
        /// The grid's step.
        step: f64,
    },
    /// The grid's step is not a positive, finite number.
    #[error("the grid's step must be a finite number of at least 1e-300, not {0:?}")]
    InvalidGrid(f64),
    /// An empty map was asked for, and no grid was set.
    #[error("an empty map has no curves to choose its grid by: set one")]
    NoGrid,
    /// The flattening tolerance is not finite, or is too fine.
    #[error("the tolerance must be a finite number of steps, at least 1/256, not {0:?}")]
    InvalidTolerance(f64),
    /// The result would have 2^31 points or more.
    #[error("the result would have over {MAX_ITEMS} points: use a coarser grid or tolerance")]
    TooLarge,
    /// The job would have more segments than [`Builder::segment_limit`](crate::Builder::segment_limit) allows.
    #[error("the result would have more segments than the limit of {0}: use a coarser grid, or raise the limit")]
    OverLimit(usize),
    /// The function given to [`Builder::progress`](crate::Builder::progress) or
    /// [`PlanarMap::set_progress`](crate::PlanarMap::set_progress) broke the job off.
    #[error("the job was cancelled")]
    Cancelled,
    /// A result with curves cannot become polygons or line strings.
    #[error("the result has curves, and only lines can be written: use the polyline rounding")]
    Curved,
    /// The points of a glyph's contour are not in an order that makes segments.
    #[error("{place} is a line after off-curve points, a cubic with more than two of them, or a move after the start")]
    #[non_exhaustive]
    BadContour {
        /// The contour, as the subpath, and its segment.
        place: Place,
    },
    /// A radius or a miter limit is not finite, or the limit is below 1.
    #[error("the radius must be finite, and a miter limit finite and at least 1")]
    InvalidOffset,
    /// An offset would be over 2^32 steps across, or 2^48 steps from the origin.
    #[error("the offset would be over 2^32 steps across, or 2^48 from the origin: use a coarser grid")]
    OffsetOutOfRange,
    /// A frame or a curve's domain is not finite, or the size of the boxes does not suit the frame.
    #[error(
        "a frame and a domain must be finite, and the boxes at least 2^-30 of the frame and wider than a few doubles"
    )]
    InvalidFrame,
    /// The point of a bisector lies within a step of the curves.
    #[error("the point lies on the curves, so no curve parts what is nearer to it from what is nearer to them")]
    PointOnCurve,
    /// An edit would take the map beyond 2^32 steps across, or 2^48 steps from the origin.
    #[error("the edit would make the map over 2^32 steps across, or take it over 2^48 steps from the origin")]
    OutOfRange,
    /// An id names something that an edit has removed.
    #[error("the id names {} that is no longer in the map", .0.kind())]
    Stale(Part),
    /// The call does not apply to a vertex, or to the unbounded face.
    #[error("this cannot be done with {}", if let Part::Face(_) = .0 { "the unbounded face" } else { .0.kind() })]
    WrongPart(Part),
    /// A transform is not finite, or flattens the plane.
    #[error("a transform must be finite and invertible")]
    InvalidTransform,
    /// A distance is not finite or is negative, or is zero where it is a tolerance.
    #[error("a distance must be finite and not negative, and a tolerance above zero, not {0:?}")]
    InvalidDistance(f64),
    /// A result failed its own certificate, and is withheld. No input is known to cause this; it would be a bug.
    #[error("a result failed its certificate: this is a bug in planimap, and not a fault of the input")]
    Uncertified,
}

impl Error {
    pub(crate) fn of_stop(stop: Stop) -> Self {
        match stop {
            Stop::Cancelled => Self::Cancelled,
            Stop::OverLimit(limit) => Self::OverLimit(limit),
            Stop::TooLarge => Self::TooLarge,
        }
    }

    /// Where in the input the cause lies, if it lies in one place.
    pub fn place(&self) -> Option<Place> {
        self.clone().place_mut().copied()
    }

    /// The same error, with its input counted in another way.
    pub(crate) fn with_input(mut self, renumber: impl FnOnce(usize) -> usize) -> Self {
        if let Some(place) = self.place_mut() {
            place.input = renumber(place.input);
        }
        self
    }

    fn place_mut(&mut self) -> Option<&mut Place> {
        match self {
            Self::NotFinite { place }
            | Self::NoStart { place }
            | Self::BadContour { place }
            | Self::DegreeTooHigh { place, .. }
            | Self::TooFar { place, .. }
            | Self::TooWide { place, .. } => Some(place),
            _ => None,
        }
    }
}

/// A segment of the input. All numbers count from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The position of the input among those of the call.
    pub input: usize,
    /// The subpath, counted through the whole input.
    pub subpath: usize,
    /// The segment of that subpath.
    pub segment: usize,
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "segment {} of subpath {} of input {}", self.segment, self.subpath, self.input)
    }
}
