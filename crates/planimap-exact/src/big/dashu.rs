//! [`Big`] on dashu, which is MIT or Apache-2.0.

use std::cmp::Ordering;

pub(super) use dashu_int::IBig as Integer;
use dashu_int::ops::{BitTest, DivRem, Gcd, UnsignedAbs};

use super::Big;

impl Big {
    /// How this number compares with zero.
    pub fn sign(&self) -> Ordering {
        self.0.cmp(&Integer::ZERO)
    }

    /// The length of the absolute value, in bits.
    pub fn bits(&self) -> u32 {
        u32::try_from((&self.0).unsigned_abs().bit_len()).unwrap_or(u32::MAX)
    }

    /// The quotient, rounded down. The divisor is not zero.
    pub fn div_floor(&self, divisor: &Self) -> Self {
        let (quotient, remainder) = (&self.0).div_rem(&divisor.0);
        Self(if remainder.is_zero() || remainder.sign() == divisor.0.sign() {
            quotient
        } else {
            quotient - Integer::ONE
        })
    }

    /// The greatest common divisor, which is not negative.
    pub fn gcd(&self, other: &Self) -> Self {
        // dashu refuses two zeros.
        if self.0.is_zero() && other.0.is_zero() { Self::default() } else { Self((&self.0).gcd(&other.0).into()) }
    }

    /// The nearest `i64`.
    pub fn to_i64(&self) -> i64 {
        i64::try_from(&self.0).unwrap_or(if self.sign().is_lt() { i64::MIN } else { i64::MAX })
    }
}
