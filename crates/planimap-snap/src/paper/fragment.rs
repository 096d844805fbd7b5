//! Fragments: exact stretches of urcurves, and the paper's predicates on them.

use planimap_curve::{Bezier, Bounds, hulls_are_apart, hulls_meet_only_at, is_weakly_monotone};
use planimap_exact::{Dyadic, Estimate, FinePoint, Number, Point};

use super::offset::{Control, meets_square, pixel_of};

#[derive(Clone, Debug)]
pub(super) struct Fragment {
    pub(super) urcurve: usize,
    pub(super) range: [Dyadic; 2],
    /// In steps.
    pub(super) exact: Bezier<Dyadic>,
    rough: Vec<[Estimate; 2]>,
    /// The pixel of each control point.
    pub(super) pixels: Vec<Point>,
    pub(super) bounds: Bounds,
}

impl Fragment {
    pub(super) fn whole(urcurve: usize, control: &[FinePoint], origin: Point) -> Self {
        let origin = FinePoint::from(origin);
        let in_steps = |point: &FinePoint| {
            [point.x - origin.x, point.y - origin.y].map(|c| Dyadic::of(c).scaled(-(FinePoint::BITS as i32)))
        };
        Self::new(urcurve, [0, 1].map(Dyadic::of), Bezier { control: control.iter().map(in_steps).collect() })
    }

    fn new(urcurve: usize, range: [Dyadic; 2], exact: Bezier<Dyadic>) -> Self {
        let rough: Vec<_> = exact.control.iter().map(|point| point.each_ref().map(Dyadic::estimate)).collect();
        let pixels: Vec<_> = exact.control.iter().zip(&rough).map(|(exact, rough)| pixel_of(exact, rough)).collect();
        Self { urcurve, range, bounds: Bounds::around(&pixels), exact, rough, pixels }
    }

    pub(super) fn halves(&self) -> [Self; 2] {
        let ([first, second], [from, to]) = (self.exact.halves(), self.range.clone());
        let middle = from.mean(&to);
        [Self::new(self.urcurve, [from, middle.clone()], first), Self::new(self.urcurve, [middle, to], second)]
    }

    /// A stretch of this whole urcurve.
    pub(super) fn part(&self, range: [&Dyadic; 2]) -> Self {
        Self::new(self.urcurve, range.map(Dyadic::clone), self.exact.part(range))
    }

    pub(super) fn controls(&self) -> impl Iterator<Item = Control<'_>> + Clone {
        (0..self.pixels.len()).map(|i| Control {
            exact: &self.exact.control[i],
            rough: &self.rough[i],
            pixel: self.pixels[i],
        })
    }

    pub(super) fn end_pixels(&self) -> [Point; 2] {
        [self.pixels[0], self.pixels[self.pixels.len() - 1]]
    }

    /// Whether it lies within one pixel.
    pub(super) fn is_trivial(&self) -> bool {
        self.bounds.min == self.bounds.max
    }

    /// Whether it rounds to a point, or runs once from a pixel into the next beside it. Halving it could add nothing.
    pub(super) fn is_atomic(&self) -> bool {
        (self.bounds.max - self.bounds.min).taxicab_length() <= 2 && self.pixels.chunk_by(|a, b| a == b).count() <= 2
    }

    /// How many pixels its box is wide and tall.
    pub(super) fn size(&self) -> i64 {
        (self.bounds.max - self.bounds.min).taxicab_length() / 2
    }

    pub(super) fn is_weakly_monotone(&self) -> bool {
        is_weakly_monotone(&self.rough).or_else(|| is_weakly_monotone(&self.exact.control)) == Some(true)
    }

    pub(super) fn stays_monotone(&self) -> bool {
        let origin = self.pixels[0];
        let (rough, exact) =
            (Bezier::<Estimate>::new(&self.pixels, origin), || Bezier::<Dyadic>::new(&self.pixels, origin));
        is_weakly_monotone(&rough.control).or_else(|| is_weakly_monotone(&exact().control)) == Some(true)
    }

    /// Whether the hulls meet anywhere but in a common end.
    pub(super) fn obstructs(&self, other: &Self) -> bool {
        let (own, others) = (&self.exact.control, &other.exact.control);
        let is_common = |&(i, j): &(usize, usize)| {
            self.end_pixels()[i] == other.end_pixels()[j] && is_same(self.exact.ends()[i], other.exact.ends()[j])
        };
        let are_clear = match [(1, 0), (0, 0), (0, 1), (1, 1)].into_iter().find(is_common) {
            Some((end, _)) => hulls_meet_only_at(own, others, self.exact.ends()[end]),
            None => hulls_are_apart(&self.rough, &other.rough).or_else(|| hulls_are_apart(own, others)),
        };
        are_clear != Some(true)
    }

    /// The edges of its control clique.
    pub(super) fn clique(&self) -> impl Iterator<Item = [Control<'_>; 2]> {
        self.controls().enumerate().flat_map(|(i, p)| self.controls().skip(i + 1).map(move |q| [p, q]))
    }

    /// Whether an edge of its control clique passes through a pixel in which it does not end.
    pub(super) fn passes_through(&self, pixel: Point) -> bool {
        self.bounds.contains(pixel)
            && self.clique().any(|edge| edge.iter().all(|end| end.pixel != pixel) && meets_square(edge, pixel, 0))
    }
}

pub(super) fn is_same(a: &[Dyadic; 2], b: &[Dyadic; 2]) -> bool {
    (0..2).all(|axis| a[axis].minus(&b[axis]).sign().is_some_and(std::cmp::Ordering::is_eq))
}
