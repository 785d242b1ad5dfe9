//! `hash`: writing and checking lists of checksums.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader, Read};

use clap::{Args, ValueHint, value_parser};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::checksums::{Line, Style, escape};
use crate::failure::{Failure, Outcome, Status, warn};
use crate::hashes::Function;
use crate::input::{Input, Source};
use crate::output::print;

/// More than the longest digest and the longest path together.
const MAX_LINE_LEN: usize = 1 << 20;

/// Print or check checksums, in the format of sha256sum
#[derive(Args)]
#[command(after_help = "\
Examples:
  qedcrypt hash *.tar > SHA256SUMS
  qedcrypt hash --check SHA256SUMS
  printf abc | qedcrypt hash -a shake128 --length 16")]
pub struct Hash {
    /// The files to hash, or with --check the lists of checksums
    #[arg(value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    files: Vec<Source>,

    /// The hash function. With --check, a tagged line names its own
    #[arg(short, long, value_name = "NAME", default_value = "sha256", ignore_case = true)]
    algorithm: Function,

    /// The length of SHAKE's output [default: 32 for shake128, 64 for shake256]
    #[arg(short, long, value_name = "BYTES", value_parser = value_parser!(u16).range(1..))]
    length: Option<u16>,

    /// Write lines as `SHA256 (FILE) = DIGEST`
    #[arg(long, conflicts_with = "check")]
    tag: bool,

    /// Mark each name with a star. The digest is the same
    #[arg(short, long, conflicts_with = "check")]
    binary: bool,

    /// End lines with a zero byte, and leave names unescaped
    #[arg(short, long)]
    zero: bool,

    /// Check the files that the lists name
    #[arg(short, long, help_heading = "Checking")]
    check: bool,

    /// Pass over files that do not exist
    #[arg(long, requires = "check", help_heading = "Checking")]
    ignore_missing: bool,

    /// Print nothing for a file that matches
    #[arg(long, requires = "check", help_heading = "Checking")]
    quiet: bool,

    /// Print no verdict at all; the exit status gives it
    #[arg(long, requires = "check", help_heading = "Checking")]
    status: bool,

    /// Fail on a malformed line, and do not only warn
    #[arg(long, requires = "check", help_heading = "Checking")]
    strict: bool,
}

/// Goes on past a file that fails, and remembers the failure that matters most: the lowest status.
#[derive(Default)]
struct Tally {
    status: Option<Status>,
    mismatches: u64,
}

impl Tally {
    fn add(&mut self, failure: Failure) {
        let status = failure.report();
        self.status = Some(self.status.map_or(status, |earlier| earlier.min(status)));
        self.mismatches += u64::from(status == Status::NotAuthentic);
    }
}

pub fn run(hash: &Hash) -> Outcome {
    if hash.length.is_some() && !hash.algorithm.is_extendable() {
        return Err(Failure::new(Status::Usage, "--length is for shake128 and shake256 alone"));
    }
    let mut tally = Tally::default();
    for file in &hash.files {
        if hash.check { hash.check_list(file, &mut tally) } else { hash.write(file, &mut tally) }?;
    }
    match tally.mismatches {
        0 => {}
        _ if hash.status => {}
        1 => warn("1 checksum did not match"),
        count => warn(format_args!("{count} checksums did not match")),
    }
    tally.status.map_or(Ok(()), |status| Err(Failure::silent(status)))
}

impl Hash {
    fn write(&self, file: &Source, tally: &mut Tally) -> Outcome {
        let function = self.algorithm;
        let len = self.length.map_or(function.digest_len(), usize::from);
        match file.open().and_then(|input| function.digest(input, len)) {
            Ok(digest) => {
                let name = file.path().as_os_str().as_encoded_bytes().to_vec();
                let style = Style { tagged: self.tag, binary: self.binary, zero: self.zero };
                print(Line { function, digest, name }.to_bytes(style))?;
            }
            Err(failure) => tally.add(failure),
        }
        Ok(())
    }

    fn check_list(&self, list: &Source, tally: &mut Tally) -> Outcome {
        let mut reader = match list.file() {
            Ok(file) => BufReader::new(without_mark(file)),
            Err(error) => {
                tally.add(Failure::io(list, &error));
                return Ok(());
            }
        };
        let (mut parsed, mut checked, mut malformed) = (false, false, Vec::new());
        for number in 1_u64.. {
            let text = match self.next_line(&mut reader) {
                Ok(Some(text)) => text,
                Ok(None) => break,
                Err(error) => {
                    tally.add(Failure::io(list, &error));
                    return Ok(());
                }
            };
            if text.trim_ascii().is_empty() || text.starts_with(b"#") {
                continue;
            }
            match self.parse(&text, list) {
                Some((line, file)) => {
                    parsed = true;
                    checked |= self.check_file(&line, &file, tally)?;
                }
                None if malformed.len() < 10 => malformed.push(number.to_string()),
                None => {}
            }
        }
        let tag = self.algorithm.tag();
        if !parsed {
            let cause = format_args!("no line is a checksum for {tag}; see --algorithm");
            tally.add(Failure::about(Status::BadInput, list, cause));
        } else if !checked {
            tally.add(Failure::about(Status::Io, list, "none of its files exists"));
        } else if !malformed.is_empty() {
            let message =
                format!("{list}: not a checksum for {tag}: line {}", malformed.join(", "));
            if self.strict {
                tally.add(Failure::new(Status::BadInput, message));
            } else if !self.status {
                warn(message);
            }
        }
        Ok(())
    }

    /// Returns the next line without its end, or `None` at the end of the list.
    fn next_line(&self, reader: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
        let (end, mut line) = (if self.zero { 0 } else { b'\n' }, Vec::new());
        match reader.take(MAX_LINE_LEN as u64).read_until(end, &mut line)? {
            0 => return Ok(None),
            MAX_LINE_LEN => return Err(io::Error::other("a line is too long to be a checksum")),
            _ => {}
        }
        line.pop_if(|last| *last == end);
        line.pop_if(|last| *last == b'\r' && !self.zero);
        Ok(Some(line))
    }

    /// Takes a line only if its digest has the length that is asked for, so that a list cannot
    /// weaken SHAKE by cutting its output short.
    fn parse(&self, text: &[u8], list: &Source) -> Option<(Line, Source)> {
        let line = Line::parse(text, self.algorithm)?;
        let (len, full) = (line.digest.len(), line.function.digest_len());
        let fits = match self.length {
            _ if !line.function.is_extendable() => len == full,
            Some(asked) => len == asked.into(),
            None => len >= full,
        };
        let file = Source::from(path(&line.name)?);
        (fits && !(file.is_standard() && list.is_standard())).then_some((line, file))
    }

    /// Prints the verdict on one file, and returns whether there is one.
    fn check_file(&self, line: &Line, file: &Source, tally: &mut Tally) -> Outcome<bool> {
        let digest = match file.file() {
            Err(error) if self.ignore_missing && error.kind() == io::ErrorKind::NotFound => {
                return Ok(false);
            }
            Err(error) => Err(Failure::io(file, &error)),
            Ok(opened) => line.function.digest(Input::new(file, opened), line.digest.len()),
        };
        let verdict = match digest {
            Ok(digest) if digest == line.digest && self.quiet => return Ok(true),
            Ok(digest) if digest == line.digest => "OK",
            Ok(_) => {
                tally.add(Failure::silent(Status::NotAuthentic));
                "FAILED"
            }
            Err(failure) => {
                tally.add(failure);
                "FAILED open or read"
            }
        };
        if !self.status {
            // `sha256sum` escapes a name here only if it would span lines.
            let spans_lines = line.name.contains(&b'\n');
            let (start, name) =
                if spans_lines { escape(&line.name) } else { (&b""[..], line.name.clone()) };
            print([start, &name, b": ", verdict.as_bytes(), b"\n"].concat())?;
        }
        Ok(true)
    }
}

/// Drops a byte-order mark, and turns UTF-16 that has one into UTF-8. Other bytes pass unchanged.
fn without_mark(list: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(list)
}

#[cfg(unix)]
fn path(name: &[u8]) -> Option<OsString> {
    (!name.contains(&0)).then(|| std::os::unix::ffi::OsStringExt::from_vec(name.to_vec()))
}

#[cfg(not(unix))]
fn path(name: &[u8]) -> Option<OsString> {
    str::from_utf8(name).ok().map(OsString::from)
}
