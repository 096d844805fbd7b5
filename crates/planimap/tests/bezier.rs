//! What only the Bézier rounding promises: guarantees 7 and 8.
#![cfg(feature = "bezier")]

use std::f64::consts::TAU;

use planimap::kurbo::{Affine, BezPath, Circle, ParamCurve, ParamCurveNearest, PathSeg, Point, Shape, Vec2};
use planimap::map::Location;
use planimap::{Builder, Curves, Input, Region, Rounding, validate};

fn builder() -> Builder {
    Builder::new().grid(1.0).rounding(Rounding::Bezier)
}

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn degrees(region: &Region) -> Vec<usize> {
    validate::region(region).unwrap();
    region.rings().flat_map(|ring| ring.segments()).map(|segment| segment.degree()).collect()
}

/// A smooth closed curve of six cubics, on the grid.
fn blob(number: u32) -> BezPath {
    let noise = |salt: u32| {
        f64::from((number * 64 + salt).wrapping_mul(2_654_435_761).rotate_left(13).wrapping_mul(40_503) >> 16)
            / 65_536.0
    };
    let centre = Point::new(noise(60), noise(61)).to_vec2() * 300_000.0;
    let knot = |i: u32| {
        (centre + Vec2::from_angle(TAU * f64::from(i % 6) / 6.0) * (25_000.0 + 30_000.0 * noise(i % 6)))
            .to_point()
            .round()
    };
    let handle = |i: u32| ((knot(i + 1) - knot(i + 5)) / 6.0).round();
    let mut blob = BezPath::from_iter([planimap::kurbo::PathEl::MoveTo(knot(0))]);
    (0..6).for_each(|i| blob.curve_to(knot(i) + handle(i), knot(i + 1) - handle(i + 1), knot(i + 1)));
    blob
}

#[test]
fn curves_are_cut_at_junctions_and_keep_their_degrees() {
    let (arch, block) = (path("M0 0Q500 900 1000 0Z"), path("M400 200H600C700 500 700 800 600 900H400Z"));
    assert_eq!(degrees(&builder().union([&arch, &block]).unwrap()), [1, 2, 3, 1, 1, 2]);
    assert_eq!(degrees(&builder().intersect([&arch, &block]).unwrap()), [1, 3, 2, 1]);
}

#[test]
fn a_cut_that_separates_nothing_is_taken_back() {
    let (arch, block) = (path("M0 0L1000 0Q500 901 0 0Z"), path("M401 -70H603V977H401Z"));
    let only_arch = builder().combine([&arch, &block], |cover| cover.contains(0)).unwrap();
    assert_eq!(only_arch.to_bez_path(), path("M0 0L1000 0Q500 901 0 0Z"));
    let clipped = builder()
        .clip([path("M0 0Q500 901 1000 0")], [path("M-9 -9H555V999H-9Z"), path("M333 -9H1111V999H333Z")])
        .unwrap();
    assert_eq!(clipped.to_bez_path(), path("M0 0Q500 901 1000 0"));
}

#[test]
fn a_smooth_join_stays_as_smooth_as_the_grid_allows() {
    for turn in 0..40 {
        let circle = Affine::rotate(f64::from(turn) * 0.037) * Circle::new((0.3, 0.1), 60.0).to_path(0.1);
        let ring: Vec<PathSeg> = builder().remove_overlaps(&circle).unwrap().to_bez_path().segments().collect();
        for (before, after) in ring.iter().zip(ring.iter().cycle().skip(1)).map(|(a, b)| (a.to_cubic(), b.to_cubic())) {
            // Each handle is 33 steps long, and ends within 0.71 steps of the true tangent through the joint.
            assert!(
                (before.p3 - before.p2).normalize().cross((after.p1 - after.p0).normalize()).abs() < 2.0 * 0.71 / 33.0
            );
        }
    }
    let level = builder()
        .subtract([path("M0 0C0 55 45 100 100 100C155 100 200 55 200 0Z"), path("M-9 -9H67V200H-9Z")])
        .unwrap();
    let arriving = level.to_bez_path().segments().find(|segment| segment.start() == Point::new(100.0, 100.0)).unwrap();
    assert_eq!(arriving.to_cubic().p1.y, 100.0);
}

#[test]
fn a_lone_curve_of_any_degree_is_returned_as_it_was() {
    for degree in 1..=15 {
        let points: Vec<Point> =
            (0..=degree).map(|i| Point::new(f64::from(100 * i), f64::from(i * i * 37 % 101))).collect();
        let mut curves = Curves::new();
        curves.move_to(points[0]).curve_to(points[1..].iter().copied());
        let others = path("M0 500L90 590M0 590L90 500.3");
        let map = builder().map([&curves as &dyn Input, &others]).unwrap();
        let segments: Vec<_> = map.curves().next().unwrap().edges().next().unwrap().polycurve().segments().collect();
        assert!(segments.len() == 1 && segments[0].control_points().eq(points));
    }
}

#[test]
fn clean_contours_are_returned_as_they_were() {
    for data in [
        // A collinear joint, and a straight cubic.
        "M5 0L9 0C9 1 9 8 9 9L0 9L0 0Z",
        // Clockwise, with its hole first.
        "M2 2L5 2L5 5Z M0 0L0 9L9 9L9 0Z",
        // A corner that misses a line by 1/1,000 of a step.
        "M0 0L1000 1L500 900Z M0 -9L999 -9L1 0Z",
        // Sides that leave a corner with one tangent and one curvature.
        "M0 0Q300 0 600 1200L300 400C200 100 100 0 0 0Z",
        // A corner that misses a curve by 2^-62 of a step.
        "M0 0L4294967296 0Q2147483648 2 0 0Z M2147483649 1L2147483650 9L2147483648 9Z",
    ] {
        let contours = path(data);
        let region = builder().remove_overlaps(&contours).unwrap();
        assert_eq!((region.is_unchanged(), region.to_bez_path()), (true, contours.clone()), "{data}");
        assert!(!builder().has_overlaps(&contours).unwrap());
    }
}

#[test]
fn components_in_the_bulge_of_a_curve_are_nested_and_located() {
    // Each island's joints lie left of all joints of the contour around it.
    let map = builder()
        .map([path("M0 0C-900 -300 -900 700 0 400Z M-300 150C-700 0 -700 400 -300 250Z M-500 190h20v20z")])
        .unwrap();
    validate::map(&map).unwrap();
    let Location::Face(core) = map.locate((-485.0, 195.0)) else { panic!() };
    assert_eq!(std::iter::successors(Some(core), |face| face.parent()).count(), 4);
}

#[test]
fn feeding_a_union_back_does_not_degrade_it() {
    let blobs: Vec<BezPath> = (0..60).map(blob).collect();
    let first = builder().union(&blobs).unwrap();
    let last = (0..50).fold(first.clone(), |result, _| {
        builder().union(blobs.iter().map(|blob| blob as &dyn Input).chain([&result as &dyn Input])).unwrap()
    });
    assert!(degrees(&first).len() > 60 && 4 * degrees(&last).len() <= 5 * degrees(&first).len());
    let truth = Builder::new().grid(0.001).rounding(Rounding::Bezier).union(&blobs).unwrap().to_bez_path();
    for (from, to) in [(&last.to_bez_path(), &truth), (&truth, &last.to_bez_path())] {
        for point in from.segments().flat_map(|segment| [0.0, 0.3, 0.7].map(|t| segment.eval(t))) {
            let near = to.segments().filter(|segment| segment.bounding_box().inflate(3.0, 3.0).contains(point));
            assert!(
                near.map(|segment| segment.nearest(point, 1e-3).distance_sq).any(|squared| squared <= 9.0),
                "{point}"
            );
        }
    }
}
