//! `remove-overlaps`: each filled shape on its own, in its own coordinates, so that its transforms stay as they are.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};

use planimap::kurbo::{BezPath, PathEl};
use planimap::{Builder, FillRule};
use planimap_formats::Position;
use planimap_formats::svg::{ARC_TOLERANCE, Document, Shape};
use rayon::prelude::*;

use crate::arguments::{Inputs, Options};
use crate::failure::Failure;
use crate::files::{self, Content, File};
use crate::fonts;
use crate::format::Format;
use crate::progress::Bar;
use crate::stats::Stats;

/// Rewrites the one input; or, if there is no output, lists what overlaps in all.
pub(crate) fn run(inputs: &Inputs, options: &Options) -> Result<(ExitCode, Stats), Failure> {
    let (mut status, mut stats) = (ExitCode::SUCCESS, Stats::default());
    for path in &inputs.files {
        let job = if Format::of(path) == Some(Format::Ufo) { fonts::run } else { on_drawing };
        for name in job(path, inputs, options, &mut stats)?.iter().filter(|_| options.output.is_none()) {
            // The status says it too, if standard output is closed.
            let _ = writeln!(std::io::stdout(), "{name}");
            status = ExitCode::FAILURE;
        }
    }
    Ok((status, stats))
}

fn on_drawing(path: &Path, inputs: &Inputs, options: &Options, stats: &mut Stats) -> Result<Vec<String>, Failure> {
    let wrong_format = || Failure::WrongFormat(path.into(), ".svg, .svgz and .ufo");
    Format::of(path).ok_or_else(wrong_format)?;
    let file = files::read(path, options)?;
    let Content::Drawing(document) = &file.content else { return Err(wrong_format()) };
    let chosen = choose(&file, document, &inputs.ids, options)?;
    let shapes: Vec<&Shape> = chosen.iter().map(|&shape| &document.shapes()[shape]).collect();
    if options.output.is_none() {
        let verdicts = for_each_shape(&file, &shapes, options, stats, |builder, shape| builder.has_overlaps(shape))?;
        let mut found: Vec<&Shape> =
            shapes.into_iter().zip(verdicts).filter_map(|(shape, overlaps)| overlaps.then_some(shape)).collect();
        found.dedup_by_key(|shape| shape.position());
        return Ok(found.into_iter().map(|shape| file.name_of(shape)).collect());
    }
    let regions = for_each_shape(&file, &shapes, options, stats, |builder, shape| builder.remove_overlaps(shape))?;
    stats.count(regions.iter().flat_map(|region| region.rings()));
    let mut paths = vec![None; document.shapes().len()];
    for (shape, region) in chosen.into_iter().zip(regions).filter(|(_, region)| !region.is_unchanged()) {
        paths[shape] = Some(region.to_bez_path());
    }
    files::write(&document.with_paths(paths), options).map(|()| Vec::new())
}

/// One filled shape for each element. Of copies, which are rewritten together, that is the one which is drawn largest.
/// A check looks at all copies.
fn choose(file: &File, document: &Document, ids: &[String], options: &Options) -> Result<Vec<usize>, Failure> {
    let (shapes, mut is_wanted) = (document.shapes(), vec![ids.is_empty(); document.shapes().len()]);
    for id in ids {
        let named = Some(document.select(id)).filter(|named| !named.is_empty());
        named
            .ok_or_else(|| Failure::NoSuchId(id.clone(), "visible shape or group"))?
            .into_iter()
            .for_each(|shape| is_wanted[shape] = true);
    }
    let mut elements: BTreeMap<Position, Vec<usize>> = BTreeMap::new();
    (0..shapes.len()).for_each(|shape| elements.entry(shapes[shape].position()).or_default().push(shape));
    let is_filled = |shape: usize| shapes[shape].paint().fill().is_some();
    let form = |shape: usize| {
        let rule = options.fill_rule.unwrap_or(shapes[shape].paint().fill_rule());
        (is_filled(shape), rule, shapes[shape].local_path(f64::INFINITY))
    };
    // Filling closes a subpath, and a stroke would show that.
    let is_open_stroke = |shape: usize| {
        let is_open = |subpath: &[PathEl]| {
            subpath.len() > 1
                && subpath.last() != Some(&PathEl::ClosePath)
                && subpath[0].end_point() != subpath[subpath.len() - 1].end_point()
        };
        shapes[shape].paint().stroke().is_some() && shapes[shape].local_path(f64::INFINITY).subpaths().any(is_open)
    };
    let (mut chosen, mut warned) = (Vec::new(), Vec::new());
    for copies in
        elements.into_values().filter(|copies| copies.iter().any(|&shape| is_wanted[shape] && is_filled(shape)))
    {
        let why = if copies.iter().any(|&shape| is_open_stroke(shape)) {
            "a stroked shape with an open subpath"
        } else if options.output.is_none() {
            chosen.extend(copies.into_iter().filter(|&shape| is_filled(shape)));
            continue;
        } else if !shapes[copies[0]].is_rewritable() {
            "a shape that a selector tells by its geometry, or names as a sibling,"
        } else if copies.windows(2).any(|pair| form(pair[0]) != form(pair[1])) {
            "a shape whose copies differ in being filled, in fill rule or in size"
        } else {
            chosen.extend(copies.into_iter().max_by(|&a, &b| shapes[a].scale().total_cmp(&shapes[b].scale())));
            continue;
        };
        if !warned.contains(&why) {
            warned.push(why);
            crate::warn(format_args!("{}: {why} is left as it is", file.name_of(&shapes[copies[0]])));
        }
    }
    Ok(chosen)
}

/// Runs a job on some shapes, side by side. `stats` gets the finest grid that was used.
fn for_each_shape<T: Send>(
    file: &File,
    shapes: &[&Shape],
    options: &Options,
    stats: &mut Stats,
    job: impl Fn(&Builder, (&BezPath, FillRule)) -> Result<T, planimap::Error> + Sync,
) -> Result<Vec<T>, Failure> {
    let blame = |shape: &Shape, error: planimap::Error| Failure::Geometry(file.name_of(shape), error);
    let mut prepared = Vec::with_capacity(shapes.len());
    for shape in shapes {
        let step = step_of(shape, options, stats).map_err(|error| blame(shape, error))?;
        prepared.push((step, shape.local_path(ARC_TOLERANCE * step)));
    }
    let steps = prepared.iter().map(|&(step, _)| step).chain((stats.grid > 0.0).then_some(stats.grid));
    stats.grid = steps.reduce(f64::min).or(options.grid).unwrap_or(1.0);

    let (bar, done) = (Bar::new(), AtomicUsize::new(0));
    let (builder, report) =
        (if shapes.len() == 1 { bar.watch(options.builder()) } else { options.builder() }, bar.reporter());
    let run = |(shape, (step, path)): (&&Shape, &(f64, BezPath))| {
        let result = job(&builder.clone().grid(*step), (path, options.fill_rule.unwrap_or(shape.paint().fill_rule())));
        _ = report((done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / shapes.len() as f64);
        result.map_err(|error| blame(shape, error))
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
