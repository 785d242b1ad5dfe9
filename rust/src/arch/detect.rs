//! Which features the processor has, less those that a forced backend hides.

cfg_if::cfg_if! {
    if #[cfg(all(target_arch = "x86_64", target_feature = "sse2"))] {
        use crate::Backend;
        use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

        cpufeatures::new!(bmi, "bmi1", "bmi2");
        cpufeatures::new!(avx2, "sse2", "avx", "avx2", "bmi1", "bmi2", "popcnt");
        cpufeatures::new!(avx512, "sse2", "avx", "avx2", "avx512f", "avx512vl", "avx512bw");
        cpufeatures::new!(vbmi, "avx512vbmi", "avx512vbmi2");
        cpufeatures::new!(ifma, "avx512ifma");
        cpufeatures::new!(sha, "sse2", "ssse3", "sse4.1", "sha");
        cpufeatures::new!(aes, "sse2", "ssse3", "sse4.1", "aes", "pclmulqdq");
        cpufeatures::new!(vaes, "vaes", "vpclmulqdq");

        /// The widest backend whose features are reported.
        static LIMIT: AtomicU8 = AtomicU8::new(Backend::Avx512 as u8);

        #[inline]
        fn allows(backend: Backend) -> bool {
            backend as u8 <= LIMIT.load(Relaxed)
        }

        /// Whether BMI1 and BMI2 are present.
        #[inline]
        pub(super) fn has_bmi() -> bool {
            allows(Backend::Avx2) && bmi::get()
        }

        /// Whether SSE2, AVX, AVX2, BMI1, BMI2 and POPCNT are present.
        #[inline]
        pub(super) fn has_avx2() -> bool {
            allows(Backend::Avx2) && avx2::get()
        }

        /// Whether SSE2, AVX, AVX2 and AVX-512 F, VL and BW are present.
        #[inline]
        pub(super) fn has_avx512() -> bool {
            allows(Backend::Avx512) && avx512::get()
        }

        /// Whether AVX-512 VBMI and VBMI2 are present.
        #[inline]
        pub(super) fn has_vbmi() -> bool {
            allows(Backend::Avx512) && vbmi::get()
        }

        /// Whether AVX-512 IFMA is present.
        #[inline]
        pub(super) fn has_ifma() -> bool {
            allows(Backend::Avx512) && ifma::get()
        }

        /// Whether SSE2, SSSE3, SSE4.1 and the SHA extensions are present.
        #[inline]
        pub(super) fn has_sha() -> bool {
            allows(Backend::AesNi) && sha::get()
        }

        /// Whether SSE2, SSSE3, SSE4.1, AES-NI and PCLMULQDQ are present.
        #[inline]
        pub(super) fn has_aes() -> bool {
            allows(Backend::AesNi) && aes::get()
        }

        /// Whether VAES and VPCLMULQDQ are present.
        #[inline]
        pub(super) fn has_vaes() -> bool {
            allows(Backend::Avx2) && vaes::get()
        }

        /// Whether the processor can run all of `backend`.
        pub(crate) fn supports(backend: Backend) -> bool {
            match backend {
                Backend::Portable => true,
                Backend::AesNi => aes::get(),
                Backend::Avx2 => avx2::get(),
                Backend::Avx512 => avx2::get() && avx512::get() && vbmi::get(),
                Backend::Neon => false,
            }
        }

        /// Whether `backend` is supported and not hidden.
        pub(crate) fn enabled(backend: Backend) -> bool {
            allows(backend) && supports(backend)
        }

        /// Hides the features of every backend wider than `backend`.
        pub(crate) fn limit_to(backend: Backend) {
            LIMIT.store(backend as u8, Relaxed);
        }
    } else if #[cfg(all(
        target_arch = "aarch64",
        target_feature = "neon",
        target_endian = "little"
    ))] {
        use crate::Backend;
        use core::sync::atomic::{AtomicBool, Ordering::Relaxed};

        // As in `#[target_feature]`, "aes" includes PMULL and "sha3" includes SHA-512.
        cpufeatures::new!(aes, "aes");
        cpufeatures::new!(sha2, "sha2");
        cpufeatures::new!(sha3, "sha2", "sha3");

        /// Whether any feature is reported.
        static ALLOWED: AtomicBool = AtomicBool::new(true);

        /// Whether NEON is present. The target has it, so only a forced backend hides it.
        #[inline]
        pub(super) fn has_neon() -> bool {
            ALLOWED.load(Relaxed)
        }

        /// Whether NEON, AES and PMULL are present.
        #[inline]
        pub(super) fn has_neon_aes() -> bool {
            has_neon() && aes::get()
        }

        /// Whether NEON and SHA-256 are present.
        #[inline]
        pub(super) fn has_neon_sha2() -> bool {
            has_neon() && sha2::get()
        }

        /// Whether NEON, SHA-256, SHA-512 and SHA-3 are present.
        #[inline]
        pub(super) fn has_neon_sha3() -> bool {
            has_neon() && sha3::get()
        }

        /// Whether the processor can run all of `backend`.
        pub(crate) fn supports(backend: Backend) -> bool {
            matches!(backend, Backend::Portable | Backend::Neon)
        }

        /// Whether `backend` is supported and not hidden.
        pub(crate) fn enabled(backend: Backend) -> bool {
            backend == Backend::Portable || (backend == Backend::Neon && has_neon())
        }

        /// Hides the features of every backend wider than `backend`.
        pub(crate) fn limit_to(backend: Backend) {
            ALLOWED.store(backend == Backend::Neon, Relaxed);
        }
    } else {
        use crate::Backend;

        /// Whether the processor can run all of `backend`.
        pub(crate) fn supports(backend: Backend) -> bool {
            backend == Backend::Portable
        }

        pub(crate) use supports as enabled;

        /// Does nothing, as this target has one backend.
        pub(crate) fn limit_to(_backend: Backend) {}
    }
}
