//! Exact positions along a chord.

use std::cmp::Ordering;

/// A fraction from 0 to 1, whose terms are below 2^85.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ratio {
    numerator: u128,
    denominator: u128,
}

impl Ratio {
    pub(super) const ZERO: Self = Self { numerator: 0, denominator: 1 };

    /// Where a linear function with these values at 0 and at 1 is zero, if that is strictly between the two.
    pub(super) fn root(at_start: i128, at_end: i128) -> Option<Self> {
        let (before, after) = (at_start.unsigned_abs(), at_end.unsigned_abs());
        (at_start.signum() * at_end.signum() < 0).then_some(Self { numerator: before, denominator: before + after })
    }

    /// The fraction `numerator / 2^bits`.
    pub(super) fn binary(numerator: u64, bits: u32) -> Self {
        Self { numerator: numerator.into(), denominator: 1 << bits }
    }

    pub(super) fn is_zero(self) -> bool {
        self.numerator == 0
    }

    pub(super) fn to_f64(self) -> f64 {
        self.numerator as f64 / self.denominator as f64
    }

    /// The integer nearest to this share of a length below 2^41. A tie rounds up.
    pub(super) fn share_of(self, length: i64) -> i64 {
        let (numerator, denominator) = (self.numerator as i128, self.denominator as i128);
        (2 * i128::from(length) * numerator + denominator).div_euclid(2 * denominator) as i64
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        product(self.numerator, other.denominator).cmp(&product(other.numerator, self.denominator))
    }
}

/// The product of two numbers below 2^85, as all its bits but the last 64, and those.
fn product(a: u128, b: u128) -> (u128, u64) {
    let halves = |number: u128| (u128::from((number >> 64) as u64), u128::from(number as u64));
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let low = a_low * b_low;
    (((a_high * b_high) << 64) + a_high * b_low + a_low * b_high + (low >> 64), low as u64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_that_differ_in_the_last_of_160_bits_are_ordered() {
        let large = (1 << 82) + 12_345;
        let [lesser, greater] = [large, large + 1].map(|before| Ratio::root(before, -before - 1).unwrap());
        assert_eq!(lesser.compare(&greater), Ordering::Less);
        assert_eq!(Ratio::root(large, -2 * large).unwrap().compare(&Ratio::root(-1, 2).unwrap()), Ordering::Equal);
    }
}
