//! A locus as chords, to measure distances from in floating point.

use kurbo::{Point, Rect};
use planimap_curve::{Stop, Watch};
use planimap_flatten::distance_to_chord;

use crate::cache::DEPTH;
use crate::locus::{self, Piece};
use crate::{Interval, Locus};

/// A leaf has at most so many chords.
const LEAF: usize = 8;

/// A tree of boxes over chords. The children of the node `i` are `2 i + 1` and `2 i + 2`.
pub struct Chords {
    chords: Vec<[Point; 2]>,
    boxes: Vec<Rect>,
}

impl Chords {
    /// A part becomes a chord once its box is no larger than `size`, so that nothing can hide between two samples, and its
    /// middle is within `tolerance` of the chord's. No chord bridges a jump.
    pub fn new(locus: &Locus<'_>, size: f64, tolerance: f64, watch: &Watch<'_>) -> Result<Self, Stop> {
        let mut chords = Vec::new();
        for piece in &locus.pieces {
            let at = |t: f64| Point::from(<(f64, f64)>::from(piece.include(t.into()).map(Interval::middle)));
            let domain = piece.domain();
            let mut pending = vec![(domain, [at(domain.low()), at(domain.high())], 0)];
            while let Some((part, [from, to], depth)) = pending.pop() {
                let (middle, halves) = (at(part.middle()), locus::halves(part).filter(|_| depth < DEPTH));
                let is_small = || match piece {
                    Piece::Bezier(control) => depth >= 2 * (control.len() as u32).saturating_sub(2).min(3),
                    Piece::Other(..) => locus::size(piece.include(part)) <= size,
                };
                match halves {
                    _ if middle.distance(from.midpoint(to)) <= tolerance && is_small() => chords.push([from, to]),
                    Some([first, second]) => {
                        pending.extend([(second, [middle, to], depth + 1), (first, [from, middle], depth + 1)])
                    }
                    None => chords.extend([from, to].into_iter().filter(|end| end.is_finite()).map(|end| [end; 2])),
                }
                watch.grow(1);
                watch.check()?;
            }
        }
        let mut boxes = vec![Rect::ZERO; 2 * chords.len().div_ceil(LEAF).next_power_of_two()];
        arrange(&mut chords, 0, &mut boxes);
        Ok(Self { chords, boxes })
    }

    /// The distance from a point, which is infinite if there are no chords.
    pub fn distance(&self, point: Point) -> f64 {
        let mut least = f64::INFINITY;
        self.search(&self.chords, 0, point, &mut least);
        least
    }

    fn search(&self, chords: &[[Point; 2]], node: usize, point: Point, least: &mut f64) {
        if chords.len() <= LEAF {
            return chords.iter().for_each(|&[from, to]| *least = least.min(distance_to_chord(point, from, to)));
        }
        let (low, high) = chords.split_at(chords.len() / 2);
        let mut children = [(low, 2 * node + 1), (high, 2 * node + 2)].map(|(chords, child)| {
            let Rect { x0, y0, x1, y1 } = self.boxes[child];
            (point.distance(Point::new(point.x.clamp(x0, x1), point.y.clamp(y0, y1))), chords, child)
        });
        children.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (gap, chords, child) in children {
            if gap < *least {
                self.search(chords, child, point, least);
            }
        }
    }
}

fn arrange(chords: &mut [[Point; 2]], node: usize, boxes: &mut [Rect]) {
    let bounds =
        chords.iter().map(|&[from, to]| Rect::from_points(from, to)).reduce(|a, b| a.union(b)).unwrap_or_default();
    boxes[node] = bounds;
    if chords.len() > LEAF {
        let place =
            |[from, to]: &[Point; 2]| if bounds.width() > bounds.height() { from.x + to.x } else { from.y + to.y };
        chords.select_nth_unstable_by(chords.len() / 2, |a, b| place(a).total_cmp(&place(b)));
        let (low, high) = chords.split_at_mut(chords.len() / 2);
        arrange(low, 2 * node + 1, boxes);
        arrange(high, 2 * node + 2, boxes);
    }
}
