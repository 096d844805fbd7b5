//! The `planimap` command.

mod arguments;
mod canvas;
mod edit;
mod failure;
mod files;
mod fonts;
mod format;
mod jobs;
mod manual;
mod offsets;
mod operands;
mod overlaps;
mod overlay;
mod progress;
mod run;
mod stats;
mod values;

use std::fmt::Display;
use std::io::Write;
use std::process::ExitCode;

use arguments::{Command, Job};
use clap::Parser;
use failure::Failure;
use planimap_formats::{Limit, Limits};

/// The stack for all but nesting.
const BASE_STACK: usize = 2 << 20;

fn main() -> ExitCode {
    let command = Command::parse();
    command.check_usage().unwrap_or_else(|error| error.exit());
    run_with_threads(&command).unwrap_or_else(|failure| {
        let advice = failure.limit().map(|name| format!(" with --limit {name}=N")).unwrap_or_default();
        tell(format_args!("planimap: {failure}{advice}"));
        ExitCode::FAILURE
    })
}

fn run_with_threads(command: &Command) -> Result<ExitCode, Failure> {
    let nesting = command.options.limits().get(Limit::Nesting);
    let stack = nesting.saturating_mul(Limits::STACK_PER_LEVEL).saturating_add(BASE_STACK);
    let run = || {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(command.options.threads.map_or(0, usize::from));
        // This thread is one of the pool, so no job waits for another to wake.
        pool.stack_size(stack)
            .use_current_thread()
            .build_global()
            .map_err(|error| Failure::Threads(error.to_string()))?;
        run(command)
    };
    // Only on Unix is the first thread's stack known to be deep enough.
    if cfg!(unix) && nesting <= Limits::default().get(Limit::Nesting) {
        return run();
    }
    std::thread::scope(|scope| match std::thread::Builder::new().stack_size(stack).spawn_scoped(scope, run) {
        Ok(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(error) => Err(Failure::Threads(format!("{error}; each level of nesting needs room on their stacks"))),
    })
}

fn run(Command { job, options }: &Command) -> Result<ExitCode, Failure> {
    let mut status = ExitCode::SUCCESS;
    let stats = match job {
        Job::Map { inputs, close_gaps } => jobs::map(inputs, *close_gaps, options),
        Job::Union(inputs) => jobs::boolean(inputs, |builder, operands| builder.union(operands), options),
        Job::Intersect(inputs) => jobs::boolean(inputs, |builder, operands| builder.intersect(operands), options),
        Job::Subtract(inputs) => jobs::boolean(inputs, |builder, operands| builder.subtract(operands), options),
        Job::Xor(inputs) => jobs::boolean(inputs, |builder, operands| builder.xor(operands), options),
        Job::Divide(inputs) => jobs::divide(inputs, options),
        Job::Clip { inputs, outside } => jobs::clip(inputs, *outside, options),
        Job::RemoveOverlaps { inputs, .. } => overlaps::run(inputs, options).map(|(verdict, stats)| {
            status = verdict;
            stats
        }),
        Job::Offset(job) => offsets::offset(job, options),
        Job::Bisector(job) => offsets::bisector(job, options),
        Job::Overlay(layers) => overlay::run(layers, options),
        Job::Edit { steps, from } => edit::run(steps, from.as_deref(), options),
        Job::Completions { shell } => return manual::print(|text| manual::completions(*shell, text)).map(|()| status),
        Job::Man => return manual::print(manual::page).map(|()| status),
    }?;
    if options.stats {
        tell(stats);
    }
    Ok(status)
}

fn warn(warning: impl Display) {
    tell(format_args!("planimap: warning: {warning}"));
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn tell(line: impl Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
