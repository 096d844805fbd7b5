//! The long form of the property tests: many seeded drawings through the Bézier rounding.

use std::panic::catch_unwind;
use std::path::Path;
use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use planimap::Rounding;

use crate::support::checks::{self, Cost};
use crate::support::drawing::Drawing;
use crate::support::{bundles, generate};

/// Sizes as powers of two, and how many drawings in 1,000 have each.
const SIZES: [(i32, u64); 7] = [(3, 300), (5, 250), (7, 200), (10, 180), (14, 55), (20, 14), (32, 1)];
/// A job that takes longer than this is named as the soak goes.
const SLOW: Duration = Duration::from_secs(2);
/// A drawing that takes longer than this, with its checks, counts as a hang.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Clone, Copy, Default)]
struct Tally {
    drawings: u64,
    repaired: u64,
    flattened: u64,
    failed: u64,
    time: Duration,
    slowest: (Duration, u64),
}

fn size_class(seed: u64) -> usize {
    let mut ends = SIZES.iter().scan(0, |end, (_, share)| Some(*end + share).inspect(|&next| *end = next));
    ends.position(|end| seed * 387 % 1000 < end).unwrap_or(0)
}

/// Which drawings are made.
#[derive(Clone, Copy, clap::ValueEnum)]
pub(crate) enum Kind {
    /// Two to five curves, up to degree 7
    Small,
    /// Bundles of 10 to 200 near copies, and curves up to degree 15
    Bundles,
}

impl Kind {
    pub(crate) fn usual_count(self) -> usize {
        match self {
            Self::Small => 1_000_000,
            Self::Bundles => 20_000,
        }
    }

    pub(crate) fn drawing(self, seed: u64) -> Drawing {
        let size = 2f64.powi(SIZES[size_class(seed)].0);
        match self {
            Self::Small => generate::drawing(seed, size),
            Self::Bundles => bundles::drawing(seed, size),
        }
    }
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
pub(crate) fn run(kind: Kind, seeds: Vec<u64>, findings: &Path) -> Result<()> {
    let (tallies, running) = (Mutex::new([Tally::default(); SIZES.len()]), Mutex::new(Vec::new()));
    std::thread::scope(|scope| {
        let work = scope.spawn(|| {
            each_on_one_thread(&seeds, |seed| {
                lock(&running).push((Instant::now(), seed));
                let outcome = trial(&kind.drawing(seed), seed);
                let Cost { is_repaired, is_flattened, time } = outcome.clone().unwrap_or_default();
                if time > SLOW {
                    eprintln!("seed {seed} takes {} ms", time.as_millis());
                }
                lock(&running).retain(|&(_, other)| other != seed);
                let mut all = lock(&tallies);
                let tally = &mut all[size_class(seed)];
                tally.drawings += 1;
                tally.repaired += u64::from(is_repaired);
                tally.flattened += u64::from(is_flattened);
                tally.failed += u64::from(outcome.is_err());
                (tally.time, tally.slowest) = (tally.time + time, tally.slowest.max((time, seed)));
                drop(all);
                outcome.map(drop).or_else(|fault| record(kind, seed, &fault, findings))
            })
        });
        while !work.is_finished() {
            std::thread::sleep(Duration::from_millis(100));
            if let Some(&(_, seed)) = lock(&running).iter().find(|(start, _)| start.elapsed() > PATIENCE) {
                eprintln!("seed {seed} hangs:\n{:?}", kind.drawing(seed));
                std::process::exit(1);
            }
        }
        work.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })?;
    report(&*lock(&tallies))
}

/// Each core takes one seed after another, with a pool of its own. So a drawing's time holds no other drawing's work.
fn each_on_one_thread(seeds: &[u64], work: impl Fn(u64) -> Result<()> + Sync) -> Result<()> {
    let next = AtomicUsize::new(0);
    let worker = || {
        let mut own = std::iter::from_fn(|| seeds.get(next.fetch_add(1, Relaxed)).copied());
        rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| own.try_for_each(&work))
    };
    std::thread::scope(|scope| {
        let workers: Vec<_> = (0..rayon::current_num_threads()).map(|_| scope.spawn(worker)).collect();
        workers.into_iter().try_for_each(|one| one.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

fn lock<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

fn trial(drawing: &Drawing, seed: u64) -> Result<Cost, String> {
    let outcome =
        catch_unwind(|| checks::everything(drawing, Rounding::Bezier, seed).map_err(|fault| fault.to_string()));
    outcome.unwrap_or_else(|_| Err("it panics".into()))
}

/// Drops curves and end segments for as long as the drawing still fails.
fn record(kind: Kind, seed: u64, fault: &str, findings: &Path) -> Result<()> {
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
    let small = std::iter::successors(Some(kind.drawing(seed)), smaller).last().unwrap_or(Drawing(Vec::new()));
    let file = findings.join(format!("{seed}.txt"));
    eprintln!("{}: {fault}", file.display());
    std::fs::create_dir_all(findings)?;
    Ok(std::fs::write(file, format!("# {fault}\n{small:?}"))?)
}

fn report(tallies: &[Tally]) -> Result<()> {
    println!(
        "| Steps across | Drawings | Repaired | Last resort | Failed | Mean ms | Slowest ms (seed) |\n|---|---|---|---|---|---|---|"
    );
    for ((exponent, _), tally) in SIZES.iter().zip(tallies) {
        let Tally { drawings, repaired, flattened, failed, time, slowest: (slowest, seed) } = *tally;
        let (mean, slowest) = (time.as_secs_f64() * 1000.0 / drawings.max(1) as f64, slowest.as_millis());
        println!(
            "| 2^{exponent} | {drawings} | {repaired} | {flattened} | {failed} | {mean:.2} | {slowest} ({seed}) |"
        );
    }
    let total = |count: fn(&Tally) -> u64| tallies.iter().map(count).sum::<u64>();
    let (drawings, repaired, failed) = (total(|t| t.drawings), total(|t| t.repaired), total(|t| t.failed));
    let (slowest, seed) = tallies.iter().map(|tally| tally.slowest).max().unwrap_or_default();
    println!("{repaired} of {drawings} maps needed a repair, and {} the last resort", total(|t| t.flattened));
    println!("the slowest job took {} ms on one thread, at seed {seed}", slowest.as_millis());
    println!("soak: {} passed, {failed} failed", drawings - failed);
    ensure!(failed == 0, "the soak found faults");
    Ok(())
}
