//! Small drawings whose answers are known.

use planimap::kurbo::{Affine, BezPath, Line, Point};
use planimap::map::{Change, EdgeId, FaceId, Part, Stack};
use planimap::{Error, PlanarMap, Rounding, validate};

use crate::support::checks::builder;
use crate::{Map, colour, content, face_at};

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn maps(data: &str) -> impl Iterator<Item = Map> {
    Rounding::ALL.iter().map(move |&rounding| builder(rounding).map([path(data)]).unwrap().with_data())
}

fn paint(map: &mut Map, x: f64, y: f64, colour: &str) {
    map.set_data(face_at(map, x, y), Some(colour.into())).unwrap();
}

fn erase(map: &mut Map, x: f64, y: f64) -> Change {
    map.erase_edge(map.nearest_edge((x, y), 1e9).unwrap().edge.id()).unwrap()
}

fn counts<T>(map: &PlanarMap<T>) -> [usize; 4] {
    validate::map(map).unwrap();
    [map.vertices().len(), map.edges().len(), map.faces().len(), map.curves().len()]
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
fn only_inserts_that_stand_count_as_inputs() {
    let inputs = |map: &Map| map.edges().flat_map(|edge| edge.sources()).map(|source| source.input).max();
    for mut map in maps("M0 0H9") {
        let mut plain = map.clone();
        map.insert(path("M0 2H9")).unwrap();
        map.undo();
        map.insert(BezPath::new()).unwrap();
        map.transact(|map| map.insert(path("M0 4H9")).and(Err::<(), _>(Error::Cancelled))).unwrap_err();
        for map in [&mut map, &mut plain] {
            map.insert(path("M0 6H9")).unwrap();
            assert_eq!(inputs(map), Some(1));
        }
        assert_eq!(map.to_json(), plain.to_json());
        map.undo();
        map.redo();
        map.cut(path("M4 -1H20V20H4Z")).unwrap();
        assert_eq!((inputs(&map), map.faces().len()), (Some(2), 1));
    }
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
