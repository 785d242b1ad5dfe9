//! The sealed file: a header, then chunks that one HPKE context seals in order.
//!
//! `docs/sealed-files.md` defines the format. Every release must open what an earlier one sealed.

use std::fmt::{self, Display, Formatter};
use std::io::{self, Read, Write};

use qedcrypt::hpke::aead::{Aead, AnyAead};
use qedcrypt::hpke::kdf::{AnyKdf, Kdf};
use qedcrypt::hpke::kem::{AnyKem, AnyPrivateKey, AnyPublicKey, Kem};
use qedcrypt::hpke::{Mode, Suite, TAG_LEN};
use qedcrypt::keys::Algorithm;
use zeroize::Zeroizing;

pub const MAGIC: &[u8; 16] = b"qedcrypt-sealed\n";
pub const VERSION: u8 = 1;

/// The chunks that we write. They stay in a core's cache between the read and the write.
pub const CHUNK_LEN: u32 = 128 << 10;

/// The longest chunk that a file may claim, which bounds the reader's memory.
pub const MAX_CHUNK_LEN: u32 = 4 << 20;

/// The length of the header before `enc`.
const PARAMETERS_LEN: usize = MAGIC.len() + 1 + 6 + 4;

// The associated data of each kind of message.
const HEADER: &[u8] = &[0];
const FULL_CHUNK: &[u8] = &[1];
const LAST_CHUNK: &[u8] = &[2];

#[derive(Debug)]
pub enum Error {
    Read(io::Error),
    Write(io::Error),
    /// The recipient's key or the random source, when sealing.
    Hpke(qedcrypt::Error),
    NotSealed,
    UnknownVersion(u8),
    UnknownSuite(qedcrypt::Error),
    BadChunkLen(u32),
    WrongAlgorithm {
        file: AnyKem,
        key: AnyKem,
    },
    WrongKey,
    Truncated,
    Damaged {
        offset: u64,
        is_last: bool,
    },
}

impl Display for Error {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Read(error) | Self::Write(error) => error.fmt(f),
            Self::Hpke(error) => error.fmt(f),
            Self::NotSealed => f.write_str("this is not a sealed file"),
            Self::UnknownVersion(version) => {
                write!(f, "the sealed file has version {version}, and this release opens {VERSION}")
            }
            Self::UnknownSuite(error) => write!(f, "the header cannot be used: {error}"),
            Self::BadChunkLen(len) => {
                write!(f, "the header claims chunks of {len} bytes, not 1 to {MAX_CHUNK_LEN}")
            }
            Self::WrongAlgorithm { file, key } => {
                let (file, key) = (kem_name(*file), kem_name(*key));
                write!(f, "the file is sealed to a key for {file}, but this key is for {key}")
            }
            Self::WrongKey => {
                f.write_str("the file is sealed to another key, or its header is damaged")
            }
            Self::Truncated => f.write_str("the sealed file is truncated"),
            Self::Damaged { offset, is_last: false } => {
                write!(
                    f,
                    "the chunk at byte {offset} is damaged or out of order, or data is appended"
                )
            }
            Self::Damaged { offset, is_last: true } => {
                write!(
                    f,
                    "the last chunk, at byte {offset}, is damaged or truncated, or data is appended"
                )
            }
        }
    }
}

pub fn kem_name(kem: AnyKem) -> &'static str {
    let algorithm = Algorithm::ALL.iter().find(|algorithm| algorithm.hpke_kem() == Some(kem));
    algorithm.map_or("an unknown algorithm", |algorithm| algorithm.name())
}

/// Fills `buffer` unless the input ends first, and returns how much was read.
pub fn fill(input: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut len = 0;
    while len < buffer.len() {
        match input.read(&mut buffer[len..]) {
            Ok(0) => break,
            Ok(more) => len += more,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(len)
}

/// What the header says before `enc`. Its bytes are HPKE's `info`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameters {
    pub suite: Suite,
    pub chunk_len: u32,
}

impl Parameters {
    fn to_bytes(self) -> Vec<u8> {
        let ids = [self.suite.kem.id(), self.suite.kdf.id(), self.suite.aead.id()];
        let ids = ids.map(u16::to_be_bytes);
        [MAGIC.as_slice(), &[VERSION], ids.as_flattened(), &self.chunk_len.to_be_bytes()].concat()
    }

    pub fn read(input: &mut impl Read) -> Result<Self, Error> {
        let mut bytes = [0; PARAMETERS_LEN];
        let len = fill(input, &mut bytes).map_err(Error::Read)?;
        let [magic @ .., version, k0, k1, f0, f1, a0, a1, c0, c1, c2, c3] = bytes;
        if len == 0 || !MAGIC.starts_with(&magic[..len.min(MAGIC.len())]) {
            return Err(Error::NotSealed);
        }
        if len > MAGIC.len() && version != VERSION {
            return Err(Error::UnknownVersion(version));
        }
        if len < PARAMETERS_LEN {
            return Err(Error::Truncated);
        }
        let [kem, kdf, aead] = [[k0, k1], [f0, f1], [a0, a1]].map(u16::from_be_bytes);
        let suite = Suite::from_ids(kem, kdf, aead).map_err(Error::UnknownSuite)?;
        if suite.aead == AnyAead::ExportOnly {
            return Err(Error::UnknownSuite(qedcrypt::Error::ExportOnly));
        }
        match u32::from_be_bytes([c0, c1, c2, c3]) {
            chunk_len @ 1..=MAX_CHUNK_LEN => Ok(Self { suite, chunk_len }),
            chunk_len => Err(Error::BadChunkLen(chunk_len)),
        }
    }

    /// The length of `enc` and of the header's tag.
    fn rest_len(self) -> usize {
        self.suite.kem.encapsulation_len() + TAG_LEN
    }

    /// Returns the length of the plaintext if `len` bytes follow these parameters, unless no whole
    /// file has so many.
    pub fn plaintext_len(self, len: u64) -> Option<u64> {
        let (body, chunk_len) =
            (len.checked_sub(self.rest_len() as u64)?, u64::from(self.chunk_len));
        let sealed_len = chunk_len + TAG_LEN as u64;
        Some(body / sealed_len * chunk_len + (body % sealed_len).checked_sub(TAG_LEN as u64)?)
    }

    fn buffer(self) -> Zeroizing<Vec<u8>> {
        Zeroizing::new(vec![0; self.chunk_len as usize + TAG_LEN])
    }
}

pub fn seal(
    recipient: &AnyPublicKey,
    aead: AnyAead,
    chunk_len: u32,
    input: &mut impl Read,
    output: &mut impl Write,
) -> Result<(), Error> {
    let suite = Suite::new(recipient.kem(), AnyKdf::HkdfSha512, aead);
    let parameters = Parameters { suite, chunk_len };
    let info = parameters.to_bytes();
    let (enc, mut sender) =
        suite.setup_sender(recipient, &info, Mode::Base).map_err(Error::Hpke)?;
    let tag = sender.seal_detached(HEADER, &mut []).map_err(Error::Hpke)?;
    let mut header = [&info, enc.as_bytes(), tag.as_bytes()].concat();

    let (mut buffer, chunk_len) = (parameters.buffer(), chunk_len as usize);
    loop {
        let len = fill(input, &mut buffer[..chunk_len]).map_err(Error::Read)?;
        let (chunk, is_last) = (&mut buffer[..len + TAG_LEN], len < chunk_len);
        let aad = if is_last { LAST_CHUNK } else { FULL_CHUNK };
        sender.seal_in_place(aad, chunk).map_err(Error::Hpke)?;
        // The header waits for the first chunk, so an input that cannot be read gives no output.
        output.write_all(&std::mem::take(&mut header)).map_err(Error::Write)?;
        output.write_all(chunk).map_err(Error::Write)?;
        if is_last {
            return Ok(());
        }
    }
}

/// Writes each chunk once it is authenticated. Only `Ok` says that the plaintext is whole.
pub fn open(
    key: &AnyPrivateKey,
    input: &mut impl Read,
    output: &mut impl Write,
) -> Result<(), Error> {
    let parameters = Parameters::read(input)?;
    let suite = parameters.suite;
    if suite.kem != key.kem() {
        return Err(Error::WrongAlgorithm { file: suite.kem, key: key.kem() });
    }
    let mut rest = vec![0; parameters.rest_len()];
    if fill(input, &mut rest).map_err(Error::Read)? < rest.len() {
        return Err(Error::Truncated);
    }
    let (enc, tag) = rest.split_at(rest.len() - TAG_LEN);
    let receiver = suite.setup_receiver(key, enc, &parameters.to_bytes(), Mode::Base);
    let mut receiver = receiver.map_err(|_| Error::WrongKey)?;
    receiver.open_detached(HEADER, &mut [], tag).map_err(|_| Error::WrongKey)?;

    let (mut buffer, mut offset) = (parameters.buffer(), (PARAMETERS_LEN + rest.len()) as u64);
    loop {
        let len = fill(input, &mut buffer).map_err(Error::Read)?;
        if len < TAG_LEN {
            return Err(Error::Truncated);
        }
        let is_last = len < buffer.len();
        let aad = if is_last { LAST_CHUNK } else { FULL_CHUNK };
        let plaintext = receiver.open_in_place(aad, &mut buffer[..len]);
        let plaintext = plaintext.map_err(|_| Error::Damaged { offset, is_last })?;
        output.write_all(plaintext).map_err(Error::Write)?;
        if is_last {
            return Ok(());
        }
        offset += len as u64;
    }
}
