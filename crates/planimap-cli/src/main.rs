//! The `planimap` command.

mod arguments;
mod edit;
mod failure;
mod files;
mod jobs;
mod overlaps;
mod stats;

use std::io::Write;
use std::process::ExitCode;

use arguments::{Command, Job};
use clap::Parser;
use failure::Failure;

fn main() -> ExitCode {
    let command = Command::parse();
    command.check_usage().unwrap_or_else(|error| error.exit());
    run(&command).unwrap_or_else(|failure| {
        tell(format_args!("planimap: {failure}"));
        ExitCode::FAILURE
    })
}

fn run(command: &Command) -> Result<ExitCode, Failure> {
    let options = &command.options;
    let threads = options.threads.map_or(0, usize::from);
    // This thread is one of the pool, so no job waits for another to wake.
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .use_current_thread()
        .build_global()
        .map_err(Failure::Threads)?;
    let inputs = command.job.inputs().iter().map(|path| files::read(path)).collect::<Result<Vec<_>, _>>()?;
    let (status, stats) = if let Job::RemoveOverlaps { check: true, .. } = command.job {
        overlaps::check(&inputs, options)?
    } else {
        let (text, stats) = jobs::run(&command.job, &inputs, options)?;
        options.output.iter().try_for_each(|path| files::write(path, &text))?;
        (ExitCode::SUCCESS, stats)
    };
    if options.stats {
        tell(stats);
    }
    Ok(status)
}

/// Writes a line to standard error. If that is closed, there is nobody to tell.
fn tell(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
