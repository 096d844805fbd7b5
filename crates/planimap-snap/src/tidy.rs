//! Undoes the fragmentation that welds and repairs leave. Taking a strand away cannot make the others cross.

use planimap_curve::{NarrowBox, Stop, Watch};

use crate::refit::{REACH, Through, refit, stars};
use crate::strand::{Origin, Strand};
use crate::urcurve::Urcurves;
use crate::vicinity::{self, Vertices};

/// Each pass can open the way for the next: a zip removes false junctions, and a refit makes two-sided faces.
const MAX_PASSES: usize = 6;
/// The last resort leaves many lines, of which later passes would change few.
const PASSES_OVER_LINES: usize = 2;
/// A face with two sides is shut if the rides of one are within this many steps of the other.
pub(crate) const THIN: f64 = 1.3;
/// The same after a repair, which has moved both sides.
const THIN_AFTER_REPAIR: f64 = 2.0;

/// Tidies at the suspects, and at the fragments that a repair has made. `boxes` are those of the strands, or larger.
pub(crate) fn tidy<const N: usize>(
    strands: &mut Vec<Strand<N>>,
    mut boxes: Vec<NarrowBox>,
    mut suspects: Vertices,
    mut fragments: Vec<usize>,
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) -> Result<(), Stop> {
    let thin = if fragments.is_empty() { THIN } else { THIN_AFTER_REPAIR };
    suspects.extend(fragments.iter().flat_map(|&number| strands[number].curve.ends()));
    let is_flattened = fragments.iter().any(|&number| strands[number].origin == Origin::Flattened);
    for _ in 0..if is_flattened { PASSES_OVER_LINES } else { MAX_PASSES } {
        let (loose, attached) = loose_cuts(&suspects, strands, &boxes, urcurves);
        watch.poll();
        let is_after_repair = !fragments.is_empty();
        let concerned = attached.into_iter().chain(std::mem::take(&mut fragments));
        let windows: Vec<_> = concerned.map(|number| urcurves.bounds(&strands[number].curve, REACH)).collect();
        if windows.is_empty() {
            break;
        }
        watch.poll();
        let numbers = vicinity::meeting(windows, strands.len(), |number| boxes[number]);
        let mut near: Vec<Strand<N>> = numbers.iter().map(|&number| strands[number].clone()).collect();

        watch.poll();
        let mut is_gone = vec![false; near.len()];
        for refit in refit(&near, Through::All, &|vertex| !loose.contains(vertex), urcurves, watch) {
            refit.run[1..].iter().for_each(|step| is_gone[step.0] = true);
            near[refit.run[0].0] = refit.strand;
        }
        watch.check()?;
        suspects = loose;
        if is_after_repair || is_gone.contains(&true) {
            zip(&mut near, &mut is_gone, &mut suspects, thin, urcurves, watch);
        }
        if !is_gone.contains(&true) {
            break;
        }
        for ((number, strand), is_gone) in numbers.into_iter().zip(near).zip(is_gone).rev() {
            if is_gone {
                strands.swap_remove(number);
                boxes.swap_remove(number);
            } else {
                (boxes[number], strands[number]) = (urcurves.bounds(&strand.curve, 0.0), strand);
            }
        }
    }
    Ok(())
}

/// The suspects at which just two strands meet, both in the middle of an urcurve, and those strands.
fn loose_cuts<const N: usize>(
    suspects: &Vertices,
    strands: &[Strand<N>],
    boxes: &[NarrowBox],
    urcurves: &Urcurves<N>,
) -> (Vertices, Vec<usize>) {
    let mut attached = suspects.strands(strands, boxes, urcurves);
    let stars = stars(attached.iter().map(|&number| (number, &strands[number])));
    let is_cut = |&(number, end): &(usize, bool)| !matches!(strands[number].lead.range[usize::from(end)], 0.0 | 1.0);
    let ends = attached.iter().flat_map(|&number| strands[number].curve.ends());
    let loose: Vertices = ends
        .filter(|&end| matches!(stars[&end.key()], (2, steps) if steps.iter().all(is_cut)) && suspects.contains(end))
        .collect();
    attached.retain(|&number| strands[number].curve.ends().into_iter().any(|end| loose.contains(end)));
    (loose, attached)
}

/// Shuts thin faces between two strands with the same ends, which become suspects.
fn zip<const N: usize>(
    strands: &mut [Strand<N>],
    is_gone: &mut [bool],
    suspects: &mut Vertices,
    thin: f64,
    urcurves: &Urcurves<N>,
    watch: &Watch<'_>,
) {
    let key = |number: usize| {
        let [a, b] = strands[number].curve.ends().map(|end| end.key());
        ([a.min(b), a.max(b)], urcurves.rank(strands[number].lead.urcurve), number)
    };
    let mut keys: Vec<_> = (0..strands.len()).filter(|&number| !is_gone[number]).map(key).collect();
    keys.sort_unstable();
    for parallel in keys.chunk_by(|a, b| a.0 == b.0).filter(|parallel| parallel.len() > 1) {
        watch.poll();
        if watch.is_stopped() {
            return;
        }
        for (position, &(_, _, absorbed)) in parallel.iter().enumerate() {
            let mut survivors = parallel[..position].iter().map(|key| key.2).filter(|&survivor| !is_gone[survivor]);
            let taken = survivors.find_map(|survivor| {
                let (own, other) = (&strands[survivor], &strands[absorbed]);
                (!(own.is_untouched() && other.is_untouched()))
                    .then(|| Some((survivor, own.rides_to_take_over(other, thin, urcurves)?)))?
            });
            if let Some((survivor, rides)) = taken {
                strands[survivor].others.extend(rides);
                suspects.extend(strands[survivor].curve.ends());
                is_gone[absorbed] = true;
            }
        }
    }
}
