//! Plain values to and from JavaScript.

use planimap::kurbo::{self, BezPath};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsError, JsValue};

pub(crate) type Result<T> = std::result::Result<T, JsError>;

pub(crate) fn read<T: DeserializeOwned>(name: &str, value: JsValue) -> Result<T> {
    serde_wasm_bindgen::from_value(value).map_err(|error| {
        JsError::new(&format!("cannot read `{name}`: {}", error.to_string().trim_start_matches("Error: ")))
    })
}

pub(crate) fn write(value: impl Serialize) -> Result<JsValue> {
    Ok(serde_wasm_bindgen::to_value(&value)?)
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Point {
    x: f64,
    y: f64,
}

impl From<kurbo::Point> for Point {
    fn from(kurbo::Point { x, y }: kurbo::Point) -> Self {
        Self { x, y }
    }
}

impl From<Point> for kurbo::Point {
    fn from(Point { x, y }: Point) -> Self {
        Self { x, y }
    }
}

pub(crate) fn point(name: &str, value: JsValue) -> Result<kurbo::Point> {
    read::<Point>(name, value).map(Into::into)
}

pub(crate) fn box_of(path: &BezPath) -> [f64; 4] {
    let bounds = path.control_box();
    [bounds.x0, bounds.y0, bounds.x1, bounds.y1]
}
