//! Edits in faces with many holes.

use planimap::Rounding;
use planimap::kurbo::{BezPath, Circle, Line, Point, Rect, Shape};

use crate::support::checks::{self, builder};
use crate::support::generate::Random;
use crate::{Map, colour, face_at};

/// Squares of 10 by 10 at a pitch of 40, so many each way.
fn islands(count: u32) -> Vec<BezPath> {
    let corner = |i: u32| (f64::from(i % count) * 40.0, f64::from(i / count) * 40.0);
    (0..count * count).map(|i| Rect::from_origin_size(corner(i), (10.0, 10.0)).to_path(1.0)).collect()
}

fn holes(map: &Map, x: f64, y: f64) -> usize {
    map.face(face_at(map, x, y)).unwrap().holes().count()
}

#[test]
fn islands_inside_and_outside_a_frame_stay_where_they_are() {
    for &rounding in Rounding::ALL {
        let frame = Rect::new(185.0, 185.0, 985.0, 985.0).to_path(1.0);
        let mut map: Map = builder(rounding).map(islands(30).into_iter().chain([frame])).unwrap().with_data();
        let counts = |map: &Map| {
            checks::valid_map(map).unwrap();
            [holes(map, 0.0, -9.0), holes(map, 220.0, 220.0), holes(map, 940.0, 940.0)]
        };
        // A stub, a cut through the middle, and one that takes off a corner.
        for (line, expected) in [
            (Line::new((170.0, 505.0), (195.0, 505.0)), [501, 400, 400]),
            (Line::new((505.0, 175.0), (505.0, 995.0)), [501, 160, 240]),
            (Line::new((180.0, 245.0), (245.0, 180.0)), [501, 399, 399]),
        ] {
            let stroke = map.insert(line.to_path(1.0)).unwrap().created_curves().next().unwrap();
            assert_eq!(counts(&map), expected);
            map.erase_curve(stroke).unwrap();
            assert_eq!(counts(&map), [501, 400, 400]);
        }
        map.erase_edge(map.nearest_edge((185.0, 505.0), 1.0).unwrap().edge.id()).unwrap();
        assert_eq!(counts(&map), [900; 3]);
        map.undo();
        assert_eq!(counts(&map), [501, 400, 400]);
    }
}

#[test]
fn the_larger_face_is_judged_without_its_islands() {
    // The left part is 820 wide and holds 40,000 of islands. Its height is 820, so that is 48.8 of its width.
    for ((width, heir), &rounding) in [(771.0, "left"), (772.0, "right")].into_iter().zip(Rounding::ALL.iter().cycle())
    {
        let frame = Rect::new(-20.0, -20.0, 800.0 + width, 800.0).to_path(1.0);
        let mut map: Map = builder(rounding).map(islands(20).into_iter().chain([frame])).unwrap().with_data();
        let wall = map.insert(Line::new((800.0, -30.0), (800.0, 810.0)).to_path(1.0)).unwrap().created_curves().next();
        map.set_data(face_at(&map, 20.0, 20.0), Some("left".into())).unwrap();
        map.set_data(face_at(&map, 900.0, 20.0), Some("right".into())).unwrap();
        let mut with_fewer = map.clone();
        map.erase_curve(wall.unwrap()).unwrap();
        assert_eq!(colour(&map, 20.0, 20.0), heir);

        for x in (0..9).map(|i| f64::from(i) * 40.0) {
            with_fewer.erase_edge(with_fewer.nearest_edge((x, 0.0), 1.0).unwrap().edge.id()).unwrap();
        }
        with_fewer.erase_curve(wall.unwrap()).unwrap();
        assert_eq!(colour(&with_fewer, 20.0, 20.0), "left");
    }
}

#[test]
fn random_edits_among_many_islands_keep_each_in_its_face() {
    for (seed, &rounding) in (0..6).zip(Rounding::ALL.iter().cycle()) {
        let (mut random, mut curves) = (Random(seed), Vec::new());
        let mut map: Map = builder(rounding).map(islands(25)).unwrap().with_data();
        for step in 0..60 {
            let [a, b] = [(); 2].map(|()| Point::new(500.0, 500.0) + random.offset(600.0));
            let shape = match random.below(6) {
                0 => Circle::new(a, 5.0 + 500.0 * random.unit()).to_path(1.0),
                1 => Rect::from_points(a, b).to_path(1.0),
                2 => Line::new(a, b).to_path(1.0),
                3 => {
                    map.erase_edge(map.nearest_edge(a, f64::INFINITY).unwrap().edge.id()).unwrap();
                    BezPath::new()
                }
                4 => {
                    map.undo();
                    BezPath::new()
                }
                _ => {
                    curves.retain(|&curve| map.curve(curve).is_some());
                    curves.pop().into_iter().for_each(|curve| _ = map.erase_curve(curve).unwrap());
                    BezPath::new()
                }
            };
            curves.extend(map.insert(shape).unwrap().created_curves());
            checks::valid_map(&map).unwrap_or_else(|fault| panic!("seed {seed}, step {step}: {fault}"));
        }
    }
}
