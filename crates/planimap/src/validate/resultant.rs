//! Where one curve can meet another, by putting it into the other's implicit equation.

use planimap_exact::{Big, Point, Polynomial};

/// A `k` such that the first `2^-k` of `moving`, without its start, misses `fixed`. If `fixed` is the reverse of
/// `moving`, that part misses the rest of the curve. Otherwise there is none if both lie on one algebraic curve.
pub(super) fn halvings_to_clear(fixed: &[Point], moving: &[Point]) -> Option<u32> {
    let is_itself = fixed.iter().eq(moving.iter().rev());
    let [fixed, moving] =
        [if is_itself { moving } else { fixed }, moving].map(|segment| Polynomial::of_segment(segment, moving[0]));
    let degree = |curve: &[Polynomial; 2]| curve.iter().map(|axis| axis.coefficients().len()).fold(1, usize::max) - 1;
    let resultant_at = |t: usize| {
        let [p, q] = [0, 1].map(|axis| {
            let mut coefficients = fixed[axis].coefficients().to_vec();
            coefficients.resize(degree(&fixed) + 1, Big::default());
            let t = Big::from(t as i64);
            coefficients[0] -= &moving[axis].at(&t);
            if is_itself {
                // Horner's scheme divides out the root at `t` itself.
                (1..coefficients.len())
                    .rev()
                    .for_each(|i| coefficients[i - 1] = &coefficients[i] * &t + &coefficients[i - 1]);
                coefficients.remove(0);
            }
            coefficients
        });
        determinant(bezout_matrix(&p, &q))
    };
    interpolate((0..=degree(&fixed) * degree(&moving)).map(resultant_at).collect()).root_free_halvings()
}

/// The matrix whose determinant is zero if two polynomials share a root.
fn bezout_matrix(p: &[Big], q: &[Big]) -> Vec<Vec<Big>> {
    let size = p.len() - 1;
    let entry = |i: usize, j: usize| {
        let term = |k: usize| &p[j + k + 1] * &q[i - k] - &p[i - k] * &q[j + k + 1];
        (0..=i.min(size - 1 - j)).fold(Big::default(), |sum, k| sum + term(k))
    };
    (0..size).map(|i| (0..size).map(|j| entry(i, j)).collect()).collect()
}

/// Bareiss's elimination, in which every division is exact.
fn determinant(mut rows: Vec<Vec<Big>>) -> Big {
    let (mut pivot, mut is_negated) = (Big::from(1i64), false);
    for k in 0..rows.len() {
        let Some(usable) = (k..rows.len()).find(|&row| rows[row][k].sign().is_ne()) else { return Big::default() };
        rows.swap(k, usable);
        is_negated ^= usable != k;
        for i in k + 1..rows.len() {
            for j in k + 1..rows.len() {
                rows[i][j] = (&rows[i][j] * &rows[k][k] - &rows[i][k] * &rows[k][j]).div_floor(&pivot);
            }
        }
        pivot = rows[k][k].clone();
    }
    if is_negated { -pivot } else { pivot }
}

/// The polynomial with integer coefficients that takes these values at 0, 1, 2 and so on, by Newton's differences.
fn interpolate(mut table: Vec<Big>) -> Polynomial {
    for order in 1..table.len() {
        for i in (order..table.len()).rev() {
            table[i] = (&table[i] - &table[i - 1]).div_floor(&Big::from(order as i64));
        }
    }
    table.into_iter().enumerate().rev().fold(Polynomial::default(), |sum, (node, difference)| {
        let factor = Polynomial::new(vec![Big::from(-(node as i64)), Big::from(1i64)]);
        sum.times(&factor).minus(&Polynomial::new(vec![-difference]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_clear_part_ends_before_the_next_crossing() {
        let points = |list: &[(i64, i64)]| list.iter().map(|&(x, y)| Point::on_grid(x, y)).collect::<Vec<_>>();
        // The cubic is (3t, 3t² (1 + 8t)) and the parabola is y = 2x² / 3. They touch at t = 0 and cross at t = 1/8.
        let (parabola, cubic) = (points(&[(0, 0), (3, 0), (6, 24)]), points(&[(0, 0), (1, 0), (2, 1), (3, 27)]));
        assert_eq!(halvings_to_clear(&parabola, &cubic), Some(4));
        assert_eq!(halvings_to_clear(&cubic, &cubic), None);
    }
}
