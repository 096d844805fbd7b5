//! The jobs that lay all shapes and features over each other, and draw a new result.

use planimap::{Builder, Error, Region};

use crate::arguments::{Inputs, Options};
use crate::failure::Failure;
use crate::format::Format;
use crate::operands;
use crate::run::{Operand, run};
use crate::stats::Stats;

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
            run.canvas.add_curves(of_item.iter().map(|&(_, part)| part), Some(run.groups[of_item[0].0][0]))
        })
    })
}
