//! Curves from the boxes of an enclosure.
//!
//! The answer is where a difference of distances changes sign. Marching squares finds that on the sides of the boxes, and
//! each line between two such points is then bent onto it, which also finds its corners. A piece of the answer that parts
//! no two corners of a box is missed, and so is one at which the sign does not change.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};
use planimap_curve::parallel;

use crate::Lattice;

/// A line is bent by at most so many cells, and into at most so many lines.
const REACH: f64 = 64.0;
const MOST_BENDS: usize = 512;

/// A side of a cell: its corner with a negative value, and the other.
type Crossing = [[u32; 2]; 2];

/// Polylines along which `value` is within `tolerance` of zero, with the negative values on their left. It changes by at
/// most twice the distance moved.
pub fn contours(
    cells: &[[u32; 2]],
    lattice: &Lattice,
    value: &(dyn Fn(Point) -> f64 + Sync),
    tolerance: f64,
) -> Vec<Vec<Point>> {
    // Where a whole area has the value zero, this finds its border.
    let value = &|point: Point| value(point) + tolerance / 16.0;
    let corners_of = |&[x, y]: &[u32; 2]| [[x, y], [x + 1, y], [x + 1, y + 1], [x, y + 1]];
    let mut corners: Vec<[u32; 2]> = cells.iter().flat_map(corners_of).collect();
    corners.sort_unstable();
    corners.dedup();
    let values = parallel::table(corners.len(), |i| value(lattice.corner(corners[i])));
    let at = |corner: [u32; 2]| (lattice.corner(corner), corners.binary_search(&corner).map_or(0.0, |i| values[i]));

    let mut next: BTreeMap<Crossing, Crossing> = BTreeMap::new();
    for around in cells.iter().map(corners_of) {
        let is_negative = |i: usize| at(around[i % 4]).1 < 0.0;
        for from in (0..4).filter(|&i| is_negative(i) && !is_negative(i + 1)) {
            let mut ends = (from + 1..from + 4).filter(|&i| !is_negative(i) && is_negative(i + 1));
            let (first, last) = (ends.next().unwrap_or(from), ends.next_back());
            // At a saddle, the middle says which corners hang together.
            let to = last.filter(|_| value(at(around[0]).0.midpoint(at(around[2]).0)) >= 0.0).unwrap_or(first);
            next.insert([around[from], around[(from + 1) % 4]], [around[(to + 1) % 4], around[to % 4]]);
        }
    }
    let mut entered: Vec<Crossing> = next.values().copied().collect();
    entered.sort_unstable();
    let (closed, open): (Vec<Crossing>, Vec<Crossing>) =
        next.keys().partition(|start| entered.binary_search(start).is_ok());
    let chains = open
        .into_iter()
        .chain(closed)
        .map(|start| std::iter::successors(Some(start), |from| next.remove(from)).collect());
    let chains: Vec<Vec<Crossing>> = chains.filter(|chain: &Vec<Crossing>| chain.len() > 1).collect();

    let finder = Finder { value, tolerance, reach: REACH * lattice.size() };
    let polylines = parallel::run(chains, |chain| {
        let points = parallel::table(chain.len(), |i| finder.root(at(chain[i][0]), at(chain[i][1])));
        let rest = parallel::gather(points.len() - 1, |i, found| finder.bend(points[i], points[i + 1], found));
        let all = [&[Some(points[0])], &rest[..]].concat();
        all.split(Option::is_none)
            .filter(|run| run.len() > 1)
            .map(|run| run.iter().flatten().copied().collect())
            .collect()
    });
    parallel::concat(polylines)
}

struct Finder<'a> {
    value: &'a (dyn Fn(Point) -> f64 + Sync),
    tolerance: f64,
    reach: f64,
}

impl Finder<'_> {
    /// By false position, with a halving in between so that it cannot stall.
    fn root(&self, mut a: (Point, f64), mut b: (Point, f64)) -> Point {
        for round in 0..100 {
            let share = if round % 3 == 2 { 0.5 } else { a.1 / (a.1 - b.1) };
            let point = a.0.lerp(b.0, if (0.0..=1.0).contains(&share) { share } else { 0.5 });
            let value = (self.value)(point);
            if value.abs() <= self.tolerance / 256.0 {
                return point;
            }
            *if (value < 0.0) == (a.1 < 0.0) { &mut a } else { &mut b } = (point, value);
        }
        a.0
    }

    /// Adds the points after `from`, up to `to`, with a break where the answer cannot be followed.
    fn bend(&self, mut from: Point, to: Point, found: &mut Vec<Option<Point>>) {
        let (mut pending, mut bends) = (vec![to], 0);
        while let Some(&to) = pending.last() {
            let probes =
                [0.5, 0.2, 0.8].into_iter().map(|share| from.lerp(to, share)).map(|point| (point, (self.value)(point)));
            let miss = probes.take_while(|_| from != to).find(|probe| probe.1.abs() > self.tolerance);
            if let Some(between) = miss.filter(|_| bends < MOST_BENDS).and_then(|miss| self.across(miss, to - from)) {
                pending.push(between);
                bends += 1;
            } else {
                found.extend(miss.map(|_| None).into_iter().chain([Some(to)]));
                (from, _) = (to, pending.pop());
            }
        }
    }

    /// The point of the answer that lies across from one on a line.
    fn across(&self, (middle, value): (Point, f64), along: Vec2) -> Option<Point> {
        let way = along.normalize().turn_90() * value.signum();
        let distances = std::iter::successors(Some(value.abs() / 2.0), |distance| Some(2.0 * distance));
        let mut tried =
            distances.take_while(|&distance| distance <= self.reach).map(|distance| middle + way * distance);
        let beyond = tried
            .find_map(|point| Some((point, (self.value)(point))).filter(|other| (other.1 < 0.0) != (value < 0.0)))?;
        Some(self.root((middle, value), beyond))
    }
}
