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
        "<svg viewBox='0 0 -1 1'/>",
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
    assert!(picture.finish().contains(r#"<path fill="&#34;/&#62;&#60;script&#62;&#38;" d="#));
}

fn fills(body: &str) -> Vec<String> {
    parse(body).shapes().iter().map(|shape| shape.paint().fill().unwrap_or("none").to_owned()).collect()
}

#[test]
fn a_value_that_cannot_be_read_gives_way_to_one_that_can() {
    let body = r##"<g fill="teal"><circle r="1" fill="bogus"/><circle r="1" fill="red" style="fill:#12"/>
        <circle r="1" style="--x:1;fill:#f00;fill:color(display-p3 1 0 0)"/><circle r="1" fill="oklch(0.5 0.1 20)"/>
        <circle r="1" style="/* a;b */ FILL : blue /* c */"/><circle r="1" fill="#00f icc-color(p, 0, 0, 1)"/>
        <circle r="1" fill="url(#gone)"/><circle r="1" fill="url('http://example.com/#a') gold"/></g>"##;
    assert_eq!(fills(body), ["teal", "red", "#f00", "oklch(0.5 0.1 20)", "blue", "#00f", "none", "gold"]);
}

#[test]
fn all_that_is_left_out_is_warned_about_once() {
    let document = parse(
        r##"<style>@import "a.css"; @media print { * { fill: red } } a:not(b) { fill: red } a ~ b {} .v { fill: var(--ink); r: 5px }</style>
<image href="/etc/passwd"/><image/><flowRoot/><foreignObject/><text display="none"/>
<g clip-path="url(#a)" mask="url(#a)" style="filter:blur(1px);marker:url(#a)"><path class="v" d="M0 0H1"/></g>
<use href="other.svg#a"/><use href="#gone"/><g id="ring"><use href="#ring"/></g><pattern id="dots"/>
<svg width="5" height="5"><circle r="9" fill="url(#dots)" style="transform:rotate(1turn)"/></svg>
<circle r="1" fill="url(#gone)" transform="scale(2)" style="transform-box:fill-box"/><svg width="0"/>"##,
    );
    insta::assert_snapshot!(document.warnings().iter().map(|warning| format!("{warning}\n")).collect::<String>());
    assert_eq!(document.shapes().len(), 3);
}

#[test]
fn ids_name_shapes_groups_and_copies() {
    let document = parse(
        r##"<defs><circle id="dot" r="1"/></defs><rect id="box" width="1" height="1"/>
        <g id="pair"><use id="left" href="#dot"/><use href="#dot" x="5"/></g><use href="#box"/><g id="off" display="none"><use href="#box"/></g>"##,
    );
    let found = ["box", "pair", "left", "dot", "off", "gone"].map(|id| document.select(id));
    assert_eq!(found, [&[0][..], &[1, 2], &[1], &[1, 2], &[], &[]]);
}

#[test]
fn a_shape_that_becomes_a_path_keeps_its_style() {
    let body = r#"<style>rect { fill: red } path { fill: blue; stroke: gold }</style>
        <rect width="1" height="1"/><rect style='fill:teal' width="1" height="1" stroke="navy"/><circle r="1"/>"#;
    let paints = |document: &Document| document.shapes().iter().map(|shape| shape.paint().clone()).collect::<Vec<_>>();
    let rewritten = parse(body).with_paths(std::iter::repeat(BezPath::from_svg("M0 0H1V1Z").ok()));
    assert_eq!(rewritten.matches("<path").count(), 3);
    assert_eq!(paints(&Document::parse(rewritten.as_bytes()).unwrap()), paints(&parse(body)));
}

#[test]
fn ids_are_escaped_and_written_once() {
    let document = parse(r#"<circle id="a&quot;&gt;&lt;script&gt;" r="1" fill='red"/&gt;&lt;script&gt;'/>"#);
    let (mut picture, shape) = (Picture::over(&document), &document.shapes()[0]);
    (0..2).for_each(|_| picture.add_area_as(&shape.path(0.1), shape));
    let text = picture.finish();
    let ids: Vec<_> =
        Document::parse(text.as_bytes()).unwrap().shapes().iter().map(|shape| shape.id().map(String::from)).collect();
    assert!(!text.contains("<script") && ids == [Some("a\"><script>".into()), None]);
}

#[test]
fn copies_keep_double_precision_and_compressed_files_are_read() {
    let text = svg(
        r##"<defs><line id="a" x2="0.25"/></defs><svg x="1e12" overflow="visible"><use href="#a" x="0.125"/></svg>"##,
    );
    let document = Document::parse(&planimap_formats::svg::compress(&text).unwrap()).unwrap();
    assert_eq!(document.shapes()[0].path(0.1), BezPath::from_svg("M1000000000000.125 0H1000000000000.375").unwrap());
}

#[test]
fn inkscape_cannot_draw_a_rewritten_outline_again() {
    let body = |rest: &str| format!(r#"<path xmlns:s="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd"{rest}/>"#);
    let rewritten = parse(&body(r#" s:type="star" d="M9 9" s:insensitive="true""#))
        .with_paths([BezPath::from_svg("M0 0L1 2").ok()]);
    assert_eq!(rewritten, svg(&body(r#" d="M0 0L1 2" s:insensitive="true""#)));
}

#[test]
fn the_root_is_no_nested_svg_and_a_style_sheet_link_no_declaration() {
    assert_eq!(
        fills("<style>:root { fill: red }</style><circle r='1'/><g fill='blue'><svg><circle r='1'/></svg></g>"),
        ["red", "blue"]
    );
    assert_eq!(
        Document::parse(br#"<?xml-stylesheet href="encoding.css" type="text/css"?><svg/>"#).unwrap().warnings().len(),
        1
    );
}

#[test]
fn a_shape_that_selectors_depend_on_is_not_rewritten() {
    let body = r#"<rect width="9" height="9"/><circle r="9"/><path d="M0 0H9V9Z"/>"#;
    let selectors = [
        ("rect + circle", [false, true, true]),
        ("path + *", [false, false, true]),
        ("[r='9']", [true, false, true]),
        ("[d]", [false; 3]),
        ("rect > * + circle, [id]", [true; 3]),
    ];
    for (selector, rewritable) in selectors {
        let document =
            Document::parse(format!("<svg><style>{selector} {{ fill: red }}</style>{body}</svg>").as_bytes()).unwrap();
        assert!(document.shapes().iter().map(|shape| shape.is_rewritable()).eq(rewritable), "{selector}");
        let again = Document::parse(
            document.with_paths(document.shapes().iter().map(|shape| Some(shape.local_path(0.1)))).as_bytes(),
        )
        .unwrap();
        assert!(
            again.shapes().iter().zip(document.shapes()).all(|(new, old)| new.paint().fill() == old.paint().fill())
        );
    }
}
