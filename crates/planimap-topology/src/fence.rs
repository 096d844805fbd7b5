//! A cycle of sides, indexed to tell what it surrounds.

use planimap_curve::{Bounds, BoxTree, NodedEdges, Ray, Side};
use planimap_exact::Point;

use crate::corridor::Corridor;

pub(crate) struct Fence<'a> {
    /// Each segment, with 1 if the cycle runs along it and -1 if against.
    segments: BoxTree<(&'a [Point], i32)>,
}

impl<'a> Fence<'a> {
    pub(crate) fn new(noded: &'a NodedEdges, cycle: &[Side]) -> Self {
        let mut segments = Vec::new();
        for side in cycle {
            for segment in noded.chain(side.edge()).segments() {
                segments.push((Bounds::around(segment), (segment, if side.is_backward() { -1 } else { 1 })));
            }
        }
        Self { segments: BoxTree::new(segments) }
    }

    /// Whether it winds around a point that is not on it.
    pub(crate) fn surrounds(&self, start: Point) -> bool {
        let mut winding = 0;
        self.segments.search(Bounds { min: Point { x: i64::MIN, ..start }, max: start }, |&(segment, sign), _| {
            winding += sign * Ray { start }.crossings(segment);
        });
        winding != 0
    }

    /// False only if it is proved to miss a box.
    pub(crate) fn may_meet(&self, bounds: &Bounds) -> bool {
        let mut meets = false;
        self.segments.search(*bounds, |(segment, _), window| {
            if Corridor::of(segment).may_meet(bounds) {
                (meets, *window) = (true, Bounds::EMPTY);
            }
        });
        meets
    }
}
