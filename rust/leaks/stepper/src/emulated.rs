//! On AArch64, qemu's plugin notes and compares the runs. See `rust/qemu-plugin/src/trace.rs`.

use std::arch::asm;
use std::ptr;

use crate::request::send;
use crate::{Body, Difference, memory};

const START: usize = 0x5145_0001;
const STOP: usize = 0x5145_0002;

/// Runs `body`, and returns its number of instructions. The plugin notes a first run, and compares
/// each later one with it.
///
/// # Errors
///
/// The first difference.
///
/// # Panics
///
/// If the program does not run under the plugin.
///
/// # Safety
///
/// Only one thread may call this. [`Allocator`](crate::Allocator) must be the global allocator, and
/// `body` must keep nothing that it allocates.
#[inline(never)]
pub unsafe fn run(is_first: bool, body: Body) -> Result<usize, Difference> {
    memory::reset_heap();
    send(START, [is_first.into(), 0, 0]);
    // SAFETY: nothing else uses that stack, and `body` keeps x20 and does not unwind.
    unsafe {
        asm!(
            "mov x20, sp", "mov sp, x0", "blr x1", "mov sp, x20",
            in("x0") memory::stack_top(),
            in("x1") body,
            out("x20") _,
            clobber_abi("C"),
        );
    }
    stop().expect("this check runs under qemu's plugin: use scripts/leaks --aarch64")
}

/// Ends the present run, if there is one, and returns what [`run`] does.
pub fn stop() -> Option<Result<usize, Difference>> {
    let mut answer = [0_u64; 3];
    send(STOP, [answer.as_mut_ptr().expose_provenance(), 0, 0]);
    let [verdict, place, instructions] = answer;
    Some(match verdict {
        1 => Ok(instructions as usize),
        2 => Err(Difference::Branch(place)),
        3 => Err(Difference::Address(place)),
        4 => Err(Difference::Length(place)),
        // SAFETY: this is the `&'static Location` that `expect_varied` passed.
        5 => Err(Difference::Constant(unsafe { &*ptr::with_exposed_provenance(place as usize) })),
        _ => return None,
    })
}
