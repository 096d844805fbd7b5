//! The jobs that lay all shapes and features over each other, and draw a new result.

use planimap::kurbo::BezPath;
use planimap::{Builder, Error, FillRule, Input, Region, Rounding};
use planimap_formats::svg::ARC_TOLERANCE;

use crate::arguments::{Inputs, Options};
use crate::canvas::Canvas;
use crate::failure::Failure;
use crate::files::{self, File};
use crate::format::Format;
use crate::operands::{self, Group, Item};
use crate::progress::Bar;
use crate::stats::Stats;

type Operand<'a> = Vec<&'a dyn Input>;
type Grouping = for<'a> fn(&'a [File], &[String]) -> Result<Vec<Group<'a>>, Failure>;

pub(crate) fn map(inputs: &Inputs, close_gaps: Option<f64>, options: &Options) -> Result<Stats, Failure> {
    run(inputs, operands::curves, options, |run| {
        operands::warn_of_points(&run.groups);
        let map = run.compute(|builder, curves| {
            let mut map = builder.map(curves)?;
            let Some(distance) = close_gaps else { return Ok(map) };
            map.close_gaps(distance).map(|_| map.compacted())
        })?;
        run.stats.count_map(&map);
        if options.format() == Some(Format::Json) {
            run.saved = Some(map.to_json());
            return Ok(());
        }
        run.canvas.add_map(&map)
    })
}

pub(crate) fn boolean(
    inputs: &Inputs,
    job: fn(&Builder, &[Operand<'_>]) -> Result<Region, Error>,
    options: &Options,
) -> Result<Stats, Failure> {
    run(inputs, operands::areas, options, |run| {
        let region = run.compute(job)?;
        run.add_region(&region, run.groups.iter().position(|group| !group.is_empty()))
    })
}

pub(crate) fn divide(inputs: &Inputs, options: &Options) -> Result<Stats, Failure> {
    run(inputs, operands::areas, options, |run| {
        let pieces = run.compute(|builder, operands| builder.divide(operands))?;
        pieces.iter().try_for_each(|piece| run.add_region(piece.region(), piece.operands().last().copied()))
    })
}

pub(crate) fn clip(inputs: &Inputs, outside: bool, options: &Options) -> Result<Stats, Failure> {
    run(inputs, operands::curves_and_window, options, |run| {
        operands::warn_of_points(&run.groups);
        let clipped = run.compute(|builder, operands| {
            let (curves, window) = operands.split_at(operands.len() - 1);
            if outside { builder.clip_outside(curves, window) } else { builder.clip(curves, window) }
        })?;
        let parts: Vec<_> = clipped.parts().collect();
        run.stats.count(parts.iter().map(|&(_, part)| part));
        parts.chunk_by(|a, b| a.0 == b.0).try_for_each(|of_item| {
            run.canvas.add_curves(of_item.iter().map(|&(_, part)| part), run.groups[of_item[0].0][0])
        })
    })
}

/// Reads the inputs, does a job on them, and writes its result.
fn run(
    inputs: &Inputs,
    grouping: Grouping,
    options: &Options,
    job: impl FnOnce(&mut Run<'_>) -> Result<(), Error>,
) -> Result<Stats, Failure> {
    let files = files::read_all(&inputs.files, options)?;
    let (groups, canvas, bar) = (grouping(&files, &inputs.ids)?, Canvas::over(&files[0], options), Bar::new());
    let mut builder = bar.watch(options.builder());
    // GeoJSON has no curves.
    if matches!(canvas, Canvas::Layer(_)) && options.rounding.is_none() {
        builder = Rounding::ALL.iter().copied().filter(|one| one.name() == "polyline").fold(builder, Builder::rounding);
    }
    let mut run = Run { groups, paths: Vec::new(), builder, canvas, saved: None, stats: Stats::default() };
    run.choose_grid(options)
        .and_then(|()| job(&mut run))
        .map_err(|error| Failure::Geometry(run.culprit(&error), error))?;
    drop(bar);
    match run.saved {
        Some(json) => files::write(&json.map_err(Failure::Save)?, options)?,
        None => run.canvas.write(options)?,
    }
    Ok(run.stats)
}

struct Run<'a> {
    groups: Vec<Group<'a>>,
    /// One for each shape among the groups.
    paths: Vec<(BezPath, FillRule)>,
    builder: Builder,
    canvas: Canvas,
    /// A saved map, to be written in place of the canvas.
    saved: Option<Result<String, planimap::map::OpenError>>,
    stats: Stats,
}

impl Run<'_> {
    /// The grid says how closely to follow arcs, so it is chosen from a rough reading of them.
    fn choose_grid(&mut self, options: &Options) -> Result<(), Error> {
        let step = match options.grid {
            Some(step) => step,
            None => {
                self.convert(f64::INFINITY, options);
                self.compute(|builder, operands| builder.step_for(operands))?
            }
        };
        self.convert(ARC_TOLERANCE * step, options);
        (self.builder, self.stats.grid) = (self.builder.clone().grid(step), step);
        Ok(())
    }

    fn convert(&mut self, tolerance: f64, options: &Options) {
        let path = |item: &Item<'_>| match item {
            Item::Shape(_, shape) => {
                Some((shape.path(tolerance), options.fill_rule.unwrap_or(shape.paint().fill_rule())))
            }
            Item::Feature(..) => None,
        };
        self.paths = self.groups.iter().flatten().filter_map(path).collect();
    }

    fn compute<T>(&mut self, job: impl FnOnce(&Builder, &[Operand<'_>]) -> Result<T, Error>) -> Result<T, Error> {
        let operands = operands(&self.groups, &self.paths);
        self.stats.time(|| job(&self.builder, &operands))
    }

    /// The first item with which the input is at fault.
    fn culprit(&self, error: &Error) -> String {
        let item = error.place().and_then(|place| {
            let operands = operands(&self.groups, &self.paths);
            let (before, own) = (operands[..place.input].iter().map(Vec::as_slice), &operands[place.input]);
            let is_sound = |&count: &usize| self.builder.step_for(before.clone().chain([&own[..count]])).is_ok();
            self.groups[place.input].get((1..own.len()).collect::<Vec<_>>().partition_point(is_sound))
        });
        item.map_or_else(|| "the drawing".into(), |item| item.name())
    }

    /// An operand of many items has the paint of its first.
    fn add_region(&mut self, region: &Region, painted_as: Option<usize>) -> Result<(), Error> {
        self.stats.count(region.rings());
        self.canvas.add_area(region, painted_as.and_then(|operand| self.groups[operand].first().copied()))
    }
}

fn operands<'a>(groups: &[Group<'a>], paths: &'a [(BezPath, FillRule)]) -> Vec<Operand<'a>> {
    let mut paths = paths.iter();
    let mut input = |item: &Item<'a>| -> Option<&'a dyn Input> {
        match item {
            Item::Shape(..) => Some(paths.next()?),
            Item::Feature(_, feature) => Some(feature.geometry()),
        }
    };
    groups.iter().map(|group| group.iter().filter_map(&mut input).collect()).collect()
}
