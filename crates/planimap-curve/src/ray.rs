//! Counting the crossings of a ray, which is how a point finds its face.

use std::cmp::Ordering;

use planimap_exact::{Big, Dyadic, Estimate, Number, Point, Polynomial, orientation};

use crate::{Bezier, Bounds, Chain};

/// How often the filter may halve a curve.
const FILTER_DEPTH: u32 = 44;

/// How often a curve is halved in plain doubles. Each halving adds three roundings of 2^-19 to coordinates below 2^35.
const PLAIN_DEPTH: u32 = 32;
/// More than those errors add up to.
const PLAIN_MARGIN: f64 = 1.0 / 1024.0;

/// The ray that runs left from a point, tilted as [`Point::is_below`] says: it hits no joint and runs along no line.
///
/// The segments that it is tried on are simple, and have no cusp.
#[derive(Clone, Copy, Debug)]
pub struct Ray {
    /// Where it begins: within two steps of the drawing's box.
    pub start: Point,
}

impl Ray {
    /// Whether the ray's start lies on a segment.
    #[inline]
    pub fn starts_on(&self, segment: &[Point]) -> bool {
        let (from, to) = (segment[0], segment[segment.len() - 1]);
        if !Bounds::around(segment).contains(self.start) {
            return false;
        } else if segment.len() == 2 {
            return orientation(from, to, self.start).is_eq();
        }
        // A simple curve passes a point once, and goes on, so the common factor of its coordinates changes sign.
        let passes = || {
            let [x, y] = Polynomial::of_segment(segment, self.start);
            let common = x.gcd(y);
            common.at(&Big::from(0i64)).sign() != common.at(&Big::from(1i64)).sign()
        };
        from == self.start
            || to == self.start
            || (!misses_origin(&Bezier::new(segment, self.start), FILTER_DEPTH) && passes())
    }

    /// The crossings of a quadratic or a cubic that keeps well clear of the ray's start.
    fn plain_crossings(&self, segment: &[Point]) -> Option<i32> {
        fn offsets<const N: usize>(segment: &[Point], start: Point) -> [[f64; 2]; N] {
            std::array::from_fn(|i| [(segment[i].x - start.x) as f64, (segment[i].y - start.y) as f64])
        }
        match segment.len() {
            _ if segment[0] == self.start || segment[segment.len() - 1] == self.start => None,
            3 => count_plainly(offsets::<3>(segment, self.start), PLAIN_DEPTH),
            4 => count_plainly(offsets::<4>(segment, self.start), PLAIN_DEPTH),
            _ => None,
        }
    }

    /// The sum of [`Self::crossings`] over a chain.
    #[inline]
    pub fn crossings_of(&self, chain: Chain<'_, Point>) -> i32 {
        let (mut falls, mut first, mut sides) = (0, 0, [false; 2]);
        for (position, point) in chain.points.iter().enumerate() {
            sides[usize::from(point.y > self.start.y)] = true;
            if !chain.handles[position] {
                if sides == [true; 2] {
                    falls += self.crossings(&chain.points[first..=position]);
                }
                (first, sides) = (position, [point.y <= self.start.y, point.y > self.start.y]);
            }
        }
        falls
    }

    /// How many more times a segment crosses the ray downwards than upwards. The ray's start is not on the segment,
    /// unless it is an end of it; the crossings do not count that end.
    #[inline]
    pub fn crossings(&self, segment: &[Point]) -> i32 {
        let (from, to, bounds) = (segment[0], segment[segment.len() - 1], Bounds::around(segment));
        let fall = i32::from(to.is_below(self.start)) - i32::from(from.is_below(self.start));
        if bounds.min.x >= self.start.x || bounds.min.y > self.start.y || bounds.max.y <= self.start.y {
            0
        } else if bounds.max.x < self.start.x {
            fall
        } else if segment.len() == 2 {
            if orientation(from, to, self.start) as i32 == fall { fall } else { 0 }
        } else if let Some(falls) = self.plain_crossings(segment) {
            falls
        } else {
            let at_origin = [from, to].map(|end| end == self.start);
            let exactly = || count::<Dyadic>(&Bezier::new(segment, self.start), at_origin, u32::MAX);
            count::<Estimate>(&Bezier::new(segment, self.start), at_origin, FILTER_DEPTH).or_else(exactly).unwrap_or(0)
        }
    }
}

fn all_are<T: Number>(curve: &Bezier<T>, axis: usize, test: fn(Ordering) -> bool) -> bool {
    curve.control.iter().all(|point| point[axis].sign().is_some_and(test))
}

fn misses_origin(curve: &Bezier<Estimate>, depth: u32) -> bool {
    (0..2).any(|axis| all_are(curve, axis, Ordering::is_gt) || all_are(curve, axis, Ordering::is_lt))
        || (depth > 0 && curve.halves().iter().all(|half| misses_origin(half, depth - 1)))
}

/// The crossings of the ray from the origin. With exact numbers the halving ends, because a small piece is clear of the
/// origin, or else ends there and only rises or falls.
fn count<T: Number>(curve: &Bezier<T>, at_origin: [bool; 2], depth: u32) -> Option<i32> {
    let climbs = |test: fn(Ordering) -> bool| {
        curve.control.windows(2).all(|leg| leg[1][1].minus(&leg[0][1]).sign().is_some_and(test))
    };
    if all_are(curve, 0, Ordering::is_ge)
        || all_are(curve, 1, Ordering::is_gt)
        || all_are(curve, 1, Ordering::is_le)
        || (at_origin[0] && climbs(Ordering::is_ge))
        || (at_origin[1] && climbs(Ordering::is_le))
    {
        return Some(0);
    } else if all_are(curve, 0, Ordering::is_lt) {
        let [from, to] = curve.ends().map(|end| end[1].sign().map(|sign| i32::from(sign.is_le())));
        return Some(to? - from?);
    }
    let ([first, second], depth) = (curve.halves(), depth.checked_sub(1)?);
    Some(count(&first, [at_origin[0], false], depth)? + count(&second, [false, at_origin[1]], depth)?)
}

/// A piece whose box is clear of the origin winds around it as its chord does. The chords join up, and the ends of the
/// whole curve are exact, so it does not matter on which side of the ray the errors put the joints between.
fn count_plainly<const N: usize>(control: [[f64; 2]; N], depth: u32) -> Option<i32> {
    let all_beyond = |axis: usize, sign: f64| control.iter().all(|point| sign * point[axis] > PLAIN_MARGIN);
    if all_beyond(0, 1.0) || all_beyond(1, 1.0) || all_beyond(1, -1.0) {
        return Some(0);
    } else if all_beyond(0, -1.0) {
        return Some(i32::from(control[N - 1][1] <= 0.0) - i32::from(control[0][1] <= 0.0));
    }
    let (mut first, mut second, depth) = (control, control, depth.checked_sub(1)?);
    for (level, point) in first.iter_mut().enumerate().skip(1) {
        (0..N - level).for_each(|i| {
            second[i] = [(second[i][0] + second[i + 1][0]) / 2.0, (second[i][1] + second[i + 1][1]) / 2.0]
        });
        *point = second[0];
    }
    Some(count_plainly(first, depth)? + count_plainly(second, depth)?)
}
