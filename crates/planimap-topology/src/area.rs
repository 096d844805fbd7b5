//! Exact areas, in machine integers.
//!
//! The integral of `x dy` along a segment is a sum of products of its coefficients, over denominators up to 30. Those
//! products can outgrow 128 bits, but the area of a contour cannot: it is below 2^68 square half steps, and the scale
//! below 2^42. So the sum is taken modulo 2^128, and comes out right.

use std::num::Wrapping;

use planimap_curve::Side;
use planimap_exact::Point;
use planimap_exact::limits::MAX_DEGREE;

use crate::dcel::{Dcel, Face};

/// The least common multiple of 1 to 30.
const SCALE: i64 = 2_329_089_562_800;

/// An area, exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Area(i128);

impl Area {
    /// Roughly, in square steps.
    pub fn in_steps(self) -> f64 {
        self.0 as f64 / (4 * SCALE) as f64
    }
}

impl Dcel {
    /// The area of a bounded face, without its holes. Holes that edits have clustered are not visited.
    pub fn area(&self, face: Face) -> Area {
        let contours =
            self.inner_contour(face).into_iter().chain(self.loose_holes(face).map(|one| self.outer_contour(one)));
        Area(contours.map(|first| self.area_of_contour(first)).sum::<i128>() + self.clusters.area(face))
    }

    /// In units of [`Area`]. It is positive if the contour runs anticlockwise.
    pub(crate) fn area_of_contour(&self, first: Side) -> i128 {
        let mut total = Wrapping(0);
        for side in self.contour_from(first) {
            let along: Wrapping<i128> = self.chain(side).segments().map(integral).sum();
            total += if side.is_backward() { -along } else { along };
        }
        total.0
    }
}

fn integral(segment: &[Point]) -> Wrapping<i128> {
    let wide = |value: i64| Wrapping(i128::from(value));
    if let &[from, to] = segment {
        return wide(from.x + to.x) * wide(to.y - from.y) * wide(SCALE / 2);
    }
    // The coefficients of the powers of the parameter are differences, below 2^50, times binomial coefficients.
    let (len, mut binomial) = (segment.len(), 1);
    let mut differences = [Point::default(); MAX_DEGREE + 1];
    let mut powers = [[wide(0); 2]; MAX_DEGREE + 1];
    differences[..len].copy_from_slice(segment);
    for (order, power) in powers[..len].iter_mut().enumerate() {
        *power = [differences[0].x, differences[0].y].map(|difference| wide(difference) * wide(binomial));
        binomial = binomial * (len - 1 - order) as i64 / (order + 1) as i64;
        for i in 1..len - order {
            differences[i - 1] = Point::default() + (differences[i] - differences[i - 1]);
        }
    }
    let mut total = wide(0);
    for j in 1..len {
        for i in 0..len {
            total += powers[i][0] * powers[j][1] * wide(SCALE / (i + j) as i64 * j as i64);
        }
    }
    total
}
