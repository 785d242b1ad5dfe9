//! A full TLS 1.3 handshake in memory: both sides' work, with AES-256-GCM and no resumption.
//!
//! Both providers sign and verify with aws-lc-rs's ECDSA P-256, and draw their own randomness.

use std::sync::Arc;

use rustls::crypto::{CryptoProvider, SupportedKxGroup, aws_lc_rs};
use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{
    ClientConfig, ClientConnection, Connection, RootCertStore, ServerConfig, ServerConnection,
};

use crate::suite::{Library, Suite};

const HANDSHAKES: usize = 8;

pub fn add(suite: &mut Suite) {
    use aws_lc_rs::kx_group as theirs;
    use qedcrypt_rustls::kx_group as ours;

    for (name, our_group, their_group) in [
        ("x25519mlkem768", ours::X25519MLKEM768, theirs::X25519MLKEM768),
        ("mlkem768", ours::MLKEM768, theirs::MLKEM768),
        ("mlkem1024", ours::MLKEM1024, theirs::MLKEM1024),
    ] {
        let base = aws_lc_rs::default_provider;
        for library in &Library::ours() {
            handshake(suite, name, library, qedcrypt_rustls::provider(base()), our_group);
        }
        handshake(suite, name, &Library::peer("aws-lc-rs"), base(), their_group);
    }
}

fn handshake(
    suite: &mut Suite,
    name: &str,
    library: &Library,
    provider: CryptoProvider,
    group: &'static dyn SupportedKxGroup,
) {
    let (client, server) = configure(CryptoProvider { kx_groups: vec![group], ..provider })
        .expect("the configuration is valid");
    suite.add(
        &format!("tls-handshake/{name}"),
        library,
        HANDSHAKES,
        move |_, output| {
            let sides = connect(&client, &server).expect("the handshake completes");
            if output.is_recorded() {
                for side in sides {
                    output.put(
                        &side.export_keying_material([0; 32], b"check", None).expect("a secret"),
                    );
                }
            }
        },
        |_, results| matches!(results, [client, server] if client == server),
    );
}

type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

fn configure(provider: CryptoProvider) -> Outcome<(Arc<ClientConfig>, Arc<ServerConfig>)> {
    let (provider, versions) = (Arc::new(provider), [&rustls::version::TLS13]);
    let identity = rcgen::generate_simple_self_signed(["localhost".into()])?;
    let (certificate, mut roots) = (identity.cert.der().clone(), RootCertStore::empty());
    roots.add(certificate.clone())?;
    let mut client = ClientConfig::builder_with_provider(provider.clone())
        .with_protocol_versions(&versions)?
        .with_root_certificates(roots)
        .with_no_client_auth();
    client.resumption = rustls::client::Resumption::disabled();
    let key = PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
    let mut server = ServerConfig::builder_with_provider(provider)
        .with_protocol_versions(&versions)?
        .with_no_client_auth()
        .with_single_cert(vec![certificate], key.into())?;
    server.send_tls13_tickets = 0;
    Ok((client.into(), server.into()))
}

fn connect(client: &Arc<ClientConfig>, server: &Arc<ServerConfig>) -> Outcome<[Connection; 2]> {
    let mut sides: [Connection; 2] = [
        ClientConnection::new(client.clone(), "localhost".try_into()?)?.into(),
        ServerConnection::new(server.clone())?.into(),
    ];
    let mut wire = Vec::new();
    for from in [0, 1, 0] {
        wire.clear();
        while sides[from].wants_write() {
            sides[from].write_tls(&mut wire)?;
        }
        let mut rest = wire.as_slice();
        while !rest.is_empty() {
            sides[1 - from].read_tls(&mut rest)?;
            sides[1 - from].process_new_packets()?;
        }
    }
    Ok(sides)
}
