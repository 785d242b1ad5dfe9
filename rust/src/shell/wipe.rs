//! Wiping secrets on drop.

use crate::keccak::Sponge;
use crate::mlkem::{DecapsulationKey, ExpandedKey, ParameterSet, SharedSecret};
use crate::storage::wipe;

impl<const RATE: usize> Drop for Sponge<RATE> {
    fn drop(&mut self) {
        wipe(&mut self.state);
    }
}

impl<P: ParameterSet> Drop for DecapsulationKey<P> {
    fn drop(&mut self) {
        wipe(&mut self.s);
        wipe(&mut self.seed);
    }
}

impl<P: ParameterSet> Drop for ExpandedKey<P> {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

impl Drop for SharedSecret {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}
