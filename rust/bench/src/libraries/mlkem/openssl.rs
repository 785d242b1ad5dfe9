//! OpenSSL. A parsed key keeps its matrix, and comes with a context that is ready for the call.

use std::ffi::CStr;

use super::Kem;
use super::inputs::{Exchange, KemInputs};
use crate::openssl::{Context, Generator, Importer, skip_pairwise_test};
use crate::suite::{Library, Output, Suite};

/// The length of the longest public key or ciphertext.
const ROOM: usize = 1568;

pub fn add(suite: &mut Suite, inputs: &'static KemInputs, algorithm: &CStr) {
    skip_pairwise_test();
    let library = &Library::peer("openssl");
    let generator = &*Box::leak(Box::new(Generator::new(algorithm)));
    let importer = &*Box::leak(Box::new(Importer::new(algorithm)));
    let public = |x: &Exchange| importer.public(&x.encapsulation_key).encapsulator();
    let private = |x: &Exchange| generator.key(&x.seed).decapsulator();

    suite.kem(library, inputs, Kem::Keygen, |x, _, output| {
        output.put(generator.key(&x.seed).public_bytes(&mut [0; ROOM]));
    });
    suite.kem(library, inputs, Kem::EncapsBytes, move |x, _, output| {
        encapsulate(&public(x), x, output);
    });
    let keys = inputs.prepare(public);
    suite.kem(library, inputs, Kem::EncapsParsed, move |x, index, output| {
        encapsulate(&keys[index], x, output);
    });
    suite.kem(library, inputs, Kem::DecapsBytes, |x, _, output| {
        output.put(&importer.private(&x.expanded_key).decapsulator().decapsulate(&x.ciphertext));
    });
    suite.kem(library, inputs, Kem::DecapsSeed, move |x, _, output| {
        output.put(&private(x).decapsulate(&x.ciphertext));
    });
    let keys = inputs.prepare(private);
    suite.kem(library, inputs, Kem::DecapsParsed, move |x, index, output| {
        output.put(&keys[index].decapsulate(&x.ciphertext));
    });
}

fn encapsulate(key: &Context, exchange: &Exchange, output: &mut Output) {
    let mut room = [0; ROOM];
    let (ciphertext, secret) = key.encapsulate(&exchange.randomness, &mut room);
    output.put(ciphertext);
    output.put(&secret);
}
