//! Offsets and bisectors. **Internal to `planimap`**: it may change in any release, but for [`Interval`],
//! [`sweep::Join`] and [`sweep::Cap`], which that exports.
//!
//! Two methods that share no geometry, so that each can check the other. [`enclose`] is the range analysis of Oliveira
//! and Figueiredo, *Robust Approximation of Offsets and Bisectors of Plane Curves*: boxes that are proved to hold the
//! answer. [`sweep`] proposes curves whose winding numbers tell what is within a radius, for a map to trim.

mod cache;
mod chords;
mod contour;
mod elementary;
mod interval;
mod locus;
mod quadtree;
pub mod sweep;

pub use chords::Chords;
pub use contour::contours;
pub use interval::Interval;
pub use locus::Locus;
pub use quadtree::{Cells, Goal, Lattice, enclose};
