//! Booleans and offsets.

use planimap::{Builder, Error, Region, Unfilled};
use planimap_formats::svg::path_data;
use serde::Serialize;
use wasm_bindgen::prelude::{JsValue, wasm_bindgen};

use crate::options::{Operand, Options, Shape};
use crate::values::{Result, read, write};

fn area(
    shapes: JsValue,
    options: JsValue,
    job: impl FnOnce(Builder, &Options, Vec<Operand>) -> std::result::Result<Region, Error>,
) -> Result<String> {
    let options = Options::read(options)?;
    let operands = options.operands(&read::<Vec<Shape>>("shapes", shapes)?)?;
    Ok(path_data(&job(options.builder()?, &options, operands)?.to_bez_path()))
}

/// The area in any shape.
#[wasm_bindgen]
pub fn union(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<String> {
    area(shapes, options, |builder, _, operands| builder.union(operands))
}

/// The area in all shapes.
#[wasm_bindgen]
pub fn intersect(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<String> {
    area(shapes, options, |builder, _, operands| builder.intersect(operands))
}

/// The area in the first shape and in no other.
#[wasm_bindgen]
pub fn subtract(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<String> {
    area(shapes, options, |builder, _, operands| builder.subtract(operands))
}

/// The area in an odd number of shapes.
#[wasm_bindgen]
pub fn xor(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<String> {
    area(shapes, options, |builder, _, operands| builder.xor(operands))
}

/// The union of the shapes, grown by a radius, or shrunk if that is negative.
#[wasm_bindgen]
pub fn offset(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    radius: f64,
    #[wasm_bindgen(unchecked_optional_param_type = "OffsetOptions")] options: JsValue,
) -> Result<String> {
    area(shapes, options, |builder, options, operands| builder.offset(operands, options.offset(radius)))
}

/// The area that a stroke of a width covers along some curves, open or closed.
#[wasm_bindgen]
pub fn stroke(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    width: f64,
    #[wasm_bindgen(unchecked_optional_param_type = "OffsetOptions")] options: JsValue,
) -> Result<String> {
    area(shapes, options, |builder, options, curves| builder.offset([Unfilled(curves)], options.offset(width / 2.0)))
}

/// The area that a shape fills, with no crossing and no hidden edge.
#[wasm_bindgen(js_name = removeOverlaps)]
pub fn remove_overlaps(
    #[wasm_bindgen(unchecked_param_type = "Shape")] shape: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<String> {
    let options = Options::read(options)?;
    Ok(path_data(&options.builder()?.remove_overlaps(options.operands(&[read("shape", shape)?])?)?.to_bez_path()))
}

/// Each connected area that one set of the shapes covers.
#[wasm_bindgen(unchecked_return_type = "Piece[]")]
pub fn divide(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] shapes: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<JsValue> {
    #[derive(Serialize)]
    struct Piece<'a> {
        path: String,
        operands: &'a [usize],
    }
    let options = Options::read(options)?;
    let pieces = options.builder()?.divide(options.operands(&read::<Vec<Shape>>("shapes", shapes)?)?)?;
    let pieces =
        pieces.iter().map(|one| Piece { path: path_data(&one.region().to_bez_path()), operands: one.operands() });
    write(pieces.collect::<Vec<_>>())
}

/// The parts of some curves, open or closed, that lie inside a window or along its border.
#[wasm_bindgen]
pub fn clip(
    #[wasm_bindgen(unchecked_param_type = "readonly Shape[]")] curves: JsValue,
    #[wasm_bindgen(unchecked_param_type = "Shape")] window: JsValue,
    #[wasm_bindgen(unchecked_optional_param_type = "Options")] options: JsValue,
) -> Result<String> {
    let (options, mut shapes) = (Options::read(options)?, read::<Vec<Shape>>("curves", curves)?);
    shapes.push(read("window", window)?);
    let operands = options.operands(&shapes)?;
    let (curves, window) = operands.split_at(operands.len() - 1);
    Ok(path_data(&options.builder()?.clip(curves, window)?.to_bez_path()))
}
