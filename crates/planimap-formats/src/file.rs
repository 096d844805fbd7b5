//! Reading a file within its limit, and writing one whole or not at all.

use std::fs;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::{Error, ErrorKind, Limit, Limits};

/// The bytes of a file, unless it is over [`Limit::FileSize`].
pub fn read_file(path: impl AsRef<Path>, limits: &Limits) -> Result<Vec<u8>, Error> {
    let read = || {
        let file = fs::File::open(&path).map_err(ErrorKind::Read)?;
        let size = file.metadata().map_err(ErrorKind::Read)?.len();
        limits.check(Limit::FileSize, size.try_into().unwrap_or(usize::MAX))?;
        read_all(file, limits)
    };
    read().map_err(|error| error.in_file(&path))
}

/// The same for a stream, such as standard input.
pub fn read_all(stream: impl Read, limits: &Limits) -> Result<Vec<u8>, Error> {
    read_within(stream, Limit::FileSize, limits)
}

pub(crate) fn read_within(stream: impl Read, limit: Limit, limits: &Limits) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    stream.take((limits.get(limit) as u64).saturating_add(1)).read_to_end(&mut bytes).map_err(ErrorKind::Read)?;
    limits.check(limit, bytes.len()).map(|()| bytes)
}

/// Writes beside the target and renames, so that a failure or a crash leaves an old file as it was. A link is
/// followed, and an old file's permissions are kept. A pipe or a device is simply written to.
pub fn write_atomically(path: impl AsRef<Path>, contents: impl AsRef<[u8]>) -> io::Result<()> {
    if fs::metadata(&path).is_ok_and(|old| !old.is_file()) {
        return fs::write(path, contents);
    }
    let target = fs::canonicalize(&path).or_else(|_| std::path::absolute(&path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let create = |draft: &Path| fs::File::create_new(draft);
    let mut draft = tempfile::Builder::new().prefix(".planimap-").make_in(folder, create)?;
    if let Ok(old) = fs::metadata(&target) {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file_mut().write_all(contents.as_ref())?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map(drop).map_err(|failed| failed.error)
}
