//! qedcrypt, on the backend that it chooses and on each that the processor has.

use std::hint::black_box;

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};

use super::Kem;
use super::inputs::KemInputs;
use crate::suite::{Library, Suite};

pub fn add<P: ParameterSet>(suite: &mut Suite, inputs: &'static KemInputs) {
    for library in &Library::ours() {
        library.activate();
        add_kem::<P>(suite, library, inputs);
    }
}

fn add_kem<P: ParameterSet>(suite: &mut Suite, library: &Library, inputs: &'static KemInputs) {
    let ciphertexts =
        || inputs.prepare(|x| Ciphertext::<P>::from_bytes(&x.ciphertext).expect("a ciphertext"));

    suite.kem(library, inputs, Kem::Keygen, |x, _, output| {
        let key = DecapsulationKey::<P>::from_seed(&x.seed);
        output.put(black_box(&key).encapsulation_key().as_bytes());
    });

    suite.kem(library, inputs, Kem::EncapsBytes, |x, _, output| {
        let key = EncapsulationKey::<P>::from_bytes(&x.encapsulation_key);
        let key = key.as_ref().expect("a valid key");
        let (ciphertext, secret) = &key.encapsulate_deterministic(&x.randomness);
        output.put(ciphertext.as_bytes());
        output.put(secret.as_bytes());
    });

    let keys = inputs
        .prepare(|x| EncapsulationKey::<P>::from_bytes(&x.encapsulation_key).expect("a valid key"));
    suite.kem(library, inputs, Kem::EncapsParsed, move |x, index, output| {
        let (ciphertext, secret) = &keys[index].encapsulate_deterministic(&x.randomness);
        output.put(ciphertext.as_bytes());
        output.put(secret.as_bytes());
    });

    let received = ciphertexts();
    suite.kem(library, inputs, Kem::DecapsBytes, move |x, index, output| {
        let key = DecapsulationKey::<P>::from_expanded(&x.expanded_key);
        let key = key.as_ref().expect("a valid key");
        output.put(key.decapsulate(&received[index]).as_bytes());
    });

    let received = ciphertexts();
    suite.kem(library, inputs, Kem::DecapsSeed, move |x, index, output| {
        let key = DecapsulationKey::<P>::from_seed(&x.seed);
        output.put(key.decapsulate(&received[index]).as_bytes());
    });

    let received = ciphertexts();
    let keys = inputs.prepare(|x| DecapsulationKey::<P>::from_seed(&x.seed));
    suite.kem(library, inputs, Kem::DecapsParsed, move |_, index, output| {
        output.put(keys[index].decapsulate(&received[index]).as_bytes());
    });
}
