//! The `transform` attribute. Sines come from `libm`, so that they are the same on every platform.

use planimap::kurbo::Affine;
use svgtypes::{TransformListParser, TransformListToken as Token};

use super::error::BadAttribute;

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
