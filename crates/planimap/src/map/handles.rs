//! The ids that callers hold, and the places in flat arrays that they stand for.

use planimap_curve::{Table, TableIndex};
use slotmap::{Key, SlotMap};

/// An id that is retired keeps its slot, so that it never names anything else and an undo can bring it back.
#[derive(Clone, Debug)]
pub(crate) struct Handles<Id: Key, Index> {
    indices: SlotMap<Id, Index>,
    ids: Table<Index, Id>,
}

impl<Id: Key, Index: TableIndex> Handles<Id, Index> {
    pub(super) fn new(all: impl ExactSizeIterator<Item = Index>) -> Self {
        let mut indices = SlotMap::with_capacity_and_key(all.len());
        Self { ids: all.map(|index| indices.insert(index)).collect(), indices }
    }

    pub(super) fn indices(&self) -> impl ExactSizeIterator<Item = Index> + Clone {
        self.indices.values().copied()
    }

    pub(super) fn index(&self, id: Id) -> Option<Index> {
        self.indices.get(id).copied()
    }

    pub(super) fn id(&self, index: Index) -> Id {
        self.ids[index]
    }

    pub(crate) fn holds(&self, index: Index) -> bool {
        self.ids.items().get(index.position()).is_some_and(|id| !id.is_null())
    }

    /// A new id, retired until it is given a place.
    pub(super) fn reserve(&mut self) -> Id {
        let id = self.indices.insert(Index::at(0));
        self.indices.detach(id);
        id
    }

    pub(super) fn assign(&mut self, id: Id, index: Index) {
        self.indices.reattach(id, index);
        while self.ids.len() <= index.position() {
            self.ids.push(Id::null());
        }
        self.ids[index] = id;
    }

    pub(super) fn retire(&mut self, index: Index) -> Id {
        self.indices.detach(self.ids[index]);
        std::mem::take(&mut self.ids[index])
    }
}
