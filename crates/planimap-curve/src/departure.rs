//! The order of the segments around a vertex.

use std::cmp::Ordering;

use planimap_exact::{Point, Vector};

use crate::{Chain, Fork};

/// The direction in which a segment leaves one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Heading {
    tangent: Vector,
    /// Whether it begins below a [`Ray`](crate::Ray) from its start. A level tangent does not settle that.
    is_below: bool,
}

impl Heading {
    /// The way along a chain, forward or backward, from the joint in position `joint`.
    #[inline]
    pub fn along(chain: Chain<'_, Point>, joint: usize, backward: bool) -> Self {
        let (mut position, mut tangent) = (joint, Vector::default());
        loop {
            position = if backward { position - 1 } else { position + 1 };
            let offset = chain.points[position] - chain.points[joint];
            if tangent == Vector::default() {
                tangent = offset;
            }
            if offset.y != 0 || !chain.handles[position] {
                return Self { tangent, is_below: if offset.y != 0 { offset.y } else { tangent.x } < 0 };
            }
        }
    }

    /// The order of [`compare_departures`], unless the tangents are parallel.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        other.is_below.cmp(&self.is_below).then_with(|| other.tangent.cross(self.tangent).cmp(&0))
    }
}

/// A segment, as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Departure<'a> {
    segment: &'a [Point],
    backward: bool,
    heading: Heading,
}

impl<'a> Departure<'a> {
    /// The way along a chain, forward or backward, from the joint in position `joint`.
    #[inline]
    pub fn along(chain: Chain<'a, Point>, joint: usize, backward: bool) -> Self {
        let segment = if backward { chain.segment_before(joint) } else { chain.segment_after(joint) };
        Self { segment, backward, heading: Heading::along(chain, joint, backward) }
    }

    fn points(&self) -> Vec<Point> {
        if self.backward { self.segment.iter().rev().copied().collect() } else { self.segment.to_vec() }
    }

    /// Which side of its tangent it keeps to at first.
    fn bend(&self) -> Ordering {
        let points = self.points();
        points
            .iter()
            .map(|&point| self.heading.tangent.cross(point - points[0]).cmp(&0))
            .find(|side| side.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}

/// Orders two segments that leave one point and meet nowhere else: anticlockwise, beginning at a [`Ray`] from it.
///
/// [`Ray`]: crate::Ray
#[inline]
pub fn compare_departures(a: Departure<'_>, b: Departure<'_>) -> Ordering {
    a.heading.compare(b.heading).then_with(|| compare_parallel(a, b))
}

#[cold]
fn compare_parallel(a: Departure<'_>, b: Departure<'_>) -> Ordering {
    if a.heading.tangent.dot(b.heading.tangent) < 0 {
        // Opposite tangents in one half are level. The lower half begins on the left, and the upper on the right.
        return if (a.heading.tangent.x < 0) == a.heading.is_below { Ordering::Less } else { Ordering::Greater };
    }
    a.bend()
        .cmp(&b.bend())
        .then_with(|| Fork::between([&a.points(), &b.points()]).map_or(Ordering::Equal, |fork| fork.order))
}
