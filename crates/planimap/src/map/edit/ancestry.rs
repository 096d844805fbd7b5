//! Which old face each new face comes from, and which old edge each new edge.
//!
//! Rounding moves edges a little, so they are matched by what they stand for: a new side descends from the old one
//! that had the same hand of the same curve at the same parameter.

use std::collections::{BTreeMap, BTreeSet};

use planimap_curve::{EdgeIndex, Pace, Source, Stop};
use planimap_topology::{Area, Face, Side};

use crate::map::plane::{CurveIndex, HEAVY, Plane};
use crate::map::{CurveId, EdgeId, FaceId};
use crate::measure;

/// An old edge, and the faces on the left and the right of a curve along it.
#[derive(Clone, Copy)]
pub(super) struct Forebear {
    pub(super) edge: EdgeId,
    faces: [FaceId; 2],
}

/// Old edges, by curve and by the parameter at which each ends, with the one at which it begins.
#[derive(Default)]
pub(super) struct Ancestry(BTreeMap<(CurveId, u64), (f64, Forebear)>);

impl Ancestry {
    /// `rename` gives the id that a curve goes on under. If `is_mirrored`, it goes on reflected.
    pub(super) fn of(
        plane: &Plane,
        edges: impl Iterator<Item = EdgeIndex>,
        rename: impl Fn(CurveId) -> CurveId,
        is_mirrored: bool,
        pace: &Pace<'_>,
    ) -> Result<Self, Stop> {
        let mut all = Self::default();
        for (edge, source) in
            edges.flat_map(|edge| plane.noded().sources(edge).iter().map(move |source| (edge, source)))
        {
            pace.spend(HEAVY)?;
            let (curve, is_flipped) = (CurveIndex::of(source), source.reversed != is_mirrored);
            let faces =
                [is_flipped, !is_flipped].map(|backward| plane.faces.id(plane.dcel.face(Side::of(edge, backward))));
            for [from, to] in source.ranges(plane.lengths[curve]).filter(|[from, to]| from < to) {
                all.0.insert(
                    (rename(plane.curves.id(curve)), to.to_bits()),
                    (from, Forebear { edge: plane.edges.id(edge), faces }),
                );
            }
        }
        Ok(all)
    }

    /// For each source of an edge that has one, the old edge at its middle, with the faces in this edge's direction.
    pub(super) fn forebears<'a>(&'a self, plane: &'a Plane, edge: EdgeIndex) -> impl Iterator<Item = Forebear> + 'a {
        plane.noded().sources(edge).iter().filter_map(|source: &Source| {
            let curve = CurveIndex::of(source);
            let [from, to] =
                source.ranges(plane.lengths[curve]).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))?;
            let (id, middle) = (plane.curves.id(curve), (from + to) / 2.0);
            let (_, &(start, mut forebear)) = self.0.range((id, middle.to_bits())..=(id, u64::MAX)).next()?;
            forebear.faces.rotate_left(usize::from(source.reversed));
            (start <= middle).then_some(forebear)
        })
    }

    /// The parent of each new face that has one, with the weight of the face's own claim to it.
    ///
    /// Each new edge votes for the faces beside its forebears, by its length. `votes` holds further evidence. Across an
    /// edge with no forebear, both faces come from the same one.
    pub(super) fn parents(
        &self,
        plane: &Plane,
        edges: impl Iterator<Item = EdgeIndex>,
        mut votes: Vec<(Face, FaceId, f64)>,
        heir: impl Fn(FaceId) -> FaceId,
        pace: &Pace<'_>,
    ) -> Result<BTreeMap<Face, (FaceId, f64)>, Stop> {
        let mut kin: BTreeMap<Face, Vec<Face>> = BTreeMap::new();
        for edge in edges {
            pace.spend(HEAVY)?;
            let (faces, before) = (plane.dcel.faces_beside(edge), votes.len());
            let length = length_of(plane, edge);
            votes.extend(
                self.forebears(plane, edge).flat_map(|forebear| [0, 1].map(|i| (faces[i], forebear.faces[i], length))),
            );
            (0..2).filter(|_| votes.len() == before).for_each(|i| kin.entry(faces[i]).or_default().push(faces[1 - i]));
        }
        votes.push((Face::UNBOUNDED, plane.faces.id(Face::UNBOUNDED), f64::INFINITY));
        let mut ballots: BTreeMap<Face, Vec<(FaceId, f64, usize)>> = BTreeMap::new();
        for ((face, old, weight), turn) in votes.into_iter().zip(0..) {
            pace.spend(HEAVY)?;
            ballots.entry(face).or_default().push((heir(old), weight, turn));
        }

        let (mut parents, mut seen) = (BTreeMap::new(), BTreeSet::new());
        for &first in ballots.keys() {
            pace.spend(HEAVY)?;
            let (mut family, mut done) = (Vec::from_iter(seen.insert(first).then_some(first)), 0);
            while let Some(face) = family.get(done) {
                pace.spend(HEAVY)?;
                family.extend(kin.get(face).into_iter().flatten().filter(|&&other| seen.insert(other)));
                done += 1;
            }
            // Votes are added up in the order in which they were cast, which depends on geometry alone; so do ties.
            let mut cast: Vec<_> = family.iter().filter_map(|face| ballots.get(face)).flatten().copied().collect();
            cast.sort_by_key(|&(_, _, turn)| turn);
            let mut totals: BTreeMap<FaceId, (f64, usize)> = BTreeMap::new();
            cast.into_iter().for_each(|(old, weight, turn)| totals.entry(old).or_insert((0.0, turn)).0 += weight);
            let Some((parent, _)) = totals.into_iter().max_by(|(_, a), (_, b)| a.0.total_cmp(&b.0).then(b.1.cmp(&a.1)))
            else {
                continue;
            };
            let claim = |face: &Face| {
                ballots.get(face).into_iter().flatten().filter(|vote| vote.0 == parent).map(|vote| vote.1).sum()
            };
            parents.extend(family.iter().map(|face| (*face, (parent, claim(face)))));
        }
        Ok(parents)
    }
}

/// The length of an edge's control polygon, in steps.
pub(super) fn length_of(plane: &Plane, edge: EdgeIndex) -> f64 {
    let points = plane.noded().chain(edge).points;
    measure::polygon_length(&measure::offsets_from(points[0], points))
}

/// For faces that erasing some edges merges, the one that goes on: the unbounded face, or else the largest.
pub(super) fn heirs(
    plane: &Plane,
    erased: impl Iterator<Item = EdgeIndex>,
    pace: &Pace<'_>,
) -> Result<BTreeMap<FaceId, FaceId>, Stop> {
    let mut beside: BTreeMap<Face, Vec<Face>> = BTreeMap::new();
    for faces in erased.map(|edge| plane.dcel.faces_beside(edge)).filter(|[a, b]| a != b) {
        pace.spend(HEAVY)?;
        (0..2).for_each(|i| beside.entry(faces[i]).or_default().push(faces[1 - i]));
    }
    let mut heirs = BTreeMap::new();
    while let Some((first, others)) = beside.pop_first() {
        let (mut family, mut pending) = (vec![first], others);
        while let Some(face) = pending.pop() {
            pace.spend(HEAVY)?;
            beside.remove(&face).into_iter().for_each(|others| {
                family.push(face);
                pending.extend(others);
            });
        }
        let largest = || family.iter().copied().max_by_key(|&face| rank(plane, face)).unwrap_or(first);
        let heir = if first == Face::UNBOUNDED { first } else { largest() };
        heirs.extend(family.iter().map(|&face| (plane.faces.id(face), plane.faces.id(heir))));
    }
    Ok(heirs)
}

/// A bounded face's area, and then the least side of its outline. Both depend on geometry alone.
pub(super) fn rank(plane: &Plane, face: Face) -> (Area, impl Ord + use<'_>) {
    let outline = plane.dcel.inner_contour(face).into_iter().flat_map(|first| plane.dcel.contour_from(first));
    let least = outline.map(|side| (plane.dcel.chain(side), side.is_backward())).min();
    (plane.dcel.area(face), std::cmp::Reverse(least))
}
