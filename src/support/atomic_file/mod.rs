//! Writing a file so that it is either whole or untouched.

mod destination;
mod file_system;
mod settings;
#[cfg(test)]
mod tests;

use std::fs::{File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;
use std::time::Duration;

use destination::{Destination, folder_of};
use file_system::FileSystem;
use tempfile::TempPath;

use crate::support::error::{Error, Result};

/// The pauses before each new try of a rename, about a second in all. On Windows it fails while a virus
/// scanner, an indexer or a viewer has the file open.
const PAUSES_IN_MS: [u64; 7] = [10, 20, 40, 80, 160, 320, 640];

/// Fills a temporary file beside `path`, syncs it where that is possible, and renames it over `path`.
///
/// A symbolic link stays, and its target is written. Other hard links keep the old content. A name for
/// standard output or error adds to that stream.
pub(crate) fn write(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    let written = Destination::of(path).and_then(|destination| match destination {
        Destination::File(file) => replace(FileSystem::REAL, &file, fill),
        Destination::StandardOutput => buffered(io::stdout().lock(), fill),
        Destination::StandardError => buffered(io::stderr().lock(), fill),
    });
    written.map_err(|cause| Error::io(path, cause))
}

/// Like [`write()`], but leaves a file that is there.
///
/// Of processes that try at once, exactly one writes, unless the file system has neither an exclusive
/// rename nor hard links. There one whole file may replace another.
#[cfg(feature = "io")]
pub(crate) fn write_unless_present(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    create(FileSystem::REAL, path, fill).map_err(|cause| Error::io(path, cause))
}

#[cfg(feature = "io")]
fn create(
    system: FileSystem,
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let previous = None;
    let draft = draft(system, path, previous, fill)?;
    match publish(draft, path, |draft| {
        system.rename_unless_present(draft, path)
    }) {
        Err(cause) if cause.kind() == ErrorKind::AlreadyExists => Ok(()),
        ended => ended,
    }
}

fn replace(
    system: FileSystem,
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let previous = path.metadata().ok();
    if let Some(previous) = &previous {
        require_replaceable(path, previous)?;
    }
    let draft = draft(system, path, previous.as_ref(), fill)?;
    publish(draft, path, |draft| draft.persist(path))
}

/// A rename asks only for the folder's permission, and would replace anything.
fn require_replaceable(path: &Path, previous: &Metadata) -> io::Result<()> {
    if !previous.is_file() {
        let problem = "exists, and is not a regular file";
        return Err(io::Error::new(ErrorKind::InvalidInput, problem));
    }
    let opened = File::options().write(true).open(path);
    let is_denied = opened.is_err_and(|cause| cause.kind() == ErrorKind::PermissionDenied);
    if is_denied || previous.permissions().readonly() {
        let problem = "exists, and is read-only";
        return Err(io::Error::new(ErrorKind::PermissionDenied, problem));
    }
    Ok(())
}

/// A whole file beside `path`, with the settings of the `previous` one.
fn draft(
    system: FileSystem,
    path: &Path,
    previous: Option<&Metadata>,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<TempPath> {
    // Opened by us, because tempfile's own files are private to their owner.
    let draft = tempfile::Builder::new()
        .prefix(".polynuclear-")
        .suffix(".tmp")
        .make_in(folder_of(path), |name| settings::create(name, previous))?;
    if let Some(previous) = previous {
        settings::carry_over(path, previous, draft.as_file());
    }
    buffered(draft.as_file(), fill)?;
    system.sync_if_possible(draft.as_file())?;
    Ok(draft.into_temp_path())
}

fn buffered(
    sink: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::new(sink);
    fill(&mut writer)?;
    writer.flush()
}

fn publish(
    draft: TempPath,
    path: &Path,
    rename: impl FnMut(TempPath) -> Result<(), tempfile::PathPersistError>,
) -> io::Result<()> {
    rename_patiently(draft, rename, is_held_open)?;
    // The file is whole by now; some systems cannot sync a folder, which only delays the rename.
    let _ =
        File::open(folder_of(path)).and_then(|folder| FileSystem::REAL.sync_if_possible(&folder));
    Ok(())
}

fn rename_patiently(
    mut draft: TempPath,
    mut rename: impl FnMut(TempPath) -> Result<(), tempfile::PathPersistError>,
    may_pass: impl Fn(&io::Error) -> bool,
) -> io::Result<()> {
    for pause in PAUSES_IN_MS {
        match rename(draft) {
            Err(failure) if may_pass(&failure.error) => draft = failure.path,
            ended => return ended.map_err(|failure| failure.error),
        }
        std::thread::sleep(Duration::from_millis(pause));
    }
    rename(draft).map_err(|failure| failure.error)
}

fn is_held_open(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    let code = error.raw_os_error();
    cfg!(windows)
        && matches!(
            code,
            Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION)
        )
}
