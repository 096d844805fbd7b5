//! Finds exactly where the chords of a small cell border the result.
//!
//! Two *tracks* run along a chord, infinitely close on its left and on its right. The winding numbers of each are counted
//! from the viewpoint where the chord enters the cell, and change wherever another chord crosses that track. Chords that
//! touch, overlap or pass through one point are then no special case:
//!
//! ```text
//!             ╲       │
//!   left   ────╲──────│────────     The slanted chord crosses both tracks. The upright one ends on the chord, and
//!   chord  ═════╲═════╧═══════▶     crosses only the left.
//!   right  ──────╲─────────────
//! ```
//!
//! There is a border where just one track is in the result. Of the chords that coincide there, it belongs to the first
//! whose term, polygon and clause all differ between the tracks. There is such a chord, and no cell has struck it out, so
//! all cells agree on it.

use std::ops::Range;

use planimap_exact::{Point, Vector};

use super::cell::{Cuts, LISTED};
use super::descent::{Cell, Entry, first_run, side};
use super::polylines::{Polylines, Span};
use super::ratio::Ratio;
use super::search::Findings;

/// A chord is followed as long as it is within this of all half-planes, give or take a unit. So the cells overlap, and
/// each lists all that its part of a chord can meet.
const FOLLOWED: f64 = LISTED / 2.0;
/// The ends of that part are rounded to so many binary places, which is less than a unit. Times an area, which is below
/// 2^84, they fit 128 bits.
const PLACES: u32 = 42;
/// Among more entries than this, it pays to look for one clause that buries a chord before all are followed along it.
const FEW_ENTRIES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Hand {
    Left,
    Right,
}

/// From here up to its next mark, a polyline borders the result in one way. Before its first mark it does not border it.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub(super) polyline: u32,
    pub(super) chord: u32,
    pub(super) along: Ratio,
    /// The side that the result is on, if the border is this polyline's.
    pub(super) fill: Option<Hand>,
}

impl Findings {
    fn add(&mut self, mark: Mark) {
        self.marks.push(mark);
        self.unreported.marks += 1;
    }
}

/// If nothing but one run is left in a cell, marks the polylines that begin there, and says so. A run does not touch
/// itself, so what lies beside it is the same all along. The cell is not settled, so the run is a border.
pub(super) fn mark_lone_run(
    cell: &Cell,
    cuts: &Cuts<'_>,
    polylines: &Polylines<'_>,
    is_union: bool,
    findings: &mut Findings,
) -> bool {
    let [Entry { term, winding, .. }] = cell.entries[..] else { return false };
    let (length, change) = first_run(&cell.spans, cell.viewpoint);
    if length < cell.spans.len() || term.holds(winding) == term.holds(winding + change) {
        return false;
    }
    let has_viewpoint = (term.holds(winding) == term.is_wanted) != is_union;
    let is_viewpoint_left = side(cell.spans[0].from, cell.spans[0].to, cell.viewpoint) > 0;
    let fill = Some(if has_viewpoint == is_viewpoint_left { Hand::Left } else { Hand::Right });
    for span in &cell.spans {
        let start = Span { to: span.from, spread: 0.0, ..*span };
        if polylines.is_at_start(span.polyline, span.first) && followed_part(&start, Some(cuts)).is_some() {
            findings.add(Mark { polyline: span.polyline, chord: span.first, along: Ratio::ZERO, fill });
        }
    }
    true
}

/// What one shape has at a point of a chord, or how that changes.
#[derive(Clone, Copy, Default)]
struct Surroundings {
    /// On the left and the right track.
    windings: [i32; 2],
    /// How many of its chords lie on this one, and are earlier.
    earlier: i32,
}

struct Event {
    along: Ratio,
    entry: usize,
    change: Surroundings,
}

/// A cell whose spans are single chords of some length.
pub(super) struct View<'a> {
    cell: &'a Cell,
    cuts: Option<&'a Cuts<'a>>,
    is_union: bool,
    /// For each entry, at the point in hand.
    here: Vec<Surroundings>,
    events: Vec<Event>,
    /// The first entry of the clause that last buried a chord.
    burying: usize,
}

impl<'a> View<'a> {
    pub(super) fn new(cell: &'a Cell, cuts: Option<&'a Cuts<'a>>, is_union: bool) -> Self {
        Self {
            cell,
            cuts,
            is_union,
            here: vec![Surroundings::default(); cell.entries.len()],
            events: Vec::new(),
            burying: 0,
        }
    }

    /// Marks the start of a chord if that is in the cell, and each change along it. `owner` is its entry.
    pub(super) fn mark(&mut self, position: usize, owner: usize, findings: &mut Findings) {
        let chord = &self.cell.spans[position];
        let Some([entry, exit]) = followed_part(chord, self.cuts) else { return };
        let (range, station) =
            ([entry, exit].map(|along| Ratio::binary(along, PLACES)), Station { chord, along: entry });
        if self.here.len() > FEW_ENTRIES && self.is_buried(position, range, &station, findings) {
            if entry == 0 {
                findings.add(Mark { polyline: chord.polyline, chord: chord.first, along: Ratio::ZERO, fill: None });
            }
            return;
        }
        self.find_events(position, range, 0..self.here.len());
        findings.unreported.work += self.cell.spans.len() + self.events.len() * (1 + self.here.len() / 16);
        if self.events.is_empty() && entry > 0 {
            return;
        }
        self.count_windings(&station, 0..self.here.len());
        let fill = self.fill(owner, chord, entry < exit, findings);
        let mut mark = Mark { polyline: chord.polyline, chord: chord.first, along: Ratio::ZERO, fill };
        if entry == 0 {
            findings.add(mark);
        }
        let mut events = std::mem::take(&mut self.events);
        events.sort_unstable_by(|a, b| a.along.compare(&b.along));
        for at_one_point in events.chunk_by(|a, b| a.along.compare(&b.along).is_eq()) {
            for Event { entry, change, .. } in at_one_point {
                let Surroundings { windings: [left, right], earlier } = &mut self.here[*entry];
                *left += change.windings[0];
                *right += change.windings[1];
                *earlier += change.earlier;
            }
            let fill = self.fill(owner, chord, true, findings);
            if fill != mark.fill {
                mark = Mark { along: at_one_point[0].along, fill, ..mark };
                findings.add(mark);
                findings.unreported.corners += 1;
            }
        }
        self.events = events;
    }

    /// Whether one clause fails on both sides of a chord, all along a range that begins at the station. The clause that
    /// buried the last chord is asked first, and then the others in a scattered order.
    fn is_buried(
        &mut self,
        position: usize,
        range: [Ratio; 2],
        station: &Station<'_>,
        findings: &mut Findings,
    ) -> bool {
        let entries = &self.cell.entries;
        // An odd stride comes by every position below a power of two.
        let period = entries.len().next_power_of_two();
        let stride = (period / 8 * 5) | 1;
        for _ in 0..period {
            let first = self.burying;
            if first < entries.len() && (first == 0 || !entries[first - 1].shares_clause(&entries[first])) {
                let clause = self.group(first, Entry::shares_clause);
                findings.unreported.work += entries[clause.end - 1].spans.end - entries[first].spans.start;
                self.find_events(position, range, clause.clone());
                if self.events.is_empty() {
                    self.count_windings(station, clause.clone());
                    if (0..2).all(|track| self.covers(clause.clone(), track) != entries[first].term.is_wanted) {
                        return true;
                    }
                }
            }
            self.burying = (first + stride) % period;
        }
        false
    }

    /// Lists some entries' changes after `entry` and up to `exit`, but for those at the chord's end. Counts the earlier chords that
    /// lie on it just after `entry`.
    fn find_events(&mut self, position: usize, [entry, exit]: [Ratio; 2], entries: Range<usize>) {
        let Span { from, to, .. } = self.cell.spans[position];
        let line = to - from;
        self.events.clear();
        for number in entries {
            let mut earlier = 0;
            let mut record = |along: Ratio, change: Surroundings| {
                if along.compare(&entry).is_le() {
                    earlier += change.earlier;
                } else if along.compare(&exit).is_le() {
                    self.events.push(Event { along, entry: number, change });
                }
            };
            for other_position in self.cell.entries[number].spans.clone() {
                let other = &self.cell.spans[other_position];
                let (start, end) = (line.cross(other.from - from).signum(), line.cross(other.to - from).signum());
                if start != end {
                    let across = other.to - other.from;
                    if let Some(along) = Ratio::root(across.cross(from - other.from), across.cross(to - other.from)) {
                        // A chord that passes from left to right is crossed from its right to its left.
                        let left = other.weight * (i32::from(start > 0) - i32::from(end > 0));
                        let right = other.weight * (i32::from(start >= 0) - i32::from(end >= 0));
                        record(along, Surroundings { windings: [left, right], earlier: 0 });
                    }
                } else if start == 0 && other_position < position {
                    let (a, b, length) = (line.dot(other.from - from), line.dot(other.to - from), line.dot(line));
                    for (reach, earlier) in [(a.min(b), 1), (a.max(b), -1)] {
                        let along = if reach <= 0 { Some(Ratio::ZERO) } else { Ratio::root(reach, reach - length) };
                        if let Some(along) = along {
                            record(along, Surroundings { windings: [0; 2], earlier });
                        }
                    }
                }
            }
            self.here[number].earlier = earlier;
        }
    }

    /// Sets some entries' winding numbers on both tracks, by the chords that the way from the viewpoint crosses.
    fn count_windings(&mut self, station: &Station<'_>, entries: Range<usize>) {
        let viewpoint = self.cell.viewpoint;
        for (entry, Surroundings { windings, .. }) in
            self.cell.entries[entries.clone()].iter().zip(&mut self.here[entries])
        {
            *windings = [entry.winding; 2];
            for other in &self.cell.spans[entry.spans.clone()] {
                let seen = side(other.from, other.to, viewpoint);
                let sides = station.sides(other.from, other.to - other.from);
                if sides == [seen; 2] {
                    continue;
                }
                let of_start = station.sides(viewpoint, other.from - viewpoint);
                let of_end = station.sides(viewpoint, other.to - viewpoint);
                for track in 0..2 {
                    if sides[track] != seen && of_start[track] != of_end[track] {
                        windings[track] += other.weight * sides[track];
                    }
                }
            }
        }
    }

    /// How a chord borders the result at the point in hand. Takes note if it is bare there, and `goes_on`.
    fn fill(&self, owner: usize, chord: &Span, goes_on: bool, findings: &mut Findings) -> Option<Hand> {
        let [left, right] = [0, 1].map(|track| self.formula_holds(track) != self.is_union);
        if self.is_union && !left && !right && goes_on && findings.bare.last() != Some(&chord.polyline) {
            findings.bare.push(chord.polyline);
        }
        let takes_it = |entry: usize| self.here[entry].earlier > 0 && self.makes_a_difference(entry);
        let is_own_border = left != right && self.makes_a_difference(owner) && !(0..=owner).any(takes_it);
        is_own_border.then_some(if left { Hand::Left } else { Hand::Right })
    }

    /// Whether an entry's term, polygon and clause all differ between the tracks.
    fn makes_a_difference(&self, entry: usize) -> bool {
        let differs = |entries: Range<usize>| self.covers(entries.clone(), 0) != self.covers(entries, 1);
        differs(entry..entry + 1)
            && differs(self.group(entry, Entry::shares_polygon))
            && differs(self.group(entry, Entry::shares_clause))
    }

    fn group(&self, entry: usize, are_together: fn(&Entry, &Entry) -> bool) -> Range<usize> {
        let (before, after) = self.cell.entries.split_at(entry);
        let is_member = |other: &&Entry| are_together(other, &after[0]);
        entry - before.iter().rev().take_while(is_member).count()..entry + after.iter().take_while(is_member).count()
    }

    fn formula_holds(&self, track: usize) -> bool {
        let mut first = 0;
        for clause in self.cell.entries.chunk_by(Entry::shares_clause) {
            if self.covers(first..first + clause.len(), track) != clause[0].term.is_wanted {
                return false;
            }
            first += clause.len();
        }
        true
    }

    /// Whether, among some entries, all terms of any polygon hold on a track.
    fn covers(&self, entries: Range<usize>, track: usize) -> bool {
        let mut first = entries.start;
        for polygon in self.cell.entries[entries].chunk_by(Entry::shares_polygon) {
            if polygon.iter().zip(&self.here[first..]).all(|(entry, here)| entry.term.holds(here.windings[track])) {
                return true;
            }
            first += polygon.len();
        }
        false
    }
}

/// The range of a chord that a cell answers for, in [`PLACES`].
fn followed_part(chord: &Span, mut cuts: Option<&Cuts<'_>>) -> Option<[u64; 2]> {
    let mut part = Span { within: [0.0, 1.0], ..*chord };
    while let Some(Cuts { last, earlier }) = cuts {
        if !last.clip(&mut part, FOLLOWED) {
            return None;
        }
        cuts = *earlier;
    }
    Some(part.within.map(|share| (share * (1u64 << PLACES) as f64) as u64))
}

/// A point on each track, infinitely little beyond a point of a chord, and far closer still to the chord. The nudge of a
/// viewpoint is smaller than either.
struct Station<'a> {
    chord: &'a Span,
    /// In [`PLACES`].
    along: u64,
}

impl Station<'_> {
    /// For the left and the right track: 1 if the point is on the left of a line, and -1 if it is on the right.
    fn sides(&self, base: Point, direction: Vector) -> [i32; 2] {
        let (start, end) = (direction.cross(self.chord.from - base), direction.cross(self.chord.to - base));
        if start == 0 && end == 0 {
            let left = direction.dot(self.chord.to - self.chord.from).signum() as i32;
            return [left, -left];
        }
        if start.signum() == end.signum() {
            return [start.signum() as i32; 2];
        }
        let along = i128::from(self.along);
        let here = start * ((1 << PLACES) - along) + end * along;
        [(if here == 0 { end - start } else { here }).signum() as i32; 2]
    }
}
