//! Iterators, over values and over mutable borrows, and closures.

use crate::{digest, mix};

cases! {
    sources adapters step_by chunks chunks_exact mutable_sources mutable_adapters mutable_step_by
    mutable_chunks mutable_zips mutable_break by_hand closures
}

fn sources(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let (array, mut trace) = ([a, b, 3], 0);
    for value in array {
        trace = mix(&[trace, value]);
    }
    for value in &array {
        trace = mix(&[trace, value ^ 1]);
    }
    for (i, &byte) in (&*bytes).into_iter().enumerate() {
        trace = mix(&[trace, i as u64, byte.into()]);
    }
    trace
}

fn adapters(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let mut trace = 0;
    for ((i, byte), j) in bytes.iter().copied().enumerate().zip(2..9u8).rev() {
        trace = mix(&[trace, i as u64, byte.into(), j.into()]);
    }
    for (byte, k) in bytes.iter().skip(a as usize).take(b as usize).zip([1, 2, 3]) {
        trace = mix(&[trace, u64::from(*byte), k]);
    }
    trace
}

fn step_by(a: u64, b: u64, _: &mut [u8]) -> u64 {
    let forward = (1..b % 20).step_by(a as usize).fold(0, |trace, i| mix(&[trace, i]));
    (0..=b as u8 % 20).step_by(3).rev().fold(forward, |trace, i| mix(&[trace, i.into()]))
}

fn chunks(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    bytes.chunks(a as usize).rev().fold(0, |trace, chunk| mix(&[trace, digest(chunk)]))
}

fn chunks_exact(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    bytes.chunks_exact(a as usize).fold(0, |trace, chunk| mix(&[trace, digest(chunk)]))
}

fn mutable_sources(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    let (mut array, mut carry) = ([a, b], 0u8);
    for value in &mut array {
        *value += 1;
    }
    for byte in &mut *bytes {
        carry = carry.wrapping_add(*byte);
        *byte = carry;
    }
    mix(&array)
}

fn mutable_adapters(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    for (i, byte) in bytes.iter_mut().rev().skip(a as usize).enumerate().take(b as usize) {
        *byte = i as u8;
    }
    0
}

fn mutable_step_by(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    for (i, byte) in bytes.iter_mut().step_by(a as usize).enumerate() {
        *byte = i as u8;
    }
    0
}

fn mutable_chunks(a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    for (i, chunk) in bytes.chunks_mut(a as usize).enumerate() {
        chunk[0] = (i + chunk.len()) as u8;
    }
    for chunk in bytes.chunks_exact_mut(b as usize).rev() {
        chunk.reverse();
    }
    0
}

fn mutable_zips(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    let mut spare = [a as u8, 2, 3, 4, 5];
    for (byte, mask) in bytes.iter_mut().zip(&spare) {
        *byte ^= mask;
    }
    for (i, byte) in (0..3).zip(&mut *bytes) {
        *byte ^= i;
    }
    for (pair, byte) in bytes.chunks_exact_mut(2).zip(spare.iter_mut()) {
        core::mem::swap(&mut pair[1], byte);
    }
    digest(&spare)
}

fn mutable_break(a: u64, _: u64, bytes: &mut [u8]) -> u64 {
    let mut count = 0;
    for byte in bytes {
        *byte ^= 1;
        if count == a {
            break;
        }
        *byte ^= 2;
        count += 1;
    }
    count
}

fn by_hand(_: u64, _: u64, bytes: &mut [u8]) -> u64 {
    let (mut items, mut trace) = (bytes.iter(), 0);
    while let Some(&first) = items.next() {
        trace = mix(&[trace, first.into(), items.next().copied().unwrap_or(0).into()]);
    }
    trace
}

fn closures(mut a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    fn twice<T>(f: impl Fn(T) -> T, value: T) -> T {
        f(f(value))
    }
    fn visit<F: FnMut(&mut u8, usize)>(bytes: &mut [u8], mut f: F) {
        for i in 0..bytes.len() {
            f(&mut bytes[i], i);
        }
    }
    fn halve(value: u64) -> u64 {
        value / 2
    }
    let add = move |value: u64| value + a;
    a ^= 1;
    let capped = |mut value: u64, limit| {
        for _ in 0..3 {
            if value > limit {
                return limit;
            }
            value = add(value);
        }
        value
    };
    visit(bytes, |byte, i| *byte ^= (i as u64 ^ b) as u8);
    mix(&[a, twice(add, b), capped(b, 9), twice(halve, b), twice(u64::swap_bytes, a)])
}
