//! Leaves out what is buried among shapes that overlap heavily, before they are rounded.
//!
//! The map of such shapes has far more crossings than the result has corners. So the result's outline is found first,
//! and takes their place:
//!
//! 1. [`crossings`] estimates from a sample whether that is worth it.
//! 2. [`formula`] states the operation in terms of the shapes, in an order that depends on their geometry alone.
//!    Shapes that lie under a [`blanket`] of others are left out of it.
//! 3. [`polylines`] defines a polyline close to each segment. Its vertices are computed only where they are needed.
//! 4. [`search`] carries exact winding numbers down a tree of convex [`cell`]s. [`descent`] drops each shape that is
//!    proved to make no difference in a cell, and each cell that is proved to be all in the result or all outside.
//! 5. In the small cells that are left, [`marks`] finds exactly where each chord begins and ceases to border the result.
//! 6. [`link`] cuts the source segments at those marks, and joins the parts that border the result into rings.
//!
//! Steps 4 and 5 give the exact result for the polylines. Sliding those onto the source curves, and the parts of the
//! sources onto the rings, passes over no point farther than 0.1 steps from a source curve. So all other points are in
//! the rings just if they are in the result, and a rounding that keeps within 2.9 steps still keeps within the bound.

mod blanket;
mod cell;
mod coincident;
mod crossings;
mod descent;
mod formula;
mod link;
mod marks;
mod polylines;
mod ratio;
mod search;
#[cfg(test)]
mod tests;
mod thin;

pub(crate) use crossings::crowding;
#[cfg(feature = "overlay")]
pub(crate) use crossings::hash;
pub(crate) use formula::Operation;
use planimap_curve::{Chains, Stop, Watch};
use planimap_exact::FinePoint;
pub(crate) use thin::is_thinner_than;

use crate::FillRule;
use crate::drawing::{Catalogue, CurveEntry, Drawing, ShapeEntry};
use formula::Formula;
use polylines::Polylines;
use search::Budget;

/// The share of a job's progress that the search stands for.
pub(crate) const SHARE: f64 = 0.5;

/// A segment of a drawing.
#[derive(Clone, Copy)]
pub(crate) struct Origin {
    pub(crate) curve: u32,
    pub(crate) segment: u32,
    pub(crate) is_curved: bool,
}

/// Rings that have the result on their left.
#[derive(Default)]
pub(crate) struct Outline {
    pub(crate) rings: Chains<FinePoint>,
    /// For each ring, the segments that its own are parts of.
    pub(crate) origins: Vec<Vec<Origin>>,
    /// For a union: segments with a stretch that has the result on neither side, such as a spike of no width.
    pub(crate) bare: Vec<Origin>,
}

impl Outline {
    /// The rings as the one shape of a drawing that takes the place of `original`.
    pub(crate) fn drawing(&self, original: &Drawing) -> Drawing {
        let curves = (0..self.rings.len()).map(|number| CurveEntry { shape: 0, number }).collect();
        let catalogue = Catalogue { curves, shapes: vec![ShapeEntry::new(0, FillRule::Positive)], inputs: 1 };
        Drawing { grid: original.grid, curves: self.rings.clone(), catalogue }
    }
}

/// The outline of an operation on a drawing of closed curves, if that is crowded and most of it is buried.
pub(crate) fn cull(drawing: &Drawing, operation: Operation, watch: &Watch<'_>) -> Result<Option<Outline>, Stop> {
    // Under this rule every curve of a lone shape borders the result.
    if matches!(drawing.catalogue.shapes[..], [only] if only.fill_rule == FillRule::EvenOdd) {
        return Ok(None);
    }
    let Some(crossings) = crowding(&drawing.curves) else { return Ok(None) };
    watch.stage(SHARE)?;
    outline(drawing, operation, crossings, watch)
}

/// The outline of an operation, unless it would cost more than a map with so many crossings, or leave nothing out.
pub(crate) fn outline(
    drawing: &Drawing,
    operation: Operation,
    crossings: u64,
    watch: &Watch<'_>,
) -> Result<Option<Outline>, Stop> {
    let formula = Formula::new(&drawing.curves, &drawing.catalogue, operation, watch)?;
    let polylines = Polylines::new(&formula.curves, watch)?;
    let budget = Budget::new(&polylines, drawing.curves.points().len(), crossings, watch);
    let Some(findings) = search::search(&formula, &polylines, budget, watch)? else { return Ok(None) };
    let bare = findings.bare.iter().map(|&polyline| polylines.all[polyline as usize].origin).collect();
    let outline = link::outline(&polylines, findings.marks, formula.leaves_out_curves, watch)?;
    Ok(outline.map(|outline| Outline { bare, ..outline }))
}

/// Gives the job a chance to be cancelled, once in so many light items.
#[inline]
pub(crate) fn poll(watch: &Watch<'_>, done: usize) -> Result<(), Stop> {
    if done % Watch::INTERVAL == Watch::INTERVAL - 1 {
        watch.poll();
    }
    watch.check()
}
