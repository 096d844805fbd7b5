//! Maps and booleans, held to all that the property tests check.

#![no_main]

// The property tests use the parts that this does not.
#[allow(dead_code)]
#[path = "../../crates/planimap/tests/support/mod.rs"]
mod support;

use planimap::Rounding;
use planimap_fuzz::Pen;
use support::checks;
use support::drawing::Drawing;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> arbitrary::Result<()> {
    let (rounding, most) = [(Rounding::Bezier, 31), (Rounding::Polyline, 14)][bytes.len() % 2];
    let mut pen = Pen::new(bytes, most)?;
    let (choice, mut drawing) = (pen.bytes.arbitrary::<u8>()?.into(), Drawing(Vec::new()));
    while !pen.bytes.is_empty() && drawing.0.len() < 6 {
        drawing.0.push(pen.polycurve()?);
    }
    let outcome = match rounding {
        Rounding::Bezier => checks::everything(&drawing, rounding, choice).map(drop),
        _ => checks::valid_map(&checks::builder(rounding).map([drawing.curves()]).unwrap())
            .and_then(|()| checks::boolean(&drawing, rounding, choice).map(drop)),
    };
    outcome.unwrap_or_else(|fault| panic!("{fault}\n{rounding:?} {choice}\n{drawing:?}"));
    Ok(())
}
