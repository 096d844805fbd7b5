//! Finds the face around each component by trying its anchor's ray on all edges at its height, if those are few.

use std::ops::Range;

use planimap_curve::{Both, Bounds, EdgeIndex, Ray, Side, Table};

use crate::dcel::{Component, Dcel, Face};
use crate::locate::net_by_key;
use crate::nest::Anchor;

/// Rays may be tried on so many points for each point of the map. Beyond that a sweep is quicker.
const EFFORT: usize = 4;
/// A few components may take so many more.
const ALLOWANCE: usize = 1 << 16;
const FEW: usize = 32;

/// Of all the faces around a component, its own belongs to the component that has most around it. There is no answer if
/// it would take too long.
pub(crate) fn place_directly(dcel: &Dcel, anchors: &Table<Component, Anchor>) -> Option<Table<Component, Face>> {
    let mut by_height: Vec<(i64, Component)> = anchors.indices().map(|one| (anchors[one].point.y, one)).collect();
    by_height.sort_unstable();
    let mut effort = EFFORT * dcel.noded.point_count() + if anchors.len() <= FEW { ALLOWANCE } else { 0 };
    let mut trials: Vec<(EdgeIndex, Range<usize>)> = Vec::new();
    for edge in dcel.noded.edges() {
        let points = dcel.noded.chain(edge).points;
        let Bounds { min, max } = Bounds::around(points);
        let first = by_height.partition_point(|anchor| anchor.0 < min.y);
        let count = by_height[first..].iter().take_while(|anchor| anchor.0 <= max.y).count();
        effort = effort.checked_sub(count * points.len())?;
        trials.extend((count > 0).then_some((edge, first..first + count)));
    }

    // How often a walk along each ray enters each contour, less how often it leaves.
    let mut entries = Vec::new();
    for (edge, level) in trials {
        let [left, right] = [false, true].both(|backward| dcel.sides[Side::of(edge, backward)].contour);
        let owner = dcel.contours[left].component;
        for &(_, inner) in &by_height[level] {
            let start = anchors[inner].point;
            if inner != owner && left != right && anchors[owner].bounds.contains(start) {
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
    Some(faces)
}
