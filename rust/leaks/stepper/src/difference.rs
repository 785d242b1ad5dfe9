//! What a comparison of runs can find.

use std::panic::Location;

/// How a run differs from the first. The numbers are the addresses of instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Difference {
    /// The instruction was followed by another one.
    Branch(u64),
    /// The instruction touched other memory.
    Address(u64),
    /// The division had other operands, or found them elsewhere.
    Division(u64),
    /// A request at this instruction was for another number of bytes.
    Length(u64),
    /// Bytes that should vary with the secrets did not, so the runs show nothing about them.
    Constant(&'static Location<'static>),
}
