//! Offsets, clipping, pieces and glyphs give valid results, and no job panics on any doubles.

#![no_main]

use std::collections::BTreeSet;

use planimap::glyph::{Contour, Kind, Node};
use planimap::kurbo::Point;
use planimap::{Cap, Clipped, Curves, Join, Offset, Segment, Unfilled, sample, validate};
use planimap_fuzz::{Pen, allowed, builder};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = run(bytes);
});

fn run(bytes: &[u8]) -> arbitrary::Result<()> {
    let mut pen = Pen::new(bytes, 14)?;
    let choice = usize::from(pen.bytes.arbitrary::<u8>()?);
    let (free, builder) = (builder(choice), builder(choice).grid(1.0));
    let region = match choice / 2 % 6 {
        kind @ (0 | 1) => {
            let join = *pen.bytes.choose(&[Join::Round, Join::Bevel, Join::Miter(4.0)])?;
            let cap = *pen.bytes.choose(&[Cap::Round, Cap::Butt, Cap::Square])?;
            let offset = Offset::new(f64::from(pen.bytes.arbitrary::<i8>()?) * pen.unit / 2.0).join(join).cap(cap);
            let curves = pen.curves()?;
            allowed(if kind == 0 {
                builder.offset([curves], offset)
            } else {
                builder.offset([Unfilled(curves)], offset)
            })
        }
        2 => {
            let pieces = allowed(builder.divide([pen.curves()?, pen.curves()?, pen.curves()?]));
            pieces.iter().flatten().for_each(|piece| validate::region(piece.region()).unwrap());
            None
        }
        3 => {
            let clipped = allowed(builder.clip([pen.curves()?, pen.curves()?], pen.curves()?));
            clipped.iter().for_each(|one| validate::curves(distinct_segments(one), 1.0).unwrap());
            None
        }
        4 => {
            let mut contours = vec![contour(&mut pen)?, contour(&mut pen)?];
            if allowed(builder.remove_glyph_overlaps(&mut contours)) == Some(true) {
                validate::glyph(&contours, 1.0).unwrap();
            }
            None
        }
        _ => {
            let (points, number): ([(f64, f64); 4], f64) = pen.bytes.arbitrary()?;
            let mut curves = Curves::new();
            curves.move_to(points[0]).curve_to(points[1..].iter().copied());
            _ = sample::fit(&points.map(Point::from), number);
            allowed(free.clone().grid(number).map([&curves])).iter().for_each(|map| validate::map(map).unwrap());
            allowed(free.offset([curves], number))
        }
    };
    region.iter().for_each(|region| validate::region(region).unwrap());
    Ok(())
}

/// Curves that coincide each keep their own copy of a segment.
fn distinct_segments(clipped: &Clipped) -> impl Iterator<Item = Curves> {
    let undirected = |segment: Segment<'_>| {
        let points: Vec<_> = segment.grid_points().map(|point| (point.x(), point.y())).collect();
        points.iter().rev().copied().collect::<Vec<_>>().min(points)
    };
    let segments: BTreeSet<_> = clipped.parts().flat_map(|(_, part)| part.segments()).map(undirected).collect();
    segments.into_iter().map(|points| {
        let (points, mut curves): (Vec<_>, _) =
            (points.iter().map(|&(x, y)| (x as f64, y as f64)).collect(), Curves::new());
        curves.move_to(points[0]).curve_to(points[1..].iter().copied());
        curves
    })
}

fn contour(pen: &mut Pen<'_>) -> arbitrary::Result<Contour> {
    let mut nodes = Vec::new();
    for _ in 0..pen.bytes.int_in_range(1..=5)? {
        let (handles, kind) =
            *pen.bytes.choose(&[(0, Kind::Line), (1, Kind::QCurve), (3, Kind::QCurve), (2, Kind::Curve)])?;
        for kind in std::iter::repeat_n(Kind::OffCurve, handles).chain([kind]) {
            nodes.push(Node::new(pen.point()?, kind));
        }
    }
    Ok(Contour::new(nodes))
}
