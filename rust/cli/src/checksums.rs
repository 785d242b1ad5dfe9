//! The lines of a checksum file, as `sha256sum` writes and reads them.

use clap::ValueEnum;

use crate::hashes::Function;

/// How a line is written.
#[derive(Clone, Copy)]
pub struct Style {
    /// `SHA256 (name) = digest`, in place of `digest  name`.
    pub tagged: bool,
    /// A star before the name.
    pub binary: bool,
    /// A zero byte ends the line, and nothing is escaped.
    pub zero: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Line {
    pub function: Function,
    pub digest: Vec<u8>,
    pub name: Vec<u8>,
}

/// The bytes of a name that are escaped, and the letter after the backslash.
const ESCAPES: [(u8, u8); 3] = [(b'\\', b'\\'), (b'\n', b'n'), (b'\r', b'r')];

/// Returns the backslash that starts the line if `name` needs escapes, and the name with them.
pub fn escape(name: &[u8]) -> (&'static [u8], Vec<u8>) {
    let mut escaped = Vec::new();
    for &byte in name {
        match ESCAPES.iter().find(|(plain, _)| *plain == byte) {
            Some(&(_, letter)) => escaped.extend([b'\\', letter]),
            None => escaped.push(byte),
        }
    }
    (if escaped == name { b"" } else { b"\\" }, escaped)
}

fn unescape(escaped: &[u8]) -> Option<Vec<u8>> {
    let (mut name, mut bytes) = (Vec::new(), escaped.iter());
    while let Some(&byte) = bytes.next() {
        name.push(if byte == b'\\' {
            let next = bytes.next()?;
            ESCAPES.iter().find(|(_, letter)| letter == next)?.0
        } else {
            byte
        });
    }
    Some(name)
}

impl Line {
    pub fn to_bytes(&self, style: Style) -> Vec<u8> {
        let (start, name) =
            if style.zero { (&b""[..], self.name.clone()) } else { escape(&self.name) };
        let digest = base16ct::lower::encode_string(&self.digest).into_bytes();
        let end = if style.zero { b"\0" } else { b"\n" };
        if style.tagged {
            [start, self.function.tag().as_bytes(), b" (", &name, b") = ", &digest, end].concat()
        } else {
            [start, &digest, if style.binary { b" *" } else { b"  " }, &name, end].concat()
        }
    }

    /// Parses a line without its end. One that has no tag is for `default`.
    pub fn parse(line: &[u8], default: Function) -> Option<Self> {
        let line = line.trim_ascii_start();
        let (is_escaped, line) =
            line.strip_prefix(b"\\").map_or((false, line), |rest| (true, rest));
        let (function, digest, name) = tagged(line).or_else(|| untagged(line, default))?;
        let digest =
            base16ct::mixed::decode_vec(digest).ok().filter(|digest| !digest.is_empty())?;
        let name = if is_escaped { unescape(name)? } else { name.to_vec() };
        (!name.is_empty()).then_some(Self { function, digest, name })
    }
}

type Fields<'a> = (Function, &'a [u8], &'a [u8]);

fn tagged(line: &[u8]) -> Option<Fields<'_>> {
    let open = line.iter().position(|&byte| byte == b'(')?;
    let tag = line[..open].trim_ascii_end();
    let function = Function::value_variants().iter().find(|each| each.tag().as_bytes() == tag)?;
    let close = line.iter().rposition(|&byte| byte == b')')?;
    let digest = line[close + 1..].trim_ascii().strip_prefix(b"=")?.trim_ascii();
    Some((*function, digest, line.get(open + 1..close)?))
}

fn untagged(line: &[u8], function: Function) -> Option<Fields<'_>> {
    let (digest, rest) = line.split_at(line.iter().position(|byte| b" \t".contains(byte))?);
    match rest {
        [_, b' ' | b'*', name @ ..] | [_, name @ ..] => Some((function, digest, name)),
        [] => None,
    }
}
