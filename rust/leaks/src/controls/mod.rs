//! Code that leaks on purpose. A check that does not catch it proves nothing.

#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::hint::black_box;

use qedcrypt::sha3::Sha3_256;

use crate::secrets::secret;

#[cfg(target_arch = "aarch64")]
pub use aarch64::*;
#[cfg(target_arch = "x86_64")]
pub use x86::*;

/// Returns a secret that has been through the library.
pub fn derived() -> [u8; 32] {
    Sha3_256::digest(&secret::<32>())
}

/// Compares with the C library, which stops at the first difference.
#[inline(never)]
pub fn compare() {
    let tag = derived();
    if black_box(&tag[..]) == crate::secrets::published(&tag) {
        black_box(&tag);
    }
}

/// Reads a table at a secret index.
#[inline(never)]
pub fn load() {
    let table = black_box(&[0_u8; 256]);
    black_box(table[usize::from(derived()[0])]);
}

/// Writes at a secret index, always within one cache line.
#[inline(never)]
pub fn store() {
    let mut table = [0_u16; 2];
    for byte in derived() {
        black_box(&mut table)[usize::from(byte & 1)] = 1;
    }
    black_box(&table);
}

// `scripts/leaks` looks for the next two by their names.

/// Divides a secret, with an instruction.
#[inline(never)]
pub fn divide() {
    black_box(u32::from(derived()[0]) / black_box(3329));
}

/// Divides a secret, with a routine of the compiler's.
#[inline(never)]
pub fn divide_wide() {
    black_box(black_box(u128::from(derived()[0])) % black_box(3329));
}
