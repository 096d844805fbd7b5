//! Proves pieces of curves apart that run side by side. Lines between them would take `√length` halvings.
//!
//! The margins are those of the [filter](super::filter): each coordinate of a piece is off by under a fifth of one.

use planimap_curve::Both;

use crate::float::{Curve, Vec2};

/// Smaller pieces, in steps, are soon parted by lines.
const LARGE: f64 = 512.0;
/// Pieces run side by side if the squared sine between their chords is below this.
const PARALLEL: f64 = 0.05 * 0.05;
/// A piece may be prolonged by so much of its range at either end.
const PROLONGED: f64 = 1.1;

/// Whether two pieces are apart as those of parallel curves are, however close: side by side, or one after the other.
///
/// If `a(s) = b(t)`, then `b(t) - a(t)` is zero or runs along a chord of `a`. It is a mean of the gaps between control
/// points, and a chord is a sum of legs, so that cannot be if every gap points to the same side of every leg.
///
/// Pieces that turn further are taken by halves. A chord from a point of one half is a sum of that half's legs and of
/// the lines between the middle and the other half's control points.
pub(super) fn run_beside<const N: usize>(a: &Curve<N>, b: &Curve<N>, margin: f64) -> bool {
    let b = b.reversed_if(a.chord().dot(b.chord()) < 0.0);
    let side = a.chord().cross(b.ends()[0] - a.ends()[0]).signum();
    let gaps = |a: &Curve<N>, b: &Curve<N>| Curve::<N>::from_fn(a.points().len(), |i| b.points()[i] - a.points()[i]);
    // Each factor is off by less than half a margin on each axis.
    let is_aside = |leg: Vec2, gaps: &Curve<N>| {
        let excess =
            |gap: Vec2| side * leg.cross(gap) - margin * (leg.taxicab_length() + gap.taxicab_length() + margin);
        gaps.spread().fold(true, |all, gap| all & (excess(gap) > 0.0))
    };
    let by_halves = |own: [Curve<N>; 2], other: [Curve<N>; 2]| {
        let (middle, gaps) = (own[0].ends()[1], [0, 1].both(|half| gaps(&own[half], &other[half])));
        (1..=a.degree()).all(|i| {
            let [first, second] = [&own[0], &own[1]].both(|half| [half.points()[i - 1], half.points()[i]]);
            (is_aside(first[1] - first[0], &gaps[0]) & is_aside(second[1] - middle, &gaps[0]))
                && (is_aside(second[1] - second[0], &gaps[1]) & is_aside(middle - first[0], &gaps[1]))
        })
    };
    let side_by_side = |gaps: Curve<N>| {
        is_aside(a.chord(), &gaps) && (a.legs().all(|leg| is_aside(leg, &gaps)) || by_halves(a.halves(), b.halves()))
    };
    let follow = |chord: Vec2| {
        let ([a0, a1], [b0, b1]) = (a.heights(chord, a.ends()[0]), b.heights(chord, a.ends()[0]));
        (b0 - a1).max(a0 - b1) > margin * chord.taxicab_length()
    };
    (a.degree() == b.degree() && side_by_side(gaps(a, &b))) || follow(a.chord()) || follow(b.chord())
}

/// The same for large pieces, up to cubics, that begin and end at different places. Each is prolonged to the ends of the
/// other, so that equal parameters lie side by side again. If the longer curves are apart, so are the pieces.
///
/// An interpolation at a parameter from -1.1 to 2.1 multiplies errors by 3.2 at most, and three of them by 33. A piece
/// of a cubic is off by a fifth of what the margin allows for, and the interpolations add five roundings each: in all
/// `33 · (147 + 15)` roundings, of which a margin has 4,096. The test asks for errors under half a margin, so one
/// eight times as wide will do.
pub(super) fn run_beside_when_prolonged<const N: usize>(a: &Curve<N>, b: &Curve<N>, margin: f64) -> bool {
    let (along_a, along_b) = (a.chord(), b.chord());
    let lengths = [along_a, along_b].both(Vec2::squared_length);
    let turn = along_a.cross(along_b);
    let is_suited = a.degree() == b.degree() && (2..=3).contains(&a.degree());
    if !is_suited || lengths[0].min(lengths[1]) < LARGE * LARGE || turn * turn > PARALLEL * lengths[0] * lengths[1] {
        return false;
    }
    let pieces = [*a, b.reversed_if(along_a.dot(along_b) < 0.0)];
    let mut ranges = [[0.0, 1.0]; 2];
    for end in [0, 1] {
        let is_beyond = |t: f64| if end == 0 { t < 0.0 } else { t > 1.0 };
        let on_first = abreast(&pieces[0], pieces[1].ends()[end]);
        if is_beyond(on_first) {
            ranges[0][end] = on_first;
        } else {
            let on_second = abreast(&pieces[1], pieces[0].ends()[end]);
            ranges[1][end] = if is_beyond(on_second) { on_second } else { end as f64 };
        }
    }
    ranges.as_flattened().iter().all(|t| (-PROLONGED..=1.0 + PROLONGED).contains(t))
        && run_beside(&pieces[0].part(ranges[0]), &pieces[1].part(ranges[1]), 8.0 * margin)
}

/// About the parameter at which a flat curve, prolonged if need be, is nearest to a point.
fn abreast<const N: usize>(curve: &Curve<N>, point: Vec2) -> f64 {
    let mut parameter = (point - curve.ends()[0]).dot(curve.chord()) / curve.chord().squared_length();
    for _ in 0..2 {
        let [foot, tangent] = curve.at(parameter);
        parameter += (point - foot).dot(tangent) / tangent.squared_length();
    }
    parameter
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn staggered_pieces_of_a_curve_are_apart_only_if_one_is_moved_clear_of_the_other() {
        let arch = [[0.0, 0.0], [3e8, 2e8], [7e8, 2.5e8], [1e9, 0.0]].map(|[x, y]| Vec2 { x, y });
        let (arch, margin) = (Curve::<4>::from_fn(4, |i| arch[i]), 1e9 / (1u64 << 41) as f64);
        for start in (0..40).map(|step| 0.02 * f64::from(step)) {
            let [a, b] = [0.0, 0.006].map(|lag| arch.part([start + lag, start + lag + 0.02]));
            let lifted = |lifts: [f64; 4]| Curve::<4>::from_fn(4, |i| b.points()[i] + Vec2 { x: 0.0, y: lifts[i] });
            assert!(!run_beside(&a, &lifted([1.0; 4]), margin));
            assert!(run_beside_when_prolonged(&a, &lifted([1.0; 4]), margin));
            assert!(run_beside_when_prolonged(&a, &lifted([-1.0; 4]).reversed_if(true), margin));
            // It overlaps, crosses, and dips through.
            for lifts in [[0.0; 4], [1.0, -1.0, -3.0, -5.0], [1.0, -9.0, 1.0, 1.0]] {
                assert!(!run_beside_when_prolonged(&a, &lifted(lifts), margin), "{start} {lifts:?}");
            }
        }
    }
}
