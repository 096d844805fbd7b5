//! How the time grows with ten times the input, and falls with a second thread.
//!
//! A ratio is between the best of some runs of each side, which take turns so that noise falls on both.

mod kinds;

use std::hint::black_box;
use std::time::Instant;

use planimap::kurbo::BezPath;
use planimap::{Builder, Rounding};
use planimap_benches::{self as drawings, AWKWARD, Maker};

/// Runs go on for about so many seconds, and at least three times.
const PATIENCE: f64 = 3.0;

type Job = fn(&Builder, &[BezPath]);

const MAP: Job = |builder, paths| assert!(black_box(builder.map(paths)).is_ok());
const UNION: Job = |builder, paths| assert!(black_box(builder.union(paths)).is_ok());
const XOR: Job = |builder, paths| assert!(black_box(builder.xor(paths)).is_ok());

const EVEN: [(&str, Maker, usize, Job); 4] = [
    ("circles", drawings::circles, 2000, UNION),
    ("blobs", drawings::blobs, 400, XOR),
    ("strokes", drawings::strokes, 500, MAP),
    ("lines", drawings::segments, 4000, MAP),
];

/// The best times of some things, in milliseconds.
fn race<const N: usize>(runners: [&dyn Fn(); N]) -> [f64; N] {
    let (start, mut best, mut turns) = (Instant::now(), [f64::INFINITY; N], 0);
    while turns < 3 || start.elapsed().as_secs_f64() < PATIENCE {
        for (best, runner) in best.iter_mut().zip(runners) {
            let start = Instant::now();
            runner();
            *best = best.min(start.elapsed().as_secs_f64() * 1000.0);
        }
        turns += 1;
    }
    best
}

/// Prints a row with some figures for each rounding, unless the arguments name only other rows.
fn row<const N: usize>(name: &str, measure: impl Fn(&Builder) -> [f64; N]) {
    if kinds::is_wanted(name) {
        let cells = Rounding::ALL.iter().map(|&rounding| measure(&Builder::new().grid(1.0).rounding(rounding)));
        let cells: String =
            cells.flatten().map(|figure| format!(" {figure:.*} |", if figure < 3.0 { 2 } else { 1 })).collect();
        println!("| {name} |{cells}");
    }
}

fn main() {
    println!(
        "| Ten times the input | Bézier: a tenth, ms | All, ms | Ratio | Polyline: a tenth, ms | All, ms | Ratio |"
    );
    let even = EVEN.map(|(name, make, count, job)| (name, make, 10 * count, job));
    for (name, make, count, job) in even.into_iter().chain(AWKWARD.map(|(name, make, count)| (name, make, count, MAP)))
    {
        let (small, large) = (make(count / 10), make(count));
        row(&format!("{count} {name}"), |builder| {
            let [tenth, all] = race([&|| job(builder, &small), &|| job(builder, &large)]);
            [tenth, all, all / tenth]
        });
    }

    for kind in kinds::wanted() {
        let [small, large] = [kind.count / 10, kind.count].map(|count| kind.prepare(count));
        row(&format!("{} {}", kind.count, kind.name), |builder| {
            // A job that is refused has no time.
            if small(builder).and(large(builder)).is_err() {
                return [f64::NAN; 3];
            }
            let [tenth, all] = race([&|| _ = black_box(small(builder)), &|| _ = black_box(large(builder))]);
            [tenth, all, all / tenth]
        });
    }

    println!(
        "\n| Threads | Bézier: one, ms | Two, ms | Speed-up | Ceiling | Polyline: one, ms | Two, ms | Speed-up | Ceiling |"
    );
    let pools =
        [1, 1, 2].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads start"));
    for (name, make, count, job) in EVEN {
        let paths = make(count);
        row(&format!("{count} {name} on two threads"), |builder| {
            let run = |pool: &rayon::ThreadPool| pool.install(|| job(builder, &paths));
            // Two whole jobs side by side share nothing, so they show what these cores can gain.
            let twice = || std::thread::scope(|scope| pools[..2].iter().for_each(|pool| _ = scope.spawn(|| run(pool))));
            let [one, two, both] = race([&|| run(&pools[0]), &|| run(&pools[2]), &twice]);
            [one, two, one / two, 2.0 * one / both]
        });
    }
}
