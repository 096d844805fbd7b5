//! Each check fails on a result that is wrong in its way.

use kurbo::BezPath;
use planimap_curve::{Arc, Arcs, Chains, NodedEdges, Source, VertexIndex};

use super::*;

fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

fn fault_of(data: &str) -> Option<Fault> {
    curves([path(data)], 1.0).err().map(|violation| violation.fault)
}

fn chains(data: &str) -> Chains<Point> {
    let drawing = Collector::of([path(data)], Role::Drawn, FillRule::NonZero).finish(Some(1.0)).unwrap();
    drawing.curves.map(FinePoint::rounded)
}

/// Validates the map that has each subpath of `edges` as an edge, standing for a range of the first source curve.
fn fault_of_map(source: &str, edges: &str, ranges: &[[f64; 2]]) -> Option<Fault> {
    let drawing = Collector::of([path(source)], Role::Drawn, FillRule::NonZero).finish(Some(1.0)).unwrap();
    let mut arcs = Arcs { geometry: chains(edges), ..Arcs::default() };
    let mut start = 0;
    for (chain, &[from, to]) in arcs.geometry.iter().zip(ranges) {
        let ends: [VertexIndex; 2] = [chain.points[0], chain.points[chain.points.len() - 1]].map(|point| {
            arcs.vertices.indices().find(|&v| arcs.vertices[v] == point).unwrap_or_else(|| arcs.vertices.push(point))
        });
        let points = start..start + chain.points.len() as u32;
        start = points.end;
        arcs.arcs.push(Arc { ends, points, source: Source::along(0, from, to) });
    }
    let noded = NodedEdges::from_arcs(arcs).unwrap();
    map(&PlanarMap::<()>::new(Plane::new(
        drawing,
        planimap_topology::Dcel::new(noded),
        Default::default(),
        Default::default(),
    )))
    .err()
    .map(|violation| violation.fault)
}

fn fault_of_region(rings: &str, patches: &[[usize; 2]]) -> Option<Fault> {
    let patches = patches.iter().map(|&[start, end]| start..end).collect();
    region(&Region::new(Grid::new(1.0).unwrap(), chains(rings), patches)).err().map(|violation| violation.fault)
}

#[test]
fn contacts_are_found() {
    for data in [
        "M0 0L4 4M0 4L4 0",
        "M0 0L4 0M2 0L2 3",
        "M0 0L4 0M4 0L0 0",
        "M0 0L4 0M0 0L6 0",
        "M0 0L0 0",
        "M0 0Q3 6 6 0M0 3L9 3",
        "M0 0Q3 6 6 0M3 3L3 9",
        "M0 0Q300 600 900 0M0 0C200 400 500 400 900 0",
        "M0 0Q7 -3 -2 3M0 0L2 5",
        "M0 0Q3 0 6 24M0 0C1 0 2 1 3 27",
        "M0 0C12 8 -4 8 8 0",
        "M0 0Q10 4 0 0",
        "M0 0C10 10 0 10 10 0",
        "M0 0Q10 0 4 0",
        "M0 0Q2147483648 2 4294967296 0M0 1L4294967296 1",
    ] {
        assert_eq!(fault_of(data), Some(Fault::Contact), "{data}");
    }
}

#[test]
fn near_misses_and_shared_ends_pass() {
    for data in [
        "M0 0L4 0L8 0L4 1Z",
        "M0 0Q3 6 6 0Z",
        "M0 0C9 9 -9 9 0 0",
        "M0 0C0 0 5 10 10 10",
        "M0 0L9 0M0 0C1 0 2 0 3 1",
        "M0 0C400 0 800 200 1000 500M0 0C300 0 700 400 800 900",
        "M0 0Q5 0 9 9M0 0L9 0M0 0Q5 0 9 -9",
        "M0 0Q3 0 6 12M0 0C1 0 2 1 3 4",
        "M0 0C500 500 500 750 500 750C500 750 500 500 1000 0",
        "M0 0L4294967296 1M1 0L4294967295 0",
        "M0 0Q2147483648 1 4294967296 0M0 1L4294967296 1",
    ] {
        assert_eq!(fault_of(data), None, "{data}");
    }
}

#[test]
fn points_off_the_grid_are_found() {
    assert_eq!(fault_of("M0 0Q1.0001 4 3 0"), Some(Fault::OffGrid));
    assert_eq!(curves([path("M0.1 0.3L0.7 5")], 0.1), Ok(()));
    assert_eq!(curves([path("M0 0L1e30 5")], 1.0).unwrap_err().fault, Fault::Unusable);
}

#[test]
fn an_edge_must_follow_its_source_from_end_to_end() {
    let whole = &[[0.0, 1.0]];
    assert_eq!(fault_of_map("M0 0L90 0", "M0 0L45 2L90 0", whole), None);
    assert_eq!(fault_of_map("M0 0L90 0", "M0 0L45 4L90 0", whole), Some(Fault::Stray));
    assert_eq!(fault_of_map("M0 0Q45 8 90 0", "M0 0L90 0", whole), Some(Fault::Stray));
    // Every point of this edge is near the source, but it runs back on the way.
    assert_eq!(fault_of_map("M0 0L90 0", "M0 -1L60 -1L30 1L90 1", whole), Some(Fault::Stray));
    assert_eq!(fault_of_map("M0 0L90 0", "M0 0L45 0", &[[0.0, 0.5]]), Some(Fault::Broken));
    assert_eq!(fault_of_map("M0 0L90 0", "M0 0L45 0M45 1L90 0", &[[0.0, 0.5], [0.5, 1.0]]), Some(Fault::Broken));
    assert_eq!(fault_of_map("M0 0L90 0", "", &[]), Some(Fault::Broken));
}

#[test]
fn edges_that_touch_at_a_joint_need_a_vertex_there() {
    let touching = "M0 0L9 0L9 9L5 5L9 0";
    assert_eq!(fault_of_map(touching, touching, &[[0.0, 4.0]]), Some(Fault::Links));
}

#[test]
fn rings_must_be_wound_and_nested_as_they_claim() {
    let (outline, hole, island) = ("M0 0H9V9H0Z", "M2 2V7Q9 5 2 2", "M2 2H7V7H2Z");
    assert_eq!(fault_of_region(&[outline, hole].concat(), &[[0, 2]]), None);
    assert_eq!(fault_of_region(hole, &[[0, 1]]), Some(Fault::Nesting));
    assert_eq!(fault_of_region(&[outline, island].concat(), &[[0, 1], [1, 2]]), Some(Fault::Nesting));
    assert_eq!(fault_of_region(&[outline, "M20 0H29V9H20Z", hole].concat(), &[[0, 1], [1, 3]]), Some(Fault::Nesting));
    assert_eq!(fault_of_region("M0 0L4 4L8 0V8L4 4L0 8Z", &[[0, 1]]), Some(Fault::Links));
}
