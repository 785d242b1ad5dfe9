//! Criterion's view of the library's operations. `scripts/bench` compares with other libraries.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Bencher, Criterion, Throughput, criterion_group, criterion_main};
use qedcrypt::aes_gcm::{Aes128Gcm, Aes256Gcm};
use qedcrypt::chacha20poly1305::ChaCha20Poly1305;
use qedcrypt::hmac::Hmac;
use qedcrypt::hpke::{Mode, Suite, TAG_LEN, kem::Kem};
use qedcrypt::mlkem::{
    DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};
use qedcrypt::sha2::{Sha256, Sha512};
use qedcrypt::sha3::{Sha3_256, Sha3_512, Shake128, Shake256};
use qedcrypt::{frodokem, mldsa, x25519, xwing};

/// Operations take turns among this many keys, so that the branch predictor learns no matrix.
const KEYS: u8 = 32;

/// Times `operation` on each of the inputs in turn.
fn cycle<I, O>(bencher: &mut Bencher, inputs: &[I], operation: impl Fn(&I) -> O) {
    let mut inputs = inputs.iter().cycle();
    bencher.iter(|| {
        black_box(&inputs.next().map(|input| operation(black_box(input))));
    });
}

fn mlkem<P: ParameterSet>(criterion: &mut Criterion) {
    let message = black_box(&[7; 32]);
    let exchange = |index| {
        let seed = [index; 64];
        let key = DecapsulationKey::<P>::from_seed(&seed);
        let (ciphertext, _) = key.encapsulation_key().encapsulate_deterministic(message);
        (seed, key.to_expanded(), key, ciphertext)
    };
    let inputs: &Vec<_> = &(0..KEYS).map(exchange).collect();
    let name = |operation| format!("{}-{operation}", P::NAME.replace('-', "").to_lowercase());

    criterion.bench_function(&name("keygen"), |bencher| {
        cycle(bencher, inputs, |(seed, ..)| DecapsulationKey::<P>::from_seed(seed));
    });
    criterion.bench_function(&name("encaps/bytes"), |bencher| {
        cycle(bencher, inputs, |(_, _, key, _)| {
            let key = EncapsulationKey::<P>::from_bytes(key.encapsulation_key().as_bytes());
            key.as_ref().expect("a valid key").encapsulate_deterministic(message)
        });
    });
    criterion.bench_function(&name("encaps/parsed"), |bencher| {
        cycle(bencher, inputs, |(_, _, key, _)| {
            key.encapsulation_key().encapsulate_deterministic(message)
        });
    });
    criterion.bench_function(&name("decaps/bytes"), |bencher| {
        cycle(bencher, inputs, |(_, expanded, _, ciphertext)| {
            let key = DecapsulationKey::<P>::from_expanded(expanded.as_bytes());
            key.as_ref().expect("a valid key").decapsulate(ciphertext)
        });
    });
    criterion.bench_function(&name("decaps/seed"), |bencher| {
        cycle(bencher, inputs, |(seed, _, _, ciphertext)| {
            DecapsulationKey::<P>::from_seed(seed).decapsulate(ciphertext)
        });
    });
    criterion.bench_function(&name("decaps/parsed"), |bencher| {
        cycle(bencher, inputs, |(_, _, key, ciphertext)| key.decapsulate(ciphertext));
    });
}

fn mldsa<P: mldsa::ParameterSet>(criterion: &mut Criterion) {
    let signer = |index| {
        let key = mldsa::SigningKey::<P>::from_seed(&[index; 32]);
        ([index; 32], key.sign_deterministic(b"", b"").expect("a signature"), key)
    };
    let inputs: &Vec<_> = &(0..KEYS).map(signer).collect();
    let name = |operation| format!("{}-{operation}", P::NAME.replace('-', "").to_lowercase());

    criterion.bench_function(&name("keygen"), |bencher| {
        cycle(bencher, inputs, |(seed, ..)| mldsa::SigningKey::<P>::from_seed(seed));
    });
    // The number of attempts varies, so each call signs a new message.
    let mut messages = (0..u64::MAX).map(u64::to_le_bytes);
    criterion.bench_function(&name("sign/parsed"), |bencher| {
        bencher.iter(|| messages.next().map(|m| inputs[0].2.sign_deterministic(&m, b"")));
    });
    criterion.bench_function(&name("verify/parsed"), |bencher| {
        cycle(bencher, inputs, |(_, signature, key)| {
            key.verifying_key().verify(b"", b"", signature)
        });
    });
}

fn frodokem<P: frodokem::ParameterSet>(criterion: &mut Criterion) {
    let bytes = black_box(&[7; 128]);
    let generate = || frodokem::DecapsulationKey::<P>::from_seed_slice(&bytes[..P::SEED_LEN]);
    let key = generate().expect("a seed");
    let encapsulate =
        || key.encapsulation_key().encapsulate_deterministic_slice(&bytes[..P::RANDOMNESS_LEN]);
    let (ciphertext, _) = encapsulate().expect("enough randomness");
    let name = |operation| format!("{}-{operation}", P::NAME.replace("KEM-", "").to_lowercase());

    criterion.bench_function(&name("keygen"), |bencher| bencher.iter(generate));
    criterion.bench_function(&name("encaps"), |bencher| bencher.iter(encapsulate));
    criterion.bench_function(&name("decaps"), |b| b.iter(|| key.decapsulate(&ciphertext)));
}

fn hash<O>(criterion: &mut Criterion, name: &str, function: impl Fn(&[u8]) -> O) {
    let mut group = criterion.benchmark_group(name);
    for len in [64, 16384] {
        let message = vec![7; len];
        group.throughput(Throughput::Bytes(len as u64));
        group.bench_function(len.to_string(), |b| b.iter(|| function(black_box(&message))));
    }
    group.finish();
}

fn hashes(criterion: &mut Criterion) {
    hash(criterion, "sha256", Sha256::digest);
    hash(criterion, "sha512", Sha512::digest);
    hash(criterion, "hmac-sha256", |message| Hmac::<Sha256>::mac(black_box(&[7; 32]), message));
    hash(criterion, "sha3-256", Sha3_256::digest);
    hash(criterion, "sha3-512", Sha3_512::digest);
    hash(criterion, "shake128", |message| Shake128::digest(message, black_box(&mut [0; 32])));
    hash(criterion, "shake256", |message| Shake256::digest(message, black_box(&mut [0; 32])));
}

fn seal<O>(criterion: &mut Criterion, name: &str, function: impl Fn(&mut [u8]) -> O) {
    let mut group = criterion.benchmark_group(name);
    for len in [64, 1350, 16384] {
        let mut message = vec![7; len];
        group.throughput(Throughput::Bytes(len as u64));
        group.bench_function(len.to_string(), |b| b.iter(|| function(black_box(&mut message))));
    }
    group.finish();
}

fn aeads(criterion: &mut Criterion) {
    let (nonce, aad) = black_box((&[1; 12], &[2; 13]));
    let (aes128, aes256) = (Aes128Gcm::new(&[7; 16]), Aes256Gcm::new(&[7; 32]));
    let chacha = ChaCha20Poly1305::new(&[7; 32]);
    seal(criterion, "aes128gcm-seal", |message| aes128.seal_detached(nonce, aad, message));
    seal(criterion, "aes256gcm-seal", |message| aes256.seal_detached(nonce, aad, message));
    seal(criterion, "chacha20poly1305-seal", |message| chacha.seal_detached(nonce, aad, message));
}

fn x25519_and_xwing(criterion: &mut Criterion) {
    let seeds: &Vec<_> = &(0..KEYS).map(|index| [index; 32]).collect();
    let key = x25519::PrivateKey::new(&[7; 32]);
    criterion.bench_function("x25519-keygen", |b| cycle(b, seeds, x25519::PrivateKey::new));
    criterion.bench_function("x25519-exchange", |bencher| {
        bencher.iter(|| key.exchange(black_box(key.public_key())));
    });

    let eseed = black_box(&[7; 64]);
    let exchange = |seed| {
        let key = xwing::DecapsulationKey::from_seed(seed);
        (key.encapsulation_key().encapsulate_deterministic(eseed).0, key)
    };
    let inputs: &Vec<_> = &seeds.iter().map(exchange).collect();
    criterion
        .bench_function("xwing-keygen", |b| cycle(b, seeds, xwing::DecapsulationKey::from_seed));
    criterion.bench_function("xwing-encaps", |bencher| {
        cycle(bencher, inputs, |(_, key)| key.encapsulation_key().encapsulate_deterministic(eseed));
    });
    criterion.bench_function("xwing-decaps", |bencher| {
        cycle(bencher, inputs, |(ciphertext, key)| key.decapsulate(ciphertext));
    });
}

/// One message of 1,024 bytes to a parsed key, with HKDF-SHA256 and AES-128-GCM.
fn hpke(criterion: &mut Criterion) {
    for (name, kem) in [("x25519", 0x0020), ("mlkem768", 0x0041), ("xwing", 0x647a)] {
        let suite = Suite::from_ids(kem, 0x0001, 0x0001).expect("a known suite");
        let key = suite.derive_key(&[7; 32]);
        let (public, randomness) = (key.public_key(), &[8; 64][..suite.kem.randomness_len()]);
        let seal = || {
            let mut buffer = black_box([9; 1024 + TAG_LEN]);
            let enc =
                suite.seal_deterministic(&public, b"", Mode::Base, b"", &mut buffer, randomness);
            (enc.expect("a valid key"), buffer)
        };
        let (enc, sealed) = seal();
        criterion.bench_function(&format!("hpke-{name}-seal"), |bencher| bencher.iter(seal));
        criterion.bench_function(&format!("hpke-{name}-open"), |bencher| {
            bencher.iter(|| {
                let mut buffer = black_box(sealed);
                suite.open(&key, enc.as_bytes(), b"", Mode::Base, b"", &mut buffer).expect("a tag");
                buffer
            });
        });
    }
}

criterion_group! {
    name = operations;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = mlkem::<MlKem512>, mlkem::<MlKem768>, mlkem::<MlKem1024>, hashes, aeads,
        x25519_and_xwing, hpke, mldsa::<mldsa::MlDsa44>, mldsa::<mldsa::MlDsa65>,
        mldsa::<mldsa::MlDsa87>, frodokem::<frodokem::FrodoKem640Aes>,
        frodokem::<frodokem::FrodoKem640Shake>
}
criterion_main!(operations);
