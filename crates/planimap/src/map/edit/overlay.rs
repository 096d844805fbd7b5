//! Laying one map over another.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::Affine;
use planimap_curve::{Chains, TableIndex};

use super::ancestry::Ancestry;
use super::splice::Splice;
use crate::drawing::Drawing;
use crate::map::plane::{Plane, extent_of};
use crate::map::{CurveId, Part, PlanarMap};
use crate::{Error, Rounding};

impl<T: Clone> PlanarMap<T> {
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
        let blank = self.builder().rounding(rounding);
        let both = blank.empty_map::<()>()?.overlay(self)?;
        let data = both.data.into_iter().filter_map(|(part, (_, own))| Some((part, own?))).collect();
        Ok(Self { data, ..Self::new(both.plane) })
    }
}

impl Plane {
    /// The plane of both, and for each the new ids of its curves.
    fn overlay(layers: [&Self; 2]) -> Result<(Self, [BTreeMap<CurveId, CurveId>; 2]), Error> {
        let Self { drawing, rounding, tolerance, .. } = layers[0];
        let empty = Drawing { grid: drawing.grid, curves: Chains::default(), catalogue: Default::default() };
        let mut map = PlanarMap::<()>::new(Self::of(empty, *rounding, *tolerance, &layers[0].watch())?);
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
