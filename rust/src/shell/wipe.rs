//! Wiping secrets on drop.

use crate::arch::barrier;
use crate::keccak::Sponge;
use crate::mlkem::{DecapsulationKey, ExpandedKey, ParameterSet, SharedSecret};
use crate::sha2::{Compress, Engine};
use crate::storage::wipe;
use crate::{
    aes, aes_gcm, chacha20, chacha20poly1305, frodokem, hpke, mldsa, poly1305, x25519, xwing,
};

impl<const RATE: usize> Drop for Sponge<RATE> {
    fn drop(&mut self) {
        wipe(&mut self.state);
    }
}

impl<P: mldsa::ParameterSet> Drop for mldsa::SigningKey<P> {
    fn drop(&mut self) {
        wipe(&mut self.s);
        wipe(&mut self.t0);
        wipe(&mut self.key);
        wipe(&mut self.seed);
    }
}

impl<P: mldsa::ParameterSet> Drop for mldsa::ExpandedKey<P> {
    fn drop(&mut self) {
        wipe(&mut self.0);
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

impl<P: frodokem::ParameterSet> Drop for frodokem::DecapsulationKey<P> {
    fn drop(&mut self) {
        wipe(&mut self.st);
        wipe(&mut self.seed);
    }
}

impl<P: frodokem::ParameterSet> Drop for frodokem::ExpandedKey<P> {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

impl<P: frodokem::ParameterSet> Drop for frodokem::SharedSecret<P> {
    fn drop(&mut self) {
        wipe(&mut self.0);
    }
}

impl<W: Compress, const BLOCK: usize> Drop for Engine<W, BLOCK> {
    fn drop(&mut self) {
        wipe(&mut self.state);
        wipe(&mut self.buffer);
    }
}

/// The room that a smaller variant leaves spare holds whatever the stack did, so it goes too.
impl Drop for hpke::AnyKey {
    fn drop(&mut self) {
        barrier::zero_any_key(self);
    }
}

/// Wipes the listed fields of each type.
macro_rules! wipe_on_drop {
    ($($Type:ty: $($field:tt),+;)*) => {$(
        impl Drop for $Type {
            #[inline]
            fn drop(&mut self) {
                $(wipe(&mut self.$field);)+
            }
        }
    )*};
}

wipe_on_drop! {
    SharedSecret: 0;
    aes::RoundKeys: keys;
    aes::bitsliced::Keys: planes;
    aes_gcm::HashKey: powers, folded;
    chacha20::State: 0;
    chacha20poly1305::ChaCha20Poly1305: 0;
    hpke::Secrets: key, base_nonce, exporter;
    poly1305::State: r, s, accumulator;
    x25519::PrivateKey: bytes;
    x25519::SharedSecret: 0;
    xwing::DecapsulationKey: seed, x25519;
}
