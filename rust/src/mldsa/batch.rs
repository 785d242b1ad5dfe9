//! Verifying many signatures at once. Each *group* of up to eight shares the lanes of its hashes.

use super::backend::{DsaBackend, with_backend};
use super::encoding::EncodedW1;
use super::sample::RATE;
use super::{ParameterSet, Signature, VerifyingKey};
use crate::error::{check_count, check_maximum};
use crate::keccak::batch::{self, EMPTY};
use crate::keccak::{BATCH, Keccak, SHAKE_SUFFIX};
use crate::storage::{Zero, wipe};
use crate::{Error, Input, ct};

/// The most bytes in a context string.
const MAX_CONTEXT_LEN: usize = 255;

/// The arguments of one [verification](VerifyingKey::verify).
#[derive(Clone, Copy)]
pub struct SignedMessage<'a, P: ParameterSet> {
    /// The key of the signer.
    pub key: &'a VerifyingKey<P>,
    /// The message.
    pub message: &'a [u8],
    /// The context string, which is often empty.
    pub context: &'a [u8],
    /// The signature.
    pub signature: &'a Signature<P>,
}

impl<P: ParameterSet> VerifyingKey<P> {
    /// Sets each `verdicts[i]` to the outcome of [`verify`](Self::verify) for `signed[i]`. A bad
    /// signature gets its own error there, and spoils no other.
    ///
    /// **`Ok` from this call says nothing of the signatures: read each verdict.**
    ///
    /// ```
    /// use qedcrypt::Error;
    /// use qedcrypt::mldsa::{MlDsa65, SignedMessage, SigningKey, VerifyingKey};
    ///
    /// let signer = SigningKey::<MlDsa65>::from_seed(&[7; 32]);
    /// let (key, signature) = (signer.verifying_key(), &signer.sign_deterministic(b"yes", b"")?);
    /// let signed = [&b"yes"[..], b"no"]
    ///     .map(|message| SignedMessage { key, message, context: b"", signature });
    /// let mut verdicts = [None; 2];
    /// VerifyingKey::verify_batch(&signed, &mut verdicts)?;
    /// assert_eq!(verdicts, [Some(Ok(())), Some(Err(Error::InvalidSignature))]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::WrongCount`] unless there are as many `verdicts` as `signed` messages. Nothing is
    /// then written.
    pub fn verify_batch(
        signed: &[SignedMessage<'_, P>],
        verdicts: &mut [Option<Result<(), Error>>],
    ) -> Result<(), Error> {
        check_count(signed.len(), verdicts.len())?;
        with_backend!(backend => Self::verify_all(backend, signed, verdicts));
        Ok(())
    }

    fn verify_all<B: DsaBackend>(
        backend: B,
        signed: &[SignedMessage<'_, P>],
        verdicts: &mut [Option<Result<(), Error>>],
    ) {
        for (n, group) in verdicts.chunks_mut(BATCH).enumerate() {
            Self::verify_group(backend, &signed[BATCH * n..][..group.len()], group);
        }
    }

    /// Algorithms 3 and 8, `ML-DSA.Verify`.
    fn verify_group<B: DsaBackend>(
        backend: B,
        signed: &[SignedMessage<'_, P>],
        verdicts: &mut [Option<Result<(), Error>>],
    ) {
        let mu = representatives(backend.keccak(), signed);
        let (mut w1, mut is_recovered) = ([EncodedW1::ZERO; BATCH], [false; BATCH]);
        for i in 0..signed.len() {
            let signature = signed[i].signature.as_bytes();
            is_recovered[i] = signed[i].key.recover(backend, signature, &mut w1[i]);
        }
        let (mut firsts, mut seconds) = (EMPTY, EMPTY);
        for i in 0..signed.len() {
            firsts[i] = &mu[i];
            seconds[i] = &w1[i][..P::W1_LEN * P::K];
        }
        let mut recomputed = [[0; 64]; BATCH];
        let outputs = &mut recomputed[..signed.len()];
        batch::hash::<RATE, 64, _>(backend.keccak(), SHAKE_SUFFIX, firsts, seconds, outputs);
        for i in 0..signed.len() {
            verdicts[i] = Some(verdict(&signed[i], is_recovered[i], &recomputed[i]));
        }
        // Section 3.6.3: a signature can be a bearer token, and a message confidential.
        wipe(&mut w1);
        wipe(&mut recomputed);
    }
}

/// Returns the μ of each of up to eight messages. That is arbitrary if its context is too long.
fn representatives<P: ParameterSet, K: Keccak>(
    keccak: K,
    signed: &[SignedMessage<'_, P>],
) -> [[u8; 64]; BATCH] {
    // Each is tr, the domain 0, the context's length and the context.
    let mut prefixes = [[0; 66 + MAX_CONTEXT_LEN]; BATCH];
    let mut lengths = [0; BATCH];
    for i in 0..signed.len() {
        let context = signed[i].context;
        if context.len() <= MAX_CONTEXT_LEN {
            lengths[i] = 66 + context.len();
            prefixes[i][..64].copy_from_slice(&signed[i].key.hash);
            prefixes[i][65] = context.len() as u8;
            prefixes[i][66..lengths[i]].copy_from_slice(context);
        }
    }
    let (mut firsts, mut seconds) = (EMPTY, EMPTY);
    for i in 0..signed.len() {
        firsts[i] = &prefixes[i][..lengths[i]];
        seconds[i] = signed[i].message;
    }
    let mut mu = [[0; 64]; BATCH];
    batch::hash::<RATE, 64, K>(keccak, SHAKE_SUFFIX, firsts, seconds, &mut mu[..signed.len()]);
    mu
}

/// Returns the outcome for a message. If its w₁′ `is_recovered`, `recomputed` starts with c̃′.
#[inline]
fn verdict<P: ParameterSet>(
    signed: &SignedMessage<'_, P>,
    is_recovered: bool,
    recomputed: &[u8; 64],
) -> Result<(), Error> {
    check_maximum(Input::Context, signed.context, MAX_CONTEXT_LEN as u64)?;
    let commitment = &signed.signature.as_bytes()[..P::COMMITMENT_LEN];
    if is_recovered && ct::verify(commitment, &recomputed[..P::COMMITMENT_LEN]) {
        Ok(())
    } else {
        Err(Error::InvalidSignature)
    }
}
