//! Sheaves: many strands that are near copies of each other. They are settled together, and not pair by pair.
//!
//! A sheaf that is no wider than a weld becomes one strand. A wider one is [combed](super::comb) into lanes.

use std::ops::ControlFlow;

use planimap_curve::{PackTree, Stop, Watch, parallel};

use super::apply::Fate;
use super::comb::{Comb, Combed};
use super::{Finding, Plain, Proposal, Remedy};
use crate::float::{Curve, Vec2};
use crate::strand::{Origin, PROPOSAL_BOUND, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity;

/// A sheaf has at least so many strands, and so many rides. Fewer are welded in pairs, which moves them less.
const LEAST_STRANDS: usize = 4;
const LEAST_RIDES: usize = 8;
/// A sheaf is tight if all control points are within so many steps of their means.
const TIGHT: f64 = 1.45;
/// Near copies are looked for within so many steps.
const FARTHEST: f64 = 4096.0;
/// The search looks at so many strands for each that it is given, at most.
const EFFORT: usize = 64;

/// Why some strands are suspected of being in sheaves.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Evidence {
    /// Their boxes meet very many others. They have not been compared yet.
    Crowd,
    /// They touch several others.
    Contacts,
}

pub(super) struct Sheaf<const N: usize> {
    /// The strands, each with whether it runs against the mean. The nearest to the mean come first.
    pub(super) members: Vec<(usize, bool)>,
    mean: Curve<N>,
    /// The greatest distance of a control point from its mean.
    pub(super) spread: f64,
}

/// The greatest distance between control points that go together.
fn distance<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> f64 {
    a.spread().zip(b.spread()).map(|(p, q)| (p - q).squared_length()).fold(0.0, f64::max).sqrt()
}

impl<const N: usize> Sheaf<N> {
    fn new(mut members: Vec<(usize, bool)>, strands: &[Strand<N>], urcurves: &Urcurves<N>) -> Self {
        // Rounding has spread the curves further than their shapes.
        let curve = |&(number, reverse): &(usize, bool)| {
            let (rounded, shape) = (strands[number].curve, strands[number].shape(urcurves));
            if shape.degree() == rounded.degree() { shape } else { rounded }.reversed_if(reverse)
        };
        let first = curve(&members[0]);
        let mut sums = [Vec2::default(); N];
        for member in members.iter().map(curve) {
            for (i, sum) in sums.iter_mut().enumerate().take(first.points().len()) {
                *sum = *sum + (member.points()[i] - first.points()[i]);
            }
        }
        let share = 1.0 / members.len() as f64;
        let mean = Curve::from_fn(first.points().len(), |i| first.points()[i] + sums[i] * share);
        members.sort_by_cached_key(|member| (distance(&curve(member), &mean).to_bits(), member.0));
        let spread = distance(&curve(&members[members.len() - 1]), &mean);
        Self { members, mean, spread }
    }

    /// Strands with the same ends are zipped into the one nearest to the mean, and all ends are merged into the mean's.
    fn welds(&self, strands: &[Strand<N>], urcurves: &Urcurves<N>) -> Vec<Finding> {
        let ends = |&(number, reverse): &(usize, bool)| strands[number].curve.reversed_if(reverse).ends();
        let mut members = self.members.clone();
        members.sort_by_key(|member| ends(member).map(Vec2::key));
        let mut findings = Vec::new();
        for same in members.chunk_by(|a, b| ends(a) == ends(b)) {
            // Only a lead of the lowest degree can take all rides.
            let degree = |member: &&(usize, bool)| strands[member.0].shape(urcurves).degree();
            let survivor = same.iter().min_by_key(degree).map_or(same[0].0, |member| member.0);
            for &(absorbed, _) in same.iter().filter(|member| member.0 != survivor) {
                if let Some(rides) = strands[survivor].rides_to_take_over(&strands[absorbed], PROPOSAL_BOUND, urcurves)
                {
                    let remedy = Remedy::Zip { survivor, rides };
                    findings.push(Finding { strands: [survivor, absorbed], is_conflict: true, remedy });
                }
            }
            let own = ends(&same[0]);
            for (from, into) in own.into_iter().zip(self.mean.ends().map(Vec2::rounded)) {
                if from != into && !own.contains(&into) {
                    let remedy = Remedy::Merge { from, into };
                    findings.push(Finding { strands: [survivor; 2], is_conflict: true, remedy });
                }
            }
        }
        findings
    }
}

/// What is to become of a sheaf.
enum Treatment<const N: usize> {
    Weld(Vec<Finding>),
    Comb(Combed<N>),
    SetAside,
    None,
}

impl<const N: usize> Proposal<N> {
    /// The sheaves that some suspects, ascending, are in.
    pub(super) fn sheaves(&self, suspects: &[usize], evidence: Evidence, urcurves: &Urcurves<N>) -> Vec<Sheaf<N>> {
        let mut sheaves = self.gather(suspects, suspects, urcurves);
        if evidence == Evidence::Crowd {
            // With more than two strands to a step, they cannot all be apart.
            sheaves.retain(|sheaf| sheaf.members.len() as f64 >= 4.0 * sheaf.spread);
        }
        if sheaves.is_empty() {
            return sheaves;
        }
        // A near copy that is no suspect would lie across the lanes of the others.
        let seeds: Vec<usize> = sheaves.iter().map(|sheaf| sheaf.members[0].0).collect();
        let windows = seeds.iter().map(|&seed| urcurves.bounds(&self.strands[seed].curve, 2.0)).collect();
        let near = vicinity::meeting(windows, self.boxes.len(), |number| self.boxes[number]);
        self.gather(&seeds, &near, urcurves)
    }

    /// The sheaves around some seeds, among some strands that include those.
    fn gather(&self, seeds: &[usize], among: &[usize], urcurves: &Urcurves<N>) -> Vec<Sheaf<N>> {
        if among.len() < LEAST_STRANDS {
            return Vec::new();
        }
        let around = |number: usize, radius: f64| {
            let [start, end] = self.strands[number].curve.ends();
            urcurves.bounds(&Curve::line(start.lerp(end, 0.5), start.lerp(end, 0.5)), radius)
        };
        let index = PackTree::new(among.to_vec(), |number| around(number, 0.0));
        let (mut sheaves, mut is_taken, mut effort) =
            (Vec::new(), vec![false; self.strands.len()], EFFORT * among.len());
        for &seed in seeds {
            if is_taken[seed] || effort == 0 {
                continue;
            }
            let model = &self.strands[seed].curve;
            let (radius, mut copies) = ((model.size() / 4.0).clamp(8.0, FARTHEST), Vec::new());
            _ = index.search(around(seed, radius), |number| {
                effort = effort.saturating_sub(1);
                let curve = &self.strands[number].curve;
                if !is_taken[number] && curve.degree() == model.degree() {
                    let [along, against] = [false, true].map(|reverse| distance(&curve.reversed_if(reverse), model));
                    copies.extend((along.min(against) <= radius).then_some((
                        along.min(against),
                        number,
                        against < along,
                    )));
                }
                ControlFlow::Continue(())
            });
            if let Some(members) = self.nearest_group(copies, radius) {
                members.iter().for_each(|member| is_taken[member.0] = true);
                sheaves.push(Sheaf::new(members, &self.strands, urcurves));
            }
        }
        // Lanes change about once for each step of the spread. A sparse sheaf has fewer crossings than that.
        sheaves.retain(|sheaf| sheaf.spread <= 24.0 + 4.0 * sheaf.members.len() as f64);
        sheaves
    }

    /// Of the copies within a radius, each with its distance, the nearest ones that stand clear of the rest.
    fn nearest_group(&self, mut copies: Vec<(f64, usize, bool)>, radius: f64) -> Option<Vec<(usize, bool)>> {
        copies.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut rides = 0;
        for (position, &(reach, number, _)) in copies.iter().enumerate() {
            rides += 1 + self.strands[number].others.len();
            let next = copies.get(position + 1).map_or(radius, |copy| copy.0);
            if position + 1 >= LEAST_STRANDS && rides >= LEAST_RIDES && next > 1.5 * reach + 2.0 {
                let members = &copies[..=position];
                let is_combed = members.iter().all(|member| self.strands[member.1].origin == Origin::Combed);
                return (!is_combed).then(|| members.iter().map(|member| (member.1, member.2)).collect());
            }
        }
        None
    }

    /// Welds or combs each sheaf. What was fresh stays so. Says whether anything was tried.
    pub(super) fn settle(
        &mut self,
        sheaves: &[Sheaf<N>],
        evidence: Evidence,
        urcurves: &Urcurves<N>,
        watch: &Watch<'_>,
    ) -> Result<bool, Stop> {
        let treatments = parallel::run(sheaves, |sheaf| {
            watch.poll();
            if watch.is_stopped() {
                return Treatment::None;
            } else if sheaf.spread <= TIGHT {
                return Treatment::Weld(sheaf.welds(&self.strands, urcurves));
            }
            match Comb::new(sheaf, &self.strands, urcurves).run(watch) {
                Some(combed) => Treatment::Comb(combed),
                None if evidence == Evidence::Crowd => Treatment::SetAside,
                None => Treatment::None,
            }
        });
        watch.check()?;

        let (mut findings, mut gone, mut lanes) = (Vec::new(), Vec::new(), Vec::new());
        for (sheaf, treatment) in sheaves.iter().zip(treatments) {
            let members = sheaf.members.iter().map(|member| member.0);
            match treatment {
                Treatment::Weld(welds) => findings.extend(welds),
                Treatment::Comb(combed) => {
                    gone.extend(members);
                    lanes.extend(combed.lanes);
                    self.suspects.extend(combed.loose);
                    self.specks.extend(combed.specks);
                    combed.stubs.into_iter().for_each(|stub| self.set_aside(stub));
                }
                Treatment::SetAside => {
                    members.clone().for_each(|member| self.set_aside(self.strands[member].clone()));
                    gone.extend(members);
                }
                Treatment::None => {}
            }
        }
        if findings.is_empty() && gone.is_empty() {
            return Ok(false);
        }
        self.is_untidy = true;
        for lane in lanes {
            self.boxes.push(urcurves.bounds(&lane.curve, 0.0));
            self.strands.push(lane);
            self.is_fresh.push(true);
        }
        let mut fates = vec![Fate::Kept; self.strands.len()];
        gone.into_iter().for_each(|number| fates[number] = Fate::Gone);
        self.apply_to(fates, Plain::default(), findings, urcurves, watch);
        Ok(true)
    }
}
