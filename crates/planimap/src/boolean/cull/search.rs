//! Cuts the plane into ever smaller cells, until each is settled or has so few chords that they can be marked.
//!
//! The cells depend on the polylines alone, and the costs are sums over the cells. So neither the findings nor whether
//! the budget is kept depend on the threads.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use planimap_curve::{Stop, Watch, parallel};

use super::cell::Cuts;
use super::coincident;
use super::descent::Cell;
use super::formula::Formula;
use super::marks::{self, Mark, View};
use super::polylines::Polylines;

/// A cell with no more chords than this is not cut.
const FEW_CHORDS: u64 = 16;
/// Nor is one whose chords were nearly all listed on both sides of so many cuts in a row.
const MOST_IDLE_CUTS: u32 = 2;
/// So many corners are found before any drawing is given up.
const FEW_CORNERS: u64 = 1024;
/// Only long curves that lie on each other have so many marks, one for each chord, and a rounding makes them one at once.
const MANY_MARKS: u64 = 1 << 21;
/// A span stands for about so many light items, in all the cells that it goes on to.
const ITEMS_PER_SPAN: usize = 16;

/// What a search may spend before it is given up, because by then the whole map is likely to be cheaper.
#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// Looks at a span.
    work: u64,
    /// Places inside a chord where it begins or ceases to border the result.
    corners: u64,
    /// A mark takes as much memory, until the rings are linked, as two segments do in a map.
    marks: u64,
}

impl Budget {
    /// For a drawing with so many control points, and about so many crossings. Curves that run close to each other have
    /// to be followed chord by chord, and are dearer still in a map.
    pub(super) fn new(polylines: &Polylines<'_>, points: usize, crossings: u64, watch: &Watch<'_>) -> Self {
        let chords: u64 = polylines.all.iter().map(|polyline| u64::from(polyline.chords)).sum();
        let points = points as u64;
        Self {
            work: crossings.saturating_mul(64).saturating_add(4096 * points + 32 * chords),
            corners: crossings / 8 + FEW_CORNERS,
            marks: (watch.limit() as u64 / 2).min(MANY_MARKS + 8 * points),
        }
    }
}

/// What a search, or one of its tasks, has found.
#[derive(Default)]
pub(super) struct Findings {
    /// In no order, and some of them twice.
    pub(super) marks: Vec<Mark>,
    /// The polylines that have a stretch with the union on neither side.
    pub(super) bare: Vec<u32>,
    pub(super) unreported: Tally,
}

#[derive(Default)]
pub(super) struct Tally {
    pub(super) work: usize,
    pub(super) corners: usize,
    pub(super) marks: usize,
    /// The share of the search that is done.
    share: f64,
}

/// The marks of all polylines, or nothing if they are beyond the budget.
pub(super) fn search(
    formula: &Formula<'_>,
    polylines: &Polylines<'_>,
    budget: Budget,
    watch: &Watch<'_>,
) -> Result<Option<Findings>, Stop> {
    let (work, corners, marks) = Default::default();
    let search = Search { polylines, is_union: formula.is_union, budget, work, corners, marks, watch };
    let mut findings = Findings::default();
    parallel::on_pool(ITEMS_PER_SPAN * polylines.all.len(), || {
        let place = Place { cuts: None, idle_cuts: 0, share: 1.0 };
        search.explore(Some(Cell::whole(formula, polylines)), place, &mut findings);
    });
    search.report(&mut findings);
    watch.check()?;
    findings.bare.sort_unstable();
    findings.bare.dedup();
    Ok((!search.is_over()).then_some(findings))
}

struct Search<'a> {
    polylines: &'a Polylines<'a>,
    is_union: bool,
    budget: Budget,
    work: AtomicU64,
    corners: AtomicU64,
    marks: AtomicU64,
    watch: &'a Watch<'a>,
}

/// Where a cell is in the tree.
#[derive(Clone, Copy)]
struct Place<'a> {
    cuts: Option<&'a Cuts<'a>>,
    idle_cuts: u32,
    share: f64,
}

impl Search<'_> {
    fn explore(&self, cell: Option<Cell>, place: Place<'_>, findings: &mut Findings) {
        let Some(cell) = cell else {
            findings.unreported.share += place.share;
            return;
        };
        findings.unreported.work += cell.spans.len() + 1;
        if !self.may_go_on(findings) {
            return;
        }
        if place.cuts.is_some_and(|cuts| marks::mark_lone_run(&cell, cuts, self.polylines, self.is_union, findings)) {
            findings.unreported.share += place.share;
            return;
        }
        let chords: u64 = cell.spans.iter().map(|span| u64::from(span.chords)).sum();
        let is_worth_cutting = chords > FEW_CHORDS && place.idle_cuts < MOST_IDLE_CUTS;
        let Some(cut) = is_worth_cutting.then(|| cell.polygon.choose_cut(&cell.spans)).flatten() else {
            findings.unreported.share += place.share;
            return self.mark(cell, place.cuts, findings);
        };

        let (count, halves) = (cell.spans.len(), [cut, cut.opposite()]);
        let part = |half: usize| cell.part(halves[half], self.polylines, self.watch);
        let (first, second) = parallel::join(count / 4, || part(0), || part(1));
        drop(cell);
        let counts = [&first, &second].map(|part| part.as_ref().map_or(0, |part| part.spans.len()));
        let keeps_most = counts.map(|kept| 8 * kept >= 7 * count);
        let is_idle = keeps_most == [true; 2] && chords == count as u64;
        let explore = |mut part: Option<Cell>, half: usize, findings: &mut Findings| {
            if let Some(part) = part.as_mut().filter(|_| keeps_most[half]) {
                coincident::merge(part, self.polylines);
            }
            let cuts = Cuts { last: halves[half], earlier: place.cuts };
            let idle_cuts = if keeps_most[half] { place.idle_cuts + u32::from(is_idle) } else { 0 };
            self.explore(part, Place { cuts: Some(&cuts), idle_cuts, share: place.share / 2.0 }, findings);
        };
        let items = ITEMS_PER_SPAN * counts[0].min(counts[1]);
        if !parallel::is_worth(items) {
            explore(first, 0, findings);
            return explore(second, 1, findings);
        }
        let mut others = Findings::default();
        parallel::join(items, || explore(first, 0, findings), || explore(second, 1, &mut others));
        self.report(&mut others);
        findings.marks.append(&mut others.marks);
        findings.bare.append(&mut others.bare);
    }

    /// Compares the chords of a cell pair by pair.
    fn mark(&self, mut cell: Cell, cuts: Option<&Cuts<'_>>, findings: &mut Findings) {
        cell.list_chords(self.polylines);
        let mut view = View::new(&cell, cuts, self.is_union);
        for (owner, entry) in cell.entries.iter().enumerate() {
            for position in entry.spans.clone() {
                if !self.may_go_on(findings) {
                    return;
                }
                view.mark(position, owner, findings);
            }
        }
    }

    fn may_go_on(&self, findings: &mut Findings) -> bool {
        if findings.unreported.work >= Watch::INTERVAL {
            self.report(findings);
        }
        !self.is_over()
    }

    fn report(&self, findings: &mut Findings) {
        let Tally { work, corners, marks, share } = std::mem::take(&mut findings.unreported);
        self.work.fetch_add(work as u64, Relaxed);
        self.corners.fetch_add(corners as u64, Relaxed);
        self.marks.fetch_add(marks as u64, Relaxed);
        if share > 0.0 { self.watch.advance(share) } else { self.watch.poll() }
    }

    fn is_over(&self) -> bool {
        self.watch.is_stopped()
            || self.work.load(Relaxed) > self.budget.work
            || self.corners.load(Relaxed) > self.budget.corners
            || self.marks.load(Relaxed) > self.budget.marks
    }
}
