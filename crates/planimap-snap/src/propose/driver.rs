//! Runs the rounds: examine the fresh strands, find remedies, apply them.

use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{NarrowBox, Stop, Watch};

use super::apply::Fate;
use super::examine::Examiner;
use super::rounds::Turn;
use super::sheaf::Evidence;
use super::thicket::Loads;
use super::{Cut, Finding, Findings, Plain, Proposal, Remedy, lines};
use crate::certify::{self, Meeting};
use crate::float::Vec2;
use crate::pairs::Candidates;
use crate::refit::stars;
use crate::repair;
use crate::strand::Strand;
use crate::urcurve::Urcurves;
use crate::vicinity::Vertices;

/// A strand up to this size, in steps, is cheap to repair.
const SHORT: f64 = 128.0;
/// How often the first round begins anew after cutting at knots.
const KNOT_PASSES: usize = 4;
/// How often each round begins anew after settling sheaves. A tight one takes a pass to merge and one to zip.
const SHEAF_PASSES: usize = 3;
/// A strand with so many contacts may be in a sheaf.
const SHEAF_CONTACTS: u32 = 3;

pub(super) struct Driver<'a, const N: usize> {
    proposal: Proposal<N>,
    urcurves: &'a Urcurves<N>,
    watch: &'a Watch<'a>,
    round: Turn,
    knot_passes: usize,
    sheaf_passes: usize,
    has_cut_loops: bool,
    has_dropped_spikes: bool,
    /// Whether the drawing has been found to need work, by [guarantee 8](super::hands_off).
    needs_work: bool,
}

/// What comes after a pass.
enum Next {
    /// Something was done ahead of the remedies for pairs, so the round begins anew.
    Again,
    Round,
    Done,
}

/// What the pairs of one pass have shown.
struct Survey {
    plain: Plain,
    /// The remedies that are known already.
    findings: Vec<Finding>,
    conflicts: Vec<([usize; 2], Meeting)>,
    /// The strands that may be in sheaves, and those that are in thickets, ascending.
    touching: Vec<usize>,
    thickets: Vec<usize>,
}

impl<'a, const N: usize> Driver<'a, N> {
    pub(super) fn new(proposal: Proposal<N>, urcurves: &'a Urcurves<N>, watch: &'a Watch<'a>) -> Self {
        let (round, knot_passes, sheaf_passes, has_cut_loops, has_dropped_spikes, needs_work) = Default::default();
        Self {
            proposal,
            urcurves,
            watch,
            round,
            knot_passes,
            sheaf_passes,
            has_cut_loops,
            has_dropped_spikes,
            needs_work,
        }
    }

    pub(super) fn run(mut self) -> Result<Proposal<N>, Stop> {
        loop {
            self.watch.set_size(self.proposal.strands.len() + self.proposal.aside.len())?;
            self.watch.stage(self.round.progress())?;
            let next = self.pass()?;
            self.watch.check()?;
            match next {
                Next::Again => {}
                Next::Round => (self.round, self.sheaf_passes) = (self.round.next(), 0),
                Next::Done => return Ok(self.proposal),
            }
        }
    }

    fn pass(&mut self) -> Result<Next, Stop> {
        let Proposal { strands, boxes, is_fresh, .. } = &mut self.proposal;
        let examiner = Examiner { urcurves: self.urcurves, strands, round: self.round };
        let tangles = examiner.examine_fresh(is_fresh, boxes, self.watch);
        // Loops are cut before any pair is examined, so that the crossings of their pieces are plain ones too.
        let is_loop = |tangle: &Finding| certify::meet_itself(&strands[tangle.strands[0]].curve).is_certain();
        let may_cut_loops = !self.has_cut_loops;
        self.has_cut_loops = true;
        if may_cut_loops && tangles.iter().any(is_loop) {
            return Ok(self.apply_ahead(tangles));
        }

        let Proposal { strands, boxes, is_fresh, .. } = &self.proposal;
        let examiner = Examiner { urcurves: self.urcurves, strands, round: self.round };
        let candidates = Candidates::new(boxes, is_fresh, &|strand| &strands[strand].curve, self.watch);
        if self.sheaf_passes < SHEAF_PASSES && !candidates.crowds.is_empty() {
            let mut crowded = candidates.crowds.concat();
            crowded.sort_unstable();
            let sheaves = self.proposal.sheaves(&crowded, Evidence::Crowd, self.urcurves);
            if !sheaves.is_empty() {
                if self.needs_nothing() {
                    return Ok(Next::Done);
                }
                self.sheaf_passes += 1;
                self.proposal.settle(&sheaves, Evidence::Crowd, self.urcurves, self.watch)?;
                return Ok(Next::Again);
            }
        }
        if self.round.is_first() && self.knot_passes < KNOT_PASSES {
            let knots: Vec<Finding> =
                candidates.crowds.iter().filter_map(|crowd| examiner.untie(crowd)).flatten().collect();
            if !knots.is_empty() {
                self.knot_passes += 1;
                return Ok(self.apply_ahead(knots));
            }
        }

        let survey = examiner.examine_pairs(candidates, tangles, self.watch)?;
        if survey.plain.crossings.is_empty() && !survey.is_clean() && !survey.is_certain() && self.needs_nothing() {
            return Ok(Next::Done);
        }
        self.needs_work = true;
        if self.sheaf_passes < SHEAF_PASSES {
            // Beginning anew costs more than the pairs of small sheaves do, which cuts leave many of.
            let is_worth =
                |&strand: &usize| self.round.is_first() || self.proposal.strands[strand].curve.size() > SHORT / 4.0;
            let suspects: Vec<usize> = survey.touching.iter().copied().filter(is_worth).collect();
            let sheaves = self.proposal.sheaves(&suspects, Evidence::Contacts, self.urcurves);
            if self.proposal.settle(&sheaves, Evidence::Contacts, self.urcurves, self.watch)? {
                self.sheaf_passes += 1;
                return Ok(Next::Again);
            }
        }
        self.remedy(survey)
    }

    fn needs_nothing(&mut self) -> bool {
        let is_planar =
            !self.needs_work && self.proposal.is_as_given(self.urcurves) && self.proposal.is_planar(self.watch);
        self.needs_work = !is_planar;
        is_planar
    }

    fn apply_ahead(&mut self, findings: Vec<Finding>) -> Next {
        let fates = vec![Fate::Kept; self.proposal.strands.len()];
        self.proposal.apply_to(fates, Plain::default(), findings, self.urcurves, self.watch);
        Next::Again
    }

    /// Finds and applies the remedies of a round, unless it is the last.
    fn remedy(
        &mut self,
        Survey { mut plain, mut findings, mut conflicts, thickets, .. }: Survey,
    ) -> Result<Next, Stop> {
        let (proposal, urcurves, watch) = (&mut self.proposal, self.urcurves, self.watch);
        let is_clear = |pair: &[usize; 2]| pair.iter().all(|strand| thickets.binary_search(strand).is_err());
        if !thickets.is_empty() {
            conflicts.retain(|conflict| is_clear(&conflict.0));
            findings.retain(|finding| is_clear(&finding.strands));
            for crossings in &mut plain.crossings {
                crossings.retain(|crossing| is_clear(&crossing.strands.map(|strand| strand as usize)));
            }
            // A line is settled by a proof about all its crossings.
            plain.sines.clear();
        }

        let is_short = |pair: &[usize; 2]| pair.iter().any(|&strand| proposal.strands[strand].curve.size() <= SHORT);
        let pairs = findings.iter().map(|finding| &finding.strands).chain(conflicts.iter().map(|conflict| &conflict.0));
        if self.round.is_last(|| thickets.is_empty() && { pairs }.all(is_short)) {
            let tangles = findings.iter().filter(|finding| finding.is_conflict).map(|finding| finding.strands);
            proposal.conflicts = tangles.chain(conflicts.iter().map(|conflict| conflict.0)).collect();
            proposal.thickets = thickets;
            return Ok(Next::Done);
        }

        let examiner = Examiner { urcurves, strands: &proposal.strands, round: self.round };
        let remedies = parallel::run(conflicts.chunks_mut(BLOCK / 16), |some| {
            let remedy = |(pair, meeting): &mut ([usize; 2], Meeting)| {
                watch.poll();
                (!watch.is_stopped()).then(|| examiner.remedy(*pair, std::mem::take(meeting)))?
            };
            some.iter_mut().filter_map(remedy).collect()
        });
        findings.extend(parallel::concat(remedies));
        watch.check()?;
        if plain.crossings.is_empty() && findings.is_empty() && thickets.is_empty() {
            if proposal.is_untidy && !self.has_dropped_spikes {
                self.has_dropped_spikes = true;
                findings = spikes(proposal, urcurves);
            }
            if findings.is_empty() {
                return Ok(Next::Done);
            }
        }

        let mut fates = vec![Fate::Kept; proposal.strands.len()];
        // The quarters of a long strand have fewer conflicts, or are in sheaves, or at least keep the thicket small.
        for number in thickets {
            let strand = &proposal.strands[number];
            if repair::is_long(strand) {
                let shape = strand.shape(urcurves);
                let cut = |parameter: f64| Cut { strand: number, parameter, at: shape.point(parameter).rounded() };
                let cuts = [0.25, 0.5, 0.75].map(cut).to_vec();
                findings.push(Finding { strands: [number; 2], is_conflict: true, remedy: Remedy::Cuts(cuts) });
            } else {
                proposal.set_aside(strand.clone());
                fates[number] = Fate::Gone;
            }
        }
        proposal.is_fresh.fill(false);
        proposal.apply_to(fates, plain, findings, urcurves, watch);
        Ok(Next::Round)
    }
}

impl Survey {
    fn is_clean(&self) -> bool {
        self.conflicts.is_empty() && self.findings.is_empty()
    }

    /// Whether it is beyond doubt that two strands meet.
    fn is_certain(&self) -> bool {
        self.conflicts.iter().any(|conflict| conflict.1.is_certain())
    }
}

/// The tiny dangling strands on which curves go out and come back. Each is to be drawn into its base.
fn spikes<const N: usize>(proposal: &Proposal<N>, urcurves: &Urcurves<N>) -> Vec<Finding> {
    let Proposal { strands, boxes, suspects, .. } = proposal;
    let may_be_spike =
        |strand: &Strand<N>| !strand.is_untouched() && strand.others.len() % 2 == 1 && strand.curve.size() <= 2.0;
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

impl<const N: usize> Examiner<'_, N> {
    /// Finds the boxes of the fresh strands, and those of them that meet themselves.
    fn examine_fresh(&self, is_fresh: &[bool], mut boxes: &mut [NarrowBox], watch: &Watch<'_>) -> Vec<Finding> {
        let size = if parallel::is_worth(is_fresh.iter().filter(|is_fresh| **is_fresh).count()) {
            BLOCK / 2
        } else {
            boxes.len()
        };
        let tasks = parallel::ranges(boxes.len(), size)
            .map(|numbers| numbers.clone().zip(parallel::take(&mut boxes, numbers.len())));
        parallel::concat(parallel::run(tasks, |strands| {
            let mut findings = Vec::new();
            watch.poll();
            for (number, bounds) in strands.filter(|(number, _)| is_fresh[*number] && !watch.is_stopped()) {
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
    ) -> Result<Survey, Stop> {
        // A strand that meets itself is cut first. It stays fresh, so its pairs are not forgotten.
        let mut is_tangled = vec![false; if findings.is_empty() { 0 } else { self.strands.len() }];
        findings.iter().for_each(|finding| is_tangled[finding.strands[0]] = true);
        let settles = N == 2 && self.round.is_first() && candidates.are_all_by_boxes();
        let loads = Loads::new(self.strands, self.round.rules().thicket);
        let mut parts = candidates.visit(watch, |a, b, findings: &mut Findings| {
            findings.pairs += 1;
            if findings.pairs.is_multiple_of(Watch::INTERVAL / N / N) {
                findings.tell(watch);
            }
            if loads.may_skip([a, b]) || (!is_tangled.is_empty() && (is_tangled[a] | is_tangled[b])) {
                return;
            }
            if settles {
                self.examine_lines(a, b, &loads, findings);
            } else {
                self.examine_pair(a, b, &loads, findings);
            }
        });
        parts.iter_mut().for_each(|part| part.tell(watch));
        watch.check()?;

        let sines = vec![lines::STEEP; if settles { self.strands.len() } else { 0 }];
        let (mut plain, mut conflicts, mut put_off) = (Plain { crossings: Vec::new(), sines }, Vec::new(), Vec::new());
        for mut part in parts {
            plain.crossings.extend(Some(part.crossings).filter(|crossings| !crossings.is_empty()));
            conflicts.append(&mut part.conflicts);
            put_off.append(&mut part.put_off);
            findings.append(&mut part.others);
            for (line, sine) in part.slants {
                plain.sines[line as usize] = sine.min(plain.sines[line as usize]);
            }
        }
        let crossings = plain.crossings.iter().flatten().map(|crossing| (crossing.strands.map(|s| s as usize), false));
        let others = conflicts.iter().map(|(pair, meeting)| (*pair, meeting.contact.is_some()));
        let (touching, thickets) = (loads.at_least(SHEAF_CONTACTS), loads.thickets(crossings.chain(others)));
        put_off.retain(|pair| pair.iter().all(|strand| thickets.binary_search(strand).is_err()));
        findings.extend(parallel::gather(put_off.len(), |position, found| {
            if watch.goes_on(position) {
                found.extend(self.remedy(put_off[position], Meeting::default()));
            }
        }));
        watch.check()?;
        Ok(Survey { plain, findings, conflicts, touching, thickets })
    }
}
