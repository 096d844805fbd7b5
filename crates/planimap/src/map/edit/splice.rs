//! One edit from end to end: round its neighbourhood again, swap the result in, and hand on ids and data.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Pace, Source, Stop, Watch};
use planimap_exact::Point;
use planimap_topology::{Face, Side};

use super::Change;
use super::ancestry::{Ancestry, heirs, length_of};
use super::history::{Action, Edit};
use super::swap::{CurveRecord, EdgeRecord, FaceRecord, Parts, Touched};
use super::zone::{Request, Rounded};
use crate::Error;
use crate::map::plane::{CurveIndex, HEAVY, Plane};
use crate::map::{EdgeId, FaceId, Part, VertexId};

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

/// Each created face and edge, with the old one that it comes from.
pub(super) type Lineage = Vec<(Part, Part)>;

/// What is known of the vertices that an edit's edges end at, old or new.
#[derive(Default)]
struct Ends {
    ids: BTreeMap<Point, VertexId>,
    /// The sides there that stay, each with the face on its left.
    unchanged: Vec<(Side, FaceId)>,
}

impl<T: Clone> Edit<'_, T> {
    pub(super) fn splice(&mut self, splice: Splice) -> Result<(), Error> {
        let rounded = self.map.plane.round_again(&splice.request, self.pace)?;
        self.swap_in(splice, &rounded).map_err(Error::of_stop)
    }

    pub(super) fn swap_in(&mut self, splice: Splice, rounded: &Rounded) -> Result<(), Stop> {
        self.pace.watch().stage(0.9)?;
        self.change.is_widened |= rounded.is_widened;
        let unwatched = Watch::default();
        let may_stop = self.prepare_to_swap(rounded.old.len() + rounded.new.len());
        let pace = if may_stop { self.pace } else { &Pace::new(&unwatched) };
        let (parts, lineage) = self.map.plane.splice(splice, rounded, &mut self.change, pace)?;
        let mut replaced: Vec<Part> = parts[1].curves.iter().map(|curve| curve.id.into()).collect();
        replaced.extend(parts[1].edges.iter().map(|edge| Part::from(edge.id)));
        replaced.extend(parts[1].faces.iter().map(|face| Part::from(face.0)));
        self.actions.push(Action::Swap(Box::new(parts)));
        let inherited: Vec<_> =
            lineage.into_iter().map(|(part, parent)| (part, self.map.data.get(&parent).cloned())).collect();
        for (part, data) in inherited {
            self.pace.spend(HEAVY)?;
            self.set_data(part, data);
        }
        for part in replaced {
            self.pace.spend(HEAVY)?;
            if !self.map.plane.holds(part) {
                self.set_data(part, None);
            }
        }
        Ok(())
    }
}

impl Plane {
    /// The parts as they are and as they were, and their lineage. If it is stopped, the plane is of no more use.
    fn splice(
        &mut self,
        splice: Splice,
        rounded: &Rounded,
        change: &mut Change,
        pace: &Pace<'_>,
    ) -> Result<([Parts; 2], Lineage), Stop> {
        let (mut old, mut new) = (Parts::default(), Parts::default());
        let ancestry = Ancestry::of(self, rounded.old.iter().copied(), |id| id, splice.is_mirrored, pace)?;
        let dropped = |source: &Source| splice.request.dropped_curves.contains(&CurveIndex::of(source));
        let lapses = |edge: &EdgeIndex| {
            splice.request.erased_edges.contains(edge) || self.noded().sources(*edge).iter().all(dropped)
        };
        let lapsing = rounded.old.iter().copied().filter(lapses).filter(|_| splice.new_curves.is_empty());
        let heirs = heirs(self, lapsing, pace)?;
        (old.curves, new.curves) = self.curves_after(splice, rounded, pace)?;
        let ends = self.ends(rounded, pace)?;
        for &edge in &rounded.old {
            pace.spend(HEAVY)?;
            old.edges.push(ends.record(self.noded(), edge, self.edges.id(edge)));
        }
        for &edge in &rounded.new {
            pace.spend(HEAVY)?;
            new.edges.push(ends.record(&rounded.noded, edge, self.edges.reserve()));
        }

        let touched = self.swap(&old, &new, change, pace)?;
        let mut votes = Vec::new();
        for (side, id) in ends.unchanged {
            pace.spend(HEAVY)?;
            votes.push((self.dcel.face(side), id, UNCHANGED * length_of(self, side.edge())));
        }
        // A face that only gains or loses a hole has no other evidence.
        for &(id, witness) in &touched.old {
            votes.extend(self.side(witness).map(|side| (self.dcel.face(side), id, f64::MIN_POSITIVE)));
        }
        let added = || new.edges.iter().filter_map(|record| self.edges.index(record.id));
        let parents = ancestry.parents(self, added(), votes, |face| heirs.get(&face).copied().unwrap_or(face), pace)?;
        let mut lineage = Lineage::new();
        for edge in added() {
            pace.spend(HEAVY)?;
            let forebear = ancestry.forebears(self, edge).next();
            lineage.extend(forebear.map(|forebear| (self.edges.id(edge).into(), forebear.edge.into())));
        }
        new.faces = self.hand_on_face_ids(&touched, &parents, &mut lineage, pace)?;
        for some in new.faces.chunks(Watch::INTERVAL / HEAVY) {
            pace.spend(some.len() * HEAVY)?;
            self.name_faces(some, change);
        }
        old.faces = touched.old;
        Ok(([new, old], lineage))
    }

    fn ends(&mut self, rounded: &Rounded, pace: &Pace<'_>) -> Result<Ends, Stop> {
        let (mut ends, going) = (Ends::default(), BTreeSet::from_iter(&rounded.old));
        let mut places: Vec<Point> = rounded.new.iter().flat_map(|&edge| ends_of(&rounded.noded, edge)).collect();
        places.extend(rounded.old.iter().flat_map(|&edge| ends_of(self.noded(), edge)));
        places.sort_unstable();
        places.dedup();
        for point in places {
            pace.spend(HEAVY)?;
            let vertex = self.locator().vertex_at(&self.dcel, point);
            for side in vertex.into_iter().flat_map(|vertex| self.dcel.leaving(vertex)) {
                if !going.contains(&side.edge()) {
                    ends.unchanged.extend([side, side.twin()].map(|side| (side, self.faces.id(self.dcel.face(side)))));
                }
            }
            let id = vertex.map(|vertex| self.vertices.id(vertex));
            ends.ids.insert(point, id.unwrap_or_else(|| self.vertices.reserve()));
        }
        Ok(ends)
    }

    /// Of the faces with one parent, that with the best claim goes on under its id. The others join the lineage.
    fn hand_on_face_ids(
        &mut self,
        touched: &Touched,
        parents: &BTreeMap<Face, (FaceId, f64)>,
        lineage: &mut Lineage,
        pace: &Pace<'_>,
    ) -> Result<Vec<FaceRecord>, Stop> {
        let mut faces: Vec<_> = touched.new.iter().map(|face| (*face, parents.get(face).copied())).collect();
        faces.sort_by(|a, b| b.1.map_or(0.0, |parent| parent.1).total_cmp(&a.1.map_or(0.0, |parent| parent.1)));
        let mut free: BTreeSet<FaceId> = touched.old.iter().map(|&(id, _)| id).collect();
        let mut records = Vec::new();
        for (face, parent) in faces {
            pace.spend(HEAVY)?;
            let parent = parent.map(|(parent, _)| parent);
            let id = parent.filter(|parent| free.remove(parent)).unwrap_or_else(|| self.faces.reserve());
            lineage.extend(parent.filter(|&parent| parent != id).map(|parent| (id.into(), parent.into())));
            records.extend(self.witness(face).map(|witness| (id, witness)));
        }
        Ok(records)
    }

    /// The records of the curves that an edit touches, before and after. A curve that is wholly erased has none after.
    fn curves_after(
        &self,
        splice: Splice,
        rounded: &Rounded,
        pace: &Pace<'_>,
    ) -> Result<(Vec<CurveRecord>, Vec<CurveRecord>), Stop> {
        let mut before: Vec<CurveRecord> =
            splice.request.dropped_curves.iter().map(|&curve| self.curve_record(curve)).collect();
        let mut after: BTreeMap<CurveIndex, CurveRecord> =
            splice.new_curves.into_iter().map(|curve| (curve.index, curve)).collect();
        let length = |source: &Source| self.lengths[CurveIndex::of(source)];
        // A whole curve that collapses is kept: on another scale it may come back.
        let lost = rounded.lost.iter().filter(|source| [source.from, source.to] != [0.0, length(source) as f64]);
        for source in splice.request.erased_edges.iter().flat_map(|&edge| self.noded().sources(edge)).chain(lost) {
            pace.spend(HEAVY)?;
            let curve = after.entry(CurveIndex::of(source)).or_insert_with_key(|&curve| {
                before.push(self.curve_record(curve));
                self.curve_record(curve)
            });
            curve.erased.extend(source.ranges(length(source)));
        }
        let mut spent = BTreeSet::new();
        for CurveRecord { index, erased, .. } in after.values_mut() {
            erased.sort_by_key(|range| range.map(f64::to_bits));
            erased.dedup_by(|next, kept| {
                let touches = next[0] <= kept[1];
                kept[1] = if touches { kept[1].max(next[1]) } else { kept[1] };
                touches
            });
            if *erased == [[0.0, self.lengths[*index] as f64]] {
                spent.insert(*index);
            }
        }
        // An edge whose stretch is too short for doubles can outlast all the rest of its curve.
        let going = BTreeSet::from_iter(&rounded.old);
        let staying = self.edges_of_any(&spent, pace)?.into_iter().filter(|edge| !going.contains(edge));
        let new_sources = rounded.new.iter().flat_map(|&edge| rounded.noded.sources(edge));
        for source in staying.flat_map(|edge| self.noded().sources(edge)).chain(new_sources) {
            spent.remove(&CurveIndex::of(source));
        }
        Ok((before, after.into_values().filter(|curve| !spent.contains(&curve.index)).collect()))
    }
}

impl Ends {
    fn record(&self, noded: &NodedEdges, edge: EdgeIndex, id: EdgeId) -> EdgeRecord {
        let mut geometry = Chains::default();
        geometry.push_chain(noded.chain(edge));
        let ends = ends_of(noded, edge).map(|end| self.ids[&end]);
        EdgeRecord { id, ends, geometry, sources: noded.sources(edge).to_vec() }
    }
}

fn ends_of(noded: &NodedEdges, edge: EdgeIndex) -> [Point; 2] {
    noded.ends(edge).map(|end| noded.vertices()[end])
}
