//! Intervals hold the truth.

use std::f64::consts::PI;

use planimap_offset::Interval;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn numbers() -> impl Strategy<Value = f64> {
    let special = prop::sample::select(vec![0.0, 1.0, -1.0, PI / 2.0, PI, 1e-310, f64::MAX, f64::MIN, 1e22, 710.0]);
    prop_oneof![
        -8.0..8.0,
        -1.0..1.0,
        (-1.0..1.0, -300..300).prop_map(|(x, power): (f64, i32)| x * 10f64.powi(power)),
        special
    ]
}

/// A range, and a number in it.
fn members() -> impl Strategy<Value = (Interval, f64)> {
    (numbers(), 0.0..1.0, numbers(), 0..6usize).prop_map(|(x, near, far, kind)| {
        let [a, b] = [
            [x, x],
            [x - near, x],
            [x, x + near],
            [x - near, x + far.abs()],
            [f64::NEG_INFINITY, x],
            [x - far.abs(), f64::INFINITY],
        ][kind];
        (Interval::new(a, b), x)
    })
}

proptest! {
    #![proptest_config(Config { cases: 20_000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    /// The system's functions are the second opinion.
    #[test]
    fn each_result_holds_that_of_any_member((a, x) in members(), (b, y) in members(), n in -5..9i32) {
        for (name, range, value) in [
            ("+", a + b, x + y), ("-", a - b, x - y), ("*", a * b, x * y), ("/", a / b, x / y), ("neg", -a, -x),
            ("abs", a.abs(), x.abs()), ("min", a.min(b), x.min(y)), ("max", a.max(b), x.max(y)), ("floor", a.floor(), x.floor()),
            ("sqrt", a.sqrt(), x.sqrt()), ("powi", a.powi(n), x.powf(n.into())), ("powf", a.abs().powf(b), x.abs().powf(y)),
            ("exp", a.exp(), x.exp()), ("ln", a.ln(), x.ln()), ("sin", a.sin(), x.sin()), ("cos", a.cos(), x.cos()),
            ("tan", a.tan(), x.tan()), ("asin", a.asin(), x.asin()), ("acos", a.acos(), x.acos()), ("atan", a.atan(), x.atan()),
            ("sinh", a.sinh(), x.sinh()), ("cosh", a.cosh(), x.cosh()), ("tanh", a.tanh(), x.tanh()),
        ] {
            prop_assert!(range.low() <= range.high() && (value.is_nan() || range.contains(value)), "{name}: {range:?} lacks {value}");
        }
    }

    /// A fused multiply-add and a two-sum give the exact errors of doubles.
    #[test]
    fn rounding_goes_outward(x in -1e3..1e3f64, y in 1e-3..1e3f64) {
        let holds = |range: Interval, value: f64, error: f64| range.contains(value) && (error <= 0.0 || value < range.high()) && (error >= 0.0 || range.low() < value);
        let (a, sum, root) = (Interval::from(x), x + y, y.sqrt());
        prop_assert!(holds(a + y, sum, (x - (sum - (sum - x))) + (y - (sum - x))));
        prop_assert!(holds(a * y, x * y, x.mul_add(y, -(x * y))) && holds(a / y, x / y, (-x / y).mul_add(y, x)));
        prop_assert!(holds(Interval::from(y).sqrt(), root, (-root).mul_add(root, y)));
    }
}

#[test]
fn results_are_tight() {
    let range = Interval::new;
    for (found, [low, high]) in [
        (range(-2.0, 3.0).powi(2), [0.0, 9.0]),
        (range(-2.0, 3.0) * range(-5.0, 1.0), [-15.0, 10.0]),
        (1.0 / range(-4.0, -2.0), [-0.5, -0.25]),
        (range(0.0, 2.0).sin(), [0.0, 1.0]),
        (range(2.0, 4.0).cos(), [-1.0, 2f64.cos()]),
        (range(-1.0, 1.0).tan(), [-1f64.tan(), 1f64.tan()]),
        (range(-3.0, 4.0).sqrt(), [0.0, 2.0]),
        (range(-1.0, 2.0).cosh(), [1.0, 2f64.cosh()]),
    ] {
        assert!((found.low() - low).abs() < 1e-13 && (found.high() - high).abs() < 1e-13, "{found:?}");
    }
    assert_eq!(
        [range(1.0, 2.0).tan(), 1.0 / range(-1.0, 1.0), range(-2.0, -1.0).ln(), f64::NAN.into()],
        [Interval::ENTIRE; 4]
    );
    assert!(Interval::PI.sin().contains(0.0));
}
