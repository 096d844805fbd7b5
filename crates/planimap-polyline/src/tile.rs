//! Tiles: sets of cells, each with the pieces that pass through them. Every cell belongs to just one tile.

use planimap_curve::Bounds;
use planimap_exact::{Point, Vector};

use crate::band::Bands;
use crate::piece::{Border, Piece};

/// A tile with at most this many pieces compares them all.
const LEAF_PIECES: usize = 48;
/// Bands part pieces of few chords well enough if each overlaps so many later ones.
const STRAIGHT_OVERLAPS: usize = 8;

/// What is to be done with a tile.
pub(crate) enum Plan {
    Divide([Tile; 2]),
    /// By bands if there are any, and else by boxes.
    Search(Option<Bands>),
}

/// The cells of a box whose centres are also in some half-planes.
pub(crate) struct Tile {
    pub(crate) bounds: Bounds,
    half_planes: Vec<HalfPlane>,
    pub(crate) pieces: Vec<Piece>,
}

/// The points whose height, to the left of `along`, is at most `limit`.
#[derive(Clone, Copy)]
struct HalfPlane {
    along: Vector,
    limit: i128,
}

impl Tile {
    pub(crate) fn new(pieces: Vec<Piece>) -> Self {
        Self::within(pieces, Vec::new())
    }

    fn within(pieces: Vec<Piece>, half_planes: Vec<HalfPlane>) -> Self {
        let bounds = pieces.iter().fold(Bounds::EMPTY, |all, piece| all.union(piece.bounds));
        Self { bounds, half_planes, pieces }
    }

    /// Whether the cell around a grid point belongs to this tile.
    #[inline]
    pub(crate) fn owns(&self, centre: Point) -> bool {
        self.bounds.contains(centre) && self.half_planes.iter().all(|half| height(half.along, centre) <= half.limit)
    }

    /// Divides it, unless it is small or no division leaves less to compare.
    pub(crate) fn plan(&self, points: &[Point]) -> Plan {
        let halve = |longer_side: bool| {
            let halves = Border::halving(self.bounds, longer_side)?.divide(&self.pieces, points);
            Some(halves.map(|pieces| Self::within(pieces, self.half_planes.clone())))
        };
        let Some(halves) = (self.pieces.len() > LEAF_PIECES).then(|| halve(true)).flatten() else {
            return Plan::Search(None);
        };
        if self.gains_by(&halves) {
            return Plan::Divide(halves);
        }
        // Pieces of many chords are slow to compare. They get plainer as they are cut, and then bands part them better.
        let count = self.pieces.len();
        let are_bent = self.pieces.iter().map(|piece| piece.run.chord_count() as usize).sum::<usize>() > 3 * count;
        if let Some(bands) =
            Bands::new(&self.pieces, points, if are_bent { count / 2 } else { STRAIGHT_OVERLAPS * count })
        {
            return Plan::Search(Some(bands));
        }
        let gainful = |parts: Option<[Self; 2]>| parts.filter(|parts| self.gains_by(parts));
        let otherwise = || if are_bent { Some(halves) } else { gainful(self.divide_along_a_piece(points)) };
        gainful(halve(false)).or_else(otherwise).map_or(Plan::Search(None), Plan::Divide)
    }

    /// Whether few pieces go to both parts, or the parts have fewer pairs between them.
    fn gains_by(&self, parts: &[Self; 2]) -> bool {
        let [whole, a, b] = [self, &parts[0], &parts[1]].map(|tile| tile.pieces.len() as u64);
        4 * (a + b) <= 5 * whole || a * a + b * b < whole * whole
    }

    /// Parts long pieces that lie side by side, which every upright border would cut.
    fn divide_along_a_piece(&self, points: &[Point]) -> Option<[Self; 2]> {
        // No choice may depend on the order of the pieces, which is that of the curves.
        let mut chords: Vec<[Point; 2]> = self.pieces.iter().map(|piece| piece.run.ends(points)).collect();
        let [from, to] = *chords.select_nth_unstable(self.pieces.len() / 2).1;
        let along = to - from;
        // A cell reaches this much higher and lower than its centre.
        let reach = i128::from(along.taxicab_length());
        let extent = |piece: &Piece| {
            let heights = piece.run.points(points).iter().map(|&p| height(along, p));
            heights.fold([i128::MAX, i128::MIN], |[low, high], h| [low.min(h - reach), high.max(h + reach)])
        };
        let extents: Vec<[i128; 2]> = self.pieces.iter().map(extent).collect();
        let mut middles: Vec<i128> = extents.iter().map(|[low, high]| (low + high) / 2).collect();
        let limit = *middles.select_nth_unstable(extents.len() / 2).1;

        let part = |half: HalfPlane, reaches: &dyn Fn([i128; 2]) -> bool| {
            let pieces = self.pieces.iter().zip(&extents).filter(|(_, extent)| reaches(**extent));
            Self::within(pieces.map(|(piece, _)| *piece).collect(), [&self.half_planes[..], &[half]].concat())
        };
        let low = part(HalfPlane { along, limit }, &|[low, _]| low <= limit);
        let high = part(HalfPlane { along: from - to, limit: -limit - 1 }, &|[_, high]| high > limit);
        (low.pieces.len().max(high.pieces.len()) < self.pieces.len()).then_some([low, high])
    }
}

/// Below 2^34 · 2^51.
#[inline]
fn height(along: Vector, point: Point) -> i128 {
    along.cross(point - Point::default())
}
