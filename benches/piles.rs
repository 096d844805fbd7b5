//! Ordinary drawings with a small answer, on which a cost that is not the answer's would show. Each is on a grid of
//! step 1.

use std::f64::consts::TAU;

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Shape, Vec2};

use crate::{Random, line, polygon};

/// Separate squares, side by side.
pub fn row(count: usize) -> Vec<BezPath> {
    (0..count).map(|i| square(Point::new(20.0 * i as f64, 0.0), 10.0)).collect()
}

/// Separate squares, in rows and columns.
pub fn lattice(count: usize) -> Vec<BezPath> {
    let side = count.isqrt();
    (0..count).map(|i| square(Point::new(20.0 * (i % side) as f64, 20.0 * (i / side) as f64), 10.0)).collect()
}

/// Copies of a blob, each turned by a hundredth of a degree more.
pub fn fan(count: usize) -> Vec<BezPath> {
    turned(&blob(), count, 2e-4)
}

/// The same of a third of its outline.
pub fn open_fan(count: usize) -> Vec<BezPath> {
    turned(&blob().into_iter().take(5).collect(), count, 2e-4)
}

/// Copies of a disc of four cubics, turned about its centre through a right angle in all.
pub fn turned_discs(count: usize) -> Vec<BezPath> {
    turned(&(Affine::rotate(1.0) * disc(Point::ZERO, 5e5)), count, TAU / 4.0 / count as f64)
}

/// Copies of a cubic whose control points are shaken by half a step.
pub fn near_copies(count: usize) -> Vec<BezPath> {
    shaken_waves(count, 1.0, 0.5)
}

/// Copies of a cubic of two billion steps, whose control points are shaken by six.
pub fn huge_bundle(count: usize) -> Vec<BezPath> {
    shaken_waves(count, 2e6, 6.0)
}

/// Discs along a wave, a five-hundredth of their radius apart.
pub fn brush(count: usize) -> Vec<BezPath> {
    (0..count).map(|i| disc(Point::new(10.0 * i as f64, 1e4 * (i as f64 / 800.0 + 1.0).sin()), 5000.0)).collect()
}

/// A sheet, and a brush stroke over it.
pub fn sheet_and_brush(count: usize) -> Vec<BezPath> {
    [vec![Rect::new(-1e4, -1e4, 10.0 * count as f64, 1e4).to_path(1.0)], brush(count)].concat()
}

/// Squares that are dragged along their side.
pub fn dragged_squares(count: usize) -> Vec<BezPath> {
    (0..count).map(|i| square(Point::new(10.0 * i as f64, 0.0), 1e4)).collect()
}

/// Polygons of 64 corners, scattered over a square of ten times their radius.
pub fn catchments(count: usize) -> Vec<BezPath> {
    regular_polygons(count, 1e6)
}

/// Polygons of 64 corners that all overlap.
pub fn heap(count: usize) -> Vec<BezPath> {
    regular_polygons(count, 5e4)
}

/// A plate, and short open strokes on it.
pub fn hatched_plate(count: usize) -> Vec<BezPath> {
    let mut random = Random(1);
    let stroke = |_| {
        let start = random.point(30_000.0) + (25_000.0, 25_000.0);
        line(start, start + random.point(2000.0).to_vec2())
    };
    [square(Point::ZERO, 80_000.0)].into_iter().chain((0..count).map(stroke)).collect()
}

/// The outline of a bitmap with so many stairs, which grows with their number.
pub fn traced_outline(count: usize) -> Vec<BezPath> {
    let at = |i: usize| {
        let angle = TAU * (i % count) as f64 / count as f64;
        Vec2::from_angle(angle) * (8.0 + (5.0 * angle + 1.0).sin()) * count as f64 / 1.5
    };
    vec![polygon((0..count).flat_map(|i| [at(i).to_point(), Point::new(at(i + 1).x, at(i).y)]))]
}

fn square(corner: Point, side: f64) -> BezPath {
    Rect::from_origin_size(corner, (side, side)).to_path(1.0)
}

fn disc(centre: Point, radius: f64) -> BezPath {
    const HANDLE: f64 = 0.552_284_749_8;
    let (mut path, mut from) = (BezPath::new(), Vec2::new(radius, 0.0));
    path.move_to(centre + from);
    for _ in 0..4 {
        let to = from.turn_90();
        path.curve_to(centre + from + to * HANDLE, centre + to + from * HANDLE, centre + to);
        from = to;
    }
    path.close_path();
    path
}

/// A smooth closed curve of twelve cubics.
fn blob() -> BezPath {
    let mut random = Random(1);
    let knots: Vec<Vec2> =
        (0..12).map(|i| Vec2::from_angle(TAU * f64::from(i) / 12.0) * random.between(280_000.0, 480_000.0)).collect();
    let (knot, handle) =
        (|i: usize| knots[i % 12].to_point(), |i: usize| (knots[(i + 1) % 12] - knots[(i + 11) % 12]) / 6.0);
    let cubics = (0..12).map(|i| PathEl::CurveTo(knot(i) + handle(i), knot(i + 1) - handle(i + 1), knot(i + 1)));
    [PathEl::MoveTo(knot(0))].into_iter().chain(cubics).chain([PathEl::ClosePath]).collect()
}

fn turned(path: &BezPath, count: usize, angle: f64) -> Vec<BezPath> {
    (0..count).map(|i| Affine::rotate(angle * i as f64) * path).collect()
}

fn shaken_waves(count: usize, scale: f64, reach: f64) -> Vec<BezPath> {
    let mut random = Random(1);
    let mut shaken = |(x, y): (f64, f64)| {
        let [across, up] = [(); 2].map(|()| random.between(-1000.0, 1000.0) * reach / 1000.0);
        Point::new(scale * x + across, scale * y + up)
    };
    let wave = |_| {
        let [start, a, b, end] = [(0.0, 0.0), (300.0, 600.0), (700.0, -200.0), (1000.0, 400.0)].map(&mut shaken);
        BezPath::from_iter([PathEl::MoveTo(start), PathEl::CurveTo(a, b, end)])
    };
    (0..count).map(wave).collect()
}

fn regular_polygons(count: usize, side: f64) -> Vec<BezPath> {
    let mut random = Random(1);
    let around = |centre: Point| polygon((0..64).map(|i| centre + Vec2::from_angle(TAU * f64::from(i) / 64.0) * 1e5));
    (0..count).map(|_| around(random.point(side))).collect()
}
