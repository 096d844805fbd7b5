//! Why a run ends with status 1.

use std::io;
use std::path::PathBuf;

use planimap_formats::svg;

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
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, io::Error),
    #[error("cannot start threads: {0}")]
    Threads(rayon::ThreadPoolBuildError),
}
