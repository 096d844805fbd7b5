//! The boxes of a tile's pieces, packed to be tested together.

use planimap_curve::{Bounds, BoxPack, Lanes, NarrowBox};
use planimap_exact::Point;

use crate::piece::Piece;

/// So many boxes are tested before any is visited.
pub(crate) const ROW: usize = 64;

/// Scratch space, reused from tile to tile.
#[derive(Default)]
pub(crate) struct Lineup {
    packs: Vec<BoxPack>,
    origin: Point,
    /// How many low bits are dropped to make coordinates fit.
    shift: u32,
}

impl Lineup {
    /// The pieces, and all windows that are to come, lie within `bounds`.
    pub(crate) fn fill(&mut self, pieces: &[Piece], bounds: Bounds) {
        let across = bounds.max.x.abs_diff(bounds.min.x) | bounds.max.y.abs_diff(bounds.min.y);
        (self.origin, self.shift) = (bounds.min, (across | 1).ilog2().saturating_sub(29));
        let mut packs = std::mem::take(&mut self.packs);
        packs.clear();
        packs.extend(
            pieces.chunks(BoxPack::LANES).map(|some| BoxPack::new(some.iter().map(|piece| self.narrow(piece.bounds)))),
        );
        self.packs = packs;
    }

    /// Visits the positions, from `first` on, of the pieces whose boxes meet a window, and perhaps of a few more.
    #[inline]
    pub(crate) fn search(&self, first: usize, window: Bounds, mut visit: impl FnMut(usize)) {
        let (window, mut start) = (self.narrow(window), first / BoxPack::LANES * BoxPack::LANES);
        for row in self.packs[first / BoxPack::LANES..].chunks(ROW / BoxPack::LANES) {
            Lanes::meeting(row, window).from(first.saturating_sub(start)).for_each(|lane| visit(start + lane));
            start += ROW;
        }
    }

    #[inline]
    fn narrow(&self, bounds: Bounds) -> NarrowBox {
        let corner = |point: Point| {
            [((point.x - self.origin.x) >> self.shift) as i32, ((point.y - self.origin.y) >> self.shift) as i32]
        };
        NarrowBox { min: corner(bounds.min), max: corner(bounds.max) }
    }
}
