//! An edge in one of its two directions.

use crate::{EdgeIndex, TableIndex, table_index};

table_index! {
    /// A directed edge. The two sides of an edge differ in their lowest bit.
    pub Side
}

impl Side {
    /// The forward side of the first edge.
    pub const FIRST: Self = Self(0);

    /// The side that runs along an edge, or against it.
    #[inline]
    pub fn of(edge: EdgeIndex, backward: bool) -> Self {
        Self::at(2 * edge.position() + usize::from(backward))
    }

    /// The edge.
    #[inline]
    pub fn edge(self) -> EdgeIndex {
        EdgeIndex::at(self.position() / 2)
    }

    /// Whether it runs from the edge's end to its start.
    #[inline]
    pub fn is_backward(self) -> bool {
        self.position() & 1 == 1
    }

    /// The other side of the edge: the paper's ω.
    #[inline]
    pub fn twin(self) -> Self {
        Self::at(self.position() ^ 1)
    }
}
