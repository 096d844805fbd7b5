//! Takes back the cuts in a boolean's result that no longer separate anything.

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Source, VertexIndex};
use planimap_exact::{FinePoint, Point};

use crate::certify;
use crate::refit::{Through, refit};
use crate::strand::{FINAL_BOUND, Ride, Strand};
use crate::urcurve::Urcurves;

/// One segment in place of a run of noded edges.
#[derive(Clone, Debug)]
pub struct Rejoined {
    /// The edges in order, each with whether the run follows it backward.
    pub run: Vec<(EdgeIndex, bool)>,
    /// The control points, from the start of the run to its end.
    pub segment: Vec<Point>,
}

/// The loose vertices, ascending, at which a source segment is cut and runs on along kept edges.
pub(crate) fn needless_cuts(
    noded: &NodedEdges,
    kept: impl Iterator<Item = EdgeIndex>,
    is_loose: impl Fn(VertexIndex) -> bool,
) -> Vec<Point> {
    let mut cuts = Vec::new();
    for (edge, source) in kept.flat_map(|edge| noded.sources(edge).iter().map(move |source| (edge, source))) {
        for (parameter, end) in [(source.from, source.reversed), (source.to, !source.reversed)] {
            let vertex = noded.ends(edge)[usize::from(end)];
            if parameter != f64::from(parameter as u32) && is_loose(vertex) {
                cuts.push((vertex, source.curve, parameter.to_bits()));
            }
        }
    }
    cuts.sort_unstable();
    let mut points: Vec<Point> =
        cuts.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| noded.vertices()[pair[0].0]).collect();
    points.sort_unstable();
    points
}

pub(crate) fn rejoin<const N: usize>(
    sources: &Chains<FinePoint>,
    noded: &NodedEdges,
    kept: &[EdgeIndex],
    needless: &[Point],
) -> Vec<Rejoined> {
    let urcurves = Urcurves::<N>::new(sources);
    let strand = |&edge: &EdgeIndex| {
        let curve = urcurves.local(noded.chain(edge).points);
        let mut others: Vec<Ride> =
            noded.sources(edge).iter().filter_map(|source| ride(source, &curve, &urcurves)).collect();
        others.sort_by_key(|ride| (ride.urcurve, ride.range.map(f64::to_bits)));
        others.dedup();
        // An edge with no ride to go by gets one that nothing continues.
        let lead = if others.is_empty() { Ride::whole(u32::MAX) } else { others.remove(0) };
        Strand { curve, lead, others, is_untouched: false }
    };
    let strands: Vec<Strand<N>> = kept.iter().map(strand).collect();
    let refits =
        refit(&strands, Through::Any, |vertex| needless.binary_search(&urcurves.absolute(vertex)).is_err(), &urcurves);
    let rejoined = refits.into_iter().map(|refit| Rejoined {
        run: refit.run.iter().map(|&(strand, backward)| (kept[strand], backward)).collect(),
        segment: refit.strand.curve.points().iter().map(|&point| urcurves.absolute(point)).collect(),
    });
    rejoined.collect()
}

/// The part of a stretch that lies on one urcurve and is near the whole edge. The rest of it has collapsed.
fn ride<const N: usize>(source: &Source, edge: &crate::float::Curve<N>, urcurves: &Urcurves<N>) -> Option<Ride> {
    let segments = urcurves.of_source(source.curve as usize);
    let first = (source.from as usize).min(segments.len() - 1);
    let last = (source.to.ceil() as usize).max(first + 1);
    let on_segment = |segment: usize| {
        let (urcurve, backward) = segments[segment];
        let range = [source.from, source.to]
            .map(|t| (t - segment as f64).clamp(0.0, 1.0))
            .map(|t| if backward { 1.0 - t } else { t });
        Ride { urcurve, range, is_descending: backward }.reversed_if(source.reversed)
    };
    (first..last)
        .map(on_segment)
        .find(|ride| last == first + 1 || certify::is_near(&ride.curve(urcurves), edge, FINAL_BOUND))
}
