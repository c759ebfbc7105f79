//! Saving loses nothing that was there.

use std::cell::Cell;
use std::fs;
use std::path::PathBuf;

use tempfile::{PathPersistError, TempDir, tempdir};

use super::*;

fn save(path: &Path, text: &str) -> Result<()> {
    write(path, |out| out.write_all(text.as_bytes()))
}

/// A folder with one file, which says "first".
fn saved_once() -> (TempDir, PathBuf) {
    let folder = tempdir().unwrap();
    let path = folder.path().join("result");
    save(&path, "first").unwrap();
    (folder, path)
}

#[track_caller]
fn assert_alone_with(path: &Path, text: &str) {
    assert_eq!(fs::read_to_string(path).unwrap(), text);
    assert_eq!(folder_of(path).read_dir().unwrap().count(), 1);
}

#[test]
fn a_full_disk_leaves_the_previous_file_whole_and_no_litter() {
    let (_folder, path) = saved_once();
    let error = write(&path, |out| {
        out.write_all(&[0; 100_000])?;
        Err(ErrorKind::StorageFull.into())
    });
    assert!(error.unwrap_err().to_string().contains("result"));
    assert_alone_with(&path, "first");
}

#[test]
fn a_read_only_file_is_refused_and_kept() {
    let (_folder, path) = saved_once();
    let mut permissions = path.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let message = save(&path, "second").unwrap_err().to_string();
    assert!(message.contains("read-only"), "{message}");
    assert_alone_with(&path, "first");
}

#[test]
fn a_rename_is_tried_again_only_while_its_failure_may_pass() {
    for (failures, may_pass, tries, text) in [
        (2, true, 3, "second"),
        (2, false, 1, "first"),
        (usize::MAX, true, PAUSES_IN_MS.len() + 1, "first"),
    ] {
        let (_folder, path) = saved_once();
        let draft = draft(FileSystem::REAL, &path, None, |out| {
            out.write_all(b"second")
        })
        .unwrap();
        let mut tried = 0;
        let rename = |draft: TempPath| {
            tried += 1;
            if tried > failures {
                return draft.persist(&path);
            }
            let error = ErrorKind::PermissionDenied.into();
            Err(PathPersistError { error, path: draft })
        };
        let ended = rename_patiently(draft, rename, |_| may_pass);
        assert_eq!((ended.is_ok(), tried), (text == "second", tries));
        assert_alone_with(&path, text);
    }
}

fn with_sync(sync: fn(&File) -> io::Result<()>) -> FileSystem {
    let mut system = FileSystem::REAL;
    (system.sync, system.plain_sync) = (sync, sync);
    system
}

#[test]
fn a_plain_sync_stands_in_for_a_full_one_that_is_refused_but_not_for_one_that_fails() {
    thread_local!(static FLUSHED: Cell<u64> = const { Cell::new(0) });
    let (_folder, path) = saved_once();
    let save = |system| replace(system, &path, |out| out.write_all(b"second"));
    let mut share = with_sync(|_| Err(ErrorKind::Unsupported.into()));

    share.plain_sync = |_| Err(ErrorKind::StorageFull.into());
    assert_eq!(save(share).unwrap_err().kind(), ErrorKind::StorageFull);
    let mut full = FileSystem::REAL;
    full.sync = share.plain_sync;
    assert_eq!(save(full).unwrap_err().kind(), ErrorKind::StorageFull);
    assert_alone_with(&path, "first");

    share.plain_sync = |file| {
        FLUSHED.set(file.metadata()?.len());
        (FileSystem::REAL.plain_sync)(file)
    };
    save(share).unwrap();
    assert_eq!(FLUSHED.get(), 6);
    assert_alone_with(&path, "second");
}

#[test]
fn a_file_system_that_cannot_sync_still_saves() {
    thread_local!(static CODE: Cell<i32> = const { Cell::new(0) });
    let by_code = with_sync(|_| Err(io::Error::from_raw_os_error(CODE.get())));
    let saves = |system| {
        let (_folder, path) = saved_once();
        replace(system, &path, |out| out.write_all(b"second")).unwrap();
        assert_alone_with(&path, "second");
    };
    saves(with_sync(|_| Err(ErrorKind::Unsupported.into())));
    saves(with_sync(|_| Err(ErrorKind::InvalidInput.into())));
    for &code in file_system::UNSUPPORTED_CODES {
        CODE.set(code);
        saves(by_code);
    }
}

#[test]
fn a_sync_that_finds_the_disk_full_leaves_the_previous_file() {
    let (_folder, path) = saved_once();
    let full = with_sync(|_| Err(ErrorKind::StorageFull.into()));
    let ended = replace(full, &path, |out| out.write_all(b"second"));
    assert_eq!(ended.unwrap_err().kind(), ErrorKind::StorageFull);
    assert_alone_with(&path, "first");
}

#[test]
fn another_hard_link_keeps_the_old_content() {
    let ((_folder, path), elsewhere) = (saved_once(), tempdir().unwrap());
    let link = elsewhere.path().join("backup");
    fs::hard_link(&path, &link).unwrap();
    save(&path, "second").unwrap();
    assert_alone_with(&path, "second");
    assert_alone_with(&link, "first");
}

#[cfg(feature = "io")]
mod unless_present {
    use super::*;

    const NO_EXCLUSIVE_RENAME: FileSystem = FileSystem {
        exclusive_rename: |path, _| {
            let error = ErrorKind::Unsupported.into();
            Err(PathPersistError { error, path })
        },
        ..FileSystem::REAL
    };

    /// Like FAT, which refuses a link with `EPERM`.
    const BARE: FileSystem = FileSystem {
        sync: |_| Err(ErrorKind::Unsupported.into()),
        hard_link: |_, _| Err(ErrorKind::PermissionDenied.into()),
        ..NO_EXCLUSIVE_RENAME
    };

    #[test]
    fn the_first_file_stays_whichever_calls_the_file_system_lacks() {
        for system in [FileSystem::REAL, NO_EXCLUSIVE_RENAME, BARE] {
            let folder = tempdir().unwrap();
            let path = folder.path().join("plan");
            for text in ["first", "second"] {
                create(system, &path, |out| out.write_all(text.as_bytes())).unwrap();
                assert_alone_with(&path, "first");
            }
        }
    }

    #[test]
    fn of_writers_at_once_all_read_the_same_winner_while_there_are_hard_links() {
        const WRITERS: usize = 8;
        for system in [FileSystem::REAL, NO_EXCLUSIVE_RENAME] {
            let (folder, start) = (tempdir().unwrap(), &std::sync::Barrier::new(WRITERS));
            let path = &folder.path().join("plan");
            let offer = |writer: usize| {
                let fill = |out: &mut dyn Write| {
                    start.wait();
                    write!(out, "{writer}")
                };
                create(system, path, fill).unwrap();
                fs::read_to_string(path).unwrap()
            };
            let seen = std::thread::scope(|scope| {
                let writers: [_; WRITERS] =
                    std::array::from_fn(|writer| scope.spawn(move || offer(writer)));
                writers.map(|writer| writer.join().unwrap())
            });
            for text in seen {
                assert_alone_with(path, &text);
            }
        }
    }

    #[test]
    fn an_obstacle_to_every_way_is_an_error() {
        let folder = tempdir().unwrap();
        let too_long = folder.path().join("x".repeat(1000));
        assert!(create(BARE, &too_long, |out| out.write_all(b"first")).is_err());
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

#[cfg(unix)]
mod unix {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
    use std::process::Command;

    use super::*;

    #[test]
    fn links_stay_and_their_target_is_made_or_replaced() {
        let folder = tempdir().unwrap();
        let [outer, inner, target] =
            ["outer", "a/inner", "b/target"].map(|name| folder.path().join(name));
        for path in [&inner, &target] {
            fs::create_dir(folder_of(path)).unwrap();
        }
        symlink("a/inner", &outer).unwrap();
        symlink("../b/target", &inner).unwrap();
        for text in ["made", "replaced"] {
            save(&outer, text).unwrap();
            assert!(outer.is_symlink() && inner.is_symlink());
            assert_alone_with(&target, text);
        }
    }

    #[test]
    fn a_loop_of_links_is_refused_and_kept() {
        let folder = tempdir().unwrap();
        let path = folder.path().join("loop");
        symlink("loop", &path).unwrap();
        assert!(
            save(&path, "text")
                .unwrap_err()
                .to_string()
                .contains("links")
        );
        assert!(path.is_symlink());
    }

    #[test]
    fn the_mode_the_owner_the_group_and_the_attributes_stay() {
        const OTHER_ID: u32 = 4321;
        let (_folder, path) = saved_once();
        // Owners take root, and attributes a file system that has them.
        let _ = chown(&path, Some(OTHER_ID), Some(OTHER_ID));
        let _ = xattr::set(&path, "user.sample", b"batch 7");
        fs::set_permissions(&path, fs::Permissions::from_mode(0o662)).unwrap();
        let settings = || {
            let file = path.metadata().unwrap();
            let attribute = xattr::get(&path, "user.sample").ok();
            (file.mode(), file.uid(), file.gid(), attribute)
        };
        let before = settings();
        save(&path, "second").unwrap();
        assert_eq!(settings(), before);
        assert_alone_with(&path, "second");
    }

    /// The test starts itself again, with both its streams going to a log.
    #[test]
    fn a_standard_stream_adds_to_the_log_behind_it() {
        const CHILD: &str = "POLYNUCLEAR_TEST_STREAMS";
        if std::env::var_os(CHILD).is_some() {
            print!("[printed,");
            save(Path::new("/dev/stdout"), "out,").unwrap();
            save(Path::new("/dev/stderr"), "error,").unwrap();
            println!("printed]");
            return;
        }
        let folder = tempdir().unwrap();
        let path = folder.path().join("log");
        let mut log = File::create(&path).unwrap();
        log.write_all(b"earlier\n").unwrap();
        let status = Command::new(std::env::current_exe().unwrap())
            .args(["a_standard_stream_adds", "--nocapture"])
            .env(CHILD, "1")
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .status();
        let text = fs::read_to_string(&path).unwrap();
        assert!(
            status.unwrap().success() && text.starts_with("earlier\n"),
            "{text}"
        );
        assert!(text.contains("[printed,out,error,printed]"), "{text}");
    }

    #[test]
    fn the_file_behind_another_descriptor_is_not_replaced() {
        let (_folder, path) = saved_once();
        let log = File::options().append(true).open(&path).unwrap();
        let name = PathBuf::from(format!("/dev/fd/{}", log.as_raw_fd()));
        assert!(
            save(&name, "second")
                .unwrap_err()
                .to_string()
                .contains("open stream")
        );
        assert_alone_with(&path, "first");
    }
}
