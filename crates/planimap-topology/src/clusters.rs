//! Holes that change faces together.
//!
//! An edit that crosses a frame takes the frame's edge out and puts its pieces in, so all that the frame holds moves to
//! the face outside and back. Where a face has many holes, they therefore do not know it themselves: they belong to a
//! *cluster*, which does. When faces merge, only their clusters move. When a face splits, a cluster whose box the new
//! border misses moves whole or stays, and any other is halved. The halves stay apart, for the next edit there.
//!
//! A hole leaves its cluster before any of its edges is touched, so its point and its area here are always right.

use std::collections::BTreeMap;

use planimap_curve::{Bounds, Table, TableIndex, table_index};
use planimap_exact::Point;

use crate::dcel::{Component, Face};
use crate::fence::Fence;

/// A cluster with no more holes than this is not halved: each of its holes is tried.
const SMALL: usize = 32;
/// A face's clusters are made one again when they have fewer holes than this on average.
const CRUMB: usize = 8;

table_index! {
    /// Names a cluster.
    ClusterIndex
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Hole {
    pub(crate) component: Component,
    /// One of its vertices.
    pub(crate) point: Point,
    /// The area of its outer contour, which is not positive.
    pub(crate) area: i128,
}

#[derive(Clone, Debug)]
struct Cluster {
    face: Face,
    holes: Vec<Hole>,
    /// A box around the points of the holes. It may be too large.
    bounds: Bounds,
    area: i128,
}

/// A map that has not been edited has none.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clusters {
    all: Table<ClusterIndex, Cluster>,
    vacant: Vec<ClusterIndex>,
    of_face: BTreeMap<Face, Vec<ClusterIndex>>,
    /// For each component that is in a cluster, that cluster and its position there.
    seats: Vec<Option<(ClusterIndex, u32)>>,
}

impl Clusters {
    /// The face around a component that is in a cluster.
    #[inline]
    pub(crate) fn face_around(&self, component: Component) -> Option<Face> {
        let (cluster, _) = (*self.seats.get(component.position())?)?;
        Some(self.all[cluster].face)
    }

    #[inline]
    pub(crate) fn has_any(&self, face: Face) -> bool {
        self.of_face.contains_key(&face)
    }

    #[inline]
    fn in_face(&self, face: Face) -> impl Iterator<Item = &Cluster> + Clone {
        self.of_face.get(&face).into_iter().flatten().map(|&cluster| &self.all[cluster])
    }

    #[inline]
    pub(crate) fn holes(&self, face: Face) -> impl Iterator<Item = Component> + Clone {
        self.in_face(face).flat_map(|cluster| &cluster.holes).map(|hole| hole.component)
    }

    pub(crate) fn area(&self, face: Face) -> i128 {
        self.in_face(face).map(|cluster| cluster.area).sum()
    }

    /// Makes a cluster of some holes. It takes in the latest clusters that are no larger, so that holes which come a
    /// few at a time make few clusters, and each is moved a logarithmic number of times.
    pub(crate) fn add(&mut self, face: Face, mut holes: Vec<Hole>) {
        let mut list = self.of_face.remove(&face).unwrap_or_default();
        while let Some(last) = list.pop_if(|last| self.all[*last].holes.len() <= holes.len()) {
            holes.extend(self.dissolve(last));
        }
        self.of_face.insert(face, list);
        self.create(face, holes);
    }

    /// Takes a component out of its cluster, and returns the face around it. `None` if it is in no cluster.
    pub(crate) fn take(&mut self, component: Component) -> Option<Face> {
        let seat = self.seats.get_mut(component.position())?.take()?;
        let (cluster, position) = (&mut self.all[seat.0], seat.1 as usize);
        cluster.area -= cluster.holes.swap_remove(position).area;
        if let Some(moved) = cluster.holes.get(position) {
            self.seats[moved.component.position()] = Some(seat);
        }
        Some(cluster.face)
    }

    /// Gives the clusters of one face to another.
    pub(crate) fn merge(&mut self, lost: Face, kept: Face) {
        for cluster in self.of_face.remove(&lost).unwrap_or_default() {
            self.enlist(cluster, kept);
        }
    }

    /// Gives to a new face those holes of an old one that a fence surrounds.
    pub(crate) fn split(&mut self, old: Face, new: Face, fence: &Fence<'_>) {
        let mut list = self.of_face.remove(&old).unwrap_or_default();
        if list.len() * CRUMB > SMALL + list.iter().map(|&cluster| self.all[cluster].holes.len()).sum::<usize>() {
            let mut holes: Vec<Hole> = list.drain(..).flat_map(|cluster| self.dissolve(cluster)).collect();
            self.part(&mut holes, [old, new], fence);
        }
        for cluster in list {
            let Cluster { holes, bounds, .. } = &self.all[cluster];
            match holes.first() {
                Some(hole) if !fence.may_meet(bounds) => {
                    self.enlist(cluster, if fence.surrounds(hole.point) { new } else { old });
                }
                _ => {
                    let mut holes = self.dissolve(cluster);
                    self.part(&mut holes, [old, new], fence);
                }
            }
        }
    }

    /// Makes clusters of some holes, in the face outside a fence and in that inside.
    fn part(&mut self, holes: &mut [Hole], faces: [Face; 2], fence: &Fence<'_>) {
        let (Some(first), bounds) = (holes.first(), bounds_of(holes)) else { return };
        if !fence.may_meet(&bounds) {
            self.create(faces[usize::from(fence.surrounds(first.point))], holes.to_vec());
        } else if holes.len() <= SMALL {
            let (inside, outside) = holes.iter().partition(|hole| fence.surrounds(hole.point));
            self.create(faces[0], outside);
            self.create(faces[1], inside);
        } else {
            let (middle, is_wide) = (holes.len() / 2, bounds.is_wide());
            holes.select_nth_unstable_by_key(middle, |hole| if is_wide { hole.point.x } else { hole.point.y });
            self.part(&mut holes[..middle], faces, fence);
            self.part(&mut holes[middle..], faces, fence);
        }
    }

    fn create(&mut self, face: Face, holes: Vec<Hole>) {
        if holes.is_empty() {
            return;
        }
        let cluster = self.vacant.pop().unwrap_or(ClusterIndex::at(self.all.len()));
        for (hole, position) in holes.iter().zip(0..) {
            let number = hole.component.position();
            self.seats.resize(self.seats.len().max(number + 1), None);
            self.seats[number] = Some((cluster, position));
        }
        let (bounds, area) = (bounds_of(&holes), holes.iter().map(|hole| hole.area).sum());
        self.all.set(cluster, Cluster { face, holes, bounds, area });
        self.enlist(cluster, face);
    }

    fn enlist(&mut self, cluster: ClusterIndex, face: Face) {
        self.all[cluster].face = face;
        self.of_face.entry(face).or_default().push(cluster);
    }

    /// The holes of a cluster that is on no face's list. They must be given new seats.
    fn dissolve(&mut self, cluster: ClusterIndex) -> Vec<Hole> {
        self.vacant.push(cluster);
        std::mem::take(&mut self.all[cluster].holes)
    }
}

fn bounds_of(holes: &[Hole]) -> Bounds {
    holes.iter().fold(Bounds::EMPTY, |all, hole| all.union(Bounds { min: hole.point, max: hole.point }))
}
