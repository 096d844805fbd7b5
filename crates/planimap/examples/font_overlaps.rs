//! A font compiler's overlap pass: decomposes just the components that overlap, removes the overlaps of each glyph,
//! and validates what will be written.

use std::error::Error;
use std::io::{self, Write};

use planimap::glyph::{self, Contour, Kind, Node};
use planimap::kurbo::{Affine, Shape};
use planimap::{Builder, validate};

/// One font unit.
const STEP: f64 = 1.0;

/// The name and the outline of another glyph, and where it is placed.
type Component<'a> = (&'a str, &'a [Contour], Affine);

/// An anticlockwise contour with a node at each corner of a box. With `Kind::OffCurve` that is a TrueType oval.
fn corners(kind: Kind, x0: f64, y0: f64, x1: f64, y1: f64) -> Contour {
    Contour::new([(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|point| Node::new(point, kind)))
}

fn compile(out: &mut dyn Write, name: &str, own: &[Contour], components: &[Component]) -> Result<(), Box<dyn Error>> {
    let builder = Builder::new().grid(STEP);

    // Part `i` is component `i`, and the glyph's own contours come last.
    let place = |&(_, base, at): &Component| base.iter().map(|contour| contour.transformed(at)).collect();
    let placed: Vec<Vec<Contour>> = components.iter().map(place).collect();
    let parts: Vec<&[Contour]> = placed.iter().map(Vec::as_slice).chain([own]).collect();
    let overlapping = builder.overlapping_glyph_parts(&parts)?;

    let (mut contours, mut kept) = (own.to_vec(), Vec::new());
    for (i, (base, ..)) in components.iter().enumerate() {
        if overlapping.contains(&i) {
            contours.extend_from_slice(parts[i]);
        } else {
            kept.push(base);
        }
    }

    let before = contours.len();
    let verdict = if builder.remove_glyph_overlaps(&mut contours)? { "merged" } else { "clean" };
    // A clean glyph is not touched, so this also checks that its source was on the grid.
    validate::glyph(&contours, STEP)?;

    let nodes: usize = contours.iter().map(|contour| contour.nodes.len()).sum();
    let (after, area) = (contours.len(), glyph::to_bez_path(&contours)?.area());
    writeln!(
        out,
        "{name}: {verdict}, {before} -> {after} contours, {nodes} nodes, area {area:.0}, components {kept:?}"
    )?;
    Ok(())
}

fn run(out: &mut dyn Write) -> Result<(), Box<dyn Error>> {
    let tee = [corners(Kind::Line, 0.0, 600.0, 500.0, 700.0), corners(Kind::Line, 200.0, 0.0, 300.0, 650.0)];
    compile(out, "T", &tee, &[])?;

    let stem = [corners(Kind::Line, 100.0, 0.0, 200.0, 500.0)];
    compile(out, "dotlessi", &stem, &[])?;

    let mut counter = corners(Kind::OffCurve, 100.0, 150.0, 500.0, 550.0);
    counter.nodes.reverse();
    let bowl = corners(Kind::OffCurve, 0.0, 50.0, 600.0, 650.0);
    compile(out, "Phi", &[bowl, counter, corners(Kind::Line, 260.0, 0.0, 340.0, 700.0)], &[])?;

    // The bar crosses the stem, so both are decomposed. The dot is clear of them, and stays a component.
    let (bar, dot) = ([corners(Kind::Line, 0.0, 0.0, 300.0, 60.0)], [corners(Kind::OffCurve, 0.0, 0.0, 120.0, 120.0)]);
    let components: [Component; 3] = [
        ("dotlessi", &stem, Affine::IDENTITY),
        ("bar", &bar, Affine::translate((0.0, 220.0))),
        ("dotaccent", &dot, Affine::translate((90.0, 580.0))),
    ];
    compile(out, "istroke", &[], &components)
}

fn main() -> Result<(), Box<dyn Error>> {
    run(&mut io::stdout())
}

#[test]
fn it_prints_the_known_answers() {
    let mut out = Vec::new();
    run(&mut out).unwrap();
    let out = String::from_utf8(out).unwrap();
    for answer in [
        "T: merged, 2 -> 1 contours, 8 nodes, area 110000, components []",
        "dotlessi: clean, 1 -> 1 contours, 4 nodes, area 50000, components []",
        "istroke: merged, 2 -> 1 contours, 12 nodes, area 62000, components [\"dotaccent\"]",
    ] {
        assert!(out.lines().any(|line| line == answer), "{answer} is not in\n{out}");
    }
}
