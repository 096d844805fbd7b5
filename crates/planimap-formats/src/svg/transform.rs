//! Transforms and view boxes. Sines come from `libm`, so that they are the same on every platform.

use planimap::kurbo::{Affine, Rect, Vec2};
use roxmltree::Node;
use svgtypes::{Align, AspectRatio, NumberListParser, TransformListParser, TransformListToken as Token};

use super::BadAttribute;

pub(super) fn parse(list: &str) -> Result<Affine, BadAttribute> {
    let tokens = TransformListParser::from(if list.trim() == "none" { "" } else { list });
    let tangent = |degrees: f64| {
        let (sin, cos) = sin_cos(degrees);
        sin / cos
    };
    tokens.into_iter().try_fold(Affine::IDENTITY, |outer, token| {
        let coefficients = match token.map_err(|cause| BadAttribute::new("transform", cause))? {
            Token::Matrix { a, b, c, d, e, f } => [a, b, c, d, e, f],
            Token::Translate { tx, ty } => [1.0, 0.0, 0.0, 1.0, tx, ty],
            Token::Scale { sx, sy } => [sx, 0.0, 0.0, sy, 0.0, 0.0],
            Token::Rotate { angle } => rotation(angle).as_coeffs(),
            Token::SkewX { angle } => [1.0, 0.0, tangent(angle), 1.0, 0.0, 0.0],
            Token::SkewY { angle } => [1.0, tangent(angle), 0.0, 1.0, 0.0, 0.0],
        };
        Ok(outer * Affine::new(coefficients))
    })
}

/// The `transform` property of CSS, as far as it says what the attribute can.
pub(super) fn parse_css(value: &str) -> Option<Affine> {
    let mut list = String::new();
    for function in value.replace("px", "").replace("deg", "").split_inclusive(')') {
        list += &match function.trim().split_once('(') {
            Some(("translateX", rest)) => format!("translate({rest}"),
            Some(("translateY", rest)) => format!("translate(0,{rest}"),
            Some(("scaleX", rest)) => format!("scale({}", rest.replace(')', ",1)")),
            Some(("scaleY", rest)) => format!("scale(1,{rest}"),
            _ => function.into(),
        };
    }
    parse(&list).ok()
}

pub(super) fn view_box(node: Node<'_, '_>) -> Result<Option<Rect>, BadAttribute> {
    let Some(text) = node.attribute("viewBox").map(str::trim).filter(|text| !["", "none"].contains(text)) else {
        return Ok(None);
    };
    match NumberListParser::from(text).collect::<Result<Vec<f64>, _>>().as_deref() {
        Ok(&[x, y, width, height]) if width >= 0.0 && height >= 0.0 => Ok(Some(Rect::new(x, y, x + width, y + height))),
        _ => Err(BadAttribute::new(
            "viewBox",
            format!("{text:?} is not x, y, and a width and a height that are not negative"),
        )),
    }
}

/// Fits an element's view box into a viewport at the origin (SVG 2, §8.2).
pub(super) fn fit(node: Node<'_, '_>, view: Rect, size: Vec2) -> Result<Affine, BadAttribute> {
    let ratio = node.attribute("preserveAspectRatio").map_or(Ok(AspectRatio::default()), |text| text.trim().parse());
    let AspectRatio { align, slice, .. } = ratio.map_err(|cause| BadAttribute::new("preserveAspectRatio", cause))?;
    let (x, y) = (size.x / view.width(), size.y / view.height());
    let scale =
        if align == Align::None { Vec2::new(x, y) } else { Vec2::splat(if slice { x.max(y) } else { x.min(y) }) };
    let across = match align {
        Align::XMidYMin | Align::XMidYMid | Align::XMidYMax => 0.5,
        Align::XMaxYMin | Align::XMaxYMid | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let down = match align {
        Align::XMinYMid | Align::XMidYMid | Align::XMaxYMid => 0.5,
        Align::XMinYMax | Align::XMidYMax | Align::XMaxYMax => 1.0,
        _ => 0.0,
    };
    let left = (size.x - view.width() * scale.x) * across - view.x0 * scale.x;
    let top = (size.y - view.height() * scale.y) * down - view.y0 * scale.y;
    Ok(Affine::new([scale.x, 0.0, 0.0, scale.y, left, top]))
}

/// The most by which a transform stretches a length.
pub(super) fn stretch(transform: Affine) -> f64 {
    let [a, b, c, d, ..] = transform.as_coeffs();
    (libm::hypot(a + d, b - c) + libm::hypot(a - d, b + c)) / 2.0
}

pub(super) fn rotation(degrees: f64) -> Affine {
    let (sin, cos) = sin_cos(degrees);
    Affine::new([cos, sin, -sin, cos, 0.0, 0.0])
}

/// Exact at right angles.
fn sin_cos(degrees: f64) -> (f64, f64) {
    let (rest, quarters) = libm::remquo(degrees, 90.0);
    let (sin, cos) = libm::sincos(rest.to_radians());
    [(sin, cos), (cos, -sin), (-sin, -cos), (-cos, sin)][quarters.rem_euclid(4) as usize]
}
