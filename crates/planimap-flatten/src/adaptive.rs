//! Adaptive sampling of any parametric curve (Figueiredo, *Adaptive polygonal approximation of parametric curves*).

use std::ops::RangeInclusive;

use kurbo::{Point, Vec2};

use crate::{Samples, distance_to_chord};

/// The most samples or pixels of one curve.
const MOST_POINTS: usize = 1 << 24;

/// When a probe `r` shows that the curve from `p` to `q` is flat.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Flatness {
    /// `r` is within the tolerance of the chord.
    #[default]
    Distance,
    /// The triangle `p r q` has at most the tolerance for its area.
    Area,
    /// The angle at `r` is within the tolerance, in radians, of a straight one.
    Angle,
    /// The way from `p` to `q` is longer through `r` by at most the tolerance.
    Length,
    /// The tangents at all three are within the tolerance, in radians, of each other. It needs
    /// [`Sampler::sample_with_tangents`].
    Tangents,
}

/// Why a curve cannot be sampled.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SampleError {
    /// The curve or its derivative is NaN or infinite at this parameter.
    #[error("the curve is not finite at the parameter {0:?}")]
    NotFinite(f64),
    /// The tolerance is not positive, or the domain is not finite.
    #[error("the tolerance must be positive and finite, and the domain finite")]
    InvalidArgument,
    /// [`Flatness::Tangents`] was asked for without a derivative.
    #[error("flatness by tangents needs the curve's derivative")]
    NoTangents,
    /// There would be over 2^24 samples or pixels.
    #[error("there would be over {MOST_POINTS} points: use a coarser tolerance or a lower depth")]
    TooManyPoints,
}

/// Samples curves where they bend.
///
/// **It is a heuristic.** A span is taken for flat if a few random probes in it say so, and whatever lies between them
/// is missed. Bézier curves need none of this: they are flattened by Wang's bound, which is a proof.
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampler {
    tolerance: f64,
    flatness: Flatness,
    probes: usize,
    seed: Option<u64>,
    depth: u32,
}

#[derive(Clone, Copy)]
struct Probe {
    parameter: f64,
    point: Point,
    tangent: Vec2,
}

impl Sampler {
    /// Samples to within a distance, with two random probes a span, down to a depth of 24.
    pub fn new(tolerance: f64) -> Self {
        Self { tolerance, flatness: Flatness::default(), probes: 2, seed: Some(0), depth: 24 }
    }

    /// Sets the criterion, which also says what the tolerance measures.
    pub fn flatness(self, flatness: Flatness) -> Self {
        Self { flatness, ..self }
    }

    /// Sets the number of probes in a span, from 1 to 64. A span that is not flat is cut at all of them.
    ///
    /// With `k` probes, `n` samples cost `n + k (n - 1)` evaluations. A single probe is easily fooled at an inflection.
    pub fn probes(self, probes: usize) -> Self {
        Self { probes: probes.clamp(1, 64), ..self }
    }

    /// Seeds the random probes. One seed gives the same samples on every platform.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Spaces the probes evenly, so that a single one is the midpoint. Any symmetry of the curve can fool that.
    pub fn evenly(self) -> Self {
        Self { seed: None, ..self }
    }

    /// Cuts no span that is shorter than `2^-depth` of the domain. [`Samples::reached_depth`] tells if that mattered.
    pub fn depth(self, depth: u32) -> Self {
        Self { depth, ..self }
    }

    /// Samples a curve, which may be closed, from the start of its domain to the end.
    pub fn sample<P: Into<Point>>(
        &self,
        domain: RangeInclusive<f64>,
        mut curve: impl FnMut(f64) -> P,
    ) -> Result<Samples, SampleError> {
        if self.flatness == Flatness::Tangents {
            return Err(SampleError::NoTangents);
        }
        self.sample_with_tangents(domain, |t| (curve(t), Vec2::ZERO))
    }

    /// The same for a curve that gives its derivative too.
    pub fn sample_with_tangents<P: Into<Point>, V: Into<Vec2>>(
        &self,
        domain: RangeInclusive<f64>,
        mut curve: impl FnMut(f64) -> (P, V),
    ) -> Result<Samples, SampleError> {
        let (from, to) = domain.into_inner();
        if !(self.tolerance > 0.0 && self.tolerance.is_finite() && (to - from).is_finite()) {
            return Err(SampleError::InvalidArgument);
        }
        let (mut evaluations, mut random, shortest) = (0, self.seed.map(Random), self.shortest(to - from));
        let mut probe = |parameter: f64| {
            let (point, tangent) = curve(parameter);
            let (point, tangent): (Point, Vec2) = (point.into(), tangent.into());
            evaluations += 1;
            (point.is_finite() && tangent.is_finite())
                .then_some(Probe { parameter, point, tangent })
                .ok_or(SampleError::NotFinite(parameter))
        };
        // The ends of the spans that are still to do, the next one last.
        let (mut start, mut pending, mut reached_depth) = (probe(from)?, vec![probe(to)?], false);
        let mut samples = vec![(from, start.point)];
        while let Some(&end) = pending.last() {
            let (span, known) = (end.parameter - start.parameter, pending.len());
            for i in (1..=self.probes).rev() {
                let shift = random.as_mut().map_or(0.0, Random::shift);
                pending.push(probe(start.parameter + span * (i as f64 + shift) / (self.probes + 1) as f64)?);
            }
            let is_flat = pending[known..].iter().all(|inner| self.is_flat(&start, inner, &end));
            let is_at_depth = span.abs() <= shortest.max(64.0 * f64::EPSILON * start.parameter.abs());
            if is_flat || is_at_depth {
                pending.truncate(known - 1);
                samples.push((end.parameter, end.point));
                (start, reached_depth) = (end, reached_depth || !is_flat);
            }
            if samples.len() > MOST_POINTS {
                return Err(SampleError::TooManyPoints);
            }
        }
        Ok(Samples::new(samples, evaluations, reached_depth))
    }

    /// The integral of a function, by trapezoids under the samples of its graph.
    pub fn quadrature(
        &self,
        domain: RangeInclusive<f64>,
        mut function: impl FnMut(f64) -> f64,
    ) -> Result<f64, SampleError> {
        Ok(self.sample(domain, |x| (x, function(x)))?.work(|point| (point.y, 0.0)))
    }

    /// The pixels of a curve in order, each touching the one before, unless the curve jumps. The pixel `[x, y]` is the unit
    /// square with that least corner.
    ///
    /// The curve is sampled first, and each span is then cut until its ends are neighbours. That alone would take a closed
    /// curve for a dot. A tolerance of a quarter suits.
    pub fn rasterize<P: Into<Point>>(
        &self,
        domain: RangeInclusive<f64>,
        mut curve: impl FnMut(f64) -> P,
    ) -> Result<Vec<[i64; 2]>, SampleError> {
        let pixel = |point: Point| [point.x, point.y].map(|coordinate| coordinate.floor() as i64);
        let shortest = (domain.end() - domain.start()).abs() * f64::EPSILON;
        let samples = self.sample(domain, &mut curve)?;
        let mut pending: Vec<(f64, [i64; 2])> = samples.iter().rev().map(|(t, point)| (t, pixel(point))).collect();
        let (mut pixels, mut reached): (Vec<[i64; 2]>, f64) = (Vec::new(), 0.0);
        while let Some(&(parameter, next)) = pending.last() {
            let (last, middle) = (pixels.last().copied(), reached + (parameter - reached) / 2.0);
            let has_gap = last.is_some_and(|last| (0..2).any(|axis| last[axis].abs_diff(next[axis]) > 1));
            if has_gap && (parameter - reached).abs() > shortest && middle != reached && middle != parameter {
                let point: Point = curve(middle).into();
                pending.push((middle, point.is_finite().then(|| pixel(point)).ok_or(SampleError::NotFinite(middle))?));
            } else {
                pixels.extend((last != Some(next)).then_some(next));
                (reached, _) = (parameter, pending.pop());
            }
            if pixels.len() > MOST_POINTS {
                return Err(SampleError::TooManyPoints);
            }
        }
        Ok(pixels)
    }

    fn shortest(&self, span: f64) -> f64 {
        libm::scalbn(span.abs(), -(self.depth.min(60) as i32))
    }

    fn is_flat(&self, start: &Probe, inner: &Probe, end: &Probe) -> bool {
        let (before, after, chord) = (inner.point - start.point, end.point - inner.point, end.point - start.point);
        let is_aligned = |a: Vec2, b: Vec2| libm::atan2(a.cross(b).abs(), a.dot(b) + 0.0) <= self.tolerance;
        // These three cannot tell a closed loop from a point, so the probe must also lie between the ends.
        let is_between = before.hypot2().max(after.hypot2()) <= chord.hypot2();
        match self.flatness {
            Flatness::Distance => distance_to_chord(inner.point, start.point, end.point) <= self.tolerance,
            Flatness::Length => before.hypot() + after.hypot() - chord.hypot() <= self.tolerance,
            Flatness::Area => is_between && before.cross(chord).abs() <= 2.0 * self.tolerance,
            Flatness::Angle => is_between && is_aligned(before, after),
            Flatness::Tangents => {
                is_between
                    && [(start, inner), (inner, end), (start, end)]
                        .iter()
                        .all(|(a, b)| is_aligned(a.tangent, b.tangent))
            }
        }
    }
}

/// SplitMix64 (Steele, Lea and Flood).
struct Random(u64);

impl Random {
    /// Up to a tenth either way, so that a single probe lies between 0.45 and 0.55 of its span, as in the paper.
    fn shift(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let rounds = [(30, 0xbf58_476d_1ce4_e5b9u64), (27, 0x94d0_49bb_1331_11eb), (31, 1)];
        let bits = rounds.iter().fold(self.0, |bits, &(shift, factor)| (bits ^ (bits >> shift)).wrapping_mul(factor));
        ((bits >> 11) as f64 / (1u64 << 53) as f64 - 0.5) / 5.0
    }
}
