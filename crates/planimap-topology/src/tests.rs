//! Drawings that are planar as they stand, and that doubles cannot decide.

use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use planimap_curve::{Chains, EdgeIndex, NodedEdges, Side, Source, Stop, Table, TableIndex, VertexIndex, Watch};
use planimap_exact::Point;

use crate::arc::{Span, visit_arcs};
use crate::{Dcel, Face, Location, Locator, Outlines, Walker};

/// An edge for each segment, in half steps.
fn noded(segments: &[Vec<(i64, i64)>]) -> NodedEdges {
    let (mut noded, mut vertices) = (NodedEdges::default(), BTreeMap::new());
    for (number, segment) in segments.iter().enumerate() {
        let points: Vec<Point> = segment.iter().map(|&(x, y)| Point { x, y }).collect();
        let ends = [points[0], points[points.len() - 1]].map(|end| {
            let next = VertexIndex::at(vertices.len());
            let vertex = *vertices.entry(end).or_insert(next);
            noded.set_vertex(vertex, end);
            vertex
        });
        let mut chain = Chains::default();
        chain.push_segment(&points);
        chain.finish();
        noded.set_edge(EdgeIndex::at(number), ends, chain.get(0), &[Source::default()]);
    }
    noded
}

/// The map of a drawing, with enough strokes far below it for the sweep to be used.
fn swept(segments: &[Vec<(i64, i64)>]) -> Dcel {
    let strokes = (0..40).map(|i| vec![(9 * i, -(1 << 30)), (9 * i + 4, -(1 << 30))]);
    Dcel::new(noded(&segments.iter().cloned().chain(strokes).collect::<Vec<_>>()))
}

fn left_of(dcel: &Dcel, edge: usize) -> Face {
    dcel.face(Side::of(EdgeIndex::at(edge), false))
}

#[test]
fn the_sides_of_a_sliver_are_ordered_exactly() {
    // The first level to meet it is just above its tip, where its long sides are 2^-30 apart. The stroke at that
    // height is placed by the right one. Both ways round, so that no order is right by chance.
    let (far, tip) = (1 << 32, (0, 0));
    let [a, b] = [(-far, far), (4 - far, far)];
    for sides in [[vec![tip, b], vec![a, tip]], [vec![a, tip], vec![tip, b]]] {
        let (island, stroke) = (vec![(10 - far, far - 8), (11 - far, far - 9)], vec![(5, 1), (9, 1)]);
        let dcel = swept(&[sides.to_vec(), vec![vec![b, a], island, stroke]].concat());
        assert_eq!([3, 4].map(|edge| left_of(&dcel, edge)), [left_of(&dcel, 2), Face::UNBOUNDED]);
        assert_ne!(left_of(&dcel, 2), Face::UNBOUNDED);
    }
}

/// Its height is `(3t - 1)` to the power of its degree, and its `x` rises evenly.
fn touching(degree: u32) -> Vec<(i64, i64)> {
    (0..=degree).map(|i| (3000 * i64::from(i), (-1i64).pow(degree - i) << i)).collect()
}

#[test]
fn a_root_of_any_order_that_no_halving_reaches_is_one_crossing_or_none() {
    for degree in 2..=15 {
        let curve = touching(degree);
        let (points, mut arcs): (Vec<_>, _) = (curve.iter().map(|&(x, y)| Point { x, y }).collect(), Vec::new());
        visit_arcs(&points, &[0], |arc| arcs.push(arc));
        assert_eq!(arcs.len() as u32, degree % 2);
        assert!(arcs.iter().all(|arc| matches!(arc.span, Span::Exact(_)) && !arc.falls));

        // A cap over the curve, and strokes on the level of the root, to its left and to its right.
        let (start, end, root) = (curve[0], curve[curve.len() - 1], 1000 * i64::from(degree));
        let strokes = [root - 2, root + 1].map(|x| vec![(x, 0), (x + 1, 0)]);
        let cap = [vec![end, (0, 1 << 16)], vec![(0, 1 << 16), start]];
        let segments = [vec![curve], cap.to_vec(), strokes.to_vec()].concat();
        let (dcel, bare) = (swept(&segments), swept(&segments[..3]));
        let expected = [degree % 2 == 1, false];
        assert_eq!([3, 4].map(|edge| left_of(&dcel, edge) != Face::UNBOUNDED), expected, "degree {degree}");
        let is_inside = |x| Locator::new(&bare).locate(&bare, Point { x, y: 0 }) != Location::Face(Face::UNBOUNDED);
        assert_eq!([root - 2, root + 1].map(is_inside), expected, "degree {degree}");
    }
}

#[test]
fn areas_are_exact_far_from_the_origin_and_at_any_degree() {
    // Under a parabola, raised to any degree, lie two thirds of its box.
    let (far, unit) = (1 << 48, 1 << 10);
    let area = |degree: i64| {
        let height = |i: i64| 12 * 360_360 * i * (degree - i) / (degree * (degree - 1));
        let arch = (0..=degree).map(|i| (far - 720_720 * unit * i / degree, far + unit * height(i))).collect();
        let dcel = Dcel::new(noded(&[arch, vec![(far - 720_720 * unit, far), (far, far)]]));
        dcel.area(left_of(&dcel, 0))
    };
    assert!((3..=15).all(|degree| area(degree) == area(2)));
    assert!((area(2).in_steps() / (360_360.0 * unit as f64).powi(2) - 1.0).abs() < 1e-12);
}

#[test]
fn long_loops_ask_the_watch_and_stop() {
    struct Idle;
    impl Walker for Idle {
        fn cross(&mut self, _: Side) {}
        fn arrive(&mut self, _: Face) {}
    }
    let triangle = |x: i64| [vec![(x, 0), (x + 4, 0)], vec![(x + 4, 0), (x, 4)], vec![(x, 4), (x, 0)]];
    let row = noded(&(0..20_000).flat_map(|i| triangle(9 * i)).collect::<Vec<_>>());
    let dcel = Dcel::new(row.clone());
    let labels: Table<Face, _> = dcel.faces().map(|face| (face != Face::UNBOUNDED).then_some(())).collect();
    type Job<'a> = &'a dyn Fn(&Watch<'_>) -> Option<Stop>;
    let jobs: [Job<'_>; 3] = [
        &|watch| Dcel::watched(row.clone(), watch).err(),
        &|watch| dcel.walk_watched(&mut Idle, watch).err(),
        &|watch| Outlines::watched(&dcel, &labels, watch).err(),
    ];
    for job in jobs {
        let run = |allowed: usize| {
            let calls = AtomicUsize::new(0);
            let report = |_| if calls.fetch_add(1, Relaxed) < allowed { Continue(()) } else { Break(()) };
            (job(&Watch::new(Some(&report), usize::MAX)), calls.load(Relaxed))
        };
        let (outcome, reports) = run(usize::MAX);
        assert!(outcome.is_none() && reports >= 4, "{reports}");
        for allowed in [0, reports / 2, reports - 1] {
            assert_eq!(run(allowed), (Some(Stop::Cancelled), allowed + 1));
        }
    }
}
