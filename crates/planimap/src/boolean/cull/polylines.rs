//! A polyline close to each segment of a drawing, which is never written out.
//!
//! A segment is divided into a power of two of equal ranges of its parameter. The vertices are its points there, rounded
//! to 1/256 of a step. Lengths are in *units* of 1/512 of a step from the drawing's least corner, so vertices have even
//! coordinates of at most about 2^41, and a point with odd coordinates is never a vertex.

use kurbo::Vec2;
use planimap_curve::{Stop, Watch, parallel};
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{FinePoint, Point};

use super::blanket::extremes;
use super::formula::Curve;
use super::{Origin, poll};

/// How many units a chord may lie from its curve, before its ends are rounded.
const MOST_SAG: f64 = 8.0;
/// A bound on how many units a vertex lies from its point of the curve. On each axis it is rounded by one unit, and 15
/// levels of de Casteljau's algorithm err by less than `15 · 3 · 2^-12` units.
const NOISE: f64 = 1.5;

pub(super) struct Polyline<'a> {
    pub(super) control: &'a [FinePoint],
    pub(super) origin: Origin,
    pub(super) term: u32,
    /// How many copies of its curve the shape has.
    pub(super) weight: i32,
    pub(super) chords: u32,
    /// A bound on the second derivative, times an eighth of the square of a chord's range. By Wang's bound, the curve
    /// keeps within `sag · n²` of the line across `n` chords, at equal parameters.
    sag: f64,
}

/// The segments of a formula's curves, in order.
pub(super) struct Polylines<'a> {
    pub(super) all: Vec<Polyline<'a>>,
    corner: FinePoint,
    /// No vertex has a greater coordinate.
    pub(super) size: Point,
}

/// Some consecutive chords of one polyline, and the line across them.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) from: Point,
    pub(super) to: Point,
    /// The chords keep within this of the line, at equal parameters. Each chord, times their number, is within four times
    /// this of `to - from`.
    pub(super) spread: f64,
    /// What lies in the cell in hand has parameters in this range, on a scale from 0 to 1.
    pub(super) within: [f64; 2],
    pub(super) polyline: u32,
    pub(super) weight: i32,
    pub(super) first: u32,
    /// A power of two.
    pub(super) chords: u32,
}

impl<'a> Polylines<'a> {
    pub(super) fn new(curves: &[Curve<'a>], watch: &Watch<'_>) -> Result<Self, Stop> {
        let mut all = Vec::with_capacity(curves.iter().map(|curve| curve.chain.segment_count()).sum());
        let mut least = curves.first().map_or_else(FinePoint::default, |curve| curve.chain.points[0]);
        let mut most = least;
        for curve in curves {
            let [low, high] = extremes(curve.chain.points);
            [least, most] = extremes(&[least, most, low, high]);
            for (control, segment) in curve.chain.segments().zip(0..) {
                poll(watch, all.len())?;
                all.push(Polyline::new(control, curve, segment));
            }
        }
        Ok(Self { all, corner: least, size: Point { x: 2 * (most.x - least.x), y: 2 * (most.y - least.y) } })
    }

    /// Each polyline as one span.
    pub(super) fn spans(&self) -> Vec<Span> {
        parallel::table(self.all.len(), |number| {
            let polyline = &self.all[number];
            Span {
                from: self.vertex(polyline, 0),
                to: self.vertex(polyline, polyline.chords),
                spread: polyline.spread(polyline.chords),
                within: [0.0, 1.0],
                polyline: number as u32,
                weight: polyline.weight,
                first: 0,
                chords: polyline.chords,
            }
        })
    }

    /// Whether a polyline has no length before one of its chords.
    pub(super) fn is_at_start(&self, polyline: u32, chord: u32) -> bool {
        let polyline = &self.all[polyline as usize];
        (1..=chord).rev().all(|chords| self.vertex(polyline, chords) == self.vertex(polyline, 0))
    }

    /// The halves of a span of more than one chord. The range of one that is not in the cell is empty.
    pub(super) fn halves(&self, span: &Span) -> [Span; 2] {
        let (polyline, chords) = (&self.all[span.polyline as usize], span.chords / 2);
        let middle = self.vertex(polyline, span.first + chords);
        let [low, high] = [2.0 * span.within[0], 2.0 * span.within[1]];
        let half = Span { chords, spread: polyline.spread(chords), ..*span };
        [
            Span { to: middle, within: [low, high.min(1.0)], ..half },
            Span { from: middle, within: [(low - 1.0).max(0.0), high - 1.0], first: span.first + chords, ..half },
        ]
    }

    /// The vertex after so many chords. A segment and its reverse have the same vertices.
    pub(super) fn vertex(&self, polyline: &Polyline<'_>, chords: u32) -> Point {
        let control = polyline.control;
        if chords == 0 || chords == polyline.chords {
            let end = control[if chords == 0 { 0 } else { control.len() - 1 }];
            return Point { x: 2 * (end.x - self.corner.x), y: 2 * (end.y - self.corner.y) };
        }
        let t = f64::from(chords) / f64::from(polyline.chords);
        let point = match control.len() {
            ..=4 => self.blossom::<4>(control, [t, t], 0),
            _ => self.blossom::<{ MAX_DEGREE + 1 }>(control, [t, t], 0),
        };
        Point { x: 2 * point.x, y: 2 * point.y }
    }

    /// The point of the drawing that a vertex is.
    pub(super) fn to_fine(&self, vertex: Point) -> FinePoint {
        FinePoint { x: self.corner.x + vertex.x / 2, y: self.corner.y + vertex.y / 2 }
    }

    /// One control point of the part of a segment between two parameters, rounded as a vertex is.
    pub(super) fn control_point(&self, control: &[FinePoint], range: [f64; 2], position: usize) -> FinePoint {
        let point = self.blossom::<{ MAX_DEGREE + 1 }>(control, range, position);
        FinePoint { x: self.corner.x + point.x, y: self.corner.y + point.y }
    }

    /// De Casteljau's algorithm from the corner, with `to` on so many levels and `from` on the rest.
    #[inline]
    fn blossom<const N: usize>(&self, control: &[FinePoint], [from, to]: [f64; 2], levels: usize) -> FinePoint {
        let mut row = [Vec2::ZERO; N];
        for (entry, point) in row.iter_mut().zip(control) {
            *entry = Vec2::new((point.x - self.corner.x) as f64, (point.y - self.corner.y) as f64);
        }
        for level in 1..control.len() {
            let t = if level <= levels { to } else { from };
            for i in 0..control.len() - level {
                row[i] = row[i] * (1.0 - t) + row[i + 1] * t;
            }
        }
        // No coordinate is negative, so this rounds to the nearest.
        FinePoint { x: (row[0].x + 0.5) as i64, y: (row[0].y + 0.5) as i64 }
    }
}

impl<'a> Polyline<'a> {
    fn new(control: &'a [FinePoint], curve: &Curve<'_>, segment: u32) -> Self {
        let mut bend: f64 = 0.0;
        for p in control.windows(3) {
            let second = Vec2::new((p[0].x - 2 * p[1].x + p[2].x) as f64, (p[0].y - 2 * p[1].y + p[2].y) as f64);
            bend = bend.max(2.0 * second.hypot2().sqrt());
        }
        let degree = (control.len() - 1) as f64;
        let (mut chords, mut sag) = (1, degree * (degree - 1.0) * bend / 8.0);
        while sag > MOST_SAG {
            (chords, sag) = (2 * chords, sag / 4.0);
        }
        let origin = Origin { curve: curve.number, segment, is_curved: control.len() > 2 };
        Self { control, origin, term: curve.term, weight: curve.copies, chords, sag }
    }

    /// The [`Span::spread`] of `n` chords.
    ///
    /// Noise moves a vertex and the line apart by at most `2 · NOISE`, beyond Wang's `sag · n²`. The mean derivatives
    /// over one chord and over all differ by at most half the bound on the second derivative times their range, which
    /// on the scale of the span is `4 · sag · n²`, and noise adds `2 · NOISE · (n + 1)` to that. Both leave over a
    /// unit to spare, for the rounding of this sum and of the tests that use it.
    fn spread(&self, chords: u32) -> f64 {
        let n = f64::from(chords);
        if chords == 1 { 0.0 } else { self.sag * n * n + 2.0 * NOISE * n }
    }
}

#[inline]
pub(super) fn to_vec2(point: Point) -> Vec2 {
    Vec2::new(point.x as f64, point.y as f64)
}
