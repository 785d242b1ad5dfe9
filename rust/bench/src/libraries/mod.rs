//! How each library does each operation.

mod aeads;
mod batch;
mod frodokem;
mod hashes;
mod hpke;
mod mldsa;
mod mlkem;
#[cfg(feature = "tls")]
mod tls;
mod units;
mod x25519;
mod xwing;

use crate::scope::is_built;
use crate::suite::Suite;

/// Returns everything that this processor can run.
pub fn suite() -> Suite {
    #[cfg(feature = "all-peers")]
    if !runs_vector_peers() {
        eprintln!("graviola and libcrux are left out: this processor lacks features they need");
    }
    let mut suite = Suite::default();
    mlkem::add(&mut suite);
    mldsa::add(&mut suite);
    if const { is_built("hpke") } {
        hpke::add(&mut suite);
    }
    if const { is_built("x25519") } {
        x25519::add(&mut suite);
    }
    if const { is_built("xwing") } {
        xwing::add(&mut suite);
    }
    if const { is_built("sha") } {
        hashes::add(&mut suite);
    }
    if const { is_built("aes") || is_built("chacha") } {
        aeads::add(&mut suite);
    }
    frodokem::add(&mut suite);
    #[cfg(feature = "tls")]
    tls::add(&mut suite);
    if const { is_built("batch") } {
        batch::add(&mut suite);
    }
    if const { is_built("unit") } {
        units::add(&mut suite);
    }
    suite
}

/// graviola has no fallback, and libcrux's key objects have no run-time dispatch.
#[cfg(all(feature = "all-peers", target_arch = "x86_64"))]
fn runs_vector_peers() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("adx")
        && is_x86_feature_detected!("aes")
        && is_x86_feature_detected!("pclmulqdq")
}

#[cfg(all(feature = "all-peers", target_arch = "aarch64"))]
fn runs_vector_peers() -> bool {
    std::arch::is_aarch64_feature_detected!("aes")
        && std::arch::is_aarch64_feature_detected!("pmull")
        && std::arch::is_aarch64_feature_detected!("sha2")
}
