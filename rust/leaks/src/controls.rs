//! Code that leaks on purpose. A check that does not catch it proves nothing.

use std::hint::black_box;

/// Branches on a secret.
#[inline(never)]
pub fn branch(secret: u8) {
    if secret & 1 == 1 {
        // A side effect, so that the compiler cannot turn the branch into arithmetic.
        black_box(secret);
    }
}

/// Reads a table at a secret index.
#[inline(never)]
pub fn index(secret: u8) {
    let table = black_box(&[0_u8; 256]);
    black_box(table[usize::from(secret)]);
}

/// Divides by a secret. `scripts/leaks` looks for this function by its name.
#[inline(never)]
pub fn divide(secret: u32) -> u32 {
    u32::MAX / (secret | 1)
}
