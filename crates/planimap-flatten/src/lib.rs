//! Bézier curves to rounded polylines. **Internal to `planimap`**: it may change in any release.
//!
//! The method is that of Gangnet et al., §3.2. Control points are rounded to the grid. Wang's bound says how many
//! chords of equal parameter length keep within the [`Tolerance`]. Exact forward differencing gives their ends, which
//! are rounded to the grid. Nothing depends on a curve's direction, so its reverse gives the same points.

mod differencing;
mod polylines;
mod wang;

pub use polylines::{Polylines, Run, Span};
pub use wang::Tolerance;
