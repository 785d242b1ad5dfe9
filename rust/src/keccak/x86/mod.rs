//! Keccak-f\[1600\] with the optional instructions of x86-64.

mod avx2;
mod avx512;
mod bmi;
