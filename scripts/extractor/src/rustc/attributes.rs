//! Reads attributes from `-Zunpretty=hir,identified`, the one dump that has them beside items.

use super::tree::malformed;
use super::type_text;
use crate::error::Result;
use crate::rust::types::Def;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Attributes {
    /// What `#[target_feature]` enables, for each function that has it.
    pub features: BTreeMap<u32, Vec<String>>,
    /// The paths of the impls that `#[derive]` wrote.
    pub derived: BTreeSet<String>,
}

pub fn read(dump: &str) -> Result<Attributes> {
    let mut attributes = Attributes::default();
    for rest in following(dump, "#[attr = TargetFeature") {
        let (function, features) = target_feature(rest).ok_or_else(|| malformed("an attribute"))?;
        attributes.features.entry(function.index).or_default().extend(features);
    }
    for rest in following(dump, "#[attr = AutomaticallyDerived") {
        let path = owners(rest).next().ok_or_else(|| malformed("a derived impl"))?.path;
        let end = path.rfind('}').ok_or_else(|| malformed("a derived impl"))?;
        attributes.derived.insert(path[..=end].to_owned());
    }
    Ok(attributes)
}

/// What follows each `marker` that starts a line.
fn following<'a>(dump: &'a str, marker: &'a str) -> impl Iterator<Item = &'a str> {
    let starts_line = |offset: usize| dump[..offset].trim_end_matches(' ').ends_with('\n');
    let found = dump.match_indices(marker).filter(move |(offset, _)| starts_line(*offset));
    found.map(|(offset, _)| &dump[offset + marker.len()..])
}

/// The item that each node in `text` belongs to.
fn owners(text: &str) -> impl Iterator<Item = Def> {
    text.match_indices("HirId(DefId(").filter_map(|(at, _)| type_text::def(&text[at..]).ok())
}

fn target_feature(text: &str) -> Option<(Def, Vec<String>)> {
    let (fields, item) = text.split_once("}]")?;
    let features = fields.split('"').skip(1).step_by(2).map(str::to_owned).collect();
    let code = item.lines().filter(|line| !line.trim_start().starts_with("//"));
    let name = code.flat_map(str::split_whitespace).skip_while(|word| *word != "fn").nth(1)?;
    let name = name.split(['(', '<']).next()?;
    let function = owners(item).find(|def| def.name().split('#').next() == Some(name))?;
    Some((function, features))
}
