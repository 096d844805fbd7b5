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

mod file;
pub mod saved;
pub mod steps;
pub mod svg;

pub use file::write_atomically;
