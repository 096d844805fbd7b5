//! Shares work among threads, if there is enough of it. No result depends on the number of threads.

use std::cmp::Ordering;
use std::ops::Range;

use rayon::prelude::*;

/// So many light items are worth a task of their own.
pub const BLOCK: usize = 1024;

/// Whether so many light items are worth more than one thread. For few, the thread pool is not even started.
#[inline]
pub fn is_worth(items: usize) -> bool {
    items > BLOCK && rayon::current_num_threads() > 1
}

/// Moves a large job onto the pool, where handing out its tasks wakes no other thread in between.
pub fn on_pool<R: Send>(items: usize, job: impl FnOnce() -> R + Send) -> R {
    if is_worth(items) { rayon::scope(|_| job()) } else { job() }
}

/// Runs two jobs of about so many items.
#[inline]
pub fn join<A: Send, B: Send>(items: usize, a: impl FnOnce() -> A + Send, b: impl FnOnce() -> B + Send) -> (A, B) {
    if is_worth(items) { rayon::join(a, b) } else { (a(), b()) }
}

/// The result of each task, in order.
#[inline]
pub fn run<T: Send, R: Send>(tasks: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    #[inline(never)]
    fn shared<T: Send, R: Send>(tasks: Vec<T>, work: &(dyn Fn(T) -> R + Sync)) -> Vec<R> {
        if tasks.len() > 1 && rayon::current_num_threads() > 1 {
            tasks.into_par_iter().with_max_len(1).map(work).collect()
        } else {
            tasks.into_iter().map(work).collect()
        }
    }
    shared(tasks.into_iter().collect(), &work)
}

/// The positions below `count`, in ranges of `size`.
pub fn ranges(count: usize, size: usize) -> impl Iterator<Item = Range<usize>> + Clone {
    (0..count).step_by(size.max(1)).map(move |start| start..count.min(start + size.max(1)))
}

/// Consecutive ranges of items, each about as heavy as [`BLOCK`] light ones.
pub fn ranges_by_weight(weights: impl Iterator<Item = usize>) -> Vec<Range<usize>> {
    let (mut ranges, mut open, mut load) = (Vec::new(), 0..0, 0);
    for weight in weights {
        (open.end, load) = (open.end + 1, load + weight);
        if load >= BLOCK {
            ranges.push(open.clone());
            (open.start, load) = (open.end, 0);
        }
    }
    ranges.extend((!open.is_empty()).then_some(open));
    ranges
}

/// What `visit` records at each position, in order.
#[inline]
pub fn gather<R: Send>(count: usize, visit: impl Fn(usize, &mut Vec<R>) + Sync) -> Vec<R> {
    let block = |range: Range<usize>| {
        let mut records = Vec::new();
        range.for_each(|position| visit(position, &mut records));
        records
    };
    if is_worth(count) { concat(run(ranges(count, BLOCK), block)) } else { block(0..count) }
}

/// The items of all lists.
pub fn concat<T>(mut lists: Vec<Vec<T>>) -> Vec<T> {
    if lists.len() <= 1 {
        return lists.pop().unwrap_or_default();
    }
    let mut all = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|mut list| all.append(&mut list));
    all
}

/// Appends an item for each position below `count`.
#[inline]
pub fn extend<T: Send>(items: &mut Vec<T>, count: usize, item: impl Fn(usize) -> T + Sync) {
    if is_worth(count) {
        items.par_extend((0..count).into_par_iter().with_min_len(BLOCK / 2).map(&item));
    } else {
        items.extend((0..count).map(item));
    }
}

/// An item for each position below `count`.
#[inline]
pub fn table<T: Send>(count: usize, item: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let mut items = Vec::with_capacity(count);
    extend(&mut items, count, item);
    items
}

/// So many copies of an item, to be overwritten.
pub fn filled<T: Copy + Send + Sync>(item: T, count: usize) -> Vec<T> {
    if count > 16 * BLOCK { table(count, |_| item) } else { vec![item; count] }
}

/// Takes the first items off a slice, for one task to write.
#[inline]
pub fn take<'a, T>(items: &mut &'a mut [T], count: usize) -> &'a mut [T] {
    let (taken, rest) = std::mem::take(items).split_at_mut(count);
    *items = rest;
    taken
}

/// Sorts by an order in which no two items are equal.
pub fn sort_by<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync + Copy) {
    fn sort<T: Send>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering + Sync + Copy, ways: usize) {
        if ways < 2 || items.len() <= 4 * BLOCK {
            return items.sort_unstable_by(order);
        }
        let (low, _, high) = items.select_nth_unstable_by(items.len() / 2, order);
        let order = &order;
        rayon::join(|| sort(low, *order, ways / 2), || sort(high, *order, ways / 2));
    }
    sort(items, order, if is_worth(items.len()) { rayon::current_num_threads() } else { 1 });
}
