//! Edits report their progress, and can be cancelled.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use planimap::kurbo::{Affine, BezPath, Circle, Line, Shape};
use planimap::map::Change;
use planimap::{Error, Rounding};

use crate::random::parts;
use crate::support::checks::{self, builder};
use crate::{Map, content};

type Edit = fn(&mut Map) -> Result<Change, Error>;

/// So many lines each way, all within 800 steps.
fn lattice(count: u32, shift: f64) -> BezPath {
    let places = (0..count).map(|i| f64::from(i * 780 / count) + shift);
    let lines =
        places.flat_map(|at| [Line::new((0.0, at), (800.0, at + 3.0)), Line::new((at, 0.0), (at + 3.0, 800.0))]);
    lines.flat_map(|line| line.to_path(1.0)).collect()
}

/// A painted lattice and a broken line, with a step to undo and one to redo.
fn painted(rounding: Rounding, count: u32) -> Map {
    let broken = BezPath::from_svg("M0 -50H90 M99 -50H190 M199 -50H290").unwrap();
    let mut map: Map = builder(rounding).map([lattice(count, 5.0), broken]).unwrap().with_data();
    for (number, face) in Vec::from_iter(map.faces().map(|face| face.id())).into_iter().enumerate() {
        map.set_data(face, Some(number.to_string())).unwrap();
    }
    map.insert(Circle::new((900.0, 900.0), 20.0).to_path(1.0)).unwrap();
    map.undo();
    map
}

/// Lets so many reports pass, and counts all.
pub(crate) fn allow(map: &mut Map, allowed: usize) -> Arc<AtomicUsize> {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    map.set_progress(move |_| if counter.fetch_add(1, Relaxed) < allowed { Continue(()) } else { Break(()) });
    calls
}

const EDITS: [Edit; 7] = [
    |map| map.insert(lattice(8, 17.0)),
    |map| map.cut(Circle::new((400.0, 400.0), 300.0).to_path(1.0)),
    |map| map.transform(Affine::rotate(0.3)),
    |map| {
        let curve = map.curves().next().unwrap().id();
        map.transform_curve(curve, Affine::rotate(0.5))
    },
    |map| map.merge_faces(Vec::from_iter(map.faces().map(|face| face.id()))),
    |map| map.close_gaps(20.0),
    |map| map.translate(7, 7),
];

/// The edits of the small map are turned round, and those of the large one go back to a copy.
#[test]
fn a_break_at_any_report_leaves_the_map_and_its_history_as_they_were() {
    for (&rounding, count) in Rounding::ALL.iter().flat_map(|rounding| [(rounding, 4), (rounding, 26)]) {
        for (number, edit) in EDITS.into_iter().enumerate() {
            let mut map = painted(rounding, count);
            let (before, mut unbroken) = (parts(&map), map.clone());
            let calls = allow(&mut unbroken, usize::MAX);
            assert!(!edit(&mut unbroken).unwrap().is_empty());
            let reports = calls.load(Relaxed);
            for allowed in (0..reports).step_by(1 + reports / 12).chain([reports - 1]) {
                let calls = allow(&mut map, allowed);
                assert_eq!(
                    (edit(&mut map), calls.load(Relaxed)),
                    (Err(Error::Cancelled), allowed + 1),
                    "edit {number}"
                );
                assert!(parts(&map) == before && map.can_redo(), "edit {number}, after {allowed} reports");
            }
            checks::valid_map(&map).unwrap();
            allow(&mut map, usize::MAX);
            edit(&mut map).unwrap();
            assert!(content(&map) == content(&unbroken), "edit {number}");
            assert!(map.undo().is_some() && parts(&map) == before, "edit {number}");
        }
    }
}

#[test]
fn the_progress_of_an_edit_rises_to_one_and_goes_on_while_edges_are_swapped() {
    for &rounding in Rounding::ALL {
        let (mut map, seen) = (painted(rounding, 30), Arc::new(Mutex::new(Vec::new())));
        let log = seen.clone();
        map.set_progress(move |done| {
            log.lock().unwrap().push(done);
            Continue(())
        });
        map.insert(lattice(30, 17.0)).unwrap();
        let seen = seen.lock().unwrap();
        assert!(seen.is_sorted() && seen[0] == 0.0 && seen.last() == Some(&1.0));
        assert!(seen.iter().filter(|&&done| 0.75 < done && done < 1.0).count() > 100);
    }
}

#[test]
fn maps_that_are_made_from_one_report_as_it_does() {
    let mut map = painted(Rounding::default(), 4);
    allow(&mut map, 0);
    assert_eq!(map.compacted().insert(lattice(2, 17.0)), Err(Error::Cancelled));
    assert_eq!(map.overlay(&map).err(), Some(Error::Cancelled));
    assert_eq!(map.with_rounding(Rounding::default()).err(), Some(Error::Cancelled));
}
