//! Clipper2's integer polygons. Its areas are of results on the integer grid, so it allows them a percentage.

use std::path::Path;

use anyhow::{Context, Result, bail};
use planimap::kurbo::BezPath;
use planimap::{Builder, FillRule, Region, validate};

use super::{Comparison, valid_area};

#[derive(Default)]
struct Case {
    operation: String,
    fill_rule: FillRule,
    area: f64,
    /// Subjects, clips and open subjects.
    paths: [BezPath; 3],
}

pub(super) fn compare(dir: &Path, builder: &Builder) -> Result<Vec<Comparison>> {
    let mut comparisons = Vec::new();
    for file in ["Polygons", "Lines", "PolytreeHoleOwner", "PolytreeHoleOwner2"] {
        let text = std::fs::read_to_string(dir.join(file).with_extension("txt"))
            .with_context(|| format!("clipper2/{file}"))?;
        for (block, number) in text.split("CAPTION").skip(1).zip(1..) {
            let name = format!("clipper2/{file}/{number}");
            let (case, found) =
                parse(block).and_then(|case| case.area(builder).map(|area| (case, area))).context(name.clone())?;
            let allowed = case.area * allowed_share(file, number);
            comparisons.extend((case.area > 0.0).then_some(Comparison { name, found, expected: case.area, allowed }));
        }
    }
    Ok(comparisons)
}

/// What Clipper2's own tests allow.
fn allowed_share(file: &str, number: u32) -> f64 {
    match (file, number) {
        ("Polygons", 19 | 22 | 23 | 24) => 0.5,
        ("Polygons", 193) => 0.2,
        ("Polygons", 63) => 0.1,
        ("Polygons", 16) => 0.075,
        ("Polygons", 26) => 0.05,
        ("Polygons", 15 | 52..=54 | 59 | 60 | 64 | 117 | 119 | 184) => 0.02,
        _ => 0.01,
    }
}

fn parse(block: &str) -> Result<Case> {
    let (mut case, mut section) = (Case::default(), 0);
    for line in block.lines().skip(1).map(str::trim).filter(|line| !line.is_empty()) {
        match line.split_once(':').map_or((line, ""), |(key, value)| (key, value.trim())) {
            ("CLIPTYPE", operation) => case.operation = operation.into(),
            ("FILLRULE", "EVENODD") => case.fill_rule = FillRule::EvenOdd,
            ("FILLRULE", "NONZERO") => case.fill_rule = FillRule::NonZero,
            ("FILLRULE", "POSITIVE") => case.fill_rule = FillRule::Positive,
            ("FILLRULE", "NEGATIVE") => case.fill_rule = FillRule::Negative,
            ("SOL_AREA", area) => case.area = area.parse()?,
            ("SOL_COUNT", _) => {}
            ("SUBJECTS", _) => section = 0,
            ("CLIPS", _) => section = 1,
            ("SUBJECTS_OPEN", _) => section = 2,
            _ => case.paths[section].extend(
                BezPath::from_svg(&format!("M{}", line.trim_end_matches(','))).with_context(|| line.to_owned())?,
            ),
        }
    }
    Ok(case)
}

impl Case {
    /// The area on the default grid. The results on the integer grid, where far more is degenerate, are validated too.
    fn area(&self, builder: &Builder) -> Result<f64> {
        let builder = builder.clone().fill_rule(self.fill_rule);
        let coarse = builder.clone().grid(1.0);
        validate::map(&coarse.map(&self.paths)?)?;
        valid_area(&self.solve(&coarse)?)?;
        valid_area(&self.solve(&builder)?)
    }

    fn solve(&self, builder: &Builder) -> Result<Region> {
        let operands = &self.paths[..2];
        Ok(match self.operation.as_str() {
            "UNION" => builder.union(operands)?,
            "INTERSECTION" => builder.intersect(operands)?,
            "DIFFERENCE" => builder.subtract(operands)?,
            "XOR" => builder.xor(operands)?,
            other => bail!("unknown operation {other:?}"),
        })
    }
}
