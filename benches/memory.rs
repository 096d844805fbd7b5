//! The most memory that is allocated at once while a map is built, besides its input.

use peak_alloc::PeakAlloc;
use planimap::{Builder, Rounding};
use planimap_benches::{self as drawings, Maker};

#[global_allocator]
static ALLOCATOR: PeakAlloc = PeakAlloc;

fn main() {
    println!(
        "| Drawing | Rounding | Edges | Segments | Peak, MB | Bytes an edge | A segment | Times the peak of a tenth |"
    );
    let all: [(&str, Maker, usize); 2] =
        [("lines", drawings::segments, 62_000), ("strokes", drawings::strokes, 48_000)];
    for ((name, make, count), &rounding) in
        all.into_iter().flat_map(|one| Rounding::ALL.iter().map(move |rounding| (one, rounding)))
    {
        let [(tenth, ..), (peak, edges, segments)] = [count / 10, count].map(|count| {
            let (paths, builder) = (make(count), Builder::new().segment_limit(usize::MAX).grid(1.0).rounding(rounding));
            let before = ALLOCATOR.current_usage();
            ALLOCATOR.reset_peak_usage();
            let map = builder.map(&paths).expect("the drawing is within the limits");
            let peak = ALLOCATOR.peak_usage() - before;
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
