//! The format that a path names.

use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    /// Standard input, whose content tells; or standard output, which takes the format of the first input.
    Standard,
    Svg,
    Svgz,
    GeoJson,
    GeoJsonLines,
    /// A saved map where one is written, and otherwise GeoJSON.
    Json,
    Ufo,
}

impl Format {
    pub(crate) fn of(path: &Path) -> Option<Self> {
        if path == Path::new("-") {
            return Some(Self::Standard);
        }
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "svg" => Some(Self::Svg),
            "svgz" => Some(Self::Svgz),
            "geojson" => Some(Self::GeoJson),
            "geojsonl" | "geojsons" | "geojsonseq" | "jsonl" | "ndjson" => Some(Self::GeoJsonLines),
            "json" => Some(Self::Json),
            "ufo" => Some(Self::Ufo),
            _ => None,
        }
    }
}
