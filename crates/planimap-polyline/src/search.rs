//! Finds every passage of a chord through a hot pixel. The search only records; nothing is bent until it is over.

use planimap_curve::{Bounds, Watch, parallel};
use planimap_exact::{Point, passes_through_cell};
use planimap_flatten::Polylines;

use crate::hot_pixels::HotPixels;
use crate::lineup::{Lineup, ROW};
use crate::piece::{Border, Piece};
use crate::tile::{Plan, Tile};

/// A drawing with fewer points than this stays on the calling thread.
const PARALLEL_POINTS: usize = 4096;
/// A large drawing is searched as about this many parallel tasks.
const TASKS: usize = 64;
/// So many hot pixels are each tried against all of their tile's pieces.
const LEAF_PIXELS: usize = 24;

/// A chord passes through a hot pixel, in which it does not end unless it has no length.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    pub(crate) span: u32,
    pub(crate) chord: u32,
    /// A position in [`Visits::hot_pixels`].
    pub(crate) pixel: u32,
}

/// What one task found. No hot pixel belongs to two tasks.
#[derive(Default)]
pub(crate) struct Visits {
    pub(crate) hot_pixels: Vec<Point>,
    pub(crate) visits: Vec<Visit>,
    /// How many visits the watch has been told of. Each adds a segment at most.
    told: usize,
}

pub(crate) fn find_visits(polylines: &Polylines, watch: &Watch<'_>) -> Vec<Visits> {
    let (points, spans) = (polylines.points(), polylines.spans());
    let tasks = parallel::ranges_by_weight(spans.iter().map(|span| span.chords.len() / 4 + 1));
    let pieces = parallel::concat(parallel::run(tasks, |some| {
        let mut pieces = Vec::with_capacity(4 * some.len());
        polylines.monotone_runs(some, |run, span, ends_curve| {
            let end = |i: usize| if ends_curve[i] { spans[span as usize].ends[i] } else { run.ends(points)[i] };
            pieces.push(Piece { bounds: Bounds::between(end(0), end(1)), run, span, ends_curve });
        });
        pieces
    }));
    let task_pieces = if points.len() < PARALLEL_POINTS { pieces.len() } else { pieces.len() / TASKS };
    search_in_parallel(Tile::new(pieces), polylines, task_pieces, 1.0, watch)
}

/// The tile counts as a `share` of the search.
fn search_in_parallel(
    tile: Tile,
    polylines: &Polylines,
    task_pieces: usize,
    share: f64,
    watch: &Watch<'_>,
) -> Vec<Visits> {
    match tile.plan(polylines.points()) {
        Plan::Divide([low, high]) if tile.pieces.len() > task_pieces && !watch.is_stopped() => {
            drop(tile);
            let search = |part: Tile| search_in_parallel(part, polylines, task_pieces, share / 2.0, watch);
            let (mut all, rest) = parallel::join(polylines.points().len(), || search(low), || search(high));
            all.extend(rest);
            all
        }
        plan => {
            let mut found = Visits::default();
            found.search(tile, plan, polylines, &mut (HotPixels::new(watch), Lineup::default()), share, watch);
            found.tell(0, watch);
            vec![found]
        }
    }
}

/// The share of the search that each part of a tile reports. A small tile reports for its parts.
fn halved(share: f64) -> f64 {
    if share * TASKS as f64 > 1.0 { share / 2.0 } else { 0.0 }
}

impl Visits {
    /// Tells the watch of the new visits, if there are at least so many.
    #[inline]
    fn tell(&mut self, least: usize, watch: &Watch<'_>) {
        if self.visits.len() - self.told >= least {
            watch.grow(self.visits.len() - std::mem::replace(&mut self.told, self.visits.len()));
        }
    }

    fn search(
        &mut self,
        tile: Tile,
        plan: Plan,
        polylines: &Polylines,
        scratch: &mut (HotPixels<'_>, Lineup),
        share: f64,
        watch: &Watch<'_>,
    ) {
        self.tell(Watch::INTERVAL, watch);
        if watch.is_stopped() {
            return;
        }
        let points = polylines.points();
        let bands = match plan {
            Plan::Search(bands) => bands,
            Plan::Divide(parts) => {
                drop(tile);
                let each = halved(share);
                for part in parts {
                    let plan = part.plan(points);
                    self.search(part, plan, polylines, scratch, each, watch);
                }
                return watch.advance(share - 2.0 * each);
            }
        };
        let (hot_pixels, lineup) =
            (scratch.0.find(&tile, bands.as_ref(), polylines, &mut scratch.1, share / 2.0), &mut scratch.1);
        if let Some(bands) = bands {
            let first = self.hot_pixels.len();
            self.hot_pixels.extend_from_slice(hot_pixels);
            bands.place(hot_pixels, |piece, pixel| self.record_piece(first + pixel, &tile.pieces[piece], points));
        } else if tile.pieces.len() <= ROW {
            self.record(hot_pixels, &tile.pieces, lineup, points);
        } else {
            return self.record_crowd(hot_pixels, (&tile.pieces, tile.bounds), lineup, points, share / 2.0, watch);
        }
        watch.advance(share / 2.0);
    }

    /// Parts the hot pixels of a tile that could not be divided.
    fn record_crowd(
        &mut self,
        hot_pixels: &mut [Point],
        (pieces, bounds): (&[Piece], Bounds),
        lineup: &mut Lineup,
        points: &[Point],
        share: f64,
        watch: &Watch<'_>,
    ) {
        self.tell(Watch::INTERVAL, watch);
        if watch.is_stopped() {
            return;
        }
        let is_crowded = hot_pixels.len() > LEAF_PIXELS && pieces.len() > ROW;
        if let Some(border) = is_crowded.then(|| Border::halving(Bounds::around(hot_pixels), true)).flatten() {
            let mut low_count = 0;
            for position in 0..hot_pixels.len() {
                let is_low = border.has_on_low_side(hot_pixels[position]);
                hot_pixels.swap(low_count, position);
                low_count += usize::from(is_low);
            }
            let ((low, high), [low_pieces, high_pieces]) =
                (hot_pixels.split_at_mut(low_count), border.divide(pieces, points));
            self.record_crowd(low, (&low_pieces, bounds), lineup, points, halved(share), watch);
            self.record_crowd(high, (&high_pieces, bounds), lineup, points, halved(share), watch);
            return watch.advance(share - 2.0 * halved(share));
        }
        lineup.fill(pieces, bounds);
        self.record(hot_pixels, pieces, lineup, points);
        watch.advance(share);
    }

    fn record(&mut self, hot_pixels: &[Point], pieces: &[Piece], lineup: &Lineup, points: &[Point]) {
        for &centre in hot_pixels {
            let pixel = self.hot_pixels.len();
            self.hot_pixels.push(centre);
            lineup.search(0, Bounds { min: centre, max: centre }, |piece| {
                self.record_piece(pixel, &pieces[piece], points)
            });
        }
    }

    /// Records the visits of a piece to one hot pixel.
    #[inline]
    fn record_piece(&mut self, pixel: usize, piece: &Piece, points: &[Point]) {
        let (centre, pixel) = (self.hot_pixels[pixel], pixel as u32);
        if !piece.bounds.contains(centre) {
            return;
        }
        let own = piece.run.points(points);
        if let [from, to] = *own {
            if centre == from || (centre != to && passes_through_cell([from, to], centre)) {
                self.visits.push(Visit { span: piece.span, chord: piece.run.start, pixel });
            }
            return;
        }
        // The run is monotone, so the chords whose boxes hold the centre are in a row.
        let (start, along) = (own[0], own[own.len() - 1] - own[0]);
        let progress = |point: Point| along.x.signum() * (point.x - start.x) + along.y.signum() * (point.y - start.y);
        let reached = progress(centre);
        let first = if own.len() > 3 { own[1..].partition_point(|&point| progress(point) < reached) } else { 0 };
        for (chord, ends) in (piece.run.start + first as u32..).zip(own[first..].windows(2)) {
            if centre == ends[0] || (centre != ends[1] && passes_through_cell([ends[0], ends[1]], centre)) {
                self.visits.push(Visit { span: piece.span, chord, pixel });
            }
            if progress(ends[1]) > reached {
                break;
            }
        }
    }
}
