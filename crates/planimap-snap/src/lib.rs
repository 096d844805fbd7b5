//! Bézier snap rounding. **Internal to `planimap`**: it may change in any release.
//!
//! Curves go in, and curves with grid control points come out that are certified to meet only at their ends. The main
//! path proposes cuts and welds in floating point, and certifies them. What it cannot settle is repaired, locally, by
//! the algorithm of Eigenwillig, Kettner and Wolpert, which is in [`paper`]. `docs/bezier.md` argues the guarantees.

mod assemble;
mod certify;
mod float;
mod nearest;
mod pairs;
pub mod paper;
mod propose;
mod refit;
mod rejoin;
mod repair;
mod strand;
mod tidy;
mod urcurve;

use planimap_curve::{Chain, Chains, EdgeIndex, NodedEdges, TooLarge, VertexIndex};
use planimap_exact::FinePoint;
use planimap_exact::limits::MAX_DEGREE;
pub use rejoin::Rejoined;
use urcurve::Urcurves;

/// A certified result.
#[derive(Clone, Debug)]
pub struct Snapped {
    /// Each edge is one segment.
    pub noded: NodedEdges,
    /// How many strands of the proposal had to be repaired.
    pub repaired: usize,
}

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It would be too large to index.
    TooLarge,
    /// A repair did not pass the certificate, which would be a fault of this crate.
    Uncertified,
}

/// Rounds the curves of one drawing to noded edges.
pub fn node(curves: &Chains<FinePoint>) -> Result<Snapped, Failure> {
    match highest_degree(curves) {
        ..=3 => node_with::<4>(curves),
        4..=7 => node_with::<8>(curves),
        _ => node_with::<{ MAX_DEGREE + 1 }>(curves),
    }
}

/// Finds the runs, among the edges that a boolean keeps, that can be one segment again. A run passes only vertices
/// that are loose, which just two kept edges must meet at. The kept edges stay planar, and nested as they were.
pub fn rejoin(
    curves: &Chains<FinePoint>,
    noded: &NodedEdges,
    kept: impl Iterator<Item = EdgeIndex> + Clone,
    is_loose: impl Fn(VertexIndex) -> bool,
) -> Vec<Rejoined> {
    let needless = rejoin::needless_cuts(noded, kept.clone(), is_loose);
    if needless.is_empty() {
        Vec::new()
    } else if highest_degree(curves) <= 3 {
        rejoin::rejoin::<4>(curves, noded, &kept.collect::<Vec<_>>(), &needless)
    } else {
        rejoin::rejoin::<{ MAX_DEGREE + 1 }>(curves, noded, &kept.collect::<Vec<_>>(), &needless)
    }
}

/// The curves of a drawing are held in arrays of one length, which this picks.
fn highest_degree(curves: &Chains<FinePoint>) -> usize {
    curves.iter().flat_map(Chain::segments).map(|segment| segment.len() - 1).max().unwrap_or(1)
}

fn node_with<const N: usize>(curves: &Chains<FinePoint>) -> Result<Snapped, Failure> {
    let urcurves = Urcurves::<N>::new(curves);
    let propose::Proposal { mut strands, conflicts, is_untidy, .. } = propose::propose(&urcurves);
    let mut repaired = 0;
    if !conflicts.is_empty() {
        (strands, repaired) =
            repair::repair(&strands, conflicts, &urcurves).map_err(|repair::Uncertified| Failure::Uncertified)?;
        tidy::tidy(&mut strands, tidy::THIN_AFTER_REPAIR, &urcurves);
    } else if is_untidy {
        tidy::tidy(&mut strands, tidy::THIN, &urcurves);
    }
    let noded = assemble::assemble(&strands, &urcurves).map_err(|TooLarge| Failure::TooLarge)?;
    Ok(Snapped { noded, repaired })
}
