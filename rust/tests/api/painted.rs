//! A thread's stack that is filled with a pattern, to see what an operation writes on it.

#![allow(unsafe_code, reason = "the standard library cannot start a thread on a given stack")]

use std::ffi::c_void;
use std::hint::black_box;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::ptr;

pub const KIB: usize = 1024;
const STACK_LEN: usize = 4 << 20;
const LINE: usize = 64;
const PAINT: u8 = 0xc7;

/// What an operation left on the stack, once its result was dropped.
pub struct Trace {
    /// From the deepest byte changed, up to the frame of the operation's caller.
    pub bytes: Vec<u8>,
    /// The place of the result, which lived in `bytes`.
    #[allow(dead_code, reason = "only the tests of a release build read it")]
    pub result: Range<usize>,
}

struct Job<'a> {
    /// Returns the address of its result.
    operation: &'a (dyn Fn() -> usize + Sync),
    /// An address in the frame that calls the operation.
    top: usize,
    result: usize,
}

extern "C" fn run_job(job: *mut c_void) -> *mut c_void {
    // SAFETY: `run` passes a `Job`, and leaves it alone until this thread has ended.
    let job = unsafe { &mut *job.cast::<Job>() };
    // The code that starts and ends a thread runs in this room, and so leaves the trace alone.
    let room = MaybeUninit::<[u8; 32 * KIB]>::uninit();
    job.top = black_box(&room).as_ptr().addr();
    job.result = black_box(job.operation)();
    black_box(&room);
    ptr::null_mut()
}

pub struct Stack(Vec<u8>);

impl Stack {
    pub fn new() -> Self {
        Self(vec![PAINT; STACK_LEN])
    }

    /// Runs an operation, drops its result where it was returned, and paints the stack again.
    pub fn trace<T>(&mut self, operation: impl Fn() -> T + Sync) -> Trace {
        let operation = || {
            let result = operation();
            ptr::from_ref(black_box(&result)).addr()
        };
        self.run(&operation, size_of::<T>())
    }

    fn run(&mut self, operation: &(dyn Fn() -> usize + Sync), result_len: usize) -> Trace {
        let mut job = Job { operation, top: 0, result: 0 };
        let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        // Some frames are aligned to a cache line, so their depth depends on the stack's alignment.
        let start = self.0.as_ptr().align_offset(LINE);
        let stack = &mut self.0[start..][..STACK_LEN - LINE];
        // SAFETY: each call initialises what the next one reads, and the thread is joined before
        // its stack and its job are touched again.
        unsafe {
            let (attributes, base) = (attributes.as_mut_ptr(), stack.as_mut_ptr().cast());
            let job = (&raw mut job).cast();
            assert_eq!(libc::pthread_attr_init(attributes), 0);
            assert_eq!(libc::pthread_attr_setstack(attributes, base, stack.len()), 0);
            assert_eq!(libc::pthread_create(thread.as_mut_ptr(), attributes, run_job, job), 0);
            assert_eq!(libc::pthread_join(thread.assume_init(), ptr::null_mut()), 0);
            assert_eq!(libc::pthread_attr_destroy(attributes), 0);
        }
        let base = self.0.as_ptr().addr();
        let clean = KIB * self.0.chunks(KIB).position(|part| part != [PAINT; KIB]).unwrap();
        let deepest = clean + self.0[clean..].iter().position(|&byte| byte != PAINT).unwrap();
        let bytes = self.0[deepest.min(job.top - base)..job.top - base].to_vec();
        self.0[deepest..].fill(PAINT);
        let start = job.result.saturating_sub(base + deepest).min(bytes.len());
        Trace { result: start..(start + result_len).min(bytes.len()), bytes }
    }
}

/// Returns how far below its caller an operation writes. Its result lives there, so it counts.
pub fn depth<T>(operation: impl Fn() -> T + Sync) -> usize {
    Stack::new().trace(operation).bytes.len()
}
