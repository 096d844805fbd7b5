//! Progress, cancellation and the limit on segments.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use planimap::kurbo::{BezPath, Circle, Line, Shape};
use planimap::{Builder, Error, Rounding};

/// So many lines each way, which all cross.
fn lattice(count: u32) -> Vec<BezPath> {
    let (size, at) = (f64::from(10 * count + 20), |i: u32| f64::from(10 * i + 10));
    let lines = (0..count)
        .flat_map(|i| [Line::new((0.0, at(i)), (size, at(i) + 3.0)), Line::new((at(i), 0.0), (at(i) + 3.0, size))]);
    lines.map(|line| line.to_path(0.1)).collect()
}

fn builders() -> impl Iterator<Item = Builder> {
    Rounding::ALL.iter().map(|&rounding| Builder::new().grid(1.0).rounding(rounding))
}

#[test]
fn progress_rises_to_one_and_changes_nothing() {
    for builder in builders() {
        let seen = Arc::new(Mutex::new(Vec::new()));
        let log = seen.clone();
        let watched = builder.clone().progress(move |done| {
            log.lock().unwrap().push(done);
            Continue(())
        });
        let [plain, watched] = [builder, watched].map(|builder| builder.map(lattice(200)).unwrap());
        assert!(
            plain
                .edges()
                .map(|edge| edge.polycurve().to_bez_path())
                .eq(watched.edges().map(|edge| edge.polycurve().to_bez_path()))
        );
        let mut seen = seen.lock().unwrap();
        seen.dedup();
        assert!(seen.is_sorted() && seen.len() > 8 && seen[0] == 0.0 && seen.last() == Some(&1.0), "{seen:?}");
    }
}

#[test]
fn a_break_at_any_report_cancels_the_job() {
    let circles: Vec<BezPath> =
        (0..150).map(|i| Circle::new((f64::from(i % 15 * 70), f64::from(i / 15 * 70)), 100.0).to_path(0.1)).collect();
    for builder in builders() {
        for allowed in 0.. {
            let calls = Arc::new(AtomicUsize::new(0));
            let counter = calls.clone();
            let report =
                move |_| if counter.fetch_add(1, Ordering::Relaxed) < allowed { Continue(()) } else { Break(()) };
            let result = builder.clone().progress(report).xor(&circles);
            if calls.load(Ordering::Relaxed) <= allowed {
                assert!(allowed > 4 && result == builder.xor(&circles));
                break;
            }
            assert_eq!((result, calls.load(Ordering::Relaxed)), (Err(Error::Cancelled), allowed + 1));
        }
    }
}

#[test]
fn a_job_over_the_limit_is_refused_before_it_is_done() {
    for builder in builders() {
        assert_eq!(builder.clone().segment_limit(25_000).map(lattice(100)).unwrap().edges().len(), 20_200);
        assert_eq!(builder.clone().segment_limit(20_000).map(lattice(100)).err(), Some(Error::OverLimit(20_000)));
        // The crossings alone would fill tens of gigabytes.
        assert_eq!(builder.segment_limit(500_000).map(lattice(40_000)).err(), Some(Error::OverLimit(500_000)));
    }
}
