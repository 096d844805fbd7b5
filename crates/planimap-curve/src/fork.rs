//! How two curves part that leave one point in one direction.
//!
//! Give each point near there coordinates `(u, v)`, along and across the common tangent. Both curves begin at `(0, 0)`
//! with `u > 0`. If `v / u` has a different limit on each, that orders them, and parts them for some way. If it has
//! the same limit `c`, go on with `(u, v / u - c)`, which is again zero at the start of both. This is the blowing up of
//! a point: each step lowers the order of contact, so two different branches part in the end.

use std::cmp::Ordering;

use planimap_exact::{Big, Point, Polynomial, Vector};

/// Curves that have not parted when a polynomial reaches this degree count as one.
const MAX_DEGREE: usize = 160;

/// Two curves that leave one point in one direction, and have no other point in common for some way.
#[derive(Clone, Debug)]
pub struct Fork {
    /// `Greater` if the first curve runs to the left of the second.
    pub order: Ordering,
    /// For each curve, polynomials in its parameter that must keep their signs.
    conditions: [Vec<Polynomial>; 2],
}

/// A quotient of polynomials in one curve's parameter.
#[derive(Clone)]
struct Quotient {
    over: Polynomial,
    under: Polynomial,
}

/// A point of the projective line, in lowest terms. The infinities have the denominator zero.
#[derive(Clone, PartialEq)]
struct Limit {
    over: Big,
    under: Big,
}

impl Fork {
    /// The fork at the common start of two segments. There is none if they leave in different directions, or overlap.
    pub fn between(segments: [&[Point]; 2]) -> Option<Self> {
        // By Bézout's theorem, branches whose contact is of a higher order than this are the same.
        Self::up_to_order(segments, (segments[0].len() - 1) * (segments[1].len() - 1) + 1)
    }

    /// The same, but it gives up early, which is quick: with 1 only curves that differ in curvature have a fork.
    pub fn up_to_order(segments: [&[Point]; 2], mut steps_left: usize) -> Option<Self> {
        let tangent =
            |segment: &[Point]| segment.iter().find(|&&point| point != segment[0]).map(|&point| point - segment[0]);
        let (along, other) = (tangent(segments[0])?, tangent(segments[1])?);
        if along.cross(other) != 0 || along.dot(other) < 0 {
            return None;
        }
        let mut curves = segments.map(|segment| coordinates(segment, along));
        let (mut conditions, mut is_mirrored): ([Vec<Polynomial>; 2], bool) = Default::default();
        loop {
            (0..2).for_each(|i| conditions[i].push(curves[i][0].over.clone()));
            let slopes = curves
                .each_ref()
                .map(|[u, v]| Quotient { over: v.over.times(&u.under), under: v.under.times(&u.over) });
            let [first, second] = slopes.each_ref().map(Quotient::limit);
            if first != second {
                let between = first.mediant(&second);
                (0..2).for_each(|i| conditions[i].push(slopes[i].minus(&between).over));
                let order = slopes[0].minus(&between).over.initial_sign();
                return Some(Self { order: if is_mirrored { order.reverse() } else { order }, conditions });
            } else if slopes.iter().any(|slope| slope.under.coefficients().len() > MAX_DEGREE) {
                return None;
            } else if first.under.sign().is_eq() {
                // Both are steep, so the axes change places. That is a reflection unless `v` is negated too.
                is_mirrored ^= first.over.sign().is_gt();
                curves = curves.map(|[u, v]| [Quotient { over: v.over.scaled(&first.over), ..v }, u]);
            } else {
                steps_left = steps_left.checked_sub(1)?;
                (0..2).for_each(|i| curves[i][1] = slopes[i].minus(&first));
            }
        }
    }

    /// For each curve a `k`, such that the first `2^-k` of one meets that of the other only at the start.
    pub fn halvings(&self) -> [u32; 2] {
        self.conditions.each_ref().map(|all| all.iter().filter_map(Polynomial::root_free_halvings).max().unwrap_or(0))
    }
}

fn coordinates(segment: &[Point], along: Vector) -> [Quotient; 2] {
    let [x, y] = Polynomial::of_segment(segment, segment[0]);
    let unit = Big::from(along.x).gcd(&Big::from(along.y));
    let [dx, dy] = [along.x, along.y].map(|coordinate| Big::from(coordinate).div_floor(&unit));
    let (u, v) = (x.scaled(&dx).minus(&y.scaled(&-dy.clone())), y.scaled(&dx).minus(&x.scaled(&dy)));
    [u, v].map(|over| Quotient { over, under: Polynomial::new(vec![Big::from(1i64)]) })
}

impl Quotient {
    /// The limit at zero, from the right. Denominators are products of values of `u`, so they are positive there.
    fn limit(&self) -> Limit {
        let small = |over: i64, under: i64| Limit { over: over.into(), under: under.into() };
        let (Some((order, over)), Some((under_order, under))) = (self.over.lowest_term(), self.under.lowest_term())
        else {
            return small(0, 1);
        };
        match order.cmp(&under_order) {
            Ordering::Greater => small(0, 1),
            Ordering::Less => small(over.sign() as i64, 0),
            Ordering::Equal => {
                Limit { over: over.div_floor(&over.gcd(under)), under: under.div_floor(&over.gcd(under)) }
            }
        }
    }

    /// The difference from a finite number, times that number's denominator. Both curves are scaled alike.
    fn minus(&self, constant: &Limit) -> Self {
        Self {
            over: self.over.scaled(&constant.under).minus(&self.under.scaled(&constant.over)),
            under: self.under.clone(),
        }
    }
}

impl Limit {
    /// A finite number strictly between two different limits.
    fn mediant(&self, other: &Self) -> Self {
        Self { over: &self.over + &other.over, under: (&self.under + &other.under).max(Big::from(1i64)) }
    }
}
