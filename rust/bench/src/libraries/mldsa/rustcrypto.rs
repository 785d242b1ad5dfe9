//! RustCrypto's `ml-dsa`, whose key objects keep their matrix.

use std::hint::black_box;

use ml_dsa::{ExpandedSigningKey, MlDsaParams, Signature, SigningKey, VerifyingKey};

use super::inputs::{DsaInputs, RANDOMNESS, Signer};
use crate::suite::{Library, Output, Suite};

pub fn add<P: MlDsaParams + 'static>(suite: &mut Suite, inputs: &'static DsaInputs) {
    let library = &Library::peer("rustcrypto");
    #[expect(deprecated, reason = "this is the operation that is timed")]
    let private = |x: &Signer| {
        ExpandedSigningKey::<P>::from_expanded(x.expanded_key[..].try_into().expect("a key"))
    };
    let public =
        |x: &Signer| VerifyingKey::<P>::decode(x.verifying_key[..].try_into().expect("a key"));

    suite.dsa_keygen(library, inputs, |x, output| {
        let key = SigningKey::<P>::from_seed(&x.seed.into());
        let public: &VerifyingKey<P> = black_box(&key).as_ref();
        output.put(&public.encode());
    });
    suite.dsa_sign(library, inputs, "bytes", move |x, _, message, output| {
        sign(&private(x), message, output);
    });
    let keys = inputs.prepare(private);
    suite.dsa_sign(library, inputs, "parsed", move |_, index, message, output| {
        sign(&keys[index], message, output);
    });
    suite.dsa_verify(library, inputs, "bytes", move |x, _, message| verify(&public(x), message, x));
    let keys = inputs.prepare(public);
    suite.dsa_verify(library, inputs, "parsed", move |x, index, message| {
        verify(&keys[index], message, x)
    });
}

fn sign<P: MlDsaParams>(key: &ExpandedSigningKey<P>, message: &[u8], output: &mut Output) {
    // The two zeros stand for plain ML-DSA with an empty context.
    output.put(&key.sign_internal(&[&[0, 0], message], &RANDOMNESS.into()).encode());
}

fn verify<P: MlDsaParams>(key: &VerifyingKey<P>, message: &[u8], signer: &Signer) -> bool {
    Signature::try_from(&signer.signature[..])
        .is_ok_and(|signature| key.verify_with_context(message, b"", &signature))
}
