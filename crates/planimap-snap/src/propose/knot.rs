//! Knots: points that very many strands pass through. They are all cut there at once, and not pair by pair.

use super::examine::Examiner;
use super::{Finding, Remedy};
use crate::certify;

/// So many strands through one point make a knot.
const LEAST_STRANDS: usize = 64;
/// So many pairs of a crowd are tried.
const TRIES: usize = 6;
/// A strand passes through a knot if it is within this many steps. So does every curve through its cell.
const RADIUS: f64 = 0.75;

impl<const N: usize> Examiner<'_, N> {
    /// The cuts at one knot of a crowd, if one is found.
    pub(super) fn untie(&self, crowd: &[usize]) -> Option<Vec<Finding>> {
        (0..TRIES).find_map(|turn| {
            let numbers = [turn, turn + TRIES / 2 + 1].map(|i| crowd[i * crowd.len() / (2 * TRIES)]);
            let pair = self.pair(numbers);
            let crossing = *certify::meet(pair.curves[0], pair.curves[1]).crossings.first()?;
            let at = pair.cuts_at_crossing(crossing).into_iter().flatten().next()?.at;
            let cut = |&strand: &usize| {
                let alone = self.pair([strand; 2]);
                let cut = alone.cut(0, alone.shapes[0].nearest(at, RADIUS)?, at)?;
                Some(Finding { strands: [strand; 2], is_conflict: true, remedy: Remedy::Cuts(vec![cut]) })
            };
            Some(crowd.iter().filter_map(cut).collect::<Vec<_>>()).filter(|cuts| cuts.len() >= LEAST_STRANDS)
        })
    }
}
