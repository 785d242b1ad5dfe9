//! The list of what is timed: each entry is one library's way to do one operation.

use std::hint::black_box;

use qedcrypt::Backend;

use crate::inputs::{Exchange, HASHES, HashInputs, KEYS, KemInputs, MESSAGE_LEN};

/// An ML-KEM operation, named for what it starts from.
#[derive(Clone, Copy)]
pub enum Kem {
    /// From a seed to the private key object. Outputs the encoded public key.
    Keygen,
    /// From the encoded key, with the standard's checks. Outputs the ciphertext and the secret.
    EncapsBytes,
    /// From the key object. Outputs the ciphertext and the secret.
    EncapsParsed,
    /// From the expanded key, with the standard's checks. Outputs the secret.
    DecapsBytes,
    /// From the seed. Outputs the secret.
    DecapsSeed,
    /// From the key object. Outputs the secret.
    DecapsParsed,
}

impl Kem {
    fn name(self) -> &'static str {
        match self {
            Self::Keygen => "keygen",
            Self::EncapsBytes => "encaps/bytes",
            Self::EncapsParsed => "encaps/parsed",
            Self::DecapsBytes => "decaps/bytes",
            Self::DecapsSeed => "decaps/seed",
            Self::DecapsParsed => "decaps/parsed",
        }
    }
}

/// A hash function. Each outputs 32 bytes.
#[derive(Clone, Copy)]
pub enum Hash {
    Sha3_256,
    Shake128,
}

/// Who does an operation.
#[derive(Clone)]
pub struct Library {
    pub name: String,
    /// The backend to force first; `None` for a peer.
    pub backend: Option<Backend>,
    /// Whether the library draws its own randomness, so that its results cannot be foreseen.
    pub own_randomness: bool,
}

impl Library {
    pub fn peer(name: &str) -> Self {
        Self { name: name.to_owned(), backend: None, own_randomness: false }
    }

    /// Makes this the library that the next calls run.
    pub fn activate(&self) {
        if let Some(backend) = self.backend {
            backend.force().expect("only available backends are listed");
        }
    }
}

/// Takes an operation's results, so that the very code that is timed is also checked.
pub enum Output {
    Discard,
    Record(Vec<Vec<u8>>),
}

impl Output {
    #[inline]
    pub fn put(&mut self, bytes: &[u8]) {
        let bytes = black_box(bytes);
        if let Self::Record(results) = self {
            results.push(bytes.to_vec());
        }
    }
}

type Run = Box<dyn Fn(usize, &mut Output)>;
type Accepts = Box<dyn Fn(usize, &[Vec<u8>]) -> bool>;

pub struct Entry {
    pub operation: String,
    pub library: Library,
    /// The number of inputs in a pass.
    pub inputs: usize,
    /// Does the operation on the input of an index.
    pub run: Run,
    accepts: Accepts,
}

/// A library may have several entries for an operation; its fastest one counts.
#[derive(Default)]
pub struct Suite {
    pub entries: Vec<Entry>,
}

impl Suite {
    /// Adds an ML-KEM operation. `run` gets an exchange and its index.
    pub fn kem(
        &mut self,
        library: &Library,
        inputs: &'static KemInputs,
        operation: Kem,
        run: impl Fn(&Exchange, usize, &mut Output) + 'static,
    ) {
        let own_randomness = library.own_randomness;
        self.entries.push(Entry {
            operation: format!("{}-{}", inputs.name, operation.name()),
            library: library.clone(),
            inputs: KEYS,
            run: Box::new(move |index, output| {
                run(black_box(&inputs.exchanges[index]), index, output);
            }),
            accepts: Box::new(move |index, results| {
                let exchange = &inputs.exchanges[index];
                is_right(inputs, exchange, operation, own_randomness, results)
            }),
        });
    }

    /// Adds a hash function. `run` gets the message.
    pub fn hash(
        &mut self,
        library: &Library,
        inputs: &'static HashInputs,
        function: Hash,
        run: impl Fn(&[u8], &mut Output) + 'static,
    ) {
        let (name, expected) = match function {
            Hash::Sha3_256 => ("sha3-256", inputs.sha3_256),
            Hash::Shake128 => ("shake128", inputs.shake128),
        };
        self.entries.push(Entry {
            operation: format!("{name}/{MESSAGE_LEN}"),
            library: library.clone(),
            inputs: HASHES,
            run: Box::new(move |_, output| run(black_box(&inputs.message), output)),
            accepts: Box::new(move |_, results| results == [expected]),
        });
    }

    /// Keeps the operations whose names start with one of the filters; all, if there is none.
    pub fn select(&mut self, filters: &[String]) -> Result<(), String> {
        let operations = distinct(self.entries.iter().map(|entry| entry.operation.as_str()));
        for filter in filters {
            if !operations.iter().any(|name| name.starts_with(filter)) {
                let names = operations.join("\n  ");
                return Err(format!("no operation starts with `{filter}`; they are:\n  {names}"));
            }
        }
        if !filters.is_empty() {
            self.entries
                .retain(|entry| filters.iter().any(|filter| entry.operation.starts_with(filter)));
        }
        Ok(())
    }

    /// Runs every entry on every input, and compares its results with RustCrypto's.
    pub fn check_agreement(&self) -> Result<(), String> {
        for entry in &self.entries {
            entry.library.activate();
            for index in 0..entry.inputs {
                let mut output = Output::Record(Vec::new());
                (entry.run)(index, &mut output);
                if !matches!(output, Output::Record(results) if (entry.accepts)(index, &results)) {
                    return Err(format!(
                        "{} disagrees with rustcrypto on {}, input {index}",
                        entry.library.name, entry.operation
                    ));
                }
            }
        }
        Ok(())
    }
}

fn is_right(
    inputs: &KemInputs,
    exchange: &Exchange,
    operation: Kem,
    own_randomness: bool,
    results: &[Vec<u8>],
) -> bool {
    match (operation, results) {
        (Kem::Keygen, [key]) if own_randomness => (inputs.is_encapsulation_key)(key),
        (Kem::Keygen, [key]) => *key == exchange.encapsulation_key,
        (Kem::EncapsBytes | Kem::EncapsParsed, [ciphertext, secret]) if own_randomness => {
            (inputs.decapsulate)(&exchange.seed, ciphertext).as_ref() == Some(secret)
        }
        (Kem::EncapsBytes | Kem::EncapsParsed, [ciphertext, secret]) => {
            *ciphertext == exchange.ciphertext && *secret == exchange.secret
        }
        (Kem::DecapsBytes | Kem::DecapsSeed | Kem::DecapsParsed, [secret]) => {
            *secret == exchange.secret
        }
        _ => false,
    }
}

/// Returns each name once, in the order of first appearance.
pub fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = Vec::new();
    for name in names {
        if !seen.contains(&name) {
            seen.push(name);
        }
    }
    seen
}
