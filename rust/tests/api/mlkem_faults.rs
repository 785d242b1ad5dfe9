//! Kinds of fault that have shipped in other ML-KEM libraries.

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey};
use qedcrypt::{Error, Input};
use sha3::{Digest, Sha3_512};
use shake::{ExtendableOutput, Shake128, Shake256};

use crate::effort::sample;
use crate::encoding::{Layout, Q, coefficients, repair_hash, set_coefficient};
use crate::random::Random;
use crate::reference::{Reference, assert_exchange_matches};

for_every_parameter_set!(
    any_changed_bit_of_a_ciphertext_gives_the_rejection_secret,
    an_unreduced_coefficient_anywhere_in_an_encapsulation_key_is_refused,
    an_unreduced_coefficient_anywhere_in_an_expanded_key_is_refused,
    a_wrong_stored_hash_is_refused,
    any_matrix_entry_can_need_a_fourth_block,
    a_seed_can_be_exported_again,
);

fn any_changed_bit_of_a_ciphertext_gives_the_rejection_secret<P: Reference>() {
    let mut random = Random::new(1);
    let seed = random.array();
    let key = DecapsulationKey::<P>::from_seed(&seed);
    let (ciphertext, _) = key.encapsulation_key().encapsulate_deterministic(&random.array());
    for bit in sample(0..8 * P::CIPHERTEXT_LEN) {
        let mut changed = ciphertext.as_bytes().to_vec();
        changed[bit / 8] ^= 1 << (bit % 8);
        // J(z ‖ c), as in FIPS 203, Algorithm 18.
        let mut rejection = [0; 32];
        Shake256::digest_xof([&seed[32..], &changed].concat(), &mut rejection);
        let secret = key.decapsulate(&Ciphertext::from_bytes(&changed).unwrap());
        assert_eq!(secret.as_bytes(), &rejection, "bit {bit}");
    }
}

/// The largest reduced value, and the two ends of the unreduced ones.
const BOUNDARY_VALUES: [u16; 3] = [Q - 1, Q, 4095];

fn an_unreduced_coefficient_anywhere_in_an_encapsulation_key_is_refused<P: Reference>() {
    let (public, _) = P::reference_keys(&Random::new(2).array());
    let refusal = Error::UnreducedCoefficient { input: Input::EncapsulationKey };
    let check = |index, value| {
        let mut bytes = public.clone();
        set_coefficient(&mut bytes, index, value);
        let error = EncapsulationKey::<P>::from_bytes(&bytes).err();
        assert_eq!(error, (value >= Q).then_some(refusal), "{value} at {index}");
    };
    for index in sample(0..coefficients::<P>()) {
        BOUNDARY_VALUES.into_iter().for_each(|value| check(index, value));
    }
    // An even and an odd position are packed differently.
    for value in sample(Q..4096) {
        check(0, value);
        check(coefficients::<P>() - 1, value);
    }
}

fn an_unreduced_coefficient_anywhere_in_an_expanded_key_is_refused<P: Reference>() {
    let (_, expanded) = P::reference_keys(&Random::new(3).array());
    let refusal = Error::UnreducedCoefficient { input: Input::DecapsulationKey };
    // The public vector directly follows the private one.
    for index in sample(0..2 * coefficients::<P>()) {
        for value in BOUNDARY_VALUES {
            let mut bytes = expanded.clone();
            set_coefficient(&mut bytes, index, value);
            repair_hash::<P>(&mut bytes);
            let error = DecapsulationKey::<P>::from_expanded(&bytes).err();
            assert_eq!(error, (value >= Q).then_some(refusal), "{value} at {index}");
        }
    }
}

fn a_wrong_stored_hash_is_refused<P: Reference>() {
    let (_, expanded) = P::reference_keys(&Random::new(4).array());
    let layout = Layout::of::<P>();
    let check = |at: usize, byte: u8| {
        let mut bytes = expanded.clone();
        bytes[at] = byte;
        let error = DecapsulationKey::<P>::from_expanded(&bytes).err();
        assert_eq!(error, Some(Error::KeyHashMismatch), "byte {at}");
    };
    for at in sample(layout.hash) {
        (0..8).for_each(|bit| check(at, expanded[at] ^ (1 << bit)));
    }
    // Clearing a byte of the public part keeps its coefficients reduced.
    sample(layout.public).filter(|&at| expanded[at] != 0).for_each(|at| check(at, 0));
}

/// Counts the candidates below q in three SHAKE128 blocks, for one entry of a seed's matrix.
fn accepted_in_three_blocks<P: Reference>(seed: &[u8; 64], row: usize, column: usize) -> usize {
    let rho_sigma = Sha3_512::digest([&seed[..32], &[P::RANK as u8]].concat());
    let mut stream = [0; 3 * 168];
    Shake128::digest_xof([&rho_sigma[..32], &[column as u8, row as u8]].concat(), &mut stream);
    let candidates = stream.as_chunks().0.iter().flat_map(|&[a, b, c]| {
        [u16::from_le_bytes([a, b]) & 0xfff, u16::from_le_bytes([b, c]) >> 4]
    });
    candidates.filter(|&candidate| candidate < Q).count()
}

/// Each entry has a lane of its own in the vector code, so each gets seeds for which three blocks
/// leave it one short of its 256 coefficients, three short, and just complete.
fn any_matrix_entry_can_need_a_fourth_block<P: Reference>() {
    let mut random = Random::new(5);
    for entry in sample((0..P::RANK * P::RANK).rev()) {
        let (row, column) = (entry / P::RANK, entry % P::RANK);
        for accepted in sample([255, 253, 256].into_iter()) {
            let seed = std::iter::repeat_with(|| random.array())
                .find(|seed| accepted_in_three_blocks::<P>(seed, row, column) == accepted)
                .unwrap();
            assert_exchange_matches::<P>(&seed, &random.array());
        }
    }
}

fn a_seed_can_be_exported_again<P: Reference>() {
    let seed = Random::new(6).array();
    let key = DecapsulationKey::<P>::from_seed(&seed);
    assert_eq!(key.seed(), Some(&seed));
    assert_eq!(DecapsulationKey::<P>::from_seed_slice(&seed).unwrap().seed(), Some(&seed));

    // The expanded form does not hold the seed.
    let imported = DecapsulationKey::<P>::from_expanded(key.to_expanded().as_bytes()).unwrap();
    assert_eq!(imported.seed(), None);
}
