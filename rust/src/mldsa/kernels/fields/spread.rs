//! The shuffles and shifts with which the vector backends give each field a lane.

/// The constants for eight fields of `d` bits: four in a register loaded from the first byte, and
/// four in one loaded from byte `d / 2`.
pub(super) struct Spread {
    /// The shuffle that fills a lane with four bytes, from the first of its field on.
    pub(super) bytes: [u8; 32],
    /// Where the field starts in that first byte.
    pub(super) shifts: [u32; 8],
}

impl Spread {
    pub(super) const fn new(d: usize) -> Self {
        let mut spread = Self { bytes: [0; 32], shifts: [0; 8] };
        let mut at = 0;
        while at < 32 {
            let (lane, half) = (at / 4, at / 16);
            spread.bytes[at] = (d * lane / 8 - half * (d / 2) + at % 4) as u8;
            spread.shifts[lane] = (d * lane % 8) as u32;
            at += 1;
        }
        spread
    }
}
