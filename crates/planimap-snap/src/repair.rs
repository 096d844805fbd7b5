//! Local repair: the paper's algorithm on the strands that are still in conflict.
//!
//! The strands of a *cluster* are its urcurves. Their ends are grid points, which the algorithm leaves in place, so its
//! result joins the surroundings by itself. If the result touches another strand, that strand joins the cluster, and
//! the cluster is rounded again from its strands. At worst one cluster holds everything.

use std::collections::BTreeMap;
use std::ops::Range;

use planimap_curve::{NarrowBox, Watch, parallel};
use planimap_exact::FinePoint;

use crate::certify;
use crate::float::Curve;
use crate::pairs::Candidates;
use crate::paper;
use crate::strand::{PROPOSAL_BOUND, Ride, Strand};
use crate::urcurve::{Urcurves, from_grid_point, grid_points};

/// The paper's theorems say that this cannot happen: a repair that does not pass the certificate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Uncertified;

/// Puts fragments in place of the strands in conflict, and their boxes likewise. Returns those strands, and the
/// positions of the fragments.
pub(crate) fn repair<const N: usize>(
    strands: &mut Vec<Strand<N>>,
    boxes: &mut Vec<NarrowBox>,
    mut conflicts: Vec<[usize; 2]>,
    urcurves: &Urcurves<N>,
) -> Result<(Vec<Strand<N>>, Range<usize>), Uncertified> {
    // A cluster is named by its first strand. Each fragment comes with the strand that it was made from.
    let (count, mut clusters) = (strands.len(), Clusters::new());
    let mut fragments: Vec<(usize, Strand<N>)> = Vec::new();
    while !conflicts.is_empty() {
        let grown = join_clusters(&mut clusters, &conflicts);
        let is_redone = |strand: &usize| grown.binary_search(&clusters[strand]).is_ok();
        let mut members: Vec<usize> = clusters.keys().copied().filter(is_redone).collect();
        members.sort_by_key(|strand| clusters[strand]);
        let redone = parallel::run(members.chunk_by(|a, b| clusters[a] == clusters[b]), |members| {
            round(members, strands, urcurves)
        });
        fragments.retain(|(made_from, _)| !is_redone(made_from));
        let first_new = fragments.len();
        redone.into_iter().try_for_each(|new| new.map(|new| fragments.extend(new)))?;

        boxes.truncate(count);
        boxes.extend(fragments.iter().map(|(_, fragment)| urcurves.bounds(&fragment.curve, 0.0)));
        let is_fresh: Vec<bool> = (0..boxes.len()).map(|position| position >= count + first_new).collect();
        let at = |position: usize| match position.checked_sub(count) {
            Some(fragment) => (fragments[fragment].0, &fragments[fragment].1.curve),
            None => (position, &strands[position].curve),
        };
        let found = Candidates::new(boxes, &is_fresh, &|position| at(position).1).visit(
            &Watch::default(),
            |a, b, found: &mut Vec<_>| {
                // Of the two, only the lower position can be that of a strand which is gone.
                if !clusters.contains_key(&a) && !certify::are_apart(at(a).1, at(b).1) {
                    found.push([at(a).0, at(b).0]);
                }
            },
        );
        conflicts = found.concat();
        let is_sound = |[a, b]: &[usize; 2]| clusters.get(a) != clusters.get(b);
        if !conflicts.iter().all(is_sound)
            || !fragments[first_new..].iter().all(|(_, fragment)| certify::is_simple(&fragment.curve))
        {
            return Err(Uncertified);
        }
    }
    boxes.truncate(count);
    let take_out = |&strand: &usize| (boxes.swap_remove(strand), strands.swap_remove(strand)).1;
    let (replaced, first): (Vec<Strand<N>>, _) =
        (clusters.keys().rev().map(take_out).collect(), count - clusters.len());
    boxes.extend(fragments.iter().map(|(_, fragment)| urcurves.bounds(&fragment.curve, 0.0)));
    strands.reserve_exact(fragments.len());
    strands.extend(fragments.into_iter().map(|(_, fragment)| fragment));
    Ok((replaced, first..strands.len()))
}

/// The name of the cluster of each strand that is in one.
type Clusters = BTreeMap<usize, usize>;

/// Puts the strands of each conflict into one cluster, and returns the names of those clusters, ascending.
fn join_clusters(clusters: &mut Clusters, conflicts: &[[usize; 2]]) -> Vec<usize> {
    let name = |clusters: &Clusters, mut strand: usize| {
        while let Some(&earlier) = clusters.get(&strand).filter(|&&earlier| earlier != strand) {
            strand = earlier;
        }
        strand
    };
    for conflict in conflicts {
        let names = conflict.map(|strand| name(clusters, strand));
        clusters.extend(names.iter().chain(conflict).map(|&strand| (strand, names[0].min(names[1]))));
    }
    *clusters = clusters.keys().map(|&strand| (strand, name(clusters, strand))).collect();
    let mut grown: Vec<usize> = conflicts.iter().map(|conflict| clusters[&conflict[0]]).collect();
    grown.sort_unstable();
    grown
}

/// Theorem 8 keeps each fragment within half a step, on each axis, of its strand at equal parameters. So its rides,
/// cut where the certificate of the strand matched them, are within the final bound.
fn round<const N: usize>(
    members: &[usize],
    strands: &[Strand<N>],
    urcurves: &Urcurves<N>,
) -> Result<Vec<(usize, Strand<N>)>, Uncertified> {
    let fine = |&member: &usize| grid_points(&strands[member].curve).into_iter().map(FinePoint::from).collect();
    let matched = |&member: &usize| {
        let follow = |ride: Ride| {
            Some((ride, certify::Matching::find(&ride.curve(urcurves), &strands[member].curve, PROPOSAL_BOUND)?))
        };
        strands[member].rides().map(follow).collect::<Option<Vec<_>>>()
    };
    let matchings = members.iter().map(matched).collect::<Option<Vec<_>>>().ok_or(Uncertified)?;

    let mut fragments = Vec::new();
    for paper::Rounded { urcurve, range, control } in
        paper::snap_round(&members.iter().map(fine).collect::<Vec<Vec<_>>>())
    {
        // Straight fragments may coincide (Corollary 16). As lines, and in one direction, they are equal.
        let control = paper::simplified(control);
        let reverse = control.iter().gt(control.iter().rev());
        let curve = Curve::from_fn(control.len(), |i| from_grid_point(control[i])).reversed_if(reverse);
        let part = |(ride, matching): &(Ride, certify::Matching)| {
            ride.part(range.map(|t| matching.partner(t))).reversed_if(reverse)
        };
        fragments.push((
            control_key(&curve),
            members[urcurve],
            curve,
            matchings[urcurve].iter().map(part).collect::<Vec<_>>(),
        ));
    }
    fragments.sort_by(|a, b| a.0.cmp(&b.0));
    let unite = |copies: &[(_, usize, Curve<N>, Vec<Ride>)]| {
        let mut others: Vec<Ride> = copies.iter().flat_map(|copy| copy.3.iter().copied()).collect();
        (copies[0].1, Strand { curve: copies[0].2, lead: others.remove(0), others: others.into(), is_untouched: false })
    };
    Ok(fragments.chunk_by(|a, b| a.0 == b.0).map(unite).collect())
}

fn control_key<const N: usize>(curve: &Curve<N>) -> Vec<[i64; 2]> {
    curve.points().iter().map(|point| point.key()).collect()
}
