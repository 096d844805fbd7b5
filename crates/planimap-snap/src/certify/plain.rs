//! The quick part of the certificate, which settles most pairs of whole grid curves without halving them.
//!
//! Their control points are integers below 2^33, so differences are exact. Rounding keeps the order of two products,
//! so a cross or scalar product of exact vectors has the right sign unless it comes out as zero.

use super::filter::are_parted;
use crate::float::{Curve, Vec2};

/// A height along `d` is off by less than `2^-52 · 2^34 |d|₁`.
const MARGIN: f64 = 1.0 / 1024.0;

/// True only if two grid curves meet at most in one point, at which both end.
#[inline]
pub(crate) fn are_plainly_apart<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> bool {
    let ([a0, a1], [b0, b1]) = (a.ends(), b.ends());
    let (at_start, at_end) = ((a0 == b0) | (a0 == b1), (a1 == b0) | (a1 == b1));
    let are_lines = a.degree() == 1 && b.degree() == 1;
    if !(at_start | at_end) {
        let has_on_one_side = |[first, second]: [f64; 2]| first * second > 0.0;
        return if are_lines { sides(a, b).into_iter().any(has_on_one_side) } else { are_parted(a, b, MARGIN) };
    }
    let vertex = if at_start { a0 } else { a1 };
    let (away_a, away_b) = ((a0 - vertex) + (a1 - vertex), (b0 - vertex) + (b1 - vertex));
    if are_lines {
        return (away_a.cross(away_b) != 0.0) | (away_a.dot(away_b) < 0.0);
    }
    let normal = away_a * away_b.taxicab_length() - away_b * away_a.taxicab_length();
    let keeps_to = |curve: &Curve<N>, normal: Vec2| {
        curve.spread().fold(true, |all, point| all & (((point - vertex).dot(normal) > 0.0) | (point == vertex)))
    };
    keeps_to(a, normal) & keeps_to(b, normal * -1.0)
}

/// True only if two grid curves lie on opposite sides of a line along an axis, and neither lies in it. Each has a
/// control point off the line, so it can reach the line only with its ends.
pub(super) fn abut<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> bool {
    let ([a0, a1], [b0, b1]) = (a.corners(), b.corners());
    let on_axis = |[a0, a1, b0, b1]: [f64; 4]| a0 < a1 && b0 < b1 && (a1 <= b0 || b1 <= a0);
    on_axis([a0.x, a1.x, b0.x, b1.x]) || on_axis([a0.y, a1.y, b0.y, b1.y])
}

/// True only if one grid curve is the other with some control points moved to one side of all its legs.
///
/// If `a(s) = b(t)`, then `b(t) - a(t)` is zero or runs along a chord of `a`, which is a sum of legs. It is also a mean
/// of the gaps between control points, so it points to that side of every such chord, unless `t` is an end that has not
/// moved. And `a` passes no point twice, because all its legs cross the direction of a gap in one sense.
pub(super) fn is_moved_aside<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> bool {
    if a.degree() != b.degree() {
        return false;
    }
    let b = b.reversed_if(a.chord().dot(b.chord()) < 0.0);
    let mut side = 0.0;
    for gap in a.points().iter().zip(b.points()).map(|(&p, &q)| q - p).filter(|&gap| gap != Vec2::default()) {
        if side == 0.0 {
            side = a.chord().cross(gap).signum();
        }
        if !a.legs().all(|leg| side * leg.cross(gap) > 0.0) {
            return false;
        }
    }
    side != 0.0
}

/// For each of two lines, how far the ends of the other lie to its left, times its length.
#[inline]
pub(super) fn sides<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> [[f64; 2]; 2] {
    let beside = |line: &Curve<N>, [from, to]: [Vec2; 2]| {
        [line.chord().cross(from - line.ends()[0]), line.chord().cross(to - line.ends()[0])]
    };
    [beside(a, b.ends()), beside(b, a.ends())]
}

/// True only if the control points of a grid curve advance along its chord, which makes it simple (Eigenwillig et al.,
/// Lemma 3).
#[inline]
pub(super) fn plainly_advances<const N: usize>(curve: &Curve<N>) -> bool {
    curve.degree() == 1 || curve.legs().all(|leg| leg.dot(curve.chord()) > 0.0)
}

#[cfg(test)]
mod tests {
    use super::super::exact;
    use super::*;
    use crate::urcurve::grid_points;

    #[test]
    fn what_is_proved_of_a_curve_and_a_moved_copy_holds_in_exact_arithmetic() {
        let arch = [[0.0, 0.0], [7.0, 9.0], [16.0, 7.0], [23.0, 1.0]].map(|[x, y]| Vec2 { x, y });
        let moves = [[0.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.0, -1.0], [23.0, 0.0]].map(|[x, y]| Vec2 { x, y });
        let (model, mut proved) = (Curve::<4>::from_fn(4, |i| arch[i]), [0; 2]);
        for code in 0..5usize.pow(4) {
            let copy = Curve::from_fn(4, |i| arch[i] + moves[code / 5usize.pow(i as u32) % 5]);
            let verdicts = [is_moved_aside(&model, &copy), abut(&model, &copy)];
            if verdicts != [false; 2] {
                assert!(exact::are_apart(&grid_points(&model), &grid_points(&copy)), "{copy:?}");
            }
            (0..2).for_each(|i| proved[i] += usize::from(verdicts[i]));
        }
        assert!(proved[0] >= 30 && proved[1] >= 1, "{proved:?}");
    }
}
