//! Shooting a ray to the left, which is how a point finds its face.

use std::cmp::Ordering;

use planimap_exact::{Point, Vector, orientation};

use crate::Bounds;

/// The ray that runs left from a point, tilted as [`Point::is_below`] says: it hits no vertex and runs along no line.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    /// Where it begins: within the box of the drawing.
    pub start: Point,
}

/// How a segment meets a ray.
#[derive(Clone, Debug)]
pub enum Contact {
    /// The ray's start lies on the segment.
    AtStart,
    /// The segment crosses the ray.
    Crossing(Hit),
}

/// The place where a segment crosses a ray.
#[derive(Clone, Debug)]
pub struct Hit {
    /// Whether the segment runs downwards there, so that its left side faces the ray's start.
    pub falls: bool,
    /// The hit lies `distance / rising.y` left of the start. The numerator is below 2^69.
    distance: i128,
    rising: Vector,
}

impl Ray {
    /// A box around the part of the ray up to a hit, or around all of it.
    pub fn bounds(&self, up_to: Option<&Hit>) -> Bounds {
        let left = up_to.map_or(i64::MIN, |hit| self.start.x - (hit.distance / i128::from(hit.rising.y)) as i64 - 1);
        Bounds { min: Point { x: left, ..self.start }, max: self.start }
    }

    /// Reports each contact with a segment.
    #[inline]
    pub fn meet(&self, segment: &[Point], mut report: impl FnMut(Contact)) {
        let (from, to) = (segment[0], segment[segment.len() - 1]);
        if from == self.start || to == self.start {
            return report(Contact::AtStart);
        }
        let falls = to.is_below(self.start);
        if from.is_below(self.start) == falls {
            return;
        }
        let (low, high) = if falls { (to, from) } else { (from, to) };
        match orientation(low, high, self.start) {
            Ordering::Greater => {}
            Ordering::Equal => report(Contact::AtStart),
            Ordering::Less => {
                let rising = high - low;
                report(Contact::Crossing(Hit { falls, distance: (self.start - low).cross(rising), rising }));
            }
        }
    }
}

impl Hit {
    /// `Less` if this hit is nearer to the start of the ray than `other`. Their segments meet at most at their ends.
    #[inline]
    pub fn compare(&self, other: &Self) -> Ordering {
        // The products stay below 2^69 · 2^34. Segments that tie rise from one point, and the ray passes just above it.
        let level = (self.distance * i128::from(other.rising.y)).cmp(&(other.distance * i128::from(self.rising.y)));
        level.then_with(|| 0.cmp(&self.rising.cross(other.rising)))
    }
}
