//! What the jobs that draw a new result have in common: reading, the grid, blame for an error, and writing.

use planimap::kurbo::BezPath;
use planimap::{Builder, Error, FillRule, Input, Region, Rounding};
use planimap_formats::svg::ARC_TOLERANCE;

use crate::arguments::{Inputs, Options};
use crate::canvas::Canvas;
use crate::failure::Failure;
use crate::files::{self, File};
use crate::operands::{Group, Item};
use crate::progress::Bar;
use crate::stats::Stats;

pub(crate) type Operand<'a> = Vec<&'a dyn Input>;
type Grouping = for<'a> fn(&'a [File], &[String]) -> Result<Vec<Group<'a>>, Failure>;

/// Reads the inputs, does a job on them, and writes its result.
pub(crate) fn run(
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
    let mut run = Run {
        groups,
        paths: Vec::new(),
        free: builder.clone(),
        builder,
        canvas,
        bar,
        saved: None,
        stats: Stats::default(),
    };
    run.choose_grid(options)
        .and_then(|()| job(&mut run))
        .map_err(|error| Failure::Geometry(run.culprit(&error), error))?;
    drop(run.bar);
    match run.saved {
        Some(json) => files::write(&json.map_err(Failure::Save)?, options)?,
        None => run.canvas.write(options)?,
    }
    Ok(run.stats)
}

pub(crate) struct Run<'a> {
    pub(crate) groups: Vec<Group<'a>>,
    /// One for each shape among the groups.
    pub(crate) paths: Vec<(BezPath, FillRule)>,
    pub(crate) builder: Builder,
    /// The same with no grid, for a job whose result may be much larger than its input.
    pub(crate) free: Builder,
    pub(crate) canvas: Canvas,
    pub(crate) bar: Bar,
    /// A saved map, to be written in place of the canvas.
    pub(crate) saved: Option<Result<String, planimap::map::JsonError>>,
    pub(crate) stats: Stats,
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

    pub(crate) fn compute<T>(
        &mut self,
        job: impl FnOnce(&Builder, &[Operand<'_>]) -> Result<T, Error>,
    ) -> Result<T, Error> {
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
    pub(crate) fn add_region(&mut self, region: &Region, painted_as: Option<usize>) -> Result<(), Error> {
        self.stats.count(region.rings());
        self.canvas.add_area(region, painted_as.and_then(|operand| self.groups[operand].first().copied()))
    }
}

pub(crate) fn operands<'a>(groups: &[Group<'a>], paths: &'a [(BezPath, FillRule)]) -> Vec<Operand<'a>> {
    let mut paths = paths.iter();
    let mut input = |item: &Item<'a>| -> Option<&'a dyn Input> {
        match item {
            Item::Shape(..) => Some(paths.next()?),
            Item::Feature(_, feature) => Some(feature.geometry()),
        }
    };
    groups.iter().map(|group| group.iter().filter_map(&mut input).collect()).collect()
}
