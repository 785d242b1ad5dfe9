//! Single-steps a function several times, with other secrets each time, and requires the same
//! instructions, the same memory addresses and the same operands of divisions in every run.
//!
//! The function marks bytes as public with valgrind's request `MAKE_MEM_DEFINED`. The stepper notes
//! them in the first run, and puts them back in the later ones.

#![cfg(all(target_arch = "x86_64", target_os = "linux"))]

mod comparison;
mod displaced;
mod footprint;
mod memory;
mod registers;
pub mod request;
mod trap;

pub use comparison::{Comparison, Difference};
pub use memory::Allocator;

/// How the processor is made to stop after each instruction. Both see the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// A copy of the instruction runs, with a jump back to the stepper after it.
    Displaced,
    /// The instruction runs in place, with the trap flag set. This is the reference, but a trap
    /// costs microseconds in a virtual machine.
    Trap,
}

/// The code that is stepped.
pub type Body = extern "C" fn();

impl Comparison {
    /// Steps through `body`. The first run is noted, and each later one is compared with it.
    ///
    /// # Errors
    ///
    /// The first difference, at which `body` is abandoned.
    ///
    /// # Safety
    ///
    /// Only one thread may step. [`Allocator`] must be the global allocator, `body` must keep
    /// nothing that it allocates, and it must be sound to abandon it at any instruction.
    pub unsafe fn run(&mut self, method: Method, body: Body) -> Result<(), Difference> {
        memory::reset_heap();
        // SAFETY: the caller's promises are those that the methods need.
        unsafe {
            match method {
                Method::Displaced => displaced::run(self, body),
                Method::Trap => trap::run(self, body),
            }
        }?;
        self.finish_run();
        Ok(())
    }
}
