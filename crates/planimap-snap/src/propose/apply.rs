//! Carries out one round's remedies. Each new strand is certified near its rides, or the remedy is dropped.

use hashbrown::{HashMap, HashSet};
use planimap_curve::{Both, Buckets, NarrowBox, Watch, parallel};

use super::{Cut, Finding, Plain, Proposal, Remedy};
use crate::certify;
use crate::float::Vec2;
use crate::strand::{Fit, PROPOSAL_BOUND, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity::Vertices;

/// What a round does to a strand.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fate {
    Kept,
    TookOver,
    Moved,
    /// It is a new piece of a line, and certified against all strands that are not fresh.
    Settled,
    Gone,
}

impl Fate {
    /// Whether the parameters of cuts that were found for the strand still hold.
    fn keeps_shape(self) -> bool {
        matches!(self, Self::Kept | Self::TookOver)
    }
}

impl<const N: usize> Proposal<N> {
    /// The strands begin with these fates. Those that are new, or whose conflicts may remain, become fresh.
    /// Once the job has been stopped, some remedies are left out.
    pub(super) fn apply_to(
        &mut self,
        mut fates: Vec<Fate>,
        Plain { crossings, sines }: Plain,
        mut findings: Vec<Finding>,
        urcurves: &Urcurves<N>,
        watch: &Watch<'_>,
    ) {
        findings.sort_by_cached_key(|finding| {
            (finding.strands.both(|strand| urcurves.rank(self.strands[strand].lead.urcurve)), finding.strands)
        });
        crossings
            .iter()
            .flatten()
            .flat_map(|crossing| crossing.strands)
            .for_each(|strand| self.is_fresh[strand as usize] = true);
        findings.iter().for_each(|finding| self.note(finding));

        self.zip(&mut findings, &mut fates);
        for (position, finding) in findings.iter().enumerate() {
            if let Remedy::Tame(number) = finding.remedy
                && watch.goes_on(position)
                && fates[number] == Fate::Kept
            {
                let fit = self.strands[number].tamed(urcurves);
                self.replace(number, fit, self.strands[number].curve.ends()[0], &mut fates);
            }
        }
        self.merge(&findings, &mut fates, urcurves, watch);

        let cuts = gather_cuts(&findings, &fates);
        let plain = crossings
            .iter()
            .flatten()
            .filter(|crossing| crossing.strands.iter().all(|&s| fates[s as usize].keeps_shape()));
        let plain = plain.flat_map(|one| [0, 1].both(|i| (one.strands[i] as usize, (one.parameters[i], one.at))));
        let cuts =
            Buckets::new(self.strands.len(), plain.chain(cuts.iter().map(|cut| (cut.strand, (cut.parameter, cut.at)))));
        drop(crossings);
        self.cut(cuts, &sines, &mut fates, urcurves, watch);
        self.close_gaps(&fates);
        if fates.contains(&Fate::Settled) {
            self.boxes.clear();
            parallel::extend(&mut self.boxes, self.strands.len(), |number| {
                urcurves.bounds(&self.strands[number].curve, 0.0)
            });
        }
    }

    /// Remembers what a finding leaves to be examined, and to be tidied.
    fn note(&mut self, finding: &Finding) {
        for strand in finding.strands {
            self.is_fresh[strand] |= finding.is_conflict;
            self.suspects.extend(self.strands[strand].curve.ends());
        }
        if let Remedy::Cuts(cuts) | Remedy::Weld { cuts, .. } = &finding.remedy {
            self.suspects.extend(cuts.iter().map(|cut| cut.at));
        }
        self.is_untidy |= !matches!(&finding.remedy, Remedy::Cuts(cuts) if cuts.len() <= 2);
    }

    /// Moves the last strands into the places of those that are gone.
    fn close_gaps(&mut self, fates: &[Fate]) {
        self.is_fresh.resize(fates.len(), false);
        self.boxes.reserve_exact(fates.len() - self.boxes.len());
        self.boxes.resize(fates.len(), NarrowBox::default());
        self.is_fresh
            .iter_mut()
            .zip(fates)
            .for_each(|(is_fresh, &fate)| *is_fresh = (*is_fresh & (fate != Fate::Settled)) | (fate == Fate::Moved));
        for gone in (0..fates.len()).rev().filter(|&number| fates[number] == Fate::Gone) {
            self.strands.swap_remove(gone);
            self.boxes.swap_remove(gone);
            self.is_fresh.swap_remove(gone);
        }
    }

    fn zip(&mut self, findings: &mut [Finding], fates: &mut [Fate]) {
        for finding in findings {
            let Remedy::Zip { survivor, rides } = &mut finding.remedy else { continue };
            let absorbed = finding.strands[usize::from(finding.strands[0] == *survivor)];
            // Rides that were taken over in this round have not been certified against a further strand.
            if fates[*survivor] != Fate::Gone && fates[absorbed] == Fate::Kept {
                self.strands[*survivor].others.extend(rides.drain(..));
                (fates[*survivor], fates[absorbed]) = (Fate::TookOver, Fate::Gone);
            }
        }
    }

    /// Puts a new form of a strand, which begins at `start`, in its place.
    fn replace(&mut self, number: usize, fit: Fit<N>, start: Vec2, fates: &mut [Fate]) {
        match fit {
            Fit::Strand(strand) => (self.strands[number], fates[number]) = (strand, Fate::Moved),
            Fit::Collapsed => {
                self.specks.extend(self.strands[number].rides().map(|ride| (start, ride)));
                fates[number] = Fate::Gone;
            }
            Fit::Refused => {}
        }
    }

    /// Moves each vertex that is to be merged, with all strands that end there or with none.
    fn merge(&mut self, findings: &[Finding], fates: &mut [Fate], urcurves: &Urcurves<N>, watch: &Watch<'_>) {
        let (mut moves, mut targets): (HashMap<[i64; 2], Vec2>, HashSet<[i64; 2]>) = Default::default();
        let pinned: HashSet<[i64; 2]> = urcurves.pinned().map(Vec2::key).collect();
        let is_fixed = |vertex: Vec2| pinned.contains(&vertex.key()) || self.held.contains(vertex);
        for finding in findings {
            let Remedy::Merge { from, into } = finding.remedy else { continue };
            let (from, into) = if is_fixed(from) { (into, from) } else { (from, into) };
            if !is_fixed(from) && !targets.contains(&from.key()) && !moves.contains_key(&into.key()) {
                targets.insert(moves.entry(from.key()).or_insert(into).key());
            }
        }
        let leaving: Vertices = moves.keys().copied().map(Vec2::of_key).collect();
        let attached = leaving.strands(&self.strands, &self.boxes, urcurves);
        while !moves.is_empty() {
            let moved = parallel::gather(attached.len(), |position, all| {
                let (number, strand) = (attached[position], &self.strands[attached[position]]);
                let ends = strand.curve.ends().both(|end| moves.get(&end.key()).copied().unwrap_or(end));
                if watch.goes_on(position) && ends != strand.curve.ends() && fates[number] != Fate::Gone {
                    all.push((number, Strand::fit(strand.lead, strand.others.clone(), ends, PROPOSAL_BOUND, urcurves)));
                }
            });
            if watch.is_stopped() {
                return;
            }
            let before = moves.len();
            for (number, _) in moved.iter().filter(|(_, fit)| matches!(fit, Fit::Refused)) {
                self.strands[*number].curve.ends().iter().for_each(|end| _ = moves.remove(&end.key()));
            }
            for (at, ride) in &self.specks {
                if moves
                    .get(&at.key())
                    .is_some_and(|&to| !certify::is_near_point(&ride.curve(urcurves), to, PROPOSAL_BOUND))
                {
                    moves.remove(&at.key());
                }
            }
            if moves.len() < before {
                continue;
            }
            let moved_to = |point: Vec2| moves.get(&point.key()).copied().unwrap_or(point);
            self.specks.iter_mut().for_each(|(at, _)| *at = moved_to(*at));
            for (number, fit) in moved {
                self.replace(number, fit, moved_to(self.strands[number].curve.ends()[0]), fates);
            }
            return;
        }
    }
}

/// The cuts that still make sense. A stretch that is to give way to an earlier curve takes no later one onto itself:
/// that keeps welds from chaining, and a bundle of curves from cutting each other to bits.
fn gather_cuts(findings: &[Finding], fates: &[Fate]) -> Vec<Cut> {
    let mut giving_way: HashMap<usize, Vec<[f64; 2]>> = HashMap::new();
    let mut all = Vec::new();
    for finding in findings.iter().filter(|finding| finding.strands.iter().all(|&s| fates[s].keeps_shape())) {
        match &finding.remedy {
            Remedy::Cuts(cuts) => all.extend_from_slice(cuts),
            Remedy::Weld { cuts, ranges } => {
                let ranges = ranges.map(|[a, b]| [a.min(b), a.max(b)]);
                let is_taken = |i: usize| {
                    let overlaps = |taken: &[f64; 2]| taken[0] < ranges[i][1] && ranges[i][0] < taken[1];
                    giving_way.get(&finding.strands[i]).is_some_and(|taken| taken.iter().any(overlaps))
                };
                if !is_taken(0) && !is_taken(1) {
                    all.extend_from_slice(cuts);
                    giving_way.entry(finding.strands[1]).or_default().push(ranges[1]);
                }
            }
            Remedy::Merge { .. } | Remedy::Tame(_) | Remedy::Zip { .. } => {}
        }
    }
    all
}
