//! Links sides around their vertices, and follows the links to find the contours.

use planimap_curve::parallel::{self, BLOCK};
use planimap_curve::{Buckets, Heading, Pace, Side, Stop, Table, TableIndex, VertexIndex, Watch, compare_departures};

use crate::dcel::{Component, Contour, ContourLinks, Dcel, Face, SideLinks};

/// The links of a map, before it has faces.
pub(crate) struct Links {
    pub(crate) sides: Table<Side, SideLinks>,
    pub(crate) last_leaving: Table<VertexIndex, Option<Side>>,
    pub(crate) contours: Table<Contour, ContourLinks>,
}

/// The contour of a side that is still to be traced.
const UNTRACED: usize = u32::MAX as usize;

impl Dcel {
    pub(crate) fn link_sides(&self, watch: &Watch<'_>) -> Result<Links, Stop> {
        let (count, vertices) = (2 * self.noded.edges().len(), self.noded.vertices().len());
        let keyed = (0..count).map(Side::at).map(|side| (self.origin(side).position(), side));
        let (mut leaving, mut sides): (_, Table<Side, SideLinks>) = parallel::join(
            count,
            || Buckets::new(vertices, keyed),
            || parallel::filled(SideLinks { contour: Contour::at(UNTRACED), ..SideLinks::default() }, count).into(),
        );
        parallel::run(leaving.blocks_mut(BLOCK / 2), |stars| {
            watch.poll();
            if !watch.is_stopped() {
                let mut around = Vec::new();
                stars.for_each(|star| self.sort_star(star, &mut around));
            }
        });
        watch.check()?;
        let (mut last_leaving, pace) = (Table::with_capacity(vertices), Pace::new(watch));
        for vertex in 0..vertices {
            pace.spend(1)?;
            let star = leaving.get(vertex);
            let mut clockwise = star[star.len() - 1];
            for &side in star {
                sides[side.twin()].next = clockwise;
                sides[clockwise].previous = side.twin();
                clockwise = side;
            }
            last_leaving.push(Some(clockwise));
        }
        drop(leaving);
        let contours = trace_contours(&mut sides, vertices, &pace)?;
        Ok(Links { sides, last_leaving, contours })
    }

    /// Puts the sides that leave a vertex in the order of [`compare_departures`].
    #[inline]
    fn sort_star(&self, star: &mut [Side], around: &mut Vec<(Heading, Side)>) {
        let heading = |side: Side| {
            let chain = self.chain(side);
            Heading::along(chain, if side.is_backward() { chain.points.len() - 1 } else { 0 }, side.is_backward())
        };
        around.clear();
        around.extend(star.iter().map(|&side| (heading(side), side)));
        around.sort_unstable_by(|a, b| {
            a.0.compare(b.0).then_with(|| compare_departures(self.departure(a.1), self.departure(b.1)))
        });
        star.iter_mut().zip(around).for_each(|(side, sorted)| *side = sorted.1);
    }
}

/// Gives each side its contour. A contour's face and component are left for the inclusion tree to set.
fn trace_contours(
    sides: &mut Table<Side, SideLinks>,
    vertices: usize,
    pace: &Pace<'_>,
) -> Result<Table<Contour, ContourLinks>, Stop> {
    // By Euler's formula, with a guess at the number of components.
    let mut contours = Table::with_capacity((sides.len() / 2 + vertices / 8 + 8).saturating_sub(vertices));
    for first in sides.indices() {
        if sides[first].contour.position() != UNTRACED {
            continue;
        }
        let links = ContourLinks { first, face: Face::UNBOUNDED, component: Component::default() };
        let (contour, mut side): (Contour, Side) = (contours.push(links), first);
        while std::mem::replace(&mut sides[side].contour, contour) != contour {
            pace.spend(1)?;
            side = sides[side].next;
        }
    }
    Ok(contours)
}
