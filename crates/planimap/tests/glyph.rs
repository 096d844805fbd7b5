//! Overlap removal on the contours of glyphs.

use planimap::glyph::{self, Contour, Kind, Node};
use planimap::kurbo::{Affine, ParamCurveNearest, Point, Shape};
use planimap::{Builder, Error, Rounding, validate};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// Points such as `10,20l`, with a letter for the kind unless it is off the curve, and `~` if it is smooth.
fn contour(text: &str) -> Contour {
    Contour::new(text.split_whitespace().map(|word| {
        let (x, y) = word.trim_end_matches(['m', 'l', 'c', 'q', '~']).split_once(',').unwrap();
        let kinds = [('m', Kind::Move), ('l', Kind::Line), ('c', Kind::Curve), ('q', Kind::QCurve)];
        let kind = kinds.into_iter().find(|kind| word.contains(kind.0)).map_or(Kind::OffCurve, |kind| kind.1);
        let mut node = Node::new((x.parse::<f64>().unwrap(), y.parse().unwrap()), kind);
        node.smooth = word.ends_with('~');
        node
    }))
}

fn cleaned(texts: &[&str]) -> Vec<Contour> {
    let mut contours: Vec<Contour> = texts.iter().map(|text| contour(text)).collect();
    assert!(Builder::new().remove_glyph_overlaps(&mut contours).unwrap());
    assert_eq!(validate::glyph(&contours, 1.0), Ok(()));
    assert_eq!(Builder::new().remove_glyph_overlaps(&mut contours.clone()), Ok(false));
    contours
}

const BOX: &str = "0,0l 100,0l 100,100l 0,100l";
/// Its implied joints all lie between grid points.
const ROUND: &str = "0,0 1,401 402,400 401,-1";

#[test]
fn a_glyph_with_no_overlap_is_untouched() {
    for texts in [
        &[ROUND][..],
        &["0.25,0l 100.3,0l 100.3,0l 50,77.777777l", "200,0l 200,9l 209,9l"],
        &[BOX, "100,100l 200,100l 200,200l", "-9,50m 300,50l", "50,0l"],
        // These clear each other by less than rounding would move them.
        &["0,0l 100.4,0l 100.4,100l", "100.45,10l 200,10l 100.45,90l"],
        &[],
    ] {
        let mut contours: Vec<Contour> = texts.iter().map(|text| contour(text)).collect();
        let before = contours.clone();
        assert_eq!((Builder::new().remove_glyph_overlaps(&mut contours), contours), (Ok(false), before));
    }
}

#[test]
fn order_start_points_and_direction_survive() {
    let found = cleaned(&[
        "300,9l 300,0l 290,0l",
        "50,50l 50,150l 150,150l 150,50l",
        "5,5m 500,5l",
        "100,0l 0,0l 0,50l 0,100l 100,100l",
    ]);
    let merged = "100,0l 0,0l 0,50l 0,100l 50,100l 50,150l 150,150l 150,50l 100,50l";
    assert_eq!(found, ["300,9l 300,0l 290,0l", merged, "5,5m 500,5l"].map(contour));
}

#[test]
fn a_smooth_flag_stays_unless_its_point_becomes_a_corner() {
    let dome = "0,0l 200,0l 200,55 155,100 100,100c~ 45,100 0,55 0,0c";
    let found = cleaned(&[dome, "90,-50l 110,-50l 110,9l 90,9l"]);
    assert_eq!(found, [contour("0,0c 90,0l 90,-50l 110,-50l 110,0l 200,0l 200,55 155,100 100,100c~ 45,100 0,55")]);
    let found = cleaned(&[dome, "100,10l 100,200l -50,200l -50,10l"]);
    assert!(found[0].nodes.iter().any(|node| node.point == Point::new(100.0, 100.0) && !node.smooth));
}

#[test]
fn implied_joints_stay_implied_beside_whole_segments() {
    let found = cleaned(&[ROUND, "600,0l 600,90l 690,90l 690,0l", "650,50l 650,150l 750,150l"]);
    assert_eq!(found[0], contour(ROUND));

    // A bar cuts one of the four quadratics. Its two joints must be written, and are smooth; the other two need not be.
    let found = cleaned(&[ROUND, "300,300l 500,520l 520,500l"]);
    let written = found[0].nodes.iter().filter(|node| node.kind == Kind::QCurve && node.smooth);
    assert_eq!(
        written.map(|node| node.point).collect::<Vec<_>>(),
        [Point::new(202.0, 401.0), Point::new(402.0, 200.0)]
    );
    assert_eq!(found[0].nodes[..2], contour(ROUND).nodes[..2]);
    assert_eq!(found[0].nodes.last(), contour(ROUND).nodes.last());
}

#[test]
fn a_short_handle_beside_a_smooth_joint_is_in_line() {
    // A bar cuts the ring just past its upright joint at (401.5, 199.5).
    for height in 208..240 {
        let found = cleaned(&[ROUND, &format!("300,{height}l 300,290l 500,290l 500,{height}l")]).remove(0).nodes;
        let joint = found.iter().position(|node| node.point == Point::new(402.0, 200.0)).unwrap();
        let [back, on] = [joint + found.len() - 1, joint + 1]
            .map(|i| (found[i % found.len()].point - found[joint].point).normalize());
        assert!(found[joint].smooth && back.cross(on).abs() < 0.045, "{height}: {found:?}");
    }
}

#[test]
fn tags_stay_with_their_nodes_and_are_never_doubled() {
    let mut contours = vec![contour("0,0l 100,100l 100,0l 50,50l 0,100l"), contour("0,0l -9,-9l -9,0l")];
    for (number, contour) in contours.iter_mut().enumerate() {
        contour.tag = Some(number);
        contour.nodes.iter_mut().zip(10 * number..).for_each(|(node, tag)| node.tag = Some(tag));
    }
    let before: Vec<Node> = contours.iter().flat_map(|contour| contour.nodes.clone()).collect();
    assert!(Builder::new().remove_glyph_overlaps(&mut contours).unwrap());
    let mut tagged: Vec<_> =
        contours.iter().flat_map(|contour| &contour.nodes).filter_map(|node| Some((node.tag?, node.point))).collect();
    tagged.sort_by_key(|node| node.0);
    assert_eq!(tagged, before.iter().map(|node| (node.tag.unwrap(), node.point)).collect::<Vec<_>>());
    assert_eq!(contours.iter().map(|contour| contour.tag).collect::<Vec<_>>(), [Some(0), None, Some(1)]);
}

#[test]
fn a_mirrored_contour_winds_as_before() {
    let mirrored = contour("0,0l 9,0l 9,5 5,9 1,9c~ 0,9 0,5q").transformed(Affine::FLIP_X);
    assert_eq!(mirrored, contour("0,0l 0,5l 0,9 -1,9q~ -5,9 -9,5 -9,0c"));
}

#[test]
fn parts_overlap_if_they_cross_touch_or_hide_but_not_as_counters() {
    for (other, expected) in [
        ("200,0l 300,0l 300,99l", &[][..]),
        ("20,20l 20,80l 80,80l", &[]),
        ("50,50l 150,50l 150,150l", &[0, 1]),
        ("20,20l 80,20l 80,80l", &[0, 1]),
        ("-90,-9l 400,-9l 0,400l", &[0, 1]),
        ("100,50l 200,0l 200,99l", &[0, 1]),
        ("200,0l 300,99l 300,0l 200,99l", &[1]),
    ] {
        let parts = [BOX, other, "900,0l 999,0l 999,99l"].map(|text| [contour(text)]);
        assert_eq!(
            Builder::new().overlapping_glyph_parts(&[&parts[0], &parts[1], &parts[2]]).unwrap(),
            expected,
            "{other}"
        );
    }
}

#[test]
fn bad_contours_are_named_and_left_as_they_are() {
    for (text, segment) in
        [("0,0l 5,5l 9,9 9,0l", 1), ("0,0l 1,1 2,2 3,3 9,0c", 0), ("0,0l 9,9l 9,0l 4,4m", 2), ("0,0l 9,9l inf,0l", 1)]
    {
        let mut contours = vec![contour("0,0m 1,1l"), contour(text)];
        let error = Builder::new().remove_glyph_overlaps(&mut contours).unwrap_err();
        assert!(
            matches!(error, Error::BadContour { place, .. } | Error::NotFinite { place, .. } if (place.subpath, place.segment) == (1, segment)),
            "{error}"
        );
        assert_eq!(contours[1], contour(text));
    }
}

#[test]
fn the_validator_sees_implied_joints_where_they_are() {
    // The joint at (200.5, -0.5) pokes through a line that its rounding would only touch.
    let contours = [ROUND, "100,0l 201,0l 201,-50l"].map(contour);
    assert_eq!(validate::glyph(&contours, 1.0).unwrap_err().fault, validate::Fault::Contact);
    assert_eq!(validate::glyph(&[contour("0,0l 9.5,0l 9,9l")], 1.0).unwrap_err().fault, validate::Fault::OffGrid);
}

fn glyphs() -> impl Strategy<Value = Vec<Contour>> {
    let of_size = |size: i32| {
        let node = (0..size, 0..size, 0..4u8).prop_map(|(x, y, kind)| {
            Node::new((f64::from(x), f64::from(y)), if kind == 0 { Kind::QCurve } else { Kind::OffCurve })
        });
        prop::collection::vec(prop::collection::vec(node, 2..8).prop_map(Contour::new), 1..4)
    };
    prop_oneof![of_size(8), of_size(25), of_size(100), of_size(1000)]
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(6), failure_persistence: None, ..Config::default() })]

    #[test]
    fn quadratic_glyphs_come_out_valid_near_and_settled(before in glyphs()) {
        let given = glyph::to_bez_path(&before)?;
        for &rounding in Rounding::ALL {
            let (builder, mut after) = (Builder::new().rounding(rounding), before.clone());
            let is_changed = builder.remove_glyph_overlaps(&mut after)?;
            prop_assert_eq!(validate::glyph(&after, 1.0), Ok(()));
            prop_assert!(after.iter().flat_map(|contour| &contour.nodes).all(|node| node.kind != Kind::Curve));
            prop_assert!(is_changed || after == before);
            prop_assert_eq!(builder.remove_glyph_overlaps(&mut after.clone()), Ok(false));
            let (found, frame) = (glyph::to_bez_path(&after)?, given.control_box());
            for i in 0..40 {
                let probe = frame.origin() + (frame.width() * (f64::from(i) * 0.618 + 0.1).fract(), frame.height() * (f64::from(i) + 0.37) / 40.0);
                if given.segments().all(|segment| segment.nearest(probe, 1e-6).distance_sq > 9.0) {
                    prop_assert_eq!(found.winding(probe).abs(), i32::from(given.winding(probe) != 0));
                }
            }
        }
    }
}
