//! Steps out of line, as debuggers do: the processor runs a copy of one instruction, on the stepped
//! code's registers, and then jumps back. Jumps, calls and returns are followed here instead.

use std::arch::naked_asm;
use std::collections::HashMap;
use std::mem::offset_of;
use std::ptr;

use iced_x86::{ConditionCode, CpuidFeature, FlowControl, Instruction, Mnemonic, OpKind, Register};

use crate::footprint::{Address, Footprint, decode, pointer};
use crate::memory::stack_top;
use crate::registers::{RSP, Registers};
use crate::{Body, Comparison, Difference};

/// The registers of the stepped code, and what [`enter`] needs to switch to them and back.
#[repr(C, align(64))]
struct Context {
    /// Room for the components up to AVX-512's.
    xsave: [u8; 4096],
    general: [u64; 16],
    flags: u64,
    own_stack: u64,
    copy: u64,
}

impl Context {
    const fn new() -> Self {
        let mut xsave = [0; 4096];
        // MXCSR, with every exception masked.
        (xsave[24], xsave[25]) = (0x80, 0x1f);
        Self { xsave, general: [0; 16], flags: 0, own_stack: 0, copy: 0 }
    }
}

static mut CONTEXT: Context = Context::new();

/// The components of `xsave` for SSE, AVX and AVX-512.
const VECTORS: u32 = 0xe6;

/// Loads the general registers and the flags, and jumps to the copy, which ends in [`leave`].
#[unsafe(naked)]
unsafe extern "C" fn enter() {
    naked_asm!(
        "push rbx", "push rbp", "push r12", "push r13", "push r14", "push r15",
        "mov [rip + {context} + {own_stack}], rsp",
        "push qword ptr [rip + {context} + {flags}]", "popfq",
        ".set .Lslot, {general}",
        ".irp name, rax,rcx,rdx,rbx,rsp,rbp,rsi,rdi,r8,r9,r10,r11,r12,r13,r14,r15",
        r"mov \name, [rip + {context} + .Lslot]",
        ".set .Lslot, .Lslot + 8",
        ".endr",
        "jmp [rip + {context} + {copy}]",
        context = sym CONTEXT,
        general = const offset_of!(Context, general),
        flags = const offset_of!(Context, flags),
        own_stack = const offset_of!(Context, own_stack),
        copy = const offset_of!(Context, copy),
    )
}

/// Stores the general registers and the flags, and returns from [`enter`].
#[unsafe(naked)]
unsafe extern "C" fn leave() {
    naked_asm!(
        ".set .Lslot, {general}",
        ".irp name, rax,rcx,rdx,rbx,rsp,rbp,rsi,rdi,r8,r9,r10,r11,r12,r13,r14,r15",
        r"mov [rip + {context} + .Lslot], \name",
        ".set .Lslot, .Lslot + 8",
        ".endr",
        "mov rsp, [rip + {context} + {own_stack}]",
        "pushfq", "pop qword ptr [rip + {context} + {flags}]", "cld",
        "pop r15", "pop r14", "pop r13", "pop r12", "pop rbp", "pop rbx",
        "ret",
        context = sym CONTEXT,
        general = const offset_of!(Context, general),
        flags = const offset_of!(Context, flags),
        own_stack = const offset_of!(Context, own_stack),
    )
}

/// Does as [`enter`], with the vector and mask registers too.
#[unsafe(naked)]
unsafe extern "C" fn enter_with_vectors() {
    naked_asm!(
        "mov eax, {vectors}", "xor edx, edx", "xrstor [rip + {context}]",
        "call {enter}",
        "mov eax, {vectors}", "xor edx, edx", "xsave [rip + {context}]",
        "vzeroupper", "ret",
        context = sym CONTEXT,
        enter = sym enter,
        vectors = const VECTORS,
    )
}

enum Target {
    Fixed(u64),
    Register(usize),
    Memory(Address),
}

enum Action {
    Run { copy: u64, enter: unsafe extern "C" fn() },
    JumpIf(ConditionCode, u64),
    Jump(Target),
    Call(Target),
    Return,
}

struct Step {
    rip: u64,
    next_rip: u64,
    footprint: Footprint,
    action: Action,
    /// The number of the step that came after this one last time, which saves looking it up.
    successor: usize,
}

/// # Safety
///
/// As for [`Comparison::run`].
pub(crate) unsafe fn run(comparison: &mut Comparison, body: Body) -> Result<(), Difference> {
    let (mut steps, mut numbers) = (Vec::<Step>::new(), HashMap::new());
    let mut copies = Copies::default();
    let (mut rip, mut number) = (body as usize as u64, 0);
    let context = &raw mut CONTEXT;
    // SAFETY: only this thread uses the context, and it holds no reference to it across `enter`.
    // All else that is read or written is what the body's instructions themselves would.
    unsafe {
        *context = Context::new();
        (*context).general[RSP] = stack_top() - 8;
        while (*context).general[RSP] != stack_top() {
            let (previous, guess) = (number, steps.get(number).map_or(0, |step| step.successor));
            number = guess;
            if steps.get(guess).is_none_or(|step| step.rip != rip) {
                number = *numbers.entry(rip).or_insert_with(|| {
                    steps.push(Step::at(rip, &mut copies));
                    steps.len() - 1
                });
                steps[previous].successor = number;
            }
            let step = &steps[number];
            let Context { xsave, general, flags, .. } = &mut *context;
            comparison
                .observe(&step.footprint, &Registers { rip, general, xsave: xsave.as_ptr() })?;

            let word = |address| pointer(address).cast::<u64>();
            let resolve = |target: &Target, general: &[u64; 16]| match target {
                Target::Fixed(address) => *address,
                Target::Register(number) => general[*number],
                Target::Memory(address) => word(address.value(general)).read_unaligned(),
            };
            rip = step.next_rip;
            match &step.action {
                Action::Run { copy, enter } => {
                    (*context).copy = *copy;
                    enter();
                }
                Action::JumpIf(condition, target) if holds(*condition, *flags) => rip = *target,
                Action::JumpIf(..) => {}
                Action::Jump(target) => rip = resolve(target, general),
                Action::Call(target) => {
                    rip = resolve(target, general);
                    general[RSP] -= 8;
                    word(general[RSP]).write(step.next_rip);
                }
                Action::Return => {
                    rip = word(general[RSP]).read();
                    general[RSP] += 8;
                }
            }
        }
    }
    Ok(())
}

impl Step {
    /// # Safety
    ///
    /// `rip` must be the address of an instruction of this process.
    unsafe fn at(rip: u64, copies: &mut Copies) -> Self {
        // SAFETY: the caller promises it.
        let (instruction, displacement_at) = unsafe { decode(rip) };
        let target = || match instruction.op0_kind() {
            OpKind::NearBranch64 => Target::Fixed(instruction.near_branch64()),
            OpKind::Register => Target::Register(instruction.op0_register().number()),
            _ => Target::Memory(Address::of(&instruction)),
        };
        let is_flat = !matches!(instruction.segment_prefix(), Register::FS | Register::GS);
        let action = match instruction.mnemonic() {
            Mnemonic::Jmp if is_flat => Action::Jump(target()),
            Mnemonic::Call if is_flat => Action::Call(target()),
            Mnemonic::Ret if instruction.op_count() == 0 => Action::Return,
            _ if instruction.is_jcc_short_or_near() => {
                Action::JumpIf(instruction.condition_code(), instruction.near_branch64())
            }
            mnemonic => {
                // A system call lets a panic print its message.
                let goes_on = instruction.flow_control() == FlowControl::Next
                    || mnemonic == Mnemonic::Syscall;
                assert!(goes_on, "cannot step {mnemonic:?} at {rip:#x}");
                let enter = if is_scalar(&instruction) { enter } else { enter_with_vectors };
                Action::Run { copy: copies.add(&instruction, displacement_at), enter }
            }
        };
        let footprint = Footprint::of(&instruction);
        Self { rip, next_rip: instruction.next_ip(), footprint, action, successor: 0 }
    }
}

/// Returns whether the instruction is of a set that has no vector or mask register.
fn is_scalar(instruction: &Instruction) -> bool {
    use CpuidFeature::{
        BMI1, BMI2, CMOV, INTEL186, INTEL386, INTEL486, INTEL8086, MULTIBYTENOP, X64,
    };

    let sets = [INTEL8086, INTEL186, INTEL386, INTEL486, X64, CMOV, MULTIBYTENOP, BMI1, BMI2];
    instruction.cpuid_features().iter().all(|feature| sets.contains(feature))
}

fn holds(condition: ConditionCode, flags: u64) -> bool {
    let [carry, parity, zero, sign, overflow] = [0, 2, 6, 7, 11].map(|bit| flags >> bit & 1 == 1);
    match condition {
        ConditionCode::None => true,
        ConditionCode::o => overflow,
        ConditionCode::no => !overflow,
        ConditionCode::b => carry,
        ConditionCode::ae => !carry,
        ConditionCode::e => zero,
        ConditionCode::ne => !zero,
        ConditionCode::be => carry || zero,
        ConditionCode::a => !carry && !zero,
        ConditionCode::s => sign,
        ConditionCode::ns => !sign,
        ConditionCode::p => parity,
        ConditionCode::np => !parity,
        ConditionCode::l => sign != overflow,
        ConditionCode::ge => sign == overflow,
        ConditionCode::le => zero || sign != overflow,
        ConditionCode::g => !zero && sign == overflow,
    }
}

/// Executable memory for the copies: the start of each area, and how much of it is used.
#[derive(Default)]
struct Copies(Vec<(u64, u64)>);

impl Copies {
    const AREA: u64 = 16 << 20;
    const SLOT: u64 = 32;

    /// A copy lies this near its original, so that a displacement from rip can reach the same data.
    const REACH: u64 = 1 << 30;

    /// Returns the address of a copy of `instruction`, which is followed by a jump to [`leave`].
    fn add(&mut self, instruction: &Instruction, displacement_at: usize) -> u64 {
        let (rip, len) = (instruction.ip(), instruction.len());
        let copy = self.slot_near(rip);
        // SAFETY: these bytes have just been decoded.
        let mut code = unsafe { std::slice::from_raw_parts(pointer(rip), len) }.to_vec();
        if instruction.is_ip_rel_memory_operand() {
            let distance = instruction.ip_rel_memory_address().wrapping_sub(copy + len as u64);
            let distance = i32::try_from(distance as i64).expect("data within reach");
            code[displacement_at..displacement_at + 4].copy_from_slice(&distance.to_le_bytes());
        }
        // jmp [rip + 0]
        code.extend([0xff, 0x25, 0, 0, 0, 0]);
        code.extend((leave as *const () as usize).to_le_bytes());
        // SAFETY: the slot is writable, and has room for 15 + 6 + 8 bytes.
        unsafe { pointer(copy).copy_from_nonoverlapping(code.as_ptr(), code.len()) };
        copy
    }

    fn slot_near(&mut self, rip: u64) -> u64 {
        for attempt in 1..=Self::REACH / Self::AREA {
            let serves =
                |area: &&mut (u64, u64)| area.0.abs_diff(rip) < Self::REACH && area.1 < Self::AREA;
            if let Some((start, used)) = self.0.iter_mut().find(serves) {
                *used += Self::SLOT;
                return *start + *used - Self::SLOT;
            }
            let hint = pointer(rip.saturating_sub(2 * attempt * Self::AREA) & !4095).cast();
            let access = libc::PROT_READ | libc::PROT_WRITE | libc::PROT_EXEC;
            let kind = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            // SAFETY: without MAP_FIXED, this replaces no mapping.
            let start = unsafe { libc::mmap(hint, Self::AREA as usize, access, kind, -1, 0) };
            assert!(!ptr::eq(start, libc::MAP_FAILED), "cannot map executable memory");
            self.0.push((start.expose_provenance() as u64, 0));
        }
        panic!("no free memory near {rip:#x}");
    }
}

impl Drop for Copies {
    fn drop(&mut self) {
        for &(start, _) in &self.0 {
            // SAFETY: `slot_near` mapped it, and no copy runs any more.
            unsafe { libc::munmap(pointer(start).cast(), Self::AREA as usize) };
        }
    }
}
