//! Curves from what a pointer does.

use planimap::kurbo::{self, BezPath, Rect, Vec2};
use planimap_formats::svg::path_data;
use serde::Deserialize;
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use crate::values::{Point, Result, point, read, write};

/// The length of a handle that makes a cubic a quarter of the unit circle, to within 0.03%.
const QUARTER: f64 = 4.0 / 3.0 * (std::f64::consts::SQRT_2 - 1.0);

/// Lines and cubics that follow a freehand stroke within about `tolerance`, and keep its ends and corners.
#[wasm_bindgen(js_name = fitCurve)]
pub fn fit_curve(
    #[wasm_bindgen(unchecked_param_type = "readonly Point[]")] points: JsValue,
    tolerance: f64,
) -> Result<String> {
    let points: Vec<kurbo::Point> = read::<Vec<Point>>("points", points)?.into_iter().map(Into::into).collect();
    if !(points.iter().all(|point| point.is_finite()) && tolerance.is_finite() && tolerance > 0.0) {
        return Err(JsError::new("the points must be finite, and the tolerance finite and positive"));
    }
    Ok(path_data(&planimap::sample::fit(&points, tolerance)))
}

/// The ellipse in a box, as four cubics.
#[wasm_bindgen]
pub fn ellipse(
    #[wasm_bindgen(unchecked_param_type = "Point")] corner: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] opposite: JsValue,
) -> Result<String> {
    let frame = Rect::from_points(point("corner", corner)?, point("opposite", opposite)?);
    let (across, down) = (Vec2::new(frame.width() / 2.0, 0.0), Vec2::new(0.0, frame.height() / 2.0));
    let anchor = |(out, on): (Vec2, Vec2)| (frame.center() + out, on * QUARTER);
    let mut path =
        through([(across, down), (down, -across), (-across, -down), (-down, across), (across, down)].map(anchor));
    path.close_path();
    Ok(path_data(&path))
}

/// The curve through the anchors of a Bézier pen.
#[wasm_bindgen(js_name = penCurve)]
pub fn pen_curve(#[wasm_bindgen(unchecked_param_type = "readonly Anchor[]")] anchors: JsValue) -> Result<String> {
    #[derive(Deserialize)]
    struct Anchor {
        point: Point,
        handle: Option<Point>,
    }
    let arm = |Anchor { point, handle }| {
        (point.into(), kurbo::Point::from(handle.unwrap_or(point)) - kurbo::Point::from(point))
    };
    Ok(path_data(&through(read::<Vec<Anchor>>("anchors", anchors)?.into_iter().map(arm))))
}

/// The point nearest to `to` that lies diagonally from `from`, or with 8 directions also level or upright.
#[wasm_bindgen(unchecked_return_type = "Point")]
pub fn constrain(
    #[wasm_bindgen(unchecked_param_type = "Point")] from: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Point")] to: JsValue,
    #[wasm_bindgen(unchecked_param_type = "4 | 8")] directions: usize,
) -> Result<JsValue> {
    let (from, to) = (point("from", from)?, point("to", to)?);
    let axes = [(1.0, 1.0), (1.0, -1.0), (1.0, 0.0), (0.0, 1.0)].map(Vec2::from).into_iter().take(directions / 2);
    let feet = axes.map(|axis| from + axis * ((to - from).dot(axis) / axis.hypot2()));
    write(Point::from(feet.min_by(|a, b| a.distance_squared(to).total_cmp(&b.distance_squared(to))).unwrap_or(to)))
}

/// Each anchor is a point, and the way from it to its handle.
fn through(anchors: impl IntoIterator<Item = (kurbo::Point, Vec2)>) -> BezPath {
    let (mut path, mut last) = (BezPath::new(), None);
    for (point, arm) in anchors {
        match last.replace((point, arm)) {
            None => path.move_to(point),
            Some((_, before)) if [before, arm] == [Vec2::ZERO; 2] => path.line_to(point),
            Some((start, before)) => path.curve_to(start + before, point - arm, point),
        }
    }
    path
}
