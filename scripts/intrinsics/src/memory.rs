//! Slices that end at an inaccessible page, so that the processor itself says how far an
//! instruction reaches.

use std::{io, ptr, slice};

const PAGE: usize = 4096;

/// A page that is followed by an inaccessible one. It lasts as long as the process.
pub struct GuardedPage {
    end: *mut u8,
}

impl GuardedPage {
    pub fn new() -> io::Result<Self> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: this makes a new mapping, and changes the protection of part of it.
        unsafe {
            let start = libc::mmap(ptr::null_mut(), 2 * PAGE, libc::PROT_NONE, flags, -1, 0);
            if start == libc::MAP_FAILED
                || libc::mprotect(start, PAGE, libc::PROT_READ | libc::PROT_WRITE) != 0
            {
                return Err(io::Error::last_os_error());
            }
            Ok(Self { end: start.cast::<u8>().add(PAGE) })
        }
    }

    /// Copies `bytes` to the end of the page, and returns their address.
    pub fn place(&mut self, bytes: &[u8]) -> *mut u8 {
        assert!(bytes.len() <= PAGE);
        // SAFETY: the destination is in the page.
        unsafe {
            let start = self.end.sub(bytes.len());
            start.copy_from(bytes.as_ptr(), bytes.len());
            start
        }
    }

    /// Returns the last `len` bytes of the page.
    pub fn tail(&self, len: usize) -> Vec<u8> {
        assert!(len <= PAGE);
        // SAFETY: the bytes are in the page.
        unsafe { slice::from_raw_parts(self.end.sub(len), len) }.to_vec()
    }
}

/// Runs `call` in a child process, and returns whether it touched inaccessible memory.
pub fn faults<R>(call: impl Fn() -> R) -> io::Result<bool> {
    const FAULTED: i32 = 3;

    extern "C" fn on_fault(_signal: i32) {
        // SAFETY: a signal handler may call `_exit`.
        unsafe { libc::_exit(FAULTED) }
    }

    let mut status = 0;
    // SAFETY: the program has one thread, and the child ends without returning.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            // Some systems report a protected page with the second signal.
            for signal in [libc::SIGSEGV, libc::SIGBUS] {
                libc::signal(signal, on_fault as *const () as libc::sighandler_t);
            }
            call();
            libc::_exit(0);
        }
        if child < 0 || libc::waitpid(child, &mut status, 0) < 0 {
            return Err(io::Error::last_os_error());
        }
    }
    match libc::WIFEXITED(status).then(|| libc::WEXITSTATUS(status)) {
        Some(0) => Ok(false),
        Some(FAULTED) => Ok(true),
        _ => Err(io::Error::other(format!("a trial call ended with wait status {status}"))),
    }
}
