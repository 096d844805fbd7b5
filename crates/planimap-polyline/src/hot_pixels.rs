//! The hot pixels of one tile.

use hashbrown::HashSet;
use planimap_curve::{Bounds, Watch};
use planimap_exact::{Point, crossing_cell, orientation, passes_through_cell};
use planimap_flatten::{Polylines, Run};

use crate::band::Bands;
use crate::lineup::{Lineup, ROW};
use crate::piece::Piece;
use crate::tile::Tile;

/// Runs with at most so many chords between them are compared chord by chord.
const FEW_CHORDS: u32 = 6;

/// Scratch space for finding hot pixels, reused from tile to tile.
pub(crate) struct HotPixels<'a> {
    found: Vec<Point>,
    seen: HashSet<Point>,
    watch: &'a Watch<'a>,
}

impl<'a> HotPixels<'a> {
    pub(crate) fn new(watch: &'a Watch<'a>) -> Self {
        Self { found: Vec::new(), seen: HashSet::new(), watch }
    }

    /// The tile's cells in which a curve ends, two chords cross, or a chord ends that another passes, ascending.
    ///
    /// Afterwards `lineup` holds the tile's pieces, if they are one row at most and have no bands.
    pub(crate) fn find(
        &mut self,
        tile: &Tile,
        bands: Option<&Bands>,
        polylines: &Polylines,
        lineup: &mut Lineup,
        share: f64,
    ) -> &mut [Point] {
        let points = polylines.points();
        self.found.clear();
        self.seen.clear();
        for piece in &tile.pieces {
            for end in (0..2).filter(|&end| piece.ends_curve[end]) {
                self.heat(tile, polylines.spans()[piece.span as usize].ends[end], piece.bounds);
            }
        }
        match bands {
            Some(bands) => {
                let watch = self.watch;
                bands
                    .pairs()
                    .take_while(|_| !watch.is_stopped())
                    .for_each(|[a, b]| self.meet_pieces(tile, points, &tile.pieces[a], &tile.pieces[b]));
                watch.advance(share);
            }
            None => self.meet_by_boxes(tile, polylines, lineup, share),
        }
        self.found.sort_unstable();
        &mut self.found
    }

    fn meet_by_boxes(&mut self, tile: &Tile, polylines: &Polylines, lineup: &mut Lineup, share: f64) {
        let points = polylines.points();
        let crowd = (tile.pieces.len() > ROW).then(|| self.thin_out(tile, polylines));
        let (pieces, active) =
            crowd.as_ref().map_or((&tile.pieces, tile.pieces.len()), |(pieces, active)| (pieces, *active));
        lineup.fill(pieces, tile.bounds);
        for (position, piece) in pieces[..active].iter().enumerate() {
            if position % ROW == ROW - 1 {
                self.watch.poll();
                self.watch.advance(share * ROW as f64 / active as f64);
            }
            if self.watch.is_stopped() {
                return;
            }
            lineup.search(position + 1, piece.bounds, |other| self.meet_pieces(tile, points, piece, &pieces[other]));
        }
        self.watch.advance(share * (active % ROW) as f64 / active.max(1) as f64);
    }

    /// The pieces of a tile that could not be divided, without copies, and how many of them must look for the later
    /// ones. The rest are lines through one point, which can heat no further cell among themselves.
    fn thin_out(&mut self, tile: &Tile, polylines: &Polylines) -> (Vec<Piece>, usize) {
        let points = polylines.points();
        let shape = |piece: &Piece| (piece.bounds.min, piece.bounds.max, piece.run.points(points));
        let (mut sorted, mut distinct) = (tile.pieces.clone(), Vec::new());
        sorted.sort_by(|a, b| shape(a).cmp(&shape(b)));
        for copies in sorted.chunk_by(|a, b| shape(a) == shape(b)) {
            copies.get(1).into_iter().for_each(|copy| self.meet_pieces(tile, points, &copies[0], copy));
            distinct.push(copies[0]);
        }

        let is_spoke = |piece: &Piece, hub: Point| {
            let ([from, to], ends) = (piece.run.ends(points), polylines.spans()[piece.span as usize].ends);
            let is_idle = |point: &Point| *point == hub || ends.contains(point) || !piece.bounds.contains(*point);
            from != to
                && orientation(from, to, hub).is_eq()
                && piece.run.points(points).iter().all(|point| orientation(from, to, *point).is_eq() && is_idle(point))
        };
        let hubs = [[0, 2], [1, 3], [1, 2]].into_iter().filter_map(|quarters| {
            let [a, b] = quarters.map(|quarter| &distinct[quarter * distinct.len() / 4]);
            let ([own, other], is_itself) = ([a, b].map(|piece| piece.run.ends(points)), a.run == b.run);
            let hub =
                crossing_cell(own, other).or(own.into_iter().find(|end| other.contains(end))).filter(|_| !is_itself)?;
            self.meet_pieces(tile, points, a, b);
            (self.seen.contains(&hub) || !tile.owns(hub)).then_some(hub)
        });
        let hub = hubs.max_by_key(|&hub| distinct.iter().filter(|piece| is_spoke(piece, hub)).count());
        let (spokes, others): (Vec<Piece>, Vec<Piece>) =
            distinct.iter().partition(|piece| hub.is_some_and(|hub| is_spoke(piece, hub)));
        ([&others[..], &spokes].concat(), others.len())
    }

    #[inline]
    fn meet_pieces(&mut self, tile: &Tile, points: &[Point], a: &Piece, b: &Piece) {
        self.meet(tile, points, a.run, b.run, a.bounds.intersection(b.bounds));
    }

    /// Halves two runs down to the chords that both reach `window` (Gangnet et al., §3.3).
    fn meet(&mut self, tile: &Tile, points: &[Point], a: Run, b: Run, window: Bounds) {
        if a.chord_count() + b.chord_count() <= FEW_CHORDS {
            for own in a.points(points).windows(2) {
                let window = window.intersection(Bounds::between(own[0], own[1]));
                if window.is_empty() {
                    continue;
                }
                for other in
                    b.points(points).windows(2).filter(|other| window.meets(&Bounds::between(other[0], other[1])))
                {
                    self.meet_chords(tile, [own[0], own[1]], [other[0], other[1]], window);
                }
            }
            return;
        }
        let (long, short) = if a.chord_count() >= b.chord_count() { (a, b) } else { (b, a) };
        for half in long.halves() {
            let window = window.intersection(half.bounds(points));
            if !window.is_empty() {
                self.meet(tile, points, half, short, window);
            }
        }
    }

    #[inline]
    fn meet_chords(&mut self, tile: &Tile, a: [Point; 2], b: [Point; 2], window: Bounds) {
        if a[0] == b[0] {
            // A chord of no length ends its curve, which is hot already.
            return self.heat(tile, a[0], window);
        }
        let (a_follows, b_follows) = (a[0] == b[1], b[0] == a[1]);
        if !(a_follows | b_follows)
            && let Some(centre) = crossing_cell(a, b)
        {
            self.heat(tile, centre, window);
        }
        // Every point begins a chord, so a contact with the end of one chord is found with the start of the next.
        if !a_follows && passes_through_cell(b, a[0]) {
            self.heat(tile, a[0], window);
        }
        if !b_follows && passes_through_cell(a, b[0]) {
            self.heat(tile, b[0], window);
        }
    }

    /// A chord may go on past the end of its span, but `window` does not.
    #[inline]
    fn heat(&mut self, tile: &Tile, centre: Point, window: Bounds) {
        if window.contains(centre) && tile.owns(centre) && self.seen.insert(centre) {
            self.found.push(centre);
            // Only a tile that could not be divided has so many, and it must not fill the memory unseen.
            if self.found.len().is_multiple_of(Watch::INTERVAL) {
                self.watch.grow(3 * Watch::INTERVAL);
            }
        }
    }
}
