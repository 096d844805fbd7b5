//! The exact sign of the area that a closed walk winds around.

use std::cmp::Ordering;

use planimap_exact::{Big, Point, Polynomial};

use crate::Chain;

/// The least common multiple of 1 to 30, which clears the denominators of an area up to degree 15.
const SCALE: i64 = 2_329_089_562_800;

/// The sign of the integral of `x dy` along chains, each walked forward or backward. It is positive anticlockwise.
pub fn area_sign<'a>(walk: impl Iterator<Item = (Chain<'a, Point>, bool)>) -> Ordering {
    let (mut total, mut origin) = (Big::default(), None);
    for (chain, backward) in walk {
        let origin: Point = *origin.get_or_insert(chain.points[0]);
        let (mut twice_of_lines, mut area) = (0i128, Big::default());
        for segment in chain.segments() {
            if let &[from, to] = segment {
                twice_of_lines += i128::from(from.x + to.x - 2 * origin.x) * i128::from(to.y - from.y);
                continue;
            }
            let [x, y] = Polynomial::of_segment(segment, origin);
            for (j, b) in y.coefficients().iter().enumerate().skip(1) {
                for (i, a) in x.coefficients().iter().enumerate() {
                    area += &(a * b * Big::from(SCALE / (i + j) as i64 * j as i64));
                }
            }
        }
        area += &(Big::from(twice_of_lines) * Big::from(SCALE / 2));
        total += &if backward { -area } else { area };
    }
    total.sign()
}
