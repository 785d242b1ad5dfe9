//! What an instruction may give away beyond its own address.

use std::{ptr, slice};

use iced_x86::{Decoder, DecoderOptions, Instruction, Mnemonic, OpKind, Register};

use crate::registers::{RAX, RCX, RSP, Registers};

/// The longest instruction, in bytes.
const MAX_LEN: usize = 15;

/// Decodes the instruction at `rip`. Also returns the place in it of its displacement.
///
/// # Safety
///
/// `rip` must be the address of an instruction of this process.
pub(crate) unsafe fn decode(rip: u64) -> (Instruction, usize) {
    // The next page may be unmapped, so it is read only for an instruction that runs into it.
    for len in [MAX_LEN.min(4096 - (rip & 4095) as usize), MAX_LEN] {
        // SAFETY: the instruction lies in each page that these bytes touch.
        let bytes = unsafe { slice::from_raw_parts(pointer(rip), len) };
        let mut decoder = Decoder::with_ip(64, bytes, rip, DecoderOptions::NONE);
        let instruction = decoder.decode();
        if !instruction.is_invalid() {
            return (instruction, decoder.get_constant_offsets(&instruction).displacement_offset());
        }
    }
    panic!("cannot decode the instruction at {rip:#x}");
}

pub(crate) fn pointer(address: u64) -> *mut u8 {
    ptr::with_exposed_provenance_mut(address as usize)
}

/// A memory operand's address, without its segment or a vector of indices.
#[derive(Clone, Copy)]
pub(crate) struct Address {
    displacement: u64,
    /// For the base and the index: the register's number, the mask of its width, and its scale.
    terms: [(usize, u64, u64); 2],
}

impl Address {
    pub fn of(instruction: &Instruction) -> Self {
        let term = |register: Register, scale| {
            if register.is_gpr() {
                (register.full_register().number(), u64::MAX >> (64 - 8 * register.size()), scale)
            } else {
                (0, 0, 0)
            }
        };
        let index = term(instruction.memory_index(), instruction.memory_index_scale().into());
        let terms = [term(instruction.memory_base(), 1), index];
        Self { displacement: instruction.memory_displacement64(), terms }
    }

    pub fn value(&self, general: &[u64; 16]) -> u64 {
        self.terms.iter().fold(self.displacement, |sum, &(number, mask, scale)| {
            sum.wrapping_add((general[number] & mask).wrapping_mul(scale))
        })
    }
}

/// A value that must be the same in every run.
enum Part {
    Address(Address),
    /// A whole general register, by its number.
    General(usize),
    /// Any register, and how many words it has.
    Register(Register, usize),
    /// The bytes at an address, and how many.
    Contents(Address, usize),
}

pub(crate) struct Footprint {
    parts: Vec<Part>,
    pub divides: bool,
    /// Whether this is the last instruction of a client request.
    pub is_request: bool,
    /// Whether this is a string instruction with a count.
    pub repeats: bool,
}

impl Footprint {
    pub fn of(instruction: &Instruction) -> Self {
        let register = |register: Register| Part::Register(register, register.size().div_ceil(8));
        let mnemonic = instruction.mnemonic();
        let mut parts = Vec::new();
        for kind in instruction.op_kinds() {
            match kind {
                OpKind::Memory if matches!(mnemonic, Mnemonic::Lea | Mnemonic::Nop) => {}
                OpKind::Memory => {
                    parts.push(Part::Address(Address::of(instruction)));
                    parts.extend(selectors(instruction).map(register));
                }
                OpKind::MemorySegRSI => parts.push(register(Register::RSI)),
                OpKind::MemoryESRDI => parts.push(register(Register::RDI)),
                // `maskmovdqu`, whose last operand is its mask.
                OpKind::MemorySegRDI => {
                    parts.extend([Register::RDI, instruction.op2_register()].map(register));
                }
                _ => {}
            }
        }
        if instruction.is_stack_instruction() {
            parts.push(Part::General(RSP));
        }
        let repeats = instruction.is_string_instruction()
            && (instruction.has_rep_prefix() || instruction.has_repne_prefix());
        if repeats {
            parts.push(Part::General(RCX));
        }
        let divides = matches!(mnemonic, Mnemonic::Div | Mnemonic::Idiv);
        if divides {
            let (divisor, size) = match instruction.op0_register() {
                Register::None => {
                    let size = instruction.memory_size().size();
                    (Part::Contents(Address::of(instruction), size), size)
                }
                divisor => (register(divisor), divisor.size()),
            };
            parts.push(divisor);
            parts.extend(match size {
                1 => [register(Register::AL), register(Register::AH)],
                2 => [register(Register::AX), register(Register::DX)],
                4 => [register(Register::EAX), register(Register::EDX)],
                _ => [Part::General(RAX), register(Register::RDX)],
            });
        }
        let operands = [instruction.op0_register(), instruction.op1_register()];
        let is_request = mnemonic == Mnemonic::Xchg && operands == [Register::RBX; 2];
        Self { parts, divides, is_request, repeats }
    }

    /// Returns a hash of the values, for the instruction that is about to run.
    pub fn hash(&self, registers: &Registers) -> u32 {
        let mut hash = 0_u64;
        let mut add = |word: u64| {
            hash = (hash.rotate_left(32) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        };
        for part in &self.parts {
            match *part {
                Part::Address(address) => add(address.value(registers.general)),
                Part::General(number) => add(registers.general[number]),
                Part::Register(register, words) => {
                    (0..words).for_each(|at| add(registers.word(register, at)));
                }
                Part::Contents(address, size) => {
                    let start = pointer(address.value(registers.general));
                    // SAFETY: the instruction is about to read these bytes.
                    let bytes = unsafe { slice::from_raw_parts(start, size) };
                    bytes.iter().for_each(|&byte| add(byte.into()));
                }
            }
        }
        (hash >> 32) as u32
    }
}

/// Returns the registers that decide which bytes an instruction touches at its memory operand.
fn selectors(instruction: &Instruction) -> impl Iterator<Item = Register> {
    use Mnemonic::{Bt, Btc, Btr, Bts, Vmaskmovpd, Vmaskmovps, Vpmaskmovd, Vpmaskmovq};

    let indices = if instruction.is_vsib() { instruction.memory_index() } else { Register::None };
    let other = match instruction.mnemonic() {
        Bt | Btc | Btr | Bts => instruction.op1_register(),
        Vmaskmovpd | Vmaskmovps | Vpmaskmovd | Vpmaskmovq => instruction.op1_register(),
        // The mask of a gather of AVX2.
        _ if instruction.is_vsib() => instruction.op2_register(),
        _ => Register::None,
    };
    [indices, instruction.op_mask(), other].into_iter().filter(|&each| each != Register::None)
}
