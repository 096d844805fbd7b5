//! Builds the inclusion tree.
//!
//! Nothing of a component lies left of its leftmost point. So the contour that passes that point on the left is its
//! outer contour, and the first side that a ray from there hits has the enclosing face on its left.

use planimap_curve::{Departure, Table, TableIndex, compare_departures};
use planimap_exact::Point;

use crate::dcel::{Component, ComponentLinks, Contour, Dcel, Face, FaceLinks, Side};
use crate::locate::Locator;

/// The least joint of a component, by `x` and then `y`.
#[derive(Clone, Copy)]
struct Anchor {
    point: Point,
    /// A forward side, and the joint's position on its edge.
    side: Side,
    joint: usize,
}

impl Dcel {
    pub(crate) fn build_inclusion_tree(&mut self) {
        let anchors = self.find_components();
        let outer = |anchor: &Anchor| ComponentLinks { outer: self.contour_left_of(anchor), next_hole: None };
        self.components = anchors.items().iter().map(outer).collect();

        self.faces = Table::with_capacity(self.contours.len() + 1 - self.components.len());
        self.faces.push(FaceLinks { inner: None, first_hole: None });
        for contour in self.contours.indices() {
            if self.components[self.contours[contour].component].outer != contour {
                self.contours[contour].face = self.faces.push(FaceLinks { inner: Some(contour), first_hole: None });
            }
        }

        self.place_components(&anchors);
        for component in self.components.indices().rev() {
            let face = self.contours[self.components[component].outer].face;
            self.components[component].next_hole = self.faces[face].first_hole.replace(component);
        }
    }

    /// Gives each contour its component.
    fn find_components(&mut self) -> Table<Component, Anchor> {
        let mut leaders: Table<Contour, Contour> = self.contours.indices().collect();
        for edge in self.noded.edges() {
            let [a, b] =
                [false, true].map(|backward| leader(&mut leaders, self.sides[Side::of(edge, backward)].contour));
            leaders[a.max(b)] = a.min(b);
        }
        let mut anchors = Table::default();
        for contour in self.contours.indices() {
            self.contours[contour].component = match leaders[contour] {
                earlier if earlier < contour => self.contours[earlier].component,
                _ => anchors.push(Anchor { point: Point { x: i64::MAX, y: 0 }, side: Side::default(), joint: 0 }),
            };
        }
        for side in self.noded.edges().map(|edge| Side::of(edge, false)) {
            let (chain, anchor) = (self.chain(side), &mut anchors[self.component(side)]);
            for (joint, &point) in chain.points.iter().enumerate() {
                if point.x <= anchor.point.x && point < anchor.point && !chain.handles[joint] {
                    *anchor = Anchor { point, side, joint };
                }
            }
        }
        anchors
    }

    /// The contour whose face holds the beginning of a ray from the anchor.
    fn contour_left_of(&self, &Anchor { side, joint, .. }: &Anchor) -> Contour {
        let chain = self.chain(side);
        let last_leaving = if joint == 0 {
            self.last_leaving[self.origin(side)]
        } else if joint + 1 == chain.points.len() {
            self.last_leaving[self.origin(side.twin())]
        } else {
            let [forward, backward] = [false, true].map(|backward| Departure::along(chain, joint, backward));
            if compare_departures(forward, backward).is_gt() { side } else { side.twin() }
        };
        self.sides[last_leaving].contour
    }

    /// Gives each outer contour its face. A ray hits only components with a lesser anchor, which are placed already.
    fn place_components(&mut self, anchors: &Table<Component, Anchor>) {
        if anchors.len() < 2 {
            return;
        }
        let mut order: Vec<Component> = anchors.indices().collect();
        order.sort_unstable_by_key(|&component| anchors[component].point);
        let locator = Locator::for_rays_from(self, order[1..].iter().map(|&component| anchors[component].point));
        for &component in &order[1..] {
            let hit = locator.first_hit(self, anchors[component].point, |side| self.component(side) != component);
            self.contours[self.components[component].outer].face = hit.map_or(Face::UNBOUNDED, |side| self.face(side));
        }
    }
}

/// The least contour of a set, by union-find with path halving.
fn leader(leaders: &mut Table<Contour, Contour>, mut contour: Contour) -> Contour {
    while leaders[contour].position() != contour.position() {
        leaders[contour] = leaders[leaders[contour]];
        contour = leaders[contour];
    }
    contour
}
