//! Seeded drawings that aim at degeneracy: most curves are made from an earlier one, to overlap or touch it.

use planimap::kurbo::{Line, Point, Vec2};

use super::drawing::{Drawing, Segment, part};

/// SplitMix64.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        (self.unit() * bound as f64) as usize
    }

    pub(crate) fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((z ^ (z >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn offset(&mut self, reach: f64) -> Vec2 {
        Vec2::new(2.0 * self.unit() - 1.0, 2.0 * self.unit() - 1.0) * reach
    }

    pub(crate) fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}

/// A drawing `size` steps across. A quarter of them lie at the limit of the distance from the origin.
pub(crate) fn drawing(seed: u64, size: f64) -> Drawing {
    let mut random = Random(seed);
    let (max_degree, is_on_grid) = (random.pick(&[1, 2, 3, 3, 3, 3, 5, 7]), random.below(4) > 0);
    let mut maker = Maker { random, size, max_degree, is_on_grid };
    let mut curves = maker.curves();
    let far = 2f64.powi(48);
    let shift = Vec2::new(far - size, -far) * maker.random.pick(&[0.0, 0.0, 0.0, 1.0]);
    curves.iter_mut().flatten().flatten().for_each(|point| *point += shift);
    Drawing(curves)
}

/// A drawing at the origin, with curves up to some degree.
pub(crate) fn drawing_of_degree(seed: u64, size: f64, max_degree: usize) -> Drawing {
    let mut random = Random(seed);
    let is_on_grid = random.below(2) > 0;
    Drawing(Maker { random, size, max_degree, is_on_grid }.curves())
}

/// So many short polylines. Most cross plainly, and some pass within a few steps of a crossing, a joint or an end.
#[allow(dead_code, reason = "not every test binary uses it")]
pub(crate) fn lines(seed: u64, size: f64, count: usize) -> Drawing {
    let mut maker = Maker { random: Random(seed), size, max_degree: 1, is_on_grid: !seed.is_multiple_of(3) };
    let (mut curves, mut marks): (Vec<Vec<Segment>>, Vec<Point>) = Default::default();
    for _ in 0..count {
        let mut first = maker.completed(Vec::new());
        if !marks.is_empty() && maker.random.below(3) == 0 {
            let near = maker.random.pick(&marks) + maker.random.offset(5.0);
            first[1] = first[0].lerp(near, maker.random.pick(&[1.0, 1.2]));
        }
        let curve = maker.polycurve(first);
        let as_line = |segment: &Segment| Line::new(segment[0], segment[1]);
        marks.extend(
            curves
                .last()
                .and_then(|last| as_line(&last[0]).crossing_point(as_line(&curve[0])))
                .filter(|point| point.is_finite()),
        );
        marks.push(curve[0][1]);
        curves.push(curve);
    }
    Drawing(curves)
}

struct Maker {
    random: Random,
    size: f64,
    max_degree: usize,
    is_on_grid: bool,
}

impl Maker {
    fn curves(&mut self) -> Vec<Vec<Segment>> {
        let mut curves: Vec<Vec<Segment>> = Vec::new();
        for _ in 0..2 + self.random.below(4) {
            let earlier: Vec<&Segment> = curves.iter().flatten().collect();
            let first = match self.random.below(3) {
                choice if choice > 0 && !earlier.is_empty() => {
                    let model = self.random.pick(&earlier);
                    self.relative_of(model)
                }
                _ => self.fresh(),
            };
            curves.push(self.polycurve(first));
        }
        curves
    }

    fn fit(&self, point: Point) -> Point {
        let point = Point::new(point.x.clamp(0.0, self.size), point.y.clamp(0.0, self.size));
        if self.is_on_grid { point.round() } else { point }
    }

    fn point(&mut self) -> Point {
        let [x, y] = [(); 2].map(|()| match self.random.below(8) {
            0 => self.random.pick(&[0.0, 0.25, 0.5, 1.0]),
            _ => self.random.unit(),
        });
        self.fit(Point::new(x * self.size, y * self.size))
    }

    /// A segment that begins with the given points.
    fn completed(&mut self, mut segment: Segment) -> Segment {
        let len = 2 + self.random.below(self.max_degree).max(self.random.below(self.max_degree));
        segment.extend((segment.len()..len).map(|_| self.point()));
        segment
    }

    fn fresh(&mut self) -> Segment {
        let mut segment = self.completed(Vec::new());
        let (a, b, last) = (segment[0], segment[1], segment.len() - 1);
        match self.random.below(12) {
            // A retracted handle, a closed curve, a straight one that doubles back, a cusp, and a speck.
            0 if last > 1 => segment[1] = a,
            1 if last > 1 => segment[last] = a,
            2 => segment[1..].iter_mut().for_each(|point| *point = a.lerp(b, self.random.unit())),
            3 if last > 2 => {
                let cusp = [a, b + (segment[2] - a), segment[2], b];
                segment = part(&cusp, self.random.pick(&[0.0, 0.1]), self.random.pick(&[1.0, 0.8]));
            }
            4 => segment.iter_mut().for_each(|point| *point = a + self.random.offset(3.0)),
            _ => {}
        }
        segment
    }

    fn relative_of(&mut self, model: &[Point]) -> Segment {
        let (t, u) = (self.random.unit(), self.random.unit());
        let gap = self.random.pick(&[0.0, 0.5, 1.0, 1.5, 2.5, 4.0]);
        let shift = self.random.offset(gap);
        let onward = part(model, t, 1.0);
        match self.random.below(10) {
            0 => model.iter().rev().copied().collect(),
            1 => part(model, t, u),
            2 => part(model, self.random.pick(&[0.0, 0.25, -0.1]), self.random.pick(&[0.5, 1.0, 1.1])),
            3 => model.iter().map(|&point| point + shift).collect(),
            4 => part(model, t * t, 1.0).iter().map(|&point| point + self.random.offset(gap)).collect(),
            5 if model.len() <= self.max_degree => {
                let raised = (1..model.len()).map(|i| model[i].lerp(model[i - 1], i as f64 / model.len() as f64));
                [model[0]].into_iter().chain(raised).chain([model[model.len() - 1]]).collect()
            }
            // An end on the model, and a departure along its tangent from its start or its middle.
            5 | 6 => self.completed(vec![onward[0] + shift / 2.0]),
            7 => {
                let from = if self.random.below(2) == 0 { model } else { &onward };
                self.completed(vec![from[0], from[0].lerp(from[1], if u < 0.5 { 1.0 } else { 2.0 * u })])
            }
            // A curve that touches the model in the middle of both.
            _ => {
                let mut segment =
                    self.completed(vec![onward[0] + shift / 4.0, onward[0].lerp(onward[1], u) + shift / 4.0]);
                segment.iter_mut().skip(2).for_each(|point| *point = onward[0].lerp(*point, 0.3));
                part(&segment, -0.4, 0.6)
            }
        }
    }

    fn polycurve(&mut self, first: Segment) -> Vec<Segment> {
        let mut segments: Vec<Segment> = vec![first.into_iter().map(|point| self.fit(point)).collect()];
        for _ in 0..self.random.pick(&[0, 0, 0, 1, 1, 2]) {
            let last = &segments[segments.len() - 1];
            let (handle, end) = (last[last.len() - 2], last[last.len() - 1]);
            let start =
                if self.random.below(3) == 0 { vec![end, self.fit(end + (end - handle) / 2.0)] } else { vec![end] };
            segments.push(self.completed(start));
        }
        if self.random.below(4) == 0 {
            let last = &segments[segments.len() - 1];
            segments.push(vec![last[last.len() - 1], segments[0][0]]);
        }
        segments
    }
}
