//! Tells a job's progress, and stops the job if it is cancelled or grows too large.

use std::ops::ControlFlow;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, PoisonError};

use crate::TooLarge;

/// Is told the share of a job that is done, and may break it off.
pub type Report<'a> = dyn Fn(f64) -> ControlFlow<()> + Send + Sync + 'a;

/// Why a job ends without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// A report broke it off.
    Cancelled,
    /// It would have more segments than this limit.
    OverLimit(usize),
    /// It would be too large to index.
    TooLarge,
}

impl From<TooLarge> for Stop {
    fn from(_: TooLarge) -> Self {
        Self::TooLarge
    }
}

/// Watches one job, from all its threads. Once it has stopped, searches end early, and what they found is incomplete.
pub struct Watch<'a> {
    report: Option<&'a Report<'a>>,
    limit: usize,
    segments: AtomicUsize,
    is_cancelled: AtomicBool,
    is_stopped: AtomicBool,
    stage: Mutex<Stage>,
}

/// Shares of the whole job.
#[derive(Default)]
struct Stage {
    start: f64,
    done: f64,
    end: f64,
}

impl Default for Watch<'_> {
    fn default() -> Self {
        Self::new(None, usize::MAX)
    }
}

impl<'a> Watch<'a> {
    /// A task asks after so many light items.
    pub const INTERVAL: usize = 1 << 14;

    /// Watches a job that may have `limit` segments.
    pub fn new(report: Option<&'a Report<'a>>, limit: usize) -> Self {
        let (segments, is_cancelled, is_stopped, stage) = Default::default();
        Self { report, limit, segments, is_cancelled, is_stopped, stage }
    }

    /// How many segments the job may have.
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Ends a stage, and begins one that lasts until the share `end` of the job is done.
    pub fn stage(&self, end: f64) -> Result<(), Stop> {
        self.tell(|stage| *stage = Stage { start: stage.end, done: stage.end, end: end.max(stage.end) });
        self.check()
    }

    /// Another share of the stage is done.
    #[inline]
    pub fn advance(&self, share: f64) {
        if share > 0.0 {
            self.tell(|stage| stage.done = (stage.done + share * (stage.end - stage.start)).min(stage.end));
        }
    }

    /// Gives the job a chance to be cancelled.
    pub fn poll(&self) {
        self.tell(|_| {});
    }

    /// For a loop over items that take microseconds each: polls at some of their numbers, and says whether to go on.
    #[inline]
    pub fn goes_on(&self, number: usize) -> bool {
        if number.is_multiple_of(64) {
            self.poll();
        }
        !self.is_stopped()
    }

    /// The result has so many segments so far.
    pub fn set_size(&self, segments: usize) -> Result<(), Stop> {
        self.segments.store(0, Relaxed);
        self.grow(segments);
        self.check()
    }

    /// It will have so many more.
    pub fn grow(&self, segments: usize) {
        if self.segments.fetch_add(segments, Relaxed).saturating_add(segments) > self.limit {
            self.is_stopped.store(true, Relaxed);
        }
        self.poll();
    }

    /// Whether [`Self::check`] would fail.
    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.is_stopped.load(Relaxed)
    }

    /// Fails if the job has been stopped.
    pub fn check(&self) -> Result<(), Stop> {
        match self.is_stopped() {
            false => Ok(()),
            true if self.is_cancelled.load(Relaxed) => Err(Stop::Cancelled),
            true => Err(Stop::OverLimit(self.limit)),
        }
    }

    /// The lock is held during the report, so reports come one at a time and never go back.
    fn tell(&self, change: impl FnOnce(&mut Stage)) {
        let Some(report) = self.report else { return };
        let mut stage = self.stage.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut stage);
        if !self.is_stopped() && report(stage.done).is_break() {
            self.is_cancelled.store(true, Relaxed);
            self.is_stopped.store(true, Relaxed);
        }
    }
}
