//! Separate shapes in every arrangement find the faces around them, and points find theirs.

// The other test binaries use the parts that this one does not.
#[allow(dead_code)]
mod support;

use planimap::kurbo::{Affine, BezPath, Circle, Point, Rect, Shape};
use planimap::map::Location;
use planimap::{PlanarMap, Rounding};
use support::checks::{self, builder};
use support::generate::Random;

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

/// The validator proves the nesting by winding numbers, and shares no code with the sweep.
fn maps(paths: &[BezPath]) -> impl Iterator<Item = PlanarMap> {
    Rounding::ALL
        .iter()
        .map(move |&rounding| builder(rounding).map(paths).unwrap())
        .inspect(|map| checks::valid_map(map).unwrap())
}

fn copies(shape: &BezPath, count: u32, place: impl Fn(f64) -> Affine) -> Vec<BezPath> {
    (0..count).map(|i| place(f64::from(i)) * shape).collect()
}

/// How many holes the face at a point has, if it is bounded.
fn holes_at(map: &PlanarMap, point: impl Into<Point>) -> Option<usize> {
    let Location::Face(face) = map.locate(point) else { panic!("an edge passes there") };
    (!face.is_unbounded()).then(|| face.holes().count())
}

#[test]
fn rows_lattices_and_diagonals_lie_in_their_frame() {
    let shapes =
        ["M0 0H20V20H0Z", "M0 0L20 -9V9Z", "M0 0L20 20H10Z", "M0 0H20", "M0 0Q10 40 20 0", "M0 0C30 30 30 -30 0 0"];
    let places: [fn(f64) -> (f64, f64); 4] = [
        |i| (40.0 * i, 0.0),
        |i| (0.0, 40.0 * i),
        |i| (40.0 * i, 3.0 * i),
        |i| (i % 25.0 * 40.0, (i / 25.0).floor() * 40.0),
    ];
    for (shape, place) in shapes.into_iter().flat_map(|shape| places.map(|place| (shape, place))) {
        let mut paths = copies(&path(shape), 600, |i| Affine::translate(place(i)));
        paths.extend([Rect::new(-50.0, -50.0, 3e4, 3e4).to_path(1.0), Affine::translate((-90.0, 0.0)) * path(shape)]);
        for map in maps(&paths) {
            assert_eq!(map.unbounded_face().holes().count(), 2, "{shape}");
            for (x, y) in (0..600).map(|i| place(f64::from(i))) {
                assert_eq!([0.0, 20.0, -9.0].map(|height| holes_at(&map, (x + 30.0, y + height))), [Some(600); 3]);
            }
        }
    }
}

#[test]
fn thin_bent_shapes_side_by_side_keep_their_islands() {
    let chevron = path("M0 0L9000 9000L0 18000H30L9030 9000L30 0Z M5010 5000h10");
    let bow = path("M0 0C9000 -2000 9000 20000 0 18000H30C9030 20000 9030 -2000 30 0Z M6760 9000h10");
    let wedge = path("M2000 0L20000 -100V100Z M15000 0h10");
    let drawings = [
        copies(&chevron, 300, |i| Affine::translate((50.0 * i, 0.0))),
        copies(&bow, 40, |i| Affine::translate((0.0, 23_000.0 * (i % 2.0))) * Affine::translate((7000.0 * i, i))),
        copies(&wedge, 300, |i| Affine::rotate(i / 50.0)),
    ];
    for paths in drawings {
        for map in maps(&paths) {
            assert_eq!(map.unbounded_face().holes().count(), paths.len());
            assert_eq!(map.faces().filter(|face| face.holes().count() == 1).count(), paths.len());
        }
    }
}

#[test]
fn each_ring_of_a_nest_keeps_its_own_islands() {
    let mut paths = Vec::new();
    for i in (1..=300).map(f64::from) {
        let ring = Circle::new((0.0, 0.0), 40.0 * i).to_path(100.0);
        let island = Circle::new((40.0 * i - 20.0, 0.0), 6.0).to_path(100.0);
        paths.extend([ring, island].map(|path| Affine::rotate(i) * path));
    }
    for map in maps(&paths) {
        assert_eq!(map.faces().filter(|face| face.holes().count() == 2).count(), 299);
        for i in (2..=300).map(f64::from) {
            assert_eq!(holes_at(&map, Affine::rotate(i + 1.0) * Point::new(40.0 * i - 20.0, 0.0)), Some(2));
        }
    }
}

/// No joint is near, and the boxes of the segments all overlap.
#[test]
fn points_find_their_faces_among_long_segments_side_by_side() {
    let frame = Rect::new(-9.0, -9.0, 2e5, 2e5).to_path(1.0);
    for (shape, width) in [("M0 0L1e5 1e5", 0.0), ("M0 0L1e5 1e5h2L2 0Z", 2.0), ("M0 0L1e5 1e5h30L30 0Z", 30.0)] {
        for map in
            maps(&[copies(&path(shape), 400, |i| Affine::translate((40.0 * i, 0.0))), vec![frame.clone()]].concat())
        {
            for i in (0..400).map(f64::from) {
                let on_line = Point::new(40.0 * i + 200.0 * i + 900.0, 200.0 * i + 900.0);
                assert!(matches!(map.locate(on_line), Location::Edge(_)));
                assert_eq!(holes_at(&map, on_line - (3.0, 0.0)), Some(400));
                assert_eq!(holes_at(&map, on_line + (1.0, 0.0)), Some(if width > 0.0 { 0 } else { 400 }));
            }
        }
    }
    let shapes = [Rect::new(-40.0, -40.0, 40.0, 40.0).to_path(1.0), Circle::new((0.0, 0.0), 40.0).to_path(1.0)];
    for (shape, squeeze) in shapes.iter().flat_map(|shape| [(shape, 1.0), (shape, 0.5)]) {
        let place = Affine::rotate(0.3) * Affine::scale_non_uniform(1.0, squeeze);
        for map in maps(&copies(shape, 300, |i| place * Affine::scale(i + 1.0))) {
            let mut face = map.unbounded_face();
            for i in (0..300).rev().map(f64::from) {
                let ring = face
                    .sides()
                    .find(|side| face.outline().is_none_or(|outline| outline.sides().all(|own| own != *side)));
                face = ring.unwrap().edge().faces().into_iter().find(|&other| other != face).unwrap();
                let point = place * Affine::rotate(0.02) * Point::new(40.0 * i + 17.0, 0.0);
                assert_eq!(map.locate(point), Location::Face(face), "{point}");
            }
        }
    }
}

/// At a third of its parameter, which no halving reaches, each curve has a level tangent at the height zero.
#[test]
fn curves_that_touch_the_height_of_another_shape_are_placed_exactly() {
    let shapes = [
        ("M0 90Q300 -180 600 360Z", (200.0, 30.0)),
        ("M0 -90Q300 180 600 -360Z", (200.0, -30.0)),
        ("M0 -90C200 180 400 -360 600 720H0Z", (100.0, 30.0)),
    ];
    for (shape, (x, y)) in shapes {
        let with_islands = path(&format!("{shape} M{x} {y}h9 M-40 0h9 M650 0h9"));
        for map in maps(&copies(&with_islands, 30, |i| Affine::translate((800.0 * i, 0.0)))) {
            assert_eq!(map.unbounded_face().holes().count(), 90, "{shape}");
            assert_eq!(map.faces().filter(|face| face.holes().count() == 1).count(), 30);
        }
    }
}

/// Small curves on a coarse lattice have their joints, turning points and tangents at one another's heights.
#[test]
fn random_scatters_are_nested_and_located() {
    for seed in 0..45 {
        let (mut random, mut paths) = (Random(seed), Vec::new());
        let scale = [3.0, 12.0, 2f64.powi(24)][seed as usize % 3];
        for number in 0..70 {
            let (centre, size) = ((random.below(100), random.below(24)), if number < 4 { 60 } else { 6 });
            let mut point = || format!("{} {} ", centre.0 + random.below(size), centre.1 + random.below(size));
            let (start, kind) = (point(), ["L", "Q", "C"][number % 3]);
            let controls: String = (0..2 * (1 + number % 3)).map(|_| point()).collect();
            paths.push(Affine::scale(scale) * path(&format!("M{start}{kind}{controls}Z")));
        }
        // At the largest scale, polylines would have millions of chords.
        for &rounding in Rounding::ALL.iter().filter(|rounding| scale < 100.0 || rounding.name() == "bezier") {
            let map = builder(rounding).map(&paths).unwrap();
            checks::valid_map(&map).unwrap();
            let outlines: Vec<_> = map.faces().map(|face| (face.id(), face.to_bez_path())).collect();
            for _ in 0..100 {
                let point = Point::new(random.below(110) as f64 * scale, random.below(30) as f64 * scale);
                let Location::Face(face) = map.locate(point) else { continue };
                // A point beside it is level with no joint, which floating point could not cope with.
                let beside = point + (0.011, 0.013);
                if map.nearest_edge(point, 0.1).is_none() {
                    let around = outlines.iter().find(|(_, outline)| outline.winding(beside) != 0);
                    assert_eq!(face.id(), around.map_or(map.unbounded_face().id(), |one| one.0), "{seed} {point}");
                }
            }
        }
    }
}
