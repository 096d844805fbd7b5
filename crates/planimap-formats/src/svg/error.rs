//! What can be wrong with an SVG file, and where.

use std::fmt;

/// A place in a file. Both numbers count from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// The line.
    pub line: usize,
    /// The character on that line.
    pub column: usize,
}

impl Position {
    pub(super) const START: Self = Self { line: 1, column: 1 };

    /// The position at the end of `text`, which begins at this one.
    pub(super) fn after(self, text: &str) -> Self {
        match text.rsplit_once('\n') {
            Some((_, last)) => Self { line: self.line + text.matches('\n').count(), column: 1 + last.chars().count() },
            None => Self { column: self.column + text.chars().count(), ..self },
        }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.line, self.column)
    }
}

/// Why a file cannot be read.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{position}: {kind}")]
#[non_exhaustive]
pub struct Error {
    /// Where the cause lies.
    pub position: Position,
    /// The cause.
    pub kind: ErrorKind,
}

/// The causes of an [`Error`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The bytes are not text in the file's encoding.
    #[error("the text is not valid {0}: save it as UTF-8, or name its encoding in the XML declaration")]
    Encoding(&'static str),
    /// The XML declaration names an encoding that is not known.
    #[error("the encoding {0:?} is not known")]
    UnknownEncoding(String),
    /// The file is not well-formed XML.
    #[error("broken XML: {0}")]
    Xml(String),
    /// Elements are nested more deeply than the limit.
    #[error("elements are nested more than {0} deep")]
    TooDeep(usize),
    /// The root element is not `<svg>`.
    #[error("the root element is <{0}>, not SVG's <svg>")]
    NotSvg(String),
    /// An attribute's value breaks its grammar.
    #[error("cannot read `{attribute}` of <{element}>: {cause}")]
    #[non_exhaustive]
    Attribute {
        /// The element's name.
        element: String,
        /// The attribute's name.
        attribute: &'static str,
        /// What is wrong with the value.
        cause: String,
    },
}

/// Something that a renderer would draw or apply, and that was left out.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    pub(super) position: Position,
    pub(super) what: &'static str,
}

impl Warning {
    /// Where it first occurs.
    pub fn position(&self) -> Position {
        self.position
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {} is not supported and is ignored", self.position, self.what)
    }
}

/// An attribute, and what is wrong with its value.
pub(crate) struct BadAttribute {
    pub(super) name: &'static str,
    pub(crate) cause: String,
}

impl BadAttribute {
    pub(super) fn new(name: &'static str, cause: impl ToString) -> Self {
        Self { name, cause: cause.to_string() }
    }
}
