//! SVG as drawing programs save it, in double precision. Nothing outside the file is ever opened.

mod arc;
mod colouring;
mod css;
mod geometry;
mod gradient;
mod length;
mod outline;
mod picture;
mod references;
mod rewrite;
mod style;
mod transform;
mod walk;

use std::io::{self, Write};
use std::ops::Range;

pub(crate) use outline::Outline;
pub use picture::Picture;
use planimap::kurbo::{Affine, BezPath, Rect};
use roxmltree::Node;
pub use style::Paint;

use crate::{Error, Limit, Limits, Position, Warning, file, text};

/// How many steps the cubics that replace an arc should be allowed to lie from it.
pub const ARC_TOLERANCE: f64 = 0.1;

/// The shapes of an SVG file.
#[derive(Clone, Debug, Default)]
pub struct Document {
    text: String,
    /// The attributes of the root that place the drawing on the page.
    frame: Vec<(&'static str, String)>,
    view: Option<Rect>,
    pixels_per_unit: Option<f64>,
    shapes: Vec<Shape>,
    names: Vec<Name>,
    warnings: Vec<Warning>,
}

/// The id of an element that is drawn, and its shapes.
#[derive(Clone, Debug)]
struct Name {
    id: String,
    shapes: Range<usize>,
    is_copy: bool,
}

/// An attribute, and what is wrong with its value.
pub(crate) struct BadAttribute {
    name: &'static str,
    pub(crate) cause: String,
}

impl BadAttribute {
    fn new(name: &'static str, cause: impl ToString) -> Self {
        Self { name, cause: cause.to_string() }
    }
}

/// The name of an element of SVG. Files that leave out the namespace are common, and count too.
fn svg_name<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    let is_svg = |namespace: &str| namespace == "http://www.w3.org/2000/svg";
    (node.is_element() && node.tag_name().namespace().is_none_or(is_svg)).then(|| node.tag_name().name())
}

/// The bytes of an `.svgz` file.
pub fn compress(text: &str) -> io::Result<Vec<u8>> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(text.as_bytes())?;
    encoder.finish()
}

/// Reads the value of a `d` attribute. Arcs become cubics that stray by at most `tolerance`.
pub fn parse_path(data: &str, tolerance: f64) -> Result<BezPath, Error> {
    let outline = Outline::parse(data).map_err(|bad| Error::invalid(format!("cannot read the path: {}", bad.cause)))?;
    Ok(outline.to_path(tolerance))
}

/// A path as the value of a `d` attribute, with the shortest decimals that read back as the same doubles.
pub fn path_data(path: &BezPath) -> String {
    picture::PathData(path).to_string()
}

impl Document {
    /// Reads a file in UTF-8, in UTF-16, or in the encoding that it declares. It may be compressed, as `.svgz` is.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Self::parse_within(bytes, &Limits::default())
    }

    /// The same, with other limits than the default.
    pub fn parse_within(bytes: &[u8], limits: &Limits) -> Result<Self, Error> {
        limits.check(Limit::FileSize, bytes.len())?;
        let text = if bytes.starts_with(&[0x1f, 0x8b]) {
            text::decode(&file::read_within(flate2::read::MultiGzDecoder::new(bytes), Limit::DecompressedSize, limits)?)
        } else {
            text::decode(bytes)
        }?;
        let document = if text.trim().is_empty() { Self::default() } else { walk::read(&text, limits)? };
        Ok(Self { text, ..document })
    }

    /// The visible shapes, in the order in which they are drawn. Each `<use>` adds its own.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// The positions in [`Self::shapes`] of the shape, group or `<use>` with an id. For an element that is drawn only
    /// through `<use>`, those of all its copies.
    pub fn select(&self, id: &str) -> Vec<usize> {
        let named = self.names.iter().filter(|name| name.id == id);
        let is_copied_only = named.clone().all(|name| name.is_copy);
        named.filter(|name| name.is_copy == is_copied_only).flat_map(|name| name.shapes.clone()).collect()
    }

    /// The part of the plane that is shown, in user units, if the file says.
    pub fn view(&self) -> Option<Rect> {
        self.view
    }

    /// The width of a user unit in pixels of 1/96 inch, if the file says.
    pub fn pixels_per_unit(&self) -> Option<f64> {
        self.pixels_per_unit
    }

    /// What was left out because it cannot be read as geometry, once for each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The document in UTF-8, with new geometry for some shapes and all else as it was.
    ///
    /// `paths` has an entry for each of [`Self::shapes`], in the coordinates of [`Shape::local_path`]. A basic shape
    /// that gets new geometry becomes a `<path>`. Copies of one element have one [`Shape::position`], and all get the
    /// first path that is given for any of them. A shape that is not [rewritable](Shape::is_rewritable) stays as it is.
    pub fn with_paths(&self, paths: impl IntoIterator<Item = Option<BezPath>>) -> String {
        rewrite::rewrite(
            &self.text,
            self.shapes.iter().zip(paths).filter_map(|(shape, path)| Some((shape.markup.as_ref()?, path?))),
        )
    }
}

/// A path or a basic shape.
#[derive(Clone, Debug)]
pub struct Shape {
    id: Option<String>,
    position: Position,
    outline: outline::Outline,
    transform: Affine,
    paint: Paint,
    markup: Option<rewrite::Markup>,
}

impl Shape {
    /// Its `id` attribute, or that of the `<use>` that draws it.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Where its element begins.
    pub fn position(&self) -> Position {
        self.position
    }

    /// False if new geometry could change the picture in another way, because a selector looks at its geometry's
    /// attributes, or at its name as that of a sibling.
    pub fn is_rewritable(&self) -> bool {
        self.markup.is_some()
    }

    /// How it is filled and stroked.
    pub fn paint(&self) -> &Paint {
        &self.paint
    }

    /// Its curves in the document's user units. Arcs become cubics that stray by at most `tolerance`.
    pub fn path(&self, tolerance: f64) -> BezPath {
        let mut path = self.local_path(tolerance / self.scale());
        if self.transform != Affine::IDENTITY {
            path.apply_affine(self.transform);
        }
        path
    }

    /// Its curves as they are written, before any transform.
    pub fn local_path(&self, tolerance: f64) -> BezPath {
        self.outline.to_path(tolerance)
    }

    /// The most by which its transforms stretch a length.
    pub fn scale(&self) -> f64 {
        transform::stretch(self.transform)
    }
}
