//! How each library does each operation.

mod aeads;
mod frodokem;
mod hashes;
mod hpke;
mod mldsa;
mod mlkem;
mod tls;
mod x25519;
mod xwing;

use crate::suite::Suite;

/// Returns everything that this processor can run.
pub fn suite() -> Suite {
    if !runs_vector_peers() {
        eprintln!("graviola and libcrux are left out: this processor lacks features they need");
    }
    let mut suite = Suite::default();
    for add in [mlkem::add, mldsa::add, hpke::add, x25519::add, xwing::add, hashes::add, aeads::add]
    {
        add(&mut suite);
    }
    frodokem::add(&mut suite);
    tls::add(&mut suite);
    suite
}

/// graviola has no fallback, and libcrux's key objects have no run-time dispatch.
#[cfg(target_arch = "x86_64")]
fn runs_vector_peers() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("adx")
        && is_x86_feature_detected!("aes")
        && is_x86_feature_detected!("pclmulqdq")
}

#[cfg(target_arch = "aarch64")]
fn runs_vector_peers() -> bool {
    std::arch::is_aarch64_feature_detected!("aes")
        && std::arch::is_aarch64_feature_detected!("sha2")
}
