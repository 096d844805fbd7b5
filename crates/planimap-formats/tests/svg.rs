//! Reading and writing SVG.

use std::f64::consts::PI;

use planimap::FillRule;
use planimap::kurbo::{BezPath, ParamCurve, Point, Shape};
use planimap_formats::svg::{Document, Picture};

fn svg(body: &str) -> String {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 200 100">{body}</svg>"#)
}

fn parse(body: &str) -> Document {
    Document::parse(svg(body).as_bytes()).unwrap()
}

fn path_of(body: &str) -> BezPath {
    parse(body).shapes()[0].path(1e-7)
}

#[test]
fn path_commands_become_absolute() {
    let path = path_of(r#"<path d="m1 1 2 0h1v1q1 1 2 0t2 0c0 1 1 1 1 2s1 1 2 0zl0 5S1 1 2 2T3 3"/>"#);
    let expected = "M1 1L3 1L4 1L4 2Q5 3 6 2Q7 1 8 2C8 3 9 3 9 4C9 5 10 5 11 4ZM1 1L1 6C1 6 1 1 2 2Q2 2 3 3";
    assert_eq!(path, BezPath::from_svg(expected).unwrap());
}

#[test]
fn shapes_have_their_areas() {
    for (body, area) in [
        (r#"<rect x="1" width="10" height="4"/>"#, 40.0),
        (r#"<rect width="10" height="4" rx="1"/>"#, 36.0 + PI),
        (r#"<rect width="10" height="4" ry="99"/>"#, 10.0 * PI),
        (r#"<rect width="50%" height="0.5in"/>"#, 4800.0),
        (r#"<circle cx="7" r="2"/>"#, 4.0 * PI),
        (r#"<ellipse rx="2" ry="3" transform="rotate(30 5 5) skewX(20)"/>"#, 6.0 * PI),
        (r#"<polygon points="0,0 4,0 4,3"/>"#, 6.0),
        (r#"<g transform="scale(2)"><polygon transform="matrix(1 0 0 3 9 9)" points="0 0 4 0 4 3"/></g>"#, 72.0),
        (r#"<path d="M1 0A1 1 0 1 1 0-1L0 0Z"/>"#, 0.75 * PI),
        (r#"<path d="M1 0A1 1 0 0 0 0-1L0 0Z"/>"#, -0.25 * PI),
        (r#"<path d="M2 0A.1 .2 0 0 1-2 0Z"/>"#, 4.0 * PI),
        (r#"<path d="M0 0A0 1 0 0 1 4 0V3Z"/>"#, 6.0),
    ] {
        assert!((path_of(body).area() - area).abs() < 1e-4, "{body}: {}", path_of(body).area());
    }
}

#[test]
fn arcs_keep_within_the_tolerance() {
    for tolerance in [1.0, 0.02, 1e-3, 1e-6] {
        let path = parse(r#"<circle r="1" transform="scale(100)"/>"#).shapes()[0].path(tolerance);
        let points = path.segments().flat_map(|segment| (0..50).map(move |i| segment.eval(f64::from(i) / 50.0)));
        assert!(points.map(|point| (point.distance(Point::ZERO) - 100.0).abs()).all(|error| error <= tolerance));
    }
}

#[test]
fn coordinates_keep_double_precision() {
    let path = path_of(r#"<line x1="123456789012.25" x2="1" transform="rotate(90) translate(0.5)"/>"#);
    assert_eq!(path, BezPath::from_svg("M0 123456789012.75L0 1.5").unwrap());
}

#[test]
fn paint_is_inherited_and_hidden_shapes_are_left_out() {
    let document = parse(
        r#"<defs><circle r="1"/></defs><circle r="1" style="display: none"/><rect width="0" height="1"/>
           <g fill="red" fill-rule="evenodd" visibility="hidden"><circle r="1"/>
             <circle id="a" r="1" visibility="visible"/><circle id="b" r="1" fill="blue" style="visibility:visible;fill:none"/>
           </g><text>A</text><text>B</text>"#,
    );
    let seen: Vec<_> = document.shapes().iter().map(|s| (s.id(), s.paint().fill(), s.paint().fill_rule())).collect();
    assert_eq!(seen, [(Some("a"), Some("red"), FillRule::EvenOdd), (Some("b"), None, FillRule::EvenOdd)]);
    let warnings: Vec<_> = document.warnings().iter().map(ToString::to_string).collect();
    assert_eq!(warnings, ["4:16: <text> is not supported and is ignored"]);
}

#[test]
fn marked_and_declared_encodings_are_read() {
    let text =
        |encoding: &str| format!("<?xml version='1.0' encoding='{encoding}'?>{}", svg(r#"<circle id="é" r="1"/>"#));
    let files: [Vec<u8>; 4] = [
        format!("\u{feff}{}", text("UTF-8")).into_bytes(),
        format!("\u{feff}{}", text("UTF-16")).encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text("UTF-16").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text("ISO-8859-1").chars().map(|c| c as u8).collect(),
    ];
    for bytes in files {
        assert_eq!(Document::parse(&bytes).unwrap().with_paths([None]), text("UTF-8"));
    }
}

#[test]
fn errors_name_the_cause_and_the_place() {
    let bodies = [
        "\n  <path d='M0 0L1 NaN'/>",
        "<path d='L1 1'/>",
        "<path d='M0 0L1e999 0'/>",
        "<g transform='spin(3)'/>",
        "<circle r='-1'/>",
        "<circle r='2em'/>",
        "<polygon points='0 0 1'/>",
        "<g></path>",
        &"<g a='/>'>".repeat(100_000),
    ];
    let files = bodies.map(|body| svg(body).into_bytes()).into_iter();
    let files =
        files.chain([&b"<svg>\n<g>"[..], b"<html/>", b"<svg id='\xe9'/>", b"<?xml encoding='x'?>"].map(Vec::from));
    let messages: Vec<_> = files.map(|bytes| Document::parse(&bytes).unwrap_err().to_string()).collect();
    insta::assert_snapshot!(messages.join("\n"));
}

#[test]
fn new_geometry_leaves_the_rest_of_the_document() {
    let before = "<!-- é --><rect id='a'\n x='1' fill='red' width='2' height='2'><title>t</title></rect ><path\n d=\"M9 9\" id=\"b\"/><line/>";
    let after = "<!-- é --><path id='a'\n d='M0 0L1 2' fill='red'><title>t</title></path ><path\n d=\"M0 0L1 2\" id=\"b\"/><line/>";
    let path = BezPath::from_svg("M0 0L1 2").ok();
    assert_eq!(parse(before).with_paths([path.clone(), path, None]), svg(after));
}

#[test]
fn neighbouring_faces_get_different_colours() {
    let line = |i: u32| format!("M{} 0L{} 100M0 {}L100 {}", i * 37 % 100, i * 61 % 100, i * 53 % 100, i * 29 % 100);
    let map = planimap::map([BezPath::from_svg(&(0..15).map(line).collect::<String>()).unwrap()]).unwrap();
    let mut picture = Picture::over(&parse(""));
    picture.add_map(&map);
    let written = Document::parse(picture.finish().as_bytes()).unwrap();
    let colour = |face| map.faces().position(|other| other == face).map(|at| written.shapes()[at].paint().fill());
    assert!(map.faces().len() > 200);
    assert!(map.faces().all(|face| face.neighbours().all(|other| colour(other) != colour(face))));
}

#[test]
fn text_from_the_input_is_escaped() {
    let mut picture = Picture::over(&parse(""));
    picture.add_area(&BezPath::from_svg("M0 0H1V1Z").unwrap(), r#""/><script>&"#);
    let written = Document::parse(picture.finish().as_bytes()).unwrap();
    assert_eq!(written.shapes()[0].paint().fill(), Some(r#""/><script>&"#));
}
