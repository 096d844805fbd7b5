//! Writes certified strands as noded edges.

use hashbrown::HashMap;
use planimap_curve::{Arc, Arcs, Buckets, Chains, NodedEdges, Source, TooLarge, VertexIndex};

use crate::strand::Strand;
use crate::urcurve::Urcurves;

/// A ride, in the direction of its urcurve.
#[derive(Clone, Copy, Default)]
struct Leg {
    range: [f64; 2],
    strand: u32,
    is_against_strand: bool,
}

pub(crate) fn assemble<const N: usize>(strands: &[Strand<N>], urcurves: &Urcurves<N>) -> Result<NodedEdges, TooLarge> {
    TooLarge::check(strands.iter().map(|strand| strand.curve.points().len() + strand.others.len()).sum())?;
    let mut out = Arcs { geometry: Chains::with_capacity(strands.len() * 3), ..Arcs::default() };
    let mut vertices: HashMap<[i64; 2], VertexIndex> = HashMap::with_capacity(strands.len());
    let mut place = |strand: &Strand<N>| {
        let (first, points) = (out.geometry.points().len() as u32, strand.curve.points());
        points
            .iter()
            .enumerate()
            .for_each(|(i, &point)| out.geometry.push(urcurves.absolute(point), 0 < i && i + 1 < points.len()));
        let ends = strand
            .curve
            .ends()
            .map(|end| *vertices.entry(end.key()).or_insert_with(|| out.vertices.push(urcurves.absolute(end))));
        (ends, first..first + points.len() as u32)
    };
    let places: Vec<_> = strands.iter().map(&mut place).collect();

    let keyed = strands.iter().zip(0..).flat_map(|(strand, number)| {
        strand.rides().map(move |ride| {
            let is_against_strand = ride.is_descending;
            (
                ride.urcurve as usize,
                Leg { range: ride.reversed_if(is_against_strand).range, strand: number, is_against_strand },
            )
        })
    });
    let mut legs = Buckets::new(urcurves.curves.len(), keyed);
    let vertex =
        |leg: &Leg, is_last: bool| places[leg.strand as usize].0[usize::from(is_last != leg.is_against_strand)];
    for urcurve in 0..urcurves.curves.len() {
        let legs = legs.get_mut(urcurve);
        legs.sort_unstable_by_key(|leg| leg.range.map(f64::to_bits));
        // Legs too short for doubles to tell apart are put in order by their vertices.
        for next in 1..legs.len() {
            let mut tied = (next..legs.len()).take_while(|&other| legs[other].range == legs[next].range);
            let follower = tied.find(|&other| vertex(&legs[other], false) == vertex(&legs[next - 1], true));
            legs.swap(next, follower.unwrap_or(next));
        }
    }

    out.arcs.reserve(strands.len());
    for source in 0..urcurves.source_count() {
        // A stretch that collapsed into a vertex goes with the next arc, or at the curve's end with the last.
        let (segments, first_arc, mut from) = (urcurves.of_source(source), out.arcs.len(), 0.0);
        for (segment, &(urcurve, backward)) in segments.iter().enumerate() {
            let legs = legs.get(urcurve as usize);
            for position in 0..legs.len() {
                let leg = legs[if backward { legs.len() - 1 - position } else { position }];
                let reached = if backward { 1.0 - leg.range[0] } else { leg.range[1] };
                // Only the last leg may reach the segment's end: a stretch that began there would name the next segment.
                let end = (segment + 1) as f64;
                let to = if position + 1 == legs.len() { end } else { (segment as f64 + reached).min(end.next_down()) };
                let (ends, points) = places[leg.strand as usize].clone();
                let stretch = Source::along(source as u32, std::mem::replace(&mut from, to), to);
                out.arcs.push(Arc { ends, points, source: stretch.flipped_if(leg.is_against_strand != backward) });
            }
        }
        out.arcs[first_arc..].last_mut().into_iter().for_each(|last| last.source.to = segments.len() as f64);
    }
    NodedEdges::from_arcs(out)
}
