//! `seal` and `open`.

use std::fs::File;
use std::io::{self, Read, Seek, Write};

use clap::{Args, ValueEnum, ValueHint};
use qedcrypt::Backend;
use qedcrypt::hpke::{aead::AnyAead, kem::AnyPrivateKey};
use qedcrypt::keys::{Key, PrivateKey};

use crate::failure::{Failure, Outcome, Status};
use crate::input::{Input, Source, check_distinct};
use crate::output::{Content, Destination};
use crate::sealed::{self, Error};

/// The files of both commands.
#[derive(Args)]
struct Files {
    /// The input
    #[arg(value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    input: Source,

    /// The recipient's key: the public one to seal, and the private one to open
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    key: Source,

    #[command(flatten)]
    destination: Destination,
}

impl Files {
    fn blame(&self, error: Error) -> Failure {
        match error {
            Error::Write(error) => Failure::io(&self.destination.output, &error),
            Error::Hpke(error) => Failure::key(&self.key, error),
            Error::WrongAlgorithm { .. } => Failure::about(Status::BadKey, &self.key, error),
            _ => blame_input(&self.input, error),
        }
    }
}

pub fn blame_input(input: &Source, error: Error) -> Failure {
    match error {
        Error::Read(error) => Failure::io(input, &error),
        Error::WrongKey | Error::Truncated | Error::Damaged { .. } => {
            Failure::about(Status::NotAuthentic, input, error)
        }
        _ => Failure::about(Status::BadInput, input, error),
    }
}

/// Encrypt a file of any size to a public key
#[derive(Args)]
#[command(after_help = "\
The key is for X-Wing, ML-KEM or X25519. A sealed file does not show who sealed it: for that, sign.

Examples:
  qedcrypt seal -k key.pub report.pdf -o report.sealed
  tar c src | qedcrypt seal -k key.pub > src.sealed")]
pub struct Seal {
    #[command(flatten)]
    files: Files,

    /// The cipher [default: aes-256-gcm where the processor has AES instructions]
    #[arg(long, value_name = "NAME", ignore_case = true)]
    aead: Option<Aead>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Aead {
    #[value(name = "aes-256-gcm")]
    Aes256Gcm,
    #[value(name = "chacha20-poly1305")]
    ChaCha20Poly1305,
}

/// Whether the library uses instructions for AES. Some processors have NEON without them.
fn has_aes_instructions() -> bool {
    match Backend::current() {
        Backend::Portable => false,
        #[cfg(target_arch = "aarch64")]
        Backend::Neon => std::arch::is_aarch64_feature_detected!("aes"),
        _ => true,
    }
}

pub fn seal(Seal { files, aead }: &Seal) -> Outcome {
    check_distinct(&[&files.key, &files.input])?;
    let recipient = files.key.key::<Key>()?.public_key().to_hpke();
    let recipient = recipient.map_err(|error| Failure::key(&files.key, error))?;
    let aead = match (aead, has_aes_instructions()) {
        (Some(Aead::ChaCha20Poly1305), _) | (None, false) => AnyAead::ChaCha20Poly1305,
        _ => AnyAead::Aes256Gcm,
    };
    let mut input = files.input.open()?;
    let mut output = files.destination.create(Content::BINARY, &[&files.key])?;
    if files.input.is_same_file(output.file()) {
        // As with `seal FILE >> FILE`, which would read its own output until the disk is full.
        return Err(Failure::about(Status::Usage, &files.input, "the input is also the output"));
    }
    sealed::seal(&recipient, aead, sealed::CHUNK_LEN, &mut input, output.file())
        .map_err(|error| files.blame(error))?;
    output.commit()
}

/// Decrypt a sealed file
#[derive(Args)]
#[command(after_help = "\
Nothing is written unless the whole file is authentic. So for standard output the input is read
twice, and a pipe is first copied, still sealed, to the temporary folder.

Examples:
  qedcrypt open -k key.pem report.sealed -o report.pdf
  qedcrypt open -k key.pem < src.sealed | tar x")]
pub struct Open {
    #[command(flatten)]
    files: Files,

    /// Pass each chunk on once it is authentic. If the command fails, the output is incomplete
    #[arg(long)]
    stream: bool,
}

pub fn open(Open { files, stream }: &Open) -> Outcome {
    check_distinct(&[&files.key, &files.input])?;
    let key = files.key.key::<PrivateKey>()?.to_hpke();
    let key = key.map_err(|error| Failure::key(&files.key, error))?;
    let mut input = files.input.open()?;
    let mut output = files.destination.create(Content::PLAINTEXT, &[&files.key])?;
    if output.is_stream() && !stream {
        input = authenticate(files, &key, input)?;
    }
    sealed::open(&key, &mut input, output.file()).map_err(|error| files.blame(error))?;
    output.commit()
}

/// Checks all of `input`, and returns it to be read again.
fn authenticate(files: &Files, key: &AnyPrivateKey, mut input: Input) -> Outcome<Input> {
    if input.remaining().is_some() {
        sealed::open(key, &mut input, &mut io::sink()).map_err(|error| files.blame(error))?;
        input.restart().map_err(|error| Failure::io(&files.input, &error))?;
        return Ok(input);
    }
    let copy = tempfile::tempfile().map_err(copy_failed);
    let mut tee = Tee { input, copy: copy.map_err(|error| Failure::io(&files.input, &error))? };
    sealed::open(key, &mut tee, &mut io::sink()).map_err(|error| files.blame(error))?;
    tee.copy.rewind().map_err(|error| Failure::io(&files.input, &error))?;
    Ok(Input::new(&files.input, tee.copy))
}

fn copy_failed(error: io::Error) -> io::Error {
    let folder = std::env::temp_dir();
    let advice = "set TMPDIR, or give --output or --stream";
    io::Error::other(format!("cannot keep a copy in {}: {error}; {advice}", folder.display()))
}

/// Keeps a copy of what is read.
struct Tee {
    input: Input,
    copy: File,
}

impl Read for Tee {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.copy.write_all(&buffer[..len]).map_err(copy_failed)?;
        Ok(len)
    }
}
