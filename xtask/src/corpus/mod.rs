//! Other projects' test data: every result is validated, and its area compared with the one that they expect.

mod clipper2;
mod drawings;
mod fonts;
mod jts;
mod natural_earth;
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
    let sets = [drawings::run, fonts::run, jts::run, natural_earth::run, booleans];
    let failures: Vec<String> = sets.iter().filter_map(|run| Some(format!("{:#}", run(dir).err()?))).collect();
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

/// Prints how many cases of a set passed, and fails if any did not.
fn tally(set: &str, verdicts: impl IntoIterator<Item = Result<()>>) -> Result<()> {
    let (passed, failed): (Vec<_>, Vec<_>) = verdicts.into_iter().partition(Result::is_ok);
    println!("{set}: {} passed, {} failed", passed.len(), failed.len());
    let causes: Vec<String> = failed.into_iter().filter_map(|verdict| Some(format!("{:#}", verdict.err()?))).collect();
    ensure!(causes.is_empty(), "{}", causes.join("\n"));
    ensure!(!passed.is_empty(), "{set}: there are no cases");
    Ok(())
}

fn booleans(dir: &Path) -> Result<()> {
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
    println!("booleans: {} passed, {} failed", total - failures.len(), failures.len());
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(())
}

fn valid_area(region: &Region) -> Result<f64> {
    validate::region(region)?;
    Ok(region.area())
}
