//! FrodoPKE: the steps of key generation, encapsulation and decapsulation that work on matrices.

use super::ParameterSet;
use super::backend::MatrixBackend;
use super::encoding::{
    add_message, decode_message, pack_square, pack_strip, unpack_square, unpack_strip,
    unpack_transposed,
};
use super::generator::Generator;
use super::matrix::{Square, Tile, excess, negate, read_columns, read_row, read_words};
use super::params::{MAX_N, SEED_A_LEN};
use super::shake::{Shake, hash};
use crate::arch::barrier;
use crate::storage::{Buffer, Zero, wipe};

/// Sets `strip`, whose spare columns are zero, to `SampleMatrix(r, 8, n)` for the next words r.
fn sample_strip<P: ParameterSet, B: MatrixBackend>(
    backend: B,
    random: &mut Shake,
    strip: &mut [Tile],
) {
    let mut bytes = [0; 2 * MAX_N];
    for i in 0..8 {
        random.read(backend, &mut bytes[..2 * P::N]);
        read_row(&bytes[..2 * P::N], i, strip);
    }
    wipe(&mut bytes);
    for tile in strip {
        backend.sample(P::TABLE, tile.0.as_flattened_mut());
    }
}

/// Sets `square` to `SampleMatrix(r, 8, 8)` for the next words r.
fn sample_square<P: ParameterSet, B: MatrixBackend>(
    backend: B,
    random: &mut Shake,
    square: &mut Square,
) {
    let mut bytes = [0; 128];
    random.read(backend, &mut bytes);
    read_words(&bytes, square.0.as_flattened_mut());
    wipe(&mut bytes);
    backend.sample(P::TABLE, square.0.as_flattened_mut());
}

/// Writes the public key `seedA ‖ Pack(A · S + E)` to `pk`, and Sᵀ to `st`, which is zero.
pub(super) fn key_gen<P: ParameterSet, B: MatrixBackend>(
    backend: B,
    seed_se: &[u8],
    z: &[u8],
    pk: &mut [u8],
    st: &mut [Tile],
) {
    let (seed_a, b) = pk.split_at_mut(SEED_A_LEN);
    hash::<P, B>(backend, z, &[], seed_a);
    let a = Generator::new(P::USES_AES, seed_a);
    let mut random = Shake::new::<P>();
    random.start(backend, &[0x5f], seed_se);
    sample_strip::<P, B>(backend, &mut random, st);

    // Eight rows of E at a time become those of B.
    let (mut strip, mut square) = (P::Strip::ZERO, Square::ZERO);
    for group in 0..P::N / 8 {
        sample_square::<P, B>(backend, &mut random, &mut square);
        a.rows(backend, 8 * group, strip.as_mut_slice());
        backend.add_dot_products(strip.as_slice(), st, &mut square);
        pack_square::<P>(&square, &mut b[8 * P::D * group..]);
    }
    // B is public only modulo q.
    wipe(&mut square);
}

/// Returns whether each entry of Sᵀ is in the support of the error distribution.
pub(super) fn secret_is_small<P: ParameterSet>(st: &[Tile]) -> bool {
    let mut fault = [0];
    for tile in st {
        fault[0] |= excess(tile.0.as_flattened(), P::TABLE.len(), 16);
    }
    // This is 0 for each key that KeyGen makes, and otherwise the caller is told by an error.
    barrier::declassify(&mut fault);
    fault[0] == 0
}

/// Returns whether each entry of `B − A · S` is in the support of the error distribution, modulo q.
pub(super) fn error_is_small<P: ParameterSet, B: MatrixBackend>(
    backend: B,
    pk: &[u8],
    st: &[Tile],
) -> bool {
    let (seed_a, b) = pk.split_at(SEED_A_LEN);
    let a = Generator::new(P::USES_AES, seed_a);
    let (mut strip, mut square) = (P::Strip::ZERO, Square::ZERO);
    let mut fault = [0];
    for group in 0..P::N / 8 {
        // The support is symmetric, so −E does as well as E.
        unpack_square::<P>(&b[8 * P::D * group..], &mut square);
        negate(&mut square);
        a.rows(backend, 8 * group, strip.as_mut_slice());
        backend.add_dot_products(strip.as_slice(), st, &mut square);
        fault[0] |= excess(square.0.as_flattened(), P::TABLE.len(), P::D);
    }
    wipe(&mut square);
    // This is 0 for each key that KeyGen makes, and otherwise the caller is told by an error.
    barrier::declassify(&mut fault);
    fault[0] == 0
}

/// Writes `Pack(S′ · A + E′) ‖ Pack(S′ · B + E″ + Encode(u))` to `c`.
pub(super) fn encrypt<P: ParameterSet, B: MatrixBackend>(
    backend: B,
    pk: &[u8],
    u: &[u8],
    seed_se: &[u8],
    c: &mut [u8],
) {
    let (seed_a, b) = pk.split_at(SEED_A_LEN);
    let (c1, c2) = c.split_at_mut(P::D * P::N);
    // B′ starts as E′, and V as E″.
    let (mut s_prime, mut b_prime, mut v) = (P::Strip::ZERO, P::Strip::ZERO, Square::ZERO);
    let mut random = Shake::new::<P>();
    random.start(backend, &[0x96], seed_se);
    sample_strip::<P, B>(backend, &mut random, s_prime.as_mut_slice());
    sample_strip::<P, B>(backend, &mut random, b_prime.as_mut_slice());
    sample_square::<P, B>(backend, &mut random, &mut v);

    let a = Generator::new(P::USES_AES, seed_a);
    let (mut strip, mut columns) = (P::Strip::ZERO, Square::ZERO);
    for group in 0..P::N / 8 {
        a.rows(backend, 8 * group, strip.as_mut_slice());
        read_columns(s_prime.as_slice(), group, &mut columns);
        backend.add_product(&columns, strip.as_slice(), b_prime.as_mut_slice());
    }
    pack_strip::<P>(b_prime.as_slice(), c1);

    unpack_transposed::<P>(b, strip.as_mut_slice());
    backend.add_dot_products(s_prime.as_slice(), strip.as_slice(), &mut v);
    add_message::<P>(u, &mut v);
    pack_square::<P>(&v, c2);

    // In a decapsulation that rejects, even B′ and V are secret.
    wipe(&mut s_prime);
    wipe(&mut columns);
    wipe(&mut b_prime);
    wipe(&mut v);
}

/// Sets `u` to `Decode(C − B′ · S)`, where `c` is `Pack(B′) ‖ Pack(C)`.
pub(super) fn decrypt<P: ParameterSet, B: MatrixBackend>(
    backend: B,
    st: &[Tile],
    c: &[u8],
    u: &mut [u8],
) {
    let (c1, c2) = c.split_at(P::D * P::N);
    let (mut b_prime, mut m) = (P::Strip::ZERO, Square::ZERO);
    unpack_strip::<P>(c1, b_prime.as_mut_slice());
    unpack_square::<P>(c2, &mut m);
    negate(&mut m);
    backend.add_dot_products(b_prime.as_slice(), st, &mut m);
    negate(&mut m);
    decode_message::<P>(&m, u);
    wipe(&mut m);
}
