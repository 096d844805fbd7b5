//! Narrows late work down to the few strands that it can concern.

use hashbrown::HashSet;
use planimap_curve::{NarrowBox, PackTree, parallel};

use crate::float::Vec2;
use crate::strand::Strand;

/// The vertices at which something else was done than cutting two strands where they cross.
#[derive(Default)]
pub(crate) struct Suspects(HashSet<[i64; 2]>);

impl Suspects {
    pub(crate) fn extend(&mut self, vertices: impl IntoIterator<Item = Vec2>) {
        self.0.extend(vertices.into_iter().map(Vec2::key));
    }

    #[inline]
    pub(crate) fn contains(&self, vertex: Vec2) -> bool {
        self.0.contains(&vertex.key())
    }

    /// The strands that end at one of them, ascending.
    pub(crate) fn strands<const N: usize>(&self, strands: &[Strand<N>]) -> Vec<usize> {
        parallel::gather(strands.len(), |number, found| {
            found.extend(strands[number].curve.ends().into_iter().any(|end| self.contains(end)).then_some(number));
        })
    }
}

/// The positions below `count`, ascending, whose boxes meet any of some windows.
pub(crate) fn meeting(windows: Vec<NarrowBox>, count: usize, bounds: impl Fn(usize) -> NarrowBox + Sync) -> Vec<usize> {
    PackTree::new(windows, |window| window).sieve(count, bounds)
}
