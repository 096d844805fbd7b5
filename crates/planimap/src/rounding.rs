//! The roundings, and what maps, booleans and edits ask of them.

use planimap_curve::{Chains, NodedEdges, Repairs, Stop, Stretch, Watch};
use planimap_exact::{FinePoint, Point};
use planimap_flatten::Tolerance;

use crate::Error;

/// The distance of guarantee 3, in steps.
const BOUND: f64 = 3.0;

/// How curves are brought onto the grid. Each has a Cargo feature of its name.
///
/// Any crate in a build can enable `bezier`, which is then the default. So a program that needs lines should ask for
/// them with [`Builder::rounding`](crate::Builder::rounding), whatever features it enables itself.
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

/// Why stretches could not be rounded.
pub(crate) enum Obstacle {
    /// One cannot be made to end at this pin.
    #[cfg_attr(not(feature = "bezier"), expect(dead_code))]
    Pin(Point),
    Error(Error),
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

    /// Whether it keeps curves, and the joints of a source curve even on a straight run.
    pub(crate) fn keeps_curves(self) -> bool {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => true,
            #[cfg(feature = "polyline")]
            Self::Polyline => false,
        }
    }

    /// The distance of guarantee 3, in steps.
    pub(crate) fn bound(self, tolerance: Tolerance) -> f64 {
        BOUND + if self.keeps_curves() { 0.0 } else { (tolerance.steps() - Tolerance::default().steps()).max(0.0) }
    }

    /// A guess at the work in a drawing, in light items. One segment may cross many.
    pub(crate) fn effort(curves: &Chains<FinePoint>) -> usize {
        2 * curves.points().len()
    }

    /// The noded edges of all curves, and how many segments had to be repaired.
    #[cfg_attr(not(feature = "polyline"), expect(unused_variables))]
    pub(crate) fn node(
        self,
        curves: &Chains<FinePoint>,
        tolerance: Tolerance,
        watch: &Watch<'_>,
    ) -> Result<(NodedEdges, Repairs), Error> {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => match planimap_snap::node(curves, watch) {
                Ok(snapped) => Ok((snapped.noded, snapped.repairs)),
                Err(planimap_snap::Failure::Stopped(stop)) => Err(Error::of_stop(stop)),
                // Only an edit has pins.
                Err(planimap_snap::Failure::Unpinnable(_)) => Err(Error::Uncertified),
            },
            #[cfg(feature = "polyline")]
            Self::Polyline => {
                Ok((planimap_polyline::node(curves, tolerance, watch).map_err(Error::of_stop)?, Repairs::default()))
            }
        }
    }

    /// The noded edges of some stretches, which are sorted by their curves.
    #[cfg_attr(not(feature = "polyline"), expect(unused_variables))]
    pub(crate) fn node_stretches(
        self,
        curves: &Chains<FinePoint>,
        stretches: &[Stretch],
        tolerance: Tolerance,
        watch: &Watch<'_>,
    ) -> Result<NodedEdges, Obstacle> {
        let stopped = |stop: Stop| Obstacle::Error(Error::of_stop(stop));
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => match planimap_snap::node_stretches(curves, stretches, watch) {
                Ok(snapped) => Ok(snapped.noded),
                Err(planimap_snap::Failure::Unpinnable(pin)) => Err(Obstacle::Pin(pin)),
                Err(planimap_snap::Failure::Stopped(stop)) => Err(stopped(stop)),
            },
            #[cfg(feature = "polyline")]
            Self::Polyline => planimap_polyline::node_stretches(curves, stretches, tolerance, watch).map_err(stopped),
        }
    }

    /// Whether a segment that an edit makes is certified to meet one that it leaves only at their ends.
    pub(crate) fn are_apart(self, new: &[Point], old: &[Point]) -> bool {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => planimap_snap::are_apart(new, old),
            // Both are lines of the snap rounding of everything, so they can only be the same.
            #[cfg(feature = "polyline")]
            Self::Polyline => new != old && !new.iter().eq(old.iter().rev()),
        }
    }
}
