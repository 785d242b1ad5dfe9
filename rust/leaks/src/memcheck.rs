//! Requests to valgrind's memcheck, which follows "undefined" bits through a program and reports
//! each branch and address that depends on them. Here, undefined means secret.

use std::arch::asm;

// The request numbers of valgrind's `valgrind.h` and `memcheck.h`.
const RUNNING_ON_VALGRIND: usize = 0x1001;
const COUNT_ERRORS: usize = 0x1201;
const MAKE_MEM_UNDEFINED: usize = 0x4d43_0001;
const MAKE_MEM_DEFINED: usize = 0x4d43_0002;

/// Returns valgrind's answer, or zero outside valgrind.
fn request(code: usize, address: usize, len: usize) -> usize {
    let arguments = [code, address, len, 0, 0, 0];
    let mut answer = 0;
    // SAFETY: the rotations add up to two full turns, so on a processor this changes only the
    // flags. Valgrind recognises the sequence, reads the arguments and answers in rdx.
    unsafe {
        asm!(
            "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
            in("rax") arguments.as_ptr(),
            inout("rdx") answer,
            options(nostack),
        );
    }
    answer
}

pub fn is_running() -> bool {
    request(RUNNING_ON_VALGRIND, 0, 0) != 0
}

/// Counts memcheck's reports during an operation, repeated ones too.
pub fn reports_during(operation: impl FnOnce()) -> usize {
    let before = request(COUNT_ERRORS, 0, 0);
    operation();
    request(COUNT_ERRORS, 0, 0) - before
}

// These take `&mut` so that the compiler must read the value again, and cannot fold it.

pub fn mark_secret(bytes: &mut [u8]) {
    request(MAKE_MEM_UNDEFINED, bytes.as_mut_ptr().expose_provenance(), bytes.len());
}

pub fn mark_public(bytes: &mut [u8]) {
    request(MAKE_MEM_DEFINED, bytes.as_mut_ptr().expose_provenance(), bytes.len());
}
