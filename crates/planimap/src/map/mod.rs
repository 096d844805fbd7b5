//! The planar map, and views that navigate it.
//!
//! A *vertex* is a junction or the end of a curve. An *edge* runs from vertex to vertex, through any number of
//! segments; a closed curve that touches nothing is one edge, with one vertex. An edge has two *sides*, one in each
//! direction. The sides that have a *face* on their left form its *contours*.
//!
//! Views borrow the map. An id is a plain value that finds its view again, in the map that gave it or a clone, until
//! an edit removes what it names. After that it is refused, and only an undo makes it good again.
//!
//! Like an index, an id does not know its map. In any other, such as one that is compacted, or saved and opened again,
//! it may name some other part without an error. Find a part there by a point, or by its data.

mod edit;
mod handles;
mod ids;
mod nearest;
pub(crate) mod plane;
#[cfg(feature = "serde")]
mod saved;
mod snapshot;
mod stack;
mod views;

use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

pub use edit::Change;
pub use ids::{CurveId, EdgeId, FaceId, Part, VertexId};
pub use nearest::Nearest;
use plane::Plane;
use planimap_curve::Watch;
use planimap_topology as topology;
#[cfg(feature = "serde")]
pub use saved::JsonError;
pub use stack::Stack;
pub use views::{Contour, Curve, Edge, Face, Side, Source, Vertex};

use crate::boolean::{Arranged, label_faces};
use crate::builder::Progress;
use crate::{Builder, Error, Region, Rounding};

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
///
/// It stays live: curves can be [inserted](Self::insert) and [erased](Self::erase_edge), at a cost that depends on
/// their neighbourhood alone. Faces, edges and curves can each carry a `T`, such as a colour.
///
/// ```
/// use planimap::kurbo::BezPath;
/// use planimap::map::Location;
///
/// let mut map = planimap::Builder::new().grid(0.01).empty_map::<&str>()?;
/// map.insert(BezPath::from_svg("M0 0H9V9H0Z").unwrap())?;
/// let Location::Face(square) = map.locate((1.0, 1.0)) else { panic!("no curve passes there") };
/// map.set_data(square.id(), Some("tomato"))?;
/// map.insert(BezPath::from_svg("M-1 4L10 5").unwrap())?;
/// assert!(map.faces().len() == 2 && map.faces().all(|half| map.data(half.id()) == Some(&"tomato")));
/// map.undo();
/// assert_eq!(map.faces().len(), 1);
/// # Ok::<(), planimap::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PlanarMap<T = ()> {
    pub(crate) plane: Plane,
    data: BTreeMap<Part, T>,
    history: edit::History<T>,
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

impl<'a> Location<'a> {
    /// The face there, or the faces that meet there. One may come twice, and the unbounded face may be among them.
    pub fn faces(self) -> impl ExactSizeIterator<Item = Face<'a>> + Clone {
        match self {
            Self::Vertex(vertex) => vertex.sides().map(Side::face).collect(),
            Self::Edge(edge) => edge.faces().to_vec(),
            Self::Face(face) => vec![face],
        }
        .into_iter()
    }
}

impl<T> PlanarMap<T> {
    pub(crate) fn new(plane: Plane) -> Self {
        Self { plane, data: BTreeMap::new(), history: edit::History::default() }
    }

    /// The same map, ready to carry data of another type. Its data and its history are dropped.
    pub fn with_data<U>(self) -> PlanarMap<U> {
        PlanarMap::new(self.plane)
    }

    /// The same map, whose last inputs are filled with these paints.
    pub(crate) fn painted<U: Clone>(self, paints: &[U]) -> PlanarMap<U> {
        let Plane { dcel, drawing, faces, .. } = &self.plane;
        let first = drawing.catalogue.inputs - paints.len();
        let top = label_faces(dcel, &drawing.catalogue, first, &Watch::default(), |cover| cover.operands().pop());
        let paint = |face| Some((faces.id(face).into(), paints[top[face]? - first].clone()));
        PlanarMap { data: faces.indices().filter_map(paint).collect(), ..self.with_data() }
    }

    /// The grid's step.
    pub fn step(&self) -> f64 {
        self.plane.drawing.grid.step()
    }

    /// The rounding.
    pub fn rounding(&self) -> Rounding {
        self.plane.rounding
    }

    /// The [tolerance](Builder::tolerance) of the polyline rounding, in steps, rounded down to a 256th of one.
    pub fn tolerance(&self) -> f64 {
        self.plane.tolerance.steps()
    }

    /// Sets the [limit](Builder::segment_limit) on what one edit may round. It is not saved with the map.
    pub fn set_segment_limit(&mut self, segments: usize) {
        self.plane.segment_limit = segments;
    }

    /// Has each edit report the share of its work that is done, as [`Builder::progress`] does for a job. A break ends
    /// the edit with [`Error::Cancelled`], and leaves the map as it was. An undo or a redo does not report.
    ///
    /// Copies of the map keep the function. It is not saved with the map.
    ///
    /// ```
    /// use std::ops::ControlFlow::Break;
    /// use planimap::kurbo::{Circle, Shape};
    ///
    /// let mut map = planimap::Builder::new().grid(0.01).empty_map::<()>()?;
    /// map.set_progress(|_| Break(()));
    /// assert_eq!(map.insert(Circle::new((0.0, 0.0), 1.0).to_path(0.001)), Err(planimap::Error::Cancelled));
    /// assert_eq!(map.edges().len(), 0);
    /// # Ok::<(), planimap::Error>(())
    /// ```
    pub fn set_progress(&mut self, report: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) {
        self.plane.progress = Some(Arc::new(AssertUnwindSafe(Progress(Arc::new(report)))));
    }

    /// How many segments the Bézier rounding had to repair. For this project's own tests, and outside its promises.
    #[doc(hidden)]
    pub fn repaired_segments(&self) -> usize {
        self.plane.repairs.repaired
    }

    /// How many segments its last resort turned into lines. For this project's own tests, and outside its promises.
    #[doc(hidden)]
    pub fn flattened_segments(&self) -> usize {
        self.plane.repairs.flattened
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl ExactSizeIterator<Item = Vertex<'_>> + Clone {
        self.plane.vertices.indices().map(|index| Vertex { map: &self.plane, index })
    }

    /// Every edge.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge<'_>> + Clone {
        self.plane.edges.indices().map(|index| Edge { map: &self.plane, index })
    }

    /// Every bounded face.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face<'_>> + Clone {
        self.plane.faces.indices().skip(1).map(|index| Face { map: &self.plane, index })
    }

    /// Every source curve that is not wholly erased.
    pub fn curves(&self) -> impl ExactSizeIterator<Item = Curve<'_>> + Clone {
        self.plane.curves.indices().map(|index| Curve { map: &self.plane, index })
    }

    /// The face around everything.
    pub fn unbounded_face(&self) -> Face<'_> {
        Face { map: &self.plane, index: topology::Face::UNBOUNDED }
    }

    /// The vertex with this id.
    pub fn vertex(&self, id: VertexId) -> Option<Vertex<'_>> {
        self.plane.vertices.index(id).map(|index| Vertex { map: &self.plane, index })
    }

    /// The edge with this id.
    pub fn edge(&self, id: EdgeId) -> Option<Edge<'_>> {
        self.plane.edges.index(id).map(|index| Edge { map: &self.plane, index })
    }

    /// The face with this id.
    pub fn face(&self, id: FaceId) -> Option<Face<'_>> {
        self.plane.faces.index(id).map(|index| Face { map: &self.plane, index })
    }

    /// The source curve with this id.
    pub fn curve(&self, id: CurveId) -> Option<Curve<'_>> {
        self.plane.curves.index(id).map(|index| Curve { map: &self.plane, index })
    }

    /// The data on a face, an edge or a curve.
    pub fn data(&self, part: impl Into<Part>) -> Option<&T> {
        self.data.get(&part.into())
    }

    /// What lies, exactly, at the grid point nearest to `point`. A point that is not finite is in the unbounded face.
    ///
    /// The first query or edit builds an index of the edges.
    pub fn locate(&self, point: impl Into<kurbo::Point>) -> Location<'_> {
        let (point, map) = (point.into(), &self.plane);
        if !(map.drawing.grid.reaches(point.x) && map.drawing.grid.reaches(point.y)) {
            return Location::Face(self.unbounded_face());
        }
        match map.locator().locate(&map.dcel, map.drawing.grid.to_fine(point).rounded()) {
            topology::Location::Vertex(index) => Location::Vertex(Vertex { map, index }),
            topology::Location::Edge(index) => Location::Edge(Edge { map, index }),
            topology::Location::Face(index) => Location::Face(Face { map, index }),
        }
    }

    /// Some bounded faces as one shape, without the borders between them. Nothing is rounded again, and the map stays
    /// as it is. Each call visits the whole map: to get every face on its own, use [`Face::to_bez_path`].
    pub fn region(&self, faces: impl IntoIterator<Item = FaceId>) -> Result<Region, Error> {
        let faces = faces.into_iter().map(|id| Ok(self.bounded_face(id)?.index)).collect::<Result<Vec<_>, Error>>()?;
        let Plane { drawing, dcel, .. } = &self.plane;
        Ok(Arranged { drawing, dcel, restores_sources: false, watch: &Watch::default() }
            .region(&topology::Outliner::new(dcel).outline(&faces)))
    }

    /// The settings that it was made with.
    fn builder(&self) -> Builder {
        let Plane { rounding, segment_limit, .. } = self.plane;
        Builder::new().grid(self.step()).rounding(rounding).tolerance(self.tolerance()).segment_limit(segment_limit)
    }

    fn bounded_face(&self, id: FaceId) -> Result<Face<'_>, Error> {
        self.face(id)
            .ok_or(Error::Stale(id.into()))
            .and_then(|face| if face.is_unbounded() { Err(Error::WrongPart(id.into())) } else { Ok(face) })
    }
}
