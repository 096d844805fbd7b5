//! The predicates on curves, in the cases that floating point cannot tell.

use std::cmp::Ordering::{Greater, Less};

use planimap_curve::{Fork, Ray};
use planimap_exact::Point;

fn points(list: &[(i64, i64)]) -> Vec<Point> {
    list.iter().map(|&(x, y)| Point::on_grid(x, y)).collect()
}

#[test]
fn a_fork_orders_curves_by_their_first_difference() {
    let line = points(&[(0, 0), (9, 0)]);
    // y = x² / 3; the same plus x³ / 27; y = x³ / 27; and x = 3t², y = t³ and 2t³.
    let (parabola, osculating) = (points(&[(0, 0), (3, 0), (6, 12)]), points(&[(0, 0), (1, 0), (2, 1), (3, 4)]));
    let flat = points(&[(0, 0), (1, 0), (2, 0), (3, 1)]);
    let [cusp, steeper] = [1, 2].map(|y| points(&[(0, 0), (0, 0), (1, 0), (3, y)]));
    let ascending = [line, flat, parabola, osculating, cusp, steeper];
    let turns: [fn(Point) -> Point; 3] =
        [|p| p, |p| Point { x: 3 * p.x - 5 * p.y, y: 5 * p.x + 3 * p.y }, |p| Point { x: p.x, y: -p.y }];
    for (turn, order) in turns.into_iter().zip([Less, Less, Greater]) {
        let curves = ascending.each_ref().map(|curve| curve.iter().copied().map(turn).collect::<Vec<_>>());
        for (i, a) in curves.iter().enumerate() {
            for b in &curves[i + 1..] {
                assert_eq!(Fork::between([a, b]).map(|fork| fork.order), Some(order), "{a:?} {b:?}");
                assert_eq!(Fork::between([b, a]).map(|fork| fork.order), Some(order.reverse()));
            }
        }
    }
}

#[test]
fn a_fork_ends_before_the_next_crossing_and_an_overlap_has_none() {
    // They cross at 1/16 of the parabola, which is 1/8 of the cubic.
    let (parabola, cubic) = (points(&[(0, 0), (3, 0), (6, 24)]), points(&[(0, 0), (1, 0), (2, 1), (3, 27)]));
    let [of_parabola, of_cubic] = Fork::between([&parabola, &cubic]).unwrap().halvings();
    assert!(of_parabola > 4 || of_cubic > 3);
    assert!(Fork::between([&parabola, &points(&[(0, 0), (2, 0), (4, 8), (6, 24)])]).is_none());
    assert!(Fork::between([&parabola, &points(&[(0, 0), (9, 1)])]).is_none());
}

#[test]
fn a_ray_is_exact_on_and_beside_a_curve() {
    // This parabola passes (3, 4) at t = 1/3, and has its top at (4.5, 4.5), both times 2^27.
    let scale = 1 << 27;
    let arch = points(&[(0, 0), (9 * scale / 2, 9 * scale), (9 * scale, 0)]);
    let ray = |x, y| Ray { start: Point::on_grid(x, y) };
    assert!(ray(3 * scale, 4 * scale).starts_on(&arch));
    assert!(!ray(3 * scale + 1, 4 * scale).starts_on(&arch) && !ray(9 * scale / 2 + 1, 9 * scale / 2).starts_on(&arch));
    let crossings = [
        ray(3 * scale - 1, 4 * scale),
        ray(3 * scale + 1, 4 * scale),
        ray(9 * scale / 2 + 1, 9 * scale / 2),
        ray(scale, 0),
    ];
    assert_eq!(crossings.map(|ray| ray.crossings(&arch)), [0, -1, 0, -1]);
    // A curve that leaves the start upwards, and comes down on its left.
    assert_eq!(ray(0, 0).crossings(&points(&[(0, 0), (-5, 0), (-9, 9), (-9, -9)])), 1);
}
