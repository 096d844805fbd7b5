//! Arcs: the noded edges of a rounding that has not yet merged those that coincide.

use std::cmp::Ordering;
use std::ops::Range;

use planimap_exact::Point;

use crate::noded::{Edge, widen};
use crate::parallel::{self, BLOCK};
use crate::{Buckets, Chains, NodedEdges, Source, Table, TableIndex, TooLarge, VertexIndex};

/// One source curve's way from a vertex to the next.
#[derive(Clone, Debug, Default)]
pub struct Arc {
    /// Its first and last vertex.
    pub ends: [VertexIndex; 2],
    /// Its control points, in [`Arcs::geometry`].
    pub points: Range<u32>,
    /// What it stands for.
    pub source: Source,
}

/// Arcs that either meet only at their ends, or have the same control points in the same or the reverse order.
#[derive(Clone, Debug, Default)]
pub struct Arcs {
    /// The distinct points at which arcs end.
    pub vertices: Table<VertexIndex, Point>,
    /// The control points. Arcs may share them.
    pub geometry: Chains<Point>,
    /// The arcs.
    pub arcs: Vec<Arc>,
}

impl Arcs {
    /// Drops the vertices at which no arc ends, and keeps the order of the rest.
    pub fn drop_lone_vertices(&mut self) {
        let mut numbers: Table<VertexIndex, Option<VertexIndex>> = Table::filled(None, self.vertices.len());
        self.arcs.iter().flat_map(|arc| arc.ends).for_each(|end| numbers[end] = Some(end));
        let old = std::mem::take(&mut self.vertices);
        numbers.items_mut().iter_mut().flatten().for_each(|number| *number = self.vertices.push(old[*number]));
        self.arcs.iter_mut().flat_map(|arc| &mut arc.ends).for_each(|end| *end = numbers[*end].unwrap_or(*end));
    }
}

impl NodedEdges {
    /// Makes one edge of each set of coincident arcs. The order of the edges depends on that of the vertices alone.
    pub fn from_arcs(Arcs { vertices, geometry, arcs }: Arcs) -> Result<Self, TooLarge> {
        TooLarge::check(arcs.len().max(geometry.points().len()))?;
        let keyed =
            arcs.iter().zip(0..).map(|(Arc { ends: [a, b], .. }, number)| (a.min(b).position(), (*a.max(b), number)));
        let mut by_ends: Buckets<(VertexIndex, u32)> = Buckets::new(vertices.len(), keyed);

        // Both directions of one arc read the same from the end that `is_backward` picks.
        let points = |arc: &Arc| &geometry.points()[widen(&arc.points)];
        let is_backward = |arc: &Arc| match arc.ends[0].cmp(&arc.ends[1]) {
            Ordering::Equal => points(arc).iter().gt(points(arc).iter().rev()),
            order => order.is_gt(),
        };
        let compare_shapes = |a: u32, b: u32| {
            let (a, b) = (&arcs[a as usize], &arcs[b as usize]);
            let read = |arc| {
                let (points, backward) = (points(arc), is_backward(arc));
                (1..points.len() - 1).map(move |i| points[if backward { points.len() - 1 - i } else { i }])
            };
            a.points.len().cmp(&b.points.len()).then_with(|| read(a).cmp(read(b)))
        };
        let compare =
            |a: &(VertexIndex, u32), b: &(VertexIndex, u32)| a.0.cmp(&b.0).then_with(|| compare_shapes(a.1, b.1));

        let mut sources = parallel::filled(Source::default(), arcs.len());
        let mut free = &mut sources[..];
        let tasks = by_ends.blocks_mut(BLOCK).map(|block| (parallel::take(&mut free, block.items().len()), block));
        let edges = parallel::run(tasks, |(sources, block)| {
            let (first, mut edges, mut written) = (block.items().start, Vec::with_capacity(sources.len()), 0);
            for bucket in block {
                bucket.sort_unstable_by(|a, b| compare(a, b).then(a.1.cmp(&b.1)));
                for coincident in bucket.chunk_by(|a, b| compare(a, b).is_eq()) {
                    // Which way the edge runs must not depend on the order of the arcs.
                    let models = coincident.iter().map(|&(_, number)| &arcs[number as usize]);
                    let Some(model) = models.min_by_key(|arc| is_backward(arc)) else { continue };
                    let start = (first + written) as u32;
                    for (source, &(_, number)) in sources[written..].iter_mut().zip(coincident) {
                        let arc = &arcs[number as usize];
                        *source = arc.source.flipped_if(is_backward(arc) != is_backward(model));
                    }
                    written += coincident.len();
                    edges.push(Edge {
                        ends: model.ends,
                        points: model.points.clone(),
                        sources: start..(first + written) as u32,
                    });
                }
            }
            edges
        });
        drop(arcs);
        Ok(Self { vertices, geometry, edges: parallel::concat(edges).into(), sources, lapsed: 0 })
    }
}
