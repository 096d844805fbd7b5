//! Proves that a map's links and inclusion tree match its geometry, which is known to be planar.

use std::collections::BTreeSet;

use planimap_curve::{EdgeIndex, NodedEdges, TableIndex, VertexIndex};
use planimap_exact::{Point, Vector};
use planimap_topology::{Dcel, Face, Side};

use super::winding::{self, Ring};
use super::{Fault, Verdict, require};

pub(super) fn check(dcel: &Dcel) -> Verdict {
    dcel.vertices().try_for_each(|vertex| check_rotation(dcel, vertex))?;
    check_contours(dcel)
}

/// Edges end at their vertices, and no two vertices or joints share a point.
pub(super) fn check_vertices(noded: &NodedEdges, edges: impl Iterator<Item = EdgeIndex> + Clone) -> Verdict {
    let vertices: BTreeSet<VertexIndex> = edges.clone().flat_map(|edge| noded.ends(edge)).collect();
    let mut places: Vec<Point> = vertices.into_iter().map(|vertex| noded.vertices()[vertex]).collect();
    for edge in edges {
        let (chain, ends) = (noded.chain(edge), noded.ends(edge).map(|end| noded.vertices()[end]));
        require(ends == [chain.points[0], chain.points[chain.points.len() - 1]], Fault::Links, ends[0])?;
        places.extend(chain.segments().skip(1).map(|segment| segment[0]));
    }
    places.sort_unstable();
    places.windows(2).try_for_each(|pair| require(pair[0] != pair[1], Fault::Links, pair[0]))
}

/// The tangents of the sides around a vertex go round once at most, anticlockwise.
fn check_rotation(dcel: &Dcel, vertex: VertexIndex) -> Verdict {
    let at = dcel.noded().vertices()[vertex];
    let tangent = |side: Side| {
        let mut others = dcel.chain(side).points.iter().filter(|&&point| point != at);
        (if side.is_backward() { others.next_back() } else { others.next() })
            .map_or_else(Vector::default, |&point| point - at)
    };
    let passes_east = |from: Vector, to: Vector| {
        let is_upper = |v: Vector| v.y > 0 || (v.y == 0 && v.x > 0);
        if is_upper(from) == is_upper(to) { from.cross(to) < 0 } else { is_upper(to) }
    };
    let turns =
        dcel.leaving(vertex).filter(|&side| passes_east(tangent(side), tangent(dcel.previous(side).twin()))).count();
    require(turns <= 1 && dcel.leaving(vertex).all(|side| dcel.origin(side) == vertex), Fault::Links, at)
}

fn check_contours(dcel: &Dcel) -> Verdict {
    let noded = dcel.noded();
    let bounded = |face: Face| (face != Face::UNBOUNDED).then(|| face.position());
    let (mut rings, mut seen) = (Vec::new(), BTreeSet::new());
    for face in dcel.faces() {
        let holes = dcel.holes(face).map(|hole| (dcel.outer_contour(hole), false));
        for (first, is_outline) in dcel.inner_contour(face).map(|first| (first, true)).into_iter().chain(holes) {
            let component = dcel.component(first);
            for side in dcel.contour_from(first) {
                let next = dcel.next(side);
                let is_linked = dcel.previous(next) == side && dcel.origin(next) == dcel.origin(side.twin());
                let is_owned =
                    dcel.face(side) == face && [side, side.twin()].map(|s| dcel.component(s)) == [component; 2];
                require(is_linked && is_owned && seen.insert(side), Fault::Links, noded.vertices()[dcel.origin(side)])?;
            }
            rings.push(Ring {
                sides: dcel.contour_from(first).map(|side| (dcel.chain(side), side.is_backward())).collect(),
                is_outline,
                owner: bounded(face),
                group: component.position(),
                lies_in: bounded(dcel.face(dcel.outer_contour(component))),
            });
        }
    }
    let (edges, bounded_faces) = (dcel.edges().count(), rings.iter().filter(|ring| ring.is_outline).count());
    let leaving: usize = dcel.vertices().map(|vertex| dcel.leaving(vertex).count()).sum();
    let is_complete = seen.len() == 2 * edges && leaving == seen.len();
    let meets_euler = dcel.vertices().count() + bounded_faces == edges + dcel.component_count();
    let anywhere: Point = noded.vertices().items().first().copied().unwrap_or_default();
    require(is_complete && meets_euler, Fault::Links, anywhere)?;
    winding::check(&rings)
}
