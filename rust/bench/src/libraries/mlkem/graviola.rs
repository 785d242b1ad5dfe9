//! graviola. It has ML-KEM-768 alone, and cannot import an expanded key.
//!
//! Its `_internal` functions are its fastest route: they take randomness from the caller, and
//! decapsulate without consuming the key.

use std::hint::black_box;

use graviola::key_agreement::mlkem768::{Ciphertext, DecapKey, EncapKey, Message};

use super::inputs::{Exchange, KemInputs};
use super::{Kem, array};
use crate::suite::{Library, Output, Suite};

pub fn add(suite: &mut Suite, inputs: &'static KemInputs) {
    if inputs.name != "mlkem768" {
        return;
    }
    let library = &Library::peer("graviola");
    let public =
        |x: &Exchange| EncapKey::from_bytes(array(&x.encapsulation_key)).expect("a valid key");
    let ciphertexts = || inputs.prepare(|x| Ciphertext::from(*array(&x.ciphertext)));

    suite.kem(library, inputs, Kem::Keygen, |x, _, output| {
        let key = DecapKey::keygen_internal(&x.seed);
        output.put(&black_box(&key).encapsulation_key().as_bytes());
    });

    suite.kem(library, inputs, Kem::EncapsBytes, move |x, _, output| {
        encapsulate(public(x), x, output);
    });

    let keys = inputs.prepare(public);
    suite.kem(library, inputs, Kem::EncapsParsed, move |x, index, output| {
        encapsulate(keys[index].clone(), x, output);
    });

    let received = ciphertexts();
    suite.kem(library, inputs, Kem::DecapsSeed, move |x, index, output| {
        let key = DecapKey::keygen_internal(&x.seed);
        output.put(key.decaps_internal(&received[index]).as_ref());
    });

    let received = ciphertexts();
    let keys = inputs.prepare(|x| DecapKey::keygen_internal(&x.seed));
    suite.kem(library, inputs, Kem::DecapsParsed, move |_, index, output| {
        output.put(keys[index].decaps_internal(&received[index]).as_ref());
    });
}

#[inline(always)]
fn encapsulate(key: EncapKey, exchange: &Exchange, output: &mut Output) {
    let (secret, ciphertext) = &key.encaps_internal(Message(exchange.randomness));
    output.put(ciphertext.as_ref());
    output.put(secret.as_ref());
}
