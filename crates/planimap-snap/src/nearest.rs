//! Proposals about points of curves: the nearest one, the crossing of two, and the slowest.

use crate::float::{Curve, Vec2};

/// A piece whose second differences are this short, in steps, counts as its chord.
const FLAT: f64 = 1.0 / 64.0;

impl<const N: usize> Curve<N> {
    /// The parameter of the point nearest to `point`, if that is within `radius`.
    pub(crate) fn nearest(&self, point: Vec2, radius: f64) -> Option<f64> {
        if !self.may_pass_within(radius, point) {
            return None;
        }
        let mut best = (radius * radius, None);
        self.map(|control| control - point).approach([0.0, 1.0], &mut best);
        best.1
    }

    /// Lowers the least squared distance from the origin so far, which comes with its parameter.
    fn approach(&self, [from, to]: [f64; 2], best: &mut (f64, Option<f64>)) {
        let ([min, max], [start, end], chord) = (self.corners(), self.ends(), self.chord());
        let to_box = Vec2 { x: min.x.max(-max.x).max(0.0), y: min.y.max(-max.y).max(0.0) };
        let [right, left] = self.heights(chord.turned_left(), Vec2::default());
        let to_strip = right.max(-left).max(0.0);
        if to_box.squared_length() > best.0 || to_strip * to_strip > best.0 * chord.squared_length() {
            return;
        }
        if self.points().windows(3).all(|p| ((p[2] - p[1]) - (p[1] - p[0])).taxicab_length() <= FLAT) {
            let share = (-start.dot(chord) / chord.squared_length().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0);
            let squared_distance = start.lerp(end, share).squared_length();
            if squared_distance <= best.0 {
                *best = (squared_distance, Some(from + (to - from) * share));
            }
            return;
        }
        let ([first, second], middle) = (self.halves(), (from + to) / 2.0);
        let mut halves = [(first, [from, middle]), (second, [middle, to])];
        if end.squared_length() < start.squared_length() {
            halves.reverse();
        }
        halves.iter().for_each(|(half, range)| half.approach(*range, best));
    }

    /// Newton's method for a crossing, from a guess. The parameters may leave the curves a little.
    pub(crate) fn crossing(&self, other: &Self, [mut s, mut t]: [f64; 2], precision: f64) -> Option<Crossing> {
        for _ in 0..8 {
            let ([a, along_a], [b, along_b]) = (self.at(s), other.at(t));
            let (gap, turn) = (b - a, along_a.cross(along_b));
            if gap.taxicab_length() <= precision {
                let squared_sine = turn * turn / (along_a.squared_length() * along_b.squared_length());
                return Some(Crossing { parameters: [s, t], point: a, squared_sine: squared_sine.max(0.0) });
            }
            (s, t) = (s + gap.cross(along_b) / turn, t + gap.cross(along_a) / turn);
            if !((s - 0.5).abs() < 1.0 && (t - 0.5).abs() < 1.0) {
                break;
            }
        }
        None
    }

    /// A parameter, in a range, at which the curve is slowest: its cusp, or the tip of its hairpin.
    pub(crate) fn slowest(&self, [mut from, mut to]: [f64; 2]) -> f64 {
        for _ in 0..12 {
            let at = |i: u32| from + (to - from) * f64::from(i.min(16)) / 16.0;
            let speed = |i: &u32| self.at(at(*i))[1].squared_length();
            let best = (1..16).min_by(|a, b| speed(a).total_cmp(&speed(b))).unwrap_or(8);
            (from, to) = (at(best - 1), at(best + 1));
        }
        (from + to) / 2.0
    }
}

/// Where two curves cross.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Crossing {
    pub(crate) parameters: [f64; 2],
    pub(crate) point: Vec2,
    /// Of the angle between them; zero where one has no tangent.
    pub(crate) squared_sine: f64,
}
