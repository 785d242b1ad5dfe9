//! The S-box as a circuit, on 64 bytes at once.
//!
//! The S-box is inversion in GF(2⁸), then an affine map. Inversion is cheap in a tower of quadratic
//! extensions, so each byte is moved there and back by a matrix:
//!
//! | Field | Adjoins | With |
//! |---|---|---|
//! | GF(4) | w | w² = w + 1 |
//! | GF(16) | z | z² = z + w |
//! | GF(256) | y | y² = y + wz |
//!
//! An element is its low coefficient and then its high one. The standard's x is `0x7a` there: of
//! all the choices, that gives the sparsest matrices.

/// Bit `i` of word `j` is bit `j` of byte `i`.
pub(super) type Planes = [u64; 8];

type Gf4 = [u64; 2];
type Gf16 = [Gf4; 2];

// Each matrix lists, for each bit of its result, the bits of its input that are summed.

/// From the standard's basis to the tower's.
const INTO_TOWER: [u8; 8] = [0x05, 0xc2, 0x24, 0xca, 0xa2, 0x72, 0x7e, 0xa0];

/// The inverse of [`INTO_TOWER`].
const FROM_TOWER: [u8; 8] = [0x6b, 0x90, 0x6a, 0x0a, 0xa2, 0x6e, 0x7c, 0xee];

/// [`FROM_TOWER`], then the linear part of the affine map.
const FROM_TOWER_MIXED: [u8; 8] = [0x35, 0x07, 0x03, 0x75, 0x39, 0x3c, 0xd0, 0x54];

/// The inverse of [`FROM_TOWER_MIXED`].
const UNMIXED_INTO_TOWER: [u8; 8] = [0x36, 0x32, 0x06, 0x17, 0x8f, 0xbe, 0x09, 0xc6];

/// `SubBytes` (FIPS 197, section 5.1.1).
#[inline(always)]
pub(super) fn sub_bytes(x: &Planes) -> Planes {
    add_0x63(&apply(&FROM_TOWER_MIXED, &invert(&apply(&INTO_TOWER, x))))
}

/// `InvSubBytes` (FIPS 197, section 5.3.2).
#[inline(always)]
pub(super) fn inv_sub_bytes(x: &Planes) -> Planes {
    apply(&FROM_TOWER, &invert(&apply(&UNMIXED_INTO_TOWER, &add_0x63(x))))
}

#[inline(always)]
fn add_0x63(x: &Planes) -> Planes {
    [!x[0], !x[1], x[2], x[3], x[4], !x[5], !x[6], x[7]]
}

#[inline(always)]
fn apply(matrix: &[u8; 8], x: &Planes) -> Planes {
    let mut y = [0; 8];
    for i in 0..8 {
        y[i] = sum(matrix[i], x);
    }
    y
}

/// Returns the sum of the planes whose bit of `row` is set.
#[inline(always)]
fn sum(row: u8, x: &Planes) -> u64 {
    let mut sum = 0;
    for j in 0..8 {
        sum ^= x[j] & u64::from((row >> j) & 1).wrapping_neg();
    }
    sum
}

/// Inverts in the tower, and takes zero to zero: the conjugate, over the norm.
#[inline(always)]
fn invert(x: &Planes) -> Planes {
    let (low, high) = ([[x[0], x[1]], [x[2], x[3]]], [[x[4], x[5]], [x[6], x[7]]]);
    let both = add16(low, high);
    let high_squared_times_wz = [[x[6], x[6] ^ x[7]], [x[5] ^ x[6] ^ x[7], x[4] ^ x[7]]];
    let scale = invert16(add16(mul16(low, both), high_squared_times_wz));
    let (a, b) = (mul16(both, scale), mul16(high, scale));
    [a[0][0], a[0][1], a[1][0], a[1][1], b[0][0], b[0][1], b[1][0], b[1][1]]
}

#[inline(always)]
fn invert16(x: Gf16) -> Gf16 {
    let both = add4(x[0], x[1]);
    let high_squared_times_w = [x[1][1], x[1][0]];
    let norm = add4(mul4(x[0], both), high_squared_times_w);
    // In GF(4), the inverse is the square.
    let scale = [norm[0] ^ norm[1], norm[1]];
    [mul4(both, scale), mul4(x[1], scale)]
}

#[inline(always)]
fn mul16(a: Gf16, b: Gf16) -> Gf16 {
    let (low, high) = (mul4(a[0], b[0]), mul4(a[1], b[1]));
    let both = mul4(add4(a[0], a[1]), add4(b[0], b[1]));
    let high_times_w = [high[1], high[0] ^ high[1]];
    [add4(low, high_times_w), add4(low, both)]
}

#[inline(always)]
fn add16(a: Gf16, b: Gf16) -> Gf16 {
    [add4(a[0], b[0]), add4(a[1], b[1])]
}

#[inline(always)]
fn mul4(a: Gf4, b: Gf4) -> Gf4 {
    let low = a[0] & b[0];
    [low ^ (a[1] & b[1]), low ^ ((a[0] ^ a[1]) & (b[0] ^ b[1]))]
}

#[inline(always)]
fn add4(a: Gf4, b: Gf4) -> Gf4 {
    [a[0] ^ b[0], a[1] ^ b[1]]
}
