//! Moving components from face to face.
//!
//! A hole is *loose*, which is to say in its face's own list, or in one of that face's [clusters](crate::clusters).

use planimap_curve::{Bounds, Side};

use crate::clusters::Hole;
use crate::dcel::{Component, ComponentLinks, Dcel, Face};
use crate::fence::Fence;
use crate::locate::Locator;

/// An edit in a face with more loose holes than this makes a cluster of them.
const FEW_HOLES: usize = 16;
/// If the box of a new face meets no more entries of the index than this, those are tried and no cluster is halved.
const FEW_ENTRIES: usize = 64;

impl Dcel {
    /// Makes a component the first loose hole of a face.
    pub(crate) fn hook(&mut self, hole: Component, face: Face) {
        let next_hole = self.faces[face].first_hole.replace(hole);
        if let Some(next) = next_hole {
            self.components[next].previous_hole = Some(hole);
        }
        self.components[hole] = ComponentLinks { next_hole, previous_hole: None, ..self.components[hole] };
        self.contours[self.components[hole].outer].face = face;
    }

    /// Takes a loose hole from its face.
    pub(crate) fn unhook(&mut self, hole: Component) {
        let ComponentLinks { outer, next_hole, previous_hole } = self.components[hole];
        if let Some(next) = next_hole {
            self.components[next].previous_hole = previous_hole;
        }
        match previous_hole {
            Some(previous) => self.components[previous].next_hole = next_hole,
            None => self.faces[self.contours[outer].face].first_hole = next_hole,
        }
    }

    /// Makes a component loose, so that it can be changed, and its outer contour knows its face.
    pub(crate) fn loosen(&mut self, hole: Component) {
        if let Some(face) = self.clusters.take(hole) {
            self.hook(hole, face);
        }
    }

    /// Leaves a face with few loose holes.
    pub(crate) fn gather_holes(&mut self, face: Face) {
        if self.loose_holes(face).nth(FEW_HOLES).is_none() {
            return;
        }
        let mut holes = Vec::new();
        for component in self.loose_holes(face) {
            let first = self.outer_contour(component);
            let point = self.noded.vertices()[self.origin(first)];
            holes.push(Hole { component, point, area: self.area_of_contour(first) });
        }
        self.faces[face].first_hole = None;
        self.clusters.add(face, holes);
    }

    /// Gives all holes of one face to another.
    pub(crate) fn merge_holes(&mut self, lost: Face, kept: Face) {
        while let Some(hole) = self.faces[lost].first_hole {
            self.unhook(hole);
            self.hook(hole, kept);
        }
        self.clusters.merge(lost, kept);
    }

    /// Gives to a new face those holes of an old one that the contour through `first` winds around.
    pub(crate) fn split_holes(&mut self, [old, new]: [Face; 2], first: Side, locator: &Locator) {
        let cycle: Vec<Side> = self.contour_from(first).collect();
        let bounds = cycle.iter().fold(Bounds::EMPTY, |all, &side| all.union(Bounds::around(self.chain(side).points)));
        let mut candidates: Vec<Component> = self.loose_holes(old).collect();
        let mut tries_clusters = self.clusters.has_any(old);
        if tries_clusters && let Some(edges) = locator.few_edges_in(bounds, FEW_ENTRIES + 2 * cycle.len()) {
            candidates = edges.into_iter().map(|edge| self.component(Side::of(edge, false))).collect();
            candidates.sort_unstable();
            candidates.dedup();
            tries_clusters = false;
        }
        let point_of = |hole: Component| self.noded.vertices()[self.origin(self.outer_contour(hole))];
        candidates.retain(|&hole| {
            hole != self.component(first)
                && self.face(self.outer_contour(hole)) == old
                && bounds.contains(point_of(hole))
        });
        if candidates.is_empty() && !tries_clusters {
            return;
        }
        let fence = Fence::new(&self.noded, &cycle);
        candidates.retain(|&hole| fence.surrounds(point_of(hole)));
        if tries_clusters {
            self.clusters.split(old, new, &fence);
        }
        for hole in candidates {
            self.loosen(hole);
            self.unhook(hole);
            self.hook(hole, new);
        }
    }
}
