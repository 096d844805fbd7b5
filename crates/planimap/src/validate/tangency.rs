//! Parts two curves that leave one point in the same direction, or nearly.

use planimap_exact::{Big, Point, Polynomial};

use super::resultant::halvings_to_clear;

/// For each segment a `k`, such that the `2^-k` of one, from the end that is named, meets that of the other only there.
pub(super) fn halvings_to_part(segments: [(&[Point], bool); 2]) -> Option<[u32; 2]> {
    let [a, b] = segments
        .map(|(points, from_last)| if from_last { points.iter().rev().copied().collect() } else { points.to_vec() });
    by_leading_terms([&a, &b]).or_else(|| Some([0, halvings_to_clear(&a, &b)?]))
}

/// With `x` along the first tangent and `y` across it, looks for a curve `β y^p = γ x^q` that runs between the two.
fn by_leading_terms(segments: [&[Point]; 2]) -> Option<[u32; 2]> {
    let origin = segments[0][0];
    let along = *segments[0].iter().find(|&&point| point != origin)? - origin;
    let curves = segments.map(|segment| {
        let ([x, y], [dx, dy]) = (Polynomial::of_segment(segment, origin), [along.x, along.y].map(Big::from));
        [x.scaled(&dx).minus(&y.scaled(&-dy.clone())), y.scaled(&dx).minus(&x.scaled(&dy))]
    });
    let keep_signs = |values: [Polynomial; 2]| {
        (values[0].initial_sign() != values[1].initial_sign())
            .then(|| values.map(|value| value.root_free_halvings().unwrap_or(0)))
    };
    let beside_one = |[x, y]: &[Polynomial; 2]| {
        // With this curve's own leading terms, the difference is of a higher order along it. Scaling `β` by a little
        // more or less than one leaves it on one side, and the other curve on the other unless it has the same terms.
        let ((p, x0), (q, y0)) = (x.lowest_term()?, y.lowest_term()?);
        let power =
            |base: &Polynomial, exponent: usize| (1..exponent).fold(base.clone(), |product, _| product.times(base));
        let constant = |value: &Big, exponent: usize| power(&Polynomial::new(vec![value.clone()]), exponent);
        let (beta, gamma) = (constant(x0, q), constant(y0, p));
        let terms = curves.each_ref().map(|[x, y]| [power(y, p).times(&beta), power(x, q).times(&gamma)]);
        (1..12u32).flat_map(|places| [1i64, -1].map(|sign| (1i64 << places, sign))).find_map(|(unit, sign)| {
            keep_signs(
                terms.each_ref().map(|[ys, xs]| ys.scaled(&Big::from(unit + sign)).minus(&xs.scaled(&Big::from(unit)))),
            )
        })
    };
    keep_signs(curves.each_ref().map(|[_, y]| y.clone())).or_else(|| curves.iter().find_map(beside_one))
}
