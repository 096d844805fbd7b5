//! Certifies one strand or one pair, and picks the remedy if that fails.

use planimap_curve::Both;

use super::rounds::{Merge, Resort, Round, Tangle, Turn};
use super::thicket::Loads;
use super::{Cut, Finding, Findings, PlainCrossing, Remedy, lines};
use crate::certify::{self, Meeting};
use crate::float::{Curve, Vec2};
use crate::strand::{Fit, Origin, PROPOSAL_BOUND, Strand};
use crate::tidy::THIN;
use crate::urcurve::Urcurves;

/// An open end joins a curve that passes within this many steps.
const JOIN_RADIUS: f64 = 1.0;
/// A cut this near to a vertex, in steps, uses that vertex if it can.
pub(super) const SNAP_RADIUS: f64 = 1.5;

/// Nothing joins or inverts an end that is farther than this from the other strand, which may be off its shape.
const NEAR: f64 = JOIN_RADIUS + PROPOSAL_BOUND;

pub(super) struct Examiner<'a, const N: usize> {
    pub(super) urcurves: &'a Urcurves<N>,
    pub(super) strands: &'a [Strand<N>],
    pub(super) round: Turn,
}

/// Two strands, or one twice, with their shapes.
pub(super) struct Pair<'a, const N: usize> {
    pub(super) numbers: [usize; 2],
    pub(super) curves: [&'a Curve<N>; 2],
    pub(super) shapes: [Curve<N>; 2],
    pub(super) rules: &'static Round,
}

impl<const N: usize> Examiner<'_, N> {
    /// How many steps beyond its box a strand looks for others.
    pub(super) fn reach(&self, strand: &Strand<N>) -> f64 {
        match self.round.is_first() {
            true if N == 2 => lines::REACH,
            true => f64::from(self.open_ends(strand) != [false; 2]),
            false => 0.0,
        }
    }

    /// In the first round, when a strand runs as its urcurve does.
    #[inline]
    fn open_ends(&self, strand: &Strand<N>) -> [bool; 2] {
        let ([first, last], [from, to]) = (self.urcurves.open_ends[strand.lead.urcurve as usize], strand.lead.range);
        [first && from == 0.0, last && to == 1.0]
    }

    #[inline]
    pub(super) fn pair(&self, numbers: [usize; 2]) -> Pair<'_, N> {
        let strands = numbers.both(|number| &self.strands[number]);
        Pair {
            numbers,
            curves: strands.both(|s| &s.curve),
            shapes: strands.both(|s| s.shape(self.urcurves)),
            rules: self.round.rules(),
        }
    }

    #[inline]
    pub(super) fn examine_alone(&self, strand: usize) -> Option<Finding> {
        let meeting = Some(certify::meet_itself(&self.strands[strand].curve)).filter(|meeting| !meeting.is_empty())?;
        let pair = self.pair([strand; 2]);
        let mut cuts: Vec<Cut> = meeting.crossings.iter().flat_map(|&at| pair.cuts_at_crossing(at)).flatten().collect();
        if let Some(range) = meeting.contact.or(meeting.crossings.first().copied()).filter(|_| cuts.is_empty()) {
            // A cusp, or two arms that run together: part the arms, and they are a pair like any other.
            let tip = pair.shapes[0].slowest(range);
            let own_cut = |t: f64| pair.cut(0, t, pair.shapes[0].point(t).rounded());
            cuts.extend(own_cut(tip).filter(|_| (0.01..0.99).contains(&tip)).or_else(|| own_cut(0.5)));
        }
        let may_tame = cuts.is_empty() || pair.rules.tangle == Tangle::Smooth;
        let remedy = self.tame([strand; 2]).filter(|_| may_tame).unwrap_or(Remedy::Cuts(cuts));
        Some(Finding { strands: [strand; 2], is_conflict: true, remedy })
    }

    #[inline]
    pub(super) fn examine_pair(&self, a: usize, b: usize, loads: &Loads<'_, N>, findings: &mut Findings) {
        let (first, second) = (&self.strands[a], &self.strands[b]);
        if !certify::are_plainly_apart(&first.curve, &second.curve) {
            self.examine_closely([a, b], loads, findings);
        } else if self.may_improve(first, second) {
            self.improve([a, b], loads, findings);
        }
    }

    fn improve(&self, strands: [usize; 2], loads: &Loads<'_, N>, findings: &mut Findings) {
        if loads.has_busy(strands) {
            findings.put_off.push(strands);
        } else {
            findings.others.extend(self.remedy(strands, Meeting::default()));
        }
    }

    /// Whether two strands that are apart may yet be joined, or be inverted.
    #[inline]
    pub(super) fn may_improve(&self, a: &Strand<N>, b: &Strand<N>) -> bool {
        let has_open_end = || self.round.is_first() && [self.open_ends(a), self.open_ends(b)] != [[false; 2]; 2];
        let passes_an_end = |own: &Curve<N>, [from, to]: [Vec2; 2]| {
            let passes = |end: Vec2| (end != own.ends()[0]) & (end != own.ends()[1]) && own.may_pass_within(NEAR, end);
            passes(from) || passes(to)
        };
        (!(a.is_untouched() && b.is_untouched()) || has_open_end())
            && !is_combed(a, b)
            && (passes_an_end(&a.curve, b.curve.ends()) || passes_an_end(&b.curve, a.curve.ends()))
    }

    fn examine_closely(&self, strands: [usize; 2], loads: &Loads<'_, N>, findings: &mut Findings) {
        let (first, second) = (&self.strands[strands[0]], &self.strands[strands[1]]);
        let meeting = certify::meet_closely(&first.curve, &second.curve);
        let share_an_end = || first.curve.ends().iter().any(|end| second.curve.ends().contains(end));
        if meeting.is_empty() {
            if (share_an_end() && !is_combed(first, second)) || self.may_improve(first, second) {
                self.improve(strands, loads, findings);
            }
            return;
        } else if self.round.is_first() && meeting.contact.is_none() && !share_an_end() {
            let (pair, known) = (self.pair(strands), findings.crossings.len());
            let plain = |&at: &[f64; 2]| {
                let [Some(a), Some(b)] = pair.cuts_at_crossing(at) else { return None };
                Some(PlainCrossing {
                    strands: strands.both(|strand| strand as u32),
                    parameters: [a.parameter, b.parameter],
                    at: a.at,
                })
            };
            if meeting.crossings.iter().all(|at| plain(at).map(|crossing| findings.crossings.push(crossing)).is_some())
            {
                return meeting.crossings.iter().for_each(|_| loads.add((strands, false)));
            }
            findings.crossings.truncate(known);
        }
        loads.add((strands, meeting.contact.is_some()));
        findings.conflicts.push((strands, meeting));
    }

    pub(super) fn remedy(&self, mut strands: [usize; 2], mut meeting: Meeting) -> Option<Finding> {
        let [rank, other_rank] = strands.both(|strand| self.urcurves.rank(self.strands[strand].lead.urcurve));
        if rank > other_rank {
            strands.reverse();
            meeting.crossings.iter_mut().chain(&mut meeting.contact).for_each(|at| at.reverse());
        }
        let [first, second] = strands.both(|strand| &self.strands[strand]);
        let (is_conflict, is_untouched) = (!meeting.is_empty(), first.is_untouched() && second.is_untouched());
        let has_same_ends =
            [false, true].iter().any(|&reverse| second.curve.reversed_if(reverse).ends() == first.curve.ends());
        let welded = (self.round.rules().weld_radius + 0.73).min(PROPOSAL_BOUND);
        let zip = || self.zip(strands, if is_conflict { welded } else { THIN });
        let remedy = (has_same_ends && (is_conflict || !is_untouched)).then(zip).flatten().or_else(|| {
            if is_conflict {
                return Some(self.resolve(&self.pair(strands), &meeting));
            }
            let joins = (self.round.is_first()).then(|| self.join_open_ends(strands)).flatten();
            joins.or_else(|| (!is_untouched).then(|| self.undo_inversions(strands)).flatten())
        })?;
        Some(Finding { strands, is_conflict, remedy })
    }

    fn zip(&self, strands: [usize; 2], bound: f64) -> Option<Remedy> {
        [strands, [strands[1], strands[0]]].into_iter().find_map(|[survivor, absorbed]| {
            let (own, other) = (&self.strands[survivor], &self.strands[absorbed]);
            let rides = own.rides_to_take_over(other, bound, self.urcurves)?;
            Some(Remedy::Zip { survivor, rides })
        })
    }

    fn tame(&self, strands: [usize; 2]) -> Option<Remedy> {
        strands
            .into_iter()
            .rev()
            .find(|&strand| !matches!(self.strands[strand].tamed(self.urcurves), Fit::Refused))
            .map(Remedy::Tame)
    }

    fn resolve(&self, pair: &Pair<'_, N>, meeting: &Meeting) -> Remedy {
        let rules = pair.rules;
        if rules.pair == Resort::Tame
            && let Some(remedy) = self.tame(pair.numbers)
        {
            return remedy;
        }
        let cuts: Vec<Cut> = meeting.crossings.iter().flat_map(|&at| pair.cuts_at_crossing(at)).flatten().collect();
        if !cuts.is_empty() && meeting.contact.is_none() {
            return Remedy::Cuts(cuts);
        }
        let seed = meeting.contact.unwrap_or_else(|| meeting.crossings[0]);
        let seed = [0, 1].both(|i| pair.on_shape(i, seed[i]));
        if rules.pair == Resort::StepAside {
            return Remedy::Cuts(pair.cuts_around(seed));
        }
        let remedy = pair.through_ends(|_, _| Some(rules.weld_radius)).or_else(|| pair.weld(seed));
        remedy
            .or_else(|| pair.through_ends(|_, _| Some(rules.vertex_radius)))
            .unwrap_or_else(|| Remedy::Cuts(pair.cuts_around(seed)))
    }

    fn join_open_ends(&self, strands: [usize; 2]) -> Option<Remedy> {
        let is_open = strands.both(|strand| self.open_ends(&self.strands[strand]));
        (is_open != [[false; 2]; 2])
            .then(|| self.pair(strands).through_ends(|i, end| is_open[i][end].then_some(JOIN_RADIUS)))?
    }

    /// Where rounding has moved a vertex and a strand past each other, the strand is cut at the vertex instead.
    fn undo_inversions(&self, strands: [usize; 2]) -> Option<Remedy> {
        let curves = strands.both(|strand| &self.strands[strand].curve);
        let side = |curve: &Curve<N>, point: Vec2, radius: f64| {
            let [foot, tangent] = curve.at(curve.nearest(point, radius).filter(|t| 0.0 < *t && *t < 1.0)?);
            Some(tangent.cross(point - foot) > 0.0)
        };
        let is_inverted = [0, 1].both(|i| {
            [0, 1].both(|end| {
                let vertex = curves[i].ends()[end];
                let now = (!curves[1 - i].ends().contains(&vertex))
                    .then(|| side(curves[1 - i], vertex, SNAP_RADIUS))
                    .flatten();
                now.is_some_and(|now| {
                    let shapes = strands.both(|strand| self.strands[strand].shape(self.urcurves));
                    side(&shapes[1 - i], shapes[i].ends()[end], 2.0 * SNAP_RADIUS) == Some(!now)
                })
            })
        });
        (is_inverted != [[false; 2]; 2])
            .then(|| self.pair(strands).through_ends(|i, end| is_inverted[i][end].then_some(SNAP_RADIUS)))?
    }
}

/// A lane is left alone unless it is in conflict: its pieces would be rounded afresh, into the lanes beside it.
#[inline]
fn is_combed<const N: usize>(a: &Strand<N>, b: &Strand<N>) -> bool {
    a.origin == Origin::Combed || b.origin == Origin::Combed
}

impl<const N: usize> Pair<'_, N> {
    /// The parameter on a strand's shape of one on its curve. They differ where a straight curve became a line.
    fn on_shape(&self, i: usize, parameter: f64) -> f64 {
        let is_reshaped = self.curves[i].degree() != self.shapes[i].degree();
        is_reshaped.then(|| self.shapes[i].nearest(self.curves[i].point(parameter), 4.0)).flatten().unwrap_or(parameter)
    }

    /// The end of a strand that a parameter is near, along the shape.
    #[inline]
    pub(super) fn end_near(&self, i: usize, parameter: f64, radius: f64) -> Option<usize> {
        let (shape, point) = (&self.shapes[i], self.shapes[i].point(parameter));
        let is_near = |&end: &usize| {
            shape.ends()[end].is_within(radius, point) && shape.part([parameter, end as f64]).is_within(radius, point)
        };
        let nearer = usize::from(parameter >= 0.5);
        Some(nearer).filter(is_near).or_else(|| Some(1 - nearer).filter(is_near))
    }

    /// A cut, unless the strand ends at that grid point and near that parameter already.
    #[inline]
    pub(super) fn cut(&self, i: usize, parameter: f64, at: Vec2) -> Option<Cut> {
        let ends = self.curves[i].ends();
        let is_there =
            |end: usize| ends[end] == at && self.shapes[i].part([parameter, end as f64]).is_within(PROPOSAL_BOUND, at);
        (!is_there(0) && !is_there(1)).then_some(Cut { strand: self.numbers[i], parameter, at })
    }

    /// Cuts both strands at one grid point near two of their points: a vertex of one if it will do, or the nearest.
    pub(super) fn cuts_through(&self, parameters: [f64; 2], point: Vec2) -> impl Iterator<Item = Cut> + use<N> {
        self.cut_each(parameters, point).into_iter().flatten()
    }

    fn cut_each(&self, parameters: [f64; 2], point: Vec2) -> [Option<Cut>; 2] {
        let vertex = |i: usize| {
            let vertex = self.curves[i].ends()[self.end_near(i, parameters[i], SNAP_RADIUS)?];
            let is_shared = self.curves[1 - i].ends().contains(&vertex);
            (is_shared || self.shapes[1 - i].nearest(vertex, self.rules.weld_radius).is_some()).then_some(vertex)
        };
        let at = vertex(0).or_else(|| vertex(1)).unwrap_or(point.rounded());
        [self.cut(0, parameters[0], at), self.cut(1, parameters[1], at)]
    }

    /// Cuts at the crossing of the shapes, if they cross where their curves do.
    pub(super) fn cuts_at_crossing(&self, on_curves: [f64; 2]) -> [Option<Cut>; 2] {
        let guess = [self.on_shape(0, on_curves[0]), self.on_shape(1, on_curves[1])];
        let is_the_same = |parameters: [f64; 2]| {
            parameters.iter().all(|t| (0.0..=1.0).contains(t))
                && (parameters[0] - parameters[1]).abs() >= self.least_gap(guess)
        };
        match self.shapes[0].crossing(&self.shapes[1], guess, 1e-3).filter(|crossing| is_the_same(crossing.parameters))
        {
            Some(crossing) => self.cut_each(crossing.parameters, crossing.point),
            None => self.cut_each(guess, self.curves[0].point(on_curves[0])),
        }
    }

    /// A curve crosses itself, trivially, wherever both parameters are the same.
    fn least_gap(&self, guess: [f64; 2]) -> f64 {
        if self.numbers[0] == self.numbers[1] { (guess[0] - guess[1]).abs() / 2.0 } else { 0.0 }
    }

    /// Leads each strand through the other's ends, where `radius` gives one within which it passes them.
    fn through_ends(&self, radius: impl Fn(usize, usize) -> Option<f64>) -> Option<Remedy> {
        let mut cuts = Vec::new();
        for (i, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (vertex, other_ends) = (self.curves[i].ends()[end], self.curves[1 - i].ends());
            let Some(parameter) = radius(i, end).and_then(|radius| self.shapes[1 - i].nearest(vertex, radius)) else {
                continue;
            };
            let near_end = self.end_near(1 - i, parameter, 0.75).map(|end| other_ends[end]);
            match near_end.filter(|near| !other_ends.contains(&vertex) && !self.curves[i].ends().contains(near)) {
                Some(near) => match (self.rules.merge, i) {
                    (Merge::Neither, _) => {}
                    (Merge::Later, 0) | (Merge::Earlier, 1) => return Some(Remedy::Merge { from: near, into: vertex }),
                    _ => return Some(Remedy::Merge { from: vertex, into: near }),
                },
                None if near_end.is_some() => {}
                None => cuts.extend(self.cut(1 - i, parameter, vertex)),
            }
        }
        (!cuts.is_empty()).then_some(Remedy::Cuts(cuts))
    }

    /// Cuts each strand a few steps before and after the trouble. The short pieces between are
    /// lines, which are easier to part, and they keep a repair small.
    fn cuts_around(&self, seed: [f64; 2]) -> Vec<Cut> {
        let distance = self.rules.aside;
        let cut = |(i, end): (usize, f64)| {
            let (shape, mut parameter) = (&self.shapes[i], end);
            let is_far = |t: f64| !shape.part([seed[i], t]).is_within(distance, shape.point(seed[i]));
            while is_far((seed[i] + parameter) / 2.0) {
                parameter = (seed[i] + parameter) / 2.0;
            }
            (parameter != end).then(|| self.cut(i, parameter, shape.point(parameter).rounded()))?
        };
        let cuts: Vec<Cut> = [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)].into_iter().filter_map(cut).collect();
        if cuts.is_empty() { self.cuts_through(seed, self.curves[0].point(seed[0])).collect() } else { cuts }
    }
}
