//! polygon-clipping's GeoJSON cases. It fills each ring by the nonzero rule and takes holes from their own shell.

use std::path::Path;

use anyhow::{Context, Result};
use planimap::kurbo::{BezPath, PathEl, Point, Rect, Shape};
use planimap::{Builder, Cover};
use serde_json::Value;

use super::{Comparison, valid_area};
use crate::{entries, stem};

type Ring = Vec<Point>;

pub(super) fn compare(dir: &Path, builder: &Builder) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    for folder in entries(dir)?.into_iter().filter(|entry| entry.is_dir()) {
        let features = read(&folder.join("args.geojson"))?["features"].take();
        let operands: Vec<Vec<Vec<Ring>>> = list(&features).map(polygons).collect();
        for operation in ["union", "intersection", "xor", "difference"] {
            let mut files = [operation, "all"].into_iter().map(|name| folder.join(name).with_extension("geojson"));
            if let Some(file) = files.find(|file| file.exists()) {
                let name = format!("polygon-clipping/{}/{operation}", stem(&folder));
                comparisons.push(one(&name, &operands, operation, &polygons(&read(&file)?), builder).context(name)?);
            }
        }
    }
    Ok(comparisons)
}

fn one(
    name: &str,
    operands: &[Vec<Vec<Ring>>],
    operation: &str,
    expected: &[Vec<Ring>],
    builder: &Builder,
) -> Result<Comparison> {
    let rings: Vec<BezPath> = operands.iter().flatten().flatten().map(|ring| path(ring, Point::ZERO)).collect();
    // The finest power of ten that the limits admit for sure.
    let bounds = rings.iter().map(BezPath::control_box).reduce(|a, b| a.union(b)).unwrap_or(Rect::ZERO);
    let reach = bounds.abs().origin().to_vec2().hypot() + bounds.size().max_side();
    let step = 10f64.powf((bounds.size().max_side() / 4e9).max(reach / 2e14).max(1e-99).log10().ceil());

    let keep = |cover: &Cover<'_>| {
        let mut fills = (0..).map(|ring| cover.contains(ring));
        let mut polygon_fills = |polygon: &Vec<Ring>| {
            let rings: Vec<bool> = fills.by_ref().take(polygon.len()).collect();
            matches!(rings.split_first(), Some((true, holes)) if !holes.contains(&true))
        };
        let inside: Vec<bool> = operands
            .iter()
            .map(|operand| operand.iter().filter(|polygon| polygon_fills(polygon)).count() > 0)
            .collect();
        let count = inside.iter().filter(|&&is_in| is_in).count();
        match operation {
            "union" => count > 0,
            "intersection" => count == inside.len(),
            "xor" => count % 2 == 1,
            _ => count == 1 && inside[0],
        }
    };
    let found = valid_area(&builder.clone().grid(step).combine(&rings, keep)?)?;
    let signed =
        |(number, ring): (usize, &Ring)| path(ring, ring[0]).area().abs() * if number == 0 { 1.0 } else { -1.0 };
    let expected = expected.iter().flat_map(|polygon| polygon.iter().enumerate()).map(signed).sum();
    let allowed = step * rings.iter().map(|ring| ring.perimeter(step)).sum::<f64>();
    Ok(Comparison { name: name.into(), found, expected, allowed })
}

fn path(ring: &[Point], origin: Point) -> BezPath {
    let points = ring.iter().map(|&point| (point - origin).to_point());
    let elements = points
        .enumerate()
        .map(|(number, point)| if number == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) });
    elements.chain(ring.first().map(|_| PathEl::ClosePath)).collect()
}

fn read(file: &Path) -> Result<Value> {
    serde_json::from_slice(&std::fs::read(file)?).with_context(|| file.display().to_string())
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

fn polygons(feature: &Value) -> Vec<Vec<Ring>> {
    let point = |pair: &Value| Point::new(pair[0].as_f64().unwrap_or(f64::NAN), pair[1].as_f64().unwrap_or(f64::NAN));
    let polygon = |rings: &Value| list(rings).map(|ring| list(ring).map(point).collect()).collect();
    let geometry = &feature["geometry"];
    if geometry["type"] == "Polygon" {
        vec![polygon(&geometry["coordinates"])]
    } else {
        list(&geometry["coordinates"]).map(polygon).collect()
    }
}
