//! Drawings that are hard by their numbers: near copies, fans, and many curves from one vertex.
#![cfg(feature = "bezier")]

// The other test binaries use the parts that this one does not.
#[allow(dead_code)]
mod support;

use std::f64::consts::TAU;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use planimap::kurbo::{Affine, BezPath, Circle, CubicBez, Line, Point, Shape};
use planimap::{Builder, Error, PlanarMap, Rounding};
use support::drawing::Drawing;
use support::generate::{self, Random};
use support::{bundles, checks};

fn builder() -> Builder {
    checks::builder(Rounding::Bezier)
}

fn valid_map(paths: &[BezPath]) -> PlanarMap {
    let map = builder().map(paths).unwrap();
    checks::valid_map(&map).unwrap();
    map
}

fn segments(map: &PlanarMap) -> usize {
    map.edges().map(|edge| edge.polycurve().segments().count()).sum()
}

fn cubic(points: [Point; 4]) -> BezPath {
    CubicBez::new(points[0], points[1], points[2], points[3]).to_path(1.0)
}

/// Copies of one wave, `1000 · scale` steps wide, with each control point moved by up to `shake` on each axis.
fn waves(count: usize, scale: f64, shake: f64) -> Vec<BezPath> {
    let (wave, mut random) = ([(0.3, 0.4), (300.0, 600.0), (700.0, -200.0), (1000.0, 400.0)], Random(7));
    (0..count).map(|_| cubic(wave.map(|(x, y)| Point::new(x * scale, y * scale) + random.offset(shake)))).collect()
}

/// 50 copies of a cubic, each turned by a hundredth of a degree, at a thousand steps to the unit.
fn fan() -> Vec<BezPath> {
    let text = include_str!("../../../fixtures/bundles/fan-of-one-cubic.svg");
    let data = text.split(" d=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    data.map(|data| Affine::scale(1000.0) * BezPath::from_svg(data).unwrap()).collect()
}

#[test]
fn copies_within_a_step_of_each_other_are_one_edge() {
    for count in [10, 100, 3200] {
        let map = valid_map(&waves(count, 1.0, 0.6));
        assert_eq!((map.edges().len(), segments(&map)), (1, 1), "{count}");
        assert_eq!(map.edges().next().unwrap().sources().count(), count);
    }
}

#[test]
fn the_lanes_of_a_bundle_do_not_grow_with_its_length() {
    let [short, long] = [100.0, 2e6].map(|scale| builder().map(waves(60, scale, 6.0)).unwrap());
    checks::valid_map(&short).unwrap();
    assert!(segments(&long) < 2 * segments(&short) && segments(&short) < 2000);
    // The lanes are curves, and the bundle has not collapsed into a few of them.
    let is_curved = |edge: &planimap::map::Edge<'_>| edge.polycurve().segments().any(|segment| segment.degree() == 3);
    assert!(long.edges().filter(is_curved).count() > 300 && long.faces().len() > 100);
}

#[test]
fn a_curve_across_a_bundle_meets_it() {
    let mut paths = waves(40, 50.0, 5.0);
    paths.push(Line::new((20_000.0, -9000.0), (23_000.0, 30_000.0)).to_path(1.0));
    let map = valid_map(&paths);
    let components: usize = map.faces().chain([map.unbounded_face()]).map(|face| face.holes().count()).sum();
    assert!(components == 1 && segments(&map) < 5000, "{components} {}", segments(&map));
}

#[test]
fn a_fan_reaches_the_last_resort_and_keeps_its_curves_elsewhere() {
    let map = valid_map(&fan());
    let curves = map.edges().flat_map(|edge| edge.polycurve().segments()).filter(|segment| segment.degree() == 3);
    assert!(map.flattened_segments() > 0 && curves.count() >= 50 && segments(&map) < 2000);
    assert_eq!(map.vertices().filter(|vertex| vertex.sides().count() == 1).count(), 100);
}

#[test]
fn small_tangles_reach_the_repair() {
    let maps = (0..3000).map(|seed| builder().map([generate::drawing(seed, 32.0).curves()]).unwrap());
    let repaired: Vec<PlanarMap> = maps.filter(|map| map.repaired_segments() > 0).collect();
    assert!(repaired.len() >= 3, "{}", repaired.len());
    repaired.iter().for_each(|map| checks::valid_map(map).unwrap());
}

#[test]
fn seeded_bundles_keep_every_guarantee() {
    let mut flattened = 0;
    for seed in 0..48 {
        let drawing = bundles::drawing(seed, [8.0, 64.0, 512.0][seed as usize % 3]);
        // The largest are for the soak.
        if drawing.0.len() <= 60 {
            let cost =
                checks::everything(&drawing, Rounding::Bezier, seed).unwrap_or_else(|fault| panic!("{seed}: {fault}"));
            flattened += usize::from(cost.is_flattened);
        }
    }
    assert!(flattened >= 5, "{flattened}");
}

#[test]
fn bundles_come_out_the_same_in_any_order_and_on_any_threads() {
    for mut paths in [fan(), waves(1500, 1.0, 3.0), waves(1500, 0.02, 4.0)] {
        let edges_on = |threads: usize, paths: &[BezPath]| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            Drawing::of(pool.install(|| builder().map(paths).unwrap()).edges().map(|edge| edge.polycurve()))
        };
        let first = edges_on(1, &paths);
        paths.reverse();
        assert!(first == edges_on(4, &paths));
    }
}

#[test]
fn the_last_resort_can_be_cancelled_and_counts_against_the_limit() {
    let (paths, calls) = (fan(), Arc::new(AtomicUsize::new(0)));
    let run = |allowed: usize| {
        let counter = calls.clone();
        counter.store(0, Ordering::Relaxed);
        let report = move |_| if counter.fetch_add(1, Ordering::Relaxed) < allowed { Continue(()) } else { Break(()) };
        builder().progress(report).map(&paths).map(drop)
    };
    run(usize::MAX).unwrap();
    let all = calls.load(Ordering::Relaxed);
    for tenth in 0..10 {
        assert_eq!(run(all * tenth / 10), Err(Error::Cancelled));
    }
    assert_eq!(builder().segment_limit(1000).map(&paths).map(drop), Err(Error::OverLimit(1000)));
}

/// Curves from the origin that turn to the left, and cross none of the others.
fn pinwheel(count: u32) -> Vec<BezPath> {
    let blade = cubic([(0.0, 0.0), (3e4, 0.0), (6e4, 2e4), (7e4, 6e4)].map(Point::from));
    (0..count).map(|i| Affine::rotate(TAU * f64::from(i) / f64::from(count)) * blade.clone()).collect()
}

#[test]
fn curves_from_one_vertex_stay_whole() {
    let flow =
        |i: u32| [(0.0, 0.0), (4e4, 0.0), (6e4, f64::from(i) * 90.0), (1e5, f64::from(i) * 90.0)].map(Point::from);
    for paths in [pinwheel(400), (0..400).map(|i| cubic(flow(i))).collect()] {
        let map = valid_map(&paths);
        assert_eq!([map.vertices().len(), segments(&map), map.faces().len()], [401, 400, 0]);
    }
}

#[test]
fn a_curve_from_the_vertex_that_crosses_many_others_is_found() {
    // The blades turn by 40.6 degrees, so a line at 0.11 degrees crosses those that depart at -0.9 to -39.6.
    let mut paths = pinwheel(400);
    paths.push(Affine::rotate(0.002) * Line::new((0.0, 0.0), (1e5, 0.0)).to_path(1.0));
    assert_eq!(valid_map(&paths).faces().len(), 44);
}

#[test]
fn near_copies_that_are_apart_are_left_as_they_are() {
    // Nested lenses with the same two ends. Their handles are a step apart, and so they are much nearer than that.
    let arch = |i: u32| [(0.0, 0.0), (3000.0, 2000.0 + f64::from(i)), (6000.0, 2000.0 + f64::from(i)), (9000.0, 0.0)];
    let lens = |i: u32| {
        let (mut path, [start, a, b, _]) = (cubic(arch(2 * i).map(Point::from)), arch(2 * i + 1));
        path.curve_to(b, a, start);
        path
    };
    let map = valid_map(&(0..150).map(lens).collect::<Vec<_>>());
    assert_eq!([map.vertices().len(), segments(&map), map.faces().len()], [2, 300, 299]);
}

#[test]
fn a_line_that_many_circles_touch_is_no_thicket() {
    let mut paths: Vec<BezPath> =
        (0..60).map(|i| Circle::new((f64::from(i) * 300.0 + 200.0, 100.0), 100.0).to_path(0.5)).collect();
    paths.extend([0.0, 0.25].map(|y| Line::new((0.0, y), (19_000.0, y)).to_path(1.0)));
    let map = valid_map(&paths);
    assert_eq!((map.flattened_segments(), map.faces().len()), (0, 60));
}
