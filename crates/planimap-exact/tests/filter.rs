//! The floating-point filter against exact arithmetic, and polynomials against known values.

use planimap_exact::{Big, Dyadic, Estimate, Number, Polynomial};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// The turn made by two points and a point found between them by halving, moved by `nudge`: nearly or exactly zero.
fn turn<T: Number>(ends: [i64; 4], halvings: &[bool], nudge: f64) -> T {
    let [ax, ay, bx, by] = ends.map(T::of);
    let (mut low, mut high) = ([ax.clone(), ay.clone()], [bx.clone(), by.clone()]);
    for &keep_low in halvings {
        let middle = [low[0].mean(&high[0]), low[1].mean(&high[1])];
        *if keep_low { &mut high } else { &mut low } = middle;
    }
    let [x, y] = [low[0].plus(&T::of_double(nudge)), low[1].clone()];
    bx.minus(&ax).times(&y.minus(&ay)).minus(&by.minus(&ay).times(&x.minus(&ax)))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 10_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_filter_is_never_wrong_and_answers_clear_cases(
        ends in prop::array::uniform4(-(1i64 << 56)..1 << 56),
        shrink in 0..54u32,
        halvings in prop::collection::vec(any::<bool>(), 0..70),
        nudge in prop_oneof![Just(0.0), (-70..20, -1.0..1.0).prop_map(|(e, m): (i32, f64)| m * 2f64.powi(e))],
    ) {
        let ends = ends.map(|end| end >> shrink);
        let (estimate, exact): (Estimate, Dyadic) = (turn(ends, &halvings, nudge), turn(ends, &halvings, nudge));
        prop_assert!(estimate.sign().is_none() || estimate.sign() == exact.sign());
        let size = ends.iter().map(|end| end.abs() as f64).fold(nudge.abs(), f64::max);
        prop_assert!(estimate.sign().is_some() || exact.approximately().abs() <= size * size * 1e-12);
    }
}

#[test]
fn dyadics_round_down() {
    assert_eq!([2.75, -2.25, 1024.0, 0.0].map(|value| Dyadic::of_double(value).floor()), [2, -3, 1024, 0]);
}

#[test]
fn a_polynomial_keeps_clear_of_its_least_positive_root() {
    let polynomial = |coefficients: &[i64]| Polynomial::new(coefficients.iter().map(|&c| Big::from(c)).collect());
    assert_eq!(Polynomial::from_bernstein([1, 4, 2]), polynomial(&[1, 6, -5]));
    assert_eq!(polynomial(&[1, 6, -5]).at(&Big::from(3i64)), Big::from(-26i64));
    // t² (1 - 8t) (1 + t) has a root at 2^-3.
    let product = polynomial(&[0, 0, 1, -8]).times(&polynomial(&[1, 1]));
    assert_eq!(product.root_free_halvings(), Some(4));
    assert_eq!(product.clone().minus(&product).root_free_halvings(), None);
}
