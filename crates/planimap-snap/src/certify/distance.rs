//! Proves that two curves are near each other in the Fréchet sense.
//!
//! If the control points of two curves of one degree are pairwise within a distance, so are their points at equal
//! parameters. Curves that run at different speeds are cut into pieces until that holds of each pair of pieces.

use planimap_curve::Both;

use crate::float::{Curve, Vec2};

/// Covers the rounding errors. A compared control point comes from exact ones below 2^33 through at most three stages
/// of 15 interpolations, each off by five roundings of 2^-20, and three more a stage: under 2^-12 on each axis, for each curve.
const MARGIN: f64 = 1.0 / 1024.0;
/// A cut keeps this share of a piece clear of its ends, so that a matching never stands still.
const CLEAR_OF_ENDS: f64 = 1.0 / 1_048_576.0;
/// Points at equal parameters are paired if they are this near. No choice depends on the bound, so what is proved for
/// one bound is proved again for every greater one.
const IN_STEP: f64 = 1.0;
/// Where a curve stands still, as at a retracted handle, pieces are halved until they are about a step long.
const MAX_DEPTH: u32 = 64;

/// Pairs of parameters, ascending from `[0, 0]` to `[1, 1]`, between which two curves run side by side.
pub(crate) struct Matching(Vec<[f64; 2]>);

impl Matching {
    pub(crate) fn find<const N: usize>(a: &Curve<N>, b: &Curve<N>, bound: f64) -> Option<Self> {
        let mut pairs = vec![[0.0, 0.0]];
        follow([a, b], [[0.0, 1.0]; 2], bound - MARGIN, MAX_DEPTH, &mut |pair| pairs.push(pair)).then_some(Self(pairs))
    }

    /// Pairs equal parameters, and proves nothing.
    pub(crate) fn plain() -> Self {
        Self(vec![[0.0; 2], [1.0; 2]])
    }

    /// The parameter of the first curve that goes with one of the second.
    pub(crate) fn partner(&self, parameter: f64) -> f64 {
        let after = self.0.partition_point(|pair| pair[1] <= parameter);
        let Some(&[[a0, b0], [a1, b1]]) = self.0.get(after.max(1) - 1..=after.max(1)) else { return 1.0 };
        (a0 + (a1 - a0) * ((parameter - b0) / (b1 - b0))).clamp(a0, a1)
    }
}

/// Whether two curves are of one degree, and near at equal parameters.
#[inline]
pub(crate) fn is_in_step<const N: usize>(a: &Curve<N>, b: &Curve<N>, bound: f64) -> bool {
    a.degree() == b.degree()
        && a.spread().zip(b.spread()).fold(true, |all, (p, q)| all & p.is_within(bound - MARGIN, q))
}

#[inline]
pub(crate) fn is_near<const N: usize>(a: &Curve<N>, b: &Curve<N>, bound: f64) -> bool {
    is_in_step(a, b, bound) || follow([a, b], [[0.0, 1.0]; 2], bound - MARGIN, MAX_DEPTH, &mut |_| {})
}

/// Whether the inner control points of a curve are near those of a line. If its ends are known to be near too, the two
/// are near at equal parameters.
pub(crate) fn has_handles_in_step<const N: usize>(curve: &Curve<N>, [start, end]: [Vec2; 2], bound: f64) -> bool {
    let degree = curve.degree();
    (1..degree).all(|i| curve.points()[i].is_within(bound - MARGIN, start.lerp(end, i as f64 / degree as f64)))
}

pub(crate) fn is_near_point<const N: usize>(curve: &Curve<N>, point: Vec2, bound: f64) -> bool {
    curve.is_within(bound - MARGIN, point) || curve.halves().iter().all(|half| half.is_within(bound - MARGIN, point))
}

fn follow<const N: usize>(
    curves: [&Curve<N>; 2],
    ranges: [[f64; 2]; 2],
    bound: f64,
    depth: u32,
    report: &mut impl FnMut([f64; 2]),
) -> bool {
    let pieces = [curves[0].part(ranges[0]), curves[1].part(ranges[1])];
    let len = pieces[0].points().len().max(pieces[1].points().len());
    let [a, b] = pieces.both(|piece| piece.raised(len));
    if a.points().iter().zip(b.points()).all(|(p, &q)| p.is_within(bound, q)) {
        report([ranges[0][1], ranges[1][1]]);
        return true;
    }
    if depth == 0 || !(0..2).all(|end| a.ends()[end].is_within(bound, b.ends()[end])) {
        return false;
    }
    let longer = usize::from(pieces[1].size() > pieces[0].size());
    let (middle, other) = (pieces[longer].point(0.5), &pieces[1 - longer]);
    let mut shares = [0.5; 2];
    // Equal parameters are kept while they do, because the nearest point is ambiguous where a curve turns back.
    if !other.point(0.5).is_within(IN_STEP, middle) {
        let Some(nearest) = other.nearest(middle, bound) else { return false };
        shares[1 - longer] = nearest.clamp(CLEAR_OF_ENDS, 1.0 - CLEAR_OF_ENDS);
    }
    let cuts = [0, 1].both(|i| ranges[i][0] + (ranges[i][1] - ranges[i][0]) * shares[i]);
    follow(curves, [0, 1].both(|i| [ranges[i][0], cuts[i]]), bound, depth - 1, report)
        && follow(curves, [0, 1].both(|i| [cuts[i], ranges[i][1]]), bound, depth - 1, report)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn cubic(points: [(f64, f64); 4]) -> Curve<4> {
        Curve::from_fn(4, |i| Vec2 { x: points[i].0, y: points[i].1 })
    }

    #[test]
    fn a_greater_bound_never_fails_where_a_lesser_one_holds() {
        let ride = cubic([(0.0, 0.0), (12.0, 0.0), (2.0, -1.0), (8.0, 1.0)]);
        let mut proved = 0;
        for (x, y) in (10..20).flat_map(|x| (-8..4).map(move |y| (f64::from(x), f64::from(y)))) {
            let strand = cubic([(0.0, 0.0), (x, -2.0), (y, 0.0), (8.0, 1.0)]);
            let verdicts = [1.3, 1.48, 1.63, 1.83, 2.03, 2.18, 2.89].map(|bound| is_near(&ride, &strand, bound));
            assert!(verdicts.is_sorted(), "{strand:?}");
            proved += usize::from(!verdicts[0] && verdicts[6]);
        }
        assert!(proved > 10);
    }
}
