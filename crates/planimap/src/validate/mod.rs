//! Exact checks of the guarantees.
//!
//! The checks share no intersection code with the roundings. They accept only what they have proved, in integer
//! arithmetic or by a filter with a proven bound. They are meant for tests, and are much slower than the jobs.
//!
//! ```
//! use planimap::kurbo::BezPath;
//! use planimap::validate::{self, Fault};
//!
//! let bow_tie = BezPath::from_svg("M0 0 L9 9 L9 0 L0 9 Z").unwrap();
//! assert_eq!(validate::curves([&bow_tie], 1.0).unwrap_err().fault, Fault::Contact);
//! assert_eq!(validate::region(&planimap::remove_overlaps(&bow_tie)?), Ok(()));
//! # Ok::<(), planimap::Error>(())
//! ```

mod contact;
mod frechet;
mod links;
mod near;
mod resultant;
mod tangency;
#[cfg(test)]
mod tests;
mod winding;

use std::fmt;

use planimap_curve::{Bounds, BoxTree, Chain, NodedEdges};
use planimap_exact::{FinePoint, Point};

use crate::collector::{Collector, Role};
use crate::drawing::Drawing;
use crate::glyph::{Contour, Outline};
use crate::grid::Grid;
use crate::map::plane::Plane;
use crate::{FillRule, Input, PlanarMap, Region};
use winding::Ring;

/// A guarantee that does not hold.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Violation {
    /// What is wrong.
    pub fault: Fault,
    /// A point of the segment, ring or edge at fault, in the input's units.
    pub at: kurbo::Point,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.fault {
            Fault::Unusable => self.fault.fmt(f),
            fault => write!(f, "{fault}: see the curve through {}", self.at),
        }
    }
}

impl std::error::Error for Violation {}

/// The kinds of [`Violation`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The curves or the step are malformed, not finite, or outside the limits. There is no point to name.
    Unusable,
    /// Guarantee 1: a control point is not a grid point.
    OffGrid,
    /// Guarantee 2: a segment is a point, has a cusp, or meets itself or another elsewhere than at shared ends.
    /// Segments whose distance is too small to prove, far below 2^-60 steps, count as meeting.
    Contact,
    /// Guarantee 3: an edge strays from a stretch of source curve that it stands for.
    Stray,
    /// Guarantee 4: the edges of a source curve do not follow it from end to end.
    Broken,
    /// The links between vertices, sides and faces do not match the geometry.
    Links,
    /// A ring or contour is wound the wrong way, or lies in another face than it claims.
    Nesting,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Unusable => "the curves or the step are malformed, not finite, or outside the limits",
            Self::OffGrid => "a control point is off the grid",
            Self::Contact => "segments meet elsewhere than at shared ends",
            Self::Stray => "an edge strays from its source curve",
            Self::Broken => "the edges of a source curve do not follow it from end to end",
            Self::Links => "the links do not match the geometry",
            Self::Nesting => "a ring is wound or nested wrongly",
        })
    }
}

/// The outcome of one check.
pub(crate) type Verdict = Result<(), (Fault, Point)>;

/// Proves guarantees 1 to 4 of a map, and that its links and its inclusion tree match its geometry.
pub fn map<T>(map: &PlanarMap<T>) -> Result<(), Violation> {
    report(check_edges(map.plane.dcel.noded()).and_then(|()| check_plane(&map.plane)), map.plane.drawing.grid)
}

/// What must hold of edges before a map can be built of them.
pub(crate) fn check_edges(noded: &NodedEdges) -> Verdict {
    let edges = noded.edges().filter(|&edge| !noded.sources(edge).is_empty());
    check_segments(edges.clone().map(|edge| noded.chain(edge))).and_then(|()| links::check_vertices(noded, edges))
}

/// The rest.
pub(crate) fn check_plane(plane: &Plane) -> Verdict {
    links::check(&plane.dcel).and_then(|()| near::check(plane))
}

/// Proves guarantees 1 and 2 of a region, and that its rings are simple, wound and nested as [`Region`] says.
pub fn region(region: &Region) -> Result<(), Violation> {
    let mut rings = Vec::new();
    for (number, patch) in region.patches().enumerate() {
        for (position, ring) in [patch.outline()].into_iter().chain(patch.holes()).enumerate() {
            let (is_outline, sides) = (position == 0, vec![(ring.chain, false)]);
            rings.push(Ring {
                sides,
                is_outline,
                owner: Some(number),
                group: rings.len(),
                lies_in: (!is_outline).then_some(number),
            });
        }
    }
    let verdict = check_segments(region.chains())
        .and_then(|()| region.chains().try_for_each(check_simple))
        .and_then(|()| winding::check(&rings));
    report(verdict, region.grid())
}

/// Proves guarantees 1 and 2 of any curves, such as those read back from a file, on the grid with the given step.
///
/// A coordinate counts as on the grid if it is the double that planimap would give for a grid point.
pub fn curves(inputs: impl IntoIterator<Item: Input>, step: f64) -> Result<(), Violation> {
    let collector = Collector::of(inputs, Role::Drawn, FillRule::NonZero);
    let unusable = |_| Violation { fault: Fault::Unusable, at: kurbo::Point::ZERO };
    let grid = collector.grid(Some(step)).map_err(unusable)?;
    check_on_grid(collector.points().iter().copied(), grid)?;
    let chains = collector.finish(Some(step)).map_err(unusable)?.curves.map(FinePoint::rounded);
    report(check_segments(chains.iter()), grid)
}

/// Proves guarantees 1 and 2 of the closed contours of a glyph, as they are written: with implied joints midway between
/// their control points. Segments of no length are passed over.
pub fn glyph(contours: &[Contour], step: f64) -> Result<(), Violation> {
    let unusable = |_| Violation { fault: Fault::Unusable, at: kurbo::Point::ZERO };
    let (grid, outline) = (Grid::new(step).map_err(unusable)?, Outline::new(contours).map_err(unusable)?);
    let halves = Collector::of([outline.without_points()], Role::Drawn, FillRule::NonZero).finish(Some(step / 2.0));
    let Drawing { grid: half_grid, curves, .. } = halves.map_err(unusable)?;
    let closed = contours.iter().filter(|contour| contour.bounds_area());
    check_on_grid(closed.flat_map(|contour| &contour.nodes).map(|node| node.point), grid)?;
    report(check_segments(curves.map(FinePoint::rounded).iter()), half_grid)
}

fn check_on_grid(mut points: impl Iterator<Item = kurbo::Point>, grid: Grid) -> Result<(), Violation> {
    let stray = points.find(|&point| grid.to_user(grid.to_fine(point).rounded()) != point);
    stray.map_or(Ok(()), |at| Err(Violation { fault: Fault::OffGrid, at }))
}

pub(crate) fn report(verdict: Verdict, grid: Grid) -> Result<(), Violation> {
    verdict.map_err(|(fault, at)| Violation { fault, at: grid.to_user(at) })
}

fn require(holds: bool, fault: Fault, at: Point) -> Verdict {
    if holds { Ok(()) } else { Err((fault, at)) }
}

fn check_segments<'a>(chains: impl Iterator<Item = Chain<'a, Point>>) -> Verdict {
    let segments: Vec<(Bounds, &[Point])> = chains.flat_map(Chain::segments).map(|s| (Bounds::around(s), s)).collect();
    for &(_, segment) in &segments {
        segment.iter().try_for_each(|&point| require(point.is_on_grid(), Fault::OffGrid, point))?;
        require(contact::is_simple(segment), Fault::Contact, segment[0])?;
    }
    let contacts =
        BoxTree::new(segments).pairs(|a, b, found| found.extend((!contact::are_apart(a, b)).then_some(a[0])));
    contacts.first().map_or(Ok(()), |&at| Err((Fault::Contact, at)))
}

fn check_simple(ring: Chain<'_, Point>) -> Verdict {
    let mut joints: Vec<Point> = ring.segments().map(|segment| segment[0]).collect();
    joints.sort_unstable();
    require(ring.is_closed(), Fault::Links, ring.points[0])?;
    joints.windows(2).try_for_each(|pair| require(pair[0] != pair[1], Fault::Links, pair[0]))
}
