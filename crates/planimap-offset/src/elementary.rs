//! The elementary functions of intervals.
//!
//! They rest on the libm crate, a port of the fdlibm routines, whose analyses bound the error by one unit in the last
//! place, or by two for the hyperbolic functions. A unit may span two doubles below a power of two.

use crate::Interval;

/// So many doubles are added on each side of a result of libm.
const DOUBLES: usize = 6;

impl Interval {
    fn rising(self, function: fn(f64) -> f64) -> Self {
        Self::outward(function(self.low()), function(self.high()), DOUBLES)
    }

    /// The values at the two ends.
    fn at_ends(self, function: fn(f64) -> f64) -> Self {
        let ends = Self::new(function(self.low()), function(self.high()));
        Self::outward(ends.low(), ends.high(), DOUBLES)
    }

    /// Whether it may hold `(phase + k period) π` for an integer `k`.
    fn may_reach(self, phase: f64, period: f64) -> bool {
        let turns = (self / Self::PI - phase) / period;
        turns.low().ceil() <= turns.high()
    }

    /// A wave that has its peaks at `phase π`, and is monotone between those and its troughs.
    fn wave(self, function: fn(f64) -> f64, phase: f64) -> Self {
        let ends = self.at_ends(function);
        let low = if self.may_reach(phase + 1.0, 2.0) { -1.0 } else { ends.low().max(-1.0) };
        Self::new(low, if self.may_reach(phase, 2.0) { 1.0 } else { ends.high().min(1.0) })
    }

    /// The sine.
    #[must_use]
    pub fn sin(self) -> Self {
        self.wave(libm::sin, 0.5)
    }

    /// The cosine.
    #[must_use]
    pub fn cos(self) -> Self {
        self.wave(libm::cos, 0.0)
    }

    /// The tangent, which across a pole is [`Self::ENTIRE`].
    #[must_use]
    pub fn tan(self) -> Self {
        if self.may_reach(0.5, 1.0) { Self::ENTIRE } else { self.rising(libm::tan) }
    }

    /// The inverse sine.
    #[must_use]
    pub fn asin(self) -> Self {
        self.within(-1.0, 1.0, |part| part.rising(libm::asin))
    }

    /// The inverse cosine.
    #[must_use]
    pub fn acos(self) -> Self {
        self.within(-1.0, 1.0, |part| part.at_ends(libm::acos))
    }

    /// The inverse tangent.
    #[must_use]
    pub fn atan(self) -> Self {
        self.rising(libm::atan)
    }

    /// The exponential function.
    #[must_use]
    pub fn exp(self) -> Self {
        self.rising(libm::exp).max(0.0)
    }

    /// The natural logarithm.
    #[must_use]
    pub fn ln(self) -> Self {
        self.within(0.0, f64::INFINITY, |part| part.rising(libm::log))
    }

    /// A real power of the numbers that are not negative.
    #[must_use]
    pub fn powf(self, exponent: impl Into<Self>) -> Self {
        (self.ln() * exponent).exp()
    }

    /// The hyperbolic sine.
    #[must_use]
    pub fn sinh(self) -> Self {
        self.rising(libm::sinh)
    }

    /// The hyperbolic cosine.
    #[must_use]
    pub fn cosh(self) -> Self {
        self.abs().rising(libm::cosh)
    }

    /// The hyperbolic tangent.
    #[must_use]
    pub fn tanh(self) -> Self {
        self.rising(libm::tanh)
    }
}
