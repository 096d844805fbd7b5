//! What each round of the proposal may do, and why.
//!
//! A curve should move no more than it must, so the rounds begin gently and reach further as conflicts last. No one
//! remedy ends every conflict, and one that failed would fail again, so the later rounds also take turns.

use crate::strand::PROPOSAL_BOUND;
use Merge::{Earlier, Later, Neither};
use Resort::{StepAside, Tame, Weld};
use Tangle::{Cut, Smooth};

/// One row of the table.
#[derive(Clone, Copy)]
pub(super) struct Round {
    /// Two curves this near, in steps, are welded. At 1.45 a weld and the rounding use up the proposal's bound.
    pub(super) weld_radius: f64,
    /// Where no weld helps, a curve is led through a vertex this near. A vertex is on the grid already, so a curve can
    /// bend further to meet it than to meet another curve.
    pub(super) vertex_radius: f64,
    pub(super) merge: Merge,
    pub(super) pair: Resort,
    pub(super) tangle: Tangle,
    /// How far before and after a conflict its strands are cut, if nothing else helps. It varies, so that the new
    /// vertices fall into other cells each time.
    pub(super) aside: f64,
    /// So many contacts make a [thicket](super::thicket). The longer they have lasted, the fewer.
    pub(super) thicket: u32,
}

/// Which of two vertices in neighbouring cells gives way, by the rank of its strand's urcurve. A merge is refused if a
/// third strand cannot follow, and then the opposite one may do.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Merge {
    Later,
    Earlier,
    /// Both stay, and the strands are welded up to them.
    Neither,
}

/// What is tried first on two strands in conflict.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resort {
    /// Cut where they cross, and weld where they touch.
    Weld,
    /// Retract their shortest handles: a conflict that outlives its cuts is as a rule due to a hook.
    Tame,
    /// Cut a few steps around the contact. That ends a weld which only creeps along, as the gap is about its radius.
    StepAside,
}

/// What is tried first on a strand that meets itself.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tangle {
    /// Cut it at its crossing or its tip.
    Cut,
    /// Drop the detail that is too small for the grid, which cuts would only repeat.
    Smooth,
}

const FAR: f64 = PROPOSAL_BOUND - 0.05;

const fn row(
    weld_radius: f64,
    vertex_radius: f64,
    merge: Merge,
    pair: Resort,
    tangle: Tangle,
    aside: f64,
    thicket: u32,
) -> Round {
    Round { weld_radius, vertex_radius, merge, pair, tangle, aside, thicket }
}

#[rustfmt::skip]
const TABLE: [Round; 16] = [
    //  weld  vertex  merge    pair       tangle  aside  thicket
    // Only what nearly coincides is welded. Most drawings end here.
    row(0.75, 0.75,   Later,   Weld,      Cut,    3.0,   16),
    row(0.75, 0.75,   Later,   Weld,      Cut,    4.0,   16),
    row(0.75, 0.75,   Later,   Weld,      Smooth, 5.0,   16),
    // Welds reach further, and the remedies take turns.
    row(0.9,  0.9,    Neither, Tame,      Cut,    3.0,   12),
    row(1.1,  1.1,    Earlier, Weld,      Cut,    4.0,   12),
    row(1.1,  1.1,    Later,   Tame,      Smooth, 5.0,   12),
    row(1.3,  1.3,    Neither, Weld,      Cut,    3.0,   12),
    row(1.45, 1.45,   Earlier, Tame,      Cut,    4.0,   12),
    // Curves may use the whole bound.
    row(1.45, FAR,    Later,   Weld,      Smooth, 5.0,   8),
    row(1.45, FAR,    Neither, Tame,      Cut,    3.0,   8),
    // These rows are repeated while long strands are in conflict.
    row(1.45, FAR,    Earlier, StepAside, Cut,    4.0,   8),
    row(1.45, FAR,    Later,   Tame,      Smooth, 5.0,   8),
    row(1.45, FAR,    Neither, Weld,      Cut,    3.0,   8),
    row(1.45, FAR,    Earlier, Tame,      Cut,    4.0,   8),
    row(1.45, FAR,    Later,   StepAside, Smooth, 5.0,   8),
    row(1.45, FAR,    Neither, Tame,      Cut,    3.0,   8),
];

const REPEATED_ROWS: usize = 6;
/// A repair takes time in proportion to the length for which two strands run together, so long ones get more rounds.
const MOST_ROUNDS: usize = 48;

/// The number of a round, from 0.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Turn(usize);

impl Turn {
    pub(super) fn rules(self) -> &'static Round {
        let first_repeated = TABLE.len() - REPEATED_ROWS;
        match self.0.checked_sub(first_repeated) {
            Some(beyond) => &TABLE[first_repeated + beyond % REPEATED_ROWS],
            None => &TABLE[self.0],
        }
    }

    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// In the first round each strand still runs as its urcurve does. Only then are open ends joined, loops and knots
    /// cut ahead of the pairs, and plain crossings gathered in bulk.
    #[inline]
    pub(super) fn is_first(self) -> bool {
        self.0 == 0
    }

    /// Whether what is still in conflict goes to the repair.
    pub(super) fn is_last(self, are_all_short: impl FnOnce() -> bool) -> bool {
        self.0 == MOST_ROUNDS || (self.0 >= TABLE.len() && are_all_short())
    }

    /// The share of the job that is done after this round. Each has less to do than the last.
    pub(super) fn progress(self) -> f64 {
        0.7 - 0.4 / (self.0 + 1) as f64
    }
}
