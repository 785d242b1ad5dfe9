//! Runs files case by case, and keeps the count.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::fs;
use std::path::Path;

use qedcrypt::Backend;

use crate::case::{Case, Failure, Outcome};
use crate::skips::Skips;
use crate::{ciphers, files, frodokem, hpke, mldsa, mlkem, sha2, sha3};

type Operation = fn(&Case) -> Outcome;

/// The operation for each prefix of a file's name.
const OPERATIONS: &[(&str, Operation)] = &[
    ("sha3_hash_", sha3::hash),
    ("sha3_monte_", sha3::hash_monte_carlo),
    ("shake_xof_", sha3::xof),
    ("shake_monte_", sha3::xof_monte_carlo),
    ("mlkem_keygen_", mlkem::keygen),
    ("mlkem_encaps_", mlkem::encaps),
    ("mlkem_decaps_", mlkem::decaps),
    ("mlkem_ekcheck_", mlkem::ekcheck),
    ("mlkem_dkcheck_", mlkem::dkcheck),
    ("mlkem_accumulated_", mlkem::accumulated),
    ("mldsa_keygen_", mldsa::keygen),
    ("mldsa_skcheck_", mldsa::skcheck),
    ("mldsa_sign_", mldsa::sign),
    ("mldsa_verify_", mldsa::verify),
    ("mldsa_accumulated_", mldsa::accumulated),
    ("frodokem_kem_", frodokem::kem),
    ("frodokem_skcheck_", frodokem::skcheck),
    ("sha2_hash_", sha2::hash),
    ("sha2_monte_", sha2::hash_monte_carlo),
    ("hmac_mac_", sha2::hmac),
    ("hkdf_derive_", sha2::hkdf),
    ("aes_ecb_", ciphers::aes),
    ("aesgcm_", ciphers::aes_gcm),
    ("chacha20_encrypt_", ciphers::chacha20),
    ("poly1305_mac_", ciphers::poly1305),
    ("chacha20poly1305_", ciphers::chacha20_poly1305),
    ("x25519_dh_", hpke::x25519),
    ("xwing_kem_", hpke::xwing),
    ("hpke_context_", hpke::context),
];

#[derive(Default)]
pub struct Count {
    pub passed: usize,
    pub failed: usize,
    pub skipped: usize,
}

impl Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} passed, {} failed, {} skipped", self.passed, self.failed, self.skipped)
    }
}

pub struct Runner {
    backends: Vec<Backend>,
    skips: Skips,
    pub total: Count,
}

impl Runner {
    pub fn new(skips: Skips) -> Self {
        let backends = Backend::ALL.iter().copied().filter(|b| b.is_available()).collect();
        Self { backends, skips, total: Count::default() }
    }

    pub fn backend_names(&self) -> Vec<&'static str> {
        self.backends.iter().map(|backend| backend.name()).collect()
    }

    /// Runs a file, or the files in a folder.
    pub fn run_path(&mut self, path: &Path) {
        match files::under(path) {
            Ok(files) => files.iter().for_each(|file| self.run_file(file)),
            Err(error) => self.fail(path.display(), error, 1),
        }
    }

    fn fail(&mut self, place: impl Display, cause: impl Display, cases: usize) {
        println!("FAIL {place}: {cause}");
        self.total.failed += cases;
    }

    fn run_file(&mut self, path: &Path) {
        let text = match fs::read_to_string(path) {
            Ok(text) => text,
            Err(error) => return self.fail(path.display(), error, 1),
        };
        let lines: Vec<_> = text.lines().zip(1..).filter(|(l, _)| !l.trim().is_empty()).collect();
        if lines.is_empty() {
            return self.fail(path.display(), "the file holds no case", 1);
        }

        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let (mut cases, mut reasons) = (Vec::new(), BTreeSet::new());
        for &(line, number) in &lines {
            let case = Case::parse(line);
            match case.as_ref().ok().and_then(|case| self.skips.reason(&name, case)) {
                Some(reason) => _ = reasons.insert(reason),
                None => cases.push((case, number)),
            }
        }
        let (count, skipped) = (cases.len(), lines.len() - cases.len());
        if skipped > 0 {
            println!("{name}: {skipped} skipped ({})", Vec::from_iter(reasons).join("; "));
            self.total.skipped += skipped;
        }
        if cases.is_empty() {
            return;
        }

        let Some((_, operation)) = OPERATIONS.iter().find(|(start, _)| name.starts_with(start))
        else {
            let cause = "the name starts with no known <algorithm>_<operation>_, \
                         and KAT/skips.txt gives no reason to skip it";
            return self.fail(path.display(), cause, count);
        };
        let mut passed = 0;
        for (case, number) in cases {
            match case.and_then(|case| self.run_case(*operation, &case)) {
                Ok(()) => passed += 1,
                Err(cause) => self.fail(format!("{}:{number}", path.display()), cause, 1),
            }
        }
        println!("{name}: {passed} of {count} passed");
        self.total.passed += passed;
    }

    /// Runs one case on every backend.
    fn run_case(&self, operation: Operation, case: &Case) -> Result<(), String> {
        let id = case.text("id").map_err(|_| "missing field `id`")?;
        for backend in &self.backends {
            backend.force().map_err(|error| error.to_string())?;
            let on = backend.name();
            judge(operation, case).map_err(|failure| match failure {
                Failure::Malformed(cause) => format!("case {id}: {cause}"),
                Failure::Rejected(cause) => format!("case {id}, on {on}: rejected: {cause}"),
                Failure::Wrong(cause) => format!("case {id}, on {on}: {cause}"),
            })?;
        }
        Ok(())
    }
}

/// Runs a case, of which an invalid one passes only if the library rejects it.
fn judge(operation: Operation, case: &Case) -> Outcome {
    match (case.is_valid()?, operation(case)) {
        (true, outcome) | (false, outcome @ Err(Failure::Malformed(_))) => outcome,
        (false, Err(Failure::Rejected(_))) => Ok(()),
        (false, _) => Err(Failure::Wrong("an invalid input was accepted".to_owned())),
    }
}
