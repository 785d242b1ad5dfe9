//! The `unit-` rows, from which floors are computed. The number in a name counts the units.

mod blocks;
mod keccak;
mod multiplications;

use crate::suite::Suite;

pub fn add(suite: &mut Suite) {
    keccak::add(suite);
    blocks::add(suite);
    multiplications::add(suite);
}
