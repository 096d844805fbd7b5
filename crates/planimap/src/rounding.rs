//! The roundings, and the one place that calls them.

use planimap_curve::{Chains, NodedEdges};
use planimap_exact::FinePoint;
use planimap_flatten::Tolerance;

use crate::Error;

/// The distance of guarantee 3, in steps.
const BOUND: f64 = 3.0;

/// How curves are brought onto the grid. Each has a Cargo feature of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Rounding {
    /// Curves stay curves. This is the default, where it is compiled in.
    #[cfg(feature = "bezier")]
    Bezier,
    /// Curves are flattened, and the result is made of lines.
    #[cfg(feature = "polyline")]
    Polyline,
}

/// What a rounding says of its result.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Report {
    /// The distance of guarantee 3, in steps.
    pub(crate) bound: f64,
    /// How many segments the Bézier rounding had to repair.
    pub(crate) repaired: usize,
}

impl Default for Rounding {
    fn default() -> Self {
        Self::ALL[0]
    }
}

impl Rounding {
    /// The roundings that are compiled in, the default first.
    pub const ALL: &[Self] = &[
        #[cfg(feature = "bezier")]
        Self::Bezier,
        #[cfg(feature = "polyline")]
        Self::Polyline,
    ];

    /// The name of its feature.
    pub fn name(self) -> &'static str {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => "bezier",
            #[cfg(feature = "polyline")]
            Self::Polyline => "polyline",
        }
    }

    /// Whether it keeps the joints of a source curve, even on a straight run.
    pub(crate) fn keeps_joints(self) -> bool {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => true,
            #[cfg(feature = "polyline")]
            Self::Polyline => false,
        }
    }

    #[cfg_attr(not(feature = "polyline"), expect(unused_variables))]
    pub(crate) fn node(self, curves: &Chains<FinePoint>, tolerance: Tolerance) -> Result<(NodedEdges, Report), Error> {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => match planimap_snap::node(curves) {
                Ok(snapped) => Ok((snapped.noded, Report { bound: BOUND, repaired: snapped.repaired })),
                Err(planimap_snap::Failure::TooLarge) => Err(Error::TooLarge),
                Err(planimap_snap::Failure::Uncertified) => Err(Error::Uncertified),
            },
            #[cfg(feature = "polyline")]
            Self::Polyline => {
                let noded = planimap_polyline::node(curves, tolerance).map_err(|_| Error::TooLarge)?;
                Ok((
                    noded,
                    Report { bound: BOUND + (tolerance.steps() - Tolerance::default().steps()).max(0.0), repaired: 0 },
                ))
            }
        }
    }
}
