//! Edit steps: whether or not they all succeed, the map is valid, and opens again as it was saved.

#![no_main]

use planimap::{PlanarMap, validate};
use planimap_formats::ErrorKind;
use planimap_formats::steps::Steps;
use planimap_fuzz::builder;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> Option<()> {
    let (steps, builder) = (Steps::parse(bytes).ok()?, builder(bytes.len()));
    let step = builder.step_for(steps.paths()).ok()?;
    let mut map = builder.grid(step * 1000.0).empty_map().ok()?;
    if let Err(error) = steps.run(&mut map) {
        assert!(!matches!(error.kind(), ErrorKind::Geometry(planimap::Error::Uncertified)));
    }
    validate::map(&map).unwrap();
    let saved = map.to_json().unwrap();
    assert_eq!(PlanarMap::<String>::from_json(&saved).unwrap().to_json().unwrap(), saved);
    Some(())
}
