//! The part of qemu's plugin interface that is used here, as of its version 1 (qemu 7.2).

use std::ffi::{c_int, c_uint, c_void};

pub const VERSION: c_int = 1;

/// The operation of [`qemu_plugin_register_vcpu_tb_exec_inline`] that adds to a `u64`.
pub const INLINE_ADD_U64: c_uint = 0;

/// The flag of a callback that reads and writes none of the processor's registers.
pub const NO_REGISTERS: c_uint = 0;

/// Asks [`qemu_plugin_register_vcpu_mem_cb`] for both kinds of access.
pub const LOADS_AND_STORES: c_uint = 3;

/// The name that qemu gives a loaded plugin.
pub type Id = u64;

/// A run of instructions that qemu is translating. It is entered only at its start.
#[repr(C)]
pub struct Block {
    _opaque: [u8; 0],
}

/// An instruction of a [`Block`].
#[repr(C)]
pub struct Instruction {
    _opaque: [u8; 0],
}

pub type OnTranslation = extern "C" fn(Id, &mut Block);

/// Gets the processor's index, and the data that it was registered with.
pub type OnBlock = unsafe extern "C" fn(c_uint, *mut c_void);

/// Gets the processor's index, the access's kind and address, and the registered data.
pub type OnAccess = extern "C" fn(c_uint, u32, u64, *mut c_void);

/// Gets the plugin, the processor's index, the call's number and its eight arguments.
pub type OnSyscall = extern "C" fn(Id, c_uint, i64, u64, u64, u64, u64, u64, u64, u64, u64);

unsafe extern "C" {
    pub safe fn qemu_plugin_register_vcpu_tb_trans_cb(id: Id, callback: OnTranslation);
    pub safe fn qemu_plugin_register_vcpu_syscall_cb(id: Id, callback: OnSyscall);
    /// Applies an operation to `target` whenever the block runs, so `target` must stay valid.
    pub fn qemu_plugin_register_vcpu_tb_exec_inline(
        block: &mut Block,
        operation: c_uint,
        target: *mut c_void,
        operand: u64,
    );
    /// Calls back whenever the block runs, so `data` must stay as the callback needs it.
    pub fn qemu_plugin_register_vcpu_tb_exec_cb(
        block: &mut Block,
        callback: OnBlock,
        flags: c_uint,
        data: *mut c_void,
    );
    pub safe fn qemu_plugin_register_vcpu_mem_cb(
        instruction: &mut Instruction,
        callback: OnAccess,
        flags: c_uint,
        kinds: c_uint,
        data: *mut c_void,
    );
    /// The index must be below the block's number of instructions.
    pub fn qemu_plugin_tb_get_insn(block: &mut Block, index: usize) -> &mut Instruction;
    pub safe fn qemu_plugin_insn_vaddr(instruction: &Instruction) -> u64;
    /// Where the instruction is in qemu's own memory.
    pub safe fn qemu_plugin_insn_haddr(instruction: &Instruction) -> *mut c_void;
    pub safe fn qemu_plugin_tb_vaddr(block: &Block) -> u64;
    pub safe fn qemu_plugin_tb_n_insns(block: &Block) -> usize;
    /// The address of the program's first executable segment. Call it only from a callback.
    pub fn qemu_plugin_start_code() -> u64;
}
