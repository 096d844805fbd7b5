//! Polynomials in one variable with integer coefficients.

use std::cmp::Ordering;

use crate::{Big, Point};

/// A polynomial. Its coefficients run from the constant upwards, and the last is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<Big>);

impl Polynomial {
    /// The polynomial with these coefficients, the constant first.
    pub fn new(mut coefficients: Vec<Big>) -> Self {
        while coefficients.last().is_some_and(|last| last.sign().is_eq()) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    /// The polynomial with these Bernstein coefficients.
    pub fn from_bernstein(control: impl IntoIterator<Item = i64>) -> Self {
        let mut differences: Vec<Big> = control.into_iter().map(Big::from).collect();
        let (len, mut binomial) = (differences.len(), 1);
        for order in 1..len {
            (order..len).rev().for_each(|i| differences[i] = &differences[i] - &differences[i - 1]);
        }
        for (order, difference) in differences.iter_mut().enumerate() {
            *difference = Big::from(binomial) * &*difference;
            binomial = binomial * (len - 1 - order) as i64 / (order + 1) as i64;
        }
        Self::new(differences)
    }

    /// The coordinates of a segment, from `origin`, as polynomials in its parameter.
    pub fn of_segment(segment: &[Point], origin: Point) -> [Self; 2] {
        let offsets = segment.iter().map(|&point| point - origin);
        [
            Self::from_bernstein(offsets.clone().map(|offset| offset.x)),
            Self::from_bernstein(offsets.map(|offset| offset.y)),
        ]
    }

    /// The coefficients, the constant first. Zero has none.
    pub fn coefficients(&self) -> &[Big] {
        &self.0
    }

    /// The lowest power that occurs, and its coefficient.
    pub fn lowest_term(&self) -> Option<(usize, &Big)> {
        self.0.iter().enumerate().find(|(_, coefficient)| coefficient.sign().is_ne())
    }

    /// The sign just right of zero.
    pub fn initial_sign(&self) -> Ordering {
        self.lowest_term().map_or(Ordering::Equal, |(_, coefficient)| coefficient.sign())
    }

    /// The value at an integer.
    pub fn at(&self, t: &Big) -> Big {
        self.0.iter().rev().fold(Big::default(), |value, coefficient| value * t + coefficient)
    }

    /// The product.
    pub fn times(&self, other: &Self) -> Self {
        let mut product = vec![Big::default(); self.0.len() + other.0.len()];
        for (i, a) in self.0.iter().enumerate() {
            product[i..].iter_mut().zip(&other.0).for_each(|(sum, b)| *sum += &(a * b));
        }
        Self::new(product)
    }

    /// The product with a number.
    pub fn scaled(&self, factor: &Big) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor).collect())
    }

    /// The difference.
    pub fn minus(mut self, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), Big::default());
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a -= b);
        Self::new(self.0)
    }

    /// A greatest common divisor, up to a constant factor, by Euclid's algorithm without fractions.
    pub fn gcd(mut self, mut other: Self) -> Self {
        while let Some(leading) = other.0.last() {
            while let Some(own) = self.0.last().filter(|_| self.0.len() >= other.0.len()) {
                let mut aligned = vec![Big::default(); self.0.len() - other.0.len()];
                aligned.extend(other.scaled(own).0);
                self = self.scaled(leading).minus(&Self(aligned));
            }
            let content = self.0.iter().fold(Big::default(), |content, coefficient| content.gcd(coefficient));
            self.0.iter_mut().for_each(|coefficient| *coefficient = coefficient.div_floor(&content));
            std::mem::swap(&mut self, &mut other);
        }
        self
    }

    /// A `k` such that there is no root in `(0, 2^-k]`. Zero has none.
    ///
    /// By Abel's summation there is no such root if, at `2^-k`, no partial sum of the terms has another sign than the
    /// lowest term.
    pub fn root_free_halvings(&self) -> Option<u32> {
        let (order, lowest) = self.lowest_term()?;
        (0..).find(|&halvings| {
            let mut sum = Big::default();
            self.0[order..].iter().all(|coefficient| {
                sum = (&sum << halvings) + coefficient;
                sum.sign() == lowest.sign()
            })
        })
    }
}
