//! Edits where many curves run together.

use planimap::Rounding;
use planimap::kurbo::{BezPath, Point};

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
