//! Proves that replacing a run of curves by one curve passes over nothing.

use crate::float::{Curve, Vec2};

/// Covers the rounding errors of 40 halvings of 15 means each, on coordinates below 2^33, and those of the point.
const MARGIN: f64 = 1.0 / 1024.0;
const MAX_DEPTH: u32 = 40;

/// False if the closed walk, along `old` and back along `new`, is proved not to wind around the middle of `other`.
/// The two must be within `reach` of each other in the Fréchet sense, so that one slides onto the other within that.
pub(crate) fn sweeps_over<const N: usize>(old: &[Curve<N>], new: &Curve<N>, other: &Curve<N>, reach: f64) -> bool {
    let point = other.point(0.5);
    if old.len() > 2 && !may_come_near(new, point, reach) {
        return false;
    }
    let crossings = |curve: &Curve<N>| crossings(curve, point, MAX_DEPTH);
    let (before, after): (Option<i32>, _) = (old.iter().map(crossings).sum(), crossings(new));
    before.is_none() || before != after
}

/// False only if a curve keeps farther than `reach` from a point.
fn may_come_near<const N: usize>(curve: &Curve<N>, point: Vec2, reach: f64) -> bool {
    let ([min, max], wide) = (curve.corners(), reach + MARGIN);
    let is_in_box =
        (min.x - wide..=max.x + wide).contains(&point.x) && (min.y - wide..=max.y + wide).contains(&point.y);
    is_in_box && (curve.size() <= reach || curve.halves().iter().any(|half| may_come_near(half, point, reach)))
}

/// The net crossings of a ray to the left. A piece whose box is clear of the point winds as its chord does.
fn crossings<const N: usize>(curve: &Curve<N>, point: Vec2, depth: u32) -> Option<i32> {
    let ([min, max], [start, end]) = (curve.corners(), curve.ends());
    if min.x > point.x + MARGIN || min.y > point.y + MARGIN || max.y < point.y - MARGIN {
        Some(0)
    } else if max.x < point.x - MARGIN {
        Some(i32::from(start.y > point.y) - i32::from(end.y > point.y))
    } else if depth == 0 || curve.size() < MARGIN {
        None
    } else {
        curve.halves().iter().map(|half| crossings(half, point, depth - 1)).sum()
    }
}
