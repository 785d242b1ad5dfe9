//! Barriers that keep the optimiser from undoing constant-time code. None changes a value.

/// Returns `value`, about which the optimiser may then assume nothing.
///
/// A mask passes through here so that it cannot be turned back into a branch.
#[inline(always)]
pub(crate) fn hide(value: u8) -> u8 {
    cfg_if::cfg_if! {
        if #[cfg(all(not(miri), any(target_arch = "x86_64", target_arch = "aarch64")))] {
            let mut word = u64::from(value);
            // SAFETY: the assembly is only a comment.
            unsafe {
                core::arch::asm!(
                    "/* {0} */",
                    inout(reg) word,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            word as u8
        } else {
            // SAFETY: the pointer comes from a reference to an initialised byte.
            unsafe { core::ptr::read_volatile(&value) }
        }
    }
}

/// Counts as a read of `value`, so that the stores which wiped it are not dropped as dead.
#[inline(always)]
pub(crate) fn keep<T>(value: &T) {
    zeroize::optimization_barrier(value);
}

/// Marks `bytes`, computed from a secret, as public. Each caller says why they may leak.
///
/// With `--cfg qedcrypt_valgrind`, this tells memcheck that the bytes are defined.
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
    zeroize::optimization_barrier(bytes);
}
