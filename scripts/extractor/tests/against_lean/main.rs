//! Runs Rust and its translation on the same inputs, under the Lean that `scripts/prove` picks.

mod each_construct;
mod frodokem;
mod hashes;
mod lean;
mod library;
mod public_key;
mod signatures;
mod symmetric;
