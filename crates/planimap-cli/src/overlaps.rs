//! `remove-overlaps`: each filled shape on its own, in its own coordinates, so that its transforms stay as they are.

use std::io::Write;
use std::process::ExitCode;

use planimap::kurbo::BezPath;
use planimap::{Builder, FillRule, Region};
use planimap_formats::svg::{ARC_TOLERANCE, Shape};
use rayon::prelude::*;

use crate::arguments::Options;
use crate::failure::Failure;
use crate::files::File;

use crate::stats::Stats;

pub(crate) fn remove(file: &File, options: &Options) -> Result<(String, Stats), Failure> {
    let mut stats = Stats::default();
    let regions = for_each_shape(file, options, &mut stats, |builder, shape| builder.remove_overlaps(shape))?;
    stats.count(regions.iter().flatten().flat_map(|region| region.rings()));
    Ok((
        file.document.with_paths(
            regions
                .iter()
                .map(|region| region.as_ref().filter(|region| !region.is_unchanged()).map(Region::to_bez_path)),
        ),
        stats,
    ))
}

pub(crate) fn check(files: &[File], options: &Options) -> Result<(ExitCode, Stats), Failure> {
    let (mut status, mut stats) = (ExitCode::SUCCESS, Stats::default());
    for file in files {
        let verdicts = for_each_shape(file, options, &mut stats, |builder, shape| builder.has_overlaps(shape))?;
        for (shape, _) in file.document.shapes().iter().zip(verdicts).filter(|(_, overlaps)| *overlaps == Some(true)) {
            // The status says it too, if standard output is closed.
            let _ = writeln!(std::io::stdout(), "{}", file.name(shape));
            status = ExitCode::FAILURE;
        }
    }
    Ok((status, stats))
}

/// Runs a job on the filled shapes, side by side. `stats` gets the finest grid that was used.
fn for_each_shape<T: Send>(
    file: &File,
    options: &Options,
    stats: &mut Stats,
    job: impl Fn(&Builder, (&BezPath, FillRule)) -> Result<T, planimap::Error> + Sync,
) -> Result<Vec<Option<T>>, Failure> {
    let shapes = file.document.shapes();
    let blame = |shape: &Shape, error: planimap::Error| Failure::Geometry(file.name(shape), error);
    let mut prepared = Vec::with_capacity(shapes.len());
    for shape in shapes {
        let step = || step_of(shape, options, stats).map_err(|error| blame(shape, error));
        let step = shape.paint().fill().is_some().then(step).transpose()?;
        prepared.push(step.map(|step| (step, shape.local_path(ARC_TOLERANCE * step))));
    }
    let steps = prepared.iter().flatten().map(|&(step, _)| step).chain((stats.grid > 0.0).then_some(stats.grid));
    stats.grid = steps.reduce(f64::min).or(options.grid).unwrap_or(1.0);

    let run = |(shape, prepared): (&Shape, &Option<(f64, BezPath)>)| {
        let Some((step, path)) = prepared else { return Ok(None) };
        let fill_rule = options.fill_rule.unwrap_or(shape.paint().fill_rule());
        job(&options.builder().grid(*step), (path, fill_rule)).map(Some).map_err(|error| blame(shape, error))
    };
    // All results are collected first, so that the error that is reported does not depend on the threads.
    stats.time(|| shapes.par_iter().zip(&prepared).map(run).collect::<Vec<_>>()).into_iter().collect()
}

/// Where transforms enlarge a shape, a given step is divided by ten until it is no longer enlarged.
fn step_of(shape: &Shape, options: &Options, stats: &mut Stats) -> Result<f64, planimap::Error> {
    let Some(step) = options.grid else {
        let rough = shape.local_path(f64::INFINITY);
        return stats.time(|| options.builder().step_for([rough]));
    };
    let powers = std::iter::successors(Some(1.0), |power| Some(power * 10.0));
    // A rotation's scale may come out a rounding above one.
    Ok(step / powers.take(23).find(|power| shape.scale() <= power * 1.001).unwrap_or(1.0))
}
