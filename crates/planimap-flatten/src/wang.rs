//! Wang's bound on the number of chords that a curve needs.

use planimap_exact::{Point, Vector};

/// How far a chord may lie from its curve, before its ends are rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tolerance {
    /// In 256ths of a step.
    units: u64,
}

impl Tolerance {
    /// The finest tolerance, in steps.
    pub const FINEST: f64 = 1.0 / 256.0;

    /// A tolerance in steps, rounded down to a multiple of [`Self::FINEST`], if it is finite and not finer than that.
    pub fn from_steps(steps: f64) -> Option<Self> {
        // No curve within the limits needs a second chord at 2^42 steps.
        let units = ((steps / Self::FINEST) as u64).min(1 << 50);
        (steps.is_finite() && units > 0).then_some(Self { units })
    }

    /// The tolerance in steps.
    pub fn steps(self) -> f64 {
        self.units as f64 * Self::FINEST
    }

    /// The least `n` with `d (d - 1) D / (8 n²) <= tolerance`, where `d` is the degree and `D` the length of the
    /// longest second difference of the control points (Gangnet et al., inequality 6). It is below 2^24.
    ///
    /// The paper goes on to the next power of two, and takes the larger coordinate for the length.
    pub(crate) fn chord_count(self, control: &[Point]) -> u32 {
        let bend = |p: &[Point]| {
            let second = Vector { x: p[0].x - 2 * p[1].x + p[2].x, y: p[0].y - 2 * p[1].y + p[2].y };
            second.dot(second).unsigned_abs()
        };
        let Some(squared_bend) = control.windows(3).map(bend).max() else { return 1 };
        // With D in half steps the bound reads `(16 d (d - 1) D)² <= (n² units)²`, and the left is below 2^24 · 2^70.
        let factor = 16 * (control.len() - 1) * (control.len() - 2);
        let needed = squared_bend * (factor * factor) as u128;
        let suffices = |n: u32| (u128::from(u64::from(n).pow(2)) * u128::from(self.units)).pow(2) >= needed;
        let approximately = (needed >> 32) as i64 as f64 * 4_294_967_296.0 + f64::from(needed as u32);
        let mut count = (approximately.sqrt() / self.units as f64).sqrt() as u32 + 1;
        while !suffices(count) {
            count += 1;
        }
        while count > 1 && suffices(count - 1) {
            count -= 1;
        }
        count
    }
}

impl Default for Tolerance {
    /// Half a step.
    fn default() -> Self {
        Self { units: 128 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_count_is_the_least_that_meets_the_bound() {
        // The second difference is 400 steps long, so ten chords stray by exactly 2 · 400 / (8 · 100) = 1 step.
        let parabola = [Point::on_grid(0, 0), Point::on_grid(500, 200), Point::on_grid(1000, 0)];
        let count = |steps| Tolerance::from_steps(steps).unwrap().chord_count(&parabola);
        assert_eq!([count(1.0), count(0.999), count(0.25), count(100.0), count(1e300)], [10, 11, 20, 1, 1]);
    }

    #[test]
    fn a_tolerance_is_finite_and_not_too_fine() {
        for steps in [0.0, -1.0, 0.003, f64::NAN, f64::INFINITY] {
            assert_eq!(Tolerance::from_steps(steps), None);
        }
    }
}
