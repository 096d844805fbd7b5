//! Every machine-integer predicate against its definition in unbounded integers, at the limits of the input.

use planimap_exact::limits::{MAX_STEPS_ACROSS, MAX_STEPS_FROM_ORIGIN};
use planimap_exact::{Big, Divisor, FinePoint, Point, Ring, crossing_cell, orientation, passes_through_cell};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn big(value: i64) -> Big {
    value.into()
}

fn cross(a: Point, b: Point, c: Point, d: Point) -> Big {
    (big(b.x) - big(a.x)) * (big(d.y) - big(c.y)) - (big(b.y) - big(a.y)) * (big(d.x) - big(c.x))
}

/// Four grid points: all in a tiny square, or near the corners and the middle of the largest drawing.
fn four_points() -> impl Strategy<Value = [Point; 4]> {
    let across = MAX_STEPS_ACROSS;
    let wide = prop_oneof![0..4i64, across - 3..=across, across / 2 - 2..across / 2 + 2, 0..=across];
    let origin = prop_oneof![Just(0), Just(-MAX_STEPS_FROM_ORIGIN), Just(MAX_STEPS_FROM_ORIGIN - across)];
    let offsets = prop_oneof![prop::array::uniform8(0..6i64), prop::array::uniform8(wide)];
    (origin.clone(), origin, offsets)
        .prop_map(|(x, y, offsets)| [0, 2, 4, 6].map(|i| Point::on_grid(x + offsets[i], y + offsets[i + 1])))
}

/// Clips the chord's parameter range to the cell, one border at a time. A bound is a ratio and its strictness.
fn passes_by_definition([a, b]: [Point; 2], centre: Point) -> bool {
    let mut lows = vec![(big(0), big(1), false)];
    let mut highs = vec![(big(1), big(1), false)];
    for (from, to, centre) in [(a.x, b.x, centre.x), (a.y, b.y, centre.y)] {
        if from == to && from != centre {
            return false;
        } else if from < to {
            lows.push((big(centre - 1 - from), big(to - from), false));
            highs.push((big(centre + 1 - from), big(to - from), true));
        } else if from > to {
            lows.push((big(from - centre - 1), big(from - to), true));
            highs.push((big(from - centre + 1), big(from - to), false));
        }
    }
    lows.iter().all(|low| {
        highs.iter().all(|high| {
            let order = (&low.0 * &high.1).cmp(&(&high.0 * &low.1));
            order.is_lt() || (order.is_eq() && !low.2 && !high.2)
        })
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn orientation_is_the_sign_of_the_determinant([a, b, c, _] in four_points()) {
        prop_assert_eq!(orientation(a, b, c), cross(a, b, a, c).sign());
    }

    #[test]
    fn a_crossing_lies_in_its_cell([a, b, c, d] in four_points()) {
        let separates = |a, b, c, d| (cross(a, b, a, c) * cross(a, b, a, d)).sign().is_lt();
        let cell = crossing_cell([a, b], [c, d]);
        prop_assert_eq!(cell.is_some(), separates(a, b, c, d) && separates(c, d, a, b));
        prop_assert_eq!(cell, crossing_cell([d, c], [a, b]));
        if let Some(cell) = cell {
            let (part, whole) = (cross(a, c, c, d), cross(a, b, c, d));
            let nearest = |from: i64, to: i64| {
                (big(from + 1) * &whole + big(to - from) * &part).div_floor(&whole.times(2)).to_i64()
            };
            prop_assert_eq!(cell, Point::on_grid(nearest(a.x, b.x), nearest(a.y, b.y)));
            prop_assert!(passes_through_cell([a, b], cell) && passes_through_cell([c, d], cell));
        }
    }

    #[test]
    fn a_chord_passes_through_the_cells_that_clipping_finds([a, b, c, _] in four_points()) {
        prop_assert_eq!(passes_through_cell([a, b], c), passes_by_definition([a, b], c));
    }

    #[test]
    fn quotients_agree_near_ties(quotient in -(1i64 << 47)..1 << 47, divisor in 1..i64::MAX, shift in 0..62u32, off in -2..3i64) {
        let divisor = (divisor >> shift).max(1);
        for quotient in [quotient, quotient >> (62 - shift).min(47), quotient % 5] {
            let dividend = i128::from(quotient) * i128::from(divisor) + i128::from(divisor / 2 + off);
            let expected = big(divisor).nearest_quotient(&dividend.into());
            prop_assert_eq!(i128::from(divisor).nearest_quotient(&dividend), expected);
            if dividend.abs() < 1 << 60 && divisor < 1 << 60 {
                prop_assert_eq!(divisor.divisor().nearest_quotient(&(dividend as i64)), expected);
            }
        }
    }
}

#[test]
fn a_tie_rounds_up_and_to_the_right() {
    assert_eq!(FinePoint { x: 128, y: -128 }.rounded(), Point::on_grid(1, 0));
    assert_eq!(FinePoint { x: 127, y: -129 }.rounded(), Point::on_grid(0, -1));
    assert_eq!(big(2).nearest_quotient(&big(-3)), -1);
    let falling = [Point::on_grid(0, 1), Point::on_grid(1, 0)];
    assert!(passes_through_cell(falling, Point::on_grid(1, 1)));
    assert!(!passes_through_cell(falling, Point::on_grid(0, 0)));
}
