//! Offsets, their enclosures and bisectors, against brute force.

use std::f64::consts::PI;

use planimap::enclose::{Enclosure, Interval, Trace};
use planimap::kurbo::{
    BezPath, Circle, Line, ParamCurve, ParamCurveDeriv, ParamCurveNearest, PathEl, Point, Rect, Shape, Vec2,
};
use planimap::{Builder, Cap, Curves, Error, Join, Offset, Region, Rounding, Unfilled, validate};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn svg(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn builder() -> Builder {
    Builder::new().grid(1.0)
}

/// A path as many short lines.
struct Oracle(Vec<Line>);

impl Oracle {
    fn new(path: &BezPath) -> Self {
        let chords = |segment: planimap::kurbo::PathSeg| {
            let count = if matches!(segment, planimap::kurbo::PathSeg::Line(_)) {
                1
            } else {
                20 + 3 * segment.bounding_box().size().max_side().sqrt() as u32
            };
            (0..count)
                .map(move |i| [i, i + 1].map(|i| segment.eval(f64::from(i) / f64::from(count))))
                .map(|[a, b]| Line::new(a, b))
        };
        Self(path.segments().flat_map(chords).collect())
    }

    fn distance(&self, point: Point) -> f64 {
        self.0.iter().map(|line| line.nearest(point, 0.0).distance_sq).fold(f64::INFINITY, f64::min).sqrt()
    }

    fn holds(&self, point: Point) -> bool {
        let crossing = self.0.iter().filter(|line| (line.p0.y <= point.y) != (line.p1.y <= point.y));
        let left = crossing.filter(|line| (line.p1 - line.p0).cross(point - line.p0) * (line.p1.y - line.p0.y) > 0.0);
        left.map(|line| (line.p1.y - line.p0.y).signum()).sum::<f64>() != 0.0
    }
}

/// Points along a path, each with its unit normal.
fn stations(path: &BezPath) -> Vec<(Point, Vec2)> {
    let along = path.segments().flat_map(|segment| {
        [0.07, 0.36, 0.5, 0.83].map(|t| (segment.eval(t), segment.to_cubic().deriv().eval(t).to_vec2()))
    });
    along
        .filter(|(_, tangent)| tangent.hypot() > 1e-6)
        .map(|(point, tangent)| (point, tangent.normalize().turn_90()))
        .collect()
}

fn scatter(frame: Rect) -> impl Iterator<Item = Point> {
    (1..60).map(move |i| {
        frame.origin()
            + (frame.width() * (f64::from(i) * 0.754_877).fract(), frame.height() * (f64::from(i) * 0.569_840).fract())
    })
}

/// The border is at the radius, and points clear of that are on their proper side.
fn check(path: &BezPath, is_filled: bool, radius: f64, found: &Region) -> Result<(), TestCaseError> {
    prop_assert_eq!(validate::region(found), Ok(()));
    let (source, result) = (Oracle::new(path), Oracle::new(&found.to_bez_path()));
    for (point, _) in stations(&found.to_bez_path()) {
        prop_assert!((source.distance(point) - radius.abs()).abs() <= 3.0, "a stray edge at {point}");
    }
    let beside = stations(path).into_iter().flat_map(|(point, normal)| {
        [-3.6, 3.6].map(|gap| [-1.0, 1.0].map(|way| point + normal * way * (radius.abs() + gap)))
    });
    for point in beside.flatten().chain(scatter(path.control_box().inflate(radius.abs(), radius.abs()))) {
        let depth = source.distance(point) * if is_filled && source.holds(point) { -1.0 } else { 1.0 };
        prop_assert!(
            (depth - radius).abs() <= 3.0 || result.holds(point) == (depth < radius),
            "the wrong side at {point}"
        );
    }
    Ok(())
}

/// A few segments whose control points often coincide or line up, at sizes from 30 to 30,000 steps; and a radius.
fn drawings() -> impl Strategy<Value = (BezPath, f64)> {
    let point = || {
        prop_oneof![
            (0..4, 0..4).prop_map(|(x, y): (i32, i32)| Vec2::new(x.into(), y.into()) / 3.0),
            (0.0..1.0, 0.0..1.0).prop_map(Vec2::from)
        ]
    };
    let segments = prop::collection::vec((0..4, [point(), point(), point()]), 1..5);
    (point(), segments, 1.5..4.5f64, -2.5..1.0f64).prop_map(|(start, segments, size, share)| {
        let size = 10f64.powf(size);
        let element = |(kind, points): (i32, [Vec2; 3])| {
            let [a, b, c] = points.map(|point| (point * size).to_point());
            [PathEl::LineTo(c), PathEl::QuadTo(a, c), PathEl::CurveTo(a, b, c)][kind.min(2) as usize]
        };
        (
            [PathEl::MoveTo((start * size).to_point())].into_iter().chain(segments.into_iter().map(element)).collect(),
            (size * 10f64.powf(share)).max(4.0),
        )
    })
}

fn has(enclosure: &Enclosure<'_>, point: Point, slack: f64) -> bool {
    enclosure.boxes().any(|one| one.inflate(slack, slack).contains(point))
}

/// The roots of a function along rays across a frame.
fn roots(frame: Rect, value: impl Fn(Point) -> f64) -> Vec<Point> {
    let ends: Vec<Point> = scatter(frame).collect();
    let root = |pair: &[Point]| {
        let halve = |[a, b]: [Point; 2], _| {
            if (value(a.midpoint(b)) < 0.0) == (value(pair[0]) < 0.0) { [a.midpoint(b), b] } else { [a, a.midpoint(b)] }
        };
        ((value(pair[0]) < 0.0) != (value(pair[1]) < 0.0)).then(|| (0..40).fold([pair[0], pair[1]], halve)[0])
    };
    ends.windows(2).filter_map(root).collect()
}

fn exact_distance(path: &BezPath, point: Point) -> f64 {
    let nearest = |segment: planimap::kurbo::PathSeg| {
        let gap = |t: f64| segment.eval(t.clamp(0.0, 1.0)).distance(point);
        let dips =
            (0..=200).map(|i| f64::from(i) / 200.0).filter(|&t| gap(t) <= gap(t - 0.005) && gap(t) <= gap(t + 0.005));
        let narrow = |[a, b]: [f64; 2], _| {
            if gap(a + (b - a) * 0.4) < gap(a + (b - a) * 0.6) {
                [a, a + (b - a) * 0.6]
            } else {
                [a + (b - a) * 0.4, b]
            }
        };
        dips.map(|t| gap((0..40).fold([(t - 0.005).max(0.0), (t + 0.005).min(1.0)], narrow)[0]))
            .fold(f64::INFINITY, f64::min)
    };
    path.segments().map(nearest).fold(f64::INFINITY, f64::min)
}

/// `PROPTEST_CASES` asks for a longer run.
fn config(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |more| more.parse().unwrap());
    Config { cases, rng_seed: RngSeed::Fixed(7), failure_persistence: None, max_shrink_iters: 200, ..Config::default() }
}

proptest! {
    #![proptest_config(config(250))]

    #[test]
    fn open_curves_get_all_that_is_within_the_radius((path, radius) in drawings()) {
        for &rounding in Rounding::ALL {
            check(&path, false, radius, &builder().rounding(rounding).offset([Unfilled(&path)], radius)?)?;
        }
    }

    #[test]
    fn shapes_grow_and_shrink((mut path, radius) in drawings()) {
        path.close_path();
        // Brute force knows nothing of edges that cancel.
        let outline: f64 = builder().grid(1.0 / 64.0).union([&path])?.rings().map(|ring| ring.length()).sum();
        if outline > (path.perimeter(0.01) - 2.0).max(0.0) {
            check(&path, true, radius, &builder().offset([&path], radius)?)?;
        }
        let clean = builder().union([&path])?.to_bez_path();
        for radius in [radius, radius / 8.0 + 4.0].into_iter().filter(|_| !clean.is_empty()) {
            check(&clean, true, -radius, &builder().offset([&clean], -radius)?)?;
        }
    }

    #[test]
    fn a_stroke_of_any_style_covers_its_normals_and_stays_within_its_reach((path, radius) in drawings(), style in 0..3usize) {
        let (join, cap, reach) = [(Join::Bevel, Cap::Butt, 1.0), (Join::Miter(2.0), Cap::Square, 2.0), (Join::Round, Cap::Butt, 1.0)][style];
        let found = builder().offset([Unfilled(&path)], Offset::new(radius).join(join).cap(cap))?;
        prop_assert_eq!(validate::region(&found), Ok(()));
        let (source, result) = (Oracle::new(&path), Oracle::new(&found.to_bez_path()));
        prop_assert!(stations(&found.to_bez_path()).iter().all(|&(point, _)| source.distance(point) <= reach * radius + 3.0));
        for (point, normal) in stations(&path).into_iter().filter(|_| path.control_box().size().max_side() > 10.0) {
            // Where normals cross, what they sweep has no width.
            let is_covered = |share: &f64| Some(point + normal * radius * *share).is_some_and(|at| result.holds(at) || result.distance(at) <= 3.0);
            prop_assert!([-0.95, -0.5, 0.0, 0.5, 0.95].iter().filter(|share| is_covered(share)).count() >= 4, "{point}");
        }
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn no_point_of_an_offset_is_outside_its_boxes((path, radius) in drawings()) {
        let (trace, frame) = (Trace::of([&path])?, path.control_box().inflate(1.2 * radius, 1.2 * radius));
        let size = frame.size().max_side() / 150.0;
        let enclosure = builder().enclose_offset(&trace, radius, frame, size)?;
        prop_assert!(roots(frame, |point| exact_distance(&path, point) - radius).iter().all(|&root| has(&enclosure, root, size * 1e-6)));
        let source = Oracle::new(&path);
        prop_assert!(enclosure.boxes().step_by(9).all(|one| (source.distance(one.center()) - radius).abs() < 2.0 * size));
        // The two methods agree.
        let swept = builder().offset([Unfilled(&path)], radius)?.to_bez_path();
        prop_assert!(stations(&swept).iter().all(|&(point, _)| has(&enclosure, point, 3.0) || (source.distance(point) - radius).abs() < 1.5));
        let rebuilt = enclosure.to_bez_path(0.5)?;
        prop_assert!(stations(&rebuilt).iter().all(|&(point, _)| (source.distance(point) - radius).abs() < 1.0));
    }

    #[test]
    fn no_point_of_a_bisector_is_outside_its_boxes((a, _) in drawings(), (b, _) in drawings(), is_point in any::<bool>()) {
        let (frame, corner) = (a.control_box().union(b.control_box()).inflate(50.0, 50.0), b.control_box().center() + (7.0, 3.0));
        let b = if is_point { Line::new(corner, corner).to_path(1.0) } else { b };
        let (traces, size) = ([Trace::of([&a])?, Trace::of([&b])?], frame.size().max_side() / 100.0);
        let enclosure = builder().enclose_bisector(&traces[0], &traces[1], frame, size)?;
        prop_assert!(roots(frame, |point| exact_distance(&a, point) - exact_distance(&b, point)).iter().all(|&root| has(&enclosure, root, size * 1e-6)));
        let oracles = [&a, &b].map(Oracle::new);
        let rebuilt = enclosure.to_bez_path(0.5)?;
        prop_assert!(stations(&rebuilt).iter().all(|&(point, _)| (oracles[0].distance(point) - oracles[1].distance(point)).abs() < 2.0));
    }
}

#[test]
fn the_bisector_of_a_point_and_a_line_is_the_parabola() {
    let (line, focus) = (Trace::of([svg("M-9000 0H9000")]).unwrap(), Trace::point((0.0, 1000.0)).unwrap());
    let (frame, height) = (Rect::new(-3000.0, -500.0, 3000.0, 6000.0), |x: f64| x * x / 2000.0 + 500.0);
    let found = builder().bisector(&line, &focus, frame).unwrap();
    let parts: Vec<_> = found.parts().map(|(_, part)| part).collect();
    assert_eq!((parts.len(), parts[0].start().x, parts[0].end().x), (1, -3000.0, 3000.0));
    assert!(
        stations(&found.to_bez_path())
            .iter()
            .all(|(point, _)| (point.y - height(point.x)).abs() < 1.5 * (point.x / 1000.0).hypot(1.0))
    );
    assert!(
        !Rounding::default().name().starts_with('b') || parts[0].segments().count() <= 6,
        "{}",
        found.to_bez_path().to_svg()
    );
    let enclosure = builder().enclose_bisector(&line, &focus, frame, 20.0).unwrap();
    assert!((-299..300).map(|x| f64::from(x) * 10.0).all(|x| has(&enclosure, Point::new(x, height(x)), 1e-9)));
    assert_eq!(builder().bisector(&line, &Trace::point((5.0, 0.2)).unwrap(), frame), Err(Error::PointOnCurve));
}

#[test]
fn bisectors_of_curves_are_closed_and_cornered_where_they_should_be() {
    let frame = Rect::new(-2000.0, -2000.0, 2000.0, 2000.0);
    let ring =
        |radius: f64| Trace::curve(0.0..=2.0 * PI + 1e-9, move |t| [radius * t.cos(), radius * t.sin()]).unwrap();
    let between = builder().bisector(&ring(500.0), &ring(1500.0), frame).unwrap();
    assert!(between.parts().len() == 1 && (between.length() - 2000.0 * PI).abs() < 4.0);
    // The cell of a point among four others is a square.
    let others =
        [(900.0, 100.0), (-100.0, 900.0), (-900.0, -100.0), (100.0, -900.0)].map(|point| Trace::point(point).unwrap());
    let cell = builder()
        .bisector(&others.into_iter().reduce(Trace::and).unwrap(), &Trace::point(Point::ZERO).unwrap(), frame)
        .unwrap();
    assert!((cell.to_bez_path().area() - 820_000.0).abs() < 1500.0 && cell.to_bez_path().segments().count() <= 9);
}

#[test]
fn a_fine_offset_comes_from_the_cache_and_is_the_same_on_any_threads() {
    let rose = Trace::curve(0.0..=PI, |t: Interval| [(3.0 * t).cos() * t.cos(), (3.0 * t).cos() * t.sin()]).unwrap();
    let run = |threads: usize| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let found =
            pool.install(|| builder().enclose_offset(&rose, 0.2, Rect::new(-1.5, -1.5, 1.5, 1.5), 0.0005)).unwrap();
        (found.boxes().collect::<Vec<_>>(), found.evaluations(), found.hit_rate())
    };
    let (one, four) = (run(1), run(4));
    assert!(one == four && one.2 >= 0.99, "{:?}", (one.0.len(), one.1, one.2));
}

#[test]
fn a_jump_is_a_break_in_the_curve() {
    let stairs = Trace::curve(0.5..=1.5, |t: Interval| [t, t.floor()]).unwrap();
    let enclosure = builder().enclose_offset(&stairs, 0.1, Rect::new(0.0, -1.0, 2.0, 2.0), 0.01).unwrap();
    let rebuilt = enclosure.to_bez_path(1e-5).unwrap();
    assert!(has(&enclosure, Point::new(1.1, 0.0), 1e-9) && rebuilt.subpaths().count() == 2);
    assert!((rebuilt.area() - 2.0 * (0.1 + 0.01 * PI)).abs() < 1e-4, "{}", rebuilt.area());
    // An inclusion function that never narrows is stopped by the limit.
    let vague = Trace::curve(0.0..=1.0, |_| [Interval::new(0.0, 1.0); 2]).unwrap();
    let found = builder().segment_limit(100_000).enclose_offset(&vague, 0.1, Rect::new(0.0, 0.0, 1.0, 1.0), 0.01);
    assert_eq!(found.err(), Some(Error::OverLimit(100_000)));
}

#[test]
fn holes_close_necks_break_and_thin_shapes_vanish() {
    let shape = |path: &BezPath, radius: f64| {
        let found = builder().offset([path], radius).unwrap();
        (found.patches().len(), found.rings().count())
    };
    let disc = Circle::new((0.3, 0.1), 1000.0).to_path(0.01);
    let washer: BezPath =
        Circle::new((0.0, 0.0), 3000.0).to_path(0.01).into_iter().chain(disc.reverse_subpaths()).collect();
    assert_eq!(
        [990.0, 1003.0, 1100.0, 30_000.0].map(|radius| shape(&washer, radius)),
        [(1, 2), (1, 1), (1, 1), (1, 1)]
    );
    assert_eq!([-990.0, -1000.0, -1003.0, -1900.0].map(|radius| shape(&disc, radius).0), [1, 0, 0, 0]);
    let dumbbell = svg("M0 0H100V40H200V0H300V100H200V60H100V100H0Z");
    assert_eq!([-9.0, -10.0, -11.0, -48.0, -52.0].map(|radius| shape(&dumbbell, radius).0), [1, 2, 2, 2, 0]);
    // The border between two tiles is no border of their union.
    assert_eq!(builder().offset([svg("M0 0H50V100H0Z"), svg("M50 0H100V100H50Z")], -10.0).unwrap().area(), 6400.0);
}

#[test]
fn a_cusp_is_round_at_any_radius() {
    let cusp = svg("M0 0C1000 1000 0 1000 1000 0");
    for radius in [5.0, 100.0, 10_000.0] {
        let found = builder().offset([Unfilled(&cusp)], radius).unwrap();
        check(&cusp, false, radius, &found).unwrap();
        assert!((found.to_bez_path().bounding_box().y1 - 750.0 - radius).abs() < 1.5);
    }
}

#[test]
fn edges_that_cancel_do_not_grow_but_the_tip_of_a_horn_does() {
    for data in [
        "M0 0H800V800H0ZM300 0V400H500V0Z",
        "M0 0H90V90H0ZM0 0V90H90V0Z",
        "M0 0H90L300 0L90 0V90Z",
        "M0 0H90Q200 90 300 0Q200 90 90 0V90Z",
    ] {
        let clean = builder().union([svg(data)]).unwrap();
        assert_eq!(
            builder().offset([svg(data)], 20.0).unwrap().area(),
            builder().offset([clean], 20.0).unwrap().area(),
            "{data}"
        );
    }
    let horn = svg("M0.3 0.1Q50000.3 0.1 90000 9000Q70000.7 0.1 0.3 0.1Z");
    assert!((builder().offset([horn], 20.0).unwrap().to_bez_path().bounding_box().x0 + 19.7).abs() < 1.5);
}

#[cfg(feature = "geo-types")]
#[test]
fn a_polygon_without_width_is_buffered_as_its_line() {
    use planimap::geo_types::Polygon;

    for ring in [vec![(0.0, 0.0), (3000.0, 4000.0)], vec![(0.0, 0.0), (5000.0, 0.0), (2000.0, 1e-9)]] {
        let found = builder().offset([Polygon::new(ring.into(), vec![])], 100.0).unwrap().area();
        assert!((found - 5000.0 * 200.0 - std::f64::consts::PI * 1e4).abs() < 5e3, "{found}");
    }
}

#[test]
fn results_are_compact() {
    let count = |found: Result<Region, Error>| found.unwrap().rings().flat_map(|ring| ring.segments()).count();
    let square = svg("M0 0H1000V1000H0Z");
    assert_eq!(
        [Join::Miter(4.0), Join::Miter(1.4), Join::Bevel]
            .map(|join| count(builder().offset([&square], Offset::new(100.0).join(join)))),
        [4, 8, 8]
    );
    if Rounding::default().name() == "bezier" {
        for size in [10.0, 1000.0, 20_000.0] {
            assert!(count(builder().offset([Circle::new((0.4, 0.7), size).to_path(0.1)], 1000.0)) <= 16);
        }
        assert_eq!(count(builder().offset([&square], 100.0)), 8);
    }
}

#[test]
fn caps_dots_and_high_degrees() {
    let area = |data: &str, cap: Cap| {
        builder().grid(0.01).offset([Unfilled(svg(data))], Offset::new(10.0).cap(cap)).unwrap().area()
    };
    for (data, length) in [("M0 0L30 40", 50.0), ("M5 5Z", 0.0), ("M5 5L5 5", 0.0)] {
        for (cap, ends) in [(Cap::Butt, 0.0), (Cap::Round, 100.0 * PI), (Cap::Square, 400.0)] {
            assert!((area(data, cap) - 20.0 * length - ends).abs() < 0.5, "{data} {cap:?}");
        }
    }
    let mut quintic = Curves::new();
    quintic.move_to((0.0, 0.0)).curve_to([
        (200.0, 900.0),
        (400.0, -900.0),
        (600.0, 900.0),
        (800.0, -500.0),
        (1000.0, 0.0),
    ]);
    let length = builder().grid(0.01).map([&quintic]).unwrap().edges().map(|edge| edge.length()).sum::<f64>();
    assert!(
        (builder().grid(0.01).offset([Unfilled(&quintic)], 5.0).unwrap().area() - 10.0 * length - 25.0 * PI).abs()
            < 5.0
    );
}

#[test]
fn bad_settings_are_refused() {
    let square = svg("M0 0H10V10H0Z");
    for (offset, error) in [
        (Offset::new(f64::NAN), Error::InvalidOffset),
        (Offset::new(1.0).join(Join::Miter(0.5)), Error::InvalidOffset),
        (Offset::new(1e10), Error::OffsetOutOfRange),
        (Offset::new(f64::MAX), Error::OffsetOutOfRange),
    ] {
        assert_eq!(builder().offset([&square], offset), Err(error));
    }
    assert!(
        planimap::offset([&square], 1e10).unwrap().area() > 3e20
            && planimap::offset([&square], f64::MIN).unwrap().is_empty()
    );
    assert_eq!(builder().offset([&square], 0.0), builder().union([&square]));
    let trace = Trace::of([&square]).unwrap();
    for size in [0.0, -1.0, f64::NAN, 1e-12] {
        assert_eq!(builder().enclose_offset(&trace, 1.0, square.bounding_box(), size).err(), Some(Error::InvalidFrame));
    }
}
