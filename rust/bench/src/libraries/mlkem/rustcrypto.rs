//! RustCrypto's `ml-kem`.

use std::hint::black_box;

use ml_kem::{Decapsulate, KeyExport};

use super::inputs::{Exchange, KemInputs};
use super::{Kem, array};
use crate::suite::{Library, Suite};

macro_rules! add_kem {
    ($suite:ident, $inputs:ident, $set:ident) => {{
        use ml_kem::$set::{DecapsulationKey, EncapsulationKey};

        let (suite, library, inputs) = ($suite, &Library::peer("rustcrypto"), $inputs);
        let public = |x: &Exchange| EncapsulationKey::new(array(&x.encapsulation_key).into());

        suite.kem(library, inputs, Kem::Keygen, |x, _, output| {
            let key = DecapsulationKey::from_seed(x.seed.into());
            output.put(&black_box(&key).encapsulation_key().to_bytes());
        });

        suite.kem(library, inputs, Kem::EncapsBytes, move |x, _, output| {
            let key = public(x);
            let key = key.as_ref().expect("a valid key");
            let (ciphertext, secret) = &key.encapsulate_deterministic(&x.randomness.into());
            output.put(ciphertext);
            output.put(secret);
        });

        let keys = inputs.prepare(|x| public(x).expect("a valid key"));
        suite.kem(library, inputs, Kem::EncapsParsed, move |x, index, output| {
            let (ciphertext, secret) = &keys[index].encapsulate_deterministic(&x.randomness.into());
            output.put(ciphertext);
            output.put(secret);
        });

        suite.kem(library, inputs, Kem::DecapsBytes, |x, _, output| {
            #[expect(deprecated, reason = "this operation starts from the expanded form")]
            let key = DecapsulationKey::from_expanded(array(&x.expanded_key).into());
            let key = key.as_ref().expect("a valid key");
            output.put(&key.decapsulate(array(&x.ciphertext).into()));
        });

        suite.kem(library, inputs, Kem::DecapsSeed, |x, _, output| {
            let key = DecapsulationKey::from_seed(x.seed.into());
            output.put(&key.decapsulate(array(&x.ciphertext).into()));
        });

        let keys = inputs.prepare(|x| DecapsulationKey::from_seed(x.seed.into()));
        suite.kem(library, inputs, Kem::DecapsParsed, move |x, index, output| {
            output.put(&keys[index].decapsulate(array(&x.ciphertext).into()));
        });
    }};
}

pub fn mlkem512(suite: &mut Suite, inputs: &'static KemInputs) {
    add_kem!(suite, inputs, ml_kem_512);
}

pub fn mlkem768(suite: &mut Suite, inputs: &'static KemInputs) {
    add_kem!(suite, inputs, ml_kem_768);
}

pub fn mlkem1024(suite: &mut Suite, inputs: &'static KemInputs) {
    add_kem!(suite, inputs, ml_kem_1024);
}
