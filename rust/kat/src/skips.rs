//! The committed list of files that may be skipped, `KAT/skips.txt`.

/// This runner's file-name prefixes, each with its reason.
pub struct Skips(Vec<(&'static str, &'static str)>);

impl Skips {
    pub fn committed() -> Result<Self, String> {
        Self::parse(include_str!("../../../KAT/skips.txt"))
    }

    fn parse(text: &'static str) -> Result<Self, String> {
        let mut skips = Vec::new();
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
            match line.split('\t').collect::<Vec<_>>()[..] {
                ["rust", prefix, reason] if !prefix.is_empty() && !reason.is_empty() => {
                    skips.push((prefix, reason));
                }
                ["spec", _, _] => {}
                _ => {
                    return Err(format!(
                        "KAT/skips.txt, line {number}: expected runner<TAB>file prefix<TAB>reason"
                    ));
                }
            }
        }
        Ok(Self(skips))
    }

    pub fn reason(&self, file_name: &str) -> Option<&'static str> {
        let skip = self.0.iter().find(|(prefix, _)| file_name.starts_with(prefix));
        skip.map(|&(_, reason)| reason)
    }
}

#[cfg(test)]
mod tests {
    use super::Skips;

    #[test]
    fn only_this_runners_prefixes_count() {
        let skips = Skips::parse("rust\taes_\tnot written\nspec\thmac_\tslow\n").unwrap();
        assert_eq!(skips.reason("aes_ecb_cavp.jsonl"), Some("not written"));
        assert_eq!(skips.reason("aesgcm_encrypt_cavp.jsonl"), None);
        assert_eq!(skips.reason("hmac_mac_rfc4231.jsonl"), None);
    }

    #[test]
    fn a_skip_needs_a_runner_a_prefix_and_a_reason() {
        for line in ["rust\taes_", "rust\taes_\t", "rust\t\twhy", "go\taes_\twhy"] {
            assert!(Skips::parse(line).is_err_and(|error| error.contains("line 1")), "{line}");
        }
    }
}
