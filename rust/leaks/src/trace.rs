//! The scenarios under the stepper, for the code that valgrind cannot run or cannot judge.

use std::cell::Cell;
use std::mem::{self, discriminant};
use std::panic::Location;
use std::process::Command;

use qedcrypt::Backend;
use qedcrypt_stepper::{Allocator, Comparison, Difference, Method};

use crate::controls;
use crate::scenarios::{self, Selection, Tool};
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

/// Requires that each scenario does the same with every pattern of secrets.
pub fn check(selection: &Selection, method: Method) -> Result<(), String> {
    check_controls()?;
    check_against_trap()?;
    selection.check_each(Tool::Stepper, |scenario| {
        let steps = compare(scenario, Pattern::ALL.map(|each| (each, method))).map_err(explain)?;
        Ok(format!("the same {steps} steps in each run"))
    })
}

/// Steps through `scenario` once for each of `runs`, and returns the number of steps in one.
fn compare(
    scenario: fn(),
    runs: impl IntoIterator<Item = (Pattern, Method)>,
) -> Result<usize, Difference> {
    // A first call does more, such as detecting the processor's features.
    Pattern::ALL[0].select();
    scenario();

    SCENARIO.set(scenario);
    let mut comparison = Comparison::default();
    for (pattern, method) in runs {
        pattern.select();
        // SAFETY: the program has one thread, and no scenario keeps memory or takes a lock.
        unsafe { comparison.run(method, body) }?;
    }
    Ok(comparison.instructions())
}

fn check_controls() -> Result<(), String> {
    let (branch, address) = (Difference::Branch(0), Difference::Address(0));
    let constant = Difference::Constant(Location::caller());
    let mut leaks: Vec<(&str, fn(), Difference)> = vec![
        ("branch", controls::branch, branch),
        ("comparison", controls::compare, branch),
        ("load", controls::load, address),
        ("store", controls::store, address),
        ("division", controls::divide, Difference::Division(0)),
        ("declassification", || expect_secret(&published(&controls::derived())), constant),
    ];
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        leaks.push(("gather of AVX2", || unsafe { controls::gather_256() }, address));
    }
    if is_x86_feature_detected!("avx512f") {
        // SAFETY: the processor has AVX-512.
        leaks.push(("gather of AVX-512", || unsafe { controls::gather_512() }, address));
        // SAFETY: the same.
        leaks.push(("masked load", || unsafe { controls::masked_load() }, address));
    }
    for &(name, leak, expected) in &leaks {
        match compare(leak, Pattern::ALL.map(|each| (each, Method::Displaced))) {
            Err(found) if discriminant(&found) == discriminant(&expected) => {}
            outcome => return Err(format!("the stepper missed the leaky {name}: {outcome:?}")),
        }
    }
    println!("all {} controls are caught", leaks.len());
    Ok(())
}

/// Requires that the trap flag sees the same steps as displaced stepping, and catches a leak too.
fn check_against_trap() -> Result<(), String> {
    let runs = |second| [(Pattern::ALL[0], Method::Displaced), (second, Method::Trap)];
    // With one pattern for both, a leak in the sample is left for its scenario to report.
    let steps = compare(scenarios::sample, runs(Pattern::ALL[0]))
        .map_err(|found| format!("the two ways of stepping differ: {found:x?}"))?;
    if !matches!(compare(controls::load, runs(Pattern::ALL[1])), Err(Difference::Address(_))) {
        return Err("the trap flag missed the leaky load".to_owned());
    }
    println!("{}: the trap flag sees the same {steps} steps in a sample", Backend::current());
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

/// Returns the file and the offset of an instruction, and the name of its function.
fn place(address: u64) -> Option<String> {
    // SAFETY: all zeros is a valid `Dl_info`, and on success the file's name is a C string.
    let (file, base) = unsafe {
        let mut info: libc::Dl_info = mem::zeroed();
        let found = libc::dladdr(std::ptr::without_provenance(address as usize), &mut info) != 0;
        found.then(|| (std::ffi::CStr::from_ptr(info.dli_fname), info.dli_fbase.addr()))?
    };
    let (file, offset) = (file.to_str().ok()?, format!("{:#x}", address - base as u64));
    let lookup = Command::new("addr2line").args(["-fC", "-e", file, &offset]).output().ok()?;
    let function = String::from_utf8(lookup.stdout).ok()?.lines().next()?.to_owned();
    Some(format!("{offset} of {file}, in {function}"))
}
