//! Seeded drawings that are hard by their numbers: bundles of 10 to 200 near copies, and degrees up to 15.

use planimap::kurbo::{Point, Vec2};

use super::drawing::{Drawing, Segment, part};
use super::generate::{self, Random};

/// One drawing in four is a few curves of high degree. In the others, one curve of such a drawing is a bundle.
pub(crate) fn drawing(seed: u64, size: f64) -> Drawing {
    let mut random = Random(!seed);
    if random.below(4) == 0 {
        return generate::drawing_of_degree(seed, size, 8 + random.below(8));
    }
    let degree = random.pick(&[1, 2, 3, 3, 3, 3, 3, 5, 7, 10, 15]);
    let Drawing(mut curves) = generate::drawing_of_degree(seed, size, degree);
    let model = curves.swap_remove(0);
    curves.truncate(random.below(3));

    let count = (10.0 * 20f64.powf(random.unit())).round() as usize;
    // About how far the first and the last copy are apart, in steps.
    let width = random.pick(&[0.5, 1.0, 2.0, 4.0, 12.0, 40.0, 200.0f64]).min(size / 2.0);
    let (way, direction, is_on_grid) = (random.below(6), random.offset(width), random.below(3) == 0);
    let centre = if random.below(2) == 0 { model[0][0] } else { Point::new(size, size).midpoint(Point::ZERO) };
    for copy in 0..count {
        let share = copy as f64 / count as f64;
        let mut shake = |point: Point| point + random.offset(width / 2.0);
        let mut curve = match way {
            0 => moved(&model, |point| point + direction * share),
            1 => moved(&model, |point| point + (point - centre).turn_90() * (share * width / size)),
            2 => moved(&model, |point| point + (point - centre) * (share * width / size)),
            3 => moved(&model, |point| if point == model[0][0] { point } else { shake(point) }),
            _ => moved(&model, shake),
        };
        if way == 5 && curve.len() == 1 {
            // Strokes that retrace a curve, each from and to a place of its own, and some of them backward.
            let [from, to] = [0.3 * random.unit(), 1.0 - 0.3 * random.unit()];
            curve[0] = if copy % 3 == 0 { part(&curve[0], to, from) } else { part(&curve[0], from, to) };
        }
        let fit = |point: Point| {
            let point = Vec2::new(point.x.clamp(0.0, size), point.y.clamp(0.0, size)).to_point();
            if is_on_grid { point.round() } else { point }
        };
        curves.push(moved(&curve, fit));
    }
    Drawing(curves)
}

/// A polycurve with each control point moved. Its joints stay whole, and so does a closed one.
fn moved(curve: &[Segment], mut convert: impl FnMut(Point) -> Point) -> Vec<Segment> {
    let (start, mut segments) = (convert(curve[0][0]), Vec::<Segment>::new());
    for segment in curve {
        let first = segments.last().map_or(start, |before| before[before.len() - 1]);
        let rest = segment[1..].iter().map(|&point| if point == curve[0][0] { start } else { convert(point) });
        segments.push(std::iter::once(first).chain(rest).collect());
    }
    segments
}
