//! Finds the overlaps of outlines as they are written, on a grid that holds their points.
//!
//! By guarantee 8 the Bézier rounding gives clean contours back as they came. So an outline has an overlap just where a
//! segment does not come back as an edge of its own, with the fill on one side.

use hashbrown::HashSet;
use planimap_curve::EdgeIndex;
use planimap_exact::{FinePoint, Point};
use planimap_topology::Side;

use crate::boolean::Operands;
use crate::collector::{Collector, Role};
use crate::grid::Grid;
use crate::{Builder, Error, FillRule, Input, Rounding};

/// The grids that are tried have so many steps to a half step.
const REFINEMENTS: [f64; 4] = [10.0, 100.0, 1e3, 1e4];

/// Reads the map of some outlines. Points that not even the finest grid holds are rounded to it.
pub(super) fn examine<T>(
    builder: &Builder,
    outlines: impl IntoIterator<Item: Input>,
    read: impl FnOnce(Operands<'_>) -> T,
) -> Result<T, Error> {
    let collector = Collector::of(outlines, Role::Filled, FillRule::NonZero);
    let half_step = Grid::new(builder.step.unwrap_or(1.0))?.step() / 2.0;
    let holds = |step: f64| {
        let mut coordinates = collector.points().iter().flat_map(|point| [point.x / step, point.y / step]);
        coordinates.all(|steps| (steps - steps.round()).abs() < 1e-6)
    };
    let mut step = half_step;
    for finer in REFINEMENTS.map(|parts| half_step / parts) {
        if holds(step) || collector.grid(Some(finer)).is_err() {
            break;
        }
        step = finer;
    }
    let mut drawing = collector.finish(Some(step))?;
    drawing.curves.points_mut().iter_mut().for_each(|point| *point = point.rounded().into());
    builder.clone().rounding(Rounding::default()).job(drawing, read)
}

/// The curve and the position on it of each segment that is part of an overlap, or has the fill on the wrong side.
pub(super) fn faults(glyph: &Operands<'_>, is_clockwise: Option<bool>) -> Vec<[usize; 2]> {
    let (dcel, curves) = (&glyph.dcel, &glyph.drawing.curves);
    let (noded, filled) = (dcel.noded(), glyph.filled());
    let is_faulty = |&edge: &EdgeIndex| {
        let inward = is_clockwise.map(|is_clockwise| Side::of(edge, noded.sources(edge)[0].reversed != is_clockwise));
        glyph.is_overlap(edge, |face| filled[face].is_some())
            || inward.is_some_and(|side| filled[dcel.face(side)].is_none())
    };
    let (mut faults, counts): (_, Vec<usize>) =
        (Vec::new(), curves.iter().map(|curve| curve.segment_count()).collect());
    for source in dcel.edges().filter(is_faulty).flat_map(|edge| noded.sources(edge)) {
        let curve = source.curve as usize;
        faults.extend(source.segments(counts[curve]).map(|(segment, _)| [curve, segment]));
    }
    if glyph.rounding.keeps_curves() {
        // A contact may also have been cured without a cut, by moving a point.
        let edges: HashSet<&[Point]> = dcel.edges().map(|edge| noded.chain(edge).points).collect();
        let mut points = Vec::new();
        for (curve, (number, segment)) in
            curves.iter().enumerate().flat_map(|(i, curve)| curve.segments().enumerate().map(move |one| (i, one)))
        {
            points.clear();
            points.extend(segment.iter().copied().map(FinePoint::rounded));
            let is_there = edges.contains(&points[..]) || points.iter().all(|&point| point == points[0]);
            points.reverse();
            faults.extend((!is_there && !edges.contains(&points[..])).then_some([curve, number]));
        }
    }
    faults
}
