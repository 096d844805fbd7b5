//! Overlap removal in UFO folders.

use std::fs;
use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;

use planimap::kurbo::Shape;
use planimap::{Builder, glyph};
use planimap_formats::ufo::Font;
use planimap_formats::{Error, Limits};
use tempfile::TempDir;

struct Folder(TempDir);

impl Folder {
    /// Holds `in.ufo`, with glyphs that have these names and outlines.
    fn new(glyphs: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        folder.put("in.ufo/metainfo.plist", "<plist><dict><key>formatVersion</key><integer>2</integer></dict></plist>");
        let entries: String =
            glyphs.iter().map(|(name, _)| format!("<key>{name}</key><string>{name}.glif</string>")).collect();
        folder.put("in.ufo/glyphs/contents.plist", &format!("<plist><dict>{entries}</dict></plist>"));
        for (name, outline) in glyphs {
            folder.put(
                &format!("in.ufo/glyphs/{name}.glif"),
                &format!("<glyph name='{name}' format='1'><outline>{outline}</outline></glyph>"),
            );
        }
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn put(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn get(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn open(&self) -> Result<Font, Error> {
        Font::open(self.path("in.ufo"), &Limits::default())
    }

    /// The font as it is saved to `out.ufo`, and the glyphs that changed.
    fn run(&self) -> (Font, Vec<String>) {
        let mut font = self.open().unwrap();
        let changed = font.remove_overlaps(&Builder::new()).unwrap();
        font.save(self.path("out.ufo")).unwrap();
        let mut saved = Font::open(self.path("out.ufo"), &Limits::default()).unwrap();
        assert!(saved.remove_overlaps(&Builder::new()).unwrap().is_empty());
        (saved, changed)
    }

    fn message(&self, error: impl ToString) -> String {
        error.to_string().replace(&format!("{}/", self.0.path().display()), "")
    }
}

fn polygon(points: &[(i32, i32)]) -> String {
    format!(
        "<contour>{}</contour>",
        points.iter().map(|(x, y)| format!("<point x='{x}' y='{y}' type='line'/>")).collect::<String>()
    )
}

fn square(at: i32, size: i32) -> String {
    polygon(&[(at, at), (at + size, at), (at + size, at + size), (at, at + size)])
}

fn area(font: &Font, name: &str) -> f64 {
    glyph::to_bez_path(&font.contours(name).unwrap()).unwrap().area()
}

#[test]
fn only_the_outline_of_a_changed_glyph_is_written_anew() {
    let folder = Folder::new(&[("a", ""), ("b", &square(0, 9))]);
    let glif = r#"<?xml version="1.0" encoding="UTF-8"?>
<glyph name="a" format="2">
	<anchor x="1" y="2" name="é"/>
	<outline>
		<contour identifier="first">
			<point x="0" y="0" type="line" name="a &amp; b" identifier="p"/>
			<point x="20" y="0" type="line"/>
			<point x="0" y="20" type="line"/>
		</contour>
		<!-- kept -->
		<contour><point x="0.5" y="7" type="move" name="top"/></contour>
		<component base="b" xOffset="90"/>
		<contour identifier="second"><point x="5" y="5" type="line"/><point x="30" y="5" type="line"/><point x="5" y="30" type="line"/></contour>
	</outline>
	<lib><dict><key>k</key><real>1.10</real></dict></lib>
</glyph>
"#;
    folder.put("in.ufo/glyphs/a.glif", glif);
    let others = ["glyphs/b.glif", "features.fea", "glyphs.back/a.glif", "data/deep/x.bin"];
    others[1..].iter().for_each(|name| folder.put(&format!("in.ufo/{name}"), glif));
    assert_eq!(folder.run().1, ["a"]);
    insta::assert_snapshot!(folder.get("out.ufo/glyphs/a.glif"));
    assert!(others.iter().all(|name| folder.get(&format!("in.ufo/{name}")) == folder.get(&format!("out.ufo/{name}"))));
}

#[test]
fn components_are_decomposed_only_where_they_overlap() {
    let (cross, anchor) =
        (square(0, 20) + &square(10, 20), "<contour><point x='5' y='5' type='move' name='top'/></contour>");
    let folder = Folder::new(&[
        ("nested", "<component base='apart'/><component base='box' xOffset='105'/>"),
        ("apart", "<component base='cross'/><component base='box' xOffset='100'/><component base='gone'/>"),
        (
            "mirrored",
            "<component base='box'/><component base='box' xScale='-1' xOffset='15'/><component base='box' yOffset='50'/>",
        ),
        ("hidden", &(square(2, 5) + "<component base='box'/>")),
        ("counter", &(polygon(&[(2, 2), (2, 6), (6, 6)]) + "<component base='box'/>")),
        ("cross", &cross),
        ("box", &(square(0, 10) + anchor)),
    ]);
    let warning = folder.message(&folder.open().unwrap().warnings()[0]);
    assert_eq!(
        warning,
        r#"in.ufo/glyphs/apart.glif:1:103: a component of a glyph that the font lacks, "gone", draws nothing"#
    );
    let (font, changed) = folder.run();
    assert_eq!(changed, ["nested", "mirrored", "hidden", "cross"]);
    assert_eq!(
        ["nested", "apart", "mirrored", "hidden", "counter"].map(|name| area(&font, name)),
        [850.0, 800.0, 250.0, 100.0, 92.0]
    );
    let mirrored = folder.get("out.ufo/glyphs/mirrored.glif");
    assert!(
        mirrored.matches("<component").count() == 1 && mirrored.contains("yOffset='50'") && !mirrored.contains("top")
    );
}

#[test]
fn a_contour_that_is_turned_round_does_not_become_a_counter() {
    let clockwise = |at: i32, size: i32| polygon(&[(at, at), (at, at + size), (at + size, at + size), (at + size, at)]);
    let base = square(0, 20) + &square(10, 20) + &clockwise(110, 5);
    let folder = Folder::new(&[("base", &base), ("both", &(clockwise(100, 25) + "<component base='base'/>"))]);
    assert_eq!(area(&folder.run().0, "both").abs(), 700.0 + 625.0);
}

#[test]
fn errors_name_the_file_and_the_cause() {
    let doubling: Vec<_> =
        (0..40).map(|i| (format!("g{i}"), format!("<component base='g{}'/>", i + 1).repeat(2))).collect();
    let mut folders = Vec::from(
        [
            "<contour><point x='1,5' y='0'/></contour>",
            "<contour><point x='1' y='0' type='spline'/></contour>",
            "\n <contour><point x='1' y='0'/><point x='2' y='2' type='line'/></contour>",
            "<component base='a'/>",
            "<component/>",
            "<contour>",
        ]
        .map(|outline| Folder::new(&[("a", outline)])),
    );
    folders.push(Folder::new(&doubling.iter().map(|(name, outline)| (&**name, &**outline)).collect::<Vec<_>>()));
    for (name, text) in [
        ("glyphs/contents.plist", "<plist><dict><key>a</key><string>../../a.glif</string></dict></plist>"),
        ("glyphs/contents.plist", "<plist><array/></plist>"),
        ("metainfo.plist", "<plist><dict><key>formatVersion</key><integer>4</integer></dict></plist>"),
    ] {
        folders.push(Folder::new(&[]));
        folders.last().unwrap().put(&format!("in.ufo/{name}"), text);
    }
    insta::assert_snapshot!(
        folders.iter().map(|folder| folder.message(folder.open().unwrap_err()) + "\n").collect::<String>()
    );
}

#[test]
fn saving_replaces_a_font_and_nothing_else() {
    let folder = Folder::new(&[("a", &(square(0, 20) + &square(10, 20)))]);
    folder.put("out.ufo/metainfo.plist", "old");
    folder.put("out.ufo/stale", "old");
    folder.put("notes.ufo/mine.txt", "mine");
    let (font, _) = folder.run();
    assert!(!folder.path("out.ufo/stale").exists());
    assert_eq!(
        folder.message(font.save(folder.path("notes.ufo")).unwrap_err()),
        "notes.ufo: this exists and is not a UFO, so it is not replaced"
    );
    assert!(font.save(folder.path("out.ufo/glyphs/in.ufo")).is_err());

    let mut font = folder.open().unwrap();
    font.remove_overlaps(&Builder::new()).unwrap();
    font.save(folder.path("in.ufo")).unwrap();
    assert_eq!(folder.get("in.ufo/glyphs/a.glif"), folder.get("out.ufo/glyphs/a.glif"));
    assert_eq!((fs::read_dir(folder.0.path()).unwrap().count(), folder.get("notes.ufo/mine.txt")), (3, "mine".into()));
}

#[test]
fn a_cancelled_run_changes_nothing() {
    let cross = square(0, 20) + &square(10, 20);
    let mut font = Folder::new(&[("a", &cross), ("b", &cross), ("c", &cross)]).open().unwrap();
    let error = font
        .remove_overlaps_with_progress(&Builder::new(), |done| if done < 0.5 { Continue(()) } else { Break(()) })
        .unwrap_err();
    assert_eq!(
        (error.to_string(), ["a", "b", "c"].map(|name| area(&font, name))),
        ("the job was cancelled".into(), [800.0; 3])
    );
}
