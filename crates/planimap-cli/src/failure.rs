//! Why a run ends with status 1.

use std::io;
use std::path::PathBuf;

use planimap::map::OpenError;
use planimap_formats::{steps, svg};

#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    #[error("cannot read {0}: {1}")]
    Read(PathBuf, io::Error),
    #[error("cannot read {0}: the format follows the extension, and only .svg is known")]
    UnknownFormat(PathBuf),
    #[error("{0}:{1}")]
    Svg(PathBuf, svg::Error),
    #[error("{0}: there is no filled shape to clip by")]
    NoWindow(PathBuf),
    /// An error of the library, after the file and the element that cause it.
    #[error("{0}: {1}")]
    Geometry(String, planimap::Error),
    #[error("{0}:{1}")]
    Steps(PathBuf, steps::Error),
    #[error("{0}: {1}")]
    Open(PathBuf, OpenError),
    #[error("{0} has the grid {1} and the rounding {2}, and keeps them: leave out --grid and --rounding")]
    Settings(PathBuf, f64, &'static str),
    #[error("{0}")]
    Save(OpenError),
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, io::Error),
    #[error("cannot start threads: {0}")]
    Threads(rayon::ThreadPoolBuildError),
}
