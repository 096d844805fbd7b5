//! The doubly connected edge list: storage and navigation.

use std::iter::successors;

use planimap_curve::{
    Chain, Departure, EdgeIndex, NodedEdges, Side, Stop, Table, VertexIndex, Watch, parallel, table_index,
};
use planimap_exact::{Point, Vector};

use crate::clusters::Clusters;
use crate::edit::Vacancies;

table_index! {
    /// Names a face, and so its inner contour.
    pub Face
}

table_index! {
    /// Names a connected component, and so its outer contour.
    pub Component
}

table_index! {
    /// Names a cycle of sides.
    pub(crate) Contour
}

impl Face {
    /// The face around everything, and the root of the inclusion tree.
    pub const UNBOUNDED: Self = Self(0);
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SideLinks {
    pub(crate) next: Side,
    pub(crate) previous: Side,
    pub(crate) contour: Contour,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ContourLinks {
    pub(crate) first: Side,
    /// The face on its left: for an outer contour, its parent in the inclusion tree, unless it is in a cluster.
    pub(crate) face: Face,
    /// The component that it is part of: for an inner contour, its parent in the inclusion tree.
    pub(crate) component: Component,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct FaceLinks {
    pub(crate) inner: Option<Contour>,
    pub(crate) first_hole: Option<Component>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ComponentLinks {
    pub(crate) outer: Contour,
    pub(crate) next_hole: Option<Component>,
    pub(crate) previous_hole: Option<Component>,
}

/// Noded edges with the vertices, contours and faces that they make.
#[derive(Clone, Debug)]
pub struct Dcel {
    pub(crate) noded: NodedEdges,
    pub(crate) sides: Table<Side, SideLinks>,
    /// For each vertex, the last side to leave it in the order of `compare_departures`.
    pub(crate) last_leaving: Table<VertexIndex, Option<Side>>,
    pub(crate) contours: Table<Contour, ContourLinks>,
    pub(crate) faces: Table<Face, FaceLinks>,
    pub(crate) components: Table<Component, ComponentLinks>,
    pub(crate) clusters: Clusters,
    pub(crate) vacancies: Vacancies,
}

impl Dcel {
    /// Builds the map. Every vertex has an edge.
    pub fn new(noded: NodedEdges) -> Self {
        let mut dcel = Self::unlinked(noded);
        // Nothing can stop a watch that has no report and no limit.
        _ = dcel.build(&Watch::default());
        dcel
    }

    /// The same, unless the watch is stopped on the way.
    pub fn watched(noded: NodedEdges, watch: &Watch<'_>) -> Result<Self, Stop> {
        let mut dcel = Self::unlinked(noded);
        dcel.build(watch)?;
        Ok(dcel)
    }

    fn unlinked(noded: NodedEdges) -> Self {
        Self {
            noded,
            sides: Table::default(),
            last_leaving: Table::default(),
            contours: Table::default(),
            faces: Table::default(),
            components: Table::default(),
            clusters: Clusters::default(),
            vacancies: Vacancies::default(),
        }
    }

    fn build(&mut self, watch: &Watch<'_>) -> Result<(), Stop> {
        let (links, components) =
            parallel::join(self.noded.point_count(), || self.link_sides(watch), || self.find_components(watch));
        let links = links?;
        (self.sides, self.last_leaving, self.contours) = (links.sides, links.last_leaving, links.contours);
        self.build_inclusion_tree(components?, watch)
    }

    /// The geometry and the sources.
    #[inline]
    pub fn noded(&self) -> &NodedEdges {
        &self.noded
    }

    /// The geometry of a side's edge, in the edge's own direction.
    #[inline]
    pub fn chain(&self, side: Side) -> Chain<'_, Point> {
        self.noded.chain(side.edge())
    }

    /// The vertex that a side leaves.
    #[inline]
    pub fn origin(&self, side: Side) -> VertexIndex {
        self.noded.ends(side.edge())[usize::from(side.is_backward())]
    }

    /// The side that follows on the contour.
    #[inline]
    pub fn next(&self, side: Side) -> Side {
        self.sides[side].next
    }

    /// The side that comes before on the contour.
    #[inline]
    pub fn previous(&self, side: Side) -> Side {
        self.sides[side].previous
    }

    /// The face on a side's left.
    #[inline]
    pub fn face(&self, side: Side) -> Face {
        let contour = self.sides[side].contour;
        let ContourLinks { face, component, .. } = self.contours[contour];
        match self.clusters.face_around(component) {
            Some(around) if self.components[component].outer == contour => around,
            _ => face,
        }
    }

    /// The faces on an edge's left and right.
    #[inline]
    pub fn faces_beside(&self, edge: EdgeIndex) -> [Face; 2] {
        [false, true].map(|backward| self.face(Side::of(edge, backward)))
    }

    /// The component that a side is part of.
    #[inline]
    pub fn component(&self, side: Side) -> Component {
        self.contours[self.sides[side].contour].component
    }

    /// The sides that leave a vertex, anticlockwise: the paper's α-order.
    pub fn leaving(&self, vertex: VertexIndex) -> impl Iterator<Item = Side> + Clone {
        let (last, turn) = (self.last_leaving[vertex], |side: Side| self.previous(side).twin());
        successors(last.map(turn), move |&side| (Some(side) != last).then(|| turn(side)))
    }

    /// The sides of a contour, from the given one.
    #[inline]
    pub fn contour_from(&self, first: Side) -> impl Iterator<Item = Side> + Clone {
        successors(Some(first), move |&side| Some(self.next(side)).filter(|&next| next != first))
    }

    /// Every edge.
    pub fn edges(&self) -> impl Iterator<Item = EdgeIndex> + Clone {
        self.noded.edges().filter(|&edge| !self.noded.sources(edge).is_empty())
    }

    /// Every vertex.
    pub fn vertices(&self) -> impl Iterator<Item = VertexIndex> + Clone {
        self.last_leaving.indices().filter(|&vertex| self.last_leaving[vertex].is_some())
    }

    /// Moves everything. A [`Locator`](crate::Locator) must be made anew.
    pub fn translate(&mut self, offset: Vector) {
        self.noded.translate(offset);
    }

    /// Every face, the unbounded one first, and the places that edits have left empty, which have no inner contour.
    pub fn faces(&self) -> impl ExactSizeIterator<Item = Face> + Clone + use<> {
        self.faces.indices()
    }

    /// The number of connected components.
    pub fn component_count(&self) -> usize {
        self.components.len() - self.vacancies.components.len()
    }

    /// The first side of a face's inner contour. The unbounded face has none.
    #[inline]
    pub fn inner_contour(&self, face: Face) -> Option<Side> {
        self.faces[face].inner.map(|contour| self.contours[contour].first)
    }

    /// The first side of a component's outer contour.
    #[inline]
    pub fn outer_contour(&self, component: Component) -> Side {
        self.contours[self.components[component].outer].first
    }

    /// The components that lie directly in a face.
    #[inline]
    pub fn holes(&self, face: Face) -> impl Iterator<Item = Component> + Clone {
        self.loose_holes(face).chain(self.clusters.holes(face))
    }

    /// Those that are in no cluster.
    #[inline]
    pub(crate) fn loose_holes(&self, face: Face) -> impl Iterator<Item = Component> + Clone {
        successors(self.faces[face].first_hole, |&hole| self.components[hole].next_hole)
    }

    /// Every side that has the face on its left.
    #[inline]
    pub fn sides_of(&self, face: Face) -> impl Iterator<Item = Side> + Clone {
        let firsts = self.inner_contour(face).into_iter().chain(self.holes(face).map(|hole| self.outer_contour(hole)));
        firsts.flat_map(|first| self.contour_from(first))
    }

    /// Visits what [`Self::sides_of`] gives, in a tighter loop.
    #[inline]
    pub(crate) fn visit_sides_of(&self, face: Face, mut visit: impl FnMut(Side)) {
        if self.clusters.has_any(face) {
            return self.sides_of(face).for_each(visit);
        }
        let (mut contour, mut hole) = (self.faces[face].inner, self.faces[face].first_hole);
        while let Some(next) = contour.take().or_else(|| {
            let links = self.components[hole?];
            hole = links.next_hole;
            Some(links.outer)
        }) {
            let (first, mut side) = (self.contours[next].first, self.contours[next].first);
            loop {
                visit(side);
                side = self.next(side);
                if side == first {
                    break;
                }
            }
        }
    }

    /// How a side leaves its vertex.
    #[inline]
    pub(crate) fn departure(&self, side: Side) -> Departure<'_> {
        let chain = self.chain(side);
        Departure::along(chain, if side.is_backward() { chain.points.len() - 1 } else { 0 }, side.is_backward())
    }
}

#[cfg(test)]
mod tests {
    use planimap_curve::{Chains, TableIndex};
    use planimap_exact::Point;

    use super::*;

    #[test]
    fn the_tight_loop_visits_the_sides_of_a_face_in_their_order() {
        // A triangle that holds a triangle and a line, and a line outside.
        let points = [(0, 0), (40, 0), (0, 40), (2, 2), (9, 2), (2, 9), (15, 3), (20, 3), (50, 0), (60, 0)];
        let (points, mut noded) = (points.map(|(x, y)| Point::on_grid(x, y)), NodedEdges::default());
        (0..points.len()).for_each(|i| noded.set_vertex(VertexIndex::at(i), points[i]));
        for (edge, ends) in [[0, 1], [2, 1], [0, 2], [3, 4], [5, 4], [3, 5], [6, 7], [8, 9]].into_iter().enumerate() {
            let mut line = Chains::default();
            line.push_segment(&ends.map(|end| points[end]));
            line.finish();
            noded.set_edge(EdgeIndex::at(edge), ends.map(VertexIndex::at), line.get(0), &[]);
        }
        let dcel = Dcel::new(noded);
        let count = |face| {
            let mut visited = Vec::new();
            dcel.visit_sides_of(face, |side| visited.push(side));
            assert_eq!(visited, dcel.sides_of(face).collect::<Vec<_>>());
            visited.len()
        };
        assert_eq!(dcel.faces().map(count).collect::<Vec<_>>(), [5, 8, 3]);
    }
}
