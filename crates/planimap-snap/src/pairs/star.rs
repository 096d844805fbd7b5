//! Stars: many lines from one vertex. Two of them meet elsewhere only if they have the same direction.

use planimap_curve::{Chain, Heading};

use super::{CROWDED, Member};
use crate::float::Curve;
use crate::urcurve::grid_point;

/// The lines, anticlockwise.
pub(super) struct Star(Vec<(Heading, Member)>);

/// The star at an end of a strand, if there is a large one, and the members that are not part of it.
pub(super) fn around<'c, const N: usize>(
    strand: &Curve<N>,
    members: &[Member],
    curve: &(dyn Fn(Member) -> &'c Curve<N> + Sync),
) -> Option<(Star, Vec<Member>)> {
    strand.ends().into_iter().find_map(|vertex| {
        let is_ray = |member: &Member| curve(*member).degree() == 1 && curve(*member).ends().contains(&vertex);
        let (rays, others): (Vec<Member>, Vec<Member>) = members.iter().copied().partition(is_ray);
        let heading = |member: Member| {
            let ends = curve(member).ends();
            let (points, backward) = (&ends.map(grid_point), ends[1] == vertex);
            (Heading::along(Chain { points, handles: &[false; 2] }, usize::from(backward), backward), member)
        };
        (rays.len() >= CROWDED / 2).then(|| {
            let mut rays: Vec<_> = rays.into_iter().map(heading).collect();
            rays.sort_by(|a, b| a.0.compare(b.0));
            (Star(rays), others)
        })
    })
}

impl Star {
    pub(super) fn members(&self) -> impl Iterator<Item = Member> {
        self.0.iter().map(|ray| ray.1)
    }

    /// Each line with the later ones of its direction, and with the first of the next direction.
    pub(super) fn neighbours(&self) -> Vec<[Member; 2]> {
        let mut pairs = Vec::new();
        let directions: Vec<_> = self.0.chunk_by(|a, b| a.0.compare(b.0).is_eq()).collect();
        for (number, rays) in directions.iter().enumerate() {
            let next = directions.get(number + 1).or(directions.first().filter(|_| number > 1)).map(|rays| &rays[0]);
            for (position, ray) in rays.iter().enumerate() {
                pairs.extend(rays[position + 1..].iter().chain(next).map(|other| [ray.1, other.1]));
            }
        }
        pairs
    }
}
