//! Takes what is known of a cell down into a part of it, and strikes out what is settled there.
//!
//! Each cell has a *viewpoint*, and for each shape that matters the exact winding number there and a list of the spans
//! that may come near. The line from the viewpoint to any other point of the cell crosses only listed spans. A *run* of
//! spans that goes one way round the viewpoint, for less than half a turn, is crossed at most once and with a known sign:
//!
//! ```text
//!   ┌──────↑────↑──┐
//!   │      │    │  │     The winding number is 5 at o. Two runs have o on their left, and take one off when they are
//!   │  o   │    │  │     crossed. One has it on its right, and adds one. So all over the cell it is from 3 to 6.
//!   ←──────┼────┼──┤
//!   └──────┴────┴──┘
//! ```
//!
//! A viewpoint counts as moved by `(ε, ε²)`, so it is on no line between two vertices.

use std::ops::Range;

use planimap_curve::Watch;
use planimap_exact::{Point, Vector};

use super::cell::{HalfPlane, LISTED, Polygon};
use super::formula::{Formula, Term};
use super::polylines::{Polylines, Span};
use crate::FillRule;

/// A shape that may make a difference in a cell.
#[derive(Clone)]
pub(super) struct Entry {
    pub(super) term: Term,
    /// At the viewpoint, of the polylines with each listed span replaced by its line. Once every span
    /// [`is_seen_one_way`], that is the winding number of the polylines themselves.
    pub(super) winding: i32,
    pub(super) spans: Range<usize>,
}

impl Entry {
    pub(super) fn shares_clause(&self, other: &Self) -> bool {
        self.term.clause == other.term.clause
    }

    pub(super) fn shares_polygon(&self, other: &Self) -> bool {
        self.term.polygon == other.term.polygon
    }
}

pub(super) struct Cell {
    pub(super) polygon: Polygon,
    pub(super) viewpoint: Point,
    /// The formula of these alone has the value of the whole, all over the cell.
    pub(super) entries: Vec<Entry>,
    /// In the order of the polylines.
    pub(super) spans: Vec<Span>,
}

/// Whether something holds, if that is proved to be the same all over a cell.
type Verdict = Option<bool>;

impl Cell {
    /// The whole drawing, seen from outside. Each polyline is one span.
    pub(super) fn whole(formula: &Formula<'_>, polylines: &Polylines<'_>) -> Self {
        let (mut entries, mut end) = (Vec::with_capacity(formula.terms.len()), 0);
        for (&term, number) in formula.terms.iter().zip(0..) {
            let start = end;
            end += polylines.all[start..].iter().take_while(|polyline| polyline.term == number).count();
            entries.push(Entry { term, winding: 0, spans: start..end });
        }
        let (polygon, viewpoint) = (Polygon::around(polylines.size), Point { x: -1, y: -1 });
        Self { polygon, viewpoint, entries, spans: polylines.spans() }
    }

    /// The part in a half-plane, seen from its middle, unless the result is proved to be the same all over it. If the
    /// watch stops, the part is incomplete.
    pub(super) fn part(&self, cut: HalfPlane, polylines: &Polylines<'_>, watch: &Watch<'_>) -> Option<Self> {
        let polygon = self.polygon.part(cut);
        let (viewpoint, spans) = (polygon.viewpoint(), Vec::with_capacity(self.spans.len() * 3 / 4 + 4));
        let cell = Self { polygon, viewpoint, entries: Vec::with_capacity(self.entries.len()), spans };
        let mut descent = Descent { parent: self, cut, cell, polylines, watch, unpolled: 0 };
        for clause in self.entries.chunk_by(Entry::shares_clause) {
            let first = descent.cell.entries.len();
            match descent.take_clause(clause) {
                Some(false) => return None,
                Some(true) => descent.cell.strike_from(first),
                None => {}
            }
        }
        (!descent.cell.entries.is_empty()).then_some(descent.cell)
    }

    /// Halves every span into its chords, and leaves out those of no length.
    pub(super) fn list_chords(&mut self, polylines: &Polylines<'_>) {
        let spans = std::mem::take(&mut self.spans);
        for position in 0..self.entries.len() {
            let (start, mut winding) = (self.spans.len(), self.entries[position].winding);
            for &span in &spans[self.entries[position].spans.clone()] {
                winding += self.list(span, polylines, |_, _| false);
            }
            (self.entries[position].winding, self.entries[position].spans) = (winding, start..self.spans.len());
        }
    }

    /// Adds a span, halved until each part is one chord or is fine enough. Returns what that adds to the winding number.
    #[inline]
    fn list(&mut self, span: Span, polylines: &Polylines<'_>, is_fine: impl Fn(&Span, Point) -> bool + Copy) -> i32 {
        if span.chords > 1 && !is_fine(&span, self.viewpoint) {
            return self.list_halves(&span, polylines, is_fine);
        }
        if span.from != span.to {
            self.spans.push(span);
        }
        0
    }

    fn list_halves(
        &mut self,
        span: &Span,
        polylines: &Polylines<'_>,
        is_fine: impl Fn(&Span, Point) -> bool + Copy,
    ) -> i32 {
        let halves = polylines.halves(span);
        // Two lines in place of one add a triangle to the winding numbers.
        let (middle, turn) = (halves[0].to, side(span.to, span.from, self.viewpoint));
        let is_in_triangle =
            side(span.from, middle, self.viewpoint) == turn && side(middle, span.to, self.viewpoint) == turn;
        let mut change = if is_in_triangle { span.weight * turn } else { 0 };
        for mut half in halves {
            if self.polygon.clip(&mut half) {
                change += self.list(half, polylines, is_fine);
            }
        }
        change
    }

    fn strike_from(&mut self, first: usize) {
        if let Some(entry) = self.entries.get(first) {
            self.spans.truncate(entry.spans.start);
            self.entries.truncate(first);
        }
    }
}

/// A part of a cell in the making.
struct Descent<'a> {
    parent: &'a Cell,
    cut: HalfPlane,
    cell: Cell,
    polylines: &'a Polylines<'a>,
    watch: &'a Watch<'a>,
    unpolled: usize,
}

impl Descent<'_> {
    fn take_clause(&mut self, clause: &[Entry]) -> Verdict {
        let is_wanted = clause[0].term.is_wanted;
        let mut verdict = Some(!is_wanted);
        for polygon in clause.chunk_by(Entry::shares_polygon) {
            let first = self.cell.entries.len();
            match self.take_polygon(polygon) {
                Some(true) => return Some(is_wanted),
                Some(false) => self.cell.strike_from(first),
                None => verdict = None,
            }
        }
        verdict
    }

    fn take_polygon(&mut self, polygon: &[Entry]) -> Verdict {
        let mut verdict = Some(true);
        for entry in polygon {
            match self.take_term(entry) {
                Some(false) => return Some(false),
                Some(true) => {}
                None => verdict = None,
            }
        }
        verdict
    }

    /// The shape gets an entry only if there is no verdict.
    fn take_term(&mut self, entry: &Entry) -> Verdict {
        let (start, mut winding) = (self.cell.spans.len(), entry.winding);
        for block in self.parent.spans[entry.spans.clone()].chunks(Watch::INTERVAL) {
            if !self.may_go_on(block.len()) {
                break;
            }
            for mut span in block.iter().copied() {
                winding += span.weight * change_of_winding(self.parent.viewpoint, self.cell.viewpoint, &span);
                if self.cut.clip(&mut span, LISTED) {
                    winding += self.cell.list(span, self.polylines, is_seen_one_way);
                }
            }
        }
        if is_uniform(entry.term.rule, winding, &self.cell.spans[start..], self.cell.viewpoint) {
            self.cell.spans.truncate(start);
            return Some(entry.term.holds(winding));
        }
        self.cell.entries.push(Entry { term: entry.term, winding, spans: start..self.cell.spans.len() });
        None
    }

    fn may_go_on(&mut self, work: usize) -> bool {
        self.unpolled += work;
        if self.unpolled >= Watch::INTERVAL {
            self.unpolled = 0;
            self.watch.poll();
        }
        !self.watch.is_stopped()
    }
}

/// Whether a rule says the same of every winding number that some spans can lead to.
fn is_uniform(rule: FillRule, winding: i32, spans: &[Span], viewpoint: Point) -> bool {
    let (mut lowest, mut highest, mut rest) = (i64::from(winding), i64::from(winding), spans);
    while !rest.is_empty() {
        let (length, change) = first_run(rest, viewpoint);
        rest = &rest[length..];
        lowest += i64::from(change.min(0));
        highest += i64::from(change.max(0));
        let is_settled = match rule {
            FillRule::NonZero => lowest > 0 || highest < 0,
            FillRule::Positive => lowest > 0 || highest <= 0,
            FillRule::Negative => lowest >= 0 || highest < 0,
            FillRule::EvenOdd => false,
        };
        if !is_settled {
            return false;
        }
    }
    true
}

/// How many spans the first run has, and what crossing it adds to the winding number of the viewpoint.
#[inline]
pub(super) fn first_run(spans: &[Span], viewpoint: Point) -> (usize, i32) {
    let first = &spans[0];
    let (sense, mut length) = (side(first.from, first.to, viewpoint), 1);
    for pair in spans.windows(2) {
        let Span { from, to, weight, .. } = pair[1];
        let is_next = from == pair[0].to && weight == first.weight;
        if !is_next || side(from, to, viewpoint) != sense || side(first.from, to, viewpoint) != sense {
            break;
        }
        length += 1;
    }
    (length, -sense * first.weight)
}

/// 1 if a viewpoint is on the left of a line, and -1 on the right. It is 0 only if the line has no length.
#[inline]
pub(super) fn side(from: Point, to: Point, viewpoint: Point) -> i32 {
    let along = to - from;
    match along.cross(viewpoint - from) {
        0 => side_of_nudge(along),
        area => area.signum() as i32,
    }
}

/// The sign of the cross product with `(ε, ε²)`.
fn side_of_nudge(along: Vector) -> i32 {
    (if along.y == 0 { along.x } else { -along.y }).signum() as i32
}

/// What a span's line adds to the winding number, on the way from one viewpoint to another.
#[inline]
fn change_of_winding(start: Point, end: Point, span: &Span) -> i32 {
    let way = end - start;
    // To nudge both viewpoints is to nudge the vertices the other way.
    let is_left = |vertex: Point| match way.cross(vertex - start) {
        0 => side_of_nudge(way) < 0,
        area => area > 0,
    };
    if is_left(span.from) == is_left(span.to) {
        return 0;
    }
    (side(span.from, span.to, end) - side(span.from, span.to, start)) / 2
}

/// Whether it is proved that a viewpoint `o` is on the same side of all chords of a span as of its line, and farther from
/// that line than any chord is.
///
/// Let the line be `d`, and the spread `s`. A chord begins at `c + e`, with `c` on the line and `|e| ≤ s`, and is a
/// multiple of `d + v` with `|v| ≤ 4s`. Its side is the sign of
///
/// ```text
/// (c + e − o) × (d + v)  =  (c − o) × d  +  e × (d + v)  +  (c − o) × v
/// ```
///
/// The first term gives the line's side. The others are at most `s (|d| + 4s)` and `4s |c − o|`, and `c` is farthest
/// from `o` at an end. Taxicab lengths are no less than true ones.
#[inline]
fn is_seen_one_way(span: &Span, viewpoint: Point) -> bool {
    let (line, start, end) = (span.to - span.from, span.from - viewpoint, span.to - viewpoint);
    let area = start.x as f64 * line.y as f64 - start.y as f64 * line.x as f64;
    let farthest = start.taxicab_length().max(end.taxicab_length()) as f64;
    area.abs() > span.spread * (line.taxicab_length() as f64 + 4.0 * span.spread + 4.0 * farthest)
}
