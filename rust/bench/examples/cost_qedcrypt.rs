//! The program of `scripts/bench --cost`, with qedcrypt.

use std::hint::black_box;

use qedcrypt::mlkem::{DecapsulationKey, MlKem768};

fn main() {
    let key = DecapsulationKey::<MlKem768>::from_seed(&black_box([1; 64]));
    let public = key.encapsulation_key();
    let (ciphertext, sent) = public.encapsulate_deterministic(&black_box([2; 32]));
    assert!(key.decapsulate(black_box(&ciphertext)).as_bytes() == sent.as_bytes());
}
