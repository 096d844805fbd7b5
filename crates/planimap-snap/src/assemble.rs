//! Writes certified strands as noded edges.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{Both, Buckets, Chains, NodedEdges, Source, Table, TooLarge, VertexIndex};
use planimap_exact::Point;

use crate::float::Vec2;
use crate::strand::{Ride, Strand};
use crate::urcurve::Urcurves;

/// A ride, by the number of its strand and its place among that strand's rides.
#[derive(Clone, Copy, Default)]
struct Leg {
    strand: u32,
    place: u32,
}

/// Whether a strand is written backward, so that its edge runs from its lesser end as a map's does.
#[inline]
fn is_turned<const N: usize>(strand: &Strand<N>) -> bool {
    let [start, end] = strand.curve.ends();
    (start.x > end.x) | ((start.x == end.x) & (start.y > end.y))
}

/// Edge `i` is strand `i`.
pub(crate) fn assemble<const N: usize>(
    strands: Vec<Strand<N>>,
    urcurves: &Urcurves<N>,
) -> Result<NodedEdges, TooLarge> {
    let uses = urcurves.use_counts();
    let (mut first_points, mut first_sources) =
        (Vec::with_capacity(strands.len() + 1), Vec::with_capacity(strands.len() + 1));
    let (mut points, mut sources) = (0, 0);
    for strand in &strands {
        first_points.push(points as u32);
        first_sources.push(sources as u32);
        points += strand.curve.points().len();
        sources += strand.rides().map(|ride| uses[ride.urcurve as usize] as usize).sum::<usize>();
    }
    TooLarge::check(points.max(sources))?;
    first_points.push(points as u32);
    first_sources.push(sources as u32);

    let count = strands.len();
    let ((vertices, ends), (geometry, sources)) = parallel::join(
        count,
        || number_vertices(&strands, urcurves),
        || {
            parallel::join(
                count,
                || geometry(&strands, &first_points, urcurves),
                || list_sources(&strands, &first_sources, urcurves),
            )
        },
    );
    let finish = || NodedEdges::from_parts(vertices, &ends, (geometry, &first_points), (sources, &first_sources));
    Ok(parallel::join(count, || drop(strands), finish).1)
}

fn number_vertices<const N: usize>(
    strands: &[Strand<N>],
    urcurves: &Urcurves<N>,
) -> (Table<VertexIndex, Point>, Vec<[VertexIndex; 2]>) {
    let (mut vertices, hasher) = (Table::with_capacity(strands.len()), DefaultHashBuilder::default());
    let mut known: HashTable<VertexIndex> = HashTable::with_capacity(strands.len());
    let mut number = |point: Point| {
        let hash = hasher.hash_one(point);
        known.find(hash, |&vertex| vertices[vertex] == point).copied().unwrap_or_else(|| {
            let vertex = vertices.push(point);
            *known.insert_unique(hash, vertex, |&vertex| hasher.hash_one(vertices[vertex])).get()
        })
    };
    let mut ends = Vec::with_capacity(strands.len());
    // A piece mostly begins where the one before it ends.
    let mut last: Option<(Vec2, VertexIndex)> = None;
    for strand in strands {
        let [start, end] = strand.curve.ends();
        let first = last.filter(|last| last.0 == start).map_or_else(|| number(urcurves.absolute(start)), |last| last.1);
        let second = last.insert((end, number(urcurves.absolute(end)))).1;
        ends.push(if is_turned(strand) { [second, first] } else { [first, second] });
    }
    (vertices, ends)
}

fn geometry<const N: usize>(strands: &[Strand<N>], firsts: &[u32], urcurves: &Urcurves<N>) -> Chains<Point> {
    let mut geometry = Chains::blank(firsts[strands.len()] as usize);
    let mut pen = geometry.pen();
    let tasks = parallel::ranges(strands.len(), 2 * BLOCK)
        .map(|some| (pen.take((firsts[some.end] - firsts[some.start]) as usize), some));
    parallel::run(tasks, |(mut pen, some)| {
        for strand in &strands[some] {
            let (points, last, is_turned) = (strand.curve.points(), strand.curve.degree(), is_turned(strand));
            for i in 0..last + 1 {
                pen.push(urcurves.absolute(points[if is_turned { last - i } else { i }]), 0 < i && i < last);
            }
        }
    });
    geometry
}

impl Leg {
    #[inline]
    fn ride<const N: usize>(self, strands: &[Strand<N>]) -> Ride {
        let strand = &strands[self.strand as usize];
        if self.place == 0 { strand.lead } else { strand.others[self.place as usize - 1] }
    }

    /// Its parameters, ascending.
    #[inline]
    fn range<const N: usize>(self, strands: &[Strand<N>]) -> [f64; 2] {
        let ride = self.ride(strands);
        ride.reversed_if(ride.is_descending).range
    }
}

/// The rides of each urcurve, in its direction.
fn legs<const N: usize>(strands: &[Strand<N>], urcurves: &Urcurves<N>) -> Buckets<Leg> {
    let keyed = strands.iter().zip(0..).flat_map(|(strand, number)| {
        strand.rides().zip(0..).map(move |(ride, place)| (ride.urcurve as usize, Leg { strand: number, place }))
    });
    let mut legs = Buckets::new(urcurves.curves.len(), keyed);
    let vertex = |leg: Leg, is_last: bool| {
        strands[leg.strand as usize].curve.ends()[usize::from(is_last != leg.ride(strands).is_descending)]
    };
    let block = (BLOCK * urcurves.curves.len()).div_ceil(strands.len().max(1));
    parallel::run(legs.blocks_mut(block), |some| {
        for legs in some.filter(|legs| legs.len() > 1) {
            legs.sort_unstable_by_key(|leg| leg.range(strands).both(f64::to_bits));
            // Legs too short for doubles to tell apart are put in order by their vertices.
            for next in 1..legs.len() - 1 {
                let mut tied =
                    (next..legs.len()).take_while(|&other| legs[other].range(strands) == legs[next].range(strands));
                let follower = tied.find(|&other| vertex(legs[other], false) == vertex(legs[next - 1], true));
                legs.swap(next, follower.unwrap_or(next));
            }
        }
    });
    legs
}

fn list_sources<const N: usize>(strands: &[Strand<N>], firsts: &[u32], urcurves: &Urcurves<N>) -> Vec<Source> {
    let (legs, mut free) = (legs(strands, urcurves), firsts.to_vec());
    let mut sources = parallel::filled(Source::default(), firsts[strands.len()] as usize);
    for source in 0..urcurves.source_count() {
        // A stretch that collapsed into a vertex goes with the next edge, or at the curve's end with the last.
        let (segments, mut last, mut from) = (urcurves.of_source(source), None, 0.0);
        for (segment, &(urcurve, backward)) in segments.iter().enumerate() {
            let legs = legs.get(urcurve as usize);
            for position in 0..legs.len() {
                let leg = legs[if backward { legs.len() - 1 - position } else { position }];
                let reached = if backward { 1.0 - leg.range(strands)[0] } else { leg.range(strands)[1] };
                // Only the last leg may reach the segment's end: a stretch that began there would name the next segment.
                let end = (segment + 1) as f64;
                let to = if position + 1 == legs.len() { end } else { (segment as f64 + reached).min(end.next_down()) };
                let stretch = Source::along(source as u32, std::mem::replace(&mut from, to), to);
                let place = *last.insert(free[leg.strand as usize] as usize);
                sources[place] = stretch
                    .flipped_if(leg.ride(strands).is_descending ^ backward ^ is_turned(&strands[leg.strand as usize]));
                free[leg.strand as usize] += 1;
            }
        }
        last.into_iter().for_each(|last| sources[last].to = segments.len() as f64);
    }
    sources
}
