//! Sorts the faces, edges and vertices of an overlay's map, its *cells*, into the pieces that they belong to.
//!
//! A cell lies in some features of each layer, and each choice of one feature a layer names a piece. The cell goes into
//! that piece unless a larger cell beside it does, whose border it then is.

use hashbrown::HashMap;
use planimap_curve::{EdgeIndex, Source, Stop, VertexIndex, Watch};
use planimap_topology::{Face, Side};

use super::{How, Overlay};

/// A piece takes as much memory as so many segments.
const PIECE_SIZE: usize = 16;

/// The cells of one piece.
#[derive(Default)]
pub(super) struct Group {
    pub(super) faces: Vec<Face>,
    /// Each with the stretch of a feature that gives it its direction and its place.
    pub(super) edges: Vec<(Source, EdgeIndex)>,
    pub(super) vertices: Vec<VertexIndex>,
}

/// A feature that holds a cell, and the dimension of its part that does.
type Member = (u32, usize);

struct Sorter<'a> {
    overlay: &'a Overlay,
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
    overlay: &Overlay,
    how: How,
    number: &mut dyn FnMut(&[Option<usize>]) -> usize,
    watch: &Watch<'_>,
) -> Result<Vec<Group>, Stop> {
    let mut sorter =
        Sorter { overlay, how, number, watch, groups: Vec::new(), of_sets: Vec::new(), of_edges: HashMap::new() };
    sorter.sort_faces()?;
    overlay.dcel.edges().try_for_each(|edge| sorter.sort_edge(edge))?;
    overlay.dcel.vertices().try_for_each(|vertex| sorter.sort_vertex(vertex))?;
    Ok(sorter.groups)
}

impl Overlay {
    fn member(&self, source: &Source) -> Member {
        let (input, count) =
            (self.drawing.catalogue.place(source.curve as usize, 0).input, self.starts[self.starts.len() - 1]);
        ((input % count) as u32, input / count)
    }

    /// The polygons on the left of a side.
    fn areas(&self, side: Side) -> impl Iterator<Item = Member> {
        self.covers[self.dcel.face(side)]
            .into_iter()
            .flat_map(|set| &self.sets[set as usize])
            .map(|&feature| (feature, 2))
    }

    fn lines(&self, edge: EdgeIndex) -> impl Iterator<Item = Member> {
        self.dcel.noded().sources(edge).iter().map(|source| self.member(source)).filter(|member| member.1 == 1)
    }

    /// The points at the origin of a side.
    fn points(&self, side: Side) -> impl Iterator<Item = Member> {
        let sources = self.dcel.noded().sources(side.edge()).iter();
        let beginning = sources.filter(move |source| source.from == 0.0 && source.reversed == side.is_backward());
        beginning.map(|source| self.member(source)).filter(|member| member.1 == 0)
    }
}

impl Sorter<'_> {
    fn sort_faces(&mut self) -> Result<(), Stop> {
        let overlay = self.overlay;
        for set in &overlay.sets {
            let groups = self.choose(set.iter().map(|&feature| (feature, 2)).collect(), 2)?;
            self.of_sets.push(groups.into_iter().map(|(group, _)| group).collect());
        }
        for (face, set) in overlay.dcel.faces().filter_map(|face| Some((face, overlay.covers[face]? as usize))) {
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
        members.extend(sides.into_iter().flat_map(|side| overlay.areas(side)));
        for (group, leader) in self.choose(members, 1)? {
            if !sides.iter().any(|&side| self.has_on_left(side, group)) {
                let rank = |source: &&Source| (overlay.member(source) != leader, source.curve, source.from.to_bits());
                let source = overlay.dcel.noded().sources(edge).iter().min_by_key(rank);
                self.groups[group].edges.extend(source.map(|&source| (source, edge)));
                self.of_edges.entry(edge).or_default().push(group);
            }
        }
        Ok(())
    }

    fn sort_vertex(&mut self, vertex: VertexIndex) -> Result<(), Stop> {
        let (overlay, sides) = (self.overlay, self.overlay.dcel.leaving(vertex));
        let mut members: Vec<Member> = sides.clone().flat_map(|side| overlay.points(side)).collect();
        if members.is_empty() && !overlay.keeps_touches {
            return Ok(());
        }
        members.extend(sides.clone().flat_map(|side| overlay.lines(side.edge()).chain(overlay.areas(side))));
        for (group, _) in self.choose(members, 0)? {
            let has_edge =
                |side: Side| self.of_edges.get(&side.edge()).is_some_and(|all| all.binary_search(&group).is_ok());
            if !sides.clone().any(|side| has_edge(side) || self.has_on_left(side, group)) {
                self.groups[group].vertices.push(vertex);
            }
        }
        Ok(())
    }

    fn has_on_left(&self, side: Side, group: usize) -> bool {
        let set = self.overlay.covers[self.overlay.dcel.face(side)];
        set.is_some_and(|set| self.of_sets[set as usize].binary_search(&group).is_ok())
    }

    /// The groups of a cell, ascending, each with the first of its members that have the lowest dimension.
    fn choose(&mut self, mut members: Vec<Member>, dimension: usize) -> Result<Vec<(usize, Member)>, Stop> {
        let Overlay { starts, keeps_touches, .. } = self.overlay;
        let layer_of = |member: &Member| starts.partition_point(|&start| start <= member.0 as usize) - 1;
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
            if leader.1 == dimension || (*keeps_touches && layers.len() > 1) {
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
