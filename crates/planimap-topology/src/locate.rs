//! Point location: a ray to the left, through an index of the edges (Gangnet et al., §4.4).
//!
//! The paper takes the nearest hit. With curves that would mean comparing algebraic numbers, so hits are only counted.
//! Walk along the ray from some point to its start, and give each contour +1 for each time that its face is entered
//! and -1 for each time that it is left. All cancels but +1 for the face of the start and -1 for that of the other
//! point. If they are the same face, walk from further away.

use planimap_curve::{Bounds, BoxForest, EdgeIndex, Ray, Side, Table, TableIndex, VertexIndex, parallel};
use planimap_exact::Point;

use crate::dcel::{Contour, Dcel, Face};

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
    left: i64,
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
            Some((bounds, Self { edge, stamp, joints, left: bounds.min.x }))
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
        Self::of_stretches(dcel, &dcel.edges().collect::<Vec<_>>(), |_| true)
    }

    /// Indexes only what rays from these points can hit of some edges.
    pub(crate) fn for_rays_from(dcel: &Dcel, edges: &[EdgeIndex], starts: impl Iterator<Item = Point>) -> Self {
        let mut heights: Vec<i64> = starts.map(|start| start.y).collect();
        heights.sort_unstable();
        Self::of_stretches(dcel, edges, |bounds| {
            heights
                .get(heights.partition_point(|&height| height < bounds.min.y))
                .is_some_and(|&height| height <= bounds.max.y)
        })
    }

    fn of_stretches(dcel: &Dcel, edges: &[EdgeIndex], matters: impl Fn(&Bounds) -> bool + Sync) -> Self {
        let stretches = parallel::gather(edges.len(), |edge, stretches| {
            for stretch in Entry::all_of(dcel, edges[edge], 0) {
                if matters(&stretch.0) {
                    stretches.push(stretch);
                }
            }
        });
        let bounds = stretches.iter().fold(Bounds::EMPTY, |all, (bounds, _)| all.union(*bounds));
        Self { stretches: BoxForest::new(stretches), stamps: Table::default(), bounds }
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
            if stretch.stamp == self.stamp(stretch.edge) {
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
        let Some(edge) = self.edge_at(dcel, point, &|_| true) else {
            let face = self.walks(dcel, point, |_| true).find_map(|contours| dcel.face_entered(&contours));
            return Location::Face(face.unwrap_or(Face::UNBOUNDED));
        };
        let vertex = dcel.noded.ends(edge).into_iter().find(|&vertex| dcel.noded.vertices()[vertex] == point);
        vertex.map_or(Location::Edge(edge), Location::Vertex)
    }

    fn edge_at(&self, dcel: &Dcel, start: Point, counts: &impl Fn(EdgeIndex) -> bool) -> Option<EdgeIndex> {
        let mut found = None;
        self.visit(Bounds::between(start, start), |stretch, window| {
            if counts(stretch.edge) && stretch.segments(dcel).any(|segment| Ray { start }.starts_on(segment)) {
                (found, *window) = (Some(stretch.edge), Bounds::EMPTY);
            }
        });
        found
    }

    /// The net entries of contours, on ever longer walks to `start` over the edges that count. The last walk, if there
    /// is any, begins in the unbounded face.
    pub(crate) fn walks<'a>(
        &'a self,
        dcel: &'a Dcel,
        start: Point,
        counts: impl Fn(EdgeIndex) -> bool + Copy + 'a,
    ) -> impl Iterator<Item = Vec<(Contour, i32)>> + 'a {
        let further = move |from: &Point| {
            let mut nearest = None;
            self.visit(Bounds { min: Point { x: i64::MIN, ..start }, max: *from }, |stretch, window| {
                if counts(stretch.edge) && nearest.is_none_or(|left| stretch.left > left) {
                    (nearest, window.min.x) = (Some(stretch.left), stretch.left);
                }
            });
            Some(Point { x: (nearest? - 1).min(2 * from.x - start.x).max(self.bounds.min.x - 1), ..start })
        };
        let origins = std::iter::successors(further(&start), further)
            .filter(move |&from| self.edge_at(dcel, from, &counts).is_none());
        origins.map(move |from| {
            let mut entries = Vec::new();
            self.visit(Bounds { min: from, max: start }, |stretch, _| {
                let net = |segment| Ray { start }.crossings(segment) - Ray { start: from }.crossings(segment);
                let falls: i32 = if counts(stretch.edge) { stretch.segments(dcel).map(net).sum() } else { 0 };
                let [left, right] = [false, true].map(|backward| dcel.sides[Side::of(stretch.edge, backward)].contour);
                entries.extend([(left, falls), (right, -falls)].into_iter().filter(|_| falls != 0));
            });
            net_by_key(entries)
        })
    }
}

impl Dcel {
    /// The face that a walk ends in, unless it began there. The contours know their faces.
    pub(crate) fn face_entered(&self, entries: &[(Contour, i32)]) -> Option<Face> {
        let by_face = net_by_key(entries.iter().map(|&(contour, net)| (self.contours[contour].face, net)).collect());
        by_face.into_iter().find(|&(_, net)| net > 0).map(|(face, _)| face)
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
