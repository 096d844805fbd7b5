//! Builds the inclusion tree.
//!
//! A ray to the left from a component's least joint begins in one of its contours. That is the outer one, unless the
//! ray leaves it through a curve that bulges past the joint. Further on, the ray tells which face the component is in.

use planimap_curve::{Departure, Ray, Table, TableIndex, compare_departures};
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
        let outer = |anchor: &Anchor| ComponentLinks {
            outer: self.contour_left_of(anchor),
            next_hole: None,
            previous_hole: None,
        };
        self.components = anchors.items().iter().map(outer).collect();
        self.look_past_bulges(&anchors);

        self.faces = Table::with_capacity(self.contours.len() + 1 - self.components.len());
        self.faces.push(FaceLinks { inner: None, first_hole: None });
        for contour in self.contours.indices() {
            if self.components[self.contours[contour].component].outer != contour {
                self.contours[contour].face = self.faces.push(FaceLinks { inner: Some(contour), first_hole: None });
            }
        }

        self.place_components(&anchors);
        for component in self.components.indices().rev() {
            self.hook(component, self.contours[self.components[component].outer].face);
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
            Some(if compare_departures(forward, backward).is_gt() { side } else { side.twin() })
        };
        self.sides[last_leaving.unwrap_or(side)].contour
    }

    /// Counts the entries of a walk along each component's ray, over its own edges. It leaves only the outer contour.
    fn look_past_bulges(&mut self, anchors: &Table<Component, Anchor>) {
        let mut entries: Table<Contour, i32> = Table::default();
        for side in self.noded.edges().map(|edge| Side::of(edge, false)) {
            let (chain, start) = (self.chain(side), anchors[self.component(side)].point);
            if chain.handles.contains(&true) && chain.points.iter().any(|point| point.x < start.x) {
                let falls: i32 = chain.segments().map(|segment| Ray { start }.crossings(segment)).sum();
                if entries.is_empty() {
                    entries = Table::filled(0, self.contours.len());
                }
                entries[self.sides[side].contour] += falls;
                entries[self.sides[side.twin()].contour] -= falls;
            }
        }
        for contour in entries.indices().filter(|&contour| entries[contour] < 0) {
            self.components[self.contours[contour].component].outer = contour;
        }
    }

    /// Gives each outer contour its face, from left to right, so that what a ray meets is as a rule placed already.
    fn place_components(&mut self, anchors: &Table<Component, Anchor>) {
        if anchors.len() < 2 {
            return;
        }
        let mut pending: Vec<Component> = anchors.indices().collect();
        pending.sort_unstable_by_key(|&component| std::cmp::Reverse(anchors[component].point));
        let locator = Locator::for_rays_from(self, anchors.items().iter().map(|anchor| anchor.point));
        let mut is_placed: Table<Component, bool> = Table::filled(false, anchors.len());
        while let Some(component) = pending.pop() {
            if is_placed[component] {
                continue;
            }
            let (this, mut unplaced) = (&*self, Vec::new());
            let is_foreign = |edge| this.component(Side::of(edge, false)) != component;
            let face = locator.walks(this, anchors[component].point, is_foreign).find_map(|entries| {
                unplaced = entries
                    .iter()
                    .map(|&(contour, _)| this.contours[contour].component)
                    .filter(|&other| !is_placed[other])
                    .collect();
                this.face_entered(&entries).filter(|_| unplaced.is_empty())
            });
            if unplaced.is_empty() {
                self.contours[self.components[component].outer].face = face.unwrap_or(Face::UNBOUNDED);
                is_placed[component] = true;
            } else {
                // The whole ray has entered these and not left them, so they are ancestors, and go first.
                pending.push(component);
                pending.extend(unplaced);
            }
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
