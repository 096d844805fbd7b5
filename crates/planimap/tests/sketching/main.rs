//! Editing a map.

mod cancelled;
mod crowded;
mod islands;
mod known;
mod random;
// The other test binaries use the parts that this one does not.
#[allow(dead_code)]
#[path = "../support/mod.rs"]
mod support;

use planimap::PlanarMap;
use planimap::map::{FaceId, Location};
use support::drawing::Drawing;

type Map = PlanarMap<String>;

fn face_at<T>(map: &PlanarMap<T>, x: f64, y: f64) -> FaceId {
    let Location::Face(face) = map.locate((x, y)) else { panic!("{x} {y} is in no face") };
    face.id()
}

fn colour(map: &Map, x: f64, y: f64) -> &str {
    map.data(face_at(map, x, y)).map_or("", String::as_str)
}

/// The geometry and the data, whatever the ids.
fn content(map: &Map) -> String {
    let map = map.compacted();
    let edges: Vec<_> = map
        .edges()
        .map(|e| {
            (
                Drawing::of([e.polycurve()].into_iter()),
                e.sources().map(|s| (s.range, s.reversed)).collect::<Vec<_>>(),
                map.data(e.id()),
            )
        })
        .collect();
    format!("{edges:?} {:?}", map.faces().map(|face| map.data(face.id())).collect::<Vec<_>>())
}
