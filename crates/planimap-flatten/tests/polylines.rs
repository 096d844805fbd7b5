//! Rounded polylines against their curves.

use planimap_curve::Chains;
use planimap_exact::{FinePoint, Point};
use planimap_flatten::{Polylines, Tolerance};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn flatten(control: &[Point], tolerance: f64) -> Polylines {
    let mut curves = Chains::default();
    curves.push_segment(&control.iter().map(|&point| FinePoint::from(point)).collect::<Vec<_>>());
    curves.finish();
    Polylines::new(&curves, Tolerance::from_steps(tolerance).unwrap(), &Default::default()).unwrap()
}

fn evaluate(control: &[Point], t: f64) -> (f64, f64) {
    let mut row: Vec<_> = control.iter().map(|point| (point.x as f64, point.y as f64)).collect();
    while row.len() > 1 {
        row = row.windows(2).map(|p| (p[0].0 + t * (p[1].0 - p[0].0), p[0].1 + t * (p[1].1 - p[0].1))).collect();
    }
    row[0]
}

fn curve() -> impl Strategy<Value = Vec<Point>> {
    let point = |size: i64| (0..size, 0..size).prop_map(|(x, y)| Point::on_grid(x, y));
    prop_oneof![Just(8), Just(5000)].prop_flat_map(move |size| prop::collection::vec(point(size), 2..=16))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_curve_and_its_reverse_give_the_same_points(control in curve()) {
        let reversed: Vec<_> = control.iter().rev().copied().collect();
        let [forward, mut backward] = [control, reversed].map(|control| {
            let polylines = flatten(&control, 0.5);
            polylines.spans().first().map_or(Vec::new(), |span| polylines.points()[span.chords.clone()].to_vec())
        });
        backward.reverse();
        prop_assert_eq!(forward, backward);
    }

    #[test]
    fn chords_keep_within_the_tolerance_and_a_rounding(control in curve(), tolerance in 0.1..4.0) {
        let polylines = flatten(&control, tolerance);
        for chord in polylines.spans().iter().flat_map(|span| span.chords.clone()) {
            let (from, to) = (polylines.points()[chord], polylines.points()[chord + 1]);
            let middle = Point { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
            let (x, y) = evaluate(&control, polylines.parameter(chord, middle));
            prop_assert!((x - middle.x as f64).hypot(y - middle.y as f64) / 2.0 <= tolerance + 0.7072);
        }
    }

    #[test]
    fn runs_are_monotone_and_cover_every_chord(control in curve()) {
        let polylines = flatten(&control, 0.5);
        let mut next = 0;
        polylines.monotone_runs(0..polylines.spans().len(), |run, _, _| {
            assert_eq!(std::mem::replace(&mut next, run.end), run.start);
            let points = &polylines.points()[run.start as usize..=run.end as usize];
            let length: i64 = points.windows(2).map(|ends| (ends[1] - ends[0]).taxicab_length()).sum();
            assert_eq!(length, (points[points.len() - 1] - points[0]).taxicab_length());
        });
        prop_assert_eq!(next as usize, polylines.spans().first().map_or(0, |span| span.chords.end));
    }
}
