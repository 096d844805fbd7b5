//! Heavily overlapping shapes, of which only the result's outline is rounded, against their whole map.

// The other test binaries use the parts that this one does not.
#[allow(dead_code)]
mod support;

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use planimap::kurbo::{Affine, BezPath, Circle, Line, PathEl, Point, Rect, Shape, Vec2};
use planimap::{Builder, Cover, Error, FillRule, Region, Rounding, Unfilled, validate};
use support::checks::{builder, hands_off};
use support::drawing::Drawing;
use support::generate::Random;
use support::oracle;

fn polygon(corners: impl IntoIterator<Item = Point>) -> BezPath {
    let mut corners = corners.into_iter();
    let start = corners.next().map(PathEl::MoveTo);
    start.into_iter().chain(corners.map(PathEl::LineTo)).chain([PathEl::ClosePath]).collect()
}

fn regular(centre: Point, radius: f64, sides: u32) -> BezPath {
    polygon((0..sides).map(|i| centre + Vec2::from_angle(TAU * f64::from(i) / f64::from(sides)) * radius))
}

/// Polygons and discs, wound either way, which all hold the origin.
fn heap(seed: u64, count: usize) -> Vec<BezPath> {
    let mut random = Random(seed);
    let shape = |_| {
        let (centre, radius) = (random.offset(400.0).to_point(), 900.0 + 300.0 * random.unit());
        let sides = 5 + random.below(6) as u32;
        let shape = if sides > 8 { Circle::new(centre, radius).to_path(1.0) } else { regular(centre, radius, sides) };
        if random.below(2) == 0 { shape } else { shape.reverse_subpaths() }
    };
    (0..count).map(shape).collect()
}

fn paths_in(fixture: &str) -> Vec<BezPath> {
    let text = std::fs::read_to_string(format!("{}/../../fixtures/buried/{fixture}", env!("CARGO_MANIFEST_DIR")));
    let path = |rest: &str| BezPath::from_svg(rest.split('"').next().unwrap()).unwrap();
    text.unwrap().split(" d=\"").skip(1).map(path).collect()
}

fn segments(region: &Region) -> usize {
    region.rings().map(|ring| ring.segments().count()).sum()
}

/// Both are valid, and they agree at points beside their borders.
fn assert_alike(found: &Region, expected: &Region) {
    assert_eq!(validate::region(found), Ok(()));
    assert!(!expected.is_empty());
    let [own, other] = [found, expected].map(|region| Drawing::of(region.rings()));
    let probes = [oracle::probes(&own, 60), oracle::probes(&other, 60)].concat();
    oracle::check_area(&own, &[(other, FillRule::NonZero)], &probes, |cover| cover[0]).unwrap();
    let perimeter = expected.to_bez_path().perimeter(0.1);
    assert!((found.area() - expected.area()).abs() < perimeter / 4.0, "{} for {}", found.area(), expected.area());
}

type Job = fn(&Builder, &[BezPath]) -> Result<Region, Error>;
type Keep = fn(&Cover<'_>) -> bool;

const JOBS: [(Job, Keep); 3] = [
    (|builder, shapes| builder.union(shapes), |cover| cover.count() > 0),
    (|builder, shapes| builder.intersect(shapes), |cover| cover.count() == cover.operand_count()),
    (|builder, shapes| builder.subtract(shapes), |cover| cover.count() == 1 && cover.contains(0)),
];

#[test]
fn booleans_agree_with_the_whole_map_and_need_few_of_its_segments() {
    for (seed, &rounding) in (0..4).zip(Rounding::ALL.iter().cycle()) {
        let mut shapes = heap(seed, 150);
        shapes[0] = Rect::new(-1300.0, -2000.0, 2000.0, 1400.0).to_path(1.0);
        let frugal = builder(rounding).segment_limit(10_000);
        for (job, keep) in JOBS {
            assert_eq!(frugal.combine(&shapes, keep), Err(Error::OverLimit(10_000)));
            let (found, expected) = (job(&frugal, &shapes).unwrap(), builder(rounding).combine(&shapes, keep).unwrap());
            assert_alike(&found, &expected);
            assert!(4 * segments(&found) <= 5 * segments(&expected));
        }
    }
}

#[test]
fn one_path_that_overlaps_itself_is_filled_by_its_rule() {
    let turned = |shape: BezPath| if shape.area() > 0.0 { shape } else { shape.reverse_subpaths() };
    let mut path: BezPath = heap(7, 150).into_iter().flat_map(turned).collect();
    path.extend(Circle::new((1500.0, 0.0), 600.0).to_path(1.0).reverse_subpaths());
    for &rounding in Rounding::ALL {
        for rule in [FillRule::NonZero, FillRule::Positive, FillRule::Negative] {
            let found = builder(rounding).segment_limit(10_000).remove_overlaps((&path, rule)).unwrap();
            assert_alike(&found, &builder(rounding).combine([(&path, rule)], |cover| cover.count() > 0).unwrap());
            assert!(!found.is_unchanged());
        }
    }
}

#[test]
fn the_result_is_the_same_in_any_order_and_on_any_threads() {
    let mut shapes = heap(11, 1500);
    shapes[0] = Rect::new(-1300.0, -2000.0, 2000.0, 1400.0).to_path(1.0);
    let mut shuffled = shapes.clone();
    shuffled[1..].reverse();
    shuffled[1..].rotate_left(400);
    let pools = [1, 3].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    for (job, _) in JOBS {
        let builder = builder(Rounding::default()).segment_limit(100_000);
        let first = pools[0].install(|| job(&builder, &shapes).unwrap());
        assert!(!first.is_empty() && first == pools[1].install(|| job(&builder, &shuffled).unwrap()));
    }
}

#[test]
fn a_dragged_square_leaves_one_box() {
    let squares: Vec<BezPath> =
        (0..3000).map(|i| Rect::from_origin_size((f64::from(3 * i), 0.0), (5000.0, 5000.0)).to_path(1.0)).collect();
    let one_path: BezPath = squares.iter().flatten().collect();
    for &rounding in Rounding::ALL {
        let builder = builder(rounding).segment_limit(100_000);
        for found in [builder.union(&squares).unwrap(), builder.remove_overlaps(&one_path).unwrap()] {
            assert_eq!((found.area(), segments(&found)), (13_997.0 * 5000.0, 4));
        }
    }
}

#[test]
fn a_brush_leaves_a_straight_edge_and_not_a_scrap_of_each_dab() {
    let dabs: Vec<BezPath> = (0..1000).map(|i| Circle::new((f64::from(5 * i), 0.0), 3000.0).to_path(1.0)).collect();
    let found = builder(Rounding::default()).segment_limit(100_000).union(&dabs).unwrap();
    assert_eq!((validate::region(&found), found.rings().count()), (Ok(()), 1));
    assert!((found.area() - dabs[0].area() - 4995.0 * 6000.0).abs() < 5000.0);
    assert!(segments(&found) < 400, "{}", segments(&found));
}

#[test]
fn a_lattice_that_buries_little_keeps_all_its_holes() {
    let bar = |i: u32| Rect::from_origin_size((f64::from(20 * i), 0.0), (10.0, 2990.0)).to_path(1.0);
    let mirror = Affine::new([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]);
    let bars: Vec<BezPath> = (0..150).flat_map(|i| [bar(i), mirror * bar(i)]).collect();
    assert_eq!(builder(Rounding::default()).union(&bars).unwrap().rings().count(), 1 + 149 * 149);
}

#[cfg(feature = "bezier")]
#[test]
fn a_clean_contour_beside_a_heap_comes_back_as_it_was() {
    let clean = BezPath::from_svg("M5000 0L5400 0L5900 0C6500 300 6400 900 5800 901Q5100 700 5000 0Z").unwrap();
    let shapes = [heap(3, 150), vec![clean.clone()]].concat();
    let found = builder(Rounding::Bezier).segment_limit(10_000).union(&shapes).unwrap();
    assert_eq!(found.rings().last().unwrap().to_bez_path(), clean);
    hands_off(&found, Rounding::Bezier).unwrap();
}

#[test]
fn a_fan_of_blobs_has_one_contour() {
    let blobs = paths_in("fan-of-blobs.svg");
    let found = Builder::new().union(&blobs).unwrap();
    assert_eq!((validate::region(&found), found.rings().count()), (Ok(()), 1));
    let growth = found.area() / blobs[0].area().abs();
    assert!(1.0 < growth && growth < 1.02, "{growth}");
}

#[test]
fn a_thin_tail_does_not_condemn_an_island() {
    for &rounding in Rounding::ALL {
        let found = builder(rounding).offset(paths_in("offset-island.svg"), -50.0).unwrap();
        let window = Rect::new(0.0, 0.0, 250.0, 300.0).to_path(1.0);
        let head = builder(rounding).intersect([found.to_bez_path(), window]).unwrap();
        assert!((head.area() - 200.0 * 200.0).abs() < 200.0, "{}", head.area());
    }
}

#[test]
fn a_traced_disc_grows_and_shrinks_as_a_disc_does() {
    let at = |i: u32| (Vec2::from_angle(TAU * f64::from(i) / 1500.0) * 5000.0).to_point();
    let traced = polygon((0..1500).flat_map(|i| [at(i), Point::new(at(i + 1).x, at(i).y)]));
    for (radius, &rounding) in [2000.0, -2000.0, 2000.0].into_iter().zip(Rounding::ALL.iter().cycle()) {
        let found = builder(rounding).segment_limit(100_000).offset([&traced], radius).unwrap();
        assert_eq!((validate::region(&found), found.rings().count()), (Ok(()), 1));
        // The stairs stray from the circle by up to a quarter of their length.
        for segment in found.to_bez_path().segments() {
            assert!((segment.to_cubic().p0.to_vec2().hypot() - 5000.0 - radius).abs() < 14.0);
        }
    }
}

#[test]
fn hatching_adds_nothing_to_the_offset_of_its_plate() {
    let (mut random, plate) = (Random(5), Rect::new(-4000.0, -4000.0, 4000.0, 4000.0).to_path(1.0));
    let mut stroke = || {
        let start = random.offset(1500.0).to_point();
        Unfilled(Line::new(start, start + random.offset(100.0)).to_path(1.0))
    };
    let hatching: Vec<_> = (0..500).map(|_| stroke()).collect();
    let inputs: Vec<&dyn planimap::Input> = hatching.iter().map(|one| one as _).chain([&plate as _]).collect();
    for &rounding in Rounding::ALL {
        let found = builder(rounding).segment_limit(10_000).offset(&inputs, 800.0).unwrap();
        assert_eq!(found, builder(rounding).offset([&plate], 800.0).unwrap());
        assert!((found.area() - 8000.0 * 11_200.0 - PI * 640_000.0).abs() < 5000.0);
    }
}

#[cfg(feature = "bezier")]
#[test]
fn the_tip_of_a_horn_grows_beside_a_heap() {
    let horn = BezPath::from_svg("M0.3 0.1Q50000.3 0.1 90000 9000Q70000.7 0.1 0.3 0.1Z").unwrap();
    let shapes = [heap(3, 150), vec![Affine::translate((-100_000.0, 0.0)) * horn]].concat();
    let found = builder(Rounding::Bezier).segment_limit(20_000).offset(&shapes, 20.0).unwrap();
    assert!((found.to_bez_path().bounding_box().x0 + 100_019.7).abs() < 1.5);
}

#[test]
fn a_break_at_any_report_cancels_the_search() {
    let shapes = heap(2, 1000);
    for allowed in 0.. {
        let calls = Arc::new(AtomicUsize::new(0));
        let counter = calls.clone();
        let report = move |_| if counter.fetch_add(1, Ordering::Relaxed) < allowed { Continue(()) } else { Break(()) };
        let result = builder(Rounding::default()).progress(report).union(&shapes);
        if calls.load(Ordering::Relaxed) <= allowed {
            assert!(allowed > 8 && result.is_ok());
            break;
        }
        assert_eq!(result, Err(Error::Cancelled));
    }
}

#[cfg(feature = "overlay")]
mod layers {
    use planimap::geo_types::{Geometry, LineString, Polygon};
    use planimap::overlay::{How, Piece};

    use super::*;

    fn ring(centre: Point, radius: f64) -> LineString {
        let corner = |i: i32| centre + Vec2::from_angle(TAU * f64::from(i) / 9.0) * radius;
        (0..9).map(corner).map(|corner| (corner.x, corner.y)).collect()
    }

    /// Every third has a hole.
    fn catchments(seed: u64, count: usize) -> Vec<Geometry> {
        let mut random = Random(seed);
        let catchment = |number: usize| {
            let centre = random.offset(1000.0).to_point();
            let hole = number.is_multiple_of(3).then(|| ring(centre, 900.0));
            Polygon::new(ring(centre, 1000.0 + 300.0 * random.unit()), hole.into_iter().collect()).into()
        };
        (0..count).map(catchment).collect()
    }

    fn union<'a>(features: impl Iterator<Item = &'a Geometry>) -> Region {
        builder(Rounding::default()).combine(features, |cover| cover.count() > 0).unwrap()
    }

    fn assert_area<K>(piece: &Piece<K>, expected: &Region) {
        assert!((piece.area() - expected.area()).abs() < expected.to_bez_path().perimeter(0.1) / 4.0);
    }

    #[test]
    fn a_dissolve_needs_only_the_outlines_of_its_classes() {
        let features = catchments(1, 300);
        let overlay = builder(Rounding::default()).segment_limit(20_000).overlay([&features]).unwrap();
        assert_eq!(overlay.pieces(How::Union), Err(Error::OverLimit(20_000)));
        let pieces = overlay.dissolved(How::Union, |features| features[0].map(|feature| feature % 3)).unwrap();
        assert_eq!(pieces.len(), 3);
        for (class, piece) in pieces.iter().enumerate() {
            assert_area(piece, &union(features.iter().skip(class).step_by(3)));
        }
    }

    #[test]
    fn classes_are_united_in_each_of_two_layers() {
        let layers = [catchments(2, 200), catchments(3, 200)];
        let overlay = builder(Rounding::default()).segment_limit(20_000).overlay(&layers).unwrap();
        let class = |layer: usize, feature: usize| layer == 0 && feature % 2 == 1;
        let key = |features: &[Option<usize>]| features[0].map(|feature| feature % 2);
        let pieces = overlay.dissolved_with_classes(How::Intersection, class, key).unwrap();
        assert_eq!(pieces.len(), 2);
        for (class, piece) in pieces.iter().enumerate() {
            let both = [union(layers[0].iter().skip(class).step_by(2)), union(layers[1].iter())];
            assert_area(piece, &builder(Rounding::default()).intersect(&both).unwrap());
        }
    }

    #[test]
    fn neighbours_in_two_classes_leave_no_sliver_between_them() {
        let triangle =
            |third: (f64, f64)| Polygon::new(vec![(-9000.3, -7000.4), (8000.4, 6100.3), third].into(), vec![]);
        let mut features = catchments(4, 300);
        features.extend([triangle((-9000.0, 9000.0)).into(), triangle((9000.0, -9000.0)).into()]);
        let overlay = builder(Rounding::default()).segment_limit(20_000).overlay([&features]).unwrap();
        let pieces = overlay.dissolved(How::Union, |features| features[0] == Some(301)).unwrap();
        let all = builder(Rounding::default()).union(pieces.iter().map(|piece| &piece.geometry)).unwrap();
        assert_eq!((pieces.len(), all.rings().count()), (2, 1));
    }

    #[test]
    fn a_polygon_without_width_is_buffered_beside_a_heap() {
        let mut features = catchments(5, 300);
        features.push(Polygon::new(vec![(0.0, 0.0), (9000.0, 0.0)].into(), vec![]).into());
        let found = builder(Rounding::default()).segment_limit(20_000).offset(&features, 100.0).unwrap();
        assert!((found.to_bez_path().bounding_box().x1 - 9100.0).abs() < 1.5);
    }
}
