//! Reading inputs, and writing an output whole or not at all.

use std::fs;

use std::path::{Path, PathBuf};

use planimap_formats::svg::{Document, Shape};

use crate::failure::Failure;

/// An input file.
pub(crate) struct File {
    pub(crate) path: PathBuf,
    pub(crate) document: Document,
}

impl File {
    /// The place of one of its shapes, and the shape's id if it has one.
    pub(crate) fn name(&self, shape: &Shape) -> String {
        let id = shape.id().map(|id| format!(" (#{})", id.escape_debug())).unwrap_or_default();
        format!("{}:{}{id}", self.path.display(), shape.position())
    }
}

pub(crate) fn ends_in(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

pub(crate) fn read(path: &Path) -> Result<File, Failure> {
    let bytes = bytes(path)?;
    if !ends_in(path, "svg") {
        return Err(Failure::UnknownFormat(path.into()));
    }
    let document = Document::parse(&bytes).map_err(|error| Failure::Svg(path.into(), error))?;
    document
        .warnings()
        .iter()
        .for_each(|warning| crate::tell(format_args!("planimap: warning: {}:{warning}", path.display())));
    Ok(File { path: path.into(), document })
}

pub(crate) fn bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    fs::read(path).map_err(|error| Failure::Read(path.into(), error))
}

pub(crate) fn write(path: &Path, text: &str) -> Result<(), Failure> {
    planimap_formats::write_atomically(path, text).map_err(|error| Failure::Write(path.into(), error))
}
