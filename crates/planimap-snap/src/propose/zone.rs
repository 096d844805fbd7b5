//! Finds how far two curves run together from a point of contact.

use super::examine::Pair;
use super::{Cut, Remedy};

/// The longest stride along a curve, as a share of it.
const LONGEST_STRIDE: f64 = 1.0 / 24.0;

/// One end of the stretch in which two curves are within the weld's radius.
#[derive(Clone, Copy)]
struct Limit {
    parameters: [f64; 2],
    /// Whether they part there, and then whether the second lies to the left of the first. Otherwise one of them ends.
    parts_to_left: Option<bool>,
}

impl<const N: usize> Pair<'_, N> {
    /// Cuts at both ends of the stretch around `seed`; or just one, if the curves only cross there.
    pub(super) fn weld(&self, seed: [f64; 2]) -> Option<Remedy> {
        let start = [seed[0], self.partner(seed[0])?];
        let limits = [0.0, 1.0].map(|end| self.limit(start, end));
        if let [Some(before), Some(after)] = limits.map(|limit| limit.parts_to_left)
            && before != after
            && let Some(cuts) = self.cuts_at_lone_crossing(limits)
        {
            return Some(Remedy::Cuts(cuts));
        }
        // The first curve gives the shape, so the junctions lie on it.
        let cuts = limits
            .iter()
            .flat_map(|limit| self.cuts_through(limit.parameters, self.shapes[0].point(limit.parameters[0])));
        let cuts: Vec<Cut> = cuts.collect();
        let ranges = [0, 1].map(|i| limits.map(|limit| limit.parameters[i]));
        (!cuts.is_empty()).then_some(Remedy::Weld { cuts, ranges })
    }

    fn partner(&self, parameter: f64) -> Option<f64> {
        self.shapes[1].nearest(self.shapes[0].point(parameter), self.rules.weld_radius)
    }

    fn is_to_left(&self, [s, t]: [f64; 2]) -> bool {
        let [point, tangent] = self.shapes[0].at(s);
        tangent.cross(self.shapes[1].point(t) - point) > 0.0
    }

    /// Walks along the first curve towards one of its ends, with growing strides, and then halves the last.
    fn limit(&self, mut inside: [f64; 2], end: f64) -> Limit {
        let finest = 0.125 / (self.shapes[0].size() * self.shapes[0].degree() as f64).max(1.0);
        let (mut stride, mut is_bracketed) = (4.0 * finest, false);
        while inside[0] != end && stride > finest {
            let next = if end > inside[0] { (inside[0] + stride).min(end) } else { (inside[0] - stride).max(end) };
            // A partner that leaps is on another arm of the second curve.
            let travel = self.shapes[0].part([inside[0], next]).size() + 4.0 * self.rules.weld_radius;
            match self.partner(next).filter(|&t| self.shapes[1].part([inside[1], t]).size() <= 3.0 * travel) {
                Some(partner) => inside = [next, partner],
                None => is_bracketed = true,
            }
            stride = if is_bracketed { stride / 2.0 } else { (2.0 * stride).min(LONGEST_STRIDE.max(2.0 * finest)) };
        }
        let ends_there = (0..2).any(|i| self.end_near(i, inside[i], self.rules.weld_radius).is_some());
        Limit { parameters: inside, parts_to_left: (!ends_there).then(|| self.is_to_left(inside)) }
    }

    /// Curves that change sides once are cut where they do, unless they stay so close that rounding would mix them.
    fn cuts_at_lone_crossing(&self, limits: [Limit; 2]) -> Option<Vec<Cut>> {
        let [mut low, mut high] = limits.map(|limit| limit.parameters);
        let at = |share: f64| {
            let s = low[0] + (high[0] - low[0]) * share;
            Some([s, self.partner(s)?])
        };
        let sides = (1..8).map(|i| Some(self.is_to_left(at(f64::from(i) / 8.0)?))).collect::<Option<Vec<bool>>>()?;
        if sides.chunk_by(|a, b| a == b).count() != 2 {
            return None;
        }
        while !self.shapes[0].point(low[0]).is_within(0.25, self.shapes[0].point(high[0])) {
            let s = (low[0] + high[0]) / 2.0;
            let middle = [s, self.partner(s)?];
            *if Some(self.is_to_left(middle)) == limits[0].parts_to_left { &mut low } else { &mut high } = middle;
        }
        Some(self.cuts_through(low, self.shapes[0].point(low[0])).collect()).filter(|cuts: &Vec<Cut>| !cuts.is_empty())
    }
}
