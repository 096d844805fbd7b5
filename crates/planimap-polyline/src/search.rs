//! Finds every passage of a chord through a hot pixel. The search only records; nothing is bent until it is over.

use planimap_curve::Bounds;
use planimap_exact::{Point, passes_through_cell};
use planimap_flatten::{Polylines, Run};

use crate::hot_pixels::HotPixels;
use crate::piece::{Border, Piece};
use crate::tile::Tile;

/// A drawing with fewer points than this stays on the calling thread.
const PARALLEL_POINTS: usize = 4096;
/// A large drawing is searched as about this many parallel tasks.
const TASKS: usize = 64;
/// So many hot pixels are each tried against all of their tile's pieces.
const LEAF_PIXELS: usize = 24;

/// A chord passes through a hot pixel, in which it does not end unless it has no length.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) chord: u32,
    /// A position in [`Visits::hot_pixels`].
    pub(crate) pixel: u32,
}

/// What one task found. No hot pixel belongs to two tasks.
#[derive(Default)]
pub(crate) struct Visits {
    pub(crate) hot_pixels: Vec<Point>,
    pub(crate) visits: Vec<Visit>,
}

pub(crate) fn find_visits(polylines: &Polylines) -> Vec<Visits> {
    let points = polylines.points();
    let mut pieces = Vec::new();
    polylines.monotone_runs(|run, span, ends_curve| {
        let [from, to] =
            [0, 1].map(|i| if ends_curve[i] { polylines.spans()[span as usize].ends[i] } else { run.ends(points)[i] });
        pieces.push(Piece { bounds: Bounds::between(from, to), run, span, ends_curve });
    });
    let task_pieces = if points.len() < PARALLEL_POINTS { pieces.len() } else { pieces.len() / TASKS };
    search_in_parallel(Tile::new(pieces), polylines, task_pieces)
}

fn search_in_parallel(tile: Tile, polylines: &Polylines, task_pieces: usize) -> Vec<Visits> {
    if let Some([low, high]) = (tile.pieces.len() > task_pieces).then(|| tile.divide(polylines.points())).flatten() {
        drop(tile);
        let search = |part: Tile| search_in_parallel(part, polylines, task_pieces);
        let (mut all, rest) = rayon::join(|| search(low), || search(high));
        all.extend(rest);
        return all;
    }
    let mut found = Visits::default();
    found.search(&tile, polylines, &mut HotPixels::default());
    vec![found]
}

impl Visits {
    fn search(&mut self, tile: &Tile, polylines: &Polylines, hot_pixels: &mut HotPixels) {
        let points = polylines.points();
        match tile.divide(points) {
            Some(parts) => parts.iter().for_each(|part| self.search(part, polylines, hot_pixels)),
            None => self.record(hot_pixels.find(tile, polylines), &tile.pieces, points),
        }
    }

    fn record(&mut self, hot_pixels: &mut [Point], pieces: &[Piece], points: &[Point]) {
        let is_crowded = hot_pixels.len() > LEAF_PIXELS && pieces.len() > LEAF_PIXELS;
        if let Some(border) = is_crowded.then(|| Border::halving(Bounds::around(hot_pixels), true)).flatten() {
            let mut low_count = 0;
            for position in 0..hot_pixels.len() {
                let is_low = border.has_on_low_side(hot_pixels[position]);
                hot_pixels.swap(low_count, position);
                low_count += usize::from(is_low);
            }
            let ((low, high), [low_pieces, high_pieces]) =
                (hot_pixels.split_at_mut(low_count), border.divide(pieces, points));
            self.record(low, &low_pieces, points);
            return self.record(high, &high_pieces, points);
        }
        for &centre in &*hot_pixels {
            for piece in pieces.iter().filter(|piece| piece.bounds.contains(centre)) {
                self.record_run(centre, piece.run, points);
            }
            self.hot_pixels.push(centre);
        }
    }

    /// Records the visits to the hot pixel that is about to be added.
    fn record_run(&mut self, centre: Point, run: Run, points: &[Point]) {
        if run.chord_count() > 1 {
            let halves = run.halves().into_iter().filter(|half| half.bounds(points).contains(centre));
            return halves.for_each(|half| self.record_run(centre, half, points));
        }
        let [from, to] = run.ends(points);
        if centre == from || (centre != to && passes_through_cell([from, to], centre)) {
            self.visits.push(Visit { chord: run.start, pixel: self.hot_pixels.len() as u32 });
        }
    }
}
