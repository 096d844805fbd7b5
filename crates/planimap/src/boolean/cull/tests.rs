//! The outline of small, degenerate drawings, which are not crowded enough to be culled otherwise.

use kurbo::{BezPath, ParamCurveNearest, PathEl, Point, Shape};

use super::*;
use crate::Builder;

struct Random(u64);

impl Random {
    fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) % bound
    }

    /// A closed curve with its points on a coarse lattice, so that much touches and overlaps.
    fn ring(&mut self, places: u64, spacing: f64, degree: u64) -> BezPath {
        let point = |random: &mut Self| {
            Point::new(random.below(places) as f64 * spacing, random.below(places) as f64 * spacing)
        };
        let (start, mut ring) = (point(self), BezPath::new());
        ring.move_to(start);
        if self.below(3) == 0 {
            let far = point(self);
            ring.extend([(far.x, start.y).into(), far, (start.x, far.y).into()].map(PathEl::LineTo));
        } else {
            for _ in 0..2 + self.below(3) {
                let [a, b, c] = [(); 3].map(|()| point(self));
                ring.push(
                    [PathEl::LineTo(c), PathEl::QuadTo(a, c), PathEl::CurveTo(a, b, c)][self.below(degree) as usize],
                );
            }
        }
        ring.close_path();
        ring
    }
}

const RULES: [FillRule; 5] =
    [FillRule::NonZero, FillRule::NonZero, FillRule::EvenOdd, FillRule::Positive, FillRule::Negative];

/// Operands of some shapes each. The first curve is there twice, so there is always something to leave out.
fn operands(random: &mut Random, places: u64, spacing: f64) -> Vec<Vec<(BezPath, FillRule)>> {
    let degree = if spacing < 1e4 && random.below(3) == 0 { 3 } else { 1 };
    let most = [2, 4, if degree == 1 { 14 } else { 4 }][random.below(3) as usize];
    let shape = |random: &mut Random| {
        let path = (0..=random.below(3)).flat_map(|_| random.ring(places, spacing, degree)).collect();
        (path, RULES[random.below(5) as usize])
    };
    let operand = |random: &mut Random| (0..=random.below(2)).map(|_| shape(random)).collect();
    let mut operands: Vec<Vec<(BezPath, FillRule)>> = (0..=random.below(most)).map(|_| operand(random)).collect();
    let copy = operands[0][0].0.clone();
    operands[0][0].0.extend(copy);
    operands
}

fn outline_of(operands: &[Vec<(BezPath, FillRule)>], operation: Operation) -> Chains<FinePoint> {
    let drawing = Builder::new().grid(1.0).filled(operands).unwrap();
    outline(&drawing, operation, u64::MAX, &Watch::default()).unwrap().expect("the parts join up").rings
}

fn to_path(rings: &Chains<FinePoint>) -> BezPath {
    let to_steps = |point: FinePoint| Point::new(point.x as f64 / 256.0, point.y as f64 / 256.0);
    let mut path = BezPath::new();
    for ring in rings.iter() {
        path.move_to(to_steps(ring.points[0]));
        for segment in ring.segments() {
            let at = |i: usize| to_steps(segment[i]);
            match segment.len() {
                2 => path.line_to(at(1)),
                3 => path.quad_to(at(1), at(2)),
                _ => path.curve_to(at(1), at(2), at(3)),
            }
        }
    }
    path
}

/// By many chords, since kurbo's count is not sure where a curve is degenerate.
fn winding(path: &BezPath, point: Point) -> i32 {
    let mut chords = BezPath::new();
    kurbo::flatten(path, path.control_box().width().max(1.0) * 1e-4, |element| chords.push(element));
    chords.winding(point)
}

#[test]
fn the_outline_winds_once_around_the_result_in_any_order() {
    let cases = std::env::var("PROPTEST_CASES").map_or(2000, |cases| cases.parse().unwrap());
    let mut inside = 0;
    for seed in 0..cases {
        let random = &mut Random(seed);
        let places = [3, 4, 6, 40][random.below(4) as usize];
        let spacing = [1.0 / 256.0, 3.0, 10.0, 1000.3, 1e8][random.below(5) as usize];
        let operation = [Operation::Union, Operation::Intersection, Operation::Difference][seed as usize % 3];
        let mut operands = operands(random, places, spacing);
        let rings = outline_of(&operands, operation);
        let (result, size) = (to_path(&rings), places as f64 * spacing);
        for _ in 0..12 {
            let point = Point::new(random.below(9973) as f64 + 0.37, random.below(9973) as f64 + 0.61);
            let point = (point.to_vec2() * (size / 9973.0)).to_point();
            let mut segments = operands.iter().flatten().flat_map(|(path, _)| path.segments());
            if segments.any(|segment| segment.nearest(point, 1e-9).distance_sq.sqrt() < 0.1 + size * 1e-3) {
                continue;
            }
            let covers = |operand: &Vec<(BezPath, FillRule)>| {
                operand.iter().any(|(path, rule)| rule.fills(winding(path, point)))
            };
            let expected = match operation {
                Operation::Union => operands.iter().any(covers),
                Operation::Intersection => operands.iter().all(covers),
                Operation::Difference => covers(&operands[0]) && !operands[1..].iter().any(covers),
            };
            assert_eq!(winding(&result, point), i32::from(expected), "seed {seed} at {point}");
            inside += u64::from(expected);
        }
        operands[usize::from(operation == Operation::Difference)..].reverse();
        operands.iter_mut().for_each(|operand| operand.reverse());
        assert!(outline_of(&operands, operation) == rings, "seed {seed} depends on the order");
    }
    assert!(inside > cases / 2);
}
