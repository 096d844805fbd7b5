//! Edits where many curves run together.

use planimap::Rounding;
use planimap::kurbo::{Affine, BezPath, Circle, Line, Point, Shape};

use crate::support::checks::{self, builder};
use crate::support::generate::Random;
use crate::{Map, content};

/// Reports come at a steady pace of work, so their number measures it without a clock.
#[cfg(feature = "bezier")]
#[test]
fn no_pass_over_a_stroke_is_as_much_work_as_the_batch_of_all() {
    use std::sync::atomic::Ordering::Relaxed;

    use crate::cancelled::allow;

    let steps = include_str!("../../../../fixtures/strokes/redraw.txt").lines();
    let passes: Vec<_> = steps.map(|step| BezPath::from_svg(step.trim_start_matches("draw")).unwrap()).collect();
    let mut map: Map = builder(Rounding::Bezier).grid(0.1).empty_map().unwrap();
    let mut batch = map.clone();
    let of_batch = allow(&mut batch, usize::MAX);
    batch.insert(BezPath::from_iter(passes.iter().flatten())).unwrap();
    for pass in &passes {
        let of_pass = allow(&mut map, usize::MAX);
        map.insert(pass).unwrap();
        assert!(of_pass.load(Relaxed) < of_batch.load(Relaxed));
    }
    checks::valid_map(&map).unwrap();
    assert!(map.curves().len() == 50 && map.edges().len() <= batch.edges().len());
}

/// The boxes of these shapes overlap, so the index holds them by bands.
#[test]
fn hatching_and_nests_are_drawn_a_shape_at_a_time_and_crossed() {
    let shapes: [fn(f64) -> BezPath; 3] = [
        |i| Line::new((20.0 * i - 6000.0, -6000.0), (20.0 * i + 6000.0, 6000.0)).to_path(1.0),
        |i| Affine::rotate(0.7 * i) * Circle::new((-10.0, 0.0), 60.0 * i + 60.0).to_path(100.0),
        |i| Affine::rotate(0.3) * Affine::scale(i + 1.0) * BezPath::from_svg("M-30 -30H30V30H-30Z").unwrap(),
    ];
    for (&rounding, shape) in Rounding::ALL.iter().flat_map(|rounding| shapes.map(|shape| (rounding, shape))) {
        let all: Vec<BezPath> = (0..150).map(|i| shape(f64::from(i * 67 % 150))).collect();
        let mut drawn: Map = builder(rounding).empty_map().unwrap();
        all.iter().for_each(|path| _ = drawn.insert(path).unwrap());
        let mut random = Random(1);
        for mut map in [drawn, builder(rounding).map(&all).unwrap().with_data()] {
            let mut curves = all.clone();
            for _ in 0..20 {
                let middle = Point::new(1000.0, 0.0) + random.offset(2000.0);
                curves.push(Line::new(middle, middle + random.offset(200.0)).to_path(1.0));
                map.insert(&curves[curves.len() - 1]).unwrap();
            }
            checks::valid_map(&map).unwrap();
            let batch = builder(rounding).map(&curves).unwrap();
            assert!(map.edges().len().abs_diff(batch.edges().len()) <= 4 && batch.edges().len() > 200);
        }
    }
}

/// Closed and open strokes of a shaky hand, whose zones are large enough to settle.
#[test]
fn bundles_are_drawn_erased_and_undone() {
    for seed in 0..8 {
        let (mut random, shake) = (Random(seed), [2.0, 4.0, 8.0, 16.0][seed as usize % 4]);
        let mut map: Map = builder(Rounding::default()).empty_map().unwrap();
        let (mut curves, mut states) = (Vec::new(), Vec::new());
        for step in 0..24 {
            let mut at = |x: f64, y: f64| Point::new(x, y) + random.offset(shake);
            let mut stroke = BezPath::new();
            stroke.move_to(at(0.0, 0.0));
            stroke.curve_to(at(60.0, 90.0), at(120.0, -60.0), at(200.0, 30.0));
            stroke.quad_to(at(250.0, 150.0), at(100.0, 140.0));
            stroke.line_to(at(30.0, -20.0));
            if seed >= 4 {
                stroke.close_path();
            }
            states.push(content(&map));
            match step {
                16 | 20 => _ = map.erase_curve(curves.swap_remove(step / 4)).unwrap(),
                14 | 18 => _ = map.erase_edge(map.nearest_edge(at(100.0, 140.0), 99.0).unwrap().edge.id()).unwrap(),
                _ => curves.extend(map.insert(stroke).unwrap().created_curves()),
            }
            checks::valid_map(&map).unwrap_or_else(|fault| panic!("seed {seed}, step {step}: {fault}"));
        }
        while let Some(state) = states.pop() {
            assert!(map.undo().is_some() && content(&map) == state, "seed {seed}");
        }
    }
}
