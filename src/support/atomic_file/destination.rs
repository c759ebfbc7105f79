//! Where a path leads.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

pub(super) enum Destination {
    /// No link. It need not exist yet.
    File(PathBuf),
    StandardOutput,
    StandardError,
}

impl Destination {
    /// Follows links one by one: `canonicalize` fails on a dangling one, and goes on from `/dev/stdout`
    /// to the log behind it.
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        let mut path = path.to_path_buf();
        for _ in 0..=MAX_LINKS {
            if let Some(stream) = Self::of_descriptor(&path)? {
                return Ok(stream);
            }
            if !path.is_symlink() {
                return Ok(Self::File(path));
            }
            // The system may forbid following a stranger's link in a shared folder.
            match path.metadata() {
                Err(cause) if cause.kind() == ErrorKind::PermissionDenied => return Err(cause),
                _ => {}
            }
            path = folder_of(&path).join(path.read_link()?);
        }
        let problem = "leads through too many links, or through a loop of them";
        Err(io::Error::new(ErrorKind::InvalidInput, problem))
    }

    /// `None` unless `path` is an entry in a process's list of open files.
    fn of_descriptor(path: &Path) -> io::Result<Option<Self>> {
        let Ok(folder) = folder_of(path).canonicalize() else {
            return Ok(None);
        };
        let own_list = Path::new("/dev/fd").canonicalize();
        let is_own = cfg!(unix) && own_list.is_ok_and(|own| own == folder);
        let is_list = is_own || (folder.starts_with("/proc") && folder.ends_with("fd"));
        match path.file_name().and_then(|name| name.to_str()) {
            _ if !is_list => Ok(None),
            Some("1") if is_own => Ok(Some(Self::StandardOutput)),
            Some("2") if is_own => Ok(Some(Self::StandardError)),
            _ => {
                let problem =
                    "names an open stream, but neither standard output nor standard error";
                Err(io::Error::new(ErrorKind::InvalidInput, problem))
            }
        }
    }
}

pub(super) fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}
