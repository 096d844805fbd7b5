//! Takes back the cuts in a boolean's result that no longer separate anything.

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Side, Source, VertexIndex, Watch, parallel};
use planimap_exact::{FinePoint, Point};

use crate::certify;
use crate::float::Curve;
use crate::refit::{REACH, Through, refit};
use crate::strand::{FINAL_BOUND, Origin, Ride, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity;

/// One segment in place of a run of noded edges.
#[derive(Clone, Debug)]
pub struct Rejoined {
    /// The sides that it replaces, in order.
    pub run: Vec<Side>,
    /// The control points, from the start of the run to its end.
    pub segment: Vec<Point>,
}

/// The cuts that no longer separate anything.
pub(crate) struct Needless {
    /// The loose vertices, ascending, at which a source segment is cut and runs on along kept edges.
    vertices: Vec<Point>,
    /// The edges that end at them, ascending.
    edges: Vec<EdgeIndex>,
}

impl Needless {
    pub(crate) fn find(
        noded: &NodedEdges,
        kept: &[EdgeIndex],
        is_loose: impl Fn(VertexIndex) -> bool + Sync,
    ) -> Option<Self> {
        let mut cuts = parallel::gather(kept.len(), |position, cuts| {
            let edge = kept[position];
            for (vertex, is_last) in
                noded.ends(edge).into_iter().zip([false, true]).filter(|(vertex, _)| is_loose(*vertex))
            {
                for source in noded.sources(edge) {
                    let parameter = if is_last == source.reversed { source.from } else { source.to };
                    cuts.extend(
                        (parameter != f64::from(parameter as u32))
                            .then_some(((vertex, source.curve, parameter.to_bits()), edge)),
                    );
                }
            }
        });
        cuts.sort_unstable();
        let pairs = cuts.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        let mut vertices: Vec<Point> = pairs.clone().map(|pair| noded.vertices()[pair[0].0.0]).collect();
        let mut edges: Vec<EdgeIndex> = pairs.flatten().map(|cut| cut.1).collect();
        vertices.sort_unstable();
        edges.sort_unstable();
        edges.dedup();
        (!edges.is_empty()).then_some(Self { vertices, edges })
    }
}

/// The source segments that some edges stand for, each as a curve of its own.
pub(crate) struct Selection {
    /// The curve and the position on it of each, ascending.
    places: Vec<(u32, usize)>,
    pub(crate) segments: Chains<FinePoint>,
}

impl Selection {
    pub(crate) fn new(sources: &Chains<FinePoint>, noded: &NodedEdges, needless: &Needless) -> Self {
        let stretches = needless.edges.iter().flat_map(|&edge| noded.sources(edge));
        let mut places: Vec<_> =
            stretches.flat_map(|source| source.segments(usize::MAX).map(|(at, _)| (source.curve, at))).collect();
        places.sort_unstable();
        places.dedup();
        let mut selection =
            Self { places: Vec::with_capacity(places.len()), segments: Chains::with_capacity(4 * places.len()) };
        for of_curve in places.chunk_by(|a, b| a.0 == b.0) {
            let mut all = sources.get(of_curve[0].0 as usize).segments().enumerate();
            for &place in of_curve {
                let Some((_, segment)) = all.find(|(position, _)| *position == place.1) else { break };
                selection.places.push(place);
                selection.segments.push_segment(segment);
                selection.segments.finish();
            }
        }
        selection
    }

    /// The part of a stretch that lies on one urcurve and is near the whole edge. The rest of it has collapsed.
    fn ride<const N: usize>(&self, source: &Source, edge: &Curve<N>, urcurves: &Urcurves<N>) -> Option<Ride> {
        let segments = source.segments(usize::MAX);
        let is_alone = segments.len() == 1;
        let on_segment = |(segment, range): (usize, [f64; 2])| {
            let (urcurve, backward) = urcurves.of_source(self.places.binary_search(&(source.curve, segment)).ok()?)[0];
            let range = range.map(|t| if backward { 1.0 - t } else { t });
            Some(Ride { urcurve, range, is_descending: backward }.reversed_if(source.reversed))
        };
        segments
            .filter_map(on_segment)
            .find(|ride| is_alone || certify::is_near(&ride.curve(urcurves), edge, FINAL_BOUND))
    }
}

/// `N` has room for every kept edge.
pub(crate) fn rejoin<const N: usize>(
    selection: &Selection,
    noded: &NodedEdges,
    kept: &[EdgeIndex],
    needless: &Needless,
    watch: &Watch<'_>,
) -> Vec<Rejoined> {
    let urcurves = Urcurves::<N>::new(&selection.segments);
    let curve = |edge: EdgeIndex| urcurves.local(noded.chain(edge).points);
    let windows = needless.edges.iter().map(|&edge| urcurves.bounds(&curve(edge), REACH)).collect();
    let near = vicinity::meeting(windows, kept.len(), |position| urcurves.bounds(&curve(kept[position]), 0.0));
    let strand = |&position: &usize| {
        let (edge, curve) = (kept[position], curve(kept[position]));
        let sources = if needless.edges.binary_search(&edge).is_ok() { noded.sources(edge) } else { &[] };
        let mut others: Vec<Ride> =
            sources.iter().filter_map(|source| selection.ride(source, &curve, &urcurves)).collect();
        others.sort_by_key(|ride| (urcurves.rank(ride.urcurve), ride.range.map(f64::to_bits)));
        others.dedup();
        // An edge with no ride to go by gets one that nothing continues.
        let lead = if others.is_empty() { Ride::whole(u32::MAX) } else { others.remove(0) };
        Strand { curve, lead, others: others.into(), origin: Origin::Rounded }
    };
    watch.poll();
    let strands: Vec<Strand<N>> = near.iter().map(strand).collect();
    let is_pinned = |vertex| needless.vertices.binary_search(&urcurves.absolute(vertex)).is_err();
    let refits = refit(&strands, Through::Any, &is_pinned, &urcurves, watch);
    let rejoined = refits.into_iter().map(|refit| Rejoined {
        run: refit.run.iter().map(|&(strand, backward)| Side::of(kept[near[strand]], backward)).collect(),
        segment: refit.strand.curve.points().iter().map(|&point| urcurves.absolute(point)).collect(),
    });
    rejoined.collect()
}
