//! Links sides around their vertices, and follows the links to find the contours.

use planimap_curve::{Buckets, Table, TableIndex, compare_departures};

use crate::dcel::{Component, Contour, ContourLinks, Dcel, Face, Side, SideLinks};

impl Dcel {
    pub(crate) fn link_sides(&mut self) {
        let mut sides: Table<Side, SideLinks> = Table::filled(SideLinks::default(), 2 * self.noded.edges().len());
        let vertices = self.noded.vertices();
        let mut leaving =
            Buckets::new(vertices.len(), sides.indices().map(|side| (self.origin(side).position(), side)));
        let mut last_leaving = Table::with_capacity(vertices.len());
        let mut around = Vec::new();
        for vertex in 0..vertices.len() {
            around.clear();
            around.extend(leaving.get_mut(vertex).iter().map(|&side| (self.departure(side), side)));
            around.sort_unstable_by(|a, b| compare_departures(a.0, b.0));
            let mut clockwise = around[around.len() - 1].1;
            last_leaving.push(Some(clockwise));
            for &(_, side) in &around {
                sides[side.twin()].next = clockwise;
                sides[clockwise].previous = side.twin();
                clockwise = side;
            }
        }
        (self.sides, self.last_leaving) = (sides, last_leaving);
    }

    /// Gives each side its contour. A contour's face and component are left for the inclusion tree to set.
    pub(crate) fn trace_contours(&mut self) {
        let mut traced: Table<Side, bool> = Table::filled(false, self.sides.len());
        for first in self.sides.indices() {
            if traced[first] {
                continue;
            }
            let links = ContourLinks { first, face: Face::UNBOUNDED, component: Component::default() };
            let (contour, mut side): (Contour, Side) = (self.contours.push(links), first);
            while !std::mem::replace(&mut traced[side], true) {
                self.sides[side].contour = contour;
                side = self.sides[side].next;
            }
        }
    }
}
