//! Arithmetic modulo p = 2¹³⁰ − 5, on 64-bit words.

use crate::arch::barrier::hide_word;

/// A number below 5 · 2¹²⁸, and so below 2p, as three little-endian words.
pub(super) type Residue = [u64; 3];

/// A tag in progress. Wiped on drop.
pub(crate) struct State {
    /// The clamped r. Both words are below 2⁶⁰, and the high one is a multiple of 4.
    pub(crate) r: [u64; 2],
    pub(crate) s: [u8; 16],
    pub(crate) accumulator: Residue,
}

impl State {
    /// Takes the first 32 bytes of `key`.
    #[inline]
    pub(crate) fn new(key: &[u8]) -> Self {
        let (halves, _) = key.as_chunks::<16>();
        let r = u128::from_le_bytes(halves[0]) & 0x0fff_fffc_0fff_fffc_0fff_fffc_0fff_ffff;
        Self { r: [r as u64, (r >> 64) as u64], s: halves[1], accumulator: [0; 3] }
    }

    /// Adds `block` and `top · 2¹²⁸`, where `top` is 0 or 1, and multiplies by r.
    #[inline(always)]
    pub(crate) fn absorb(&mut self, block: &[u8; 16], top: u64) {
        let a = self.accumulator;
        let (low, carry) = join(a[0], a[1]).overflowing_add(u128::from_le_bytes(*block));
        let sum = [low as u64, (low >> 64) as u64, a[2] + top + u64::from(carry)];
        self.accumulator = self.times_r(sum);
    }

    /// Multiplies by r a number below 8 · 2¹²⁸.
    #[inline(always)]
    pub(super) fn times_r(&self, a: [u64; 3]) -> Residue {
        let (r0, r1) = (self.r[0], self.r[1]);
        // r1 · 2¹²⁸ is (r1 / 4) · 2¹³⁰, which is this modulo p.
        let wrapped = r1 + (r1 >> 2);
        let d0 = wide(a[0], r0) + wide(a[1], wrapped);
        let d1 = wide(a[0], r1) + wide(a[1], r0) + u128::from(a[2] * wrapped) + (d0 >> 64);
        carry(join(d0 as u64, d1 as u64), a[2] * r0 + (d1 >> 64) as u64)
    }

    /// Returns the tag of what was absorbed.
    #[inline]
    pub(crate) fn tag(&self) -> [u8; 16] {
        let a = self.accumulator;
        let low = join(a[0], a[1]);
        let (_, carry) = low.overflowing_add(5);
        let is_past_p = hide_word((a[2] + u64::from(carry)) >> 2);
        let reduced = low.wrapping_add(u128::from(5 * is_past_p));
        reduced.wrapping_add(u128::from_le_bytes(self.s)).to_le_bytes()
    }
}

/// Reduces `low + high · 2¹²⁸`, where `high` is below 3 · 2⁶².
#[inline(always)]
pub(super) fn carry(low: u128, high: u64) -> Residue {
    let (low, carry) = low.overflowing_add(u128::from((high & !3) + (high >> 2)));
    [low as u64, (low >> 64) as u64, (high & 3) + u64::from(carry)]
}

#[inline(always)]
fn join(low: u64, high: u64) -> u128 {
    u128::from(low) | (u128::from(high) << 64)
}

#[inline(always)]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}
