//! Writes outlines as the rings of a region, without the cuts that no longer separate anything.

use std::ops::Range;

use planimap_curve::{Chains, EdgeIndex, Table, VertexIndex};
use planimap_exact::{Point, orientation};
use planimap_topology::{Dcel, Face, Outlines, Side};

use super::Overlay;
use crate::Region;

/// What a control point is to the chain that it is written in.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Handle,
    /// A joint that may go if it lies on a straight run.
    Loose,
    /// A joint that stays: another part of the result touches there.
    Pinned,
}

/// A control point on its way into a result.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub(super) point: Point,
    pub(super) kind: Kind,
    begins_curve: bool,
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

/// How many edges of a result end at each vertex, up to 255.
pub(super) struct Degrees(Table<VertexIndex, u8>);

impl Degrees {
    pub(super) fn of(dcel: &Dcel, sides: impl Iterator<Item = Side>) -> Self {
        let mut counted: Table<EdgeIndex, bool> = Table::filled(false, dcel.noded().edges().len());
        let mut degrees: Table<VertexIndex, u8> = Table::filled(0, dcel.noded().vertices().len());
        for edge in sides.map(Side::edge).filter(|&edge| !std::mem::replace(&mut counted[edge], true)) {
            dcel.noded().ends(edge).into_iter().for_each(|end| degrees[end] = degrees[end].saturating_add(1));
        }
        Self(degrees)
    }

    /// Lists a side's control points but the last.
    #[inline]
    pub(super) fn list(&self, dcel: &Dcel, side: Side, nodes: &mut Vec<Node>) {
        let (chain, vertex) = (dcel.chain(side), dcel.origin(side));
        let begins_curve =
            dcel.noded().sources(side.edge()).iter().any(|s| s.from == 0.0 && s.reversed == side.is_backward());
        let kind = if self.0[vertex] == 2 { Kind::Loose } else { Kind::Pinned };
        nodes.push(Node { point: dcel.noded().vertices()[vertex], kind, begins_curve });
        let inner = (1..chain.points.len() - 1).map(|i| {
            let kind = if chain.handles[i] { Kind::Handle } else { Kind::Loose };
            Node { point: chain.points[i], kind, begins_curve: false }
        });
        if side.is_backward() { nodes.extend(inner.rev()) } else { nodes.extend(inner) }
    }
}

pub(super) struct RingWriter<'a> {
    overlay: &'a Overlay,
    outlines: &'a Outlines,
    degrees: Degrees,
    nodes: Vec<Node>,
}

impl<'a> RingWriter<'a> {
    pub(super) fn new(overlay: &'a Overlay, outlines: &'a Outlines) -> Self {
        Self {
            overlay,
            outlines,
            degrees: Degrees::of(&overlay.dcel, outlines.sides().iter().copied()),
            nodes: Vec::new(),
        }
    }

    pub(super) fn region(&mut self, patches: &[(Face, Range<u32>)]) -> Region {
        let (mut rings, mut ranges) = (Chains::default(), Vec::with_capacity(patches.len()));
        for (_, numbers) in patches {
            let first = rings.len();
            numbers.clone().for_each(|number| self.write(self.outlines.ring(number), &mut rings));
            ranges.push(first..rings.len());
        }
        Region::new(self.overlay.drawing.grid, rings, ranges)
    }

    /// A ring begins where a source curve did, if one began on it in its direction, and else at its least joint.
    fn write(&mut self, sides: &[Side], rings: &mut Chains<Point>) {
        let nodes = &mut self.nodes;
        nodes.clear();
        sides.iter().for_each(|&side| self.degrees.list(&self.overlay.dcel, side, nodes));

        let (first, mut before, mut kept) = (nodes[0], nodes[nodes.len() - 1], 0);
        for position in 0..nodes.len() {
            let node = nodes[position];
            let is_idle = node.is_idle(&before, nodes.get(position + 1).unwrap_or(&first));
            (nodes[kept], before) = (node, node);
            kept += usize::from(!is_idle);
        }
        let joints = nodes[..kept].iter().enumerate().filter(|(_, node)| node.kind != Kind::Handle);
        let start = joints.min_by_key(|(_, node)| (!node.begins_curve, node.point)).map_or(0, |(position, _)| position);
        rings.reserve(kept + 1);
        nodes[start..kept]
            .iter()
            .chain(&nodes[..=start])
            .for_each(|node| rings.push(node.point, node.kind == Kind::Handle));
        rings.finish();
    }
}
