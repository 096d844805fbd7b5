//! A map as plain lists, in an order that depends on its content alone. A saved map is this, as JSON.

use std::collections::BTreeMap;

use planimap_curve::{Chain, Chains, NodedEdges, Source, TableIndex};
use planimap_exact::{FinePoint, Point};
use planimap_topology::{Dcel, Side};

use super::edit::noded_edges;
use super::plane::{CurveIndex, Plane};
use super::{Part, PlanarMap};
use crate::FillRule;
use crate::drawing::{Catalogue, CurveEntry, Drawing, ShapeEntry};

/// A curve's input and subpath, its erased ranges and its data.
type AboutCurve<T> = ([usize; 2], Vec<[f64; 2]>, Option<T>);

pub(super) struct Snapshot<T> {
    pub(super) curves: Chains<FinePoint>,
    pub(super) about_curves: Vec<AboutCurve<T>>,
    pub(super) edges: Chains<Point>,
    pub(super) about_edges: Vec<(Vec<Source>, Option<T>)>,
    /// Each face that has data, by the least side that has it on the left.
    pub(super) faces: Vec<(Side, T)>,
    pub(super) inputs: usize,
}

impl<T: Clone> PlanarMap<T> {
    /// The same map as if it had been made at once: in the order of a batch, with new ids, and with no history and
    /// none of the memory that edits leave behind.
    #[must_use]
    pub fn compacted(&self) -> Self {
        let snapshot = self.snapshot(T::clone);
        let noded = snapshot.noded();
        snapshot.into_map(noded, &self.plane)
    }
}

impl<T> PlanarMap<T> {
    pub(super) fn snapshot<'a, U>(&'a self, copy: impl Fn(&'a T) -> U) -> Snapshot<U> {
        let (plane, data) = (&self.plane, |part: Part| self.data.get(&part).map(&copy));
        let (curves, catalogue) = (plane.curves_in_order(), &plane.drawing.catalogue);
        let about = |&curve: &CurveIndex| {
            let place = catalogue.place(curve.position(), 0);
            ([place.input, place.subpath], plane.erased[curve].clone(), data(plane.curves.id(curve).into()))
        };
        let is_lone_loop = |edge| {
            plane.dcel.leaving(plane.noded().ends(edge)[0]).all(|side| side.edge() == edge)
                && plane.noded().chain(edge).is_closed()
        };
        let mut edges: Vec<_> = plane
            .dcel
            .edges()
            .map(|edge| (is_lone_loop(edge), plane.noded().chain(edge).segment_after(0), edge))
            .collect();
        edges.sort_unstable();
        let renumbered = |source: &Source| Source {
            curve: curves.partition_point(|curve| curve.position() < source.curve as usize) as u32,
            ..*source
        };
        let mut faces = BTreeMap::new();
        for (number, backward) in (0..edges.len()).flat_map(|number| [(number, false), (number, true)]) {
            faces
                .entry(plane.dcel.face(Side::of(edges[number].2, backward)))
                .or_insert(Side::of(TableIndex::at(number), backward));
        }
        let mut faces: Vec<_> =
            faces.into_iter().filter_map(|(face, side)| Some((side, data(plane.faces.id(face).into())?))).collect();
        faces.sort_by_key(|&(side, _)| side);
        Snapshot {
            curves: collect(curves.iter().map(|&curve| plane.chain_of(curve))),
            about_curves: curves.iter().map(about).collect(),
            edges: collect(edges.iter().map(|edge| plane.noded().chain(edge.2))),
            about_edges: edges
                .iter()
                .map(|&(_, _, edge)| {
                    (plane.noded().sources(edge).iter().map(renumbered).collect(), data(plane.edges.id(edge).into()))
                })
                .collect(),
            faces,
            inputs: catalogue.inputs,
        }
    }
}

impl<T> Snapshot<T> {
    pub(super) fn noded(&self) -> NodedEdges {
        noded_edges(
            &self
                .edges
                .iter()
                .zip(&self.about_edges)
                .map(|(chain, (sources, _))| (chain, &sources[..]))
                .collect::<Vec<_>>(),
        )
    }

    /// `noded` are its edges, and are planar. The grid and the rounding are those of `model`.
    pub(super) fn into_map(self, noded: NodedEdges, model: &Plane) -> PlanarMap<T> {
        let places = self.about_curves.iter().map(|about| about.0);
        let catalogue = Catalogue {
            curves: places.clone().enumerate().map(|(shape, [_, number])| CurveEntry { shape, number }).collect(),
            shapes: places.map(|[input, _]| ShapeEntry::new(input, FillRule::NonZero)).collect(),
            inputs: self.inputs,
        };
        let drawing = Drawing { grid: model.drawing.grid, curves: self.curves, catalogue };
        let mut map = PlanarMap::new(Plane::new(drawing, Dcel::new(noded), model.rounding, model.tolerance));
        map.set_segment_limit(model.segment_limit);
        map.plane.progress.clone_from(&model.progress);
        let (plane, all) = (&mut map.plane, &mut map.data);
        for (curve, (_, erased, data)) in plane.lengths.indices().zip(self.about_curves) {
            plane.erased[curve] = erased;
            all.extend(data.map(|data| (plane.curves.id(curve).into(), data)));
        }
        all.extend(
            plane
                .noded()
                .edges()
                .zip(self.about_edges)
                .filter_map(|(edge, (_, data))| Some((plane.edges.id(edge).into(), data?))),
        );
        all.extend(self.faces.into_iter().map(|(side, data)| (plane.faces.id(plane.dcel.face(side)).into(), data)));
        map
    }
}

fn collect<'a, P: Copy + PartialEq + 'a>(chains: impl Iterator<Item = Chain<'a, P>>) -> Chains<P> {
    let mut all = Chains::default();
    for chain in chains {
        all.push_chain(chain);
    }
    all
}
