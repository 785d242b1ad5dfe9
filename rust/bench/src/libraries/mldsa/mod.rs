//! ML-DSA.

mod aws_lc;
mod inputs;
mod libcrux;
mod ours;
mod rustcrypto;

use std::hint::black_box;
use std::sync::LazyLock;

use crate::inputs::KEYS;
use crate::suite::{Library, Output, Suite};
use inputs::{DsaInputs, MESSAGES, Signer};

static MLDSA44: LazyLock<DsaInputs> = LazyLock::new(|| inputs::new::<ml_dsa::MlDsa44>("mldsa44"));
static MLDSA65: LazyLock<DsaInputs> = LazyLock::new(|| inputs::new::<ml_dsa::MlDsa65>("mldsa65"));
static MLDSA87: LazyLock<DsaInputs> = LazyLock::new(|| inputs::new::<ml_dsa::MlDsa87>("mldsa87"));

/// A pass over all the messages is long, so signing runs in one round of this many.
const SIGNING_INTERVAL: usize = 10;

pub fn add(suite: &mut Suite) {
    ours::add(suite);
    aws_lc::add(suite);
    libcrux::add(suite);
    rustcrypto::add(suite);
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
