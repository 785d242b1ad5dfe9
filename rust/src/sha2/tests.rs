//! SHA-256 with BMI2, which no backend selects on a processor with the SHA extensions.

use super::compress::Sha256;
use crate::arch::x86::Bmi;

#[test]
fn the_bmi_compression_function_agrees_with_rustcrypto() {
    let Some(token) = Bmi::detect() else { return };
    let mut random = fastrand::Rng::with_seed(1);
    let mut blocks = [[0; 64]; 9];
    for count in 0..=blocks.len() {
        random.fill(blocks.as_flattened_mut());
        let mut ours = core::array::from_fn(|_| random.u32(..));
        let mut theirs = ours;
        token.compress_256(&mut ours, &blocks[..count]);
        sha2::block_api::compress256(&mut theirs, &blocks[..count]);
        assert_eq!(ours, theirs, "{count} blocks");
    }
}
