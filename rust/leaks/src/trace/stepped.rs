//! The scenarios under the stepper, on x86-64.

use qedcrypt::Backend;
use qedcrypt_stepper::{Comparison, Difference, Method};

use super::{Control, body, check_controls, explain, prepare};
use crate::controls;
use crate::scenarios::{self, Selection, Tool};
use crate::secrets::Pattern;

/// Requires that each scenario does the same with every pattern of secrets.
pub fn check(selection: &Selection, method: Method) -> Result<(), String> {
    check_controls(&own_controls(), |leak| {
        compare(leak, Pattern::ALL.map(|each| (each, Method::Displaced)))
    })?;
    check_against_trap()?;
    for feature in absent_features() {
        println!("{feature}: NOT CHECKED, as this processor lacks it");
    }
    selection.check_each(Tool::Stepper, |scenario| {
        let steps = compare(scenario, Pattern::ALL.map(|each| (each, method))).map_err(explain)?;
        Ok(format!("the same {steps} steps in each run"))
    })
}

/// Steps through `scenario` once for each of `runs`, and returns the number of steps in one.
fn compare(
    scenario: fn(),
    runs: impl IntoIterator<Item = (Pattern, Method)>,
) -> Result<usize, Difference> {
    prepare(scenario);
    let mut comparison = Comparison::default();
    for (pattern, method) in runs {
        pattern.select();
        // SAFETY: the program has one thread, and no scenario keeps memory or takes a lock.
        unsafe { comparison.run(method, body) }?;
    }
    Ok(comparison.instructions())
}

fn own_controls() -> Vec<Control> {
    let address = Difference::Address(0);
    let mut leaks: Vec<Control> = vec![("division", controls::divide, Difference::Division(0))];
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        leaks.push(("gather of AVX2", || unsafe { controls::gather_256() }, address));
    }
    if is_x86_feature_detected!("avx512f") {
        // SAFETY: the processor has AVX-512.
        leaks.push(("gather of AVX-512", || unsafe { controls::gather_512() }, address));
        // SAFETY: the same.
        leaks.push(("masked load", || unsafe { controls::masked_load() }, address));
    }
    leaks
}

/// Requires that the trap flag sees the same steps as displaced stepping, and catches a leak too.
fn check_against_trap() -> Result<(), String> {
    let runs = |second| [(Pattern::ALL[0], Method::Displaced), (second, Method::Trap)];
    // With one pattern for both, a leak in the sample is left for its scenario to report.
    let steps = compare(scenarios::sample, runs(Pattern::ALL[0]))
        .map_err(|found| format!("the two ways of stepping differ: {found:x?}"))?;
    if !matches!(compare(controls::load, runs(Pattern::ALL[1])), Err(Difference::Address(_))) {
        return Err("the trap flag missed the leaky load".to_owned());
    }
    println!("{}: the trap flag sees the same {steps} steps in a sample", Backend::current());
    Ok(())
}

/// Returns the features that a backend uses only where they are present, and that are not.
fn absent_features() -> impl Iterator<Item = &'static str> {
    let vaes = is_x86_feature_detected!("vaes") && is_x86_feature_detected!("vpclmulqdq");
    let features = [
        ("the SHA extensions", is_x86_feature_detected!("sha")),
        ("VAES", vaes),
        ("IFMA", is_x86_feature_detected!("avx512ifma")),
    ];
    features.into_iter().filter(|(_, is_present)| !is_present).map(|(name, _)| name)
}
