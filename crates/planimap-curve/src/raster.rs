//! A coarse picture of some boxes, which rules most other boxes out in a few instructions.

use crate::NarrowBox;

/// For fewer questions than this, a picture is not worth drawing.
const LEAST_QUESTIONS: usize = 2048;
/// A window that reaches over more rows or columns than this is not ruled out.
const MOST_CELLS: usize = 32;

/// A bit for each cell that a box reaches.
#[derive(Clone, Debug, Default)]
pub struct Raster {
    bounds: NarrowBox,
    /// A cell is `2^shift` wide.
    shift: u32,
    /// The words in a row. Its last is spare, so that any two can be read together.
    stride: usize,
    words: Vec<u32>,
}

impl Raster {
    /// Draws boxes, on about as many cells as there will be questions.
    pub fn new(boxes: impl ExactSizeIterator<Item = NarrowBox> + Clone, questions: usize) -> Self {
        let all = boxes.clone().take_while(|_| questions >= LEAST_QUESTIONS);
        let Some(bounds) = all.reduce(NarrowBox::union) else { return Self::default() };
        let across = |one: NarrowBox| u64::from(one.max[0].abs_diff(one.min[0]).max(one.max[1].abs_diff(one.min[1])));
        // Drawing costs a few rows for each box, on average.
        let mean = boxes.clone().map(across).sum::<u64>() / boxes.len() as u64;
        let cell = (across(bounds) / (2 * questions.isqrt() as u64)).max(mean / 8).max(1);
        let mut raster = Self { bounds, shift: (cell.ilog2() + 1).min(31), stride: 0, words: Vec::new() };
        let [[_, last_column], [_, last_row]] = raster.cells(bounds);
        raster.stride = last_column / 32 + 2;
        raster.words = vec![0; raster.stride * (last_row + 1)];
        for one in boxes {
            let [[left, right], [bottom, top]] = raster.cells(one);
            for word in left / 32..=right / 32 {
                let bits =
                    (u32::MAX << left.saturating_sub(32 * word)) & (u32::MAX >> (32 * word + 31).saturating_sub(right));
                (bottom..=top).for_each(|row| raster.words[row * raster.stride + word] |= bits);
            }
        }
        raster
    }

    /// False only if the window meets none of the boxes.
    #[inline]
    pub fn may_meet(&self, window: NarrowBox) -> bool {
        if self.words.is_empty() {
            return true;
        } else if !window.meets(&self.bounds) {
            return false;
        }
        let [[left, right], [bottom, top]] = self.cells(window);
        if (right - left) | (top - bottom) >= MOST_CELLS {
            return true;
        }
        let row = |row: usize| {
            let at = row.min(top) * self.stride + left / 32;
            u64::from(self.words[at]) | u64::from(self.words[at + 1]) << 32
        };
        // Most windows are within three rows, which are read without a branch.
        let rows = (bottom + 2..top).fold(row(bottom) | row(bottom + 1) | row(top), |all, between| all | row(between));
        rows >> (left % 32) & ((2 << (right - left)) - 1) != 0
    }

    /// The first and the last column of a box that meets the picture, and the same of its rows.
    #[inline]
    fn cells(&self, one: NarrowBox) -> [[usize; 2]; 2] {
        let NarrowBox { min, max } = self.bounds;
        let cell = |at: i32, axis: usize| (at.wrapping_sub(min[axis]) as u32 >> self.shift) as usize;
        let on = |axis: usize| [cell(one.min[axis].max(min[axis]), axis), cell(one.max[axis].min(max[axis]), axis)];
        [on(0), on(1)]
    }
}
