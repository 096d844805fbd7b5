//! What can be wrong with a file, and where.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::{Limit, Position};

/// Why a file cannot be used.
#[derive(Debug)]
pub struct Error(Box<(Site, ErrorKind)>);

/// The causes of an [`Error`].
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be read.
    #[error("cannot read it: {0}")]
    Read(std::io::Error),
    /// The file cannot be written.
    #[error("cannot write it: {0}")]
    Write(std::io::Error),
    /// It is over a limit, which has this value.
    #[error("{}: raise the limit `{}`", .0.excess(*.1), .0.name())]
    Limit(Limit, usize),
    /// The bytes are not text in the file's encoding.
    #[error("the text is not valid {0}: save it as UTF-8, or in XML declare its encoding")]
    Encoding(&'static str),
    /// The text breaks the rules of its format, for this reason.
    #[error("{0}")]
    Invalid(String),
    /// The geometry cannot be used, or the job was cancelled.
    #[error("{0}")]
    Geometry(planimap::Error),
}

#[derive(Clone, Debug, Default, PartialEq)]
struct Site {
    file: Option<PathBuf>,
    position: Option<Position>,
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.position) {
            (Some(file), Some(position)) => write!(f, "{}:{position}: ", file.display()),
            (Some(file), None) => write!(f, "{}: ", file.display()),
            (None, Some(position)) => write!(f, "{position}: "),
            (None, None) => Ok(()),
        }
    }
}

impl Error {
    pub(crate) fn invalid(cause: impl Into<String>) -> Self {
        ErrorKind::Invalid(cause.into()).into()
    }

    pub(crate) fn at(mut self, position: Position) -> Self {
        self.0.0.position.get_or_insert(position);
        self
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.0.0.file.get_or_insert_with(|| file.as_ref().into());
        self
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.1
    }

    /// Where in the file the cause lies, if it lies in one place.
    pub fn position(&self) -> Option<Position> {
        self.0.0.position
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new((Site::default(), kind)))
    }
}

impl From<planimap::Error> for Error {
    fn from(error: planimap::Error) -> Self {
        ErrorKind::Geometry(error).into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.0.0, self.0.1)
    }
}

impl std::error::Error for Error {}

/// Something in a file that does not reach the result. Each kind is told once, where it first occurs.
#[derive(Clone, Debug, PartialEq)]
pub struct Warning {
    site: Site,
    message: String,
}

impl Warning {
    pub(crate) fn new(position: Position, message: impl Into<String>) -> Self {
        Self { site: Site { file: None, position: Some(position) }, message: message.into() }
    }

    /// Names the file, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, file: impl AsRef<Path>) -> Self {
        self.site.file.get_or_insert_with(|| file.as_ref().into());
        self
    }

    /// Where in the file it first occurs, if that is one place.
    pub fn position(&self) -> Option<Position> {
        self.site.position
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.site, self.message)
    }
}
