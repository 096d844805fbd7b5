//! The edges and vertices near a point or a line. These are measurements, in floating point.

use std::collections::BTreeSet;

use kurbo::{Line, Vec2};
use planimap_curve::EdgeIndex;
use planimap_exact::Point;

use super::plane::{Plane, fine_offsets, window};
use super::{Edge, PlanarMap, Vertex};
use crate::measure;

/// How precisely distances are found, in steps.
const PRECISION: f64 = 1e-3;
/// No two points within the limits are further apart than this, in steps.
const FURTHEST: f64 = 1e15;

/// The point of an edge that is nearest to some other point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Nearest<'a> {
    /// The edge.
    pub edge: Edge<'a>,
    /// The point on it, in the input's units.
    pub point: kurbo::Point,
    /// How far away that is.
    pub distance: f64,
}

impl<T> PlanarMap<T> {
    /// The nearest edge, if one is within `radius`. The radius may be infinite.
    pub fn nearest_edge(&self, point: impl Into<kurbo::Point>, radius: f64) -> Option<Nearest<'_>> {
        let (point, map) = (point.into(), &self.plane);
        let (index, offset) =
            map.nearest(point, radius, |edge, segment, _, best| Some((edge, approach(segment, best)?)))?;
        Some(Nearest {
            edge: Edge { map, index },
            point: point + offset * self.step(),
            distance: offset.hypot2().sqrt() * self.step(),
        })
    }

    /// The nearest vertex, if one is within `radius`. A curve that begins at its [`Vertex::point`] begins exactly on it.
    pub fn nearest_vertex(&self, point: impl Into<kurbo::Point>, radius: f64) -> Option<Vertex<'_>> {
        let map = &self.plane;
        let (index, _) = map.nearest(point.into(), radius, |edge, offsets, segment, _| {
            let offset = |vertex| {
                Some((
                    vertex,
                    offsets
                        [[0, segment.len() - 1].into_iter().find(|&i| segment[i] == map.noded().vertices()[vertex])?],
                ))
            };
            map.noded().ends(edge).into_iter().filter_map(offset).min_by(|a, b| a.1.hypot2().total_cmp(&b.1.hypot2()))
        })?;
        Some(Vertex { map, index })
    }

    /// The edges that a line crosses or touches, as for an eraser's drag. One that it misses by under a step may count.
    pub fn edges_along(&self, line: Line) -> Vec<Edge<'_>> {
        let (map, grid) = (&self.plane, self.plane.drawing.grid);
        if ![line.p0.x, line.p0.y, line.p1.x, line.p1.y].into_iter().all(|coordinate| grid.reaches(coordinate)) {
            return Vec::new();
        }
        let ends = [line.p0, line.p1].map(|end| grid.to_fine(end));
        let (origin, mut edges) = (ends[0].rounded(), BTreeSet::new());
        let line = fine_offsets(origin, &ends);
        map.locator().search(&map.dcel, window(origin, &line, 0.0), |edge, segment| {
            if measure::come_near(&measure::offsets_from(origin, segment), &line, PRECISION) {
                edges.insert(edge);
            }
        });
        edges.into_iter().map(|index| Edge { map, index }).collect()
    }
}

impl Plane {
    /// The nearest of what `offer` finds on the segments. It gets their control points in steps from `point`, and the
    /// distance to beat. At a tie the least segment wins, so that the answer does not depend on the index.
    fn nearest<R>(
        &self,
        point: kurbo::Point,
        radius: f64,
        offer: impl Fn(EdgeIndex, &[Vec2], &[Point], f64) -> Option<(R, Vec2)>,
    ) -> Option<(R, Vec2)> {
        let grid = self.drawing.grid;
        let fine = (grid.reaches(point.x) && grid.reaches(point.y) && radius >= 0.0).then(|| grid.to_fine(point))?;
        let (origin, limit) = (fine.rounded(), grid.steps(radius).min(FURTHEST));
        let centre = fine_offsets(origin, &[fine]);
        let mut reaches =
            std::iter::successors(Some(limit.min(4.0)), |&reach| (reach < limit).then(|| limit.min(4.0 * reach)));
        reaches.find_map(|reach| {
            let mut best: Option<(f64, &[Point], R, Vec2)> = None;
            self.locator().search(&self.dcel, window(origin, &centre, reach), |edge, segment| {
                let offsets: Vec<Vec2> =
                    measure::offsets_from(origin, segment).into_iter().map(|offset| offset - centre[0]).collect();
                let Some((found, offset)) = offer(edge, &offsets, segment, reach) else { return };
                let distance = offset.hypot2().sqrt();
                if distance <= reach && best.as_ref().is_none_or(|best| (distance, segment) < (best.0, best.1)) {
                    best = Some((distance, segment, found, offset));
                }
            });
            best.map(|(_, _, found, offset)| (found, offset))
        })
    }
}

/// The point of a curve that is nearest to the origin, if that is about as near as `reach`.
pub(super) fn approach(control: &[Vec2], reach: f64) -> Option<Vec2> {
    let (foot, bend) = (measure::foot(control, Vec2::ZERO), measure::bend(control));
    if foot.hypot2().sqrt() > reach + bend {
        return None;
    } else if bend <= PRECISION.max(reach * 1e-9) {
        return Some(foot);
    }
    // The curve has a point this near, and the second half need only beat the first.
    let reach = reach.min(foot.hypot2().sqrt() + bend);
    let mut halves = measure::halves(control);
    halves.sort_by(|a, b| measure::foot(a, Vec2::ZERO).hypot2().total_cmp(&measure::foot(b, Vec2::ZERO).hypot2()));
    let first = approach(&halves[0], reach);
    let second = approach(&halves[1], first.map_or(reach, |first| first.hypot2().sqrt()));
    first.into_iter().chain(second).min_by(|a, b| a.hypot2().total_cmp(&b.hypot2()))
}
