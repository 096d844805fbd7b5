//! Sorts the faces, edges and vertices of an overlay's map, its *cells*, into the pieces that they belong to.
//!
//! A cell lies in some features of each layer, and each choice of one feature a layer names a piece. The cell goes into
//! that piece unless a larger cell beside it does, whose border it then is.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use planimap_curve::{EdgeIndex, Source, Stop, VertexIndex, Watch};
use planimap_exact::Point;
use planimap_topology::{Face, Location, Locator, Side};

use super::{How, Laid, Layers};

/// A piece takes as much memory as so many segments.
const PIECE_SIZE: usize = 16;

/// The cells of one piece.
#[derive(Default)]
pub(super) struct Group {
    pub(super) faces: Vec<Face>,
    /// Each with the stretch of a feature that gives it its direction and its place.
    pub(super) edges: Vec<(Source, EdgeIndex)>,
    pub(super) points: Vec<Point>,
}

/// A feature that holds a cell, and the dimension of its part that does.
type Member = (u32, usize);

struct Sorter<'a> {
    overlay: Laid<'a>,
    how: How,
    number: &'a mut dyn FnMut(&[Option<usize>]) -> usize,
    watch: &'a Watch<'a>,
    groups: Vec<Group>,
    /// The groups of each set of covering features, and of the edges that are in any; ascending.
    of_sets: Vec<Vec<usize>>,
    of_edges: HashMap<EdgeIndex, Vec<usize>>,
}

/// `number` gives the group of a choice of features, counting up from zero.
pub(super) fn groups(
    overlay: Laid<'_>,
    how: How,
    number: &mut dyn FnMut(&[Option<usize>]) -> usize,
    watch: &Watch<'_>,
) -> Result<Vec<Group>, Stop> {
    let mut sorter =
        Sorter { overlay, how, number, watch, groups: Vec::new(), of_sets: Vec::new(), of_edges: HashMap::new() };
    sorter.sort_faces()?;
    overlay.map.dcel.edges().try_for_each(|edge| sorter.sort_edge(edge))?;
    sorter.sort_points()?;
    Ok(sorter.groups)
}

impl Laid<'_> {
    fn member(self, source: &Source) -> Member {
        let (input, count) =
            (self.layers.drawing.catalogue.place(source.curve as usize, 0).input, self.layers.feature_count());
        ((input % count) as u32, input / count)
    }

    fn areas(self, face: Face) -> impl Iterator<Item = Member> {
        self.map.covers[face].into_iter().flat_map(|set| &self.map.sets[set as usize]).map(|&feature| (feature, 2))
    }

    fn lines(self, edge: EdgeIndex) -> impl Iterator<Item = Member> {
        self.map.dcel.noded().sources(edge).iter().map(move |source| self.member(source)).filter(|member| member.1 == 1)
    }

    /// The polygons whose shells run along an edge, even where rounding has left them no area there.
    fn shells(self, edge: EdgeIndex) -> impl Iterator<Item = Member> {
        let catalogue = &self.layers.drawing.catalogue;
        let is_shell = |source: &&Source| catalogue.shapes[catalogue.curves[source.curve as usize].shape].to_shell == 0;
        self.map
            .dcel
            .noded()
            .sources(edge)
            .iter()
            .filter(is_shell)
            .map(move |source| self.member(source))
            .filter(|member| member.1 == 2)
    }
}

impl Sorter<'_> {
    fn sort_faces(&mut self) -> Result<(), Stop> {
        let overlay = self.overlay;
        for set in &overlay.map.sets {
            let groups = self.choose(set.iter().map(|&feature| (feature, 2)).collect(), 2)?;
            self.of_sets.push(groups.into_iter().map(|(group, _)| group).collect());
        }
        for (face, set) in overlay.map.dcel.faces().filter_map(|face| Some((face, overlay.map.covers[face]? as usize)))
        {
            self.watch.grow(self.of_sets[set].len() / 2);
            self.watch.check()?;
            self.of_sets[set].iter().for_each(|&group| self.groups[group].faces.push(face));
        }
        Ok(())
    }

    fn sort_edge(&mut self, edge: EdgeIndex) -> Result<(), Stop> {
        let (overlay, sides) = (self.overlay, [false, true].map(|backward| Side::of(edge, backward)));
        let mut members: Vec<Member> = overlay.lines(edge).collect();
        if members.is_empty() && !overlay.keeps_touches {
            return Ok(());
        }
        members.extend(sides.into_iter().flat_map(|side| overlay.areas(overlay.map.dcel.face(side))));
        for (group, leader) in self.choose(members, 1)? {
            if !sides.iter().any(|&side| self.holds(overlay.map.dcel.face(side), group)) {
                let rank = |source: &&Source| (overlay.member(source) != leader, source.curve, source.from.to_bits());
                let source = overlay.map.dcel.noded().sources(edge).iter().min_by_key(rank);
                self.groups[group].edges.extend(source.map(|&source| (source, edge)));
                self.of_edges.entry(edge).or_default().push(group);
            }
        }
        Ok(())
    }

    /// A point is a vertex or lies in a face, because every edge through its cell is cut there.
    fn sort_points(&mut self) -> Result<(), Stop> {
        let Laid { layers, map, keeps_touches } = self.overlay;
        let (dcel, points) = (&map.dcel, &layers.points);
        let locator = (!points.is_empty()).then(|| Locator::new(dcel));
        let mut at_vertices: BTreeMap<VertexIndex, Vec<Member>> =
            dcel.vertices().take_while(|_| keeps_touches).map(|vertex| (vertex, Vec::new())).collect();
        for (copies, locator) in points.chunk_by(|a, b| a.0 == b.0).zip(locator.iter().cycle()) {
            let (point, members) = (copies[0].0, copies.iter().map(|&(_, feature)| (feature, 0)));
            match locator.locate(dcel, point) {
                Location::Vertex(vertex) => at_vertices.entry(vertex).or_default().extend(members),
                Location::Edge(edge) => {
                    self.sort_point(point, members.collect(), &[false, true].map(|way| Side::of(edge, way)), None)?
                }
                Location::Face(face) => self.sort_point(point, members.collect(), &[], Some(face))?,
            }
        }
        at_vertices.into_iter().try_for_each(|(vertex, members)| {
            self.sort_point(dcel.noded().vertices()[vertex], members, &dcel.leaving(vertex).collect::<Vec<_>>(), None)
        })
    }

    fn sort_point(
        &mut self,
        point: Point,
        mut members: Vec<Member>,
        sides: &[Side],
        face: Option<Face>,
    ) -> Result<(), Stop> {
        let (overlay, is_feature) = (self.overlay, !members.is_empty());
        let (edges, faces) =
            (sides.iter().map(|side| side.edge()), sides.iter().map(|&side| overlay.map.dcel.face(side)).chain(face));
        members.extend(
            edges
                .clone()
                .flat_map(|edge| overlay.lines(edge))
                .chain(faces.clone().flat_map(|face| overlay.areas(face))),
        );
        members.extend(edges.clone().filter(|_| is_feature).flat_map(|edge| overlay.shells(edge)));
        for (group, _) in self.choose(members, 0)? {
            let has = |edge: EdgeIndex| self.of_edges.get(&edge).is_some_and(|all| all.binary_search(&group).is_ok());
            if !edges.clone().any(has) && !faces.clone().any(|face| self.holds(face, group)) {
                self.groups[group].points.push(point);
            }
        }
        Ok(())
    }

    fn holds(&self, face: Face, group: usize) -> bool {
        self.overlay.map.covers[face].is_some_and(|set| self.of_sets[set as usize].binary_search(&group).is_ok())
    }

    /// The groups of a cell, ascending, each with the first of its members that have the lowest dimension.
    fn choose(&mut self, mut members: Vec<Member>, dimension: usize) -> Result<Vec<(usize, Member)>, Stop> {
        let Laid { layers: all @ Layers { starts, .. }, keeps_touches, .. } = self.overlay;
        let layer_of = |member: &Member| all.layer_of(member.0 as usize);
        members.sort_unstable_by_key(|&(feature, dimension)| (feature, std::cmp::Reverse(dimension)));
        members.dedup_by_key(|member| member.0);
        let layers: Vec<&[Member]> = members.chunk_by(|a, b| layer_of(a) == layer_of(b)).collect();
        if layers.is_empty() || !self.how.keeps(layer_of(&members[0]) == 0, layers.len(), starts.len() - 1) {
            return Ok(Vec::new());
        }
        let choices = layers.iter().fold(1, |product: usize, layer| product.saturating_mul(layer.len()));
        self.watch.grow((choices - 1).min(usize::MAX >> 8));
        let (mut found, mut features) = (Vec::new(), vec![None; starts.len() - 1]);
        for mut choice in 0..choices {
            self.watch.check()?;
            let mut leader = (0, usize::MAX);
            for layer in &layers {
                let (member, number) = (layer[choice % layer.len()], layer_of(&layer[0]));
                (features[number], choice) = (Some(member.0 as usize - starts[number]), choice / layer.len());
                leader = if member.1 < leader.1 { member } else { leader };
            }
            if leader.1 == dimension || (keeps_touches && layers.len() > 1) {
                let group = (self.number)(&features);
                if group == self.groups.len() {
                    self.watch.grow(PIECE_SIZE + features.len());
                    self.groups.push(Group::default());
                }
                found.push((group, leader));
            }
        }
        found.sort_unstable();
        found.dedup_by_key(|(group, _)| *group);
        Ok(found)
    }
}
