//! Wedges: many curves from one vertex, of which only neighbours need to be compared.
//!
//! A *ray* here is a curve whose distance from the vertex grows all along it. It crosses each circle about the vertex
//! once at most, so the rays have an order around each circle. On a tiny circle that is the order of their departures,
//! and as the circle grows it changes only where two neighbours meet. When a ray ends, those on either side of it
//! become neighbours. So if no two rays that are ever neighbours meet, no two rays do.

use std::cmp::Ordering;

use planimap_curve::{Watch, parallel};
use planimap_exact::{Point, Vector};

use super::{CROWDED, Member};
use crate::certify;
use crate::float::{Curve, Vec2};
use crate::urcurve::grid_points;

/// Rays that meet a neighbour are left out, which makes new neighbours. That is tried so many times.
const PASSES: usize = 4;

/// Rays that are proved apart from each other.
pub(super) struct Wedges {
    pub(super) rays: Vec<Member>,
    /// The pairs that are ever neighbours.
    pub(super) neighbours: Vec<[Member; 2]>,
    /// The members that are not among the rays.
    pub(super) others: Vec<Member>,
}

struct Ray {
    member: Member,
    /// The control points, from the vertex and counted from it.
    points: Vec<Point>,
    tangent: Vector,
    /// The curvature at the vertex, times a positive factor that depends on the direction alone. It is off by fewer
    /// than ten roundings. A retracted handle gives none.
    bend: Option<f64>,
}

impl Ray {
    fn new(member: Member, points: Vec<Point>) -> Self {
        let mut offsets = points.iter().map(|&point| point - Point::default());
        let tangent = offsets.find(|&offset| offset != Vector::default()).unwrap_or_default();
        let bend = match points[..] {
            [_, first, second, ..] if first != points[0] => {
                let (degree, speed) = ((points.len() - 1) as f64, tangent.taxicab_length() as f64);
                Some((degree - 1.0) / degree * tangent.cross(second - points[0]) as f64 / (speed * speed * speed))
            }
            [_, _] => Some(0.0),
            _ => None,
        };
        Self { member, points, tangent, bend }
    }

    /// Anticlockwise, and exact.
    fn compare_tangents(&self, other: &Self) -> Ordering {
        let is_lower = |ray: &Self| (ray.tangent.y, ray.tangent.x) < (0, 0);
        is_lower(self).cmp(&is_lower(other)).then_with(|| other.tangent.cross(self.tangent).cmp(&0))
    }

    /// Whether it is proved to depart to the right of another ray with the same tangent.
    fn bends_less_than(&self, other: &Self) -> bool {
        let (Some(own), Some(other)) = (self.bend, other.bend) else { return false };
        other - own > own.abs().max(other.abs()) / (1u64 << 40) as f64
    }

    fn squared_reach(&self) -> i128 {
        let end = self.points[self.points.len() - 1] - Point::default();
        end.dot(end)
    }

    /// Whether no Bernstein coefficient of `p · p'` is negative. The curve is not a point, so that polynomial is then
    /// positive between the ends. Each product is below 2^70, and the weights of a coefficient add up to below 2^27.
    fn recedes(&self) -> bool {
        let degree = self.points.len() - 1;
        let binomial = |n: usize, k: usize| (0..k).fold(1, |product, i| product * (n - i) as i128 / (i + 1) as i128);
        let mut coefficients = vec![0; 2 * degree];
        for (i, &point) in self.points.iter().enumerate() {
            for (j, leg) in self.points.windows(2).enumerate() {
                let weight = binomial(degree, i) * binomial(degree - 1, j);
                coefficients[i + j] += weight * (point - Point::default()).dot(leg[1] - leg[0]);
            }
        }
        coefficients.iter().all(|&coefficient| coefficient >= 0)
    }
}

/// The wedges at an end of a strand, if many curves end there and most of them are apart.
pub(super) fn around<'c, const N: usize>(
    strand: &Curve<N>,
    members: &[Member],
    curve: &(dyn Fn(Member) -> &'c Curve<N> + Sync),
    watch: &Watch<'_>,
) -> Option<Wedges> {
    strand.ends().into_iter().find_map(|vertex| at(vertex, members, curve, watch))
}

fn at<'c, const N: usize>(
    vertex: Vec2,
    members: &[Member],
    curve: &(dyn Fn(Member) -> &'c Curve<N> + Sync),
    watch: &Watch<'_>,
) -> Option<Wedges> {
    let (attached, mut others): (Vec<Member>, Vec<Member>) =
        members.iter().partition(|&&member| curve(member).ends().contains(&vertex));
    // Lines alone make a star, which needs no proof.
    if attached.iter().filter(|&&member| curve(member).degree() > 1).count() < CROWDED / 2 {
        return None;
    }
    let mut rays = Vec::new();
    for &member in &attached {
        let outward = curve(member).reversed_if(curve(member).ends()[0] != vertex);
        let ray = Ray::new(member, grid_points(&outward.map(|point| point - vertex)));
        if ray.recedes() { rays.push(ray) } else { others.push(member) }
    }
    watch.poll();
    let bend = |ray: &Ray| ray.bend.unwrap_or(f64::INFINITY);
    rays.sort_by(|a, b| a.compare_tangents(b).then(bend(a).total_cmp(&bend(b))));
    // A ray whose place in the order is in doubt is left out.
    rays.dedup_by(|later, earlier| {
        let is_in_doubt = earlier.compare_tangents(later).is_eq() && !earlier.bends_less_than(later);
        others.extend(is_in_doubt.then_some(later.member));
        is_in_doubt
    });

    for _ in 0..PASSES {
        if rays.len() < (CROWDED / 2).max(attached.len() / 2) {
            return None;
        }
        let pairs = neighbours(&rays);
        let meets =
            |pair: [usize; 2]| !certify::meet(curve(rays[pair[0]].member), curve(rays[pair[1]].member)).is_empty();
        let strays = parallel::gather(pairs.len(), |position, strays| {
            if !watch.goes_on(position) || meets(pairs[position]) {
                strays.extend(pairs[position]);
            }
        });
        if strays.is_empty() {
            let neighbours = pairs.iter().map(|pair| pair.map(|ray| rays[ray].member)).collect();
            return Some(Wedges { rays: rays.iter().map(|ray| ray.member).collect(), neighbours, others });
        }
        let mut is_stray = vec![false; rays.len()];
        strays.into_iter().for_each(|ray| is_stray[ray] = true);
        for (ray, is_stray) in std::mem::take(&mut rays).into_iter().zip(is_stray) {
            if is_stray { others.push(ray.member) } else { rays.push(ray) }
        }
    }
    None
}

/// Each ray with the nearest one on either side that reaches at least as far. Each pair comes once.
fn neighbours(rays: &[Ray]) -> Vec<[usize; 2]> {
    let (count, mut pairs) = (rays.len(), Vec::new());
    for is_clockwise in [false, true] {
        // The rays that still wait for theirs, the farthest first. Two laps close the circle.
        let mut waiting: Vec<usize> = Vec::new();
        for step in 0..2 * count {
            let ray = if is_clockwise { count - 1 - step % count } else { step % count };
            while let Some(shorter) = waiting.pop_if(|last| rays[*last].squared_reach() <= rays[ray].squared_reach()) {
                pairs.extend((shorter != ray).then_some([shorter.min(ray), shorter.max(ray)]));
            }
            waiting.extend((step < count).then_some(ray));
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ray(points: &[[i64; 2]]) -> Ray {
        let points = points.iter().map(|&[x, y]| Point::on_grid(x, y)).collect();
        Ray::new(Member { strand: 0, marks: 0 }, points)
    }

    #[test]
    fn a_curve_that_turns_back_is_no_ray() {
        assert!(ray(&[[0, 0], [30, 0], [60, 20], [50, 60]]).recedes());
        assert!(ray(&[[0, 0], [0, 0], [9, 9]]).recedes());
        assert!(!ray(&[[0, 0], [90, 0], [90, 20], [50, 30]]).recedes());
        assert!(!ray(&[[0, 0], [9, 9], [-9, 9], [0, 0]]).recedes());
    }

    #[test]
    fn rays_with_one_tangent_are_ordered_by_curvature_whatever_their_degrees_and_speeds() {
        // The first two are y = x²/8 and the same raised to a cubic. The third begins as y = x²/6.
        let [quadratic, raised] = [ray(&[[0, 0], [12, 0], [24, 72]]), ray(&[[0, 0], [8, 0], [16, 24], [24, 72]])];
        let (sharper, line) = (ray(&[[0, 0], [2, 0], [5, 2], [9, 9]]), ray(&[[0, 0], [7, 0]]));
        assert!(!quadratic.bends_less_than(&raised) && !raised.bends_less_than(&quadratic));
        assert!(
            line.bends_less_than(&quadratic) && raised.bends_less_than(&sharper) && !sharper.bends_less_than(&line)
        );
        assert!(!line.bends_less_than(&ray(&[[0, 0], [0, 0], [5, 0], [9, 9]])));
    }

    #[test]
    fn rays_that_are_side_by_side_on_any_circle_are_neighbours() {
        for code in 0..4i64.pow(6) {
            let reaches: Vec<i64> = (0..6).map(|place| 1 + (code >> (2 * place)) % 4).collect();
            let found = neighbours(&reaches.iter().map(|&reach| ray(&[[0, 0], [reach, 0]])).collect::<Vec<_>>());
            for radius in 1..=4 {
                let alive: Vec<usize> = (0..6).filter(|&ray| reaches[ray] >= radius).collect();
                for (&a, &b) in alive.iter().zip(alive.iter().cycle().skip(1)).filter(|(a, b)| a != b) {
                    assert!(found.contains(&[a.min(b), a.max(b)]), "{reaches:?} at {radius}");
                }
            }
            assert!(found.len() <= 12);
        }
    }
}
