//! Exact forward differencing: the points of a curve at `i / n`, rounded to the grid.

use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{Big, Divisor, Point, Ring};

/// Reports the rounded points at the parameters `i / chords`, for `0 < i < chords`. The control points are on the grid.
#[inline]
pub(crate) fn inner_points(control: &[Point], chords: u32, report: impl FnMut(u32, Point)) {
    if chords < 2 {
        return;
    }
    // Only the values `chords^degree · (point - start)` have to fit, and the curve stays in its control points' box.
    let reach = control.iter().map(|&point| (point - control[0]).taxicab_length() / 2).fold(1, i64::max);
    let bits = reach.ilog2() + 1 + (control.len() as u32 - 1) * (chords.ilog2() + 1);
    match (control.len(), bits) {
        (3, ..=60) => walk::<i64, 3>(control, chords, report),
        (4, ..=60) => walk::<i64, 4>(control, chords, report),
        (..=4, ..=123) => walk::<i128, 4>(control, chords, report),
        (_, ..=123) => walk::<i128, { MAX_DEGREE + 1 }>(control, chords, report),
        _ => walk::<Big, { MAX_DEGREE + 1 }>(control, chords, report),
    }
}

#[inline]
fn walk<T: Ring, const CAPACITY: usize>(control: &[Point], chords: u32, mut report: impl FnMut(u32, Point)) {
    let (start, len) = (control[0], control.len().min(CAPACITY));
    let scale = (1..len).fold(T::of(1), |power, _| power.times(chords.into())).divisor();
    let mut xs: [T; CAPACITY] = differences(len, chords, |i| (control[i].x - start.x) / 2);
    let mut ys: [T; CAPACITY] = differences(len, chords, |i| (control[i].y - start.y) / 2);
    for index in 1..chords {
        for order in 1..len {
            xs[order - 1] = xs[order - 1].plus(&xs[order]);
            ys[order - 1] = ys[order - 1].plus(&ys[order]);
        }
        let (x, y) = (scale.nearest_quotient(&xs[0]), scale.nearest_quotient(&ys[0]));
        report(index, Point { x: start.x + 2 * x, y: start.y + 2 * y });
    }
}

/// The forward differences at zero of `chords^degree · curve(i / chords)`, a polynomial in `i` with integer values.
#[inline]
fn differences<T: Ring, const CAPACITY: usize>(
    len: usize,
    chords: u32,
    control: impl Fn(usize) -> i64,
) -> [T; CAPACITY] {
    let value_at = |i: usize| {
        // De Casteljau's algorithm with the weights `chords - i` and `i`.
        let mut row: [T; CAPACITY] = std::array::from_fn(|r| T::of(if r < len { control(r) } else { 0 }));
        for level in 1..len {
            for r in 0..len - level {
                row[r] = row[r].times(i64::from(chords) - i as i64).plus(&row[r + 1].times(i as i64));
            }
        }
        row[0].clone()
    };
    let mut table: [T; CAPACITY] = std::array::from_fn(|i| if i < len { value_at(i) } else { T::of(0) });
    for order in 1..len {
        for i in (order..len).rev() {
            table[i] = table[i].minus(&table[i - 1]);
        }
    }
    table
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    /// The Bernstein sum, term by term.
    fn by_definition(control: &[Point], i: u32, chords: u32) -> Point {
        let degree = control.len() - 1;
        let power = |base: u32, exponent| (0..exponent).fold(Big::of(1), |power, _| power.times(base.into()));
        let (mut x, mut y, mut binomial) = (Big::of(0), Big::of(0), 1);
        for (r, point) in control.iter().enumerate() {
            let weight = (power(i, r) * power(chords - i, degree - r)).times(binomial);
            (x, y) = (x + weight.times(point.x / 2), y + weight.times(point.y / 2));
            binomial = binomial * (degree - r) as i64 / (r + 1) as i64;
        }
        let scale = power(chords, degree);
        Point::on_grid(scale.nearest_quotient(&x), scale.nearest_quotient(&y))
    }

    fn coordinate() -> impl Strategy<Value = i64> {
        prop_oneof![Just(0), Just(1i64 << 32), 0..1i64 << 32]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn every_width_of_integer_gives_the_exact_points(
            corners in prop_oneof![3..5usize, 3..=MAX_DEGREE + 1]
                .prop_flat_map(|len| prop::collection::vec((coordinate(), coordinate()), len)),
            shrink in 0..31u32,
            chords in prop_oneof![2..20u32, 2..2000u32, 1u32 << 16..1 << 20],
        ) {
            let control: Vec<_> = corners.iter().map(|&(x, y)| {
                Point::on_grid((1 << 47) + (x >> shrink), (y >> shrink) - (1 << 47))
            }).collect();
            let chords = if control.len() > 4 || shrink > 0 { 2 + chords % 2000 } else { chords };
            let mut count = 0;
            inner_points(&control, chords, |i, point| {
                count += 1;
                if i % (1 + chords / 16) == 0 || i + 1 == chords {
                    assert_eq!(point, by_definition(&control, i, chords));
                }
            });
            prop_assert_eq!(count, chords - 1);
        }
    }
}
