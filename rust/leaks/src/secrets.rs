//! How a scenario says what is secret, in a way that both memcheck and the stepper understand.

use std::sync::atomic::{AtomicU8, AtomicU64, Ordering::Relaxed};

use qedcrypt_stepper::request::{self, MAKE_MEM_DEFINED};

use crate::memcheck;

/// What the secrets of a run are: each byte of one pseudorandom stream, masked and then flipped.
#[derive(Clone, Copy)]
pub struct Pattern {
    mask: u8,
    flip: u8,
}

impl Pattern {
    /// The stream, its complement, which differs from it in every bit, all zeros, and all ones.
    pub const ALL: [Self; 4] = [
        Self { mask: 0xff, flip: 0 },
        Self { mask: 0xff, flip: 0xff },
        Self { mask: 0, flip: 0 },
        Self { mask: 0, flip: 0xff },
    ];

    /// Starts a run.
    pub fn select(self) {
        STREAM.store(0, Relaxed);
        MASK.store(self.mask, Relaxed);
        FLIP.store(self.flip, Relaxed);
    }
}

static STREAM: AtomicU64 = AtomicU64::new(0);
static MASK: AtomicU8 = AtomicU8::new(0xff);
static FLIP: AtomicU8 = AtomicU8::new(0);

#[inline(never)]
fn fill(bytes: &mut [u8]) {
    let (mut state, mask, flip) = (STREAM.load(Relaxed), MASK.load(Relaxed), FLIP.load(Relaxed));
    for byte in &mut *bytes {
        state = state.wrapping_add(0x5851).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        *byte = (state >> 56) as u8 & mask ^ flip;
    }
    STREAM.store(state, Relaxed);
    memcheck::mark(bytes);
}

/// Stands in for the operating system, with `--cfg getrandom_backend="custom"`. So the functions
/// that draw their own randomness are checked too.
#[unsafe(no_mangle)]
unsafe extern "Rust" fn __getrandom_v03_custom(
    start: *mut u8,
    len: usize,
) -> Result<(), getrandom::Error> {
    // SAFETY: getrandom passes `len` writable bytes, which are initialised before they are borrowed.
    fill(unsafe {
        start.write_bytes(0, len);
        std::slice::from_raw_parts_mut(start, len)
    });
    Ok(())
}

/// Returns new secret bytes.
pub fn secret<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    fill(&mut bytes);
    bytes
}

/// Marks bytes that are sent in the clear, as the library's `declassify` does.
pub fn publish(bytes: &mut [u8]) {
    request::send(MAKE_MEM_DEFINED, [bytes.as_mut_ptr().expose_provenance(), bytes.len(), 0]);
}

/// Does as [`publish`] to a copy.
pub fn published(bytes: &[u8]) -> Vec<u8> {
    let mut copy = bytes.to_vec();
    publish(&mut copy);
    copy
}

/// Does as [`publish`] to the result of comparing two secrets, which is the caller's to know.
pub fn verdict(is_equal: bool) -> bool {
    published(&[u8::from(is_equal)]) == [1]
}

/// Requires that an output is still secret. If the library declassified too much, or a scenario
/// forgot a secret, the checks would pass and show nothing.
#[track_caller]
pub fn expect_secret(bytes: &[u8]) {
    if memcheck::is_running() {
        assert!(memcheck::is_marked(bytes), "a secret has lost its mark");
    } else {
        request::expect_varied(bytes);
    }
}
