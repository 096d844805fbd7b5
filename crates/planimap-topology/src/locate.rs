//! Point location: a ray to the left, through an index of the edges (Gangnet et al., §4.4).

use planimap_curve::{Bounds, BoxTree, Contact, EdgeIndex, Hit, Ray, VertexIndex};
use planimap_exact::Point;

use crate::dcel::{Dcel, Face, Side};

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
struct Stretch {
    edge: EdgeIndex,
    joints: [u32; 2],
}

/// A spatial index of a map's edges.
#[derive(Clone, Debug)]
pub struct Locator {
    stretches: BoxTree<Stretch>,
    bounds: Bounds,
}

/// What a ray has met so far.
#[derive(Default)]
struct Shot {
    at_start: Option<EdgeIndex>,
    nearest: Option<(Hit, Side)>,
}

impl Locator {
    /// Indexes every edge.
    pub fn new(dcel: &Dcel) -> Self {
        Self::of_stretches(dcel, |_| true)
    }

    /// Indexes only what rays from these points can hit.
    pub(crate) fn for_rays_from(dcel: &Dcel, starts: impl Iterator<Item = Point>) -> Self {
        let mut starts: Vec<Point> = starts.collect();
        starts.sort_unstable_by_key(|start| start.y);
        Self::of_stretches(dcel, |bounds| {
            let lowest = starts.partition_point(|start| start.y < bounds.min.y);
            starts.get(lowest).is_some_and(|start| start.y <= bounds.max.y)
        })
    }

    fn of_stretches(dcel: &Dcel, matters: impl Fn(&Bounds) -> bool) -> Self {
        let (mut stretches, mut all) = (Vec::new(), Bounds::EMPTY);
        for edge in dcel.noded.edges() {
            let chain = dcel.noded.chain(edge);
            let mut first = 0;
            while first + 1 < chain.points.len() {
                let at_least = (first + STRETCH_POINTS).min(chain.points.len() - 1);
                let last = at_least + chain.handles[at_least..].iter().take_while(|is_handle| **is_handle).count();
                let bounds = Bounds::around(&chain.points[first..=last]);
                if matters(&bounds) {
                    stretches.push((bounds, Stretch { edge, joints: [first as u32, last as u32] }));
                    all = all.union(bounds);
                }
                first = last;
            }
        }
        Self { stretches: BoxTree::new(stretches), bounds: all }
    }

    /// The vertex, edge or face at a point of the map that this index was made for.
    pub fn locate(&self, dcel: &Dcel, point: Point) -> Location {
        if !self.bounds.contains(point) {
            return Location::Face(Face::UNBOUNDED);
        }
        let shot = self.shoot(dcel, point, |_| true);
        let Some(edge) = shot.at_start else {
            return Location::Face(shot.nearest.map_or(Face::UNBOUNDED, |(_, side)| dcel.face(side)));
        };
        let vertex = dcel.noded.ends(edge).into_iter().find(|&vertex| dcel.noded.vertices()[vertex] == point);
        vertex.map_or(Location::Edge(edge), Location::Vertex)
    }

    /// The side, among those that count, that faces `start` at the nearest hit.
    pub(crate) fn first_hit(&self, dcel: &Dcel, start: Point, counts: impl Fn(Side) -> bool) -> Option<Side> {
        self.shoot(dcel, start, counts).nearest.map(|(_, side)| side)
    }

    fn shoot(&self, dcel: &Dcel, start: Point, counts: impl Fn(Side) -> bool) -> Shot {
        let (ray, mut shot) = (Ray { start }, Shot::default());
        self.stretches.search(ray.bounds(None), |&Stretch { edge, joints: [first, last] }, window| {
            if !counts(Side::of(edge, false)) {
                return;
            }
            for segment in dcel.noded.chain(edge).part(first as usize..=last as usize).segments() {
                ray.meet(segment, |contact| match contact {
                    Contact::AtStart => (shot.at_start, *window) = (Some(edge), Bounds::EMPTY),
                    Contact::Crossing(hit) => {
                        if shot.nearest.as_ref().is_none_or(|(nearest, _)| hit.compare(nearest).is_lt()) {
                            *window = window.intersection(ray.bounds(Some(&hit)));
                            let side = Side::of(edge, !hit.falls);
                            shot.nearest = Some((hit, side));
                        }
                    }
                });
            }
        });
        shot
    }
}
