//! qedcrypt, on the backend that it chooses and on each that the processor has.

use std::cell::RefCell;
use std::hint::black_box;

use qedcrypt::mldsa::{ParameterSet, Signature, SigningKey, VerifyingKey};

use super::inputs::{DsaInputs, RANDOMNESS, Signer};
use crate::suite::{Library, Output, Suite};

pub fn add<P: ParameterSet>(suite: &mut Suite, inputs: &'static DsaInputs) {
    for library in &Library::ours() {
        library.activate();
        add_set::<P>(suite, library, inputs);
    }
}

fn add_set<P: ParameterSet>(suite: &mut Suite, library: &Library, inputs: &'static DsaInputs) {
    suite.dsa_keygen(library, inputs, |x, output| {
        let key = SigningKey::<P>::from_seed(&x.seed);
        output.put(black_box(&key).verifying_key().as_bytes());
    });
    let slot = RefCell::new(Box::new(None));
    suite.dsa_keygen(library, inputs, move |x, output| {
        let slot = &mut **slot.borrow_mut();
        SigningKey::<P>::from_seed_in_place(&x.seed, slot);
        output.put(slot.as_ref().expect("a key").verifying_key().as_bytes());
    });
    suite.dsa_sign(library, inputs, "bytes", |x, _, message, output| {
        let key = SigningKey::<P>::from_expanded(&x.expanded_key);
        sign(key.as_ref().expect("a valid key"), message, output);
    });
    let keys = inputs.prepare(|x| SigningKey::<P>::from_seed(&x.seed));
    suite.dsa_sign(library, inputs, "parsed", move |_, index, message, output| {
        sign(&keys[index], message, output);
    });
    suite.dsa_verify(library, inputs, "bytes", |x, _, message| {
        let key = VerifyingKey::<P>::from_bytes(&x.verifying_key);
        verify(key.as_ref().expect("a valid key"), message, x)
    });
    let keys =
        inputs.prepare(|x| VerifyingKey::<P>::from_bytes(&x.verifying_key).expect("a valid key"));
    suite.dsa_verify(library, inputs, "parsed", move |x, index, message| {
        verify(&keys[index], message, x)
    });
}

fn sign<P: ParameterSet>(key: &SigningKey<P>, message: &[u8], output: &mut Output) {
    let signature = key.sign_with_randomness(message, b"", &RANDOMNESS);
    output.put(signature.as_ref().expect("a signature").as_bytes());
}

fn verify<P: ParameterSet>(key: &VerifyingKey<P>, message: &[u8], signer: &Signer) -> bool {
    let signature = Signature::from_bytes(&signer.signature);
    key.verify(message, b"", signature.as_ref().expect("a signature")).is_ok()
}
