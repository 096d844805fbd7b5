//! The hot pixels of one tile.

use hashbrown::HashSet;
use planimap_curve::Bounds;
use planimap_exact::{Point, crossing_cell, passes_through_cell};
use planimap_flatten::{Polylines, Run};

use crate::tile::Tile;

/// Scratch space for finding hot pixels, reused from tile to tile.
#[derive(Default)]
pub(crate) struct HotPixels {
    /// In the order of discovery, which the set's own order would not repeat.
    found: Vec<Point>,
    seen: HashSet<Point>,
}

impl HotPixels {
    /// The tile's cells in which a curve ends, two chords cross, or a chord ends that another passes.
    pub(crate) fn find(&mut self, tile: &Tile, polylines: &Polylines) -> &mut [Point] {
        let points = polylines.points();
        self.found.clear();
        self.seen.clear();
        for (position, piece) in tile.pieces.iter().enumerate() {
            for end in (0..2).filter(|&end| piece.ends_curve[end]) {
                self.heat(tile, polylines.spans()[piece.span as usize].ends[end], piece.bounds);
            }
            for other in tile.pieces[..position].iter().filter(|other| other.bounds.meets(&piece.bounds)) {
                self.meet(tile, points, piece.run, other.run, piece.bounds.intersection(other.bounds));
            }
        }
        &mut self.found
    }

    /// Halves two runs down to the chords that both reach `window` (Gangnet et al., §3.3).
    fn meet(&mut self, tile: &Tile, points: &[Point], a: Run, b: Run, window: Bounds) {
        let (long, short) = if a.chord_count() >= b.chord_count() { (a, b) } else { (b, a) };
        if long.chord_count() == 1 {
            return self.meet_chords(tile, a.ends(points), b.ends(points), window);
        }
        for half in long.halves() {
            let window = window.intersection(half.bounds(points));
            if !window.is_empty() {
                self.meet(tile, points, half, short, window);
            }
        }
    }

    #[inline]
    fn meet_chords(&mut self, tile: &Tile, a: [Point; 2], b: [Point; 2], window: Bounds) {
        if let Some(centre) = crossing_cell(a, b) {
            self.heat(tile, centre, window);
        }
        // Every point begins a chord, so a contact with the end of one chord is found with the start of the next.
        for (start, other) in [(a[0], b), (b[0], a)] {
            if start != other[1] && passes_through_cell(other, start) {
                self.heat(tile, start, window);
            }
        }
    }

    /// A chord may go on past the end of its span, but `window` does not.
    #[inline]
    fn heat(&mut self, tile: &Tile, centre: Point, window: Bounds) {
        if window.contains(centre) && tile.owns(centre) && self.seen.insert(centre) {
            self.found.push(centre);
        }
    }
}
