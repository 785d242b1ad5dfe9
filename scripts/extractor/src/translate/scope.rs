//! Generic parameters and bounds, as Lean parameters and arguments.
//!
//! A type parameter is a `Type`, a const parameter a value, and a trait bound a *dictionary*: a
//! value of the trait's structure.

use super::names::{dotted, word};
use super::{Context, DERIVED};
use crate::error::{Result, unsupported};
use crate::lean::syntax::{Term, Var, atom, model};
use crate::rust::items::{Bound, Crate, Generics, Param, Trait};
use crate::rust::traits::Assumptions;
use crate::rust::types::{TraitRef, Ty, last_segment};
use std::collections::BTreeMap;

/// How deep supertraits and the bounds of associated types may nest.
const MAX_DEPTH: usize = 16;

/// The generics in force within a declaration.
#[derive(Clone)]
pub struct Scope<'a> {
    pub(super) context: &'a Context<'a>,
    pub assumptions: Assumptions<'a>,
    /// The Lean parameters that stand for the generics.
    pub binders: Vec<Var>,
    pub params: BTreeMap<String, Term>,
    pub dictionaries: Vec<(TraitRef, Term)>,
    /// The impl that the declaration is in.
    pub current_impl: Option<u32>,
}

impl Context<'_> {
    /// Whether a bound by this trait is passed as a dictionary. No other can be called through.
    pub(super) fn has_dictionary(&self, path: &str) -> bool {
        self.krate.traits.contains_key(path) || DERIVED.contains(&path)
    }

    /// The associated types that some bound fixes. They are parameters of the trait's structure,
    /// where the others are fields.
    pub(super) fn lifted_types(&self, path: &str) -> Vec<String> {
        let fixed = |name: &&String| {
            let bounds = self.targets.iter().flat_map(Crate::bounds);
            let mut bounds = bounds.filter(|bound| bound.trait_ref.path == path);
            bounds.any(|bound| bound.equalities.iter().any(|(fixed, _)| fixed == *name))
        };
        self.krate.traits.get(path).iter().flat_map(|t| &t.types).filter(fixed).cloned().collect()
    }

    /// The bounds that a trait implies, each with the field for its dictionary if it has one.
    pub(super) fn parents<'t>(&self, owner: &'t Trait) -> Vec<(&'t Bound, Option<String>)> {
        let mut parents: Vec<(&Bound, Option<String>)> = Vec::new();
        for bound in &owner.generics.bounds {
            let mut name = dictionary_name(&bound.trait_ref).replace("Self_", "to");
            while parents.iter().any(|(_, other)| other.as_ref() == Some(&name)) {
                name.push('\'');
            }
            parents.push((bound, self.has_dictionary(&bound.trait_ref.path).then_some(name)));
        }
        parents
    }
}

fn dictionary_name(bound: &TraitRef) -> String {
    format!("{}_{}", word(&bound.args[0]), last_segment(&bound.path))
}

impl<'a> Scope<'a> {
    pub(super) fn new(context: &'a Context<'a>) -> Self {
        Self {
            context,
            assumptions: Assumptions::none(context.krate),
            binders: Vec::new(),
            params: BTreeMap::new(),
            dictionaries: Vec::new(),
            current_impl: None,
        }
    }

    /// Whether Lean can infer the parameter from a dictionary.
    fn is_inferred(&self, generics: &Generics, param: &Param) -> bool {
        generics.bounds.iter().map(|bound| &bound.trait_ref).any(|bound| {
            bound.args[0] == Ty::Param(param.name.clone())
                && self.context.has_dictionary(&bound.path)
        })
    }

    /// Brings `generics` into force, and returns the new binders.
    pub fn declare(&mut self, generics: &Generics) -> Result<Vec<Var>> {
        let start = self.binders.len();
        for param in generics.params.iter().filter(|p| generics.signature_of(&p.name).is_none()) {
            let ty = param.const_ty.as_ref().map_or(Ok(atom("Type")), |ty| self.ty(ty))?;
            let hint = word(&Ty::Param(param.name.clone()));
            let inferred = self.is_inferred(generics, param);
            let var = if inferred { Var::implicit(&hint, ty) } else { Var::new(Some(&hint), ty) };
            if self.params.insert(param.name.clone(), var.term()).is_some() {
                return unsupported(format!("a second generic parameter `{}`", param.name));
            }
            self.binders.push(var);
        }
        for bound in generics.bounds.iter().filter(|bound| bound.signature().is_none()) {
            let name = dictionary_name(&bound.trait_ref);
            let has_dictionary = self.context.has_dictionary(&bound.trait_ref.path);
            let vars = self.declare_bound(bound, has_dictionary.then_some(&name), Var::implicit)?;
            self.binders.extend(vars);
        }
        for bound in &generics.bounds {
            if let Some(signature) = bound.signature() {
                let signature = self.assumptions.normalize(&signature)?;
                self.assumptions.equalities.push((bound.trait_ref.args[0].clone(), signature));
            }
        }
        Ok(self.binders[start..].to_vec())
    }

    /// Assumes `bound`. If it has a dictionary, called `name`, returns a variable for each lifted
    /// type that the bound leaves open, made by `open_type`, and then one for the dictionary.
    pub fn declare_bound(
        &mut self,
        bound: &Bound,
        name: Option<&String>,
        open_type: fn(&str, Term) -> Var,
    ) -> Result<Vec<Var>> {
        let mut vars = Vec::new();
        let Some(name) = name else { return self.assume(bound, None, 0).map(|()| vars) };
        let mut ty = self.trait_head(&bound.trait_ref)?;
        for lifted in self.context.lifted_types(&bound.trait_ref.path) {
            let arg = match bound.equalities.iter().find(|(fixed, _)| *fixed == lifted) {
                Some((_, value)) => self.ty(value)?,
                None => vars.push_mut(open_type(&format!("{name}_{lifted}"), atom("Type"))).term(),
            };
            ty = ty.apply([arg]);
        }
        let dictionary = vars.push_mut(Var::new(Some(name), ty)).term();
        self.assume(bound, Some(dictionary), 0)?;
        Ok(vars)
    }

    /// Records `bound` and all that it implies.
    fn assume(&mut self, bound: &Bound, dictionary: Option<Term>, depth: usize) -> Result<()> {
        if depth > MAX_DEPTH {
            return unsupported("traits that bound each other's associated types");
        }
        let assumed = self.assumptions.normalize_trait(&bound.trait_ref)?;
        for (name, value) in &bound.equalities {
            let value = self.assumptions.normalize(value)?;
            self.assumptions
                .equalities
                .push((Ty::Projection(assumed.clone(), name.clone()), value));
        }
        self.assumptions.bounds.push(assumed.clone());
        let Some(dictionary) = dictionary else { return Ok(()) };
        self.dictionaries.push((assumed.clone(), dictionary.clone()));
        let Some(owner) = self.context.krate.traits.get(&assumed.path) else { return Ok(()) };
        let values = owner.generics.substitution(&assumed.args);
        for (parent, field) in self.context.parents(owner) {
            let inner = field.map(|field| dictionary.clone().field(&field));
            self.assume(&parent.substitute(&values), inner, depth + 1)?;
        }
        Ok(())
    }

    /// The structure of a trait, applied to the trait's arguments but not to its lifted types.
    pub fn trait_head(&self, goal: &TraitRef) -> Result<Term> {
        match self.context.krate.traits.get(&goal.path) {
            Some(owner) if owner.generics.params.len() == goal.args.len() => {
                Ok(Term::Item(dotted(&goal.path)).apply(self.types(&goal.args)?))
            }
            None if goal.args.iter().all(|arg| *arg == goal.args[0]) => {
                Ok(model(&format!("Core.{}", last_segment(&goal.path)), [self.ty(&goal.args[0])?]))
            }
            _ => unsupported(format!("the bound `{goal}`")),
        }
    }

    /// The Lean arguments for `own`, which are the last of `all` the generics that `args` fill.
    pub fn arguments(&self, own: &Generics, all: &Generics, args: &[Ty]) -> Result<Vec<Term>> {
        if all.params.len() != args.len() {
            return unsupported("a generic argument left to its default");
        }
        let values = all.substitution(args);
        let mut terms = Vec::new();
        for param in &own.params {
            let arg = &values[&param.name];
            if arg.lends() {
                return unsupported(format!("`{arg}` as a generic argument, as it holds a `&mut`"));
            }
            if own.signature_of(&param.name).is_none() && !self.is_inferred(own, param) {
                terms.push(self.ty(arg)?);
            }
        }
        for bound in own.bounds.iter().filter(|b| self.context.has_dictionary(&b.trait_ref.path)) {
            terms.push(self.dictionary(&bound.trait_ref.substitute(&values))?);
        }
        Ok(terms)
    }

    /// The extracted declaration `name`, applied to `args` for its `generics`.
    pub fn instance(&self, name: String, generics: &Generics, args: &[Ty]) -> Result<Term> {
        Ok(Term::Item(name).apply(self.arguments(generics, generics, args)?))
    }
}
