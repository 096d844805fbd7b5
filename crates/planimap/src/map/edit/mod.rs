//! Map sketching: drawing, erasing and painting one step at a time (Gangnet et al., §2 and §5).

mod ancestry;
mod change;
mod erasures;
mod gaps;
mod history;
mod moves;
mod overlay;
mod pins;
mod settled;
mod splice;
mod swap;
mod zone;

use std::collections::BTreeSet;

pub use change::Change;
pub(super) use history::History;
use history::{Action, Edit};
use planimap_curve::{Bounds, Chain, EdgeIndex, Source, Stretch, TableIndex, TooLarge, Watch};
use planimap_exact::FinePoint;
use planimap_exact::limits::{MAX_STEPS_ACROSS, MAX_STEPS_FROM_ORIGIN};
use planimap_topology::Side;
use splice::Splice;
use swap::CurveRecord;
pub(super) use swap::noded_edges;
use zone::Request;

use super::plane::{CurveIndex, HEAVY, Plane, extent_of};
use super::{CurveId, EdgeId, FaceId, Part, PlanarMap};
use crate::boolean::label_faces;
use crate::collector::{Collector, Role};
use crate::drawing::{CurveEntry, Drawing, ShapeEntry};
use crate::{Error, FillRule, Input};

/// Each of these is one step for [`Self::undo`], unless its report [is empty](Change::is_empty). One that fails or is
/// [cancelled](Self::set_progress) leaves the map as it was.
///
/// A face that is split hands its data to all its parts. Where faces merge, the largest goes on with its data or
/// without, and the unbounded face is the largest of all. An edge gets the data of the one that its middle lay on.
impl<T: Clone> PlanarMap<T> {
    /// Adds each subpath as a source curve. [`Change::created_curves`] gives their ids, in order.
    pub fn insert(&mut self, curves: impl Input) -> Result<Change, Error> {
        let drawing = Collector::of([curves], Role::Drawn, FillRule::NonZero).finish(Some(self.step()))?;
        self.edit(|edit| edit.insert(&drawing))
    }

    /// Erases an edge, from all the curves that it stands for. Edges that only it had divided join again.
    pub fn erase_edge(&mut self, edge: EdgeId) -> Result<Change, Error> {
        self.erase_edges([edge])
    }

    /// Erases several edges at once.
    pub fn erase_edges(&mut self, edges: impl IntoIterator<Item = EdgeId>) -> Result<Change, Error> {
        let edges = edges
            .into_iter()
            .map(|id| self.plane.edges.index(id).ok_or(Error::Stale(id.into())))
            .collect::<Result<_, _>>()?;
        self.edit(|edit| edit.erase(edges))
    }

    /// Erases all of a source curve. An edge that another curve shares stays.
    pub fn erase_curve(&mut self, curve: CurveId) -> Result<Change, Error> {
        let curve = self.plane.curves.index(curve).ok_or(Error::Stale(curve.into()))?;
        self.edit(|edit| edit.drop_curve(curve))
    }

    /// Sets or clears the data on a bounded face, an edge or a curve. Data is not compared: setting the same again is
    /// a change.
    pub fn set_data(&mut self, part: impl Into<Part>, data: Option<T>) -> Result<Change, Error> {
        let part = part.into();
        if !self.plane.holds(part) {
            return Err(Error::Stale(part));
        } else if matches!(part, Part::Vertex(_)) || part == self.unbounded_face().id().into() {
            return Err(Error::WrongPart(part));
        }
        self.edit(|edit| {
            edit.set_data(part, data);
            Ok(())
        })
    }

    /// Erases the edges that have this face on both sides. It may be the unbounded one.
    pub fn clean(&mut self, face: FaceId) -> Result<Change, Error> {
        self.merge_faces([face])
    }

    /// Erases the edges that have one of these faces on both sides, so that those which touch become one.
    pub fn merge_faces(&mut self, faces: impl IntoIterator<Item = FaceId>) -> Result<Change, Error> {
        let faces = faces
            .into_iter()
            .map(|id| self.plane.faces.index(id).ok_or(Error::Stale(id.into())))
            .collect::<Result<BTreeSet<_>, _>>()?;
        let dcel = &self.plane.dcel;
        let between =
            faces.iter().flat_map(|&face| dcel.sides_of(face)).filter(|side| faces.contains(&dcel.face(side.twin())));
        let edges = between.map(Side::edge).collect();
        self.edit(|edit| edit.erase(edges))
    }

    /// The cookie-cutter: inserts the outline of a shape, and erases all edges and data outside it.
    ///
    /// A map has no fill rule, so the shape is filled by the nonzero one unless it comes as `(shape, rule)`.
    pub fn cut(&mut self, shape: impl Input) -> Result<Change, Error> {
        let drawing = Collector::of([shape], Role::Filled, FillRule::NonZero).finish(Some(self.step()))?;
        self.edit(|edit| {
            let cutter = edit.map.plane.drawing.catalogue.inputs;
            edit.insert(&drawing)?;
            let Plane { dcel, drawing, faces, .. } = &edit.map.plane;
            let inside = label_faces(dcel, &drawing.catalogue, cutter, &Watch::default(), |cover| {
                cover.contains(cutter).then_some(())
            });
            let is_outside = |edge: &EdgeIndex| dcel.faces_beside(*edge).iter().all(|&face| inside[face].is_none());
            let edges = dcel.edges().filter(is_outside).collect();
            let outside: Vec<FaceId> =
                faces.indices().filter(|&face| inside[face].is_none()).map(|face| faces.id(face)).collect();
            outside.into_iter().for_each(|face| edit.set_data(face.into(), None));
            edit.erase(edges)
        })
    }
}

impl<T: Clone> Edit<'_, T> {
    fn insert(&mut self, drawing: &Drawing) -> Result<(), Error> {
        let (plane, mut splice) = (&mut self.map.plane, Splice::default());
        plane.admit(extent_of(drawing.curves.points()), &BTreeSet::new())?;
        self.actions.push(Action::Inputs(plane.drawing.catalogue.inputs));
        let entries = plane.adopt(drawing);
        for (chain, entry) in drawing.curves.iter().zip(entries) {
            self.pace.spend(HEAVY).map_err(Error::of_stop)?;
            let id = plane.curves.reserve();
            splice.add(plane.add_curve(id, chain, entry, Vec::new())?, plane);
        }
        self.splice(splice)
    }

    fn erase(&mut self, erased_edges: BTreeSet<EdgeIndex>) -> Result<(), Error> {
        self.splice(Splice { request: Request { erased_edges, ..Request::default() }, ..Splice::default() })
    }

    fn drop_curve(&mut self, curve: CurveIndex) -> Result<(), Error> {
        self.splice(Splice {
            request: Request { dropped_curves: [curve].into(), ..Request::default() },
            ..Splice::default()
        })
    }
}

impl Splice {
    /// Adds what is not erased of a curve, with no pins.
    fn add(&mut self, curve: CurveRecord, plane: &Plane) {
        let (number, last) = (curve.index.position() as u32, plane.lengths[curve.index] as f64);
        let limits: Vec<f64> = [0.0].into_iter().chain(curve.erased.iter().flatten().copied()).chain([last]).collect();
        let mut live: Vec<Source> = limits
            .chunks(2)
            .filter(|range| range[0] < range[1])
            .map(|range| Source::along(number, range[0], range[1]))
            .collect();
        if live.len() > 1
            && plane.period(number).is_some()
            && live[0].from == 0.0
            && let Some(end) = live.pop_if(|end| end.to == last)
        {
            live[0] = end.followed_by(live[0]);
        }
        self.request.added.extend(live.into_iter().map(|source| Stretch { source, pins: [None; 2] }));
        self.new_curves.push(curve);
    }
}

impl Plane {
    /// Refuses curves with this box if, with those that are not dropped, they would be beyond the limits.
    fn admit(&self, added: Bounds, dropped: &BTreeSet<CurveIndex>) -> Result<(), Error> {
        let staying = || {
            self.curves
                .indices()
                .filter(|curve| !dropped.contains(curve))
                .map(|curve| extent_of(self.chain_of(curve).points))
        };
        if is_within_limits(self.extent.union(added)) || is_within_limits(staying().fold(added, Bounds::union)) {
            Ok(())
        } else {
            Err(Error::OutOfRange)
        }
    }

    /// Lists the inputs and shapes of another drawing after its own, and returns what its curves are to be listed as.
    fn adopt(&mut self, other: &Drawing) -> Vec<CurveEntry> {
        let own = &mut self.drawing.catalogue;
        let (first_input, first_shape) = (own.inputs, own.shapes.len());
        own.shapes.extend(
            other.catalogue.shapes.iter().map(|shape| ShapeEntry { input: first_input + shape.input, ..*shape }),
        );
        own.inputs += other.catalogue.inputs;
        other.catalogue.curves.iter().map(|entry| CurveEntry { shape: first_shape + entry.shape, ..*entry }).collect()
    }

    /// Stores a curve. It is not part of the map until its record is swapped in.
    fn add_curve(
        &mut self,
        id: CurveId,
        chain: Chain<'_, FinePoint>,
        entry: CurveEntry,
        erased: Vec<[f64; 2]>,
    ) -> Result<CurveRecord, Error> {
        TooLarge::check(self.drawing.curves.points().len() + chain.points.len()).map_err(|TooLarge| Error::TooLarge)?;
        self.drawing.curves.push_chain(chain);
        self.drawing.catalogue.curves.push(entry);
        self.erased.push(Vec::new());
        Ok(CurveRecord { id, index: self.lengths.push(chain.segment_count()), erased })
    }
}

/// Whether a box of grid points is within the limits of a drawing.
pub(super) fn is_within_limits(bounds: Bounds) -> bool {
    let Bounds { min, max } = bounds;
    bounds.is_empty()
        || ([min.x, min.y, max.x, max.y]
            .iter()
            .all(|coordinate| coordinate.unsigned_abs() <= 2 * MAX_STEPS_FROM_ORIGIN.unsigned_abs())
            && (max.x - min.x).max(max.y - min.y) <= 2 * MAX_STEPS_ACROSS)
}
