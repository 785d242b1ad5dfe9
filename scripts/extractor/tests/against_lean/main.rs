//! Runs Rust and its translation on the same inputs, under the Lean that `scripts/prove` picks.

mod each_construct;
mod lean;
mod library;
