//! What a large zone has rounded and need not round again, when only a few of its segments have met something.

use std::collections::BTreeSet;

use planimap_curve::{Bounds, BoxTree, EdgeIndex, NodedEdges, Source, Stretch, Table};
use planimap_exact::Point;

use super::pins::stretches_of;
use super::swap::noded_edges;
use crate::Rounding;

/// Noded edges of one segment each, certified against each other and against the map outside the zone.
pub(super) struct Settled {
    noded: NodedEdges,
    index: BoxTree<EdgeIndex>,
    /// The edges that are being rounded again, and so are not among these any more.
    is_reopened: Table<EdgeIndex, bool>,
    /// The stretches that collapsed on the way to these.
    pub(super) lost: Vec<Source>,
}

impl Settled {
    pub(super) fn new(noded: NodedEdges, lost: Vec<Source>) -> Self {
        let index = BoxTree::new(noded.edges().map(|edge| (Bounds::around(noded.chain(edge).points), edge)).collect());
        Self { is_reopened: Table::filled(false, noded.edges().len()), index, noded, lost }
    }

    /// Gives up an edge, and adds what it stood for to some stretches.
    pub(super) fn reopen(&mut self, edge: EdgeIndex, stretches: &mut Vec<Stretch>) {
        if !self.is_reopened[edge] {
            self.is_reopened[edge] = true;
            stretches.extend(stretches_of(&self.noded, edge));
        }
    }

    fn search(&self, window: Bounds, test: impl Fn(&[Point]) -> bool) -> BTreeSet<EdgeIndex> {
        let mut found = BTreeSet::new();
        self.index.search(window, |&edge, _| {
            if !self.is_reopened[edge] && test(self.noded.chain(edge).points) {
                found.insert(edge);
            }
        });
        found
    }

    /// The edges that end at a point.
    pub(super) fn ending_at(&self, point: Point) -> BTreeSet<EdgeIndex> {
        self.search(Bounds::between(point, point), |segment| segment[0] == point || segment[segment.len() - 1] == point)
    }

    /// The edges that a new segment is not certified against.
    pub(super) fn in_the_way_of(&self, segment: &[Point], rounding: Rounding) -> BTreeSet<EdgeIndex> {
        self.search(Bounds::around(segment), |other| !rounding.are_apart(segment, other))
    }

    /// These edges, and some new ones after them.
    pub(super) fn with(&self, new: &NodedEdges) -> NodedEdges {
        let own = self.noded.edges().filter(|&edge| !self.is_reopened[edge]).map(|edge| (&self.noded, edge));
        let all = own.chain(new.edges().map(|edge| (new, edge)));
        noded_edges(&Vec::from_iter(all.map(|(noded, edge)| (noded.chain(edge), noded.sources(edge)))))
    }
}
