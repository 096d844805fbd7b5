//! The tiled search against snap rounding by its definition.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::Chains;
use planimap_exact::{FinePoint, Point, crossing_cell, passes_through_cell};
use planimap_flatten::Tolerance;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// How many times each curve runs along each directed line.
type Traffic = BTreeMap<(u32, Point, Point), usize>;

fn by_definition(curves: &[Vec<Point>]) -> Traffic {
    let chords =
        curves.iter().zip(0..).flat_map(|(points, curve)| points.windows(2).map(move |p| (curve, [p[0], p[1]])));
    let chords: Vec<_> = chords.filter(|(_, [a, b])| a != b).collect();
    let crossings = chords.iter().flat_map(|a| chords.iter().filter_map(|b| crossing_cell(a.1, b.1)));
    let hot: BTreeSet<Point> = chords.iter().flat_map(|chord| chord.1).chain(crossings).collect();
    let mut traffic = Traffic::new();
    for &(curve, chord) in &chords {
        let mut route: Vec<Point> = hot.iter().copied().filter(|&centre| passes_through_cell(chord, centre)).collect();
        route.sort_by_key(|&centre| (centre - chord[0]).dot(chord[1] - chord[0]));
        route.windows(2).for_each(|p| *traffic.entry((curve, p[0], p[1])).or_default() += 1);
    }
    traffic
}

fn by_tiles(curves: &[Vec<Point>]) -> Traffic {
    let mut chains = Chains::default();
    for points in curves {
        points.iter().for_each(|&point| chains.push(FinePoint::from(point), false));
        chains.finish();
    }
    let noded = planimap_polyline::node(&chains, Tolerance::default(), &Default::default()).unwrap();
    let mut traffic = Traffic::new();
    for edge in noded.edges() {
        for (source, line) in noded.sources(edge).iter().flat_map(|s| noded.chain(edge).segments().map(move |l| (s, l)))
        {
            let (from, to) = if source.reversed { (line[1], line[0]) } else { (line[0], line[1]) };
            *traffic.entry((source.curve, from, to)).or_default() += 1;
        }
    }
    traffic
}

fn scattered() -> impl Strategy<Value = Vec<Vec<Point>>> {
    (prop_oneof![Just(8i64), Just(60), Just(1 << 31)], 1..6i64).prop_flat_map(|(size, fraction)| {
        let stride = size / fraction;
        let walk =
            (0..size, 0..size, prop::collection::vec((-stride / 8 - 1..=stride, -stride / 8 - 1..=stride), 1..5));
        let walk = (walk, any::<bool>()).prop_map(move |((mut x, mut y, moves), mirrored)| {
            let moves = [(0, 0)].into_iter().chain(moves).map(|(dx, dy)| {
                (x, y) = ((x + dx).clamp(0, size), (y + if mirrored { -dy } else { dy }).clamp(0, size));
                Point::on_grid(x, y)
            });
            moves.collect::<Vec<_>>()
        });
        prop::collection::vec(walk, 0..50)
    })
}

/// Long lines side by side, which only a slanted border parts.
fn hatching() -> impl Strategy<Value = Vec<Vec<Point>>> {
    (1..5i64, 50..400i64, prop::collection::vec((0..4i64, 0..4i64), 40..160)).prop_map(|(gap, rise, jitter)| {
        let line = |(&(a, b), i): (&(i64, i64), i64)| {
            vec![Point::on_grid(i * gap + a, -i * gap), Point::on_grid(4000 + i * gap + b, 10 * rise - i * gap)]
        };
        jitter.iter().zip(0..).map(line).collect()
    })
}

/// Arcs of many chords around one centre, a few steps apart, of which some stray into their neighbours.
fn rainbow() -> impl Strategy<Value = Vec<Vec<Point>>> {
    let arcs = prop::collection::vec((0.0..1.0, 0..30), 50..70);
    (prop_oneof![Just(600.0), Just(5000.0)], 2.0..14.0, 0.0..6.3, 4..9, arcs).prop_map(
        |(least, gap, start, chords, arcs)| {
            let arc = |((phase, kind), i): ((f64, i32), i32)| {
                let point = |j: i32| {
                    let radius: f64 = least + gap * (f64::from(i) + if kind == j { 2.0 * phase } else { 0.0 });
                    let (sin, cos) = f64::sin_cos(start + (f64::from(j) + phase) * 2.0 / f64::sqrt(least));
                    Point::on_grid((radius * cos) as i64, (radius * sin) as i64)
                };
                (0..=chords).map(point).collect()
            };
            arcs.into_iter().zip(0..).map(arc).collect()
        },
    )
}

/// Lines through one point or from it, some of them copies and some bent, with a few strays. No border parts them.
fn pencil() -> impl Strategy<Value = Vec<Vec<Point>>> {
    prop::collection::vec((-9..10i64, -9..10i64, 0..4i64, 1..4i64, 0..40i64), 70..200).prop_map(|lines| {
        let line = |(x, y, back, on, kind): (i64, i64, i64, i64, i64)| {
            let ends = [Point::on_grid(-back * x * 7, -back * y * 7), Point::on_grid(on * x * 7, on * y * 7)];
            match kind {
                0 => vec![ends[0], Point::on_grid(on * x * 7 + 1, on * y * 7)],
                1 => vec![ends[0], ends[1], Point::on_grid(y, x)],
                2..12 => vec![Point::on_grid(-70, -35), Point::on_grid(20, 10), Point::on_grid(90, 11)],
                _ => ends.into(),
            }
        };
        lines.into_iter().map(line).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_chord_is_routed_through_the_hot_pixels_it_passes(curves in prop_oneof![4 => scattered(), 2 => hatching(), 2 => rainbow(), 1 => pencil()]) {
        prop_assert_eq!(by_tiles(&curves), by_definition(&curves));
    }
}
