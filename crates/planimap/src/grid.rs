//! Conversion between the caller's units and steps.

use kurbo::Rect;
use planimap_exact::limits::{MAX_STEPS_ACROSS, MAX_STEPS_FROM_ORIGIN};
use planimap_exact::{FinePoint, Point, nearest_integer, nearest_whole};

use crate::Error;

/// The powers of ten that a double holds exactly.
const POWERS_OF_TEN: [f64; 23] = {
    let (mut powers, mut exponent) = ([1.0; 23], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10.0;
        exponent += 1;
    }
    powers
};

const FINEST_STEP: f64 = 1e-300;

/// A chosen grid gives a drawing at least this many steps across.
const CHOSEN_STEPS_ACROSS: f64 = 1e5;

/// GIS geometry gets seven decimals, and at least this many steps across.
const GEOGRAPHIC_STEPS_ACROSS: f64 = 1e7;
const GEOGRAPHIC_STEP: f64 = 1e-7;
/// But no more steps from the origin than this, so that the doubles in a file are far finer than the grid.
const GEOGRAPHIC_REACH: f64 = (1u64 << 42) as f64;

/// A point of a result, in whole steps from the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct GridPoint(pub(crate) Point);

impl GridPoint {
    /// The x coordinate, in steps.
    pub fn x(self) -> i64 {
        self.0.x >> 1
    }

    /// The y coordinate, in steps.
    pub fn y(self) -> i64 {
        self.0.y >> 1
    }
}

/// The step as `numerator / denominator`. For a short decimal both are integers, so that three steps of 0.1 are 0.3.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grid {
    numerator: f64,
    denominator: f64,
}

impl Grid {
    pub(crate) fn new(step: f64) -> Result<Self, Error> {
        if !(step.is_finite() && step >= FINEST_STEP) {
            return Err(Error::InvalidGrid(step));
        }
        let decimals =
            POWERS_OF_TEN.iter().map(|&denominator| Self { numerator: (step * denominator).round(), denominator });
        let decimal = decimals.take_while(|grid| grid.numerator < 1e6).find(|grid| grid.step() == step);
        Ok(decimal.unwrap_or(Self { numerator: step, denominator: 1.0 }))
    }

    /// The coarsest power of ten, up to 1, that gives the box [`CHOSEN_STEPS_ACROSS`]; or, if the limits do not admit
    /// that one, the finest that they do.
    pub(crate) fn suited_to(bounds: Option<Rect>, is_geographic: bool) -> Result<Self, Error> {
        let Some(Rect { x0, y0, x1, y1 }) = bounds else { return Self::new(1.0) };
        // Halved first, because the width of a finite box may overflow.
        let half_across = (x1 / 2.0 - x0 / 2.0).max(y1 / 2.0 - y0 / 2.0);
        let reach = x0.abs().max(x1.abs()).max(y0.abs()).max(y1.abs());
        let least = (half_across / (MAX_STEPS_ACROSS / 2 - 1) as f64).max(reach / (MAX_STEPS_FROM_ORIGIN - 1) as f64);
        let is_under = |steps: f64, step: f64| half_across > 0.0 && 2.0 * half_across < steps * step;
        let is_too_coarse = |step: f64| {
            let wants_more = step > GEOGRAPHIC_STEP || is_under(GEOGRAPHIC_STEPS_ACROSS, step);
            is_under(CHOSEN_STEPS_ACROSS, step)
                || (is_geographic && wants_more && 10.0 * reach <= GEOGRAPHIC_REACH * step)
        };
        let mut exponent = 0;
        while power_of_ten(exponent) < least {
            exponent += 1;
        }
        while is_too_coarse(power_of_ten(exponent)) && power_of_ten(exponent - 1) >= least.max(FINEST_STEP) {
            exponent -= 1;
        }
        Self::new(power_of_ten(exponent))
    }

    pub(crate) fn step(self) -> f64 {
        self.numerator / self.denominator
    }

    /// A length in steps.
    #[inline]
    pub(crate) fn steps(self, length: f64) -> f64 {
        if self.numerator == 1.0 { length * self.denominator } else { length / self.numerator * self.denominator }
    }

    /// An area in the caller's units, from one in square steps.
    pub(crate) fn area(self, square_steps: f64) -> f64 {
        square_steps * self.numerator / self.denominator * self.numerator / self.denominator
    }

    /// The nearest fine point to a point within the limits.
    #[inline]
    pub(crate) fn to_fine(self, point: kurbo::Point) -> FinePoint {
        let fine = |coordinate: f64| {
            let units = self.steps(coordinate) * FinePoint::PER_STEP;
            if units.abs() < (1u64 << 50) as f64 {
                return nearest_integer(units) + i64::from(units - nearest_whole(units) == 0.5);
            }
            let whole = units as i64;
            let fraction = units - whole as f64;
            whole.saturating_add(i64::from(fraction >= 0.5) - i64::from(fraction < -0.5))
        };
        FinePoint { x: fine(point.x), y: fine(point.y) }
    }

    /// Whether a coordinate is within the limit on the distance from the origin.
    pub(crate) fn reaches(self, coordinate: f64) -> bool {
        let steps = self.steps(coordinate).abs();
        // The grid point beyond it must be finite too.
        steps <= MAX_STEPS_FROM_ORIGIN as f64 && (steps.ceil() * self.numerator).is_finite()
    }

    #[inline]
    pub(crate) fn to_user(self, point: Point) -> kurbo::Point {
        let user = |half_steps: i64| half_steps as f64 / 2.0 * self.numerator / self.denominator;
        kurbo::Point::new(user(point.x), user(point.y))
    }

    pub(crate) fn fine_to_user(self, point: FinePoint) -> kurbo::Point {
        let user = |units: i64| units as f64 / FinePoint::PER_STEP * self.numerator / self.denominator;
        kurbo::Point::new(user(point.x), user(point.y))
    }
}

/// The double nearest to a power of ten.
fn power_of_ten(exponent: i32) -> f64 {
    match POWERS_OF_TEN.get(exponent.unsigned_abs() as usize) {
        Some(power) if exponent < 0 => 1.0 / power,
        Some(power) => *power,
        None => format!("1e{exponent}").parse().unwrap_or(f64::MAX),
    }
}

/// How a box goes past the limits, in the input's units.
pub(crate) enum Excess {
    Far(f64),
    Wide(f64),
}

impl Grid {
    /// Whether a box is within the limits.
    pub(crate) fn admits(self, bounds: Rect) -> bool {
        bounds.is_finite() && self.excess(bounds).is_none()
    }

    pub(crate) fn excess(self, Rect { x0, y0, x1, y1 }: Rect) -> Option<Excess> {
        if let Some(coordinate) = [x0, y0, x1, y1].into_iter().find(|&coordinate| !self.reaches(coordinate)) {
            return Some(Excess::Far(coordinate));
        }
        let size = self.to_fine((x1, y1).into()).rounded() - self.to_fine((x0, y0).into()).rounded();
        (size.x.max(size.y) > 2 * MAX_STEPS_ACROSS).then(|| Excess::Wide((x1 - x0).max(y1 - y0)))
    }
}
