//! Winding numbers of points that are clear of every curve, in plain floating point.

use planimap::FillRule;
use planimap::kurbo::{Point, Rect};

use super::drawing::{Drawing, part};
use super::generate::Random;

/// The bound of the guarantees, and a margin for the coarse doubles at 2^48.
const CLEARANCE: f64 = 3.1;

/// How often the closed curves wind around a point, unless it is about as near to one as `clearance`.
pub(crate) fn winding(drawing: &Drawing, point: Point, clearance: f64) -> Option<i32> {
    let closing = drawing.0.iter().filter_map(|curve| Some(vec![*curve.last()?.last()?, curve[0][0]]));
    let centred = |segment: Vec<Point>| segment.iter().map(|&p| (p - point).to_point()).collect::<Vec<_>>();
    drawing.0.iter().flatten().cloned().chain(closing).map(|segment| crossings(&centred(segment), clearance)).sum()
}

fn crossings(segment: &[Point], clearance: f64) -> Option<i32> {
    let (first, last) = (segment[0], segment[segment.len() - 1]);
    let bounds = segment.iter().fold(Rect::from_points(first, first), |bounds, &p| bounds.union_pt(p));
    let gap = Point::new(bounds.x0.max(-bounds.x1).max(0.0), bounds.y0.max(-bounds.y1).max(0.0));
    if gap.to_vec2().hypot2() > clearance * clearance {
        // The curve and its chord lie in a box without the point, so they wind alike.
        let rise = i32::from(last.y > 0.0) - i32::from(first.y > 0.0);
        return Some(if first.to_vec2().cross(last - first) * f64::from(rise) > 0.0 { rise } else { 0 });
    }
    if bounds.width().max(bounds.height()) < 0.1 {
        return None;
    }
    let mut halves = [part(segment, 0.0, 0.5), part(segment, 0.5, 1.0)];
    halves[1][0] = halves[0][segment.len() - 1];
    halves[1][segment.len() - 1] = last;
    halves.iter().map(|half| crossings(half, clearance)).sum()
}

/// Grid points a few steps beside the curves, and scattered between them.
pub(crate) fn probes(drawing: &Drawing, count: usize) -> Vec<Point> {
    let segments: Vec<_> = drawing.0.iter().flatten().collect();
    let mut random = Random(segments.len() as u64);
    let probe = |number: usize| {
        let [a, b] = [(); 2].map(|()| part(segments[random.below(segments.len())], random.unit(), 1.0)[0]);
        (if number.is_multiple_of(3) { a.midpoint(b) } else { a } + random.offset(7.0)).round()
    };
    (0..if segments.is_empty() { 0 } else { count }).map(probe).collect()
}

/// Whether each operand fills a point, if the point is clear of all.
pub(crate) fn cover(operands: &[(Drawing, FillRule)], point: Point) -> Option<Vec<bool>> {
    operands.iter().map(|(operand, rule)| Some(rule.fills(winding(operand, point, CLEARANCE)?))).collect()
}

/// Checks that a result winds once around the clear points that `keep` accepts, and not at all around the others.
pub(crate) fn check_area(
    result: &Drawing,
    operands: &[(Drawing, FillRule)],
    points: &[Point],
    keep: impl Fn(&[bool]) -> bool,
) -> Result<(), String> {
    for (point, cover) in points.iter().filter_map(|&point| Some((point, cover(operands, point)?))) {
        let found = winding(result, point, 0.0);
        if found != Some(i32::from(keep(&cover))) {
            return Err(format!("the result winds {found:?} times around {point}, which is in {cover:?}"));
        }
    }
    Ok(())
}
