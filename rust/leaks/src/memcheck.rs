//! Requests to valgrind's memcheck, which follows "undefined" bits through a program and reports
//! each branch and address that depends on them. Here, undefined means secret.

use qedcrypt_stepper::request::send;

// The request numbers of valgrind's `valgrind.h` and `memcheck.h`.
const RUNNING_ON_VALGRIND: usize = 0x1001;
const COUNT_ERRORS: usize = 0x1201;
const MAKE_MEM_UNDEFINED: usize = 0x4d43_0001;
const GET_VBITS: usize = 0x4d43_0008;

pub fn is_running() -> bool {
    send(RUNNING_ON_VALGRIND, [0; 3]) != 0
}

/// Counts memcheck's reports during an operation, repeated ones too.
pub fn reports_during(operation: impl FnOnce()) -> usize {
    let before = send(COUNT_ERRORS, [0; 3]);
    operation();
    send(COUNT_ERRORS, [0; 3]) - before
}

/// Takes `&mut` so that the compiler must read the bytes again, and cannot fold them.
pub fn mark(bytes: &mut [u8]) {
    send(MAKE_MEM_UNDEFINED, [bytes.as_mut_ptr().expose_provenance(), bytes.len(), 0]);
}

/// Returns whether each of the bytes has a marked bit.
pub fn is_marked(bytes: &[u8]) -> bool {
    let mut marks = vec![0_u8; bytes.len()];
    let addresses = [bytes.as_ptr().expose_provenance(), marks.as_mut_ptr().expose_provenance()];
    send(GET_VBITS, [addresses[0], addresses[1], bytes.len()]);
    !marks.is_empty() && !marks.contains(&0)
}
