//! Edits and point location on maps of 10,000 and 100,000 edges at one density, beside a batch build.

mod settings;

use std::time::Instant;

use planimap::kurbo::{Affine, BezPath, Point, Shape};
use planimap::{Builder, PlanarMap, Rounding};
use planimap_benches as drawings;

/// Curves that each cross about ten edges, all over the middle of the map.
fn newcomers(map: &mut PlanarMap, centre: Point, reach: f64) -> Vec<BezPath> {
    let place = |(stroke, turn): (BezPath, i32)| {
        let spread = |step: f64| (f64::from(turn) * step).fract() * 2.0 - 1.0;
        Affine::translate(
            centre + (reach * spread(0.754_877), reach * spread(0.569_840)) - stroke.bounding_box().center(),
        ) * stroke
    };
    let crosses_about_ten = |stroke: &BezPath| {
        let pieces =
            map.insert(stroke).ok().and_then(|change| Some(map.curve(change.created_curves().next()?)?.edges().len()));
        map.undo();
        pieces.is_some_and(|pieces| (9..=13).contains(&pieces))
    };
    drawings::strokes(2000).into_iter().zip(0..).map(place).filter(crosses_about_ten).take(200).collect()
}

fn main() {
    let mut criterion = settings::criterion(2);
    for (&rounding, count) in Rounding::ALL.iter().flat_map(|rounding| [(rounding, 510), (rounding, 4900)]) {
        let (builder, strokes) = (Builder::new().grid(1.0).rounding(rounding), drawings::strokes(count));
        let Ok(mut map) = builder.map(&strokes) else { continue };
        let half = 10_000.0 * (count as f64).sqrt();
        let curves = newcomers(&mut map, Point::new(half, half), 0.7 * half);
        let mut group = criterion.benchmark_group(format!("{}, {} edges", rounding.name(), map.edges().len()));
        group.bench_function("batch", |b| b.iter(|| builder.map(&strokes)));
        for (name, times_erasing) in [("insert", false), ("erase", true)] {
            let edit = |map: &mut PlanarMap, turn: usize| {
                let start = Instant::now();
                let id =
                    map.insert(&curves[turn % curves.len()]).ok().and_then(|change| change.created_curves().next());
                let inserted = start.elapsed();
                id.map(|id| map.erase_curve(id));
                if times_erasing { start.elapsed() - inserted } else { inserted }
            };
            group.bench_function(name, |b| {
                b.iter_custom(|count| (0..count as usize).map(|turn| edit(&mut map, turn)).sum())
            });
        }
        let mut points =
            curves.iter().flat_map(|curve| [curve.control_box().center(), curve.control_box().origin()]).cycle();
        group.bench_function("locate", |b| b.iter(|| points.next().map(|point| map.locate(point))));
    }
    criterion.final_summary();
}
