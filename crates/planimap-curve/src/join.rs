//! Joins noded edges into the edges of a map, which run from junction to junction (Gangnet et al., §4.1).

use planimap_exact::Point;
use rayon::slice::ParallelSliceMut;

use crate::noded::Edge;
use crate::{Buckets, EdgeIndex, NodedEdges, Source, Table, TableIndex, VertexIndex};

/// An edge, and the direction in which it is followed.
#[derive(Clone, Copy, Default, PartialEq)]
struct Step {
    edge: EdgeIndex,
    backward: bool,
}

impl Step {
    fn reversed(self) -> Self {
        Self { backward: !self.backward, ..self }
    }
}

impl NodedEdges {
    /// Dissolves each vertex at which just two edges meet and every source curve runs on from one into the other.
    /// A loop that touches nothing keeps its least vertex.
    ///
    /// `period` gives the last parameter of a closed curve, and a vertex that `is_pinned` stays. Vertices and edges come
    /// out sorted by their coordinates, whatever the order of the curves.
    pub fn joined(&self, period: &dyn Fn(u32) -> Option<f64>, is_pinned: impl Fn(Point) -> bool) -> Self {
        let mut joiner = Joiner::new(self, period);
        let mut vertices: Vec<(Point, VertexIndex)> = self.vertices.indices().map(|v| (self.vertices[v], v)).collect();
        vertices.par_sort_unstable();
        let mut is_junction: Table<VertexIndex, bool> =
            self.vertices.indices().map(|v| !joiner.dissolves(v) || is_pinned(self.vertices[v])).collect();

        let mut followed: Table<EdgeIndex, bool> = Table::filled(false, self.edges.len());
        let (mut steps, mut walks) = (Vec::with_capacity(self.edges.len()), Vec::new());
        for lone_loops in [false, true] {
            for &(_, start) in &vertices {
                for &first in joiner.leaving.get(start.position()) {
                    if is_junction[start] == lone_loops || followed[first.edge] {
                        continue;
                    }
                    is_junction[start] = true;
                    let walk_start = steps.len();
                    steps.extend(std::iter::successors(Some(first), |&step| joiner.after(step, &is_junction)));
                    steps[walk_start..].iter().for_each(|step| followed[step.edge] = true);
                    walks.push(walk_start..steps.len());
                }
            }
        }

        let mut joined = Self::default();
        let mut renamed: Table<VertexIndex, VertexIndex> = Table::filled(VertexIndex::at(0), vertices.len());
        for &(point, vertex) in vertices.iter().filter(|(_, vertex)| is_junction[*vertex]) {
            renamed[vertex] = joined.vertices.push(point);
        }
        for walk in walks {
            let walk = &steps[walk];
            let (first_point, first_source) = (joined.geometry.points().len() as u32, joined.sources.len() as u32);
            walk.iter().for_each(|step| joined.geometry.append(self.chain(step.edge), step.backward));
            joined.geometry.finish();
            joined.sources.extend_from_slice(joiner.sources_along(walk));
            joined.edges.push(Edge {
                ends: [joiner.start(walk[0]), joiner.start(walk[walk.len() - 1].reversed())].map(|end| renamed[end]),
                points: first_point..joined.geometry.points().len() as u32,
                sources: first_source..joined.sources.len() as u32,
            });
        }
        joined
    }
}

struct Joiner<'a> {
    noded: &'a NodedEdges,
    /// The steps that leave each vertex, in an order that depends on their geometry alone.
    leaving: Buckets<Step>,
    /// The last parameter of each closed curve.
    period: &'a dyn Fn(u32) -> Option<f64>,
    so_far: Vec<Source>,
    next: Vec<Source>,
}

impl<'a> Joiner<'a> {
    fn new(noded: &'a NodedEdges, period: &'a dyn Fn(u32) -> Option<f64>) -> Self {
        let steps = noded.edges().flat_map(|edge| [false, true].map(|backward| Step { edge, backward }));
        let keyed = steps.map(|step| (noded.ends(step.edge)[usize::from(step.backward)].position(), step));
        let mut leaving = Buckets::new(noded.vertices.len(), keyed);
        let first_segment = |step: &Step| {
            let chain = noded.chain(step.edge);
            let segment =
                if step.backward { chain.segment_before(chain.points.len() - 1) } else { chain.segment_after(0) };
            let backward = step.backward;
            (1..segment.len()).map(move |i| segment[if backward { segment.len() - 1 - i } else { i }])
        };
        for vertex in 0..noded.vertices.len() {
            leaving.get_mut(vertex).sort_unstable_by(|a, b| first_segment(a).cmp(first_segment(b)));
        }
        Self { noded, leaving, period, so_far: Vec::new(), next: Vec::new() }
    }

    fn start(&self, step: Step) -> VertexIndex {
        self.noded.ends(step.edge)[usize::from(step.backward)]
    }

    fn after(&self, step: Step, is_junction: &Table<VertexIndex, bool>) -> Option<Step> {
        let end = self.start(step.reversed());
        if is_junction[end] {
            return None;
        }
        self.leaving.get(end.position()).iter().copied().find(|&next| next != step.reversed())
    }

    fn dissolves(&mut self, vertex: VertexIndex) -> bool {
        let &[one, other] = self.leaving.get(vertex.position()) else { return false };
        self.begin(one.reversed());
        self.extend(other)
    }

    fn sources_along(&mut self, walk: &[Step]) -> &[Source] {
        self.begin(walk[0]);
        for &step in &walk[1..] {
            let runs_on = self.extend(step);
            debug_assert!(runs_on, "a walk passes only vertices that dissolve");
        }
        self.so_far.sort_by(|a, b| a.curve.cmp(&b.curve).then(a.from.total_cmp(&b.from)));
        &self.so_far
    }

    fn begin(&mut self, step: Step) {
        self.so_far.clear();
        self.so_far.extend(self.noded.sources(step.edge).iter().map(|source| source.flipped_if(step.backward)));
    }

    /// Lengthens each source so far by its continuation on `step`. False unless they pair off.
    fn extend(&mut self, step: Step) -> bool {
        let Self { noded, period, so_far, next, .. } = self;
        next.clear();
        next.extend(noded.sources(step.edge).iter().map(|source| source.flipped_if(step.backward)));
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
