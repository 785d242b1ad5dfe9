//! aws-lc-rs. It takes no seed and no randomness from the caller.

use std::hint::black_box;

use aws_lc_rs::kem::{Algorithm, DecapsulationKey, EncapsulationKey};

use super::Kem;
use super::inputs::{Exchange, KemInputs};
use crate::suite::{Library, Output, Suite};

pub fn add(suite: &mut Suite, inputs: &'static KemInputs, algorithm: &'static Algorithm) {
    let library = &Library { own_randomness: true, ..Library::peer("aws-lc-rs") };
    let public =
        |x: &Exchange| EncapsulationKey::new(algorithm, &x.encapsulation_key).expect("a valid key");
    let private =
        |x: &Exchange| DecapsulationKey::new(algorithm, &x.expanded_key).expect("a valid key");

    suite.kem(library, inputs, Kem::Keygen, |_, _, output| {
        let key = DecapsulationKey::generate(algorithm).expect("a new key");
        let public = black_box(&key).encapsulation_key().expect("a public part");
        output.put(public.key_bytes().expect("an encoding").as_ref());
    });
    suite.kem(library, inputs, Kem::EncapsBytes, move |x, _, output| {
        encapsulate(&public(x), output);
    });
    let keys = inputs.prepare(public);
    suite.kem(library, inputs, Kem::EncapsParsed, move |_, index, output| {
        encapsulate(&keys[index], output);
    });
    suite.kem(library, inputs, Kem::DecapsBytes, move |x, _, output| {
        decapsulate(&private(x), x, output);
    });
    let keys = inputs.prepare(private);
    suite.kem(library, inputs, Kem::DecapsParsed, move |x, index, output| {
        decapsulate(&keys[index], x, output);
    });
}

fn encapsulate(key: &EncapsulationKey, output: &mut Output) {
    let (ciphertext, secret) = key.encapsulate().expect("an encapsulation");
    output.put(ciphertext.as_ref());
    output.put(secret.as_ref());
}

fn decapsulate(key: &DecapsulationKey, exchange: &Exchange, output: &mut Output) {
    let secret = key.decapsulate(exchange.ciphertext[..].into()).expect("a decapsulation");
    output.put(secret.as_ref());
}
