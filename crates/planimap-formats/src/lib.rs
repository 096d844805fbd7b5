//! Reads and writes drawings for [`planimap`].
//!
//! ```
//! use planimap_formats::svg::{Document, Picture};
//!
//! let document = Document::parse(br#"<svg xmlns="http://www.w3.org/2000/svg">
//!   <circle r="5"/> <rect width="9" height="9"/>
//! </svg>"#)?;
//! let map = planimap::map(document.shapes().iter().map(|shape| shape.path(0.001)))?;
//! let mut picture = Picture::over(&document);
//! picture.add_map(&map);
//! assert_eq!(picture.finish().matches(r#"class="face""#).count(), 3);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each format has a feature of its name: [`svg`], [`ufo`] and [`geojson`]. All keep to [`Limits`].

// What the formats share is used in full only when all are compiled in.
#![cfg_attr(not(all(feature = "svg", feature = "ufo", feature = "geojson")), allow(dead_code))]

mod error;
mod file;
#[cfg(feature = "geojson")]
pub mod geojson;
mod limits;
pub mod saved;
#[cfg(feature = "svg")]
pub mod steps;
#[cfg(feature = "svg")]
pub mod svg;
mod text;
#[cfg(feature = "ufo")]
pub mod ufo;
#[cfg(any(feature = "svg", feature = "ufo"))]
mod xml;

pub use error::{Error, ErrorKind, Warning};
pub use file::{read_all, read_file, write_atomically};
pub use limits::{Limit, Limits};
pub use text::Position;
