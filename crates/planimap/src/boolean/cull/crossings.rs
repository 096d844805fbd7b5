//! Estimates how often the curves of a drawing meet. The estimate chooses a method, and no guarantee rests on it.
//!
//! About `2√n` of the `n` legs of the control polygons are compared pair by pair, which is at most `2n` pairs; and
//! four times as many legs if those leave a doubt. A leg is chosen by its coordinates alone, so the estimate does not
//! depend on the order of the curves.

use planimap_curve::{Bounds, Chains};
use planimap_exact::{FinePoint, Point, orientation};

/// The whole map of a drawing with fewer control points than this is cheap.
const LEAST_POINTS: usize = 256;
/// A drawing is crowded if it has so many crossings, and one more for each control point.
const FEW_CROSSINGS: u64 = 1000;
/// A sample with fewer contacts than this may mislead.
const TELLING_CONTACTS: u64 = 64;
/// Legs with ends this close together, in 256ths of a step, belong to near copies or meet at a joint. A rounding makes
/// short work of both.
const CLOSE: i64 = 2 << FinePoint::BITS;

/// About how many pairs of legs meet away from their ends, if the drawing is crowded.
pub(crate) fn crowding(curves: &Chains<FinePoint>) -> Option<u64> {
    let points = curves.points().len();
    if points < LEAST_POINTS {
        return None;
    }
    let (threshold, mut one_in) = (points as u64 + FEW_CROSSINGS, points.isqrt() as u64 / 2);
    let mut contacts = count_contacts(&sample(curves, one_in));
    if contacts < TELLING_CONTACTS && 2 * contacts * one_in * one_in > threshold {
        one_in /= 4;
        contacts = count_contacts(&sample(curves, one_in));
    }
    Some(contacts * one_in * one_in).filter(|&crossings| crossings > threshold)
}

/// About one in so many legs, each from its lesser end, in ascending order.
fn sample(curves: &Chains<FinePoint>, one_in: u64) -> Vec<[Point; 2]> {
    let highest_hash = u64::MAX / one_in;
    let mut sample: Vec<[Point; 2]> = Vec::new();
    for curve in curves.iter() {
        for leg in curve.points.windows(2) {
            if hash(leg[0], leg[1]) <= highest_hash && leg[0] != leg[1] {
                sample.push([leg[0].min(leg[1]), leg[0].max(leg[1])].map(|FinePoint { x, y }| Point { x, y }));
            }
        }
    }
    sample.sort_unstable();
    sample.dedup();
    // Only legs that were made to collide in the hash can be this many.
    sample.truncate(2 * curves.points().len() / one_in as usize);
    sample
}

/// The count ends early once it is far beyond what makes a drawing crowded.
fn count_contacts(legs: &[[Point; 2]]) -> u64 {
    const ENOUGH: u64 = 1 << 18;
    let mut contacts = 0;
    for (position, &leg) in legs.iter().enumerate() {
        let bounds = Bounds::between(leg[0], leg[1]);
        for &other in &legs[position + 1..] {
            if other[0].x > leg[1].x {
                break;
            }
            let is_near = bounds.meets(&Bounds::between(other[0], other[1]));
            if is_near && reaches(leg, other) && reaches(other, leg) && !have_close_ends(leg, other) {
                contacts += 1;
            }
        }
        if contacts > ENOUGH {
            break;
        }
    }
    contacts
}

fn have_close_ends(leg: [Point; 2], other: [Point; 2]) -> bool {
    leg.iter().any(|&end| other.iter().any(|&near| (near - end).taxicab_length() <= CLOSE))
}

/// Whether a leg has a point on a line.
fn reaches(leg: [Point; 2], [from, to]: [Point; 2]) -> bool {
    let side = orientation(from, to, leg[0]);
    side.is_eq() || orientation(from, to, leg[1]) != side
}

/// A hash of a line that is the same on every run and platform.
#[inline]
pub(crate) fn hash(from: FinePoint, to: FinePoint) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let packed = |point: FinePoint| (point.x as u64).wrapping_mul(ODD).rotate_left(29) ^ point.y as u64;
    let mixed = (packed(from).wrapping_mul(ODD).rotate_left(32) ^ packed(to)).wrapping_mul(ODD);
    (mixed ^ (mixed >> 32)).wrapping_mul(ODD)
}
