//! Bézier snap rounding. **Internal to `planimap`**: it may change in any release.
//!
//! Curves go in, and curves with grid control points come out that are certified to meet only at their ends. The main
//! path proposes cuts and welds in floating point, and certifies them. What it cannot settle is repaired, locally, by
//! the algorithm of Eigenwillig, Kettner and Wolpert, which is in [`paper`], or in the last resort turned into snap
//! rounded lines. `docs/bezier.md` argues the guarantees.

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
mod sources;
mod strand;
mod stretches;
mod tidy;
mod urcurve;
mod vicinity;

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Repairs, Stop, Stretch, VertexIndex, Watch};
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{FinePoint, Point};
pub use rejoin::Rejoined;
use urcurve::Urcurves;

/// A certified result.
#[derive(Clone, Debug)]
pub struct Snapped {
    /// Each edge is one segment.
    pub noded: NodedEdges,
    /// What the proposal left over.
    pub repairs: Repairs,
}

/// Why there is no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It was cancelled, or would be too large.
    Stopped(Stop),
    /// A stretch cannot be made to end at this pin.
    Unpinnable(Point),
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Rounds the curves of one drawing to noded edges.
pub fn node(curves: &Chains<FinePoint>, watch: &Watch<'_>) -> Result<Snapped, Failure> {
    node_pinned(curves, &[], watch)
}

/// The same for stretches of the curves, whose pinned ends stay where they are.
pub fn node_stretches(
    curves: &Chains<FinePoint>,
    stretches: &[Stretch],
    watch: &Watch<'_>,
) -> Result<Snapped, Failure> {
    let excerpts = stretches::Excerpts::new(curves, stretches, watch)?;
    let Snapped { noded, repairs } = node_pinned(&excerpts.curves, stretches, watch)?;
    Ok(Snapped { noded: noded.map_sources(|source| excerpts.original(source)), repairs })
}

/// Whether two segments of one drawing are certified to meet at most where both end.
pub fn are_apart(a: &[Point], b: &[Point]) -> bool {
    fn with<const N: usize>(segments: [&[Point]; 2]) -> bool {
        let local = |point: Point| urcurve::from_grid_point(Point::default() + (point - segments[0][0]));
        let [a, b] = segments.map(|segment| float::Curve::<N>::from_fn(segment.len(), |i| local(segment[i])));
        certify::meet(&a, &b).is_empty()
    }
    if a.len().max(b.len()) <= 4 { with::<4>([a, b]) } else { with::<{ MAX_DEGREE + 1 }>([a, b]) }
}

fn node_pinned(curves: &Chains<FinePoint>, stretches: &[Stretch], watch: &Watch<'_>) -> Result<Snapped, Failure> {
    match highest_degree(curves) {
        ..=1 => node_with::<2>(curves, stretches, watch),
        2..=3 => node_with::<4>(curves, stretches, watch),
        4..=7 => node_with::<8>(curves, stretches, watch),
        _ => node_with::<{ MAX_DEGREE + 1 }>(curves, stretches, watch),
    }
}

/// Finds the runs, among the edges that a boolean keeps, that can be one segment again. A run passes only vertices
/// that are loose, which just two kept edges must meet at. The kept edges stay planar, and nested as they were.
/// Each edge must be one segment, as noding gives them: not joined. If the watch is stopped, some runs are missing.
pub fn rejoin(
    curves: &Chains<FinePoint>,
    noded: &NodedEdges,
    kept: &[EdgeIndex],
    is_loose: impl Fn(VertexIndex) -> bool + Sync,
    watch: &Watch<'_>,
) -> Vec<Rejoined> {
    let Some(needless) = rejoin::Needless::find(noded, kept, is_loose) else { return Vec::new() };
    let selection = rejoin::Selection::new(curves, noded, &needless);
    if highest_degree(curves) <= 3 {
        rejoin::rejoin::<4>(&selection, noded, kept, &needless, watch)
    } else {
        rejoin::rejoin::<{ MAX_DEGREE + 1 }>(&selection, noded, kept, &needless, watch)
    }
}

/// The curves of a drawing are held in arrays of one length, which this picks.
fn highest_degree(curves: &Chains<FinePoint>) -> usize {
    let count = |(most, row): (usize, usize), &is_handle: &bool| (most.max(row), if is_handle { row + 1 } else { 1 });
    curves.span(0..curves.points().len()).handles.iter().fold((1, 1), count).0
}

fn node_with<const N: usize>(
    curves: &Chains<FinePoint>,
    stretches: &[Stretch],
    watch: &Watch<'_>,
) -> Result<Snapped, Failure> {
    let mut urcurves = Urcurves::<N>::new(curves);
    if !stretches.is_empty() {
        urcurves.pin(stretches.iter().map(|stretch| stretch.pins)).map_err(Failure::Unpinnable)?;
    }
    let mut proposal = propose::propose(&urcurves, watch)?;
    let repair::Outcome { repairs, fragments, with_gaps } = repair::repair(&mut proposal, &urcurves, watch)?;
    let propose::Proposal { mut strands, boxes, is_untidy, suspects, specks, .. } = proposal;
    if is_untidy || !fragments.is_empty() {
        tidy::tidy(&mut strands, boxes, suspects, fragments, &urcurves, watch)?;
    } else {
        drop(boxes);
    }
    watch.stage(0.8)?;
    let with_gaps = specks.iter().map(|speck| speck.1.urcurve).chain(with_gaps);
    let noded = assemble::assemble(strands, with_gaps, &urcurves, watch)?;
    Ok(Snapped { noded, repairs })
}
