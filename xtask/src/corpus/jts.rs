//! The overlay and buffer cases of the JTS Topology Suite: areas, lengths of lines, and numbers of points.

use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use geo_traits::to_geo::ToGeoGeometry;
use planimap::geo_types::{Geometry, LineString, Polygon};
use planimap::overlay::How;
use planimap::{Builder, Join, Offset, validate};
use roxmltree::Node;
use wkt::TryFromWkt;

use crate::{find, stem};

/// The stored union of this case has 0.13% more area than the operands have, less their intersection. That is used instead.
const WRONG_UNION: &str = "jts/TestOverlay:38";

pub(super) fn run(dir: &Path) -> Result<()> {
    let mut verdicts = Vec::new();
    for file in find(&dir.join("jts"), "xml")? {
        let text = String::from_utf8_lossy(&std::fs::read(&file)?).into_owned();
        let tree = roxmltree::Document::parse(&text).with_context(|| stem(&file))?;
        for operation in tree.descendants().filter(|node| node.has_tag_name("op")) {
            let name = format!("jts/{}:{}", stem(&file), tree.text_pos_at(operation.range().start).row);
            let overlay = |how: How| check(operation, how, name == WRONG_UNION);
            let verdict = match operation.attribute("name").unwrap_or("").to_lowercase().trim_end_matches("ng") {
                "intersection" => overlay(How::Intersection),
                "union" => overlay(How::Union),
                "difference" => overlay(How::Difference),
                "symdifference" => overlay(How::SymmetricDifference),
                "buffer" => check_buffer(operation, Join::Round),
                "buffermitredjoin" => check_buffer(operation, Join::Miter(5.0)),
                _ => continue,
            };
            verdicts.push(verdict.context(name));
        }
    }
    super::tally("jts", verdicts)
}

fn check(operation: Node<'_, '_>, how: How, is_stored_wrongly: bool) -> Result<()> {
    let operands: Vec<Geometry> = ["arg1", "arg2"]
        .iter()
        .filter_map(|&name| operation.attribute(name))
        .map(|name| operand(operation, name))
        .collect::<Result<_>>()?;
    let overlay = Builder::new().overlay(operands.iter().map(|operand| [operand]))?.with_touches();
    let pieces: Vec<Geometry> = overlay.dissolved(how, |_| 0)?.into_iter().map(|piece| piece.geometry).collect();
    let (found, mut expected, given) =
        (Measures::of(&pieces), Measures::of(&[geometry(operation)?]), Measures::of(&operands));
    if is_stored_wrongly {
        expected.area =
            given.area - Measures::of(overlay.pieces(How::Intersection)?.iter().map(|piece| &piece.geometry)).area;
    }
    // Rounding moves a border by under a step, and the ends of a line by a few.
    let agrees = (found.area - expected.area).abs() <= overlay.step() * given.perimeter
        && (found.length - expected.length).abs() <= 1e-6 * (given.length + given.perimeter)
        && found.points == expected.points;
    ensure!(agrees, "{how:?} gives {found:?}, not {expected:?}");
    Ok(())
}

/// JTS draws a quarter circle with eight lines, or as many as a case says.
fn check_buffer(operation: Node<'_, '_>, join: Join) -> Result<()> {
    let mut numbers = ["arg2", "arg3"]
        .into_iter()
        .filter_map(|name| operation.attribute(name))
        .map(|text| text.trim().parse::<f64>());
    let (radius, lines) = (numbers.next().context("it has no distance")??, numbers.next().transpose()?.unwrap_or(8.0));
    let found = Builder::new().offset([operand(operation, "a")?], Offset::new(radius).join(join))?;
    validate::region(&found)?;
    let expected = Measures::of(&[geometry(operation)?]);
    let sagitta = radius.abs() * (1.0 - (std::f64::consts::FRAC_PI_4 / lines).cos());
    let allowed = expected.perimeter * (sagitta + found.step());
    ensure!(
        (found.area() - expected.area).abs() <= allowed,
        "the area is {}, not {} ± {allowed}",
        found.area(),
        expected.area
    );
    Ok(())
}

fn operand(operation: Node<'_, '_>, name: &str) -> Result<Geometry> {
    let case = operation.ancestors().find(|node| node.has_tag_name("case")).context("it is in no case")?;
    geometry(case.children().find(|node| node.has_tag_name(&*name.to_lowercase())).context("no operand")?)
}

/// Well-known text, or well-known binary in hexadecimal.
fn geometry(node: Node<'_, '_>) -> Result<Geometry> {
    let text = node.children().filter(Node::is_text).filter_map(|child| child.text()).collect::<String>();
    if !text.trim_start().starts_with('0') {
        return Geometry::try_from_wkt_str(text.trim()).map_err(|error| anyhow!("{error}"));
    }
    let digits: Vec<u8> = text.chars().filter_map(|digit| Some(digit.to_digit(16)? as u8)).collect();
    let bytes: Vec<u8> = digits.chunks_exact(2).map(|pair| 16 * pair[0] + pair[1]).collect();
    match wkb::reader::read_wkb(&bytes)?.try_to_geometry() {
        Some(geometry) => Ok(geometry),
        None => bail!("it has an empty point"),
    }
}

#[derive(Debug, Default)]
pub(super) struct Measures {
    pub(super) area: f64,
    perimeter: f64,
    pub(super) length: f64,
    points: usize,
}

impl Measures {
    pub(super) fn of<'a>(geometries: impl IntoIterator<Item = &'a Geometry>) -> Self {
        let mut measures = Self::default();
        geometries.into_iter().for_each(|geometry| measures.add(geometry));
        measures
    }

    fn add(&mut self, geometry: &Geometry) {
        match geometry {
            Geometry::Point(_) => self.points += 1,
            Geometry::MultiPoint(points) => self.points += points.len(),
            Geometry::LineString(line) => self.length += length(line),
            Geometry::MultiLineString(lines) => self.length += lines.iter().map(length).sum::<f64>(),
            Geometry::Polygon(polygon) => self.add_polygon(polygon),
            Geometry::MultiPolygon(polygons) => polygons.iter().for_each(|polygon| self.add_polygon(polygon)),
            Geometry::GeometryCollection(members) => members.iter().for_each(|member| self.add(member)),
            Geometry::Line(_) | Geometry::Rect(_) | Geometry::Triangle(_) => unreachable!("no format has these"),
        }
    }

    fn add_polygon(&mut self, polygon: &Polygon) {
        let area = |ring: &LineString| {
            ring.lines().map(|line| (line.start.x + line.end.x - 2.0 * ring[0].x) * line.dy()).sum::<f64>().abs() / 2.0
        };
        self.area += area(polygon.exterior()) - polygon.interiors().iter().map(area).sum::<f64>();
        self.perimeter += length(polygon.exterior()) + polygon.interiors().iter().map(length).sum::<f64>();
    }
}

fn length(line: &LineString) -> f64 {
    line.lines().map(|line| line.dx().hypot(line.dy())).sum()
}
