//! Editing a map: random edits against a model, and small drawings whose answers are known.

// The other test binaries use the parts that this one does not.
#[allow(dead_code)]
mod support;

use std::collections::BTreeMap;

use planimap::kurbo::{Affine, BezPath, Circle, Line, Point, Shape};
use planimap::map::{Change, EdgeId, FaceId, Location, Part, Stack};
use planimap::{Error, PlanarMap, Rounding, validate};
use support::checks::{self, Outcome, builder, ensure};
use support::drawing::Drawing;
use support::generate::{self, Random};

type Map = PlanarMap<String>;

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn maps(data: &str) -> impl Iterator<Item = Map> {
    Rounding::ALL.iter().map(move |&rounding| builder(rounding).map([path(data)]).unwrap().with_data())
}

fn face_at<T>(map: &PlanarMap<T>, x: f64, y: f64) -> FaceId {
    let Location::Face(face) = map.locate((x, y)) else { panic!("{x} {y} is in no face") };
    face.id()
}

fn paint(map: &mut Map, x: f64, y: f64, colour: &str) {
    map.set_data(face_at(map, x, y), Some(colour.into())).unwrap();
}

fn colour(map: &Map, x: f64, y: f64) -> &str {
    map.data(face_at(map, x, y)).map_or("", String::as_str)
}

fn erase(map: &mut Map, x: f64, y: f64) -> Change {
    map.erase_edge(map.nearest_edge((x, y), 1e9).unwrap().edge.id()).unwrap()
}

fn counts<T>(map: &PlanarMap<T>) -> [usize; 4] {
    validate::map(map).unwrap();
    [map.vertices().len(), map.edges().len(), map.faces().len(), map.curves().len()]
}

/// All that can be seen of each part, by its id.
fn parts(map: &Map) -> BTreeMap<Part, String> {
    let sorted = |mut all: Vec<String>| {
        all.sort();
        all
    };
    let vertices = map.vertices().map(|v| {
        (
            v.id().into(),
            format!("{} {:?}", v.point(), sorted(v.sides().map(|s| format!("{:?}", s.edge().id())).collect())),
        )
    });
    let edges = map.edges().map(|e| {
        (
            e.id().into(),
            format!(
                "{:?} {:?}",
                Drawing::of([e.polycurve()].into_iter()),
                e.sources().map(|s| (s.curve, s.range, s.reversed)).collect::<Vec<_>>()
            ),
        )
    });
    let sides = |face: planimap::map::Face<'_>| {
        sorted(face.sides().map(|s| format!("{:?} {}", s.edge().id(), s == s.edge().sides()[0])).collect())
    };
    let faces = map.faces().chain([map.unbounded_face()]).map(|f| (f.id().into(), format!("{:?}", sides(f))));
    let curves = map.curves().map(|c| (c.id().into(), format!("{:?}", c.to_curves())));
    vertices
        .chain(edges)
        .chain(faces)
        .chain(curves)
        .map(|(part, text): (Part, _)| (part, format!("{text} {:?}", map.data(part))))
        .collect()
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

/// A renderer that follows the report ends up with the map as it is.
fn check_report(before: &BTreeMap<Part, String>, after: &BTreeMap<Part, String>, change: &Change) -> Outcome {
    let mut followed = before.clone();
    let is_sound = change.removed().all(|part| followed.remove(&part).is_some())
        && change
            .created()
            .all(|part| after.get(&part).is_some_and(|text| followed.insert(part, text.clone()).is_none()))
        && change
            .changed()
            .all(|part| after.get(&part).is_some_and(|text| followed.insert(part, text.clone()).is_some()));
    ensure(is_sound && followed == *after, || {
        format!("the report misses something: {:?}", after.iter().find(|(part, text)| followed.get(part) != Some(text)))
    })
}

/// A generated drawing at the origin.
fn drawing(seed: u64, size: f64) -> Drawing {
    (0..).map(|turn| generate::drawing(seed * 64 + turn, size)).find(|drawing| drawing.0[0][0][0].y >= 0.0).unwrap()
}

/// One edit, picked by geometry alone, so that it is the same on equal maps with other ids.
fn random_edit(map: &mut Map, curves: &Drawing, size: f64, random: &mut Random) -> Result<Change, Error> {
    let point = (Point::new(size / 2.0, size / 2.0) + random.offset(size / 2.0)).round();
    let (curve, choice) = (Drawing(vec![curves.0[random.below(curves.0.len())].clone()]), random.below(24));
    let edge = map.nearest_edge(point, f64::INFINITY).map(|nearest| nearest.edge);
    let source = edge.and_then(|edge| edge.sources().next()).map(|source| source.curve);
    let face = edge.map(|edge| edge.faces()[0].id());
    let turn = Affine::rotate_about(random.unit(), point)
        * Affine::scale_non_uniform(1.0, if random.below(4) == 0 { -1.0 } else { 1.0 });
    match (choice, edge.map(|edge| edge.id()).zip(source).zip(face)) {
        (0..=4, Some(((edge, _), _))) => map.erase_edge(edge),
        (5 | 6, Some(((_, source), _))) => map.erase_curve(source),
        (7 | 8, Some((_, face))) if face != map.unbounded_face().id() => {
            map.set_data(face, Some(format!("paint {point}")))
        }
        (9, Some(((edge, _), _))) => map.set_data(edge, Some(format!("ink {point}"))),
        (10, Some((_, face))) => map.clean(face),
        (11, Some(((_, source), _))) => map.transform_curve(source, Affine::translate(random.offset(size / 8.0))),
        (12, _) => match random.below(4) {
            0 => map.transform(turn),
            1 => map.translate(3, -2),
            2 => map.close_gaps(size / 8.0),
            _ => map.cut(Circle::new(point, size / 2.0).to_path(size)),
        },
        (13, _) => map.insert(Circle::new(point, (size * random.unit() / 4.0).ceil()).to_path(size)),
        _ => map.insert(curve.curves()),
    }
}

/// Seeds beyond the usual ones that have shown a fault.
const ONCE_FAILED: [u64; 2] = [216, 312];

fn for_runs(cases: u64, run: impl Fn(Rounding, f64, u64) -> Outcome) {
    for (&rounding, seed) in
        Rounding::ALL.iter().flat_map(|rounding| (0..cases).chain(ONCE_FAILED).map(move |seed| (rounding, seed)))
    {
        let size = [8.0, 40.0, 300.0, 5000.0][seed as usize % 4];
        run(rounding, size, seed).unwrap_or_else(|fault| panic!("{rounding:?}, seed {seed}: {fault}"));
    }
}

#[test]
fn random_edits_stay_valid_are_reported_and_can_be_undone() {
    let edge_types = std::cell::RefCell::new([[0; 8]; 2]);
    for_runs(100, |rounding, size, seed| {
        let (curves, mut random) =
            (Drawing([drawing(seed, size).0, drawing(seed + 9999, size).0].concat()), Random(seed));
        let mut map: Map = builder(rounding).map([curves.operand(seed as usize % 3).curves()])?.with_data();
        let mut states = vec![parts(&map)];
        for step in 0..16 {
            let change = random_edit(&mut map, &curves, size, &mut random).map_err(|e| format!("step {step}: {e}"))?;
            checks::valid_map(&map).map_err(|fault| format!("step {step}: {fault}"))?;
            let state = parts(&map);
            check_report(&states[states.len() - 1], &state, &change)
                .map_err(|fault| format!("step {step}: {fault}"))?;
            states.extend((!change.is_empty()).then_some(state));
            (0..16).for_each(|i| edge_types.borrow_mut()[i / 8][i % 8] += change.edge_types()[i / 8][i % 8]);
        }
        checks::locates(&curves, &map)?;
        for (from, to) in (1..states.len()).rev().map(|i| (i, i - 1)).chain((1..states.len()).map(|i| (i - 1, i))) {
            let change = if to < from { map.undo() } else { map.redo() }.ok_or("the history is too short")?;
            ensure(parts(&map) == states[to], || format!("going from state {from} to {to} gives another"))?;
            check_report(&states[from], &states[to], &change)?;
        }
        checks::valid_map(&map)
    });
    assert!(edge_types.borrow().as_flattened().iter().all(|&count| count > 0), "{edge_types:?}");
}

#[test]
fn a_transaction_is_one_step_and_a_failed_one_leaves_the_history_as_it_was() {
    for_runs(40, |rounding, size, seed| {
        let (curves, mut random) = (drawing(seed, size), Random(seed));
        let mut map: Map = builder(rounding).map([curves.curves()])?.with_data();
        let mut several = |map: &mut Map| {
            assert!(!map.can_undo() && !map.can_redo());
            for _ in 0..4 {
                match random.below(6) {
                    0 => _ = map.undo(),
                    1 => _ = map.transact(|map| random_edit(map, &curves, size, &mut random))?,
                    _ => _ = random_edit(map, &curves, size, &mut random)?,
                }
            }
            Ok::<(), Error>(())
        };
        let mut states = vec![parts(&map)];
        while states.len() < 4 {
            let (((), change), state) = (map.transact(&mut several)?, parts(&map));
            check_report(&states[states.len() - 1], &state, &change)?;
            states.extend((!change.is_empty()).then_some(state));
        }
        for (from, to) in [(3, 2), (2, 1), (1, 0), (0, 1), (1, 2), (2, 3)] {
            let failed = map.transact(|map| several(map).and(Err::<(), _>(Error::Cancelled)));
            ensure(failed == Err(Error::Cancelled) && parts(&map) == states[from], || "a failure shows".into())?;
            let change = if to < from { map.undo() } else { map.redo() }.ok_or("the history is too short")?;
            ensure(parts(&map) == states[to], || format!("going from state {from} to {to} gives another"))?;
            ensure([map.can_undo(), map.can_redo()] == [to > 0, to < 3], || "the history is too long".into())?;
            check_report(&states[from], &states[to], &change)?;
        }
        checks::valid_map(&map)
    });
}

#[test]
fn the_history_can_be_bounded_and_survives_what_a_transaction_does_to_the_map() {
    for mut map in maps("M0 0H9V9H0Z") {
        ["red", "green", "blue"].into_iter().for_each(|colour| paint(&mut map, 1.0, 1.0, colour));
        let failed = map.transact(|map| {
            paint(map, 1.0, 1.0, "black");
            map.truncate_history(0);
            Err::<(), _>("no")
        });
        assert_eq!((failed, colour(&map, 1.0, 1.0), map.can_undo()), (Err("no"), "blue", false));
        ["red", "green", "white"].into_iter().for_each(|colour| paint(&mut map, 1.0, 1.0, colour));
        map.truncate_history(2);
        assert_eq!((std::iter::from_fn(|| map.undo()).count(), colour(&map, 1.0, 1.0)), (2, "red"));

        map.insert(path("M-1 4H10")).unwrap();
        let other = maps("M0 0H5").next().unwrap();
        map.transact(|map| Ok::<_, Error>(std::mem::replace(map, other))).unwrap();
        while map.undo().is_some() {}
        assert_eq!(counts(&map), [2, 1, 0, 1]);
    }
}

#[test]
fn an_edit_that_changes_nothing_is_no_step_and_spares_what_can_be_redone() {
    for mut map in maps("M0 0H9V9H0Z") {
        paint(&mut map, 1.0, 1.0, "red");
        map.undo();
        let square = face_at(&map, 1.0, 1.0);
        let changes = [
            map.erase_edges([]),
            map.clean(square),
            map.set_data(square, None),
            map.insert(BezPath::new()),
            map.close_gaps_around((50.0, 50.0), 3.0),
            map.transact(|map| map.insert(path("M-1 4H10")).map(|_| map.undo())).map(|(_, change)| change),
        ];
        assert_eq!(changes.map(|change| change.unwrap().is_empty()), [true; 6]);
        assert!(!map.can_undo() && map.redo().is_some() && colour(&map, 1.0, 1.0) == "red");
    }
    assert_eq!(planimap::Builder::new().empty_map::<()>().err(), Some(Error::NoGrid));
}

#[test]
fn a_stretch_through_the_start_of_a_loop_may_collapse_on_either_side_of_it() {
    // The loop starts just beside a line that cuts it, and is erased beyond that line.
    for (data, &rounding) in ["M40 0L900 0L0 900L-900 0Z", "M40 0L-900 0L0 900L900 0Z"]
        .into_iter()
        .flat_map(|data| Rounding::ALL.iter().map(move |rounding| (data, rounding)))
    {
        let mut map: Map = builder(rounding).map([path(data), path("M0 -100V1000")]).unwrap().with_data();
        erase(&mut map, -450.0, 450.0);
        map.transform(Affine::scale(0.01)).unwrap();
        for &other in Rounding::ALL {
            assert_eq!(counts(&map.with_rounding(other).unwrap()), [4, 4, 1, 2], "{data} {rounding:?} {other:?}");
        }
    }
}

#[test]
fn edits_keep_to_the_segment_limit() {
    let lattice = path(&(0..40).map(|i| format!("M{i}0 -5V500 M-5 {i}0H500")).collect::<String>());
    for &rounding in Rounding::ALL {
        let mut map: Map = builder(rounding).segment_limit(1000).empty_map().unwrap();
        let over = Err(Error::OverLimit(1000));
        for mut copy in [map.clone(), map.compacted(), map.with_rounding(Rounding::default()).unwrap()] {
            assert_eq!([&copy.insert(&lattice), &copy.cut(&lattice)], [&over; 2]);
            assert_eq!((counts(&copy), copy.can_undo()), ([0; 4], false));
        }
        map.set_segment_limit(100_000);
        map.insert(&lattice).unwrap();
        map.set_segment_limit(1000);
        assert_eq!(map.transform(Affine::rotate(0.3)), over);
        map.insert(path("M104 104L115 106")).unwrap();
        assert_eq!(counts(&map)[2..], [39 * 39, 81]);
    }
}

#[test]
fn ids_pass_through_numbers_and_made_up_ones_are_refused() {
    for mut map in maps("M0 0H9V9H0Z M0 4H9") {
        assert!(map.faces().all(|face| FaceId::from_bits(face.id().to_bits()) == face.id()));
        let gone = map.nearest_edge((4.0, 4.0), 1.0).unwrap().edge.id();
        assert_eq!([(4.0, 1.0), (4.0, 4.0), (0.0, 4.0)].map(|at| map.locate(at).faces().len()), [1, 2, 3]);
        map.erase_edge(gone).unwrap();
        for bits in [gone.to_bits(), gone.to_bits() + (1 << 32), gone.to_bits() - (1 << 32), 0, u64::MAX] {
            assert_eq!(map.erase_edge(EdgeId::from_bits(bits)), Err(Error::Stale(EdgeId::from_bits(bits).into())));
        }
    }
}

#[cfg(feature = "polyline")]
#[test]
fn with_polylines_insertions_and_erased_curves_give_exactly_the_batch_map() {
    let geometry = |map: &Map| {
        let map = map.compacted();
        let ranges = |edge: planimap::map::Edge<'_>| {
            edge.sources().map(|s| format!("{:?}", (s.range, s.reversed))).collect::<std::collections::BTreeSet<_>>()
        };
        (
            Drawing::of(map.edges().map(|edge| edge.polycurve())),
            map.edges().map(ranges).collect::<Vec<_>>(),
            map.faces().map(|face| face.to_bez_path()).collect::<Vec<_>>(),
        )
    };
    for seed in (0..400).chain([1532]) {
        let (size, mut random) = ([8.0, 40.0, 300.0, 5000.0][seed as usize % 4], Random(seed));
        let mut curves = [drawing(seed, size).0, drawing(seed + 9999, size).0].concat();
        (0..curves.len()).for_each(|i| curves.swap(i, random.below(i + 1)));
        let (mut map, mut ids) = (builder(Rounding::Polyline).empty_map().unwrap(), Vec::new());
        let batch = |curves: &[_]| {
            builder(Rounding::Polyline)
                .map([Drawing(curves.iter().rev().cloned().collect()).curves()])
                .unwrap()
                .with_data()
        };
        for curve in &curves {
            ids.extend(map.insert(Drawing(vec![curve.clone()]).curves()).unwrap().created_curves());
        }
        assert_eq!(geometry(&map), geometry(&batch(&curves)), "seed {seed}");
        ids[..2].iter().for_each(|&id| _ = map.erase_curve(id).unwrap());
        assert_eq!(geometry(&map), geometry(&batch(&curves[2..])), "seed {seed}");
    }
}

#[cfg(feature = "serde")]
#[test]
fn saving_and_opening_changes_nothing_and_nor_does_it_change_later_edits() {
    for_runs(80, |rounding, size, seed| {
        let (curves, mut random) = (drawing(seed, size), Random(seed));
        let mut map: Map = builder(rounding).map([curves.curves()])?.with_data();
        (0..8).try_for_each(|_| random_edit(&mut map, &curves, size, &mut random).map(drop))?;
        let mut opened = Map::from_json(&map.to_json()?)?;
        ensure(opened.to_json()? == map.to_json()?, || "it is saved differently".into())?;
        for step in 0..8 {
            ensure(content(&opened) == content(&map), || format!("they differ after {step} edits"))?;
            random_edit(&mut opened, &curves, size, &mut Random(random.0))?;
            random_edit(&mut map, &curves, size, &mut random)?;
        }
        Ok(())
    });
}

#[test]
fn splitting_faces_keeps_the_paint_at_every_clear_point() {
    for_runs(60, |rounding, size, seed| {
        let size = size.max(300.0);
        let (first, second) = (drawing(seed, size), drawing(seed + 9999, size));
        let mut map: Map = builder(rounding).map([first.curves()])?.with_data();
        map.faces()
            .map(|face| face.id())
            .collect::<Vec<_>>()
            .into_iter()
            .try_for_each(|id| map.set_data(id, Some(format!("{id:?}"))).map(drop))?;
        let before = map.clone();
        second.0.iter().try_for_each(|curve| map.insert(Drawing(vec![curve.clone()]).curves()).map(drop))?;
        // A face may lose its paint if the rounding opens it: that happens only to one that nearly leaked.
        let probes =
            support::oracle::probes(&first, 40).into_iter().filter(|&point| map.nearest_edge(point, 6.0).is_none());
        let wrong = probes
            .into_iter()
            .find(|p| !colour(&map, p.x, p.y).is_empty() && colour(&map, p.x, p.y) != colour(&before, p.x, p.y));
        ensure(wrong.is_none(), || format!("the paint at {wrong:?} has changed"))
    });
}

#[test]
fn erased_pieces_cut_nothing_and_edges_join_again() {
    for mut map in maps("M0 20H90 M20 0V90") {
        let (level, upright) = (map.curves().next().unwrap().id(), map.curves().nth(1).unwrap().id());
        erase(&mut map, 20.0, 80.0);
        assert_eq!(counts(&map), [4, 3, 0, 2]);
        map.insert(path("M0 60H90")).unwrap();
        assert_eq!(counts(&map), [6, 4, 0, 3]);
        assert!(erase(&mut map, 20.0, 5.0).removed().any(|part| part == upright.into()));
        assert_eq!((counts(&map), map.curve(level).unwrap().edges().len()), ([4, 2, 0, 2], 1));
        assert_eq!(map.erase_curve(upright), Err(Error::Stale(upright.into())));
    }
}

#[test]
fn an_edit_leaves_distant_ids_alone_and_stale_ones_are_refused() {
    for mut map in maps("M0 0H90V90H0Z M200 0H290V90H200Z") {
        let [near, far] = [45.0, 245.0].map(|x| map.nearest_edge((x, 0.0), 1.0).unwrap().edge.id());
        let change = map.insert(path("M-9 45H99")).unwrap();
        assert!(
            change.removed().filter(|part| matches!(part, Part::Edge(_))).eq([near.into()])
                && change.changed().all(|part| part != face_at(&map, 245.0, 45.0).into())
        );
        assert!(map.edge(far).is_some() && map.edge(near).is_none() && !change.is_widened());
        assert_eq!(
            (map.erase_edge(near), map.set_data(near, None)),
            (Err(Error::Stale(near.into())), Err(Error::Stale(near.into())))
        );
        let outside = map.set_data(map.unbounded_face().id(), None).unwrap_err();
        assert_eq!(outside.to_string(), "this cannot be done with the unbounded face");
    }
}

#[test]
fn the_largest_face_goes_on_in_a_merge() {
    for mut map in maps("M0 0H90V90H0Z M30 0V90 M50 30H80V60H50Z") {
        [(10.0, "narrow"), (40.0, "wide"), (60.0, "island")]
            .into_iter()
            .for_each(|(x, name)| paint(&mut map, x, 45.0, name));
        let wide = face_at(&map, 40.0, 45.0);
        erase(&mut map, 30.0, 45.0);
        erase(&mut map, 50.0, 45.0);
        assert_eq!((counts(&map), face_at(&map, 10.0, 45.0), colour(&map, 60.0, 45.0)), ([1, 1, 1, 1], wide, "wide"));
        erase(&mut map, 0.0, 45.0);
        assert_eq!((counts(&map), map.data(map.unbounded_face().id())), ([0; 4], None));
    }
}

#[test]
fn many_islands_find_their_faces() {
    let islands: String = (0..100).map(|i| format!("M{} {}h5v5z", i % 10 * 20, i / 10 * 20)).collect();
    for mut map in maps(&islands) {
        map.insert(path("M-9 -9H95V95H-9Z")).unwrap();
        assert_eq!((counts(&map)[2], map.face(face_at(&map, 10.0, 10.0)).unwrap().holes().count()), (101, 25));
    }
}

#[test]
fn a_transform_keeps_erasures_and_paint() {
    for mut map in maps("M0 200H900 M0 700H900 M200 0V900 M700 0V900 M100 80L860 830") {
        [(50.0, 200.0), (850.0, 200.0), (200.0, 850.0), (700.0, 50.0), (50.0, 700.0)]
            .into_iter()
            .for_each(|(x, y)| _ = erase(&mut map, x, y));
        paint(&mut map, 600.0, 300.0, "above");
        paint(&mut map, 300.0, 600.0, "below");
        let (before, mut whole) = (counts(&map), Affine::IDENTITY);
        for transform in
            [Affine::rotate(0.4), Affine::scale(37.0), Affine::FLIP_X, Affine::rotate(2.0) * Affine::scale(0.1)]
        {
            map.transform(transform).unwrap();
            whole = transform * whole;
            let colours = [(600.0, 300.0), (300.0, 600.0)]
                .map(|point| whole * Point::from(point))
                .map(|p| colour(&map, p.x, p.y));
            assert_eq!((counts(&map), colours), (before, ["above", "below"]));
        }
        let state = content(&map);
        assert_eq!(
            (map.transform(Affine::scale(0.0)), map.transform(Affine::scale(1e9))),
            (Err(Error::InvalidTransform), Err(Error::OutOfRange))
        );
        assert_eq!(
            (map.translate(1 << 48, 0), map.insert(path("M9e9 0h1"))),
            (Err(Error::OutOfRange), Err(Error::OutOfRange))
        );
        assert_eq!(content(&map), state);
    }
}

#[test]
fn paint_follows_a_curve_that_is_moved() {
    for mut map in maps("M0 0H100V100H0Z M200 20H260V80H200Z") {
        paint(&mut map, 50.0, 50.0, "still");
        paint(&mut map, 230.0, 50.0, "moving");
        let moving = map.curves().nth(1).unwrap().id();
        map.transform_curve(moving, Affine::translate((-130.0, 0.0))).unwrap();
        assert_eq!([20.0, 85.0, 115.0, 230.0].map(|x| colour(&map, x, 50.0)), ["still", "still", "moving", ""]);
        map.transform_curve(moving, Affine::translate((-10.0, 5.0))).unwrap();
        assert_eq!((counts(&map), colour(&map, 115.0, 50.0)), ([2, 4, 3, 2], "moving"));
    }
}

#[test]
fn gaps_are_closed_up_to_the_given_distance() {
    // Two ends that face each other, an end short of a curve, and a stub that overshoots.
    for mut map in maps("M0 0H400V190 M400 210V400Q200 500 -30 400 M0 420V12") {
        let mut faces =
            [5.0, 15.0, 25.0].map(|distance| map.close_gaps(distance).map(|_| counts(&map)[2]).unwrap()).to_vec();
        faces.push(map.close_gaps(25.0).unwrap().created().count());
        assert_eq!((faces, map.close_gaps(-1.0)), (vec![0, 0, 1, 0], Err(Error::InvalidDistance(-1.0))));
    }
    for mut map in maps("M0 0Q200 -80 400 0 M100 -10L200 300L300 -10") {
        map.close_gaps(30.0).unwrap();
        assert_eq!((counts(&map)[2], map.edges().filter(|edge| edge.is_dangling()).count()), (1, 2));
    }
}

#[test]
fn a_bucket_closes_only_the_gaps_around_its_face() {
    // Two open boxes, and in the first a stub that ends near its wall.
    for mut map in maps("M0 20V300H300V0H0 M500 20V300H800V0H500 M150 150V280") {
        let before = counts(&map);
        for (point, distance) in [((50.0, 50.0), 10.0), ((400.0, 50.0), 30.0), ((300.0, 50.0), 30.0)] {
            assert!(map.close_gaps_around(point, distance).unwrap().is_empty());
            assert_eq!(counts(&map), before);
        }
        assert_eq!(map.close_gaps_around((50.0, 50.0), 30.0).unwrap().created_curves().count(), 1);
        assert_eq!((counts(&map), face_at(&map, 600.0, 50.0)), ([6, 4, 1, 4], map.unbounded_face().id()));
        assert!(matches!(map.close_gaps_around((50.0, 50.0), f64::NAN), Err(Error::InvalidDistance(_))));
    }
}

#[test]
fn a_line_finds_the_edges_that_it_crosses() {
    for map in maps("M0 0Q500 900 1000 0 M0 600H1000 M500 0V300") {
        let count = |from: (f64, f64), to: (f64, f64)| map.edges_along(Line::new(from, to)).len();
        assert_eq!([count((-9.0, 200.0), (1009.0, 200.0)), count((400.0, 700.0), (520.0, -50.0))], [2, 3]);
        assert_eq!([count((0.0, 453.0), (1000.0, 453.0)), count((0.0, 448.0), (1000.0, 448.0))], [0, 1]);
        assert_eq!([count((9.0, 600.0), (9.0, 600.0)), count((f64::NAN, 0.0), (1e300, 9.0))], [1, 0]);
    }
}

#[test]
fn another_rounding_keeps_erasures_and_data() {
    for mut map in maps("M0 0Q500 900 1000 0 M-50 100Q500 150 1050 300") {
        paint(&mut map, 500.0, 400.0, "cap");
        erase(&mut map, -40.0, 100.0);
        for other in Rounding::ALL.iter().map(|&rounding| map.with_rounding(rounding).unwrap()) {
            assert_eq!((counts(&other), colour(&other, 500.0, 400.0)), ([5, 5, 1, 2], "cap"));
            let is_curved =
                other.edges().flat_map(|edge| edge.polycurve().segments()).any(|segment| segment.degree() > 1);
            assert_eq!(is_curved, other.rounding().name() == "bezier");
        }
    }
}

#[test]
fn a_painted_map_shows_the_last_shape_over_each_face() {
    let shapes = [("M0 0H90V90H0", "back"), ("M50 50H140V140H50Z M70 70V120H120V70Z", "frame")];
    for &rounding in Rounding::ALL {
        let shapes = shapes.map(|(data, paint)| (path(data), paint.to_owned()));
        let map = builder(rounding).painted_map([path("M-9 20H200V160")], shapes).unwrap();
        let places =
            [(9.0, 9.0), (9.0, 30.0), (60.0, 60.0), (80.0, 80.0), (110.0, 110.0), (130.0, 130.0), (150.0, 30.0)];
        assert_eq!(places.map(|(x, y)| colour(&map, x, y)), ["back", "back", "frame", "back", "", "frame", ""]);
    }
}

#[test]
fn the_nearest_parts_are_found_and_a_curve_can_start_on_a_vertex() {
    for mut map in maps("M0 0Q500 900 1000 0 M0 333L1000 171") {
        let nearest = map.nearest_edge((500.0, 500.0), 60.0).unwrap();
        assert!((nearest.distance - 50.0).abs() < 1.0 && (nearest.point.y - 450.0).abs() < 1.0);
        assert!(
            map.nearest_edge((500.0, 500.0), 40.0).is_none() && map.nearest_vertex((500.0, 500.0), 200.0).is_none()
        );
        let crossing = map.nearest_vertex((230.0, 300.0), 50.0).unwrap();
        let (id, start) = (crossing.id(), crossing.point());
        map.insert(path(&format!("M{} {}l9 -200", start.x, start.y))).unwrap();
        assert_eq!(map.vertex(id).unwrap().sides().count(), 5);
    }
}

#[test]
fn faces_merge_into_one_shape_and_maps_are_stacked_and_overlaid() {
    for (mut strips, mut disc) in maps("M0 0H90V60H0Z M30 -9V69 M60 -9V69").zip(maps("M40 20H120V40H40Z")) {
        paint(&mut strips, 45.0, 9.0, "middle");
        paint(&mut disc, 100.0, 30.0, "disc");
        let both = strips.overlay(&disc).unwrap();
        let data = |x, y| both.data(face_at(&both, x, y)).map(|(a, b)| (a.as_deref(), b.as_deref()));
        let expected =
            [Some((Some("middle"), Some("disc"))), Some((None, Some("disc"))), Some((Some("middle"), None)), None];
        assert_eq!(
            (counts(&both)[2], [data(50.0, 30.0), data(70.0, 30.0), data(45.0, 9.0), data(9.0, 9.0)]),
            (7, expected)
        );

        let stack = Stack::new(vec![disc, strips.clone()]);
        assert_eq!([50.0, 70.0, 9.0].map(|x| stack.visible_at((x, 30.0)).map(|seen| seen.0)), [Some(1), Some(0), None]);
        assert_eq!(stack.painted_faces().map(|(_, _, colour)| colour.as_str()).collect::<Vec<_>>(), ["disc", "middle"]);

        let chosen = [9.0, 45.0].map(|x| face_at(&strips, x, 9.0));
        assert_eq!(
            strips
                .region(chosen)
                .unwrap()
                .rings()
                .map(|ring| (ring.segments().count(), ring.area()))
                .collect::<Vec<_>>(),
            [(4, 3600.0)]
        );
        strips.merge_faces(chosen).unwrap();
        assert_eq!(counts(&strips)[2], 2);
    }
}
