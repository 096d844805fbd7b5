//! Finds the face that each component lies in, by rays to the left from their anchors.

use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{Both, Buckets, EdgeIndex, Ray, Side, Table, TableIndex};
use planimap_exact::{Point, Vector};

use crate::dcel::{Component, Contour, Dcel, Face};
use crate::locate::{Locator, net_by_key};
use crate::nest::Anchor;

/// Up to this product of components and edges, rays are tried on whole components and nothing is indexed.
const UNINDEXED: usize = 1 << 16;
/// Nor for more components than this, which may all lie within each other.
const FEW: usize = 64;
/// A component with more points than this has small boxes along it, which an index parts well.
const PIVOT_POINTS: usize = 256;

/// A box that holds so many anchors is no help to an index.
const CROWD: usize = 32;

pub(crate) struct Placer<'a> {
    dcel: &'a Dcel,
    anchors: &'a Table<Component, Anchor>,
    /// The edges of each component that have different faces on their sides. No other changes a ray's count.
    walls: Buckets<EdgeIndex>,
}

impl<'a> Placer<'a> {
    pub(crate) fn new(dcel: &'a Dcel, anchors: &'a Table<Component, Anchor>) -> Self {
        let contours = |edge: EdgeIndex| [false, true].both(|backward| dcel.sides[Side::of(edge, backward)].contour);
        let walls = dcel.noded.edges().map(|edge| (contours(edge), edge)).filter(|([left, right], _)| left != right);
        let keyed = walls.map(|([left, _], edge)| (dcel.contours[left].component.position(), edge));
        Self { dcel, anchors, walls: Buckets::new(anchors.len(), keyed) }
    }

    /// The face around each component.
    pub(crate) fn faces(&self) -> Table<Component, Face> {
        let mut faces = Table::filled(None, self.anchors.len());
        // A group is all that lies within one face and is not yet placed, so its rays need look at nothing else.
        let mut groups = vec![(self.anchors.indices().collect::<Vec<_>>(), Face::UNBOUNDED)];
        while let Some((group, around)) = groups.pop() {
            let walls: usize = group.iter().map(|&component| self.walls_of(component).len()).sum();
            if walls == 0 || (group.len() <= FEW && group.len() * walls <= UNINDEXED) {
                self.place_directly(&group, around, &mut faces);
            } else if let Some(chain) = self.as_chain(&group, around) {
                chain.into_iter().for_each(|(component, face)| faces[component] = Some(face));
            } else if let Some(parts) = self.divide(&group, around) {
                groups.extend(parts);
            } else {
                self.place_by_index(group, around, &mut faces);
            }
        }
        faces.items().iter().map(|face| face.unwrap_or(Face::UNBOUNDED)).collect()
    }

    fn walls_of(&self, component: Component) -> &[EdgeIndex] {
        self.walls.get(component.position())
    }

    /// The face of `outer` that another component lies in, if it lies in any.
    fn face_of(&self, outer: Component, inner: Component) -> Option<Face> {
        let (dcel, start): (_, Point) = (self.dcel, self.anchors[inner].point);
        if outer == inner || !self.anchors[outer].bounds.contains(start) {
            return None;
        }
        let mut entries = Vec::new();
        for side in self.walls_of(outer).iter().map(|&edge| Side::of(edge, false)) {
            let falls = Ray { start }.crossings_of(dcel.chain(side));
            if falls != 0 {
                entries.extend([(dcel.sides[side].contour, falls), (dcel.sides[side.twin()].contour, -falls)]);
            }
        }
        net_by_key(entries).into_iter().find(|&(_, net)| net > 0).map(|(contour, _)| dcel.contours[contour].face)
    }

    /// Of all the faces around a component, its own belongs to the component that has most around it.
    fn place_directly(&self, group: &[Component], around: Face, faces: &mut Table<Component, Option<Face>>) {
        let mut enclosures = Vec::new();
        for &outer in group.iter().filter(|&&outer| !self.walls_of(outer).is_empty()) {
            enclosures.extend(group.iter().filter_map(|&inner| Some((inner, outer, self.face_of(outer, inner)?))));
        }
        enclosures.sort_unstable();
        let depth = |component: Component| {
            enclosures.partition_point(|one| one.0 <= component) - enclosures.partition_point(|one| one.0 < component)
        };
        group.iter().for_each(|&component| faces[component] = Some(around));
        for of_inner in enclosures.chunk_by(|a, b| a.0 == b.0) {
            faces[of_inner[0].0] = of_inner.iter().max_by_key(|one| depth(one.1)).map(|one| one.2);
        }
    }

    fn by_size(&self, component: Component) -> (i64, Component) {
        let bounds = self.anchors[component].bounds;
        ((bounds.max - bounds.min).taxicab_length(), component)
    }

    /// The face around each component, if each lies within the next larger. Then there is nothing between the two.
    fn as_chain(&self, group: &[Component], around: Face) -> Option<Vec<(Component, Face)>> {
        let innermost = self.anchors[group.iter().map(|&one| self.by_size(one)).min()?.1].point;
        let all_around = group.iter().all(|&one| self.anchors[one].bounds.contains(innermost));
        let mut sorted: Vec<_> = all_around.then_some(group)?.iter().map(|&one| self.by_size(one)).collect();
        sorted.sort_unstable();
        let place = |i: usize| {
            let face = sorted.get(i + 1).map_or(Some(around), |outer| self.face_of(outer.1, sorted[i].1))?;
            Some((sorted[i].1, face))
        };
        place(sorted.len() / 2)?;
        parallel::table(sorted.len(), place).into_iter().collect()
    }

    /// Parts a group in which boxes hold many anchors, so that an index would not help. Its component of median size tells.
    fn divide(&self, group: &[Component], around: Face) -> Option<Vec<(Vec<Component>, Face)>> {
        let walled = group.iter().filter(|&&one| !self.walls_of(one).is_empty());
        let mut walled: Vec<_> = walled.map(|&one| self.by_size(one)).collect();
        let middle = walled.len() / 2;
        let (_, pivot) = *walled.select_nth_unstable(middle).1;
        let points: usize = self.walls_of(pivot).iter().map(|&edge| self.dcel.noded.chain(edge).points.len()).sum();
        let bounds = self.anchors[pivot].bounds;
        if points > PIVOT_POINTS
            || group.iter().filter(|&&one| bounds.contains(self.anchors[one].point)).count() < CROWD
        {
            return None;
        }
        let chains = self.walls_of(pivot).iter().map(|&edge| self.dcel.noded.chain(edge));
        let legs = chains.flat_map(|chain| chain.points.windows(2).map(|leg| leg[1] - leg[0]));
        let offsets = self.points_of(pivot).map(|point| point - self.anchors[pivot].point);
        let length = |vector: &Vector| vector.taxicab_length();
        let directions =
            [legs.max_by_key(length)?, offsets.max_by_key(length)?, Vector { x: 1, y: 0 }, Vector { x: 0, y: 1 }];
        self.divide_by_faces(group, pivot, around).or_else(|| {
            let slabs = directions.into_iter().find_map(|along| self.divide_into_slabs(group, along))?;
            Some(slabs.into_iter().map(|slab| (slab, around)).collect())
        })
    }

    /// The anchor, and the control points of the walls.
    fn points_of(&self, component: Component) -> impl Iterator<Item = Point> {
        let walls = self.walls_of(component).iter().flat_map(|&edge| self.dcel.noded.chain(edge).points);
        walls.copied().chain([self.anchors[component].point])
    }

    /// Parts a deep nest by the faces of one component.
    fn divide_by_faces(
        &self,
        group: &[Component],
        pivot: Component,
        around: Face,
    ) -> Option<Vec<(Vec<Component>, Face)>> {
        let mut sorted = parallel::table(group.len(), |i| (self.face_of(pivot, group[i]).unwrap_or(around), group[i]));
        let is_even = 8 * sorted.iter().filter(|(face, _)| *face != around).count() >= group.len();
        is_even.then(|| {
            sorted.sort_by_key(|&(face, _)| face);
            sorted.chunk_by(|a, b| a.0 == b.0).map(|part| (part.iter().map(|one| one.1).collect(), part[0].0)).collect()
        })
    }

    /// Parts components that lie side by side. One that is in another lies within the other's hull.
    fn divide_into_slabs(&self, group: &[Component], along: Vector) -> Option<Vec<Vec<Component>>> {
        let mut extents = parallel::table(group.len(), |i| {
            let heights = self.points_of(group[i]).map(|point| along.cross(point - Point::default()));
            (heights.fold([i128::MAX, i128::MIN], |[low, high], height| [low.min(height), high.max(height)]), group[i])
        });
        extents.sort_unstable();
        let (mut slabs, mut top): (Vec<Vec<Component>>, _) = (Vec::new(), i128::MIN);
        for ([low, high], component) in extents {
            match slabs.last_mut().filter(|_| low <= top) {
                Some(slab) => slab.push(component),
                None => slabs.push(vec![component]),
            }
            top = top.max(high);
        }
        slabs.iter().all(|slab| 8 * slab.len() <= 7 * group.len()).then_some(slabs)
    }

    /// Goes from left to right, so that what a ray meets is as a rule placed already.
    fn place_by_index(&self, mut group: Vec<Component>, around: Face, faces: &mut Table<Component, Option<Face>>) {
        let dcel = self.dcel;
        group.sort_unstable_by_key(|&component| std::cmp::Reverse(self.anchors[component].point));
        let walls: Vec<EdgeIndex> = group.iter().flat_map(|&component| self.walls_of(component)).copied().collect();
        let locator =
            Locator::for_rays_from(dcel, &walls, group.iter().map(|&component| self.anchors[component].point));
        let walks = |component: Component| {
            let is_foreign = move |edge| dcel.component(Side::of(edge, false)) != component;
            locator.walks(dcel, self.anchors[component].point, is_foreign)
        };
        // The first walk that crosses into another contour mostly settles it, and needs nothing to be placed.
        let mut pending = parallel::concat(parallel::run(group.chunks(BLOCK / 16), |some| {
            some.iter()
                .map(|&component| (component, Some(walks(component).find(|entries| !entries.is_empty()))))
                .collect()
        }));
        while let Some((component, first_walk)) = pending.pop() {
            if faces[component].is_some() {
                continue;
            }
            let mut unplaced = Vec::new();
            let mut settle = |entries: Vec<(Contour, i32)>| {
                let owners = entries.iter().map(|&(contour, _)| dcel.contours[contour].component);
                unplaced = owners.filter(|&other| faces[other].is_none()).collect();
                let face = |contour: Contour| {
                    let links = dcel.contours[contour];
                    let is_outer = dcel.components[links.component].outer == contour;
                    if is_outer { faces[links.component] } else { Some(links.face) }
                };
                let by_face = net_by_key(entries.iter().map(|&(contour, net)| (face(contour), net)).collect());
                by_face.into_iter().find(|&(_, net)| net > 0).filter(|_| unplaced.is_empty())?.0
            };
            let face = match first_walk {
                Some(None) => None,
                walk => walk.flatten().and_then(&mut settle).or_else(|| walks(component).find_map(&mut settle)),
            };
            if unplaced.is_empty() {
                faces[component] = Some(face.unwrap_or(around));
            } else {
                // The whole ray has entered these and not left them, so they are ancestors, and go first.
                pending.extend([component].into_iter().chain(unplaced).map(|component| (component, None)));
            }
        }
    }
}
