//! The operations of AES, AES-GCM, ChaCha20 and Poly1305.
//!
//! A valid case must hold in both directions. An invalid case of an AEAD must fail to decrypt.

use qedcrypt::aes::{Aes128, Aes192, Aes256};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes192Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::{chacha20, poly1305};

use crate::case::{Case, Failure, Outcome, unknown_parameter_set};

fn blocks(case: &Case, name: &str) -> Outcome<Vec<[u8; 16]>> {
    match case.bytes(name)?.as_chunks() {
        (blocks @ [_, ..], []) => Ok(blocks.to_vec()),
        _ => Err(Failure::Rejected(format!("`{name}` is not one or more whole blocks"))),
    }
}

pub fn aes(case: &Case) -> Outcome {
    macro_rules! with {
        ($Aes:ident) => {{
            let aes = $Aes::from_slice(&case.bytes("key")?)?;
            let mut text = blocks(case, "pt")?;
            aes.encrypt_blocks(&mut text);
            case.expect("ct", text.as_flattened())?;
            text.iter_mut().for_each(|block| aes.decrypt_block(block));
            case.expect("pt", text.as_flattened())?;
            text.iter_mut().for_each(|block| aes.encrypt_block(block));
            case.expect("ct", text.as_flattened())?;
            aes.decrypt_blocks(&mut text);
            case.expect("pt", text.as_flattened())
        }};
    }
    match case.text("param")? {
        "AES-128" => with!(Aes128),
        "AES-192" => with!(Aes192),
        "AES-256" => with!(Aes256),
        other => Err(unknown_parameter_set(other)),
    }
}

/// Runs a case through an AEAD's key: sealing it if it is valid, and opening it.
macro_rules! aead {
    ($case:ident, $key:expr, $nonce:expr) => {{
        let (key, nonce, aad) = ($key, $nonce, $case.bytes("aad")?);
        let (ciphertext, tag) = ($case.bytes("ct")?, $case.bytes("tag")?);
        if $case.is_valid()? && $case.has("pt") {
            let mut text = $case.bytes("pt")?;
            let tag = key.seal_detached(&nonce, &aad, &mut text)?;
            $case.expect("ct", &text)?;
            $case.expect("tag", tag.as_bytes())?;
        }
        let mut text = ciphertext.clone();
        let opened = key.open_detached(&nonce, &aad, &mut text, &tag);
        if opened.is_err() && text != ciphertext {
            return Err(Failure::Wrong("a failed decryption changed the buffer".to_owned()));
        }
        opened?;
        $case.expect("pt", &text)
    }};
}

pub fn aes_gcm(case: &Case) -> Outcome {
    let (iv, tag_len) = (case.bytes("iv")?, case.bytes("tag")?.len());
    match case.text("param")? {
        "AES-128" => aead!(case, Aes128Gcm::with_tag_len(&case.array("key")?, tag_len)?, iv),
        "AES-192" => aead!(case, Aes192Gcm::with_tag_len(&case.array("key")?, tag_len)?, iv),
        "AES-256" => aead!(case, Aes256Gcm::with_tag_len(&case.array("key")?, tag_len)?, iv),
        other => Err(unknown_parameter_set(other)),
    }
}

pub fn chacha20_poly1305(case: &Case) -> Outcome {
    case.require_parameter_set("ChaCha20-Poly1305")?;
    aead!(case, ChaCha20Poly1305::from_slice(&case.bytes("key")?)?, case.array("iv")?)
}

pub fn chacha20(case: &Case) -> Outcome {
    case.require_parameter_set("ChaCha20")?;
    let (key, nonce, counter) = (case.array("key")?, case.array("iv")?, case.integer("counter")?);
    let mut text = case.bytes("pt")?;
    for result in ["ct", "pt"] {
        chacha20::apply_keystream(&key, &nonce, counter, &mut text)?;
        case.expect(result, &text)?;
    }
    Ok(())
}

pub fn poly1305(case: &Case) -> Outcome {
    case.require_parameter_set("Poly1305")?;
    let (key, message) = (case.array("key")?, case.bytes("msg")?);
    case.expect("tag", &poly1305::mac(&key, &message))?;
    Ok(poly1305::verify(&key, &message, &case.bytes("tag")?)?)
}
