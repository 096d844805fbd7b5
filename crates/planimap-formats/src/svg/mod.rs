//! SVG: paths, basic shapes and transforms, in double precision.

mod arc;
mod colouring;
mod decode;
mod error;
mod geometry;
mod outline;
mod picture;
mod read;
mod rewrite;
mod style;
mod transform;

pub(crate) use decode::decode;
pub use error::{Error, ErrorKind, Position, Warning};
pub(crate) use outline::Outline;
pub use picture::Picture;
use planimap::kurbo::{Affine, BezPath};
pub use style::Paint;

/// How many steps the cubics that replace an arc should be allowed to lie from it.
pub const ARC_TOLERANCE: f64 = 0.1;

/// The shapes of an SVG file.
#[derive(Clone, Debug)]
pub struct Document {
    text: String,
    /// The attributes of the root that place the drawing on the page.
    frame: Vec<(&'static str, String)>,
    shapes: Vec<Shape>,
    warnings: Vec<Warning>,
}

impl Document {
    /// Reads a file in UTF-8, in UTF-16, or in the encoding that it declares.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        read::read(decode::decode(bytes)?)
    }

    /// The visible shapes, in document order.
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// What was left out because it cannot be read as geometry, once for each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The document in UTF-8, with new geometry for some shapes and all else as it was.
    ///
    /// `paths` has an entry for each of [`Self::shapes`], in the coordinates of [`Shape::local_path`]. A basic shape
    /// that gets new geometry becomes a `<path>`.
    pub fn with_paths(&self, paths: impl IntoIterator<Item = Option<BezPath>>) -> String {
        rewrite::rewrite(
            &self.text,
            self.shapes.iter().zip(paths).filter_map(|(shape, path)| Some((&shape.markup, path?))),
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
    markup: rewrite::Markup,
}

impl Shape {
    /// Its `id` attribute.
    pub fn id(&self) -> Option<&str> {
        self.id.as_deref()
    }

    /// Where its element begins.
    pub fn position(&self) -> Position {
        self.position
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
        let [a, b, c, d, ..] = self.transform.as_coeffs();
        (libm::hypot(a + d, b - c) + libm::hypot(a - d, b + c)) / 2.0
    }
}
