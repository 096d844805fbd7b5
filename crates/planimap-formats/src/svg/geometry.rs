//! The outline of a path or a basic shape (SVG 2, chapter 10).

use planimap::kurbo::{PathEl, Point, Vec2};
use roxmltree::Node;
use svgtypes::{Length, LengthUnit, NumberListParser, ViewBox};

use super::error::BadAttribute;
use super::outline::Outline;

/// The attributes that hold a basic shape's geometry.
pub(super) const ATTRIBUTES: [&str; 14] =
    ["x", "y", "width", "height", "rx", "ry", "cx", "cy", "r", "x1", "y1", "x2", "y2", "points"];

/// The width and height that percentages refer to, where the file gives them.
#[derive(Clone, Copy, Default)]
pub(super) struct Viewport(Option<Vec2>);

impl Viewport {
    pub(super) fn of(root: Node<'_, '_>) -> Self {
        let view_box = root.attribute("viewBox").and_then(|value| value.parse::<ViewBox>().ok());
        let size = |name| Self(None).length(root, name).ok().flatten();
        Self(
            view_box.map(|view| Vec2::new(view.w, view.h)).or_else(|| Some(Vec2::new(size("width")?, size("height")?))),
        )
    }

    /// A length in user units, unless it is missing or `auto`.
    fn length(self, node: Node<'_, '_>, name: &'static str) -> Result<Option<f64>, BadAttribute> {
        let Some(text) = node.attribute(name).map(str::trim).filter(|&text| text != "auto") else { return Ok(None) };
        let Length { number, unit } =
            text.parse().map_err(|cause| BadAttribute::new(name, format!("{text:?}: {cause}")))?;
        if number < 0.0 && matches!(name, "width" | "height" | "r" | "rx" | "ry") {
            return Err(BadAttribute::new(name, format!("{text:?} is negative")));
        }
        let (times, over) = match (unit, self.0) {
            (LengthUnit::None | LengthUnit::Px, _) => (1.0, 1.0),
            (LengthUnit::In, _) => (96.0, 1.0),
            (LengthUnit::Cm, _) => (96.0, 2.54),
            (LengthUnit::Mm, _) => (96.0, 25.4),
            (LengthUnit::Pt, _) => (96.0, 72.0),
            (LengthUnit::Pc, _) => (96.0, 6.0),
            (LengthUnit::Percent, Some(size)) if name == "r" => ((size.hypot2() / 2.0).sqrt(), 100.0),
            (LengthUnit::Percent, Some(size)) if name.contains('x') || name == "width" => (size.x, 100.0),
            (LengthUnit::Percent, Some(size)) => (size.y, 100.0),
            (LengthUnit::Percent, None) => {
                return Err(BadAttribute::new(name, format!("{text:?} needs a viewBox or a size on <svg>")));
            }
            (LengthUnit::Em | LengthUnit::Ex, _) => {
                return Err(BadAttribute::new(name, format!("{text:?} depends on a font")));
            }
        };
        Ok(Some(number * times / over))
    }
}

/// Nothing, for an element that is no shape or whose size turns it off.
pub(super) fn outline(node: Node<'_, '_>, viewport: Viewport) -> Result<Option<Outline>, BadAttribute> {
    let length = |name| viewport.length(node, name);
    let pair = |x, y| Ok::<_, BadAttribute>(Vec2::new(length(x)?.unwrap_or(0.0), length(y)?.unwrap_or(0.0)));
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
