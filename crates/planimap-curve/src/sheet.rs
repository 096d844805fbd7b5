//! Writes edges that are known to be distinct, on many threads and straight into their final arrays.

use planimap_exact::Point;

use crate::noded::Edge;
use crate::{Chains, NodedEdges, Pen, Source, Table, TooLarge, VertexIndex, parallel};

/// Noded edges that do not yet know their vertices.
pub struct Sheet(NodedEdges);

/// Writes one block of edges.
pub struct Scribe<'a> {
    pen: Pen<'a, Point>,
    sources: &'a mut [Source],
    edges: &'a mut [Edge],
    /// The edge under way.
    edge: Edge,
}

impl Sheet {
    /// Has `write` fill each block, which holds just so many edges, points and sources.
    pub fn write(sizes: &[[usize; 3]], write: impl Fn(usize, &mut Scribe<'_>) + Sync) -> Result<Self, TooLarge> {
        let [edges, points, sources] = [0, 1, 2].map(|kind| sizes.iter().map(|size| size[kind]).sum::<usize>());
        TooLarge::check(points.max(sources))?;
        let (mut geometry, mut sources) = (Chains::blank(points), parallel::filled(Source::default(), sources));
        let mut edges = parallel::table(edges, |_| Edge::default());
        let (mut pen, mut free_sources, mut free_edges, mut next) =
            (geometry.pen(), &mut sources[..], &mut edges[..], 0);
        let scribes = sizes.iter().map(|&[edges, points, sources]| {
            let (pen, first) = (pen.take(points), next);
            let edge = Edge { points: pen.position()..pen.position(), sources: first..first, ..Edge::default() };
            next += sources as u32;
            Scribe {
                pen,
                sources: parallel::take(&mut free_sources, sources),
                edges: parallel::take(&mut free_edges, edges),
                edge,
            }
        });
        parallel::run(scribes.enumerate(), |(block, mut scribe)| write(block, &mut scribe));
        Ok(Self(NodedEdges { geometry, edges: edges.into(), sources, ..NodedEdges::default() }))
    }

    /// Gives each edge its first and last vertex.
    pub fn with_ends(mut self, vertices: Table<VertexIndex, Point>, ends: &[[VertexIndex; 2]]) -> NodedEdges {
        self.0.edges.items_mut().iter_mut().zip(ends).for_each(|(edge, &ends)| edge.ends = ends);
        NodedEdges { vertices, ..self.0 }
    }
}

impl Scribe<'_> {
    /// Adds a control point to the edge under way.
    #[inline]
    pub fn point(&mut self, point: Point, is_handle: bool) {
        self.pen.push(point, is_handle);
    }

    /// Adds a source to it.
    #[inline]
    pub fn source(&mut self, source: Source) {
        parallel::take(&mut self.sources, 1)[0] = source;
        self.edge.sources.end += 1;
    }

    /// Ends it, and begins the next.
    #[inline]
    pub fn end_edge(&mut self) {
        self.edge.points.end = self.pen.position();
        parallel::take(&mut self.edges, 1)[0] = self.edge.clone();
        (self.edge.points.start, self.edge.sources.start) = (self.edge.points.end, self.edge.sources.end);
    }
}
