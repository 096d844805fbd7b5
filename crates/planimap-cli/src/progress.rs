//! A progress bar on standard error, if that is a terminal and the work turns out to be long.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use planimap::Builder;

const PATIENCE: Duration = Duration::from_millis(500);
const LENGTH: u64 = 1000;

/// It is wiped when it is dropped.
pub(crate) struct Bar {
    bar: Option<ProgressBar>,
    start: Instant,
}

impl Bar {
    pub(crate) fn new() -> Self {
        let style = || ProgressStyle::with_template("planimap: {wide_bar} {percent:>3}% {elapsed}").ok();
        let bar =
            io::stderr().is_terminal().then(style).flatten().map(|style| ProgressBar::new(LENGTH).with_style(style));
        Self { bar, start: Instant::now() }
    }

    /// A function that is told the share of the work that is done.
    pub(crate) fn reporter(&self) -> impl Fn(f64) -> ControlFlow<()> + Send + Sync + use<> {
        let (bar, start) = (self.bar.clone(), self.start);
        move |done| {
            if let Some(bar) = bar.as_ref().filter(|_| start.elapsed() > PATIENCE) {
                bar.set_position(bar.position().max((done * LENGTH as f64) as u64));
            }
            ControlFlow::Continue(())
        }
    }

    /// The builder, reporting to this bar.
    pub(crate) fn watch(&self, builder: Builder) -> Builder {
        if self.bar.is_some() { builder.progress(self.reporter()) } else { builder }
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        self.bar.iter().filter(|_| self.start.elapsed() > PATIENCE).for_each(ProgressBar::finish_and_clear);
    }
}
