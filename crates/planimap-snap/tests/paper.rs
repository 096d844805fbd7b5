//! The paper's algorithm alone, held to the paper's theorems. The planarity of its results (Propositions 15 and 17) is
//! checked by the validator of `planimap`, which shares no intersection code with it.

use planimap_curve::{Chain, Departure, compare_departures};
use planimap_exact::{FinePoint, Point};
use planimap_snap::paper::{FatGraph, MAX_OFFSET, Rounded, simplified, snap_round};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Curve = Vec<[f64; 2]>;

fn fine(curves: &[Curve]) -> Vec<Vec<FinePoint>> {
    curves
        .iter()
        .map(|curve| curve.iter().map(|p| FinePoint { x: (p[0] * 256.0) as i64, y: (p[1] * 256.0) as i64 }).collect())
        .collect()
}

fn in_steps(control: &[Point]) -> Curve {
    control.iter().map(|point| [point.x as f64 / 2.0, point.y as f64 / 2.0]).collect()
}

fn at(curve: &[[f64; 2]], t: f64) -> [f64; 2] {
    if curve.len() == 1 {
        return curve[0];
    }
    at(
        &curve
            .windows(2)
            .map(|leg| [0, 1].map(|axis| leg[0][axis] + t * (leg[1][axis] - leg[0][axis])))
            .collect::<Curve>(),
        t,
    )
}

fn gap(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).abs().max((a[1] - b[1]).abs())
}

/// Coincident straight fragments are one edge (Corollary 16).
fn edges(result: &[Rounded]) -> Vec<Vec<Point>> {
    let undirected = |control: Vec<Point>| control.iter().rev().copied().collect::<Vec<_>>().min(control);
    let mut edges: Vec<_> = result.iter().map(|fragment| undirected(simplified(fragment.control.clone()))).collect();
    edges.sort();
    edges.dedup();
    edges
}

fn check_planar(result: &[Rounded]) -> Result<(), planimap::validate::Violation> {
    let mut curves = planimap::Curves::new();
    for edge in edges(result).iter().map(|edge| in_steps(edge)) {
        curves.move_to((edge[0][0], edge[0][1])).curve_to(edge[1..].iter().map(|p| (p[0], p[1])));
    }
    planimap::validate::curves([curves], 1.0)
}

/// Curves of degree 1 to 7, on the grid or on quarters of it, some of them twice.
fn drawing() -> impl Strategy<Value = Vec<Curve>> {
    (
        prop_oneof![Just(6i32), Just(40), Just(400)],
        prop_oneof![Just(1), Just(4)],
        prop_oneof![3 => Just(4usize), 1 => Just(8)],
        any::<bool>(),
    )
        .prop_flat_map(|(size, parts, most, is_doubled)| {
            let point = prop::array::uniform2((0..size * parts).prop_map(move |c| f64::from(c) / f64::from(parts)));
            prop::collection::vec(prop::collection::vec(point, 2..=most), 1..4).prop_map(move |mut curves| {
                curves.extend(
                    curves
                        .first()
                        .filter(|_| is_doubled && size < 400)
                        .map(|first| first.iter().rev().copied().collect()),
                );
                curves
            })
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, max_shrink_iters: 50, ..ProptestConfig::default()
    })]

    #[test]
    fn propositions_15_and_17_edges_are_simple_and_meet_only_at_ends(curves in drawing()) {
        let unmerged = FatGraph::preprocess(&fine(&curves)).build().remove_conflicts();
        prop_assert_eq!(check_planar(&unmerged.round()), Ok(()));
        prop_assert_eq!(check_planar(&unmerged.merge().round()), Ok(()));
    }

    #[test]
    fn theorem_8_nothing_moves_by_more_than_half_a_step_on_an_axis(curves in drawing()) {
        let (result, reach) = (snap_round(&fine(&curves)), 0.5 + MAX_OFFSET);
        for (number, curve) in curves.iter().enumerate() {
            let (mut reached, mut vertex) = (0.0, curve[0].map(|c| (c + 0.5).floor()));
            let stays_at = |vertex, from: f64, to: f64| (0..=8).all(|i| gap(at(curve, from + (to - from) * f64::from(i) / 8.0), vertex) <= reach);
            for fragment in result.iter().filter(|fragment| fragment.urcurve == number) {
                let (rounded, [from, to]) = (in_steps(&fragment.control), fragment.range);
                prop_assert!(rounded[0] == vertex && reached <= from && stays_at(vertex, reached, from));
                for t in (0..=8).map(|i| f64::from(i) / 8.0) {
                    prop_assert!(gap(at(&rounded, t), at(curve, from + (to - from) * t)) <= reach);
                }
                (reached, vertex) = (to, rounded[rounded.len() - 1]);
            }
            prop_assert!(stays_at(vertex, reached, 1.0));
        }
    }

    #[test]
    fn theorem_18_edges_leave_a_vertex_in_the_order_in_which_their_urcurves_leave_its_pixel(curves in drawing()) {
        let result = snap_round(&fine(&curves));
        let mut leaving = Vec::new();
        for (fragment, backward) in result.iter().flat_map(|fragment| [(fragment, false), (fragment, true)]) {
            let (mut control, [from, to]) = (fragment.control.clone(), fragment.range);
            let (mut inside, mut outside) = if backward { control.reverse(); (to, from) } else { (from, to) };
            let (centre, curve) = (in_steps(&control)[0], &curves[fragment.urcurve]);
            let offset = |t| [0, 1].map(|axis| at(curve, t)[axis] + [1f64.cosh(), 2f64.sqrt().cosh()][axis] / 4096.0 - centre[axis]);
            let is_outside = |t| gap(offset(t), [0.0; 2]) > 0.5;
            outside = (1..=64).map(|i| inside + (outside - inside) * f64::from(i) / 64.0).find(|&t| is_outside(t)).unwrap();
            for _ in 0..50 {
                let middle = (inside + outside) / 2.0;
                *if is_outside(middle) { &mut outside } else { &mut inside } = middle;
            }
            leaving.push((control[0], offset(outside)[1].atan2(offset(outside)[0]), simplified(control)));
        }
        leaving.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for star in leaving.chunk_by(|a, b| a.0 == b.0) {
            let descends = |a: &[Point], b: &[Point]| {
                let handles = [a, b].map(|edge| (0..edge.len()).map(|i| 0 < i && i + 1 < edge.len()).collect::<Vec<_>>());
                let [p, q] = [(a, &handles[0]), (b, &handles[1])].map(|(points, handles)| Departure::along(Chain { points, handles }, 0, false));
                a != b && compare_departures(p, q).is_gt()
            };
            prop_assert!((0..star.len()).filter(|&i| descends(&star[i].2, &star[(i + 1) % star.len()].2)).count() <= 1, "{star:?}");
        }
    }
}

#[test]
fn theorem_8_crossings_and_cusps_become_vertices() {
    let cusp = vec![[0.0, 0.0], [1000.0, 1000.0], [0.0, 1000.0], [1000.0, 0.0]];
    let result = snap_round(&fine(&[cusp, vec![[0.0, 900.0], [90.0, 960.0]], vec![[40.0, 900.0], [40.0, 990.0]]]));
    for vertex in [Point::on_grid(500, 750), Point::on_grid(40, 927)] {
        assert!(result.iter().any(|fragment| fragment.control[0] == vertex), "{vertex:?}");
    }
}

#[test]
fn the_inputs_that_need_the_corrections_end_and_are_planar() {
    let drawings: [Vec<Curve>; 5] = [
        vec![vec![[0.0, 0.0], [7.0, -3.0], [-2.0, 3.0]], vec![[0.0, 0.0], [2.0, 5.0]]],
        vec![vec![[0.0, 0.0], [3.0, 3.0]], vec![[0.0, 1.0], [3.0, -2.0]]],
        vec![vec![[0.0, 1.0], [3.0, -2.0]], vec![[1.0, 1.0], [2.0, 2.0]]],
        vec![vec![[0.0, 0.0], [100.0, 40.0], [0.0, 0.0]]],
        vec![
            vec![[0.0, 0.0], [4294967296.0, 4294967295.0]],
            vec![[0.0, 4294967296.0], [7.0, 9.0], [4294967296.0, 1.0]],
        ],
    ];
    for curves in drawings {
        assert_eq!(check_planar(&snap_round(&fine(&curves))), Ok(()), "{curves:?}");
    }
}

#[test]
fn a_retracted_handle_does_no_harm_and_merging_undoes_needless_halving() {
    assert_eq!(snap_round(&fine(&[vec![[0.0, 0.0], [0.0, 0.0], [500.0, 1000.0], [1000.0, 1000.0]]])).len(), 1);
    let nested = [vec![[0.0, 0.0], [500.0, 900.0], [1000.0, 0.0]], vec![[30.0, 0.0], [500.0, 860.0], [970.0, 0.0]]];
    let unmerged = FatGraph::preprocess(&fine(&nested)).build().remove_conflicts();
    assert!(unmerged.round().len() >= 8);
    assert_eq!(unmerged.merge().round().len(), 2);
}
