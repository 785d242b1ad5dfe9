//! The identifiers of the algorithms that have public keys.

use qedcrypt::keys::Algorithm;

use crate::status::{Failure, Outcome};

/// ML-KEM-512.
pub const QEDCRYPT_ML_KEM_512: u32 = 101;
/// ML-KEM-768.
pub const QEDCRYPT_ML_KEM_768: u32 = 102;
/// ML-KEM-1024.
pub const QEDCRYPT_ML_KEM_1024: u32 = 103;
/// ML-DSA-44.
pub const QEDCRYPT_ML_DSA_44: u32 = 104;
/// ML-DSA-65.
pub const QEDCRYPT_ML_DSA_65: u32 = 105;
/// ML-DSA-87.
pub const QEDCRYPT_ML_DSA_87: u32 = 106;
/// X25519.
pub const QEDCRYPT_X25519: u32 = 107;
/// X-Wing.
pub const QEDCRYPT_X_WING: u32 = 108;
/// FrodoKEM-640-AES.
pub const QEDCRYPT_FRODOKEM_640_AES: u32 = 109;
/// FrodoKEM-640-SHAKE.
pub const QEDCRYPT_FRODOKEM_640_SHAKE: u32 = 110;
/// FrodoKEM-976-AES.
pub const QEDCRYPT_FRODOKEM_976_AES: u32 = 111;
/// FrodoKEM-976-SHAKE.
pub const QEDCRYPT_FRODOKEM_976_SHAKE: u32 = 112;
/// FrodoKEM-1344-AES.
pub const QEDCRYPT_FRODOKEM_1344_AES: u32 = 113;
/// FrodoKEM-1344-SHAKE.
pub const QEDCRYPT_FRODOKEM_1344_SHAKE: u32 = 114;
/// eFrodoKEM-640-AES. One key must give fewer than 256 ciphertexts.
pub const QEDCRYPT_EFRODOKEM_640_AES: u32 = 115;
/// eFrodoKEM-640-SHAKE. One key must give fewer than 256 ciphertexts.
pub const QEDCRYPT_EFRODOKEM_640_SHAKE: u32 = 116;
/// eFrodoKEM-976-AES. One key must give fewer than 256 ciphertexts.
pub const QEDCRYPT_EFRODOKEM_976_AES: u32 = 117;
/// eFrodoKEM-976-SHAKE. One key must give fewer than 256 ciphertexts.
pub const QEDCRYPT_EFRODOKEM_976_SHAKE: u32 = 118;
/// eFrodoKEM-1344-AES. One key must give fewer than 256 ciphertexts.
pub const QEDCRYPT_EFRODOKEM_1344_AES: u32 = 119;
/// eFrodoKEM-1344-SHAKE. One key must give fewer than 256 ciphertexts.
pub const QEDCRYPT_EFRODOKEM_1344_SHAKE: u32 = 120;

const IDS: [(u32, Algorithm); Algorithm::ALL.len()] = [
    (QEDCRYPT_ML_KEM_512, Algorithm::MlKem512),
    (QEDCRYPT_ML_KEM_768, Algorithm::MlKem768),
    (QEDCRYPT_ML_KEM_1024, Algorithm::MlKem1024),
    (QEDCRYPT_ML_DSA_44, Algorithm::MlDsa44),
    (QEDCRYPT_ML_DSA_65, Algorithm::MlDsa65),
    (QEDCRYPT_ML_DSA_87, Algorithm::MlDsa87),
    (QEDCRYPT_X25519, Algorithm::X25519),
    (QEDCRYPT_X_WING, Algorithm::XWing),
    (QEDCRYPT_FRODOKEM_640_AES, Algorithm::FrodoKem640Aes),
    (QEDCRYPT_FRODOKEM_640_SHAKE, Algorithm::FrodoKem640Shake),
    (QEDCRYPT_FRODOKEM_976_AES, Algorithm::FrodoKem976Aes),
    (QEDCRYPT_FRODOKEM_976_SHAKE, Algorithm::FrodoKem976Shake),
    (QEDCRYPT_FRODOKEM_1344_AES, Algorithm::FrodoKem1344Aes),
    (QEDCRYPT_FRODOKEM_1344_SHAKE, Algorithm::FrodoKem1344Shake),
    (QEDCRYPT_EFRODOKEM_640_AES, Algorithm::EphemeralFrodoKem640Aes),
    (QEDCRYPT_EFRODOKEM_640_SHAKE, Algorithm::EphemeralFrodoKem640Shake),
    (QEDCRYPT_EFRODOKEM_976_AES, Algorithm::EphemeralFrodoKem976Aes),
    (QEDCRYPT_EFRODOKEM_976_SHAKE, Algorithm::EphemeralFrodoKem976Shake),
    (QEDCRYPT_EFRODOKEM_1344_AES, Algorithm::EphemeralFrodoKem1344Aes),
    (QEDCRYPT_EFRODOKEM_1344_SHAKE, Algorithm::EphemeralFrodoKem1344Shake),
];

pub(crate) fn from_id(id: u32) -> Outcome<Algorithm> {
    let known = IDS.iter().find(|(known, _)| *known == id);
    known.map(|(_, algorithm)| *algorithm).ok_or_else(|| Failure::unknown("a key's algorithm", id))
}

pub(crate) fn id(algorithm: Algorithm) -> u32 {
    IDS.iter().find(|(_, known)| *known == algorithm).map_or(0, |(id, _)| *id)
}
