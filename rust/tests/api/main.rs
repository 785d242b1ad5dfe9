//! Tests of the public API, on every backend that the processor has.
//!
//! They form one program, so that the library's generic code is compiled once for all of them.

/// Makes tests of generic functions: each runs for every parameter set on every backend.
macro_rules! for_every_parameter_set {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            use qedcrypt::mlkem::{MlKem512, MlKem768, MlKem1024};

            use crate::backends::on_each_backend;

            #[test]
            fn mlkem512() {
                on_each_backend(super::$test::<MlKem512>);
            }

            #[test]
            fn mlkem768() {
                on_each_backend(super::$test::<MlKem768>);
            }

            #[test]
            fn mlkem1024() {
                on_each_backend(super::$test::<MlKem1024>);
            }
        }
    )+};
}

/// Does the same for ML-DSA.
macro_rules! for_every_dsa_set {
    ($($test:ident),+ $(,)?) => {$(
        mod $test {
            use qedcrypt::mldsa::{MlDsa44, MlDsa65, MlDsa87};

            use crate::backends::on_each_backend;

            #[test]
            fn mldsa44() {
                on_each_backend(super::$test::<MlDsa44>);
            }

            #[test]
            fn mldsa65() {
                on_each_backend(super::$test::<MlDsa65>);
            }

            #[test]
            fn mldsa87() {
                on_each_backend(super::$test::<MlDsa87>);
            }
        }
    )+};
}

#[macro_use]
mod aead;
mod aes;
mod aes_gcm;
mod backends;
mod batch;
mod chacha20;
mod effort;
mod encoding;
mod errors;
mod frodokem;
#[cfg(feature = "rand_core")]
mod generator;
#[macro_use]
mod hashing;
mod heap;
mod hmac;
mod hpke;
mod hpke_faults;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod limits;
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
mod long;
mod mldsa_faults;
mod mldsa_properties;
mod mlkem_faults;
mod mlkem_properties;
#[cfg(all(target_os = "linux", feature = "os-random"))]
mod os_random;
#[cfg(target_os = "linux")]
mod painted;
mod poly1305;
mod random;
mod reference;
#[cfg(all(target_os = "linux", feature = "os-random", not(debug_assertions)))]
mod residue;
#[cfg(target_os = "linux")]
mod scaling;
mod secrets;
mod sha2;
mod sha3;
#[cfg(target_os = "linux")]
mod stack;
mod threads;
mod traits;
mod x25519;
mod xwing;
