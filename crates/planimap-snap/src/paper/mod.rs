//! The algorithm of Eigenwillig, Kettner and Wolpert, *Snap Rounding of Bézier Curves* (2006), in exact arithmetic.
//!
//! Urcurves are halved into *fragments* until the fragments' convex hulls form a planar graph, and no line between two
//! control points of one passes through the pixel of another's control point. Rounding all control points then keeps
//! the hulls apart. Chains of fragments that have room around them are merged again first.
//!
//! It departs from the paper where real input needs it:
//!
//! - Pixel borders are shifted by a tiny offset that no input can be aligned with; integer points stay put.
//! - A fragment within one pixel, or within two that lie side by side, is not halved again. That ends overlaps.
//! - Weak monotonicity is enough from the start, so that a retracted handle does no harm.
//! - An end point is not exempt from conflicts with other fragments (line 64 of the pseudocode).

mod fragment;
mod merge;
mod offset;
mod subdivide;

use fragment::Fragment;
use planimap_exact::{FinePoint, Point, orientation};
use subdivide::Allowance;

/// A rounded meta-fragment: a stretch of an urcurve with its control points rounded.
#[derive(Clone, Debug, PartialEq)]
pub struct Rounded {
    /// The position of the urcurve in the input.
    pub urcurve: usize,
    /// The stretch's parameters, to the nearest doubles.
    pub range: [f64; 2],
    /// The control points, which are not all the same.
    pub control: Vec<Point>,
}

/// The most by which the offset moves a pixel's borders, in steps.
pub const MAX_OFFSET: f64 = 0.000_54;

/// Runs all five phases on curves within the limits of one drawing.
pub fn snap_round(urcurves: &[Vec<FinePoint>]) -> Vec<Rounded> {
    FatGraph::preprocess(urcurves).build().remove_conflicts().merge().round()
}

/// The same, unless halving the fragments takes more than so much work.
pub(crate) fn snap_round_within(urcurves: &[Vec<FinePoint>], work: usize) -> Option<Vec<Rounded>> {
    let graph = FatGraph::preprocess_within(urcurves, Allowance::new(work)).build().remove_conflicts();
    (!graph.allowance.has_run_out()).then(|| graph.merge().round())
}

/// A straight fragment as a line, and any other as it is.
pub fn simplified(control: Vec<Point>) -> Vec<Point> {
    let (first, last) = (control[0], control[control.len() - 1]);
    if first != last && control.iter().all(|&point| orientation(first, last, point).is_eq()) {
        vec![first, last]
    } else {
        control
    }
}

/// The fragments of some urcurves, between the phases.
#[derive(Clone, Debug)]
pub struct FatGraph {
    /// The grid point from which coordinates count.
    origin: Point,
    urcurves: Vec<Fragment>,
    /// Urcurve by urcurve, and along each.
    fragments: Vec<Fragment>,
    allowance: Allowance,
}

impl FatGraph {
    /// Phase 1: halves the urcurves until each piece is weakly monotone or lies within a pixel.
    pub fn preprocess(urcurves: &[Vec<FinePoint>]) -> Self {
        Self::preprocess_within(urcurves, Allowance::new(usize::MAX))
    }

    fn preprocess_within(urcurves: &[Vec<FinePoint>], allowance: Allowance) -> Self {
        let origin = urcurves.first().map_or_else(Point::default, |first| first[0].rounded());
        let urcurves: Vec<_> =
            urcurves.iter().enumerate().map(|(number, control)| Fragment::whole(number, control, origin)).collect();
        let fragments = subdivide::until_monotone(urcurves.clone(), &allowance);
        Self { origin, urcurves, fragments, allowance }
    }

    /// Phase 2: halves fragments until their hulls meet only at common ends.
    #[must_use]
    pub fn build(self) -> Self {
        Self { fragments: subdivide::until_planar(self.fragments, &self.allowance), ..self }
    }

    /// Phase 3: halves fragments until none is in conflict, and each stays monotone when it is rounded.
    #[must_use]
    pub fn remove_conflicts(self) -> Self {
        Self { fragments: subdivide::until_free_of_conflicts(self.fragments, &self.allowance), ..self }
    }

    /// Phase 4: merges the chains of fragments that meet conditions M1 to M3.
    #[must_use]
    pub fn merge(self) -> Self {
        Self { fragments: merge::merge(&self.fragments, &self.urcurves), ..self }
    }

    /// Phase 5: rounds the control points, and drops what that shrinks to a point.
    pub fn round(&self) -> Vec<Rounded> {
        let round = |fragment: &Fragment| Rounded {
            urcurve: fragment.urcurve,
            range: fragment.range.each_ref().map(planimap_exact::Number::approximately),
            control: fragment.pixels.iter().map(|&pixel| self.origin + (pixel - Point::default())).collect(),
        };
        self.fragments.iter().filter(|fragment| !fragment.is_trivial()).map(round).collect()
    }
}
