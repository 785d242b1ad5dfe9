//! Tests of the command, run as a user would, each in a folder of its own.
#![cfg(unix)]

mod hash;
mod keys;
mod openssl;
mod outputs;
mod samples;
mod sealing;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

const QEDCRYPT: &str = env!("CARGO_BIN_EXE_qedcrypt");

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Returns a folder with the keys `key` and `pub`.
    fn with_keys(algorithm: &str) -> Self {
        let folder = Self::new();
        folder.ok(&format!("qedcrypt keygen {algorithm} -o key --public pub"));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Prepares a line of the shell, with our command on its path.
    fn shell(&self, line: &str) -> Command {
        let ours = PathBuf::from(QEDCRYPT).with_file_name("");
        let others = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&others)));
        let mut command = Command::new("sh");
        command.args(["-c", line]).current_dir(&self.0).env("PATH", path.unwrap());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn run(&self, line: &str) -> Output {
        self.shell(line).output().unwrap()
    }

    /// Runs a line that must succeed and say nothing on standard error, and returns its output.
    #[track_caller]
    fn ok(&self, line: &str) -> String {
        let output = self.run(line);
        assert!(output.status.success() && output.stderr.is_empty(), "{line}: {output:?}");
        String::from_utf8_lossy(&output.stdout).into()
    }

    /// Runs a line that must fail with this status and these words, and leave no output anywhere.
    #[track_caller]
    fn fails(&self, line: &str, status: i32, words: &str) {
        let before = self.names();
        let output = self.run(line);
        let message = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{line}: {message}");
        assert!(message.contains(words), "{line}: {message}");
        assert!(output.stdout.is_empty(), "{line}");
        assert_eq!(self.names(), before, "{line}");
    }

    /// Starts a line, and feeds it `input` without ending that.
    fn start(&self, line: &str, input: &[u8]) -> std::process::Child {
        let mut child = self.shell(line).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        child
    }
}

fn random(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(len as u64).fill(&mut bytes);
    bytes
}
