//! Whole jobs, from kurbo paths to a finished result, beside i_overlay in the same run.

mod drawings;

use criterion::Criterion;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use planimap::kurbo::{self, BezPath, PathEl, Point};
use planimap::{Builder, Rounding};

type Rings = Vec<Vec<IntPoint<i32>>>;

/// i_overlay takes two operands of integer polygons. The shapes are simple and wound alike, so a fill rule does the job.
fn with_i_overlay(operands: &[BezPath], rule: OverlayRule, fill: FillRule) -> Vec<Rings> {
    let flatten = |paths: &[BezPath]| {
        let (mut rings, int) = (Rings::new(), |p: Point| IntPoint::new(p.x.round() as i32, p.y.round() as i32));
        kurbo::flatten(paths.iter().flatten(), 1.0, |element| match (element, rings.last_mut()) {
            (PathEl::MoveTo(point), _) => rings.push(vec![int(point)]),
            (PathEl::LineTo(point), Some(ring)) => ring.push(int(point)),
            _ => {}
        });
        rings
    };
    Overlay::from_subj_and_clip(&flatten(&operands[..1]), &flatten(&operands[1..])).overlay(rule, fill)
}

fn builders() -> impl Iterator<Item = (&'static str, Builder)> {
    Rounding::ALL.iter().map(|&rounding| (rounding.name(), Builder::new().grid(1.0).rounding(rounding)))
}

fn booleans(criterion: &mut Criterion) {
    for (name, operands, is_union) in [
        ("union of 2 circles", drawings::circles(2), true),
        ("union of 2000 circles", drawings::circles(2000), true),
        ("xor of 400 stars", drawings::stars(400), false),
        ("xor of 2 checker boards", drawings::checker(128), false),
    ] {
        let mut group = criterion.benchmark_group(name);
        for (rounding, builder) in builders() {
            group.bench_function(rounding, |b| {
                b.iter(|| if is_union { builder.union(&operands) } else { builder.xor(&operands) })
            });
        }
        let (rule, fill) =
            if is_union { (OverlayRule::Union, FillRule::NonZero) } else { (OverlayRule::Xor, FillRule::EvenOdd) };
        group.bench_function("i_overlay", |b| b.iter(|| with_i_overlay(&operands, rule, fill)));
    }
}

fn maps(criterion: &mut Criterion) {
    let (strokes, mut group) = (drawings::strokes(500), criterion.benchmark_group("map of 500 strokes"));
    for (rounding, builder) in builders() {
        group.bench_function(rounding, |b| b.iter(|| builder.map(&strokes)));
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    booleans(&mut criterion);
    maps(&mut criterion);
    criterion.final_summary();
}
