//! ML-DSA.

#[cfg(feature = "all-peers")]
mod aws_lc;
mod batch;
mod inputs;
#[cfg(feature = "all-peers")]
mod libcrux;
mod openssl;
mod ours;
mod rustcrypto;
mod sample;

use std::hint::black_box;

use crate::inputs::KEYS;
use crate::scope::{HAS_OPENSSL, HAS_PEERS, is_built};
use crate::suite::{Library, Output, Suite};
use inputs::{DsaInputs, MESSAGES, Signer};

/// A pass over all the messages is long, so signing runs in one round of this many.
const SIGNING_INTERVAL: usize = 10;

/// A library that draws its own randomness has its instructions counted over this many passes.
const RANDOM_PASSES: usize = 2;

pub fn add(suite: &mut Suite) {
    #[cfg(feature = "all-peers")]
    use aws_lc_rs::signature::*;

    macro_rules! add {
        ($set:ident, $Set:ident, $shape:ident, $signing:ident, $verifying:ident, $openssl:literal) => {
            if const { is_built(stringify!($set)) } {
                let inputs = inputs::new::<ml_dsa::$Set>(stringify!($set), KEYS, |inputs| {
                    sample::choose::<qedcrypt::mldsa::$Set>(inputs, &sample::$shape)
                });
                let inputs = Box::leak(Box::new(inputs));
                ours::add::<qedcrypt::mldsa::$Set>(suite, inputs);
                #[cfg(feature = "all-peers")]
                if HAS_PEERS {
                    aws_lc::add(suite, inputs, &$signing, &$verifying);
                    libcrux::$set(suite, inputs);
                }
                if HAS_PEERS {
                    rustcrypto::add::<ml_dsa::$Set>(suite, inputs);
                }
                if const { HAS_OPENSSL } {
                    openssl::add(suite, inputs, $openssl);
                }
            }
        };
    }
    add!(mldsa44, MlDsa44, MLDSA44, ML_DSA_44_SIGNING, ML_DSA_44, c"ML-DSA-44");
    add!(mldsa65, MlDsa65, MLDSA65, ML_DSA_65_SIGNING, ML_DSA_65, c"ML-DSA-65");
    add!(mldsa87, MlDsa87, MLDSA87, ML_DSA_87_SIGNING, ML_DSA_87, c"ML-DSA-87");
}

pub fn add_batches(suite: &mut Suite) {
    macro_rules! add {
        ($name:literal, $Set:ident) => {
            let inputs = inputs::new::<ml_dsa::$Set>($name, super::batch::ELEMENTS, |_| Vec::new());
            batch::add::<qedcrypt::mldsa::$Set>(suite, Box::leak(Box::new(inputs)));
        };
    }
    add!("mldsa44", MlDsa44);
    add!("mldsa65", MlDsa65);
    add!("mldsa87", MlDsa87);
}

impl Suite {
    /// Adds key generation, from a seed to the private key object. `run` outputs the encoded
    /// public key.
    fn dsa_keygen(
        &mut self,
        library: &Library,
        inputs: &'static DsaInputs,
        run: impl Fn(&Signer, &mut Output) + 'static,
    ) {
        self.add(
            &format!("{}-keygen", inputs.name),
            library,
            KEYS,
            move |index, output| run(black_box(&inputs.signers[index]), output),
            move |index, results| results == [inputs.signers[index].verifying_key.clone()],
        );
    }

    /// Adds signing from `start`. `run` gets a signer, its index and a message, and outputs the
    /// signature.
    fn dsa_sign(
        &mut self,
        library: &Library,
        inputs: &'static DsaInputs,
        start: &str,
        run: impl Fn(&Signer, usize, &[u8], &mut Output) + 'static,
    ) {
        self.add(
            &format!("{}-sign/{start}", inputs.name),
            library,
            MESSAGES,
            move |index, output| {
                let signer = black_box(&inputs.signers[index % KEYS]);
                run(signer, index % KEYS, &inputs.messages[index], output);
            },
            move |index, results| {
                matches!(results, [signature] if (inputs.is_valid)(
                    index % KEYS,
                    &inputs.messages[index],
                    signature
                ))
            },
        );
        self.thin_out_last(SIGNING_INTERVAL);
        if library.own_randomness {
            self.sample_last(|| (0..RANDOM_PASSES).flat_map(|_| 0..MESSAGES).collect());
        } else {
            self.sample_last(|| inputs.sample().to_vec());
        }
    }

    /// Adds verification from `start`. `run` gets a signer, its index and the message that it
    /// signed, and returns the verdict.
    fn dsa_verify(
        &mut self,
        library: &Library,
        inputs: &'static DsaInputs,
        start: &str,
        run: impl Fn(&Signer, usize, &[u8]) -> bool + 'static,
    ) {
        self.add(
            &format!("{}-verify/{start}", inputs.name),
            library,
            KEYS,
            move |index, output| {
                let signer = black_box(&inputs.signers[index]);
                output.put(&[run(signer, index, &inputs.messages[index]).into()]);
                if output.is_recorded() {
                    output.put(&[run(signer, index, b"another message").into()]);
                }
            },
            |_, results| results == [[1], [0]],
        );
    }
}
