//! `mode=trace`: notes the address of each block and of each memory access in one run of some code,
//! and holds later runs against it. A block is entered only at its start and runs to its end, so
//! the blocks give the address of every instruction.
//!
//! The program makes requests with the system call [`REQUEST`], which Linux does not have. The first
//! argument is the request's code. `rust/leaks/stepper/src/emulated.rs` is the other side.

use std::cell::RefCell;
use std::ffi::{c_uint, c_void};
use std::{ptr, slice};

use crate::api::{self, Block, Id};

const REQUEST: i64 = 0x7174;

/// Takes the address and the length of public bytes, which later runs get from the first.
const MAKE_MEM_DEFINED: u64 = 0x4d43_0002;
/// Takes the address and the length of bytes that must differ from the first run's, and a label.
const EXPECT_VARIED: u64 = 0x5145_0000;
/// Starts a run. Takes 1 for a first run, and 0 for a later one.
const START: u64 = 0x5145_0001;
/// Ends a run. Takes the address of three words, for a [`Verdict`], its place, and the number of
/// instructions that were run.
const STOP: u64 = 0x5145_0002;

/// How a run compares with the first. The place is an instruction's address, or else a label.
#[derive(Clone, Copy)]
enum Verdict {
    Same = 1,
    Branch = 2,
    Address = 3,
    Length = 4,
    Constant = 5,
}

/// What is known of a block when it runs.
struct Extent {
    start: u64,
    last: u64,
    instructions: u64,
}

#[derive(Default)]
struct Trace {
    /// The addresses of the first run's blocks and accesses, each folded to 32 bits.
    events: Vec<u32>,
    /// The bytes of each request of the first run.
    requests: Vec<Vec<u8>>,
    run: Option<Run>,
    /// What to add to an address of the program's, to get one of qemu's.
    base: u64,
}

#[derive(Default)]
struct Run {
    is_first: bool,
    /// How many events and requests have passed.
    event: usize,
    request: usize,
    instructions: u64,
    /// The last instruction of the latest block.
    last: u64,
    difference: Option<(Verdict, u64)>,
}

thread_local! {
    /// qemu gives each of the program's threads one of its own.
    static TRACE: RefCell<Trace> = RefCell::default();
}

pub fn install(id: Id) {
    api::qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
    api::qemu_plugin_register_vcpu_syscall_cb(id, on_syscall);
}

extern "C" fn on_translation(_: Id, block: &mut Block) {
    let (start, count) = (api::qemu_plugin_tb_vaddr(block), api::qemu_plugin_tb_n_insns(block));
    let mut last = start;
    for index in 0..count {
        // SAFETY: the index is below the block's count.
        let instruction = unsafe { api::qemu_plugin_tb_get_insn(block, index) };
        last = api::qemu_plugin_insn_vaddr(instruction);
        if index == 0 {
            let host = api::qemu_plugin_insn_haddr(instruction).expose_provenance() as u64;
            TRACE.with_borrow_mut(|trace| trace.base = host.wrapping_sub(start));
        }
        let place = ptr::without_provenance_mut(last as usize);
        let (flags, kinds) = (api::NO_REGISTERS, api::LOADS_AND_STORES);
        api::qemu_plugin_register_vcpu_mem_cb(instruction, on_access, flags, kinds, place);
    }
    let extent = Box::leak(Box::new(Extent { start, last, instructions: count as u64 }));
    let extent = ptr::from_mut(extent).cast();
    // SAFETY: `on_block` gets an `Extent`, which is never freed.
    unsafe { api::qemu_plugin_register_vcpu_tb_exec_cb(block, on_block, api::NO_REGISTERS, extent) }
}

/// # Safety
///
/// `extent` must point to an [`Extent`].
unsafe extern "C" fn on_block(_: c_uint, extent: *mut c_void) {
    // SAFETY: the caller's promise.
    let extent = unsafe { &*extent.cast::<Extent>() };
    TRACE.with_borrow_mut(|Trace { events, run, .. }| {
        if let Some(run) = run {
            run.observe(events, extent.start, (Verdict::Branch, run.last));
            (run.last, run.instructions) = (extent.last, run.instructions + extent.instructions);
        }
    });
}

extern "C" fn on_access(_: c_uint, _: u32, address: u64, instruction: *mut c_void) {
    TRACE.with_borrow_mut(|Trace { events, run, .. }| {
        if let Some(run) = run {
            run.observe(events, address, (Verdict::Address, instruction.addr() as u64));
        }
    });
}

#[rustfmt::skip]
extern "C" fn on_syscall(
    _: Id, _: c_uint, number: i64, code: u64, first: u64, len: u64, label: u64,
    _: u64, _: u64, _: u64, _: u64,
) {
    if number == REQUEST {
        TRACE.with_borrow_mut(|trace| trace.answer(code, first, len as usize, label));
    }
}

impl Trace {
    fn answer(&mut self, code: u64, first: u64, len: usize, label: u64) {
        let memory = ptr::with_exposed_provenance_mut::<u8>(first.wrapping_add(self.base) as usize);
        match (code, &mut self.run) {
            (START, _) => {
                let is_first = first == 1;
                if is_first {
                    self.events.clear();
                    self.requests.clear();
                }
                self.run = Some(Run { is_first, ..Run::default() });
            }
            (STOP, Some(run)) => {
                if !run.is_first && run.event != self.events.len() {
                    run.note((Verdict::Branch, run.last));
                }
                let (verdict, place) = run.difference.unwrap_or((Verdict::Same, 0));
                // SAFETY: the request names three words of the program's, which is waiting.
                unsafe {
                    memory.cast::<[u64; 3]>().write([verdict as u64, place, run.instructions])
                };
                self.run = None;
            }
            (MAKE_MEM_DEFINED | EXPECT_VARIED, Some(run)) => {
                // SAFETY: both requests name a slice of the program's, which is waiting.
                let bytes = unsafe { slice::from_raw_parts(memory, len) };
                if run.is_first {
                    return self.requests.push(bytes.to_vec());
                }
                run.request += 1;
                match self.requests.get(run.request - 1).filter(|noted| noted.len() == len) {
                    None => run.note((Verdict::Length, run.last)),
                    // SAFETY: this request's slice is mutable, and has the length of `noted`.
                    Some(noted) if code == MAKE_MEM_DEFINED => unsafe {
                        memory.copy_from_nonoverlapping(noted.as_ptr(), len);
                    },
                    Some(noted) if noted == bytes => run.note((Verdict::Constant, label)),
                    Some(_) => {}
                }
            }
            _ => {}
        }
    }
}

impl Run {
    /// Takes in an event at `address`, which means `difference` if the first run had another.
    #[inline]
    fn observe(&mut self, events: &mut Vec<u32>, address: u64, difference: (Verdict, u64)) {
        let event = (address ^ address >> 32) as u32;
        if self.is_first {
            events.push(event);
        } else if events.get(self.event) != Some(&event) {
            self.note(difference);
        }
        self.event += 1;
    }

    /// Keeps the first difference. The run goes on to its end.
    fn note(&mut self, difference: (Verdict, u64)) {
        self.difference.get_or_insert(difference);
    }
}
