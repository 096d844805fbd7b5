//! Cells: the half-open squares `[x - 1, x + 1) × [y - 1, y + 1)`, in half steps, around the grid points.

use crate::{Point, Vector};

/// The even `c` with `c - 1 <= numerator / denominator < c + 1`.
///
/// The denominator is positive, both are below 2^125, and their ratio is below 2^50.
#[inline]
pub fn cell_of_ratio(numerator: i128, denominator: i128) -> i64 {
    let (shifted, width) = (numerator + denominator, 2 * denominator);
    // Division is slow and conversion from 128 bits is slower, so floating point proposes from 64 bits.
    let (Ok(short), Ok(short_width)) = (i64::try_from(shifted), i64::try_from(width)) else {
        return 2 * shifted.div_euclid(width) as i64;
    };
    let mut quotient = (short as f64 / short_width as f64) as i64;
    let mut remainder = shifted - i128::from(quotient) * i128::from(short_width);
    while remainder < 0 {
        (quotient, remainder) = (quotient - 1, remainder + width);
    }
    while remainder >= width {
        (quotient, remainder) = (quotient + 1, remainder - width);
    }
    2 * quotient
}

/// The centre of the cell in which two chords cross, if each passes from one side of the other strictly to the
/// other side. The ends are grid points of one drawing.
#[inline]
pub fn crossing_cell([a, a_end]: [Point; 2], [b, b_end]: [Point; 2]) -> Option<Point> {
    let (along_a, along_b, between) = (a_end - a, b_end - b, b - a);
    // The crossing is at `on_a / whole` of the first chord and `on_b / whole` of the second. Each is below 2^69.
    let (mut whole, mut on_a, mut on_b) = (along_a.cross(along_b), between.cross(along_b), between.cross(along_a));
    if whole < 0 {
        (whole, on_a, on_b) = (-whole, -on_a, -on_b);
    }
    let crosses = 0 < on_a && on_a < whole && 0 < on_b && on_b < whole;
    // These numerators stay below 2^34 · 2^69.
    let offset = |length: i64| cell_of_ratio(i128::from(length) * on_a, whole);
    crosses.then(|| a + Vector { x: offset(along_a.x), y: offset(along_a.y) })
}

/// Whether the chord between two grid points has a point in the cell around the grid point `centre`.
#[inline]
pub fn passes_through_cell([from, to]: [Point; 2], centre: Point) -> bool {
    // Cell borders are odd and the chord's box is even, so the cell meets the box only if its centre does.
    let within = |a: i64, b: i64, c: i64| a.min(b) <= c && c <= a.max(b);
    if !(within(from.x, to.x, centre.x) && within(from.y, to.y, centre.y)) {
        return false;
    }
    let along = to - from;
    let height = along.cross(centre - from);
    // Of the corners, which a line can graze, only the lower left one belongs to the cell.
    height.abs() < i128::from(along.taxicab_length()) || height == i128::from(along.x - along.y)
}
