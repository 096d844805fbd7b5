//! Which of two arcs crosses a level further left.
//!
//! Each crossing is enclosed between two parameters, and the wider enclosure is narrowed until the two are apart: first
//! in doubles, with a bound on their error, and then exactly. That ends, because the points differ. Arcs that cross at
//! one joint are not compared here.

use std::cmp::Ordering;

use planimap_curve::Bezier;
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{Dyadic, Number, Point};

use crate::arc::Span;

/// The error of an enclosure, as a share of the largest coordinate `m`. With `u` = 2^-53, each of up to 15 levels of de
/// Casteljau's algorithm adds `5um`, and the bulge, which is below `105m`, is found in four roundings. This is `2048u`.
const ERROR: f64 = 1.0 / (1u64 << 42) as f64;

/// Where a range of parameters is split. It is not the middle, where symmetric curves cross and doubles cannot tell.
const SPLIT: f64 = 0.4937;

/// The point at which an arc crosses the level through `origin`.
pub(crate) struct Crossing<'a> {
    segment: &'a [Point],
    span: &'a Span,
    origin: Point,
    /// The parameters of a point below the level and of one above, unless doubles can narrow it no further.
    bracket: Option<[f64; 2]>,
    /// The `x` of those two points.
    ends: [f64; 2],
    /// How far the curve can bulge beyond the ends, for a bracket of length one.
    bulge: f64,
    error: f64,
}

impl<'a> Crossing<'a> {
    /// A segment of one point stands for that point, which is on the level.
    #[inline]
    pub(crate) fn new(segment: &'a [Point], span: &'a Span, origin: Point) -> Self {
        let (mut left, mut right, mut largest) = (i64::MAX, i64::MIN, 0);
        for offset in segment.iter().map(|&point| point - origin) {
            (left, right) = (left.min(offset.x), right.max(offset.x));
            largest = largest.max(offset.x.abs()).max(offset.y.abs());
        }
        let (ends, error) = ([left as f64, right as f64], largest as f64 * ERROR);
        let mut crossing = Self { segment, span, origin, bracket: None, ends, bulge: 0.0, error };
        match (segment, span) {
            (&[from, to], _) => {
                let (start, along) = (from - origin, to - from);
                crossing.ends = [start.x as f64 - along.x as f64 * (start.y as f64 / along.y as f64); 2];
            }
            ([_, _, _, ..], &Span::Plain(bracket)) => {
                // A curve is within an eighth of its second derivative of its chord, and no second difference of the
                // control points is more than twice their width.
                let degree = (segment.len() - 1) as f64;
                crossing.bulge = degree * (degree - 1.0) * (right - left) as f64 / 4.0;
                crossing.ends = bracket.map(|parameter| crossing.point_at(parameter)[0]);
                crossing.bracket = Some(bracket);
            }
            _ => {}
        }
        crossing
    }

    /// The order from left to right. Both have the same origin, and are different points.
    #[inline]
    pub(crate) fn compare(&mut self, other: &mut Self) -> Ordering {
        loop {
            let (own, others) = (self.enclosure(), other.enclosure());
            if own[1] < others[0] {
                return Ordering::Less;
            } else if others[1] < own[0] {
                return Ordering::Greater;
            }
            let is_wider = own[1] - own[0] > others[1] - others[0];
            let (wider, narrower) = if is_wider { (&mut *self, &mut *other) } else { (&mut *other, &mut *self) };
            if !wider.narrow() && !narrower.narrow() {
                return compare_exactly([self.exactly(), other.exactly()]);
            }
        }
    }

    #[inline]
    fn enclosure(&self) -> [f64; 2] {
        let length = self.bracket.map_or(1.0, |[below, above]| above - below);
        let margin = self.bulge * length * length + self.error;
        [self.ends[0].min(self.ends[1]) - margin, self.ends[0].max(self.ends[1]) + margin]
    }

    /// False if doubles can do no more.
    fn narrow(&mut self) -> bool {
        let Some(mut bracket) = self.bracket else { return false };
        let length = bracket[1] - bracket[0];
        let parameter = bracket[0] + length * SPLIT;
        let [x, y] = self.point_at(parameter);
        if y.abs() <= self.error || bracket.contains(&parameter) {
            (self.bracket, self.bulge) = (None, self.bulge * length * length);
            return false;
        }
        let end = usize::from(y > 0.0);
        (bracket[end], self.ends[end]) = (parameter, x);
        self.bracket = Some(bracket);
        true
    }

    #[inline]
    fn point_at(&self, parameter: f64) -> [f64; 2] {
        if self.segment.len() <= 4 {
            point_at::<4>(self.segment, self.origin, parameter)
        } else {
            point_at::<{ MAX_DEGREE + 1 }>(self.segment, self.origin, parameter)
        }
    }

    /// The arc, from its lower end.
    fn exactly(&self) -> Bezier<Dyadic> {
        let range = match self.span {
            Span::Plain(range) => range.map(Dyadic::of_double),
            Span::Exact(range) => (**range).clone(),
        };
        Bezier::new(self.segment, self.origin).part(range.each_ref())
    }
}

#[inline]
fn point_at<const N: usize>(segment: &[Point], origin: Point, parameter: f64) -> [f64; 2] {
    let mut row = [[0.0; 2]; N];
    for (place, &point) in row.iter_mut().zip(segment) {
        *place = [(point.x - origin.x) as f64, (point.y - origin.y) as f64];
    }
    for length in (1..segment.len().min(N)).rev() {
        for i in 0..length {
            row[i] = [0, 1].map(|axis| row[i][axis] + (row[i + 1][axis] - row[i][axis]) * parameter);
        }
    }
    row[0]
}

#[cold]
fn compare_exactly(mut arcs: [Bezier<Dyadic>; 2]) -> Ordering {
    let is_left_of = |a: &Bezier<Dyadic>, b: &Bezier<Dyadic>| {
        a.control.iter().all(|p| b.control.iter().all(|q| p[0].minus(&q[0]).sign() == Some(Ordering::Less)))
    };
    loop {
        if is_left_of(&arcs[0], &arcs[1]) {
            return Ordering::Less;
        } else if is_left_of(&arcs[1], &arcs[0]) {
            return Ordering::Greater;
        }
        for arc in &mut arcs {
            let [lower, upper] = arc.halves();
            *arc = if upper.control[0][1].sign() == Some(Ordering::Greater) { lower } else { upper };
        }
    }
}
