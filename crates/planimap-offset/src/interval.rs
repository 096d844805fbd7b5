//! Interval arithmetic with outward rounding.
//!
//! IEEE 754 rounds each operation to a nearest double, so the truth lies between that result's two neighbours. Stepping to
//! them needs no change of the processor's rounding mode.

use std::ops::{Add, Div, Mul, Neg, Sub};

/// A range of real numbers, never empty and perhaps unbounded.
///
/// Each operation gives a range that holds its result for all numbers in its operands. Where it is not defined for some
/// of them, those are left out; and where for none, the result is [`Self::ENTIRE`].
///
/// A double stands for itself: `Interval::from(0.1)` does not hold a tenth, but `Interval::from(1.0) / 10.0` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    low: f64,
    high: f64,
}

impl Interval {
    /// All real numbers.
    pub const ENTIRE: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };
    /// Holds π.
    pub const PI: Self = Self { low: std::f64::consts::PI, high: std::f64::consts::PI.next_up() };

    /// The numbers between two, in either order. NaN gives [`Self::ENTIRE`].
    #[inline]
    pub fn new(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() {
            Self::ENTIRE
        } else {
            Self { low: a.min(b).min(f64::MAX), high: a.max(b).max(f64::MIN) }
        }
    }

    /// The range between two results that are each off by at most so many doubles.
    #[inline]
    pub(crate) fn outward(low: f64, high: f64, doubles: usize) -> Self {
        let (low, high) = (0..doubles).fold((low, high), |(low, high), _| (low.next_down(), high.next_up()));
        Self::new(low, high)
    }

    /// The lower bound.
    #[inline]
    pub fn low(self) -> f64 {
        self.low
    }

    /// The upper bound.
    #[inline]
    pub fn high(self) -> f64 {
        self.high
    }

    /// About the middle. It is not finite if a bound is not.
    #[inline]
    pub fn middle(self) -> f64 {
        self.low / 2.0 + self.high / 2.0
    }

    /// About the distance between the bounds.
    #[inline]
    pub fn width(self) -> f64 {
        self.high - self.low
    }

    /// Whether it holds a number.
    #[inline]
    pub fn contains(self, number: f64) -> bool {
        self.low <= number && number <= self.high
    }

    /// The least range that holds both. It serves for a function with cases, where the range does not decide the case.
    #[must_use]
    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    /// The numbers in both, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        Some(Self { low: self.low.max(other.low), high: self.high.min(other.high) })
            .filter(|both| both.low <= both.high)
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(self) -> Self {
        Self { low: self.low.max(-self.high).max(0.0), high: self.high.max(-self.low) }
    }

    /// The lesser of two numbers.
    #[must_use]
    pub fn min(self, other: impl Into<Self>) -> Self {
        -(-self).max(-other.into())
    }

    /// The greater of two numbers.
    #[must_use]
    pub fn max(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        Self { low: self.low.max(other.low), high: self.high.max(other.high) }
    }

    /// The greatest integer that is not above a number.
    #[must_use]
    pub fn floor(self) -> Self {
        Self { low: self.low.floor(), high: self.high.floor() }
    }

    /// A whole power, which is tighter than repeated products: a square is never negative.
    #[must_use]
    pub fn powi(self, exponent: i32) -> Self {
        let power = |base: f64| {
            let bits = (0..u32::BITS - exponent.unsigned_abs().leading_zeros())
                .rev()
                .map(|bit| exponent.unsigned_abs() >> bit & 1 == 1);
            bits.fold(Self::from(1.0), |power, bit| if bit { power * power * base } else { power * power })
        };
        let base = if exponent % 2 == 0 { self.abs() } else { self };
        let whole = power(base.low).hull(power(base.high));
        let whole = if base.low >= 0.0 { whole.max(0.0) } else { whole };
        if exponent < 0 { 1.0 / whole } else { whole }
    }

    /// The square root.
    #[must_use]
    pub fn sqrt(self) -> Self {
        self.within(0.0, f64::INFINITY, |part| Self::outward(part.low.sqrt(), part.high.sqrt(), 1).max(0.0))
    }

    /// A function of the part that lies in its domain.
    pub(crate) fn within(self, low: f64, high: f64, function: impl FnOnce(Self) -> Self) -> Self {
        self.intersection(Self { low, high }).map_or(Self::ENTIRE, function)
    }

    /// Where one of four results is NaN, zero has met infinity or two infinities each other. The other three then
    /// reach as far as the truth does, or to zero.
    #[inline]
    fn around_corners(self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        let pairs = [(self.low, other.low), (self.low, other.high), (self.high, other.low), (self.high, other.high)];
        let [a, b, c, d] = pairs.map(|(a, b)| operation(a, b)).map(|result| if result.is_nan() { 0.0 } else { result });
        Self::outward(a.min(b).min(c.min(d)), a.max(b).max(c.max(d)), 1)
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(number: f64) -> Self {
        Self::new(number, number)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl<T: Into<Self>> Add<T> for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::outward(self.low + other.low, self.high + other.high, 1)
    }
}

impl<T: Into<Self>> Sub<T> for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        self.add(other.into().neg())
    }
}

impl<T: Into<Self>> Mul<T> for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: T) -> Self {
        self.around_corners(other.into(), f64::mul)
    }
}

impl<T: Into<Self>> Div<T> for Interval {
    type Output = Self;

    fn div(self, other: T) -> Self {
        let other = other.into();
        if other.contains(0.0) { Self::ENTIRE } else { self.around_corners(other, f64::div) }
    }
}

macro_rules! with_a_double_first {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator<Interval> for f64 {
            type Output = Interval;

            #[inline]
            fn $method(self, other: Interval) -> Interval {
                Interval::from(self).$method(other)
            }
        }
    )*};
}

with_a_double_first!(Add add, Sub sub, Mul mul, Div div);
