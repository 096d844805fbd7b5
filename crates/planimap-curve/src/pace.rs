//! Asks a watch now and then, from within loops on one thread.

use std::cell::Cell;

use crate::{Stop, Watch};

/// Counts work, and gives the job a chance to be cancelled after each [`Watch::INTERVAL`] of light items.
pub struct Pace<'a> {
    watch: &'a Watch<'a>,
    spent: Cell<usize>,
}

impl<'a> Pace<'a> {
    /// No work is done yet.
    pub fn new(watch: &'a Watch<'a>) -> Self {
        Self { watch, spent: Cell::new(0) }
    }

    /// The watch that it asks.
    pub fn watch(&self) -> &'a Watch<'a> {
        self.watch
    }

    /// Counts work that weighs as much as so many light items. It fails if it asks, and the job has been stopped.
    #[inline]
    pub fn spend(&self, items: usize) -> Result<(), Stop> {
        self.spent.set(self.spent.get() + items);
        if self.spent.get() < Watch::INTERVAL {
            return Ok(());
        }
        self.spent.set(0);
        self.watch.poll();
        self.watch.check()
    }
}
