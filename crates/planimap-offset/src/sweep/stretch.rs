//! Stretches of a segment that bend all less, or all more tightly than the radius; and their true offsets.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv, PathSeg, Point, QuadBez, Vec2};

use super::{Sweep, straight};

/// A part shorter than this share of the tolerance is a corner.
const SPECK: f64 = 1.0 / 32.0;
/// The samples of a tight stretch turn by at most this much from one to the next.
const TURN: f64 = 0.2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Line,
    /// Its offset runs forward.
    Bent,
    /// It bends to the right more tightly than the radius.
    Tight,
}

#[derive(Clone, Copy)]
pub(super) struct Stretch {
    curve: CubicBez,
    velocity: QuadBez,
    pub(super) range: [f64; 2],
    pub(super) kind: Kind,
}

impl Stretch {
    pub(super) fn point(&self, t: f64) -> Point {
        self.curve.eval(t)
    }

    /// A unit vector. At a retracted handle it is the limit from within.
    pub(super) fn tangent(&self, t: f64) -> Vec2 {
        let CubicBez { p0, p1, p2, p3 } = self.curve;
        let ways = [self.velocity.eval(t).to_vec2(), if t < 0.5 { p2 - p0 } else { p3 - p1 }, p3 - p0];
        ways.into_iter().find(|way| way.hypot2() > 0.0).map_or(Vec2::new(1.0, 0.0), Vec2::normalize)
    }

    pub(super) fn offset(&self, t: f64, radius: f64) -> Point {
        self.point(t) - self.tangent(t).turn_90() * radius
    }

    /// How fast the offset moves along the tangent, backwards where the stretch is tight.
    fn speed(&self, t: f64, radius: f64) -> f64 {
        let (velocity, acceleration) = (self.velocity.eval(t).to_vec2(), self.velocity.deriv().eval(t).to_vec2());
        velocity.hypot() + radius * velocity.cross(acceleration) / velocity.hypot2().max(f64::MIN_POSITIVE)
    }

    /// Where the sweep of a tight stretch stops: the centres of the circles through each three samples in a row, and at
    /// each end through two and along the tangent.
    ///
    /// Two of them in a row lie on the bisector of two samples. So each sample gets the whole wedge of the points that are
    /// nearer to it than to its neighbours, and no point is missed, however few the samples are.
    pub(super) fn centres(&self, radius: f64) -> Vec<Point> {
        let (mut samples, mut pending) = (vec![self.range[0]], vec![self.range[1]]);
        while let Some(&to) = pending.last() {
            let from = samples[samples.len() - 1];
            if (self.tangent(to) - self.tangent(from)).hypot() > TURN && pending.len() < 40 {
                pending.push((from + to) / 2.0);
            } else {
                samples.extend(pending.pop());
            }
        }
        let centre = |i: usize| {
            let point = self.point(samples[i]);
            // Inverted about the sample, the circle is the line through the inverses of its neighbours.
            let inverse = |other: usize| Some(self.point(*samples.get(other)?) - point).map(|way| way / way.hypot2());
            let (behind, ahead) = (inverse(i.wrapping_sub(1)), inverse(i + 1));
            let along =
                behind.zip(ahead).map_or(self.tangent(samples[i]), |(behind, ahead)| (ahead - behind).normalize());
            let curvature = -2.0 * along.cross(ahead.or(behind).unwrap_or_default());
            let centre = point - along.turn_90() * if curvature * radius > 1.0 { 1.0 / curvature } else { radius };
            if centre.is_finite() { centre } else { point }
        };
        (0..samples.len()).map(centre).collect()
    }
}

/// Reports the stretches of a segment in order. What is too short to have a direction, as at a cusp, is left out.
pub(super) fn divide(segment: PathSeg, sweep: &Sweep, report: &mut dyn FnMut(Stretch)) {
    let curve = segment.to_cubic();
    let stretch =
        |curve: CubicBez, range: [f64; 2], kind: Kind| Stretch { curve, velocity: curve.deriv(), range, kind };
    let (legs, chord) = (legs(curve), curve.p3 - curve.p0);
    let is_straight = legs.iter().all(|leg| leg.dot(chord) >= 0.0 && leg.cross(chord).abs() <= 1e-9 * chord.hypot2())
        && chord.hypot2() > 0.0;
    if matches!(segment, PathSeg::Line(_)) || is_straight || length(legs) <= SPECK * sweep.tolerance {
        let velocity = QuadBez::new(chord.to_point(), chord.to_point(), chord.to_point());
        let line = Stretch { velocity, ..stretch(straight(curve.p0, curve.p3), [0.0, 1.0], Kind::Line) };
        return (chord.hypot2() > 0.0).then_some(line).into_iter().for_each(report);
    }
    let (whole, mut pending, mut open) = (stretch(curve, [0.0, 1.0], Kind::Bent), vec![[0.0, 1.0]], None::<Stretch>);
    while let Some([from, to]) = pending.pop() {
        let legs = part_legs(&whole, from, to);
        let ends_at_cusp = (from > 0.0 && legs[0] == Vec2::ZERO) || (to < 1.0 && legs[2] == Vec2::ZERO);
        let kind =
            classify(legs, sweep, || whole.speed((from + to) / 2.0, sweep.radius) < 0.0).filter(|_| !ends_at_cusp);
        match (&mut open, kind) {
            (_, None) if length(legs) > SPECK * sweep.tolerance && pending.len() < 50 && to - from > 1e-13 => {
                pending.extend([[(from + to) / 2.0, to], [from, (from + to) / 2.0]]);
            }
            (Some(open), Some(kind)) if open.kind == kind => open.range[1] = to,
            (_, kind) => std::mem::replace(&mut open, kind.map(|kind| stretch(curve, [from, to], kind)))
                .into_iter()
                .for_each(&mut *report),
        }
    }
    open.into_iter().for_each(report);
}

fn legs(curve: CubicBez) -> [Vec2; 3] {
    [curve.p1 - curve.p0, curve.p2 - curve.p1, curve.p3 - curve.p2]
}

/// They come from the derivative, which stays accurate far from the origin.
fn part_legs(whole: &Stretch, from: f64, to: f64) -> [Vec2; 3] {
    let QuadBez { p0, p1, p2 } = whole.velocity.subsegment(from..to);
    [p0, p1, p2].map(|point| point.to_vec2() * ((to - from) / 3.0))
}

fn length(legs: [Vec2; 3]) -> f64 {
    legs.iter().map(|leg| leg.hypot()).sum()
}

/// The kind of a part, from the legs of its control polygon, unless it must be halved first.
fn classify(legs: [Vec2; 3], sweep: &Sweep, is_tight_in_middle: impl FnOnce() -> bool) -> Option<Kind> {
    let [a, b, c] = legs;
    let heading = (a + b + c).normalize();
    // Without these the tangent might turn back.
    if !legs.iter().all(|leg| leg.dot(heading) >= 0.7 * leg.hypot()) || length(legs) <= SPECK * sweep.tolerance / 64.0 {
        return None;
    }
    // The curvature is 2/3 of the quadratic with these Bernstein coefficients, over the cube of a mean of the legs.
    let bends = [a.cross(b), a.cross(c) / 2.0, b.cross(c)].map(|bend| -bend * sweep.radius * 2.0 / 3.0);
    let (slowest, fastest) = (legs.map(|leg| leg.dot(heading)), legs.map(Vec2::hypot));
    let [slowest, fastest] = [slowest[0].min(slowest[1]).min(slowest[2]), fastest[0].max(fastest[1]).max(fastest[2])];
    let spread = legs
        .iter()
        .filter(|leg| leg.hypot2() > 0.0)
        .map(|leg| leg.normalize().cross(heading).abs())
        .fold(0.0, f64::max);
    if bends.iter().all(|&bend| bend <= slowest * slowest * slowest) {
        Some(Kind::Bent)
    } else if bends.iter().all(|&bend| bend > fastest * fastest * fastest) {
        Some(Kind::Tight)
    } else {
        // A wrong choice moves the offset aside by less than the radius times the square of the turn.
        let is_idle = spread < 0.02 && 4.0 * sweep.radius * spread * spread <= sweep.tolerance / 2.0;
        is_idle.then(|| if is_tight_in_middle() { Kind::Tight } else { Kind::Bent })
    }
}

/// At a concave corner, the parameters at which the two offsets cross, if that is in their nearer halves. What is cut off
/// there is swept by both.
pub(super) fn crossing(before: &Stretch, after: &Stretch, sweep: &Sweep) -> Option<[f64; 2]> {
    let (pair, ends, radius) = ([before, after], [before.range[1], after.range[0]], sweep.radius);
    let tangents = [before.tangent(ends[0]), after.tangent(ends[1])];
    let (sine, cosine) = (-tangents[0].cross(tangents[1]), tangents[0].dot(tangents[1]));
    if pair.iter().any(|one| one.kind == Kind::Tight)
        || sine <= 0.0
        || cosine < -0.999
        || radius * sine <= sweep.tolerance / 64.0
    {
        return None;
    }
    let middles = pair.map(|one| (one.range[0] + one.range[1]) / 2.0);
    let confined = |i: usize, t: f64| {
        if t.is_nan() { middles[i] } else { t.clamp(ends[i].min(middles[i]), ends[i].max(middles[i])) }
    };
    let first_guess = |i: usize| {
        let half = pair[i].offset(middles[i], radius).distance(pair[i].offset(ends[i], radius));
        confined(i, ends[i] + (middles[i] - ends[i]) * radius * sine / (1.0 + cosine) / half)
    };
    let mut at = [first_guess(0), first_guess(1)];
    for _ in 0..8 {
        let (miss, ways) =
            (after.offset(at[1], radius) - before.offset(at[0], radius), [0, 1].map(|i| pair[i].tangent(at[i])));
        if miss.hypot() <= sweep.tolerance / 64.0 {
            return (0..2).all(|i| ways[i].dot(tangents[i]) > 0.7 && at[i] != middles[i]).then_some(at);
        }
        let moves = [miss.cross(ways[1]), miss.cross(ways[0])].map(|moved| moved / ways[0].cross(ways[1]));
        at = [0, 1].map(|i| confined(i, at[i] + moves[i] / pair[i].speed(at[i], radius)));
    }
    None
}
