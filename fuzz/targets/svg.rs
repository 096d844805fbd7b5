//! SVG: what is read can be written, and read again.

#![no_main]

use planimap_formats::svg::{Document, Picture};
use planimap_fuzz::limits;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> Option<()> {
    let document = Document::parse_within(bytes, &limits()).ok()?;
    let (shapes, mut picture) = (document.shapes(), Picture::over(&document));
    for shape in shapes.iter().take(50) {
        let path = shape.path(0.01);
        if path.is_finite() {
            picture.add_area_as(&path, shape);
            picture.add_curves_as(&path, shape);
        }
    }
    Document::parse(picture.finish().as_bytes()).unwrap();
    let paths = shapes.iter().map(|shape| Some(shape.local_path(f64::INFINITY)).filter(|path| path.is_finite()));
    Document::parse(document.with_paths(paths).as_bytes()).unwrap();
    Some(())
}
