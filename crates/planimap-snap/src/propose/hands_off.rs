//! Guarantee 8: closed contours on the grid stay as they are if exact arithmetic parts what the filter could not.

use planimap_curve::Watch;

use super::Proposal;
use crate::certify;
use crate::pairs::Candidates;
use crate::strand::Strand;
use crate::urcurve::Urcurves;

/// The exact test is slow, so each task puts it off for so many pairs, in case a plain crossing turns up.
const PUT_OFF: usize = 16;

impl<const N: usize> Proposal<N> {
    /// Whether all strands are as they came, in closed contours.
    pub(super) fn is_as_given(&self, urcurves: &Urcurves<N>) -> bool {
        self.aside.is_empty()
            && self.strands.iter().all(Strand::is_untouched)
            && urcurves.open_ends.iter().all(|ends| *ends == [false; 2])
    }

    /// Whether all strands are proved simple and apart. It ends at the first that are not.
    pub(super) fn is_planar(&self, watch: &Watch<'_>) -> bool {
        let curve = |number: usize| &self.strands[number].curve;
        let is_fresh = vec![true; self.strands.len()];
        // It has room for nothing, so it ends the search when it is made to grow.
        let search = Watch::new(None, 0);
        let doubts =
            Candidates::new(&self.boxes, &is_fresh, &curve, watch).visit(&search, |a, b, doubts: &mut Vec<_>| {
                if search.is_stopped() || certify::are_plainly_apart(curve(a), curve(b)) {
                    return;
                }
                watch.poll();
                let meeting = certify::meet_closely(curve(a), curve(b));
                let is_refuted = match meeting {
                    _ if meeting.is_empty() => false,
                    _ if meeting.is_certain() => true,
                    _ if doubts.len() < PUT_OFF => {
                        doubts.push([a, b]);
                        false
                    }
                    _ => !certify::are_apart(curve(a), curve(b)),
                };
                if is_refuted || watch.is_stopped() {
                    search.grow(1);
                }
            });
        let goes_on = || {
            watch.poll();
            !watch.is_stopped()
        };
        !search.is_stopped()
            && (0..self.strands.len()).all(|number| watch.goes_on(number) && certify::is_simple(curve(number)))
            && doubts.into_iter().flatten().all(|[a, b]| goes_on() && certify::are_apart(curve(a), curve(b)))
    }
}
