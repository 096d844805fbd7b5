//! Writes rings as contours, with what survives of the input's order, start points, flags and tags.

use hashbrown::{HashMap, HashSet};
use planimap_exact::{Point, Vector};

use super::outline::Outline;
use super::restore::Ring;
use super::{Contour, Kind, Node};
use crate::grid::Grid;

/// The sine by which a joint that is flagged as smooth may turn, besides what the grid forces on it.
const SLIGHT: f64 = 0.05;

/// A contour of the input, and a node of it.
type Origin = (usize, usize);

struct Writer<'a> {
    input: &'a [Contour],
    grid: Grid,
    /// The joints of the input, by their grid points: a contour, and its node unless the joint is implied.
    joints: HashMap<Point, Vec<(usize, Option<usize>)>>,
    /// The nodes whose tags have been handed out.
    taken: HashSet<Origin>,
}

pub(super) fn write(rings: &[Ring], input: &[Contour], outline: &Outline, grid: Grid) -> Vec<Contour> {
    let mut writer = Writer { input, grid, joints: HashMap::new(), taken: HashSet::new() };
    for (contour, stretches) in outline.contours.iter().enumerate() {
        for stretch in stretches {
            writer
                .joints
                .entry(grid.to_fine(stretch.control[0]).rounded())
                .or_default()
                .push((contour, stretch.nodes[0]));
        }
    }
    let kept = input.iter().enumerate().filter(|(_, contour)| !contour.bounds_area());
    let mut contours: Vec<(Origin, Contour)> = kept.map(|(number, contour)| ((number, 0), contour.clone())).collect();
    contours.extend(rings.iter().map(|ring| writer.contour(ring)));
    contours.sort_by_key(|(first, _)| *first);
    for same in contours.chunk_by_mut(|a, b| a.0.0 == b.0.0) {
        same[0].1.tag = input.get(same[0].0.0).and_then(|contour| contour.tag);
    }
    contours.into_iter().map(|(_, contour)| contour).collect()
}

impl Writer<'_> {
    /// The contour, after the first node of the input that it has. A ring with none goes last.
    fn contour(&mut self, ring: &Ring) -> (Origin, Contour) {
        let mut nodes: Vec<(Node, Option<Origin>)> = Vec::new();
        for (number, link) in ring.0.iter().enumerate() {
            if ring.implied(number).is_none() {
                nodes.push(self.joint(ring, number));
            }
            let control = ring.control(number);
            for (handle, &point) in control.iter().enumerate().take(control.len() - 1).skip(1) {
                let origin =
                    link.original.as_ref().and_then(|original| Some((original.contour, original.nodes[handle]?)));
                nodes.push(self.node(point, Kind::OffCurve, origin));
            }
        }
        let rank = |(node, origin): &(Node, Option<Origin>)| {
            (origin.is_none_or(|origin| origin.1 > 0), node.kind == Kind::OffCurve, origin.is_none(), *origin)
        };
        let start = (0..nodes.len()).min_by_key(|&position| rank(&nodes[position])).unwrap_or(0);
        nodes.rotate_left(start);
        let first = nodes.iter().filter_map(|(_, origin)| *origin).min().unwrap_or((usize::MAX, 0));
        (first, Contour::new(nodes.into_iter().map(|(node, _)| node)))
    }

    /// The node before a link.
    fn joint(&mut self, ring: &Ring, link: usize) -> (Node, Option<Origin>) {
        let [before, after] =
            [ring.before(link), link].map(|link| (ring.control(link), ring.0[link].original.as_ref()));
        let kind = match (before.1, before.0.len()) {
            (Some(original), _) => original.kind,
            (None, 2) => Kind::Line,
            (None, 3) => Kind::QCurve,
            (None, _) => Kind::Curve,
        };
        let (point, neighbours) = (after.0[0], [before.1, after.1].map(|original| Some(original?.contour)));
        let candidates = self.joints.get(&point).into_iter().flatten().copied();
        let source = candidates.min_by_key(|&(contour, node)| (!neighbours.contains(&Some(contour)), node != Some(0)));
        let (mut node, origin) = self.node(point, kind, source.and_then(|(contour, node)| Some((contour, node?))));
        node.smooth = source.is_some_and(|(contour, node)| {
            let is_as_before = node.is_some() && neighbours == [Some(contour); 2];
            node.is_none_or(|node| self.input[contour].nodes[node].smooth)
                && (is_as_before || runs_on(heading(before.0.iter().rev()), heading(after.0.iter())))
        });
        (node, origin)
    }

    fn node(&mut self, point: Point, kind: Kind, origin: Option<Origin>) -> (Node, Option<Origin>) {
        let heir = origin.filter(|&origin| self.taken.insert(origin));
        let tag = heir.and_then(|(contour, node)| self.input[contour].nodes[node].tag);
        (Node { tag, ..Node::new(self.grid.to_user(point), kind) }, origin)
    }
}

/// The direction in which a segment leaves its first control point.
fn heading<'a>(mut control: impl Iterator<Item = &'a Point>) -> Vector {
    let start = control.next().copied().unwrap_or_default();
    control.find(|&&point| point != start).map_or_else(Vector::default, |&point| point - start)
}

/// Whether two headings from a joint are opposite, as nearly as handles that are off by a step and a half can be.
fn runs_on(back: Vector, on: Vector) -> bool {
    let [a, b] = [back, on].map(|heading| (heading.dot(heading) as f64).sqrt());
    back.dot(on) < 0 && back.cross(on).abs() as f64 <= SLIGHT * a * b + 3.0 * (a + b)
}
