//! Sums and comparisons. They need no mask, so plain loops serve, and the compiler vectorises them.

use crate::mldsa::poly::{Hint, Poly};

#[inline(always)]
pub(crate) fn add(f: &mut Poly, g: &Poly) {
    for i in 0..256 {
        f.0[i] = f.0[i].wrapping_add(g.0[i]);
    }
}

#[inline(always)]
pub(crate) fn subtract(f: &mut Poly, g: &Poly) {
    for i in 0..256 {
        f.0[i] = f.0[i].wrapping_sub(g.0[i]);
    }
}

#[inline(always)]
pub(crate) fn reaches(f: &Poly, bound: i32) -> u8 {
    let greatest = bound - 1;
    let mut signs = 0;
    for i in 0..256 {
        signs |= greatest.wrapping_sub(f.0[i]) | greatest.wrapping_add(f.0[i]);
    }
    (signs as u32 >> 31) as u8
}

#[inline(always)]
pub(crate) fn differences(f: &Poly, g: &Poly, hint: &mut Hint) -> usize {
    let mut count: u32 = 0;
    for i in 0..256 {
        let difference = f.0[i].wrapping_sub(g.0[i]);
        let bit = (difference | difference.wrapping_neg()) as u32 >> 31;
        hint[i] = bit as u8;
        count = count.wrapping_add(bit);
    }
    count as usize
}
