//! ML-KEM.

#[cfg(feature = "all-peers")]
mod aws_lc;
mod batch;
#[cfg(feature = "all-peers")]
mod graviola;
mod inputs;
#[cfg(feature = "all-peers")]
mod libcrux;
mod openssl;
mod ours;
mod rustcrypto;

use std::hint::black_box;

use crate::inputs::{KEYS, array};
use crate::scope::{HAS_OPENSSL, HAS_PEERS, is_built};
use crate::suite::{Library, Output, Suite};
use inputs::{Exchange, KemInputs};

pub fn add(suite: &mut Suite) {
    macro_rules! add {
        ($set:ident, $Ours:ident, $AWS_LC:ident, $openssl:literal) => {
            if const { is_built(stringify!($set)) } {
                let inputs = Box::leak(Box::new(inputs::$set(KEYS)));
                ours::add::<qedcrypt::mlkem::$Ours>(suite, inputs);
                #[cfg(feature = "all-peers")]
                if HAS_PEERS {
                    aws_lc::add(suite, inputs, &aws_lc_rs::kem::$AWS_LC);
                    if super::runs_vector_peers() {
                        graviola::add(suite, inputs);
                        libcrux::$set(suite, inputs);
                    }
                }
                if HAS_PEERS {
                    rustcrypto::$set(suite, inputs);
                }
                if const { HAS_OPENSSL } {
                    openssl::add(suite, inputs, $openssl);
                }
            }
        };
    }
    add!(mlkem512, MlKem512, ML_KEM_512, c"ML-KEM-512");
    add!(mlkem768, MlKem768, ML_KEM_768, c"ML-KEM-768");
    add!(mlkem1024, MlKem1024, ML_KEM_1024, c"ML-KEM-1024");
}

pub fn add_batches(suite: &mut Suite) {
    use qedcrypt::mlkem::{MlKem512, MlKem768, MlKem1024};

    let make = |set: fn(usize) -> KemInputs| Box::leak(Box::new(set(super::batch::ELEMENTS)));
    batch::add::<MlKem512>(suite, make(inputs::mlkem512));
    batch::add::<MlKem768>(suite, make(inputs::mlkem768));
    batch::add::<MlKem1024>(suite, make(inputs::mlkem1024));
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
