//! [`Big`] on malachite, which is LGPL-3.0-only.

use std::cmp::Ordering;

pub(super) use malachite::Integer;
use malachite::base::num::arithmetic::traits::{DivMod, Gcd, Sign};
use malachite::base::num::conversion::traits::SaturatingFrom;
use malachite::base::num::logic::traits::SignificantBits;

use super::Big;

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
