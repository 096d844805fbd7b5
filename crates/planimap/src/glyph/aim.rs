//! Takes the kink out of a smooth joint beside a segment that has been cut.
//!
//! The rounding keeps a new handle within a step of its true place, which for a short handle may be far off the line of
//! the joint. A grid point next to that may be much nearer the line. It is taken if all control points then lie within
//! [`BOUND`] of those of the true piece, which keeps the curve that near.

use hashbrown::HashMap;
use kurbo::{CubicBez, ParamCurve, PathSeg, QuadBez};
use planimap_exact::{Point, Vector};

use super::outline::Outline;
use super::restore::Ring;
use crate::grid::Grid;

/// In steps, with room under guarantee 3 for the errors of floating point.
const BOUND: f64 = 2.5;
/// A sine below this is left alone.
const SLIGHT: f64 = 0.02;

/// Sets the aimed control points of the links that are no segment of the input.
pub(super) fn aim(rings: &mut [Ring], outline: &Outline, grid: Grid) {
    let mut leaving: HashMap<Point, Vec<PathSeg>> = HashMap::new();
    for stretches in &outline.contours {
        for (stretch, next) in stretches.iter().zip(stretches.iter().cycle().skip(1)) {
            let segment = match stretch.control[..] {
                [a, b, c] => PathSeg::Quad(QuadBez::new(a, b, c)),
                [a, b, c, d] => PathSeg::Cubic(CubicBez::new(a, b, c, d)),
                _ => continue,
            };
            for (segment, _) in
                [(segment, stretch), (segment.reverse(), next)].into_iter().filter(|one| one.1.begins_smoothly)
            {
                leaving.entry(grid.to_fine(segment.start()).rounded()).or_default().push(segment);
            }
        }
    }
    for ring in rings {
        for (link, is_at_end) in (0..ring.0.len()).flat_map(|link| [(link, false), (link, true)]) {
            let other = if is_at_end { (link + 1) % ring.0.len() } else { ring.before(link) };
            let (mut own, mut other) = (ring.control(link), ring.control(other));
            // Both are to run away from the joint.
            (if is_at_end { &mut own } else { &mut other }).reverse();
            let sources = leaving.get(&own[0]).filter(|_| ring.0[link].original.is_none() && own.len() > 2);
            if let Some(handle) = sources.and_then(|sources| better_handle(&own, other[0] - other[1], sources, grid)) {
                own[1] = handle;
                if is_at_end {
                    own.reverse();
                }
                ring.0[link].aimed = Some(own);
            }
        }
    }
}

fn better_handle(control: &[Point], wanted: Vector, sources: &[PathSeg], grid: Grid) -> Option<Point> {
    let sine = |handle: Point| {
        let got = handle - control[0];
        let lengths = (got.dot(got) as f64 * wanted.dot(wanted) as f64).sqrt();
        (got.dot(wanted) > 0).then(|| got.cross(wanted).abs() as f64 / lengths)
    };
    let (now, end) = (sine(control[1]).filter(|&now| now > SLIGHT)?, grid.to_user(control[control.len() - 1]));
    let follows = |source: &PathSeg, handle: Point| {
        let piece = match source.subsegment(0.0..nearest(source, end)) {
            PathSeg::Quad(piece) => vec![piece.p0, piece.p1, piece.p2],
            PathSeg::Cubic(piece) => vec![piece.p0, piece.p1, piece.p2, piece.p3],
            PathSeg::Line(_) => Vec::new(),
        };
        let own = control.iter().enumerate().map(|(i, &point)| grid.to_user(if i == 1 { handle } else { point }));
        piece.len() == control.len() && own.zip(piece).all(|(a, b)| grid.steps((a - b).hypot2().sqrt()) <= BOUND)
    };
    let offers = (0..9).map(|i| control[1] + Vector { x: 2 * (i % 3 - 1), y: 2 * (i / 3 - 1) });
    let offers = offers.filter_map(|offer| Some((sine(offer).filter(|&sine| sine < now / 2.0)?, offer)));
    let certified = offers.filter(|&(_, offer)| sources.iter().any(|source| follows(source, offer)));
    certified.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, offer)| offer)
}

/// The parameter of about the nearest point. kurbo's own search may differ between platforms.
fn nearest(segment: &PathSeg, point: kurbo::Point) -> f64 {
    let best_around = |middle: f64, span: f64| {
        let tried = (-16..=16).map(|i| (middle + span * f64::from(i) / 16.0).clamp(0.0, 1.0));
        tried
            .min_by(|&a, &b| (segment.eval(a) - point).hypot2().total_cmp(&(segment.eval(b) - point).hypot2()))
            .unwrap_or(middle)
    };
    [0.5, 0.04, 0.003, 0.0002].into_iter().fold(0.5, best_around)
}
