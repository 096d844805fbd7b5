//! GeoJSON: what is read can be overlaid, written, and read again.

#![no_main]

use planimap::overlay::How;
use planimap_formats::ErrorKind;
use planimap_formats::geojson::{Layer, Overlay};
use planimap_fuzz::{builder, limits};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> Option<()> {
    let layer = Layer::parse_within(bytes, &limits()).ok()?;
    assert_eq!(Layer::parse(layer.to_json().as_bytes()).unwrap().features().len(), layer.features().len());
    let overlay = Overlay::new(How::Union).with_touches().with_measures().within(&limits());
    match overlay.run(&[layer], &builder(1)) {
        Ok(result) => _ = Layer::parse(result.to_json().as_bytes()).unwrap(),
        Err(error) => assert!(!matches!(error.kind(), ErrorKind::Geometry(planimap::Error::Uncertified))),
    }
    Some(())
}
