//! Writes outlines as the rings of a region.

use std::ops::Range;

use planimap_curve::{Chains, parallel};
use planimap_exact::Point;
use planimap_topology::{Face, Outlines, Side};

use super::Arranged;
use super::kept::{Kept, Kind, Node};
use crate::Region;

pub(super) struct RingWriter<'a> {
    map: Arranged<'a>,
    outlines: &'a Outlines,
    kept: Kept<'a>,
}

impl<'a> RingWriter<'a> {
    pub(super) fn new(map: Arranged<'a>, outlines: &'a Outlines) -> Self {
        Self { map, outlines, kept: Kept::new(map, outlines.sides().iter().copied(), &[]) }
    }

    /// The patches follow each other in the outlines.
    pub(super) fn region(&self, patches: &[(Face, Range<u32>)]) -> Region {
        let first = patches.first().map_or(0, |(_, rings)| rings.start);
        let last = patches.last().map_or(0, |(_, rings)| rings.end);
        let noded = self.map.dcel.noded();
        let points_each = noded.point_count().div_ceil(noded.edges().len().max(1));
        let weight = |number: u32| self.outlines.ring(number).len() * points_each / 4 + 1;
        let rings = parallel::run(parallel::ranges_by_weight((first..last).map(weight)), |numbers| {
            let rings = numbers.map(|number| self.outlines.ring(first + number as u32));
            let room = rings.clone().map(|sides| sides.len() * (points_each - 1) + 1).sum();
            let (mut written, mut nodes) = (Chains::with_capacity(room), Vec::with_capacity(room));
            rings.for_each(|sides| self.write(sides, &mut nodes, &mut written));
            written
        });
        let ranges = patches.iter().map(|(_, rings)| (rings.start - first) as usize..(rings.end - first) as usize);
        Region::new(self.map.drawing.grid, Chains::concat(rings), ranges.collect())
    }

    /// A ring begins where a source curve did, if one began on it in its direction, and else at its least joint.
    fn write(&self, sides: &[Side], nodes: &mut Vec<Node>, rings: &mut Chains<Point>) {
        nodes.clear();
        sides.iter().for_each(|&side| self.kept.list(side, nodes));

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
