//! Cubics through points, by least squares on the lengths of their handles.
//!
//! Only the distance across the curve is minimised, so the points are free to slide along it, and a few rounds do.

use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveDeriv, Point, Vec2};

use crate::reduce;

const ROUNDS: usize = 5;
/// The weight of the distance along the curve, which only keeps the equations from being singular.
const SLIDING: f64 = 1e-5;
/// A polyline that turns by more than this cosine has a corner, however short its lines.
const CORNER: f64 = 0.35;

/// A cubic with these ends and unit tangents that passes within `tolerance` of some points in turn, if one is found.
pub fn fit_cubic(ends: [Point; 2], tangents: [Vec2; 2], points: &[Point], tolerance: f64) -> Option<CubicBez> {
    let mut parameters = Vec::with_capacity(points.len());
    let (last, reached) = points.iter().fold((ends[0], 0.0), |(last, reached), &point| {
        parameters.push(reached + last.distance(point));
        (point, reached + last.distance(point))
    });
    let length = reached + last.distance(ends[1]);
    if !length.is_normal() {
        return None;
    }
    parameters.iter_mut().for_each(|t| *t /= length);
    // The work is done near the origin, where doubles are finest.
    let (origin, end) = (ends[0].to_vec2(), ends[1] - ends[0].to_vec2());
    let cubic = |[a, b]: [f64; 2]| CubicBez::new(Point::ZERO, (tangents[0] * a).to_point(), end - tangents[1] * b, end);
    let mut handles = [length / 3.0; 2];
    for round in 0..ROUNDS {
        let (curve, mut worst, mut sums) = (cubic(handles), 0.0f64, [0.0; 5]);
        let (velocity, mut previous) = (curve.deriv(), 0.0);
        for (t, point) in parameters.iter_mut().zip(points.iter().map(|&point| point - origin)) {
            for _ in 0..2 {
                let along = velocity.eval(*t).to_vec2();
                *t = (*t
                    + ((point - curve.eval(*t)).dot(along) / along.hypot2().max(f64::MIN_POSITIVE)).clamp(-0.2, 0.2))
                .clamp(previous, 1.0);
            }
            let (miss, along, rest) = (point - curve.eval(*t), velocity.eval(*t).to_vec2(), 1.0 - *t);
            // Very long or very short lines overflow, here or in their tangents.
            if !miss.is_finite() {
                return None;
            }
            let along = along / along.hypot().max(f64::MIN_POSITIVE);
            let pulls = [tangents[0] * (3.0 * *t * rest * rest), tangents[1] * (-3.0 * *t * *t * rest)];
            let product = |u: Vec2, v: Vec2| along.cross(u) * along.cross(v) + SLIDING * u.dot(v);
            let terms =
                [(pulls[0], pulls[0]), (pulls[0], pulls[1]), (pulls[1], pulls[1]), (pulls[0], miss), (pulls[1], miss)];
            sums.iter_mut().zip(terms).for_each(|(sum, (u, v))| *sum += product(u, v));
            (worst, previous) = (worst.max(miss.hypot2()), *t);
        }
        // The first guess is seldom the best, so it is taken only if it is very good.
        if worst.sqrt() <= if round == 0 { tolerance / 8.0 } else { tolerance } {
            return Some(CubicBez::new(ends[0], curve.p1 + origin, curve.p2 + origin, ends[1]));
        }
        let [aa, ab, bb, a, b] = sums;
        let changes = [a * bb - b * ab, b * aa - a * ab].map(|change| change / (aa * bb - ab * ab));
        handles = [0, 1].map(|i| (handles[i] + changes[i]).clamp(0.0, 0.75 * length));
        if !(handles[0] + handles[1]).is_finite() {
            return None;
        }
    }
    None
}

/// Lines and cubics that follow a polyline within about `tolerance`, and are smooth except at its corners.
pub fn fit(points: &[Point], tolerance: f64) -> BezPath {
    let mut points = reduce(points, tolerance / 3.0);
    points.dedup();
    let mut path = BezPath::new();
    points.first().into_iter().for_each(|&start| path.move_to(start));
    // On a smooth curve, a reduced polyline turns by about eight tolerances over the length of a line.
    let is_corner = |i: usize| {
        let (before, after) = (points[i] - points[i - 1], points[i + 1] - points[i]);
        let (turn, shorter) = ((after.normalize() - before.normalize()).hypot(), before.hypot().min(after.hypot()));
        before.normalize().dot(after.normalize()) < CORNER || turn * shorter > 8.0 * tolerance
    };
    let mut first = 0;
    for last in (1..points.len()).filter(|&i| i + 1 == points.len() || is_corner(i)) {
        fit_smoothly(&points[std::mem::replace(&mut first, last)..=last], 2.0 * tolerance / 3.0, &mut path);
    }
    path
}

fn fit_smoothly(points: &[Point], tolerance: f64, path: &mut BezPath) {
    let last = points.len() - 1;
    if last == 1 {
        return path.line_to(points[1]);
    }
    // That of the circle through three points. At an end it is the next one, mirrored in the chord.
    let tangent = |i: usize| {
        let inner = i.clamp(1, last - 1);
        let (before, after) = (points[inner] - points[inner - 1], points[inner + 1] - points[inner]);
        let (middle, chord) = (
            (before / before.hypot2() + after / after.hypot2()).normalize(),
            if i == 0 { before } else { after }.normalize(),
        );
        if i == inner { middle } else { chord * (2.0 * chord.dot(middle)) - middle }
    };
    let mut start = 0;
    while start < last {
        let attempt = |end: usize| {
            let between = points[start..=end]
                .windows(2)
                .flat_map(|pair| [0.0, 0.25, 0.5, 0.75].map(|share| pair[0].lerp(pair[1], share)))
                .skip(1);
            fit_cubic(
                [points[start], points[end]],
                [tangent(start), tangent(end)],
                &between.collect::<Vec<_>>(),
                tolerance,
            )
        };
        // The reach is doubled while it fits, and then narrowed down.
        let (mut found, mut reached, mut beyond) = (None, start, last + 1);
        while reached + 1 < beyond {
            let end = if beyond > last { (2 * reached + 2 - start).min(last) } else { (reached + beyond) / 2 };
            match attempt(end) {
                Some(cubic) => (found, reached) = (Some(cubic), end),
                None => beyond = end,
            }
        }
        match found {
            Some(cubic) => path.curve_to(cubic.p1, cubic.p2, cubic.p3),
            None => path.line_to(points[start + 1]),
        }
        start = reached.max(start + 1);
    }
}
