//! Axis-parallel boxes.

use planimap_exact::Point;

/// A closed box. It is empty where a minimum exceeds its maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// The lower left corner.
    pub min: Point,
    /// The upper right corner.
    pub max: Point,
}

impl Bounds {
    /// The box that a union starts from.
    pub const EMPTY: Self = Self { min: Point { x: i64::MAX, y: i64::MAX }, max: Point { x: i64::MIN, y: i64::MIN } };

    /// The box with two opposite corners.
    #[inline]
    pub fn between(a: Point, b: Point) -> Self {
        Self { min: Point { x: a.x.min(b.x), y: a.y.min(b.y) }, max: Point { x: a.x.max(b.x), y: a.y.max(b.y) } }
    }

    /// The smallest box around some points.
    #[inline]
    pub fn around(points: &[Point]) -> Self {
        points.iter().fold(Self::EMPTY, |bounds, &point| bounds.union(Self { min: point, max: point }))
    }

    /// The smallest box around both.
    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: Point { x: self.min.x.min(other.min.x), y: self.min.y.min(other.min.y) },
            max: Point { x: self.max.x.max(other.max.x), y: self.max.y.max(other.max.y) },
        }
    }

    /// The part common to both, which may be empty.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            min: Point { x: self.min.x.max(other.min.x), y: self.min.y.max(other.min.y) },
            max: Point { x: self.max.x.min(other.max.x), y: self.max.y.min(other.max.y) },
        }
    }

    /// Whether the box has no point.
    #[inline]
    pub fn is_empty(&self) -> bool {
        (self.min.x > self.max.x) | (self.min.y > self.max.y)
    }

    /// Whether two boxes share a point. Neither is empty, unless it is [`Self::EMPTY`].
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        // No short cuts: four comparisons cost less than one mispredicted branch.
        (self.min.x <= other.max.x)
            & (other.min.x <= self.max.x)
            & (self.min.y <= other.max.y)
            & (other.min.y <= self.max.y)
    }

    /// Whether the point is in the box or on its border.
    #[inline]
    pub fn contains(&self, point: Point) -> bool {
        self.meets(&Self { min: point, max: point })
    }

    /// How far a point is from the box, along the axis on which it is further. It is `i64::MAX` for [`Self::EMPTY`].
    #[inline]
    pub fn gap_to(&self, point: Point) -> i64 {
        if self.is_empty() {
            return i64::MAX;
        }
        (self.min.x - point.x).max(point.x - self.max.x).max(self.min.y - point.y).max(point.y - self.max.y).max(0)
    }

    /// Whether the box, which is not empty, is at least as wide as it is tall.
    #[inline]
    pub fn is_wide(&self) -> bool {
        self.max.x - self.min.x >= self.max.y - self.min.y
    }
}
