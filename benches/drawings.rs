//! Generated drawings, on a grid of step 1. The same size gives the same drawing.

pub mod piles;

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use kurbo::{Affine, BezPath, Circle, PathEl, Point, Rect, Shape, Vec2};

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

/// Circles that overlap about two others each.
pub fn circles(count: usize) -> Vec<BezPath> {
    scatter(count, |centre, random| Circle::new(centre, random.between(4000.0, 16_000.0)).to_path(100.0))
}

/// Polygons of 40 corners.
pub fn stars(count: usize) -> Vec<BezPath> {
    scatter(count, |centre, random| {
        let corner =
            |i: i32| (centre + Vec2::from_angle(TAU * f64::from(i) / 40.0) * random.between(8000.0, 25_000.0)).round();
        polygon((0..40).map(corner))
    })
}

/// Two boards of `side` by `side` squares, each square overlapping four of the other board.
pub fn checker(side: u32) -> Vec<BezPath> {
    let square = |i: u32, shift: f64| {
        Rect::from_origin_size((f64::from(i / side * 30) + shift, f64::from(i % side * 30) + shift), (20.0, 20.0))
    };
    [0.0, 15.0].map(|shift| (0..side * side).flat_map(|i| square(i, shift).path_elements(1.0)).collect()).into()
}

/// Open cubics that cross each other about ten times each.
pub fn strokes(count: usize) -> Vec<BezPath> {
    scatter(count, |start, random| {
        let [a, b, c] = [(); 3].map(|()| start + (random.point(160_000.0) - Point::new(80_000.0, 80_000.0)));
        BezPath::from_iter([PathEl::MoveTo(start), PathEl::CurveTo(a, b, c)])
    })
}

/// Lines that cross each other about twenty times each.
pub fn segments(count: usize) -> Vec<BezPath> {
    scatter(count, |start, random| line(start, start + (random.point(260_000.0) - Point::new(130_000.0, 130_000.0))))
}

/// Smooth closed curves of eight cubics, which overlap about ten others each.
pub fn blobs(count: usize) -> Vec<BezPath> {
    scatter(count, |centre, random| {
        let knots = [0, 1, 2, 3, 4, 5, 6, 7].map(|i| {
            (centre + Vec2::from_angle(TAU * f64::from(i) / 8.0) * random.between(12_000.0, 26_000.0)).round()
        });
        let (knot, handle) =
            (|i: usize| knots[i % 8], |i: usize| ((knots[(i + 1) % 8] - knots[(i + 7) % 8]) / 6.0).round());
        let cubics = (0..8).map(|i| PathEl::CurveTo(knot(i) + handle(i), knot(i + 1) - handle(i + 1), knot(i + 1)));
        [PathEl::MoveTo(knot(0))].into_iter().chain(cubics).chain([PathEl::ClosePath]).collect()
    })
}

/// Shapes on a square of 1,000 steps, each of six bars with a bowed side that overlap as a glyph's strokes do.
pub fn glyphs(count: usize) -> Vec<BezPath> {
    let mut random = Random(1);
    let mut bar = || {
        let (from, to) = (random.point(1000.0), random.point(1000.0));
        let across = ((to - from).turn_90() * (40.0 / (to - from).length().max(1.0))).round();
        let handle = |share: f64| (from.lerp(to, share) + 2.0 * across).round();
        let bow = PathEl::CurveTo(handle(0.7), handle(0.3), from + across);
        [PathEl::MoveTo(from), PathEl::LineTo(to), PathEl::LineTo(to + across), bow, PathEl::ClosePath]
    };
    (0..count).map(|_| (0..6).flat_map(|_| bar()).collect()).collect()
}

/// A map of `side` by `side` districts, which share their ragged borders.
pub fn districts(side: u32) -> Vec<BezPath> {
    let corner = |x: u32, y: u32| {
        let mut random = Random(u64::from(x) << 32 | u64::from(y));
        random.between(0.0, 1.0);
        random.point(300.0) + 1000.0 * Vec2::new(x.into(), y.into())
    };
    let district = |x: u32, y: u32| {
        let walk = |i: u32| [(i, 0), (5, i % 5), (5 - i % 5, 5), (0, 5 - i % 5)][i as usize / 5];
        polygon((0..20).map(walk).map(|(dx, dy)| corner(5 * x + dx, 5 * y + dy)))
    };
    (0..side * side).map(|i| district(i / side, i % side)).collect()
}

/// Makes a drawing of some size.
pub type Maker = fn(usize) -> Vec<BezPath>;

/// Shapes whose boxes all meet, or that a grid of cells cannot part, each with the size that is to be tried.
pub const AWKWARD: [(&str, Maker, usize); 7] = [
    ("parallel diagonals", diagonals, 10_000),
    ("thin diagonal bars", bars, 10_000),
    ("nested circles", nested_circles, 10_000),
    ("copies of one curve", copies, 1000),
    ("lines through one point", pencil, 1000),
    ("quarter turns of a spiral", spiral, 10_000),
    ("circles in a far cluster", far_cluster, 10_000),
];

fn line(from: Point, to: Point) -> BezPath {
    BezPath::from_iter([PathEl::MoveTo(from), PathEl::LineTo(to)])
}

fn polygon(corners: impl Iterator<Item = Point>) -> BezPath {
    let elements =
        corners.enumerate().map(|(i, corner)| if i == 0 { PathEl::MoveTo(corner) } else { PathEl::LineTo(corner) });
    elements.chain([PathEl::ClosePath]).collect()
}

fn diagonals(count: usize) -> Vec<BezPath> {
    (0..count)
        .map(|i| Point::new(10.0 * i as f64, -10.0 * i as f64))
        .map(|start| line(start, start + (1e6, 1e6)))
        .collect()
}

fn bars(count: usize) -> Vec<BezPath> {
    let bar = polygon([(0.0, 0.0), (5.0, -5.0), (1e6 + 5.0, 1e6 - 5.0), (1e6, 1e6)].map(Point::from).into_iter());
    (0..count).map(|i| Affine::translate((10.0 * i as f64, -10.0 * i as f64)) * &bar).collect()
}

/// The largest circle stays the same, so that a polyline's chords grow as the circles do.
fn nested_circles(count: usize) -> Vec<BezPath> {
    (1..=count).map(|i| Circle::new((0.0, 0.0), 100_000.0 * i as f64 / count as f64).to_path(100.0)).collect()
}

fn copies(count: usize) -> Vec<BezPath> {
    let cubic = PathEl::CurveTo((90_000.0, 10_000.0).into(), (-20_000.0, 70_000.0).into(), (1e5, 1e5).into());
    vec![BezPath::from_iter([PathEl::MoveTo(Point::ZERO), cubic]); count]
}

fn pencil(count: usize) -> Vec<BezPath> {
    let ends = (0..count).map(|i| (Vec2::from_angle(PI * i as f64 / count as f64) * 1e5).round());
    ends.map(|end| line(Point::ZERO - end, Point::ZERO + end)).collect()
}

fn spiral(count: usize) -> Vec<BezPath> {
    let pitch = 100_000.0 / (count as f64 * FRAC_PI_2);
    let knot = |i: usize| {
        let (outward, radius) = (Vec2::from_angle(FRAC_PI_2 * i as f64), 100.0 + pitch * FRAC_PI_2 * i as f64);
        (Point::ZERO + outward * radius, (outward * pitch + outward.turn_90() * radius) * 0.5523)
    };
    let arcs = (0..count).map(|i| (knot(i), knot(i + 1))).map(|(a, b)| PathEl::CurveTo(a.0 + a.1, b.0 - b.1, b.0));
    vec![[PathEl::MoveTo(knot(0).0)].into_iter().chain(arcs).collect()]
}

fn far_cluster(count: usize) -> Vec<BezPath> {
    let far = [(4e9, 4e9), (0.0, 4e9)].map(|centre| Circle::new(centre, 100.0).to_path(1.0));
    circles(count).into_iter().map(|circle| Affine::scale(0.02) * circle).chain(far).collect()
}
