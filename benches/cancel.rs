//! How long a job goes on after it is asked to stop.
//!
//! A job can only be stopped when it reports. So one run finds the longest silence between two reports, and more runs
//! are cancelled at the start of that silence and at even intervals.

mod kinds;

use std::ops::ControlFlow::{Break, Continue};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use kinds::Run;
use planimap::{Builder, Error, Rounding};

const TRIALS: u32 = 7;

/// The times of the start, of each report and of the end of a whole run.
fn reports(run: &Run, builder: &Builder) -> Result<Vec<Duration>, Error> {
    let (start, times) = (Instant::now(), Arc::new(Mutex::new(vec![Duration::ZERO])));
    let log = times.clone();
    let report = move |_| {
        log.lock().expect("no report panics").push(start.elapsed());
        Continue(())
    };
    run(&builder.clone().progress(report))?;
    let mut times = times.lock().expect("no report panics").clone();
    times.push(start.elapsed());
    Ok(times)
}

/// How long after `wish` a run returns.
fn latency(run: &Run, builder: &Builder, wish: Duration) -> Duration {
    let start = Instant::now();
    _ = run(&builder.clone().progress(move |_| if start.elapsed() < wish { Continue(()) } else { Break(()) }));
    start.elapsed().saturating_sub(wish)
}

fn main() {
    println!("| Job | Rounding | Whole run, ms | Longest silence, ms | From, ms | Slowest cancel, ms |");
    for kind in kinds::wanted() {
        let run = kind.prepare(kind.count);
        for &rounding in Rounding::ALL {
            let builder = Builder::new().grid(1.0).rounding(rounding);
            print!("| {} {} | {} |", kind.count, kind.name, rounding.name());
            let times = match reports(&run, &builder) {
                Ok(times) => times,
                Err(error) => {
                    println!(" {error} |");
                    continue;
                }
            };
            let whole = times[times.len() - 1];
            let (silence, from) = times.windows(2).map(|pair| (pair[1] - pair[0], pair[0])).max().unwrap_or_default();
            let wishes = (1..=TRIALS).map(|trial| whole * trial / (TRIALS + 1)).chain([from]);
            let slowest = wishes.map(|wish| latency(&run, &builder, wish)).max().unwrap_or_default();
            for time in [whole, silence, from, slowest] {
                print!(" {:.1} |", time.as_secs_f64() * 1000.0);
            }
            println!();
        }
    }
}
