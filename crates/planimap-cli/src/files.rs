//! Reading inputs, and writing an output whole or not at all.

use std::fs;
use std::io::{self, Write};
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

pub(crate) fn is_svg(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("svg"))
}

pub(crate) fn read(path: &Path) -> Result<File, Failure> {
    let bytes = fs::read(path).map_err(|error| Failure::Read(path.into(), error))?;
    if !is_svg(path) {
        return Err(Failure::UnknownFormat(path.into()));
    }
    let document = Document::parse(&bytes).map_err(|error| Failure::Svg(path.into(), error))?;
    document
        .warnings()
        .iter()
        .for_each(|warning| crate::tell(format_args!("planimap: warning: {}:{warning}", path.display())));
    Ok(File { path: path.into(), document })
}

pub(crate) fn write(path: &Path, text: &str) -> Result<(), Failure> {
    replace(path, text).map_err(|error| Failure::Write(path.into(), error))
}

/// Writes beside the target and renames. A link is followed, and an old file's permissions are kept.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let create = |draft: &Path| fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new().prefix(".planimap-").make_in(folder, create)?;
    if let Ok(old) = fs::metadata(&target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failed| failed.error)
}
