//! `mode=count,out=FILE`: counts how often each block runs between two markers.
//!
//! A marker is the system call [`MARKER`], which Linux does not have, with [`START`] or [`STOP`]
//! as its first argument. The program must have a single thread.
//!
//! Each stop adds a line to the file, with an `OFFSET:INSTRUCTIONS:RUNS` for each block that ran
//! since the start. Offsets are from the start of the program's code, modulo 2⁶⁴.

use std::ffi::c_uint;
use std::fs::File;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock};

use crate::Options;
use crate::api::{self, Block, Id};

const MARKER: i64 = 0x7163;
const START: u64 = 1;
const STOP: u64 = 2;

struct Counter {
    address: u64,
    instructions: usize,
    runs: &'static AtomicU64,
}

static COUNTERS: Mutex<Vec<Counter>> = Mutex::new(Vec::new());
static OUT: OnceLock<File> = OnceLock::new();

pub fn install(id: Id, options: &Options) -> Result<(), String> {
    let path = options.get("out")?;
    let file = File::create(path).map_err(|error| format!("cannot create {path}: {error}"))?;
    OUT.set(file).map_err(|_| "the counter is loaded twice")?;
    api::qemu_plugin_register_vcpu_tb_trans_cb(id, on_translation);
    api::qemu_plugin_register_vcpu_syscall_cb(id, on_syscall);
    Ok(())
}

extern "C" fn on_translation(_: Id, block: &mut Block) {
    let runs: &AtomicU64 = Box::leak(Box::default());
    COUNTERS.lock().expect("no callback panics").push(Counter {
        address: api::qemu_plugin_tb_vaddr(block),
        instructions: api::qemu_plugin_tb_n_insns(block),
        runs,
    });
    let target = runs.as_ptr().cast();
    // SAFETY: `runs` is never freed.
    unsafe { api::qemu_plugin_register_vcpu_tb_exec_inline(block, api::INLINE_ADD_U64, target, 1) }
}

#[rustfmt::skip]
extern "C" fn on_syscall(
    _: Id, _: c_uint, number: i64, kind: u64, _: u64, _: u64, _: u64, _: u64, _: u64, _: u64, _: u64,
) {
    let counters = COUNTERS.lock().expect("no callback panics");
    match (number, kind) {
        (MARKER, START) => counters.iter().for_each(|counter| counter.runs.store(0, Relaxed)),
        (MARKER, STOP) => report(&counters),
        _ => {}
    }
}

fn report(counters: &[Counter]) {
    // SAFETY: only a callback calls this.
    let base = unsafe { api::qemu_plugin_start_code() };
    let mut line = String::new();
    for Counter { address, instructions, runs } in counters {
        let runs = runs.load(Relaxed);
        if runs > 0 {
            line += &format!("{}:{instructions}:{runs} ", address.wrapping_sub(base));
        }
    }
    if let Err(error) = writeln!(OUT.get().expect("it is set on loading"), "{line}") {
        eprintln!("qemu plugin: cannot write the counts: {error}");
        std::process::exit(1);
    }
}
