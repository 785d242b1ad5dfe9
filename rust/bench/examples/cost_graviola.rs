//! The program of `scripts/bench --cost`, with graviola.

use std::hint::black_box;

use graviola::key_agreement::mlkem768::{DecapKey, Message};

fn main() {
    let key = DecapKey::keygen_internal(&black_box([1; 64]));
    let (sent, ciphertext) = key.encapsulation_key().encaps_internal(Message(black_box([2; 32])));
    assert!(key.decaps_internal(black_box(&ciphertext)).as_ref() == sent.as_ref());
}
