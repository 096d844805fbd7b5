//! Bézier curves over any kind of number, for predicates that work by halving.

use planimap_exact::{Number, Point};

/// A curve's control points, as `[x, y]`.
#[derive(Clone, Debug)]
pub struct Bezier<T> {
    /// At least one.
    pub control: Vec<[T; 2]>,
}

impl<T: Number> Bezier<T> {
    /// A segment, in half steps from `origin`.
    pub fn new(segment: &[Point], origin: Point) -> Self {
        Self { control: segment.iter().map(|&point| point - origin).map(|v| [T::of(v.x), T::of(v.y)]).collect() }
    }

    /// The parts before and after the parameter 1/2, by de Casteljau's algorithm.
    pub fn halves(&self) -> [Self; 2] {
        let (mut second, len) = (self.control.clone(), self.control.len());
        let mut first = Vec::with_capacity(len);
        for level in 1..=len {
            first.push(second[0].clone());
            for i in 0..len - level {
                second[i] = [0, 1].map(|axis| second[i][axis].mean(&second[i + 1][axis]));
            }
        }
        [Self { control: first }, Self { control: second }]
    }

    /// The part between two parameters, whose control points are blossoms.
    pub fn part(&self, [from, to]: [&T; 2]) -> Self {
        let spend = |row: &[[T; 2]], t: &T| -> Vec<[T; 2]> {
            row.windows(2)
                .map(|leg| [0, 1].map(|axis| leg[1][axis].minus(&leg[0][axis]).times(t).plus(&leg[0][axis])))
                .collect()
        };
        let rows = std::iter::successors(Some(self.control.clone()), |row| (row.len() > 1).then(|| spend(row, to)));
        Self { control: rows.map(|row| (1..row.len()).fold(row, |row, _| spend(&row, from)).swap_remove(0)).collect() }
    }

    /// The first and the last point.
    pub fn ends(&self) -> [&[T; 2]; 2] {
        [&self.control[0], &self.control[self.control.len() - 1]]
    }
}
