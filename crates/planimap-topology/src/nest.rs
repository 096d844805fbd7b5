//! Builds the inclusion tree.
//!
//! A ray to the left from a component's least joint begins in one of its contours. That is the outer one, unless the
//! ray leaves it through a curve that bulges past the joint. Which face the component is in is told by that ray if
//! it meets [few edges](crate::place), and otherwise by a [sweep](crate::sweep).

use std::ops::Range;

use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{
    Both, Bounds, Departure, EdgeIndex, Pace, Ray, Side, Stop, Table, TableIndex, VertexIndex, Watch,
    compare_departures,
};
use planimap_exact::Point;

use crate::dcel::{Component, ComponentLinks, Contour, Dcel, Face, FaceLinks};
use crate::locate::net_by_key;
use crate::place::place_directly;
use crate::sweep::sweep;

/// The least joint of a component, by `x` and then `y`.
#[derive(Clone, Copy)]
pub(crate) struct Anchor {
    pub(crate) point: Point,
    /// A forward side, and the joint's position on its edge.
    side: Side,
    joint: usize,
    /// The box of the component's control points.
    pub(crate) bounds: Bounds,
}

impl Anchor {
    const NONE: Self = Self { point: Point { x: i64::MAX, y: 0 }, side: Side::FIRST, joint: 0, bounds: Bounds::EMPTY };

    /// The anchor of two parts of a component.
    fn with(self, other: Self) -> Self {
        Self { bounds: self.bounds.union(other.bounds), ..if other.point < self.point { other } else { self } }
    }
}

pub(crate) struct Components {
    of_vertex: Table<VertexIndex, Component>,
    anchors: Table<Component, Anchor>,
}

impl Dcel {
    pub(crate) fn build_inclusion_tree(
        &mut self,
        Components { of_vertex, anchors }: Components,
        watch: &Watch<'_>,
    ) -> Result<(), Stop> {
        let pace = Pace::new(watch);
        for contour in self.contours.indices().filter(|_| anchors.len() > 1) {
            pace.spend(1)?;
            self.contours[contour].component = of_vertex[self.origin(self.contours[contour].first)];
        }
        let outer = |anchor: &Anchor| ComponentLinks {
            outer: self.contour_left_of(anchor),
            next_hole: None,
            previous_hole: None,
        };
        self.components = anchors.items().iter().map(outer).collect();
        pace.spend(anchors.len())?;
        self.look_past_bulges(&anchors);
        pace.spend(self.noded.edges().len())?;

        self.faces = Table::with_capacity(self.contours.len() + 1 - self.components.len());
        self.faces.push(FaceLinks { inner: None, first_hole: None });
        for contour in self.contours.indices() {
            if self.components[self.contours[contour].component].outer != contour {
                self.contours[contour].face = self.faces.push(FaceLinks { inner: Some(contour), first_hole: None });
            }
        }

        let faces = if anchors.len() == 1 || self.faces.len() == 1 {
            Table::filled(Face::UNBOUNDED, anchors.len())
        } else if let Some(faces) = place_directly(self, &anchors) {
            faces
        } else {
            sweep(self, &anchors, watch)?
        };
        for component in self.components.indices().rev() {
            self.hook(component, faces[component]);
        }
        Ok(())
    }

    /// The component of each vertex, and the anchor of each component. It needs no links.
    pub(crate) fn find_components(&self, watch: &Watch<'_>) -> Result<Components, Stop> {
        let pace = Pace::new(watch);
        let mut leaders: Table<VertexIndex, VertexIndex> = self.noded.vertices().indices().collect();
        for edge in self.noded.edges() {
            pace.spend(1)?;
            let [a, b] = self.noded.ends(edge).both(|end| leader(&mut leaders, end));
            leaders[a.max(b)] = a.min(b);
        }
        let (mut of_vertex, mut anchors) = (Table::with_capacity(leaders.len()), Table::default());
        for vertex in leaders.indices() {
            pace.spend(1)?;
            of_vertex.push(if leaders[vertex] < vertex {
                of_vertex[leaders[vertex]]
            } else {
                anchors.push(Anchor::NONE)
            });
        }
        let edges = self.noded.edges().len();
        let size = (edges * 4 * BLOCK / self.noded.point_count().max(1)).max(1);
        for (component, anchor) in
            parallel::run(parallel::ranges(edges, size), |edges| self.anchors_of(edges, &of_vertex))
                .into_iter()
                .flatten()
        {
            anchors[component] = anchors[component].with(anchor);
        }
        Ok(Components { of_vertex, anchors })
    }

    /// An anchor for each row of edges that belong to one component.
    fn anchors_of(&self, edges: Range<usize>, of_vertex: &Table<VertexIndex, Component>) -> Vec<(Component, Anchor)> {
        let mut rows: Vec<(Component, Anchor)> = Vec::new();
        for side in edges.map(|edge| Side::of(EdgeIndex::at(edge), false)) {
            let (chain, component) = (self.chain(side), of_vertex[self.origin(side)]);
            let mut anchor = rows.pop_if(|row| row.0 == component).map_or(Anchor::NONE, |row| row.1);
            for (joint, &point) in chain.points.iter().enumerate() {
                anchor.bounds = anchor.bounds.union(Bounds { min: point, max: point });
                if point.x <= anchor.point.x && point < anchor.point && !chain.handles[joint] {
                    anchor = Anchor { point, side, joint, ..anchor };
                }
            }
            rows.push((component, anchor));
        }
        rows
    }

    /// The contour whose face holds the beginning of a ray from the anchor.
    fn contour_left_of(&self, &Anchor { side, joint, .. }: &Anchor) -> Contour {
        let chain = self.chain(side);
        let last_leaving = if joint == 0 {
            self.last_leaving[self.origin(side)]
        } else if joint + 1 == chain.points.len() {
            self.last_leaving[self.origin(side.twin())]
        } else {
            let [forward, backward] = [false, true].both(|backward| Departure::along(chain, joint, backward));
            Some(if compare_departures(forward, backward).is_gt() { side } else { side.twin() })
        };
        self.sides[last_leaving.unwrap_or(side)].contour
    }

    /// Counts the entries of a walk along each component's ray, over its own edges. It leaves only the outer contour.
    fn look_past_bulges(&mut self, anchors: &Table<Component, Anchor>) {
        if anchors.items().iter().all(|anchor| anchor.bounds.min.x == anchor.point.x) {
            return;
        }
        let entries = parallel::gather(self.noded.edges().len(), |edge, entries| {
            let side = Side::of(EdgeIndex::at(edge), false);
            let (chain, start) = (self.chain(side), anchors[self.component(side)].point);
            if chain.points.iter().any(|point| point.x < start.x) {
                let falls = Ray { start }.crossings_of(chain);
                entries.extend([(self.sides[side].contour, falls), (self.sides[side.twin()].contour, -falls)]);
            }
        });
        for (contour, _) in net_by_key(entries).into_iter().filter(|&(_, net)| net < 0) {
            self.components[self.contours[contour].component].outer = contour;
        }
    }
}

/// The least member of a set, by union-find with path halving.
#[inline]
pub(crate) fn leader<I: TableIndex + PartialEq>(leaders: &mut Table<I, I>, mut member: I) -> I {
    while leaders[member] != member {
        leaders[member] = leaders[leaders[member]];
        member = leaders[member];
    }
    member
}
