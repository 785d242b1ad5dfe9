//! The registers of the stepped code, between two instructions.

use std::arch::x86_64::__cpuid_count;
use std::sync::LazyLock;

use iced_x86::Register;

pub(crate) const RAX: usize = 0;
pub(crate) const RCX: usize = 1;
pub(crate) const RSP: usize = 4;

pub(crate) struct Registers<'a> {
    pub rip: u64,
    /// In the order of their encoding: rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8 to r15.
    pub general: &'a [u64; 16],
    /// The vector and mask registers, as `xsave` writes them.
    pub xsave: *const u8,
}

// The components of an `xsave` area.
const XMM: usize = 1;
const YMM_HIGH: usize = 2;
const MASKS: usize = 5;
const ZMM_HIGH: usize = 6;
const ZMM_16_TO_31: usize = 7;

/// Where the area says which components it holds. The others are all zeros.
const XSTATE_BV: usize = 512;

static OFFSETS: LazyLock<[usize; 8]> = LazyLock::new(|| {
    std::array::from_fn(|n| if n == XMM { 160 } else { __cpuid_count(0xd, n as u32).ebx as usize })
});

impl Registers<'_> {
    /// Returns the 64-bit word number `at` of a general, mask or vector register.
    pub fn word(&self, register: Register, at: usize) -> u64 {
        if register.is_gpr() {
            let is_high_byte = (Register::AH..=Register::BH).contains(&register);
            let full = self.general[register.full_register().number()];
            return full >> (8 * u8::from(is_high_byte)) & u64::MAX >> (64 - 8 * register.size());
        }
        let number = register.number();
        match at {
            _ if register.is_k() => self.saved(MASKS, number),
            _ if number >= 16 => self.saved(ZMM_16_TO_31, 8 * (number - 16) + at),
            0..2 => self.saved(XMM, 2 * number + at),
            2..4 => self.saved(YMM_HIGH, 2 * number + at - 2),
            _ => self.saved(ZMM_HIGH, 4 * number + at - 4),
        }
    }

    fn saved(&self, component: usize, word: usize) -> u64 {
        // SAFETY: the area has a header, and room for each component that the header lists.
        let read = |offset| unsafe { self.xsave.add(offset).cast::<u64>().read_unaligned() };
        if read(XSTATE_BV) >> component & 1 == 1 { read(OFFSETS[component] + 8 * word) } else { 0 }
    }
}
