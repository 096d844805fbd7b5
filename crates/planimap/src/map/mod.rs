//! The planar map, and views that navigate it.
//!
//! A *vertex* is a junction or the end of a curve. An *edge* runs from vertex to vertex, through any number of
//! segments; a closed curve that touches nothing is one edge, with one vertex. An edge has two *sides*, one in each
//! direction. The sides that have a *face* on their left form its *contours*.
//!
//! Views borrow the map. An id is a plain value that finds its view again, in the map that gave it or a clone.

mod views;

use std::sync::OnceLock;

use planimap_curve::{EdgeIndex, Table, TableIndex, VertexIndex};
use planimap_topology::{self as topology, Dcel, Locator};
use slotmap::{Key, SlotMap};
pub use views::{Contour, Edge, Face, Side, Source, Vertex};

use crate::drawing::Drawing;
use crate::rounding::Report;

slotmap::new_key_type! {
    /// Names a [`Vertex`].
    pub struct VertexId;
    /// Names an [`Edge`].
    pub struct EdgeId;
    /// Names a [`Face`].
    pub struct FaceId;
}

/// The vertices, edges and faces into which curves divide the plane.
///
/// ```
/// use planimap::kurbo::BezPath;
/// use planimap::map::Location;
///
/// let lines = BezPath::from_svg("M0 2H9 M0 7H9 M2 0V9 M7 0V9").unwrap();
/// let map = planimap::map([&lines])?;
/// assert_eq!((map.vertices().len(), map.edges().len(), map.faces().len()), (12, 12, 1));
/// let Location::Face(square) = map.locate((4.0, 4.0)) else { panic!("no curve passes there") };
/// assert_eq!(square.area(), 25.0);
/// # Ok::<(), planimap::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PlanarMap {
    pub(crate) drawing: Drawing,
    pub(crate) dcel: Dcel,
    pub(crate) report: Report,
    vertices: Handles<VertexId, VertexIndex>,
    edges: Handles<EdgeId, EdgeIndex>,
    faces: Handles<FaceId, topology::Face>,
    locator: OnceLock<Locator>,
}

/// What lies at a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Location<'a> {
    /// A vertex.
    Vertex(Vertex<'a>),
    /// An edge, between its ends.
    Edge(Edge<'a>),
    /// The inside of a face, which may be the unbounded one.
    Face(Face<'a>),
}

/// The ids that callers hold, and the positions in flat arrays that they stand for.
#[derive(Clone, Debug)]
struct Handles<Id: Key, Index> {
    indices: SlotMap<Id, Index>,
    ids: Table<Index, Id>,
}

impl<Id: Key, Index: TableIndex> Handles<Id, Index> {
    fn new(all: impl ExactSizeIterator<Item = Index>) -> Self {
        let mut indices = SlotMap::with_capacity_and_key(all.len());
        Self { ids: all.map(|index| indices.insert(index)).collect(), indices }
    }
}

impl PlanarMap {
    pub(crate) fn new(drawing: Drawing, dcel: Dcel, report: Report) -> Self {
        Self {
            vertices: Handles::new(dcel.noded().vertices().indices()),
            edges: Handles::new(dcel.noded().edges()),
            faces: Handles::new(dcel.faces()),
            locator: OnceLock::new(),
            drawing,
            dcel,
            report,
        }
    }

    /// The grid's step.
    pub fn step(&self) -> f64 {
        self.drawing.grid.step()
    }

    /// How many segments the Bézier rounding had to repair. For this project's own tests, and outside its promises.
    #[doc(hidden)]
    pub fn repaired_segments(&self) -> usize {
        self.report.repaired
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex<'_>> + Clone {
        self.dcel.noded().vertices().indices().map(|index| Vertex { map: self, index })
    }

    /// Every edge.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        self.dcel.noded().edges().map(|index| Edge { map: self, index })
    }

    /// Every bounded face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> + Clone {
        self.dcel.faces().skip(1).map(|index| Face { map: self, index })
    }

    /// The face around everything.
    pub fn unbounded_face(&self) -> Face<'_> {
        Face { map: self, index: topology::Face::UNBOUNDED }
    }

    /// The vertex with this id.
    pub fn vertex(&self, id: VertexId) -> Option<Vertex<'_>> {
        self.vertices.indices.get(id).map(|&index| Vertex { map: self, index })
    }

    /// The edge with this id.
    pub fn edge(&self, id: EdgeId) -> Option<Edge<'_>> {
        self.edges.indices.get(id).map(|&index| Edge { map: self, index })
    }

    /// The face with this id.
    pub fn face(&self, id: FaceId) -> Option<Face<'_>> {
        self.faces.indices.get(id).map(|&index| Face { map: self, index })
    }

    /// What lies, exactly, at the grid point nearest to `point`. A point that is not finite is in the unbounded face.
    ///
    /// The first call builds an index of the edges.
    pub fn locate(&self, point: impl Into<kurbo::Point>) -> Location<'_> {
        let (point, grid) = (point.into(), self.drawing.grid);
        if !(grid.reaches(point.x) && grid.reaches(point.y)) {
            return Location::Face(self.unbounded_face());
        }
        match self.locator.get_or_init(|| Locator::new(&self.dcel)).locate(&self.dcel, grid.to_fine(point).rounded()) {
            topology::Location::Vertex(index) => Location::Vertex(Vertex { map: self, index }),
            topology::Location::Edge(index) => Location::Edge(Edge { map: self, index }),
            topology::Location::Face(index) => Location::Face(Face { map: self, index }),
        }
    }
}
