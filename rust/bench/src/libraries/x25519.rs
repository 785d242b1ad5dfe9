//! X25519. `keygen` goes from the private key's bytes to the public key's. `exchange` goes from a
//! private key object and the peer's bytes to the secret.

use std::cell::OnceCell;
use std::hint::black_box;

use x25519_dalek::{PublicKey, StaticSecret};

use crate::inputs::{KEYS, seeds};
use crate::openssl::Importer;
use crate::scope::HAS_OPENSSL;
use crate::suite::{Library, Output, Suite};

impl Suite {
    fn x25519<K: 'static>(
        &mut self,
        library: &Library,
        key: impl Fn(&[u8; 32]) -> K + 'static,
        public: fn(&K, &mut Output),
        exchange: impl Fn(&K, &[u8; 32], &mut Output) + 'static,
    ) {
        let private = seeds::<32>("x25519");
        let reference = |bytes: &[u8; 32]| PublicKey::from(&StaticSecret::from(*bytes));
        let expected: Vec<_> = private.iter().map(reference).collect();
        let peers: Vec<_> = seeds("peer").iter().map(reference).collect();
        let shared = private.iter().zip(&peers);
        let shared: Vec<_> =
            shared.map(|(k, peer)| StaticSecret::from(*k).diffie_hellman(peer)).collect();
        let keys: Vec<_> = private.iter().map(&key).collect();
        self.add(
            "x25519-keygen",
            library,
            KEYS,
            move |index, output| public(&key(black_box(&private[index])), output),
            move |index, results| results == [expected[index].as_bytes()],
        );
        self.add(
            "x25519-exchange",
            library,
            KEYS,
            move |index, output| exchange(&keys[index], black_box(peers[index].as_bytes()), output),
            move |index, results| results == [shared[index].as_bytes()],
        );
    }
}

pub fn add(suite: &mut Suite) {
    for library in &Library::ours() {
        ours(suite, library);
    }
    #[cfg(feature = "all-peers")]
    {
        aws_lc(suite);
        if super::runs_vector_peers() {
            graviola(suite);
            libcrux(suite);
        }
    }
    suite.x25519(
        &Library::peer("dalek"),
        |bytes| StaticSecret::from(*bytes),
        |key, output| output.put(PublicKey::from(key).as_bytes()),
        |key, peer, output| output.put(key.diffie_hellman(&(*peer).into()).as_bytes()),
    );
    if const { HAS_OPENSSL } {
        openssl(suite);
    }
}

fn ours(suite: &mut Suite, library: &Library) {
    use qedcrypt::x25519::{PrivateKey, PublicKey};

    suite.x25519(
        library,
        PrivateKey::new,
        |key, output| output.put(key.public_key().as_bytes()),
        |key, peer, output| {
            output.put(key.exchange(&PublicKey::new(peer)).expect("a secret").as_bytes());
        },
    );
}

/// A key gets its context at its first exchange, and keeps it.
fn openssl(suite: &mut Suite) {
    let importer = &*Box::leak(Box::new(Importer::new(c"X25519")));
    suite.x25519(
        &Library::peer("openssl"),
        |bytes| (importer.private(bytes), OnceCell::new()),
        |(key, _), output| output.put(key.public_bytes(&mut [0; 32])),
        |(key, context), peer, output| {
            output.put(&context.get_or_init(|| key.exchanger()).exchange(&importer.public(peer)));
        },
    );
}

#[cfg(feature = "all-peers")]
fn aws_lc(suite: &mut Suite) {
    use aws_lc_rs::agreement::{PrivateKey, UnparsedPublicKey, X25519, agree};

    suite.x25519(
        &Library::peer("aws-lc-rs"),
        |bytes| PrivateKey::from_private_key(&X25519, bytes).expect("a key"),
        |key, output| output.put(key.compute_public_key().expect("a public key").as_ref()),
        |key, peer, output| {
            let agreed = agree(key, UnparsedPublicKey::new(&X25519, peer), (), |secret| {
                output.put(secret);
                Ok(())
            });
            agreed.expect("a secret");
        },
    );
}

#[cfg(feature = "all-peers")]
fn graviola(suite: &mut Suite) {
    use graviola::key_agreement::x25519::{PublicKey, StaticPrivateKey};

    suite.x25519(
        &Library::peer("graviola"),
        StaticPrivateKey::from_array,
        |key, output| output.put(&key.public_key().as_bytes()),
        |key, peer, output| {
            let secret = key.diffie_hellman(&PublicKey::from_array(peer));
            output.put(&secret.expect("a secret").as_bytes());
        },
    );
}

#[cfg(feature = "all-peers")]
fn libcrux(suite: &mut Suite) {
    suite.x25519(
        &Library::peer("libcrux"),
        |bytes| *bytes,
        |key, output| {
            let mut public = [0; 32];
            libcrux_curve25519::secret_to_public(&mut public, key);
            output.put(&public);
        },
        |key, peer, output| {
            let mut secret = [0; 32];
            assert!(libcrux_curve25519::ecdh(&mut secret, peer, key).is_ok());
            output.put(&secret);
        },
    );
}
