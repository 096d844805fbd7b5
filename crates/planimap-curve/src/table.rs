//! Flat arrays with an index type of their own.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut, Range};

use crate::parallel;

/// A 32-bit index into one kind of [`Table`].
pub trait TableIndex: Copy {
    /// The index of a position below 2^32.
    fn at(position: usize) -> Self;
    /// The position that this index names.
    fn position(self) -> usize;
}

/// Declares a [`TableIndex`].
#[macro_export]
macro_rules! table_index {
    ($(#[$attribute:meta])* $visibility:vis $name:ident) => {
        $(#[$attribute])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name(u32);

        impl $crate::TableIndex for $name {
            #[inline]
            fn at(position: usize) -> Self {
                debug_assert!(u32::try_from(position).is_ok());
                Self(position as u32)
            }

            #[inline]
            fn position(self) -> usize {
                self.0 as usize
            }
        }
    };
}

/// A vector that only `I` can index.
#[derive(Clone, Debug, PartialEq)]
pub struct Table<I, T> {
    items: Vec<T>,
    index: PhantomData<fn(I)>,
}

impl<I: TableIndex, T> Table<I, T> {
    /// An empty table with room for some items.
    pub fn with_capacity(capacity: usize) -> Self {
        Vec::with_capacity(capacity).into()
    }

    /// A table of equal items.
    pub fn filled(item: T, len: usize) -> Self
    where
        T: Clone,
    {
        vec![item; len].into()
    }

    /// Appends an item.
    #[inline]
    pub fn push(&mut self, item: T) -> I {
        self.items.push(item);
        I::at(self.items.len() - 1)
    }

    /// Replaces an item, or appends one at the next index.
    pub fn set(&mut self, index: I, item: T) {
        if index.position() == self.items.len() { self.items.push(item) } else { self.items[index.position()] = item }
    }

    /// Keeps the items, in turn, for which `keep` says so.
    pub fn retain(&mut self, mut keep: impl FnMut() -> bool) {
        self.items.retain(|_| keep());
    }

    /// Every item, to be changed.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The number of items.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// Whether there are no items.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    /// Every index, ascending.
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone + use<I, T> {
        (0..self.items.len()).map(I::at)
    }

    /// Every item.
    #[inline]
    pub fn items(&self) -> &[T] {
        &self.items
    }
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for Table<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, index: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Table<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I: TableIndex, T> Index<I> for Table<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, index: I) -> &T {
        &self.items[index.position()]
    }
}

impl<I: TableIndex, T> IndexMut<I> for Table<I, T> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.items[index.position()]
    }
}

/// Items grouped by a small key, by counting sort. A bucket keeps the order in which its items came.
#[derive(Clone, Debug)]
pub struct Buckets<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T: Copy + Default + Send + Sync> Buckets<T> {
    /// Groups fewer than 2^32 items whose keys are below `keys`.
    pub fn new(keys: usize, keyed: impl Iterator<Item = (usize, T)> + Clone) -> Self {
        // Counts stand two places to the right. Filling moves each bucket's cursor on to the next bucket's start.
        let mut starts = vec![0u32; keys + 2];
        keyed.clone().for_each(|(key, _)| starts[key + 2] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = parallel::filled(T::default(), total as usize);
        keyed.for_each(|(key, item)| {
            items[starts[key + 1] as usize] = item;
            starts[key + 1] += 1;
        });
        Self { starts, items }
    }

    /// The items with one key.
    #[inline]
    pub fn get(&self, key: usize) -> &[T] {
        &self.items[self.range(key)]
    }

    /// The items with one key, to be put in order.
    #[inline]
    pub fn get_mut(&mut self, key: usize) -> &mut [T] {
        let range = self.range(key);
        &mut self.items[range]
    }

    /// All items, by their keys.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// How many items have their keys in a range.
    pub fn count_in(&self, keys: Range<usize>) -> usize {
        (self.starts[keys.end] - self.starts[keys.start]) as usize
    }

    /// The buckets in blocks of so many, for one thread each.
    pub fn blocks_mut(&mut self, size: usize) -> impl Iterator<Item = BucketBlock<'_, T>> {
        let (starts, mut free) = (&self.starts, &mut self.items[..]);
        parallel::ranges(starts.len() - 2, size).map(move |keys| BucketBlock {
            items: parallel::take(&mut free, (starts[keys.end] - starts[keys.start]) as usize),
            starts: &starts[keys.start..=keys.end],
        })
    }

    #[inline]
    fn range(&self, key: usize) -> Range<usize> {
        self.starts[key] as usize..self.starts[key + 1] as usize
    }
}

/// Some buckets in a row, to be put in order.
#[derive(Debug)]
pub struct BucketBlock<'a, T> {
    starts: &'a [u32],
    items: &'a mut [T],
}

impl<T> BucketBlock<'_, T> {
    /// The positions, among all, of the items that are still to come.
    pub fn items(&self) -> Range<usize> {
        self.starts[0] as usize..self.starts[0] as usize + self.items.len()
    }
}

impl<'a, T> Iterator for BucketBlock<'a, T> {
    type Item = &'a mut [T];

    #[inline]
    fn next(&mut self) -> Option<&'a mut [T]> {
        let &[start, end, ..] = self.starts else { return None };
        self.starts = &self.starts[1..];
        Some(parallel::take(&mut self.items, (end - start) as usize))
    }
}
