//! What Poly1305 needs of a processor, and the code that each one runs.

use super::State;
use crate::arch::Portable;

/// A token that can run Poly1305.
pub(crate) trait Poly1305: Copy {
    /// Absorbs whole blocks.
    fn absorb(self, state: &mut State, blocks: &[[u8; 16]]);
}

impl Poly1305 for Portable {
    fn absorb(self, state: &mut State, blocks: &[[u8; 16]]) {
        for block in blocks {
            state.absorb(block, 1);
        }
    }
}

#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
mod x86 {
    use super::{Poly1305, Portable, State};
    use crate::arch::entries;
    use crate::arch::x86::{Avx2, Avx512, U64x4, U64x8};
    use crate::poly1305::vector;

    /// With fewer blocks than this, the vectors do not repay the powers of r that they need.
    const MIN_BLOCKS: usize = 24;

    macro_rules! backend {
        ($Token:ident, $V:ty, $lanes:literal) => {
            impl Poly1305 for $Token {
                entries! { $Token:
                    fn absorb(token, state: &mut State, blocks: &[[u8; 16]]) {
                        let mut rest = blocks;
                        if blocks.len() >= MIN_BLOCKS {
                            let whole = blocks.len() - blocks.len() % $lanes;
                            vector::absorb::<$V>(token, state, blocks[..whole].as_flattened());
                            rest = &blocks[whole..];
                        }
                        Portable.absorb(state, rest);
                    }
                }
            }
        };
    }

    backend!(Avx2, U64x4, 4);
    backend!(Avx512, U64x8, 8);
}

/// Beside NEON's ChaCha20, Poly1305 runs in general-purpose registers.
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
impl Poly1305 for crate::arch::aarch64::Neon {
    fn absorb(self, state: &mut State, blocks: &[[u8; 16]]) {
        Portable.absorb(state, blocks);
    }
}
