//! `edit`: a map after a list of steps.

use std::io::Write;
use std::path::Path;

use planimap::PlanarMap;
use planimap_formats::saved::{self, Layer};
use planimap_formats::steps::Steps;
use planimap_formats::svg::Picture;

use crate::arguments::Options;
use crate::failure::Failure;
use crate::files;
use crate::format::Format;
use crate::stats::Stats;

pub(crate) fn run(steps_file: &Path, from: Option<&Path>, options: &Options) -> Result<Stats, Failure> {
    let blame = |error: planimap_formats::Error| error.in_file(steps_file);
    let steps = Steps::parse(&files::bytes(steps_file, options)?).map_err(blame)?;
    let (mut layers, mut front) = match from {
        Some(saved) => open(saved, options)?,
        None => (Vec::new(), Layer::new(start(&steps, steps_file, options)?)),
    };
    let mut stats = Stats::default();
    for line in stats.time(|| steps.run(&mut front.map)).map_err(blame)? {
        if options.format() == Some(Format::Standard) {
            crate::tell(line);
        } else {
            // The output is written all the same, if standard output is closed.
            let _ = writeln!(std::io::stdout(), "{line}");
        }
    }
    stats.count_map(&front.map);
    layers.push(front);
    if options.format() == Some(Format::Json) {
        return files::write(&saved::to_json(&layers).map_err(Failure::Save)?, options).map(|()| stats);
    }
    let mut picture = Picture::new();
    layers.iter().filter(|layer| !layer.is_hidden).for_each(|layer| picture.add_painted_map(&layer.map.compacted()));
    files::write(&picture.finish(), options).map(|()| stats)
}

fn start(steps: &Steps, steps_file: &Path, options: &Options) -> Result<PlanarMap<String>, Failure> {
    let step = options.grid.map_or_else(|| options.builder().step_for(steps.paths()), Ok);
    step.and_then(|step| options.builder().grid(step).empty_map())
        .map_err(|error| Failure::Geometry(steps_file.display().to_string(), error))
}

/// The layers behind, and the one in front.
fn open(file: &Path, options: &Options) -> Result<(Vec<Layer>, Layer), Failure> {
    let mut layers = saved::open(&files::bytes(file, options)?).map_err(|error| Failure::Open(file.into(), error))?;
    let mut front = layers.remove(layers.len() - 1);
    options.segment_limit().into_iter().for_each(|limit| front.map.set_segment_limit(limit));
    let map = &front.map;
    // A map rounds its tolerance.
    let as_given = options.builder().grid(map.step()).empty_map::<()>();
    if options.grid.is_some_and(|step| step != map.step())
        || options.rounding.is_some_and(|rounding| rounding != map.rounding())
        || options.tolerance.is_some() && as_given.is_ok_and(|given| given.tolerance() != map.tolerance())
    {
        return Err(Failure::Settings(file.into(), map.step(), map.rounding().name(), map.tolerance()));
    }
    Ok((layers, front))
}
