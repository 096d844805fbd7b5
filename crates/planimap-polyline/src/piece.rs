//! The part of a monotone run that matters to one tile.

use planimap_curve::{Both, Bounds};
use planimap_exact::{Point, cell_of_ratio};
use planimap_flatten::Run;

/// Chords of a monotone run, and a box around the centres of the cells, in one tile, through which they pass.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) bounds: Bounds,
    pub(crate) run: Run,
    pub(crate) span: u32,
    /// Whether the run began and ended its span before it was clipped.
    pub(crate) ends_curve: [bool; 2],
}

/// A border between two columns or two rows of cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Border {
    is_vertical: bool,
    /// An odd coordinate.
    at: i64,
}

impl Border {
    /// The border that halves a box of two cells or more, across its longer side or, if it can, its shorter.
    pub(crate) fn halving(bounds: Bounds, longer_side: bool) -> Option<Self> {
        let is_vertical = bounds.is_wide() == longer_side;
        let (low, high) = if is_vertical { (bounds.min.x, bounds.max.x) } else { (bounds.min.y, bounds.max.y) };
        (low < high).then_some(Self { is_vertical, at: (low + high) >> 1 | 1 })
    }

    /// Whether a grid point lies to the left of the border or below it.
    #[inline]
    pub(crate) fn has_on_low_side(self, point: Point) -> bool {
        self.upright(point).x < self.at
    }

    /// The parts of the pieces on the low and the high side.
    pub(crate) fn divide(self, pieces: &[Piece], points: &[Point]) -> [Vec<Piece>; 2] {
        let [mut low, mut high] = [(); 2].map(|()| Vec::with_capacity(pieces.len()));
        for piece in pieces {
            if self.has_on_low_side(piece.bounds.max) {
                low.push(*piece);
            } else if !self.has_on_low_side(piece.bounds.min) {
                high.push(*piece);
            } else {
                let parts = self.clip(piece, points);
                for (side, part) in [&mut low, &mut high].into_iter().zip(parts) {
                    side.extend(Some(part).filter(|part| !part.bounds.is_empty()));
                }
            }
        }
        [low, high]
    }

    /// Cuts a piece whose box the border crosses. The chord across the border goes to both parts.
    fn clip(self, piece: &Piece, points: &[Point]) -> [Piece; 2] {
        let run = piece.run;
        let own = run.points(points);
        let starts_low = self.has_on_low_side(own[0]);
        let after = own.partition_point(|&point| self.has_on_low_side(point) == starts_low);
        let [before_border, after_border] = [own[after - 1], own[after]].both(|point| self.upright(point));
        let (from, to) = if starts_low { (before_border, after_border) } else { (after_border, before_border) };
        // The numerator is below 2^34 · 2^34.
        let rise = i128::from(self.at - from.x) * i128::from(to.y - from.y);
        let row = from.y + cell_of_ratio(rise, i128::from(to.x - from.x));

        let step = if starts_low { 1 } else { -1 };
        let part = |run: Run, far_end: Point, column: i64| {
            let bounds = Bounds::between(far_end, self.upright(Point { x: column, y: row }));
            Piece { bounds: bounds.intersection(piece.bounds), run, ..*piece }
        };
        let split = run.start + after as u32;
        let first = part(Run { end: split, ..run }, own[0], self.at - step);
        let second = part(Run { start: split - 1, ..run }, own[own.len() - 1], self.at + step);
        if starts_low { [first, second] } else { [second, first] }
    }

    /// Swaps the axes, if need be, so that the border is vertical.
    #[inline]
    fn upright(self, point: Point) -> Point {
        if self.is_vertical { point } else { Point { x: point.y, y: point.x } }
    }
}
