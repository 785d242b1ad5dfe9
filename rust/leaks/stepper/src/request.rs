//! Valgrind's client requests, of which the stepper answers two as well.
//!
//! On AArch64 a request is a system call, which qemu's plugin sees.

use std::arch::asm;
use std::panic::Location;

/// From `memcheck.h`. Takes the address and the length of bytes that are now public.
pub const MAKE_MEM_DEFINED: usize = 0x4d43_0002;

/// The stepper's own. Takes an address, a length and a [`Location`].
pub(crate) const EXPECT_VARIED: usize = 0x5145_0000;

/// Returns valgrind's answer, or zero outside valgrind.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
pub fn send(code: usize, arguments: [usize; 3]) -> usize {
    let request = [code, arguments[0], arguments[1], arguments[2], 0, 0];
    let mut answer = 0;
    // SAFETY: the rotations add up to two full turns, so on a processor this changes only the
    // flags. Valgrind recognises the sequence, reads the request and answers in rdx.
    unsafe {
        asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") request.as_ptr(),
            inout("rdx") answer,
            options(nostack),
        );
    }
    answer
}

/// Returns zero, as outside valgrind.
#[cfg(target_arch = "aarch64")]
#[inline(never)]
pub fn send(code: usize, arguments: [usize; 3]) -> usize {
    const PLUGIN_CALL: usize = 0x7174;
    // SAFETY: Linux has no system call of this number, so it only puts an error in x0.
    unsafe {
        asm!(
            "svc 0",
            in("x8") PLUGIN_CALL,
            inout("x0") code => _,
            in("x1") arguments[0],
            in("x2") arguments[1],
            in("x3") arguments[2],
            options(nostack),
        );
    }
    0
}

/// Under the stepper, requires that `bytes` are not what they were in the first run.
#[track_caller]
pub fn expect_varied(bytes: &[u8]) {
    let location = std::ptr::from_ref(Location::caller()).expose_provenance();
    send(EXPECT_VARIED, [bytes.as_ptr().expose_provenance(), bytes.len(), location]);
}
