//! Writes certified strands as noded edges.

use std::hash::BuildHasher;
use std::hint::black_box;

use hashbrown::{DefaultHashBuilder, HashTable};
use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{NodedEdges, Sheet, Stop, Table, TooLarge, VertexIndex, Watch};
use planimap_exact::Point;

use crate::float::Vec2;
use crate::sources::{Uses, close_up};
use crate::strand::Strand;
use crate::urcurve::Urcurves;

/// The vertices of so many strands are looked up in the cache.
const CACHED_STRANDS: usize = 1 << 17;
const ROW: usize = 64;

/// Edge `i` is strand `i`. The rides of an urcurve leave no gaps, unless it is among `with_gaps`.
pub(crate) fn assemble<const N: usize>(
    mut strands: Vec<Strand<N>>,
    with_gaps: impl Iterator<Item = u32>,
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) -> Result<NodedEdges, Stop> {
    let of_no_length = parallel::gather(strands.len(), |number, found| {
        found.extend(strands[number].rides().filter(|ride| ride.range[0] == ride.range[1]).map(|ride| ride.urcurve));
    });
    let mut is_ragged = vec![false; urcurves.curves.len()];
    with_gaps.chain(of_no_length).for_each(|urcurve| is_ragged[urcurve as usize] = true);
    let is_ridden = close_up(&mut strands, &is_ragged, watch);
    watch.poll();
    watch.check()?;
    let ((vertices, ends), sheet) = parallel::join(
        strands.len(),
        || number_vertices(&strands, urcurves),
        || write(&strands, &Uses::new(urcurves, &is_ridden), urcurves),
    );
    let count = strands.len();
    parallel::join(count, || drop(strands), || Ok(sheet?.with_ends(vertices, &ends))).1
}

/// Whether a strand is written backward, so that its edge runs from its lesser end as a map's does.
#[inline]
fn is_turned<const N: usize>(strand: &Strand<N>) -> bool {
    let [start, end] = strand.curve.ends();
    (start.x > end.x) | ((start.x == end.x) & (start.y > end.y))
}

fn number_vertices<const N: usize>(
    strands: &[Strand<N>],
    urcurves: &Urcurves<N>,
) -> (Table<VertexIndex, Point>, Vec<[VertexIndex; 2]>) {
    let (mut vertices, hasher) = (Table::with_capacity(strands.len()), DefaultHashBuilder::default());
    let mut known: HashTable<VertexIndex> = HashTable::with_capacity(strands.len());
    let mut ends = Vec::with_capacity(strands.len());
    // A piece mostly begins where the one before it ends.
    let mut last: Option<(Vec2, VertexIndex)> = None;
    for row in strands.chunks(ROW) {
        if strands.len() > CACHED_STRANDS {
            // Lookups that do not depend on each other miss the cache together.
            let hash = |strand: &Strand<N>| hasher.hash_one(urcurves.absolute(strand.curve.ends()[1]));
            black_box(row.iter().filter(|strand| known.find(hash(strand), |_| true).is_some()).count());
        }
        let mut number = |point: Point| {
            let hash = hasher.hash_one(point);
            known.find(hash, |&vertex| vertices[vertex] == point).copied().unwrap_or_else(|| {
                let vertex = vertices.push(point);
                *known.insert_unique(hash, vertex, |&vertex| hasher.hash_one(vertices[vertex])).get()
            })
        };
        for strand in row {
            let [start, end] = strand.curve.ends();
            let first =
                last.filter(|last| last.0 == start).map_or_else(|| number(urcurves.absolute(start)), |last| last.1);
            let second = last.insert((end, number(urcurves.absolute(end)))).1;
            ends.push(if is_turned(strand) { [second, first] } else { [first, second] });
        }
    }
    (vertices, ends)
}

fn write<const N: usize>(strands: &[Strand<N>], uses: &Uses, urcurves: &Urcurves<N>) -> Result<Sheet, TooLarge> {
    let sizes = parallel::run(strands.chunks(BLOCK), |some| {
        let sources = |strand: &Strand<N>| strand.rides().map(|ride| uses.sources(ride).len()).sum::<usize>();
        let points = some.iter().map(|strand| strand.curve.points().len()).sum();
        [some.len(), points, some.iter().map(sources).sum()]
    });
    Sheet::write(&sizes, |block, scribe| {
        for strand in strands[block * BLOCK..].iter().take(BLOCK) {
            let (points, last, is_turned) = (strand.curve.points(), strand.curve.degree(), is_turned(strand));
            for i in 0..last + 1 {
                scribe.point(urcurves.absolute(points[if is_turned { last - i } else { i }]), 0 < i && i < last);
            }
            strand
                .rides()
                .for_each(|ride| uses.sources(ride).for_each(|source| scribe.source(source.flipped_if(is_turned))));
            scribe.end_edge();
        }
    })
}
