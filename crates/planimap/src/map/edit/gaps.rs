//! Closes the gaps that a hand leaves, so that paint does not leak.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Vec2;
use planimap_curve::{Chains, TableIndex, VertexIndex};
use planimap_exact::{FinePoint, Point};

use super::Change;
use super::history::Edit;
use crate::drawing::{Catalogue, CurveEntry, Drawing, ShapeEntry};
use crate::map::plane::{CurveIndex, HEAVY, Plane, window};
use crate::map::{Curve, Edge, Face, Location, PlanarMap, Side, Vertex, VertexId};
use crate::{Error, FillRule, measure};

/// A bridge is drawn this many steps past an edge, so that it is sure to meet it. What sticks out is erased.
const OVERSHOOT: f64 = 3.0;
/// Edges are measured as chords that stray by this many steps.
const FLATNESS: f64 = 0.125;

impl<T: Clone> PlanarMap<T> {
    /// Joins each open end to the nearest other open end within `distance`, or else to the nearest edge within it, by
    /// a line that becomes a source curve. What the end is already joined to within that distance does not count.
    pub fn close_gaps(&mut self, distance: f64) -> Result<Change, Error> {
        let (reach, ends) = (self.reach(distance)?, open_ends(self.vertices()));
        self.edit(|edit| edit.bridge(ends, reach))
    }

    /// The same for a paint bucket: of those lines, it keeps just the ones that then border a bounded face at `point`.
    pub fn close_gaps_around(&mut self, point: impl Into<kurbo::Point>, distance: f64) -> Result<Change, Error> {
        let (point, reach) = (point.into(), self.reach(distance)?);
        let face_at = |map: &Self| if let Location::Face(face) = map.locate(point) { Some(face.id()) } else { None };
        let sides = face_at(self).and_then(|face| self.face(face)).into_iter().flat_map(Face::sides);
        let (ends, first) = (open_ends(sides.map(Side::start)), self.plane.lengths.len());
        self.edit(|edit| {
            edit.bridge(ends, reach)?;
            let (map, face) = (&*edit.map, face_at(edit.map).filter(|&face| face != edit.map.unbounded_face().id()));
            let bridges =
                (first..map.plane.lengths.len()).map(CurveIndex::at).filter(|&one| map.plane.curves.holds(one));
            let borders = |edge: Edge<'_>| !edge.is_dangling() && edge.faces().iter().any(|one| Some(one.id()) == face);
            let is_idle = |&index: &CurveIndex| !Curve { map: &map.plane, index }.edges().any(borders);
            let (idle, needed): (Vec<CurveIndex>, Vec<_>) = bridges.partition(is_idle);
            if needed.is_empty() {
                // Dropping them would leave the edges that they had cut under new ids.
                edit.take_back();
                return Ok(());
            }
            idle.into_iter().try_for_each(|bridge| edit.drop_curve(bridge))
        })
    }

    fn reach(&self, distance: f64) -> Result<f64, Error> {
        let reach = self.plane.drawing.grid.steps(distance).min(1e10);
        (distance.is_finite() && distance >= 0.0).then_some(reach).ok_or(Error::InvalidDistance(distance))
    }
}

/// In an order that depends on the geometry alone.
fn open_ends<'a>(vertices: impl Iterator<Item = Vertex<'a>>) -> BTreeMap<Point, VertexId> {
    vertices.filter(|end| end.sides().count() == 1).map(|end| (end.grid_point().0, end.id())).collect()
}

impl<T: Clone> Edit<'_, T> {
    fn bridge(&mut self, ends: BTreeMap<Point, VertexId>, reach: f64) -> Result<(), Error> {
        ends.into_values().try_for_each(|id| {
            self.pace.spend(HEAVY).map_err(Error::of_stop)?;
            let plane = &self.map.plane;
            let end = plane.vertices.index(id).filter(|&end| plane.is_open_end(end));
            end.and_then(|end| plane.bridge_from(end, reach)).map_or(Ok(()), |bridge| self.build(bridge))
        })
    }

    fn build(&mut self, bridge: [FinePoint; 2]) -> Result<(), Error> {
        let mut curves = Chains::default();
        curves.push_segment(&bridge);
        curves.finish();
        let catalogue = Catalogue {
            curves: vec![CurveEntry { shape: 0, number: 0 }],
            shapes: vec![ShapeEntry::new(0, FillRule::NonZero)],
            inputs: 1,
        };
        let curve = CurveIndex::at(self.map.plane.lengths.len());
        self.insert(&Drawing { grid: self.map.plane.drawing.grid, curves, catalogue })?;
        let plane = &self.map.plane;
        let sticks_out = |&edge: &_| match plane.noded().sources(edge) {
            [only] => {
                only.from > 0.0
                    && only.to == 1.0
                    && plane.is_open_end(plane.noded().ends(edge)[usize::from(!only.reversed)])
            }
            _ => false,
        };
        self.erase(plane.edges_of(curve).into_iter().filter(sticks_out).collect())
    }
}

impl Plane {
    fn is_open_end(&self, vertex: VertexIndex) -> bool {
        self.dcel.leaving(vertex).take(2).count() == 1
    }

    fn bridge_from(&self, end: VertexIndex, reach: f64) -> Option<[FinePoint; 2]> {
        let origin = self.noded().vertices()[end];
        let (mut chords, mut open_ends) = (Vec::new(), BTreeSet::new());
        self.locator().search(&self.dcel, window(origin, &[Vec2::ZERO], reach), |edge, segment| {
            chords_within(&measure::offsets_from(origin, segment), reach, &mut chords);
            open_ends.extend(
                self.noded()
                    .ends(edge)
                    .into_iter()
                    .filter(|&end| self.is_open_end(end))
                    .map(|end| self.noded().vertices()[end]),
            );
        });
        // Whatever can be reached from the end without leaving the disc is its own.
        let key = |point: Vec2| [point.x + 0.0, point.y + 0.0].map(f64::to_bits);
        let (mut own, mut count) = (BTreeSet::from([key(Vec2::ZERO)]), usize::MAX);
        while std::mem::replace(&mut count, chords.len()) > chords.len() {
            chords.retain(|chord: &[Vec2; 2]| {
                let is_own = chord.iter().any(|&point| own.contains(&key(point)));
                own.extend(
                    chord.iter().filter(|point| is_own && point.hypot2() <= reach * reach).map(|&point| key(point)),
                );
                !is_own
            });
            chords.reverse();
        }
        let order = |a: &Vec2, b: &Vec2| a.hypot2().total_cmp(&b.hypot2()).then(key(*a).cmp(&key(*b)));
        let ends = measure::offsets_from(origin, &Vec::from_iter(open_ends)).into_iter();
        let partner = ends.filter(|&other| other.hypot2() <= reach * reach && !own.contains(&key(other))).min_by(order);
        let foot = || chords.iter().map(|chord| measure::foot(chord, Vec2::ZERO)).min_by(order);
        let target =
            partner.or_else(|| foot().map(|foot| foot * (1.0 + OVERSHOOT / foot.hypot2().sqrt().max(FLATNESS))))?;
        let (start, scale) = (FinePoint::from(origin), FinePoint::PER_STEP);
        Some([start, FinePoint { x: start.x + (target.x * scale) as i64, y: start.y + (target.y * scale) as i64 }])
    }
}

/// The chords of a curve that pass within `reach` of the origin.
fn chords_within(control: &[Vec2], reach: f64, chords: &mut Vec<[Vec2; 2]>) {
    let (gap, bend) = (measure::foot(control, Vec2::ZERO).hypot2().sqrt(), measure::bend(control));
    if bend > FLATNESS && gap <= reach + bend {
        measure::halves(control).iter().for_each(|half| chords_within(half, reach, chords));
    } else if bend <= FLATNESS && gap <= reach {
        chords.push([control[0], control[control.len() - 1]]);
    }
}
