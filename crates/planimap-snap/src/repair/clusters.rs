//! The paper's algorithm on small clusters of strands that are in conflict.
//!
//! The strands of a *cluster* are its urcurves. Their ends are grid points, which the algorithm leaves in place, so its
//! result joins the surroundings by itself. If the result touches another strand, that strand joins the cluster, and
//! the cluster is rounded again from its strands. A cluster is given up when it is too large, when it takes more work
//! than it is allowed, or when the filter cannot certify its result. So each is rounded a bounded number of times.

use std::collections::BTreeMap;

use planimap_curve::{NarrowBox, Stop, Watch, parallel};
use planimap_exact::FinePoint;

use crate::certify;
use crate::float::Curve;
use crate::pairs::Candidates;
use crate::paper;
use crate::strand::{Origin, PROPOSAL_BOUND, Ride, Strand};
use crate::urcurve::{Urcurves, from_grid_point, grid_points};

/// The algorithm compares all strands that run together, cell by cell.
const MOST_STRANDS: usize = 16;
/// The work that one rounding of one cluster may take. It is some tens of milliseconds.
const ALLOWANCE: usize = 1 << 17;

pub(super) struct Cluster<const N: usize> {
    /// Its strands, ascending.
    pub(super) members: Vec<usize>,
    /// What is to take their place, unless it has been given up. They are apart from all other fragments, and from all
    /// strands that are in no cluster.
    pub(super) fragments: Option<Vec<Strand<N>>>,
}

/// Clusters that hold both strands of each conflict. `boxes` are those of the strands, and end as they began. Some
/// strands, ascending, are ignored.
pub(super) fn round_all<const N: usize>(
    strands: &[Strand<N>],
    boxes: &mut Vec<NarrowBox>,
    mut conflicts: Vec<[usize; 2]>,
    ignored: &[usize],
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) -> Result<Vec<Cluster<N>>, Stop> {
    let (count, mut names) = (strands.len(), Names::new());
    let mut clusters: BTreeMap<usize, Cluster<N>> = BTreeMap::new();
    while !conflicts.is_empty() {
        let grown = join(&mut names, &conflicts);
        let is_grown = |name: usize| grown.binary_search(&name).is_ok();
        let mut members: Vec<usize> = names.keys().copied().filter(|strand| is_grown(names[strand])).collect();
        members.sort_by_key(|strand| names[strand]);
        let redone = parallel::run(members.chunk_by(|a, b| names[a] == names[b]), |members| {
            watch.poll();
            let is_tried = members.len() <= MOST_STRANDS && !watch.is_stopped();
            let fragments = if is_tried { round(members, strands, urcurves) } else { None };
            Cluster { members: members.to_vec(), fragments }
        });
        clusters.retain(|name, _| !is_grown(names[name]));
        clusters.extend(redone.into_iter().map(|cluster| (cluster.members[0], cluster)));

        // Each fragment, with the name of its cluster, is listed after the strands.
        let mut fragments: Vec<(usize, &Curve<N>)> = Vec::new();
        for (&name, cluster) in &clusters {
            fragments.extend(cluster.fragments.iter().flatten().map(|fragment| (name, &fragment.curve)));
        }
        watch.set_size(count + fragments.len())?;
        boxes.extend(fragments.iter().map(|fragment| urcurves.bounds(fragment.1, 0.0)));
        let at = |position: usize| match position.checked_sub(count) {
            Some(fragment) => fragments[fragment],
            None => (position, &strands[position].curve),
        };
        let is_fresh: Vec<bool> =
            (0..boxes.len()).map(|position| position >= count && is_grown(at(position).0)).collect();
        let candidates = Candidates::new(boxes, &is_fresh, &|position| at(position).1, watch);
        let found = candidates.visit(watch, |a, b, found: &mut Vec<_>| {
            // Of the two, only the lower position can be that of a strand which is gone.
            let is_gone = names.contains_key(&a) || ignored.binary_search(&a).is_ok();
            if !is_gone && !certify::meet(at(a).1, at(b).1).is_empty() {
                found.push([at(a).0, at(b).0]);
            }
        });
        boxes.truncate(count);
        watch.check()?;

        conflicts = found.concat();
        let inner: Vec<usize> = conflicts.iter().filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        for name in inner {
            clusters.entry(name).and_modify(|cluster| cluster.fragments = None);
        }
        let is_given_up = |name: &usize| clusters.get(name).is_some_and(|cluster| cluster.fragments.is_none());
        conflicts.retain(|pair| !pair.iter().any(is_given_up));
    }
    Ok(clusters.into_values().collect())
}

/// The name of the cluster of each strand that is in one. A cluster is named by its first strand.
type Names = BTreeMap<usize, usize>;

/// Puts the strands of each conflict into one cluster, and returns the names of those clusters, ascending.
fn join(names: &mut Names, conflicts: &[[usize; 2]]) -> Vec<usize> {
    for conflict in conflicts {
        let [a, b] = conflict.map(|strand| name(names, strand));
        names.extend([(a, a.min(b)), (b, a.min(b))]);
    }
    // A name is never greater than its strand, so in ascending order each is final before it is read.
    for strand in names.keys().copied().collect::<Vec<usize>>() {
        let name = names[&names[&strand]];
        names.insert(strand, name);
    }
    let mut grown: Vec<usize> = conflicts.iter().map(|conflict| names[&conflict[0]]).collect();
    grown.sort_unstable();
    grown
}

/// Follows the names to the first strand, and halves the way for the next search.
fn name(names: &mut Names, mut strand: usize) -> usize {
    while let Some(&earlier) = names.get(&strand).filter(|&&earlier| earlier != strand) {
        let next = names[&earlier];
        names.insert(strand, next);
        strand = next;
    }
    strand
}

/// Theorem 8 keeps each fragment within half a step, on each axis, of its strand at equal parameters. So its rides,
/// cut where the certificate of the strand matched them, are within the final bound.
fn round<const N: usize>(members: &[usize], strands: &[Strand<N>], urcurves: &Urcurves<N>) -> Option<Vec<Strand<N>>> {
    let fine = |&member: &usize| grid_points(&strands[member].curve).into_iter().map(FinePoint::from).collect();
    let rounded = paper::snap_round_within(&members.iter().map(fine).collect::<Vec<Vec<_>>>(), ALLOWANCE)?;
    let mut matchings = Vec::new();
    for strand in members.iter().map(|&member| &strands[member]) {
        let follow =
            |ride: Ride| Some((ride, certify::Matching::find(&ride.curve(urcurves), &strand.curve, PROPOSAL_BOUND)?));
        matchings.push(strand.rides().map(follow).collect::<Option<Vec<_>>>()?);
    }

    let mut fragments: Vec<(Vec<[i64; 2]>, Curve<N>, Vec<Ride>)> = Vec::new();
    for paper::Rounded { urcurve, range, control } in rounded {
        // Straight fragments may coincide (Corollary 16). As lines, and in one direction, they are equal.
        let control = paper::simplified(control);
        let reverse = control.iter().gt(control.iter().rev());
        let curve = Curve::from_fn(control.len(), |i| from_grid_point(control[i])).reversed_if(reverse);
        if !certify::meet_itself(&curve).is_empty() {
            return None;
        }
        let part = |(ride, matching): &(Ride, certify::Matching)| {
            ride.part(range.map(|t| matching.partner(t))).reversed_if(reverse)
        };
        let key = curve.points().iter().map(|point| point.key()).collect();
        fragments.push((key, curve, matchings[urcurve].iter().map(part).collect()));
    }
    fragments.sort_by(|a, b| a.0.cmp(&b.0));
    let unite = |copies: &[(_, Curve<N>, Vec<Ride>)]| {
        let mut others: Vec<Ride> = copies.iter().flat_map(|copy| copy.2.iter().copied()).collect();
        Strand { curve: copies[0].1, lead: others.remove(0), others: others.into(), origin: Origin::Rounded }
    };
    Some(fragments.chunk_by(|a, b| a.0 == b.0).map(unite).collect())
}
