//! Writes outlines as the rings of a region.

use std::ops::Range;

use planimap_curve::Chains;
use planimap_exact::Point;
use planimap_topology::{Face, Outlines, Side};

use super::Overlay;
use super::kept::{Kept, Kind, Node};
use crate::Region;

pub(super) struct RingWriter<'a> {
    overlay: &'a Overlay,
    outlines: &'a Outlines,
    kept: Kept<'a>,
    nodes: Vec<Node>,
}

impl<'a> RingWriter<'a> {
    pub(super) fn new(overlay: &'a Overlay, outlines: &'a Outlines) -> Self {
        Self { overlay, outlines, kept: Kept::new(overlay, outlines.sides().iter().copied(), &[]), nodes: Vec::new() }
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
