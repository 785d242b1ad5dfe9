//! From C's pointers to Rust's references, with every check that can be made. All dereferencing is
//! here. Each `name` is that of the argument, for the message.

#![deny(unsafe_op_in_unsafe_fn)]

use std::ffi::{CStr, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::{ptr, slice};

use crate::status::{
    Failure, Outcome, QEDCRYPT_ERROR_BUFFER_TOO_SMALL, QEDCRYPT_ERROR_INTERNAL,
    QEDCRYPT_ERROR_LENGTH, QEDCRYPT_ERROR_NULL_POINTER, QEDCRYPT_ERROR_OVERLAP, QEDCRYPT_OK,
    Status,
};

/// Runs the body of a function. A panic stops here.
pub(crate) fn call(body: impl FnOnce() -> Outcome) -> Status {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => QEDCRYPT_OK,
        Ok(Err(failure)) => failure.record(),
        Err(_) => {
            Failure::new(QEDCRYPT_ERROR_INTERNAL, "qedcrypt panicked; this is a bug").record()
        }
    }
}

fn null(name: &str) -> Failure {
    Failure::new(QEDCRYPT_ERROR_NULL_POINTER, format_args!("`{name}` is NULL"))
}

/// Fails unless there can be `len` bytes at `start`.
fn check_range(name: &str, start: *const u8, len: usize) -> Outcome {
    if len > 0 && start.is_null() {
        return Err(null(name));
    }
    if len > isize::MAX.unsigned_abs() || start.addr().checked_add(len).is_none() {
        let message = format_args!("`{name}` cannot have {len} bytes; is its length negative?");
        return Err(Failure::new(QEDCRYPT_ERROR_LENGTH, message));
    }
    Ok(())
}

fn check_apart(name: &str, start: *const u8, len: usize, inputs: &[&[u8]]) -> Outcome {
    let overlaps = |input: &&[u8]| {
        let range = input.as_ptr_range();
        start.addr().max(range.start.addr()) < (start.addr() + len).min(range.end.addr())
    };
    if inputs.iter().any(overlaps) {
        return Err(Failure::new(
            QEDCRYPT_ERROR_OVERLAP,
            format_args!("`{name}` overlaps an input"),
        ));
    }
    Ok(())
}

pub(crate) unsafe fn bytes<'a>(name: &str, start: *const u8, len: usize) -> Outcome<&'a [u8]> {
    check_range(name, start, len)?;
    // SAFETY: it is not null and its length fits; the caller vouches for the rest.
    Ok(if len == 0 { &[] } else { unsafe { slice::from_raw_parts(start, len) } })
}

/// Copies an input that must have `N` bytes.
pub(crate) unsafe fn array<const N: usize>(
    name: &str,
    start: *const u8,
    len: usize,
) -> Outcome<zeroize::Zeroizing<[u8; N]>> {
    // SAFETY: as for the caller.
    let array = unsafe { bytes(name, start, len) }?.try_into().map_err(|_| {
        let message = format_args!("`{name}` has length {len}, but must have {N} bytes");
        Failure::new(QEDCRYPT_ERROR_LENGTH, message)
    });
    array.map(zeroize::Zeroizing::new)
}

/// Returns an output that will be filled while `inputs` are still read.
pub(crate) unsafe fn filled<'a>(
    name: &str,
    start: *mut u8,
    len: usize,
    inputs: &[&[u8]],
) -> Outcome<&'a mut [u8]> {
    check_range(name, start, len)?;
    check_apart(name, start, len, inputs)?;
    // SAFETY: as in `bytes`, and no reference that is still in use overlaps it.
    Ok(if len == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(start, len) } })
}

pub(crate) unsafe fn text<'a>(name: &str, start: *const c_char) -> Outcome<&'a CStr> {
    // SAFETY: it is not null, and the caller vouches for its terminator.
    if start.is_null() { Err(null(name)) } else { Ok(unsafe { CStr::from_ptr(start) }) }
}

pub(crate) unsafe fn optional<'a, T>(pointer: *const T) -> Option<&'a T> {
    // SAFETY: the caller vouches for it, unless it is null.
    unsafe { pointer.as_ref() }
}

pub(crate) unsafe fn object<'a, T>(name: &str, pointer: *const T) -> Outcome<&'a T> {
    // SAFETY: as for the caller.
    unsafe { optional(pointer) }.ok_or_else(|| null(name))
}

pub(crate) unsafe fn object_mut<'a, T>(name: &str, pointer: *mut T) -> Outcome<&'a mut T> {
    // SAFETY: the caller vouches for it and that it is not shared, unless it is null.
    unsafe { pointer.as_mut() }.ok_or_else(|| null(name))
}

/// Runs the body of a function that gives the caller a new object, or null.
pub(crate) unsafe fn create<T>(slot: *mut *mut T, make: impl FnOnce() -> Outcome<T>) -> Status {
    call(|| {
        if slot.is_null() {
            return Err(null("result"));
        }
        // SAFETY: it is not null, and the caller vouches for the rest.
        unsafe { slot.write(ptr::null_mut()) };
        let object = Box::into_raw(Box::new(make()?));
        // SAFETY: the same.
        unsafe { slot.write(object) };
        Ok(())
    })
}

pub(crate) unsafe fn free<T>(pointer: *mut T) {
    if !pointer.is_null() {
        // SAFETY: `create` made it, and the caller gives it up. Wiping cannot panic.
        drop(unsafe { Box::from_raw(pointer) });
    }
}

/// An input that is moved to the output and changed there, so the two may overlap.
#[derive(Clone, Copy)]
pub(crate) struct Movable {
    start: *const u8,
    len: usize,
}

impl Movable {
    pub(crate) unsafe fn new(name: &str, start: *const u8, len: usize) -> Outcome<Self> {
        check_range(name, start, len).map(|()| Self { start, len })
    }

    pub(crate) fn len(self) -> usize {
        self.len
    }

    /// Splits off a copy of the last `tag_len` bytes.
    pub(crate) fn split_tag(self, tag_len: usize) -> Outcome<(Self, Vec<u8>)> {
        let (input, actual) = (qedcrypt::Input::Ciphertext, self.len);
        let too_short = qedcrypt::Error::TooShort { input, minimum: tag_len, actual };
        let len = self.len.checked_sub(tag_len).ok_or(too_short)?;
        // SAFETY: the caller of `new` vouched for these bytes.
        let all = unsafe { bytes("ciphertext", self.start, self.len) }?;
        Ok((Self { len, ..self }, all[len..].to_vec()))
    }
}

/// An output with its capacity, which gets the result's length.
pub(crate) struct Buffer {
    name: &'static str,
    start: *mut u8,
    len: *mut usize,
    capacity: usize,
}

impl Buffer {
    pub(crate) unsafe fn new(name: &'static str, start: *mut u8, len: *mut usize) -> Outcome<Self> {
        // SAFETY: as for the caller.
        let capacity = *unsafe { optional(len) }.ok_or_else(|| null(&format!("{name}_len")))?;
        check_range(name, start, capacity)?;
        Ok(Self { name, start, len, capacity })
    }

    fn set_len(&self, len: usize) {
        // SAFETY: `new` has read it, and its caller vouched that it can be written.
        unsafe { self.len.write(len) };
    }

    /// Fails, and tells the caller `len`, unless there is room for so many bytes.
    pub(crate) fn reserve(&self, len: usize) -> Outcome {
        if len <= self.capacity {
            return Ok(());
        }
        self.set_len(len);
        let (name, capacity) = (self.name, self.capacity);
        let message = format_args!("`{name}` has room for {capacity} bytes, but needs {len}");
        Err(Failure::new(QEDCRYPT_ERROR_BUFFER_TOO_SMALL, message))
    }

    /// Copies a result that is complete, so the output may overlap the inputs.
    pub(crate) fn put(self, result: &[u8]) -> Outcome {
        self.reserve(result.len())?;
        // SAFETY: there is room, and `result` is the library's own memory.
        unsafe { filled(self.name, self.start, result.len(), &[]) }?.copy_from_slice(result);
        self.set_len(result.len());
        Ok(())
    }

    /// Moves `input` here, and lets `change` work on it and on `spare` more bytes.
    pub(crate) fn transform(
        self,
        input: Movable,
        spare: usize,
        others: &[&[u8]],
        change: impl FnOnce(&mut [u8]) -> Result<(), qedcrypt::Error>,
    ) -> Outcome {
        let len = input.len + spare;
        self.reserve(len)?;
        check_apart(self.name, self.start, len, others)?;
        if input.len > 0 && !ptr::eq(input.start, self.start) {
            // SAFETY: both are valid for so many bytes, and `copy` allows an overlap.
            unsafe { ptr::copy(input.start, self.start, input.len) };
        }
        // SAFETY: there is room, and `input` is no longer used.
        let buffer = unsafe { filled(self.name, self.start, len, others) }?;
        if let Err(error) = change(buffer) {
            // A caller that ignores the error must not send a copy of the plaintext.
            if !ptr::eq(input.start, self.start) {
                buffer.fill(0);
            }
            return Err(error.into());
        }
        self.set_len(len);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_an_error() {
        assert_eq!(super::call(|| panic!("planted")), super::QEDCRYPT_ERROR_INTERNAL);
    }
}
