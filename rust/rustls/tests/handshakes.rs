//! Connections on loopback with rustls's aws-lc-rs provider, each of us as client and as server.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::Arc;
use std::time::Duration;

use qedcrypt_rustls::{cipher_suite, kx_group};
use rustls::crypto::{CryptoProvider, aws_lc_rs};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{
    CipherSuite, ClientConfig, ClientConnection, Error, HandshakeKind, NamedGroup, PeerMisbehaved,
    RootCertStore, ServerConfig, ServerConnection, StreamOwned,
};

const GROUPS: [NamedGroup; 4] =
    [NamedGroup::X25519MLKEM768, NamedGroup::MLKEM768, NamedGroup::MLKEM1024, NamedGroup::X25519];

const SUITES: [CipherSuite; 3] = [
    CipherSuite::TLS13_AES_128_GCM_SHA256,
    CipherSuite::TLS13_AES_256_GCM_SHA384,
    CipherSuite::TLS13_CHACHA20_POLY1305_SHA256,
];

fn ours() -> CryptoProvider {
    qedcrypt_rustls::provider(aws_lc_rs::default_provider())
}

fn theirs() -> CryptoProvider {
    use aws_lc_rs::kx_group::{MLKEM768, MLKEM1024, X25519, X25519MLKEM768};
    let kx_groups = vec![X25519MLKEM768, MLKEM768, MLKEM1024, X25519];
    CryptoProvider { kx_groups, ..aws_lc_rs::default_provider() }
}

fn only(mut provider: CryptoProvider, group: NamedGroup, suite: CipherSuite) -> CryptoProvider {
    provider.kx_groups.retain(|each| each.name() == group);
    provider.cipher_suites.retain(|each| each.suite() == suite);
    provider
}

struct Pair(Arc<ClientConfig>, Arc<ServerConfig>);

impl Pair {
    fn new(client: CryptoProvider, server: CryptoProvider) -> Self {
        let identity = rcgen::generate_simple_self_signed(["localhost".into()]).unwrap();
        let mut roots = RootCertStore::empty();
        roots.add(identity.cert.der().clone()).unwrap();
        let client = ClientConfig::builder_with_provider(client.into());
        let client = client.with_safe_default_protocol_versions().unwrap();
        let server = ServerConfig::builder_with_provider(server.into());
        let server = server.with_safe_default_protocol_versions().unwrap().with_no_client_auth();
        let key = PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
        Self(
            client.with_root_certificates(roots).with_no_client_auth().into(),
            server.with_single_cert(vec![identity.cert.der().clone()], key.into()).unwrap().into(),
        )
    }

    /// Has several records echoed, before and after a change of keys, and returns what was agreed.
    fn connect(&self) -> (NamedGroup, CipherSuite, HandshakeKind) {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let near = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        let far = listener.accept().unwrap().0;
        for socket in [&near, &far] {
            socket.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
            socket.set_nodelay(true).unwrap();
        }
        let message: Vec<u8> = (0..40_000_u32).map(|i| (i % 251) as u8).collect();
        let mut server = StreamOwned::new(ServerConnection::new(self.1.clone()).unwrap(), far);
        let mut buffer = vec![0; message.len()];
        let echo = std::thread::spawn(move || {
            for _ in 0..2 {
                server.read_exact(&mut buffer).unwrap();
                server.write_all(&buffer).unwrap();
            }
            server.flush().unwrap();
        });
        let client = ClientConnection::new(self.0.clone(), "localhost".try_into().unwrap());
        let mut client = StreamOwned::new(client.unwrap(), near);
        for round in 0..2 {
            if round == 1 {
                client.conn.refresh_traffic_keys().unwrap();
            }
            let mut echoed = vec![0; message.len()];
            client.write_all(&message).unwrap();
            client.read_exact(&mut echoed).unwrap();
            assert!(echoed == message);
        }
        echo.join().unwrap();
        (
            client.conn.negotiated_key_exchange_group().unwrap().name(),
            client.conn.negotiated_cipher_suite().unwrap().suite(),
            client.conn.handshake_kind().unwrap(),
        )
    }
}

#[test]
fn every_group_and_suite_connects_both_ways_and_resumes() {
    for group in GROUPS {
        for suite in SUITES {
            for (client, server) in [(ours(), theirs()), (theirs(), ours())] {
                let pair = Pair::new(only(client, group, suite), server);
                assert_eq!(pair.connect(), (group, suite, HandshakeKind::Full));
                assert_eq!(pair.connect(), (group, suite, HandshakeKind::Resumed));
            }
        }
    }
}

#[test]
fn the_defaults_agree_on_the_hybrid() {
    let default = aws_lc_rs::default_provider;
    for pair in [Pair::new(ours(), default()), Pair::new(default(), ours())] {
        assert_eq!(pair.connect().0, NamedGroup::X25519MLKEM768);
    }
}

#[test]
fn a_classical_server_needs_no_retry_and_another_group_needs_one() {
    let kind = |group| Pair::new(ours(), only(theirs(), group, SUITES[0])).connect().2;
    assert_eq!(kind(NamedGroup::X25519), HandshakeKind::Full);
    assert_eq!(kind(NamedGroup::MLKEM1024), HandshakeKind::FullWithHelloRetryRequest);
}

#[test]
fn bad_shares_are_the_peers_fault() {
    let invalid = Some(Error::PeerMisbehaved(PeerMisbehaved::InvalidKeyShare));
    for group in kx_group::ALL {
        let offer = group.start().unwrap().pub_key().to_vec();
        let answer = group.start_and_complete(&offer).unwrap().pub_key;
        let resized = |share: &[u8]| [vec![], share[1..].to_vec(), [share, &[0]].concat()];
        for bad in resized(&offer) {
            assert_eq!(group.start_and_complete(&bad).err(), invalid);
        }
        for bad in resized(&answer) {
            assert_eq!(group.start().unwrap().complete(&bad).err(), invalid);
        }
        if group.name() != NamedGroup::X25519 {
            let unreduced = [&[0xff; 2], &offer[2..]].concat();
            assert_eq!(group.start_and_complete(&unreduced).err(), invalid);
        }
        if matches!(group.name(), NamedGroup::X25519 | NamedGroup::X25519MLKEM768) {
            let low_order = |share: &[u8]| [&share[..share.len() - 32], &[0; 32]].concat();
            assert_eq!(group.start_and_complete(&low_order(&offer)).err(), invalid);
            assert_eq!(group.start().unwrap().complete(&low_order(&answer)).err(), invalid);
        }
    }
}

#[test]
fn a_changed_record_is_refused() {
    for suite in cipher_suite::ALL {
        let Pair(client, server) = Pair::new(only(ours(), GROUPS[0], suite.suite()), theirs());
        let mut client = ClientConnection::new(client, "localhost".try_into().unwrap()).unwrap();
        let (mut server, mut wire) = (ServerConnection::new(server).unwrap(), Vec::new());
        client.write_tls(&mut wire).unwrap();
        server.read_tls(&mut wire.as_slice()).unwrap();
        server.process_new_packets().unwrap();
        wire.clear();
        while server.wants_write() {
            server.write_tls(&mut wire).unwrap();
        }
        *wire.last_mut().unwrap() ^= 1;
        let mut rest = wire.as_slice();
        while !rest.is_empty() {
            client.read_tls(&mut rest).unwrap();
        }
        assert_eq!(client.process_new_packets().err(), Some(Error::DecryptError));
    }
}
