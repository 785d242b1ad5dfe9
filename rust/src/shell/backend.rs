//! Naming and forcing backends.

use crate::Error;
use crate::arch::detect;

/// An implementation for one kind of processor. All give the same results.
///
/// Each operation uses the widest instructions that the processor has, so most programs never
/// name a backend. Tests and benchmarks [force](Self::force) one.
///
/// ```
/// use qedcrypt::Backend;
///
/// Backend::Portable.force()?;
/// assert_eq!(Backend::current(), Backend::Portable);
/// # Ok::<(), qedcrypt::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain Rust, for any processor.
    Portable,
    /// x86-64 with SSE4.1, AES-NI and PCLMULQDQ. This backend and the wider ones also use the SHA
    /// extensions where they are present.
    AesNi,
    /// x86-64 with AVX2, BMI1, BMI2 and POPCNT. This backend and the wider one also use AES-NI,
    /// PCLMULQDQ, VAES and VPCLMULQDQ where they are present.
    Avx2,
    /// x86-64 with all that `Avx2` needs, and AVX-512 F, VL, BW, VBMI and VBMI2. It also uses IFMA
    /// where that is present.
    Avx512,
    /// Little-endian AArch64 with NEON. It also uses the AES, PMULL, SHA-256, SHA-512 and SHA-3
    /// extensions where they are present.
    Neon,
}

impl Backend {
    /// Every backend, whether or not this processor has it. Those of one architecture go from the
    /// narrowest to the widest.
    pub const ALL: &'static [Self] =
        &[Self::Portable, Self::AesNi, Self::Avx2, Self::Avx512, Self::Neon];

    /// Returns the name in lower case, such as `avx2`.
    #[must_use]
    pub const fn name(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            Self::AesNi => "aesni",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        }
    }

    /// Returns whether this processor has all that the backend needs.
    #[must_use]
    pub fn is_available(self) -> bool {
        detect::supports(self)
    }

    /// Returns the backend last forced, or else the widest available one.
    ///
    /// Until one is forced, an algorithm that needs only some of a wider backend's features uses
    /// them where they are present: SHA-3 uses AVX-512 on a processor without VBMI2.
    #[must_use]
    pub fn current() -> Self {
        let widest = Self::ALL.iter().rev().find(|&&backend| detect::enabled(backend));
        widest.copied().unwrap_or(Self::Portable)
    }

    /// Makes later operations, on all threads, use this backend. Existing keys and states stay
    /// valid.
    ///
    /// # Errors
    ///
    /// [`Error::BackendUnavailable`] if the processor lacks it. Nothing changes then.
    pub fn force(self) -> Result<(), Error> {
        if !self.is_available() {
            return Err(Error::BackendUnavailable { backend: self });
        }
        detect::limit_to(self);
        Ok(())
    }
}
