//! OpenSSL. A parsed key comes with a context that is ready for the call.

use std::ffi::CStr;

use super::inputs::{DsaInputs, RANDOMNESS, Signer};
use crate::openssl::{Generator, Importer, Scheme};
use crate::suite::{Library, Suite};

/// The length of the longest signature. Every public key is shorter.
const ROOM: usize = 4627;

pub fn add(suite: &mut Suite, inputs: &'static DsaInputs, algorithm: &CStr) {
    let library = &Library::peer("openssl");
    let (generator, scheme) = (Generator::new(algorithm), Scheme::new(algorithm));
    let importer = &*Box::leak(Box::new(Importer::new(algorithm)));
    let private = move |x: &Signer| importer.private(&x.expanded_key).signer(scheme, &RANDOMNESS);
    let public = move |x: &Signer| importer.public(&x.verifying_key).verifier(scheme);

    suite.dsa_keygen(library, inputs, move |x, output| {
        output.put(generator.key(&x.seed).public_bytes(&mut [0; ROOM]));
    });
    suite.dsa_sign(library, inputs, "bytes", move |x, _, message, output| {
        output.put(private(x).sign(message, &mut [0; ROOM]));
    });
    let keys = inputs.prepare(private);
    suite.dsa_sign(library, inputs, "parsed", move |_, index, message, output| {
        output.put(keys[index].sign(message, &mut [0; ROOM]));
    });
    suite.dsa_verify(library, inputs, "bytes", move |x, _, message| {
        public(x).verify(message, &x.signature)
    });
    let keys = inputs.prepare(public);
    suite.dsa_verify(library, inputs, "parsed", move |x, index, message| {
        keys[index].verify(message, &x.signature)
    });
}
