//! Two kinds of binary fraction behind one interface: a filter that is fast and may not know, and one that is exact.
//!
//! A predicate is written once over [`Number`]. It runs on [`Estimate`] first, and on [`Dyadic`] if that gives no answer.

use std::cmp::Ordering;

use crate::Big;

/// A real number whose sign, where it is given, is right.
pub trait Number: Clone {
    /// An integer.
    fn of(value: i64) -> Self;
    /// The exact value of a finite double.
    fn of_double(value: f64) -> Self;
    /// The sum.
    fn plus(&self, other: &Self) -> Self;
    /// The difference.
    fn minus(&self, other: &Self) -> Self;
    /// The product.
    fn times(&self, other: &Self) -> Self;
    /// The number halfway to another.
    fn mean(&self, other: &Self) -> Self;
    /// How it compares with zero, if that is certain.
    fn sign(&self) -> Option<Ordering>;
    /// A double near it, for proposals.
    fn approximately(&self) -> f64;
}

/// A double, and a bound on its distance from the true value.
///
/// Each operation adds its own rounding error to those it inherits. The bound is itself computed in at most six
/// roundings of 2^-53 each, which multiplying by `1 + 2^-50` outweighs. Values must keep clear of overflow and
/// underflow, between 2^-900 and 2^900 or at zero.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    value: f64,
    error: f64,
}

const ROUNDING: f64 = f64::EPSILON / 2.0;
const OUTWARDS: f64 = 1.0 + 8.0 * ROUNDING;

impl Number for Estimate {
    #[inline]
    fn of(value: i64) -> Self {
        let double = value as f64;
        Self { value: double, error: if value.unsigned_abs() <= 1 << 53 { 0.0 } else { double.abs() * ROUNDING } }
    }

    #[inline]
    fn of_double(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        // Knuth's two-sum gives the rounding error itself, so that an exact sum stays known as exact.
        let value = self.value + other.value;
        let from_other = value - self.value;
        let lost = (self.value - (value - from_other)) + (other.value - from_other);
        Self { value, error: (self.error + other.error + lost.abs()) * OUTWARDS }
    }

    #[inline]
    fn minus(&self, other: &Self) -> Self {
        self.plus(&Self { value: -other.value, ..*other })
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        let value = self.value * other.value;
        let inherited = self.error * (other.value.abs() + other.error) + other.error * self.value.abs();
        Self { value, error: (inherited + value.abs() * ROUNDING) * OUTWARDS }
    }

    #[inline]
    fn mean(&self, other: &Self) -> Self {
        let Self { value, error } = self.plus(other);
        Self { value: value / 2.0, error: error / 2.0 }
    }

    #[inline]
    fn sign(&self) -> Option<Ordering> {
        self.value.partial_cmp(&0.0).filter(|_| self.value.abs() > self.error || self.error == 0.0)
    }

    #[inline]
    fn approximately(&self) -> f64 {
        self.value
    }
}

/// An integer of any size times a power of two.
#[derive(Clone, Debug)]
pub struct Dyadic {
    mantissa: Big,
    exponent: i32,
}

impl Dyadic {
    /// The greatest integer that is not above it, or the nearest `i64`.
    pub fn floor(&self) -> i64 {
        let places = self.exponent.unsigned_abs();
        if self.exponent < 0 { &self.mantissa >> places } else { &self.mantissa << places }.to_i64()
    }

    /// This number for the filter. Its bound covers any number within 2^-60 of this one, relatively.
    pub fn estimate(&self) -> Estimate {
        let value = self.approximately();
        Estimate { value, error: value.abs() * f64::EPSILON }
    }

    /// This number times `2^exponent`.
    pub fn scaled(self, exponent: i32) -> Self {
        Self { exponent: self.exponent + exponent, ..self }
    }

    fn combine(&self, other: &Self, operation: impl Fn(&Big, &Big) -> Big) -> Self {
        let gap = self.exponent.abs_diff(other.exponent);
        let mantissa = match self.exponent.cmp(&other.exponent) {
            Ordering::Equal => operation(&self.mantissa, &other.mantissa),
            Ordering::Greater => operation(&(&self.mantissa << gap), &other.mantissa),
            Ordering::Less => operation(&self.mantissa, &(&other.mantissa << gap)),
        };
        Self { mantissa, exponent: self.exponent.min(other.exponent) }
    }
}

impl From<Big> for Dyadic {
    fn from(mantissa: Big) -> Self {
        Self { mantissa, exponent: 0 }
    }
}

impl Number for Dyadic {
    fn of(value: i64) -> Self {
        Self { mantissa: value.into(), exponent: 0 }
    }

    fn of_double(value: f64) -> Self {
        if value == 0.0 {
            return Self::of(0);
        }
        let (fraction, exponent) = libm::frexp(value);
        let mantissa = (fraction * (1u64 << 53) as f64) as i64;
        let zeros = mantissa.trailing_zeros();
        Self { mantissa: (mantissa >> zeros).into(), exponent: exponent - 53 + zeros as i32 }
    }

    fn plus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a + b)
    }

    fn minus(&self, other: &Self) -> Self {
        self.combine(other, |a, b| a - b)
    }

    fn times(&self, other: &Self) -> Self {
        Self { mantissa: &self.mantissa * &other.mantissa, exponent: self.exponent + other.exponent }
    }

    fn mean(&self, other: &Self) -> Self {
        self.plus(other).scaled(-1)
    }

    fn sign(&self) -> Option<Ordering> {
        Some(self.mantissa.sign())
    }

    fn approximately(&self) -> f64 {
        let dropped = self.mantissa.bits().saturating_sub(62);
        libm::scalbn((&self.mantissa >> dropped).to_i64() as f64, self.exponent + dropped as i32)
    }
}
