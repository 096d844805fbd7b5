//! Fields: functions of the plane that are level along one curve, and so part the curves that run beside it.
//!
//! Any field will do for the proof: curves whose ranges of heights are apart have no point in common. A good one makes
//! those ranges narrow.

use super::Member;
use crate::float::{Curve, Vec2, extent};

/// A band holds the heights of all points within a step of its curve. The hundredth covers the rounding errors: a
/// factor is off by less than 2^-12 at coordinates below 2^33, and a sum of products by 2^-16 times either factor.
const REACH: f64 = 1.01;
/// Fields are tried on so many members of a crowd.
const SAMPLES: usize = 24;

/// The function `normal · (p - origin) + offset`. The normal is at most 1 long, up to rounding.
#[derive(Clone, Copy, Default)]
struct Factor {
    normal: Vec2,
    origin: Vec2,
    offset: f64,
}

impl Factor {
    /// The signed distance from a line, or zero if it has no direction.
    fn beside(origin: Vec2, along: Vec2) -> Self {
        Self { normal: along.turned_left() * (1.0 / along.length().max(1.0)), origin, offset: 0.0 }
    }

    #[inline]
    fn at(&self, point: Vec2) -> f64 {
        (point - self.origin).dot(self.normal) + self.offset
    }
}

/// The function `first · second - weight · chord²`, whose levels are lines or similar conics.
#[derive(Clone, Copy)]
pub(super) struct Field {
    first: Factor,
    second: Factor,
    chord: Factor,
    weight: f64,
}

impl Field {
    /// Of a few fields, the one in which the fewest bands of a sample overlap.
    pub(super) fn best_for<'c, const N: usize>(
        busiest: Member,
        members: &[Member],
        curve: &(dyn Fn(Member) -> &'c Curve<N> + Sync),
    ) -> Self {
        let sample: Vec<&Curve<N>> =
            (0..SAMPLES).map(|i| curve(members[(2 * i + 1) * members.len() / (2 * SAMPLES)])).collect();
        let largest = sample.iter().copied().max_by(|a, b| a.size().total_cmp(&b.size()));
        let axes = [Vec2 { x: 1.0, y: 0.0 }, Vec2 { x: 0.0, y: 1.0 }].map(|axis| Self::straight(Vec2::default(), axis));
        let pivots = largest.into_iter().chain([curve(busiest), sample[SAMPLES / 2]]);
        let overlaps = |field: &Self| {
            let bands: Vec<[f64; 2]> = sample.iter().map(|curve| field.band(curve)).collect();
            bands.iter().map(|a| bands.iter().filter(|b| a[0] <= b[1] && b[0] <= a[1]).count()).sum::<usize>()
        };
        pivots.map(Self::along).chain(axes).min_by_key(overlaps).unwrap_or(axes[0])
    }

    fn straight(origin: Vec2, along: Vec2) -> Self {
        let one = Factor { offset: 1.0, ..Factor::default() };
        Self { first: Factor::beside(origin, along), second: one, chord: Factor::default(), weight: 0.0 }
    }

    /// Level on the conic that has a curve's ends, its tangents there, and its middle.
    fn along<const N: usize>(curve: &Curve<N>) -> Self {
        let ([start, end], middle) = (curve.ends(), curve.point(0.5));
        let (first, second) = (Factor::beside(start, curve.at(0.0)[1]), Factor::beside(end, curve.at(1.0)[1]));
        let chord = Factor::beside(start, curve.chord());
        if chord.at(middle).abs() < 1.0 || first.normal == Vec2::default() || second.normal == Vec2::default() {
            return Self::straight(start, curve.chord());
        }
        Self {
            first,
            second,
            chord,
            weight: first.at(middle) * second.at(middle) / (chord.at(middle) * chord.at(middle)),
        }
    }

    /// Bounds on the heights near a curve.
    pub(super) fn band<const N: usize>(&self, curve: &Curve<N>) -> [f64; 2] {
        let most =
            |factor: Factor| curve.points().iter().fold(0.0, |most, &point| factor.at(point).abs().max(most)) + REACH;
        let slope = most(self.second)
            + most(self.first) * self.second.normal.length()
            + 2.0 * self.weight.abs() * most(self.chord);
        let [low, high] = if self.second.normal == Vec2::default() {
            extent(curve.points().iter().map(|&point| self.first.at(point)))
        } else {
            // The coefficients of a quarter are close to its heights.
            extent(curve.halves().iter().flat_map(Curve::halves).flat_map(|quarter| self.coefficients(&quarter)))
        };
        let margin = REACH * if self.second.normal == Vec2::default() { 1.0 } else { slope };
        [low - margin, high + margin]
    }

    /// The least and the greatest Bernstein coefficient of the height along a curve, or numbers beyond those.
    fn coefficients<const N: usize>(&self, curve: &Curve<N>) -> [f64; 2] {
        let factors = |point: Vec2| [self.first.at(point), self.second.at(point), self.chord.at(point)];
        let blossom = |a: [f64; 3], b: [f64; 3]| (a[0] * b[1] + a[1] * b[0]) / 2.0 - self.weight * a[2] * b[2];
        match *curve.points() {
            [a, b, c, d] => {
                let [a, b, c, d] = [a, b, c, d].map(factors);
                let inner = [(a, c, 0.4, b, b), (a, d, 0.1, b, c), (b, d, 0.4, c, c)];
                let inner = inner.map(|(p, q, share, r, s)| share * blossom(p, q) + (1.0 - share) * blossom(r, s));
                extent([blossom(a, a), blossom(a, b), blossom(c, d), blossom(d, d)].into_iter().chain(inner))
            }
            [a, b, c] => {
                let [a, b, c] = [a, b, c].map(factors);
                let middle = (blossom(a, c) + 2.0 * blossom(b, b)) / 3.0;
                extent([blossom(a, a), blossom(a, b), middle, blossom(b, c), blossom(c, c)])
            }
            // Each coefficient is a weighted mean of these.
            ref points => {
                extent(points.iter().flat_map(|&p| points.iter().map(move |&q| blossom(factors(p), factors(q)))))
            }
        }
    }
}
