//! The main path: propose in floating point, certify, and propose again where that fails.
//!
//! Each round examines the strands that have changed. A pair that is not proved apart asks for a remedy, and there are
//! four: *cut* both at a grid point, *merge* two vertices, *zip* two strands with the same ends into one, or *tame* a
//! strand whose rounded handles make a hook. A weld is a cut at each end of a shared stretch, and then a zip. Early
//! rounds weld only what nearly coincides, and later ones reach further, so that a curve moves no more than it must.

mod apply;
mod examine;
mod zone;

use planimap_curve::Bounds;

use crate::certify;
use crate::float::Vec2;
use crate::pairs::{each, fresh_pairs};
use crate::refit::stars;
use crate::strand::{Fit, Ride, Strand};
use crate::urcurve::Urcurves;
use examine::Examiner;

/// For each round, how near two curves must be to be welded, in steps.
const WELD_RADII: [f64; 16] =
    [0.75, 0.75, 0.75, 0.9, 1.1, 1.1, 1.3, 1.45, 1.45, 1.45, 1.45, 1.45, 1.45, 1.45, 1.45, 1.45];

/// A repair takes time in proportion to the length for which two strands run together, so long ones get more rounds.
const MOST_ROUNDS: usize = 48;
const SHORT: f64 = 128.0;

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

/// Two strands, or one twice, that need a remedy. The first leads with the earlier urcurve.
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

type Speck = (Vec2, Ride);

/// Strands that are certified near their rides, and apart from each other but for some conflicts.
pub(crate) struct Proposal<const N: usize> {
    pub(crate) strands: Vec<Strand<N>>,
    /// Pairs that are not proved apart, and strands not proved simple, as a pair with themselves.
    pub(crate) conflicts: Vec<[usize; 2]>,
    /// Rides that have collapsed, each with the grid point that it is certified to be near.
    specks: Vec<Speck>,
    /// Whether anything was done but cutting at crossings, so that some cuts may be needless.
    pub(crate) is_untidy: bool,
}

/// It fails only at a pin that is too far from its urcurve.
pub(crate) fn propose<const N: usize>(urcurves: &Urcurves<N>) -> Result<Proposal<N>, Vec2> {
    let mut proposal = Proposal {
        strands: Vec::with_capacity(urcurves.curves.len()),
        conflicts: Vec::new(),
        specks: Vec::new(),
        is_untidy: false,
    };
    for (urcurve, shape) in (0..).zip(&urcurves.curves) {
        match Strand::of_urcurve(urcurve, urcurves) {
            Fit::Strand(strand) => proposal.strands.push(strand),
            Fit::Collapsed => {
                proposal.specks.push((Strand::ends_of_urcurve(urcurve, urcurves)[0], Ride::whole(urcurve)))
            }
            Fit::Refused => {
                let ends = Strand::ends_of_urcurve(urcurve, urcurves);
                let stray = |end: usize| (ends[end] - shape.ends()[end]).squared_length();
                return Err(ends[usize::from(stray(1) > stray(0))]);
            }
        }
    }
    let (mut is_fresh, mut has_dropped_spikes) = (vec![true; proposal.strands.len()], false);
    for round in 0.. {
        let examiner = Examiner {
            urcurves,
            strands: &proposal.strands,
            round,
            radius: WELD_RADII[round.min(WELD_RADII.len() - 1)],
        };
        let mut findings = examiner.findings(&is_fresh);
        if findings.is_empty() && proposal.is_untidy && !std::mem::replace(&mut has_dropped_spikes, true) {
            findings = spikes(&proposal.strands);
        }
        if findings.is_empty() || (round == 0 && needs_nothing(&proposal.strands, &findings, urcurves)) {
            break;
        } else if round == MOST_ROUNDS
            || (round >= WELD_RADII.len() && findings.iter().all(|finding| finding.is_short(&proposal.strands)))
        {
            proposal.conflicts =
                findings.iter().filter(|finding| finding.is_conflict).map(|finding| finding.strands).collect();
            break;
        }
        is_fresh = proposal.apply(findings, urcurves);
    }
    Ok(proposal)
}

/// The tiny dangling strands on which curves go out and come back. Each is to be drawn into its base.
fn spikes<const N: usize>(strands: &[Strand<N>]) -> Vec<Finding> {
    let may_be_spike =
        |strand: &Strand<N>| !strand.is_untouched && strand.others.len() % 2 == 1 && strand.curve.size() <= 2.0;
    if !strands.iter().any(may_be_spike) {
        return Vec::new();
    }
    let stars = stars(strands);
    let spike = |number: usize| {
        let [a, b] = strands[number].curve.ends();
        let (from, into) =
            [(a, b), (b, a)].into_iter().find(|(tip, base)| stars[&tip.key()].0 == 1 && stars[&base.key()].0 > 1)?;
        Some(Finding { strands: [number; 2], is_conflict: false, remedy: Remedy::Merge { from, into } })
    };
    (0..strands.len()).filter(|&number| may_be_spike(&strands[number])).filter_map(spike).collect()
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
    fn findings(&self, is_fresh: &[bool]) -> Vec<Finding> {
        let mut findings = each(self.strands.len(), |strand, findings| {
            findings.extend(is_fresh[strand].then(|| self.examine_alone(strand)).flatten());
        });
        // A strand that meets itself is cut first. It stays fresh, so its pairs are not forgotten.
        let mut is_tangled = vec![false; if findings.is_empty() { 0 } else { self.strands.len() }];
        findings.iter().for_each(|finding| is_tangled[finding.strands[0]] = true);
        let boxes: Vec<Bounds> = self.strands.iter().map(|strand| strand.bounds(self.reach(strand))).collect();
        findings.extend(fresh_pairs(
            &boxes,
            |strand| is_fresh[strand],
            |a, b, findings| {
                if is_tangled.get(a) != Some(&true) && is_tangled.get(b) != Some(&true) {
                    findings.extend(self.examine_pair(a, b));
                }
            },
        ));
        findings
    }
}
