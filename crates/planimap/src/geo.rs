//! Conversions from and to geo-types.

use geo_types::{Coord, Geometry, GeometryCollection, LineString, MultiLineString, MultiPolygon, Polygon};
use hashbrown::HashMap;
use kurbo::Point;
use planimap_curve::area_sign;

use crate::collector::Collector;
use crate::map::Face;
use crate::{Error, FillRule, Input, Polycurve, Region, Segment};

/// A geometry without its parts' containers.
pub(crate) enum Simple<'a> {
    Point(Coord),
    Line(&'a LineString),
    Area(&'a Polygon),
}

pub(crate) fn for_each_part(geometry: &Geometry, visit: &mut dyn FnMut(Simple<'_>)) {
    let mut pending = vec![geometry];
    while let Some(geometry) = pending.pop() {
        match geometry {
            Geometry::Point(point) => visit(Simple::Point(point.0)),
            Geometry::MultiPoint(points) => points.iter().for_each(|point| visit(Simple::Point(point.0))),
            Geometry::Line(line) => visit(Simple::Line(&line.into())),
            Geometry::LineString(line) => visit(Simple::Line(line)),
            Geometry::MultiLineString(lines) => lines.iter().for_each(|line| visit(Simple::Line(line))),
            Geometry::Polygon(polygon) => visit(Simple::Area(polygon)),
            Geometry::MultiPolygon(polygons) => polygons.iter().for_each(|polygon| visit(Simple::Area(polygon))),
            Geometry::Rect(rect) => visit(Simple::Area(&rect.to_polygon())),
            Geometry::Triangle(triangle) => visit(Simple::Area(&triangle.to_polygon())),
            Geometry::GeometryCollection(members) => pending.extend(members.0.iter().rev()),
        }
    }
}

fn points(line: &LineString) -> impl ExactSizeIterator<Item = Point> {
    line.0.iter().map(|coord| Point::new(coord.x, coord.y))
}

pub(crate) fn coord(Point { x, y }: Point) -> Coord {
    Coord { x, y }
}

impl Input for LineString {
    fn add_to(&self, collector: &mut Collector, _: FillRule) {
        collector.line_string(points(self));
    }
}

impl Input for Polygon {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        // A ring's direction means nothing, so the rule matters only where it crosses itself.
        let fill_rule = if fill_rule == FillRule::EvenOdd { fill_rule } else { FillRule::NonZero };
        collector.polygon(fill_rule, std::iter::once(self.exterior()).chain(self.interiors()).map(points));
    }
}

impl Input for MultiLineString {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self.0.add_to(collector, fill_rule);
    }
}

impl Input for MultiPolygon {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self.0.add_to(collector, fill_rule);
    }
}

impl Input for GeometryCollection {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        self.0.add_to(collector, fill_rule);
    }
}

impl Input for Geometry {
    fn add_to(&self, collector: &mut Collector, fill_rule: FillRule) {
        for_each_part(self, &mut |part| match part {
            Simple::Point(at) => collector.point(Point::new(at.x, at.y)),
            Simple::Line(line) => line.add_to(collector, fill_rule),
            Simple::Area(polygon) => polygon.add_to(collector, fill_rule),
        });
    }
}

fn line_string<'a>(segments: impl Iterator<Item = Segment<'a>>) -> Result<LineString, Error> {
    let mut coords = Vec::new();
    for segment in segments {
        if segment.degree() > 1 {
            return Err(Error::Curved);
        }
        coords.extend(segment.control_points().skip(usize::from(!coords.is_empty())).map(coord));
    }
    Ok(LineString(coords))
}

/// The first ring is the shell.
pub(crate) fn polygon(mut rings: Vec<LineString>) -> Polygon {
    let shell = if rings.is_empty() { LineString::empty() } else { rings.remove(0) };
    Polygon::new(shell, rings)
}

impl Polycurve<'_> {
    /// Its joints, if it is made of lines. Otherwise [`Error::Curved`].
    pub fn to_line_string(self) -> Result<LineString, Error> {
        line_string(self.segments())
    }
}

impl Region {
    /// Its patches, if it is made of lines. Otherwise [`Error::Curved`].
    ///
    /// The result is valid as the OGC's Simple Features define it, and wound as RFC 7946 asks.
    pub fn to_multi_polygon(&self) -> Result<MultiPolygon, Error> {
        let patches = self.patches().map(|patch| std::iter::once(patch.outline()).chain(patch.holes()));
        patches.map(|rings| rings.map(Polycurve::to_line_string).collect::<Result<_, _>>().map(polygon)).collect()
    }
}

impl Face<'_> {
    /// Its area, as [`Region::to_multi_polygon`] gives one. The unbounded face gives [`Error::WrongPart`].
    pub fn to_polygon(self) -> Result<Polygon, Error> {
        if self.is_unbounded() {
            return Err(Error::WrongPart(self.id().into()));
        }
        // A border may touch itself, and a ring may not.
        let (mut rings, mut path, mut on_path) = (Vec::new(), Vec::new(), HashMap::new());
        for side in self.rings().into_iter().flatten() {
            on_path.insert(side.start().id(), path.len());
            path.push(side);
            if let Some(&start) = on_path.get(&side.end().id()) {
                path[start..].iter().for_each(|side| _ = on_path.remove(&side.start().id()));
                rings.push(path.drain(start..).map(|side| side.polycurve()).collect::<Vec<_>>());
            }
        }
        rings.sort_by_cached_key(|ring| area_sign(ring.iter().map(|curve| (curve.chain, curve.backward))).is_lt());
        let rings = rings.iter().map(|ring| line_string(ring.iter().flat_map(|curve| curve.segments())));
        rings.collect::<Result<_, _>>().map(polygon)
    }
}
