//! The keys, messages and signatures of ML-DSA's operations, made with RustCrypto's crate.

use std::cell::OnceCell;

use ml_dsa::{ExpandedSigningKey, MlDsaParams, Signature};

use crate::inputs::{seeds_up_to, shake128};

/// How many messages a pass signs. The number of attempts varies widely from one to the next.
pub const MESSAGES: usize = 1000;

/// The randomness that hedges each signature, for the libraries that take it.
pub const RANDOMNESS: [u8; 32] = [0x5a; 32];

pub struct Signer {
    pub seed: [u8; 32],
    pub expanded_key: Vec<u8>,
    pub verifying_key: Vec<u8>,
    /// A signature of the message with this signer's index.
    pub signature: Vec<u8>,
}

/// Checks a signature, given the signer's index and the message.
type Verifier = Box<dyn Fn(usize, &[u8], &[u8]) -> bool>;

type ChooseSample = fn(&DsaInputs) -> Vec<usize>;

pub struct DsaInputs {
    pub name: &'static str,
    pub signers: Vec<Signer>,
    pub messages: Vec<[u8; 32]>,
    pub is_valid: Verifier,
    choose_sample: ChooseSample,
    sample: OnceCell<Vec<usize>>,
}

impl DsaInputs {
    /// The indices of the messages over which signing's instructions are counted.
    pub fn sample(&self) -> &[usize] {
        self.sample.get_or_init(|| (self.choose_sample)(self))
    }

    /// Makes something for each signer, before the timing starts.
    pub fn prepare<T>(&self, make: impl Fn(&Signer) -> T) -> Vec<T> {
        self.signers.iter().map(make).collect()
    }
}

pub fn new<P: MlDsaParams + 'static>(
    name: &'static str,
    count: usize,
    choose_sample: ChooseSample,
) -> DsaInputs {
    let messages: Vec<_> = (0..MESSAGES).map(|index| shake128(&index.to_le_bytes())).collect();
    let (mut signers, mut keys) = (Vec::new(), Vec::new());
    for (seed, message) in seeds_up_to(count, name).into_iter().zip(&messages) {
        let key = ExpandedSigningKey::<P>::from_seed(&seed.into());
        let message: &[u8; 32] = message;
        let signature = key.sign_deterministic(message, b"").expect("an empty context");
        #[expect(deprecated, reason = "other libraries take this form")]
        let expanded_key = key.to_expanded().to_vec();
        let verifying_key = key.verifying_key().encode().to_vec();
        let signature = signature.encode().to_vec();
        signers.push(Signer { seed, expanded_key, verifying_key, signature });
        keys.push(key.verifying_key());
    }
    let is_valid = Box::new(move |index: usize, message: &[u8], signature: &[u8]| {
        Signature::try_from(signature)
            .is_ok_and(|signature| keys[index].verify_with_context(message, b"", &signature))
    });
    DsaInputs { name, signers, messages, is_valid, choose_sample, sample: OnceCell::new() }
}
