//! Laying one map over another.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Affine;
use planimap_curve::{Chains, Pace, Stop, TableIndex};

use super::ancestry::Ancestry;
use super::history::Edit;
use super::splice::{Lineage, Splice};
use crate::drawing::Drawing;
use crate::map::plane::{HEAVY, Plane, extent_of};
use crate::map::{CurveId, PlanarMap};
use crate::{Error, Rounding};

impl<T: Clone> PlanarMap<T> {
    /// The map of the curves of both, on this one's grid and with its rounding. Each face, edge and curve has the data
    /// that it has in this map and in the other, if it has any in either.
    #[expect(clippy::type_complexity, reason = "an alias would hide from the caller what the data is")]
    pub fn overlay<U: Clone>(&self, other: &PlanarMap<U>) -> Result<PlanarMap<(Option<T>, Option<U>)>, Error> {
        let mut both = PlanarMap::new(self.plane.blank()?);
        let mut lineages = [Vec::new(), Vec::new()];
        both.edit(|edit| {
            let layers = [&self.plane, &other.plane];
            let ids = edit.lay(layers)?;
            for layer in 0..2 {
                lineages[layer] =
                    edit.map.plane.lineage(layers[layer], &ids[layer], edit.pace).map_err(Error::of_stop)?;
            }
            Ok(())
        })?;
        let mut both: PlanarMap<(Option<T>, Option<U>)> = PlanarMap::<()>::with_data(both);
        for &(part, parent) in &lineages[0] {
            if let Some(data) = self.data(parent) {
                both.data.entry(part).or_insert((None, None)).0 = Some(data.clone());
            }
        }
        for &(part, parent) in &lineages[1] {
            if let Some(data) = other.data(parent) {
                both.data.entry(part).or_insert((None, None)).1 = Some(data.clone());
            }
        }
        Ok(both)
    }

    /// The map of the same curves with another rounding. It has the same erasures and data, but new ids and no history.
    pub fn with_rounding(&self, rounding: Rounding) -> Result<Self, Error> {
        let mut blank = self.builder().rounding(rounding).empty_map::<()>()?;
        blank.plane.progress.clone_from(&self.plane.progress);
        let both = blank.overlay(self)?;
        let data = both.data.into_iter().filter_map(|(part, (_, own))| Some((part, own?))).collect();
        Ok(Self { data, ..Self::new(both.plane) })
    }
}

impl Edit<'_, ()> {
    /// Draws the curves of two planes in an empty map, and returns for each plane the new ids of its curves.
    fn lay(&mut self, layers: [&Plane; 2]) -> Result<[BTreeMap<CurveId, CurveId>; 2], Error> {
        let (plane, mut splice, mut ids) = (&mut self.map.plane, Splice::default(), [BTreeMap::new(), BTreeMap::new()]);
        let grid = plane.drawing.grid;
        for (layer, ids) in layers.into_iter().zip(&mut ids) {
            let (curves, entries) = (layer.curves_in_order(), plane.adopt(&layer.drawing));
            for (&index, chain) in curves.iter().zip(layer.transformed(&curves, Affine::IDENTITY, grid)?.iter()) {
                self.pace.spend(HEAVY).map_err(Error::of_stop)?;
                let id = *ids.entry(layer.curves.id(index)).or_insert(plane.curves.reserve());
                splice.add(plane.add_curve(id, chain, entries[index.position()], layer.erased[index].clone())?, plane);
            }
        }
        plane.admit(extent_of(plane.drawing.curves.points()), &BTreeSet::new())?;
        plane.pin_erased_ends(
            &mut splice,
            (layers[1].drawing.grid.step() / grid.step()).max(1.0),
            self.pace.watch(),
        )?;
        self.splice(splice).map(|()| ids)
    }
}

impl Plane {
    /// An empty plane with the same settings.
    fn blank(&self) -> Result<Self, Error> {
        let empty = Drawing { grid: self.drawing.grid, curves: Chains::default(), catalogue: Default::default() };
        Ok(Self {
            progress: self.progress.clone(),
            ..Self::of(empty, self.rounding, self.tolerance, &self.quiet_watch())?
        })
    }

    /// Each part of an overlay, with the part of one layer that it comes from.
    fn lineage(&self, layer: &Self, ids: &BTreeMap<CurveId, CurveId>, pace: &Pace<'_>) -> Result<Lineage, Stop> {
        let ancestry = Ancestry::of(layer, layer.dcel.edges(), |id| ids[&id], false, pace)?;
        let mut lineage = Lineage::new();
        for (face, (parent, _)) in ancestry.parents(self, self.dcel.edges(), Vec::new(), |face| face, pace)? {
            lineage.push((self.faces.id(face).into(), parent.into()));
        }
        for edge in self.dcel.edges() {
            pace.spend(HEAVY)?;
            let forebear = ancestry.forebears(self, edge).next();
            lineage.extend(forebear.map(|forebear| (self.edges.id(edge).into(), forebear.edge.into())));
        }
        lineage.extend(ids.iter().map(|(&old, &new)| (new.into(), old.into())).filter(|&(new, _)| self.holds(new)));
        Ok(lineage)
    }
}
