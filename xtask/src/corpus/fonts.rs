//! Fonts: each comes out valid, with its areas, with all else untouched, and is unchanged by a second run.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use planimap::kurbo::{BezPath, Shape};
use planimap::{Builder, glyph, validate};
use planimap_formats::Limits;
use planimap_formats::ufo::Font;

use crate::{entries, find, stem};

/// A glyph that is off the integers is validated to four decimals.
const MAGNIFICATION: f64 = 1e4;

pub(super) fn run(dir: &Path) -> Result<()> {
    let mut verdicts = Vec::new();
    for set in ["ufo-afdko/input", "ufo-booleanoperations", "ufo-decovar", "ufo-mutatorsans"] {
        for source in find(&dir.join(set), "ufo")? {
            verdicts.extend(check(&source).with_context(|| source.display().to_string())?);
        }
    }
    super::tally("glyphs", verdicts)
}

fn check(source: &Path) -> Result<Vec<Result<()>>> {
    let (scratch, open) = (tempfile::tempdir()?, |folder: &Path| Font::open(folder, &Limits::default()));
    let (target, remove) = (scratch.path().join("out.ufo"), |font: &mut Font| font.remove_overlaps(&Builder::new()));
    let (before, mut font) = (open(source)?, open(source)?);
    let changed = remove(&mut font)?;
    font.save(&target)?;
    ensure!(differing_files(source, &target)? == changed.len(), "other files than the changed glyphs differ");
    let again = remove(&mut open(&target)?)?;
    ensure!(again.is_empty(), "a second run changes {again:?}");

    let (after, expected) = (open(&target)?, expected(source, scratch.path())?.as_deref().map(open).transpose()?);
    let check_glyph = |name: &str| {
        let contours = after.contours(name).context("it is lost")?;
        let is_changed = changed.iter().any(|one| one == name);
        match validate::glyph(&contours, 1.0) {
            // A glyph with no overlap is untouched, even if it is off the grid.
            Err(violation) if violation.fault == validate::Fault::OffGrid && !is_changed => {
                let mut fine = contours.clone();
                let nodes = fine.iter_mut().flat_map(|contour| &mut contour.nodes);
                nodes.for_each(|node| node.point = (node.point.to_vec2() * MAGNIFICATION).to_point().round());
                validate::glyph(&fine, 1.0)
            }
            verdict => verdict,
        }?;
        let path = glyph::to_bez_path(&contours)?;
        for model in [Some(&before), expected.as_ref()].into_iter().flatten() {
            let Some(model) = model.contours(name) else { continue };
            agree(&path, &glyph::to_bez_path(&model)?)?;
        }
        anyhow::Ok(())
    };
    Ok(before
        .glyph_names()
        .map(|name| check_glyph(name).with_context(|| format!("{}: {name}", stem(source))))
        .collect())
}

/// The area between two outlines is on average less than a quarter of a unit wide.
fn agree(ours: &BezPath, theirs: &BezPath) -> Result<()> {
    let (between, allowed) = (Builder::new().grid(0.01).xor([ours, theirs])?.area(), ours.perimeter(0.1) / 4.0);
    ensure!(between <= allowed, "an area of {between} differs, and {allowed} may");
    Ok(())
}

/// The font that another tool has made of this one.
fn expected(source: &Path, scratch: &Path) -> Result<Option<std::path::PathBuf>> {
    let layer = source.join("glyphs.union");
    if !layer.exists() {
        return Ok(
            Some(source.join(format!("../../expected/{}-dflt-layer.ufo", stem(source)))).filter(|font| font.exists())
        );
    }
    let font = scratch.join("expected.ufo");
    fs::create_dir_all(font.join("glyphs"))?;
    fs::copy(source.join("metainfo.plist"), font.join("metainfo.plist"))?;
    for file in entries(&layer)? {
        fs::copy(&file, font.join("glyphs").join(file.strip_prefix(&layer)?))?;
    }
    Ok(Some(font))
}

fn differing_files(source: &Path, target: &Path) -> Result<usize> {
    if !source.is_dir() {
        return Ok(usize::from(fs::read(source)? != fs::read(target)?));
    }
    entries(source)?.iter().map(|entry| differing_files(entry, &target.join(entry.strip_prefix(source)?))).sum()
}
