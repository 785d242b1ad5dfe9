//! Secrets are hidden from `Debug`, and gone from a value's memory once it is dropped.

#![allow(unsafe_code, reason = "safe code cannot look at a dropped value")]

use std::fmt::Debug;
use std::hint::black_box;
use std::mem::MaybeUninit;

use qedcrypt::mlkem::DecapsulationKey;
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

use crate::backends::on_each_backend;
use crate::encoding::Layout;
use crate::random::Random;
use crate::reference::Reference;

for_every_parameter_set!(debug_hides_mlkem_secrets, dropping_wipes_mlkem_secrets);

/// Two expanded keys with the same public part and different private ones.
fn twin_keys<P: Reference>() -> [Vec<u8>; 2] {
    let mut random = Random::new(1);
    let (_, first) = P::reference_keys(&random.array());
    let (_, mut second) = P::reference_keys(&random.array());
    let layout = Layout::of::<P>();
    let shared = layout.private.end..layout.z.start;
    second[shared.clone()].copy_from_slice(&first[shared]);
    [first, second]
}

#[track_caller]
fn assert_same_text<T: Debug>([a, b]: [T; 2]) {
    assert_eq!(format!("{a:?} {a:#x?}"), format!("{b:?} {b:#x?}"));
}

fn debug_hides_mlkem_secrets<P: Reference>() {
    let keys = twin_keys::<P>().map(|bytes| DecapsulationKey::<P>::from_expanded(&bytes).unwrap());
    let public = keys[0].encapsulation_key();
    assert_same_text([1, 2].map(|byte| public.encapsulate_deterministic(&[byte; 32]).1));
    assert_same_text(keys.each_ref().map(DecapsulationKey::to_expanded));
    assert_same_text(keys);
    assert_same_text([1, 2].map(|byte| DecapsulationKey::<P>::from_seed(&[byte; 64])));
}

/// A value's memory just before and just after it is dropped.
struct Remains {
    before: Vec<u8>,
    after: Vec<u8>,
}

impl Remains {
    fn of<T>(value: T) -> Self {
        let mut slot = MaybeUninit::new(value);
        let read = |slot: &mut MaybeUninit<T>| {
            let start = black_box(slot.as_mut_ptr()).cast::<u8>();
            // SAFETY: the bytes lie within the slot. Padding has no defined value, so each read
            // is a volatile load, through a pointer that the optimiser cannot trace.
            (0..size_of::<T>()).map(|at| unsafe { start.add(at).read_volatile() }).collect()
        };
        let before = read(&mut slot);
        // SAFETY: the slot holds a value, which is not used again.
        unsafe { slot.assume_init_drop() };
        Self { before, after: read(&mut slot) }
    }

    /// The value held `secret`, and no eight bytes of it are left.
    #[track_caller]
    fn assert_lost(&self, secret: &[u8]) {
        let holds = |memory: &[u8], part: &[u8]| memory.windows(8).any(|window| window == part);
        assert!(secret.windows(8).any(|part| holds(&self.before, part)), "never held");
        assert!(!secret.windows(8).any(|part| holds(&self.after, part)), "not wiped");
    }
}

/// Counts the bytes in which two values differ once dropped. If they differed in secrets alone,
/// this finds what is left of those, in whatever form the values kept them.
fn difference_after_drop<T>(twins: [T; 2]) -> usize {
    let [a, b] = twins.map(Remains::of);
    assert_ne!(a.before, b.before);
    a.after.iter().zip(&b.after).filter(|(a, b)| a != b).count()
}

#[test]
fn a_value_that_is_not_wiped_is_noticed() {
    assert_eq!(difference_after_drop([[1_u8; 32], [2; 32]]), 32);
}

fn dropping_wipes_mlkem_secrets<P: Reference>() {
    let seed = Random::new(2).array();
    let key = DecapsulationKey::<P>::from_seed(&seed);

    let (_, secret) = key.encapsulation_key().encapsulate_deterministic(&[3; 32]);
    let bytes = *secret.as_bytes();
    Remains::of(secret).assert_lost(&bytes);

    let (expanded, layout) = (key.to_expanded(), Layout::of::<P>());
    let remains = Remains::of(key.to_expanded());
    remains.assert_lost(&expanded.as_bytes()[layout.private]);
    remains.assert_lost(&expanded.as_bytes()[layout.z.clone()]);

    let remains = Remains::of(key);
    remains.assert_lost(&seed[..32]);
    remains.assert_lost(&seed[32..]);

    let twins = twin_keys::<P>();
    let import = |bytes: &Vec<u8>| DecapsulationKey::<P>::from_expanded(bytes).unwrap();
    Remains::of(import(&twins[0])).assert_lost(&twins[0][layout.z]);

    // The private vector is kept in a form of the library's own, so compare twins. The key and its
    // public part each end in padding, which holds anything; one polynomial is far longer.
    let padding = 2 * align_of::<DecapsulationKey<P>>();
    let difference = difference_after_drop(twins.each_ref().map(import));
    assert!(difference < padding, "{difference} bytes depend on the secret");
}

/// Two hashers that have absorbed different messages of one length.
macro_rules! twin_hashers {
    ($hasher:ident) => {
        [1, 2].map(|seed| {
            let mut hasher = $hasher::new();
            hasher.update(&Random::new(seed).bytes(300));
            hasher
        })
    };
}

/// Applies a check to twins of every kind of hasher and reader.
macro_rules! for_every_hasher {
    ($check:ident) => {
        on_each_backend(|| {
            $check(twin_hashers!(Sha3_224));
            $check(twin_hashers!(Sha3_256));
            $check(twin_hashers!(Sha3_384));
            $check(twin_hashers!(Sha3_512));
            $check(twin_hashers!(Shake128));
            $check(twin_hashers!(Shake256));
            $check(twin_hashers!(Shake128).map(Shake128::finalize));
            $check(twin_hashers!(Shake256).map(Shake256::finalize));
        })
    };
}

#[test]
fn debug_hides_what_a_hasher_absorbed() {
    for_every_hasher!(assert_same_text);
}

#[test]
fn dropping_wipes_a_hasher() {
    fn assert_wiped<T>(twins: [T; 2]) {
        assert_eq!(difference_after_drop(twins), 0, "{}", std::any::type_name::<T>());
    }
    for_every_hasher!(assert_wiped);
}
