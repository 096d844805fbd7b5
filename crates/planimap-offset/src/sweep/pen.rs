//! Draws one closed curve of lines and cubics that keep within the tolerance.

use std::f64::consts::{FRAC_PI_2, TAU};

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, Vec2};
use planimap_flatten::{distance_to_chord, fit_cubic};

use super::Sweep;
use super::stretch::{Kind, Stretch};

/// An offset is fitted to at least this many points between its ends.
const SAMPLES: usize = 7;
const DEPTH: u32 = 20;

/// A segment of a proposal.
#[derive(Clone, Copy, Debug)]
pub struct Stroke {
    /// A line or a cubic.
    pub segment: PathSeg,
    /// Whether it only closes a swept area, within the radius.
    pub is_scaffolding: bool,
}

pub(super) struct Pen {
    at: Point,
    strokes: Vec<Stroke>,
    radius: f64,
    tolerance: f64,
}

impl Pen {
    pub(super) fn new(at: Point, sweep: &Sweep) -> Self {
        Self { at, strokes: Vec::new(), radius: sweep.radius, tolerance: sweep.tolerance }
    }

    pub(super) fn line_to(&mut self, end: Point) {
        self.add(Line::new(self.at, end).into(), false);
    }

    pub(super) fn scaffold_to(&mut self, end: Point) {
        if self.at.distance(end) > self.tolerance / 64.0 {
            self.add(Line::new(self.at, end).into(), true);
        }
    }

    fn add(&mut self, segment: PathSeg, is_scaffolding: bool) {
        let stroke = Stroke { segment, is_scaffolding };
        match self.strokes.last().and_then(|last| self.joined(last, &stroke)) {
            Some(joined) => _ = self.strokes.pop().map(|_| self.strokes.push(joined)),
            None => self.strokes.push(stroke),
        }
        self.at = segment.end();
    }

    /// One line for two, where a miter or a square cap carries on from a line.
    fn joined(&self, first: &Stroke, second: &Stroke) -> Option<Stroke> {
        let (PathSeg::Line(a), PathSeg::Line(b)) = (first.segment, second.segment) else { return None };
        let is_straight = distance_to_chord(a.p1, a.p0, b.p1) <= self.tolerance * 1e-5;
        (is_straight && first.is_scaffolding == second.is_scaffolding)
            .then_some(Stroke { segment: Line::new(a.p0, b.p1).into(), ..*first })
    }

    pub(super) fn close(mut self) -> Vec<Stroke> {
        if let [first, .., last] = &self.strokes[..]
            && let Some(joined) = self.joined(last, first)
        {
            self.strokes[0] = joined;
            self.strokes.pop();
        }
        self.strokes
    }

    /// An anticlockwise arc, which has these unit tangents at its ends.
    pub(super) fn arc_to(&mut self, centre: Point, [first, last]: [Vec2; 2], end: Point) {
        let angle = libm::atan2(first.cross(last), first.dot(last));
        let angle = if angle < -FRAC_PI_2 { angle + TAU } else { angle };
        if self.radius * angle * angle / 8.0 <= self.tolerance / 4.0 {
            return self.line_to(end);
        }
        // A cubic over the angle a strays by less than a^6 / 54,000 of the radius, up to a right angle.
        let widest = libm::pow(54_000.0 * self.tolerance / self.radius, 1.0 / 6.0).min(FRAC_PI_2 * 1.001);
        let count = (angle / widest).ceil().max(1.0);
        let (handle, mut heading) = (self.radius * 4.0 / 3.0 * libm::tan(angle / count / 4.0), first);
        for piece in 1..=count as u32 {
            let (sine, cosine) = libm::sincos(angle * f64::from(piece) / count);
            let next = first * cosine + first.turn_90() * sine;
            let to = if f64::from(piece) == count { end } else { centre - next.turn_90() * self.radius };
            self.add(CubicBez::new(self.at, self.at + heading * handle, to - next * handle, to).into(), false);
            heading = next;
        }
    }

    /// The offset of a stretch between two parameters. The pen is at or just before the first.
    pub(super) fn follow(&mut self, stretch: &Stretch, range: [f64; 2]) {
        self.follow_part(stretch, range.map(|t| (t, stretch.offset(t, self.radius))), 0);
    }

    fn follow_part(&mut self, stretch: &Stretch, [from, to]: [(f64, Point); 2], depth: u32) {
        let mut samples = [from; SAMPLES + 2];
        samples[SAMPLES + 1] = to;
        for (i, reach) in [(4, 4), (2, 2), (6, 2), (1, 1), (3, 1), (5, 1), (7, 1)] {
            samples[i] = self.halfway(stretch, samples[i - reach], samples[i + reach]);
        }
        let (mut points, ends) = (Vec::with_capacity(2 * SAMPLES), [self.at, to.1]);
        samples.windows(2).for_each(|span| self.fill_in(stretch, [span[0], span[1]], 0, &mut points));
        points.pop();
        let way = if (stretch.kind == Kind::Tight) == (to.0 < from.0) { 1.0 } else { -1.0 };
        let [first, middle, last] = [from.0, samples[4].0, to.0].map(|t| stretch.tangent(t) * way);
        let is_plain = first.dot(middle) > 0.5 && middle.dot(last) > 0.5;
        let strays = |bound: f64| points.iter().any(|&point| distance_to_chord(point, ends[0], ends[1]) > bound);
        if depth == DEPTH || !strays(self.tolerance / 8.0) {
            self.line_to(to.1);
        } else if let Some(cubic) = is_plain.then(|| fit_cubic(ends, [first, last], &points, self.tolerance)).flatten()
        {
            self.add(cubic.into(), false);
        } else if !strays(self.tolerance / 2.0) {
            self.line_to(to.1);
        } else {
            [[from, samples[4]], [samples[4], to]]
                .into_iter()
                .for_each(|half| self.follow_part(stretch, half, depth + 1));
        }
    }

    /// Adds the end of a span, after more points wherever it bends unevenly: a sharp turn could hide there.
    fn fill_in(&self, stretch: &Stretch, [from, to]: [(f64, Point); 2], depth: u32, points: &mut Vec<Point>) {
        let [leaving, arriving] = [from.0, to.0].map(|t| stretch.tangent(t).cross(to.1 - from.1));
        let unevenness = (leaving + arriving).abs();
        if depth < DEPTH / 2 && unevenness > (4.0 * self.tolerance).max(0.2 * (leaving.abs() + arriving.abs())) {
            let middle = self.halfway(stretch, from, to);
            [[from, middle], [middle, to]].into_iter().for_each(|half| self.fill_in(stretch, half, depth + 1, points));
        } else {
            points.push(to.1);
        }
    }

    /// A point of the offset that is about as far from two others. Near a cusp, the middle parameter is not.
    fn halfway(&self, stretch: &Stretch, from: (f64, Point), to: (f64, Point)) -> (f64, Point) {
        let (mut range, mut found) = ([from.0, to.0], from);
        for _ in 0..40 {
            let t = (range[0] + range[1]) / 2.0;
            found = (t, stretch.offset(t, self.radius));
            let [behind, ahead] = [from.1, to.1].map(|end| end.distance(found.1));
            if (behind - ahead).abs() <= (behind + ahead) / 4.0 + self.tolerance / 64.0 {
                break;
            }
            range[usize::from(behind > ahead)] = t;
        }
        found
    }
}
