//! No operation allocates.

#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};
use qedcrypt::sha3::{Sha3_224, Sha3_256, Sha3_384, Sha3_512, Shake128, Shake256};

use crate::backends::on_each_backend;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

struct Counting;

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller meets the same conditions.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the pointer came from `System` with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations<T>(operation: impl FnOnce() -> T) -> usize {
    let before = ALLOCATIONS.get();
    black_box(operation());
    ALLOCATIONS.get() - before
}

#[test]
fn the_counter_sees_an_allocation() {
    assert_eq!(allocations(|| vec![0_u8; 10]), 1);
}

#[test]
fn hashing_does_not_allocate() {
    let input = black_box([7; 1000]);
    on_each_backend(|| {
        let count = allocations(|| {
            let mut output = [0; 1000];
            Shake128::digest(&input, &mut output);
            let mut hasher = Shake256::new();
            hasher.update(&output);
            hasher.finalize().read(&mut output);
            let short = (Sha3_224::digest(&output), Sha3_256::digest(&output));
            (short, Sha3_384::digest(&output), Sha3_512::digest(&output))
        });
        assert_eq!(count, 0);
    });
}

for_every_parameter_set!(mlkem_does_not_allocate);

fn mlkem_does_not_allocate<P: ParameterSet>() {
    let count = allocations(|| {
        let key = DecapsulationKey::<P>::from_seed(black_box(&[7; 64]));
        let public = EncapsulationKey::<P>::from_bytes(key.encapsulation_key().as_bytes()).unwrap();
        let key = DecapsulationKey::<P>::from_expanded(key.to_expanded().as_bytes()).unwrap();
        let (ciphertext, secret) = public.encapsulate_deterministic(&[8; 32]);
        #[cfg(feature = "os-random")]
        black_box(&(DecapsulationKey::<P>::generate(), public.encapsulate()));
        key.decapsulate(&Ciphertext::from_bytes(ciphertext.as_bytes()).unwrap()) == secret
    });
    assert_eq!(count, 0);
}
