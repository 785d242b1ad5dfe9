//! The scenarios under memcheck.

use crate::controls;
use crate::memcheck::{self, is_marked, reports_during};
use crate::scenarios::{Selection, Tool};
use crate::secrets::published;

/// Requires that the library's operations cause no report.
pub fn check(selection: &Selection) -> Result<(), String> {
    require_valgrind()?;
    selection.check_each(Tool::Memcheck, |scenario| match reports_during(scenario) {
        0 => Ok("no report".to_owned()),
        reports => Err(format!("{reports} reports from memcheck")),
    })
}

/// Requires a report for each leak that is made on purpose.
pub fn check_controls() -> Result<(), String> {
    require_valgrind()?;
    let leaks: [(&str, fn()); 4] = [
        ("branch", controls::branch),
        ("comparison", controls::compare),
        ("load", controls::load),
        ("store", controls::store),
    ];
    if let Some((name, _)) = leaks.into_iter().find(|(_, leak)| reports_during(leak) == 0) {
        return Err(format!("memcheck missed the leaky {name}"));
    }
    let secret = controls::derived();
    if !is_marked(&secret) || is_marked(&[&secret[1..], &published(&secret[..1])].concat()) {
        return Err("memcheck does not tell a secret from a declassified byte".to_owned());
    }
    println!("all {} controls are caught", leaks.len() + 1);
    Ok(())
}

fn require_valgrind() -> Result<(), String> {
    let advice = "this check runs under valgrind: use scripts/leaks";
    if memcheck::is_running() { Ok(()) } else { Err(advice.to_owned()) }
}
