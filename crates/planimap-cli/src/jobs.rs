//! The jobs that lay all shapes over each other and draw a new picture.

use planimap::kurbo::{BezPath, PathEl};
use planimap::{Builder, FillRule, Region};
use planimap_formats::svg::{ARC_TOLERANCE, Picture, Shape};

use crate::arguments::{Job, Options};
use crate::failure::Failure;
use crate::files::File;
use crate::stats::Stats;
use crate::{edit, overlaps};

/// The shapes that make one input of the library.
type Group<'a> = Vec<(&'a File, &'a Shape)>;
type Paths = Vec<(BezPath, FillRule)>;

/// The text of the output.
pub(crate) fn run(job: &Job, files: &[File], options: &Options) -> Result<(String, Stats), Failure> {
    let start = |groups| Run::new(groups, files, options);
    let run = match job {
        Job::RemoveOverlaps { .. } => return overlaps::remove(&files[0], options),
        Job::Edit { steps, from } => return edit::run(steps, from.as_deref(), options),
        Job::Map { close_gaps, .. } => {
            return start(files.iter().flat_map(shapes).map(|shape| vec![shape]).collect())?.map(*close_gaps, options);
        }
        Job::Union(_) => start(operands(files))?.boolean(|builder, paths| builder.union(paths))?,
        Job::Intersect(_) => start(operands(files))?.boolean(|builder, paths| builder.intersect(paths))?,
        Job::Subtract(_) => start(operands(files))?.boolean(|builder, paths| builder.subtract(paths))?,
        Job::Xor(_) => start(operands(files))?.boolean(|builder, paths| builder.xor(paths))?,
        Job::Divide(_) => start(operands(files))?.divide()?,
        Job::Clip { outside, .. } => start(curves_and_window(files)?)?.clip(*outside)?,
    };
    Ok((run.picture.finish(), run.stats))
}

fn shapes(file: &File) -> impl Iterator<Item = (&File, &Shape)> {
    file.document.shapes().iter().map(move |shape| (file, shape))
}

fn operands(files: &[File]) -> Vec<Group<'_>> {
    let filled = |file| shapes(file).filter(|(_, shape)| shape.paint().fill().is_some());
    match files {
        [only] => filled(only).map(|shape| vec![shape]).collect(),
        _ => files.iter().map(|file| filled(file).collect()).collect(),
    }
}

/// Each shape that is not part of the last operand, and then that operand.
fn curves_and_window(files: &[File]) -> Result<Vec<Group<'_>>, Failure> {
    let window = operands(files).pop().unwrap_or_default();
    let drawn = files[..(files.len() - 1).max(1)].iter().flat_map(shapes);
    let is_window = |shape: &Shape| window.first().is_some_and(|&(_, first)| std::ptr::eq(first, shape));
    let mut groups: Vec<Group<'_>> = drawn.filter(|(_, shape)| !is_window(shape)).map(|shape| vec![shape]).collect();
    if window.is_empty() && !groups.is_empty() {
        return Err(Failure::NoWindow(files[files.len() - 1].path.clone()));
    }
    groups.push(window);
    Ok(groups)
}

struct Run<'a> {
    groups: Vec<Group<'a>>,
    paths: Vec<Paths>,
    builder: Builder,
    picture: Picture,
    stats: Stats,
}

impl<'a> Run<'a> {
    fn new(groups: Vec<Group<'a>>, files: &[File], options: &Options) -> Result<Self, Failure> {
        let picture = Picture::over(&files[0].document);
        let mut run = Self { groups, paths: Vec::new(), builder: options.builder(), picture, stats: Stats::default() };
        // The grid says how closely to follow arcs, so it is chosen from a rough reading of them.
        let step = match options.grid {
            Some(step) => step,
            None => {
                run.convert(f64::INFINITY, options);
                run.compute(|builder, paths| builder.step_for(paths))?
            }
        };
        run.convert(ARC_TOLERANCE * step, options);
        (run.builder, run.stats.grid) = (run.builder.grid(step), step);
        Ok(run)
    }

    fn convert(&mut self, tolerance: f64, options: &Options) {
        let path =
            |&(_, shape): &(_, &Shape)| (shape.path(tolerance), options.fill_rule.unwrap_or(shape.paint().fill_rule()));
        self.paths = self.groups.iter().map(|group| group.iter().map(path).collect()).collect();
    }

    fn compute<T>(&mut self, job: impl FnOnce(&Builder, &[Paths]) -> Result<T, planimap::Error>) -> Result<T, Failure> {
        self.stats
            .time(|| job(&self.builder, &self.paths))
            .map_err(|error| Failure::Geometry(self.culprit(&error), error))
    }

    fn culprit(&self, error: &planimap::Error) -> String {
        let shape = error.place().and_then(|place| {
            let owners =
                self.groups[place.input].iter().zip(&self.paths[place.input]).flat_map(|(shape, (path, _))| {
                    path.iter().filter(|element| matches!(element, PathEl::MoveTo(_))).map(move |_| shape)
                });
            owners.clone().nth(place.curve)
        });
        shape.map_or_else(|| "the drawing".into(), |(file, shape)| file.name(shape))
    }

    fn map(mut self, close_gaps: Option<f64>, options: &Options) -> Result<(String, Stats), Failure> {
        let map = self.compute(|builder, paths| {
            let mut map = builder.map(paths)?;
            let Some(distance) = close_gaps else { return Ok(map) };
            map.close_gaps(distance).map(|_| map.compacted())
        })?;
        self.stats.count_map(&map);
        if options.saves_map() {
            return Ok((map.to_json().map_err(Failure::Save)?, self.stats));
        }
        self.picture.add_map(&map);
        Ok((self.picture.finish(), self.stats))
    }

    fn boolean(mut self, job: fn(&Builder, &[Paths]) -> Result<Region, planimap::Error>) -> Result<Self, Failure> {
        let region = self.compute(job)?;
        self.add_region(&region, self.groups.iter().position(|group| !group.is_empty()));
        Ok(self)
    }

    fn divide(mut self) -> Result<Self, Failure> {
        for piece in self.compute(|builder, paths| builder.divide(paths))? {
            self.add_region(piece.region(), piece.operands().last().copied());
        }
        Ok(self)
    }

    /// An operand of many shapes has the fill of its first.
    fn add_region(&mut self, region: &Region, painted_as: Option<usize>) {
        let fill = painted_as.and_then(|operand| self.groups[operand].first()?.1.paint().fill());
        self.stats.count(region.rings());
        self.picture.add_area(&region.to_bez_path(), fill.unwrap_or("black"));
    }

    fn clip(mut self, outside: bool) -> Result<Self, Failure> {
        let clipped = self.compute(|builder, paths| {
            let (curves, window) = paths.split_at(paths.len() - 1);
            if outside { builder.clip_outside(curves, window) } else { builder.clip(curves, window) }
        })?;
        let parts: Vec<_> = clipped.parts().collect();
        self.stats.count(parts.iter().map(|&(_, part)| part));
        for of_shape in parts.chunk_by(|a, b| a.0 == b.0) {
            let paint = self.groups[of_shape[0].0][0].1.paint();
            let path: BezPath = of_shape.iter().flat_map(|(_, part)| part.to_bez_path()).collect();
            self.picture.add_curves(&path, paint.stroke().or(paint.fill()).unwrap_or("black"));
        }
        Ok(self)
    }
}
