//! ML-KEM.

mod aws_lc;
mod graviola;
mod inputs;
mod libcrux;
mod ours;
mod rustcrypto;

use std::hint::black_box;
use std::sync::LazyLock;

use crate::inputs::{KEYS, array};
use crate::suite::{Library, Output, Suite};
use inputs::{Exchange, KemInputs};

static MLKEM512: LazyLock<KemInputs> = LazyLock::new(inputs::mlkem512);
static MLKEM768: LazyLock<KemInputs> = LazyLock::new(inputs::mlkem768);
static MLKEM1024: LazyLock<KemInputs> = LazyLock::new(inputs::mlkem1024);

pub fn add(suite: &mut Suite) {
    ours::add(suite);
    aws_lc::add(suite);
    if super::runs_vector_peers() {
        graviola::add(suite);
        libcrux::add(suite);
    }
    rustcrypto::add(suite);
}

/// An ML-KEM operation, named for what it starts from.
#[derive(Clone, Copy)]
enum Kem {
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

impl Suite {
    /// Adds an ML-KEM operation. `run` gets an exchange and its index.
    fn kem(
        &mut self,
        library: &Library,
        inputs: &'static KemInputs,
        operation: Kem,
        run: impl Fn(&Exchange, usize, &mut Output) + 'static,
    ) {
        let own_randomness = library.own_randomness;
        self.add(
            &format!("{}-{}", inputs.name, operation.name()),
            library,
            KEYS,
            move |index, output| run(black_box(&inputs.exchanges[index]), index, output),
            move |index, results| {
                is_right(inputs, &inputs.exchanges[index], operation, own_randomness, results)
            },
        );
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
