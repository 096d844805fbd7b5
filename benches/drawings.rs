//! Generated drawings, on a grid of step 1. The same size gives the same drawing.

use std::f64::consts::TAU;

use planimap::kurbo::{BezPath, Circle, Point, Rect, Shape, Vec2};

/// A linear congruential generator, with Knuth's constants.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64).round()
    }

    fn point(&mut self, side: f64) -> Point {
        Point::new(self.between(0.0, side), self.between(0.0, side))
    }
}

/// Shapes scattered at the same density, whatever their number.
fn scatter(count: usize, mut shape: impl FnMut(Point, &mut Random) -> BezPath) -> Vec<BezPath> {
    let (mut random, side) = (Random(1), 20_000.0 * (count as f64).sqrt());
    (0..count).map(|_| shape(random.point(side), &mut random)).collect()
}

pub(crate) fn circles(count: usize) -> Vec<BezPath> {
    scatter(count, |centre, random| Circle::new(centre, random.between(4000.0, 16_000.0)).to_path(100.0))
}

pub(crate) fn stars(count: usize) -> Vec<BezPath> {
    scatter(count, |centre, random| {
        let corner =
            |i: i32| (centre + Vec2::from_angle(TAU * f64::from(i) / 40.0) * random.between(8000.0, 25_000.0)).round();
        let (mut star, mut corners) = (BezPath::new(), (0..40).map(corner));
        corners.next().into_iter().for_each(|first| star.move_to(first));
        corners.for_each(|corner| star.line_to(corner));
        star.close_path();
        star
    })
}

/// Two boards of `side` by `side` squares, each square overlapping four of the other board.
pub(crate) fn checker(side: u32) -> Vec<BezPath> {
    let square = |i: u32, shift: f64| {
        Rect::from_origin_size((f64::from(i / side * 30) + shift, f64::from(i % side * 30) + shift), (20.0, 20.0))
    };
    [0.0, 15.0].map(|shift| (0..side * side).flat_map(|i| square(i, shift).path_elements(1.0)).collect()).into()
}

/// Open cubics that cross each other about ten times each.
pub(crate) fn strokes(count: usize) -> Vec<BezPath> {
    scatter(count, |start, random| {
        let [a, b, c] = [(); 3].map(|()| start + (random.point(160_000.0) - Point::new(80_000.0, 80_000.0)));
        BezPath::from_iter([planimap::kurbo::PathEl::MoveTo(start), planimap::kurbo::PathEl::CurveTo(a, b, c)])
    })
}
