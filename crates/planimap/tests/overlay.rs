//! The overlay of layers, and geo-types.

use std::collections::BTreeMap;

use planimap::geo_types::{Geometry, GeometryCollection, LineString, MultiPoint, MultiPolygon, Point, Polygon, Rect};
use planimap::kurbo::{Circle, Shape};
use planimap::overlay::{How, Piece};
use planimap::{Builder, Error, Rounding};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const HOWS: [How; 5] = [How::Intersection, How::Union, How::Identity, How::Difference, How::SymmetricDifference];

fn line(numbers: &[f64]) -> LineString {
    numbers.chunks(2).map(|point| (point[0], point[1])).collect()
}

fn square(x: f64, y: f64, size: f64) -> Geometry {
    Rect::new((x, y), (x + size, y + size)).into()
}

fn signed_area(ring: &LineString) -> f64 {
    ring.lines().map(|line| line.determinant()).sum::<f64>() / 2.0
}

/// The dimension, and the area, the length or the number of points. Rings must be simple and rightly wound.
fn measure(geometry: &Geometry) -> (usize, f64) {
    let area = |polygon: &Polygon| {
        assert!(
            signed_area(polygon.exterior()) > 0.0 && polygon.interiors().iter().all(|hole| signed_area(hole) < 0.0)
        );
        let rings = || std::iter::once(polygon.exterior()).chain(polygon.interiors());
        assert!(rings().all(|ring| (1..ring.0.len()).all(|i| !ring.0[1..i].contains(&ring[i]))));
        rings().map(signed_area).sum::<f64>()
    };
    let length = |line: &LineString| line.lines().map(|line| line.dx().hypot(line.dy())).sum::<f64>();
    match geometry {
        Geometry::Polygon(one) => (2, area(one)),
        Geometry::MultiPolygon(all) => (2, all.iter().map(area).sum()),
        Geometry::LineString(one) => (1, length(one)),
        Geometry::MultiLineString(all) => (1, all.iter().map(length).sum()),
        Geometry::Point(_) => (0, 1.0),
        Geometry::MultiPoint(all) => (0, all.len() as f64),
        other => panic!("{other:?}"),
    }
}

/// The piece's own area and length must agree.
fn measured<K>(piece: &Piece<K>) -> (usize, f64) {
    let (dimension, size) = measure(&piece.geometry);
    let [area, length] = [2, 1].map(|own| if own == dimension { size } else { 0.0 });
    assert!((piece.area() - area).abs() < 1e-9 && (piece.length() - length).abs() < 1e-9);
    (dimension, size)
}

fn pairs(pieces: Vec<Piece>) -> Vec<(Vec<Option<usize>>, Geometry)> {
    pieces.into_iter().map(|piece| (piece.key, piece.geometry)).collect()
}

fn alone(geometry: impl Into<Geometry>) -> Vec<(usize, f64)> {
    let pieces = Builder::new().overlay([[geometry.into()]]).unwrap().pieces(How::Union).unwrap();
    pieces.iter().map(measured).collect()
}

#[test]
fn faulty_polygons_mean_what_their_rings_enclose() {
    let (shell, clockwise) = (line(&[0., 0., 4., 0., 4., 4., 0., 4.]), line(&[0., 0., 0., 4., 4., 4., 4., 0.]));
    let (hole, straying) = (line(&[1., 1., 2., 1., 2., 2., 1., 2.]), line(&[3., 1., 9., 1., 9., 2., 3., 2.]));
    for (geometry, area) in [
        (MultiPolygon(vec![Polygon::new(line(&[0., 0., 4., 4., 4., 0., 0., 4.]), vec![])]), 8.0),
        (Polygon::new(clockwise.clone(), vec![hole.clone()]).into(), 15.0),
        (Polygon::new(shell.clone(), vec![hole.clone(), hole.clone(), straying]).into(), 14.0),
        (MultiPolygon(vec![Polygon::new(shell, vec![hole]), Polygon::new(clockwise, vec![])]), 16.0),
    ] {
        assert_eq!(alone(geometry.clone()), [(2, area)]);
        assert_eq!(measure(&planimap::union([geometry]).unwrap().to_multi_polygon().unwrap().into()), (2, area));
    }
    let mixed = vec![
        square(0., 0., 2.),
        line(&[1., 1., 5., 1.]).into(),
        MultiPoint::from(vec![(1., 1.), (4., 1.), (9., 9.)]).into(),
    ];
    assert_eq!(alone(Geometry::GeometryCollection(GeometryCollection(mixed))), [(2, 4.0), (1, 3.0), (0, 1.0)]);
}

#[test]
fn a_point_on_a_line_stays_on_it_when_the_line_is_bent() {
    let lines: [Geometry; 2] = [line(&[0., 0., 30., 10.]).into(), line(&[1., 9., 2., -7.]).into()];
    let points: [Geometry; 2] = [Point::new(15., 5.).into(), Point::new(15., 7.).into()];
    let overlay = Builder::new().grid(1.0).overlay([&points, &lines]).unwrap();
    assert_eq!(pairs(overlay.pieces(How::Intersection).unwrap()), [(vec![Some(0), Some(0)], points[0].clone())]);
}

#[test]
fn the_corners_of_a_polygon_lie_in_it_and_do_not_move() {
    for turn in 0..40 {
        let (x, y) = (f64::from(turn % 8) - 3.5, f64::from(turn / 8) - 2.5);
        let triangle: [Geometry; 1] =
            [Polygon::new(line(&[0., 0., 9. * x, 9. * y, 9. * x - y, 9. * y + x]), vec![]).into()];
        let corners: [Geometry; 1] = [MultiPoint::from(vec![(0., 0.), (9. * x, 9. * y)]).into()];
        let pieces = Builder::new().overlay([&corners, &triangle]).unwrap().pieces(How::Union).unwrap();
        let alone = Builder::new().overlay([&triangle]).unwrap().pieces(How::Union).unwrap();
        assert_eq!((pieces.len(), measured(&pieces[0]), measured(&pieces[1])), (2, (0, 2.0), measured(&alone[0])));
    }
}

#[test]
fn touches_are_kept_on_request() {
    let layers = [
        vec![square(0., 0., 2.)],
        vec![square(2., 1., 2.), square(-1., -1., 1.), line(&[1., 2., 1., 5.]).into(), square(0., 0., 1.)],
    ];
    let found = |overlay: &planimap::overlay::Overlay| -> Vec<_> {
        overlay
            .pieces(How::Intersection)
            .unwrap()
            .iter()
            .map(|piece| (piece.key[1].unwrap(), measured(piece)))
            .collect()
    };
    let overlay = Builder::new().overlay(&layers).unwrap();
    assert_eq!(found(&overlay), [(3, (2, 1.0))]);
    assert_eq!(found(&overlay.with_touches()), [(0, (1, 1.0)), (1, (0, 1.0)), (2, (0, 1.0)), (3, (2, 1.0))]);
}

#[test]
fn seven_decimals_survive_over_the_globe_and_lines_keep_their_direction() {
    let route: Geometry =
        line(&[179.9999999, -89.1234567, 0.0000001, 0.0000003, 0.0000002, 0.0000004, -180.0, 90.0]).into();
    assert_eq!(
        pairs(Builder::new().overlay([[&route]]).unwrap().pieces(How::Union).unwrap()),
        [(vec![Some(0)], route.clone())]
    );
    for (corner, size, step) in [(0.0, 360.0, 1e-7), (8.5, 0.002, 1e-10), (5e6, 2e3, 1e-5), (-2e7, 4e7, 0.01)] {
        assert_eq!(Builder::new().step_for([square(corner, corner, size)]), Ok(step));
    }
}

#[test]
fn errors_count_features_through_the_layers() {
    let layers = [vec![square(0., 0., 1.); 2], vec![square(0., 0., 1.), line(&[0., 0., f64::NAN, 1.]).into()]];
    assert_eq!(Builder::new().overlay(&layers).unwrap_err().place().map(|place| place.input), Some(3));
    let heaps = vec![vec![square(0., 0., 1.); 300]; 6];
    assert_eq!(Builder::new().overlay(&heaps).unwrap().pieces(How::Union), Err(Error::OverLimit(32_000_000)));
}

#[test]
fn a_face_that_touches_itself_gets_a_hole_and_curves_are_refused() {
    let map = planimap::map([
        line(&[0., 0., 6., 0., 6., 6., 0., 6., 0., 0.]),
        line(&[3., 0., 4., 2., 2., 2., 3., 0., 3., -5.]),
    ])
    .unwrap();
    let mut areas: Vec<_> = map
        .faces()
        .map(|face| face.to_polygon().unwrap())
        .map(|one| (one.interiors().len(), measure(&one.into()).1))
        .collect();
    areas.sort_by_key(|area| area.0);
    assert_eq!(areas, [(0, 2.0), (1, 34.0)]);
    for &rounding in Rounding::ALL {
        let disc = Builder::new().rounding(rounding).union([Circle::new((0.0, 0.0), 1.0).to_path(0.01)]).unwrap();
        assert_eq!(disc.to_multi_polygon().err(), (rounding.name() == "bezier").then_some(Error::Curved));
    }
}

/// Upright boxes on a small lattice. One with no width or no height is a line, and one with neither a point.
fn boxes() -> impl Strategy<Value = Vec<Vec<[i32; 4]>>> {
    let one = (0..6, 0..6, -1..5, -1..5).prop_map(|(x, y, width, height)| [x, y, x + 0.max(width), y + 0.max(height)]);
    prop::collection::vec(prop::collection::vec(one, 0..5), 1..4)
}

proptest! {
    #![proptest_config(Config { cases: 400, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn pieces_agree_with_counting_the_cells_of_a_lattice(layers in boxes()) {
        let dimension = |[x0, y0, x1, y1]: [i32; 4]| usize::from(x0 < x1) + usize::from(y0 < y1);
        let geometry = |&corners: &[i32; 4]| -> Geometry {
            let [x0, y0, x1, y1] = corners.map(f64::from);
            [Point::new(x0, y0).into(), line(&[x1, y1, x0, y0]).into(), Rect::new((x0, y0), (x1, y1)).into()].into_iter().nth(dimension(corners)).unwrap()
        };
        let overlay = Builder::new().overlay(layers.iter().map(|layer| layer.iter().map(geometry)))?;
        for how in HOWS {
            let (mut expected, mut covered) = (BTreeMap::new(), 0.0);
            // In doubled coordinates, a cell of the lattice has as many dimensions as its centre has odd numbers.
            for (x, y) in (0..21).flat_map(|x| (0..21).map(move |y| (x, y))) {
                let holds = |b: &[i32; 4]| (2 * b[0]..=2 * b[2]).contains(&x) && (2 * b[1]..=2 * b[3]).contains(&y);
                let mut choices = vec![Vec::new()];
                for layer in &layers {
                    let mut holding: Vec<_> = (0..layer.len()).filter(|&i| holds(&layer[i])).map(Some).collect();
                    holding.resize(holding.len().max(1), None);
                    choices = choices.iter().flat_map(|before| holding.iter().map(move |&one| [&before[..], &[one]].concat())).collect();
                }
                let (count, is_in_first, own) = (choices[0].iter().flatten().count(), choices[0][0].is_some(), (x % 2 + y % 2) as usize);
                let keeps = [count == layers.len(), count > 0, is_in_first, is_in_first && count == 1, count % 2 == 1];
                let lowest = |choice: &Vec<Option<usize>>| layers.iter().zip(choice).filter_map(|(layer, &one)| Some(dimension(layer[one?]))).min();
                choices.retain(|choice| keeps[HOWS.iter().position(|&one| one == how).unwrap()] && lowest(choice) == Some(own));
                covered += f64::from(own == 2 && !choices.is_empty());
                choices.into_iter().for_each(|choice| expected.entry(choice).or_insert((own, 0.0)).1 += 1.0);
            }
            let found: BTreeMap<_, _> = overlay.pieces(how)?.into_iter().map(|piece| (piece.key.clone(), measured(&piece))).collect();
            prop_assert!(found.keys().eq(expected.keys()), "{how:?}: {found:?} {expected:?}");
            prop_assert!(found.values().zip(expected.values()).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-9), "{how:?}: {found:?} {expected:?}");
            let dissolved = overlay.dissolved(how, |_| 0)?;
            let area: f64 = dissolved.iter().map(measured).filter(|one| one.0 == 2).map(|one| one.1).sum();
            prop_assert!((area - covered).abs() < 1e-9);
        }
    }
}
