//! Point location, through an [index](crate::index) of the edges.
//!
//! Gangnet et al., §4.4, shoot a ray and take the nearest hit. With curves that would mean comparing algebraic numbers,
//! so hits are only counted. Walk to the point, and give each face +1 for each time that it is entered and -1 for each
//! time that it is left. All cancels but +1 for the face of the point, unless that is where the walk began.
//!
//! A ray may pass any number of edges without hitting one, so the walk is from the nearest joint, where the order of
//! the sides tells the face. If many edges pass nearer than any joint, short walks look for the other side of one.

use planimap_curve::{Bounds, Chain, Departure, EdgeIndex, Ray, Side, VertexIndex, compare_departures};
use planimap_exact::{Point, Vector};

use crate::corridor::Corridor;
use crate::dcel::{Dcel, Face};
use crate::index::Index;
use crate::sight::Sight;

/// The search for the nearest joint gives way to short walks after so many entries of the index.
const NEAR_ENTRIES: usize = 64;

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

/// What a walk to a point has shown.
enum Walk {
    EndsIn(Face),
    /// It has crossed edges, and begins and ends in one face.
    ComesBack,
    /// It is not known to cross anything, and begins and ends in one face.
    Stays,
}

/// A spatial index of a map's edges.
#[derive(Clone, Debug)]
pub struct Locator {
    pub(crate) index: Index,
}

impl Locator {
    /// Indexes every edge.
    pub fn new(dcel: &Dcel) -> Self {
        Self { index: Index::new(dcel) }
    }

    /// Visits each segment that meets the window, and some others whose control points' box does, with its edge.
    pub fn search<'a>(&self, dcel: &'a Dcel, window: Bounds, mut visit: impl FnMut(EdgeIndex, &'a [Point])) {
        self.index.search(window, |entry| {
            let segments = entry.segments(dcel).filter(|segment| Bounds::around(segment).meets(&window));
            segments.for_each(|segment| visit(entry.edge, segment));
            true
        });
    }

    /// The same for a corridor.
    pub fn search_along<'a>(&self, dcel: &'a Dcel, corridor: &Corridor, mut visit: impl FnMut(EdgeIndex, &'a [Point])) {
        self.index.search_along(corridor, |entry| {
            let segments = entry.segments(dcel).filter(|segment| corridor.may_meet(&Bounds::around(segment)));
            segments.for_each(|segment| visit(entry.edge, segment));
        });
    }

    /// The edge of each entry that meets the window, unless there are more than `limit`.
    pub(crate) fn few_edges_in(&self, window: Bounds, limit: usize) -> Option<Vec<EdgeIndex>> {
        let mut edges = Vec::new();
        self.index.search(window, |entry| {
            edges.push(entry.edge);
            edges.len() <= limit
        });
        (edges.len() <= limit).then_some(edges)
    }

    /// The vertex at a point.
    pub fn vertex_at(&self, dcel: &Dcel, point: Point) -> Option<VertexIndex> {
        let mut found = None;
        self.index.search(Bounds::between(point, point), |entry| {
            found = dcel.noded.ends(entry.edge).into_iter().find(|&end| dcel.noded.vertices()[end] == point);
            found.is_none()
        });
        found
    }

    /// The vertex, edge or face at a point of the map that this index was made for.
    pub fn locate(&self, dcel: &Dcel, point: Point) -> Location {
        if !self.index.bounds.contains(point) {
            return Location::Face(Face::UNBOUNDED);
        }
        let Some(edge) = self.edge_at(dcel, point) else {
            let face =
                self.face_from_a_joint(dcel, point, NEAR_ENTRIES).or_else(|| self.face_by_short_walks(dcel, point));
            let face = face.or_else(|| self.face_from_a_joint(dcel, point, usize::MAX));
            return Location::Face(face.unwrap_or(Face::UNBOUNDED));
        };
        let vertex = dcel.noded.ends(edge).into_iter().find(|&vertex| dcel.noded.vertices()[vertex] == point);
        vertex.map_or(Location::Edge(edge), Location::Vertex)
    }

    fn edge_at(&self, dcel: &Dcel, start: Point) -> Option<EdgeIndex> {
        let mut found = None;
        self.index.search(Bounds::between(start, start), |entry| {
            found = entry.segments(dcel).any(|segment| Ray { start }.starts_on(segment)).then_some(entry.edge);
            found.is_none()
        });
        found
    }

    /// The face at a point that is on no edge, if the nearest joint is found within so many entries.
    fn face_from_a_joint(&self, dcel: &Dcel, point: Point, limit: usize) -> Option<Face> {
        let mut nearest = None;
        let is_complete = self.index.search_near(point, limit, |entry, reach| {
            let chain = dcel.noded.chain(entry.edge);
            for position in entry.joints[0] as usize..=entry.joints[1] as usize {
                let offset = chain.points[position] - point;
                let gap = offset.x.abs().max(offset.y.abs());
                if gap < *reach && !chain.handles[position] {
                    (nearest, *reach) = (Some((entry.edge, position)), gap);
                }
            }
        });
        // No edge leaves that joint towards the point, as it would end at a nearer one.
        let (edge, position) = nearest.filter(|_| is_complete)?;
        match self.walk(dcel, dcel.noded.chain(edge).points[position], point) {
            Walk::EndsIn(face) => Some(face),
            Walk::ComesBack | Walk::Stays => Some(dcel.face_towards(point, edge, position)),
        }
    }

    /// The same by ever longer walks along the axes. Once one comes back, its length is halved towards the nearest edge.
    /// That fails only if the face beyond is too thin to hold a point of the walk.
    fn face_by_short_walks(&self, dcel: &Dcel, point: Point) -> Option<Face> {
        let walk = |(x, y): (i64, i64), length: i64| {
            let mut starts =
                [length, length + 1].into_iter().map(|length| point + Vector { x: x * length, y: y * length });
            let from = starts.find(|&from| self.edge_at(dcel, from).is_none())?;
            Some(match self.walk(dcel, from, point) {
                Walk::ComesBack | Walk::Stays if !self.index.bounds.contains(from) => Walk::EndsIn(Face::UNBOUNDED),
                Walk::ComesBack => self.only_face_near(dcel, from, point).map_or(Walk::ComesBack, Walk::EndsIn),
                walk => walk,
            })
        };
        // The longest leaves any map.
        for length in (2..=26).map(|power| 1 << (2 * power)) {
            for direction in [(-1, 0), (0, -1), (1, 0), (0, 1)] {
                let (mut short, mut long) = match walk(direction, length) {
                    Some(Walk::EndsIn(face)) => return Some(face),
                    Some(Walk::ComesBack) => (0, length),
                    Some(Walk::Stays) | None => continue,
                };
                while long - short > 1 {
                    let middle = short.midpoint(long);
                    match walk(direction, middle)? {
                        Walk::EndsIn(face) => return Some(face),
                        Walk::ComesBack => long = middle,
                        Walk::Stays => short = middle,
                    }
                }
                return None;
            }
        }
        None
    }

    fn walk(&self, dcel: &Dcel, from: Point, to: Point) -> Walk {
        let mut entries = Vec::new();
        self.search_along(dcel, &Corridor::of(&[from, to]), |edge, segment| {
            // What crosses the line to its left has the line's end on its right.
            let crossings = Sight { from, to }.crossings(segment);
            if crossings != 0 {
                let [left, right] = dcel.faces_beside(edge);
                entries.extend([(left, -crossings), (right, crossings)]);
            }
        });
        let otherwise = if entries.is_empty() { Walk::Stays } else { Walk::ComesBack };
        net_by_key(entries).into_iter().find(|&(_, net)| net > 0).map_or(otherwise, |(face, _)| Walk::EndsIn(face))
    }

    /// The face on both sides of all that a walk along an axis may meet, if that is one face.
    fn only_face_near(&self, dcel: &Dcel, from: Point, to: Point) -> Option<Face> {
        let (window, mut faces) = (Bounds::between(from, to), Vec::new());
        self.search(dcel, window, |edge, segment| {
            if Corridor::of(segment).may_meet(&window) {
                faces.extend(dcel.faces_beside(edge));
            }
        });
        faces.first().copied().filter(|&first| faces.iter().all(|&face| face == first))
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
