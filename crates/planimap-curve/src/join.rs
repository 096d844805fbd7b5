//! Joins noded edges into the edges of a map, which run from junction to junction (Gangnet et al., §4.1).

use std::cmp::Ordering;

use planimap_exact::Point;

use crate::noded::Edge;
use crate::parallel::{self, BLOCK};
use crate::{Buckets, Chains, EdgeIndex, NodedEdges, Source, Table, TableIndex, VertexIndex};

/// An edge, and in the lowest bit whether it is followed backward.
#[derive(Clone, Copy, Default, PartialEq)]
struct Step(u32);

impl Step {
    #[inline]
    fn edge(self) -> EdgeIndex {
        EdgeIndex::at(self.0 as usize / 2)
    }

    #[inline]
    fn is_backward(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    fn reversed(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// Some walks from junction to junction, and the room that their edges need.
#[derive(Default)]
struct Walks {
    steps: Vec<Step>,
    /// Where each walk ends in `steps`.
    ends: Vec<u32>,
    points: usize,
    sources: usize,
}

/// Gives the last parameter of a curve, if it is closed.
type Period<'a> = &'a (dyn Fn(u32) -> Option<f64> + Sync);

impl NodedEdges {
    /// Dissolves each vertex at which just two edges meet and every source curve runs on from one into the other.
    /// A loop that touches nothing keeps its least vertex.
    ///
    /// `period` gives the last parameter of a closed curve, and a vertex that `is_pinned` stays. Vertices and edges come
    /// out sorted by their coordinates, whatever the order of the curves.
    pub fn joined(&self, period: Period<'_>, is_pinned: &(dyn Fn(Point) -> bool + Sync)) -> Self {
        let count = self.vertices.len();
        let (mut joiner, mut junctions) = {
            let mut joiner = Joiner::new(self, period);
            let stays = |vertex: VertexIndex, scratch: &mut Scratch| {
                !joiner.dissolves(vertex, scratch) || is_pinned(self.vertices[vertex])
            };
            let junctions = parallel::concat(parallel::run(parallel::ranges(count, BLOCK), |range| {
                let mut scratch = Scratch::default();
                let staying = range.map(VertexIndex::at).filter(|&vertex| stays(vertex, &mut scratch));
                staying.map(|vertex| (self.vertices[vertex], vertex)).collect()
            }));
            junctions.iter().for_each(|&(_, vertex)| joiner.is_junction[vertex] = true);
            (joiner, junctions)
        };
        let by_point = |a: &(Point, VertexIndex), b: &(Point, VertexIndex)| a.0.cmp(&b.0);
        parallel::sort_by(&mut junctions, by_point);
        let mut walks = parallel::run(junctions.chunks(BLOCK / 2), |starts| joiner.walks_from(starts));
        if walks.iter().map(|walks| walks.steps.len()).sum::<usize>() < self.edges.len() {
            let starts = joiner.open_lone_loops(&walks);
            walks.extend(parallel::run(starts.chunks(BLOCK / 8), |starts| joiner.walks_from(starts)));
            junctions.extend(starts);
            junctions.sort_by(by_point);
        }
        joiner.write(junctions, walks)
    }
}

struct Joiner<'a> {
    noded: &'a NodedEdges,
    /// The steps that leave each vertex.
    leaving: Buckets<Step>,
    is_junction: Table<VertexIndex, bool>,
    period: Period<'a>,
}

#[derive(Default)]
struct Scratch {
    so_far: Vec<Source>,
    next: Vec<Source>,
}

impl<'a> Joiner<'a> {
    fn new(noded: &'a NodedEdges, period: Period<'a>) -> Self {
        let keyed = (0..2 * noded.edges.len() as u32)
            .map(Step)
            .map(|step| (noded.ends(step.edge())[usize::from(step.is_backward())].position(), step));
        let count = noded.vertices.len();
        Self { noded, leaving: Buckets::new(count, keyed), is_junction: Table::filled(false, count), period }
    }

    #[inline]
    fn start(&self, step: Step) -> VertexIndex {
        self.noded.ends(step.edge())[usize::from(step.is_backward())]
    }

    /// The steps from one to the next junction.
    #[inline]
    fn walk(&self, first: Step) -> impl Iterator<Item = Step> {
        std::iter::successors(Some(first), |step| {
            let end = Some(self.start(step.reversed())).filter(|&end| !self.is_junction[end])?;
            self.leaving.get(end.position()).iter().copied().find(|&next| next != step.reversed())
        })
    }

    /// Orders the steps that leave one vertex by their geometry alone.
    fn compare(&self, a: Step, b: Step) -> Ordering {
        let first_segment = |step: Step| {
            let (chain, backward) = (self.noded.chain(step.edge()), step.is_backward());
            let segment = if backward { chain.segment_before(chain.points.len() - 1) } else { chain.segment_after(0) };
            (1..segment.len()).map(move |i| segment[if backward { segment.len() - 1 - i } else { i }])
        };
        first_segment(a).cmp(first_segment(b))
    }

    /// The walks that have their lesser end at some junctions.
    fn walks_from(&self, starts: &[(Point, VertexIndex)]) -> Walks {
        let (mut walks, mut firsts) = (Walks::default(), Vec::new());
        for &(point, start) in starts {
            let is_lesser_end = |first: &Step| {
                let last = self.walk(*first).last().unwrap_or(*first).reversed();
                point.cmp(&self.noded.vertices[self.start(last)]).then_with(|| self.compare(*first, last)).is_lt()
            };
            firsts.extend(self.leaving.get(start.position()).iter().copied().filter(is_lesser_end));
            firsts.sort_unstable_by(|&a, &b| self.compare(a, b));
            for first in firsts.drain(..) {
                for step in self.walk(first) {
                    walks.points += self.noded.edges[step.edge()].points.len() - 1;
                    walks.steps.push(step);
                }
                walks.ends.push(walks.steps.len() as u32);
                walks.points += 1;
                walks.sources += self.noded.edges[first.edge()].sources.len();
            }
        }
        walks
    }

    /// Makes a junction of the least vertex of each loop that no walk has followed, and returns those, ascending.
    fn open_lone_loops(&mut self, walks: &[Walks]) -> Vec<(Point, VertexIndex)> {
        let mut followed: Table<EdgeIndex, bool> = Table::filled(false, self.noded.edges.len());
        walks.iter().flat_map(|walks| &walks.steps).for_each(|step| followed[step.edge()] = true);
        let mut starts = Vec::new();
        for edge in self.noded.edges() {
            let steps = self.walk(Step(2 * edge.position() as u32));
            let unseen = steps.take_while(|step| !std::mem::replace(&mut followed[step.edge()], true));
            starts.extend(unseen.map(|step| (self.noded.vertices[self.start(step)], self.start(step))).min());
        }
        starts.iter().for_each(|&(_, start)| self.is_junction[start] = true);
        starts.sort_unstable();
        starts
    }

    fn write(self, junctions: Vec<(Point, VertexIndex)>, walks: Vec<Walks>) -> NodedEdges {
        let Self { noded, period, leaving, .. } = self;
        drop(leaving);
        let mut renamed: Table<VertexIndex, VertexIndex> = Table::filled(VertexIndex::at(0), noded.vertices.len());
        let mut vertices = Table::with_capacity(junctions.len());
        junctions.into_iter().for_each(|(point, vertex)| renamed[vertex] = vertices.push(point));
        let start = |step: Step| renamed[noded.ends(step.edge())[usize::from(step.is_backward())]];

        let total = |count: fn(&Walks) -> usize| walks.iter().map(count).sum::<usize>();
        let mut geometry = Chains::blank(total(|walks| walks.points));
        let mut sources = parallel::filled(Source::default(), total(|walks| walks.sources));
        let mut edges = parallel::table(total(|walks| walks.ends.len()), |_| Edge::default());
        let (mut pen, mut free_sources, mut free_edges, mut next_source) =
            (geometry.pen(), &mut sources[..], &mut edges[..], 0);
        let tasks = walks.iter().map(|walks| {
            next_source += walks.sources;
            let sources = (parallel::take(&mut free_sources, walks.sources), next_source - walks.sources);
            (walks, pen.take(walks.points), sources, parallel::take(&mut free_edges, walks.ends.len()))
        });
        parallel::run(tasks, |(walks, mut pen, (mut sources, mut next_source), edges)| {
            let (mut scratch, mut first) = (Scratch::default(), 0);
            for (edge, &end) in edges.iter_mut().zip(&walks.ends) {
                let (walk, first_point) = (&walks.steps[first..end as usize], pen.position());
                for (position, step) in walk.iter().enumerate() {
                    pen.trace(noded.chain(step.edge()), step.is_backward(), position > 0);
                }
                let along = scratch.sources_along(walk, noded, period);
                parallel::take(&mut sources, along.len()).copy_from_slice(along);
                *edge = Edge {
                    ends: [start(walk[0]), start(walk[walk.len() - 1].reversed())],
                    points: first_point..pen.position(),
                    sources: next_source as u32..(next_source + along.len()) as u32,
                };
                (first, next_source) = (end as usize, next_source + along.len());
            }
        });
        NodedEdges { vertices, geometry, edges: edges.into(), sources, lapsed: 0 }
    }

    #[inline]
    fn dissolves(&self, vertex: VertexIndex, scratch: &mut Scratch) -> bool {
        let &[one, other] = self.leaving.get(vertex.position()) else { return false };
        scratch.begin(one.reversed(), self.noded);
        scratch.extend(other, self.noded, self.period)
    }
}

impl Scratch {
    #[inline]
    fn sources_along(&mut self, walk: &[Step], noded: &NodedEdges, period: Period<'_>) -> &[Source] {
        self.begin(walk[0], noded);
        for &step in &walk[1..] {
            let runs_on = self.extend(step, noded, period);
            debug_assert!(runs_on, "a walk passes only vertices that dissolve");
        }
        self.so_far.sort_by(|a, b| a.curve.cmp(&b.curve).then(a.from.total_cmp(&b.from)));
        &self.so_far
    }

    #[inline]
    fn begin(&mut self, step: Step, noded: &NodedEdges) {
        self.so_far.clear();
        self.so_far.extend(noded.sources(step.edge()).iter().map(|source| source.flipped_if(step.is_backward())));
    }

    /// Lengthens each source so far by its continuation on `step`. False unless they pair off.
    fn extend(&mut self, step: Step, noded: &NodedEdges, period: Period<'_>) -> bool {
        let Self { so_far, next } = self;
        next.clear();
        next.extend(noded.sources(step.edge()).iter().map(|source| source.flipped_if(step.is_backward())));
        // Parameters are not negative, so their bits are ordered as they are.
        let key = |source: &Source, at_its_end: bool| {
            let parameter = if at_its_end { source.to } else { source.from };
            let parameter = if period(source.curve) == Some(parameter) { 0.0 } else { parameter };
            (source.curve, source.reversed, parameter.to_bits())
        };
        so_far.sort_by_key(|source| key(source, !source.reversed));
        next.sort_by_key(|source| key(source, source.reversed));
        so_far.len() == next.len()
            && so_far.iter_mut().zip(next.iter()).all(|(source, following)| {
                let pairs_off = key(source, !source.reversed) == key(following, following.reversed);
                let (early, late) = if source.reversed { (*following, *source) } else { (*source, *following) };
                *source = early.followed_by(late);
                pairs_off
            })
    }
}
