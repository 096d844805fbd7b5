//! Drawings that take the short cuts: crowds whose boxes all meet, deep nests, and many lines.

// The other test binaries use the parts that this one does not.
#[allow(dead_code)]
mod support;

use std::f64::consts::{PI, TAU};

use planimap::kurbo::{Affine, BezPath, Circle, Line, Point, Rect, Shape, Vec2};
use planimap::{FillRule, PlanarMap, Rounding, validate};
use support::checks::{self, builder};
use support::generate::{self, Random};

fn line(from: impl Into<Point>, to: impl Into<Point>) -> BezPath {
    Line::new(from, to).to_path(1.0)
}

fn maps(paths: &[BezPath]) -> impl Iterator<Item = PlanarMap> {
    Rounding::ALL
        .iter()
        .map(move |&rounding| builder(rounding).map(paths).unwrap())
        .inspect(|map| checks::valid_map(map).unwrap())
}

fn counts(map: &PlanarMap) -> [usize; 3] {
    [map.vertices().len(), map.edges().len(), map.faces().len()]
}

fn nest(count: i32, squeeze: f64) -> Vec<BezPath> {
    let turned = Affine::rotate(0.3) * Affine::scale_non_uniform(1.0, squeeze);
    (1..=count).map(|i| turned * Circle::new((0.0, 0.0), 16.0 * f64::from(i)).to_path(100.0)).collect()
}

#[test]
fn each_ring_of_a_deep_nest_lies_in_the_next() {
    let twins = [nest(250, 0.5), nest(250, 1.0).iter().map(|ring| Affine::translate((9000.0, 0.0)) * ring).collect()];
    for map in maps(&twins.concat()) {
        assert_eq!(counts(&map), [500; 3]);
        assert_eq!(map.unbounded_face().holes().count(), 2);
        assert_eq!(map.faces().filter(|face| face.holes().count() == 1).count(), 498);
    }
}

#[test]
fn the_few_crossings_in_a_crowd_are_found() {
    // Each small circle straddles one ring, and the line crosses them all once.
    let strays = [40, 130, 299]
        .map(|i| Circle::new(Point::ZERO + Vec2::from_angle(2.0) * 16.0 * f64::from(i), 7.0).to_path(100.0));
    for map in maps(&[nest(300, 1.0), strays.into(), vec![line((0.0, 0.0), (6000.0, -1000.0))]].concat()) {
        assert_eq!(counts(&map), [302 + 6, 301 + 300 + 12, 300 + 6]);
    }
    let mut diagonals: Vec<_> = (0..400).map(|i| f64::from(i) * 10.0).map(|x| line((x, 0.0), (x + 1e5, 1e5))).collect();
    diagonals.push(line((2005.0, 0.0), (1e5 + 2035.0, 1e5)));
    for map in maps(&diagonals) {
        assert_eq!(counts(&map), [802 + 3, 401 + 6, 0]);
    }
}

#[test]
fn thin_bars_side_by_side_keep_their_islands() {
    let slant = Affine::new([1.0, 0.0, 1.0, 1.0, 0.0, 0.0]);
    let bar = |x: f64| [Rect::new(x, 0.0, x + 30.0, 1e5), Rect::new(x + 10.0, 5e4, x + 20.0, 6e4)];
    let bars: Vec<_> = (0..200).flat_map(|i| bar(f64::from(i) * 40.0)).map(|bar| slant * bar.to_path(1.0)).collect();
    for map in maps(&bars) {
        assert_eq!(map.unbounded_face().holes().count(), 200);
        assert_eq!(map.faces().filter(|face| face.holes().count() == 1).count(), 200);
    }
}

#[test]
fn lines_through_one_point_meet_in_one_vertex() {
    let spokes = (0..300).map(|i| (Vec2::from_angle(PI * f64::from(i) / 300.0) * 1e5).round());
    let mut lines: Vec<_> = spokes.map(|end| line(Point::ZERO - end, Point::ZERO + end)).collect();
    for map in maps(&lines) {
        assert_eq!(counts(&map), [601, 600, 0]);
    }
    // One lies along a spoke, and one crosses two.
    lines.extend([line((0.0, 0.0), (5000.0, 0.0)), line((9e4, -300.0), (9e4, 1300.0))]);
    for map in maps(&lines) {
        assert_eq!(counts(&map), [606, 606, 1]);
    }
}

#[test]
fn curves_through_one_point_are_parted() {
    let bow = BezPath::from_svg("M-3000 300C-1000 -100 1000 -100 3000 300").unwrap();
    let bows: Vec<_> = (0..140).map(|i| Affine::rotate(TAU * f64::from(i) / 700.0) * &bow).collect();
    assert!(maps(&bows).all(|map| map.faces().len() < 140 * 140));
}

#[test]
fn copies_of_a_curve_share_their_edges() {
    let curl = BezPath::from_svg("M0 0C1500 900 -500 900 1000 0").unwrap();
    for map in maps(&[vec![curl.clone(); 150], vec![curl.reverse_subpaths(); 150]].concat()) {
        assert_eq!(counts(&map), [3, 3, 1]);
        assert!(map.edges().all(|edge| edge.sources().count() == 300));
    }
}

#[test]
fn many_lines_make_valid_maps_in_any_order() {
    for (seed, size) in (0..120).zip([40.0, 200.0, 1000.0, 30_000.0, 2f64.powi(32)].into_iter().cycle()) {
        let drawing = generate::lines(seed, size, 10 + seed as usize / 2);
        for &rounding in Rounding::ALL {
            let outcome = checks::valid_map(&builder(rounding).map([drawing.curves()]).unwrap());
            outcome
                .and_then(|()| checks::any_order(&drawing, rounding))
                .unwrap_or_else(|fault| panic!("{fault}\n{drawing:?}"));
        }
    }
}

/// Tiles on a lattice, most of them plain squares. Crossings lie on the grid, so nothing is rounded.
fn tiles(seed: u64) -> Vec<(BezPath, FillRule)> {
    let mut random = Random(seed);
    let tile = |i: u32| {
        let (data, rule) = match random.below(24) {
            0 => ("M0 0L8 8V0L0 8Z", FillRule::NonZero),
            1 => ("M0 0H8V8H0ZM2 2V6H6V2Z", FillRule::NonZero),
            2 => ("M0 0H8V8H0ZM2 2H6V6H2Z", FillRule::EvenOdd),
            3 => ("M0 0H8V8H0ZM4 4H12V12H4Z", FillRule::NonZero),
            4 => ("M0 0H8V8H0Z", FillRule::Negative),
            5 => ("M0 0H8V8H0V0H8V8H0Z", FillRule::EvenOdd),
            6 => ("M0 0H8H16V8H8H0Z", FillRule::NonZero),
            7 => ("M0 0H8V8V4V8H0Z", FillRule::NonZero),
            8 => ("M0 0H8V8H0V-8H-8V0Z", FillRule::NonZero),
            9..12 => ("M0 0V8H8V0Z", FillRule::EvenOdd),
            12..14 => ("M2 2H6V6H2Z", FillRule::NonZero),
            _ => ("M0 0H8V8H0Z", FillRule::NonZero),
        };
        (Affine::translate((f64::from(i % 14 * 8), f64::from(i / 14 * 8))) * BezPath::from_svg(data).unwrap(), rule)
    };
    (0..196).map(tile).collect()
}

#[test]
fn cancelling_shared_borders_changes_no_union() {
    for (seed, &rounding) in (0..30).zip(Rounding::ALL.iter().cycle()) {
        let (builder, tiles) = (builder(rounding), tiles(seed));
        let (union, by_count) =
            (builder.union(&tiles).unwrap(), builder.combine(&tiles, |cover| cover.count() > 0).unwrap());
        validate::region(&union).unwrap();
        assert!(builder.xor([&union, &by_count]).unwrap().is_empty());
        assert_eq!(union.patches().len(), by_count.patches().len());
        assert_eq!(union, builder.union(tiles.iter().rev()).unwrap());
    }
}

#[test]
fn a_union_of_tiles_keeps_no_joint_of_a_seam() {
    let square =
        |i: u32| Rect::from_origin_size((f64::from(i % 15) * 9.0, f64::from(i / 15) * 9.0), (9.0, 9.0)).to_path(1.0);
    for &rounding in Rounding::ALL {
        let union = builder(rounding).union((0..225).map(square)).unwrap();
        assert_eq!(union.to_bez_path(), Rect::new(0.0, 0.0, 135.0, 135.0).to_path(1.0));
    }
}
