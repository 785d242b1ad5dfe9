//! Wiping secrets on drop.

use crate::storage::wipe;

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

#[cfg(feature = "aes")]
wipe_on_drop! {
    crate::aes::RoundKeys: keys;
    crate::aes::bitsliced::Keys: planes;
}

#[cfg(feature = "aes-gcm")]
wipe_on_drop! {
    crate::aes_gcm::HashKey: powers, folded;
}

#[cfg(feature = "chacha20")]
wipe_on_drop! {
    crate::chacha20::State: 0;
}

#[cfg(feature = "chacha20poly1305")]
wipe_on_drop! {
    crate::chacha20poly1305::ChaCha20Poly1305: 0;
}

#[cfg(feature = "poly1305")]
wipe_on_drop! {
    crate::poly1305::State: r, s, accumulator;
}

#[cfg(feature = "x25519")]
wipe_on_drop! {
    crate::x25519::PrivateKey: bytes;
    crate::x25519::SharedSecret: 0;
}

#[cfg(feature = "xwing")]
wipe_on_drop! {
    crate::xwing::DecapsulationKey: seed, x25519;
}

#[cfg(feature = "frodokem")]
mod frodokem {
    use crate::frodokem;
    use crate::storage::wipe;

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
}

#[cfg(feature = "hpke")]
mod hpke {
    use crate::arch::barrier;
    use crate::hpke;
    use crate::storage::wipe;

    wipe_on_drop! {
        hpke::Secrets: key, base_nonce, exporter;
    }

    /// The room that a smaller variant leaves spare holds whatever the stack did, so it goes too.
    impl Drop for hpke::AnyKey {
        fn drop(&mut self) {
            barrier::zero_any_key(self);
        }
    }
}

#[cfg(any(feature = "frodokem", feature = "mlkem", feature = "sha3"))]
mod keccak {
    use crate::keccak::Sponge;
    use crate::storage::wipe;

    impl<const RATE: usize> Drop for Sponge<RATE> {
        fn drop(&mut self) {
            wipe(&mut self.state);
        }
    }
}

#[cfg(feature = "mldsa")]
mod mldsa {
    use crate::mldsa;
    use crate::storage::wipe;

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
}

#[cfg(feature = "mlkem")]
mod mlkem {
    use crate::mlkem::{DecapsulationKey, ExpandedKey, ParameterSet, SharedSecret};
    use crate::storage::wipe;

    wipe_on_drop! {
        SharedSecret: 0;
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
}

#[cfg(feature = "sha2")]
mod sha2 {
    use crate::sha2::{Compress, Engine};
    use crate::storage::wipe;

    impl<W: Compress, const BLOCK: usize> Drop for Engine<W, BLOCK> {
        fn drop(&mut self) {
            wipe(&mut self.state);
            wipe(&mut self.buffer);
        }
    }
}
