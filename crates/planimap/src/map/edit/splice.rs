//! One edit from end to end: round its neighbourhood again, swap the result in, and hand on ids and data.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Source, TableIndex};
use planimap_exact::Point;
use planimap_topology::Side;

use super::Change;
use super::ancestry::{Ancestry, heirs, length_of};
use super::history::{Action, Edit};
use super::swap::{CurveRecord, EdgeRecord, Parts};
use super::zone::{Request, Rounded};
use crate::Error;
use crate::map::plane::{CurveIndex, Plane};
use crate::map::{FaceId, Part, VertexId};

/// A side that an edit leaves as it is outweighs any that it has rounded again.
const UNCHANGED: f64 = 1e12;

/// A request, with the curves that its stretches are from.
#[derive(Default)]
pub(super) struct Splice {
    pub(super) request: Request,
    pub(super) new_curves: Vec<CurveRecord>,
    /// Whether the new curves are reflections of dropped ones with their ids.
    pub(super) is_mirrored: bool,
}

impl<T: Clone> Edit<'_, T> {
    pub(super) fn splice(&mut self, splice: Splice) -> Result<(), Error> {
        let rounded = self.map.plane.round_again(&splice.request)?;
        self.change.is_widened |= rounded.is_widened;
        let (parts, lineage) = self.map.plane.splice(splice, &rounded, &mut self.change);
        let [curves, edges, faces] = [
            parts[1].curves.iter().map(|c| c.id.into()).collect::<Vec<Part>>(),
            parts[1].edges.iter().map(|e| e.id.into()).collect(),
            parts[1].faces.iter().map(|f| f.0.into()).collect(),
        ];
        self.actions.push(Action::Swap(Box::new(parts)));
        let inherited: Vec<_> =
            lineage.into_iter().map(|(part, parent)| (part, self.map.data.get(&parent).cloned())).collect();
        inherited.into_iter().for_each(|(part, data)| self.set_data(part, data));
        for part in [curves, edges, faces].concat() {
            if !self.map.plane.holds(part) {
                self.set_data(part, None);
            }
        }
        Ok(())
    }
}

impl Plane {
    /// The parts as they are and as they were, and each created face and edge with the old one that it comes from.
    fn splice(&mut self, splice: Splice, rounded: &Rounded, change: &mut Change) -> ([Parts; 2], Vec<(Part, Part)>) {
        let (mut old, mut new) = (Parts::default(), Parts::default());
        let ancestry = Ancestry::of(self, rounded.old.iter().copied(), |id| id, splice.is_mirrored);
        let dropped = |source: &Source| splice.request.dropped_curves.contains(&CurveIndex::of(source));
        let lapses = |edge: &EdgeIndex| {
            splice.request.erased_edges.contains(edge) || self.noded().sources(*edge).iter().all(dropped)
        };
        let heirs = heirs(self, rounded.old.iter().copied().filter(lapses).filter(|_| splice.new_curves.is_empty()));
        (old.curves, new.curves) = self.curves_after(splice, rounded);

        let mut vertex_ids: BTreeMap<Point, VertexId> = BTreeMap::new();
        let mut unchanged: Vec<(Side, FaceId)> = Vec::new();
        let going: BTreeSet<EdgeIndex> = rounded.old.iter().copied().collect();
        let mut places: BTreeSet<Point> = rounded.new.iter().flat_map(|&edge| ends_of(&rounded.noded, edge)).collect();
        places.extend(rounded.old.iter().flat_map(|&edge| ends_of(self.noded(), edge)));
        for point in places {
            let vertex = self.locator().vertex_at(&self.dcel, point);
            let staying = vertex
                .into_iter()
                .flat_map(|vertex| self.dcel.leaving(vertex))
                .filter(|side| !going.contains(&side.edge()));
            unchanged.extend(
                staying.flat_map(|side| [side, side.twin()]).map(|side| (side, self.faces.id(self.dcel.face(side)))),
            );
            let id = vertex.map(|vertex| self.vertices.id(vertex));
            vertex_ids.insert(point, id.unwrap_or_else(|| self.vertices.reserve()));
        }
        let record = |noded: &NodedEdges, edge: EdgeIndex, id| {
            let mut geometry = Chains::default();
            geometry.push_chain(noded.chain(edge));
            EdgeRecord {
                id,
                ends: ends_of(noded, edge).map(|end| vertex_ids[&end]),
                geometry,
                sources: noded.sources(edge).to_vec(),
            }
        };
        old.edges = rounded.old.iter().map(|&edge| record(self.noded(), edge, self.edges.id(edge))).collect();
        new.edges = rounded.new.iter().map(|&edge| record(&rounded.noded, edge, self.edges.reserve())).collect();

        let touched = self.swap(&old, &new, change);
        let mut votes: Vec<_> = unchanged
            .into_iter()
            .map(|(side, id)| (self.dcel.face(side), id, UNCHANGED * length_of(self, side.edge())))
            .collect();
        // A face that only gains or loses a hole has no other evidence.
        votes.extend(
            touched
                .old
                .iter()
                .filter_map(|&(id, witness)| Some((self.dcel.face(self.side(witness)?), id, f64::MIN_POSITIVE))),
        );
        let added = || new.edges.iter().filter_map(|record| self.edges.index(record.id));
        let parents = ancestry.parents(self, added(), votes, |face| heirs.get(&face).copied().unwrap_or(face));
        let mut lineage: Vec<(Part, Part)> = added()
            .filter_map(|edge| Some((self.edges.id(edge).into(), ancestry.forebears(self, edge).next()?.edge.into())))
            .collect();

        // Of the faces with one parent, that with the best claim goes on under its id.
        let mut faces: Vec<_> = touched.new.iter().map(|face| (*face, parents.get(face).copied())).collect();
        faces.sort_by(|a, b| b.1.map_or(0.0, |parent| parent.1).total_cmp(&a.1.map_or(0.0, |parent| parent.1)));
        let mut free: BTreeSet<FaceId> = touched.old.iter().map(|&(id, _)| id).collect();
        for (face, parent) in faces {
            let parent = parent.map(|(parent, _)| parent);
            let id = parent.filter(|parent| free.remove(parent)).unwrap_or_else(|| self.faces.reserve());
            lineage.extend(parent.filter(|&parent| parent != id).map(|parent| (id.into(), parent.into())));
            new.faces.extend(self.witness(face).map(|witness| (id, witness)));
        }
        self.name_faces(&new.faces, change);
        old.faces = touched.old;
        ([new, old], lineage)
    }

    /// The records of the curves that an edit touches, before and after. A curve that is wholly erased has none after.
    fn curves_after(&self, splice: Splice, rounded: &Rounded) -> (Vec<CurveRecord>, Vec<CurveRecord>) {
        let mut before: Vec<CurveRecord> =
            splice.request.dropped_curves.iter().map(|&curve| self.curve_record(curve)).collect();
        let mut after: BTreeMap<CurveIndex, CurveRecord> =
            splice.new_curves.into_iter().map(|curve| (curve.index, curve)).collect();
        let length = |source: &Source| self.lengths[CurveIndex::of(source)];
        // A whole curve that collapses is kept: on another scale it may come back.
        let lost = rounded.lost.iter().filter(|source| [source.from, source.to] != [0.0, length(source) as f64]);
        for source in splice.request.erased_edges.iter().flat_map(|&edge| self.noded().sources(edge)).chain(lost) {
            let curve = after.entry(CurveIndex::of(source)).or_insert_with_key(|&curve| {
                before.push(self.curve_record(curve));
                self.curve_record(curve)
            });
            curve.erased.extend(source.ranges(length(source)));
        }
        let going: BTreeSet<&EdgeIndex> = rounded.old.iter().collect();
        // An edge whose stretch is too short for doubles can outlast all the rest of its curve.
        let keeps_an_edge = |curve: CurveIndex| {
            let mut new = rounded.new.iter().flat_map(|&edge| rounded.noded.sources(edge));
            new.any(|source| source.curve as usize == curve.position())
                || self.edges_of(curve).iter().any(|edge| !going.contains(edge))
        };
        after.retain(|&index, CurveRecord { erased, .. }| {
            erased.sort_by_key(|range| range.map(f64::to_bits));
            erased.dedup_by(|next, kept| {
                let touches = next[0] <= kept[1];
                kept[1] = if touches { kept[1].max(next[1]) } else { kept[1] };
                touches
            });
            *erased != [[0.0, self.lengths[index] as f64]] || keeps_an_edge(index)
        });
        (before, after.into_values().collect())
    }
}

fn ends_of(noded: &NodedEdges, edge: EdgeIndex) -> [Point; 2] {
    noded.ends(edge).map(|end| noded.vertices()[end])
}
