//! The facade on small drawings whose answers are known.

use planimap::kurbo::{BezPath, Circle, ParamCurve, Point, Shape};
use planimap::map::Location;
use planimap::{Builder, Curves, Error, FillRule, Input, PlanarMap, Region, Rounding};

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn builders() -> impl Iterator<Item = Builder> {
    Rounding::ALL.iter().map(|&rounding| Builder::new().grid(1.0).rounding(rounding))
}

fn counts(map: &PlanarMap) -> [usize; 3] {
    planimap::validate::map(map).unwrap();
    [map.vertices().len(), map.edges().len(), map.faces().len()]
}

fn text(region: Result<Region, Error>) -> String {
    let region = region.unwrap();
    planimap::validate::region(&region).unwrap();
    region.to_bez_path().to_svg()
}

#[test]
fn edges_run_from_junction_to_junction() {
    let circle = |x| Circle::new((x, 0.0), 500.0).to_path(1.0);
    for builder in builders() {
        assert_eq!(counts(&builder.map([circle(0.0)]).unwrap()), [1, 1, 1]);
        assert_eq!(counts(&builder.map([circle(0.0), circle(0.0).reverse_subpaths()]).unwrap()), [1, 1, 1]);
        assert_eq!(counts(&builder.map([circle(0.0), circle(300.0)]).unwrap()), [2, 4, 3]);
        assert_eq!(counts(&builder.map([path("M0 0H9V9")]).unwrap()), [2, 1, 0]);
        assert_eq!(counts(&builder.map([path("M0 0H9M9 0V9")]).unwrap()), [3, 2, 0]);
        assert_eq!(counts(&builder.map([path("M0 0H9H4")]).unwrap()), [3, 2, 0]);
    }
}

#[test]
fn edges_know_their_sources() {
    for builder in builders() {
        let map = builder.map([path("M0 0H40V40H0Z"), path("M90 90V99M20 50V-10")]).unwrap();
        let Location::Edge(edge) = map.locate((0.0, 10.0)) else { panic!() };
        let source = edge.sources().next().unwrap();
        assert_eq!((source.input, source.subpath, source.range), (0, 0, 2.5..4.5));
        let Location::Edge(edge) = map.locate((20.0, 10.0)) else { panic!() };
        let source = edge.sources().next().unwrap();
        assert_eq!((source.input, source.subpath, source.reversed), (1, 1, edge.polycurve().start().y == 0.0));
        assert!((source.range.start - 1.0 / 6.0).abs() < 1e-9 && (source.range.end - 5.0 / 6.0).abs() < 1e-9);
        assert_eq!(map.edge(edge.id()), Some(edge));
    }
}

#[test]
fn faces_know_their_holes_neighbours_and_parents() {
    for builder in builders() {
        let map = builder
            .map([path("M0 0H90V90H0Z M10 10H30V30H10Z M0 20H10 M50 50H80V80H50Z M60 60H70V70H60Z M40 10V20")])
            .unwrap();
        let face = |x, y| match map.locate((x, y)) {
            Location::Face(face) => face,
            other => panic!("{other:?}"),
        };
        let (room, tied, island, core) = (face(5.0, 5.0), face(20.0, 20.0), face(55.0, 55.0), face(65.0, 65.0));
        assert_eq!([room, tied, island, core].map(|face| face.area()), [6800.0, 400.0, 800.0, 100.0]);
        assert_eq!((room.holes().count(), room.perimeter(), room.to_bez_path().area()), (2, 560.0, 6800.0));
        assert_eq!(room.to_bez_path().subpaths().count(), 3);
        assert_eq!([tied, island, core].map(|face| face.parent().unwrap()), [map.unbounded_face(), room, island]);
        assert_eq!(island.neighbours().count(), 2);
        assert_eq!(map.edges().filter(|edge| edge.is_dangling()).count(), 2);
        assert!([face(-1.0, 5.0), face(1e300, 5.0), face(f64::NAN, 5.0)].iter().all(|face| face.is_unbounded()));
    }
}

#[test]
fn the_unbounded_face_is_no_input() {
    for builder in builders() {
        let map = builder.map([path("M0 0H9V9H0Z")]).unwrap();
        let outside = map.unbounded_face();
        let errors = [
            builder.union([outside]).err(),
            builder.map([outside]).err(),
            builder.clip([path("M-5 4H15")], outside).err(),
            map.clone().cut(outside).err(),
        ];
        assert_eq!(errors.to_vec(), vec![Some(Error::WrongPart(outside.id().into())); 4]);
    }
}

#[test]
fn results_drop_cuts_and_nest_holes() {
    for builder in builders() {
        assert_eq!(text(builder.union([path("M0 0H10V10H0Z"), path("M10 0H20V10H10Z")])), "M0,0 L20,0 L20,10 L0,10 Z");
        // A hole that touches its outline is a ring of its own, and the joint where they touch stays.
        let holed = builder.subtract([path("M0 0H40V40H0Z"), path("M20 0L30 20H10Z")]).unwrap();
        assert_eq!(holed.patches().map(|patch| patch.holes().len()).collect::<Vec<_>>(), [1]);
        assert_eq!(text(Ok(holed)), "M0,0 L20,0 L40,0 L40,40 L0,40 Z M10,20 L30,20 L20,0 Z");
        let rings = builder.xor([40, 30, 20, 10].map(|r| path(&format!("M-{r}-{r}H{r}V{r}H-{r}Z")))).unwrap();
        assert_eq!(rings.patches().map(|patch| patch.area()).collect::<Vec<_>>(), [2800.0, 1200.0]);
    }
}

#[test]
fn fill_rules_pick_winding_numbers() {
    // Windings 1, 2 and 1 over areas of 100 each, and -1 over 50.
    let shape = path("M0 0H20V10H0Z M10 0H30V10H10Z M40 0V10H45V0Z");
    for builder in builders() {
        let rules = [FillRule::NonZero, FillRule::EvenOdd, FillRule::Positive, FillRule::Negative];
        let areas = rules.map(|rule| builder.clone().fill_rule(rule).remove_overlaps(&shape).unwrap().area());
        assert_eq!(areas, [350.0, 250.0, 300.0, 50.0]);
        assert_eq!(builder.combine([&shape], |cover| cover.winding(0) == 2).unwrap().area(), 100.0);
    }
}

#[test]
fn a_group_is_one_operand_whatever_its_members_wind() {
    let (left, right, band) = (path("M0 0H20V10H0Z"), path("M10 0V10H30V0Z"), path("M0 0H30V5H0Z"));
    for builder in builders() {
        let operands: [&dyn Input; 2] = [&[&left, &right], &band];
        assert_eq!(builder.xor(operands).unwrap().area(), 150.0);
        let pieces = builder.divide(operands).unwrap();
        let pieces: Vec<_> = pieces.iter().map(|piece| (piece.operands(), piece.region().area())).collect();
        assert_eq!(pieces, [(&[0, 1][..], 150.0), (&[0][..], 150.0)]);
    }
}

#[test]
fn clipped_parts_keep_their_direction() {
    let (curves, window) = ([path("M50 20H-10"), path("M10 10H30V60H10Z"), path("M0 5V-5")], path("M0 0H40V40H0Z"));
    for builder in builders() {
        let inside = builder.clip(&curves, &window).unwrap();
        assert_eq!(inside.parts().map(|(input, _)| input).collect::<Vec<_>>(), [0, 1, 2]);
        let expected = "M40,20 L30,20 L10,20 L0,20 M10,40 L10,20 L10,10 L30,10 L30,20 L30,40 M0,5 L0,0";
        assert_eq!(inside.to_bez_path().to_svg(), expected);
        assert_eq!(builder.clip_outside(&curves, &window).unwrap().length(), 85.0);
    }
}

#[test]
fn overlaps_are_told_from_touching() {
    for builder in builders() {
        let overlaps = |data| builder.has_overlaps(path(data)).unwrap();
        assert!(!overlaps("M0 0H90V90H0Z M10 10V20H20Z") && !overlaps("M0 0H9V9Z M9 9H18V18Z") && !overlaps(""));
        assert!(
            overlaps("M0 0H90V90H0Z M10 10H20V20Z")
                && overlaps("M0 0L90 90V0L0 90Z")
                && overlaps("M0 0H9V9Z M0 0L9 9H0Z")
        );
    }
}

#[test]
fn a_grid_is_chosen_to_suit_the_drawing() {
    let step = |data| Builder::new().step_for([path(data)]).unwrap();
    let steps =
        ["", "M5 5H5", "M0 0H100", "M0 0H99", "M0 0H2e6", "M0 0H5e9", "M1e15 0h1", "M0 0H2e-40", "M-1e308 0H1e308"]
            .map(step);
    assert_eq!(steps, [1.0, 1.0, 0.001, 0.0001, 1.0, 10.0, 10.0, 1e-45, 1e299]);
    let tenths = Builder::new().grid(0.1).union([path("M0 0H0.31V0.68Z")]).unwrap();
    let corner = tenths.rings().next().unwrap().segments().nth(1).unwrap();
    assert_eq!(corner.control_points().last(), Some(Point::new(0.3, 0.7)));
    assert_eq!(corner.grid_points().last().map(|point| (point.x(), point.y())), Some((3, 7)));
}

#[test]
fn lengths_and_areas_match_closed_forms() {
    // The parabola y = x (1 - x) at a scale of a million, as a curve of degree 4.
    let mut arch = Curves::new();
    arch.move_to((0.0, 0.0))
        .curve_to([(0.25, 0.25), (0.5, 1.0 / 3.0), (0.75, 0.25), (1.0, 0.0)].map(|(x, y)| (x * 1.2e6, y * 1.2e6)));
    for builder in builders() {
        let map = builder.map([&arch]).unwrap();
        let curve = map.edges().next().unwrap().polycurve();
        assert!((curve.length() / 1.2e6 - (2f64.sqrt() + 1f64.asinh()) / 2.0).abs() < 1e-6);
        assert!((curve.area().abs() / 1.44e12 - 1.0 / 6.0).abs() < 1e-6);
        let points = curve.to_bez_path().segments().map(|segment| segment.eval(0.3)).collect::<Vec<_>>();
        assert!(points.iter().all(|p| (p.y - p.x * (1.0 - p.x / 1.2e6)).abs() < 2.0));
    }
}

#[cfg(feature = "polyline")]
#[test]
fn a_coarser_tolerance_gives_fewer_chords() {
    let chords = |tolerance| {
        let builder = Builder::new().grid(1.0).rounding(Rounding::Polyline).tolerance(tolerance);
        let map = builder.map([path("M0 0Q5000 2000 10000 0")]).unwrap();
        planimap::validate::map(&map).unwrap();
        map.edges().flat_map(|edge| edge.polycurve().segments()).count()
    };
    assert_eq!([0.1, 10.0, 1000.0].map(chords), [102, 10, 1]);
}

#[test]
fn empty_input_gives_an_empty_result() {
    for builder in builders() {
        for inputs in [vec![], vec![BezPath::new()], vec![path("M1 1"), path("M1 1l.1 .1Z")]] {
            assert_eq!(counts(&builder.map(&inputs).unwrap()), [0, 0, 0]);
            assert!(builder.intersect(&inputs).unwrap().is_empty() && builder.divide(&inputs).unwrap().is_empty());
            assert_eq!(builder.clip(&inputs, &inputs).unwrap().parts().len(), 0);
        }
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let message = |builder: Builder, points: &[(f64, f64)]| {
        let mut bad = Curves::new();
        bad.move_to((0.0, 0.0))
            .curve_to([(1.0, 1.0)])
            .move_to((2.0, 2.0))
            .curve_to([(3.0, 3.0)])
            .curve_to(points.iter().copied());
        builder.union([&Curves::new(), &bad]).unwrap_err().to_string()
    };
    let unit = || Builder::new().grid(1.0);
    let messages = [
        message(Builder::new(), &[(f64::NAN, 0.0)]),
        message(unit(), &[(0.0, f64::INFINITY), (1.0, 1.0)]),
        message(unit(), &[(1.0, 1.0); 16]),
        message(unit(), &[(4_294_967_297.0, 0.0)]),
        message(unit(), &[(0.0, -1e15)]),
        message(Builder::new().grid(0.0), &[]),
        message(Builder::new().tolerance(f64::NAN), &[]),
        planimap::map([Curves::new().curve_to([(1.0, 1.0)]).clone()]).unwrap_err().to_string(),
    ];
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn a_map_is_sent_to_one_thread_and_read_from_several() {
    let lines = BezPath::from_svg("M0 2H9 M0 7H9 M2 0V9 M7 0V9").unwrap();
    let map = std::thread::spawn(move || planimap::map([lines]).unwrap()).join().unwrap();
    // Whichever asks first builds the index.
    let area = || map.locate((4.0, 4.0)).faces().map(|face| face.area()).sum::<f64>();
    let areas = std::thread::scope(|scope| [(); 4].map(|()| scope.spawn(area)).map(|thread| thread.join().unwrap()));
    assert_eq!(areas, [25.0; 4]);
}
