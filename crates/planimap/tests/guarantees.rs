//! Seeded property tests of the guarantees, for every rounding. Running them without a panic is guarantee 6.

mod support;

use planimap::{Region, Rounding, validate};
use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestCaseError, TestRunner};
use support::checks::{self, Outcome, builder, ensure};
use support::drawing::Drawing;
use support::generate;

/// Sizes in steps, and how many drawings of each to try.
const SIZES: [(f64, u32); 4] = [(8.0, 1000), (40.0, 400), (1000.0, 100), (1_048_576.0, 8)];
/// A curve this large has 100,000 chords, so only the numbered guarantees are tried on it.
const LARGEST: (f64, u32) = (4_294_967_296.0, 4);

fn holds(property: impl Fn(&Drawing, Rounding, u64) -> Outcome) {
    holds_at(&SIZES, property);
}

fn holds_up_to_the_limit(property: impl Fn(&Drawing, Rounding, u64) -> Outcome) {
    holds_at(&[&SIZES[..], &[LARGEST]].concat(), property);
}

fn holds_at(sizes: &[(f64, u32)], property: impl Fn(&Drawing, Rounding, u64) -> Outcome) {
    for (&rounding, &(size, cases)) in
        Rounding::ALL.iter().flat_map(|rounding| sizes.iter().map(move |size| (rounding, size)))
    {
        let config =
            ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() };
        let drawings = any::<u64>().no_shrink().prop_map(|seed| (seed, generate::drawing(seed, size)));
        let check = |(seed, drawing)| {
            property(&drawing, rounding, seed).map_err(|e| TestCaseError::fail(format!("{rounding:?}: {e}")))
        };
        TestRunner::new(config).run(&drawings, check).unwrap_or_else(|failure| panic!("{failure}"));
    }
}

#[test]
fn maps_are_on_the_grid_planar_near_and_never_inverted() {
    holds_up_to_the_limit(|drawing, rounding, _| checks::valid_map(&builder(rounding).map([drawing.curves()])?));
}

#[test]
fn the_order_of_the_curves_does_not_matter() {
    holds_up_to_the_limit(|drawing, rounding, _| checks::any_order(drawing, rounding));
}

#[test]
fn the_number_of_threads_does_not_matter() {
    let curves: Vec<_> =
        (0..400).map(|seed| generate::drawing(seed, 600.0)).filter(|d| d.0[0][0][0].y >= 0.0).collect();
    let spread = |(drawing, number): (&Drawing, i32)| {
        let mut moved = drawing.clone();
        moved
            .0
            .iter_mut()
            .flatten()
            .flatten()
            .for_each(|point| *point += (f64::from(number % 17 * 450), f64::from(number / 17 * 450)));
        moved.curves()
    };
    let operands: Vec<_> = curves.iter().zip(0..).map(spread).collect();
    for &rounding in Rounding::ALL {
        let [one, three] = [1, 3].map(|threads| {
            rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
                let map = builder(rounding).map(&operands).unwrap();
                let edges: Vec<_> = map
                    .edges()
                    .map(|edge| (edge.polycurve().to_bez_path(), edge.sources().collect::<Vec<_>>()))
                    .collect();
                (edges, builder(rounding).xor(&operands).unwrap())
            })
        });
        assert!(one == three && one.0.len() > 5000);
        validate::region(&one.1).unwrap();
    }
}

#[test]
fn points_are_located() {
    holds(|drawing, rounding, _| checks::locates(drawing, &builder(rounding).map([drawing.curves()])?));
}

#[test]
fn booleans_are_valid_and_hold_the_right_points() {
    holds_up_to_the_limit(|drawing, rounding, seed| checks::boolean(drawing, rounding, seed).map(drop));
}

#[test]
fn areas_add_up() {
    holds(|drawing, rounding, _| {
        let (builder, operands) = (builder(rounding), [0, 1].map(|parity| drawing.operand(parity).curves()));
        let only = |operand| builder.combine(&operands, |cover| cover.contains(operand));
        let regions = [
            only(0)?,
            only(1)?,
            builder.union(&operands)?,
            builder.intersect(&operands)?,
            builder.subtract(&operands)?,
            builder.xor(&operands)?,
        ];
        let pieces = builder.divide(&operands)?;
        pieces.iter().try_for_each(|piece| validate::region(piece.region()))?;

        let [a, b, union, both, a_only, one] = regions.each_ref().map(Region::area);
        let divided: f64 = pieces.iter().map(|piece| piece.region().area()).sum();
        let perimeter: f64 = regions.iter().flat_map(Region::rings).map(|ring| ring.length()).sum();
        let errors = [union + both - a - b, a_only + both - a, one + both - union, divided - union];
        // Each result is cut from the same faces. Where curves are kept, it may then be refitted across needless cuts.
        let allowed = 1e-14 * perimeter * perimeter + if rounding.name() == "bezier" { perimeter } else { 0.0 };
        ensure(errors.iter().all(|error| error.abs() <= allowed), || format!("areas differ by {errors:?}"))
    });
}

#[test]
fn faces_tile_their_components() {
    holds(|drawing, rounding, _| {
        let map = builder(rounding).map([drawing.curves()])?;
        let enclosed: f64 = map.unbounded_face().holes().map(|hole| -hole.area()).sum();
        let (faces, length) =
            (map.faces().map(|face| face.area()).sum::<f64>(), map.edges().map(|edge| edge.length()).sum::<f64>());
        ensure((faces - enclosed).abs() <= 1e-14 * length * length, || format!("faces of {faces} in {enclosed}"))
    });
}

#[test]
fn clipping_inside_and_outside_shares_out_the_curves() {
    holds(|drawing, rounding, _| {
        let (curves, mut window) = (drawing.operand(0).curves(), drawing.operand(1));
        window.0.iter_mut().for_each(|curve| curve.push(vec![*curve.last().unwrap().last().unwrap(), curve[0][0]]));
        let (inside, outside) = (
            builder(rounding).clip([&curves], window.curves())?,
            builder(rounding).clip_outside([&curves], window.curves())?,
        );
        let map = builder(rounding).map([&curves, &window.curves()])?;
        let drawn: f64 =
            map.edges().map(|edge| edge.length() * edge.sources().filter(|s| s.input == 0).count() as f64).sum();
        let shared_out = inside.length() + outside.length();
        // Refitting across a needless cut can take a kink of a few steps out of a curve.
        let allowed = 1e-6 * drawn
            + if rounding.name() == "bezier" {
                3.0 * map.edges().flat_map(|edge| edge.sources()).count() as f64
            } else {
                0.0
            };
        ensure((shared_out - drawn).abs() <= allowed, || format!("parts of {shared_out} from curves of {drawn}"))?;

        let window = [(window, planimap::FillRule::NonZero)];
        for (clipped, expected) in [(inside, true), (outside, false)] {
            let joints =
                clipped.parts().flat_map(|(_, part)| part.segments().take(4)).filter_map(|s| s.control_points().next());
            let stray = joints
                .clone()
                .find(|&joint| support::oracle::cover(&window, joint).is_some_and(|cover| cover[0] != expected));
            ensure(stray.is_none(), || format!("{stray:?} is on the wrong side of the window"))?;
        }
        Ok(())
    });
}

#[cfg(feature = "bezier")]
#[test]
fn curves_keep_their_degree_and_results_are_left_alone() {
    holds_up_to_the_limit(|drawing, rounding, seed| {
        if rounding == Rounding::Bezier { checks::everything(drawing, rounding, seed).map(drop) } else { Ok(()) }
    });
}

#[test]
fn the_roundings_agree_on_clear_points() {
    holds(|drawing, rounding, _| {
        let operand = [(drawing.clone(), planimap::FillRule::NonZero)];
        let [own, default] =
            [rounding, Rounding::default()].map(|rounding| builder(rounding).remove_overlaps(drawing.curves()));
        let [own, default] = [own?, default?].map(|region| Drawing::of(region.rings()));
        let mut clear = support::oracle::probes(drawing, 12)
            .into_iter()
            .filter(|&point| support::oracle::cover(&operand, point).is_some());
        let split = clear.find(|&point| {
            support::oracle::winding(&own, point, 0.0) != support::oracle::winding(&default, point, 0.0)
        });
        ensure(split.is_none(), || format!("they differ at {split:?}"))
    });
}

/// Each file is a drawing on which `cargo xtask soak` once found a fault.
#[cfg(feature = "bezier")]
#[test]
fn the_findings_of_the_soak_stay_mended() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/regressions")).unwrap();
    let check = |file: std::path::PathBuf| {
        let drawing: Drawing = std::fs::read_to_string(&file).unwrap().parse().unwrap();
        let fault = (0..20).find_map(|choice| checks::everything(&drawing, Rounding::Bezier, choice).err());
        fault.map(|fault| format!("{}: {fault}", file.display()))
    };
    let verdicts: Vec<_> = files.map(|file| check(file.unwrap().path())).collect();
    assert!(
        verdicts.len() > 4 && verdicts.iter().all(Option::is_none),
        "{:#?}",
        verdicts.iter().flatten().collect::<Vec<_>>()
    );
}

#[test]
fn a_drawing_survives_its_text_form() {
    let drawing = generate::drawing(7, 1000.0);
    assert_eq!(format!("{drawing:?}").parse(), Ok(drawing));
}
