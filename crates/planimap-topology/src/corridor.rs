//! The neighbourhood of a curve, as a filter of boxes. A long slanted or bent segment passes few of those in its own box.

use planimap_curve::Bounds;
use planimap_exact::limits::MAX_DEGREE;
use planimap_exact::{FinePoint, Point};

use crate::band::Band;

/// How often a curve is halved at most.
const DEPTH: u32 = 32;
/// The error, as a share of the largest coordinate. Each halving adds up to 15 roundings of 2^-53, and all of them
/// less than 2^-44.
const ERROR: f64 = 1.0 / (1u64 << 42) as f64;

/// All that is within some reach of a segment, along either axis.
#[derive(Clone, Debug)]
pub struct Corridor {
    origin: Point,
    /// In half steps from the origin, exactly.
    control: [[f64; 2]; MAX_DEGREE + 1],
    len: usize,
    /// The reach and the error.
    margin: f64,
    /// Around the whole corridor.
    bounds: Bounds,
}

impl Corridor {
    /// A segment of a result, with a reach of half a step.
    pub fn of(segment: &[Point]) -> Self {
        let offsets = segment.iter().map(|&point| point - segment[0]);
        Self::new(segment[0], offsets.map(|offset| [offset.x as f64, offset.y as f64]), 1.0)
    }

    /// A source segment, with a reach in steps.
    pub fn around(segment: &[FinePoint], reach: f64) -> Self {
        let origin = FinePoint::from(segment[0].rounded());
        let offsets = segment.iter().map(|point| [point.x - origin.x, point.y - origin.y]);
        let in_half_steps = offsets.map(|offset| offset.map(|fine| 2.0 * fine as f64 / FinePoint::PER_STEP));
        Self::new(segment[0].rounded(), in_half_steps, 2.0 * reach)
    }

    fn new(origin: Point, offsets: impl ExactSizeIterator<Item = [f64; 2]>, reach: f64) -> Self {
        let (mut control, len) = ([[0.0; 2]; MAX_DEGREE + 1], offsets.len());
        for (place, offset) in control.iter_mut().zip(offsets) {
            *place = offset;
        }
        let [min, max] = corners(&control[..len]);
        let largest = max[0].max(max[1]).max(-min[0]).max(-min[1]);
        let margin = reach + (largest + reach) * ERROR;
        // The casts round towards zero, which keeps every integer of a range that holds zero. A unit is added, as the
        // range of a source segment may miss zero by that much.
        let corner = |offset: [f64; 2], margin: f64| Point {
            x: origin.x.saturating_add((offset[0] + margin) as i64),
            y: origin.y.saturating_add((offset[1] + margin) as i64),
        };
        let bounds = Bounds { min: corner(min, -margin - 1.0), max: corner(max, margin + 1.0) };
        Self { origin, control, len, margin, bounds }
    }

    /// False only if the band is proved to lie outside.
    pub(crate) fn may_meet_band(&self, band: &Band) -> bool {
        band.may_meet_curve(self.origin, &self.control[..self.len], self.margin)
    }

    /// False only if the box is proved to lie outside.
    #[inline]
    pub(crate) fn may_meet(&self, bounds: &Bounds) -> bool {
        if !self.bounds.meets(bounds) {
            return false;
        }
        let Bounds { min, max } = self.bounds.intersection(*bounds);
        let corner = |point: Point, margin: f64| {
            [(point.x - self.origin.x) as f64 + margin, (point.y - self.origin.y) as f64 + margin]
        };
        let window = [corner(min, -self.margin), corner(max, self.margin)];
        match self.control.first_chunk::<4>() {
            Some(&control) if self.len <= 4 => may_meet(control, self.len, &window, DEPTH),
            _ => may_meet(self.control, self.len, &window, DEPTH),
        }
    }
}

#[inline]
fn corners(points: &[[f64; 2]]) -> [[f64; 2]; 2] {
    let (mut min, mut max) = (points[0], points[0]);
    for point in &points[1..] {
        for axis in 0..2 {
            min[axis] = if point[axis] < min[axis] { point[axis] } else { min[axis] };
            max[axis] = if point[axis] > max[axis] { point[axis] } else { max[axis] };
        }
    }
    [min, max]
}

/// Halves the curve until its parts miss the window, or one that does not is smaller than the window.
fn may_meet<const N: usize>(control: [[f64; 2]; N], len: usize, window: &[[f64; 2]; 2], depth: u32) -> bool {
    let size = |[min, max]: &[[f64; 2]; 2]| max[0] - min[0] + max[1] - min[1];
    let hull = corners(&control[..len]);
    if (0..2).any(|axis| hull[1][axis] < window[0][axis] || window[1][axis] < hull[0][axis]) {
        return false;
    } else if depth == 0 || size(&hull) <= size(window) + 2.0 {
        return true;
    }
    let (mut first, mut second) = (control, control);
    for (level, point) in first.iter_mut().enumerate().take(len).skip(1) {
        for i in 0..len - level {
            second[i] = [0, 1].map(|axis| (second[i][axis] + second[i + 1][axis]) / 2.0);
        }
        *point = second[0];
    }
    may_meet(first, len, window, depth - 1) || may_meet(second, len, window, depth - 1)
}
