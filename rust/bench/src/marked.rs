//! `--marked`: runs each entry between two markers, for the counter in `rust/qemu-plugin`.

use crate::scope::HAS_PEERS;
use crate::suite::{Entry, Output, Suite};

/// How many inputs an entry is checked on first, which also gets any set-up out of the way.
const WARM_UP: usize = 4;

/// Returns a line for each marked stretch: first the control's length in instructions, and then
/// `operation<TAB>library<TAB>calls`.
pub fn run(suite: &Suite) -> Result<String, String> {
    let mut lines = format!("{}\n", markers::control()?);
    for entry in suite.entries.iter().filter(|entry| is_counted(entry)) {
        entry.library.activate();
        let sample = (entry.sample)();
        sample.iter().take(WARM_UP).try_for_each(|&index| entry.check(index))?;
        run_marked(&mut **entry.run.borrow_mut(), &sample);
        let calls = sample.len() * entry.elements;
        lines += &format!("{}\t{}\t{calls}\n", entry.operation, entry.library.name);
    }
    Ok(lines)
}

fn is_counted(entry: &Entry) -> bool {
    entry.library.name == "qedcrypt" || (HAS_PEERS && entry.library.is_peer())
}

#[inline(never)]
fn run_marked(run: &mut dyn FnMut(usize, &mut Output), sample: &[usize]) {
    markers::around(|| sample.iter().for_each(|&index| run(index, &mut Output::Discard)));
}

#[cfg(all(target_arch = "aarch64", target_os = "linux"))]
mod markers {
    use std::arch::asm;

    const MARKER: u64 = 0x7163;
    const START: u64 = 1;
    const STOP: u64 = 2;

    fn mark(kind: u64) {
        // SAFETY: Linux has no such call, and only returns an error in x0.
        unsafe { asm!("svc 0", in("x8") MARKER, inout("x0") kind => _, options(nostack)) }
    }

    pub fn around(body: impl FnOnce()) {
        mark(START);
        body();
        mark(STOP);
    }

    /// Marks a loop, and returns how many instructions it takes. Its body is longer than a page
    /// and than qemu's longest block.
    #[inline(never)]
    pub fn control() -> Result<u64, String> {
        const BODY: u64 = 1500;
        const TURNS: u64 = 777;
        // SAFETY: as in `mark`; the loop changes only its counter and the flags.
        unsafe {
            asm!(
                "svc 0",
                "2:",
                ".rept {body}", "nop", ".endr",
                "subs x9, x9, 1",
                "b.ne 2b",
                "mov x0, {stop}",
                "svc 0",
                body = const BODY,
                stop = const STOP,
                in("x8") MARKER,
                inout("x0") START => _,
                inout("x9") TURNS => _,
                options(nostack),
            );
        }
        Ok(TURNS * (BODY + 2) + 2)
    }
}

#[cfg(not(all(target_arch = "aarch64", target_os = "linux")))]
mod markers {
    pub fn around(body: impl FnOnce()) {
        body();
    }

    pub fn control() -> Result<u64, String> {
        Err("--marked is for scripts/bench --count, which builds for AArch64 Linux".to_owned())
    }
}
