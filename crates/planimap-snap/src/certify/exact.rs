//! The planarity test in exact arithmetic, for what the filter leaves open.

use std::cell::OnceCell;
use std::cmp::Ordering;

use planimap_curve::{Bezier, Fork, hulls_are_apart, hulls_meet_only_at, is_weakly_monotone};
use planimap_exact::{Dyadic, Number, Point};

/// Curves that cannot be parted within this many halvings count as meeting: they are within 2^-60 steps.
const MAX_DEPTH: u32 = 96;
/// So do those that take more pairs of pieces than this, which is some seconds of work.
const BUDGET: u32 = 1 << 15;

pub(super) fn are_apart(a: &[Point], b: &[Point]) -> bool {
    Proof::new([a, b]).apart(&Piece::whole(a, a[0]), &Piece::whole(b, a[0]))
}

pub(super) fn is_simple(segment: &[Point]) -> bool {
    Proof::new([segment; 2]).simple(&Piece::whole(segment, segment[0]))
}

struct Piece {
    curve: Bezier<Dyadic>,
    /// Whether each end is that end of the whole curve.
    reaches: [bool; 2],
    /// Whether each end is the point at which a curve was halved, to be compared with itself.
    hinges: [bool; 2],
    depth: u32,
}

impl Piece {
    fn whole(segment: &[Point], origin: Point) -> Self {
        Self { curve: Bezier::new(segment, origin), reaches: [true; 2], hinges: [false; 2], depth: 0 }
    }

    fn halves(&self, at_hinge: bool) -> [Self; 2] {
        let ([first, second], depth) = (self.curve.halves(), self.depth + 1);
        [
            Self { curve: first, reaches: [self.reaches[0], false], hinges: [self.hinges[0], at_hinge], depth },
            Self { curve: second, reaches: [false, self.reaches[1]], hinges: [at_hinge, self.hinges[1]], depth },
        ]
    }

    fn size(&self) -> f64 {
        let legs = self.curve.control.windows(2);
        legs.flat_map(|leg| [0, 1].map(|axis| leg[1][axis].minus(&leg[0][axis]).approximately().abs())).sum()
    }
}

struct Proof<'a> {
    wholes: [&'a [Point]; 2],
    budget: u32,
    forks: [[OnceCell<Option<[u32; 2]>>; 2]; 2],
}

impl<'a> Proof<'a> {
    fn new(wholes: [&'a [Point]; 2]) -> Self {
        Self { wholes, budget: BUDGET, forks: Default::default() }
    }

    fn simple(&mut self, piece: &Piece) -> bool {
        is_weakly_monotone(&piece.curve.control) == Some(true)
            || (piece.depth < MAX_DEPTH && piece.halves(false).iter().all(|half| self.simple(half)) && {
                let [first, second] = piece.halves(true);
                // At a cusp no halving would part the two, and each would take longer than the last.
                let [hinge, handle] = [&second.curve.control[0], &second.curve.control[1]];
                (0..2).any(|axis| hinge[axis].minus(&handle[axis]).sign().is_some_and(Ordering::is_ne))
                    && self.apart(&first, &second)
            })
    }

    fn apart(&mut self, a: &Piece, b: &Piece) -> bool {
        let from_end = |curve: usize, end: usize| {
            let mut points = self.wholes[curve].to_vec();
            if end == 1 {
                points.reverse();
            }
            points
        };
        let is_vertex = |[i, j]: [usize; 2]| a.reaches[i] && b.reaches[j] && from_end(0, i)[0] == from_end(1, j)[0];
        let shared = [[1, 0], [0, 0], [0, 1], [1, 1]]
            .into_iter()
            .find(|&[i, j]| (a.hinges[i] && b.hinges[j]) || is_vertex([i, j]));
        let is_settled = match shared {
            None => hulls_are_apart(&a.curve.control, &b.curve.control) == Some(true),
            Some([i, j]) => {
                let halvings = || Some(Fork::between([&from_end(0, i), &from_end(1, j)])?.halvings());
                hulls_meet_only_at(&a.curve.control, &b.curve.control, a.curve.ends()[i]) == Some(true)
                    || (is_vertex([i, j])
                        && self.forks[i][j].get_or_init(halvings).is_some_and(|[p, q]| a.depth >= p && b.depth >= q))
            }
        };
        let halve_a = a.size() >= b.size();
        if is_settled || self.budget == 0 || (if halve_a { a } else { b }).depth >= MAX_DEPTH {
            return is_settled;
        }
        self.budget -= 1;
        if halve_a {
            a.halves(false).iter().all(|half| self.apart(half, b))
        } else {
            b.halves(false).iter().all(|half| self.apart(a, half))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points<const N: usize>(control: [[i64; 2]; N]) -> [Point; N] {
        control.map(|[x, y]| Point { x, y })
    }

    #[test]
    fn a_cubic_is_simple_until_its_handles_cross_far_enough_to_make_a_cusp() {
        // With a reach of 12 it has a cusp at its middle, and beyond that a loop.
        for reach in 0..30 {
            let cubic = points([[0, 0], [reach, 12], [12 - reach, 12], [12, 0]]);
            assert_eq!(is_simple(&cubic), reach < 12, "{reach}");
        }
    }

    #[test]
    fn a_curve_may_end_where_it_began_but_not_run_back_along_itself() {
        assert!(is_simple(&points([[0, 0], [9, 9], [-9, 9], [0, 0]])));
        assert!(!is_simple(&points([[0, 0], [8, 8], [0, 0]])));
    }

    #[test]
    fn a_line_that_touches_an_arch_is_not_apart_from_it() {
        // The top is at a height of 4 and a parameter of 2/3, which no halving reaches.
        let arch = points([[0, 0], [5, 6], [9, 3]]);
        for height in 1..8 {
            assert_eq!(are_apart(&arch, &points([[-1, height], [10, height]])), height > 4, "{height}");
        }
    }
}
