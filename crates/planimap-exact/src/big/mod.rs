//! Integers of any size.

#[cfg_attr(all(feature = "malachite", not(feature = "permissive")), path = "malachite.rs")]
#[cfg_attr(any(not(feature = "malachite"), feature = "permissive"), path = "dashu.rs")]
mod library;

use std::ops::{Add, AddAssign, Mul, Neg, Shl, Shr, Sub, SubAssign};

use library::Integer;

/// An integer of any size.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Big(Integer);

impl From<i64> for Big {
    fn from(value: i64) -> Self {
        Self(Integer::from(value))
    }
}

impl From<i128> for Big {
    fn from(value: i128) -> Self {
        Self(Integer::from(value))
    }
}

macro_rules! binary_operator {
    ($operator:ident, $method:ident) => {
        impl $operator for Big {
            type Output = Big;

            fn $method(self, other: Big) -> Big {
                Big(self.0.$method(other.0))
            }
        }

        impl $operator<&Big> for Big {
            type Output = Big;

            fn $method(self, other: &Big) -> Big {
                Big(self.0.$method(&other.0))
            }
        }

        impl $operator for &Big {
            type Output = Big;

            fn $method(self, other: &Big) -> Big {
                Big((&self.0).$method(&other.0))
            }
        }
    };
}

binary_operator!(Add, add);
binary_operator!(Sub, sub);
binary_operator!(Mul, mul);

impl AddAssign<&Big> for Big {
    fn add_assign(&mut self, other: &Big) {
        self.0 += &other.0;
    }
}

impl SubAssign<&Big> for Big {
    fn sub_assign(&mut self, other: &Big) {
        self.0 -= &other.0;
    }
}

impl Neg for Big {
    type Output = Big;

    fn neg(self) -> Big {
        Big(-self.0)
    }
}

impl Shl<u32> for &Big {
    type Output = Big;

    fn shl(self, bits: u32) -> Big {
        Big(&self.0 << bits as usize)
    }
}

/// Rounds down.
impl Shr<u32> for &Big {
    type Output = Big;

    fn shr(self, bits: u32) -> Big {
        Big(&self.0 >> bits as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Around the sizes at which a library changes how it stores a number.
    fn samples() -> impl Iterator<Item = i128> + Clone {
        let sizes = [0, 1, 2, 6, 1 << 31, 1 << 63, 1 << 64, 3 << 100].into_iter();
        sizes.flat_map(|size: i128| [size - 1, size, size + 1]).flat_map(|value| [value, -value])
    }

    #[test]
    fn it_agrees_with_machine_integers() {
        for (a, big) in samples().map(|a| (a, Big::from(a))) {
            assert_eq!((big.sign(), big.bits()), (a.cmp(&0), 128 - a.unsigned_abs().leading_zeros()));
            assert_eq!(i128::from(big.to_i64()), a.clamp(i64::MIN.into(), i64::MAX.into()));
            for bits in [0, 1, 63, 64, 65, 127, 128, 129, 200, 500] {
                assert_eq!(&big >> bits, Big::from(a >> bits.min(127)));
                assert_eq!(&(&big << 200) >> (200 + bits), &big >> bits);
            }
            for (b, other) in samples().map(|b| (b, Big::from(b))) {
                let euclid = std::iter::successors(Some((a, b)), |&(a, b)| Some((b, a.checked_rem(b)?)));
                assert_eq!(big.gcd(&other), Big::from(euclid.last().unwrap().0.abs()));
                assert_eq!((&big << 200).gcd(&(&other << 200)), &big.gcd(&other) << 200);
                if b != 0 {
                    let floor = Big::from((a * b.signum()).div_euclid(b.abs()));
                    assert_eq!(
                        [big.div_floor(&other), (&big << 200).div_floor(&(&other << 200))],
                        [floor.clone(), floor]
                    );
                }
            }
        }
    }
}
