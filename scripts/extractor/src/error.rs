//! What stops an extraction.

use std::fmt;

/// A line of the crate's source. The file is relative to the crate's workspace.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span {
    pub file: String,
    pub line: u32,
}

/// A failure, with its place in the source if it has one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Error {
    pub span: Option<Span>,
    pub message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self { span: None, message: message.into() }
    }

    /// The error for a construct outside the supported subset.
    pub fn unsupported(construct: impl fmt::Display) -> Self {
        Self::new(format!("unsupported: {construct}"))
    }

    /// Places the error at `span`, unless it has a place already.
    #[must_use]
    pub fn at(mut self, span: &Span) -> Self {
        self.span.get_or_insert_with(|| span.clone());
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.span {
            Some(span) => write!(f, "{}:{}: {}", span.file, span.line, self.message),
            None => f.write_str(&self.message),
        }
    }
}

/// Fails with [`Error::unsupported`].
pub fn unsupported<T, E: From<Error>>(construct: impl fmt::Display) -> std::result::Result<T, E> {
    Err(Error::unsupported(construct).into())
}
