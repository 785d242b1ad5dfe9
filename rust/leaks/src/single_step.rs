//! Records the path that code takes, on the real processor, by trapping after each instruction.

use std::arch::asm;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::{io, mem, ptr};

/// The sequence of instructions that an operation executed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Path {
    pub steps: u64,
    /// A running hash of the instructions' addresses.
    hash: u64,
}

static STEPS: AtomicU64 = AtomicU64::new(0);
static HASH: AtomicU64 = AtomicU64::new(0);

/// The bit of RFLAGS that raises SIGTRAP after each instruction.
const TRAP_FLAG: i32 = 1 << 8;

extern "C" fn on_step(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes a handler installed with SA_SIGINFO the interrupted context.
    let registers = unsafe { (*context.cast::<libc::ucontext_t>()).uc_mcontext.gregs };
    let mixed = HASH.load(Relaxed).rotate_left(23) ^ registers[libc::REG_RIP as usize] as u64;
    HASH.store(mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15), Relaxed);
    STEPS.fetch_add(1, Relaxed);
}

/// Proof that the handler of SIGTRAP is in place. It serves one thread.
pub struct Recorder(());

impl Recorder {
    pub fn install() -> io::Result<Self> {
        // SAFETY: all zeros is a valid `sigaction`, and the handler touches only atomics.
        let status = unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = on_step as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO;
            libc::sigaction(libc::SIGTRAP, &action, ptr::null_mut())
        };
        if status == 0 { Ok(Self(())) } else { Err(io::Error::last_os_error()) }
    }

    #[inline(never)]
    pub fn record(&self, operation: &dyn Fn()) -> Path {
        STEPS.store(0, Relaxed);
        HASH.store(0, Relaxed);
        // SAFETY: the flag only raises SIGTRAP, which `on_step` handles.
        unsafe { asm!("pushfq", "or qword ptr [rsp], {}", "popfq", const TRAP_FLAG) };
        operation();
        // SAFETY: this restores the flag.
        unsafe { asm!("pushfq", "and qword ptr [rsp], {}", "popfq", const !TRAP_FLAG) };
        Path { steps: STEPS.load(Relaxed), hash: HASH.load(Relaxed) }
    }
}
