//! The first round of a drawing of lines, and the proof that most of their pieces need no second look.
//!
//! A line is cut at grid points that advance along it and lie within [`TUBE`] of it, so its pieces stay in that tube.
//! Two lines that are more than two tubes apart then stay apart. Two that cross, or share an end, have a common vertex
//! `v`. Let `σ` be the sine of their angle, and let the vertices of one stray from it by at most `d`. A point of its
//! pieces that is `g` along from `v` is at least `g σ - 2 d - TUBE` from the other line, and so outside that one's tube
//! if `g σ > 2 d + 2 TUBE`. (At an obtuse joint the other's pieces reach only a tube along this line, which is less.)
//!
//! Call a piece *settled* if each of its ends is that far from the vertices before and after, for the least sine of
//! its line. Such a piece can enter the other's tube only if it ends at `v`, and even then its far end is outside. So
//! two settled pieces meet at most in `v`. The same holds of a line that is not cut, if its far end is outside the tube.

use planimap_curve::Both;

use super::examine::Examiner;
use super::thicket::Loads;
use super::{Findings, PlainCrossing};

use crate::float::Curve;
use crate::strand::Strand;

/// How far the vertices of a line may stray from it, in steps.
const TUBE: f64 = 1.5;
/// Two tubes, and far more than the rounding errors, which are below 2^-16 steps.
const CLEARANCE: f64 = 2.0 * TUBE + 0.125;
/// Lines whose boxes, grown by this many steps, do not meet are clear of each other.
pub(super) const REACH: f64 = 2.0;
/// Only sines below this are recorded.
pub(super) const STEEP: f32 = 0.7;

/// A line, and the sine of its angle with another that it meets; or zero, if they are near in some other way.
pub(super) type Slant = (u32, f32);

impl<const N: usize> Examiner<'_, N> {
    /// As [`Self::examine_pair`], and records their slants.
    #[inline]
    pub(super) fn examine_lines(&self, a: usize, b: usize, loads: &Loads<'_, N>, findings: &mut Findings) {
        let sine = self.relate([a, b], loads, findings).unwrap_or_else(|| {
            self.examine_pair(a, b, loads, findings);
            0.0
        });
        if sine < f64::from(STEEP) {
            findings.slants.extend([(a as u32, sine as f32), (b as u32, sine as f32)]);
        }
    }

    /// The sine that counts for two lines that are clear of each other, meet at a joint, or cross plainly.
    #[inline]
    fn relate(&self, numbers: [usize; 2], loads: &Loads<'_, N>, findings: &mut Findings) -> Option<f64> {
        let strands = numbers.both(|number| &self.strands[number]);
        let ([a0, a1], [b0, b1]) = (strands[0].curve.ends(), strands[1].curve.ends());
        let (along_a, along_b) = (a1 - a0, b1 - b0);
        // These are at least the cross products of a point at that distance.
        let (clear_of_a, clear_of_b) = (CLEARANCE * along_a.taxicab_length(), CLEARANCE * along_b.taxicab_length());
        let turn = along_a.cross(along_b);
        let sine = || turn.abs() / (along_a.squared_length() * along_b.squared_length()).sqrt();

        let (is_aligned, is_opposed) = ((a0 == b0) | (a1 == b1), (a0 == b1) | (a1 == b0));
        if is_aligned | is_opposed {
            let is_obtuse = along_a.dot(along_b) * if is_aligned { 1.0 } else { -1.0 } < 0.0;
            return if is_obtuse && !self.may_improve(strands[0], strands[1]) {
                Some(1.0)
            } else {
                (turn.abs() > clear_of_a.max(clear_of_b)).then(sine)
            };
        }
        let (from_a, from_b) = (along_a.cross(b0 - a0), along_b.cross(a0 - b0));
        let (of_b, of_a) = ([from_a, from_a + turn], [from_b, from_b - turn]);
        let is_beyond = |[p, q]: [f64; 2], clear: f64| ((p > clear) & (q > clear)) | ((p < -clear) & (q < -clear));
        if is_beyond(of_b, clear_of_a) | is_beyond(of_a, clear_of_b) {
            return Some(1.0);
        }
        let straddles = |[p, q]: [f64; 2], clear: f64| is_beyond([p, -q], clear);
        if !(straddles(of_b, clear_of_a) & straddles(of_a, clear_of_b)) {
            return None;
        }
        let [first, second] = strands.both(|strand| strand.shape(self.urcurves));
        let (between, turn) = (second.ends()[0] - first.ends()[0], first.chord().cross(second.chord()));
        let parameters = [between.cross(second.chord()) / turn, between.cross(first.chord()) / turn];
        let (at, is_inside) = (first.point(parameters[0]).rounded(), |t: f64| 0.0 < t && t < 1.0);
        (is_inside(parameters[0]) && is_inside(parameters[1])).then(|| {
            findings.crossings.push(PlainCrossing { strands: numbers.both(|number| number as u32), parameters, at });
            loads.add((numbers, false));
            sine()
        })
    }
}

/// Says of each piece of a line whether it is settled. `sine` is the line's least.
pub(super) fn settle<const N: usize>(line: &Curve<N>, sine: f32, pieces: &[Strand<N>], is_settled: &mut Vec<bool>) {
    let (start, along) = (line.ends()[0], line.chord() * (1.0 / line.chord().length()));
    let (mut stray, mut advances) = (0.0, true);
    for piece in pieces {
        let aside = along.cross(piece.curve.ends()[1] - start).abs();
        stray = if aside > stray { aside } else { stray };
        advances &= piece.curve.chord().dot(line.chord()) > 0.0;
    }
    let least = (CLEARANCE + 2.0 * stray) / f64::from(sine);
    let is_long = |position: usize| pieces.get(position).is_none_or(|piece| piece.curve.chord().dot(along) > least);
    let is_in_tube = advances && stray <= TUBE;
    is_settled.clear();
    is_settled
        .extend((0..pieces.len()).map(|i| is_in_tube && is_long(i.wrapping_sub(1)) && is_long(i) && is_long(i + 1)));
}
