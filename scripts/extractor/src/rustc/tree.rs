//! Reads the output of Rust's `{:#?}`, which has one value or one bracket to a line.

use crate::error::{Error, Result, Span};

/// A value: an atom such as `3`, or a head such as `Some(` and what its brackets hold.
#[derive(Debug, Default)]
pub struct Node<'a> {
    /// The name of the field that holds the value, or nothing.
    key: &'a str,
    /// The atom, or the head with its opening bracket.
    text: &'a str,
    pub children: Vec<Node<'a>>,
}

/// Reads the values in `dump`, leaving out what the fields named in `ignored` hold.
pub fn parse<'a>(dump: &'a str, ignored: &[&str]) -> Result<Vec<Node<'a>>> {
    let mut open = Vec::new();
    let mut current = Node::default();
    for line in dump.lines().map(str::trim_ascii).filter(|line| !line.is_empty()) {
        if matches!(line, "}," | ")," | "]," | "}" | ")" | "]") {
            let outer = open.pop().ok_or_else(|| malformed("an unmatched bracket"))?;
            let finished = std::mem::replace(&mut current, outer);
            if !ignored.contains(&finished.key) {
                current.children.push(finished);
            }
            continue;
        }
        let is_name = |key: &str| key.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_');
        let (key, text) = line.split_once(": ").filter(|(k, _)| is_name(k)).unwrap_or(("", line));
        let node = Node { key, text: text.strip_suffix(',').unwrap_or(text), children: Vec::new() };
        if text.ends_with(['{', '(', '[']) {
            open.push(std::mem::replace(&mut current, node));
        } else {
            current.children.push(node);
        }
    }
    if open.is_empty() { Ok(current.children) } else { Err(malformed("an unclosed bracket")) }
}

/// The error for a dump that does not have the expected form.
pub fn malformed(what: impl std::fmt::Display) -> Error {
    Error::new(format!("cannot read rustc's dump: {what}"))
}

impl<'a> Node<'a> {
    /// The atom, or the head without its bracket.
    pub fn head(&self) -> &'a str {
        self.text.trim_end_matches(['{', '(', '[', ' '])
    }

    pub fn field(&self, key: &str) -> Result<&Self> {
        let found = self.children.iter().find(|child| child.key == key);
        found.ok_or_else(|| malformed(format!("no `{key}` in `{}`", self.head())))
    }

    /// Follows a chain of fields.
    pub fn path(&self, keys: &[&str]) -> Result<&Self> {
        keys.iter().try_fold(self, |node, key| node.field(key))
    }

    pub fn child(&self, index: usize) -> Result<&Self> {
        let found = self.children.get(index);
        found.ok_or_else(|| malformed(format!("no part {index} in `{}`", self.head())))
    }

    /// The first child with this head.
    pub fn find(&self, head: &str) -> Result<&Self> {
        let found = self.children.iter().find(|child| child.head() == head);
        found.ok_or_else(|| malformed(format!("no `{head}` in `{}`", self.head())))
    }

    /// What a `Some` holds.
    pub fn optional(&self) -> Option<&Self> {
        self.children.first().filter(|_| self.head() == "Some")
    }

    /// The last number in the value, as in `e12`, `Node(12)` and `HirId(….12)`.
    pub fn number<T: std::str::FromStr>(&self) -> Result<T> {
        let text = self.flat();
        let digits = text.split(|c: char| !c.is_ascii_digit()).rfind(|part| !part.is_empty());
        digits.and_then(|d| d.parse().ok()).ok_or_else(|| malformed(format!("the number `{text}`")))
    }

    /// The value as `{:?}` writes it.
    pub fn flat(&self) -> String {
        let part = |child: &Self| match child.key {
            "" => child.flat(),
            key => format!("{key}: {}", child.flat()),
        };
        let parts = self.children.iter().map(part).collect::<Vec<_>>().join(", ");
        match self.text.chars().last() {
            Some('{') => format!("{} {parts} }}", self.text),
            Some('(') => format!("{}{parts})", self.text),
            Some('[') => format!("{}{parts}]", self.text),
            _ => self.text.to_owned(),
        }
    }

    /// The value's `span`, if it lies in the crate. Other crates' files have absolute paths.
    pub fn span(&self) -> Option<Span> {
        let mut parts = self.field("span").ok()?.text.split(':');
        let (file, line) = (parts.next()?, parts.next()?.parse().ok()?);
        let foreign = file.starts_with('/') || file.starts_with("library/");
        (!foreign).then(|| Span { file: file.to_owned(), line })
    }
}
