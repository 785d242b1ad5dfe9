//! Functions that between them use every construct and every model of `core` that the extractor
//! supports. The tests run each of them, and its translation, on the same inputs.
//!
//! Each takes two integers and some bytes, may change the bytes, and returns an integer or panics.

#![no_std]
#![allow(clippy::all, reason = "roundabout code is what is being tested")]

/// Defines `NAMES`, the functions of a module that are tested, and `run`, which calls one of them.
macro_rules! cases {
    ($($function:ident)*) => {
        pub const NAMES: &[&str] = &[$(stringify!($function)),*];

        pub fn run(name: &str, a: u64, b: u64, bytes: &mut [u8]) -> u64 {
            $(if name == stringify!($function) { $function(a, b, bytes) } else)* { unreachable!() }
        }
    };
}

pub mod borrows;
pub mod control;
pub mod data;
pub mod generics;
pub mod integers;
pub mod iterators;
pub mod slices;

/// Calls the function `name` of `module`.
pub fn run(module: &str, name: &str, a: u64, b: u64, bytes: &mut [u8]) -> u64 {
    macro_rules! modules {
        ($($($segment:ident)::+),*) => {
            $(if module == concat!($(stringify!($segment), "/"),+) {
                $($segment)::+::run(name, a, b, bytes)
            } else)* {
                unreachable!()
            }
        };
    }
    modules!(
        borrows,
        control,
        data,
        generics,
        iterators,
        slices,
        integers::on_u8,
        integers::on_u64,
        integers::on_i16,
        integers::on_i128
    )
}

/// Combines `values` so that a change to any of them, or to their order, shows.
fn mix(values: &[u64]) -> u64 {
    let mut mixed = 1u64;
    for value in values {
        mixed = mixed.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23) ^ value;
    }
    mixed
}

/// [`mix`] of the bytes.
fn digest(bytes: &[u8]) -> u64 {
    bytes.iter().fold(1, |mixed, &byte| mix(&[mixed, u64::from(byte)]))
}
