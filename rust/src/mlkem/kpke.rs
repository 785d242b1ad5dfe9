//! K-PKE, the encryption scheme inside ML-KEM (FIPS 203, section 5), on decoded keys.

use super::backend::Backend;
use super::expansion::Expansion;
use super::params::ParameterSet;
use super::poly::{ENCODED_LEN, Multiplicand, Poly};
use super::rider::Rider;
use super::sample;
use crate::arch::barrier::declassify;
use crate::storage::{Buffer, Zero, wipe};

/// An encryption key. All its coefficients are in `0..q`.
#[derive(Clone)]
pub(super) struct PublicKey<P: ParameterSet> {
    /// ek_PKE, which is `ByteEncode₁₂(t̂) ‖ ρ`.
    pub(super) bytes: P::EncapsulationKeyBytes,
    /// t̂.
    t: P::Vector,
    /// Â, row after row.
    pub(super) matrix: P::Matrix,
}

impl<P: ParameterSet> PublicKey<P> {
    /// Storage for [`key_gen`] or [`decode`](Self::decode) to fill.
    pub(super) const BLANK: Self = Self { bytes: Zero::ZERO, t: Zero::ZERO, matrix: Zero::ZERO };

    /// Takes all but Â from `bytes` (Algorithm 14, lines 2 and 3), or returns false if they fail
    /// the modulus check of section 7.2.
    pub(super) fn decode<B: Backend>(&mut self, backend: B, bytes: &[u8]) -> bool {
        if !decode_vector(backend, &bytes[..ENCODED_LEN * P::K], self.t.as_mut_slice()) {
            return false;
        }
        self.bytes.as_mut_slice().copy_from_slice(bytes);
        true
    }
}

/// Writes the `ByteEncode₁₂` of each element of `vector`, whose coefficients are in `0..q`.
#[inline(always)]
pub(super) fn encode_vector<B: Backend>(backend: B, vector: &[Poly], bytes: &mut [u8]) {
    for i in 0..vector.len() {
        backend.pack::<12>(&vector[i], &mut bytes[ENCODED_LEN * i..ENCODED_LEN * (i + 1)]);
    }
}

/// Fills `vector` with the 12-bit fields of `bytes`, and returns whether all are below q.
#[inline(always)]
pub(super) fn decode_vector<B: Backend>(backend: B, bytes: &[u8], vector: &mut [Poly]) -> bool {
    let mut excess = [0];
    for i in 0..vector.len() {
        backend.unpack::<12>(&bytes[ENCODED_LEN * i..ENCODED_LEN * (i + 1)], &mut vector[i]);
        excess[0] |= backend.excess(&vector[i]);
    }
    // Whether a key is well formed is public: the caller is told. Which field is at fault is not.
    declassify(&mut excess);
    excess[0] == 0
}

/// Algorithm 13, `K-PKE.KeyGen(d)`, from its `seeds` ρ ‖ σ on. Sets `s` to ŝ, with coefficients in
/// `0..q`. `expansion` samples each row of Â that is still missing when it is needed, so that H(ek)
/// can start on the rows of t̂ before it.
pub(super) fn key_gen<P: ParameterSet, B: Backend>(
    backend: B,
    seeds: &[u8; 64],
    expansion: &mut Expansion,
    key: &mut PublicKey<P>,
    s: &mut [Poly],
) {
    let (rho, sigma) = seeds.split_at(32);
    let mut prf = [[0; 192]; 8];
    let long = if P::ETA1 == 3 { 2 * P::K } else { 0 };
    sample::prf(backend.keccak(), sigma, long, &mut Rider::new(), &[], &mut prf[..2 * P::K]);

    let mut s_hat = P::Multiplicands::ZERO;
    for i in 0..P::K {
        sample::noise(backend, P::ETA1, &prf[i], &mut s[i]);
        backend.ntt(&mut s[i]);
        backend.prepare(&s[i], &mut s_hat.as_mut_slice()[i]);
        backend.normalize(&mut s[i]);
    }
    let mut e = Poly::ZERO;
    for i in 0..P::K {
        let known = &key.bytes.as_slice()[..ENCODED_LEN * i];
        expansion.sample_rows(backend, P::K, i + 1, rho, known, key.matrix.as_mut_slice());
        sample::noise(backend, P::ETA1, &prf[P::K + i], &mut e);
        backend.ntt(&mut e);
        let t = &mut key.t.as_mut_slice()[i];
        backend.dot(&key.matrix.as_slice()[P::K * i..], 1, s_hat.as_slice(), t);
        backend.add(t, &e);
        backend.normalize(t);
        backend
            .pack::<12>(t, &mut key.bytes.as_mut_slice()[ENCODED_LEN * i..ENCODED_LEN * (i + 1)]);
    }
    key.bytes.as_mut_slice()[ENCODED_LEN * P::K..].copy_from_slice(rho);

    wipe(&mut prf);
    wipe(&mut s_hat);
    wipe(&mut e);
}

/// Algorithm 14, `K-PKE.Encrypt(ek, m, r)`, from line 9 on. Writes the ciphertext to `c`.
pub(super) fn encrypt<P: ParameterSet, B: Backend>(
    backend: B,
    key: &PublicKey<P>,
    m: &[u8; 32],
    r: &[u8],
    c: &mut [u8],
) {
    encrypt_beside(backend, key, m, r, &mut Rider::new(), &[], c);
}

/// Does as [`encrypt`], while `rider` goes on with its `message`.
pub(super) fn encrypt_beside<P: ParameterSet, B: Backend>(
    backend: B,
    key: &PublicKey<P>,
    m: &[u8; 32],
    r: &[u8],
    rider: &mut Rider,
    message: &[u8],
    c: &mut [u8],
) {
    let mut prf = [[0; 192]; 9];
    let long = if P::ETA1 == 3 { P::K } else { 0 };
    sample::prf(backend.keccak(), r, long, rider, message, &mut prf[..2 * P::K + 1]);

    let (mut sum, mut term) = (Poly::ZERO, Poly::ZERO);
    let mut y_hat = P::Multiplicands::ZERO;
    for i in 0..P::K {
        sample::noise(backend, P::ETA1, &prf[i], &mut term);
        backend.ntt(&mut term);
        backend.prepare(&term, &mut y_hat.as_mut_slice()[i]);
    }

    // u = NTT⁻¹(Âᵀ ∘ ŷ) + e₁
    let u_len = 32 * P::DU;
    for i in 0..P::K {
        product(backend, &key.matrix.as_slice()[i..], P::K, y_hat.as_slice(), &mut sum);
        sample::noise(backend, 2, &prf[P::K + i], &mut term);
        backend.add(&mut sum, &term);
        compress_encode(backend, P::DU, &mut sum, &mut c[u_len * i..u_len * (i + 1)]);
    }

    // v = NTT⁻¹(t̂ᵀ ∘ ŷ) + e₂ + μ, which is at most 29328 + 2 + 1665 in size.
    product(backend, key.t.as_slice(), 1, y_hat.as_slice(), &mut sum);
    sample::noise(backend, 2, &prf[2 * P::K], &mut term);
    backend.add(&mut sum, &term);
    decode_decompress(backend, 1, m, &mut term);
    backend.add(&mut sum, &term);
    compress_encode(backend, P::DV, &mut sum, &mut c[u_len * P::K..]);

    wipe(&mut prf);
    wipe(&mut y_hat);
    wipe(&mut sum);
    wipe(&mut term);
}

/// Algorithm 15, `K-PKE.Decrypt(dk, c)`, with `s` for the decoded key. Writes the message to `m`.
pub(super) fn decrypt<P: ParameterSet, B: Backend>(
    backend: B,
    s: &[Poly],
    c: &[u8],
    m: &mut [u8; 32],
) {
    let (mut w, mut term) = (Poly::ZERO, Poly::ZERO);
    let mut u_hat = P::Multiplicands::ZERO;
    let u_len = 32 * P::DU;
    for i in 0..P::K {
        decode_decompress(backend, P::DU, &c[u_len * i..u_len * (i + 1)], &mut term);
        backend.ntt(&mut term);
        backend.prepare(&term, &mut u_hat.as_mut_slice()[i]);
    }

    // w = v′ − NTT⁻¹(ŝᵀ ∘ NTT(u′)), which is at most 3328 + 29328 in size.
    product(backend, s, 1, u_hat.as_slice(), &mut term);
    decode_decompress(backend, P::DV, &c[u_len * P::K..], &mut w);
    backend.subtract(&mut w, &term);
    compress_encode(backend, 1, &mut w, m);

    wipe(&mut w);
    wipe(&mut term);
}

/// Sets `out` to NTT⁻¹ of the sum of `f[stride · j] ∘ g[j]`, at most 29328 in size.
#[inline(always)]
fn product<B: Backend>(backend: B, f: &[Poly], stride: usize, g: &[Multiplicand], out: &mut Poly) {
    backend.dot(f, stride, g, out);
    backend.inverse_ntt(out);
}

/// Writes `ByteEncode_d(Compress_d(f))`, and spoils `f`. `d` is 1, 4, 5, 10 or 11.
#[inline(always)]
fn compress_encode<B: Backend>(backend: B, d: usize, f: &mut Poly, bytes: &mut [u8]) {
    #[inline(always)]
    fn with_width<const D: usize, B: Backend>(backend: B, f: &mut Poly, bytes: &mut [u8]) {
        backend.compress::<D>(f);
        backend.pack::<D>(f, bytes);
    }
    match d {
        1 => with_width::<1, B>(backend, f, bytes),
        4 => with_width::<4, B>(backend, f, bytes),
        5 => with_width::<5, B>(backend, f, bytes),
        10 => with_width::<10, B>(backend, f, bytes),
        _ => with_width::<11, B>(backend, f, bytes),
    }
}

/// Sets `f` to `Decompress_d(ByteDecode_d(bytes))`, in `0..q`. `d` is 1, 4, 5, 10 or 11.
#[inline(always)]
fn decode_decompress<B: Backend>(backend: B, d: usize, bytes: &[u8], f: &mut Poly) {
    #[inline(always)]
    fn with_width<const D: usize, B: Backend>(backend: B, bytes: &[u8], f: &mut Poly) {
        backend.unpack::<D>(bytes, f);
        backend.decompress::<D>(f);
    }
    match d {
        1 => with_width::<1, B>(backend, bytes, f),
        4 => with_width::<4, B>(backend, bytes, f),
        5 => with_width::<5, B>(backend, bytes, f),
        10 => with_width::<10, B>(backend, bytes, f),
        _ => with_width::<11, B>(backend, bytes, f),
    }
}
