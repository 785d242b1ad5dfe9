//! The processor's widest multiply instructions, none waiting for another. No library exposes a
//! multiplication alone. The values in the registers do not matter, so there is no result to check.

use std::arch::asm;

use crate::suite::{Library, Suite};

/// How many products a call computes.
const PRODUCTS: usize = 1 << 20;

/// How many instructions a turn of a loop has.
const UNROLLED: usize = 16;

/// Repeats an instruction, given the number of turns.
type Loop = fn(usize);

pub fn add(suite: &mut Suite) {
    let Some((register_bits, loops)) = widest() else { return };
    let kinds = [("mul16", 16), ("mul32", 32), ("muladd16", 16)];
    for ((name, bits), run) in kinds.into_iter().zip(loops) {
        let turns = PRODUCTS / (register_bits / bits) / UNROLLED;
        let (operation, library) = (format!("unit-{name}/{PRODUCTS}"), Library::peer("processor"));
        suite.add(&operation, &library, 8, move |_, _| run(turns), |_, _| true);
    }
}

#[cfg(target_arch = "x86_64")]
fn widest() -> Option<(usize, [Loop; 3])> {
    macro_rules! repeat {
        ($instruction:literal, $r:literal) => {
            // SAFETY: the instruction has been detected, and changes only registers that a call may.
            |turns| unsafe {
                asm!(
                    "2:",
                    ".rept 2",
                    ".irp n, 0, 1, 2, 3, 4, 5, 6, 7",
                    concat!($instruction, " ", $r, "\\n, ", $r, "14, ", $r, "15"),
                    ".endr",
                    ".endr",
                    "dec rax",
                    "jnz 2b",
                    "vzeroupper",
                    inout("rax") turns => _,
                    clobber_abi("sysv64"),
                    options(nomem, nostack),
                )
            }
        };
    }
    macro_rules! loops {
        ($r:literal) => {
            [repeat!("vpmullw", $r), repeat!("vpmulld", $r), repeat!("vpmaddwd", $r)]
        };
    }
    if is_x86_feature_detected!("avx512bw") {
        Some((512, loops!("zmm")))
    } else if is_x86_feature_detected!("avx2") {
        Some((256, loops!("ymm")))
    } else {
        None
    }
}

#[cfg(target_arch = "aarch64")]
fn widest() -> Option<(usize, [Loop; 3])> {
    macro_rules! repeat {
        ($instruction:literal, $lanes:literal) => {
            // SAFETY: the instruction has been detected, and changes only registers that a call may.
            |turns| unsafe {
                asm!(
                    "2:",
                    ".irp n, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31",
                    concat!($instruction, " v\\n\\().", $lanes, ", v0.", $lanes, ", v1.", $lanes),
                    ".endr",
                    "subs x9, x9, 1",
                    "b.ne 2b",
                    inout("x9") turns => _,
                    clobber_abi("C"),
                    options(nomem, nostack),
                )
            }
        };
    }
    let loops: [Loop; 3] = [repeat!("mul", "8h"), repeat!("mul", "4s"), repeat!("mla", "8h")];
    std::arch::is_aarch64_feature_detected!("neon").then_some((128, loops))
}
