//! Curves in floating point, in steps from the drawing's corner.
//!
//! They propose, and they carry the filters of the certificate. Every operation here is a sum, a product, a quotient
//! or a square root, which all platforms round alike.

use std::ops::{Add, Mul, Sub};

use planimap_exact::{nearest_integer, nearest_whole};

/// A point or a vector.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Vec2 {
    pub(crate) x: f64,
    pub(crate) y: f64,
}

impl Vec2 {
    #[inline]
    pub(crate) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    #[inline]
    pub(crate) fn cross(self, other: Self) -> f64 {
        self.x * other.y - self.y * other.x
    }

    #[inline]
    pub(crate) fn squared_length(self) -> f64 {
        self.dot(self)
    }

    #[inline]
    pub(crate) fn length(self) -> f64 {
        self.squared_length().sqrt()
    }

    #[inline]
    pub(crate) fn taxicab_length(self) -> f64 {
        self.x.abs() + self.y.abs()
    }

    #[inline]
    pub(crate) fn is_within(self, radius: f64, other: Self) -> bool {
        (self - other).squared_length() <= radius * radius
    }

    #[inline]
    pub(crate) fn turned_left(self) -> Self {
        Self { x: -self.y, y: self.x }
    }

    /// Exact at both ends, and where both points are the same.
    #[inline]
    pub(crate) fn lerp(self, other: Self, t: f64) -> Self {
        if t == 1.0 { other } else { self + (other - self) * t }
    }

    /// The nearest grid point; at a tie, the one above and to the right.
    #[inline]
    pub(crate) fn rounded(self) -> Self {
        (self + Self { x: 0.5, y: 0.5 }).floored()
    }

    #[inline]
    pub(crate) fn floored(self) -> Self {
        // `f64::floor` is a call into the C library, unless users turn on CPU features.
        let floor = |value: f64| {
            let whole = nearest_whole(value);
            if whole > value { whole - 1.0 } else { whole }
        };
        Self { x: floor(self.x), y: floor(self.y) }
    }

    /// A grid point as a key.
    #[inline]
    pub(crate) fn key(self) -> [i64; 2] {
        [nearest_integer(self.x), nearest_integer(self.y)]
    }

    #[inline]
    pub(crate) fn of_key([x, y]: [i64; 2]) -> Self {
        Self { x: x as f64, y: y as f64 }
    }
}

impl Add for Vec2 {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl Sub for Vec2 {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl Mul<f64> for Vec2 {
    type Output = Self;

    #[inline]
    fn mul(self, factor: f64) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// The least and the greatest of some finite numbers.
#[inline]
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], v: f64| [if v < low { v } else { low }, if v > high { v } else { high }];
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], widen)
}

/// A Bézier curve with up to `N` control points. The last one fills the rest of the array, so that boxes and strips
/// are found by loops of a fixed length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Curve<const N: usize> {
    len: usize,
    padded: [Vec2; N],
}

impl<const N: usize> Curve<N> {
    #[inline]
    pub(crate) fn from_fn(len: usize, mut point: impl FnMut(usize) -> Vec2) -> Self {
        let (mut padded, mut last, len) = ([Vec2::default(); N], Vec2::default(), if N == 2 { 2 } else { len.min(N) });
        for (i, slot) in padded.iter_mut().enumerate() {
            if i < len {
                last = point(i);
            }
            *slot = last;
        }
        Self { len, padded }
    }

    #[inline]
    pub(crate) fn line(from: Vec2, to: Vec2) -> Self {
        Self::from_fn(2, |i| [from, to][i])
    }

    #[inline]
    pub(crate) fn points(&self) -> &[Vec2] {
        &self.padded[..=self.degree()]
    }

    /// Where all are lines, the compiler sees that here.
    #[inline]
    pub(crate) fn degree(&self) -> usize {
        if N == 2 { 1 } else { (self.len - 1).min(N - 1) }
    }

    #[inline]
    pub(crate) fn ends(&self) -> [Vec2; 2] {
        [self.padded[0], self.padded[N - 1]]
    }

    #[inline]
    pub(crate) fn chord(&self) -> Vec2 {
        self.padded[N - 1] - self.padded[0]
    }

    #[inline]
    pub(crate) fn map(&self, convert: impl Fn(Vec2) -> Vec2) -> Self {
        let mut mapped = *self;
        mapped.padded.iter_mut().for_each(|point| *point = convert(*point));
        mapped
    }

    #[inline]
    pub(crate) fn reversed_if(&self, reverse: bool) -> Self {
        if reverse { Self::from_fn(self.len, |i| self.padded[self.len - 1 - i]) } else { *self }
    }

    /// The control points, with the padding if there is little.
    #[inline]
    pub(crate) fn spread(&self) -> impl Iterator<Item = Vec2> + Clone {
        if N <= 4 { &self.padded[..] } else { self.points() }.iter().copied()
    }

    /// The corners of the control points' box.
    #[inline]
    pub(crate) fn corners(&self) -> [Vec2; 2] {
        let ([x0, x1], [y0, y1]) = (extent(self.spread().map(|p| p.x)), extent(self.spread().map(|p| p.y)));
        [Vec2 { x: x0, y: y0 }, Vec2 { x: x1, y: y1 }]
    }

    /// The width of the box plus its height.
    #[inline]
    pub(crate) fn size(&self) -> f64 {
        let [min, max] = self.corners();
        (max - min).taxicab_length()
    }

    /// The extent of the control points in a direction, from `origin`.
    #[inline]
    pub(crate) fn heights(&self, direction: Vec2, origin: Vec2) -> [f64; 2] {
        extent(self.spread().map(|point| (point - origin).dot(direction)))
    }

    /// The legs of the control polygon.
    #[inline]
    pub(crate) fn legs(&self) -> impl DoubleEndedIterator<Item = Vec2> + Clone {
        self.points().windows(2).map(|pair| pair[1] - pair[0])
    }

    /// Whether every control point is within `radius` of a point.
    #[inline]
    pub(crate) fn is_within(&self, radius: f64, point: Vec2) -> bool {
        self.spread().all(|control| control.is_within(radius, point))
    }

    /// False only if a point is farther than `radius` from the box, or from the strip along the chord.
    #[inline]
    pub(crate) fn may_pass_within(&self, radius: f64, point: Vec2) -> bool {
        let [min, max] = self.corners();
        (point.x >= min.x - radius)
            & (point.x <= max.x + radius)
            & (point.y >= min.y - radius)
            & (point.y <= max.y + radius)
            && {
                let [right, left] = self.heights(self.chord().turned_left(), point);
                let reach = radius * self.chord().taxicab_length();
                (right <= reach) & (left >= -reach)
            }
    }

    /// Whether the control points keep within `width` of the chord, and never go back along it.
    pub(crate) fn is_straight(&self, width: f64) -> bool {
        let chord = self.chord();
        let [right, left] = self.heights(chord.turned_left(), self.padded[0]);
        chord != Vec2::default()
            && left.max(-right) <= width * chord.length()
            && self.legs().all(|leg| leg.dot(chord) >= 0.0)
    }

    /// The point and the derivative at a parameter.
    #[inline]
    pub(crate) fn at(&self, t: f64) -> [Vec2; 2] {
        let mut row = self.padded;
        if let [a, b, c, d] = *self.points() {
            let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
            let (abc, bcd) = (ab.lerp(bc, t), bc.lerp(cd, t));
            return [abc.lerp(bcd, t), (bcd - abc) * 3.0];
        }
        for last in (2..=self.degree()).rev() {
            (0..last).for_each(|i| row[i] = row[i].lerp(row[i + 1], t));
        }
        [row[0].lerp(row[1], t), (row[1] - row[0]) * self.degree() as f64]
    }

    #[inline]
    pub(crate) fn point(&self, t: f64) -> Vec2 {
        self.at(t)[0]
    }

    /// Each control point of a half is a mean of means, `degree` deep, and each mean is rounded once.
    #[inline]
    pub(crate) fn halves(&self) -> [Self; 2] {
        let mean = |a: Vec2, b: Vec2| (a + b) * 0.5;
        if let [a, b] = *self.points() {
            return [Self::line(a, mean(a, b)), Self::line(mean(a, b), b)];
        } else if let [a, b, c, d] = *self.points() {
            let (ab, bc, cd) = (mean(a, b), mean(b, c), mean(c, d));
            let (abc, bcd) = (mean(ab, bc), mean(bc, cd));
            let middle = mean(abc, bcd);
            return [Self::from_fn(4, |i| [a, ab, abc, middle][i]), Self::from_fn(4, |i| [middle, bcd, cd, d][i])];
        }
        let mut second = *self;
        let first = Self::from_fn(self.len, |level| {
            let row = &mut second.padded[..self.len + 1 - level.max(1)];
            (1..row.len()).filter(|_| level > 0).for_each(|i| row[i - 1] = mean(row[i - 1], row[i]));
            row[0]
        });
        [first, second]
    }

    /// The part from one parameter to another, which may be lower. Each control point is a blossom, `degree`
    /// interpolations deep, and each interpolation errs by under five roundings of the largest coordinate.
    #[inline]
    pub(crate) fn part(&self, [from, to]: [f64; 2]) -> Self {
        if [from, to] == [0.0, 1.0] {
            return *self;
        } else if let [a, b] = *self.points() {
            return Self::line(a.lerp(b, from), a.lerp(b, to));
        } else if let [a, b, c, d] = *self.points() {
            let spend_two = |t: f64| {
                let (ab, bc, cd) = (a.lerp(b, t), b.lerp(c, t), c.lerp(d, t));
                [ab.lerp(bc, t), bc.lerp(cd, t)]
            };
            let ([p, q], [r, s]) = (spend_two(from), spend_two(to));
            return Self::from_fn(4, |i| [p.lerp(q, from), p.lerp(q, to), r.lerp(s, from), r.lerp(s, to)][i]);
        }
        if N > 4 && self.degree() > 4 {
            return self.part_of_high_degree([from, to]);
        }
        // Each pass spends one more argument of the blossom on `to`.
        let mut spent = self.padded;
        Self::from_fn(self.len, |count| {
            let mut row = spent;
            let left = self.len.min(N) - count;
            (1..left).for_each(|i| spent[i - 1] = spent[i - 1].lerp(spent[i], to));
            for last in (1..left).rev() {
                (0..last).for_each(|i| row[i] = row[i].lerp(row[i + 1], from));
            }
            row[0]
        })
    }

    /// The same in quadratic time. The last `m` interpolations of a blossom are one sum with Bernstein weights. Each
    /// weight errs by `3 m` roundings and the sum by `m + 3` more, so the bound grows by three roundings at most.
    fn part_of_high_degree(&self, [from, to]: [f64; 2]) -> Self {
        let degree = self.degree();
        // Row `k` has spent `k` arguments on `to`, and the weights are of the degree that is left.
        let mut rows = [self.padded; N];
        for spent in 1..=degree {
            for i in 0..=degree - spent {
                rows[spent][i] = rows[spent - 1][i].lerp(rows[spent - 1][i + 1], to);
            }
        }
        let (mut points, mut weights) = ([rows[degree][0]; N], [0.0; N]);
        weights[0] = 1.0;
        for left in 1..=degree {
            for i in (1..=left).rev() {
                weights[i] = weights[i] * (1.0 - from) + weights[i - 1] * from;
            }
            weights[0] *= 1.0 - from;
            // Counted from the heavier end, the sum is exact at both ends, and where all points are the same.
            let row = &rows[degree - left][..=left];
            let base = row[if from > 0.5 { left } else { 0 }];
            let offset =
                row.iter().zip(weights).fold(Vec2::default(), |sum, (&point, weight)| sum + (point - base) * weight);
            points[degree - left] = base + offset;
        }
        Self { len: self.len, padded: points }
    }

    /// The same curve with at least `len` control points.
    #[inline]
    pub(crate) fn raised(mut self, len: usize) -> Self {
        while self.points().len() < len {
            let (old, count) = (self.padded, self.len);
            self = Self::from_fn(count + 1, |i| old[i].lerp(old[i.saturating_sub(1)], i as f64 / count as f64));
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_part_of_high_degree_runs_through_the_points_of_the_whole() {
        for len in 6..=16 {
            let curve =
                Curve::<16>::from_fn(len, |i| Vec2 { x: (i * i * 37 % 101) as f64, y: (i * 59 % 83) as f64 } * 4e7);
            for range in [[0.0, 0.3], [0.7, 0.2], [1.0, 0.0], [0.4, 0.4], [0.6, 1.0]] {
                let part = curve.part(range);
                for share in [0.0, 0.25, 0.6, 1.0] {
                    let wanted = curve.point(range[0] + (range[1] - range[0]) * share);
                    assert!(part.point(share).is_within(1.0 / 4096.0, wanted), "{len} {range:?} {share}");
                }
            }
            assert_eq!(curve.part([1.0, 0.0]), curve.reversed_if(true));
        }
    }
}
