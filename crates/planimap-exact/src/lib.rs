//! Exact numbers and predicates. **Internal to `planimap`**: it may change in any release.
//!
//! A predicate here runs on machine integers, and says why they are wide enough: the limits in [`limits`] bound
//! every coordinate. What can outgrow 128 bits runs on [`Big`], behind the filter [`Estimate`] where speed matters.
//! This is the only crate that names a library of big integers.

mod big;
mod cell;
mod cone;
pub mod limits;
mod nearest;
mod number;
mod point;
mod polynomial;
mod ring;

pub use big::Big;
pub use cell::{cell_of_ratio, crossing_cell, passes_through_cell};
pub use cone::lie_in_half_plane;
pub use nearest::{nearest_integer, nearest_whole};
pub use number::{Dyadic, Estimate, Number};
pub use point::{FinePoint, Point, Vector, orientation};
pub use polynomial::Polynomial;
pub use ring::{Divisor, Ring};
