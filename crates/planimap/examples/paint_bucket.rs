//! An editor's paint bucket on a live map: a click closes a gap and paints as one undo step, and a renderer redraws
//! only what each report names. It needs the feature `serde`, to save the map and open it again.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, Write};

use planimap::kurbo::{BezPath, Shape};
use planimap::map::{Change, Part};
use planimap::{Builder, PlanarMap};

/// The widest gap that the bucket closes.
const GAP: f64 = 3.0;

/// A renderer's display list: a path for each edge, and one for each painted face.
#[derive(Default)]
struct Scene(BTreeMap<Part, BezPath>);

impl Scene {
    fn follow(&mut self, map: &PlanarMap<String>, change: &Change) -> String {
        for part in change.removed().chain(change.changed()) {
            self.0.remove(&part);
        }
        let path = |part| match part {
            Part::Edge(id) => Some(map.edge(id)?.polycurve().to_bez_path()),
            Part::Face(id) if map.data(id).is_some() => Some(map.face(id)?.to_bez_path()),
            _ => None,
        };
        let kept = self.0.len();
        self.0.extend(change.created().chain(change.changed()).filter_map(|part| Some((part, path(part)?))));

        let fills = self.0.iter().filter(|(part, _)| matches!(part, Part::Face(_)));
        let painted = fills.fold(0.0, |sum, (_, path)| sum + path.area());
        format!("redrew {} of {} paths, painted area {painted:.0}", self.0.len() - kept, self.0.len())
    }
}

/// Closes the gaps around a point and paints the face there. Where there is none, it leaves no undo step.
fn bucket(map: &mut PlanarMap<String>, at: (f64, f64), colour: &str) -> Result<Change, planimap::Error> {
    let (_, change) = map.transact(|map| {
        map.close_gaps_around(at, GAP)?;
        let face = map.locate(at).faces().find(|face| !face.is_unbounded()).map(|face| face.id());
        face.map(|face| map.set_data(face, Some(colour.into()))).transpose()
    })?;
    Ok(change)
}

fn run(out: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    let mut map = Builder::new().grid(0.01).empty_map()?;
    let mut scene = Scene::default();

    // The wall stops 2 short of where it began, so paint would leak out of the house.
    let strokes = [("wall", "M39 0H0V60H80V0H41"), ("roof", "M0 60Q40 120 80 60"), ("window", "M10 30h20v20h-20Z")];
    for (name, stroke) in strokes {
        let change = map.insert(BezPath::from_svg(stroke)?)?;
        writeln!(out, "{name}: {}", scene.follow(&map, &change))?;
    }
    for (name, at) in [("click inside", (60.0, 20.0)), ("click outside", (200.0, 20.0))] {
        let change = bucket(&mut map, at, "tomato")?;
        writeln!(out, "{name}: {}", scene.follow(&map, &change))?;
    }

    // The click outside left no step, so one undo takes back both the paint and the line that closed the gap.
    let change = map.undo().ok_or("nothing to undo")?;
    writeln!(out, "undo: {}", scene.follow(&map, &change))?;
    let change = map.redo().ok_or("nothing to redo")?;
    writeln!(out, "redo: {}", scene.follow(&map, &change))?;

    // Ids and history are not saved, so the face is found again by a point.
    let opened = PlanarMap::<String>::from_json(&map.to_json()?)?;
    let colour = opened.locate((60.0, 20.0)).faces().find_map(|face| opened.data(face.id())).ok_or("no paint")?;
    writeln!(out, "opened: {} edges, {} faces, a {colour} wall", opened.edges().len(), opened.faces().len())?;
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[test]
fn it_prints_the_known_answers() {
    let mut out = Vec::new();
    run(&mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    for answer in [
        "click inside: redrew 2 of 7 paths, painted area 4400",
        "click outside: redrew 0 of 7 paths, painted area 4400",
        "undo: redrew 0 of 5 paths, painted area 0",
        "opened: 6 edges, 3 faces, a tomato wall",
    ] {
        assert!(out.lines().any(|line| line == answer), "{answer} is not in\n{out}");
    }
}
