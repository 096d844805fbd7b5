//! The peers' booleans. The shapes are simple and wound alike, so a fill rule on all of them does each job.

use std::hint::black_box;

use i_curve::{CurveBuilder, FloatCurveOverlay};
use i_overlay::core::overlay::Overlay;
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use planimap::kurbo::{self, BezPath, PathEl, Point};

/// Takes all shapes as one path, and whether the job is xor and not a union.
pub(crate) type Peer = fn(&BezPath, bool);

pub(crate) const PEERS: [(&str, Peer); 3] =
    [("i_overlay", i_overlay), ("linesweeper", linesweeper), ("i_curve", i_curve)];

/// Its time includes flattening to one step.
fn i_overlay(shapes: &BezPath, is_xor: bool) {
    use i_overlay::core::fill_rule::FillRule::{EvenOdd, NonZero};
    let mut rings: Vec<Vec<IntPoint<i32>>> = Vec::new();
    kurbo::flatten(shapes, 1.0, |element| {
        if let PathEl::MoveTo(_) = element {
            rings.push(Vec::new());
        }
        if let Some((ring, end)) = rings.last_mut().zip(element.end_point().map(Point::round)) {
            ring.push(IntPoint::new(end.x as i32, end.y as i32));
        }
    });
    let nothing: Vec<Vec<IntPoint<i32>>> = Vec::new();
    black_box(
        Overlay::from_subj_and_clip(&rings, &nothing)
            .overlay(OverlayRule::Subject, if is_xor { EvenOdd } else { NonZero }),
    );
}

fn linesweeper(shapes: &BezPath, is_xor: bool) {
    use linesweeper::FillRule::{EvenOdd, NonZero};
    let result = linesweeper::binary_op(
        shapes,
        &BezPath::new(),
        if is_xor { EvenOdd } else { NonZero },
        linesweeper::BinaryOp::Union,
    );
    assert!(black_box(result).is_ok(), "linesweeper gave up");
}

fn i_curve(shapes: &BezPath, is_xor: bool) {
    use i_curve::FillRule::{EvenOdd, NonZero};
    let (mut pen, pair) = (CurveBuilder::<[f64; 2]>::new(), |point: Point| [point.x, point.y]);
    let is_drawn = shapes.iter().all(|element| match element {
        PathEl::MoveTo(start) => pen.move_to(pair(start)).is_ok(),
        PathEl::LineTo(end) => pen.line_to(pair(end)).is_ok(),
        PathEl::QuadTo(handle, end) => pen.quad_to(pair(handle), pair(end)).is_ok(),
        PathEl::CurveTo(first, second, end) => pen.cubic_to(pair(first), pair(second), pair(end)).is_ok(),
        PathEl::ClosePath => pen.close_contour().is_ok(),
    });
    let shape = pen.build().ok().filter(|_| is_drawn).expect("i_curve takes the shapes");
    black_box(FloatCurveOverlay::<_, i32>::from_subject(&shape).resolve_subject(if is_xor {
        EvenOdd
    } else {
        NonZero
    }));
}

/// kurbo's stroke, to the tolerance of our own proposals, and linesweeper's union of that with the shape.
pub(crate) fn offset(shape: &BezPath, radius: f64) {
    let stroke = kurbo::stroke(shape, &kurbo::Stroke::new(2.0 * radius), &kurbo::StrokeOpts::default(), 0.3);
    let result = linesweeper::binary_op(shape, &stroke, linesweeper::FillRule::NonZero, linesweeper::BinaryOp::Union);
    assert!(black_box(result).is_ok(), "linesweeper gave up");
}
