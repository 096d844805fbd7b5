//! Limits on what a file may ask for. Each is checked before the memory is spent.

use crate::{Error, ErrorKind};

/// One of the [`Limits`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// Bytes in a file, or in all glyphs of a font. The default is 500,000,000.
    FileSize,
    /// Bytes in a compressed file, once it is unpacked. The default is 250,000,000.
    DecompressedSize,
    /// Levels of XML elements, `<use>` included, or of components. The default is 512.
    ///
    /// Each level takes up to [`Limits::STACK_PER_LEVEL`] bytes of the calling thread's stack.
    Nesting,
    /// XML elements, with those that entities and `<use>` add; or points in one glyph. The default is 4,000,000.
    Elements,
    /// Bytes that entities and `<use>` stand for, or points that a font's components do. The default is 250,000,000.
    Expansion,
    /// Bytes of properties in the result of an overlay. The default is 2,000,000,000.
    OutputSize,
}

impl Limit {
    /// Every limit.
    pub const ALL: &[Self] =
        &[Self::FileSize, Self::DecompressedSize, Self::Nesting, Self::Elements, Self::Expansion, Self::OutputSize];

    /// Its name in messages and on the command line.
    pub fn name(self) -> &'static str {
        ["file-size", "decompressed-size", "nesting", "elements", "expansion", "output-size"][self as usize]
    }

    pub(crate) fn excess(self, most: usize) -> String {
        match self {
            Self::FileSize => format!("it has over {most} bytes"),
            Self::DecompressedSize => format!("it unpacks to over {most} bytes"),
            Self::Nesting => format!("it is nested more than {most} deep"),
            Self::Elements => format!("it has, or asks for the work of, over {most} elements"),
            Self::Expansion => format!("its entities, <use> elements or components expand to a size of over {most}"),
            Self::OutputSize => format!("the result would have over {most} bytes"),
        }
    }
}

/// A value for each [`Limit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits([usize; Limit::ALL.len()]);

impl Default for Limits {
    fn default() -> Self {
        Self([500_000_000, 250_000_000, 512, 4_000_000, 250_000_000, 2_000_000_000])
    }
}

impl Limits {
    /// The stack that an optimised build needs for each level of [`Limit::Nesting`].
    pub const STACK_PER_LEVEL: usize = 3 << 10;

    /// The value of one limit.
    pub fn get(&self, limit: Limit) -> usize {
        self.0[limit as usize]
    }

    /// The same limits, but for one.
    #[must_use]
    pub fn with(mut self, limit: Limit, value: usize) -> Self {
        self.0[limit as usize] = value;
        self
    }

    pub(crate) fn check(&self, limit: Limit, count: usize) -> Result<(), Error> {
        if count > self.get(limit) { Err(ErrorKind::Limit(limit, self.get(limit)).into()) } else { Ok(()) }
    }
}
