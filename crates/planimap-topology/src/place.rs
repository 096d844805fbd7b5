//! Finds the face around each of a few components, by trying each anchor's ray on all the others.

use planimap_curve::{Both, Ray, Side, Table};

use crate::dcel::{Component, Dcel, Face};
use crate::locate::net_by_key;
use crate::nest::Anchor;

/// Of all the faces around a component, its own belongs to the component that has most around it.
pub(crate) fn place_directly(dcel: &Dcel, anchors: &Table<Component, Anchor>) -> Table<Component, Face> {
    // How often a walk along each ray enters each contour, less how often it leaves.
    let mut entries = Vec::new();
    for edge in dcel.noded.edges() {
        let [left, right] = [false, true].both(|backward| dcel.sides[Side::of(edge, backward)].contour);
        let owner = dcel.contours[left].component;
        for inner in anchors.indices().filter(|&inner| inner != owner && left != right) {
            let start = anchors[inner].point;
            if anchors[owner].bounds.contains(start) {
                let falls = Ray { start }.crossings_of(dcel.noded.chain(edge));
                if falls != 0 {
                    entries.extend([((inner, left), falls), ((inner, right), -falls)]);
                }
            }
        }
    }
    let mut enclosures = net_by_key(entries);
    enclosures.retain(|&(_, net)| net > 0);
    let mut depths: Table<Component, usize> = Table::filled(0, anchors.len());
    for &((inner, _), _) in &enclosures {
        depths[inner] += 1;
    }
    let mut faces = Table::filled(Face::UNBOUNDED, anchors.len());
    for ((inner, contour), _) in enclosures {
        if depths[dcel.contours[contour].component] + 1 == depths[inner] {
            faces[inner] = dcel.contours[contour].face;
        }
    }
    faces
}
