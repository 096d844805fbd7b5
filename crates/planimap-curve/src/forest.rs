//! A spatial index that grows: trees of boxes of falling sizes, of which the smallest are rebuilt (Bentley and Saxe).

use planimap_exact::Point;

use crate::{Bounds, BoxTree};

/// A tree is merged into a newer one unless it is this many times as large.
const RATIO: usize = 4;

/// Items with boxes. Nothing is taken out: a search must pass over what has lapsed, and a rebuild drops it.
#[derive(Clone, Debug)]
pub struct BoxForest<T> {
    trees: Vec<BoxTree<T>>,
}

impl<T: Send + Sync> BoxForest<T> {
    /// Indexes items whose boxes are not empty.
    pub fn new(items: Vec<(Bounds, T)>) -> Self {
        Self { trees: vec![BoxTree::new(items)] }
    }

    /// Adds items. Each item is rebuilt a logarithmic number of times in all.
    pub fn extend(&mut self, mut items: Vec<(Bounds, T)>, is_current: impl Fn(&T) -> bool) {
        while let Some(tree) = self.trees.pop_if(|tree| tree.items.len() < RATIO * items.len()) {
            items.extend(tree.items.into_iter().filter(|(_, item)| is_current(item)));
        }
        self.trees.push(BoxTree::new(items));
    }

    /// As [`BoxTree::search`].
    pub fn search<'a>(&'a self, mut window: Bounds, mut visit: impl FnMut(&'a T, &mut Bounds)) {
        self.trees.iter().for_each(|tree| tree.search_within(&mut window, &mut visit));
    }

    /// Visits the items whose boxes pass a test, unless a box around them fails it.
    pub fn search_where<'a>(&'a self, test: impl Fn(&Bounds) -> bool, mut visit: impl FnMut(&'a T)) {
        self.trees.iter().for_each(|tree| tree.search_where(&test, &mut visit));
    }

    /// Visits the items whose [gap](Bounds::gap_to) to a point is below a reach, which has no limit until a visit sets one.
    pub fn search_near<'a>(&'a self, point: Point, mut visit: impl FnMut(&'a T, &mut i64)) {
        let mut reach = i64::MAX;
        self.trees.iter().for_each(|tree| tree.search_near(point, &mut reach, &mut visit));
    }
}
