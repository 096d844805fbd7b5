//! Adaptive sampling of any parametric curve, and what follows from it.
//!
//! ```
//! use planimap::sample::Sampler;
//!
//! let rose = Sampler::new(1e-4).sample(0.0..=std::f64::consts::PI, |t| ((3.0 * t).cos() * t.cos(), (3.0 * t).cos() * t.sin()))?;
//! assert!((rose.length() - 6.682).abs() < 0.001);
//! assert!((planimap::union([&rose])?.area() - std::f64::consts::FRAC_PI_4).abs() < 0.001);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! [`Samples`] are an [`Input`] to every job and edit. The guarantees then hold of the polyline. How near that is to the
//! curve is not proved: sampling is a heuristic, unlike Wang's bound for Bézier curves.

pub use planimap_flatten::{Flatness, SampleError, Sampler, Samples, fit, reduce};

use crate::collector::Collector;
use crate::{FillRule, Input};

impl Input for Samples {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self.to_bez_path().add_to(collector, fill_rule);
    }
}
