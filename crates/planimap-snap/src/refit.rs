//! Refits runs of strands as one, where an urcurve was cut and nothing else meets it.

use hashbrown::{HashMap, HashSet};
use planimap_curve::{PackTree, Watch};
use smallvec::SmallVec;

use crate::certify;
use crate::float::{Curve, Vec2};
use crate::strand::{FINAL_BOUND, Fit, Origin, Ride, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity;

/// A refitted strand and those that it replaces are each within the final bound of one ride, and so is another refit of
/// those that it replaces. Nothing farther away than this many steps can be in its way.
pub(crate) const REACH: f64 = 12.0;

/// So many strands of a run are always tried together.
const FEW_STEPS: usize = 16;

/// A refit is given up if parting it from one neighbour takes more halvings. That happens where the two run side by side
/// for a long way, as a lane nearly always would.
const PATIENCE: u32 = 4096;

type Rides = SmallVec<[Ride; 3]>;

/// Which rides must run on through a vertex for it to go.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Through {
    /// In a map, each edge answers for all its sources.
    All,
    /// The outline of an area needs to follow only one.
    Any,
}

/// A strand, and whether it is followed backward.
pub(crate) type Step = (usize, bool);

/// One strand in place of a run of others.
pub(crate) struct Refit<const N: usize> {
    pub(crate) run: Vec<Step>,
    pub(crate) strand: Strand<N>,
}

/// The strands at a vertex: how many, and the first two, each directed away from it.
pub(crate) type Stars = HashMap<[i64; 2], (u32, [Step; 2])>;

pub(crate) fn stars<'a, const N: usize>(strands: impl ExactSizeIterator<Item = (usize, &'a Strand<N>)>) -> Stars {
    let mut stars = Stars::with_capacity(2 * strands.len());
    for (number, strand) in strands {
        for (end, backward) in strand.curve.ends().into_iter().zip([false, true]) {
            let (count, leaving) = stars.entry(end.key()).or_default();
            leaving[(*count).min(1) as usize] = (number, backward);
            *count += 1;
        }
    }
    stars
}

/// Refits what certifies. The given strands are free of conflicts, and so are they with all the refits made,
/// even if it is stopped before it has tried all.
pub(crate) fn refit<const N: usize>(
    strands: &[Strand<N>],
    through: Through,
    is_pinned: &dyn Fn(Vec2) -> bool,
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) -> Vec<Refit<N>> {
    let stars = stars(strands.iter().enumerate());
    let after = |step: Step| {
        let end = Some(strands[step.0].curve.ends()[usize::from(!step.1)]).filter(|&end| !is_pinned(end))?;
        let &(2, leaving) = &stars[&end.key()] else { return None };
        let next = leaving[usize::from(leaving[0] == (step.0, !step.1))];
        (next.0 != step.0 && run_on(&rides(strands, step), strands, next, through, urcurves).is_some()).then_some(next)
    };
    let (mut runs, mut is_taken) = (Vec::new(), vec![false; strands.len()]);
    for number in (0..strands.len())
        .filter(|&number| strands[number].rides().any(|ride| ride.range.iter().any(|&t| t != 0.0 && t != 1.0)))
    {
        if std::mem::replace(&mut is_taken[number], true) {
            continue;
        } else if !watch.goes_on(number) {
            return Vec::new();
        }
        let mut walk = |backward: bool| {
            let steps = std::iter::successors(after((number, backward)), |&step| after(step));
            steps.take_while(|step| !std::mem::replace(&mut is_taken[step.0], true)).collect::<Vec<Step>>()
        };
        let (behind, ahead) = (walk(true), walk(false));
        let run: Vec<Step> = behind
            .iter()
            .rev()
            .map(|&(strand, backward)| (strand, !backward))
            .chain([(number, false)])
            .chain(ahead)
            .collect();
        runs.extend((run.len() > 1).then_some(run));
    }
    if runs.is_empty() {
        return Vec::new();
    }
    let index = PackTree::new((0..strands.len()).collect(), |number| urcurves.bounds(&strands[number].curve, 0.0));
    let mut refitter =
        Refitter { strands, through, urcurves, index, replaced_by: vec![None; strands.len()], refits: Vec::new() };
    runs.iter().for_each(|run| refitter.shorten(run, watch));
    refitter.refits
}

fn directed<const N: usize>(strands: &[Strand<N>], (strand, backward): Step) -> Curve<N> {
    strands[strand].curve.reversed_if(backward)
}

fn rides<const N: usize>(strands: &[Strand<N>], (strand, backward): Step) -> Rides {
    strands[strand].rides().map(|ride| ride.reversed_if(backward)).collect()
}

/// The rides that go on through a vertex into the next strand, each joined with its continuation. The piece of urcurve
/// between the two may have collapsed into the vertex.
fn run_on<const N: usize>(
    before: &[Ride],
    strands: &[Strand<N>],
    next: Step,
    through: Through,
    urcurves: &Urcurves<N>,
) -> Option<Rides> {
    if through == Through::All && before.len() != 1 + strands[next.0].others.len() {
        return None;
    }
    let (after, vertex) = (&rides(strands, next), strands[next.0].curve.ends()[usize::from(next.1)]);
    // With the rides in the order of their urcurves, each finds its own among very many.
    let mut all: SmallVec<[(Ride, Side); 6]> = before.iter().map(|&ride| (ride, Side::Before)).collect();
    all.extend(after.iter().map(|&ride| (ride, Side::After)));
    all.sort_by_key(|(ride, _)| ride.urcurve);
    let mut joined = Rides::new();
    for own in all.chunk_by_mut(|a, b| a.0.urcurve == b.0.urcurve) {
        for position in 0..own.len() {
            if own[position].1 == Side::Before {
                joined.extend(join(own[position].0, own, vertex, urcurves));
            }
        }
    }
    joined.sort_by_cached_key(|ride| urcurves.rank(ride.urcurve));
    let is_whole = joined.len() == before.len() && joined.len() == after.len();
    (is_whole || (through == Through::Any && !joined.is_empty())).then_some(joined)
}

/// Where a ride is, seen from a vertex.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    Before,
    After,
    /// It is after the vertex, and the continuation of another ride.
    Taken,
}

/// A ride together with its continuation, which it takes from the rides of its urcurve on both sides of a vertex.
fn join<const N: usize>(ride: Ride, own: &mut [(Ride, Side)], vertex: Vec2, urcurves: &Urcurves<N>) -> Option<Ride> {
    let sign = if ride.is_descending { -1.0 } else { 1.0 };
    let gap = |next: &Ride| sign * (next.range[0] - ride.range[1]);
    let following = own
        .iter_mut()
        .filter(|(next, side)| *side == Side::After && next.is_descending == ride.is_descending && gap(next) >= 0.0);
    let nearest = following.min_by(|a, b| gap(&a.0).total_cmp(&gap(&b.0)))?;
    nearest.1 = Side::Taken;
    let next = nearest.0;
    // The urcurve must not have left the vertex in between: on one of these two strands, or on one that is not kept.
    let is_between = |other: &Ride| other.range.iter().all(|t| (t - ride.range[1]) * (t - next.range[0]) <= 0.0);
    let is_detour = own.iter().any(|(other, _)| *other != ride && *other != next && is_between(other));
    let gap = Ride { range: [ride.range[1], next.range[0]], ..ride };
    let has_collapsed =
        gap.range[0] == gap.range[1] || certify::is_near_point(&gap.curve(urcurves), vertex, FINAL_BOUND);
    (has_collapsed && !is_detour).then_some(Ride { range: [ride.range[0], next.range[1]], ..ride })
}

struct Refitter<'a, const N: usize> {
    strands: &'a [Strand<N>],
    through: Through,
    urcurves: &'a Urcurves<N>,
    index: PackTree<usize>,
    replaced_by: Vec<Option<usize>>,
    refits: Vec<Refit<N>>,
}

impl<const N: usize> Refitter<'_, N> {
    /// Takes the longest beginning of the run that certifies, and goes on from there.
    fn shorten(&mut self, mut run: &[Step], watch: &Watch<'_>) {
        // Where only short stretches certify, long ones are not tried again and again.
        let mut most = run.len();
        while run.len() > 1 && !watch.is_stopped() {
            watch.poll();
            let mut joined = vec![rides(self.strands, run[0])];
            while let Some(longer) = run[..most.min(run.len())]
                .get(joined.len())
                .and_then(|&next| run_on(&joined[joined.len() - 1], self.strands, next, self.through, self.urcurves))
            {
                joined.push(longer);
            }
            // Trouble is mostly at a run's end, so the lengths tried fall slowly at first.
            let longest = joined.len();
            let shorter = |&length: &usize| Some(length.saturating_sub((longest - length).max(1)).max(length / 2));
            let mut lengths = std::iter::successors(Some(longest), shorter).take_while(|&length| length > 1);
            let taken = lengths.find(|&length| self.try_refit(&run[..length], &joined[length - 1]));
            let taken = taken.unwrap_or(1);
            (run, most) = (&run[taken..], FEW_STEPS.max(4 * taken));
        }
    }

    fn try_refit(&mut self, run: &[Step], joined: &[Ride]) -> bool {
        let old: Vec<Curve<N>> = run.iter().map(|&step| directed(self.strands, step)).collect();
        let ends = [old[0].ends()[0], old[old.len() - 1].ends()[1]];
        // Nothing would tell if a loop of one strand turned over.
        if ends[0] == ends[1] {
            return false;
        }
        let others = if self.through == Through::All { joined[1..].into() } else { Default::default() };
        let Fit::Strand(strand) = Strand::fit(joined[0], others, ends, FINAL_BOUND, self.urcurves) else {
            return false;
        };

        let (refit, mut tested) = (self.refits.len(), HashSet::new());
        run.iter().for_each(|step| self.replaced_by[step.0] = Some(refit));
        let is_combed = run.iter().any(|step| self.strands[step.0].origin == Origin::Combed);
        let (mut obstacles, patience) = (Vec::new(), if is_combed { PATIENCE / 16 } else { PATIENCE });
        let mut is_clear = |number: usize| {
            let other = match self.replaced_by[number] {
                Some(own) if own == refit => return true,
                Some(earlier) => &self.refits[earlier].strand.curve,
                None => &self.strands[number].curve,
            };
            !tested.insert(self.replaced_by[number].ok_or(number)) || {
                obstacles.push(other);
                certify::are_soon_apart(&strand.curve, other, patience)
            }
        };
        let is_certified = certify::meet_itself(&strand.curve).is_empty()
            && vicinity::all_along(
                (&self.index, |number| self.strands[number].curve),
                &strand.curve,
                REACH,
                self.urcurves,
                &mut is_clear,
            )
            && sweeps_over_none(&old, &strand.curve, &obstacles);
        if is_certified {
            self.refits.push(Refit { run: run.to_vec(), strand });
        } else {
            run.iter().for_each(|step| self.replaced_by[step.0] = None);
        }
        is_certified
    }
}

/// Whether no obstacle lies between a run and its refit. Each is apart from both.
fn sweeps_over_none<const N: usize>(old: &[Curve<N>], new: &Curve<N>, obstacles: &[&Curve<N>]) -> bool {
    // Obstacles that share a vertex lie on the same side, unless the refit ends there too.
    let mut outside: HashSet<[i64; 2]> = HashSet::new();
    for obstacle in obstacles {
        let ends = obstacle.ends().into_iter().filter(|end| !new.ends().contains(end)).map(Vec2::key);
        if !ends.clone().any(|end| outside.contains(&end)) && certify::sweeps_over(old, new, obstacle, REACH) {
            return false;
        }
        outside.extend(ends);
    }
    true
}
