//! Moving a curve or the whole map, and laying one map over another.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Affine;
use planimap_curve::{Bounds, Chains, Source, Stretch, TableIndex};
use planimap_exact::limits::MAX_STEPS_FROM_ORIGIN;
use planimap_exact::{FinePoint, Point, Vector};
use planimap_topology::Side;

use super::ancestry::{Ancestry, rank};
use super::history::Action;
use super::splice::Splice;
use super::{Change, is_within_limits};
use crate::grid::Grid;
use crate::map::plane::{CurveIndex, Plane, extent_of, fine_offsets};
use crate::map::{CurveId, FaceId, Part, PlanarMap};
use crate::{Builder, Error, Rounding, measure};

/// Each curve that bounds a face, with whether the face is on its right.
type Signature = BTreeSet<(CurveId, bool)>;

impl<T: Clone> PlanarMap<T> {
    /// Moves, turns or scales one curve, with its erasures, its id and its data.
    ///
    /// Data follows it: a face that lies on the same hands of the same curves as one before the move gets that one's
    /// data. So does an empty face on a hand of the curve where it alone had enclosed one.
    pub fn transform_curve(&mut self, curve: CurveId, transform: Affine) -> Result<Change, Error> {
        let old = self.plane.curves.index(curve).ok_or(Error::Stale)?;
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
        for (&index, chain) in old.iter().zip(moved.iter()) {
            let (record, entry) =
                (self.plane.curve_record(index), self.plane.drawing.catalogue.curves[index.position()]);
            splice.add(self.plane.add_curve(record.id, chain, entry, record.erased)?, &self.plane);
        }
        let [a, b, c, d, ..] = transform.as_coeffs();
        self.plane.pin_erased_ends(&mut splice, (a * a + b * b + c * c + d * d).sqrt())?;
        self.edit(|edit| edit.splice(splice))
    }

    /// The map of the curves of both, on this one's grid and with its rounding. Each face, edge and curve has the data
    /// that it has in this map and in the other, if it has any in either.
    #[expect(clippy::type_complexity, reason = "an alias would hide from the caller what the data is")]
    pub fn overlay<U: Clone>(&self, other: &PlanarMap<U>) -> Result<PlanarMap<(Option<T>, Option<U>)>, Error> {
        let (plane, ids) = Plane::overlay([&self.plane, &other.plane])?;
        let mut both = PlanarMap::<(Option<T>, Option<U>)>::new(plane);
        for (part, parent) in both.plane.lineage(&self.plane, &ids[0]) {
            self.data(parent)
                .into_iter()
                .for_each(|data| both.data.entry(part).or_insert((None, None)).0 = Some(data.clone()));
        }
        for (part, parent) in both.plane.lineage(&other.plane, &ids[1]) {
            other
                .data(parent)
                .into_iter()
                .for_each(|data| both.data.entry(part).or_insert((None, None)).1 = Some(data.clone()));
        }
        Ok(both)
    }

    /// The map of the same curves with another rounding. It has the same erasures and data, but new ids and no history.
    pub fn with_rounding(&self, rounding: Rounding) -> Result<Self, Error> {
        let blank = Builder::new().grid(self.step()).rounding(rounding).tolerance(self.plane.tolerance.steps());
        let both = blank.empty_map::<()>()?.overlay(self)?;
        let data = both.data.into_iter().filter_map(|(part, (_, own))| Some((part, own?))).collect();
        Ok(Self { data, ..Self::new(both.plane) })
    }
}

impl Plane {
    pub(in crate::map) fn curves_in_order(&self) -> Vec<CurveIndex> {
        self.lengths.indices().filter(|&curve| self.curves.holds(curve)).collect()
    }

    /// Some curves after a transform in the caller's units, on some grid.
    fn transformed(&self, curves: &[CurveIndex], transform: Affine, grid: Grid) -> Result<Chains<FinePoint>, Error> {
        if !(transform.is_finite() && transform.determinant().is_normal()) {
            return Err(Error::InvalidArgument);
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
            sources.map(move |source| {
                (self.curves.id(CurveIndex::at(source.curve as usize)), source.reversed != side.is_backward())
            })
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
        all.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        all.into_iter().map(|(rank, id, signature)| (id, signature, rank.0)).collect()
    }

    /// An erasure ended at a junction, whose parameter was rounded. This finds that junction again in the map of the
    /// whole curves, as far away as a rounding enlarged by `scale` can have put it, and ends the erasure there.
    fn pin_erased_ends(&self, splice: &mut Splice, scale: f64) -> Result<(), Error> {
        if splice.new_curves.iter().all(|curve| curve.erased.is_empty()) {
            return Ok(());
        }
        let (mut whole, first) = (Chains::default(), splice.new_curves[0].index.position());
        for curve in &splice.new_curves {
            whole.append(self.chain_of(curve.index), false);
            whole.finish();
        }
        let (noded, _) = self.rounding.node(&whole, self.tolerance, &Default::default())?;
        let mut stops: BTreeMap<(usize, u64), Point> = BTreeMap::new();
        for (edge, source) in
            noded.edges().flat_map(|edge| noded.sources(edge).iter().map(move |source| (edge, source)))
        {
            for (parameter, end) in [(source.from, source.reversed), (source.to, !source.reversed)] {
                stops.insert(
                    (first + source.curve as usize, parameter.to_bits()),
                    noded.vertices()[noded.ends(edge)[usize::from(end)]],
                );
            }
        }
        let reach = self.rounding.bound(self.tolerance) * (1.0 + scale);
        let live = splice.request.added.chunk_by_mut(|a, b| a.source.curve == b.source.curve);
        for (curve, stretches) in splice.new_curves.iter_mut().zip(live) {
            let (number, last) = (curve.index.position(), self.lengths[curve.index] as f64);
            let limits: Vec<f64> =
                [-last].into_iter().chain(curve.erased.iter().flatten().copied()).chain([2.0 * last]).collect();
            for Stretch { source, pins } in stretches.iter_mut() {
                for (parameter, pin) in
                    [&mut source.from, &mut source.to].into_iter().zip(pins).filter(|(t, _)| 0.0 < **t && **t < last)
                {
                    // An end stays inside its curve, and on its own half of the way to the next, so that ranges keep their order.
                    let own = limits.partition_point(|&limit| limit < *parameter);
                    let [low, high] =
                        [own - 1, own + 1].map(|other| ((limits[other] + *parameter) / 2.0).clamp(0.0, last));
                    let within = stops
                        .range((number, low.to_bits())..=(number, high.to_bits()))
                        .map(|(&(_, bits), &stop)| (f64::from_bits(bits), stop));
                    let measured = within
                        .filter(|&(at, _)| low < at && at < high)
                        .map(|(at, stop)| ((at - *parameter).abs(), at, stop));
                    let near = measured.filter(|&(_, _, stop)| self.distance_at(number, *parameter, stop) <= reach);
                    if let Some((_, at, stop)) = near.min_by(|a, b| a.0.total_cmp(&b.0)) {
                        (*parameter, *pin) = (at, Some(stop));
                    }
                }
            }
            curve.erased = gaps(stretches.iter().map(|stretch| stretch.source), self.lengths[curve.index]);
        }
        Ok(())
    }

    /// How far a curve's point is from a grid point, in steps.
    fn distance_at(&self, curve: usize, parameter: f64, point: Point) -> f64 {
        let Some(segment) = self.chain_of(CurveIndex::at(curve)).segments().nth(parameter as usize) else {
            return f64::INFINITY;
        };
        measure::point_at(&fine_offsets(point, segment), parameter.fract()).hypot2().sqrt()
    }

    /// The plane of both, and for each the new ids of its curves.
    fn overlay(layers: [&Self; 2]) -> Result<(Self, [BTreeMap<CurveId, CurveId>; 2]), Error> {
        let Self { drawing, rounding, tolerance, .. } = layers[0];
        let empty =
            crate::drawing::Drawing { grid: drawing.grid, curves: Chains::default(), catalogue: Default::default() };
        let mut map = PlanarMap::<()>::new(Self::of(empty, *rounding, *tolerance, &Default::default())?);
        let (plane, mut splice, mut ids) = (&mut map.plane, Splice::default(), [BTreeMap::new(), BTreeMap::new()]);
        for (layer, ids) in layers.into_iter().zip(&mut ids) {
            let (curves, entries) = (layer.curves_in_order(), plane.adopt(&layer.drawing));
            for (&index, chain) in curves.iter().zip(layer.transformed(&curves, Affine::IDENTITY, drawing.grid)?.iter())
            {
                let id = *ids.entry(layer.curves.id(index)).or_insert(plane.curves.reserve());
                splice.add(plane.add_curve(id, chain, entries[index.position()], layer.erased[index].clone())?, plane);
            }
        }
        plane.admit(extent_of(plane.drawing.curves.points()), &BTreeSet::new())?;
        plane.pin_erased_ends(&mut splice, (layers[1].drawing.grid.step() / drawing.grid.step()).max(1.0))?;
        map.edit(|edit| edit.splice(splice))?;
        Ok((map.plane, ids))
    }

    /// Each part of an overlay, with the part of one layer that it comes from.
    fn lineage(&self, layer: &Self, ids: &BTreeMap<CurveId, CurveId>) -> Vec<(Part, Part)> {
        let ancestry = Ancestry::of(layer, layer.dcel.edges(), |id| ids[&id], false);
        let faces = ancestry.parents(self, self.dcel.edges(), Vec::new(), |face| face).into_iter();
        let edges = self
            .dcel
            .edges()
            .filter_map(|edge| Some((self.edges.id(edge).into(), ancestry.forebears(self, edge).next()?.edge.into())));
        let curves = ids.iter().map(|(&old, &new)| (new.into(), old.into())).filter(|&(new, _)| self.holds(new));
        faces
            .map(|(face, (parent, _))| (self.faces.id(face).into(), parent.into()))
            .chain(edges)
            .chain(curves)
            .collect()
    }
}

/// The ranges that some stretches leave of a curve.
fn gaps(stretches: impl Iterator<Item = Source>, segments: usize) -> Vec<[f64; 2]> {
    let mut limits: Vec<f64> =
        stretches.flat_map(|source| source.ranges(segments)).flatten().chain([0.0, segments as f64]).collect();
    limits.sort_by(f64::total_cmp);
    limits.as_chunks().0.iter().copied().filter(|[from, to]| from < to).collect()
}
