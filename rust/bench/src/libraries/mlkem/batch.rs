//! qedcrypt's batch calls, beside its single calls on the same elements.

use std::hint::black_box;

use qedcrypt::mlkem::{Ciphertext, DecapsulationKey, EncapsulationKey, ParameterSet};

use super::inputs::{Exchange, KemInputs};
use crate::libraries::batch::slots;
use crate::suite::{Output, Suite};

pub fn add<P: ParameterSet>(suite: &mut Suite, inputs: &'static KemInputs) {
    keygen::<P>(suite, inputs);
    encapsulate::<P>(suite, inputs);
    decapsulate::<P>(suite, inputs);
}

fn keygen<P: ParameterSet>(suite: &mut Suite, inputs: &'static KemInputs) {
    let seeds = &*inputs.prepare(|x| x.seed).leak();
    let put = |key: &DecapsulationKey<P>, output: &mut Output| {
        output.put(black_box(key).encapsulation_key().as_bytes());
    };
    suite.batch(
        &format!("{}-keygen", inputs.name),
        inputs.prepare(|x| x.encapsulation_key.clone()),
        slots,
        move |keys, output| {
            DecapsulationKey::from_seed_batch(black_box(seeds), keys).expect("one count");
            keys.iter().flatten().for_each(|key| put(key, output));
        },
        move |index, output| put(&DecapsulationKey::from_seed(&seeds[index]), output),
    );
}

fn encapsulate<P: ParameterSet>(suite: &mut Suite, inputs: &'static KemInputs) {
    let keys = &*Vec::from_iter(inputs.exchanges.iter().map(|x| &x.encapsulation_key[..])).leak();
    let randomness = &*inputs.prepare(|x| x.randomness).leak();
    suite.batch(
        &format!("{}-encaps/bytes", inputs.name),
        inputs.prepare(|x| [x.ciphertext.clone(), x.secret.clone()]).concat(),
        slots,
        move |results, output| {
            EncapsulationKey::<P>::encapsulate_batch_deterministic(keys, randomness, results)
                .expect("one count");
            for (ciphertext, secret) in results.iter().flatten().flatten() {
                output.put(ciphertext.as_bytes());
                output.put(secret.as_bytes());
            }
        },
        move |index, output| {
            let key = EncapsulationKey::<P>::from_bytes(keys[index]);
            let key = key.as_ref().expect("a valid key");
            let (ciphertext, secret) = &key.encapsulate_deterministic(&randomness[index]);
            output.put(ciphertext.as_bytes());
            output.put(secret.as_bytes());
        },
    );
}

fn decapsulate<P: ParameterSet>(suite: &mut Suite, inputs: &'static KemInputs) {
    let parse = |x: &Exchange| {
        let ciphertext = Ciphertext::<P>::from_bytes(&x.ciphertext).expect("a ciphertext");
        (DecapsulationKey::<P>::from_seed(&x.seed), ciphertext)
    };
    let parsed = inputs.prepare(parse).leak();
    let pairs = &*Vec::from_iter(parsed.iter().map(|(key, ciphertext)| (key, ciphertext))).leak();
    suite.batch(
        &format!("{}-decaps/parsed", inputs.name),
        inputs.prepare(|x| x.secret.clone()),
        slots,
        move |secrets, output| {
            DecapsulationKey::decapsulate_batch(black_box(pairs), secrets).expect("one count");
            secrets.iter().flatten().for_each(|secret| output.put(secret.as_bytes()));
        },
        move |index, output| output.put(pairs[index].0.decapsulate(pairs[index].1).as_bytes()),
    );
}
