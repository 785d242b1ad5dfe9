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

mod backends;
mod effort;
mod encoding;
mod errors;
mod heap;
mod mlkem_faults;
mod mlkem_properties;
mod random;
mod reference;
mod secrets;
mod sha3;
#[cfg(target_os = "linux")]
mod stack;
