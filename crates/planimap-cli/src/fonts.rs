//! `remove-overlaps` on a font.

use std::path::Path;

use planimap_formats::ufo::Font;

use crate::arguments::{Inputs, Options};
use crate::failure::Failure;
use crate::files;
use crate::progress::Bar;
use crate::stats::Stats;

/// Writes the font if there is an output, and returns the names of the glyphs that had overlaps.
pub(crate) fn run(path: &Path, inputs: &Inputs, options: &Options, stats: &mut Stats) -> Result<Vec<String>, Failure> {
    let mut font = Font::open(path, &options.limits())?;
    files::warn(font.warnings(), path);
    let bar = Bar::new();
    let changed = stats.time(|| font.remove_overlaps_with_progress(&options.builder_with_grid(), bar.reporter()))?;
    drop(bar);
    stats.grid = options.grid.unwrap_or(1.0);
    if options.stats {
        let paths = font.glyph_names().filter_map(|name| planimap::glyph::to_bez_path(&font.contours(name)?).ok());
        stats.segments += paths.map(|path| path.segments().count()).sum::<usize>();
    }
    options.output.iter().try_for_each(|output| font.save(output))?;
    let prefix = if inputs.files.len() > 1 { format!("{}: ", path.display()) } else { String::new() };
    Ok(changed.iter().map(|name| format!("{prefix}{}", name.escape_debug())).collect())
}
