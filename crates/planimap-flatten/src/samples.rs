//! What follows from the samples of a curve: its length, its arc-length parametrisation, and integrals along it.

use kurbo::{BezPath, PathEl, Point, Vec2};

/// Ends that are nearer than this share of the length are taken for one, since `sin 2π` is not quite zero.
const CLOSING: f64 = 1e-12;

/// The polyline that stands for a curve. It has at least two points.
#[derive(Clone, Debug, PartialEq)]
pub struct Samples {
    samples: Vec<(f64, Point)>,
    /// The length up to each sample.
    distances: Vec<f64>,
    evaluations: usize,
    reached_depth: bool,
}

impl Samples {
    pub(crate) fn new(mut samples: Vec<(f64, Point)>, evaluations: usize, reached_depth: bool) -> Self {
        let mut distances = vec![0.0];
        samples
            .windows(2)
            .for_each(|pair| distances.push(distances[distances.len() - 1] + pair[0].1.distance(pair[1].1)));
        let last = samples.len() - 1;
        if samples[0].1.distance(samples[last].1) <= CLOSING * distances[last] {
            samples[last].1 = samples[0].1;
        }
        Self { samples, distances, evaluations, reached_depth }
    }

    /// Each parameter and its point, in order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (f64, Point)> + ExactSizeIterator + Clone {
        self.samples.iter().copied()
    }

    /// How often the curve was evaluated.
    pub fn evaluations(&self) -> usize {
        self.evaluations
    }

    /// Whether some span is not flat, and was too short to cut. That happens at a jump, and with angles at a corner.
    pub fn reached_depth(&self) -> bool {
        self.reached_depth
    }

    /// The polyline, closed if the curve is.
    pub fn to_bez_path(&self) -> BezPath {
        let (first, last) = (self.samples[0].1, self.samples.len() - 1);
        let element = |(i, (_, point)): (usize, (f64, Point))| match i {
            0 => PathEl::MoveTo(point),
            _ if i == last && point == first => PathEl::ClosePath,
            _ => PathEl::LineTo(point),
        };
        self.iter().enumerate().map(element).collect()
    }

    /// The length of the polyline, which is never more than the curve's.
    pub fn length(&self) -> f64 {
        self.distances[self.distances.len() - 1]
    }

    /// The curve's parameter at a distance along it. A distance beyond an end gives that end.
    pub fn parameter_at(&self, distance: f64) -> f64 {
        let after = self.distances.partition_point(|&reached| reached < distance).clamp(1, self.distances.len() - 1);
        let ([near, far], [from, to]) =
            ([after - 1, after].map(|i| self.distances[i]), [after - 1, after].map(|i| self.samples[i].0));
        match (distance - near) / (far - near) {
            share if share >= 1.0 => to,
            share if share > 0.0 => from + (to - from) * share,
            _ => from,
        }
    }

    /// The integral of a function of the plane over the curve's length, by Simpson's rule on each chord.
    pub fn integral(&self, mut function: impl FnMut(Point) -> f64) -> f64 {
        self.simpson(|point, chord| function(point) * chord.hypot())
    }

    /// The integral of a vector field along the curve, likewise.
    pub fn work<V: Into<Vec2>>(&self, mut field: impl FnMut(Point) -> V) -> f64 {
        self.simpson(|point, chord| field(point).into().dot(chord))
    }

    fn simpson(&self, mut term: impl FnMut(Point, Vec2) -> f64) -> f64 {
        let on_chord = |pair: &[(f64, Point)]| {
            let (from, to) = (pair[0].1, pair[1].1);
            (term(from, to - from) + 4.0 * term(from.midpoint(to), to - from) + term(to, to - from)) / 6.0
        };
        self.samples.windows(2).map(on_chord).sum()
    }
}
