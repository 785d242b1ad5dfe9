//! The program of `scripts/bench --cost`, with RustCrypto.

use std::hint::black_box;

use ml_kem::Decapsulate;
use ml_kem::ml_kem_768::DecapsulationKey;

fn main() {
    let key = DecapsulationKey::from_seed(black_box([1; 64]).into());
    let public = key.encapsulation_key();
    let (ciphertext, sent) = public.encapsulate_deterministic(&black_box([2; 32]).into());
    assert!(key.decapsulate(black_box(&ciphertext)) == sent);
}
