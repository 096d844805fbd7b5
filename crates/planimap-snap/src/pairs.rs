//! Candidate pairs, when only some of the items have changed.

use planimap_curve::{Bounds, BoxTree};
use rayon::prelude::*;

/// With fewer items than this, work stays on the calling thread.
pub(crate) const PARALLEL_ITEMS: usize = 512;

/// Calls `visit` with the lower and the higher position of each two boxes that meet, of which at least one is fresh.
/// What it records comes back in an order that does not depend on the threads.
pub(crate) fn fresh_pairs<R: Send>(
    boxes: &[Bounds],
    is_fresh: impl Fn(usize) -> bool + Sync,
    visit: impl Fn(usize, usize, &mut Vec<R>) + Sync,
) -> Vec<R> {
    let visit = |a: usize, b: usize, records: &mut Vec<R>| visit(a.min(b), a.max(b), records);
    let fresh = BoxTree::new((0..boxes.len()).filter(|&i| is_fresh(i)).map(|i| (boxes[i], i)).collect());
    let mut records = fresh.pairs(|&a, &b, records| visit(a, b, records));
    records.extend(each(boxes.len(), |old, records| {
        if !is_fresh(old) {
            fresh.search(boxes[old], |&new, _| visit(old, new, records));
        }
    }));
    records
}

/// Calls `visit` with each position, on many threads if there are many, and returns its records in order.
pub(crate) fn each<R: Send>(count: usize, visit: impl Fn(usize, &mut Vec<R>) + Sync) -> Vec<R> {
    let run = |chunk: usize| {
        let mut records = Vec::new();
        (chunk * PARALLEL_ITEMS..count.min((chunk + 1) * PARALLEL_ITEMS))
            .for_each(|position| visit(position, &mut records));
        records
    };
    if count <= PARALLEL_ITEMS {
        run(0)
    } else {
        (0..count.div_ceil(PARALLEL_ITEMS)).into_par_iter().flat_map_iter(run).collect()
    }
}
