//! A binary tree of segments whose boxes overlap, in which each node has a [`Band`] as well as a box.

use planimap_curve::Bounds;
use planimap_exact::Point;

use crate::band::Band;

/// The most items in a leaf.
const LEAF_ITEMS: usize = 4;

/// Node 1 holds all items, and node `n` gives the first half of its items to node `2n` and the rest to `2n + 1`.
#[derive(Clone, Debug)]
pub(crate) struct BandTree<T> {
    items: Vec<(Bounds, T)>,
    nodes: Vec<Option<(Bounds, Band)>>,
}

impl<T> BandTree<T> {
    /// Indexes items, of which there is at least one.
    pub(crate) fn new<'a>(mut items: Vec<(Bounds, T)>, segment: &impl Fn(&T) -> &'a [Point]) -> Self {
        let mut nodes = vec![None; 2 * items.len().div_ceil(LEAF_ITEMS).next_power_of_two()];
        arrange(&mut items, 1, &mut nodes, segment);
        Self { items, nodes }
    }

    pub(crate) fn len(&self) -> usize {
        self.items.len()
    }

    pub(crate) fn into_items(self) -> Vec<(Bounds, T)> {
        self.items
    }

    /// Visits the items whose boxes pass one test, unless a box or a band around them fails.
    pub(crate) fn search(
        &self,
        tests: (&impl Fn(&Bounds) -> bool, &impl Fn(&Band) -> bool),
        visit: &mut impl FnMut(&T),
    ) {
        self.search_below(1, &self.items, tests, visit);
    }

    fn search_below(
        &self,
        node: usize,
        items: &[(Bounds, T)],
        tests: (&impl Fn(&Bounds) -> bool, &impl Fn(&Band) -> bool),
        visit: &mut impl FnMut(&T),
    ) {
        if !self.nodes[node].as_ref().is_some_and(|(bounds, band)| tests.0(bounds) && tests.1(band)) {
            return;
        }
        if items.len() > LEAF_ITEMS {
            let (first, second) = items.split_at(items.len() / 2);
            self.search_below(2 * node, first, tests, visit);
            return self.search_below(2 * node + 1, second, tests, visit);
        }
        for (bounds, item) in items {
            if tests.0(bounds) {
                visit(item);
            }
        }
    }
}

/// Halves the items along the longer side of their centres' box, which keeps together those that lie side by side.
fn arrange<'a, T>(
    items: &mut [(Bounds, T)],
    node: usize,
    nodes: &mut [Option<(Bounds, Band)>],
    segment: &impl Fn(&T) -> &'a [Point],
) {
    let twice_centre = |bounds: &Bounds| bounds.min + (bounds.max - Point::default());
    let (mut bounds, mut centres) = (Bounds::EMPTY, Bounds::EMPTY);
    for (own, _) in items.iter() {
        (bounds, centres) = (bounds.union(*own), centres.union(Bounds::around(&[twice_centre(own)])));
    }
    let (middle, is_wide) = (items.len() / 2, centres.is_wide());
    items
        .select_nth_unstable_by_key(middle, |(own, _)| if is_wide { twice_centre(own).x } else { twice_centre(own).y });
    nodes[node] = Some((bounds, Band::around(segment(&items[middle].1), items.iter().map(|(_, item)| segment(item)))));
    if items.len() > LEAF_ITEMS {
        arrange(&mut items[..middle], 2 * node, nodes, segment);
        arrange(&mut items[middle..], 2 * node + 1, nodes, segment);
    }
}
