//! `edit`: a map after a list of steps.

use std::io::Write;
use std::path::Path;

use planimap::PlanarMap;
use planimap_formats::steps::Steps;
use planimap_formats::svg::Picture;

use crate::arguments::Options;
use crate::failure::Failure;
use crate::files;
use crate::format::Format;
use crate::stats::Stats;

pub(crate) fn run(steps_file: &Path, from: Option<&Path>, options: &Options) -> Result<Stats, Failure> {
    let blame = |error| Failure::Steps(steps_file.into(), error);
    let steps = Steps::parse(&files::bytes(steps_file, options)?).map_err(blame)?;
    let mut map = from.map_or_else(|| start(&steps, steps_file, options), |saved| open(saved, options))?;
    let mut stats = Stats::default();
    for line in stats.time(|| steps.run(&mut map)).map_err(blame)? {
        // The output is written all the same, if standard output is closed.
        let _ = writeln!(std::io::stdout(), "{line}");
    }
    stats.count_map(&map);
    if options.format() == Some(Format::Json) {
        return files::write(&map.to_json().map_err(Failure::Save)?, options).map(|()| stats);
    }
    let (map, mut picture) = (map.compacted(), Picture::new());
    picture.add_painted_map(&map);
    files::write(&picture.finish(), options).map(|()| stats)
}

fn start(steps: &Steps, steps_file: &Path, options: &Options) -> Result<PlanarMap<String>, Failure> {
    let step = options.grid.map_or_else(|| options.builder().step_for(steps.paths()), Ok);
    step.and_then(|step| options.builder().grid(step).empty_map())
        .map_err(|error| Failure::Geometry(steps_file.display().to_string(), error))
}

fn open(saved: &Path, options: &Options) -> Result<PlanarMap<String>, Failure> {
    let map = planimap_formats::saved::open(&files::bytes(saved, options)?)
        .map_err(|error| Failure::Open(saved.into(), error))?;
    if options.grid.is_some_and(|step| step != map.step())
        || options.rounding.is_some_and(|rounding| rounding != map.rounding())
    {
        return Err(Failure::Settings(saved.into(), map.step(), map.rounding().name()));
    }
    Ok(map)
}
