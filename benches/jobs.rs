//! Whole jobs, from kurbo paths to a finished result, beside the peers in the same run.

mod peers;
mod settings;

use criterion::Criterion;
use peers::PEERS;
use planimap::kurbo::{BezPath, Circle, Shape};
use planimap::{Builder, Rounding};
use planimap_benches as drawings;
use rayon::prelude::*;

fn builders() -> impl Iterator<Item = (&'static str, Builder)> {
    Rounding::ALL.iter().map(|&rounding| (rounding.name(), Builder::new().grid(1.0).rounding(rounding)))
}

fn booleans(criterion: &mut Criterion) {
    let two_circles = [(0.0, 0.0), (12_345.0, 2_345.0)].map(|centre| Circle::new(centre, 10_000.0).to_path(100.0));
    for (name, operands, is_xor) in [
        ("union of 2 circles", two_circles.into(), false),
        ("union of 2000 circles", drawings::circles(2000), false),
        ("union of 3249 districts", drawings::districts(57), false),
        ("xor of 200 blobs", drawings::blobs(200), true),
        ("xor of 400 stars", drawings::stars(400), true),
        ("xor of 2 checker boards", drawings::checker(128), true),
    ] {
        let mut group = criterion.benchmark_group(name);
        for (rounding, builder) in builders() {
            group.bench_function(rounding, |b| {
                b.iter(|| if is_xor { builder.xor(&operands) } else { builder.union(&operands) })
            });
        }
        let together: BezPath = operands.iter().flatten().collect();
        for (name, peer) in PEERS {
            group.bench_function(name, |b| b.iter(|| peer(&together, is_xor)));
        }
    }
}

fn overlaps(criterion: &mut Criterion) {
    let (glyphs, mut group) = (drawings::glyphs(1000), criterion.benchmark_group("overlaps of 1000 glyphs"));
    for (rounding, builder) in builders() {
        group.bench_function(rounding, |b| {
            b.iter(|| glyphs.par_iter().all(|glyph| builder.remove_overlaps(glyph).is_ok()))
        });
    }
    for (name, peer) in PEERS {
        group.bench_function(name, |b| b.iter(|| glyphs.par_iter().for_each(|glyph| peer(glyph, false))));
    }
}

/// A peer strokes each glyph's contours with kurbo, and unites the stroke with the glyph.
fn offsets(criterion: &mut Criterion) {
    let builder = Builder::new().grid(1.0);
    let clean = |glyph: &BezPath| Some(builder.remove_overlaps(glyph).ok()?.to_bez_path());
    let glyphs: Vec<BezPath> = drawings::glyphs(300).iter().filter_map(clean).collect();
    for radius in [10.0, 60.0] {
        let mut group = criterion.benchmark_group(format!("offset of 300 glyphs by {radius}"));
        group.bench_function("bezier", |b| {
            b.iter(|| glyphs.par_iter().all(|glyph| builder.offset([glyph], radius).is_ok()))
        });
        group.bench_function("kurbo and linesweeper", |b| {
            b.iter(|| glyphs.par_iter().for_each(|glyph| peers::offset(glyph, radius)))
        });
    }
}

fn maps(criterion: &mut Criterion) {
    for (name, curves) in
        [("map of 500 strokes", drawings::strokes(500)), ("map of 4000 lines", drawings::segments(4000))]
    {
        let mut group = criterion.benchmark_group(name);
        for (rounding, builder) in builders() {
            group.bench_function(rounding, |b| b.iter(|| builder.map(&curves)));
        }
    }
}

fn main() {
    let mut criterion = settings::criterion(1);
    booleans(&mut criterion);
    overlaps(&mut criterion);
    offsets(&mut criterion);
    maps(&mut criterion);
    criterion.final_summary();
}
