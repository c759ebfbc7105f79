//! Giving a new file what the user set on the one that it replaces.
//!
//! Each step may fail: some file systems have no modes, and only root can give a file away. None of
//! that is a reason to lose the content.

pub(super) use platform::{carry_over, create};

#[cfg(unix)]
mod platform {
    use std::ffi::OsString;
    use std::fs::{File, Metadata, Permissions};
    use std::io;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
    use std::path::Path;

    use xattr::FileExt;

    const PERMISSIONS: u32 = 0o777;
    const GROUP_PERMISSIONS: u32 = 0o070;

    /// Starts no more open than the `previous` file, in case the mode cannot be changed.
    pub(in crate::support::atomic_file) fn create(
        name: &Path,
        previous: Option<&Metadata>,
    ) -> io::Result<File> {
        let mut options = File::options();
        if let Some(previous) = previous {
            options.mode(previous.mode() & PERMISSIONS);
        }
        options.write(true).create_new(true).open(name)
    }

    pub(in crate::support::atomic_file) fn carry_over(
        path: &Path,
        previous: &Metadata,
        draft: &File,
    ) {
        let _ = fchown(draft, None, Some(previous.gid()));
        copy_attributes(path, draft);

        let mut mode = previous.mode();
        if draft
            .metadata()
            .is_ok_and(|draft| draft.gid() != previous.gid())
        {
            // Another group gets no more than everybody had.
            mode &= !GROUP_PERMISSIONS | (mode << 3);
        }
        let _ = draft.set_permissions(Permissions::from_mode(mode));
        // Last, since the file is then no longer ours to change.
        let _ = fchown(draft, Some(previous.uid()), None);
    }

    /// Extended attributes, among them Linux's access control lists.
    fn copy_attributes(path: &Path, draft: &File) {
        // These are the system's, and may vouch for the old content.
        let is_users = |name: &OsString| !name.as_encoded_bytes().starts_with(b"security.");
        let Ok(names) = xattr::list(path) else {
            return;
        };
        // The folder may have handed down a list that the user took off this file.
        for inherited in draft.list_xattr().into_iter().flatten().filter(is_users) {
            let _ = draft.remove_xattr(inherited);
        }
        for name in names.filter(is_users) {
            if let Ok(Some(value)) = xattr::get(path, &name) {
                let _ = draft.set_xattr(name, &value);
            }
        }
    }
}

/// Elsewhere the standard library knows only the read-only flag, and such a file is never replaced.
#[cfg(not(unix))]
mod platform {
    use std::fs::{File, Metadata};
    use std::io;
    use std::path::Path;

    pub(in crate::support::atomic_file) fn create(
        name: &Path,
        _: Option<&Metadata>,
    ) -> io::Result<File> {
        File::create_new(name)
    }

    pub(in crate::support::atomic_file) fn carry_over(_: &Path, _: &Metadata, _: &File) {}
}
