//! The line strings and rings of any geometry.

use planimap::geo_types::{Geometry, LineString, Polygon};

/// A line string or a ring.
pub(super) struct Path<'a> {
    pub(super) line: &'a LineString,
    pub(super) is_ring: bool,
}

pub(super) fn paths(geometry: &Geometry) -> Box<dyn Iterator<Item = Path<'_>> + '_> {
    fn rings(polygon: &Polygon) -> impl Iterator<Item = Path<'_>> {
        std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(|line| Path { line, is_ring: true })
    }
    let open = |line| Path { line, is_ring: false };
    match geometry {
        Geometry::LineString(line) => Box::new(std::iter::once(open(line))),
        Geometry::MultiLineString(lines) => Box::new(lines.iter().map(open)),
        Geometry::Polygon(polygon) => Box::new(rings(polygon)),
        Geometry::MultiPolygon(polygons) => Box::new(polygons.iter().flat_map(rings)),
        Geometry::GeometryCollection(members) => Box::new(members.iter().flat_map(paths)),
        _ => Box::new(std::iter::empty()),
    }
}
