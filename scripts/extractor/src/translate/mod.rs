//! Translates a crate to Lean declarations. docs/extractor.md describes the scheme.

mod body;
mod declarations;
mod dictionaries;
mod names;
mod scope;
mod types;

use crate::error::Error;
use crate::lean::syntax::Declaration;
use crate::rust::items::{Crate, Impl, Owner, Value};
use crate::rust::types::{Ty, parent_path};
use std::cell::RefCell;
use std::collections::BTreeSet;

/// Where extraction stops.
pub struct Boundary {
    /// The modules that are not extracted.
    pub shell_modules: Vec<String>,
    /// The functions in them that have a model, by their Lean names within `Shell`.
    pub shell_models: BTreeSet<String>,
}

/// The traits whose derived impls are translated. A use of any other derived impl is an error.
const DERIVED: [&str; 3] = ["core::clone::Clone", "core::cmp::PartialEq", "core::default::Default"];

/// What the translations of all items share.
struct Context<'a> {
    krate: &'a Crate,
    /// The crate as each target sees it. The shape of a type or a trait depends on them all, so
    /// that it is the same for each.
    targets: &'a [Crate],
    boundary: &'a Boundary,
    /// The Lean names of the constants that are in `Result`, as far as they are known. All
    /// targets share it.
    fallible_constants: &'a RefCell<BTreeSet<String>>,
    /// The default methods and constants that need a copy in an impl, as (impl, default).
    inherited: RefCell<BTreeSet<(u32, u32)>>,
    /// The enums whose discriminants are used.
    discriminants: RefCell<BTreeSet<String>>,
    /// The structs and enums that are used. One in the shell is translated only if it is here.
    used_adts: RefCell<BTreeSet<String>>,
}

/// Translates every item outside the shell, for each target, or gives all the reasons why not.
pub fn translate(
    targets: &[Crate],
    boundary: &Boundary,
) -> Result<Vec<Vec<Declaration>>, Vec<Error>> {
    let fallible_constants = RefCell::default();
    let context = |krate| Context {
        krate,
        targets,
        boundary,
        fallible_constants: &fallible_constants,
        inherited: RefCell::default(),
        discriminants: RefCell::default(),
        used_adts: RefCell::default(),
    };
    let contexts: Vec<_> = targets.iter().map(context).collect();
    let facts = || contexts.iter().map(Context::facts).sum::<usize>();
    // A pass may learn something that an earlier item needed; the last pass learns nothing.
    loop {
        let known = facts();
        let mut errors = BTreeSet::new();
        let translations = contexts.iter().map(|context| context.pass(&mut errors)).collect();
        if facts() == known {
            return if errors.is_empty() { Ok(translations) } else { Err(Vec::from_iter(errors)) };
        }
    }
}

impl Context<'_> {
    fn facts(&self) -> usize {
        self.fallible_constants.borrow().len()
            + self.inherited.borrow().len()
            + self.discriminants.borrow().len()
            + self.used_adts.borrow().len()
    }

    fn in_shell(&self, path: &str) -> bool {
        let within = |module: &String| format!("{path}::").starts_with(&format!("{module}::"));
        self.boundary.shell_modules.iter().any(within)
    }

    fn extracts_adt(&self, path: &str) -> bool {
        !self.in_shell(parent_path(path)) || self.used_adts.borrow().contains(path)
    }

    fn extracts_impl(&self, block: &Impl) -> bool {
        match (&block.self_ty, &block.trait_ref) {
            (Ty::Adt(path, _), Some(implemented)) if block.derived => {
                self.extracts_adt(path) && DERIVED.contains(&implemented.path.as_str())
            }
            _ => !self.in_shell(parent_path(&block.def.path)),
        }
    }

    fn extracts_value(&self, value: &Value) -> bool {
        match value.owner {
            Owner::Impl(index) => self.extracts_impl(&self.krate.impls[&index]),
            Owner::Trait(_) if !self.krate.bodies.contains_key(&value.def.index) => false,
            _ => !self.in_shell(parent_path(&value.def.path)),
        }
    }

    /// The declarations of the items that translate. Adds to `errors` why the others do not.
    fn pass(&self, errors: &mut BTreeSet<Error>) -> Vec<Declaration> {
        let krate = self.krate;
        let outside_shell = |path: &str| !self.in_shell(parent_path(path));
        let mut outcomes = Vec::new();
        for (_, error) in krate.rejected.iter().filter(|(def, _)| outside_shell(&def.path)) {
            outcomes.push(Err(error.clone()));
        }
        for item in krate.adts.values().filter(|item| self.extracts_adt(&item.def.path)) {
            outcomes.push(self.adt(item).map_err(|error| error.at(&item.span)));
        }
        for item in krate.traits.values().filter(|item| outside_shell(&item.def.path)) {
            outcomes.push(self.trait_structure(item).map_err(|error| error.at(&item.span)));
        }
        for item in krate.impls.values().filter(|item| self.extracts_impl(item)) {
            outcomes.push(self.impl_dictionary(item).map_err(|error| error.at(&item.span)));
        }
        for item in krate.values.values().filter(|item| self.extracts_value(item)) {
            outcomes.push(self.value(item).map_err(|error| error.at(&item.span)));
        }
        let inherited = self.inherited.borrow().clone();
        for (block, item) in inherited {
            let (block, item) = (&krate.impls[&block], &krate.values[&item]);
            outcomes.push(self.inherited_value(block, item).map_err(|error| error.at(&item.span)));
        }

        errors.extend(outcomes.iter().filter_map(|outcome| outcome.as_ref().err().cloned()));
        outcomes.into_iter().flatten().flatten().collect()
    }
}
