//! Edits and point location: on maps of 10,000 and 100,000 edges at one density, in a frame with 1,000 and 100,000
//! islands, along a row, among hatching and nests, and over a stroke that is drawn 50 times. And how soon a cancelled edit returns.

mod settings;

use std::ops::ControlFlow::{Break, Continue};
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BatchSize, BenchmarkGroup, Criterion, SamplingMode};
use planimap::kurbo::{Affine, BezPath, Circle, Line, Point, Rect, Shape};
use planimap::map::Change;
use planimap::{Builder, Error, PlanarMap, Rounding};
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

/// Inserts each curve in turn and erases it again, and times the one and then the other.
fn insert_and_erase(group: &mut BenchmarkGroup<'_, WallTime>, prefix: &str, map: &mut PlanarMap, curves: &[BezPath]) {
    for (name, times_erasing) in [("insert", false), ("erase", true)] {
        let mut edit = |turn: usize| {
            let start = Instant::now();
            let id = map.insert(&curves[turn % curves.len()]).ok().and_then(|change| change.created_curves().next());
            let inserted = start.elapsed();
            id.map(|id| map.erase_curve(id));
            if times_erasing { start.elapsed() - inserted } else { inserted }
        };
        group.bench_function(format!("{prefix}{name}"), |b| {
            b.iter_custom(|count| (0..count as usize).map(&mut edit).sum())
        });
    }
}

fn scattered(criterion: &mut Criterion) {
    for (&rounding, count) in Rounding::ALL.iter().flat_map(|rounding| [(rounding, 510), (rounding, 4900)]) {
        let (builder, strokes) = (Builder::new().grid(1.0).rounding(rounding), drawings::strokes(count));
        let Ok(mut map) = builder.map(&strokes) else { continue };
        let half = 10_000.0 * (count as f64).sqrt();
        let curves = newcomers(&mut map, Point::new(half, half), 0.7 * half);
        let mut group = criterion.benchmark_group(format!("{}, {} edges", rounding.name(), map.edges().len()));
        group.bench_function("batch", |b| b.iter(|| builder.map(&strokes)));
        insert_and_erase(&mut group, "", &mut map, &curves);
        let mut points =
            curves.iter().flat_map(|curve| [curve.control_box().center(), curve.control_box().origin()]).cycle();
        group.bench_function("locate", |b| b.iter(|| points.next().map(|point| map.locate(point))));
    }
}

/// Squares at a pitch of 40 in so many columns, and a frame 100 steps around them.
fn framed_islands(count: u32, columns: u32) -> (Vec<BezPath>, Rect) {
    let corner = |i: u32| (f64::from(i % columns) * 40.0, f64::from(i / columns) * 40.0);
    let islands = (0..count).map(|i| Rect::from_origin_size(corner(i), (10.0, 10.0)));
    let frame = islands.clone().fold(Rect::ZERO, |all, island| all.union(island)).inflate(100.0, 100.0);
    (islands.chain([frame]).map(|shape| shape.to_path(1.0)).collect(), frame)
}

fn frames(criterion: &mut Criterion) {
    for (&rounding, count) in Rounding::ALL.iter().flat_map(|rounding| [(rounding, 1000u32), (rounding, 100_000)]) {
        let builder = Builder::new().grid(1.0).rounding(rounding);
        let mut group = criterion.benchmark_group(format!("{}, {count} islands", rounding.name()));
        let (shapes, frame) = framed_islands(count, count.isqrt());
        let Ok(mut map) = builder.map(&shapes) else { continue };
        let upright = |x: f64| Line::new((x, frame.y0 - 50.0), (x, frame.y1 + 50.0)).to_path(1.0);
        let edits = [
            ("a stub across the frame: ", Line::new((-130.0, 0.0), (-70.0, 9.0)).to_path(1.0)),
            ("a cut beside the islands: ", upright(-50.0)),
            ("a cut between the islands: ", upright(f64::from(count.isqrt() / 2) * 40.0 + 25.0)),
            ("a loop around the islands: ", frame.inflate(-50.0, -50.0).to_path(1.0)),
        ];
        for (name, curve) in edits {
            insert_and_erase(&mut group, name, &mut map, &[curve]);
        }
        let Ok(row) = builder.map(framed_islands(count, count).0) else { continue };
        let mut gaps = (0..count).step_by(97).map(|i| (f64::from(i) * 40.0 + 25.0, 10.0)).cycle();
        group.bench_function("locate in a row", |b| b.iter(|| gaps.next().map(|point| row.locate(point))));
    }
}

/// A short stroke across a few of many shapes whose boxes all overlap.
fn crowds(criterion: &mut Criterion) {
    type Shapes = fn(f64) -> BezPath;
    let kinds: [(&str, Shapes); 3] = [
        ("slanted lines", |i| Line::new((40.0 * i - 1e6, -1e6), (40.0 * i + 1e6, 1e6)).to_path(1.0)),
        ("nested squares", |i| Rect::ZERO.inflate(40.0 * i + 40.0, 40.0 * i + 40.0).to_path(1.0)),
        ("nested circles", |i| Affine::rotate(0.3) * Circle::new((0.0, 0.0), 40.0 * i + 40.0).to_path(1e9)),
    ];
    for ((name, shape), count) in kinds.into_iter().flat_map(|kind| [(kind, 1000), (kind, 10_000)]) {
        let Ok(mut map) = Builder::new().grid(1.0).map((0..count).map(|i| shape(f64::from(i)))) else { continue };
        let mut group = criterion.benchmark_group(format!("{count} {name}"));
        let start = Point::new(20.0 * f64::from(count) + 15.0, 3.0);
        insert_and_erase(&mut group, "", &mut map, &[Line::new(start, start + (120.0, 0.0)).to_path(1.0)]);
        group.bench_function("locate", |b| b.iter(|| map.locate(start)));
    }
}

fn redrawn(criterion: &mut Criterion) {
    let steps = include_str!("../fixtures/strokes/redraw.txt").lines();
    let passes: Vec<_> = steps.filter_map(|step| BezPath::from_svg(step.trim_start_matches("draw")).ok()).collect();
    for &rounding in Rounding::ALL {
        let builder = Builder::new().grid(0.1).rounding(rounding);
        let Ok(mut map) = builder.empty_map::<()>() else { continue };
        let mut dearest = (Duration::ZERO, map.clone(), &passes[0]);
        for pass in &passes {
            let (before, start) = (map.clone(), Instant::now());
            if map.insert(pass).is_ok() && start.elapsed() > dearest.0 {
                dearest = (start.elapsed(), before, pass);
            }
            map.truncate_history(0);
        }
        let mut group = criterion.benchmark_group(format!("{}, a stroke drawn 50 times", rounding.name()));
        group.sampling_mode(SamplingMode::Flat);
        group.bench_function("batch", |b| b.iter(|| builder.map(&passes)));
        group.bench_function("dearest pass", |b| {
            b.iter_batched_ref(|| dearest.1.clone(), |map| map.insert(dearest.2), BatchSize::LargeInput)
        });
    }
}

/// Prints the longest wait, from the moment at which an edit is cancelled until it returns, of 16 moments.
fn cancelled() {
    type Edit = fn(&mut PlanarMap) -> Result<Change, Error>;
    let edits: [(&str, Edit); 3] = [
        ("insert", |map| {
            map.insert(Affine::rotate(0.1) * BezPath::from_iter(drawings::strokes(2000).iter().flatten()))
        }),
        ("cut", |map| map.cut(Circle::new((7e5, 7e5), 4e5).to_path(100.0))),
        ("transform", |map| map.transform(Affine::rotate(0.3))),
    ];
    for &rounding in Rounding::ALL {
        let Ok(map) = Builder::new().grid(1.0).rounding(rounding).map(drawings::strokes(4900)) else { continue };
        for (name, edit) in edits {
            // How long the edit takes if it is cancelled after some time, and whether that came in time.
            let run = |after: Duration| {
                let mut copy = map.clone();
                let start = Instant::now();
                copy.set_progress(move |_| if start.elapsed() < after { Continue(()) } else { Break(()) });
                let outcome = edit(&mut copy);
                (start.elapsed(), outcome == Err(Error::Cancelled))
            };
            let (whole, mut longest) = (run(Duration::MAX).0, Duration::ZERO);
            for after in (0..16).map(|moment| whole * moment / 16) {
                if let (time, true) = run(after) {
                    longest = longest.max(time.saturating_sub(after));
                }
            }
            let (rounding, edges) = (rounding.name(), map.edges().len());
            println!("{rounding}, {edges} edges/cancelled {name}: returns within {longest:.0?}, of {whole:.0?} in all");
        }
    }
}

fn main() {
    let mut criterion = settings::criterion(2);
    scattered(&mut criterion);
    frames(&mut criterion);
    crowds(&mut criterion);
    redrawn(&mut criterion);
    criterion.final_summary();
    if std::env::args().skip(1).all(|word| word == "--bench" || word.contains("cancel")) {
        cancelled();
    }
}
