//! A coarse picture of some boxes, which rules most other boxes out in a few instructions.

use crate::NarrowBox;

/// The number of rows, and of columns.
const SIDE: usize = 128;

pub(crate) struct Raster {
    bounds: NarrowBox,
    /// A cell is `2^shift` wide.
    shift: u32,
    /// A bit for each cell that a box reaches.
    rows: [u128; SIDE],
}

impl Raster {
    pub(crate) fn new(bounds: NarrowBox, boxes: impl Iterator<Item = NarrowBox>) -> Self {
        let across = bounds.max[0].abs_diff(bounds.min[0]) | bounds.max[1].abs_diff(bounds.min[1]);
        let mut raster =
            Self { bounds, shift: ((across | 1).ilog2() + 1).saturating_sub(SIDE.ilog2()), rows: [0; SIDE] };
        for one in boxes {
            let ([first, last], columns) = raster.cells(one);
            raster.rows[first..=last].iter_mut().for_each(|row| *row |= columns);
        }
        raster
    }

    /// False only if the window meets none of the boxes.
    #[inline]
    pub(crate) fn may_meet(&self, window: NarrowBox) -> bool {
        let ([first, last], columns) = self.cells(window);
        // Most windows span a few rows, and a tall one is left to the caller.
        let rows =
            self.rows[first] | self.rows[(first + 1).min(last)] | self.rows[(first + 2).min(last)] | self.rows[last];
        ((last - first > 3) | (rows & columns != 0)) & window.meets(&self.bounds)
    }

    /// The first and the last row of a box, and its columns.
    #[inline]
    fn cells(&self, one: NarrowBox) -> ([usize; 2], u128) {
        let cell = |coordinate: i32, axis: usize| {
            (coordinate.max(self.bounds.min[axis]).abs_diff(self.bounds.min[axis]) >> self.shift).min(SIDE as u32 - 1)
        };
        let columns = (u128::MAX << cell(one.min[0], 0)) & (u128::MAX >> (SIDE as u32 - 1 - cell(one.max[0], 0)));
        ([cell(one.min[1], 1) as usize, cell(one.max[1], 1) as usize], columns)
    }
}
