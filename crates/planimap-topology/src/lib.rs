//! The topology of a planar map. **Internal to `planimap`**: it may change in any release.
//!
//! The words are those of Gangnet et al., §4.1. An edge has two *sides*. Following sides, with the face on the left,
//! gives a *contour*. Each connected component has one *outer* contour, around its outside; every other contour is
//! *inner* and bounds one face. The *inclusion tree* alternates between the two:
//!
//! ```text
//!   ┌─────┬─────┐        the unbounded face
//!   │ a   │ b   │        └─ outer contour of the large boxes
//!   │ ┌─┐ │     │           ├─ face a
//!   │ │c│ │     │           │  └─ outer contour of the small box
//!   │ └─┘ │     │           │     └─ face c
//!   └─────┴─────┘           └─ face b
//! ```
//!
//! Everything is linked by indices, and a side knows its contour but not its face. So adding or removing an edge
//! changes a few links and the sides of one contour, and a component moves to another face by changing one parent.

mod arc;
mod area;
mod band;
mod band_tree;
mod clusters;
mod corridor;
mod crossing;
mod dcel;
mod edit;
mod fence;
mod holes;
mod index;
mod lineup;
mod link;
mod locate;
mod nest;
mod outline;
mod place;
mod sight;
mod sweep;
#[cfg(test)]
mod tests;
mod walk;

pub use area::Area;
pub use corridor::Corridor;
pub use dcel::{Component, Dcel, Face};
pub use edit::EdgeType;
pub use locate::{Location, Locator};
pub use outline::{Outliner, Outlines};
pub use planimap_curve::Side;
pub use walk::Walker;
