//! Moving a curve or the whole map.

use std::collections::BTreeSet;

use kurbo::Affine;
use planimap_curve::{Bounds, Chains, TableIndex};
use planimap_exact::limits::MAX_STEPS_FROM_ORIGIN;
use planimap_exact::{FinePoint, Vector};
use planimap_topology::Side;

use super::ancestry::rank;
use super::history::Action;
use super::splice::Splice;
use super::{Change, is_within_limits};
use crate::Error;
use crate::grid::Grid;
use crate::map::plane::{CurveIndex, HEAVY, Plane, extent_of};
use crate::map::{CurveId, FaceId, PlanarMap};

/// Each curve that bounds a face, with whether the face is on its right.
type Signature = BTreeSet<(CurveId, bool)>;

impl<T: Clone> PlanarMap<T> {
    /// Moves, turns or scales one curve, with its erasures, its id and its data.
    ///
    /// Data follows it: a face that lies on the same hands of the same curves as one before the move gets that one's
    /// data. So does an empty face on a hand of the curve where it alone had enclosed one.
    pub fn transform_curve(&mut self, curve: CurveId, transform: Affine) -> Result<Change, Error> {
        let old = self.plane.curves.index(curve).ok_or(Error::Stale(curve.into()))?;
        let (moved, is_mirrored) =
            (self.plane.transformed(&[old], transform, self.plane.drawing.grid)?, transform.determinant() < 0.0);
        self.plane.admit(extent_of(moved.points()), &[old].into())?;
        let mirror = |signature: Signature| {
            signature.into_iter().map(|(id, hand)| (id, hand != (is_mirrored && id == curve))).collect()
        };
        let before: Vec<(Signature, f64, Option<T>)> = self
            .plane
            .faces_beside(old)
            .into_iter()
            .map(|(face, signature, area)| (mirror(signature), area, self.data(face).cloned()))
            .collect();
        let (record, own_data) = (self.plane.curve_record(old), self.data(curve).cloned());
        self.edit(|edit| {
            edit.drop_curve(old)?;
            let (plane, mut splice) = (&mut edit.map.plane, Splice::default());
            splice.add(
                plane.add_curve(curve, moved.get(0), plane.drawing.catalogue.curves[old.position()], record.erased)?,
                plane,
            );
            edit.splice(splice)?;
            let Some(new) = edit.map.plane.curves.index(curve) else { return Ok(()) };
            edit.set_data(curve.into(), own_data);
            for (face, signature, area) in edit.map.plane.faces_beside(new) {
                let alike = before
                    .iter()
                    .filter(|old| old.0 == signature)
                    .min_by(|a, b| (a.1 - area).abs().total_cmp(&(b.1 - area).abs()));
                let enclosing =
                    || before.iter().find(|old| old.0.iter().all(|hand| hand.0 == curve && signature.contains(hand)));
                if let Some((_, _, data)) = alike.or_else(|| enclosing().filter(|_| edit.map.data(face).is_none())) {
                    edit.set_data(face.into(), data.clone());
                }
            }
            Ok(())
        })
    }

    /// Moves the whole map by whole steps. Nothing is rounded again, and every id stays good.
    pub fn translate(&mut self, x_steps: i64, y_steps: i64) -> Result<Change, Error> {
        if x_steps.unsigned_abs().max(y_steps.unsigned_abs()) > 2 * MAX_STEPS_FROM_ORIGIN.unsigned_abs() {
            return Err(Error::OutOfRange);
        }
        self.plane.measure_extent();
        let (offset, extent) = (Vector { x: 2 * x_steps, y: 2 * y_steps }, self.plane.extent);
        if !extent.is_empty() && !is_within_limits(Bounds { min: extent.min + offset, max: extent.max + offset }) {
            return Err(Error::OutOfRange);
        }
        self.edit(|edit| {
            edit.map.plane.translate(offset, &mut edit.change);
            edit.actions.push(Action::Translate(offset));
            Ok(())
        })
    }

    /// Turns, scales or reflects the whole map, by rounding its source curves again. Erasures and data are kept.
    pub fn transform(&mut self, transform: Affine) -> Result<Change, Error> {
        let old = self.plane.curves_in_order();
        let moved = self.plane.transformed(&old, transform, self.plane.drawing.grid)?;
        let mut splice = Splice { is_mirrored: transform.determinant() < 0.0, ..Splice::default() };
        splice.request.dropped_curves = old.iter().copied().collect();
        self.plane.admit(extent_of(moved.points()), &splice.request.dropped_curves)?;
        self.edit(|edit| {
            let plane = &mut edit.map.plane;
            for (&index, chain) in old.iter().zip(moved.iter()) {
                edit.pace.spend(HEAVY).map_err(Error::of_stop)?;
                let (record, entry) = (plane.curve_record(index), plane.drawing.catalogue.curves[index.position()]);
                splice.add(plane.add_curve(record.id, chain, entry, record.erased)?, plane);
            }
            let [a, b, c, d, ..] = transform.as_coeffs();
            plane.pin_erased_ends(&mut splice, (a * a + b * b + c * c + d * d).sqrt(), edit.pace.watch())?;
            edit.splice(splice)
        })
    }
}

impl Plane {
    pub(in crate::map) fn curves_in_order(&self) -> Vec<CurveIndex> {
        self.lengths.indices().filter(|&curve| self.curves.holds(curve)).collect()
    }

    /// Some curves after a transform in the caller's units, on some grid.
    pub(super) fn transformed(
        &self,
        curves: &[CurveIndex],
        transform: Affine,
        grid: Grid,
    ) -> Result<Chains<FinePoint>, Error> {
        if !(transform.is_finite() && transform.determinant().is_normal()) {
            return Err(Error::InvalidTransform);
        }
        let mut moved = Chains::default();
        for chain in curves.iter().map(|&curve| self.chain_of(curve)) {
            for (&point, &is_handle) in chain.points.iter().zip(chain.handles) {
                let to = transform * self.drawing.grid.fine_to_user(point);
                let to =
                    (grid.reaches(to.x) && grid.reaches(to.y)).then(|| grid.to_fine(to)).ok_or(Error::OutOfRange)?;
                moved.push(
                    if transform == Affine::IDENTITY && grid == self.drawing.grid { point } else { to },
                    is_handle,
                );
            }
            moved.finish();
        }
        Ok(moved)
    }

    /// The bounded faces beside a curve, the largest first.
    fn faces_beside(&self, curve: CurveIndex) -> Vec<(FaceId, Signature, f64)> {
        let sides =
            self.edges_of(curve).into_iter().flat_map(|edge| [false, true].map(|backward| Side::of(edge, backward)));
        let faces: BTreeSet<_> = sides.map(|side| self.dcel.face(side)).collect();
        let hands = |side: Side| {
            let sources = self
                .noded()
                .sources(side.edge())
                .iter()
                .filter(move |_| self.dcel.face(side) != self.dcel.face(side.twin()));
            sources.map(move |source| (self.curves.id(CurveIndex::of(source)), source.reversed != side.is_backward()))
        };
        let describe = |face| {
            Some((
                self.faces.id(face),
                self.dcel.contour_from(self.dcel.inner_contour(face)?).flat_map(hands).collect(),
                face,
            ))
        };
        let mut all: Vec<_> = faces
            .into_iter()
            .filter_map(describe)
            .map(|(id, signature, face)| (rank(self, face), id, signature))
            .collect();
        all.sort_by(|a, b| b.0.cmp(&a.0));
        all.into_iter().map(|(rank, id, signature)| (id, signature, rank.0.in_steps())).collect()
    }
}
