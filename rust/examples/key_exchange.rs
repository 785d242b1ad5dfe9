//! An ML-KEM-768 key exchange, in which only bytes pass between the two sides.

use qedcrypt::mlkem::{Ciphertext, EncapsulationKey, MlKem768};
use qedcrypt::sha3::Sha3_256;
use qedcrypt::{Backend, Error};

fn main() -> Result<(), Error> {
    println!("ML-KEM-768 on the {} backend", Backend::current());

    let private_key = MlKem768::generate()?;
    let published = private_key.encapsulation_key().as_bytes();
    println!("receiver -> sender: encapsulation key, {} bytes", published.len());

    let (ciphertext, sent) = EncapsulationKey::<MlKem768>::from_bytes(published)?.encapsulate()?;
    let message = ciphertext.as_bytes();
    println!("sender -> receiver: ciphertext, {} bytes", message.len());

    let received = private_key.decapsulate(&Ciphertext::from_bytes(message)?);
    println!("fingerprint of the sender's secret:   {}", fingerprint(sent.as_bytes()));
    println!("fingerprint of the receiver's secret: {}", fingerprint(received.as_bytes()));
    assert_eq!(sent, received);
    println!("both sides hold the same 32-byte secret");
    Ok(())
}

fn fingerprint(secret: &[u8]) -> String {
    Sha3_256::digest(secret)[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
