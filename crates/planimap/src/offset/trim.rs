//! Reads an offset off the map of its proposed curves.

use kurbo::{BezPath, ParamCurve, PathEl, PathSeg};
use planimap_curve::EdgeIndex;
use planimap_offset::sweep::{Stroke, Sweep};
use planimap_topology::Face;

use super::source::Frame;
use crate::boolean::Operands;
use crate::{Builder, Error, FillRule, Region, measure};

/// A face with no more square steps than this has no point two steps from its border.
const SPECK: f64 = 6.0;

/// To shrink, the rest of the plane has been grown, and the result is where the winding number is still negative.
pub(super) fn trim(
    mut proposed: Vec<Vec<Stroke>>,
    is_shrinking: bool,
    frame: &Frame,
    sweep: &Sweep,
    builder: &Builder,
) -> Result<Region, Error> {
    proposed.retain(|curve| !curve.is_empty());
    // The proposals enter as any input does, and so are checked against the same limits.
    let mut path = BezPath::new();
    for curve in &proposed {
        path.move_to(frame.to_user(curve[0].segment.start()));
        path.extend(curve.iter().enumerate().map(|(number, stroke)| {
            // The last segment ends at the very point where the first begins.
            let end =
                frame.to_user(if number + 1 == curve.len() { curve[0].segment.start() } else { stroke.segment.end() });
            match stroke.segment {
                PathSeg::Cubic(cubic) => PathEl::CurveTo(frame.to_user(cubic.p1), frame.to_user(cubic.p2), end),
                _ => PathEl::LineTo(end),
            }
        }));
    }
    let rule = if is_shrinking { FillRule::Negative } else { FillRule::Positive };
    let drawing =
        builder.filled([(path, rule)]).map_err(|error| error.place().map_or(error, |_| Error::OffsetOutOfRange))?;
    builder.job(drawing, |map| {
        let mut labels = map.filled();
        for face in map.dcel.faces().filter(|&face| face != Face::UNBOUNDED) {
            if labels[face].is_some() == is_shrinking && is_leftover(&map, face, &proposed, sweep) {
                labels[face] = (!is_shrinking).then_some(());
            }
        }
        map.region_of(&labels)
    })
}

/// Whether a face that nothing has swept is too small to tell, or is a crack along scaffolding. Rounding promises nothing
/// of the winding numbers that near to a curve, and scaffolding lies deep in what is swept.
fn is_leftover(map: &Operands, face: Face, proposed: &[Vec<Stroke>], sweep: &Sweep) -> bool {
    let (dcel, mut area, mut perimeter, mut has_scaffolding) = (&map.dcel, 0.0, 0.0, false);
    let is_scaffolding = |edge: EdgeIndex| {
        dcel.noded().sources(edge).iter().any(|source| {
            let strokes = &proposed[source.curve as usize];
            source.segments(strokes.len()).any(|(stroke, _)| strokes[stroke].is_scaffolding)
        })
    };
    let Some(origin) = dcel.inner_contour(face).map(|side| dcel.chain(side).points[0]) else { return false };
    for side in dcel.sides_of(face) {
        let chain = dcel.chain(side);
        area += measure::area_along(chain, side.is_backward(), origin);
        perimeter += chain
            .points
            .windows(2)
            .map(|leg| leg[1] - leg[0])
            .map(|leg| (leg.dot(leg) as f64).sqrt() / 2.0)
            .sum::<f64>();
        has_scaffolding |= is_scaffolding(side.edge());
    }
    // The tolerance is at least a quarter of that of a flattening.
    let is_thin = area <= perimeter * (2.5 * sweep.tolerance).max(0.75);
    (area <= SPECK && sweep.radius >= 2.0) || (is_thin && has_scaffolding)
}
