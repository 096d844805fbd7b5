//! Joins noded edges into the edges of a map, which run from junction to junction (Gangnet et al., §4.1).

use std::cmp::Ordering;

use planimap_exact::Point;

use crate::noded::{Edge, widen};
use crate::parallel::{self, BLOCK};
use crate::{Chains, EdgeIndex, NodedEdges, Side, Source, Table, TableIndex, TooLarge, VertexIndex};

/// What leaves a vertex.
#[derive(Clone, Copy, Default)]
struct Star {
    /// The first side, and the last.
    sides: [Side; 2],
    /// How many there are, up to 255.
    degree: u8,
    dissolves: bool,
}

/// Gives the last parameter of a curve, if it is closed.
type Period<'a> = &'a (dyn Fn(u32) -> Option<f64> + Sync);

impl NodedEdges {
    /// Dissolves each vertex at which just two edges meet and every source curve runs on from one into the other.
    /// A loop that touches nothing keeps its least vertex.
    ///
    /// `period` gives the last parameter of a closed curve, and a vertex that `is_pinned` stays. Every edge then runs
    /// from its lesser end, and has its sources in order. One that does so already, between junctions, is not copied.
    pub fn joined(mut self, period: Period<'_>, is_pinned: &(dyn Fn(Point) -> bool + Sync)) -> Result<Self, TooLarge> {
        for edge in self.edges.items().iter().filter(|edge| edge.sources.len() > 1) {
            self.sources[widen(&edge.sources)].sort_by(by_place);
        }
        let mut joiner = Joiner::new(&self, period, is_pinned);
        let edges = self.edges.len();
        let size = (edges * 4 * BLOCK / self.point_count().max(1)).clamp(1, BLOCK);
        let mut parts = parallel::run(parallel::ranges(edges, size), |some| joiner.rewrite(some.map(EdgeIndex::at)));
        let mut is_replaced: Table<EdgeIndex, bool> = Table::filled(false, edges);
        parts.iter().flat_map(|part| &part.replaced).for_each(|&edge| is_replaced[edge] = true);
        let loops = joiner.open_lone_loops(&mut is_replaced);
        parts.extend(parallel::run(loops.chunks(BLOCK / 8), |edges| joiner.rewrite(edges.iter().copied())));
        let stars = joiner.stars;
        if parts.iter().all(|part| part.edges.is_empty()) {
            return Ok(self);
        }

        let mut is_kept = is_replaced.items().iter().map(|is_replaced| !is_replaced);
        self.edges.retain(|| is_kept.next() == Some(true));
        let points = parts.iter().map(|part| part.geometry.points().len()).sum::<usize>();
        let sources = parts.iter().map(|part| part.sources.len()).sum::<usize>();
        TooLarge::check((self.point_count() + points).max(self.sources.len() + sources))?;
        if self.edges.is_empty() {
            (self.geometry, self.sources) = Default::default();
        }
        self.geometry.reserve_exact(points);
        self.sources.reserve_exact(sources);
        parts.into_iter().for_each(|part| self.adopt(part));
        self.drop_vertices(&stars);
        Ok(self)
    }

    fn adopt(&mut self, Rewritten { geometry, sources, edges, .. }: Rewritten) {
        let first_point = self.geometry.store(geometry.span(0..geometry.points().len())).start as u32;
        let first_source = self.sources.len() as u32;
        self.sources.extend(sources);
        for Edge { ends, points, sources } in edges {
            self.edges.push(Edge {
                ends,
                points: first_point + points.start..first_point + points.end,
                sources: first_source + sources.start..first_source + sources.end,
            });
        }
    }

    fn drop_vertices(&mut self, stars: &Table<VertexIndex, Star>) {
        let mut kept = 0;
        let rename = |star: &Star| {
            kept += usize::from(!star.dissolves);
            VertexIndex::at(kept.saturating_sub(1))
        };
        let renamed: Table<VertexIndex, VertexIndex> = stars.items().iter().map(rename).collect();
        if kept < stars.len() {
            let mut stars = stars.items().iter();
            self.vertices.retain(|| stars.next().is_some_and(|star| !star.dissolves));
            self.edges.items_mut().iter_mut().flat_map(|edge| &mut edge.ends).for_each(|end| *end = renamed[*end]);
        }
    }
}

/// New edges, and the old ones that they stand for.
#[derive(Default)]
struct Rewritten {
    replaced: Vec<EdgeIndex>,
    edges: Vec<Edge>,
    geometry: Chains<Point>,
    sources: Vec<Source>,
}

struct Joiner<'a> {
    noded: &'a NodedEdges,
    stars: Table<VertexIndex, Star>,
    period: Period<'a>,
}

#[derive(Default)]
struct Scratch {
    so_far: Vec<Source>,
    next: Vec<Source>,
}

impl<'a> Joiner<'a> {
    fn new(noded: &'a NodedEdges, period: Period<'a>, is_pinned: &(dyn Fn(Point) -> bool + Sync)) -> Self {
        let mut stars: Table<VertexIndex, Star> = Table::filled(Star::default(), noded.vertices.len());
        for (end, side) in noded.edges.items().iter().flat_map(|edge| edge.ends).zip(0..) {
            let star = &mut stars[end];
            star.sides[usize::from(star.degree > 0)] = Side::at(side);
            star.degree = star.degree.saturating_add(1);
        }
        let blocks = stars.items_mut().chunks_mut(BLOCK).zip(noded.vertices.items().chunks(BLOCK));
        parallel::run(blocks, |(stars, points)| {
            let mut scratch = Scratch::default();
            for (star, &point) in stars.iter_mut().zip(points).filter(|(star, _)| star.degree == 2) {
                scratch.begin(star.sides[0].twin(), noded);
                star.dissolves = scratch.extend(star.sides[1], noded, period) && !is_pinned(point);
            }
        });
        Self { noded, stars, period }
    }

    #[inline]
    fn start(&self, side: Side) -> VertexIndex {
        self.noded.ends(side.edge())[usize::from(side.is_backward())]
    }

    /// The sides from one to the next junction.
    #[inline]
    fn walk(&self, first: Side) -> impl Iterator<Item = Side> {
        std::iter::successors(Some(first), |side| {
            let star = &self.stars[self.start(side.twin())];
            star.dissolves.then(|| star.sides[usize::from(star.sides[0] == side.twin())])
        })
    }

    /// Orders sides by their geometry alone.
    #[inline]
    fn compare(&self, a: Side, b: Side) -> Ordering {
        let first_segment = |side: Side| {
            let (chain, backward) = (self.noded.chain(side.edge()), side.is_backward());
            let segment = if backward { chain.segment_before(chain.points.len() - 1) } else { chain.segment_after(0) };
            (1..segment.len()).map(move |i| segment[if backward { segment.len() - 1 - i } else { i }])
        };
        let [from_a, from_b] = [self.start(a), self.start(b)];
        self.noded.vertices[from_a]
            .cmp(&self.noded.vertices[from_b])
            .then_with(|| first_segment(a).cmp(first_segment(b)))
    }

    /// Writes the walks that begin, at their lesser end, on some edges, unless they are those edges as they stand.
    fn rewrite(&self, edges: impl Iterator<Item = EdgeIndex>) -> Rewritten {
        let (mut out, mut scratch, mut walk) = (Rewritten::default(), Scratch::default(), Vec::new());
        for edge in edges {
            let (forward, own) = (Side::of(edge, false), &self.noded.edges[edge]);
            let dissolves = [self.stars[own.ends[0]].dissolves, self.stars[own.ends[1]].dissolves];
            if dissolves == [false; 2] && self.compare(forward, forward.twin()).is_lt() {
                continue;
            }
            for (first, _) in [forward, forward.twin()].into_iter().zip(dissolves).filter(|(_, dissolves)| !dissolves) {
                walk.clear();
                walk.extend(self.walk(first));
                let back = walk[walk.len() - 1].twin();
                if self.compare(first, back).is_lt() {
                    let (first_point, first_source) = (out.geometry.points().len() as u32, out.sources.len() as u32);
                    walk.iter().for_each(|side| out.geometry.append(self.noded.chain(side.edge()), side.is_backward()));
                    out.geometry.finish();
                    out.sources.extend_from_slice(scratch.sources_along(&walk, self.noded, self.period));
                    out.replaced.extend(walk.iter().map(|side| side.edge()));
                    out.edges.push(Edge {
                        ends: [self.start(first), self.start(back)],
                        points: first_point..out.geometry.points().len() as u32,
                        sources: first_source..out.sources.len() as u32,
                    });
                }
            }
        }
        out
    }

    /// Makes a junction of the least vertex of each loop that has none, and returns the edges that end there.
    fn open_lone_loops(&mut self, is_replaced: &mut Table<EdgeIndex, bool>) -> Vec<EdgeIndex> {
        let mut edges = Vec::new();
        for edge in self.noded.edges() {
            if is_replaced[edge] || !self.stars[self.noded.ends(edge)[0]].dissolves {
                continue;
            }
            let sides = self.walk(Side::of(edge, false));
            let sides = sides.take_while(|side| !std::mem::replace(&mut is_replaced[side.edge()], true));
            let Some(least) = sides.map(|side| self.start(side)).min_by_key(|&start| self.noded.vertices[start]) else {
                continue;
            };
            let [a, b] = self.stars[least].sides.map(Side::edge);
            self.stars[least].dissolves = false;
            // A loop of one edge may be right as it stands.
            is_replaced[a] = a != b || !self.rewrite([a].into_iter()).edges.is_empty();
            edges.extend([a].into_iter().chain((a != b).then_some(b)));
        }
        edges
    }
}

fn by_place(a: &Source, b: &Source) -> Ordering {
    a.curve.cmp(&b.curve).then(a.from.total_cmp(&b.from))
}

impl Scratch {
    #[inline]
    fn sources_along(&mut self, walk: &[Side], noded: &NodedEdges, period: Period<'_>) -> &[Source] {
        self.begin(walk[0], noded);
        for &side in &walk[1..] {
            let runs_on = self.extend(side, noded, period);
            debug_assert!(runs_on, "a walk passes only vertices that dissolve");
        }
        self.so_far.sort_by(by_place);
        &self.so_far
    }

    #[inline]
    fn begin(&mut self, side: Side, noded: &NodedEdges) {
        self.so_far.clear();
        self.so_far.extend(noded.sources(side.edge()).iter().map(|source| source.flipped_if(side.is_backward())));
    }

    /// Lengthens each source so far by its continuation on `side`. False unless they pair off.
    fn extend(&mut self, side: Side, noded: &NodedEdges, period: Period<'_>) -> bool {
        let Self { so_far, next } = self;
        next.clear();
        next.extend(noded.sources(side.edge()).iter().map(|source| source.flipped_if(side.is_backward())));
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
