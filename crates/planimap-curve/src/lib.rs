//! Bézier curves on the grid, the spatial index, and noded edges. **Internal to `planimap`**: it may change in any
//! release.
//!
//! This crate holds the one seam of the library. A rounding turns source curves ([`Chains`] of fine points) into
//! [`NodedEdges`], and topology turns those into a map with the help of [`compare_departures`] and [`Ray`].

mod arcs;
mod area;
mod bezier;
mod both;
mod bounds;
mod box_tree;
mod buckets;
mod chain;
mod departure;
mod forest;
mod fork;
mod hull;
mod join;
mod noded;
mod pace;
mod pack;
mod pack_tree;
pub mod parallel;
mod pen;
mod raster;
mod ray;
mod sheet;
mod side;
mod table;
mod watch;
mod z_order;

pub use arcs::{Arc, Arcs};
pub use area::area_sign;
pub use bezier::Bezier;
pub use both::Both;
pub use bounds::Bounds;
pub use box_tree::BoxTree;
pub use buckets::{BucketBlock, Buckets};
pub use chain::{Chain, Chains};
pub use departure::{Departure, Heading, compare_departures};
pub use forest::BoxForest;
pub use fork::Fork;
pub use hull::{hulls_are_apart, hulls_meet_only_at, is_weakly_monotone};
pub use noded::{EdgeIndex, NodedEdges, Repairs, Source, Stretch, TooLarge, VertexIndex};
pub use pace::Pace;
pub use pack::{BoxPack, Lanes, NarrowBox};
pub use pack_tree::PackTree;
pub use pen::Pen;
pub use raster::Raster;
pub use ray::Ray;
pub use sheet::{Scribe, Sheet};
pub use side::Side;
pub use table::{Table, TableIndex};
pub use watch::{Report, Stop, Watch};
pub use z_order::{Ranked, z_order};
