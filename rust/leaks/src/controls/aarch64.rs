//! The controls for AArch64 alone. qemu has several ways to reach memory, and must report each.

use std::arch::asm;
use std::hint::black_box;

use super::derived;

/// Branches on a secret, with as many instructions on either side.
#[inline(never)]
pub fn branch() {
    for byte in derived() {
        // SAFETY: this changes nothing.
        unsafe { asm!("tbz {:w}, 0, 2f", "b 3f", "2:", "nop", "3:", in(reg) u32::from(byte)) };
    }
}

/// Loads two vectors at a secret offset.
#[inline(never)]
pub fn vector_load() {
    let table = [0_u8; 256 + 32];
    let start = table[usize::from(derived()[0])..].as_ptr();
    // SAFETY: the load is within the table.
    unsafe { asm!("ld2 {{v0.8h, v1.8h}}, [{}]", in(reg) start, out("v0") _, out("v1") _) };
}

/// Stores two vectors at a secret offset.
#[inline(never)]
pub fn vector_store() {
    let mut table = [0_u8; 256 + 32];
    let start = table[usize::from(derived()[0])..].as_mut_ptr();
    // SAFETY: the store is within the table.
    unsafe { asm!("stp {0:q}, {0:q}, [{1}]", in(vreg) 0_u64, in(reg) start) };
}

/// Has the C library copy from a secret offset.
#[inline(never)]
pub fn copy() {
    let (table, mut part) = (black_box(&[0_u8; 256 + 20]), [0; 20]);
    let (start, len) = (usize::from(derived()[0]), black_box(20));
    black_box(&mut part)[..len].copy_from_slice(&table[start..][..len]);
}
