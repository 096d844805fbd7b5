//! Parts pieces that run side by side, however they are bent, by their heights above a circle or a line.
//!
//! A piece's *band* holds the height of the centre of every cell that it passes. Pieces whose bands are apart have no
//! cell in common. That holds of any function of the plane; one that is level along the pieces makes the bands narrow.

use planimap_curve::{Both, Bounds};
use planimap_exact::Point;

use crate::piece::Piece;

/// A height is a dozen roundings of 2^-53 from the truth, each relative to terms that [`Field::band`] bounds.
const RELATIVE_ERROR: f64 = 1.0 / (1u64 << 46) as f64;
/// A first guess at a band goes by about so many points of its piece.
const SAMPLES: usize = 6;

/// The function `normal · d - bend · d · (d - chord)` of the offset `d` from `origin`.
struct Field {
    origin: Point,
    chord: [f64; 2],
    normal: [f64; 2],
    bend: f64,
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

/// Exact, because a drawing is less than 2^35 across.
fn offset(from: Point, to: Point) -> [f64; 2] {
    [(to.x - from.x) as f64, (to.y - from.y) as f64]
}

impl Field {
    /// Level on the circle through the ends and the middle of a run, or along a chord that is most of it.
    fn along(run: &[Point]) -> Self {
        let length = |ends: &[Point]| (ends[ends.len() - 1] - ends[0]).taxicab_length();
        let run = run.windows(2).find(|chord| 4 * length(chord) > 3 * length(run)).unwrap_or(run);
        let (origin, chord, middle) = (run[0], offset(run[0], run[run.len() - 1]), offset(run[0], run[run.len() / 2]));
        let span = dot(chord, chord).sqrt().max(1.0);
        let normal = [-chord[1] / span, chord[0] / span];
        let bend = dot(normal, middle) / (dot(middle, middle) - dot(middle, chord));
        Self { origin, chord, normal, bend: if bend.abs() * span <= 2.0 { bend } else { 0.0 } }
    }

    #[inline]
    fn height(&self, point: Point) -> f64 {
        let d = offset(self.origin, point);
        dot(self.normal, d) - self.bend * dot(d, [d[0] - self.chord[0], d[1] - self.chord[1]])
    }

    /// The band of a monotone run, if the stride is 1. Otherwise a part of it.
    fn band(&self, run: &[Point], stride: usize) -> [f64; 2] {
        let (mut low, mut high, mut longest) = (f64::INFINITY, f64::NEG_INFINITY, 0.0);
        for (position, &point) in run.iter().enumerate().step_by(stride) {
            let (height, chord) = (self.height(point), offset(run[position.saturating_sub(1)], point));
            (low, high) = (if height < low { height } else { low }, if height > high { height } else { high });
            longest = if dot(chord, chord) > longest { dot(chord, chord) } else { longest };
        }
        // Along a chord the height is a parabola. A cell's centre is within 1 of its other points on each axis, and the
        // slope is at most `steepness` in the box of the run.
        let Bounds { min, max } = Bounds::between(run[0], run[run.len() - 1]);
        let [min, max] = [min, max].both(|corner| offset(self.origin, corner));
        let most = |value: &dyn Fn(f64, usize) -> f64| {
            (0..2).map(|axis| value(min[axis], axis).abs().max(value(max[axis], axis).abs()) + 2.0).sum::<f64>()
        };
        let (bend, far) = (self.bend.abs(), most(&|at, _| at));
        let steepness =
            self.normal[0].abs() + self.normal[1].abs() + bend * most(&|at, axis| 2.0 * at - self.chord[axis]);
        let terms = far * (1.0 + bend * (far + self.chord[0].abs() + self.chord[1].abs()));
        let margin = 1.01 * (bend * longest / 4.0 + steepness) + RELATIVE_ERROR * terms;
        [low - margin, high + margin]
    }
}

/// The bands of a tile's pieces, of which few overlap.
pub(crate) struct Bands {
    field: Field,
    /// With the positions of their pieces, by their least heights.
    sorted: Vec<([f64; 2], usize)>,
}

impl Bands {
    /// The bands, unless more than `most_pairs` overlap.
    pub(crate) fn new(pieces: &[Piece], points: &[Point], most_pairs: usize) -> Option<Self> {
        // No choice may depend on the order of the pieces, which is that of the curves.
        let size = |run: &[Point]| (run[run.len() - 1] - run[0]).taxicab_length();
        let mut runs: Vec<_> =
            pieces.iter().map(|piece| piece.run.points(points)).map(|run| (size(run), run)).collect();
        let field = Field::along(runs.select_nth_unstable(pieces.len() * 7 / 8).1.1);
        let is_long = runs.iter().map(|run| run.1.len()).sum::<usize>() > 4 * SAMPLES * runs.len();
        let sparse = |is_guess: bool| {
            let band = |run: &[Point]| field.band(run, if is_guess { run.len().div_ceil(SAMPLES) } else { 1 });
            let mut sorted: Vec<_> = pieces.iter().map(|piece| band(piece.run.points(points))).zip(0..).collect();
            sorted.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
            let is_sparse = overlapping(&sorted).nth(most_pairs).is_none();
            is_sparse.then_some(sorted)
        };
        let sorted = (!is_long || sparse(true).is_some()).then(|| sparse(false))??;
        Some(Self { field, sorted })
    }

    /// The pairs of pieces whose bands overlap.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = [usize; 2]> {
        overlapping(&self.sorted)
    }

    /// Visits each piece with the position of each centre in its band.
    pub(crate) fn place(&self, centres: &[Point], mut visit: impl FnMut(usize, usize)) {
        let mut heights: Vec<(f64, usize)> = centres.iter().map(|&centre| self.field.height(centre)).zip(0..).collect();
        heights.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        for &([low, high], piece) in &self.sorted {
            let from_low = heights[heights.partition_point(|centre| centre.0 < low)..].iter();
            from_low.take_while(|centre| centre.0 <= high).for_each(|centre| visit(piece, centre.1));
        }
    }
}

fn overlapping(sorted: &[([f64; 2], usize)]) -> impl Iterator<Item = [usize; 2]> {
    sorted.iter().enumerate().flat_map(|(position, &([_, top], own))| {
        sorted[position + 1..].iter().take_while(move |other| other.0[0] <= top).map(move |other| [own, other.1])
    })
}
