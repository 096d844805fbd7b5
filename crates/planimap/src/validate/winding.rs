//! Proves how closed walks are wound and nested. They are known to meet only at joints.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use planimap_curve::{Bezier, Bounds, BoxTree, Chain, area_sign};
use planimap_exact::{Dyadic, Estimate, Number, Point};

use super::{Fault, Verdict, require};

/// A closed walk, and what is claimed of it.
pub(super) struct Ring<'a> {
    /// Chains, and whether each is walked backward.
    pub(super) sides: Vec<(Chain<'a, Point>, bool)>,
    /// Whether it has a positive area.
    pub(super) is_outline: bool,
    /// The bounded face or patch on its left.
    pub(super) owner: Option<usize>,
    /// Rings that may share segments have one group.
    pub(super) group: usize,
    /// The one owner whose rings in other groups wind around it.
    pub(super) lies_in: Option<usize>,
}

pub(super) fn check(rings: &[Ring<'_>]) -> Verdict {
    let mut segments = Vec::new();
    for ring in rings {
        require(
            area_sign(ring.sides.iter().copied()).is_gt() == ring.is_outline,
            Fault::Nesting,
            ring.sides[0].0.points[0],
        )?;
        for &(chain, backward) in ring.sides.iter().filter(|_| ring.owner.is_some()) {
            segments.extend(chain.segments().map(|segment| (Bounds::around(segment), (ring, segment, backward))));
        }
    }
    let segments = BoxTree::new(segments);
    let mut probed = std::collections::BTreeSet::new();
    for ring in rings.iter().filter(|ring| probed.insert((ring.group, ring.lies_in))) {
        let probe = ring.sides[0].0.segment_after(0);
        let mut windings: BTreeMap<Option<usize>, i32> = BTreeMap::new();
        let [x, y] = middle::<Dyadic>(probe).map(|coordinate| coordinate.floor());
        let (x, y) = (probe[0].x + x, probe[0].y + y);
        let ray = Bounds { min: Point { x: i64::MIN, y }, max: Point { x: x + 1, y: y + 1 } };
        let mut is_decided = true;
        segments.search(ray, |&(other, segment, backward), _| {
            if other.group != ring.group {
                let turns = winding::<Estimate>(segment, probe, 48).or_else(|| winding::<Dyadic>(segment, probe, 512));
                is_decided &= turns.is_some();
                *windings.entry(other.owner).or_default() += turns.unwrap_or(0) * if backward { -1 } else { 1 };
            }
        });
        windings.retain(|_, winding| *winding != 0);
        let expected = ring.lies_in.map(|owner| (Some(owner), 1));
        require(is_decided && windings.into_iter().eq(expected), Fault::Nesting, probe[0])?;
    }
    Ok(())
}

/// The point of a segment at the parameter 1/2, from its start.
fn middle<T: Number>(segment: &[Point]) -> [T; 2] {
    let [_, mut second] = Bezier::<T>::new(segment, segment[0]).halves();
    second.control.swap_remove(0)
}

/// What a segment adds to the winding number of the middle of `probe`, which is not on it.
fn winding<T: Number>(segment: &[Point], probe: &[Point], depth: u32) -> Option<i32> {
    fn crossings<T: Number>(curve: &Bezier<T>, point: &[T; 2], depth: u32) -> Option<i32> {
        let compare = |control: &[T; 2], axis: usize| control[axis].minus(&point[axis]).sign();
        let all =
            |axis: usize, test: fn(Ordering) -> bool| curve.control.iter().all(|c| compare(c, axis).is_some_and(test));
        if all(0, Ordering::is_gt) || all(1, Ordering::is_gt) || all(1, Ordering::is_le) {
            return Some(0);
        }
        if all(0, Ordering::is_lt) {
            let [from, to] = curve.ends().map(|end| compare(end, 1).map(|order| i32::from(order.is_gt())));
            return Some(from? - to?);
        }
        let depth = depth.checked_sub(1)?;
        curve.halves().iter().map(|half| crossings(half, point, depth)).sum()
    }
    crossings(&Bezier::<T>::new(segment, probe[0]), &middle(probe), depth)
}
