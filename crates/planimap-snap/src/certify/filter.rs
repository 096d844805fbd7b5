//! Proves in floating point that two grid curves meet only where both end, or else proposes where they meet.
//!
//! The curves are halved until a line parts the control points of each pair of pieces by more than the rounding
//! errors. The control points begin as exact integers, at most `M` from a local origin. A piece is at most
//! one more than [`MAX_DEPTH`] halvings deep, each of at most 15 means, so each of its coordinates is within `735 · 2^-53 M`
//! of the truth. A height along a direction `d`, from another such point, is then within `1,480 · 2^-53 M |d|₁`; and two
//! heights are compared with a margin of `2^-41 M |d|₁`, which is more than twice that.
//!
//! Curves that share an end may part there at a tiny angle, so that end is the origin, and the margin shrinks towards
//! it. Take a piece of degree `n` within the parameter `t` of the origin, and an earlier piece that reached from the
//! origin to `s`. That one's coordinates were below `n s M`, and all but its first control point, which is exact, have
//! a weight of at most `n t / s` in the later one. Pieces in between are below `2 n t M`. So `M` can be replaced by
//! `(n + 1)² t M`.

use std::cell::OnceCell;

use planimap_curve::{Both, Fork};
use planimap_exact::{Point, orientation};

use smallvec::SmallVec;

use super::beside::{run_beside, run_beside_when_prolonged};
use super::plain::{abut, are_plainly_apart, is_moved_aside, plainly_advances, sides};
use crate::float::{Curve, Vec2};
use crate::nearest::Crossing;
use crate::urcurve::{grid_point, grid_points};

const MAX_DEPTH: u32 = 48;
const RELATIVE_MARGIN: f64 = 1.0 / (1u64 << 41) as f64;
/// Pieces smaller than this many steps, or than 64 margins, are not halved. Both shrink towards a shared end.
const SMALLEST: f64 = 1.0 / 64.0;
/// Two parallel curves a step apart and 2^32 steps long take about 2^18 pairs of pieces.
const BUDGET: u32 = 1 << 21;
/// Below this squared sine a crossing is a contact, because the curves stay near each other for a long way.
const SHALLOW: f64 = 0.05 * 0.05;

/// What kept two curves from being proved apart.
#[derive(Debug, Default)]
pub(crate) struct Meeting {
    /// The parameters at which they cross, at a clear angle and clear of their ends.
    pub(crate) crossings: SmallVec<[[f64; 2]; 2]>,
    /// Parameters at which they touch, cross shallowly, or are too close to tell. The search ended there.
    pub(crate) contact: Option<[f64; 2]>,
    /// Whether this was found in integers.
    pub(super) is_exact: bool,
}

impl Meeting {
    pub(crate) fn is_empty(&self) -> bool {
        self.crossings.is_empty() && self.contact.is_none()
    }

    /// Whether it is beyond doubt that they meet.
    pub(crate) fn is_certain(&self) -> bool {
        self.is_exact || !self.crossings.is_empty()
    }
}

#[inline]
pub(crate) fn meet<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> Meeting {
    if are_plainly_apart(a, b) { Meeting::default() } else { meet_closely(a, b) }
}

/// The same, for a pair that is not plainly apart.
pub(crate) fn meet_closely<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> Meeting {
    meet_within(a, b, BUDGET)
}

/// Whether two curves are proved apart by so many halvings.
pub(crate) fn are_soon_apart<const N: usize>(a: &Curve<N>, b: &Curve<N>, halvings: u32) -> bool {
    are_plainly_apart(a, b) || meet_within(a, b, halvings).is_empty()
}

fn meet_within<const N: usize>(a: &Curve<N>, b: &Curve<N>, budget: u32) -> Meeting {
    if a.degree() == 1 && b.degree() == 1 {
        return meet_lines(a, b);
    } else if abut(a, b) || is_moved_aside(a, b) {
        return Meeting::default();
    }
    let shared = b.ends().into_iter().find(|end| a.ends().contains(end));
    let (mut search, [a, b]) = Search::new([a, b], shared.unwrap_or(a.ends()[0]), false);
    search.budget = budget;
    search.part(&a, &b);
    search.found
}

#[inline]
pub(crate) fn meet_itself<const N: usize>(curve: &Curve<N>) -> Meeting {
    if plainly_advances(curve) { Meeting::default() } else { meet_itself_closely(curve) }
}

fn meet_itself_closely<const N: usize>(curve: &Curve<N>) -> Meeting {
    // In integers, a leg may also stand still or run across the chord.
    let chord = grid_point(curve.chord()) - Point::default();
    if curve.chord() != Vec2::default() && curve.legs().all(|leg| (grid_point(leg) - Point::default()).dot(chord) >= 0)
    {
        return Meeting::default();
    }
    let (mut search, [whole, _]) = Search::new([curve, curve], curve.ends()[0], true);
    search.straighten(&whole);
    search.found
}

fn meet_lines<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> Meeting {
    let ([[b0, b1], [a0, a1]], turn) = (sides(a, b), a.chord().cross(b.chord()));
    if a0 * a1 < 0.0
        && b0 * b1 < 0.0
        && turn * turn >= SHALLOW * a.chord().squared_length() * b.chord().squared_length()
    {
        return Meeting {
            crossings: SmallVec::from_buf_and_len([[a0 / (a0 - a1), b0 / (b0 - b1)]; 2], 1),
            contact: None,
            is_exact: true,
        };
    }
    let lines = [a, b].both(|line| line.ends().both(grid_point));
    let sides = [0, 1].both(|i| lines[1 - i].map(|end| orientation(lines[i][0], lines[i][1], end)));
    let mut found = Meeting { is_exact: true, ..Meeting::default() };
    if sides.iter().any(|[first, second]| first == second && first.is_ne()) {
        return found;
    }
    if sides.iter().flatten().all(|side| side.is_ne()) {
        let (along_a, along_b, between) =
            (lines[0][1] - lines[0][0], lines[1][1] - lines[1][0], lines[1][0] - lines[0][0]);
        let turn = along_a.cross(along_b) as f64;
        let at = [between.cross(along_b) as f64 / turn, between.cross(along_a) as f64 / turn];
        if turn * turn < SHALLOW * along_a.dot(along_a) as f64 * along_b.dot(along_b) as f64 {
            found.contact = Some(at);
        } else {
            found.crossings.push(at);
        }
        return found;
    }
    for (i, end) in [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|&(i, end)| sides[i][end].is_eq()) {
        let ([from, to], point) = (lines[i], lines[1 - i][end]);
        if (point - from).dot(point - to) < 0 {
            let mut at = [end as f64; 2];
            at[i] = (point - from).taxicab_length() as f64 / (to - from).taxicab_length() as f64;
            found.contact = Some(at);
        }
    }
    if lines[0] == lines[1] || lines[0] == [lines[1][1], lines[1][0]] {
        found.contact = Some([0.5; 2]);
    }
    found
}

#[derive(Clone, Copy)]
struct Piece<const N: usize> {
    curve: Curve<N>,
    range: [f64; 2],
    depth: u32,
}

impl<const N: usize> Piece<N> {
    #[inline]
    fn halves(&self) -> [Self; 2] {
        let ([first, second], [from, to], depth) = (self.curve.halves(), self.range, self.depth + 1);
        let middle = (from + to) / 2.0;
        [Self { curve: first, range: [from, middle], depth }, Self { curve: second, range: [middle, to], depth }]
    }

    #[inline]
    fn parameter(&self, share: f64) -> f64 {
        self.range[0] + (self.range[1] - self.range[0]) * share
    }

    /// Whether one of its ends is that end of the whole curve.
    #[inline]
    fn reaches(&self, end: usize) -> bool {
        self.range[end] == end as f64
    }
}

struct Search<'a, const N: usize> {
    wholes: [&'a Curve<N>; 2],
    /// Whether a curve is compared with itself, its earlier pieces first.
    is_self: bool,
    origin: Vec2,
    margin: f64,
    budget: u32,
    /// For each pair of ends, how the curves part there if they leave in one direction.
    forks: [[OnceCell<Option<[u32; 2]>>; 2]; 2],
    found: Meeting,
}

impl<'a, const N: usize> Search<'a, N> {
    #[inline]
    fn new(wholes: [&'a Curve<N>; 2], origin: Vec2, is_self: bool) -> (Self, [Piece<N>; 2]) {
        let pieces =
            wholes.both(|whole| Piece { curve: whole.map(|point| point - origin), range: [0.0, 1.0], depth: 0 });
        let reach =
            |piece: &Piece<N>| piece.curve.spread().fold(0.0, |most: f64, point| most.max(point.taxicab_length()));
        let margin = reach(&pieces[0]).max(reach(&pieces[1])) * RELATIVE_MARGIN;
        (
            Self {
                wholes,
                is_self,
                origin,
                margin,
                budget: BUDGET,
                forks: Default::default(),
                found: Meeting::default(),
            },
            pieces,
        )
    }

    /// The share of the margin that a piece of one curve needs.
    #[inline]
    fn scale(&self, curve: usize, piece: &Piece<N>) -> f64 {
        let ([start, end], count) = (self.wholes[curve].ends(), self.wholes[curve].points().len() as f64);
        let from_origin = if start == self.origin { piece.range[1] } else { 1.0 };
        let from_origin = if end == self.origin { from_origin.min(1.0 - piece.range[0]) } else { from_origin };
        (count * count * from_origin).min(1.0)
    }

    /// Goes on with two pieces at a second shared end, from that end as the origin.
    #[cold]
    fn part_from(&mut self, origin: Vec2, pieces: [&Piece<N>; 2]) {
        let (mut search, mut own) = Self::new(self.wholes, origin, self.is_self);
        for (own, piece) in own.iter_mut().zip(pieces) {
            (0..piece.depth).for_each(|_| *own = own.halves()[usize::from(piece.reaches(1))]);
        }
        search.budget = self.budget;
        search.part(&own[0], &own[1]);
        self.budget = search.budget;
        self.found.crossings.extend(search.found.crossings);
        self.found.contact = search.found.contact;
    }

    /// Halves a curve until its pieces advance along their chords, and compares the halves with each other.
    fn straighten(&mut self, piece: &Piece<N>) {
        let (chord, last) = (piece.curve.chord(), piece.curve.degree());
        let skipped = [0, 1].both(|end| self.retracted(0, piece, end));
        let margin = self.margin * chord.taxicab_length();
        let advances = piece.curve.legs().take(last - skipped[1]).skip(skipped[0]).all(|leg| leg.dot(chord) > margin);
        if advances || self.found.contact.is_some() {
            return;
        } else if self.is_spent(piece, piece.curve.size(), 1.0) {
            return self.found.contact = Some(piece.range);
        }
        let [first, second] = piece.halves();
        self.straighten(&first);
        self.straighten(&second);
        self.part(&first, &second);
    }

    fn part(&mut self, a: &Piece<N>, b: &Piece<N>) {
        if self.found.contact.is_some() {
            return;
        }
        let scale = if a.depth < 4 || b.depth < 4 { 1.0 } else { self.scale(0, a).max(self.scale(1, b)) };
        let margin = self.margin * scale;
        let is_settled = match self.shared_ends(a, b) {
            Some([i, _]) if !self.is_self && a.depth.min(b.depth) > 0 && self.wholes[0].ends()[i] != self.origin => {
                return self.part_from(self.wholes[0].ends()[i], [a, b]);
            }
            Some(ends) => self.meet_only_at(a, b, ends, margin),
            None => {
                // Whole curves are here because they are not parted.
                (a.depth + b.depth > 0 && are_parted(&a.curve, &b.curve, margin))
                    || self.record_crossing(a, b, margin)
                    || (a.depth == b.depth && run_beside(&a.curve, &b.curve, margin))
                    || (a.depth.min(b.depth) > 1 && run_beside_when_prolonged(&a.curve, &b.curve, margin))
            }
        };
        if is_settled {
            return;
        }
        let sizes = [a.curve.size(), b.curve.size()];
        let halve_a = sizes[0] >= sizes[1];
        if self.is_spent(if halve_a { a } else { b }, sizes[0].max(sizes[1]), scale) {
            self.found.contact = Some([a.parameter(0.5), b.parameter(0.5)]);
        } else if halve_a {
            a.halves().iter().for_each(|half| self.part(half, b));
        } else {
            b.halves().iter().for_each(|half| self.part(a, half));
        }
    }

    #[inline]
    fn is_spent(&mut self, piece: &Piece<N>, size: f64, scale: f64) -> bool {
        self.budget = self.budget.saturating_sub(1);
        self.budget == 0 || piece.depth == MAX_DEPTH || size < scale * SMALLEST.max(64.0 * self.margin)
    }

    /// An end of each piece that is known to be the same point.
    #[inline]
    fn shared_ends(&self, a: &Piece<N>, b: &Piece<N>) -> Option<[usize; 2]> {
        if self.is_self && a.range[1] == b.range[0] {
            return Some([1, 0]);
        }
        let (of_a, of_b) = (self.wholes[0].ends(), self.wholes[1].ends());
        [[0, 0], [0, 1], [1, 0], [1, 1]].into_iter().find(|&[i, j]| a.reaches(i) && b.reaches(j) && of_a[i] == of_b[j])
    }

    /// How many control points next to an end of a piece are exactly that end.
    #[inline]
    fn retracted(&self, curve: usize, piece: &Piece<N>, end: usize) -> usize {
        let (legs, is_zero) = (self.wholes[curve].legs(), |leg: &Vec2| *leg == Vec2::default());
        match (piece.reaches(end), end) {
            (false, _) => 0,
            (true, 0) => legs.take_while(is_zero).count(),
            (true, _) => legs.rev().take_while(is_zero).count(),
        }
    }

    /// Whether a line through the shared point has the other control points of each piece on a side of their own,
    /// or the pieces are too short to meet after a fork.
    #[inline]
    fn meet_only_at(&self, a: &Piece<N>, b: &Piece<N>, [i, j]: [usize; 2], margin: f64) -> bool {
        let away = |piece: &Piece<N>, end: usize| piece.curve.chord() * if end == 0 { 1.0 } else { -1.0 };
        let (away_a, away_b) = (away(a, i), away(b, j));
        let normal = away_a * away_b.length() - away_b * away_a.length();
        let margin = margin * normal.taxicab_length();
        let keeps_to = |sign: f64, curve: usize, piece: &Piece<N>, end: usize| {
            let (points, skipped) = (piece.curve.points(), 1 + self.retracted(curve, piece, end));
            let others = if end == 0 { &points[skipped..] } else { &points[..points.len() - skipped] };
            others.iter().all(|&point| sign * (point - piece.curve.ends()[end]).dot(normal) > margin)
        };
        if keeps_to(1.0, 0, a, i) && keeps_to(-1.0, 1, b, j) {
            return true;
        }
        // The exact test costs as much as many halvings, which most pairs do not need.
        let fork = || {
            let [a, b] = [(0, i), (1, j)].map(|(curve, end)| grid_points(&self.wholes[curve].reversed_if(end == 1)));
            Fork::up_to_order([&a, &b], 2)
        };
        a.depth + b.depth >= 6
            && a.reaches(i)
            && b.reaches(j)
            && self.forks[i][j]
                .get_or_init(|| Some(fork()?.halvings()))
                .is_some_and(|[p, q]| a.depth >= p && b.depth >= q)
    }

    /// Where no tangent of one piece is parallel to one of the other, they cross once at most. Looks for that crossing.
    #[inline]
    fn record_crossing(&mut self, a: &Piece<N>, b: &Piece<N>, precision: f64) -> bool {
        let (along_a, along_b, between) = (a.curve.chord(), b.curve.chord(), b.curve.ends()[0] - a.curve.ends()[0]);
        let turn = along_a.cross(along_b);
        if turn == 0.0 || !a.curve.legs().all(|p| b.curve.legs().all(|q| p.cross(q) * turn >= 0.0)) {
            return false;
        }
        let guess = [between.cross(along_b), between.cross(along_a)].map(|part| (part / turn).clamp(0.02, 0.98));
        let is_inside = |crossing: &Crossing| crossing.parameters.iter().all(|t| (t - 0.5).abs() <= 0.5 + 1e-9);
        let Some(crossing) = a.curve.crossing(&b.curve, guess, precision).filter(is_inside) else { return false };
        let at = [a.parameter(crossing.parameters[0]), b.parameter(crossing.parameters[1])].map(|t| t.clamp(0.0, 1.0));
        // Newton's method stops a margin short, so this near to an end the curves may not cross at all.
        let is_near = |end: &Vec2| crossing.point.is_within(256.0 * self.margin, *end - self.origin);
        let is_at_an_end = self.wholes.iter().any(|whole| whole.ends().iter().any(is_near));
        if is_at_an_end || crossing.squared_sine < SHALLOW {
            self.found.contact = Some(at);
        } else {
            self.found.crossings.push(at);
        }
        true
    }
}

/// Whether an axis or a chord runs along a strip, wider than the margin, that parts the control points.
#[inline]
pub(crate) fn are_parted<const N: usize>(a: &Curve<N>, b: &Curve<N>, margin: f64) -> bool {
    let has_gap = |[a0, a1]: [f64; 2], [b0, b1]: [f64; 2], margin: f64| (b0 - a1 > margin) | (a0 - b1 > margin);
    let ([a0, a1], [b0, b1], origin) = (a.corners(), b.corners(), a.ends()[0]);
    let beside = |chord: Vec2| {
        let normal = chord.turned_left();
        has_gap(a.heights(normal, origin), b.heights(normal, origin), margin * normal.taxicab_length())
    };
    has_gap([a0.x, a1.x], [b0.x, b1.x], margin) | has_gap([a0.y, a1.y], [b0.y, b1.y], margin)
        || beside(a.chord())
        || beside(b.chord())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_errors_never_part_a_curve_from_a_line_that_it_ends_on() {
        let mut errors = 0;
        for k in (1..500).map(f64::from) {
            // The curve ends at a third of the line, and keeps to its left. The products there need over 53 bits.
            let third = Vec2 { x: 1_000_000_007.0 + 1234.0 * k, y: 700_000_001.0 - 4321.0 * k };
            let line = Curve::<4>::line(Vec2::default(), third * 3.0);
            let offsets = [[77.0, 900_000_011.0], [-9e8, 5e8], [0.0, 0.0]].map(|[x, y]| Vec2 { x, y });
            let curve = Curve::<4>::from_fn(3, |i| third + offsets[i]);
            let (normal, origin) = (line.chord().turned_left(), curve.ends()[0]);
            errors += usize::from(curve.heights(normal, origin)[0] > line.heights(normal, origin)[1]);
            assert!(!are_plainly_apart(&curve, &line) && !meet(&curve, &line).is_empty(), "{k}");
        }
        assert!(errors > 0, "no case has a rounding error to absorb");
    }
}
