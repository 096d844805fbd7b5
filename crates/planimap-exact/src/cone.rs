//! Whether vectors all point to one side of some line. Monotonicity and the disjointness of hulls both come to this.

use std::cmp::Ordering::{Equal, Greater, Less};

use crate::Number;

/// Whether the vectors lie in one open half-plane, if the numbers can tell. The zero vector lies in none.
pub fn lie_in_half_plane<T: Number>(vectors: impl IntoIterator<Item = [T; 2]>) -> Option<bool> {
    let cross = |a: &[T; 2], b: &[T; 2]| a[0].times(&b[1]).minus(&a[1].times(&b[0])).sign();
    let dot = |a: &[T; 2], b: &[T; 2]| a[0].times(&b[0]).plus(&a[1].times(&b[1])).sign();
    let mut vectors = vectors.into_iter();
    let Some(first) = vectors.next() else { return Some(true) };
    if dot(&first, &first)? == Equal {
        return Some(false);
    }
    // The vectors so far fill the cone that runs anticlockwise from `right` to `left`, less than half a turn.
    let (mut right, mut left) = (first.clone(), first);
    for vector in vectors {
        match (cross(&right, &vector)?, cross(&vector, &left)?) {
            (Equal, Equal) if dot(&right, &vector)? != Greater => return Some(false),
            (Equal | Greater, Equal | Greater) => {}
            (Less, Greater) => right = vector,
            (Greater, Less) => left = vector,
            _ => return Some(false),
        }
    }
    Some(true)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Dyadic;

    #[test]
    fn up_to_three_vectors_lie_in_a_half_plane_if_some_direction_has_them_all_ahead() {
        let square = |reach: i32| (-reach..=reach).flat_map(move |x| (-reach..=reach).map(move |y| [x, y]));
        let check = |vectors: &[[i32; 2]]| {
            // The sum of the inward normals of a cone's two sides would do, so a reach of 4 is enough.
            let expected = square(4).any(|[x, y]| vectors.iter().all(|vector| x * vector[0] + y * vector[1] > 0));
            let exact = vectors.iter().map(|vector| vector.map(|value| Dyadic::of_double(value.into())));
            assert_eq!(lie_in_half_plane(exact), Some(expected), "{vectors:?}");
        };
        check(&[]);
        for a in square(2) {
            check(&[a]);
            for b in square(2) {
                check(&[a, b]);
                square(2).for_each(|c| check(&[a, b, c]));
            }
        }
    }
}
