//! The certificate: planarity and distance, by filters with proven bounds and by exact arithmetic.
//!
//! A filter here answers "proved" or "not proved". Only the first decides anything: the second leads to more work on
//! the proposal, or to the exact test.

mod beside;
mod distance;
mod exact;
mod filter;
mod plain;
mod sweep;

pub(crate) use distance::{Matching, has_handles_in_step, is_in_step, is_near, is_near_point};
pub(crate) use filter::{Meeting, are_parted, are_soon_apart, meet, meet_closely, meet_itself};
pub(crate) use plain::are_plainly_apart;
pub(crate) use sweep::sweeps_over;

use crate::float::Curve;
use crate::urcurve::grid_points;

/// Whether two grid curves are proved to meet at most where both end.
pub(crate) fn are_apart<const N: usize>(a: &Curve<N>, b: &Curve<N>) -> bool {
    let meeting = meet(a, b);
    meeting.is_empty() || (!meeting.is_exact && exact::are_apart(&grid_points(a), &grid_points(b)))
}

/// Whether a grid curve is proved to have no cusp, and to pass no point twice unless it begins and ends there.
pub(crate) fn is_simple<const N: usize>(curve: &Curve<N>) -> bool {
    meet_itself(curve).is_empty() || exact::is_simple(&grid_points(curve))
}
