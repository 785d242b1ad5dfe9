//! How each library does each operation.

mod aws_lc;
mod graviola;
mod libcrux;
mod ours;
mod rustcrypto;

use std::sync::LazyLock;

use crate::inputs::{self, HashInputs, KemInputs};
use crate::suite::Suite;

static MLKEM512: LazyLock<KemInputs> = LazyLock::new(inputs::mlkem512);
static MLKEM768: LazyLock<KemInputs> = LazyLock::new(inputs::mlkem768);
static MLKEM1024: LazyLock<KemInputs> = LazyLock::new(inputs::mlkem1024);
static HASHING: LazyLock<HashInputs> = LazyLock::new(inputs::hashing);

/// Returns everything that this processor can run.
pub fn suite() -> Suite {
    let mut suite = Suite::default();
    ours::add(&mut suite);
    aws_lc::add(&mut suite);
    if runs_vector_peers() {
        graviola::add(&mut suite);
        libcrux::add(&mut suite);
    } else {
        eprintln!("graviola and libcrux are left out: this processor lacks features they need");
    }
    rustcrypto::add(&mut suite);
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

/// Views an input as the array that a library asks for.
fn array<const N: usize>(bytes: &[u8]) -> &[u8; N] {
    bytes.try_into().expect("the input has the parameter set's length")
}
