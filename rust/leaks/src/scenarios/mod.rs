//! Every operation on secrets, written once for memcheck, the stepper and the emulator.

mod ciphers;
mod expanded;
mod hashes;
mod hpke;
mod kems;
mod key_files;
mod mldsa;
mod traits;

use qedcrypt::Backend::{self, AesNi, Avx2, Avx512, Neon, Portable};
use qedcrypt::keys::Algorithm;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tool {
    Memcheck,
    Stepper,
    /// qemu's plugin, on one backend of AArch64.
    Emulator(Backend),
}

struct Scenario {
    name: &'static str,
    run: fn(),
    /// The backends for each tool, unless `--all` is given. `None` if memcheck cannot judge it.
    /// On AArch64, `Neon` stands for every backend here, and `Portable` for itself.
    memcheck: Option<&'static [Backend]>,
    stepper: &'static [Backend],
}

const fn scenario(
    name: &'static str,
    run: fn(),
    memcheck: &'static [Backend],
    stepper: &'static [Backend],
) -> Scenario {
    Scenario { name, run, memcheck: Some(memcheck), stepper }
}

/// The scenario `$family::any` for one parameter set.
macro_rules! set {
    ($family:ident, $Set:ident, $memcheck:expr, $stepper:expr) => {
        scenario(Algorithm::$Set.name(), || $family::any(Algorithm::$Set), $memcheck, $stepper)
    };
}

/// All that valgrind can run. It hides AVX-512, VAES and the SHA extensions from the library.
const NARROW: &[Backend] = &[Portable, AesNi, Avx2];

/// The same for code that uses no AES, and so is the portable code on the backend `AesNi`.
const NO_AES: &[Backend] = &[Portable, Avx2];

#[rustfmt::skip]
const SCENARIOS: &[Scenario] = &[
    scenario("SHA-2, SHA-3 and SHAKE", hashes::digests, NO_AES, &[AesNi, Avx512]),
    scenario("SHA-3 in batches", hashes::batches, NO_AES, &[Avx512]),
    scenario("HMAC and HKDF", hashes::hmac_and_hkdf, NO_AES, &[Avx512]),
    scenario("AES", ciphers::aes, NARROW, &[Avx2, Avx512]),
    scenario("AES-GCM", ciphers::aes_gcm, NARROW, &[Avx2, Avx512]),
    scenario("ChaCha20 and Poly1305", ciphers::chacha20_and_poly1305, NO_AES, &[Avx512]),
    scenario("Long messages", ciphers::long_messages, &[Avx2], &[Avx512]),
    scenario("X25519", kems::x25519, NO_AES, &[Avx512]),
    set!(kems, XWing, NO_AES, &[Avx512]),
    set!(kems, MlKem512, NO_AES, &[Avx512]),
    set!(kems, MlKem768, NO_AES, &[Avx512]),
    set!(kems, MlKem1024, NO_AES, &[Avx512]),
    scenario("ML-KEM and X-Wing, typed", kems::typed, NO_AES, &[Avx512]),
    scenario("ML-KEM in batches", kems::batches, NO_AES, &[Avx512]),
    set!(mldsa, MlDsa44, NO_AES, &[Avx512]),
    set!(mldsa, MlDsa65, NO_AES, &[Avx512]),
    set!(mldsa, MlDsa87, NO_AES, &[Avx512]),
    scenario("ML-DSA, typed", mldsa::typed, NO_AES, &[]),
    set!(kems, FrodoKem640Aes, NARROW, &[Avx512]),
    set!(kems, FrodoKem640Shake, &[], &[]),
    set!(kems, FrodoKem976Aes, &[Avx2], &[]),
    set!(kems, FrodoKem976Shake, &[], &[]),
    set!(kems, FrodoKem1344Aes, &[Avx2], &[]),
    set!(kems, FrodoKem1344Shake, &[], &[]),
    set!(kems, EphemeralFrodoKem640Aes, &[], &[]),
    set!(kems, EphemeralFrodoKem640Shake, NO_AES, &[]),
    set!(kems, EphemeralFrodoKem976Aes, &[], &[]),
    set!(kems, EphemeralFrodoKem976Shake, &[], &[]),
    set!(kems, EphemeralFrodoKem1344Aes, &[], &[]),
    set!(kems, EphemeralFrodoKem1344Shake, &[], &[]),
    scenario("FrodoKEM, typed", kems::typed_frodokem, &[Avx2], &[]),
    scenario("HPKE with X25519", hpke::classical, NARROW, &[Avx512]),
    scenario("HPKE with ML-KEM and X-Wing", hpke::post_quantum, NARROW, &[Avx512]),
    scenario("Traits", traits::adapters, &[Avx2], &[]),
    scenario("Generators", traits::generators, &[Avx2], &[]),
    scenario("DER", key_files::der, NO_AES, &[Avx512]),
    scenario("DER of FrodoKEM", || key_files::der_of(Algorithm::FrodoKem640Aes), &[Avx2], &[]),
    Scenario { name: "PEM", run: key_files::pem, memcheck: None, stepper: &[Avx2] },
];

/// A few thousand instructions of many kinds, which is as much as the trap flag can afford.
#[cfg(target_arch = "x86_64")]
pub(crate) fn sample() {
    use crate::secrets::secret;

    let key = qedcrypt::sha2::Sha256::digest(&secret::<32>());
    let key = qedcrypt::sha3::Sha3_256::digest(&key);
    let (aead, mut buffer) = (qedcrypt::aes_gcm::Aes256Gcm::new(&key), secret::<300>());
    aead.seal_in_place(&[1; 12], b"", &mut buffer).expect("a short message");
    aead.open_in_place(&[1; 12], b"", &mut buffer).expect("the right tag");
}

/// Which scenarios to run.
pub struct Selection {
    /// Whether to run each on every backend that the tool can.
    is_exhaustive: bool,
    /// The starts of their names, or none for all.
    filters: Vec<String>,
}

impl Selection {
    pub fn from_arguments(arguments: impl Iterator<Item = String>) -> Result<Self, String> {
        let (all, filters): (Vec<_>, Vec<_>) = arguments.partition(|each| each == "--all");
        let is_known = |filter: &&String| SCENARIOS.iter().any(|it| it.name.starts_with(*filter));
        match filters.iter().find(|filter| !is_known(filter)) {
            Some(filter) => Err(format!("no scenario's name starts with `{filter}`")),
            None => Ok(Self { is_exhaustive: !all.is_empty(), filters }),
        }
    }

    /// Prints what `check` finds for each scenario and backend, and fails if it ever does.
    pub(crate) fn check_each(
        &self,
        tool: Tool,
        check: impl Fn(fn()) -> Result<String, String>,
    ) -> Result<(), String> {
        let mut failures = 0;
        for scenario in SCENARIOS {
            for backend in self.backends(scenario, tool) {
                let subject = format!("{backend}, {}", scenario.name);
                if backend.force().is_err() {
                    println!("{subject}: NOT CHECKED, as this processor cannot run it");
                    continue;
                }
                match check(scenario.run) {
                    Ok(finding) => println!("{subject}: {finding}"),
                    Err(finding) => {
                        println!("{subject}: FAILED: {finding}");
                        failures += 1;
                    }
                }
            }
        }
        if failures == 0 { Ok(()) } else { Err(format!("{failures} of the scenarios failed")) }
    }

    fn backends(&self, scenario: &Scenario, tool: Tool) -> &'static [Backend] {
        let is_named = |filter: &String| scenario.name.starts_with(filter);
        if !self.filters.is_empty() && !self.filters.iter().any(is_named) {
            return &[];
        }
        let mut on_x86 = scenario.memcheck.unwrap_or_default().iter().chain(scenario.stepper);
        match (tool, self.is_exhaustive) {
            (Tool::Memcheck, false) => scenario.memcheck.unwrap_or_default(),
            (Tool::Memcheck, true) => scenario.memcheck.map_or(&[], |_| NARROW),
            (Tool::Stepper, false) => scenario.stepper,
            (Tool::Stepper, true) => &[Avx2, Avx512],
            (Tool::Emulator(Neon), all) if all || on_x86.next().is_some() => &[Neon],
            (Tool::Emulator(Portable), all) if all || on_x86.any(|&it| it == Portable) => {
                &[Portable]
            }
            (Tool::Emulator(_), _) => &[],
        }
    }
}
