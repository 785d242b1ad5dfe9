//! PEM, written as RFC 7468 has it, and read as people save it.
//!
//! The `pem-rfc7468` crate reads only the strict form, so this finds the blocks itself.

use super::Error;
use super::error::printable;
use super::stored::{Secret, Stored};
use alloc::vec::Vec;
use base64ct::{Base64, Encoding};
use pkcs8::der::pem::{self, LineEnding};

const BEGIN: &[u8] = b"-----BEGIN ";
const END: &[u8] = b"-----END ";
const DASHES: &[u8] = b"-----";

const PRIVATE: [&str; 2] = ["PRIVATE KEY", "QEDCRYPT FRODOKEM PRIVATE KEY"];
const PUBLIC: [&str; 2] = ["PUBLIC KEY", "QEDCRYPT FRODOKEM PUBLIC KEY"];

pub(super) fn encode(stored: &Stored<'_>, der: &[u8]) -> Result<Secret, Error> {
    let labels = if stored.is_private() { PRIVATE } else { PUBLIC };
    let label = labels[usize::from(stored.algorithm.oid().is_none())];
    let text = pem::encode_string(label, LineEnding::LF, der).map_err(Error::bad_der)?;
    Ok(text.into_bytes().into())
}

/// Returns the DER of the file's key, or `None` if it has no block. Of a private and a public key,
/// this takes the kind that is preferred. Blocks of other kinds are passed over.
pub(super) fn decode(file: &[u8], prefers_private: bool) -> Result<Option<Secret>, Error> {
    let text = narrow(file);
    let blocks = blocks(&text);
    let of_kind = |labels: [&'static str; 2]| {
        blocks.iter().filter(move |block| labels.map(str::as_bytes).contains(&block.label))
    };
    let is_encrypted = blocks.iter().any(Block::is_encrypted);
    for labels in if prefers_private { [PRIVATE, PUBLIC] } else { [PUBLIC, PRIVATE] } {
        let mut keys = of_kind(labels).map(Block::decode);
        if let Some(first) = keys.next().transpose()? {
            for other in keys {
                let other = other?;
                if other.len() != first.len() || !crate::ct::verify(&other, &first) {
                    return Err(Error::SeveralKeys);
                }
            }
            return Ok(Some(first));
        }
        if labels == PRIVATE && is_encrypted {
            return Err(Error::Encrypted);
        }
    }
    match blocks.first() {
        None if find(&text, BEGIN).is_some() || find(&text, END).is_some() => Err(Error::Truncated),
        None => Ok(None),
        Some(block) => Err(Error::OtherBlock { label: printable(block.label) }),
    }
}

/// Returns the text without the zero bytes that UTF-16 and UTF-32, in either order, add to ASCII.
fn narrow(file: &[u8]) -> Secret {
    // Room for all of it, as growing would leave a copy behind.
    let mut text = Secret::new(Vec::with_capacity(file.len()));
    text.extend(file.iter().filter(|&&byte| byte != 0));
    text
}

fn find(text: &[u8], marker: &[u8]) -> Option<usize> {
    // The first test turns each base64 character away alike, whatever its value.
    text.windows(marker.len()).position(|window| window[0] == marker[0] && window == marker)
}

/// Returns what is before the first `marker` and what is after it.
fn split<'a>(text: &'a [u8], marker: &[u8]) -> Option<(&'a [u8], &'a [u8])> {
    find(text, marker).map(|at| (&text[..at], &text[at + marker.len()..]))
}

struct Block<'a> {
    label: &'a [u8],
    /// All up to the next block, if there is one.
    rest: &'a [u8],
}

fn blocks(mut text: &[u8]) -> Vec<Block<'_>> {
    let mut blocks = Vec::new();
    while let Some((_, after)) = split(text, BEGIN) {
        let (block, others) = after.split_at(find(after, BEGIN).unwrap_or(after.len()));
        blocks.extend(split(block, DASHES).map(|(label, rest)| Block { label, rest }));
        text = others;
    }
    blocks
}

impl Block<'_> {
    /// Recognises PKCS#8's encryption, and that of RFC 1421, which has a header.
    fn is_encrypted(&self) -> bool {
        self.label == b"ENCRYPTED PRIVATE KEY"
            || self.rest.trim_ascii_start().starts_with(b"Proc-Type: 4,ENCRYPTED")
    }

    fn decode(&self) -> Result<Secret, Error> {
        if self.is_encrypted() {
            return Err(Error::Encrypted);
        }
        let (body, after) = split(self.rest, END).ok_or(Error::Truncated)?;
        if split(after, DASHES).ok_or(Error::Truncated)?.0 != self.label {
            return Err(Error::Malformed { reason: "its BEGIN and END lines differ" });
        }
        let mut bytes = without_space(body);
        if !bytes.len().is_multiple_of(4) {
            return Err(Error::Malformed {
                reason: "its base64 is truncated, or has a stray character",
            });
        }
        let len = Base64::decode_in_place(&mut bytes)
            .map_err(|_| Error::Malformed { reason: "its PEM block is not base64" })?
            .len();
        bytes.truncate(len);
        Ok(bytes)
    }
}

/// Drops white space and no-break spaces, and the `\n` and `\r` of a key that was kept in a string.
///
/// Every base64 character takes the same branches.
fn without_space(mut body: &[u8]) -> Secret {
    let mut kept = Secret::new(Vec::with_capacity(body.len()));
    while let Some((&byte, rest)) = body.split_first() {
        body = rest;
        if byte <= b' ' || byte == 0xa0 {
            continue;
        }
        match (byte, rest) {
            (b'\\', [b'n' | b'r', after @ ..]) | (0xc2, [0xa0, after @ ..]) => body = after,
            _ => kept.push(byte),
        }
    }
    kept
}
