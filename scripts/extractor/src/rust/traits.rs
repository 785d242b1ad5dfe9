//! Finds the impl behind a trait bound, and reduces associated types and constants in types.

use super::fold;
use super::items::{Crate, Impl};
use super::types::{Substitution, TraitRef, Ty};
use crate::error::{Error, Result, unsupported};

/// What the bounds of a generic item let it assume.
#[derive(Clone)]
pub struct Assumptions<'a> {
    pub krate: &'a Crate,
    pub bounds: Vec<TraitRef>,
    /// Parameters and associated types that equal other types.
    pub equalities: Vec<(Ty, Ty)>,
}

impl<'a> Assumptions<'a> {
    pub fn none(krate: &'a Crate) -> Self {
        Self { krate, bounds: Vec::new(), equalities: Vec::new() }
    }

    /// Replaces associated types and constants by their values, as far as those are known.
    pub fn normalize(&self, ty: &Ty) -> Result<Ty> {
        let mut ty = ty.clone();
        for part in ty.parts_mut() {
            *part = self.normalize(part)?;
        }
        if let Some((_, value)) = self.equalities.iter().find(|(key, _)| *key == ty) {
            return Ok(value.clone());
        }
        match &ty {
            Ty::Projection(owner, name) if !self.bounds.contains(owner) => {
                let found = self.select(owner)?.and_then(|(block, args)| {
                    Some(block.types.get(name)?.substitute(&block.generics.substitution(&args)))
                });
                match found {
                    Some(value) => self.normalize(&value),
                    None => unsupported(format!("the associated type `{ty}`")),
                }
            }
            Ty::Unevaluated(def, args) => fold::constant(self, def, args).ok_or_else(|| {
                Error::unsupported("a constant in a type that needs more than integer arithmetic")
            }),
            _ => Ok(ty),
        }
    }

    pub fn normalize_all(&self, types: &[Ty]) -> Result<Vec<Ty>> {
        types.iter().map(|ty| self.normalize(ty)).collect()
    }

    pub fn normalize_trait(&self, goal: &TraitRef) -> Result<TraitRef> {
        Ok(TraitRef { path: goal.path.clone(), args: self.normalize_all(&goal.args)? })
    }

    /// The crate's impl for `goal`, with its arguments, unless `goal` is assumed or has none.
    ///
    /// rustc has checked that the goal holds, so a sole impl of the right form is the one.
    pub fn select(&self, goal: &TraitRef) -> Result<Option<(&'a Impl, Vec<Ty>)>> {
        if self.bounds.contains(goal) {
            return Ok(None);
        }
        let mut found = None;
        for block in self.krate.impls_of(&goal.path) {
            let Some(header) = &block.trait_ref else { continue };
            let header = Self::none(self.krate).normalize_trait(header)?;
            let mut values = Substitution::new();
            if !unify_all(header.args.iter().collect(), goal.args.iter().collect(), &mut values) {
                continue;
            }
            if found.is_some() {
                return unsupported(format!("`{goal}`, which several impls could provide"));
            }
            let args = block.generics.params.iter().map(|param| values.get(&param.name).cloned());
            let Some(args) = args.collect() else {
                return unsupported(format!("an impl whose parameters `{goal}` does not fix"));
            };
            found = Some((block, args));
        }
        Ok(found)
    }

    /// Whether `ty` is known to be `Copy`.
    pub fn is_copy(&self, ty: &Ty) -> bool {
        let goal = TraitRef { path: "core::marker::Copy".into(), args: vec![ty.clone()] };
        let parts_are = || ty.parts().into_iter().all(|part| self.is_copy(part));
        self.bounds.contains(&goal)
            || match ty {
                Ty::Int(_) | Ty::Bool | Ty::Shared(_) | Ty::Value(..) => true,
                Ty::Array(element, _) => self.is_copy(element),
                Ty::Tuple(_) => parts_are(),
                Ty::Adt(..) => match ty.as_core() {
                    Some(("option::Option" | "result::Result", _)) => parts_are(),
                    Some((name, _)) => name == "marker::PhantomData" || name.starts_with("arch::"),
                    None => parts_are() && self.has_copy_impl(&goal),
                },
                _ => false,
            }
    }

    /// Whether an impl has the form of `goal`, and its own `Copy` bounds hold.
    fn has_copy_impl(&self, goal: &TraitRef) -> bool {
        let Ok(Some((block, args))) = self.select(goal) else { return false };
        let values = block.generics.substitution(&args);
        let bounds = block.generics.bounds.iter().map(|bound| &bound.trait_ref);
        bounds.filter(|bound| bound.path == goal.path).all(|bound| {
            self.normalize(&bound.args[0].substitute(&values)).is_ok_and(|ty| self.is_copy(&ty))
        })
    }
}

/// Extends `values` so that it turns `pattern` into `ty`, if that is possible.
fn unify(pattern: &Ty, ty: &Ty, values: &mut Substitution) -> bool {
    let same_head = match (pattern, ty) {
        (Ty::Param(name), _) => return values.entry(name.clone()).or_insert(ty.clone()) == ty,
        (Ty::Adt(a, _), Ty::Adt(b, _)) => a == b,
        (Ty::Tuple(_), Ty::Tuple(_))
        | (Ty::Array(..), Ty::Array(..))
        | (Ty::Slice(_), Ty::Slice(_))
        | (Ty::Shared(_), Ty::Shared(_))
        | (Ty::Mutable(_), Ty::Mutable(_)) => true,
        _ => return pattern == ty,
    };
    same_head && unify_all(pattern.parts(), ty.parts(), values)
}

fn unify_all(patterns: Vec<&Ty>, types: Vec<&Ty>, values: &mut Substitution) -> bool {
    patterns.len() == types.len()
        && patterns.into_iter().zip(types).all(|(pattern, ty)| unify(pattern, ty, values))
}
