//! Counting the crossings of a line to a point that is on no edge, from another such point or from a joint.
//!
//! Points get the coordinates `(u, v)`, along the line and to its left. The line is moved to the left by less than any
//! distance, so a point on it counts as being on its right. No edge leaves the joint along it.

use std::cmp::Ordering;

use planimap_curve::Bezier;
use planimap_exact::{Dyadic, Estimate, Number, Point, orientation};

/// How often the filter may halve a curve.
const FILTER_DEPTH: u32 = 44;

/// A line of sight. Its length is below 2^53, so `u` and `v` are below 2^107.
pub(crate) struct Sight {
    pub(crate) from: Point,
    pub(crate) to: Point,
}

impl Sight {
    /// How many more times a segment crosses the line to its left than to its right. An end at its start does not count.
    pub(crate) fn crossings(&self, segment: &[Point]) -> i32 {
        let is_left = |end: Point| i32::from(orientation(self.from, self.to, end).is_gt());
        if let &[start, end] = segment {
            let parts_the_ends =
                orientation(start, end, self.from) as i32 * (orientation(start, end, self.to) as i32) < 0;
            return if parts_the_ends { is_left(end) - is_left(start) } else { 0 };
        } else if segment.iter().all(|&point| is_left(point) == is_left(segment[0])) {
            return 0;
        }
        self.count::<Estimate>(segment, FILTER_DEPTH).or_else(|| self.count::<Dyadic>(segment, u32::MAX)).unwrap_or(0)
    }

    fn count<T: Number>(&self, segment: &[Point], depth: u32) -> Option<i32> {
        let along = self.to - self.from;
        let offsets = segment.iter().map(|&point| point - self.from);
        let control = offsets.map(|offset| [number(along.dot(offset)), number(along.cross(offset))]).collect();
        let at_joint = [segment[0], segment[segment.len() - 1]].map(|end| end == self.from);
        count(&Bezier::<T> { control }, &number(along.dot(along)), at_joint, depth)
    }
}

fn number<T: Number>(value: i128) -> T {
    const LOW_BITS: u32 = 52;
    let (high, low) = ((value >> LOW_BITS) as i64, (value & ((1 << LOW_BITS) - 1)) as i64);
    i64::try_from(value).map_or_else(|_| T::of(high).times(&T::of(1 << LOW_BITS)).plus(&T::of(low)), T::of)
}

/// With exact numbers the halving ends, because a small piece is clear of both ends of the line, or else ends at the
/// joint and keeps to one side.
fn count<T: Number>(curve: &Bezier<T>, length: &T, at_joint: [bool; 2], depth: u32) -> Option<i32> {
    let all_are = |axis: usize, test: fn(Ordering) -> bool| {
        curve.control.iter().all(|point| point[axis].sign().is_some_and(test))
    };
    let all_beyond =
        |test: fn(Ordering) -> bool| curve.control.iter().all(|point| point[0].minus(length).sign().is_some_and(test));
    let [from, to] = curve.ends().map(|end| end[1].sign().map(Ordering::is_gt));
    let leaves_to_the_left = (at_joint[0] && to == Some(true)) || (at_joint[1] && from == Some(true));
    if all_are(1, Ordering::is_gt)
        || all_are(1, Ordering::is_le)
        || all_are(0, Ordering::is_le)
        || all_beyond(Ordering::is_ge)
        || (leaves_to_the_left && all_are(1, Ordering::is_ge))
    {
        return Some(0);
    } else if all_are(0, Ordering::is_gt) && all_beyond(Ordering::is_lt) {
        return Some(i32::from(to?) - i32::from(from?));
    }
    let ([first, second], depth) = (curve.halves(), depth.checked_sub(1)?);
    Some(count(&first, length, [at_joint[0], false], depth)? + count(&second, length, [false, at_joint[1]], depth)?)
}
