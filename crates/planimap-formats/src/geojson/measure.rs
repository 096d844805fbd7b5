//! Areas and lengths in the plane.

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

/// The area of the polygons and the length of the lines of a result, each if it has any. Its holes run clockwise.
pub(super) fn area_and_length(geometry: &Geometry) -> [Option<f64>; 2] {
    let mut sums = [None; 2];
    for Path { line, is_ring } in paths(geometry) {
        let measures = line.lines().map(|step| {
            let (from, by) = (step.start - line[0], step.delta());
            if is_ring { (from.x * by.y - from.y * by.x) / 2.0 } else { (by.x * by.x + by.y * by.y).sqrt() }
        });
        *sums[usize::from(!is_ring)].get_or_insert(0.0) += measures.sum::<f64>();
    }
    sums
}
