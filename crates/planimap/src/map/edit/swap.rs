//! Takes some curves and edges out of a map and puts others in. An edit and its undo are the same swap, turned round.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Pace, Source, Stop, Table, TableIndex, VertexIndex};
use planimap_exact::{FinePoint, Point, Vector};
use planimap_topology::{Dcel, Face, Locator, Side};

use super::Change;
use crate::map::plane::{CurveIndex, HEAVY, Plane, extent_of};
use crate::map::{CurveId, EdgeId, FaceId, Part, VertexId};

/// Where all edges go, and this many edges are involved, the topology is built anew.
const MANY_EDGES: usize = 512;

#[derive(Clone, Debug)]
pub(super) struct CurveRecord {
    pub(super) id: CurveId,
    pub(super) index: CurveIndex,
    pub(super) erased: Vec<[f64; 2]>,
}

#[derive(Clone, Debug)]
pub(super) struct EdgeRecord {
    pub(super) id: EdgeId,
    pub(super) ends: [VertexId; 2],
    pub(super) geometry: Chains<Point>,
    pub(super) sources: Vec<Source>,
}

/// A face is known by a side that has it on the left: an edge, and whether the side runs against it.
pub(super) type FaceRecord = (FaceId, (EdgeId, bool));

/// The parts of a map that an edit touches, as they are before it or after it.
#[derive(Clone, Debug, Default)]
pub(super) struct Parts {
    pub(super) curves: Vec<CurveRecord>,
    pub(super) edges: Vec<EdgeRecord>,
    pub(super) faces: Vec<FaceRecord>,
}

/// The bounded faces that a swap has touched.
#[derive(Default)]
pub(super) struct Touched {
    /// As they were. Their ids are retired.
    pub(super) old: Vec<FaceRecord>,
    /// As they are. They have no ids yet.
    pub(super) new: BTreeSet<Face>,
}

impl Plane {
    pub(super) fn holds(&self, part: Part) -> bool {
        match part {
            Part::Vertex(id) => self.vertices.index(id).is_some(),
            Part::Edge(id) => self.edges.index(id).is_some(),
            Part::Face(id) => self.faces.index(id).is_some(),
            Part::Curve(id) => self.curves.index(id).is_some(),
        }
    }

    pub(super) fn curve_record(&self, index: CurveIndex) -> CurveRecord {
        CurveRecord { id: self.curves.id(index), index, erased: self.erased[index].clone() }
    }

    pub(super) fn witness(&self, face: Face) -> Option<(EdgeId, bool)> {
        self.dcel.inner_contour(face).map(|side| (self.edges.id(side.edge()), side.is_backward()))
    }

    pub(super) fn side(&self, (edge, backward): (EdgeId, bool)) -> Option<Side> {
        Some(Side::of(self.edges.index(edge)?, backward))
    }

    /// If it is stopped, the plane is of no more use.
    pub(super) fn swap(
        &mut self,
        old: &Parts,
        new: &Parts,
        change: &mut Change,
        pace: &Pace<'_>,
    ) -> Result<Touched, Stop> {
        old.curves.iter().for_each(|curve| change.note(self.curves.retire(curve.index), false));
        for curve in &new.curves {
            pace.spend(HEAVY)?;
            self.curves.assign(curve.id, curve.index);
            self.erased[curve.index].clone_from(&curve.erased);
            self.extent = self.extent.union(extent_of(self.chain_of(curve.index).points));
            change.note(curve.id, true);
        }
        let mut touched = Touched::default();
        if old.edges.len() == self.edges.indices().len() && old.edges.len() + new.edges.len() >= MANY_EDGES {
            self.rebuild(&new.edges, &mut touched, change, pace)?;
            return Ok(touched);
        }
        let mut locator = self.locator.take().unwrap_or_else(|| Locator::new(&self.dcel));
        for record in &old.edges {
            pace.spend(HEAVY)?;
            if let Some(edge) = self.edges.index(record.id) {
                self.remove_edge(edge, &mut locator, &mut touched, change);
            }
        }
        for record in &new.edges {
            pace.spend(HEAVY)?;
            self.add_edge(record, &mut locator, &mut touched, change);
        }
        self.locator = locator.into();
        touched.new.retain(|&face| self.dcel.inner_contour(face).is_some());
        Ok(touched)
    }

    pub(super) fn name_faces(&mut self, faces: &[FaceRecord], change: &mut Change) {
        for &(id, witness) in faces {
            self.side(witness).into_iter().for_each(|side| self.faces.assign(id, self.dcel.face(side)));
            change.note(id, true);
        }
    }

    fn touch(&mut self, face: Face, touched: &mut Touched, change: &mut Change) {
        if touched.new.insert(face) && self.faces.holds(face) {
            match self.witness(face) {
                Some(witness) => {
                    change.note(self.faces.id(face), false);
                    touched.old.push((self.faces.retire(face), witness));
                }
                None => change.touch(self.faces.id(face)),
            }
        }
    }

    fn remove_edge(&mut self, edge: EdgeIndex, locator: &mut Locator, touched: &mut Touched, change: &mut Change) {
        self.dcel.faces_beside(edge).into_iter().for_each(|face| self.touch(face, touched, change));
        let (ends, edge_type) = (self.noded().ends(edge), self.dcel.remove_edge(edge, locator));
        change.edge_types[0][edge_type as usize] += 1;
        change.note(self.edges.retire(edge), false);
        for end in ends {
            if self.vertices.holds(end) {
                change.touch(self.vertices.id(end));
                if self.dcel.leaving(end).next().is_none() {
                    change.note(self.vertices.retire(end), false);
                }
            }
        }
    }

    fn add_edge(&mut self, record: &EdgeRecord, locator: &mut Locator, touched: &mut Touched, change: &mut Change) {
        let host = self.dcel.host(record.geometry.get(0), locator);
        self.touch(host, touched, change);
        let (edge, edge_type) = self.dcel.add_edge(record.geometry.get(0), &record.sources, host, locator);
        touched.new.extend(self.dcel.faces_beside(edge));
        change.edge_types[1][edge_type as usize] += 1;
        self.name_edge(record, edge, change);
    }

    fn name_edge(&mut self, record: &EdgeRecord, edge: EdgeIndex, change: &mut Change) {
        self.edges.assign(record.id, edge);
        change.note(record.id, true);
        for (id, end) in record.ends.into_iter().zip(self.noded().ends(edge)) {
            if self.vertices.holds(end) {
                change.touch(id);
            } else {
                self.vertices.assign(id, end);
                change.note(id, true);
            }
        }
    }

    fn rebuild(
        &mut self,
        edges: &[EdgeRecord],
        touched: &mut Touched,
        change: &mut Change,
        pace: &Pace<'_>,
    ) -> Result<(), Stop> {
        for face in Vec::from_iter(self.faces.indices()) {
            pace.spend(HEAVY)?;
            self.touch(face, touched, change);
        }
        for edge in Vec::from_iter(self.edges.indices()) {
            pace.spend(HEAVY)?;
            change.note(self.edges.retire(edge), false);
        }
        for vertex in Vec::from_iter(self.vertices.indices()) {
            pace.spend(HEAVY)?;
            change.note(self.vertices.retire(vertex), false);
        }
        let chains: Vec<_> = edges.iter().map(|edge| (edge.geometry.get(0), &edge.sources[..])).collect();
        self.dcel = Dcel::watched(noded_edges(&chains), pace.watch())?;
        self.locator = OnceLock::new();
        for (record, edge) in edges.iter().zip(self.noded().edges()) {
            pace.spend(HEAVY)?;
            self.name_edge(record, edge, change);
        }
        touched.new = self.dcel.faces().skip(1).collect();
        Ok(())
    }

    pub(super) fn translate(&mut self, offset: Vector, change: &mut Change) {
        let fine = FinePoint::from(Point::default() + offset);
        // Forgotten curves move along, and are not within any limit.
        self.drawing
            .curves
            .points_mut()
            .iter_mut()
            .for_each(|p| (p.x, p.y) = (p.x.wrapping_add(fine.x), p.y.wrapping_add(fine.y)));
        self.dcel.translate(offset);
        self.locator = OnceLock::new();
        self.measure_extent();
        self.vertices.indices().for_each(|vertex| change.touch(self.vertices.id(vertex)));
        self.edges.indices().for_each(|edge| change.touch(self.edges.id(edge)));
        self.faces.indices().for_each(|face| change.touch(self.faces.id(face)));
        self.curves.indices().for_each(|curve| change.touch(self.curves.id(curve)));
    }

    pub(super) fn measure_extent(&mut self) {
        self.extent =
            self.curves.indices().fold(extent_of(&[]), |all, curve| all.union(extent_of(self.chain_of(curve).points)));
    }
}

/// The edges in the given order, with their vertices sorted.
pub(in crate::map) fn noded_edges(edges: &[(planimap_curve::Chain<'_, Point>, &[Source])]) -> NodedEdges {
    let ends = |points: &[Point]| [points[0], points[points.len() - 1]];
    let mut points: Vec<Point> = edges.iter().flat_map(|(chain, _)| ends(chain.points)).collect();
    points.sort_unstable();
    points.dedup();
    let vertices: Table<VertexIndex, Point> = points.into();
    let mut noded = NodedEdges::default();
    vertices.indices().for_each(|vertex| noded.set_vertex(vertex, vertices[vertex]));
    for (number, &(chain, sources)) in edges.iter().enumerate() {
        let ends =
            ends(chain.points).map(|end| VertexIndex::at(vertices.items().partition_point(|&vertex| vertex < end)));
        noded.set_edge(EdgeIndex::at(number), ends, chain, sources);
    }
    noded
}
