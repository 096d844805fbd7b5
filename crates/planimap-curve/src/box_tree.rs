//! The spatial index: a binary tree of boxes.

use std::ops::Range;

use planimap_exact::Point;
use rayon::prelude::*;

use crate::Bounds;

/// The most items in a leaf.
const LEAF_ITEMS: usize = 8;
/// With fewer items than this, work stays on the calling thread.
const PARALLEL_ITEMS: usize = 2048;

/// Items with boxes, halved again and again along the longer side of their centres' box.
///
/// Node 1 holds all items, and node `n` gives the first half of its items to node `2n` and the rest to `2n + 1`.
#[derive(Clone, Debug)]
pub struct BoxTree<T> {
    pub(crate) items: Vec<(Bounds, T)>,
    boxes: Vec<Bounds>,
}

#[derive(Clone)]
struct Node {
    number: usize,
    items: Range<usize>,
}

impl Node {
    #[inline]
    fn children(&self) -> Option<[Self; 2]> {
        let (Range { start, end }, number) = (self.items.clone(), 2 * self.number);
        let middle = start + (end - start) / 2;
        (end - start > LEAF_ITEMS)
            .then_some([Self { number, items: start..middle }, Self { number: number + 1, items: middle..end }])
    }
}

impl<T: Send + Sync> BoxTree<T> {
    /// Indexes items whose boxes are not empty.
    pub fn new(mut items: Vec<(Bounds, T)>) -> Self {
        arrange(&mut items);
        let nodes = 2 * items.len().div_ceil(LEAF_ITEMS).next_power_of_two();
        let mut tree = Self { items, boxes: vec![Bounds::EMPTY; nodes] };
        tree.measure(&tree.root());
        tree
    }

    /// Visits the items whose boxes meet `window`, roughly from right to left. A visit may shrink the window.
    pub fn search<'a>(&'a self, mut window: Bounds, mut visit: impl FnMut(&'a T, &mut Bounds)) {
        self.search_within(&mut window, &mut visit);
    }

    pub(crate) fn search_within<'a>(&'a self, window: &mut Bounds, visit: &mut impl FnMut(&'a T, &mut Bounds)) {
        self.search_below(&self.root(), window, visit);
    }

    /// Visits the items whose boxes pass a test, unless a box around them fails it.
    pub(crate) fn search_where<'a>(&'a self, test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(&'a T)) {
        self.search_where_below(&self.root(), test, visit);
    }

    /// Visits the items whose [gap](Bounds::gap_to) to a point is below `reach`, roughly from the nearest on. A visit
    /// may lessen the reach.
    pub(crate) fn search_near<'a>(&'a self, point: Point, reach: &mut i64, visit: &mut impl FnMut(&'a T, &mut i64)) {
        self.search_near_below(&self.root(), point, reach, visit);
    }

    /// Calls `visit` once for each pair of items whose boxes meet, on many threads if there are many items.
    ///
    /// What the calls record comes back in an order that does not depend on the threads.
    pub fn pairs<R: Send>(&self, visit: impl Fn(&T, &T, &mut Vec<R>) + Sync) -> Vec<R> {
        let run = |tasks: &[[Node; 2]]| {
            let mut records = Vec::new();
            for [a, b] in tasks {
                self.descend(a, b, LEAF_ITEMS, &mut |a, b| self.leaf_pairs(a, b, |a, b| visit(a, b, &mut records)));
            }
            records
        };
        let root = self.root();
        if self.items.len() < PARALLEL_ITEMS / 8 {
            return run(&[[root.clone(), root]]);
        }
        let mut tasks = Vec::new();
        let task_items = (self.items.len() / 64).max(LEAF_ITEMS);
        self.descend(&root, &root, task_items, &mut |a, b| tasks.push([a.clone(), b.clone()]));
        tasks.par_chunks(1).flat_map_iter(run).collect()
    }

    fn root(&self) -> Node {
        Node { number: 1, items: 0..self.items.len() }
    }

    fn measure(&mut self, node: &Node) -> Bounds {
        self.boxes[node.number] = match node.children() {
            Some([first, second]) => self.measure(&first).union(self.measure(&second)),
            None => self.items[node.items.clone()].iter().fold(Bounds::EMPTY, |all, item| all.union(item.0)),
        };
        self.boxes[node.number]
    }

    fn search_below<'a>(&'a self, node: &Node, window: &mut Bounds, visit: &mut impl FnMut(&'a T, &mut Bounds)) {
        if !self.boxes[node.number].meets(window) {
            return;
        }
        if let Some(mut children) = node.children() {
            children.sort_by_key(|child| std::cmp::Reverse(self.boxes[child.number].max.x));
            return children.iter().for_each(|child| self.search_below(child, window, visit));
        }
        for (bounds, item) in &self.items[node.items.clone()] {
            if bounds.meets(window) {
                visit(item, window);
            }
        }
    }

    fn search_where_below<'a>(&'a self, node: &Node, test: &impl Fn(&Bounds) -> bool, visit: &mut impl FnMut(&'a T)) {
        if !test(&self.boxes[node.number]) {
            return;
        }
        if let Some(children) = node.children() {
            return children.iter().for_each(|child| self.search_where_below(child, test, visit));
        }
        for (bounds, item) in &self.items[node.items.clone()] {
            if test(bounds) {
                visit(item);
            }
        }
    }

    fn search_near_below<'a>(
        &'a self,
        node: &Node,
        point: Point,
        reach: &mut i64,
        visit: &mut impl FnMut(&'a T, &mut i64),
    ) {
        if let Some(children) = node.children() {
            let gaps = children.each_ref().map(|child| self.boxes[child.number].gap_to(point));
            let nearer = usize::from(gaps[1] < gaps[0]);
            for child in [nearer, 1 - nearer] {
                if gaps[child] < *reach {
                    self.search_near_below(&children[child], point, reach, visit);
                }
            }
            return;
        }
        for (bounds, item) in &self.items[node.items.clone()] {
            if bounds.gap_to(point) < *reach {
                visit(item, reach);
            }
        }
    }

    /// Reports the pairs of nodes with at most `size` items each, below `a` and `b`, whose boxes meet.
    fn descend(&self, a: &Node, b: &Node, size: usize, report: &mut impl FnMut(&Node, &Node)) {
        if !self.boxes[a.number].meets(&self.boxes[b.number]) {
            return;
        }
        let (large, small) = if a.items.len() >= b.items.len() { (a, b) } else { (b, a) };
        match large.children().filter(|_| large.items.len() > size) {
            None => report(a, b),
            Some([first, second]) if a.number == b.number => {
                self.descend(&first, &first, size, report);
                self.descend(&first, &second, size, report);
                self.descend(&second, &second, size, report);
            }
            Some(children) => children.iter().for_each(|child| self.descend(child, small, size, report)),
        }
    }

    fn leaf_pairs(&self, a: &Node, b: &Node, mut visit: impl FnMut(&T, &T)) {
        for position in a.items.clone() {
            let (bounds, item) = &self.items[position];
            if bounds.meets(&self.boxes[b.number]) {
                let first = if a.number == b.number { position + 1 } else { b.items.start };
                let others = self.items[first..b.items.end].iter();
                others.filter(|other| other.0.meets(bounds)).for_each(|other| visit(item, &other.1));
            }
        }
    }
}

fn arrange<T: Send>(items: &mut [(Bounds, T)]) {
    if items.len() <= LEAF_ITEMS {
        return;
    }
    let twice_centre = |bounds: &Bounds| bounds.min + (bounds.max - Default::default());
    let centres = items.iter().fold(Bounds::EMPTY, |all, item| all.union(Bounds::around(&[twice_centre(&item.0)])));
    let middle = items.len() / 2;
    if centres.is_wide() {
        items.select_nth_unstable_by_key(middle, |item| twice_centre(&item.0).x);
    } else {
        items.select_nth_unstable_by_key(middle, |item| twice_centre(&item.0).y);
    }
    let (first, second) = items.split_at_mut(middle);
    if 2 * middle < PARALLEL_ITEMS {
        arrange(first);
        arrange(second);
    } else {
        rayon::join(|| arrange(first), || arrange(second));
    }
}
