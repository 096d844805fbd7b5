//! Local repair: the paper's algorithm on the strands that are still in conflict.
//!
//! The strands of a *cluster* are its urcurves. Their ends are grid points, which the algorithm leaves in place, so its
//! result joins the surroundings by itself. If the result touches another strand, that strand joins the cluster, and
//! the cluster is rounded again from its strands. At worst one cluster holds everything.

use planimap_curve::parallel;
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

/// Strands without conflicts, and how many of the given ones were repaired.
pub(crate) fn repair<const N: usize>(
    strands: &[Strand<N>],
    mut conflicts: Vec<[usize; 2]>,
    urcurves: &Urcurves<N>,
) -> Result<(Vec<Strand<N>>, usize), Uncertified> {
    // A cluster is named by its first strand. Each strand of the result comes with the one that it was made from.
    let mut clusters: Vec<Option<usize>> = vec![None; strands.len()];
    let mut result: Vec<(usize, Strand<N>)> = strands.iter().cloned().enumerate().collect();
    while !conflicts.is_empty() {
        let grown = join_clusters(&mut clusters, &conflicts);
        let is_redone = |strand: usize| clusters[strand].is_some_and(|cluster| grown.binary_search(&cluster).is_ok());
        let mut members: Vec<usize> = (0..strands.len()).filter(|&strand| is_redone(strand)).collect();
        members.sort_by_key(|&strand| clusters[strand]);
        let redone = parallel::run(members.chunk_by(|&a, &b| clusters[a] == clusters[b]), |members| {
            round(members, strands, urcurves)
        });
        result.retain(|(made_from, _)| !is_redone(*made_from));
        let first_new = result.len();
        redone.into_iter().try_for_each(|fragments| fragments.map(|fragments| result.extend(fragments)))?;

        let boxes: Vec<_> = result.iter().map(|(_, strand)| urcurves.bounds(&strand.curve, 0.0)).collect();
        let is_fresh: Vec<bool> = (0..result.len()).map(|position| position >= first_new).collect();
        let found = Candidates::new(&boxes, &is_fresh, &|position| &result[position].1.curve).visit(
            |a, b, found: &mut Vec<_>| {
                let ((from_a, a), (from_b, b)) = (&result[a], &result[b]);
                found.extend((!certify::are_apart(&a.curve, &b.curve)).then_some([*from_a, *from_b]));
            },
        );
        conflicts = found.concat();
        let is_sound = |[a, b]: &[usize; 2]| clusters[*a] != clusters[*b];
        if !conflicts.iter().all(is_sound)
            || !result[first_new..].iter().all(|(_, strand)| certify::is_simple(&strand.curve))
        {
            return Err(Uncertified);
        }
    }
    result.sort_by_key(|(made_from, _)| *made_from);
    Ok((result.into_iter().map(|(_, strand)| strand).collect(), clusters.iter().flatten().count()))
}

/// Puts the strands of each conflict into one cluster, and returns the names of those clusters, ascending.
fn join_clusters(clusters: &mut [Option<usize>], conflicts: &[[usize; 2]]) -> Vec<usize> {
    let name = |clusters: &[Option<usize>], mut strand: usize| {
        while let Some(earlier) = clusters[strand].filter(|&earlier| earlier != strand) {
            strand = earlier;
        }
        strand
    };
    for conflict in conflicts {
        let names = conflict.map(|strand| name(clusters, strand));
        names.iter().chain(conflict).for_each(|&strand| clusters[strand] = Some(names[0].min(names[1])));
    }
    (0..clusters.len()).for_each(|strand| clusters[strand] = clusters[strand].map(|_| name(clusters, strand)));
    let mut grown: Vec<usize> = conflicts.iter().filter_map(|conflict| clusters[conflict[0]]).collect();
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
        (copies[0].1, Strand { curve: copies[0].2, lead: others.remove(0), others, is_untouched: false })
    };
    Ok(fragments.chunk_by(|a, b| a.0 == b.0).map(unite).collect())
}

fn control_key<const N: usize>(curve: &Curve<N>) -> Vec<[i64; 2]> {
    curve.points().iter().map(|point| point.key()).collect()
}
