//! Pixels in general position.
//!
//! The paper needs borders that no curve touches, and corners that no curve passes. So the pixel of a point `p` is
//! the cell of `p + ε`, where `ε = 2^-12 (cosh 1, cosh √2)`. By the Lindemann–Weierstrass theorem those two are
//! algebraically independent, so no corner lies on a curve with rational control points, and no border passes through
//! a crossing, a cusp or an extreme point. The offset is never added to a coordinate: a predicate asks for as many of
//! its bits as it needs.

use std::cmp::Ordering;
use std::sync::LazyLock;

use planimap_exact::{Big, Dyadic, Estimate, Number, Point};

const FIRST_BITS: u32 = 128;

static FIRST_ENCLOSURE: LazyLock<[[Dyadic; 2]; 2]> = LazyLock::new(|| enclosure(FIRST_BITS));
static ESTIMATE: LazyLock<[Estimate; 2]> = LazyLock::new(|| FIRST_ENCLOSURE.each_ref().map(|[low, _]| low.estimate()));

/// Bounds on each coordinate of the offset, from the series `cosh √c = Σ c^k / (2k)!`.
fn enclosure(bits: u32) -> [[Dyadic; 2]; 2] {
    [1i64, 2].map(|c| {
        let (mut term, mut sum, mut k) = (&Big::from(1i64) << bits, Big::default(), 0i64);
        while term.sign().is_gt() {
            sum += &term;
            k += 1;
            term = (Big::from(c) * term).div_floor(&Big::from(2 * k * (2 * k - 1)));
        }
        // Each term is less than two units short, and the tail is worth less than three.
        [sum.clone(), sum + Big::from(2 * k + 3)].map(|bound| Dyadic::from(bound).scaled(-12 - bits as i32))
    })
}

/// The sign of an affine function of the offset, given over both kinds of number.
fn sign(rough: impl Fn(&[Estimate; 2]) -> Estimate, exact: impl Fn(&[Dyadic; 2]) -> Dyadic) -> Ordering {
    let within = |[xs, ys]: &[[Dyadic; 2]; 2]| {
        let mut signs = xs.iter().flat_map(|x| ys.iter().map(|y| exact(&[x.clone(), y.clone()]).sign()));
        let first = signs.next()?;
        first.filter(|_| signs.all(|sign| sign == first))
    };
    let finer = || (1..).find_map(|doublings| within(&enclosure(FIRST_BITS << doublings)));
    rough(&ESTIMATE).sign().or_else(|| within(&FIRST_ENCLOSURE)).or_else(finer).unwrap_or(Ordering::Equal)
}

/// A control point in steps, with its estimate and its pixel.
#[derive(Clone, Copy)]
pub(super) struct Control<'a> {
    pub(super) exact: &'a [Dyadic; 2],
    pub(super) rough: &'a [Estimate; 2],
    pub(super) pixel: Point,
}

pub(super) fn pixel_of(exact: &[Dyadic; 2], rough: &[Estimate; 2]) -> Point {
    fn past_border<T: Number>(coordinate: &T, offset: &T, centre: i64) -> T {
        coordinate.minus(&T::of(centre)).minus(&T::of_double(0.5)).plus(offset)
    }
    let [x, y] = [0, 1].map(|axis| {
        let below = exact[axis].floor();
        let side = sign(|e| past_border(&rough[axis], &e[axis], below), |e| past_border(&exact[axis], &e[axis], below));
        below + i64::from(side.is_gt())
    });
    Point::on_grid(x, y)
}

/// Whether the line between two control points meets the square of pixels that reaches `rings` pixels around `centre`.
pub(super) fn meets_square([p, q]: [Control<'_>; 2], centre: Point, rings: i64) -> bool {
    fn height<T: Number>([p, q]: [&[T; 2]; 2], offset: &[T; 2], centre: Point, corner: [f64; 2]) -> T {
        let to_corner =
            |axis: usize, at: i64| T::of(at / 2).minus(&p[axis]).plus(&T::of_double(corner[axis])).minus(&offset[axis]);
        q[0].minus(&p[0]).times(&to_corner(1, centre.y)).minus(&q[1].minus(&p[1]).times(&to_corner(0, centre.x)))
    }
    let spans = |a: i64, b: i64, c: i64| a.min(b) <= c + 2 * rings && c - 2 * rings <= a.max(b);
    if !(spans(p.pixel.x, q.pixel.x, centre.x) && spans(p.pixel.y, q.pixel.y, centre.y)) {
        return false;
    }
    let reach = rings as f64 + 0.5;
    let side = |corner| {
        sign(|e| height([p.rough, q.rough], e, centre, corner), |e| height([p.exact, q.exact], e, centre, corner))
    };
    // Two equal points have no line, and their pixel is in the square.
    let first = side([reach, reach]);
    first.is_eq()
        || [[-reach, -reach], [reach, -reach], [-reach, reach]].into_iter().any(|corner| side(corner) != first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_offset_is_enclosed_ever_more_tightly() {
        let (coarse, fine) = (enclosure(64), enclosure(512));
        for (axis, cosh) in [1f64.cosh(), 2f64.sqrt().cosh()].into_iter().enumerate() {
            assert!(
                (fine[axis][0].approximately() * 4096.0 - cosh).abs() < 1e-15
                    && cosh / 4096.0 < super::super::MAX_OFFSET
            );
            assert!(fine[axis][0].minus(&coarse[axis][0]).sign().unwrap().is_ge());
            assert!(fine[axis][1].minus(&coarse[axis][1]).sign().unwrap().is_le());
        }
    }

    #[test]
    fn a_point_nearer_to_a_border_than_the_first_bits_tell_finds_its_pixel() {
        let [x, _] = enclosure(400);
        let pixels = x.map(|bound| {
            let point = [Dyadic::of_double(0.5).minus(&bound), Dyadic::of(7)];
            pixel_of(&point, &point.each_ref().map(Dyadic::estimate))
        });
        assert_eq!(pixels, [Point::on_grid(1, 7), Point::on_grid(0, 7)]);
    }
}
