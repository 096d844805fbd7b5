//! The places in flat arrays that ids stand for.

use std::marker::PhantomData;

use planimap_curve::{Table, TableIndex};
use slotmap::{DefaultKey, Key, SlotMap};

use super::ids;

/// An id that is retired keeps its slot, so that it never names anything else and an undo can bring it back.
#[derive(Clone, Debug)]
pub(crate) struct Handles<Id, Index> {
    indices: SlotMap<DefaultKey, Index>,
    keys: Table<Index, DefaultKey>,
    id: PhantomData<Id>,
}

impl<Id: ids::Id, Index: TableIndex> Handles<Id, Index> {
    pub(super) fn new(all: impl ExactSizeIterator<Item = Index>) -> Self {
        let mut indices = SlotMap::with_capacity(all.len());
        Self { keys: all.map(|index| indices.insert(index)).collect(), indices, id: PhantomData }
    }

    pub(super) fn indices(&self) -> impl ExactSizeIterator<Item = Index> + Clone {
        self.indices.values().copied()
    }

    pub(super) fn index(&self, id: Id) -> Option<Index> {
        self.indices.get(id.key().into()).copied()
    }

    pub(super) fn id(&self, index: Index) -> Id {
        Id::of(self.keys[index].data())
    }

    pub(crate) fn holds(&self, index: Index) -> bool {
        self.keys.items().get(index.position()).is_some_and(|key| !key.is_null())
    }

    /// A new id, retired until it is given a place.
    pub(super) fn reserve(&mut self) -> Id {
        let key = self.indices.insert(Index::at(0));
        self.indices.detach(key);
        Id::of(key.data())
    }

    pub(super) fn assign(&mut self, id: Id, index: Index) {
        self.indices.reattach(id.key().into(), index);
        while self.keys.len() <= index.position() {
            self.keys.push(DefaultKey::null());
        }
        self.keys[index] = id.key().into();
    }

    pub(super) fn retire(&mut self, index: Index) -> Id {
        self.indices.detach(self.keys[index]);
        Id::of(std::mem::take(&mut self.keys[index]).data())
    }
}
