//! qedcrypt's batch verification, beside its single calls on the same elements.

use std::hint::black_box;

use qedcrypt::mldsa::{ParameterSet, Signature, SignedMessage, VerifyingKey};

use super::inputs::{DsaInputs, Signer};
use crate::libraries::batch::{ELEMENTS, slots};
use crate::suite::Suite;

/// This element gets another's message, so that the check sees both verdicts.
const FORGED: usize = 21;

pub fn add<P: ParameterSet>(suite: &mut Suite, inputs: &'static DsaInputs) {
    let parse = |x: &Signer| {
        let key = VerifyingKey::<P>::from_bytes(&x.verifying_key).expect("a valid key");
        (key, Signature::<P>::from_bytes(&x.signature).expect("a signature"))
    };
    let parsed = inputs.prepare(parse).leak();
    let signed = parsed.iter().enumerate().map(|(index, (key, signature))| {
        let message = &inputs.messages[if index == FORGED { 0 } else { index }];
        SignedMessage { key, message, context: b"", signature }
    });
    let signed = &*Vec::from_iter(signed).leak();
    suite.batch(
        &format!("{}-verify/parsed", inputs.name),
        (0..ELEMENTS).map(|index| vec![(index != FORGED).into()]).collect(),
        slots,
        move |verdicts, output| {
            VerifyingKey::verify_batch(black_box(signed), verdicts).expect("one count");
            verdicts.iter().flatten().for_each(|verdict| output.put(&[verdict.is_ok().into()]));
        },
        move |index, output| {
            let x = &signed[index];
            output.put(&[x.key.verify(x.message, x.context, x.signature).is_ok().into()]);
        },
    );
}
