//! The integer nearest to a double. `f64::round` would be a call into the C library, and a cast must saturate.

/// Adding this to a number below 2^51 leaves the nearest integer in the low bits of the significand.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// For a number below 2^51. A tie goes to the even integer.
#[inline]
pub fn nearest_integer(value: f64) -> i64 {
    ((value + ROUNDER).to_bits() as i64).wrapping_sub(ROUNDER.to_bits() as i64)
}

/// The same, as a double.
#[inline]
pub fn nearest_whole(value: f64) -> f64 {
    (value + ROUNDER) - ROUNDER
}
