//! The program of `scripts/bench --cost`, with aws-lc-rs, which draws its own randomness.

use aws_lc_rs::error::Unspecified;
use aws_lc_rs::kem::{DecapsulationKey, ML_KEM_768};

fn main() -> Result<(), Unspecified> {
    let key = DecapsulationKey::generate(&ML_KEM_768)?;
    let (ciphertext, sent) = key.encapsulation_key()?.encapsulate()?;
    assert!(key.decapsulate(ciphertext)?.as_ref() == sent.as_ref());
    Ok(())
}
