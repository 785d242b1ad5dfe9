//! A register as one AES block.

use super::{NeonAes, Reg};
use crate::arch::BlockLanes;
use crate::arch::short::copy_short;

/// The byte indices that reverse a block.
const REVERSE: [u8; 16] = [15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0];

/// The block `bits ^ owed`, on a processor with AES and PMULL.
///
/// A round of FIPS 197 ends with its key, but AESE starts with one. So an XOR is owed until the
/// next operation, and costs nothing if that is a round. The compiler drops an XOR with zero.
#[derive(Clone, Copy)]
pub(crate) struct Block {
    bits: Reg,
    owed: Reg,
}

impl Block {
    #[inline(always)]
    fn new(bits: Reg) -> Self {
        Self { bits, owed: Reg::splat_i32(bits.token(), 0) }
    }

    #[inline(always)]
    fn value(self) -> Reg {
        self.bits.bit_xor(self.owed)
    }

    #[inline(always)]
    fn token(self) -> NeonAes {
        NeonAes(())
    }
}

impl BlockLanes for Block {
    type Token = NeonAes;
    const LANES: usize = 1;

    #[inline(always)]
    fn splat(token: NeonAes, block: &[u8; 16]) -> Self {
        Self::new(Reg::load_u8(token.neon(), block))
    }

    #[inline(always)]
    fn load_first(token: NeonAes, block: &[u8; 16]) -> Self {
        Self::new(Reg::load_u8(token.neon(), block))
    }

    #[inline(always)]
    fn load(token: NeonAes, from: &[u8]) -> Self {
        // Otherwise the compiler loads each half apart for the products.
        Self::new(Reg::load_u8(token.neon(), from).hide())
    }

    #[inline(always)]
    fn load_prefix(token: NeonAes, from: &[u8]) -> Self {
        let mut buffer = [0; 16];
        copy_short(&mut buffer[..from.len()], from);
        Self::new(Reg::load_u8(token.neon(), &buffer))
    }

    #[inline(always)]
    fn store(self, to: &mut [u8]) {
        self.value().store_u8(to);
    }

    #[inline(always)]
    fn store_prefix(self, to: &mut [u8]) {
        copy_short(to, &self.first()[..to.len()]);
    }

    #[inline(always)]
    fn first(self) -> [u8; 16] {
        let mut block = [0; 16];
        self.value().store_u8(&mut block);
        block
    }

    #[inline(always)]
    fn fold(self) -> Self {
        Self::new(self.value())
    }

    #[inline(always)]
    fn settle(self) -> Self {
        Self::new(self.value())
    }

    #[inline(always)]
    fn pin(self) -> Self {
        self
    }

    #[inline(always)]
    fn xor(self, b: Self) -> Self {
        Self { bits: self.value(), owed: b.value() }
    }

    #[inline(always)]
    fn add_words(self, b: Self) -> Self {
        // Otherwise the compiler keeps a constant for each counter of a chunk, and spills them.
        Self::new(self.value().add_i32(b.value()).hide())
    }

    #[inline(always)]
    fn reverse(self) -> Self {
        // For indices that it knows, the compiler takes two instructions.
        let indices = Reg::load_u8(self.bits.token(), &REVERSE).hide();
        Self::new(self.value().shuffle_bytes(indices))
    }

    #[inline(always)]
    fn swap_halves(self) -> Self {
        let value = self.value();
        // Otherwise the compiler moves the halves to general-purpose registers.
        Self::new(value.middle(value).hide())
    }

    #[inline(always)]
    fn encrypt_round(self, key: Self) -> Self {
        let bits = self.bits.aese(self.token(), self.owed).mix_columns(self.token());
        Self { bits, owed: key.value() }
    }

    #[inline(always)]
    fn encrypt_last(self, key: Self) -> Self {
        Self { bits: self.bits.aese(self.token(), self.owed), owed: key.value() }
    }

    #[inline(always)]
    fn decrypt_round(self, key: Self) -> Self {
        let bits = self.bits.aesd(self.token(), self.owed).inverse_mix_columns(self.token());
        Self { bits, owed: key.value() }
    }

    #[inline(always)]
    fn decrypt_last(self, key: Self) -> Self {
        Self { bits: self.bits.aesd(self.token(), self.owed), owed: key.value() }
    }

    #[inline(always)]
    fn mul_low(self, b: Self) -> Self {
        Self::new(Reg::clmul(self.token(), self.value().low_u64(), b.value().low_u64()))
    }

    #[inline(always)]
    fn mul_high(self, b: Self) -> Self {
        Self::new(self.value().clmul_high(self.token(), b.value()))
    }
}
