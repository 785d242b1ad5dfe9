//! The comparison of runs with different secrets, for the code that valgrind cannot run or judge.

#[cfg(target_arch = "aarch64")]
pub mod emulated;
#[cfg(target_arch = "x86_64")]
pub mod stepped;

use std::cell::Cell;
use std::mem::{self, discriminant};
use std::panic::Location;
use std::process::Command;

use qedcrypt_stepper::{Allocator, Difference};

use crate::controls;
use crate::secrets::{Pattern, expect_secret, published};

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

thread_local! {
    /// What [`body`] runs.
    static SCENARIO: Cell<fn()> = const { Cell::new(|| ()) };
}

extern "C" fn body() {
    SCENARIO.get()();
}

/// Makes `scenario` the one that [`body`] runs.
fn prepare(scenario: fn()) {
    // A first call does more, such as detecting the processor's features.
    Pattern::ALL[0].select();
    scenario();
    SCENARIO.set(scenario);
}

/// A leak's name, its code, and the kind of difference that it must make.
type Control = (&'static str, fn(), Difference);

/// Requires that `compare` catches the controls of every target, and `more`.
fn check_controls(
    more: &[Control],
    compare: impl Fn(fn()) -> Result<usize, Difference>,
) -> Result<(), String> {
    let (branch, address) = (Difference::Branch(0), Difference::Address(0));
    let constant = Difference::Constant(Location::caller());
    let shared: [Control; _] = [
        ("branch", controls::branch, branch),
        ("comparison", controls::compare, branch),
        ("load", controls::load, address),
        ("store", controls::store, address),
        ("declassification", || expect_secret(&published(&controls::derived())), constant),
    ];
    for &(name, leak, expected) in shared.iter().chain(more) {
        match compare(leak) {
            Err(found) if discriminant(&found) == discriminant(&expected) => {}
            outcome => return Err(format!("the comparison missed the leaky {name}: {outcome:?}")),
        }
    }
    println!("all {} controls are caught", shared.len() + more.len());
    Ok(())
}

fn explain(difference: Difference) -> String {
    let (what, address) = match difference {
        Difference::Branch(address) => ("a branch", address),
        Difference::Address(address) => ("an address", address),
        Difference::Division(address) => ("a division", address),
        Difference::Length(address) => ("how much is declassified", address),
        Difference::Constant(at) => return format!("the secret at {at} is the same in two runs"),
    };
    format!("a secret decides {what} at {}", place(address).unwrap_or(format!("{address:#x}")))
}

const ADDR2LINE: &str =
    if cfg!(target_arch = "aarch64") { "aarch64-linux-gnu-addr2line" } else { "addr2line" };

/// Returns the file and the offset of an instruction, and the name of its function.
fn place(address: u64) -> Option<String> {
    // SAFETY: all zeros is a valid `Dl_info`, and on success the file's name is a C string.
    let (file, base) = unsafe {
        let mut info: libc::Dl_info = mem::zeroed();
        let found = libc::dladdr(std::ptr::without_provenance(address as usize), &mut info) != 0;
        found.then(|| (std::ffi::CStr::from_ptr(info.dli_fname), info.dli_fbase.addr()))?
    };
    let (file, offset) = (file.to_str().ok()?, format!("{:#x}", address - base as u64));
    let lookup = Command::new(ADDR2LINE).args(["-fC", "-e", file, &offset]).output().ok()?;
    let function = String::from_utf8(lookup.stdout).ok()?.lines().next()?.to_owned();
    Some(format!("{offset} of {file}, in {function}"))
}
