//! Notes the first run, and holds each later run against it.

use std::slice;

use crate::footprint::{Footprint, pointer};
use crate::registers::{RAX, Registers};
use crate::request::{EXPECT_VARIED, MAKE_MEM_DEFINED};
use crate::{Body, Difference, displaced, memory, trap};

/// How the processor is made to stop after each instruction. Both see the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    /// A copy of the instruction runs, with a jump back to the stepper after it.
    Displaced,
    /// The instruction runs in place, with the trap flag set. This is the reference, but a trap
    /// costs microseconds in a virtual machine.
    Trap,
}

/// The runs of one function.
#[derive(Default)]
pub struct Comparison {
    /// For each step of the first run, the low half of its address and the hash of its footprint.
    steps: Vec<(u32, u32)>,
    /// The bytes of each request of the first run.
    requests: Vec<Vec<u8>>,
    is_noted: bool,
    /// How far the present run has come.
    step: usize,
    request: usize,
    previous_rip: u64,
}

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

    /// Returns the number of instructions in a run.
    #[must_use]
    pub fn instructions(&self) -> usize {
        self.steps.len()
    }

    fn finish_run(&mut self) {
        // Each run ends at its first return to the top of the stack, so none is a prefix of another.
        assert_eq!(self.step, self.steps.len(), "a run ended early");
        (self.is_noted, self.step, self.request, self.previous_rip) = (true, 0, 0, 0);
    }

    /// Takes in the instruction that is about to run.
    #[inline]
    pub(crate) fn observe(
        &mut self,
        footprint: &Footprint,
        registers: &Registers,
    ) -> Result<(), Difference> {
        let rip = registers.rip;
        // The trap flag stops at each repetition, all of which follow from the first.
        if footprint.repeats && rip == self.previous_rip {
            return Ok(());
        }
        let step = (rip as u32, footprint.hash(registers));
        match self.steps.get(self.step) {
            None if !self.is_noted => self.steps.push(step),
            Some(&first) if first == step => {}
            Some(first) if first.0 == step.0 => {
                let kind =
                    if footprint.divides { Difference::Division } else { Difference::Address };
                return Err(kind(rip));
            }
            _ => return Err(Difference::Branch(self.previous_rip)),
        }
        (self.step, self.previous_rip) = (self.step + 1, rip);
        if footprint.is_request { self.answer(registers) } else { Ok(()) }
    }

    fn answer(&mut self, registers: &Registers) -> Result<(), Difference> {
        // SAFETY: at a request, rax points to its code and its arguments.
        let [code, address, len, location] =
            unsafe { pointer(registers.general[RAX]).cast::<[u64; 4]>().read() };
        if ![MAKE_MEM_DEFINED, EXPECT_VARIED].contains(&(code as usize)) {
            return Ok(());
        }
        // SAFETY: both requests name the bytes of a slice.
        let bytes = unsafe { slice::from_raw_parts(pointer(address), len as usize) };
        if !self.is_noted {
            self.requests.push(bytes.to_vec());
            return Ok(());
        }
        let first = &self.requests[self.request];
        self.request += 1;
        if first.len() != bytes.len() {
            return Err(Difference::Length(registers.rip));
        }
        if code as usize == MAKE_MEM_DEFINED {
            // SAFETY: this request's slice is mutable, and has the length of `first`.
            unsafe { pointer(address).copy_from_nonoverlapping(first.as_ptr(), first.len()) };
        } else if first == bytes {
            // SAFETY: `expect_varied` passes a `&'static Location`.
            return Err(Difference::Constant(unsafe { &*pointer(location).cast() }));
        }
        Ok(())
    }
}
