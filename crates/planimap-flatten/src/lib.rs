//! Bézier curves to rounded polylines. **Internal to `planimap`**: it may change in any release, but for what
//! `planimap::sample` exports.
//!
//! The method is that of Gangnet et al., §3.2. Control points are rounded to the grid. Wang's bound says how many
//! chords of equal parameter length keep within the [`Tolerance`]. Exact forward differencing gives their ends, which
//! are rounded to the grid. Nothing depends on a curve's direction, so its reverse gives the same points.
//!
//! Other curves are sampled adaptively, as Figueiredo does it, and polylines can be reduced and fitted with cubics.

mod adaptive;
mod differencing;
mod fit;
mod polylines;
mod reduce;
mod samples;
mod wang;

pub use adaptive::{Flatness, SampleError, Sampler};
pub use fit::{fit, fit_cubic};
pub use polylines::{Polylines, Run, Span};
pub use reduce::{distance_to_chord, reduce};
pub use samples::Samples;
pub use wang::Tolerance;
