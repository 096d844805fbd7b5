//! Boxes of 32-bit integers, laid out so that vector instructions test eight at once.

use wide::i32x8;

use crate::Both;

/// A closed box. Any map that keeps the order of coordinates keeps boxes meeting, so these can stand for wider ones.
///
/// No coordinate is `i32::MIN` or `i32::MAX`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct NarrowBox {
    /// The lower left corner.
    pub min: [i32; 2],
    /// The upper right corner.
    pub max: [i32; 2],
}

impl NarrowBox {
    /// Whether two boxes share a point.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.min[0] <= other.max[0])
            & (other.min[0] <= self.max[0])
            & (self.min[1] <= other.max[1])
            & (other.min[1] <= self.max[1])
    }

    /// The smallest box around both.
    #[inline]
    #[must_use]
    pub fn union(self, other: Self) -> Self {
        Self {
            min: [0, 1].both(|axis| self.min[axis].min(other.min[axis])),
            max: [0, 1].both(|axis| self.max[axis].max(other.max[axis])),
        }
    }

    /// The point halfway between the corners, rounded down.
    #[inline]
    pub(crate) fn centre(&self) -> [i64; 2] {
        [0, 1].both(|axis| (i64::from(self.min[axis]) + i64::from(self.max[axis])) >> 1)
    }
}

/// Up to eight boxes, each in a lane.
#[derive(Clone, Copy, Debug)]
pub struct BoxPack {
    min: [i32x8; 2],
    max: [i32x8; 2],
}

impl BoxPack {
    /// The number of lanes.
    pub const LANES: usize = 8;

    /// Packs the first eight boxes.
    #[inline]
    pub fn new(boxes: impl Iterator<Item = NarrowBox>) -> Self {
        let (mut min, mut max) = ([[i32::MAX; Self::LANES]; 2], [[i32::MIN; Self::LANES]; 2]);
        for (lane, one) in (0..Self::LANES).zip(boxes) {
            (0..2).for_each(|axis| (min[axis][lane], max[axis][lane]) = (one.min[axis], one.max[axis]));
        }
        Self { min: min.both(i32x8::from_array), max: max.both(i32x8::from_array) }
    }

    /// The box in a lane.
    #[inline]
    pub fn get(&self, lane: usize) -> NarrowBox {
        let corner = |of: &[i32x8; 2]| [0, 1].both(|axis| of[axis].as_array()[lane % Self::LANES]);
        NarrowBox { min: corner(&self.min), max: corner(&self.max) }
    }

    /// The smallest box around all. There is at least one.
    #[inline]
    pub fn union(&self) -> NarrowBox {
        NarrowBox { min: self.min.both(i32x8::reduce_min), max: self.max.both(i32x8::reduce_max) }
    }

    /// The lanes whose boxes meet a window.
    #[inline]
    pub fn meeting(&self, window: NarrowBox) -> Lanes {
        let apart = |axis: usize| {
            self.min[axis].simd_gt(i32x8::splat(window.max[axis]))
                | i32x8::splat(window.min[axis]).simd_gt(self.max[axis])
        };
        Lanes(u64::from(!(apart(0) | apart(1)).to_bitmask() & 0xFF))
    }
}

/// A set of lanes, ascending.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Lanes(u64);

impl Lanes {
    /// The lanes of up to eight packs, numbered through, whose boxes meet a window.
    #[inline]
    pub fn meeting(packs: &[BoxPack], window: NarrowBox) -> Self {
        Self(packs.iter().rev().fold(0, |later, pack| later << BoxPack::LANES | pack.meeting(window).0))
    }

    /// Without those below a lane, which is below 64.
    #[inline]
    #[must_use]
    pub fn from(self, first: usize) -> Self {
        Self(self.0 & (u64::MAX << first))
    }
}

impl Iterator for Lanes {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        let lane = (self.0 != 0).then(|| self.0.trailing_zeros() as usize)?;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}
