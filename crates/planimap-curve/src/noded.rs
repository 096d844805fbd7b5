//! Noded edges: what a rounding hands to topology.

use std::ops::Range;

use planimap_exact::limits::MAX_ITEMS;
use planimap_exact::{Point, Vector};

use crate::{Chain, Chains, Table, table_index};

table_index! {
    /// Names a vertex.
    pub VertexIndex
}

table_index! {
    /// Names an edge.
    pub EdgeIndex
}

/// A result would hold more than [`MAX_ITEMS`] points or edges.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl TooLarge {
    /// Refuses a count that indices cannot reach.
    pub fn check(count: usize) -> Result<(), Self> {
        if count > MAX_ITEMS { Err(Self) } else { Ok(()) }
    }
}

/// The stretch of a source curve that an edge stands for.
///
/// A parameter is a segment's number plus the Bézier parameter on that segment. Stretches that follow each other on
/// a curve share their parameter bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Source {
    /// The position of the source curve in the input.
    pub curve: u32,
    /// Whether the curve runs from the edge's end to its start.
    pub reversed: bool,
    /// Whether the stretch runs through the start of a closed curve: from `from` to the curve's end, then to `to`.
    pub wraps: bool,
    /// Where the stretch begins, in the curve's own direction.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
}

impl Source {
    /// A stretch that runs as its edge does.
    pub fn along(curve: u32, from: f64, to: f64) -> Self {
        Self { curve, reversed: false, wraps: false, from, to }
    }

    /// Its parameters on a curve of so many segments: one range, or two if it wraps.
    pub fn ranges(self, segments: usize) -> impl Iterator<Item = [f64; 2]> + Clone {
        let first = [self.from, if self.wraps { segments as f64 } else { self.to }];
        std::iter::once(first).chain(self.wraps.then_some([0.0, self.to]))
    }

    /// The segments, of so many, that a stretch which does not wrap lies on, each with its range there. There is at least one.
    pub fn segments(self, count: usize) -> impl ExactSizeIterator<Item = (usize, [f64; 2])> + Clone {
        let first = (self.from as usize).min(count - 1);
        (first..(self.to.ceil() as usize).clamp(first + 1, count))
            .map(move |segment| (segment, [self.from, self.to].map(|t| (t - segment as f64).clamp(0.0, 1.0))))
    }

    /// This stretch and the next one on its curve, as one.
    pub fn followed_by(self, next: Self) -> Self {
        Self { to: next.to, wraps: self.wraps || next.wraps || self.to != next.from, ..self }
    }

    /// The same stretch, as seen from the reversed edge if `flip` is set.
    pub fn flipped_if(self, flip: bool) -> Self {
        Self { reversed: self.reversed != flip, ..self }
    }
}

/// How many segments a rounding could not settle on its main path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Repairs {
    /// Those that were repaired, and stayed curves.
    pub repaired: usize,
    /// Those that the last resort turned into lines.
    pub flattened: usize,
}

/// A stretch of a source curve that an edit hands to a rounding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    /// The parameters. It is not reversed.
    pub source: Source,
    /// The grid points at which it must begin and end, where that matters.
    pub pins: [Option<Point>; 2],
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Edge {
    pub(crate) ends: [VertexIndex; 2],
    pub(crate) points: Range<u32>,
    pub(crate) sources: Range<u32>,
}

/// Chains on the grid that meet only at their ends, each with the source curves that it stands for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NodedEdges {
    pub(crate) vertices: Table<VertexIndex, Point>,
    pub(crate) geometry: Chains<Point>,
    pub(crate) edges: Table<EdgeIndex, Edge>,
    pub(crate) sources: Vec<Source>,
    /// How many points of `geometry` belong to edges that are gone.
    pub(crate) lapsed: usize,
}

impl NodedEdges {
    /// Where each vertex lies.
    #[inline]
    pub fn vertices(&self) -> &Table<VertexIndex, Point> {
        &self.vertices
    }

    /// Every edge, and the places that [`Self::clear_edge`] has left empty.
    #[inline]
    pub fn edges(&self) -> impl DoubleEndedIterator<Item = EdgeIndex> + ExactSizeIterator + Clone + use<> {
        self.edges.indices()
    }

    /// About how many control points there are.
    pub fn point_count(&self) -> usize {
        self.geometry.points().len()
    }

    /// An edge's first and last vertex.
    #[inline]
    pub fn ends(&self, edge: EdgeIndex) -> [VertexIndex; 2] {
        self.edges[edge].ends
    }

    /// An edge's geometry.
    #[inline]
    pub fn chain(&self, edge: EdgeIndex) -> Chain<'_, Point> {
        self.geometry.span(widen(&self.edges[edge].points))
    }

    /// Puts a vertex in an empty place, or in the next new one.
    pub fn set_vertex(&mut self, vertex: VertexIndex, point: Point) {
        self.vertices.set(vertex, point);
    }

    /// Puts an edge in an empty place, or in the next new one.
    pub fn set_edge(&mut self, edge: EdgeIndex, ends: [VertexIndex; 2], chain: Chain<'_, Point>, sources: &[Source]) {
        let (points, first_source) = (self.geometry.store(chain), self.sources.len() as u32);
        self.sources.extend_from_slice(sources);
        self.edges.set(
            edge,
            Edge {
                ends,
                points: points.start as u32..points.end as u32,
                sources: first_source..self.sources.len() as u32,
            },
        );
    }

    /// Empties the place of an edge. Its storage is taken back once half of all has lapsed.
    pub fn clear_edge(&mut self, edge: EdgeIndex) {
        self.lapsed += self.edges[edge].points.len();
        (self.edges[edge].points, self.edges[edge].sources) = (0..0, 0..0);
        if 2 * self.lapsed > self.geometry.points().len() + self.edges.len() {
            let mut packed = Self { vertices: std::mem::take(&mut self.vertices), ..Self::default() };
            self.edges().for_each(|edge| packed.set_edge(edge, self.ends(edge), self.chain(edge), self.sources(edge)));
            *self = packed;
        }
    }

    /// Moves everything.
    pub fn translate(&mut self, offset: Vector) {
        self.vertices
            .items_mut()
            .iter_mut()
            .chain(self.geometry.points_mut())
            .for_each(|point| *point = *point + offset);
    }

    /// Renames what the edges stand for.
    #[must_use]
    pub fn map_sources(mut self, convert: impl Fn(Source) -> Source) -> Self {
        self.sources.iter_mut().for_each(|source| *source = convert(*source));
        self
    }

    /// What an edge stands for. There is at least one, unless its place is empty.
    #[inline]
    pub fn sources(&self, edge: EdgeIndex) -> &[Source] {
        &self.sources[widen(&self.edges[edge].sources)]
    }
}

#[inline]
pub(crate) fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
