//! The committed list of cases that may be skipped, `KAT/skips.txt`.

use crate::case::Case;

/// This runner's lines.
pub struct Skips(Vec<Skip>);

struct Skip {
    /// The start of the files' names.
    prefix: &'static str,
    /// A field, and the numbers in it that are skipped. Without one, every case is.
    condition: Option<(&'static str, Vec<usize>)>,
    reason: &'static str,
}

impl Skip {
    /// Reads `PREFIX`, or `PREFIX FIELD=N,N,...`.
    fn parse(cases: &'static str, reason: &'static str) -> Option<Self> {
        let (prefix, condition) = match cases.split_once(' ') {
            None => (cases, None),
            Some((prefix, condition)) => {
                let (field, numbers) = condition.split_once('=')?;
                let numbers = numbers.split(',').map(|number| number.parse().ok());
                (prefix, Some((field, numbers.collect::<Option<_>>()?)))
            }
        };
        (!prefix.is_empty() && !reason.is_empty()).then_some(Self { prefix, condition, reason })
    }

    fn covers(&self, file_name: &str, case: &Case) -> bool {
        file_name.starts_with(self.prefix)
            && self.condition.as_ref().is_none_or(|(field, numbers)| {
                case.number(field).is_ok_and(|number| numbers.contains(&number))
            })
    }
}

impl Skips {
    pub fn committed() -> Result<Self, String> {
        Self::parse(include_str!("../../../KAT/skips.txt"))
    }

    fn parse(text: &'static str) -> Result<Self, String> {
        let mut skips = Vec::new();
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
            let skip = match line.split('\t').collect::<Vec<_>>()[..] {
                ["rust", cases, reason] => Skip::parse(cases, reason),
                ["spec", _, _] => continue,
                _ => None,
            };
            skips.push(skip.ok_or_else(|| {
                format!("KAT/skips.txt, line {number}: expected runner<TAB>cases<TAB>reason")
            })?);
        }
        Ok(Self(skips))
    }

    pub fn reason(&self, file_name: &str, case: &Case) -> Option<&'static str> {
        self.0.iter().find(|skip| skip.covers(file_name, case)).map(|skip| skip.reason)
    }
}

#[cfg(test)]
mod tests {
    use super::{Case, Skips};

    #[test]
    fn only_this_runners_prefixes_count() {
        let skips = Skips::parse("rust\taes_\tnot written\nspec\thmac_\tslow\n").unwrap();
        let case = Case::parse("{}").unwrap();
        assert_eq!(skips.reason("aes_ecb_cavp.jsonl", &case), Some("not written"));
        assert_eq!(skips.reason("aesgcm_encrypt_cavp.jsonl", &case), None);
        assert_eq!(skips.reason("hmac_mac_rfc4231.jsonl", &case), None);
    }

    #[test]
    fn a_condition_skips_only_the_cases_that_meet_it() {
        let skips = Skips::parse("rust\thpke_ kdf_id=18,19\tabsent").unwrap();
        let reason = |name, case| skips.reason(name, &Case::parse(case).unwrap());
        assert_eq!(reason("hpke_context_x.jsonl", r#"{"kdf_id": 19}"#), Some("absent"));
        assert_eq!(reason("hpke_context_x.jsonl", r#"{"kdf_id": 1}"#), None);
        assert_eq!(reason("hpke_context_x.jsonl", r#"{"kem_id": 19}"#), None);
        assert_eq!(reason("hkdf_derive_x.jsonl", r#"{"kdf_id": 19}"#), None);
    }

    #[test]
    fn a_skip_needs_a_runner_its_cases_and_a_reason() {
        let conditions = ["rust\taes_ n\twhy", "rust\taes_ n=\twhy", "rust\taes_ n=1,x\twhy"];
        let fields = ["rust\taes_", "rust\taes_\t", "rust\t\twhy", "go\taes_\twhy"];
        for line in fields.into_iter().chain(conditions) {
            assert!(Skips::parse(line).is_err_and(|error| error.contains("line 1")), "{line}");
        }
    }
}
