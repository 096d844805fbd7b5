//! The edges that a result keeps, without the cuts that no longer separate anything.

use hashbrown::HashMap;
use planimap_curve::{Chain, Chains, EdgeIndex, Table, VertexIndex};
use planimap_exact::{Point, orientation};
use planimap_topology::Side;

use super::Arranged;

/// What a control point is to the chain that it is written in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Handle,
    /// A joint that may go if it lies on a straight run.
    Loose,
    /// A joint that stays: another part of the result touches there, or it is a source curve's own.
    Pinned,
}

/// A control point on its way into a result.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) point: Point,
    pub(super) kind: Kind,
    pub(super) begins_curve: bool,
}

impl Node {
    /// Whether leaving it out changes nothing.
    #[inline]
    pub(super) fn is_idle(&self, before: &Self, after: &Self) -> bool {
        self.kind == Kind::Loose
            && before.kind != Kind::Handle
            && after.kind != Kind::Handle
            && orientation(before.point, self.point, after.point).is_eq()
    }
}

/// One segment stands for a run of edges. Of the run's sides, the first in each direction has it, and the rest nothing.
type Replacement = Option<(usize, bool)>;

pub(super) struct Kept<'a> {
    map: Arranged<'a>,
    /// How many kept edges end at each vertex, up to 255. A vertex that must stay counts as a junction.
    degrees: Table<VertexIndex, u8>,
    rejoined: Chains<Point>,
    replacements: HashMap<Side, Replacement>,
}

impl<'a> Kept<'a> {
    pub(super) fn new(map: Arranged<'a>, sides: impl Iterator<Item = Side>, pinned: &[VertexIndex]) -> Self {
        let noded = map.dcel.noded();
        let mut is_kept: Table<EdgeIndex, bool> = Table::filled(false, noded.edges().len());
        let mut degrees: Table<VertexIndex, u8> = Table::filled(0, noded.vertices().len());
        for edge in sides.map(Side::edge).filter(|&edge| !std::mem::replace(&mut is_kept[edge], true)) {
            noded.ends(edge).into_iter().for_each(|end| degrees[end] = degrees[end].saturating_add(1));
        }
        pinned.iter().for_each(|&vertex| degrees[vertex] = u8::MAX);
        #[cfg_attr(not(feature = "bezier"), expect(unused_mut))]
        let mut kept = Self { map, degrees, rejoined: Chains::default(), replacements: HashMap::new() };
        #[cfg(feature = "bezier")]
        if map.restores_sources {
            kept.rejoin(&is_kept);
        }
        kept
    }

    #[cfg(feature = "bezier")]
    fn rejoin(&mut self, is_kept: &Table<EdgeIndex, bool>) {
        let (curves, noded) = (&self.map.drawing.curves, self.map.dcel.noded());
        let edges: Vec<EdgeIndex> = noded.edges().filter(|&edge| is_kept[edge]).collect();
        for planimap_snap::Rejoined { run: sides, segment } in
            planimap_snap::rejoin(curves, noded, &edges, |vertex| self.degrees[vertex] == 2, self.map.watch)
        {
            self.replacements.extend(sides.iter().flat_map(|&side| [(side, None), (side.twin(), None)]));
            self.replacements.insert(sides[0], Some((self.rejoined.len(), false)));
            self.replacements.insert(sides[sides.len() - 1].twin(), Some((self.rejoined.len(), true)));
            self.rejoined.push_segment(&segment);
            self.rejoined.finish();
        }
    }

    /// Lists a side's control points but the last.
    #[inline]
    pub(super) fn list(&self, side: Side, nodes: &mut Vec<Node>) {
        let (dcel, vertex) = (self.map.dcel, self.map.dcel.origin(side));
        let (chain, backward): (Chain<'_, Point>, bool) = match self.replacements.get(&side) {
            None => (dcel.chain(side), side.is_backward()),
            Some(None) => return,
            Some(&Some((number, backward))) => (self.rejoined.get(number), backward),
        };
        let sources = dcel.noded().sources(side.edge());
        let begins_curve = sources.iter().any(|source| source.from == 0.0 && source.reversed == side.is_backward());
        let is_own_joint = || match sources {
            [only] => {
                let parameter = if only.reversed == side.is_backward() { only.from } else { only.to };
                parameter == parameter as u32 as f64 && dcel.leaving(vertex).nth(2).is_none()
            }
            _ => false,
        };
        let is_loose = self.degrees[vertex] == 2 && !(self.map.restores_sources && is_own_joint());
        nodes.push(Node {
            point: dcel.noded().vertices()[vertex],
            kind: if is_loose { Kind::Loose } else { Kind::Pinned },
            begins_curve,
        });
        let inner = (1..chain.points.len() - 1).map(|i| {
            let kind = if chain.handles[i] { Kind::Handle } else { Kind::Loose };
            Node { point: chain.points[i], kind, begins_curve: false }
        });
        if backward { nodes.extend(inner.rev()) } else { nodes.extend(inner) }
    }
}
