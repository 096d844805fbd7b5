//! One interface to 64-bit, 128-bit and unbounded integers, so that a computation is written once and run on the
//! narrowest that holds its results.
//!
//! The machine integers wrap. Sums and products are then right modulo 2^64 or 2^128, so only the final results
//! need to fit, whatever happens on the way to them.

use crate::{Big, cell_of_ratio};

/// Integers that add, subtract and multiply.
pub trait Ring: Clone {
    /// The way to divide by one of these many times.
    type Divisor: Divisor<Self>;

    /// A small integer.
    fn of(value: i64) -> Self;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The difference.
    fn minus(&self, other: &Self) -> Self;
    /// The product with a small integer.
    fn times(&self, factor: i64) -> Self;
    /// This positive number, made ready for division.
    fn divisor(self) -> Self::Divisor;
}

/// A positive divisor.
pub trait Divisor<T> {
    /// The integer nearest to `dividend / self`; at a tie, the greater one.
    ///
    /// The quotient is below 2^48. Machine integers need both numbers to leave three bits free, and 128-bit ones four.
    fn nearest_quotient(&self, dividend: &T) -> i64;
}

macro_rules! wrapping_ring {
    ($integer:ty, $divisor:ty) => {
        impl Ring for $integer {
            type Divisor = $divisor;

            #[inline]
            fn of(value: i64) -> Self {
                value.into()
            }

            #[inline]
            fn plus(&self, other: &Self) -> Self {
                self.wrapping_add(*other)
            }

            #[inline]
            fn minus(&self, other: &Self) -> Self {
                self.wrapping_sub(*other)
            }

            #[inline]
            fn times(&self, factor: i64) -> Self {
                self.wrapping_mul(factor.into())
            }

            #[inline]
            fn divisor(self) -> $divisor {
                self.into()
            }
        }
    };
}

wrapping_ring!(i64, reciprocal::Reciprocal);
wrapping_ring!(i128, i128);

mod reciprocal {
    /// A divisor with its floating-point reciprocal, which proposes quotients.
    pub struct Reciprocal {
        divisor: i64,
        inverse: f64,
    }

    impl From<i64> for Reciprocal {
        #[inline]
        fn from(divisor: i64) -> Self {
            Self { divisor, inverse: 1.0 / divisor as f64 }
        }
    }

    impl super::Divisor<i64> for Reciprocal {
        #[inline]
        fn nearest_quotient(&self, dividend: &i64) -> i64 {
            let proposal = crate::nearest_integer(*dividend as f64 * self.inverse);
            // Four roundings of 2^-53 each move a quotient below 2^48 by less than 1/4: one correction is enough.
            let twice_remainder = 2 * (dividend - proposal * self.divisor);
            proposal + i64::from(twice_remainder >= self.divisor) - i64::from(twice_remainder < -self.divisor)
        }
    }
}

impl Divisor<i128> for i128 {
    #[inline]
    fn nearest_quotient(&self, dividend: &i128) -> i64 {
        cell_of_ratio(2 * dividend, *self) / 2
    }
}

impl Ring for Big {
    type Divisor = Big;

    fn of(value: i64) -> Self {
        value.into()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn minus(&self, other: &Self) -> Self {
        self - other
    }

    fn times(&self, factor: i64) -> Self {
        Big::from(factor) * self
    }

    fn divisor(self) -> Big {
        self
    }
}

impl Divisor<Big> for Big {
    fn nearest_quotient(&self, dividend: &Big) -> i64 {
        ((dividend << 1) + self).div_floor(&(self << 1)).to_i64()
    }
}
