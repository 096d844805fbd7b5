//! A font's folder: its list of glyphs, and a copy that appears whole or not at all.

use std::collections::{HashMap, HashSet};
use std::path::{Component, Path, PathBuf};
use std::{fs, io};

use rayon::prelude::*;
use roxmltree::Node;

use super::DEFAULT_LAYER;
use crate::{Error, ErrorKind, Limits, xml};

/// Every font has this file.
const MARK: &str = "metainfo.plist";

/// The name of each glyph of the default layer, and the path of its file within the font.
pub(super) fn glyph_files(folder: &Path, limits: &Limits) -> Result<Vec<(String, PathBuf)>, Error> {
    fs::metadata(folder).map_err(|error| Error::from(ErrorKind::Read(error)).in_file(folder))?;
    if !folder.join(MARK).exists() {
        return Err(Error::invalid(format!("this is not a UFO, which is a folder that holds {MARK}")).in_file(folder));
    }
    let version = dictionary(&folder.join(MARK), limits)?.into_iter().find(|(key, _)| key == "formatVersion");
    if !version.is_some_and(|(_, version)| matches!(version.trim(), "1" | "2" | "3")) {
        return Err(Error::invalid("`formatVersion` must be 1, 2 or 3").in_file(folder.join(MARK)));
    }
    let (contents, mut seen) = (folder.join(DEFAULT_LAYER).join("contents.plist"), HashSet::new());
    let entry = |(name, file): (String, String)| {
        let is_plain = matches!(Path::new(&file).components().collect::<Vec<_>>()[..], [Component::Normal(_)]);
        if !is_plain || file.contains(char::is_control) || !seen.insert(file.clone()) {
            let cause = format!("the glyph {name:?} must have a file of its own in this folder, not {file:?}");
            return Err(Error::invalid(cause).in_file(&contents));
        }
        Ok((name, Path::new(DEFAULT_LAYER).join(file)))
    };
    dictionary(&contents, limits)?.into_iter().map(entry).collect()
}

pub(super) fn text(path: &Path, limits: &Limits) -> Result<String, Error> {
    // Reading a pipe or a device might never end.
    if path.metadata().is_ok_and(|found| !found.is_file()) {
        return Err(Error::invalid("this is not a plain file").in_file(path));
    }
    crate::text::decode(&crate::read_file(path, limits)?).map_err(|error| error.in_file(path))
}

/// The keys of a property list that is one dictionary, each with the text of its value.
fn dictionary(path: &Path, limits: &Limits) -> Result<Vec<(String, String)>, Error> {
    let text = text(path, limits)?;
    let tree = xml::parse(&text, limits).map_err(|error| error.in_file(path))?;
    let dictionary = tree.root_element().first_element_child().filter(|child| child.has_tag_name("dict"));
    let items: Vec<Node<'_, '_>> = dictionary.iter().flat_map(Node::children).filter(Node::is_element).collect();
    match items.as_chunks() {
        (pairs, []) if dictionary.is_some() && pairs.iter().all(|[key, _]| key.has_tag_name("key")) => {
            Ok(pairs.iter().map(|pair| pair.map(|item| item.text().unwrap_or("").into()).into()).collect())
        }
        _ => Err(Error::invalid("this is not a property list with a dictionary").in_file(path)),
    }
}

/// Copies a font, with new text for some files, to a draft beside the target, and then swaps the two.
pub(super) fn copy(source: &Path, target: &Path, changed: &HashMap<&Path, &str>) -> Result<(), Error> {
    let cannot_write = |error: io::Error| Error::from(ErrorKind::Write(error)).in_file(target);
    let place = fs::canonicalize(target).or_else(|_| std::path::absolute(target)).map_err(cannot_write)?;
    let is_empty = || fs::read_dir(&place).is_ok_and(|mut entries| entries.next().is_none());
    if place.exists() && !place.join(MARK).exists() && !is_empty() {
        return Err(Error::invalid("this exists and is not a UFO, so it is not replaced").in_file(target));
    }
    if fs::canonicalize(source)
        .is_ok_and(|source| source != place && (source.starts_with(&place) || place.starts_with(source)))
    {
        return Err(Error::invalid("one font cannot be written into, or around, the other").in_file(target));
    }
    let scratch = tempfile::Builder::new()
        .prefix(".planimap-")
        .tempdir_in(place.parent().unwrap_or(&place))
        .map_err(cannot_write)?;
    let (draft, mut folders, mut files) = (scratch.path().join("new"), vec![PathBuf::new()], Vec::new());
    while let Some(folder) = folders.pop() {
        fs::create_dir(draft.join(&folder)).map_err(cannot_write)?;
        let cannot_read = |error: io::Error| Error::from(ErrorKind::Read(error)).in_file(source.join(&folder));
        for entry in fs::read_dir(source.join(&folder)).map_err(cannot_read)? {
            let (kind, path) = entry
                .and_then(|entry| Ok((entry.file_type()?, folder.join(entry.file_name()))))
                .map_err(cannot_read)?;
            // The default layer is copied even if it is a link, so that nothing is written through that.
            if kind.is_dir() || path == Path::new(DEFAULT_LAYER) {
                folders.push(path)
            } else {
                files.push((path, kind))
            }
        }
    }
    let copy = |(path, kind): &(PathBuf, fs::FileType)| match changed.contains_key(&**path) {
        true => Ok(()),
        false => copy_file(&source.join(path), &draft.join(path), *kind),
    };
    files.par_iter().try_for_each(copy).map_err(cannot_write)?;
    changed.par_iter().try_for_each(|(path, text)| replace_file(&draft.join(path), text)).map_err(cannot_write)?;
    sync(&draft, files.iter().filter(|(_, kind)| kind.is_file()).map(|(path, _)| &**path)).map_err(cannot_write)?;
    swap(&draft, &place, &scratch.path().join("old")).map_err(cannot_write)
}

/// A link stays a link.
fn copy_file(from: &Path, to: &Path, kind: fs::FileType) -> io::Result<()> {
    #[cfg(unix)]
    if kind.is_symlink() {
        return std::os::unix::fs::symlink(fs::read_link(from)?, to);
    }
    if !kind.is_file() && !kind.is_symlink() {
        return Err(io::Error::other(format!("{} is not a plain file", from.display())));
    }
    // Permissions are not copied, so the copy of a read-only font can be worked on.
    io::copy(&mut fs::File::open(from)?, &mut fs::File::create_new(to)?).map(drop)
}

/// Where file names ignore case, the old file may have been copied under another spelling.
fn replace_file(path: &Path, text: &str) -> io::Result<()> {
    if path.symlink_metadata().is_ok() {
        fs::remove_file(path)?;
    }
    fs::write(path, text)
}

/// Brings the files onto the disk, so that a power cut after the swap finds them whole.
fn sync<'a>(draft: &Path, mut files: impl Iterator<Item = &'a Path>) -> io::Result<()> {
    // One call for all is much quicker than one for each glyph.
    #[cfg(target_os = "linux")]
    if rustix::fs::syncfs(fs::File::open(draft)?).is_ok() {
        return Ok(());
    }
    files.try_for_each(|file| fs::OpenOptions::new().write(true).open(draft.join(file))?.sync_all())
}

/// Puts the draft in its place in one step where the system can. Otherwise an old font is first moved aside.
fn swap(draft: &Path, place: &Path, aside: &Path) -> io::Result<()> {
    if !place.exists() {
        return fs::rename(draft, place);
    }
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        if renameat_with(CWD, draft, CWD, place, RenameFlags::EXCHANGE).is_ok() {
            return Ok(());
        }
    }
    fs::rename(place, aside)?;
    fs::rename(draft, place).inspect_err(|_| _ = fs::rename(aside, place))
}
