//! PathBool.js's pairs of curved paths. It takes the raw `d` attributes, and the nonzero rule.

use std::path::Path;

use anyhow::{Context, Result};
use planimap::Builder;
use planimap::kurbo::{BezPath, Shape};
use planimap_formats::svg::Document;

use super::{Comparison, valid_area};
use crate::{entries, stem};

const ARC_TOLERANCE: f64 = 1e-6;

pub(super) fn compare(dir: &Path, builder: &Builder) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    for folder in entries(dir)?.into_iter().filter(|entry| entry.is_dir()) {
        let original = read(&folder, "original")?;
        let operand =
            |id| original.shapes().iter().find(|shape| shape.id() == Some(id)).context("an operand is missing");
        let operands = [operand("a")?, operand("b")?].map(|shape| shape.local_path(ARC_TOLERANCE));
        let step = builder.step_for(&operands)?;
        let allowed = step * operands.iter().map(|operand| operand.perimeter(step)).sum::<f64>();
        for operation in ["union", "difference", "intersection", "exclusion", "division", "fracture"] {
            let name = format!("pathbool/{}/{operation}", stem(&folder));
            let found = area(builder, &operands, operation).context(name.clone())?;
            let pieces = read(&folder, operation)?;
            let expected = pieces.shapes().iter().map(|piece| enclosed(&piece.local_path(ARC_TOLERANCE))).sum();
            comparisons.push(Comparison { name, found, expected, allowed });
        }
    }
    Ok(comparisons)
}

fn area(builder: &Builder, operands: &[BezPath], operation: &str) -> Result<f64> {
    match operation {
        "union" => valid_area(&builder.union(operands)?),
        "difference" => valid_area(&builder.subtract(operands)?),
        "intersection" => valid_area(&builder.intersect(operands)?),
        "exclusion" => valid_area(&builder.xor(operands)?),
        _ => {
            let pieces = builder.divide(operands)?;
            let kept = pieces.iter().filter(|piece| operation == "fracture" || piece.operands().contains(&0));
            kept.map(|piece| valid_area(piece.region())).sum()
        }
    }
}

/// The area of a path whose holes run against its outlines, and whose subpaths may lack their `Z`.
fn enclosed(path: &BezPath) -> f64 {
    let closed = |elements: &[_]| {
        BezPath::from_iter(elements.iter().copied().chain([planimap::kurbo::PathEl::ClosePath])).area()
    };
    path.subpaths().map(closed).sum::<f64>().abs()
}

fn read(folder: &Path, name: &str) -> Result<Document> {
    let file = folder.join(name).with_extension("svg");
    Document::parse(&std::fs::read(&file)?).with_context(|| file.display().to_string())
}
