//! Bands: the points between two parallel lines, or between two concentric circles.
//!
//! The boxes of long slanted lines side by side all overlap, and so do those of nested arcs. Their bands do not. A
//! band's shape is only a guess, made from one segment. Its limits are proved for all that it is to hold.

use planimap_curve::Bounds;
use planimap_exact::Point;
use planimap_exact::limits::MAX_DEGREE;

/// The error of a limit, as a share of the largest term in it. It is a mean of up to 16 terms, each of which has fewer
/// than 16 roundings of 2^-53.
const ERROR: f64 = 1.0 / (1u64 << 44) as f64;
/// A curve whose circle is this many times larger than its chord is taken for a line.
const FLAT: f64 = 1024.0;

/// A measure of points that changes by no more than their distance.
#[derive(Clone, Copy, Debug)]
enum Shape {
    /// The scalar product with a vector of length one, but for its rounding.
    Straight([f64; 2]),
    /// The distance from the origin.
    Round,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    origin: Point,
    shape: Shape,
    /// The least measure in it, and the greatest.
    limits: [f64; 2],
}

impl Band {
    /// A band around some segments, shaped after one.
    pub(crate) fn around<'a>(model: &[Point], segments: impl Iterator<Item = &'a [Point]>) -> Self {
        let mut band = Self::shaped_after(model);
        let mut control = [[0.0; 2]; MAX_DEGREE + 1];
        for segment in segments {
            for (place, &point) in control.iter_mut().zip(segment) {
                *place = offset(point, band.origin);
            }
            let [low, high] = band.range(&control[..segment.len()]);
            band.limits = [band.limits[0].min(low), band.limits[1].max(high)];
        }
        band
    }

    /// An empty band, along the circle through a segment's ends and its middle.
    fn shaped_after(model: &[Point]) -> Self {
        let (start, limits) = (model[0], [f64::INFINITY, f64::NEG_INFINITY]);
        let mut row: Vec<[f64; 2]> = model.iter().map(|&point| offset(point, start)).collect();
        let end = row[row.len() - 1];
        while row.len() > 1 {
            row = row.windows(2).map(|leg| [0, 1].map(|axis| (leg[0][axis] + leg[1][axis]) / 2.0)).collect();
        }
        let (middle, chord) = (row[0], dot(end, end).sqrt());
        let twice_cross = 2.0 * (middle[0] * end[1] - middle[1] * end[0]);
        let centre = [
            (dot(middle, middle) * end[1] - dot(end, end) * middle[1]) / twice_cross,
            (dot(end, end) * middle[0] - dot(middle, middle) * end[0]) / twice_cross,
        ];
        // With a line or a loop there is no circle, and the comparison fails.
        if dot(centre, centre).sqrt() < FLAT * chord {
            let origin = Point { x: start.x + centre[0] as i64, y: start.y + centre[1] as i64 };
            return Self { origin, shape: Shape::Round, limits };
        }
        let normal = if chord > 0.0 { [-end[1] / chord, end[0] / chord] } else { [1.0, 0.0] };
        Self { origin: start, shape: Shape::Straight(normal), limits }
    }

    /// False only if a box is proved to lie outside.
    pub(crate) fn may_meet_box(&self, bounds: &Bounds) -> bool {
        let [min, max] = [bounds.min, bounds.max].map(|corner| offset(corner, self.origin));
        let reach = (max[0] - min[0]).max(max[1] - min[1]) / 2.0;
        self.may_meet(&[[(min[0] + max[0]) / 2.0, (min[1] + max[1]) / 2.0]], reach)
    }

    /// The same for all within `reach`, along either axis, of a curve whose control points count from `origin`.
    pub(crate) fn may_meet_curve(&self, origin: Point, points: &[[f64; 2]], reach: f64) -> bool {
        let (mut control, shift) = ([[0.0; 2]; MAX_DEGREE + 1], offset(origin, self.origin));
        for (place, point) in control.iter_mut().zip(points) {
            *place = [point[0] + shift[0], point[1] + shift[1]];
        }
        self.may_meet(&control[..points.len()], reach)
    }

    /// A square's corner is less than one and a half times its reach from its centre. That leaves room for relative
    /// errors in the reach, and those in the control points are among the roundings of [`ERROR`].
    fn may_meet(&self, control: &[[f64; 2]], reach: f64) -> bool {
        let [low, high] = self.range(control);
        low - 1.5 * reach <= self.limits[1] && self.limits[0] <= high + 1.5 * reach
    }

    /// Limits of the measure along a curve: the least and the greatest Bernstein coefficient of it, or of its square.
    fn range(&self, control: &[[f64; 2]]) -> [f64; 2] {
        let largest = control.iter().map(|point| point[0].abs() + point[1].abs()).fold(0.0, f64::max);
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        if let Shape::Straight(normal) = self.shape {
            for measure in control.iter().map(|&point| dot(point, normal)) {
                (low, high) = (low.min(measure), high.max(measure));
            }
            return [low - largest * ERROR, high + largest * ERROR];
        }
        let (degree, mut binomials) = (control.len() - 1, [1.0; MAX_DEGREE + 1]);
        for i in 1..=degree {
            binomials[i] = binomials[i - 1] * (degree + 1 - i) as f64 / i as f64;
        }
        for power in 0..=2 * degree {
            let (mut sum, mut weights) = (0.0, 0.0);
            for i in power.saturating_sub(degree)..=power.min(degree) {
                let weight = binomials[i] * binomials[power - i];
                (sum, weights) = (sum + weight * dot(control[i], control[power - i]), weights + weight);
            }
            (low, high) = (low.min(sum / weights), high.max(sum / weights));
        }
        let error = largest * largest * ERROR;
        [(low - error).max(0.0).sqrt(), (high + error).sqrt()]
    }
}

/// It is exact for points within the limits, and for those of a walk: they differ by less than 2^53.
fn offset(point: Point, origin: Point) -> [f64; 2] {
    [point.x as f64 - origin.x as f64, point.y as f64 - origin.y as f64]
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}
