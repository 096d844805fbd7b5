//! The long form of the property tests: many seeded drawings through the Bézier rounding.

use std::panic::catch_unwind;
use std::path::Path;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use planimap::Rounding;
use rayon::prelude::*;

use crate::support::checks;
use crate::support::drawing::Drawing;
use crate::support::generate;

/// Sizes as powers of two, and how many drawings in 1,000 have each.
const SIZES: [(i32, u64); 7] = [(3, 300), (5, 250), (7, 200), (10, 180), (14, 55), (20, 14), (32, 1)];
/// A drawing that takes longer than this counts as a hang.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Default)]
struct Tally {
    drawings: u64,
    repaired: u64,
    failed: u64,
    time: Duration,
    slowest: (Duration, u64),
}

fn size_class(seed: u64) -> usize {
    let mut ends = SIZES.iter().scan(0, |end, (_, share)| Some(*end + share).inspect(|&next| *end = next));
    ends.position(|end| seed * 387 % 1000 < end).unwrap_or(0)
}

pub(crate) fn drawing(seed: u64) -> Drawing {
    generate::drawing(seed, 2f64.powi(SIZES[size_class(seed)].0))
}

pub(crate) fn seeds(first: u64, count: usize, size: Option<i32>) -> Result<Vec<u64>> {
    ensure!(
        size.is_none_or(|size| SIZES.iter().any(|class| class.0 == size)),
        "the sizes are {:?}",
        SIZES.map(|class| class.0)
    );
    Ok((first..).filter(|&seed| size.is_none_or(|size| SIZES[size_class(seed)].0 == size)).take(count).collect())
}

/// Failures are shrunk, and written into `findings` in the form that `fixtures/regressions` holds.
pub(crate) fn run(seeds: Vec<u64>, findings: &Path) -> Result<()> {
    let (tallies, running) = (Mutex::new([Tally::default(); SIZES.len()]), Mutex::new(Vec::new()));
    std::thread::scope(|scope| {
        let work = scope.spawn(|| {
            seeds.into_par_iter().try_for_each(|seed| {
                let start = Instant::now();
                lock(&running).push((start, seed));
                let outcome = trial(&drawing(seed), seed);
                let time = start.elapsed();
                lock(&running).retain(|&(_, other)| other != seed);
                let mut all = lock(&tallies);
                let tally = &mut all[size_class(seed)];
                tally.drawings += 1;
                tally.repaired += u64::from(outcome == Ok(true));
                tally.failed += u64::from(outcome.is_err());
                (tally.time, tally.slowest) = (tally.time + time, tally.slowest.max((time, seed)));
                drop(all);
                outcome.map(drop).or_else(|fault| record(seed, &fault, findings))
            })
        });
        while !work.is_finished() {
            std::thread::sleep(Duration::from_millis(100));
            if let Some(&(_, seed)) = lock(&running).iter().find(|(start, _)| start.elapsed() > PATIENCE) {
                eprintln!("seed {seed} hangs:\n{:?}", drawing(seed));
                std::process::exit(1);
            }
        }
        work.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    report(&*lock(&tallies))
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

/// Whether the map needed a repair.
fn trial(drawing: &Drawing, seed: u64) -> Result<bool, String> {
    let outcome =
        catch_unwind(|| checks::everything(drawing, Rounding::Bezier, seed).map_err(|fault| fault.to_string()));
    outcome.unwrap_or_else(|_| Err("it panics".into()))
}

/// Drops curves and end segments for as long as the drawing still fails.
fn record(seed: u64, fault: &str, findings: &Path) -> Result<()> {
    let smaller = |drawing: &Drawing| {
        let without = |number: usize, edit: fn(&mut Vec<Vec<_>>)| {
            let mut copy = drawing.clone();
            edit(&mut copy.0[number]);
            copy.0.retain(|curve| !curve.is_empty());
            copy
        };
        let edits: [fn(&mut Vec<Vec<_>>); 3] = [Vec::clear, |curve| drop(curve.pop()), |curve| drop(curve.remove(0))];
        let mut all = edits.into_iter().flat_map(|edit| (0..drawing.0.len()).map(move |number| without(number, edit)));
        all.find(|copy| trial(copy, seed).is_err())
    };
    let small = std::iter::successors(Some(drawing(seed)), smaller).last().unwrap_or(Drawing(Vec::new()));
    let file = findings.join(format!("{seed}.txt"));
    eprintln!("{}: {fault}", file.display());
    std::fs::create_dir_all(findings)?;
    Ok(std::fs::write(file, format!("# {fault}\n{small:?}"))?)
}

fn report(tallies: &[Tally]) -> Result<()> {
    println!(
        "| Steps across | Drawings | Repaired | Failed | Mean ms | Slowest ms (seed) |\n|---|---|---|---|---|---|"
    );
    for ((exponent, _), tally) in SIZES.iter().zip(tallies) {
        let Tally { drawings, repaired, failed, time, slowest: (slowest, seed) } = *tally;
        let (mean, slowest) = (time.as_secs_f64() * 1000.0 / drawings.max(1) as f64, slowest.as_millis());
        println!("| 2^{exponent} | {drawings} | {repaired} | {failed} | {mean:.2} | {slowest} ({seed}) |");
    }
    let total = |count: fn(&Tally) -> u64| tallies.iter().map(count).sum::<u64>();
    let (drawings, repaired, failed) = (total(|t| t.drawings), total(|t| t.repaired), total(|t| t.failed));
    println!("{repaired} of {drawings} maps needed a repair\nsoak: {} passed, {failed} failed", drawings - failed);
    ensure!(failed == 0, "the soak found faults");
    Ok(())
}
