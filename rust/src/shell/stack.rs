//! Clearing the stack that an operation used.

use crate::arch::barrier;
use core::marker::PhantomData;
use core::mem::MaybeUninit;

/// Runs `operation`, and then zeroes the `BYTES` bytes of the stack below the caller's frame.
///
/// That removes what the compiler copied there, which no drop reaches: spilled registers, and the
/// places that a key was moved from. An optimised build does this by itself for most public-key
/// operations, and for long messages. Use it for the others, and for your own code that moves keys.
/// `docs/wiping.md` in the repository lists what each operation leaves, and how deep.
///
/// The thread must have `BYTES` bytes of stack to spare. Registers are not cleared.
///
/// ```
/// # #[cfg(all(feature = "hmac", feature = "sha2"))] {
/// use qedcrypt::{clear_stack_after, hmac::Hmac, sha2::Sha256};
///
/// # let key = [7; 32];
/// let tag = clear_stack_after::<8192, _>(|| Hmac::<Sha256>::mac(&key, b"message"));
/// # }
/// ```
#[inline(always)]
pub fn clear_stack_after<const BYTES: usize, T>(operation: impl FnOnce() -> T) -> T {
    clear_after::<[u8; BYTES], T>(true, operation)
}

/// Does the same for as many bytes as a `Room` has, if `is_wanted`.
#[inline(always)]
pub(crate) fn clear_after<Room, T>(is_wanted: bool, operation: impl FnOnce() -> T) -> T {
    // With a guard, the result goes straight to its place, and a panic is covered too.
    let _guard = if is_wanted { Some(Guard::<Room>(PhantomData)) } else { None };
    below(operation)
}

/// Runs `operation` in a frame of its own, which starts where the guard's will.
#[inline(never)]
fn below<T>(operation: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn call<T>(operation: impl FnOnce() -> T) -> T {
        operation()
    }

    // Alignment can leave a gap at the top of the guard's frame. No secret may lie there.
    let gap = MaybeUninit::<[u8; 128]>::uninit();
    let _keep = Keep(&gap);
    call(operation)
}

struct Keep<'a, T>(&'a T);

impl<T> Drop for Keep<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        barrier::keep(self.0);
    }
}

struct Guard<Room>(PhantomData<Room>);

impl<Room> Drop for Guard<Room> {
    #[inline(never)]
    fn drop(&mut self) {
        #[repr(align(64))]
        struct Aligned<T>(T);

        barrier::zero(&mut MaybeUninit::<Aligned<Room>>::uninit());
    }
}

/// Evaluates `$body`, and in an optimised build clears the stack that it used.
///
/// `$Room` is a type in `rooms.rs`. `backend => …` is short for the caller's `with_backend!`. An
/// HPKE sender also gives its KEM, on which the clearing depends.
///
/// `$body` may hold `?` or `return` only if this is the last expression of a function.
macro_rules! cleared {
    ($Room:ident $(<$P:ty>)?, $backend:ident => $body:expr) => {
        $crate::cleared!($Room $(<$P>)?, with_backend!($backend => $body))
    };
    ($Room:ident $(<$P:ty>)?, $body:expr) => {
        $crate::shell::stack::cleared_if!($Room $(<$P>)?, true, $body)
    };
    ($Room:ident, $kem:expr, $body:expr) => {
        $crate::shell::stack::cleared_if!($Room, $crate::shell::rooms::sender_clears($kem), $body)
    };
}

cfg_if::cfg_if! {
    // An unoptimised build's frames are many times the rooms, so it clears nothing. This is the
    // branch that the extractor reads.
    if #[cfg(debug_assertions)] {
        macro_rules! cleared_if {
            ($Room:ident $(<$P:ty>)?, $is_wanted:expr, $body:expr) => { $body };
        }

        macro_rules! cleared_if_long {
            ($Room:ident, $len:expr, $body:expr) => { $body };
        }

        macro_rules! moved {
            ($secret:expr) => { $secret };
        }
    } else {
        macro_rules! cleared_if {
            ($Room:ident $(<$P:ty>)?, $is_wanted:expr, $body:expr) => {
                $crate::shell::stack::clear_after::<$crate::shell::rooms::$Room $(<$P>)?, _>(
                    $is_wanted,
                    || $body,
                )
            };
        }

        /// Does as [`cleared`] if the work is on `$len` bytes, and that is long enough for `$Room`.
        macro_rules! cleared_if_long {
            ($Room:ident, $len:expr, $body:expr) => {
                if $len >= $crate::shell::rooms::$Room::LONG {
                    $crate::cleared!($Room, $body)
                } else {
                    $body
                }
            };
        }

        /// Gives the value of `$secret`, whose place is then wiped by its drop. A move leaves a copy.
        macro_rules! moved {
            ($secret:expr) => { $crate::arch::barrier::Flat::duplicate(&$secret) };
        }
    }
}
pub(crate) use {cleared, cleared_if, cleared_if_long, moved};
