//! Cache trees: the boxes of a curve's halves, quarters and so on, each computed when it is first needed.
//!
//! All threads share one tree. While they read it, it only grows, and a new box depends on nothing but its parent's. It is
//! tightened between their rounds. So no answer depends on which thread came first.

use std::sync::OnceLock;

use planimap_curve::Watch;

use crate::Interval;
use crate::locus::{self, Extent, Locus, Piece};

/// A piece is halved at most this often, which ends the search at a jump or a pole.
pub(crate) const DEPTH: u32 = 56;
/// A node takes as much memory as so many segments.
const NODE_SIZE: usize = 4;
/// A squared distance is off by four roundings of 2^-53 at most, or by what underflows.
const ERROR: f64 = 4.0 * f64::EPSILON;

pub(crate) struct Node<'a> {
    extent: Extent,
    /// A piece, a part of its domain and the depth of that; unless the node gathers several pieces.
    part: Option<(&'a Piece<'a>, Interval, u32)>,
    children: OnceLock<Option<Box<[Node<'a>; 2]>>>,
}

/// One search of a tree, from a cell.
pub(crate) struct Query<'w> {
    pub(crate) cell: Extent,
    /// Parts that are no larger are not halved.
    pub(crate) resolution: f64,
    /// How many boxes have been asked for.
    pub(crate) lookups: usize,
    pub(crate) watch: &'w Watch<'w>,
}

/// How the distance from all points of a cell compares with a range.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Verdict {
    Nearer,
    Unknown,
    Farther,
}

impl<'a> Node<'a> {
    /// Nothing, if the locus is empty.
    pub(crate) fn of(locus: &'a Locus<'a>) -> Option<Self> {
        let leaf = |piece: &'a Piece<'a>| Self {
            extent: piece.include(piece.domain()),
            part: Some((piece, piece.domain(), 0)),
            children: OnceLock::new(),
        };
        Self::gather(locus.pieces.iter().map(leaf).collect())
    }

    fn gather(mut nodes: Vec<Self>) -> Option<Self> {
        let extent = nodes.iter().map(|node| node.extent).reduce(locus::hull)?;
        if nodes.len() == 1 {
            return nodes.pop();
        }
        let axis = usize::from(extent[1].width() > extent[0].width());
        nodes.sort_by(|a, b| a.extent[axis].middle().total_cmp(&b.extent[axis].middle()));
        let upper = Self::gather(nodes.split_off(nodes.len() / 2))?;
        Some(Self { extent, part: None, children: Some(Box::new([Self::gather(nodes)?, upper])).into() })
    }

    /// The halves, the nearer one first, each with the least and the greatest squared distance from the cell.
    fn open(&self, query: &mut Query<'_>) -> Option<[(&Self, [f64; 2]); 2]> {
        if self.part.is_some() && (locus::size(self.extent) <= query.resolution || query.watch.is_stopped()) {
            return None;
        }
        let [a, b] = &**self.children.get_or_init(|| self.halve(query.watch)).as_ref()?;
        query.lookups += 2;
        let [a, b] = [a, b].map(|child| (child, squared_distances(query.cell, child.extent)));
        Some(if b.1[0] < a.1[0] { [b, a] } else { [a, b] })
    }

    fn halve(&self, watch: &Watch<'_>) -> Option<Box<[Self; 2]>> {
        let (piece, part, depth) = self.part.filter(|part| part.2 < DEPTH)?;
        watch.grow(2 * NODE_SIZE);
        let child = |half: Interval| Self {
            extent: narrowed(piece.include(half), self.extent),
            part: Some((piece, half, depth + 1)),
            children: OnceLock::new(),
        };
        Some(Box::new(locus::halves(part)?.map(child)))
    }

    /// Narrows each box to those below it, and counts the boxes that took an evaluation.
    pub(crate) fn tighten(&mut self) -> usize {
        let own = usize::from(self.part.is_some());
        let Some(Some(children)) = self.children.get_mut() else { return own };
        let below: usize = children.iter_mut().map(Self::tighten).sum();
        self.extent = narrowed(self.extent, locus::hull(children[0].extent, children[1].extent));
        own + below
    }

    /// The paper's `test`, for squared distances. A box holds at least one point of the curve, so if all of one is
    /// nearer, so is the curve.
    pub(crate) fn compare(&self, [low, high]: [f64; 2], query: &mut Query<'_>) -> Verdict {
        fn below(node: &Node<'_>, [least, most]: [f64; 2], range: [f64; 2], query: &mut Query<'_>) -> Verdict {
            if most < range[0] || least > range[1] {
                return if most < range[0] { Verdict::Nearer } else { Verdict::Farther };
            }
            let Some([first, second]) = node.open(query) else { return Verdict::Unknown };
            match below(first.0, first.1, range, query) {
                Verdict::Nearer => Verdict::Nearer,
                // Only a part that may be wholly nearer can still change that.
                Verdict::Unknown if second.1[0] >= range[0] || reach(query.cell, second.0.extent) >= range[0] => {
                    Verdict::Unknown
                }
                verdict => {
                    Some(below(second.0, second.1, range, query)).filter(|&other| other < verdict).unwrap_or(verdict)
                }
            }
        }
        query.lookups += 1;
        below(self, squared_distances(query.cell, self.extent), [low, high], query)
    }

    /// Bounds on the squared distance from any point of the cell, by branch and bound.
    pub(crate) fn distances(&self, query: &mut Query<'_>) -> [f64; 2] {
        fn below(node: &Node<'_>, [least, most]: [f64; 2], found: &mut [f64; 2], query: &mut Query<'_>) {
            found[1] = found[1].min(most);
            if least < found[0] {
                match node.open(query) {
                    Some(children) => children.into_iter().for_each(|(child, range)| below(child, range, found, query)),
                    None => found[0] = least,
                }
            }
        }
        let mut found = [f64::INFINITY; 2];
        query.lookups += 1;
        below(self, squared_distances(query.cell, self.extent), &mut found, query);
        found
    }
}

/// Two boxes around one curve meet, unless its inclusion function is wrong.
fn narrowed(a: Extent, b: Extent) -> Extent {
    [0, 1].map(|axis| a[axis].intersection(b[axis]).unwrap_or(a[axis]))
}

/// The paper's `D(X, T)`, squared. Each coordinate occurs once, so it does not overestimate.
#[inline]
fn squared_distances(a: Extent, b: Extent) -> [f64; 2] {
    let gaps = [0, 1].map(|axis| (a[axis].low() - b[axis].high()).max(b[axis].low() - a[axis].high()).max(0.0));
    let spans = [0, 1].map(|axis| (a[axis].high() - b[axis].low()).max(b[axis].high() - a[axis].low()));
    let [least, most] = [gaps, spans].map(|[x, y]| x * x + y * y);
    [least.min(f64::MAX) * (1.0 - ERROR) - f64::MIN_POSITIVE, most * (1.0 + ERROR) + f64::MIN_POSITIVE]
}

/// About the least squared distance that a point of a box has from the far side of the cell. It only saves work.
#[inline]
fn reach(cell: Extent, extent: Extent) -> f64 {
    let far = |axis: usize| {
        let middle = cell[axis].middle();
        (middle - extent[axis].high()).max(extent[axis].low() - middle).max(0.0) + cell[axis].width() / 2.0
    };
    far(0) * far(0) + far(1) * far(1)
}
