//! Barriers that keep the optimiser from undoing constant-time code. None changes a value.

/// Returns `value`, about which the optimiser may then assume nothing.
///
/// A mask passes through here so that it cannot be turned back into a branch.
#[inline(always)]
pub(crate) fn hide(value: u8) -> u8 {
    hide_word(u64::from(value)) as u8
}

/// Does as [`hide`], for a whole word.
#[inline(always)]
pub(crate) fn hide_word(value: u64) -> u64 {
    cfg_if::cfg_if! {
        if #[cfg(all(not(miri), any(target_arch = "x86_64", target_arch = "aarch64")))] {
            let mut word = value;
            // SAFETY: the assembly is only a comment.
            unsafe {
                core::arch::asm!(
                    "/* {0} */",
                    inout(reg) word,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            word
        } else {
            // SAFETY: the pointer comes from a reference to an initialised word.
            unsafe { core::ptr::read_volatile(&value) }
        }
    }
}

/// Does as [`hide_word`]. Calls stay in their order, and so do the steps that lead to them.
#[inline(always)]
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) fn pin_word(mut value: u64) -> u64 {
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) value, options(nomem, nostack, preserves_flags));
    }
    value
}

/// Defines functions that do as [`hide`] for a vector register. Calls stay in their order, which
/// keeps the optimiser from regrouping a long sum, whose terms would then not fit in the registers.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
macro_rules! hide_vectors {
    ($($name:ident($Vector:ident) in $class:ident, $feature:literal;)*) => {$(
        #[inline]
        #[target_feature(enable = $feature)]
        pub(super) fn $name(mut value: core::arch::x86_64::$Vector) -> core::arch::x86_64::$Vector {
            // SAFETY: the assembly is only a comment.
            unsafe {
                core::arch::asm!(
                    "/* {0} */",
                    inout($class) value,
                    options(nomem, nostack, preserves_flags),
                );
            }
            value
        }
    )*};
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
hide_vectors! {
    hide_128(__m128i) in xmm_reg, "sse2";
    hide_256(__m256i) in ymm_reg, "avx";
    hide_512(__m512i) in zmm_reg, "avx512f";
}

/// Does as [`hide`] for a register of NEON. The compiler then keeps it whole and in its place.
#[inline(always)]
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
pub(super) fn hide_neon(
    mut value: core::arch::aarch64::uint8x16_t,
) -> core::arch::aarch64::uint8x16_t {
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!(
            "/* {0:q} */",
            inout(vreg) value,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    value
}

/// Counts as a read of `value`, so that the stores which wiped it are not dropped as dead.
#[inline(always)]
pub(crate) fn keep<T>(value: &T) {
    zeroize::optimization_barrier(value);
}

/// Counts as a read and a write of `value`, so that it stays in memory and is loaded afresh.
#[inline(always)]
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
pub(crate) fn spill<T>(value: &mut T) {
    // SAFETY: the assembly is only a comment.
    unsafe {
        core::arch::asm!("/* {0} */", in(reg) core::ptr::from_mut(value), options(nostack, preserves_flags));
    }
}

/// Aligns the caller's stack frame to a cache line. Otherwise the compiler spills vectors across
/// lines, which is slow.
#[inline(always)]
pub(crate) fn align_frame() {
    #[repr(align(64))]
    struct Line(#[expect(dead_code, reason = "it gives the local a place")] u8);

    let line = core::mem::MaybeUninit::<Line>::uninit();
    keep(&line);
}

/// Marks `bytes`, computed from a secret, as public. Each caller says why they may leak.
///
/// With `--cfg qedcrypt_valgrind`, this tells memcheck, or qemu's plugin, that the bytes are public.
#[inline(always)]
pub(crate) fn declassify(bytes: &mut [u8]) {
    #[cfg(all(qedcrypt_valgrind, target_arch = "x86_64"))]
    {
        const MAKE_MEM_DEFINED: usize = 0x4d43_0002;
        let request = [MAKE_MEM_DEFINED, bytes.as_mut_ptr() as usize, bytes.len(), 0, 0, 0];
        // SAFETY: this is valgrind's client request. On a real processor the rotations add up to
        // two whole turns and the exchange does nothing.
        unsafe {
            core::arch::asm!(
                "rol rdi, 3", "rol rdi, 13", "rol rdi, 61", "rol rdi, 51", "xchg rbx, rbx",
                in("rax") request.as_ptr(),
                inout("rdx") 0usize => _,
                options(nostack),
            );
        }
    }
    #[cfg(all(qedcrypt_valgrind, target_arch = "aarch64", target_os = "linux"))]
    {
        const PLUGIN_CALL: usize = 0x7174;
        const MAKE_MEM_DEFINED: usize = 0x4d43_0002;
        // SAFETY: Linux has no system call of this number, so it only puts an error in x0.
        unsafe {
            core::arch::asm!(
                "svc 0",
                in("x8") PLUGIN_CALL,
                inout("x0") MAKE_MEM_DEFINED => _,
                in("x1") bytes.as_mut_ptr(),
                in("x2") bytes.len(),
                options(nostack),
            );
        }
    }
    zeroize::optimization_barrier(bytes);
}

/// Zeroes every byte of `room`, padding included, in a way that the optimiser keeps.
#[inline(always)]
pub(crate) fn zero<T>(room: &mut core::mem::MaybeUninit<T>) {
    use core::mem::MaybeUninit;

    // SAFETY: these are the bytes of `room`, which may hold anything.
    let bytes: &mut [MaybeUninit<u8>] =
        unsafe { core::slice::from_raw_parts_mut(room.as_mut_ptr().cast(), size_of::<T>()) };
    // For more at once, the C library changes to `rep stosb`, which takes half as long again.
    for part in bytes.chunks_mut(1024) {
        part.fill(MaybeUninit::new(0));
        zeroize::optimization_barrier(part);
    }
}

/// Zeroes every byte of `key`, whichever variant it holds.
#[cfg(feature = "hpke")]
#[inline(always)]
pub(crate) fn zero_any_key(key: &mut crate::hpke::AnyKey) {
    // SAFETY: the enum is `repr(u8)`, so zeros are its first variant, which holds only integers.
    unsafe { core::ptr::from_mut(key).write_bytes(0, 1) };
    keep(key);
}

/// A secret that can be copied in one step. `Clone` goes through temporaries, which no drop wipes.
///
/// # Safety
///
/// The type holds only integers and flags, and its drop does nothing but overwrite them.
#[cfg(not(debug_assertions))]
pub(crate) unsafe trait Flat: Sized {
    #[inline(always)]
    fn duplicate(&self) -> Self {
        // SAFETY: the value owns nothing outside itself, so each copy can be dropped.
        unsafe { core::ptr::read(self) }
    }
}

#[cfg(not(debug_assertions))]
macro_rules! flat {
    ($($feature:literal: $($module:ident::$Type:ident $(<$P:ident>)?),*;)*) => {$($(
        #[cfg(feature = $feature)]
        // SAFETY: the fields are `Copy` data or other such keys, and `shell/wipe.rs` has the drop.
        unsafe impl$(<$P: crate::$module::ParameterSet>)? Flat for crate::$module::$Type$(<$P>)? {}
    )*)*};
}

#[cfg(not(debug_assertions))]
flat! {
    "mlkem": mlkem::DecapsulationKey<P>, mlkem::ExpandedKey<P>;
    "mldsa": mldsa::SigningKey<P>, mldsa::ExpandedKey<P>;
    "frodokem": frodokem::DecapsulationKey<P>, frodokem::ExpandedKey<P>;
    "xwing": xwing::DecapsulationKey;
    "x25519": x25519::PrivateKey;
}
