//! Overlap removal in font sources: the Unified Font Object, versions 2 and 3.
//!
//! ```no_run
//! use planimap_formats::{Limits, ufo::Font};
//!
//! let mut font = Font::open("Font.ufo", &Limits::default())?;
//! let changed = font.remove_overlaps(&planimap::Builder::new())?;
//! font.save("Out.ufo")?;
//! # Ok::<(), planimap_formats::Error>(())
//! ```
//!
//! Only the `<outline>` of a changed glyph in the default layer is written anew, and all else is copied byte for byte.
//! That is why no model of the whole font is used, which would write every file again, and as version 3.

mod components;
mod folder;
mod glif;

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use components::{Edit, Family};
use glif::Glif;
use planimap::Builder;
use planimap::glyph::Contour;
use rayon::prelude::*;

use crate::{Error, Limit, Limits, Warning};

/// The default layer has this folder in every version.
const DEFAULT_LAYER: &str = "glyphs";

/// A font whose default layer has been read.
#[derive(Debug)]
pub struct Font {
    folder: PathBuf,
    glyphs: Vec<Glyph>,
    numbers: HashMap<String, usize>,
    /// For each glyph, how deeply its components are nested.
    levels: Vec<usize>,
    warnings: Vec<Warning>,
}

#[derive(Debug)]
struct Glyph {
    name: String,
    /// The path of its file within the font.
    file: PathBuf,
    glif: Glif,
    is_changed: bool,
}

impl Font {
    /// Reads a `.ufo` folder.
    pub fn open(folder: impl AsRef<Path>, limits: &Limits) -> Result<Self, Error> {
        let folder = folder.as_ref();
        let files = folder::glyph_files(folder, limits)?;
        let sizes = files.iter().filter_map(|(_, file)| folder.join(file).metadata().ok()).map(|file| file.len());
        let size = sizes.fold(0, u64::saturating_add).try_into().unwrap_or(usize::MAX);
        limits.check(Limit::FileSize, size).map_err(|error| error.in_file(folder))?;
        let read = |(name, file): (String, PathBuf)| {
            let path = folder.join(&file);
            let glif = Glif::parse(folder::text(&path, limits)?, limits).map_err(|error| error.in_file(path))?;
            Ok(Glyph { name, file, glif, is_changed: false })
        };
        // All results are collected first, so that the error that is reported does not depend on the threads.
        let glyphs: Vec<Result<Glyph, Error>> = files.into_par_iter().map(read).collect();
        let glyphs: Vec<Glyph> = glyphs.into_iter().collect::<Result<_, _>>()?;
        let numbers = glyphs.iter().map(|glyph| glyph.name.clone()).zip(0..).collect();
        let mut font = Self { folder: folder.into(), glyphs, numbers, levels: Vec::new(), warnings: Vec::new() };
        font.levels = components::levels(&font, limits)?;
        font.warnings.extend(font.glyphs.iter().find_map(|glyph| {
            let component =
                glyph.glif.components.iter().find(|component| !font.numbers.contains_key(&component.base))?;
            let message = format!("a component of a glyph that the font lacks, {:?}, draws nothing", component.base);
            Some(Warning::new(glyph.glif.position(&component.markup), message).in_file(folder.join(&glyph.file)))
        }));
        Ok(font)
    }

    /// What could not be looked at, once for each kind.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The names of the glyphs in the default layer.
    pub fn glyph_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.glyphs.iter().map(|glyph| glyph.name.as_str())
    }

    /// A glyph's contours, followed by those that its components stand for.
    pub fn contours(&self, name: &str) -> Option<Vec<Contour>> {
        Some(Family { font: self, edits: &[] }.contours(*self.numbers.get(name)?))
    }

    /// Removes the overlaps of every glyph, as [`Builder::remove_glyph_overlaps`] does, and returns the names of those
    /// that had any. A component is decomposed only if it overlaps something.
    /// After an error nothing has changed.
    pub fn remove_overlaps(&mut self, builder: &Builder) -> Result<Vec<String>, Error> {
        self.remove_overlaps_with_progress(builder, |_| ControlFlow::Continue(()))
    }

    /// The same. `progress` is told the share of the glyphs that are done, and may break off.
    pub fn remove_overlaps_with_progress(
        &mut self,
        builder: &Builder,
        progress: impl Fn(f64) -> ControlFlow<()> + Sync,
    ) -> Result<Vec<String>, Error> {
        let (mut edits, done): (Vec<Option<Edit>>, _) = (vec![None; self.glyphs.len()], Mutex::new(Some(0)));
        let report = |step: usize| {
            let mut done = done.lock().ok()?;
            *done = done
                .map(|done| done + step)
                .filter(|&done| step == 0 || progress(done as f64 / self.glyphs.len() as f64).is_continue());
            *done
        };
        let mut order: Vec<usize> = (0..self.glyphs.len()).collect();
        order.sort_by_key(|&glyph| self.levels[glyph]);
        // A component is looked at as its glyph will be written, so that glyph comes first.
        for level in order.chunk_by(|&a, &b| self.levels[a] == self.levels[b]) {
            let edit = |&glyph: &usize| {
                report(0).ok_or(planimap::Error::Cancelled)?;
                let edit = Family { font: self, edits: &edits }
                    .edit(glyph, builder)
                    .map_err(|error| self.blame(glyph, error.into()))?;
                report(1).map(|_| edit).ok_or(Error::from(planimap::Error::Cancelled))
            };
            let results: Vec<Result<Option<Edit>, Error>> = level.par_iter().map(edit).collect();
            level.iter().zip(results).try_for_each(|(&glyph, edit)| edit.map(|edit| edits[glyph] = edit))?;
        }
        let rewrite = |(glyph, edit): (usize, Option<Edit>)| {
            Some(self.glyphs[glyph].glif.edited(&edit?).map(|glif| (glyph, glif)))
        };
        let rewritten: Vec<(usize, Glif)> =
            edits.into_par_iter().enumerate().filter_map(rewrite).collect::<Result<_, _>>()?;
        let replace = |(glyph, glif): (usize, Glif)| {
            let glyph = &mut self.glyphs[glyph];
            (glyph.glif, glyph.is_changed) = (glif, true);
            glyph.name.clone()
        };
        Ok(rewritten.into_iter().map(replace).collect())
    }

    /// Writes the font, whole or not at all, copying what has not changed from where it was opened.
    ///
    /// It replaces a font that is there already, which may be this one, but no other folder that holds anything.
    pub fn save(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let changed = self.glyphs.iter().filter(|glyph| glyph.is_changed);
        folder::copy(&self.folder, folder.as_ref(), &changed.map(|glyph| (&*glyph.file, &*glyph.glif.text)).collect())
    }

    fn blame(&self, glyph: usize, error: Error) -> Error {
        error.in_file(self.folder.join(&self.glyphs[glyph].file))
    }
}
