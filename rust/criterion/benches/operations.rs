//! Criterion's view of the library's operations. `scripts/bench` compares with other libraries.

use std::hint::black_box;
use std::time::Duration;

use criterion::{Bencher, Criterion, Throughput, criterion_group, criterion_main};
use qedcrypt::mlkem::{
    DecapsulationKey, EncapsulationKey, MlKem512, MlKem768, MlKem1024, ParameterSet,
};
use qedcrypt::sha3::{Sha3_256, Sha3_512, Shake128, Shake256};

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
    hash(criterion, "sha3-256", Sha3_256::digest);
    hash(criterion, "sha3-512", Sha3_512::digest);
    hash(criterion, "shake128", |message| Shake128::digest(message, black_box(&mut [0; 32])));
    hash(criterion, "shake256", |message| Shake256::digest(message, black_box(&mut [0; 32])));
}

criterion_group! {
    name = operations;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1));
    targets = mlkem::<MlKem512>, mlkem::<MlKem768>, mlkem::<MlKem1024>, hashes
}
criterion_main!(operations);
