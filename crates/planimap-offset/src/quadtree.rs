//! The paper's `explore`: a quadtree that discards the cells which are proved to hold no part of the answer.

use kurbo::{Point, Rect};
use planimap_curve::{Stop, Watch, parallel};

use crate::cache::{Node, Query, Verdict};
use crate::locus::Extent;
use crate::{Interval, Locus};

/// So many subtrees make one task.
const TASK: usize = 64;

/// What the distance from a locus is to equal.
#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// A radius, for an offset.
    Radius(f64),
    /// The distance from another locus, for a bisector.
    Locus(&'a Locus<'a>),
}

/// Square cells that cover a frame, numbered from its least corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lattice {
    origin: Point,
    size: f64,
    counts: [u32; 2],
}

impl Lattice {
    /// Nothing, if the frame is not finite, or the cells would be too many to number or too small for doubles.
    pub fn new(frame: Rect, size: f64) -> Option<Self> {
        let Rect { x0, y0, x1, y1 } = frame.abs();
        let count = |from: f64, to: f64| {
            let count = ((to - from) / size).ceil().max(1.0);
            let is_sound = count < f64::from(1u32 << 30) && size > 16.0 * f64::EPSILON * from.abs().max(to.abs());
            is_sound.then(|| count as u32 + u32::from(from + count * size < to))
        };
        (frame.is_finite() && size.is_finite()).then_some(Self {
            origin: Point::new(x0, y0),
            size,
            counts: [count(x0, x1)?, count(y0, y1)?],
        })
    }

    /// The side of a cell.
    pub fn size(&self) -> f64 {
        self.size
    }

    /// The least corner of a cell. Neighbours get the very same doubles, so no point falls between them.
    pub fn corner(&self, [x, y]: [u32; 2]) -> Point {
        self.origin + (f64::from(x) * self.size, f64::from(y) * self.size)
    }

    fn extent(&self, cell: [u32; 2], side: u32) -> Extent {
        let [low, high] =
            [cell, [0, 1].map(|axis| (cell[axis] + side).min(self.counts[axis]))].map(|corner| self.corner(corner));
        [Interval::new(low.x, high.x), Interval::new(low.y, high.y)]
    }
}

/// The cells that are left.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Cells {
    /// In the order of the quadtree.
    pub cells: Vec<[u32; 2]>,
    /// How many boxes of parts of the curves were asked for.
    pub lookups: usize,
    /// How many of those were not in a cache tree.
    pub evaluations: usize,
}

/// The cells that may hold a point whose distance from `locus` meets the goal.
///
/// The tree is explored level by level, with the subtrees of a level side by side, and the caches tightened after each.
pub fn enclose(locus: &Locus<'_>, goal: Goal<'_>, lattice: &Lattice, watch: &Watch<'_>) -> Result<Cells, Stop> {
    let (mut found, mut side) = (
        Cells { cells: vec![[0, 0]], ..Cells::default() },
        lattice.counts[0].max(lattice.counts[1]).next_power_of_two(),
    );
    let (mut other, squared_radius) = match goal {
        Goal::Radius(radius) => (None, Some(Interval::from(radius).powi(2))),
        Goal::Locus(other) => (Node::of(other), None),
    };
    let Some(mut own) = Node::of(locus).filter(|_| other.is_some() || squared_radius.is_some()) else {
        return Ok(Cells::default());
    };
    while side > 0 {
        // Each level has about twice the cells of the last.
        watch.stage(1.0 / f64::from(side))?;
        let parts = parallel::run(found.cells.chunks(TASK), |cells| {
            let resolution = lattice.size * f64::from(side) / 2.0;
            let (mut kept, mut query) =
                (Vec::new(), Query { cell: [Interval::ENTIRE; 2], resolution, lookups: 0, watch });
            for &cell in cells.iter().take_while(|_| !watch.is_stopped()) {
                query.cell = lattice.extent(cell, side);
                let wanted = other.as_ref().map(|other| other.distances(&mut query));
                let wanted = wanted.or(squared_radius.map(|square| [square.low(), square.high()])).unwrap_or_default();
                if own.compare(wanted, &mut query) == Verdict::Unknown {
                    let quarters = (0..if side > 1 { 4 } else { 1 })
                        .map(|i| [cell[0] + i % 2 * (side / 2), cell[1] + i / 2 * (side / 2)]);
                    kept.extend(quarters.filter(|&[x, y]| x < lattice.counts[0] && y < lattice.counts[1]));
                }
            }
            watch.grow(kept.len());
            watch.advance(cells.len() as f64 / found.cells.len() as f64);
            (kept, query.lookups)
        });
        watch.check()?;
        found.lookups += parts.iter().map(|part| part.1).sum::<usize>();
        found.cells = parts.into_iter().flat_map(|part| part.0).collect();
        found.evaluations = own.tighten() + other.as_mut().map_or(0, Node::tighten);
        side /= 2;
    }
    Ok(found)
}
