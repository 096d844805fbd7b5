//! Mapping an array of two.

/// `array::map` for hot loops: without link-time optimisation, that is often left as a call for each item.
pub trait Both<T> {
    /// Converts the first item, and then the second.
    fn both<U>(self, convert: impl FnMut(T) -> U) -> [U; 2];
}

impl<T> Both<T> for [T; 2] {
    #[inline(always)]
    fn both<U>(self, mut convert: impl FnMut(T) -> U) -> [U; 2] {
        let [first, second] = self;
        [convert(first), convert(second)]
    }
}
