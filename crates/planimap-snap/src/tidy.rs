//! Undoes the fragmentation that welds and repairs leave. Taking a strand away cannot make the others cross.

use planimap_curve::NarrowBox;

use crate::float::Vec2;
use crate::refit::{REACH, Through, refit};
use crate::strand::Strand;
use crate::urcurve::Urcurves;
use crate::vicinity::{self, Suspects};

/// Each pass can open the way for the next: a zip removes false junctions, and a refit makes two-sided faces.
const MAX_PASSES: usize = 6;
/// A face with two sides is shut if the rides of one are within this many steps of the other.
pub(crate) const THIN: f64 = 1.3;
/// The same after a repair, which has moved both sides.
const THIN_AFTER_REPAIR: f64 = 2.0;

/// Tidies at the suspects alone. `boxes` are those of the strands, or larger.
pub(crate) fn after_welds<const N: usize>(
    strands: &mut Vec<Strand<N>>,
    boxes: &[NarrowBox],
    suspects: &Suspects,
    urcurves: &Urcurves<N>,
) {
    let windows =
        suspects.strands(strands).into_iter().map(|number| urcurves.bounds(&strands[number].curve, REACH)).collect();
    let near = vicinity::meeting(windows, strands.len(), |number| boxes[number]);
    let mut near: Vec<Strand<N>> = near.into_iter().rev().map(|number| strands.swap_remove(number)).collect();
    tidy(&mut near, THIN, &|vertex| !suspects.contains(vertex), urcurves);
    strands.append(&mut near);
}

pub(crate) fn after_repair<const N: usize>(strands: &mut Vec<Strand<N>>, urcurves: &Urcurves<N>) {
    tidy(strands, THIN_AFTER_REPAIR, &|_| false, urcurves);
}

fn tidy<const N: usize>(
    strands: &mut Vec<Strand<N>>,
    thin: f64,
    is_pinned: &dyn Fn(Vec2) -> bool,
    urcurves: &Urcurves<N>,
) {
    for pass in 0..MAX_PASSES {
        let before = strands.len();

        let (mut is_gone, refits) = (vec![false; strands.len()], refit(strands, Through::All, is_pinned, urcurves));
        for refit in refits {
            refit.run[1..].iter().for_each(|step| is_gone[step.0] = true);
            strands[refit.run[0].0] = refit.strand;
        }
        if is_gone.contains(&true) || (pass == 0 && thin > THIN) {
            zip(strands, &mut is_gone, thin, urcurves);
        }
        let mut is_gone = is_gone.into_iter();
        strands.retain(|_| is_gone.next() == Some(false));
        if strands.len() == before {
            return;
        }
    }
}

/// Shuts thin faces between two strands with the same ends.
fn zip<const N: usize>(strands: &mut [Strand<N>], is_gone: &mut [bool], thin: f64, urcurves: &Urcurves<N>) {
    let key = |number: usize| {
        let [a, b] = strands[number].curve.ends().map(|end| end.key());
        ([a.min(b), a.max(b)], urcurves.rank(strands[number].lead.urcurve), number)
    };
    let mut keys: Vec<_> = (0..strands.len()).filter(|&number| !is_gone[number]).map(key).collect();
    keys.sort_unstable();
    for parallel in keys.chunk_by(|a, b| a.0 == b.0) {
        for (position, &(_, _, absorbed)) in parallel.iter().enumerate() {
            let mut survivors = parallel[..position].iter().map(|key| key.2).filter(|&survivor| !is_gone[survivor]);
            let taken = survivors.find_map(|survivor| {
                let (own, other) = (&strands[survivor], &strands[absorbed]);
                (!(own.is_untouched && other.is_untouched))
                    .then(|| Some((survivor, own.rides_to_take_over(other, thin, urcurves)?)))?
            });
            if let Some((survivor, rides)) = taken {
                strands[survivor].others.extend(rides);
                is_gone[absorbed] = true;
            }
        }
    }
}
