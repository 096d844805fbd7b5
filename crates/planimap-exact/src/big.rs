//! Integers of any size.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Mul, Neg, Shl, Shr, Sub, SubAssign};

use malachite::Integer;
use malachite::base::num::arithmetic::traits::{DivMod, Gcd, Sign};
use malachite::base::num::conversion::traits::SaturatingFrom;
use malachite::base::num::logic::traits::SignificantBits;

/// An integer of any size.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Big(Integer);

impl Big {
    /// How this number compares with zero.
    pub fn sign(&self) -> Ordering {
        self.0.sign()
    }

    /// The length of the absolute value, in bits.
    pub fn bits(&self) -> u32 {
        u32::try_from(self.0.significant_bits()).unwrap_or(u32::MAX)
    }

    /// The quotient, rounded down. The divisor is not zero.
    pub fn div_floor(&self, divisor: &Self) -> Self {
        Self((&self.0).div_mod(&divisor.0).0)
    }

    /// The greatest common divisor, which is not negative.
    pub fn gcd(&self, other: &Self) -> Self {
        Self(self.0.unsigned_abs_ref().gcd(other.0.unsigned_abs_ref()).into())
    }

    /// The nearest `i64`.
    pub fn to_i64(&self) -> i64 {
        i64::saturating_from(&self.0)
    }
}

impl From<i64> for Big {
    fn from(value: i64) -> Self {
        Self(Integer::from(value))
    }
}

impl From<i128> for Big {
    fn from(value: i128) -> Self {
        Self(Integer::from(value))
    }
}

macro_rules! binary_operator {
    ($operator:ident, $method:ident) => {
        impl $operator for Big {
            type Output = Big;

            fn $method(self, other: Big) -> Big {
                Big(self.0.$method(other.0))
            }
        }

        impl $operator<&Big> for Big {
            type Output = Big;

            fn $method(self, other: &Big) -> Big {
                Big(self.0.$method(&other.0))
            }
        }

        impl $operator for &Big {
            type Output = Big;

            fn $method(self, other: &Big) -> Big {
                Big((&self.0).$method(&other.0))
            }
        }
    };
}

binary_operator!(Add, add);
binary_operator!(Sub, sub);
binary_operator!(Mul, mul);

impl AddAssign<&Big> for Big {
    fn add_assign(&mut self, other: &Big) {
        self.0 += &other.0;
    }
}

impl SubAssign<&Big> for Big {
    fn sub_assign(&mut self, other: &Big) {
        self.0 -= &other.0;
    }
}

impl Neg for Big {
    type Output = Big;

    fn neg(self) -> Big {
        Big(-self.0)
    }
}

impl Shl<u32> for &Big {
    type Output = Big;

    fn shl(self, bits: u32) -> Big {
        Big(&self.0 << bits)
    }
}

/// Rounds down.
impl Shr<u32> for &Big {
    type Output = Big;

    fn shr(self, bits: u32) -> Big {
        Big(&self.0 >> bits)
    }
}
