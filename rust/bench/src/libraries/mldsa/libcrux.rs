//! libcrux, with its own choice of backend. Its keys are their encodings, so it does the same from
//! bytes as from a key object.

use std::hint::black_box;

use libcrux_ml_dsa::{MLDSASignature, MLDSASigningKey, MLDSAVerificationKey};

use super::inputs::{DsaInputs, RANDOMNESS};
use crate::inputs::array;
use crate::suite::{Library, Suite};

macro_rules! add_set {
    ($suite:ident, $inputs:expr, $set:ident) => {{
        use libcrux_ml_dsa::$set::{generate_key_pair, sign, verify};
        let library = &Library::peer("libcrux");

        $suite.dsa_keygen(library, $inputs, |x, output| {
            let pair = generate_key_pair(x.seed);
            output.put(black_box(&pair).verification_key.as_ref());
        });
        for start in ["bytes", "parsed"] {
            $suite.dsa_sign(library, $inputs, start, |x, _, message, output| {
                let key = MLDSASigningKey::new(*array(&x.expanded_key));
                output.put(sign(&key, message, b"", RANDOMNESS).expect("a signature").as_ref());
            });
            $suite.dsa_verify(library, $inputs, start, |x, _, message| {
                let key = MLDSAVerificationKey::new(*array(&x.verifying_key));
                verify(&key, message, b"", &MLDSASignature::new(*array(&x.signature))).is_ok()
            });
        }
    }};
}

pub fn mldsa44(suite: &mut Suite, inputs: &'static DsaInputs) {
    add_set!(suite, inputs, ml_dsa_44);
}

pub fn mldsa65(suite: &mut Suite, inputs: &'static DsaInputs) {
    add_set!(suite, inputs, ml_dsa_65);
}

pub fn mldsa87(suite: &mut Suite, inputs: &'static DsaInputs) {
    add_set!(suite, inputs, ml_dsa_87);
}
