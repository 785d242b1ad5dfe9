//! Encryption to a hybrid public key with HPKE, in which only bytes pass between the two sides.

use qedcrypt::Error;
use qedcrypt::hpke::{Mode, Suite, TAG_LEN, aead::Aes256Gcm, kdf::HkdfSha256};
use qedcrypt::xwing::XWing;

const SUITE: Suite<XWing, HkdfSha256, Aes256Gcm> = Suite::new(XWing, HkdfSha256, Aes256Gcm);

/// Binds a ciphertext to this use of the key.
const INFO: &[u8] = b"qedcrypt example, version 1";

fn main() -> Result<(), Error> {
    let private_key = XWing::generate()?;
    let published = private_key.encapsulation_key().as_bytes();
    println!("receiver -> sender: X-Wing public key, {} bytes", published.len());

    let recipient = SUITE.public_key_from_bytes(published)?;
    let mut sealed = [b"attack at dawn".as_slice(), &[0; TAG_LEN]].concat();
    let enc = SUITE.seal(&recipient, INFO, Mode::Base, b"", &mut sealed)?;
    let enc = enc.as_bytes();
    println!("sender -> receiver: {} + {} bytes", enc.len(), sealed.len());

    let mut damaged = sealed.clone();
    damaged[0] ^= 1;
    let refusal = SUITE.open(&private_key, enc, INFO, Mode::Base, b"", &mut damaged);
    println!("with one bit changed: {}", refusal.expect_err("the change is detected"));

    let message = SUITE.open(&private_key, enc, INFO, Mode::Base, b"", &mut sealed)?;
    println!("as it was sent: {}", String::from_utf8_lossy(message));
    Ok(())
}
