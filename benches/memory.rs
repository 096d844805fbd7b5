//! The most memory that is allocated at once during a job, besides its input.

mod kinds;

use peak_alloc::PeakAlloc;
use planimap::{Builder, Rounding};
use planimap_benches::{self as drawings, Maker};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

/// What a job returns, and its peak in bytes.
fn measured<T>(job: impl FnOnce() -> T) -> (T, usize) {
    let before = ALLOCATOR.current_usage();
    ALLOCATOR.reset_peak_usage();
    let result = job();
    (result, ALLOCATOR.peak_usage() - before)
}

fn main() {
    maps();
    println!("\n| Job | Rounding | Segments | Times those of a tenth | Peak, MB | Times the peak of a tenth |");
    for kind in kinds::wanted() {
        let runs = [kind.count / 10, kind.count].map(|count| kind.prepare(count));
        for &rounding in Rounding::ALL {
            let builder = Builder::new().grid(1.0).rounding(rounding);
            let [(few, tenth), (segments, peak)] = runs.each_ref().map(|run| measured(|| run(&builder)));
            let result = match (few, segments) {
                (Ok(few), Ok(segments)) => format!("{segments} | {:.1}", segments as f64 / few as f64),
                (Err(error), _) | (_, Err(error)) => format!("{error} |"),
            };
            let (name, megabytes, growth) = (rounding.name(), peak as f64 / 1e6, peak as f64 / tenth as f64);
            println!("| {} {} | {name} | {result} | {megabytes:.1} | {growth:.1} |", kind.count, kind.name);
        }
    }
}

fn maps() {
    println!(
        "| Drawing | Rounding | Edges | Segments | Peak, MB | Bytes an edge | A segment | Times the peak of a tenth |"
    );
    let all: [(&str, Maker, usize); 2] =
        [("lines", drawings::segments, 62_000), ("strokes", drawings::strokes, 48_000)];
    let wanted = all.into_iter().filter(|(name, _, count)| kinds::is_wanted(&format!("{count} {name}")));
    for ((name, make, count), &rounding) in
        wanted.flat_map(|one| Rounding::ALL.iter().map(move |rounding| (one, rounding)))
    {
        let [(tenth, ..), (peak, edges, segments)] = [count / 10, count].map(|count| {
            let (paths, builder) = (make(count), Builder::new().segment_limit(usize::MAX).grid(1.0).rounding(rounding));
            let (map, peak) = measured(|| builder.map(&paths).expect("the drawing is within the limits"));
            (peak, map.edges().len(), map.edges().flat_map(|edge| edge.polycurve().segments()).count())
        });
        let (megabytes, each, growth) = (peak / 1_000_000, peak / edges, peak as f64 / tenth as f64);
        println!(
            "| {count} {name} | {} | {edges} | {segments} | {megabytes} | {each} | {} | {growth:.1} |",
            rounding.name(),
            peak / segments
        );
    }
}
