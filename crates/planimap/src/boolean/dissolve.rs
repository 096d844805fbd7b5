//! Cancels the borders that polygons share, before their union is rounded.
//!
//! A simple ring that runs anticlockwise winds 0 or 1 times around every point. So some such rings cover a point just
//! where the sum of their winding numbers is not zero, and that sum stays the same if a line and its reverse are both
//! left out. Shapes that are curved, have holes, touch themselves or share nothing are left as they are.

use hashbrown::HashMap;

use planimap_curve::{Both, Bounds, BoxTree, Chain, Chains, Ranked, parallel, z_order};
use planimap_exact::{FinePoint, Point, orientation};

use crate::FillRule;
use crate::drawing::{Catalogue, CurveEntry, Drawing, ShapeEntry};

/// A drawing with fewer points than this is not worth a look.
const LEAST_POINTS: usize = 512;
/// A ring with more lines than this is indexed, and not searched pair by pair.
const FEW_LINES: usize = 64;

/// A line of a shape, by the position of its first point among all.
#[derive(Clone, Copy)]
struct Line {
    first: u32,
    shape: u32,
}

/// The predicates are exact for any unit, as long as a drawing is below 2^62 across.
#[inline]
fn as_point(FinePoint { x, y }: FinePoint) -> Point {
    Point { x, y }
}

/// A drawing with the same union and fewer lines, if at least a quarter of its lines are shared.
pub(crate) fn dissolved(drawing: &Drawing) -> Option<Drawing> {
    let points = drawing.curves.points();
    if points.len() < LEAST_POINTS {
        return None;
    }
    let lines = straight_lines(drawing);
    let ends = |line: Line| [points[line.first as usize], points[line.first as usize + 1]];
    let undirected = |ranked: &Ranked| {
        let [from, to] = ends(lines[ranked.number()]);
        if from < to { [from, to] } else { [to, from] }
    };
    let mut order = z_order(lines.len(), |number| {
        let [from, to] = ends(lines[number]);
        [from.x + to.x, from.y + to.y]
    });
    order
        .chunk_by_mut(Ranked::ties_with)
        .filter(|tied| tied.len() > 2)
        .for_each(|tied| tied.sort_unstable_by_key(undirected));
    let bundles: Vec<&[Ranked]> = order.chunk_by(|a, b| a.ties_with(b) && undirected(a) == undirected(b)).collect();
    if 8 * bundles.len() >= 7 * lines.len() {
        return None;
    }

    let mut shares = vec![false; drawing.catalogue.shapes.len()];
    let shared = bundles.iter().filter(|bundle| bundle.len() > 1).copied().flatten();
    shared.for_each(|ranked| shares[lines[ranked.number()].shape as usize] = true);
    for (hole, entry) in drawing.catalogue.shapes.iter().enumerate().filter(|(_, entry)| entry.to_shell > 0) {
        (shares[hole], shares[hole - entry.to_shell as usize]) = (false, false);
    }
    let windings = windings(drawing, &shares);
    let (mut left, mut seams) = (Vec::new(), Vec::new());
    for bundle in bundles {
        let signs = bundle.iter().map(|ranked| lines[ranked.number()]).map(|line| {
            let [from, to] = ends(line);
            windings[line.shape as usize] * if from < to { 1 } else { -1 }
        });
        let ((net, count), [low, high]) =
            (signs.fold((0, 0), |(net, count), sign| (net + sign, count + sign.abs())), undirected(&bundle[0]));
        left.extend(std::iter::repeat_n(if net > 0 { [low, high] } else { [high, low] }, net.unsigned_abs() as usize));
        seams.extend((net.abs() < count).then_some(bundle[0]));
    }
    Some(redrawn(drawing, &windings, rings(left, seams.iter().flat_map(undirected))))
}

/// The lines of some length, on the curves that have no handle.
fn straight_lines(drawing: &Drawing) -> Vec<Line> {
    let (mut lines, mut first) = (Vec::with_capacity(drawing.curves.points().len()), 0);
    for (curve, entry) in drawing.curves.iter().zip(&drawing.catalogue.curves) {
        if !curve.handles.contains(&true) {
            let long = curve.points.windows(2).zip(first..).filter(|(ends, _)| ends[0] != ends[1]);
            lines.extend(long.map(|(_, first)| Line { first, shape: entry.shape as u32 }));
        }
        first += curve.points.len() as u32;
    }
    lines
}

/// For each shape that `shares` a line: 1 or -1 if it fills just where its simple rings all wind that way. Else 0.
fn windings(drawing: &Drawing, shares: &[bool]) -> Vec<i32> {
    let Catalogue { curves, shapes, .. } = &drawing.catalogue;
    let tasks = parallel::ranges_by_weight(drawing.curves.iter().map(|curve| 2 * curve.points.len()));
    let of_curves = parallel::concat(parallel::run(tasks, |numbers| {
        let (mut corners, mut boxes) = (Vec::new(), Vec::new());
        let winding = |number: usize| {
            let is_wanted = shares[curves[number].shape];
            if is_wanted { winding_of_ring(drawing.curves.get(number), &mut corners, &mut boxes) } else { 0 }
        };
        numbers.map(winding).collect()
    }));
    let (mut windings, mut rest) = (vec![0; shapes.len()], &of_curves[..]);
    for rings in curves.chunk_by(|a, b| a.shape == b.shape) {
        let (own, rule) = (&rest[..rings.len()], shapes[rings[0].shape].fill_rule);
        if own.iter().all(|&winding| winding == own[0])
            && rule.fills(own[0])
            && (own.len() == 1 || rule != FillRule::EvenOdd)
        {
            windings[rings[0].shape] = own[0];
        }
        rest = &rest[rings.len()..];
    }
    windings
}

/// 1 or -1 for a simple polygon, and 0 for any other closed curve.
fn winding_of_ring(ring: Chain<'_, FinePoint>, corners: &mut Vec<Point>, boxes: &mut Vec<Bounds>) -> i32 {
    corners.clear();
    corners.extend(ring.points.iter().copied().map(as_point));
    corners.dedup();
    let count = corners.len() - 1;
    if count < 3 || ring.handles.contains(&true) {
        return 0;
    }
    boxes.clear();
    boxes.extend(corners.windows(2).map(|ends| Bounds::between(ends[0], ends[1])));
    // Lines that fold back on each other put a corner on a line that is not its own, unless there are only three.
    let touch = |a: usize, b: usize| {
        let reaches = |line: usize, other: usize| {
            let [first, second] =
                [other, other + 1].both(|end| orientation(corners[line], corners[line + 1], corners[end]));
            first != second || first.is_eq()
        };
        ![1, count - 1].contains(&a.abs_diff(b)) && reaches(a, b) && reaches(b, a)
    };
    let is_simple = if count <= FEW_LINES {
        (2..count).all(|a| !boxes[..a - 1].iter().enumerate().any(|(b, other)| other.meets(&boxes[a]) && touch(a, b)))
    } else {
        BoxTree::new(boxes.iter().copied().zip(0..).collect())
            .pairs(|&a, &b, found| found.extend(touch(a, b).then_some(())))
            .is_empty()
    };
    let least = (0..count).min_by_key(|&corner| corners[corner]).unwrap_or(0);
    i32::from(is_simple) * orientation(corners[(least + count - 1) % count], corners[least], corners[least + 1]) as i32
}

/// Links lines up, of which as many leave each point as arrive. A joint on a straight run goes if it is on a seam.
fn rings(mut lines: Vec<[FinePoint; 2]>, seams: impl Iterator<Item = FinePoint>) -> Vec<Vec<FinePoint>> {
    lines.sort_unstable();
    let mut next: HashMap<FinePoint, usize> =
        lines.iter().enumerate().rev().map(|(position, line)| (line[0], position)).collect();
    let mut leave = |from: FinePoint| {
        let position = next.get_mut(&from)?;
        let line = lines.get(*position).filter(|line| line[0] == from)?;
        *position += 1;
        Some(line[1])
    };
    let walks = lines.iter().map(|line| std::iter::successors(Some(line[0]), |&from| leave(from)).collect::<Vec<_>>());
    let mut rings: Vec<Vec<FinePoint>> = walks.filter(|walk| walk.len() > 1).collect();

    let is_straight = |joint: &[FinePoint]| {
        let (before, after) = (as_point(joint[1]) - as_point(joint[0]), as_point(joint[2]) - as_point(joint[1]));
        before.cross(after) == 0 && before.dot(after) > 0
    };
    let straight = rings.iter().flat_map(|ring| ring.windows(3)).filter(|joint| is_straight(joint));
    let mut is_on_seam: HashMap<FinePoint, bool> = straight.map(|joint| (joint[1], false)).collect();
    seams.for_each(|point| is_on_seam.get_mut(&point).into_iter().for_each(|is_on_seam| *is_on_seam = true));
    for ring in &mut rings {
        let inner =
            ring.windows(3).filter(|joint| !(is_straight(joint) && is_on_seam[&joint[1]])).map(|joint| joint[1]);
        *ring = [ring[0]].into_iter().chain(inner).chain([ring[0]]).collect();
    }
    rings
}

/// The shapes whose winding is 0, and one more that is made of `rings`.
fn redrawn(drawing: &Drawing, windings: &[i32], rings: Vec<Vec<FinePoint>>) -> Drawing {
    let Catalogue { curves: entries, shapes, inputs } = &drawing.catalogue;
    let mut curves = Chains::default();
    let mut catalogue = Catalogue { curves: Vec::new(), shapes: shapes.clone(), inputs: inputs + 1 };
    for (curve, entry) in drawing.curves.iter().zip(entries).filter(|(_, entry)| windings[entry.shape] == 0) {
        curves.push_chain(curve);
        catalogue.curves.push(*entry);
    }
    for (number, ring) in rings.into_iter().enumerate() {
        ring.into_iter().for_each(|corner| curves.push(corner, false));
        curves.finish();
        catalogue.curves.push(CurveEntry { shape: shapes.len(), number });
    }
    catalogue.shapes.push(ShapeEntry::new(*inputs, FillRule::NonZero));
    Drawing { grid: drawing.grid, curves, catalogue }
}
