//! A coarse raster of the tiles that some shapes are proved to cover. It finds most buried shapes at a glance, so that
//! their segments are never looked at one by one.
//!
//! A segment lies in the box of its control points, and winds around each point outside that as its chord does. So in a
//! row of tiles, the winding number is constant between the boxes, and is a sum over the boxes to the left:
//!
//! ```text
//!   ·····▓▓▓░░░░░░░░░░░░▓▓····     ▓ the box of a segment, whose chord passes the row's lower edge or does not
//!     0   ↓      1      ↑  0       ░ covered
//! ```

use planimap_curve::{Bounds, Chain};
use planimap_exact::{FinePoint, Point};

use crate::FillRule;

/// The raster has so many tiles each way.
const TILES: usize = 512;
const WORD: usize = u64::BITS as usize;
/// A shape is not spread if its segments' boxes would take more rows than this each, besides a few passes over all.
const ROWS_PER_POINT: usize = 8;

pub(super) struct Blanket {
    corner: FinePoint,
    /// A tile is two to this power wide.
    shift: u32,
    /// A bit for each tile.
    rows: Vec<[u64; TILES / WORD]>,
    passages: Vec<Passage>,
}

/// The tiles that a segment's box has in one row.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Passage {
    row: u16,
    first: u16,
    last: u16,
    /// What passing it from left to right adds to the winding number.
    change: i16,
}

impl Blanket {
    /// A raster over some points, with nothing covered.
    pub(super) fn over(points: &[FinePoint]) -> Self {
        let [corner, most] = extremes(points);
        let size = (most.x - corner.x).max(most.y - corner.y) as u64;
        let shift = (u64::BITS - size.leading_zeros()).saturating_sub(TILES.ilog2());
        Self { corner, shift, rows: vec![[0; TILES / WORD]; TILES], passages: Vec::new() }
    }

    /// Whether all tiles in the box of some points are covered.
    pub(super) fn hides(&self, points: &[FinePoint]) -> bool {
        let Bounds { min, max } = self.tiles_around(points);
        for (word, mask) in masks(min.x as usize, max.x as usize) {
            if self.rows[min.y as usize..=max.y as usize].iter().any(|row| row[word] & mask != mask) {
                return false;
            }
        }
        true
    }

    /// Covers tiles that lie in the interior of a shape.
    pub(super) fn spread<'a>(&mut self, curves: impl Iterator<Item = Chain<'a, FinePoint>>, rule: FillRule) {
        self.passages.clear();
        let mut allowance = 8 * TILES;
        for segment in curves.flat_map(Chain::segments) {
            let Bounds { min, max } = self.tiles_around(segment);
            let (start, end) = (self.tile(segment[0]).y, self.tile(segment[segment.len() - 1]).y);
            for row in min.y..=max.y {
                // An end on the lower edge counts as above it.
                let change = i16::from(start >= row) - i16::from(end >= row);
                self.passages.push(Passage { row: row as u16, first: min.x as u16, last: max.x as u16, change });
            }
            allowance += ROWS_PER_POINT * segment.len();
            if self.passages.len() > allowance {
                return;
            }
        }
        self.passages.sort_unstable();
        for of_row in self.passages.chunk_by(|a, b| a.row == b.row) {
            let (mut winding, mut first_free) = (0, 0);
            for passage in of_row {
                if first_free < passage.first && rule.fills(winding) {
                    for (word, mask) in masks(first_free.into(), usize::from(passage.first) - 1) {
                        self.rows[usize::from(passage.row)][word] |= mask;
                    }
                }
                winding += i32::from(passage.change);
                first_free = first_free.max(passage.last + 1);
            }
        }
    }

    #[inline]
    fn tile(&self, point: FinePoint) -> Point {
        Point { x: (point.x - self.corner.x) >> self.shift, y: (point.y - self.corner.y) >> self.shift }
    }

    #[inline]
    fn tiles_around(&self, points: &[FinePoint]) -> Bounds {
        let [least, most] = extremes(points);
        Bounds { min: self.tile(least), max: self.tile(most) }
    }
}

/// The lower left and the upper right corner of the box of some points.
#[inline]
pub(super) fn extremes(points: &[FinePoint]) -> [FinePoint; 2] {
    let mut least = points.first().copied().unwrap_or_default();
    let mut most = least;
    for point in points {
        least = FinePoint { x: least.x.min(point.x), y: least.y.min(point.y) };
        most = FinePoint { x: most.x.max(point.x), y: most.y.max(point.y) };
    }
    [least, most]
}

/// The words of a row that have tiles from `first` to `last`, each with the bits of those.
fn masks(first: usize, last: usize) -> impl Iterator<Item = (usize, u64)> {
    (first / WORD..=last / WORD).map(move |word| {
        let (below, above) = (first.saturating_sub(word * WORD), (word * WORD + WORD - 1).saturating_sub(last));
        (word, (u64::MAX << below) & (u64::MAX >> above))
    })
}
