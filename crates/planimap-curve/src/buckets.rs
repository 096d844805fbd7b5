//! Items grouped by a small key, in one flat array.

use std::ops::Range;

use crate::parallel;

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
