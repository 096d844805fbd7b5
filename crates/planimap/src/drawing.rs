//! Source curves in steps, and the shapes and inputs that they belong to.

use planimap_curve::Chains;
use planimap_exact::FinePoint;

use crate::grid::Grid;
use crate::{FillRule, Place};

/// The source curves of one call, within the limits.
#[derive(Clone, Debug)]
pub(crate) struct Drawing {
    pub(crate) grid: Grid,
    pub(crate) curves: Chains<FinePoint>,
    pub(crate) catalogue: Catalogue,
}

/// Which shape each curve belongs to, and which input each shape.
#[derive(Clone, Debug, Default)]
pub(crate) struct Catalogue {
    pub(crate) curves: Vec<CurveEntry>,
    pub(crate) shapes: Vec<ShapeEntry>,
    pub(crate) inputs: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CurveEntry {
    pub(crate) shape: usize,
    /// The subpath's number within its input.
    pub(crate) number: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ShapeEntry {
    pub(crate) input: usize,
    pub(crate) fill_rule: FillRule,
    /// For the hole of a polygon, how many shapes earlier its shell stands. Else 0.
    pub(crate) to_shell: u32,
}

impl ShapeEntry {
    pub(crate) fn new(input: usize, fill_rule: FillRule) -> Self {
        Self { input, fill_rule, to_shell: 0 }
    }
}

impl Catalogue {
    pub(crate) fn place(&self, curve: usize, segment: usize) -> Place {
        let CurveEntry { shape, number } = self.curves[curve];
        Place { input: self.shapes[shape].input, subpath: number, segment }
    }
}
