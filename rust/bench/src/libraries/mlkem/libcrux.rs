//! libcrux, with its vector code. It has two kinds of key, encoded and "unpacked" (with the
//! matrix). Where either could be the faster, both are timed.

use std::hint::black_box;

use super::inputs::{Exchange, KemInputs};
use super::{Kem, array};
use crate::suite::{Library, Suite};

macro_rules! add_kem {
    ($suite:ident, $inputs:ident, $set:ident) => {{
        #[cfg(target_arch = "x86_64")]
        use libcrux_ml_kem::$set::avx2 as packed;
        #[cfg(target_arch = "aarch64")]
        use libcrux_ml_kem::$set::neon as packed;
        use libcrux_ml_kem::{MlKemCiphertext, MlKemPrivateKey, MlKemPublicKey};
        use packed::unpacked;

        let (suite, library, inputs) = ($suite, &Library::peer("libcrux"), $inputs);
        let public = |x: &Exchange| MlKemPublicKey::from(array(&x.encapsulation_key));
        let ciphertexts = || inputs.prepare(|x| MlKemCiphertext::from(array(&x.ciphertext)));

        suite.kem(library, inputs, Kem::Keygen, |x, _, output| {
            let keys = packed::generate_key_pair(x.seed);
            output.put(black_box(&keys).pk());
        });
        suite.kem(library, inputs, Kem::Keygen, |x, _, output| {
            let mut keys = unpacked::init_key_pair();
            unpacked::generate_key_pair_mut(x.seed, &mut keys);
            output.put(unpacked::key_pair_serialized_public_key(black_box(&keys)).as_slice());
        });

        suite.kem(library, inputs, Kem::EncapsBytes, move |x, _, output| {
            let key = public(x);
            assert!(packed::validate_public_key(&key));
            let (ciphertext, secret) = &packed::encapsulate(&key, x.randomness);
            output.put(ciphertext.as_slice());
            output.put(secret);
        });

        let keys = inputs.prepare(|x| {
            let mut key = unpacked::init_public_key();
            unpacked::unpacked_public_key(&public(x), &mut key);
            key
        });
        suite.kem(library, inputs, Kem::EncapsParsed, move |x, index, output| {
            let (ciphertext, secret) = &unpacked::encapsulate(&keys[index], x.randomness);
            output.put(ciphertext.as_slice());
            output.put(secret);
        });

        let received = ciphertexts();
        suite.kem(library, inputs, Kem::DecapsBytes, move |x, index, output| {
            let key = MlKemPrivateKey::from(array(&x.expanded_key));
            assert!(packed::validate_private_key(&key, &received[index]));
            output.put(&packed::decapsulate(&key, &received[index]));
        });

        let received = ciphertexts();
        suite.kem(library, inputs, Kem::DecapsSeed, move |x, index, output| {
            let mut keys = unpacked::init_key_pair();
            unpacked::generate_key_pair_mut(x.seed, &mut keys);
            output.put(&unpacked::decapsulate(&keys, &received[index]));
        });

        let received = ciphertexts();
        let keys = inputs.prepare(|x| unpacked::generate_key_pair(x.seed));
        suite.kem(library, inputs, Kem::DecapsParsed, move |_, index, output| {
            output.put(&unpacked::decapsulate(&keys[index], &received[index]));
        });
    }};
}

pub fn mlkem512(suite: &mut Suite, inputs: &'static KemInputs) {
    add_kem!(suite, inputs, mlkem512);
}

pub fn mlkem768(suite: &mut Suite, inputs: &'static KemInputs) {
    add_kem!(suite, inputs, mlkem768);
}

pub fn mlkem1024(suite: &mut Suite, inputs: &'static KemInputs) {
    add_kem!(suite, inputs, mlkem1024);
}
