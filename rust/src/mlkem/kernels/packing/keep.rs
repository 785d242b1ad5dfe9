//! The byte shuffles with which rejection sampling closes its gaps.

/// For each set of the 16-bit lanes in 128 bits, the shuffle that moves them to the start.
pub(crate) static KEEP: [[u8; 16]; 256] = {
    let mut shuffles = [[0; 16]; 256];
    let mut set = 0;
    while set < 256 {
        shuffles[set] = keep(set as u8);
        set += 1;
    }
    shuffles
};

const fn keep(set: u8) -> [u8; 16] {
    let mut shuffle = [0; 16];
    let (mut lane, mut kept) = (0, 0);
    while lane < 8 {
        if (set >> lane) & 1 == 1 {
            shuffle[2 * kept] = 2 * lane;
            shuffle[2 * kept + 1] = 2 * lane + 1;
            kept += 1;
        }
        lane += 1;
    }
    shuffle
}
