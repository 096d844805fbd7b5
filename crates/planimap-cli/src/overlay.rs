//! `overlay`: GeoJSON layers combined.

use planimap_formats::geojson::{Feature, Layer, Overlay};

use crate::arguments::{Layers, Options};
use crate::failure::Failure;
use crate::files::{self, Content, File};
use crate::format::Format;
use crate::progress::Bar;
use crate::stats::Stats;

pub(crate) fn run(job: &Layers, options: &Options) -> Result<Stats, Failure> {
    if let Some(other) = job.files.iter().find(|file| Format::of(file).is_none_or(|format| format == Format::Ufo)) {
        return Err(Failure::WrongFormat(other.clone(), ".geojson"));
    }
    let layer = |file: File| match file.content {
        Content::Layer(layer) => Ok(layer),
        Content::Drawing(_) => Err(Failure::WrongFormat(file.path, ".geojson")),
    };
    let layers: Vec<Layer> = files::read_all(&job.files, options)?.into_iter().map(layer).collect::<Result<_, _>>()?;
    let overlay = Overlay::new(job.how).within(&options.limits());
    let overlay = job.dissolve.iter().fold(overlay, |overlay, property| overlay.dissolved_by(property));
    let overlay = if job.touches { overlay.with_touches() } else { overlay };
    let overlay = if job.measure { overlay.with_measures() } else { overlay };

    let (mut stats, bar) = (Stats::default(), Bar::new());
    let result = stats.time(|| overlay.run(&layers, &bar.watch(options.builder_with_grid())))?;
    drop(bar);
    result.warnings().iter().for_each(crate::warn);
    (stats.grid, stats.segments) =
        (result.step().unwrap_or(1.0), result.features().iter().map(Feature::segment_count).sum());
    files::write_layer(&result, options).map(|()| stats)
}
