//! The roundings, and the one place that calls them.

use planimap_curve::{Chains, NodedEdges, Stretch};
use planimap_exact::{FinePoint, Point};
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
    pub(crate) fn node(self, curves: &Chains<FinePoint>, tolerance: Tolerance) -> Result<(NodedEdges, usize), Error> {
        self.node_some(curves, None, tolerance).map_err(|obstacle| match obstacle {
            Obstacle::Pin(_) => Error::Uncertified,
            Obstacle::Error(error) => error,
        })
    }

    /// The same for some stretches, if they are given. They are sorted by their curves.
    #[cfg_attr(not(feature = "polyline"), expect(unused_variables))]
    pub(crate) fn node_some(
        self,
        curves: &Chains<FinePoint>,
        stretches: Option<&[Stretch]>,
        tolerance: Tolerance,
    ) -> Result<(NodedEdges, usize), Obstacle> {
        match self {
            #[cfg(feature = "bezier")]
            Self::Bezier => match stretches
                .map_or_else(|| planimap_snap::node(curves), |some| planimap_snap::node_stretches(curves, some))
            {
                Ok(snapped) => Ok((snapped.noded, snapped.repaired)),
                Err(planimap_snap::Failure::Unpinnable(pin)) => Err(Obstacle::Pin(pin)),
                Err(planimap_snap::Failure::TooLarge) => Err(Obstacle::Error(Error::TooLarge)),
                Err(planimap_snap::Failure::Uncertified) => Err(Obstacle::Error(Error::Uncertified)),
            },
            #[cfg(feature = "polyline")]
            Self::Polyline => {
                let all = || planimap_polyline::node(curves, tolerance);
                let noded =
                    stretches.map_or_else(all, |some| planimap_polyline::node_stretches(curves, some, tolerance));
                noded.map(|noded| (noded, 0)).map_err(|_| Obstacle::Error(Error::TooLarge))
            }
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
