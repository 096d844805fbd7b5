//! Point location, through an index of the edges.
//!
//! Gangnet et al., §4.4, shoot a ray and take the nearest hit. A ray may pass any number of edges without hitting one,
//! so the walk here is from the nearest joint, where the order of the sides tells the face. It stays as near to the
//! point as that joint is. Hits are only counted: give each face +1 for each time that it is entered and -1 for each
//! time that it is left. All cancels but +1 for the face of the point, unless that is where the walk began.

use planimap_curve::{
    Bounds, BoxForest, Chain, Departure, EdgeIndex, Ray, Side, Table, TableIndex, VertexIndex, compare_departures,
    parallel,
};
use planimap_exact::Point;

use crate::corridor::Corridor;
use crate::dcel::{Dcel, Face};
use crate::sight::Sight;

/// The index holds each edge in stretches of about this many control points.
const STRETCH_POINTS: usize = 8;

/// What lies at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// A vertex.
    Vertex(VertexIndex),
    /// An edge, between its ends.
    Edge(EdgeIndex),
    /// The inside of a face.
    Face(Face),
}

/// Part of an edge, from one joint to another.
#[derive(Clone, Copy, Debug)]
struct Entry {
    edge: EdgeIndex,
    /// The edge's stamp when this was indexed.
    stamp: u32,
    joints: [u32; 2],
}

impl Entry {
    fn all_of(dcel: &Dcel, edge: EdgeIndex, stamp: u32) -> impl Iterator<Item = (Bounds, Self)> {
        let (chain, mut first) = (dcel.noded.chain(edge), 0);
        std::iter::from_fn(move || {
            let at_least =
                Some((first + STRETCH_POINTS).min(chain.points.len() - 1)).filter(|&at_least| at_least > first)?;
            let last = at_least + chain.handles[at_least..].iter().take_while(|is_handle| **is_handle).count();
            let bounds = Bounds::around(&chain.points[first..=last]);
            let joints = [std::mem::replace(&mut first, last) as u32, last as u32];
            Some((bounds, Self { edge, stamp, joints }))
        })
    }

    fn segments(self, dcel: &Dcel) -> impl Iterator<Item = &[Point]> {
        dcel.noded.chain(self.edge).part(self.joints[0] as usize..=self.joints[1] as usize).segments()
    }
}

/// A spatial index of a map's edges.
#[derive(Clone, Debug)]
pub struct Locator {
    stretches: BoxForest<Entry>,
    /// For each place of an edge, how many edges have left it. Places beyond the end have seen none leave.
    stamps: Table<EdgeIndex, u32>,
    bounds: Bounds,
}

impl Locator {
    /// Indexes every edge.
    pub fn new(dcel: &Dcel) -> Self {
        let edges: Vec<EdgeIndex> = dcel.edges().collect();
        let stretches =
            parallel::gather(edges.len(), |edge, stretches| stretches.extend(Entry::all_of(dcel, edges[edge], 0)));
        let bounds = stretches.iter().fold(Bounds::EMPTY, |all, (bounds, _)| all.union(*bounds));
        Self { stretches: BoxForest::new(stretches), stamps: Table::default(), bounds }
    }

    fn is_current(&self, stretch: &Entry) -> bool {
        stretch.stamp == self.stamp(stretch.edge)
    }

    fn stamp(&self, edge: EdgeIndex) -> u32 {
        self.stamps.items().get(edge.position()).copied().unwrap_or(0)
    }

    pub(crate) fn insert(&mut self, dcel: &Dcel, edge: EdgeIndex) {
        self.bounds = self.bounds.union(Bounds::around(dcel.noded.chain(edge).points));
        let (stretches, stamps) = (Entry::all_of(dcel, edge, self.stamp(edge)).collect(), self.stamps.items());
        self.stretches.extend(stretches, |stretch| {
            stamps.get(stretch.edge.position()).is_none_or(|&stamp| stamp == stretch.stamp)
        });
    }

    pub(crate) fn remove(&mut self, edge: EdgeIndex) {
        while self.stamps.len() <= edge.position() {
            self.stamps.push(0);
        }
        self.stamps[edge] = self.stamps[edge].wrapping_add(1);
    }

    fn visit(&self, window: Bounds, mut visit: impl FnMut(&Entry, &mut Bounds)) {
        self.stretches.search(window, |stretch, window| {
            if self.is_current(stretch) {
                visit(stretch, window);
            }
        });
    }

    /// Visits each segment whose control points' box meets the window, with its edge.
    pub fn search<'a>(&self, dcel: &'a Dcel, window: Bounds, mut visit: impl FnMut(EdgeIndex, &'a [Point])) {
        self.visit(window, |stretch, _| {
            let segments = stretch.segments(dcel).filter(|segment| Bounds::around(segment).meets(&window));
            segments.for_each(|segment| visit(stretch.edge, segment));
        });
    }

    /// Visits each segment whose control points' box meets a corridor, and hardly any other, with its edge.
    pub fn search_along<'a>(&self, dcel: &'a Dcel, corridor: &Corridor, mut visit: impl FnMut(EdgeIndex, &'a [Point])) {
        self.stretches.search_where(
            |bounds| corridor.may_meet(bounds),
            |stretch| {
                if self.is_current(stretch) {
                    let segments = stretch.segments(dcel).filter(|segment| corridor.may_meet(&Bounds::around(segment)));
                    segments.for_each(|segment| visit(stretch.edge, segment));
                }
            },
        );
    }

    /// The edge of each entry that meets the window, unless there are more than `limit`.
    pub(crate) fn few_edges_in(&self, window: Bounds, limit: usize) -> Option<Vec<EdgeIndex>> {
        let mut edges = Vec::new();
        self.visit(window, |stretch, window| {
            edges.push(stretch.edge);
            if edges.len() > limit {
                *window = Bounds::EMPTY;
            }
        });
        (edges.len() <= limit).then_some(edges)
    }

    /// The vertex at a point.
    pub fn vertex_at(&self, dcel: &Dcel, point: Point) -> Option<VertexIndex> {
        let mut found = None;
        self.visit(Bounds::between(point, point), |stretch, window| {
            found = dcel.noded.ends(stretch.edge).into_iter().find(|&end| dcel.noded.vertices()[end] == point);
            *window = if found.is_some() { Bounds::EMPTY } else { *window };
        });
        found
    }

    /// The vertex, edge or face at a point of the map that this index was made for.
    pub fn locate(&self, dcel: &Dcel, point: Point) -> Location {
        if !self.bounds.contains(point) {
            return Location::Face(Face::UNBOUNDED);
        }
        let Some(edge) = self.edge_at(dcel, point) else { return Location::Face(self.face_at(dcel, point)) };
        let vertex = dcel.noded.ends(edge).into_iter().find(|&vertex| dcel.noded.vertices()[vertex] == point);
        vertex.map_or(Location::Edge(edge), Location::Vertex)
    }

    fn edge_at(&self, dcel: &Dcel, start: Point) -> Option<EdgeIndex> {
        let mut found = None;
        self.visit(Bounds::between(start, start), |stretch, window| {
            if stretch.segments(dcel).any(|segment| Ray { start }.starts_on(segment)) {
                (found, *window) = (Some(stretch.edge), Bounds::EMPTY);
            }
        });
        found
    }

    /// The face at a point that is on no edge.
    fn face_at(&self, dcel: &Dcel, point: Point) -> Face {
        let Some((edge, position)) = self.nearest_joint(dcel, point) else { return Face::UNBOUNDED };
        let joint = dcel.noded.chain(edge).points[position];
        let mut entries = Vec::new();
        self.search_along(dcel, &Corridor::of(&[joint, point]), |edge, segment| {
            // What crosses the line to its left has the line's end on its right.
            let crossings = Sight { joint, point }.crossings(segment);
            if crossings != 0 {
                let [left, right] = dcel.faces_beside(edge);
                entries.extend([(left, -crossings), (right, crossings)]);
            }
        });
        let entered = net_by_key(entries).into_iter().find(|&(_, net)| net > 0);
        entered.map_or_else(|| dcel.face_towards(point, edge, position), |(face, _)| face)
    }

    /// An edge, and the position on it of a joint that has no other between itself and the point.
    fn nearest_joint(&self, dcel: &Dcel, point: Point) -> Option<(EdgeIndex, usize)> {
        let mut nearest = None;
        self.stretches.search_near(point, |stretch, reach| {
            if !self.is_current(stretch) {
                return;
            }
            let chain = dcel.noded.chain(stretch.edge);
            for position in stretch.joints[0] as usize..=stretch.joints[1] as usize {
                let offset = chain.points[position] - point;
                let gap = offset.x.abs().max(offset.y.abs());
                if gap < *reach && !chain.handles[position] {
                    (nearest, *reach) = (Some((stretch.edge, position)), gap);
                }
            }
        });
        nearest
    }
}

impl Dcel {
    /// The face in which a line begins that runs from a joint of an edge to a point, and not along any edge.
    fn face_towards(&self, point: Point, edge: EdgeIndex, joint: usize) -> Face {
        let chain = self.noded.chain(edge);
        let line = [chain.points[joint], point];
        let towards = Departure::along(Chain { points: &line, handles: &[false; 2] }, 0, false);
        if joint == 0 || joint + 1 == chain.points.len() {
            let vertex = self.noded.ends(edge)[usize::from(joint > 0)];
            return self.clockwise_from(towards, vertex).map_or(Face::UNBOUNDED, |(side, _)| self.face(side));
        }
        // The left face lies anticlockwise from the way forward, up to the way back. Of three directions in that
        // cyclic order, two ascend.
        let [forward, backward] = [false, true].map(|backward| Departure::along(chain, joint, backward));
        let turns = [(forward, towards), (towards, backward), (backward, forward)];
        let is_left = turns.into_iter().filter(|&(a, b)| compare_departures(a, b).is_lt()).count() == 2;
        self.face(Side::of(edge, !is_left))
    }
}

/// The sums for each key that are not zero.
pub(crate) fn net_by_key<K: Ord + Copy>(mut entries: Vec<(K, i32)>) -> Vec<(K, i32)> {
    entries.sort_unstable();
    entries.dedup_by(|next, kept| {
        kept.1 += if next.0 == kept.0 { next.1 } else { 0 };
        next.0 == kept.0
    });
    entries.retain(|&(_, net)| net != 0);
    entries
}
