//! Source curves in steps, and the shapes and inputs that they belong to.

use std::ops::Range;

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

impl Drawing {
    /// Adds a shape of another drawing on the same grid, as a part of `input`. A hole must follow the rest of its polygon.
    pub(crate) fn copy_shape(&mut self, other: &Self, shape: usize, curves: Range<usize>, input: usize) {
        for curve in curves {
            self.curves.push_chain(other.curves.get(curve));
            self.catalogue
                .curves
                .push(CurveEntry { shape: self.catalogue.shapes.len(), ..other.catalogue.curves[curve] });
        }
        self.catalogue.shapes.push(ShapeEntry { input, ..other.catalogue.shapes[shape] });
    }
}

/// Which shape each curve belongs to, and which input each shape. Both are in ascending order.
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
    /// The numbers of each shape's curves.
    pub(crate) fn curves_of_shapes(&self) -> Vec<Range<usize>> {
        let (mut ranges, mut end) = (Vec::with_capacity(self.shapes.len()), 0);
        for shape in 0..self.shapes.len() {
            let start = end;
            end += self.curves[start..].iter().take_while(|curve| curve.shape == shape).count();
            ranges.push(start..end);
        }
        ranges
    }

    pub(crate) fn place(&self, curve: usize, segment: usize) -> Place {
        let CurveEntry { shape, number } = self.curves[curve];
        Place { input: self.shapes[shape].input, subpath: number, segment }
    }
}
