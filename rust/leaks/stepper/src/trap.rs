//! Steps with the trap flag, which raises SIGTRAP after each instruction.

use std::arch::asm;
use std::collections::HashMap;
use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};
use std::{mem, ptr};

use libc::{REG_EFL, REG_RIP, REG_RSP};

use crate::footprint::{Footprint, decode, pointer};
use crate::memory::stack_top;
use crate::registers::{RSP, Registers};
use crate::{Body, Comparison, Difference};

const TRAP_FLAG: i64 = 1 << 8;

/// Where a signal's context has each general register.
#[rustfmt::skip]
const GENERAL: [c_int; 16] = {
    use libc::*;
    [
        REG_RAX, REG_RCX, REG_RDX, REG_RBX, REG_RSP, REG_RBP, REG_RSI, REG_RDI,
        REG_R8, REG_R9, REG_R10, REG_R11, REG_R12, REG_R13, REG_R14, REG_R15,
    ]
};

struct Run<'a> {
    comparison: &'a mut Comparison,
    footprints: HashMap<u64, Footprint>,
    outcome: Result<(), Difference>,
}

/// The [`Run`] in progress.
static RUN: AtomicPtr<c_void> = AtomicPtr::new(ptr::null_mut());

/// The stack pointer of [`run`], while the body has its own stack.
static mut OWN_STACK: u64 = 0;

/// # Safety
///
/// As for [`Comparison::run`].
pub(crate) unsafe fn run(comparison: &mut Comparison, body: Body) -> Result<(), Difference> {
    let mut run = Run { comparison, footprints: HashMap::new(), outcome: Ok(()) };
    RUN.store((&raw mut run).cast(), Relaxed);

    // Off the body's stack, the handler allocates from the system, which the body never does.
    let mut stack = vec![0_u8; 1 << 20];
    let ours =
        libc::stack_t { ss_sp: stack.as_mut_ptr().cast(), ss_flags: 0, ss_size: stack.len() };
    // SAFETY: all zeros is valid for both structures. The handler runs only inside the assembly,
    // which restores or declares every register, since the handler may cut the body short.
    unsafe {
        let (mut action, mut former): (libc::sigaction, libc::stack_t) = mem::zeroed();
        action.sa_sigaction = on_step as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        assert_eq!(libc::sigaltstack(&ours, &mut former), 0, "cannot set the handler's stack");
        assert_eq!(libc::sigaction(libc::SIGTRAP, &action, ptr::null_mut()), 0, "cannot trap");
        asm!(
            "push rbx", "push rbp", "mov [rip + {own}], rsp", "mov rsp, rsi",
            "pushfq", "or qword ptr [rsp], {flag}", "popfq",
            "call rdi",
            "mov rsp, [rip + {own}]", "pop rbp", "pop rbx",
            own = sym OWN_STACK,
            flag = const TRAP_FLAG,
            in("rdi") body,
            in("rsi") stack_top(),
            out("r12") _, out("r13") _, out("r14") _, out("r15") _,
            clobber_abi("C"),
        );
        libc::sigaltstack(&former, ptr::null_mut());
    }
    run.outcome
}

extern "C" fn on_step(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    // SAFETY: the kernel passes the interrupted context, and `run` is waiting for the body.
    let (context, run) = unsafe {
        (
            &mut (*context.cast::<libc::ucontext_t>()).uc_mcontext,
            &mut *RUN.load(Relaxed).cast::<Run>(),
        )
    };
    let general = GENERAL.map(|index| context.gregs[index as usize] as u64);
    if general[RSP] != stack_top() {
        let rip = context.gregs[REG_RIP as usize] as u64;
        // SAFETY: the processor is about to run the instruction at `rip`.
        let describe = || Footprint::of(&unsafe { decode(rip) }.0);
        let registers = Registers { rip, general: &general, xsave: context.fpregs.cast() };
        let footprint = run.footprints.entry(rip).or_insert_with(describe);
        run.outcome = run.comparison.observe(footprint, &registers);
        if run.outcome.is_ok() {
            return;
        }
        // SAFETY: the body's return address is the first word on its stack.
        context.gregs[REG_RIP as usize] = unsafe { pointer(stack_top() - 8).cast::<i64>().read() };
        context.gregs[REG_RSP as usize] = stack_top() as i64;
    }
    context.gregs[REG_EFL as usize] &= !TRAP_FLAG;
}
