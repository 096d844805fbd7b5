//! GeoJSON (RFC 7946), and the overlay of its layers. The geometry is planar, whatever the coordinates mean.
//!
//! ```
//! use planimap::{Builder, overlay::How};
//! use planimap_formats::geojson::{Layer, Overlay};
//!
//! let field = br#"{"type": "Polygon", "coordinates": [[[0, 0], [4, 0], [4, 4], [0, 4]]]}"#;
//! let road = br#"{"type": "LineString", "coordinates": [[-1, 1], [9, 1]]}"#;
//! let layers = [Layer::parse(field)?, Layer::parse(road)?];
//! let result = Overlay::new(How::Intersection).with_measures().run(&layers, &Builder::new())?;
//! assert_eq!(result.features()[0].property("length"), Some("4.0"));
//! # Ok::<(), planimap_formats::Error>(())
//! ```

mod overlay;
mod paths;
mod read;

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use overlay::Overlay;
use paths::paths;
use planimap::geo_types::Geometry;
use rayon::prelude::*;
use serde_json::Value;

use crate::{Error, Limits, Position, Warning};

/// The features of a file.
#[derive(Clone, Debug, Default)]
pub struct Layer {
    features: Vec<Feature>,
    /// The `crs` member of the format's older form, which GIS programs still write for projected data.
    crs: Option<Value>,
    step: Option<f64>,
    file: Option<PathBuf>,
    warnings: Vec<Warning>,
}

/// A geometry and its properties.
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    geometry: Geometry,
    /// Names, and values as JSON text, so that no number is rounded.
    properties: Vec<(Arc<str>, Arc<str>)>,
    position: Option<Position>,
}

impl Layer {
    /// Reads a feature collection, a feature or a bare geometry; or a sequence of them, such as one a line.
    pub fn parse(bytes: &[u8]) -> Result<Self, Error> {
        Self::parse_within(bytes, &Limits::default())
    }

    /// The same, with other limits than the default.
    pub fn parse_within(bytes: &[u8], limits: &Limits) -> Result<Self, Error> {
        read::read(bytes, limits)
    }

    /// An empty layer with the coordinate system of another.
    pub fn over(other: &Self) -> Self {
        Self { crs: other.crs.clone(), ..Self::default() }
    }

    /// Has the errors of an overlay name this file for its features.
    #[must_use]
    pub fn in_file(self, file: impl AsRef<Path>) -> Self {
        Self { file: Some(file.as_ref().into()), ..self }
    }

    /// The features, in order.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// Adds a feature.
    pub fn push(&mut self, feature: Feature) {
        self.features.push(feature);
    }

    /// The grid's step, if this is the result of an overlay.
    pub fn step(&self) -> Option<f64> {
        self.step
    }

    /// What was left out, once for each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Whether two layers name the same coordinate system. One that names none has longitudes and latitudes.
    pub fn has_system_of(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(|layer| {
            let name = layer.crs.as_ref().map_or(Some("4326"), |crs| crs["properties"]["name"].as_str());
            // `EPSG:3857` and `urn:ogc:def:crs:EPSG::3857` are one.
            name.and_then(|name| name.rsplit([':', '/']).next())
                .map(|code| code.replace("CRS84", "4326"))
                .ok_or(&layer.crs)
        });
        own == other
    }

    /// A feature collection, with one feature a line.
    pub fn to_json(&self) -> String {
        let crs = self.crs.as_ref().map(|crs| format!(r#""crs":{crs},"#)).unwrap_or_default();
        format!("{{\"type\":\"FeatureCollection\",{crs}\"features\":[\n{}\n]}}\n", self.lines().join(",\n"))
    }

    /// One feature a line, with nothing around them.
    pub fn to_json_lines(&self) -> String {
        self.lines().into_iter().map(|line| line + "\n").collect()
    }

    fn lines(&self) -> Vec<String> {
        self.features.par_iter().map(Feature::to_json).collect()
    }
}

impl Feature {
    /// A feature with no properties.
    pub fn new(geometry: impl Into<Geometry>) -> Self {
        Self { geometry: geometry.into(), properties: Vec::new(), position: None }
    }

    /// Gives it the properties of another, in place of its own.
    #[must_use]
    pub fn with_properties_of(self, other: &Self) -> Self {
        Self { properties: other.properties.clone(), ..self }
    }

    /// Sets a property to a string.
    #[must_use]
    pub fn with_text(mut self, name: &str, text: &str) -> Self {
        self.properties.retain(|(other, _)| **other != *name);
        self.properties.push((name.into(), Value::from(text).to_string().into()));
        self
    }

    /// The geometry, without heights. A null one is an empty collection.
    pub fn geometry(&self) -> &Geometry {
        &self.geometry
    }

    /// A property's value, as JSON text. The feature's `id` is the property `id`, or `feature_id` if that is taken.
    pub fn property(&self, name: &str) -> Option<&str> {
        self.properties.iter().find(|(other, _)| **other == *name).map(|(_, value)| &**value)
    }

    /// The property `id` as plain text.
    pub fn id(&self) -> Option<String> {
        self.property("id").map(|id| serde_json::from_str(id).unwrap_or_else(|_| id.into()))
    }

    /// Where it begins in its file.
    pub fn position(&self) -> Option<Position> {
        self.position
    }

    /// Whether it has a polygon.
    pub fn has_area(&self) -> bool {
        paths(&self.geometry).any(|path| path.is_ring)
    }

    /// How many lines its polygons and line strings have.
    pub fn segment_count(&self) -> usize {
        paths(&self.geometry).map(|path| path.line.lines().len()).sum()
    }

    fn to_json(&self) -> String {
        let mut json = String::from(r#"{"type":"Feature","properties":{"#);
        for (position, (name, value)) in self.properties.iter().enumerate() {
            // Writing to a string cannot fail.
            let _ = write!(json, "{}{}:{value}", if position > 0 { "," } else { "" }, Value::from(&**name));
        }
        let _ = match &self.geometry {
            Geometry::GeometryCollection(members) if members.is_empty() => write!(json, r#"}},"geometry":null}}"#),
            geometry => write!(json, r#"}},"geometry":{}}}"#, ::geojson::GeometryValue::from(geometry)),
        };
        json
    }
}
