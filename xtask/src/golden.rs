//! Golden files: each fixture through each rounding, validated, and then compared with `fixtures/golden`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use planimap::kurbo::{Affine, BezPath, PathSeg};
use planimap::{Builder, FillRule, Region, Rounding, validate};
use planimap_formats::steps::Steps;
use planimap_formats::svg::{Document, Picture};
use rayon::prelude::*;

use crate::support::drawing::Drawing;
use crate::support::oracle;
use crate::{difference, entries, stem};

/// The drawings are a few hundred units across; the cases are drawn for a step of 1.
const DRAWING_STEP: f64 = 0.1;
const JOBS: [&str; 8] = ["map", "union", "intersect", "subtract", "xor", "divide", "clip", "remove-overlaps"];

struct Fixture {
    file: PathBuf,
    job: &'static str,
    step: f64,
    rounding: Rounding,
    /// Its row of `expected.tsv`.
    expected: Option<Vec<String>>,
}

pub(crate) fn run(fixtures: &Path, pictures: &Path, bless: bool) -> Result<()> {
    let (all, golden) = (list(fixtures)?, fixtures.join("golden"));
    let check = |fixture: &Fixture| {
        let (file, actual) = (golden.join(fixture.name()), fixture.validated_output()?);
        let expected = fs::read_to_string(&file).ok();
        if expected.as_ref() == Some(&actual) {
            return Ok(());
        } else if bless {
            return write(&file, &actual);
        }
        let picture = pictures.join(fixture.name());
        write(&picture, &difference::picture(&expected.context("there is no golden file")?, &actual)?)?;
        bail!("the result is valid, but differs from its golden file: see {}", picture.display())
    };
    let mut failures: Vec<String> =
        all.par_iter().filter_map(|fixture| Some(format!("{}: {:#}", fixture.name(), check(fixture).err()?))).collect();
    for file in Rounding::ALL.iter().flat_map(|rounding| entries(&golden.join(rounding.name()))).flatten() {
        if all.iter().all(|fixture| golden.join(fixture.name()) != file) {
            if bless {
                fs::remove_file(file)?
            } else {
                failures.push(format!("{}: no fixture gives it", file.display()))
            }
        }
    }
    println!("golden: {} passed, {} failed", all.len().saturating_sub(failures.len()), failures.len());
    ensure!(failures.is_empty(), "{}\nIf a change is meant, run `cargo xtask golden --bless`.", failures.join("\n"));
    Ok(())
}

fn write(file: &Path, text: &str) -> Result<()> {
    file.parent().map(fs::create_dir_all).transpose()?;
    Ok(fs::write(file, text)?)
}

fn list(fixtures: &Path) -> Result<Vec<Fixture>> {
    let table = fs::read_to_string(fixtures.join("cases/expected.tsv"))?;
    let mut all = Vec::new();
    for &rounding in Rounding::ALL {
        for row in table.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect::<Vec<_>>()) {
            all.push(Fixture {
                file: fixtures.join("cases").join(&row[0]),
                job: "map",
                step: 1.0,
                rounding,
                expected: Some(row),
            });
        }
        for file in entries(&fixtures.join("edits"))? {
            all.push(Fixture { file, job: "edit", step: DRAWING_STEP, rounding, expected: None });
        }
        for file in entries(&fixtures.join("drawings"))? {
            all.extend(JOBS.map(|job| Fixture {
                file: file.clone(),
                job,
                step: DRAWING_STEP,
                rounding,
                expected: None,
            }));
        }
    }
    Ok(all)
}

impl Fixture {
    fn name(&self) -> String {
        format!("{}/{}.{}.svg", self.rounding.name(), stem(&self.file), self.job)
    }

    fn validated_edit(&self) -> Result<String> {
        let (mut map, mut picture) =
            (Builder::new().grid(self.step).rounding(self.rounding).empty_map()?, Picture::new());
        Steps::parse(&fs::read(&self.file)?)?.run(&mut map)?;
        validate::map(&map)?;
        picture.add_painted_map(&map.compacted());
        Ok(picture.finish())
    }

    fn validated_output(&self) -> Result<String> {
        if self.job == "edit" {
            return self.validated_edit();
        }
        let document = Document::parse(&fs::read(&self.file)?)?;
        let (builder, mut picture) = (Builder::new().grid(self.step).rounding(self.rounding), Picture::over(&document));
        let paths: Vec<BezPath> = document.shapes().iter().map(|shape| shape.path(self.step / 10.0)).collect();
        let (mut fills, mut operands) = (Vec::new(), Vec::new());
        for (paint, path) in document.shapes().iter().map(|shape| shape.paint()).zip(&paths) {
            fills.extend(paint.fill());
            operands.extend(paint.fill().map(|_| (path, paint.fill_rule())));
        }
        let mut add =
            |region: Region, operands: &[(&BezPath, FillRule)], keep: &dyn Fn(&[bool]) -> bool, fill: usize| {
                self.check_region(&region, operands, keep)
                    .map(|()| picture.add_area(&region.to_bez_path(), fills[fill]))
            };
        let count = |cover: &[bool]| cover.iter().filter(|&&is_in| is_in).count();
        match self.job {
            "union" => add(builder.union(&operands)?, &operands, &|cover| count(cover) > 0, 0)?,
            "intersect" => add(builder.intersect(&operands[..2])?, &operands[..2], &|cover| count(cover) == 2, 0)?,
            "subtract" => add(builder.subtract(&operands)?, &operands, &|cover| cover[0] && count(cover) == 1, 0)?,
            "xor" => add(builder.xor(&operands)?, &operands, &|cover| count(cover) % 2 == 1, 0)?,
            "remove-overlaps" => (0..operands.len())
                .try_for_each(|i| add(builder.remove_overlaps(operands[i])?, &operands[i..=i], &|cover| cover[0], i))?,
            "divide" => {
                let pieces = builder.divide(&operands)?;
                for piece in &pieces {
                    validate::region(piece.region())?;
                    picture
                        .add_area(&piece.region().to_bez_path(), fills[piece.operands()[piece.operands().len() - 1]]);
                }
                let together: BezPath = pieces.iter().flat_map(|piece| piece.region().to_bez_path()).collect();
                self.check_area(&together, &operands, &|cover| count(cover) > 0)?;
            }
            "clip" => {
                let clipped = builder.clip(&paths[1..], operands[0])?.to_bez_path();
                validate::curves([&clipped], self.step)?;
                picture.add_curves(&clipped, "black");
            }
            _ => {
                let map = builder.map(&paths)?;
                validate::map(&map)?;
                self.check_counts(&map)?;
                picture.add_map(&map);
            }
        }
        Ok(picture.finish())
    }

    fn check_counts(&self, map: &planimap::PlanarMap) -> Result<()> {
        let Some([_, faces, most_segments, holds_for_polyline]) = self.expected.as_deref() else { return Ok(()) };
        let (found, segments) = (map.faces().len(), map.edges().flat_map(|edge| edge.polycurve().segments()).count());
        let is_curved = self.rounding == Rounding::Bezier;
        let faces_hold = faces != "any" && (is_curved || holds_for_polyline == "yes");
        ensure!(!faces_hold || *faces == found.to_string(), "{found} faces, not {faces}");
        ensure!(!is_curved || segments <= most_segments.parse::<usize>()?, "{segments} segments, over {most_segments}");
        Ok(())
    }

    fn check_region(
        &self,
        region: &Region,
        operands: &[(&BezPath, FillRule)],
        keep: &dyn Fn(&[bool]) -> bool,
    ) -> Result<()> {
        validate::region(region)?;
        self.check_area(&region.to_bez_path(), operands, keep)
    }

    fn check_area(
        &self,
        result: &BezPath,
        operands: &[(&BezPath, FillRule)],
        keep: &dyn Fn(&[bool]) -> bool,
    ) -> Result<()> {
        let in_steps = |path: &BezPath| {
            let control = |segment: PathSeg| match Affine::scale(1.0 / self.step) * segment {
                PathSeg::Line(line) => vec![line.p0, line.p1],
                PathSeg::Quad(quad) => vec![quad.p0, quad.p1, quad.p2],
                PathSeg::Cubic(cubic) => vec![cubic.p0, cubic.p1, cubic.p2, cubic.p3],
            };
            Drawing(
                path.subpaths()
                    .map(|elements| planimap::kurbo::segments(elements.iter().copied()).map(control).collect())
                    .collect(),
            )
        };
        let operands: Vec<_> = operands.iter().map(|&(path, rule)| (in_steps(path), rule)).collect();
        let points: Vec<_> = operands.iter().flat_map(|(operand, _)| oracle::probes(operand, 100)).collect();
        oracle::check_area(&in_steps(result), &operands, &points, keep).map_err(|fault| anyhow!(fault))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fixtures_match_their_golden_files() {
        run(&crate::workspace().join("fixtures"), &crate::workspace().join("target/golden"), false).unwrap();
    }

    #[test]
    fn a_change_is_drawn_and_a_wrong_result_is_not_blessed() {
        let folder = tempfile::tempdir().unwrap();
        let (root, pictures) = (folder.path(), folder.path().join("pictures"));
        let case = |data: &str, faces: u32| {
            write(&root.join("cases/a.svg"), &format!("<svg><path d='{data}'/></svg>")).unwrap();
            write(&root.join("cases/expected.tsv"), &format!("header\na.svg\t{faces}\t9\tyes\n")).unwrap();
        };
        ["drawings", "edits"].into_iter().for_each(|name| fs::create_dir(root.join(name)).unwrap());
        case("M0 0H9V9Z", 2);
        assert!(run(root, &pictures, true).unwrap_err().to_string().contains("1 faces, not 2"));
        assert!(!root.join("golden").exists());
        case("M0 0H9V9Z", 1);
        run(root, &pictures, true).unwrap();
        case("M0 0H9V7Z", 1);
        assert!(run(root, &pictures, false).unwrap_err().to_string().contains("differs"));
        let picture = fs::read_to_string(pictures.join("polyline/a.map.svg")).unwrap();
        assert!(picture.contains(r#"stroke="red" d="M9 0L9 9"#) && picture.contains(r#"stroke="green" d="M9 0L9 7"#));
    }
}
