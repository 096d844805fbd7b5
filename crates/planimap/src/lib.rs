//! Planar maps and booleans of Bézier curves, on an integer grid and provably free of crossings.
//!
//! ```
//! use planimap::kurbo::{Circle, Shape};
//!
//! let [a, b] = [0.0, 15.0].map(|x| Circle::new((x, 0.0), 10.0).to_path(0.001));
//! let both = planimap::union([&a, &b])?;
//! println!("{}", both.to_bez_path().to_svg());
//! # assert!((both.area() - 583.0).abs() < 0.1);
//! # Ok::<(), planimap::Error>(())
//! ```
//!
//! [`union`], [`intersect`], [`subtract`], [`xor`], [`divide`], [`clip`], [`remove_overlaps`], [`offset()`] and
//! [`map()`] choose a grid that suits the drawing. A [`Builder`] sets the grid, the [`Rounding`] and the [`FillRule`], and takes
//! predicates of your own. [`Input`] lists what can go in. A [`PlanarMap`] can be edited, and with the feature `serde`
//! saved. [`glyph`] is for fonts, [`sample`] for curves of any formula, and [`enclose`] for bisectors and for proofs
//! about offsets. The feature `geo-types` converts from and to GIS geometry, and `overlay` combines
//! layers of it. The crate's `examples` folder has a font compiler's overlap pass, a paint bucket and a GIS overlay.
//!
//! # Guarantees
//!
//! A *step* is the spacing of the grid. [`validate`] checks the first four of these on a map, and the first two on a
//! region, a glyph or curves.
//!
//! 1. **On the grid.** Every control point is a grid point. Only in a [`glyph`] may the joint of two quadratics be
//!    the midpoint of their control points.
//! 2. **Planar.** Segments meet only at shared end points, under exact arithmetic. Coincident curves share one edge.
//! 3. **Near.** The source curves and the edges lie within 3 steps of each other, and as a rule within 1. A curve
//!    that collapses to one grid point leaves nothing.
//! 4. **Never inverted.** A point farther than that from every curve keeps its winding number for every operand.
//! 5. **Repeatable.** The same result on any number of threads, on any platform, and for any order of the curves.
//! 6. **Total.** Finite input gives a result, if it is at most 2^32 steps across, within 2^48 steps of the origin,
//!    and of degree 15 at most. Other input gives an [`Error`], never a panic.
//!
//! With Bézier rounding also:
//!
//! 7. **Compact.** Curves stay curves, of no higher degree, and are cut at junctions, rarely elsewhere.
//! 8. **Hands off.** A curve on the grid that comes near neither another nor itself is returned as it was. So are
//!    closed contours that already meet 1 and 2 and have no overlap.
//!
//! Orientation is described with the y axis pointing up. Where it points down, as in SVG, swap "clockwise" with
//! "anticlockwise" and "left" with "right".

#[cfg(not(any(feature = "bezier", feature = "polyline")))]
compile_error!("planimap needs a rounding: enable its `bezier` or `polyline` feature, or keep its default features");

mod boolean;
mod builder;
mod collector;
mod drawing;
pub mod enclose;
mod error;
#[cfg(feature = "geo-types")]
mod geo;
pub mod glyph;
mod grid;
mod input;
pub mod map;
mod measure;
mod offset;
#[cfg(feature = "overlay")]
pub mod overlay;
mod polycurve;
mod region;
mod rounding;
pub mod sample;
pub mod validate;

pub use boolean::{Clipped, Cover, FillRule, Piece};
pub use builder::Builder;
pub use error::{Error, Place};
#[cfg(feature = "geo-types")]
pub use geo_types;
pub use grid::GridPoint;
pub use input::{Curves, Input, Unfilled};
pub use kurbo;
pub use map::PlanarMap;
pub use offset::Offset;
pub use planimap_offset::sweep::{Cap, Join};
pub use polycurve::{Polycurve, Segment};
pub use region::{Patch, Region};
pub use rounding::Rounding;

/// The planar map of all curves, open or closed. See [`Builder::map`].
pub fn map(inputs: impl IntoIterator<Item: Input>) -> Result<PlanarMap, Error> {
    Builder::new().map(inputs)
}

/// The area in any operand. See [`Builder::union`].
pub fn union(operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
    Builder::new().union(operands)
}

/// The area in all operands. See [`Builder::intersect`].
pub fn intersect(operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
    Builder::new().intersect(operands)
}

/// The area in the first operand and in no other. See [`Builder::subtract`].
pub fn subtract(operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
    Builder::new().subtract(operands)
}

/// The area in an odd number of operands. See [`Builder::xor`].
pub fn xor(operands: impl IntoIterator<Item: Input>) -> Result<Region, Error> {
    Builder::new().xor(operands)
}

/// Each piece of the overlaid operands. See [`Builder::divide`].
pub fn divide(operands: impl IntoIterator<Item: Input>) -> Result<Vec<Piece>, Error> {
    Builder::new().divide(operands)
}

/// The same area, with no crossing. See [`Builder::remove_overlaps`].
pub fn remove_overlaps(shape: impl Input) -> Result<Region, Error> {
    Builder::new().remove_overlaps(shape)
}

/// The parts of the curves inside a window. See [`Builder::clip`].
pub fn clip(curves: impl IntoIterator<Item: Input>, window: impl Input) -> Result<Clipped, Error> {
    Builder::new().clip(curves, window)
}

/// Shapes grown or shrunk, and the area around unfilled curves. See [`Builder::offset`].
pub fn offset(inputs: impl IntoIterator<Item: Input>, offset: impl Into<Offset>) -> Result<Region, Error> {
    Builder::new().offset(inputs, offset)
}
