//! Other projects' test data: every result is validated, and its area compared with the one that they expect.

mod clipper2;
mod pathbool;
mod polygon_clipping;

use std::path::Path;

use anyhow::{Result, ensure};
use planimap::{Builder, Region, Rounding, validate};

/// Cases whose expected area is known to be off, each with the reason.
const KNOWN: &str = include_str!("disagreements.tsv");

/// Our area and theirs, for one case.
struct Comparison {
    name: String,
    found: f64,
    expected: f64,
    allowed: f64,
}

pub(crate) fn run(dir: &Path) -> Result<()> {
    let known: Vec<&str> = KNOWN.lines().skip(1).filter_map(|line| line.split('\t').next()).collect();
    let (mut total, mut failures) = (0, Vec::new());
    for &rounding in Rounding::ALL {
        let builder = Builder::new().rounding(rounding);
        let mut all = clipper2::compare(&dir.join("clipper2"), &builder)?;
        all.extend(polygon_clipping::compare(&dir.join("polygon-clipping"), &builder)?);
        all.extend(pathbool::compare(&dir.join("pathbool"), &builder)?);
        for Comparison { name, found, expected, allowed } in &all {
            match ((found - expected).abs() <= *allowed, known.contains(&name.as_str())) {
                (true, true) => failures.push(format!("{rounding:?}: {name} agrees, but is listed as a disagreement")),
                (false, false) => {
                    failures.push(format!("{rounding:?}: {name} has area {found}, not {expected} ± {allowed}"))
                }
                _ => {}
            }
        }
        total += all.len();
        println!("{}: {} areas compared, {} of them listed as disagreements", rounding.name(), all.len(), known.len());
    }
    println!("corpus: {} passed, {} failed", total - failures.len(), failures.len());
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

fn valid_area(region: &Region) -> Result<f64> {
    validate::region(region)?;
    Ok(region.area())
}
