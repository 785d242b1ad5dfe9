//! How much of the stack each operation clears: as many bytes as its type here has.
//!
//! Each is the depth measured on the deepest backend, with a margin. `tests/api/residue.rs` fails
//! if one is too small. An operation's room need not cover a callee that clears its own.

#![expect(dead_code, reason = "only the sizes matter")]

#[cfg(feature = "frodokem")]
use crate::frodokem;
#[cfg(feature = "mldsa")]
use crate::mldsa;
#[cfg(feature = "mlkem")]
use crate::mlkem;
#[cfg(feature = "hpke")]
use crate::{
    hpke::kem::{DhKemX25519, Kem},
    xwing,
};

type KiB<const N: usize> = [[u8; 1024]; N];

/// A frame that holds little but a copy of its result.
pub(crate) struct Returned<T>(T, KiB<1>);

/// The frames that move a key, and a copy of its public key, to the heap.
#[cfg(feature = "pkcs8")]
pub(crate) struct Boxing<K>([K; 3], KiB<2>);

#[cfg(feature = "mlkem")]
pub(crate) struct MlKemKeyGen<P: mlkem::ParameterSet>(P::Multiplicands, KiB<13>);
#[cfg(feature = "mlkem")]
pub(crate) struct MlKemImport<P: mlkem::ParameterSet>(P::Multiplicands, KiB<9>);
pub(crate) struct MlKemExport(KiB<1>);
#[cfg(feature = "mlkem")]
pub(crate) struct MlKemDecaps<P: mlkem::ParameterSet>(P::Multiplicands, P::CiphertextBytes, KiB<8>);
#[cfg(feature = "mlkem")]
pub(crate) struct MlKemKeyGenBatch<P: mlkem::ParameterSet>(MlKemKeyGen<P>, KiB<21>);
#[cfg(feature = "mlkem")]
pub(crate) struct MlKemEncapsBatch<P: mlkem::ParameterSet>(
    mlkem::EncapsulationKey<P>,
    MlKemDecaps<P>,
    KiB<24>,
);
#[cfg(feature = "mlkem")]
pub(crate) struct MlKemDecapsBatch<P: mlkem::ParameterSet>(MlKemDecaps<P>, KiB<3>);

pub(crate) struct MlDsaKeyGen(KiB<15>);
pub(crate) struct MlDsaExport(KiB<4>);
#[cfg(feature = "mldsa")]
pub(crate) struct MlDsaSign<P: mldsa::ParameterSet>(P::Row, P::Column, P::SignatureBytes, KiB<24>);

#[cfg(feature = "frodokem")]
pub(crate) struct FrodoKeyGen<P: frodokem::ParameterSet>(P::Strip, KiB<8>);
pub(crate) struct FrodoExport(KiB<1>);
#[cfg(feature = "frodokem")]
pub(crate) struct FrodoDecaps<P: frodokem::ParameterSet>([P::Strip; 3], P::CiphertextBytes, KiB<8>);
#[cfg(feature = "frodokem")]
pub(crate) struct FrodoEncaps<P: frodokem::ParameterSet>(
    FrodoDecaps<P>,
    // On AArch64, wrapping the result in `Ok` takes one more copy.
    [P::CiphertextBytes; if cfg!(target_arch = "aarch64") { 2 } else { 1 }],
);

pub(crate) struct X25519(KiB<4>);

pub(crate) struct XWingKeyGen(KiB<30>);
pub(crate) struct XWingEncaps(KiB<15>);
pub(crate) struct XWingDecaps(KiB<4>);

pub(crate) struct DhKemKeyGen(KiB<3>);
pub(crate) struct HpkeSender(KiB<19>);
pub(crate) struct HpkeSeal(KiB<14>);
pub(crate) struct HpkeReceiver(KiB<12>);
pub(crate) struct HpkeOpen(KiB<10>);

pub(crate) struct Hashing(KiB<6>);
pub(crate) struct HashingBatch(KiB<6>);
pub(crate) struct Cipher(KiB<6>);

impl Hashing {
    /// From this many bytes on, clearing costs under 3%.
    pub(crate) const LONG: usize = 8 << 10;
}

impl Cipher {
    /// Likewise, for the much faster ciphers and Poly1305.
    pub(crate) const LONG: usize = 64 << 10;
}

/// Whether clearing costs an HPKE sender under 3%. With ML-KEM alone it costs more.
#[cfg(feature = "hpke")]
#[inline(always)]
pub(crate) fn sender_clears(kem: impl Kem) -> bool {
    kem.id() == DhKemX25519.id() || kem.id() == xwing::XWing.id()
}
