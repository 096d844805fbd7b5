//! Points with integer coordinates, and the sign of the turn that three of them make.

use std::cmp::Ordering;
use std::ops::{Add, Sub};

/// A point of a result, in **half steps**: a grid point has even coordinates.
///
/// These are the units of Gangnet et al., §3.4. The corners of a cell are integer points in them, and so is a
/// TrueType joint, which lies midway between two grid points. Points are ordered by `x`, then `y`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Point {
    /// Half steps to the right of the origin.
    pub x: i64,
    /// Half steps above the origin.
    pub y: i64,
}

impl Point {
    /// The grid point that lies whole steps from the origin.
    #[inline]
    pub const fn on_grid(x: i64, y: i64) -> Self {
        Self { x: 2 * x, y: 2 * y }
    }

    /// Whether this is a grid point.
    #[inline]
    pub const fn is_on_grid(self) -> bool {
        (self.x | self.y) & 1 == 0
    }

    /// Whether this point lies below a horizontal ray that runs left from `start`.
    ///
    /// The ray is tilted upwards by less than any angle, so that `start` is the only integer point on its line.
    #[inline]
    pub fn is_below(self, start: Self) -> bool {
        (self.y, self.x) < (start.y, start.x)
    }
}

/// A control point of a source curve, in 256ths of a step. Coordinates stay within 2^56.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FinePoint {
    /// 256ths of a step to the right of the origin.
    pub x: i64,
    /// 256ths of a step above the origin.
    pub y: i64,
}

impl FinePoint {
    /// The binary places of a coordinate.
    pub const BITS: u32 = 8;
    /// The units of a coordinate in one step.
    pub const PER_STEP: f64 = (1u32 << Self::BITS) as f64;

    /// The centre of the cell that holds this point.
    #[inline]
    pub const fn rounded(self) -> Point {
        let half_step = 1 << (Self::BITS - 1);
        Point::on_grid((self.x + half_step) >> Self::BITS, (self.y + half_step) >> Self::BITS)
    }
}

impl From<Point> for FinePoint {
    #[inline]
    fn from(point: Point) -> Self {
        Self { x: point.x << (Self::BITS - 1), y: point.y << (Self::BITS - 1) }
    }
}

/// The difference of two [`Point`]s. Within one drawing a coordinate stays below 2^34.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Vector {
    /// Half steps to the right.
    pub x: i64,
    /// Half steps up.
    pub y: i64,
}

impl Vector {
    /// Positive if `other` points to the left of `self`. Exact for all coordinates above `i64::MIN`.
    #[inline]
    pub const fn cross(self, other: Self) -> i128 {
        self.x as i128 * other.y as i128 - self.y as i128 * other.x as i128
    }

    /// The scalar product. Exact for all coordinates above `i64::MIN`.
    #[inline]
    pub const fn dot(self, other: Self) -> i128 {
        self.x as i128 * other.x as i128 + self.y as i128 * other.y as i128
    }

    /// The sum of the absolute coordinates.
    #[inline]
    pub const fn taxicab_length(self) -> i64 {
        self.x.abs() + self.y.abs()
    }
}

impl Sub for Point {
    type Output = Vector;

    #[inline]
    fn sub(self, other: Self) -> Vector {
        Vector { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Add<Vector> for Point {
    type Output = Self;

    #[inline]
    fn add(self, offset: Vector) -> Self {
        Self { x: self.x + offset.x, y: self.y + offset.y }
    }
}

/// `Greater` if `c` lies to the left of the line from `a` to `b`, `Less` to the right, and `Equal` on it.
#[inline]
pub fn orientation(a: Point, b: Point, c: Point) -> Ordering {
    (b - a).cross(c - a).cmp(&0)
}
