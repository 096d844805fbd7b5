//! Borrowed views of a map's parts.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;

use kurbo::BezPath;
use planimap_curve::{EdgeIndex, TableIndex, VertexIndex};
use planimap_topology as topology;

use super::plane::{CurveIndex, Plane};
use super::{CurveId, EdgeId, FaceId, VertexId};
use crate::polycurve::path_through;
use crate::{Curves, GridPoint, Polycurve, Segment, measure};

/// Declares a view: a map and an index into it. Views are equal if they show the same part of the same map.
macro_rules! view {
    ($(#[$attribute:meta])* $name:ident, $index:ty) => {
        $(#[$attribute])*
        #[derive(Clone, Copy)]
        pub struct $name<'a> {
            pub(super) map: &'a Plane,
            pub(crate) index: $index,
        }

        impl PartialEq for $name<'_> {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self.map, other.map) && self.index == other.index
            }
        }

        impl Eq for $name<'_> {}

        impl Hash for $name<'_> {
            fn hash<H: Hasher>(&self, state: &mut H) {
                self.index.position().hash(state);
            }
        }

        impl fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{}({})", stringify!($name), self.index.position())
            }
        }
    };
}

view! {
    /// A junction, the end of a curve, or the one marked point of a lone loop.
    Vertex, VertexIndex
}

view! {
    /// Segments from one vertex to the next.
    Edge, EdgeIndex
}

view! {
    /// An edge in one of its two directions.
    Side, topology::Side
}

view! {
    /// A closed walk along sides, with one face on its left. It passes a dangling edge in both directions.
    Contour, topology::Side
}

view! {
    /// A connected part of the plane that no edge runs through.
    Face, topology::Face
}

view! {
    /// A source curve: one subpath, as it was inserted.
    Curve, CurveIndex
}

impl<'a> Curve<'a> {
    /// Its id.
    pub fn id(self) -> CurveId {
        self.map.curves.id(self.index)
    }

    /// The edges that stand for some stretch of it.
    pub fn edges(self) -> impl ExactSizeIterator<Item = Edge<'a>> + Clone {
        self.map.edges_of(self.index).into_iter().map(move |index| Edge { map: self.map, index })
    }

    /// All of it, erased stretches too, in the input's units and to 1/256 of a step.
    pub fn to_curves(self) -> Curves {
        let (mut curves, chain, grid) = (Curves::new(), self.map.chain_of(self.index), self.map.drawing.grid);
        curves.move_to(grid.fine_to_user(chain.points[0]));
        chain
            .segments()
            .for_each(|segment| _ = curves.curve_to(segment[1..].iter().map(|&point| grid.fine_to_user(point))));
        curves
    }
}

impl<'a> Vertex<'a> {
    /// Its id.
    pub fn id(self) -> VertexId {
        self.map.vertices.id(self.index)
    }

    /// Where it lies, in the input's units.
    pub fn point(self) -> kurbo::Point {
        self.map.drawing.grid.to_user(self.grid_point().0)
    }

    /// Where it lies, in steps.
    pub fn grid_point(self) -> GridPoint {
        GridPoint(self.map.dcel.noded().vertices()[self.index])
    }

    /// The sides that leave it, anticlockwise. A loop leaves twice.
    pub fn sides(self) -> impl Iterator<Item = Side<'a>> + Clone {
        self.map.dcel.leaving(self.index).map(move |index| Side { map: self.map, index })
    }
}

impl<'a> Edge<'a> {
    /// Its id.
    pub fn id(self) -> EdgeId {
        self.map.edges.id(self.index)
    }

    /// The side that runs as [`Self::polycurve`] does, and the side that runs against it.
    pub fn sides(self) -> [Side<'a>; 2] {
        [false, true].map(|backward| Side { map: self.map, index: topology::Side::of(self.index, backward) })
    }

    /// Its first and last vertex.
    pub fn vertices(self) -> [Vertex<'a>; 2] {
        self.sides().map(Side::start)
    }

    /// The faces on its left and on its right.
    pub fn faces(self) -> [Face<'a>; 2] {
        self.sides().map(Side::face)
    }

    /// Whether the same face lies on both sides.
    pub fn is_dangling(self) -> bool {
        let [left, right] = self.faces();
        left == right
    }

    /// Its segments.
    pub fn polycurve(self) -> Polycurve<'a> {
        Polycurve::new(self.map.dcel.noded().chain(self.index), self.map.drawing.grid)
    }

    /// The length, in the input's units.
    pub fn length(self) -> f64 {
        self.polycurve().length()
    }

    /// The stretches of source curves that it stands for: more than one where curves coincide.
    pub fn sources(self) -> impl ExactSizeIterator<Item = Source> + Clone + use<'a> {
        self.map.dcel.noded().sources(self.index).iter().map(|source| {
            let place = self.map.drawing.catalogue.place(source.curve as usize, 0);
            let period = || self.map.drawing.curves.get(source.curve as usize).segment_count() as f64;
            let end = if source.wraps { source.to + period() } else { source.to };
            let curve = self.map.curves.id(CurveIndex::of(source));
            Source {
                curve,
                input: place.input,
                subpath: place.subpath,
                range: source.from..end,
                reversed: source.reversed,
            }
        })
    }
}

/// The stretch of a source curve that an edge stands for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Source {
    /// The source curve.
    pub curve: CurveId,
    /// The position of its input among those that the map was made from, and then those inserted. An insert that
    /// is undone, fails or changes nothing does not count. A reopened map counts on from the last input that it shows.
    pub input: usize,
    /// The subpath, counted from zero through that input.
    pub subpath: usize,
    /// The parameters of the stretch: a segment's number plus the Bézier parameter on it. A stretch that runs through
    /// the start of a closed curve of `n` segments ends beyond `n`.
    pub range: Range<f64>,
    /// Whether the source curve runs against the edge.
    pub reversed: bool,
}

impl<'a> Side<'a> {
    /// Its edge.
    pub fn edge(self) -> Edge<'a> {
        Edge { map: self.map, index: self.index.edge() }
    }

    /// The edge's other side.
    #[must_use]
    pub fn twin(self) -> Self {
        Self { index: self.index.twin(), ..self }
    }

    /// The side that follows on the contour.
    #[must_use]
    pub fn next(self) -> Self {
        Self { index: self.map.dcel.next(self.index), ..self }
    }

    /// The side that comes before on the contour.
    #[must_use]
    pub fn previous(self) -> Self {
        Self { index: self.map.dcel.previous(self.index), ..self }
    }

    /// The vertex that it leaves.
    pub fn start(self) -> Vertex<'a> {
        Vertex { map: self.map, index: self.map.dcel.origin(self.index) }
    }

    /// The vertex that it reaches.
    pub fn end(self) -> Vertex<'a> {
        self.twin().start()
    }

    /// The face on its left.
    pub fn face(self) -> Face<'a> {
        Face { map: self.map, index: self.map.dcel.face(self.index) }
    }

    /// Its segments, in its direction.
    pub fn polycurve(self) -> Polycurve<'a> {
        if self.index.is_backward() { self.edge().polycurve().reversed() } else { self.edge().polycurve() }
    }
}

impl<'a> Contour<'a> {
    /// Its sides, in order.
    pub fn sides(self) -> impl Iterator<Item = Side<'a>> + Clone {
        self.map.dcel.contour_from(self.index).map(move |index| Side { map: self.map, index })
    }

    /// Its segments, in order.
    pub fn segments(self) -> impl Iterator<Item = Segment<'a>> + Clone {
        self.sides().flat_map(|side| side.polycurve().segments())
    }

    /// The area that it winds around: positive for a face's outline, and negative or zero for a hole.
    pub fn area(self) -> f64 {
        let origin = self.first().start().grid_point().0;
        let swept = |side: Side<'a>| measure::area_along(side.polycurve().chain, side.index.is_backward(), origin);
        let borders = self.sides().filter(|side| !side.edge().is_dangling());
        self.map.drawing.grid.area(borders.map(swept).fold(0.0, |sum, area| sum + area))
    }

    /// The length of the walk.
    pub fn length(self) -> f64 {
        self.sides().map(|side| side.edge().length()).sum()
    }

    /// The walk as a closed path. See [`Polycurve::to_bez_path`].
    pub fn to_bez_path(self) -> BezPath {
        path_through(self.first().start().point(), self.segments(), true)
    }

    fn first(self) -> Side<'a> {
        Side { map: self.map, index: self.index }
    }
}

impl<'a> Face<'a> {
    /// Its id.
    pub fn id(self) -> FaceId {
        self.map.faces.id(self.index)
    }

    /// Whether it is the face around everything.
    pub fn is_unbounded(self) -> bool {
        self.index == topology::Face::UNBOUNDED
    }

    /// The contour around it, which runs anticlockwise. The unbounded face has none.
    pub fn outline(self) -> Option<Contour<'a>> {
        self.map.dcel.inner_contour(self.index).map(|index| Contour { map: self.map, index })
    }

    /// The contour around each connected set of edges that lies inside it, running clockwise.
    pub fn holes(self) -> impl Iterator<Item = Contour<'a>> + Clone {
        let map = self.map;
        map.dcel.holes(self.index).map(move |hole| Contour { map, index: map.dcel.outer_contour(hole) })
    }

    /// The face that this one lies in a hole of: its parent in the inclusion tree. The unbounded face has none.
    pub fn parent(self) -> Option<Self> {
        let dcel = &self.map.dcel;
        let outside = dcel.outer_contour(dcel.component(dcel.inner_contour(self.index)?));
        Some(Self { index: dcel.face(outside), ..self })
    }

    /// Every side that has it on the left.
    pub fn sides(self) -> impl Iterator<Item = Side<'a>> + Clone {
        self.map.dcel.sides_of(self.index).map(move |index| Side { map: self.map, index })
    }

    /// The other faces that share an edge with it, each once. The unbounded face may be among them.
    pub fn neighbours(self) -> impl ExactSizeIterator<Item = Self> + Clone {
        let mut faces: Vec<_> = self.sides().map(|side| side.twin().face()).filter(|&face| face != self).collect();
        faces.sort_unstable_by_key(|face| face.index);
        faces.dedup();
        faces.into_iter()
    }

    /// The area, without the holes. It is infinite for the unbounded face.
    pub fn area(self) -> f64 {
        self.outline()
            .map_or(f64::INFINITY, |outline| self.holes().fold(outline.area(), |area, hole| area + hole.area()))
    }

    /// The length of its border with other faces.
    pub fn perimeter(self) -> f64 {
        self.sides().map(Side::edge).filter(|edge| !edge.is_dangling()).fold(0.0, |sum, edge| sum + edge.length())
    }

    /// Its border with other faces, holes included, as a path to fill. Dangling edges are left out.
    pub fn to_bez_path(self) -> BezPath {
        let path = |ring: Vec<Side<'a>>| {
            path_through(ring[0].start().point(), ring.iter().flat_map(|side| side.polycurve().segments()), true)
        };
        self.rings().into_iter().flat_map(path).collect()
    }

    /// The closed walks along its border with other faces.
    pub(crate) fn rings(self) -> Vec<Vec<Side<'a>>> {
        let mut rings = Vec::new();
        for contour in self.outline().into_iter().chain(self.holes()) {
            // Beyond a dangling edge a contour comes back to where it left, so its rings nest like brackets.
            let mut open: Vec<Vec<Side<'a>>> = Vec::new();
            for side in contour.sides().filter(|side| !side.edge().is_dangling()) {
                let runs_on = |ring: &Vec<Side<'a>>| ring.last().is_some_and(|last| last.end() == side.start());
                let mut ring = open.pop_if(|ring| runs_on(ring)).unwrap_or_default();
                ring.push(side);
                if ring[0].start() == side.end() { rings.push(ring) } else { open.push(ring) }
            }
        }
        rings
    }
}
