//! The order of the segments around a vertex.

use std::cmp::Ordering;

use planimap_exact::{Point, orientation};

use crate::Chain;

/// A segment, as seen from one of its ends.
#[derive(Clone, Copy, Debug)]
pub struct Departure<'a> {
    segment: &'a [Point],
    backward: bool,
}

impl<'a> Departure<'a> {
    /// The way along a chain, forward or backward, from the joint in position `joint`.
    #[inline]
    pub fn along(chain: Chain<'a, Point>, joint: usize, backward: bool) -> Self {
        Self { segment: if backward { chain.segment_before(joint) } else { chain.segment_after(joint) }, backward }
    }

    #[inline]
    fn point(&self, index: usize) -> Point {
        self.segment[if self.backward { self.segment.len() - 1 - index } else { index }]
    }
}

/// Orders two segments that leave one point and meet nowhere else: anticlockwise, beginning at a [`Ray`] from it.
///
/// [`Ray`]: crate::Ray
#[inline]
pub fn compare_departures(a: Departure<'_>, b: Departure<'_>) -> Ordering {
    let (vertex, toward_a, toward_b) = (a.point(0), a.point(1), b.point(1));
    toward_b.is_below(vertex).cmp(&toward_a.is_below(vertex)).then_with(|| orientation(vertex, toward_b, toward_a))
}
