//! Narrows late work down to the few strands that it can concern.

use std::ops::ControlFlow;

use hashbrown::HashSet;
use planimap_curve::{NarrowBox, PackTree, Raster, parallel};
use smallvec::SmallVec;

use crate::certify;
use crate::float::{Curve, Vec2};
use crate::strand::Strand;
use crate::urcurve::Urcurves;

/// A set of grid points.
#[derive(Default)]
pub(crate) struct Vertices(HashSet<[i64; 2]>);

impl Vertices {
    pub(crate) fn extend(&mut self, vertices: impl IntoIterator<Item = Vec2>) {
        self.0.extend(vertices.into_iter().map(Vec2::key));
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: Vec2) -> bool {
        self.0.contains(&vertex.key())
    }

    /// The strands that end at one of them, ascending. Their boxes are far smaller than they are, so those are read first.
    pub(crate) fn strands<const N: usize>(
        &self,
        strands: &[Strand<N>],
        boxes: &[NarrowBox],
        urcurves: &Urcurves<N>,
    ) -> Vec<usize> {
        if self.0.is_empty() {
            return Vec::new();
        }
        let dots = self.0.iter().copied().map(Vec2::of_key);
        let raster = Raster::new(dots.map(|dot| urcurves.bounds(&Curve::line(dot, dot), 0.0)), strands.len());
        parallel::gather(strands.len(), |number, found| {
            if raster.may_meet(boxes[number]) && strands[number].curve.ends().into_iter().any(|end| self.contains(end))
            {
                found.push(number);
            }
        })
    }
}

impl FromIterator<Vec2> for Vertices {
    fn from_iter<I: IntoIterator<Item = Vec2>>(vertices: I) -> Self {
        Self(vertices.into_iter().map(Vec2::key).collect())
    }
}

/// The positions below `count`, ascending, whose boxes meet any of some windows.
pub(crate) fn meeting(windows: Vec<NarrowBox>, count: usize, bounds: impl Fn(usize) -> NarrowBox + Sync) -> Vec<usize> {
    PackTree::new(windows, |window| window).sieve(count, bounds)
}

/// Whether a test holds of all items whose curves may come within `reach` of a curve. It may be asked twice of one.
///
/// The box of a long curve can hold many items that the curve is far from, so it is searched by halves.
pub(crate) fn all_along<const N: usize>(
    (index, item_curve): (&PackTree<usize>, impl Fn(usize) -> Curve<N>),
    curve: &Curve<N>,
    reach: f64,
    urcurves: &Urcurves<N>,
    holds: &mut dyn FnMut(usize) -> bool,
) -> bool {
    /// A piece is halved if its box meets more items than this, unless that has long ceased to help.
    const FEW: usize = 16;
    // The added step covers the rounding errors of the halvings.
    let reach = reach + 1.0;
    let mut pending: SmallVec<[(Curve<N>, usize); 2]> = SmallVec::from_elem((*curve, FEW), 1);
    let mut near: SmallVec<[usize; 2 * FEW]> = SmallVec::new();
    while let Some((piece, most)) = pending.pop() {
        near.clear();
        let search = index.search(urcurves.bounds(&piece, reach), |item| {
            near.push(item);
            let is_crowded = near.len() > most && piece.size() > 4.0 * reach + 8.0;
            if is_crowded { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if search.is_break() {
            pending.extend(piece.halves().map(|half| (half, most + most / 2)));
        } else if !near.iter().all(|&item| certify::are_parted(&piece, &item_curve(item), reach) || holds(item)) {
            return false;
        }
    }
    true
}
