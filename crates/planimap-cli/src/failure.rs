//! Why a run ends with status 1.

use std::io;
use std::path::PathBuf;

use planimap::map::JsonError;
use planimap_formats::ErrorKind;

use crate::arguments::SEGMENTS;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("{0}")]
    File(#[from] planimap_formats::Error),
    #[error("cannot read {0}: the format follows the extension, and this job reads {1}")]
    WrongFormat(PathBuf, &'static str),
    #[error("{0}: there is no filled shape to clip by")]
    NoWindow(PathBuf),
    #[error("no {1} of the input has the id {0:?}")]
    NoSuchId(String, &'static str),
    /// An error of the library, after the file and the element that cause it.
    #[error("{0}: {1}")]
    Geometry(String, planimap::Error),
    #[error("{0}: {1}")]
    Open(PathBuf, JsonError),
    #[error("{0} has --grid {1} --rounding {2} --tolerance {3}, and keeps them: leave those options out")]
    Settings(PathBuf, f64, &'static str, f64),
    #[error("{0}")]
    Save(JsonError),
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, io::Error),
    #[error("cannot start threads: {0}")]
    Threads(String),
}

impl Failure {
    /// The name for `--limit`, if a limit is the cause.
    pub(crate) fn limit(&self) -> Option<&'static str> {
        let geometry = match self {
            Self::Geometry(_, error) => error,
            Self::File(error) => match error.kind() {
                ErrorKind::Limit(limit, _) => return Some(limit.name()),
                ErrorKind::Geometry(error) => error,
                _ => return None,
            },
            _ => return None,
        };
        matches!(geometry, planimap::Error::OverLimit(_)).then_some(SEGMENTS)
    }
}
