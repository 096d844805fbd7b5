//! The outline of a path or a basic shape (SVG 2, chapter 10).

use planimap::kurbo::{PathEl, Point, Vec2};
use roxmltree::Node;
use svgtypes::NumberListParser;

use super::BadAttribute;
use super::length::Metrics;
use super::outline::Outline;

/// The attributes that hold a basic shape's geometry.
pub(super) const ATTRIBUTES: [&str; 14] =
    ["x", "y", "width", "height", "rx", "ry", "cx", "cy", "r", "x1", "y1", "x2", "y2", "points"];

/// Nothing, for an element that is no shape or whose size turns it off.
pub(super) fn outline(node: Node<'_, '_>, metrics: Metrics) -> Result<Option<Outline>, BadAttribute> {
    let (length, pair) = (|name| metrics.attribute(node, name), |x, y| metrics.pair(node, x, y));
    let radii = || {
        let (rx, ry) = (length("rx")?, length("ry")?);
        Ok::<_, BadAttribute>(Vec2::new(rx.or(ry).unwrap_or(0.0), ry.or(rx).unwrap_or(0.0)))
    };
    Ok(match node.tag_name().name() {
        "path" => Some(Outline::parse(node.attribute("d").unwrap_or(""))?),
        "rect" => rectangle(pair("x", "y")?.to_point(), pair("width", "height")?, radii()?),
        "circle" => ellipse(pair("cx", "cy")?.to_point(), pair("r", "r")?),
        "ellipse" => ellipse(pair("cx", "cy")?.to_point(), radii()?),
        "line" => polyline([pair("x1", "y1")?.to_point(), pair("x2", "y2")?.to_point()], false),
        "polyline" => polyline(points(node)?, false),
        "polygon" => polyline(points(node)?, true),
        _ => None,
    })
}

fn points(node: Node<'_, '_>) -> Result<Vec<Point>, BadAttribute> {
    let numbers: Result<Vec<f64>, _> = NumberListParser::from(node.attribute("points").unwrap_or("").trim()).collect();
    let numbers = numbers.map_err(|cause| BadAttribute::new("points", cause))?;
    match numbers.as_chunks() {
        (pairs, []) => Ok(pairs.iter().map(|&[x, y]| Point::new(x, y)).collect()),
        _ => Err(BadAttribute::new("points", "the last x has no y")),
    }
}

fn polyline(points: impl IntoIterator<Item = Point>, is_closed: bool) -> Option<Outline> {
    let (mut outline, mut points) = (Outline::default(), points.into_iter());
    outline.push(PathEl::MoveTo(points.next()?));
    points.map(PathEl::LineTo).chain(is_closed.then_some(PathEl::ClosePath)).for_each(|element| outline.push(element));
    Some(outline)
}

fn ellipse(centre: Point, radii: Vec2) -> Option<Outline> {
    let mut outline = polyline([centre + (radii.x, 0.0)], false).filter(|_| radii.x > 0.0 && radii.y > 0.0)?;
    for offset in [(0.0, radii.y), (-radii.x, 0.0), (0.0, -radii.y), (radii.x, 0.0)] {
        outline.push_corner(radii, centre + offset);
    }
    outline.push(PathEl::ClosePath);
    Some(outline)
}

fn rectangle(corner: Point, size: Vec2, radii: Vec2) -> Option<Outline> {
    let at = |x: f64, y: f64| corner + (x, y);
    let (w, h, rx, ry) = (size.x, size.y, radii.x.min(size.x / 2.0), radii.y.min(size.y / 2.0));
    if w == 0.0 || h == 0.0 {
        return None;
    }
    if rx == 0.0 || ry == 0.0 {
        return polyline([at(0.0, 0.0), at(w, 0.0), at(w, h), at(0.0, h)], true);
    }
    let mut outline = polyline([at(rx, 0.0)], false)?;
    let corners = [
        [at(w - rx, 0.0), at(w, ry)],
        [at(w, h - ry), at(w - rx, h)],
        [at(rx, h), at(0.0, h - ry)],
        [at(0.0, ry), at(rx, 0.0)],
    ];
    for [from, to] in corners {
        if from != outline.current() {
            outline.push(PathEl::LineTo(from));
        }
        outline.push_corner(Vec2::new(rx, ry), to);
    }
    outline.push(PathEl::ClosePath);
    Some(outline)
}
