//! A file that takes its name only once it is whole.
//!
//! On Linux it has no name until then, so not even SIGKILL or a crash leaves it behind. Elsewhere,
//! and on file systems that lack `O_TMPFILE`, it has a temporary one that a signal handler removes.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

use tempfile::{Builder, TempPath};

const PREFIX: &str = ".qedcrypt-";

pub struct Staged {
    pub file: File,
    name: Option<TempPath>,
}

impl Staged {
    /// Starts a file that will be at `path`, with the Unix permissions `mode` less the umask.
    pub fn new(path: &Path, mode: u32) -> io::Result<Self> {
        match unnamed::create(folder(path), mode) {
            Some(file) => Ok(Self { file, name: None }),
            None => Self::named(folder(path), mode),
        }
    }

    fn named(folder: &Path, mode: u32) -> io::Result<Self> {
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, mode);
        #[cfg(not(unix))]
        let _ = mode;

        let mut names = temporary_names();
        let temporary = Builder::new().prefix(PREFIX).make_in(folder, |name| options.open(name))?;
        let (file, name) = temporary.into_parts();
        names.push(name.to_path_buf());
        Ok(Self { file, name: Some(name) })
    }

    /// Gives the file its name. Unless it `replaces`, this fails if the name is taken.
    pub fn commit(self, path: &Path, replaces: bool) -> io::Result<()> {
        let name = match self.name {
            Some(name) => name,
            None if !replaces => return unnamed::link(&self.file, path),
            // Only a rename replaces at one stroke, and it needs a name to start from.
            None => {
                let link = |name: &Path| unnamed::link(&self.file, name);
                Builder::new().prefix(PREFIX).make_in(folder(path), link)?.into_temp_path()
            }
        };
        Ok(if replaces { name.persist(path) } else { name.persist_noclobber(path) }?)
    }
}

pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Returns the names to remove on SIGINT, SIGTERM and SIGHUP.
fn temporary_names() -> MutexGuard<'static, Vec<PathBuf>> {
    static NAMES: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
    static HANDLER: Once = Once::new();
    let lock = || NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    HANDLER.call_once(|| {
        // Without a handler the run still works, and only an interruption leaves a file.
        let _ = ctrlc::set_handler(move || {
            let names = lock();
            for name in names.iter() {
                let _ = fs::remove_file(name);
            }
            std::process::exit(130);
        });
    });
    lock()
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn proc_path(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok()?);
        proc_path(&file).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, proc_path(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_folder: &Path, _mode: u32) -> Option<File> {
        None
    }

    pub fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Write;
    use std::os::unix::fs::PermissionsExt;
    use std::process::Command;

    use super::{Staged, fs};

    #[test]
    fn a_named_file_appears_whole_or_not_at_all() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        let staged = |text: &[u8]| {
            let mut staged = Staged::named(folder.path(), 0o600).unwrap();
            staged.file.write_all(text).unwrap();
            staged
        };
        drop(staged(b"dropped"));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
        staged(b"first").commit(&path, false).unwrap();
        assert_eq!(fs::metadata(&path).unwrap().permissions().mode() & 0o777, 0o600);
        staged(b"refused").commit(&path, false).unwrap_err();
        assert_eq!(fs::read(&path).unwrap(), b"first");
        staged(b"second").commit(&path, true).unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"second");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }

    /// Runs again as a child, which starts a file and then has itself terminated.
    #[test]
    fn a_signal_removes_a_named_file() {
        if let Some(folder) = std::env::var_os("STAGING_FOLDER") {
            let _staged = Staged::named(folder.as_ref(), 0o600).unwrap();
            assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
            Command::new("sh").args(["-c", "kill $PPID"]).status().unwrap();
            std::thread::sleep(std::time::Duration::from_secs(60));
            return;
        }
        let folder = tempfile::tempdir().unwrap();
        let mut child = Command::new(std::env::current_exe().unwrap());
        child.arg("a_signal_removes_a_named_file").env("STAGING_FOLDER", folder.path());
        assert_eq!(child.output().unwrap().status.code(), Some(130));
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);
    }
}
