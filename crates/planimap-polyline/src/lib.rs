//! Polyline rounding. **Internal to `planimap`**: it may change in any release.
//!
//! Curves become rounded polylines, as in Gangnet et al., §3. Those are snap rounded, as Hobby does it: a cell is a
//! *hot pixel* if two chords cross in it or a chord ends in it, and each chord is bent through the centre of every hot
//! pixel that it passes. Only the source chords are intersected, so the result does not depend on their order.
//!
//! A chord's end that no other chord comes near bends nothing, so it is not recorded as hot. It stays a plain joint,
//! and the work after the search is in proportion to the junctions.

mod band;
mod hot_pixels;
mod lineup;
mod piece;
mod route;
mod search;
mod tile;

use planimap_curve::{Chains, NodedEdges, Stop, Stretch, Watch};
use planimap_exact::{FinePoint, Point};
use planimap_flatten::{Polylines, Tolerance};

/// Rounds the curves of one drawing to noded edges made of lines.
pub fn node(curves: &Chains<FinePoint>, tolerance: Tolerance, watch: &Watch<'_>) -> Result<NodedEdges, Stop> {
    node_through(curves, &[], tolerance, watch)
}

/// The same with some more hot pixels. Each is a vertex of the result if a curve passes it.
pub fn node_through(
    curves: &Chains<FinePoint>,
    points: &[Point],
    tolerance: Tolerance,
    watch: &Watch<'_>,
) -> Result<NodedEdges, Stop> {
    watch.stage(0.1)?;
    let mut polylines = Polylines::new(curves, tolerance, watch)?;
    points.iter().for_each(|&point| polylines.add_point(point));
    snap_round(polylines, !points.is_empty(), watch)
}

/// The same for stretches, which are sorted by their curves. They are bent just as their whole curves would be by the
/// same hot pixels, and their ends are hot.
pub fn node_stretches(
    curves: &Chains<FinePoint>,
    stretches: &[Stretch],
    tolerance: Tolerance,
    watch: &Watch<'_>,
) -> Result<NodedEdges, Stop> {
    snap_round(Polylines::of_stretches(curves, stretches, tolerance, watch)?, false, watch)
}

fn snap_round(polylines: Polylines, has_points: bool, watch: &Watch<'_>) -> Result<NodedEdges, Stop> {
    watch.stage(0.6)?;
    let visits = search::find_visits(&polylines, watch);
    watch.stage(0.7)?;
    let mut arcs = route::route(&polylines, visits)?;
    if has_points {
        arcs.drop_lone_vertices();
    }
    drop(polylines);
    watch.stage(0.8)?;
    Ok(NodedEdges::from_arcs(arcs)?)
}
