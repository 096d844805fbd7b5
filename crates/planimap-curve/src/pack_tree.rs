//! The index of a batch: a tree of boxes, eight to a node, that is quick to build and to join with itself.

use std::ops::ControlFlow;

use crate::Watch;
use crate::{Both, BoxPack, NarrowBox, Raster, parallel, z_order};

const LANES: usize = BoxPack::LANES;
/// So few items are not worth sorting.
const UNSORTED: usize = 128;
/// The pairs of so many items are worth more than one thread.
const PARALLEL_ITEMS: usize = 256;
/// About as many tasks as the pairs are shared out in.
const TASKS: usize = 64;
/// So many boxes are sieved as one at first.
const ROW: usize = 16;
/// Enough for 2^32 items.
const MOST_LEVELS: usize = 11;

/// Items with boxes. Lane `i` of node `n` stands for node `8n + i` of the level below, or on level 0 for that item.
#[derive(Clone, Debug)]
pub struct PackTree<T> {
    items: Vec<T>,
    packs: Vec<BoxPack>,
    /// Where each level begins in `packs`.
    starts: [usize; MOST_LEVELS],
    top: usize,
}

/// Two nodes of one level, or one twice, and the box of the second.
type NodePair = (usize, usize, NarrowBox);

impl<T: Copy + Send + Sync> PackTree<T> {
    /// Indexes items.
    pub fn new(mut items: Vec<T>, bounds: impl Fn(T) -> NarrowBox + Sync) -> Self {
        if items.len() > UNSORTED {
            let order = z_order(items.len(), |position| bounds(items[position]).centre());
            items = parallel::table(items.len(), |position| items[order[position].number()]);
        }
        let leaves = items.len().div_ceil(LANES).max(1);
        let (mut packs, mut starts, mut top) = (Vec::with_capacity(leaves + leaves / 7 + 2), [0; MOST_LEVELS], 0);
        parallel::extend(&mut packs, leaves, |leaf| {
            BoxPack::new(items[leaf * LANES..].iter().map(|&item| bounds(item)))
        });
        while packs.len() - starts[top] > 1 {
            top += 1;
            starts[top] = packs.len();
            for first in (starts[top - 1]..starts[top]).step_by(LANES) {
                packs.push(BoxPack::new(packs[first..starts[top]].iter().map(BoxPack::union)));
            }
        }
        Self { items, packs, starts, top }
    }

    /// Every item, with neighbours as a rule close together.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// Visits the items whose boxes meet a window, until a visit breaks off.
    #[inline]
    pub fn search(&self, window: NarrowBox, mut visit: impl FnMut(T) -> ControlFlow<()>) -> ControlFlow<()> {
        self.search_below(self.top, 0, window, &mut visit)
    }

    /// The positions below `count`, ascending, whose boxes meet that of any item.
    pub fn sieve(&self, count: usize, bounds: impl Fn(usize) -> NarrowBox + Sync) -> Vec<usize> {
        let boxes = (0..self.items.len()).map(|position| self.packs[position / LANES].get(position));
        let raster = Raster::new(boxes, count);
        let meets = |window| raster.may_meet(window) && self.search(window, |_| ControlFlow::Break(())).is_break();
        // Positions in a row mostly lie close together, so one box around them rules most rows out.
        parallel::concat(parallel::run(parallel::ranges(count, 4 * parallel::BLOCK), |some| {
            let mut found = Vec::new();
            for row in some.clone().step_by(ROW).map(|first| first..some.end.min(first + ROW)) {
                if row.clone().map(&bounds).reduce(NarrowBox::union).is_some_and(|all| raster.may_meet(all)) {
                    found.extend(row.filter(|&position| meets(bounds(position))));
                }
            }
            found
        }))
    }

    /// Calls `visit` once for each pair of items whose boxes meet, on many threads if there are many items.
    ///
    /// What the calls record comes back in parts, and in an order that does not depend on the threads.
    pub fn pairs<R: Default + Send>(&self, watch: &Watch<'_>, visit: impl Fn(T, T, &mut R) + Sync) -> Vec<R> {
        let run = |level: usize, pairs: &[NodePair]| {
            let mut records = R::default();
            let mut report = |(a, b, _): NodePair| visit(self.items[a], self.items[b], &mut records);
            pairs.iter().for_each(|&pair| self.descend(level, pair, 0, watch, &mut report));
            records
        };
        let (mut level, mut pairs) = (self.top, vec![(0, 0, self.packs[self.packs.len() - 1].union())]);
        if self.items.len() < PARALLEL_ITEMS {
            return vec![run(level, &pairs[..self.items.len().min(1)])];
        }
        while level > self.top.saturating_sub(3) && pairs.len() < 64 * TASKS {
            for pair in std::mem::take(&mut pairs) {
                self.descend(level, pair, level, watch, &mut |pair| pairs.push(pair));
            }
            level -= 1;
        }
        parallel::run(pairs.chunks(pairs.len().div_ceil(TASKS).max(1)), |some| {
            let records = run(level, some);
            watch.advance(some.len() as f64 / pairs.len() as f64);
            records
        })
    }

    fn search_below(
        &self,
        level: usize,
        node: usize,
        window: NarrowBox,
        visit: &mut impl FnMut(T) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        for child in self.packs[self.starts[level] + node].meeting(window).map(|lane| LANES * node + lane) {
            if level == 0 { visit(self.items[child])? } else { self.search_below(level - 1, child, window, visit)? }
        }
        ControlFlow::Continue(())
    }

    /// Reports the pairs of lanes on the level `last`, below two nodes, whose boxes meet.
    fn descend(
        &self,
        level: usize,
        (a, b, window): NodePair,
        last: usize,
        watch: &Watch<'_>,
        report: &mut impl FnMut(NodePair),
    ) {
        if level > 0 && watch.is_stopped() {
            return;
        }
        let [first, second] = [a, b].both(|node| &self.packs[self.starts[level] + node]);
        for i in first.meeting(window) {
            for j in second.meeting(first.get(i)).from(if a == b { i + usize::from(level == 0) } else { 0 }) {
                let pair = (LANES * a + i, LANES * b + j, second.get(j));
                if level == last { report(pair) } else { self.descend(level - 1, pair, last, watch, report) }
            }
        }
    }
}
