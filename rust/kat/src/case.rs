//! One line of a known-answer file, and the ways in which running it can end badly.

use std::collections::BTreeSet;

use serde_json::{Map, Value};

/// The steps from one Monte Carlo checkpoint to the next.
pub const MONTE_CARLO_STEPS: usize = 1000;

/// The longest output that a case may ask for, so that a mistyped length is a plain failure.
const MAX_OUTPUT_LEN: usize = 1 << 24;

pub enum Failure {
    /// The case itself is unusable.
    Malformed(String),
    /// The library refused an input. That is the right result for a case with `valid: false`.
    Rejected(String),
    /// The library's result is not the expected one.
    Wrong(String),
}

impl From<qedcrypt::Error> for Failure {
    fn from(error: qedcrypt::Error) -> Self {
        Self::Rejected(error.to_string())
    }
}

pub type Outcome<T = ()> = Result<T, Failure>;

/// A flat JSON object.
pub struct Case(Map<String, Value>);

impl Case {
    pub fn parse(line: &str) -> Result<Self, String> {
        let fields = serde_json::from_str(line);
        fields.map(Self).map_err(|error| format!("not a JSON object: {error}"))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Reads a field with `convert`, which gives `None` unless the value is of the `kind` named.
    fn field<'a, T>(
        &'a self,
        name: &str,
        kind: &str,
        convert: impl FnOnce(&'a Value) -> Option<T>,
    ) -> Outcome<T> {
        let Some(value) = self.0.get(name) else {
            return Err(Failure::Malformed(format!("missing field `{name}`")));
        };
        convert(value).ok_or_else(|| Failure::Malformed(format!("field `{name}` is not {kind}")))
    }

    pub fn text(&self, name: &str) -> Outcome<&str> {
        self.field(name, "a string", Value::as_str)
    }

    pub fn bytes(&self, name: &str) -> Outcome<Vec<u8>> {
        self.field(name, "bytes in hex", |value| hex::decode(value.as_str()?).ok())
    }

    /// Reads an input whose length the library fixes by its type, which so rejects any other.
    pub fn array<const N: usize>(&self, name: &str) -> Outcome<[u8; N]> {
        self.bytes(name)?.try_into().map_err(|bytes: Vec<u8>| {
            Failure::Rejected(format!("`{name}` has {} bytes, not {N}", bytes.len()))
        })
    }

    pub fn number(&self, name: &str) -> Outcome<usize> {
        self.field(name, "a natural number", |value| value.as_u64()?.try_into().ok())
    }

    /// Reads a number whose range the library fixes by its type, which so rejects any other.
    pub fn integer<T: TryFrom<usize>>(&self, name: &str) -> Outcome<T> {
        let number = self.number(name)?;
        number.try_into().map_err(|_| Failure::Rejected(format!("`{name}` is too large")))
    }

    pub fn output_len(&self, name: &str, min: usize) -> Outcome<usize> {
        let len = self.number(name)?;
        if (min..=MAX_OUTPUT_LEN).contains(&len) {
            Ok(len)
        } else {
            Err(Failure::Malformed(format!("field `{name}` is outside {min}..={MAX_OUTPUT_LEN}")))
        }
    }

    pub fn flag(&self, name: &str) -> Outcome<bool> {
        self.field(name, "true or false", Value::as_bool)
    }

    /// Returns each number that follows one of `prefixes` in a field's name.
    pub fn indices(&self, prefixes: &[&str]) -> BTreeSet<usize> {
        let index = |name: &str| prefixes.iter().find_map(|p| name.strip_prefix(p)?.parse().ok());
        self.0.keys().filter_map(|name| index(name)).collect()
    }

    /// Checks `param`, for an algorithm that has one parameter set.
    pub fn require_parameter_set(&self, name: &str) -> Outcome {
        let given = self.text("param")?;
        if given == name { Ok(()) } else { Err(unknown_parameter_set(given)) }
    }

    /// Whether the operation must succeed.
    pub fn is_valid(&self) -> Outcome<bool> {
        if self.has("valid") { self.flag("valid") } else { Ok(true) }
    }

    /// Does as [`expect`](Self::expect), for a value that not every source gives.
    pub fn expect_if_given(&self, name: &str, actual: &[u8]) -> Outcome {
        if self.has(name) { self.expect(name, actual) } else { Ok(()) }
    }

    /// Compares a result with the field that holds its expected value. An invalid case has none.
    pub fn expect(&self, name: &str, actual: &[u8]) -> Outcome {
        if !self.is_valid()? {
            return Ok(());
        }
        compare(name, &self.bytes(name)?, actual)
    }
}

/// Fails unless a result is the value expected for the field `name`.
pub fn compare(name: &str, expected: &[u8], actual: &[u8]) -> Outcome {
    let difference = match expected.iter().zip(actual).position(|(a, b)| a != b) {
        Some(at) => format!("byte {at} is {:02x}, expected {:02x}", actual[at], expected[at]),
        None if expected.len() == actual.len() => return Ok(()),
        None => format!("{} bytes, expected {}", actual.len(), expected.len()),
    };
    Err(Failure::Wrong(format!("wrong `{name}`: {difference}")))
}

pub fn unknown_parameter_set(name: &str) -> Failure {
    Failure::Malformed(format!("unknown parameter set `{name}`"))
}
