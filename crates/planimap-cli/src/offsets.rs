//! `offset` and `bisector`.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering};

use planimap::enclose::{Enclosure, Trace};
use planimap::geo_types::{self, Geometry};
use planimap::kurbo::{BezPath, PathEl, Rect};
use planimap::{Builder, Error, Input, Join, Offset, Region, Unfilled};
use rayon::prelude::*;

use crate::arguments::{Bisecting, Boxes, Offsetting, Options};
use crate::canvas::Canvas;
use crate::failure::Failure;
use crate::files::Content;
use crate::operands::{self, Item};
use crate::run::{self, Run};
use crate::stats::Stats;

/// So many boxes span the drawing, unless their size is given.
const BOXES_ACROSS: f64 = 256.0;
/// The lines of a buffer in GeoJSON keep within this share of the radius, unless a tolerance is given.
const BUFFER_TOLERANCE: f64 = 1e-4;

pub(crate) fn offset(job: &Offsetting, options: &Options) -> Result<Stats, Failure> {
    let join = if let Join::Miter(_) = job.join { Join::Miter(job.miter_limit) } else { job.join };
    let offset = Offset::new(job.radius).join(join).cap(job.cap);
    run::run(&job.inputs, operands::curves, options, |run| {
        close_filled(run);
        let items: Vec<Item<'_>> = run.groups.iter().flatten().copied().collect();
        let operands = run::operands(&run.groups, &run.paths);
        let unfilled: Vec<_> = operands.iter().map(Unfilled).collect();
        let inputs = areas_and_curves(&items, &unfilled, &run.builder);

        let drawn = Trace::of(&inputs)?;
        let frame = drawn.bounds().unwrap_or_default().inflate(job.radius.abs(), job.radius.abs());
        let is_layer = matches!(run.canvas, Canvas::Layer(_));
        let is_each = is_layer && !job.dissolve && items.iter().all(|item| matches!(item, Item::Feature(..)));
        let builder = options.grid.into_iter().fold(run.free.clone(), Builder::grid);
        let builder = if is_layer { for_buffers(builder, job, options, frame)? } else { builder };
        let regions = run.stats.time(|| match is_each {
            true => buffer_each(&items, offset, &builder, run.bar.reporter()),
            false => builder.offset(&inputs, offset).map(|region| vec![region]),
        })?;
        for (number, region) in regions.iter().enumerate() {
            run.stats.count(region.rings());
            run.stats.grid = region.step();
            let model =
                if is_each { items.get(number) } else { items.iter().find(|item| item.is_filled()).or(items.first()) };
            // No one feature's properties hold of a union of several.
            let model = model.filter(|model| is_each || items.len() == 1 || matches!(model, Item::Shape(..)));
            run.canvas.add_area(region, model.copied())?;
        }
        if !items.is_empty() && regions.iter().all(Region::is_empty) {
            crate::warn(
                "the offset is empty: a negative radius leaves nothing of curves, or of shapes that are too thin",
            );
        }
        let enclose = |size: f64| builder.enclose_offset(&drawn, job.radius, frame.inflate(size, size), size);
        add_boxes(run, &job.boxes, frame, enclose)
    })
}

/// Each operand as an area, or as curves if it is not filled.
fn areas_and_curves<'a, T: Input>(
    items: &[Item<'_>],
    operands: &'a [Unfilled<T>],
    builder: &Builder,
) -> Vec<&'a dyn Input> {
    let (mut inputs, mut strokes): (Vec<&dyn Input>, Vec<&dyn Input>) = (Vec::new(), Vec::new());
    for (item, curves @ Unfilled(area)) in items.iter().zip(operands) {
        let Item::Shape(_, shape) = item else {
            inputs.push(area);
            continue;
        };
        inputs.push(if item.is_filled() { area } else { curves });
        // A line that is stroked is filled too, unless the file says otherwise, and that fill has no area.
        if item.is_filled()
            && shape.paint().stroke().is_some()
            && builder.union([area]).is_ok_and(|area| area.is_empty())
        {
            strokes.push(curves);
        }
    }
    [inputs, strokes].concat()
}

/// One grid for all buffers in a frame, and a tolerance that suits their radius.
fn for_buffers(builder: Builder, job: &Offsetting, options: &Options, frame: Rect) -> Result<Builder, Error> {
    let margin = job.radius.abs() * if job.join == Join::Round { 0.5 } else { job.miter_limit };
    let Rect { x0, y0, x1, y1 } = frame.inflate(margin, margin);
    let step = builder.step_for([Geometry::Rect(geo_types::Rect::new((x0, y0), (x1, y1)))])?;
    let tolerance = options.tolerance.unwrap_or((BUFFER_TOLERANCE * job.radius.abs() / step).max(0.5));
    Ok(builder.grid(step).tolerance(tolerance))
}

/// The buffer of each feature on its own.
fn buffer_each(
    items: &[Item<'_>],
    offset: Offset,
    builder: &Builder,
    report: impl Fn(f64) -> ControlFlow<()> + Sync,
) -> Result<Vec<Region>, Error> {
    let geometries: Vec<&Geometry> = items
        .iter()
        .filter_map(|item| if let Item::Feature(_, feature) = item { Some(feature.geometry()) } else { None })
        .collect();
    let (builder, done) = (builder.clone().progress(|_| ControlFlow::Continue(())), AtomicUsize::new(0));
    let buffer = |geometry: &&Geometry| {
        _ = report(done.fetch_add(1, Ordering::Relaxed) as f64 / geometries.len() as f64);
        builder.offset([geometry], offset)
    };
    // All results are collected first, so that the error that is reported does not depend on the threads.
    geometries.par_iter().map(buffer).collect::<Vec<_>>().into_iter().collect()
}

pub(crate) fn bisector(job: &Bisecting, options: &Options) -> Result<Stats, Failure> {
    run::run(&job.inputs, operands::groups, options, |run| {
        close_filled(run);
        let operands = run::operands(&run.groups, &run.paths);
        let [a, b] = match job.point {
            Some([x, y]) => [Trace::of(&operands)?, Trace::point((x, y))?],
            None => [Trace::of(operands.get(1..).unwrap_or_default())?, Trace::of(operands.first())?],
        };
        let view = run.groups.iter().flatten().next().and_then(|item| match item {
            Item::Shape(file, _) => {
                if let Content::Drawing(document) = &file.content {
                    document.view()
                } else {
                    None
                }
            }
            Item::Feature(..) => None,
        });
        let around = a.clone().and(b.clone()).bounds().unwrap_or_default();
        let margin = Some(around.size().max_side() / 2.0).filter(|&margin| margin > 0.0).unwrap_or(1.0);
        let frame = job.frame.map(|[x, y, width, height]| Rect::new(x, y, x + width, y + height).abs());
        let frame = frame.or(view).unwrap_or(around.inflate(margin, margin));

        let builder = options.grid.into_iter().fold(run.free.clone(), Builder::grid);
        let curves = run.stats.time(|| builder.bisector(&a, &b, frame))?;
        run.stats.grid = curves.step();
        run.stats.count(curves.parts().map(|(_, part)| part));
        if curves.parts().len() > 0 {
            run.canvas.add_curves(curves.parts().map(|(_, part)| part), None)?;
        } else {
            crate::warn("no part of the bisector was found in the frame: --frame sets another");
        }
        add_boxes(run, &job.boxes, frame, |size| builder.enclose_bisector(&a, &b, frame, size))
    })
}

/// Filling closes each subpath, and that line is part of the shape's outline.
fn close_filled(run: &mut Run<'_>) {
    let shapes = run.groups.iter().flatten().filter(|item| matches!(item, Item::Shape(..)));
    let is_outline =
        |item: &Item<'_>| matches!(item, Item::Shape(_, shape) if item.is_filled() && shape.paint().stroke().is_none());
    for ((path, _), _) in run.paths.iter_mut().zip(shapes).filter(|(_, item)| is_outline(item)) {
        let closed = |subpath: &[PathEl]| {
            subpath.iter().copied().chain((subpath.len() > 1).then_some(PathEl::ClosePath)).collect::<Vec<_>>()
        };
        *path = path.subpaths().flat_map(closed).collect::<BezPath>();
    }
}

fn add_boxes<'a>(
    run: &mut Run<'_>,
    boxes: &Boxes,
    frame: Rect,
    enclose: impl FnOnce(f64) -> Result<Enclosure<'a>, Error>,
) -> Result<(), Error> {
    if boxes.are_wanted && !frame.is_zero_area() {
        let enclosure = run.stats.time(|| enclose(boxes.size.unwrap_or(frame.size().max_side() / BOXES_ACROSS)));
        let enclosure = enclosure.inspect_err(|_| crate::warn("the boxes cannot be drawn: try a larger --box-size"))?;
        run.stats.boxes = Some((enclosure.boxes().len(), enclosure.hit_rate()));
        run.canvas.add_boxes(enclosure.boxes());
    }
    Ok(())
}
