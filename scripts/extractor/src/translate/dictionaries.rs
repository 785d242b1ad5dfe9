//! Finds the dictionary for a bound, and the definition that a function or constant stands for.

use super::names::dotted;
use super::scope::Scope;
use super::types::scalar;
use crate::error::{Error, Result, unsupported};
use crate::lean::syntax::{Term, model};
use crate::rust::items::{Impl, Owner, Value};
use crate::rust::types::{TraitRef, Ty, last_segment};

/// A function or constant, applied to its generic arguments.
pub struct Reference {
    pub term: Term,
    /// Whether it is in `Result`, as every function is.
    pub fallible: bool,
    /// Whether it is declared to return something other than `()`.
    pub has_value: bool,
}

/// Whether `==` on the type compares integers and `bool`s alone, and so is Lean's `=`.
pub fn is_plain(ty: &Ty) -> bool {
    let parts_are = || ty.parts().into_iter().all(is_plain);
    match ty {
        Ty::Int(_) | Ty::Bool | Ty::Str => true,
        Ty::Array(element, _) => is_plain(element),
        Ty::Tuple(_) | Ty::Slice(_) | Ty::Shared(_) => parts_are(),
        _ => match ty.as_core() {
            Some(("option::Option", _)) => parts_are(),
            other => matches!(other, Some(("marker::PhantomData", _))),
        },
    }
}

impl Scope<'_> {
    pub fn dictionary(&self, goal: &TraitRef) -> Result<Term> {
        let goal = self.assumptions.normalize_trait(goal)?;
        if let Some((_, dictionary)) = self.dictionaries.iter().find(|(bound, _)| *bound == goal) {
            return Ok(dictionary.clone());
        }
        match self.assumptions.select(&goal)? {
            Some((block, args)) => {
                self.instance(self.context.impl_name(block), &block.generics, &args)
            }
            None => self.core_dictionary(&goal),
        }
    }

    /// The dictionary of an impl that `core` provides.
    fn core_dictionary(&self, goal: &TraitRef) -> Result<Term> {
        let ty = &goal.args[0];
        let name = goal.path.strip_prefix("core::").map_or("", last_segment);
        let of = |shape: &str, args: Vec<Term>| model(&format!("Core.{name}.{shape}"), args);
        let inner = |part: &Ty| {
            let args = vec![part.clone(); goal.args.len()];
            self.dictionary(&TraitRef { path: goal.path.clone(), args })
        };
        let missing = || Error::unsupported(format!("`{goal}`, which has no model"));
        if goal.args.iter().any(|arg| arg != ty) {
            return Err(missing());
        }
        Ok(match (name, ty, ty.as_core()) {
            ("Clone", ..) if self.assumptions.is_copy(ty) => of("copy", vec![self.ty(ty)?]),
            ("PartialEq", ..) if is_plain(ty) => of("plain", vec![self.ty(ty)?]),
            ("PartialEq", Ty::Shared(referent), _) => inner(referent)?,
            ("PartialEq", Ty::Slice(element), _) => of("slice", vec![inner(element)?]),
            ("Default", Ty::Int(_) | Ty::Bool, _) => of("constant", vec![scalar(0, ty)]),
            ("Default", _, Some(("marker::PhantomData", _))) => of("constant", vec![Term::UNIT]),
            ("Default", _, Some(("option::Option", _))) => {
                of("constant", vec![model("none", []).typed(self.ty(ty)?)])
            }
            ("Clone" | "PartialEq" | "Default", Ty::Array(element, length), _) => {
                of("array", vec![self.ty(length)?, inner(element)?])
            }
            ("Clone" | "PartialEq", _, Some(("option::Option", [value]))) => {
                of("option", vec![inner(value)?])
            }
            ("Clone" | "PartialEq" | "Default", Ty::Tuple(parts), _) if parts.len() > 1 => {
                let rest =
                    if parts.len() == 2 { &parts[1] } else { &Ty::Tuple(parts[1..].to_vec()) };
                of("pair", vec![inner(&parts[0])?, inner(rest)?])
            }
            _ => return Err(missing()),
        })
    }

    /// What `value` means at the generic arguments `args`, those of its impl or trait first.
    pub fn reference(&self, value: &Value, args: &[Ty]) -> Result<Reference> {
        let context = self.context;
        let generics = context.krate.generics_of(value);
        if let Owner::Trait(path) = &value.owner {
            let (outer, own) = args.split_at(args.len() - value.generics.params.len());
            let goal =
                TraitRef { path: path.clone(), args: self.assumptions.normalize_all(outer)? };
            if let Some((block, block_args)) = self.assumptions.select(&goal)? {
                let all_args = [&block_args[..], own].concat();
                if let Some(member) = context.krate.member(block, value.def.name()) {
                    return self.reference(member, &all_args);
                }
                // Within the impl its dictionary does not exist yet, so the default is copied.
                if context.is_field(value) || self.current_impl == Some(block.def.index) {
                    return self.inherited(block, &block_args, value, args);
                }
            } else if context.is_field(value) {
                let own_args = self.arguments(&value.generics, &generics, args)?;
                let term = self.dictionary(&goal)?.field(value.def.name()).apply(own_args);
                return Ok(self.describe(value, &dotted(&value.def.path), term));
            }
        }
        let name = context.value_name(value);
        let head = if context.extracts_value(value) {
            Term::Item(name.clone())
        } else if context.boundary.shell_models.contains(&name) {
            Term::Model(format!("Shell.{name}"))
        } else {
            return unsupported(format!("a use of `{}`, which has no model", value.def.path));
        };
        Ok(self.describe(value, &name, head.apply(self.arguments(&generics, &generics, args)?)))
    }

    /// The copy of the default `value` in `block`.
    fn inherited(
        &self,
        block: &Impl,
        block_args: &[Ty],
        value: &Value,
        args: &[Ty],
    ) -> Result<Reference> {
        let context = self.context;
        context.inherited.borrow_mut().insert((block.def.index, value.def.index));
        let name = format!("{}.{}", context.impl_name(block), value.def.name());
        let own_args = self.arguments(&value.generics, &context.krate.generics_of(value), args)?;
        let term = self.instance(name.clone(), &block.generics, block_args)?.apply(own_args);
        Ok(self.describe(value, &name, term))
    }

    fn describe(&self, value: &Value, name: &str, term: Term) -> Reference {
        let is_function = value.inputs.is_some();
        Reference {
            term,
            fallible: is_function || self.context.fallible_constants.borrow().contains(name),
            has_value: !is_function || value.output != Ty::UNIT,
        }
    }
}
