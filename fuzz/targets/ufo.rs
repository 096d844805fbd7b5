//! A glyph of a UFO, with another for its components: once its overlaps are removed, it is saved and opens again.

#![no_main]

use std::fs;

use planimap_formats::ErrorKind;
use planimap_formats::ufo::Font;
use planimap_fuzz::{builder, limits};

const FILES: [(&str, &str); 3] = [
    ("metainfo.plist", "<plist><dict><key>formatVersion</key><integer>3</integer></dict></plist>"),
    (
        "glyphs/contents.plist",
        "<plist><dict><key>a</key><string>a</string><key>O</key><string>O</string></dict></plist>",
    ),
    (
        "glyphs/O",
        r#"<glyph name="O" format="2"><outline><contour>
        <point x="0" y="0" type="line"/><point x="500" y="0"/><point x="300" y="700" type="qcurve"/>
        </contour></outline></glyph>"#,
    ),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> Option<()> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.ufo");
    fs::create_dir_all(path.join("glyphs")).unwrap();
    FILES.iter().for_each(|(name, text)| fs::write(path.join(name), text).unwrap());
    fs::write(path.join("glyphs/a"), bytes).unwrap();
    let mut font = Font::open(&path, &limits()).ok()?;
    match font.remove_overlaps(&builder(0)) {
        Ok(changed) if changed.is_empty() => {}
        Ok(_) => {
            font.save(&path).unwrap();
            assert_eq!(Font::open(&path, &limits()).unwrap().contours("a"), font.contours("a"));
        }
        Err(error) => assert!(!matches!(error.kind(), ErrorKind::Geometry(planimap::Error::Uncertified))),
    }
    Some(())
}
