//! The part of qemu's plugin interface that is used here, as of its version 1 (qemu 7.2).

use std::ffi::{c_int, c_uint, c_void};

pub const VERSION: c_int = 1;

/// The operation of [`qemu_plugin_register_vcpu_tb_exec_inline`] that adds to a `u64`.
pub const INLINE_ADD_U64: c_uint = 0;

/// The name that qemu gives a loaded plugin.
pub type Id = u64;

/// A run of instructions that qemu is translating. It is entered only at its start.
#[repr(C)]
pub struct Block {
    _opaque: [u8; 0],
}

pub type OnTranslation = extern "C" fn(Id, &mut Block);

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
    pub safe fn qemu_plugin_tb_vaddr(block: &Block) -> u64;
    pub safe fn qemu_plugin_tb_n_insns(block: &Block) -> usize;
    /// The address of the program's first executable segment. Call it only from a callback.
    pub fn qemu_plugin_start_code() -> u64;
}
