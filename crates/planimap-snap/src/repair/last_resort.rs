//! The last resort: troubled strands become [`chords`], and so does whatever those then touch.
//!
//! It ends, because each pass halves or flattens a strand, and lines that are snap rounded together never conflict. A
//! long strand is halved first, and only the halves that are still in trouble go on. So the lines stay local.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use planimap_curve::{PackTree, Stop, Watch, parallel};

use super::chords::{self, Chords};
use super::{Outcome, Patch};
use crate::certify;
use crate::float::Curve;
use crate::pairs::Candidates;
use crate::propose::Proposal;
use crate::strand::Strand;
use crate::urcurve::Urcurves;
use crate::vicinity;

/// A strand that would make more chords than this is halved first.
const MOST_CHORDS: f64 = 128.0;
/// Each pass rounds all chords again. After so many, the trouble is taken to be spreading from strand to strand, and
/// all strands around it are flattened too, within a distance that grows fourfold with each pass.
const PATIENT_PASSES: i32 = 3;
/// So many lines are all tidied. Of more, only those are that have room.
const FEW_LINES: usize = 1 << 14;

/// Whether a strand is too long to be flattened whole.
pub(crate) fn is_long<const N: usize>(strand: &Strand<N>) -> bool {
    chords::estimate(&strand.curve) > MOST_CHORDS
}

/// Where a strand comes from.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Proposed,
    /// It is new, and has not been compared with the others.
    Half,
    /// It is a fragment of this patch. It may have used up the bound, so it is the patch that is flattened.
    Fragment(usize),
}

struct Scene<'a, const N: usize> {
    proposal: &'a mut Proposal<N>,
    roles: Vec<Role>,
    /// A patch is empty once it has been dissolved.
    patches: Vec<Patch<N>>,
    urcurves: &'a Urcurves<N>,
    watch: &'a Watch<'a>,
}

/// Adds the fragments, and lines for the troubled strands, to the strands of the proposal, which are free of conflicts.
pub(super) fn settle<const N: usize>(
    proposal: &mut Proposal<N>,
    mut troubled: Vec<Strand<N>>,
    patches: Vec<Patch<N>>,
    fragments: Vec<(Strand<N>, usize)>,
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) -> Result<Outcome, Stop> {
    let roles = vec![Role::Proposed; proposal.strands.len()];
    let mut scene = Scene { proposal, roles, patches, urcurves, watch };
    fragments.into_iter().for_each(|(fragment, patch)| scene.push(fragment, Role::Fragment(patch)));

    let (mut outcome, mut chords, mut noded) = (Outcome::default(), Chords::default(), Default::default());
    let (mut lines, mut passes) = (Lines::new(Vec::new(), urcurves), 0);
    while !troubled.is_empty() {
        let short = scene.narrow(troubled, &lines)?;
        if short.is_empty() {
            break;
        }
        outcome.repairs.flattened += short.len();
        outcome.with_gaps.extend(short.iter().flat_map(Strand::rides).map(|ride| ride.urcurve));
        chords.add(&short, urcurves, watch)?;
        watch.set_size(scene.roles.len() + chords.size())?;
        noded = chords.node(watch)?;
        watch.poll();
        lines = Lines::new(chords::lines(&noded).collect(), urcurves);

        let mut touched = scene.touched_by(&lines, |_| true)?;
        passes += 1;
        if passes > PATIENT_PASSES {
            touched = scene.with_surroundings(touched, 4f64.powi(passes - PATIENT_PASSES));
        }
        troubled = scene.take_out(&touched);
    }
    let have_room = parallel::gather(lines.curves.len(), |line, free| {
        let is_worth_tidying =
            lines.curves.len() <= FEW_LINES || (watch.goes_on(line) && lines.has_room(line, urcurves));
        free.extend(is_worth_tidying.then_some(line));
    });
    drop(lines);

    outcome.repairs.repaired = scene.patches.iter().map(Vec::len).sum();
    outcome.with_gaps.extend(scene.patches.iter().flatten().flat_map(Strand::rides).map(|ride| ride.urcurve));
    let kept = scene.roles.len();
    outcome.fragments = (0..kept).filter(|&number| scene.roles[number] != Role::Proposed).collect();
    watch.set_size(kept)?;
    chords.into_strands(&noded, urcurves, watch)?.into_iter().for_each(|line| scene.push(line, Role::Proposed));
    outcome.fragments.extend(have_room.into_iter().map(|line| kept + line));
    Ok(outcome)
}

impl<const N: usize> Scene<'_, N> {
    fn push(&mut self, strand: Strand<N>, role: Role) {
        self.proposal.boxes.push(self.urcurves.bounds(&strand.curve, 0.0));
        self.proposal.strands.push(strand);
        self.roles.push(role);
    }

    /// Halves the long strands, and returns the short ones and the short pieces that are still in trouble.
    fn narrow(&mut self, mut troubled: Vec<Strand<N>>, lines: &Lines<N>) -> Result<Vec<Strand<N>>, Stop> {
        let mut short = Vec::new();
        while !troubled.is_empty() {
            for strand in troubled {
                match Some(&strand).filter(|strand| is_long(strand)).and_then(|long| long.halves(self.urcurves)) {
                    Some(halves) => {
                        self.proposal.suspects.extend([halves[0].curve.ends()[1]]);
                        halves.into_iter().for_each(|half| self.push(half, Role::Half));
                    }
                    None => short.push(strand),
                }
            }
            if !self.roles.contains(&Role::Half) {
                break;
            }
            self.watch.set_size(self.roles.len() + short.len())?;
            let mut failed = self.in_conflict_with_halves()?;
            failed.extend(self.touched_by(lines, |role| role == Role::Half)?);
            self.roles.iter_mut().filter(|role| **role == Role::Half).for_each(|role| *role = Role::Proposed);
            troubled = self.take_out(&failed);
        }
        Ok(short)
    }

    /// The halves that meet themselves, and both strands of each conflict that a half is in.
    fn in_conflict_with_halves(&self) -> Result<Vec<usize>, Stop> {
        let curve = |number: usize| &self.proposal.strands[number].curve;
        let is_half: Vec<bool> = self.roles.iter().map(|&role| role == Role::Half).collect();
        let meets_itself = |number: usize| is_half[number] && !certify::meet_itself(curve(number)).is_empty();
        let has_failed: Vec<AtomicBool> = parallel::table(is_half.len(), |number| meets_itself(number).into());
        Candidates::new(&self.proposal.boxes, &is_half, &curve, self.watch).visit(self.watch, |a, b, (): &mut ()| {
            // A pair that is skipped could change nothing, so the order of the threads does not matter.
            let is_known = has_failed[a].load(Relaxed) && has_failed[b].load(Relaxed);
            if !is_known && !certify::meet(curve(a), curve(b)).is_empty() {
                has_failed[a].store(true, Relaxed);
                has_failed[b].store(true, Relaxed);
                self.watch.poll();
            }
        });
        self.watch.check()?;
        Ok((0..is_half.len()).filter(|&number| has_failed[number].load(Relaxed)).collect())
    }

    /// The strands, of some roles, that are not proved apart from the lines.
    fn touched_by(&self, lines: &Lines<N>, is_asked: impl Fn(Role) -> bool) -> Result<Vec<usize>, Stop> {
        let Proposal { strands, boxes, .. } = &*self.proposal;
        let mut near = lines.index.sieve(boxes.len(), |number| boxes[number]);
        near.retain(|&number| is_asked(self.roles[number]));
        let touched = parallel::run(near.chunks(64), |some| {
            self.watch.poll();
            let is_touched = |&number: &usize| {
                let curve = &strands[number].curve;
                !self.watch.is_stopped() && lines.touch(curve, self.urcurves)
            };
            some.iter().copied().filter(is_touched).collect()
        });
        self.watch.check()?;
        Ok(parallel::concat(touched))
    }

    /// Some strands, and the short ones that are within a multiple of their size from them.
    fn with_surroundings(&self, mut numbers: Vec<usize>, factor: f64) -> Vec<usize> {
        let Proposal { strands, boxes, .. } = &*self.proposal;
        let short = numbers.iter().map(|&number| &strands[number]).filter(|strand| !is_long(strand));
        let windows = short.map(|strand| self.urcurves.bounds(&strand.curve, factor * strand.curve.size())).collect();
        let around = vicinity::meeting(windows, boxes.len(), |number| boxes[number]);
        numbers.extend(around.into_iter().filter(|&number| !is_long(&strands[number])));
        numbers
    }

    /// Removes some strands and returns them. For a fragment, its patch is dissolved and returned instead.
    fn take_out(&mut self, numbers: &[usize]) -> Vec<Strand<N>> {
        let (mut taken, mut is_listed) = (Vec::new(), vec![false; self.roles.len()]);
        for &number in numbers {
            is_listed[number] = true;
            if let Role::Fragment(patch) = self.roles[number] {
                taken.append(&mut self.patches[patch]);
            }
        }
        for number in (0..self.roles.len()).rev() {
            let is_lapsed = matches!(self.roles[number], Role::Fragment(patch) if self.patches[patch].is_empty());
            if is_lapsed || is_listed[number] {
                self.roles.swap_remove(number);
                self.proposal.boxes.swap_remove(number);
                let strand = self.proposal.strands.swap_remove(number);
                taken.extend((!is_lapsed).then_some(strand));
            }
        }
        taken
    }
}

/// The snap rounded chords, with an index.
struct Lines<const N: usize> {
    curves: Vec<Curve<2>>,
    index: PackTree<usize>,
}

impl<const N: usize> Lines<N> {
    fn new(curves: Vec<Curve<2>>, urcurves: &Urcurves<N>) -> Self {
        let bounds = |number: usize| urcurves.bounds(&widened(&curves[number]), 0.0);
        Self { index: PackTree::new((0..curves.len()).collect(), bounds), curves }
    }

    /// Whether a line is worth tidying. In a crowd, trying to make a curve of it again would cost much and seldom work.
    fn has_room(&self, line: usize, urcurves: &Urcurves<N>) -> bool {
        /// It has room if few lines may be within so many steps. It and its two neighbours in a run are among them.
        const ROOM: f64 = 2.0;
        const MOST_NEAR: usize = 8;
        const MOST_BOXES: usize = 96;
        let (curve, mut boxes, mut near) = (&self.curves[line], 0, 0);
        let search = self.index.search(urcurves.bounds(&widened(curve), ROOM), |other| {
            boxes += 1;
            near += usize::from(!certify::are_parted(curve, &self.curves[other], ROOM));
            if near > MOST_NEAR || boxes > MOST_BOXES { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        search.is_continue()
    }

    /// Whether any line is not proved apart from a curve.
    fn touch(&self, curve: &Curve<N>, urcurves: &Urcurves<N>) -> bool {
        let line = |number: usize| widened(&self.curves[number]);
        let mut is_apart = |number: usize| certify::meet(curve, &line(number)).is_empty();
        !vicinity::all_along((&self.index, line), curve, 0.0, urcurves, &mut is_apart)
    }
}

fn widened<const N: usize>(line: &Curve<2>) -> Curve<N> {
    Curve::line(line.ends()[0], line.ends()[1])
}
