//! The order of the segments around a vertex.

use std::cmp::Ordering;

use planimap_exact::{Point, Vector};

use crate::{Chain, Fork};

/// A segment, as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Departure<'a> {
    segment: &'a [Point],
    backward: bool,
    tangent: Vector,
    /// Whether it begins below a [`Ray`](crate::Ray) from its start. A level tangent does not settle that.
    is_below: bool,
}

impl<'a> Departure<'a> {
    /// The way along a chain, forward or backward, from the joint in position `joint`.
    #[inline]
    pub fn along(chain: Chain<'a, Point>, joint: usize, backward: bool) -> Self {
        let segment = if backward { chain.segment_before(joint) } else { chain.segment_after(joint) };
        let mut offsets =
            (1..segment.len()).map(|i| segment[if backward { segment.len() - 1 - i } else { i }] - chain.points[joint]);
        let tangent = offsets.find(|&offset| offset != Vector::default()).unwrap_or_default();
        let rise = if tangent.y != 0 {
            tangent.y
        } else {
            offsets.find(|offset| offset.y != 0).map_or(tangent.x, |offset| offset.y)
        };
        Self { segment, backward, tangent, is_below: rise < 0 }
    }

    fn points(&self) -> Vec<Point> {
        if self.backward { self.segment.iter().rev().copied().collect() } else { self.segment.to_vec() }
    }

    /// Which side of its tangent it keeps to at first.
    fn bend(&self) -> Ordering {
        let points = self.points();
        points
            .iter()
            .map(|&point| self.tangent.cross(point - points[0]).cmp(&0))
            .find(|side| side.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}

/// Orders two segments that leave one point and meet nowhere else: anticlockwise, beginning at a [`Ray`] from it.
///
/// [`Ray`]: crate::Ray
#[inline]
pub fn compare_departures(a: Departure<'_>, b: Departure<'_>) -> Ordering {
    b.is_below.cmp(&a.is_below).then_with(|| b.tangent.cross(a.tangent).cmp(&0)).then_with(|| compare_parallel(a, b))
}

#[cold]
fn compare_parallel(a: Departure<'_>, b: Departure<'_>) -> Ordering {
    if a.tangent.dot(b.tangent) < 0 {
        // Opposite tangents in one half are level. The lower half begins on the left, and the upper on the right.
        return if (a.tangent.x < 0) == a.is_below { Ordering::Less } else { Ordering::Greater };
    }
    a.bend()
        .cmp(&b.bend())
        .then_with(|| Fork::between([&a.points(), &b.points()]).map_or(Ordering::Equal, |fork| fork.order))
}
