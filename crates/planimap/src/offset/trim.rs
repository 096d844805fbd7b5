//! Reads an offset off the map of its proposed curves.

use kurbo::{BezPath, ParamCurve, PathSeg};
use planimap_curve::{Chains, EdgeIndex, Stop, Watch, parallel};
use planimap_exact::FinePoint;
use planimap_offset::sweep::{Stroke, Sweep};
use planimap_topology::Face;

use super::source::Frame;
use crate::boolean::Operands;
use crate::boolean::cull::{Operation, Origin, Outline, cull, is_thinner_than};
use crate::{Builder, Error, FillRule, Region, measure};

/// A face with no more square steps than this is a speck.
const SPECK: f64 = 6.0;

/// The result is the union of some shapes, each of some closed curves.
///
/// To shrink, the rest of the plane has been grown, and the result is where the winding number is still negative.
pub(super) fn trim(
    shapes: Vec<Vec<Vec<Stroke>>>,
    is_shrinking: bool,
    frame: &Frame,
    sweep: &Sweep,
    builder: &Builder,
) -> Result<Region, Error> {
    // The proposals enter as any input does, and so are checked against the same limits.
    let rule = if is_shrinking { FillRule::Negative } else { FillRule::Positive };
    let paths = shapes.iter().map(|curves| (to_path(curves, frame), rule));
    let drawing = builder.filled(paths).map_err(|error| error.place().map_or(error, |_| Error::OffsetOutOfRange))?;
    let proposed: Vec<Vec<Stroke>> = shapes.into_iter().flatten().filter(|curve| !curve.is_empty()).collect();
    let bound = builder.rounding.bound(builder.check_tolerance()?);
    builder.watched(|watch| {
        let outline = cull(&drawing, Operation::Union, watch).map_err(Error::of_stop)?;
        let map =
            builder.operands(outline.as_ref().map(|outline| outline.drawing(&drawing)).unwrap_or(drawing), watch)?;
        let trimmed = Trimmed { scaffolding: scaffolding(&proposed, outline.as_ref()), map: &map, sweep, bound };
        let mut labels = map.filled();
        for (face, number) in map.dcel.faces().filter(|&face| face != Face::UNBOUNDED).zip(1..) {
            if number % parallel::BLOCK == 0 {
                watch.poll();
                watch.check().map_err(Error::of_stop)?;
            }
            if labels[face].is_some() == is_shrinking && trimmed.is_leftover(face, watch).map_err(Error::of_stop)? {
                labels[face] = (!is_shrinking).then_some(());
            }
        }
        Ok(map.region_of(&labels))
    })
}

fn to_path(curves: &[Vec<Stroke>], frame: &Frame) -> BezPath {
    let mut path = BezPath::new();
    for curve in curves.iter().filter(|curve| !curve.is_empty()) {
        let start = frame.to_user(curve[0].segment.start());
        path.move_to(start);
        for (number, stroke) in curve.iter().enumerate() {
            // The last segment ends at the very point where the first begins.
            let end = if number + 1 == curve.len() { start } else { frame.to_user(stroke.segment.end()) };
            match stroke.segment {
                PathSeg::Cubic(cubic) => path.curve_to(frame.to_user(cubic.p1), frame.to_user(cubic.p2), end),
                _ => path.line_to(end),
            }
        }
    }
    path
}

/// For each segment of each curve that is rounded, whether it is scaffolding.
fn scaffolding(proposed: &[Vec<Stroke>], outline: Option<&Outline>) -> Vec<Vec<bool>> {
    let of_origin = |origin: &Origin| proposed[origin.curve as usize][origin.segment as usize].is_scaffolding;
    match outline {
        Some(outline) => outline.origins.iter().map(|ring| ring.iter().map(of_origin).collect()).collect(),
        None => proposed.iter().map(|curve| curve.iter().map(|stroke| stroke.is_scaffolding).collect()).collect(),
    }
}

/// The map of the proposed curves.
struct Trimmed<'a> {
    map: &'a Operands<'a>,
    scaffolding: Vec<Vec<bool>>,
    sweep: &'a Sweep,
    /// The distance of guarantee 3, in steps.
    bound: f64,
}

impl Trimmed<'_> {
    /// Whether a face that nothing has swept looks like a leftover, and is proved to be thinner than the bound everywhere.
    fn is_leftover(&self, face: Face, watch: &Watch<'_>) -> Result<bool, Stop> {
        if !self.looks_left_over(face) {
            return Ok(false);
        }
        let (dcel, mut border) = (&self.map.dcel, Chains::default());
        for side in dcel.sides_of(face) {
            border.append(dcel.chain(side), side.is_backward());
            border.finish();
        }
        is_thinner_than(&border.map(FinePoint::from), self.bound, watch)
    }

    /// Whether a face seems too small to tell, or a crack along scaffolding. Rounding promises nothing of the winding
    /// numbers that near to a curve, and scaffolding lies deep in what is swept.
    fn looks_left_over(&self, face: Face) -> bool {
        let (dcel, mut area, mut perimeter, mut has_scaffolding) = (&self.map.dcel, 0.0, 0.0, false);
        let Some(origin) = dcel.inner_contour(face).map(|side| dcel.chain(side).points[0]) else { return false };
        for side in dcel.sides_of(face) {
            let chain = dcel.chain(side);
            area += measure::area_along(chain, side.is_backward(), origin);
            for ends in chain.points.windows(2) {
                let leg = ends[1] - ends[0];
                perimeter += (leg.dot(leg) as f64).sqrt() / 2.0;
            }
            has_scaffolding |= self.is_scaffolding(side.edge());
        }
        // The tolerance is at least a quarter of that of a flattening.
        let is_thin = area <= perimeter * (2.5 * self.sweep.tolerance).max(0.75);
        (area <= SPECK && self.sweep.radius >= 2.0) || (is_thin && has_scaffolding)
    }

    fn is_scaffolding(&self, edge: EdgeIndex) -> bool {
        self.map.dcel.noded().sources(edge).iter().any(|source| {
            let segments = &self.scaffolding[source.curve as usize];
            source.segments(segments.len()).any(|(segment, _)| segments[segment])
        })
    }
}
