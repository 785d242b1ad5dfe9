//! aws-lc-rs. It takes no randomness from the caller.

use std::hint::black_box;

use aws_lc_rs::signature::{
    KeyPair, ParsedPublicKey, PqdsaKeyPair, PqdsaSigningAlgorithm, PqdsaVerificationAlgorithm,
    UnparsedPublicKey,
};

use super::inputs::{DsaInputs, Signer};
use crate::suite::{Library, Output, Suite};

pub fn add(
    suite: &mut Suite,
    inputs: &'static DsaInputs,
    signing: &'static PqdsaSigningAlgorithm,
    verifying: &'static PqdsaVerificationAlgorithm,
) {
    let library = &Library { own_randomness: true, ..Library::peer("aws-lc-rs") };
    let private = move |x: &Signer| {
        PqdsaKeyPair::from_raw_private_key(signing, &x.expanded_key).expect("a valid key")
    };

    suite.dsa_keygen(library, inputs, move |x, output| {
        let key = PqdsaKeyPair::from_seed(signing, &x.seed).expect("a seed");
        output.put(black_box(&key).public_key().as_ref());
    });
    suite.dsa_sign(library, inputs, "bytes", move |x, _, message, output| {
        sign(&private(x), message, output);
    });
    let keys = inputs.prepare(private);
    suite.dsa_sign(library, inputs, "parsed", move |_, index, message, output| {
        sign(&keys[index], message, output);
    });
    suite.dsa_verify(library, inputs, "bytes", move |x, _, message| {
        UnparsedPublicKey::new(verifying, &x.verifying_key).verify(message, &x.signature).is_ok()
    });
    let keys =
        inputs.prepare(|x| ParsedPublicKey::new(verifying, &x.verifying_key).expect("a valid key"));
    suite.dsa_verify(library, inputs, "parsed", move |x, index, message| {
        keys[index].verify_sig(message, &x.signature).is_ok()
    });
}

fn sign(key: &PqdsaKeyPair, message: &[u8], output: &mut Output) {
    let mut signature = [0; 4627];
    let len = key.sign(message, &mut signature).expect("a signature");
    output.put(&signature[..len]);
}
