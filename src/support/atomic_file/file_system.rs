//! The calls that some file systems lack, and what is done in their place.

use std::fs::File;
use std::io::{self, ErrorKind};
#[cfg(feature = "io")]
use std::path::Path;

#[cfg(feature = "io")]
use tempfile::{PathPersistError, TempPath};

/// The calls are fields so that tests can make them fail.
#[derive(Clone, Copy)]
pub(super) struct FileSystem {
    pub(super) sync: fn(&File) -> io::Result<()>,
    /// On macOS `sync` is `F_FULLFSYNC`, which SMB and WebDAV refuse although they have `fsync`.
    pub(super) plain_sync: fn(&File) -> io::Result<()>,
    #[cfg(feature = "io")]
    pub(super) exclusive_rename: fn(TempPath, &Path) -> Result<(), PathPersistError>,
    #[cfg(feature = "io")]
    pub(super) hard_link: fn(&Path, &Path) -> io::Result<()>,
}

impl FileSystem {
    pub(super) const REAL: Self = Self {
        sync: File::sync_all,
        #[cfg(unix)]
        plain_sync: |file| Ok(rustix::io::retry_on_intr(|| rustix::fs::fsync(file))?),
        #[cfg(not(unix))]
        plain_sync: |_| Err(ErrorKind::Unsupported.into()),
        #[cfg(feature = "io")]
        exclusive_rename: |draft, path| draft.persist_noclobber(path),
        #[cfg(feature = "io")]
        hard_link: |draft, path| std::fs::hard_link(draft, path),
    };

    /// Any other failure to sync, such as a full disk, means that the content may be lost. It is not
    /// tried again, since a system may report a loss only once.
    pub(super) fn sync_if_possible(self, file: &File) -> io::Result<()> {
        for sync in [self.sync, self.plain_sync] {
            match sync(file) {
                Err(cause) if is_unsupported(&cause) => {}
                ended => return ended,
            }
        }
        Ok(())
    }

    /// Fails with `AlreadyExists` if the name is taken.
    ///
    /// Systems refuse the first two ways with many codes, `EPERM` among them, so any refusal leads to the
    /// next way. A real obstacle stops the last one too.
    #[cfg(feature = "io")]
    pub(super) fn rename_unless_present(
        self,
        draft: TempPath,
        path: &Path,
    ) -> Result<(), PathPersistError> {
        let is_taken = |error: &io::Error| error.kind() == ErrorKind::AlreadyExists;
        let draft = match (self.exclusive_rename)(draft, path) {
            Err(failure) if !is_taken(&failure.error) => failure.path,
            ended => return ended,
        };
        let error = match (self.hard_link)(&draft, path) {
            // Dropping the draft removes its own name.
            Ok(()) => return Ok(()),
            Err(error) if is_taken(&error) => error,
            // Another process can come between the look and the rename. A lock would outlive a kill.
            Err(_) => match path.symlink_metadata() {
                Ok(_) => ErrorKind::AlreadyExists.into(),
                Err(error) if error.kind() == ErrorKind::NotFound => return draft.persist(path),
                Err(error) => error,
            },
        };
        Err(PathPersistError { error, path: draft })
    }
}

/// This system's codes for a call that a file system lacks. The standard library gives only some a kind.
pub(super) const UNSUPPORTED_CODES: &[i32] = if cfg!(windows) {
    // ERROR_INVALID_FUNCTION and ERROR_NOT_SUPPORTED.
    &[1, 50]
} else if cfg!(target_vendor = "apple") {
    // ENOTTY, ENOTSUP and EOPNOTSUPP.
    &[25, 45, 102]
} else if cfg!(any(target_os = "linux", target_os = "android")) {
    // ENOTSUP, and the kernel's own ENOTSUPP, which some network file systems let out.
    &[95, 524]
} else {
    &[]
};

/// POSIX has `fsync` answer `EINVAL` where it is not possible.
fn is_unsupported(error: &io::Error) -> bool {
    matches!(
        error.kind(),
        ErrorKind::Unsupported | ErrorKind::InvalidInput
    ) || error
        .raw_os_error()
        .is_some_and(|code| UNSUPPORTED_CODES.contains(&code))
}
