//! The program of `scripts/bench --cost`, with libcrux.

use std::hint::black_box;

use libcrux_ml_kem::mlkem768::{decapsulate, encapsulate, generate_key_pair};

fn main() {
    let keys = generate_key_pair(black_box([1; 64]));
    let (ciphertext, sent) = encapsulate(keys.public_key(), black_box([2; 32]));
    assert!(decapsulate(keys.private_key(), black_box(&ciphertext)) == sent);
}
