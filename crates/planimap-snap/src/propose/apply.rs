//! Carries out one round's remedies. Each new strand is certified near its rides, or the remedy is dropped.

use hashbrown::{HashMap, HashSet};
use planimap_curve::Buckets;

use super::{Cut, Finding, Proposal, Remedy, Speck};
use crate::certify::{self, Matching};
use crate::float::{Curve, Vec2};
use crate::pairs::each;
use crate::strand::{FINAL_BOUND, Fit, PROPOSAL_BOUND, Ride, Strand};
use crate::urcurve::Urcurves;

/// Cuts keep this share of a strand between them, so that every piece has a range of its own.
const LEAST_SHARE: f64 = 1.0 / (1u64 << 36) as f64;

const MOST_RETRIES: usize = 4;

/// What a round does to a strand before any cut.
#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Kept,
    TookOver,
    Moved,
    Gone,
}

impl<const N: usize> Proposal<N> {
    /// Returns which strands are to be examined again: the new ones, and those whose conflicts may remain.
    pub(super) fn apply(&mut self, mut findings: Vec<Finding>, urcurves: &Urcurves<N>) -> Vec<bool> {
        findings
            .sort_by_key(|finding| (finding.strands.map(|strand| self.strands[strand].lead.urcurve), finding.strands));
        let mut is_fresh = vec![false; self.strands.len()];
        findings
            .iter()
            .filter(|finding| finding.is_conflict)
            .flat_map(|finding| finding.strands)
            .for_each(|s| is_fresh[s] = true);
        self.is_untidy |=
            findings.iter().any(|finding| !matches!(&finding.remedy, Remedy::Cuts(cuts) if cuts.len() <= 2));

        let mut fates = vec![Fate::Kept; self.strands.len()];
        self.zip(&mut findings, &mut fates);
        for finding in &findings {
            if let Remedy::Tame(number) = finding.remedy
                && fates[number] == Fate::Kept
            {
                let fit = self.strands[number].tamed(urcurves);
                self.replace(number, fit, self.strands[number].curve.ends()[0], &mut fates);
            }
        }
        self.merge(&findings, &mut fates, urcurves);
        let cuts = gather_cuts(&findings, &fates);
        let cuts = Buckets::new(self.strands.len(), cuts.iter().map(|cut| (cut.strand, (cut.parameter, cut.at))));

        let pieces = each(self.strands.len(), |number, all| {
            let own = cuts.get(number);
            all.extend(
                (!own.is_empty()).then(|| Some((number, self.strands[number].cut(own.to_vec(), urcurves)?))).flatten(),
            );
        });
        let mut strands =
            Vec::with_capacity(self.strands.len() + pieces.iter().map(|(_, (new, _))| new.len()).sum::<usize>());
        let (mut pieces, mut fresh) = (pieces.into_iter().peekable(), Vec::with_capacity(strands.capacity()));
        for (number, strand) in std::mem::take(&mut self.strands).into_iter().enumerate() {
            let cut = pieces.next_if(|(cut, _)| *cut == number);
            let is_fresh = is_fresh[number] || cut.is_some() || fates[number] == Fate::Moved;
            match cut {
                Some((_, (new, specks))) => {
                    strands.extend(new);
                    self.specks.extend(specks);
                }
                None => strands.extend((fates[number] != Fate::Gone).then_some(strand)),
            }
            fresh.resize(strands.len(), is_fresh);
        }
        self.strands = strands;
        fresh
    }

    fn zip(&mut self, findings: &mut [Finding], fates: &mut [Fate]) {
        for finding in findings {
            let Remedy::Zip { survivor, rides } = &mut finding.remedy else { continue };
            let absorbed = finding.strands[usize::from(finding.strands[0] == *survivor)];
            // Rides that were taken over in this round have not been certified against a further strand.
            if fates[*survivor] != Fate::Gone && fates[absorbed] == Fate::Kept {
                self.strands[*survivor].others.append(rides);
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
    fn merge(&mut self, findings: &[Finding], fates: &mut [Fate], urcurves: &Urcurves<N>) {
        let (mut moves, mut targets): (HashMap<[i64; 2], Vec2>, HashSet<[i64; 2]>) = Default::default();
        let pinned: HashSet<[i64; 2]> = urcurves.pinned().map(Vec2::key).collect();
        for finding in findings {
            let Remedy::Merge { from, into } = finding.remedy else { continue };
            let (from, into) = if pinned.contains(&from.key()) { (into, from) } else { (from, into) };
            if !pinned.contains(&from.key()) && !targets.contains(&from.key()) && !moves.contains_key(&into.key()) {
                targets.insert(moves.entry(from.key()).or_insert(into).key());
            }
        }
        while !moves.is_empty() {
            let moved = each(self.strands.len(), |number, all| {
                let strand = &self.strands[number];
                let ends = strand.curve.ends().map(|end| moves.get(&end.key()).copied().unwrap_or(end));
                if ends != strand.curve.ends() && fates[number] != Fate::Gone {
                    all.push((number, Strand::fit(strand.lead, strand.others.clone(), ends, PROPOSAL_BOUND, urcurves)));
                }
            });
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
    for finding in findings
        .iter()
        .filter(|finding| finding.strands.iter().all(|&s| matches!(fates[s], Fate::Kept | Fate::TookOver)))
    {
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

impl<const N: usize> Strand<N> {
    /// The pieces between the cuts that every ride can follow, and those of them that collapse.
    fn cut(&self, mut cuts: Vec<(f64, Vec2)>, urcurves: &Urcurves<N>) -> Option<(Vec<Self>, Vec<Speck>)> {
        let shape = self.shape(urcurves);
        cuts.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.key().cmp(&b.1.key())));
        cuts.dedup_by(|b, a| a.1 == b.1 && shape.part([a.0, b.0]).is_within(PROPOSAL_BOUND, a.1));
        let follower = |ride: &Ride| {
            let own = ride.curve(urcurves);
            (own, Matching::find(&own, &shape, 2.0 * FINAL_BOUND).unwrap_or_else(Matching::plain))
        };
        let followers: Vec<_> = self.others.iter().map(follower).collect();
        // If the last piece is refused, the cuts before it are given up one by one.
        (1..=cuts.len()).rev().take(MOST_RETRIES).find_map(|count| self.cut_at(&cuts[..count], &followers, urcurves))
    }

    /// `followers` are the other rides, each matched with the lead.
    fn cut_at(
        &self,
        cuts: &[(f64, Vec2)],
        followers: &[(Curve<N>, Matching)],
        urcurves: &Urcurves<N>,
    ) -> Option<(Vec<Self>, Vec<Speck>)> {
        // Where the last accepted cut is: its grid point, its share of the lead, and its share of each other ride.
        let (mut at, mut share, mut shares) = (self.curve.ends()[0], 0.0, vec![0.0; followers.len()]);
        let (mut pieces, mut specks) = (Vec::with_capacity(cuts.len() + 1), Vec::new());
        let last = (1.0, self.curve.ends()[1]);
        for (number, &(parameter, next_at)) in cuts.iter().chain([&last]).enumerate() {
            let is_last = number == cuts.len();
            let after = |previous: f64, wanted: f64| {
                if is_last { 1.0 } else { wanted.max(previous + LEAST_SHARE).min(1.0 - LEAST_SHARE).max(previous) }
            };
            let follow = |i: usize| {
                // The matching tells which arm of the ride is meant, but not the nearest point on it.
                let (guess, shape) = (followers[i].1.partner(parameter), &followers[i].0);
                let span = 8.0 / shape.at(guess)[1].length().max(32.0);
                let near = [(guess - span).max(0.0), (guess + span).min(1.0)];
                let nearest = shape
                    .part(near)
                    .nearest(next_at, PROPOSAL_BOUND)
                    .filter(|_| !shape.point(guess).is_within(1.0, next_at));
                after(shares[i], nearest.map_or(guess, |t| near[0] + (near[1] - near[0]) * t))
            };
            let (next_share, next_shares): (f64, Vec<f64>) =
                (after(share, parameter), (0..followers.len()).map(follow).collect());
            let lead = self.lead.part([share, next_share]);
            let others = (0..followers.len()).map(|i| self.others[i].part([shares[i], next_shares[i]]));
            match Self::fit(lead, others.clone().collect(), [at, next_at], PROPOSAL_BOUND, urcurves) {
                Fit::Strand(piece) => pieces.push(piece),
                Fit::Collapsed => specks.extend(others.chain([lead]).map(|ride| (at, ride))),
                Fit::Refused if is_last => return None,
                Fit::Refused => continue,
            }
            (at, share, shares) = (next_at, next_share, next_shares);
        }
        Some((pieces, specks))
    }
}
