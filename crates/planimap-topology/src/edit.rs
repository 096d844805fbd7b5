//! Adding and removing one edge, with the inclusion tree following by the edge's type (Gangnet et al., §4.3).
//!
//! Where contours or components split or merge, both are walked in step, and only the smaller gets a new name. So an
//! edit costs what its smaller part costs, however large the other is.

use std::collections::BTreeSet;

use planimap_curve::compare_departures;
use planimap_curve::{Chain, Departure, EdgeIndex, Side, Source, Table, TableIndex, VertexIndex};
use planimap_exact::Point;

use crate::dcel::{Component, ComponentLinks, Contour, ContourLinks, Dcel, Face, FaceLinks, SideLinks};
use crate::locate::{Location, Locator};

/// The paper's eight types of edge, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EdgeType {
    /// It has one dangling vertex, and both sides in an inner contour.
    TerminalInner,
    /// It ties a component to the inner contour around it.
    ConnectingInner,
    /// It parts two faces of one component.
    BorderInner,
    /// It parts a face from the outside of its component.
    BorderOuter,
    /// Both its vertices dangle.
    Isolated,
    /// It has one dangling vertex, and both sides in an outer contour.
    TerminalOuter,
    /// It ties two components that lie in one face.
    ConnectingOuter,
    /// It is a loop that touches nothing.
    IsolatedBorder,
}

/// Places in the tables that edits have left empty.
#[derive(Clone, Debug, Default)]
pub(crate) struct Vacancies {
    edges: Vec<EdgeIndex>,
    vertices: Vec<VertexIndex>,
    contours: Vec<Contour>,
    faces: Vec<Face>,
    pub(crate) components: Vec<Component>,
}

fn put<I: TableIndex, T>(table: &mut Table<I, T>, vacancies: &mut Vec<I>, item: T) -> I {
    let index = vacancies.pop().unwrap_or(I::at(table.len()));
    table.set(index, item);
    index
}

impl Dcel {
    /// The face that a new edge would lie in. It meets the map at most with its ends, and there at vertices.
    pub fn host(&self, chain: Chain<'_, Point>, locator: &Locator) -> Face {
        let last = chain.points.len() - 1;
        let beside = |joint: usize| {
            let vertex = locator.vertex_at(self, chain.points[joint])?;
            Some(self.face(self.clockwise_from(Departure::along(chain, joint, joint == last), vertex)?.0))
        };
        beside(0).or_else(|| beside(last)).unwrap_or_else(|| match locator.locate(self, chain.points[0]) {
            Location::Face(face) => face,
            Location::Vertex(_) | Location::Edge(_) => Face::UNBOUNDED,
        })
    }

    /// Adds an edge in its [`Self::host`]. A face that it splits goes on as one of the two parts.
    pub fn add_edge(
        &mut self,
        chain: Chain<'_, Point>,
        sources: &[Source],
        host: Face,
        locator: &mut Locator,
    ) -> (EdgeIndex, EdgeType) {
        self.gather_holes(host);
        let points = [chain.points[0], chain.points[chain.points.len() - 1]];
        let start = locator.vertex_at(self, points[0]).unwrap_or_else(|| self.add_vertex(points[0]));
        let end = if points[0] == points[1] { Some(start) } else { locator.vertex_at(self, points[1]) };
        let ends = [start, end.unwrap_or_else(|| self.add_vertex(points[1]))];
        let edge = self.vacancies.edges.pop().unwrap_or(EdgeIndex::at(self.noded.edges().len()));
        self.noded.set_edge(edge, ends, chain, sources);
        let sides = [Side::of(edge, false), Side::of(edge, true)];

        let beside = [0, 1].map(|i| self.clockwise_from(self.departure(sides[i]), ends[i]).map(|(side, _)| side));
        beside.into_iter().flatten().for_each(|side| self.loosen(self.component(side)));
        let was_tied = matches!(beside, [Some(a), Some(b)] if self.sides[a].contour != self.sides[b].contour);
        let contour = match beside {
            [Some(a), Some(b)] if was_tied => self.tie([a, b]),
            [Some(side), _] | [_, Some(side)] => self.sides[side].contour,
            [None, None] => self.add_component(sides[0], host),
        };
        let kinds = (beside.map(|side| side.is_some()), self.is_inner(contour));

        for side in sides {
            self.sides.set(side, SideLinks { next: side.twin(), previous: side.twin(), contour });
        }
        sides.into_iter().for_each(|side| self.attach(side));
        locator.index.insert(self, edge);

        let closes = !was_tied && (kinds.0 == [true; 2] || start == ends[1]);
        if closes {
            self.split_face(sides, locator);
        }
        let edge_type = match (kinds, closes) {
            (([false, false], _), false) => EdgeType::Isolated,
            (([false, false], _), true) => EdgeType::IsolatedBorder,
            ((_, true), true) => EdgeType::BorderInner,
            ((_, false), true) => EdgeType::BorderOuter,
            (([true, true], true), false) => EdgeType::ConnectingInner,
            (([true, true], false), false) => EdgeType::ConnectingOuter,
            ((_, true), false) => EdgeType::TerminalInner,
            ((_, false), false) => EdgeType::TerminalOuter,
        };
        (edge, edge_type)
    }

    /// Removes an edge, and each vertex that it leaves bare. Of two faces that it parted, either may go on.
    pub fn remove_edge(&mut self, edge: EdgeIndex, locator: &mut Locator) -> EdgeType {
        let sides = [Side::of(edge, false), Side::of(edge, true)];
        sides.into_iter().for_each(|side| self.gather_holes(self.face(side)));
        self.loosen(self.component(sides[0]));
        let contours = sides.map(|side| self.sides[side].contour);
        let is_inner = contours.map(|contour| self.is_inner(contour));
        let contour = if contours[0] == contours[1] { contours[0] } else { self.merge_faces(sides) };
        // What follows each side on its contour, unless that is the edge itself.
        let rests = sides.map(|side| Some(self.next(side)).filter(|next| next.edge() != edge));
        sides.into_iter().for_each(|side| self.detach(side));
        locator.index.remove(edge);
        self.noded.clear_edge(edge);
        self.vacancies.edges.push(edge);

        match rests {
            [Some(a), Some(b)] if contours[0] == contours[1] => self.untie(contour, [a, b]),
            [Some(side), _] | [_, Some(side)] => self.contours[contour].first = side,
            [None, None] => {
                self.remove_component(self.contours[contour].component);
                self.vacancies.contours.push(contour);
            }
        }
        match (rests.iter().flatten().count(), contours[0] == contours[1], is_inner == [true; 2]) {
            (0, true, _) => EdgeType::Isolated,
            (0, false, _) => EdgeType::IsolatedBorder,
            (_, false, true) => EdgeType::BorderInner,
            (_, false, false) => EdgeType::BorderOuter,
            (1, true, true) => EdgeType::TerminalInner,
            (1, true, false) => EdgeType::TerminalOuter,
            (_, true, true) => EdgeType::ConnectingInner,
            (_, true, false) => EdgeType::ConnectingOuter,
        }
    }

    fn add_vertex(&mut self, point: Point) -> VertexIndex {
        let vertex = put(&mut self.last_leaving, &mut self.vacancies.vertices, None);
        self.noded.set_vertex(vertex, point);
        vertex
    }

    /// The side next to a departure, clockwise, and whether the departure comes after all others.
    pub(crate) fn clockwise_from(&self, departure: Departure<'_>, vertex: VertexIndex) -> Option<(Side, bool)> {
        let last = self.last_leaving[vertex]?;
        let before =
            self.leaving(vertex).take_while(|&side| compare_departures(self.departure(side), departure).is_lt()).last();
        Some((before.unwrap_or(last), before == Some(last)))
    }

    fn attach(&mut self, side: Side) {
        let vertex = self.origin(side);
        let (clockwise, is_last) = self.clockwise_from(self.departure(side), vertex).unwrap_or((side, true));
        if clockwise != side {
            self.link(self.previous(clockwise), side);
            self.link(side.twin(), clockwise);
        }
        if is_last {
            self.last_leaving[vertex] = Some(side);
        }
    }

    fn detach(&mut self, side: Side) {
        let (vertex, clockwise) = (self.origin(side), self.next(side.twin()));
        self.link(self.previous(side), clockwise);
        self.link(side.twin(), side);
        if self.last_leaving[vertex] == Some(side) {
            self.last_leaving[vertex] = (clockwise != side).then_some(clockwise);
            self.vacancies.vertices.extend((clockwise == side).then_some(vertex));
        }
    }

    fn link(&mut self, side: Side, next: Side) {
        (self.sides[side].next, self.sides[next].previous) = (next, side);
    }

    fn is_inner(&self, contour: Contour) -> bool {
        self.components[self.contours[contour].component].outer != contour
    }

    /// Two sides, the one on the shorter cycle first.
    fn shorter_first(&self, [a, b]: [Side; 2]) -> [Side; 2] {
        let mut other = self.contour_from(b);
        if self.contour_from(a).all(|_| other.next().is_some()) { [a, b] } else { [b, a] }
    }

    fn rename_cycle(&mut self, first: Side, contour: Contour) {
        let sides: Vec<Side> = self.contour_from(first).collect();
        sides.into_iter().for_each(|side| self.sides[side].contour = contour);
    }

    /// Gives the shorter of two cycles of one contour a contour of its own. Returns both, the shorter first.
    fn split_contour(&mut self, cycles: [Side; 2]) -> [Contour; 2] {
        let [short, long] = self.shorter_first(cycles);
        let kept = self.sides[long].contour;
        self.contours[kept].first = long;
        let links = ContourLinks { first: short, ..self.contours[kept] };
        let fresh = put(&mut self.contours, &mut self.vacancies.contours, links);
        self.rename_cycle(short, fresh);
        [fresh, kept]
    }

    /// Gives the sides of the shorter of two contours to the longer, which it returns.
    fn merge_contours(&mut self, sides: [Side; 2]) -> Contour {
        let [short, long] = self.shorter_first(sides);
        self.vacancies.contours.push(self.sides[short].contour);
        self.rename_cycle(short, self.sides[long].contour);
        self.sides[long].contour
    }

    fn runs_anticlockwise(&self, contour: Contour) -> bool {
        self.area_of_contour(self.contours[contour].first) > 0
    }

    /// Types 3, 4 and 8: the new edge has closed a cycle, which bounds a new face.
    fn split_face(&mut self, sides: [Side; 2], locator: &Locator) {
        let was_inner = self.is_inner(self.sides[sides[0]].contour);
        let [short, long] = self.split_contour(sides);
        let ContourLinks { face: old, component, .. } = self.contours[long];
        let inner = if was_inner || self.runs_anticlockwise(short) { short } else { long };
        if inner == long {
            self.components[component].outer = short;
        }
        let face = put(&mut self.faces, &mut self.vacancies.faces, FaceLinks { inner: Some(inner), first_hole: None });
        self.contours[inner].face = face;

        // Whichever way the shorter cycle runs, the holes that it winds around are those of the new face.
        self.split_holes([old, face], self.contours[short].first, locator);
    }

    /// The reverse: the face on one side goes, and the other face takes its holes. Returns the merged contour.
    fn merge_faces(&mut self, sides: [Side; 2]) -> Contour {
        let [short, long] = self.shorter_first(sides);
        let (lost, kept) = if self.is_inner(self.sides[short].contour) { (short, long) } else { (long, short) };
        let (lost, face, is_inner) = (self.face(lost), self.face(kept), self.is_inner(self.sides[kept].contour));
        let contour = self.merge_contours(sides);
        self.contours[contour].face = face;
        if is_inner {
            self.faces[face].inner = Some(contour);
        } else {
            self.components[self.contours[contour].component].outer = contour;
        }
        self.merge_holes(lost, face);
        self.faces[lost].inner = None;
        self.vacancies.faces.push(lost);
        contour
    }

    /// Types 2 and 7: two contours of one face, and their components, are about to become one.
    fn tie(&mut self, sides: [Side; 2]) -> Contour {
        let (face, components) = (self.face(sides[0]), sides.map(|side| self.component(side)));
        let around = sides.into_iter().find(|&side| self.is_inner(self.sides[side].contour));
        let outer = around.map(|side| self.components[self.component(side)].outer);
        let (small, contours) = self.smaller_component(sides);
        let kept = components[1 - small];
        self.remove_component(components[small]);
        self.unhook(kept);
        contours.into_iter().for_each(|contour| self.contours[contour].component = kept);

        let contour = self.merge_contours(sides);
        if outer.is_some() {
            self.faces[face].inner = Some(contour);
        }
        self.components[kept].outer = outer.unwrap_or(contour);
        self.hook(kept, self.contours[outer.unwrap_or(contour)].face);
        contour
    }

    /// The reverse: a contour has fallen into two cycles, and its component into two.
    fn untie(&mut self, contour: Contour, cycles: [Side; 2]) {
        let ContourLinks { face, component, .. } = self.contours[contour];
        let (was_inner, old_outer) = (self.is_inner(contour), self.components[component].outer);
        self.remove_component(component);
        let parts = self.split_contour(cycles);
        let mut outers = parts;
        if was_inner {
            let inner = usize::from(!self.runs_anticlockwise(parts[0]));
            (self.faces[face].inner, outers[inner]) = (Some(parts[inner]), old_outer);
        }
        // The larger part keeps the name, which is the vacancy that was made last.
        let (small, contours) = self.smaller_component(parts.map(|part| self.contours[part].first));
        self.hook_component(outers[1 - small]);
        let fresh = self.hook_component(outers[small]);
        contours.into_iter().for_each(|contour| self.contours[contour].component = fresh);
    }

    /// Which of two sides is in the component with fewer sides, and that component's contours.
    fn smaller_component(&self, sides: [Side; 2]) -> (usize, BTreeSet<Contour>) {
        let mut floods = sides.map(|side| (BTreeSet::from([self.sides[side].contour]), vec![(side, side)]));
        for turn in (0..2).cycle() {
            let (seen, walks) = &mut floods[turn];
            let Some((first, side)) = walks.pop() else { return (turn, std::mem::take(seen)) };
            walks.extend(Some((first, self.next(side))).filter(|&(first, next)| next != first));
            walks.extend(seen.insert(self.sides[side.twin()].contour).then_some((side.twin(), side.twin())));
        }
        (0, BTreeSet::new())
    }

    /// Types 5 and 8: a new outer contour.
    fn add_component(&mut self, first: Side, face: Face) -> Contour {
        let contour = put(
            &mut self.contours,
            &mut self.vacancies.contours,
            ContourLinks { first, face, component: Component::default() },
        );
        self.contours[contour].component = self.hook_component(contour);
        contour
    }

    /// Names a component, and hooks it into the face of its outer contour.
    fn hook_component(&mut self, outer: Contour) -> Component {
        let links = ComponentLinks { outer, next_hole: None, previous_hole: None };
        let component = put(&mut self.components, &mut self.vacancies.components, links);
        self.hook(component, self.contours[outer].face);
        component
    }

    fn remove_component(&mut self, component: Component) {
        self.unhook(component);
        self.vacancies.components.push(component);
    }
}
