//! Each stage of a job on its own.

mod settings;

use criterion::BatchSize;
use planimap::kurbo::{BezPath, PathEl, Point};
use planimap_benches as drawings;
use planimap_curve::{Chains, NodedEdges, Table};
use planimap_exact::FinePoint;
use planimap_flatten::{Polylines, Tolerance};
use planimap_topology::{Dcel, Face, Locator, Outlines, Side, Walker};

/// Each path is one subpath.
fn source_curves(paths: &[BezPath]) -> Chains<FinePoint> {
    let fine = |point: Point| FinePoint { x: (point.x * 256.0) as i64, y: (point.y * 256.0) as i64 };
    let mut curves = Chains::default();
    for path in paths {
        for segment in path.segments() {
            let start = kurbo::ParamCurve::start(&segment);
            match segment.as_path_el() {
                PathEl::CurveTo(a, b, end) => curves.push_segment(&[start, a, b, end].map(fine)),
                line => curves.push_segment(&[start, line.end_point().unwrap_or(start)].map(fine)),
            }
        }
        curves.finish();
    }
    curves
}

/// Labels the faces that an odd number of curves lie around.
struct Parity<'a> {
    noded: &'a NodedEdges,
    is_odd: bool,
    labels: Table<Face, Option<()>>,
}

impl Walker for Parity<'_> {
    fn cross(&mut self, side: Side) {
        self.is_odd ^= self.noded.sources(side.edge()).len() % 2 == 1;
    }

    fn arrive(&mut self, face: Face) {
        self.labels[face] = self.is_odd.then_some(());
    }
}

fn label(dcel: &Dcel) -> Table<Face, Option<()>> {
    let mut parity = Parity { noded: dcel.noded(), is_odd: false, labels: Table::filled(None, dcel.faces().len()) };
    dcel.walk(&mut parity);
    parity.labels
}

fn main() {
    let mut criterion = settings::criterion(1);
    for (name, paths) in [("1000 blobs", drawings::blobs(1000)), ("1000 stars", drawings::stars(1000))] {
        let (curves, tolerance) = (source_curves(&paths), Tolerance::default());
        let noded = planimap_snap::node(&curves, &Default::default()).expect("the drawing is within the limits").noded;
        let dcel = Dcel::new(noded.clone());
        let labels = label(&dcel);
        let periods: Vec<f64> = curves.iter().map(|curve| curve.segment_count() as f64).collect();
        let join = |noded: NodedEdges| noded.joined(&|curve| Some(periods[curve as usize]), &|_| false);

        criterion
            .benchmark_group("flatten")
            .bench_function(name, |b| b.iter(|| Polylines::new(&curves, tolerance, &Default::default())));
        criterion
            .benchmark_group("polyline rounding")
            .bench_function(name, |b| b.iter(|| planimap_polyline::node(&curves, tolerance, &Default::default())));
        criterion
            .benchmark_group("bezier rounding")
            .bench_function(name, |b| b.iter(|| planimap_snap::node(&curves, &Default::default())));
        criterion
            .benchmark_group("join")
            .bench_function(name, |b| b.iter_batched(|| noded.clone(), join, BatchSize::LargeInput));
        criterion
            .benchmark_group("topology")
            .bench_function(name, |b| b.iter_batched(|| noded.clone(), Dcel::new, BatchSize::LargeInput));
        criterion.benchmark_group("labels").bench_function(name, |b| b.iter(|| label(&dcel)));
        criterion.benchmark_group("outlines").bench_function(name, |b| b.iter(|| Outlines::new(&dcel, &labels)));
        criterion.benchmark_group("point index").bench_function(name, |b| b.iter(|| Locator::new(&dcel)));
    }
    criterion.final_summary();
}
