//! The main path: propose in floating point, certify, and propose again where that fails.
//!
//! Each round examines the strands that have changed. A pair that is not proved apart asks for a remedy, and there are
//! four: *cut* both at a grid point, *merge* two vertices, *zip* two strands with the same ends into one, or *tame* a
//! strand whose rounded handles make a hook. A weld is a cut at each end of a shared stretch, and then a zip. The
//! table in [`rounds`] says what each round may do.

mod apply;
mod cut;
mod examine;
mod knot;
mod lines;
mod rounds;
mod zone;

use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{NarrowBox, Stop, Watch};

use crate::Failure;
use crate::certify;
use crate::float::Vec2;
use crate::pairs::Candidates;
use crate::refit::stars;
use crate::strand::{Fit, Ride, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity::Vertices;
use examine::Examiner;
use rounds::Turn;

/// A strand up to this size, in steps, is cheap to repair.
const SHORT: f64 = 128.0;
/// How often the first round begins anew after cutting at knots.
const KNOT_PASSES: usize = 4;

/// A strand is to pass through a grid point, at a parameter of its shape.
#[derive(Clone, Copy, Debug)]
struct Cut {
    strand: usize,
    parameter: f64,
    at: Vec2,
}

#[derive(Debug)]
enum Remedy {
    Cuts(Vec<Cut>),
    /// Cuts around a stretch of the second strand, which is to take the shape of the first.
    Weld {
        cuts: Vec<Cut>,
        ranges: [[f64; 2]; 2],
    },
    Merge {
        from: Vec2,
        into: Vec2,
    },
    /// A strand is to lose detail that is too small for the grid.
    Tame(usize),
    /// One strand is to take over the rides of the other.
    Zip {
        survivor: usize,
        rides: Vec<Ride>,
    },
}

/// Two strands, or one twice, that need a remedy. The first leads with the urcurve that ranks first.
#[derive(Debug)]
struct Finding {
    strands: [usize; 2],
    /// Whether they are not proved apart. Otherwise the remedy is only an improvement.
    is_conflict: bool,
    remedy: Remedy,
}

impl Finding {
    fn is_short<const N: usize>(&self, strands: &[Strand<N>]) -> bool {
        self.strands.iter().any(|&strand| strands[strand].curve.size() <= SHORT)
    }
}

/// Two strands cross in the first round, clear of their ends. Most findings are such, so they are kept small.
struct PlainCrossing {
    strands: [u32; 2],
    parameters: [f64; 2],
    at: Vec2,
}

/// What one task has found.
#[derive(Default)]
struct Findings {
    crossings: Vec<PlainCrossing>,
    others: Vec<Finding>,
    slants: Vec<lines::Slant>,
    pairs: usize,
    /// The size that the watch has been told of.
    told: usize,
}

impl Findings {
    /// A crossing adds two segments. The rest is weighed against that by the memory that it takes.
    fn tell(&mut self, watch: &Watch<'_>) {
        let size = 2 * self.crossings.len() + 8 * self.others.len() + self.slants.len() / 2;
        watch.grow(size - std::mem::replace(&mut self.told, size));
    }
}

/// What the first round has found besides, in bulk.
#[derive(Default)]
struct Plain {
    /// In parts that are not empty.
    crossings: Vec<Vec<PlainCrossing>>,
    /// The least slant of each strand, if all are lines and every near pair has been seen.
    sines: Vec<f32>,
}

type Speck = (Vec2, Ride);

/// Strands that are certified near their rides, and apart from each other but for some conflicts.
pub(crate) struct Proposal<const N: usize> {
    pub(crate) strands: Vec<Strand<N>>,
    /// The box of each strand that is not fresh, or a larger one.
    pub(crate) boxes: Vec<NarrowBox>,
    /// Which strands are to be examined.
    is_fresh: Vec<bool>,
    /// Pairs that are not proved apart, and strands not proved simple, as a pair with themselves.
    pub(crate) conflicts: Vec<[usize; 2]>,
    /// Rides that have collapsed, each with the grid point that it is certified to be near.
    pub(crate) specks: Vec<Speck>,
    /// Whether anything was done but cutting at crossings, so that some cuts may be needless.
    pub(crate) is_untidy: bool,
    /// The vertices at which something else was done than cutting two strands where they cross.
    pub(crate) suspects: Vertices,
}

/// It fails only if it is stopped, or at a pin that is too far from its urcurve.
pub(crate) fn propose<const N: usize>(urcurves: &Urcurves<N>, watch: &Watch<'_>) -> Result<Proposal<N>, Failure> {
    let mut proposal = Proposal::of_urcurves(urcurves).map_err(|pin| Failure::Unpinnable(urcurves.absolute(pin)))?;
    let (mut round, mut knot_passes, mut has_cut_loops, mut has_dropped_spikes) = (Turn::default(), 0, false, false);
    loop {
        watch.set_size(proposal.strands.len())?;
        watch.stage(round.progress())?;
        let examiner = Examiner { urcurves, strands: &proposal.strands, round };
        let tangles = examiner.examine_fresh(&proposal.is_fresh, &mut proposal.boxes);
        // Loops are cut before any pair is examined, so that the crossings of their pieces are plain ones too.
        let is_loop = |tangle: &Finding| certify::meet_itself(&examiner.strands[tangle.strands[0]].curve).is_certain();
        if round.is_first() && !std::mem::replace(&mut has_cut_loops, true) && tangles.iter().any(is_loop) {
            proposal.apply(Plain::default(), tangles, urcurves);
            proposal.is_fresh.fill(true);
            continue;
        }
        let candidates =
            Candidates::new(&proposal.boxes, &proposal.is_fresh, &|strand| &examiner.strands[strand].curve);
        let crowds = candidates.crowds.iter().filter(|_| round.is_first() && knot_passes < KNOT_PASSES);
        let knots: Vec<Finding> = crowds.filter_map(|crowd| examiner.untie(crowd)).flatten().collect();
        if !knots.is_empty() {
            proposal.apply(Plain::default(), knots, urcurves);
            proposal.is_fresh.fill(true);
            knot_passes += 1;
            continue;
        }

        let (plain, mut findings) = examiner.examine_pairs(candidates, tangles, watch)?;
        if plain.crossings.is_empty() {
            if findings.is_empty() && proposal.is_untidy && !std::mem::replace(&mut has_dropped_spikes, true) {
                findings = spikes(&proposal, urcurves);
            }
            if findings.is_empty() || (round.is_first() && needs_nothing(&proposal.strands, &findings, urcurves)) {
                return Ok(proposal);
            }
        }
        if round.is_last(|| findings.iter().all(|finding| finding.is_short(&proposal.strands))) {
            proposal.conflicts =
                findings.iter().filter(|finding| finding.is_conflict).map(|finding| finding.strands).collect();
            return Ok(proposal);
        }
        proposal.apply(plain, findings, urcurves);
        round = round.next();
    }
}

impl<const N: usize> Proposal<N> {
    /// Each urcurve, rounded.
    fn of_urcurves(urcurves: &Urcurves<N>) -> Result<Self, Vec2> {
        let count = urcurves.curves.len();
        // What cannot be a strand is marked by staying a point.
        let point = |urcurve: u32| {
            let curve = urcurves.curves[urcurve as usize].map(|_| Vec2::default());
            Strand { curve, lead: Ride::whole(urcurve), others: Default::default(), is_untouched: false }
        };
        let mut strands = parallel::table(count, |urcurve| match Strand::of_urcurve(urcurve as u32, urcurves) {
            Fit::Strand(strand) => strand,
            _ => point(urcurve as u32),
        });
        let mut specks = Vec::new();
        for urcurve in (0..count).rev() {
            if strands[urcurve].is_untouched || !strands[urcurve].curve.is_within(0.0, Vec2::default()) {
                continue;
            }
            let (ride, ends) = (strands.swap_remove(urcurve).lead, Strand::ends_of_urcurve(urcurve as u32, urcurves));
            if matches!(Strand::of_urcurve(ride.urcurve, urcurves), Fit::Refused) {
                let stray = |end: usize| (ends[end] - urcurves.curves[urcurve].ends()[end]).squared_length();
                return Err(ends[usize::from(stray(1) > stray(0))]);
            }
            specks.push((ends[0], ride));
        }
        Ok(Self {
            boxes: vec![NarrowBox::default(); strands.len()],
            is_fresh: vec![true; strands.len()],
            strands,
            conflicts: Vec::new(),
            specks,
            is_untidy: false,
            suspects: Vertices::default(),
        })
    }
}

/// The tiny dangling strands on which curves go out and come back. Each is to be drawn into its base.
fn spikes<const N: usize>(proposal: &Proposal<N>, urcurves: &Urcurves<N>) -> Vec<Finding> {
    let Proposal { strands, boxes, suspects, .. } = proposal;
    let may_be_spike =
        |strand: &Strand<N>| !strand.is_untouched && strand.others.len() % 2 == 1 && strand.curve.size() <= 2.0;
    // The ends of a strand with two rides are suspects.
    let mut tiny = suspects.strands(strands, boxes, urcurves);
    tiny.retain(|&number| may_be_spike(&strands[number]));
    let ends: Vertices = tiny.iter().flat_map(|&number| strands[number].curve.ends()).collect();
    let stars = stars(ends.strands(strands, boxes, urcurves).into_iter().map(|number| (number, &strands[number])));
    let degree = |vertex: &Vec2| stars.get(&vertex.key()).map_or(0, |star| star.0);
    let spike = |number: usize| {
        let [a, b] = strands[number].curve.ends();
        let (from, into) = [(a, b), (b, a)].into_iter().find(|(tip, base)| degree(tip) == 1 && degree(base) > 1)?;
        Some(Finding { strands: [number; 2], is_conflict: false, remedy: Remedy::Merge { from, into } })
    };
    tiny.into_iter().filter_map(spike).collect()
}

/// Guarantee 8: closed contours on the grid stay as they are if exact arithmetic parts what the filter could not.
fn needs_nothing<const N: usize>(strands: &[Strand<N>], findings: &[Finding], urcurves: &Urcurves<N>) -> bool {
    let is_certain = |finding: &Finding| match finding.strands {
        [a, b] if a == b => certify::meet_itself(&strands[a].curve).is_certain(),
        [a, b] => certify::meet(&strands[a].curve, &strands[b].curve).is_certain(),
    };
    let are_apart = |a: usize, b: usize| certify::are_apart(&strands[a].curve, &strands[b].curve);
    let is_false_alarm = |finding: &Finding| match finding.strands {
        // Its pairs have not been examined yet.
        [a, b] if a == b => {
            certify::is_simple(&strands[a].curve) && (0..strands.len()).all(|other| other == a || are_apart(a, other))
        }
        [a, b] => are_apart(a, b),
    };
    strands.iter().all(|strand| strand.is_untouched)
        && urcurves.open_ends.iter().all(|ends| *ends == [false; 2])
        && !findings.iter().any(is_certain)
        && findings.iter().all(is_false_alarm)
}

impl<const N: usize> Examiner<'_, N> {
    /// Finds the boxes of the fresh strands, and those of them that meet themselves.
    fn examine_fresh(&self, is_fresh: &[bool], mut boxes: &mut [NarrowBox]) -> Vec<Finding> {
        let size = if parallel::is_worth(is_fresh.iter().filter(|is_fresh| **is_fresh).count()) {
            BLOCK / 2
        } else {
            boxes.len()
        };
        let tasks = parallel::ranges(boxes.len(), size)
            .map(|numbers| numbers.clone().zip(parallel::take(&mut boxes, numbers.len())));
        parallel::concat(parallel::run(tasks, |strands| {
            let mut findings = Vec::new();
            for (number, bounds) in strands.filter(|(number, _)| is_fresh[*number]) {
                *bounds = self.urcurves.bounds(&self.strands[number].curve, self.reach(&self.strands[number]));
                findings.extend(self.examine_alone(number));
            }
            findings
        }))
    }

    /// The findings begin with the tangles.
    fn examine_pairs(
        &self,
        candidates: Candidates<'_>,
        mut findings: Vec<Finding>,
        watch: &Watch<'_>,
    ) -> Result<(Plain, Vec<Finding>), Stop> {
        // A strand that meets itself is cut first. It stays fresh, so its pairs are not forgotten.
        let mut is_tangled = vec![false; if findings.is_empty() { 0 } else { self.strands.len() }];
        findings.iter().for_each(|finding| is_tangled[finding.strands[0]] = true);
        let settles = N == 2 && self.round.is_first() && candidates.are_all_by_boxes();
        let mut parts = candidates.visit(watch, |a, b, findings: &mut Findings| {
            findings.pairs += 1;
            if findings.pairs.is_multiple_of(Watch::INTERVAL) {
                findings.tell(watch);
            }
            if settles {
                self.examine_lines(a, b, findings);
            } else if is_tangled.is_empty() || !(is_tangled[a] | is_tangled[b]) {
                self.examine_pair(a, b, findings);
            }
        });
        parts.iter_mut().for_each(|part| part.tell(watch));
        watch.check()?;
        let mut plain =
            Plain { crossings: Vec::new(), sines: vec![lines::STEEP; if settles { self.strands.len() } else { 0 }] };
        for mut part in parts {
            plain.crossings.extend(Some(part.crossings).filter(|crossings| !crossings.is_empty()));
            findings.append(&mut part.others);
            part.slants
                .into_iter()
                .for_each(|(line, sine)| plain.sines[line as usize] = sine.min(plain.sines[line as usize]));
        }
        Ok((plain, findings))
    }
}
