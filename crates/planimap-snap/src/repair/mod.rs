//! What becomes of the strands that the proposal leaves in conflict, or has set aside.
//!
//! Small [`clusters`] of them are rounded by the paper's algorithm, which keeps curves, within a fixed allowance of
//! work. All others go to the [`last_resort`], which turns them into lines and cannot fail.

mod chords;
mod clusters;
mod last_resort;

use planimap_curve::{Repairs, Stop, Watch};

use crate::propose::Proposal;
use crate::strand::Strand;
use crate::urcurve::Urcurves;
pub(crate) use last_resort::is_long;

/// What a repair has done.
#[derive(Default)]
pub(crate) struct Outcome {
    pub(crate) repairs: Repairs,
    /// The new strands that are worth tidying.
    pub(crate) fragments: Vec<usize>,
    /// The urcurves of the strands that were replaced. Stretches of them may have collapsed.
    pub(crate) with_gaps: Vec<u32>,
}

/// The strands of a cluster, which fragments stand in for.
type Patch<const N: usize> = Vec<Strand<N>>;

/// Afterwards all strands of the proposal are certified apart, and within the final bound of their rides.
pub(crate) fn repair<const N: usize>(
    proposal: &mut Proposal<N>,
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) -> Result<Outcome, Stop> {
    if proposal.conflicts.is_empty() && proposal.thickets.is_empty() && proposal.aside.is_empty() {
        return Ok(Outcome::default());
    }
    let (conflicts, mut troubled) = (std::mem::take(&mut proposal.conflicts), std::mem::take(&mut proposal.aside));
    let rounded =
        clusters::round_all(&proposal.strands, &mut proposal.boxes, conflicts, &proposal.thickets, urcurves, watch)?;

    let mut is_taken = vec![false; proposal.strands.len()];
    for &number in &proposal.thickets {
        is_taken[number] = true;
        troubled.push(proposal.strands[number].clone());
    }
    let mut patches: Vec<Patch<N>> = Vec::new();
    let mut fragments = Vec::new();
    for cluster in rounded {
        cluster.members.iter().for_each(|&member| is_taken[member] = true);
        let members = cluster.members.iter().map(|&member| proposal.strands[member].clone());
        match cluster.fragments {
            Some(own) => {
                fragments.extend(own.into_iter().map(|fragment| (fragment, patches.len())));
                patches.push(members.collect());
            }
            None => troubled.extend(members),
        }
    }
    for number in (0..is_taken.len()).rev().filter(|&number| is_taken[number]) {
        proposal.strands.swap_remove(number);
        proposal.boxes.swap_remove(number);
    }
    last_resort::settle(proposal, troubled, patches, fragments, urcurves, watch)
}
