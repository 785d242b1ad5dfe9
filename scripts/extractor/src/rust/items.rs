//! The declarations of a crate.

use super::body::Body;
use super::types::{Def, Substitution, TraitRef, Ty, parent_path};
use crate::error::{Error, Result, Span};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Debug, Default)]
pub struct Crate {
    pub name: String,
    pub modules: BTreeSet<String>,
    pub adts: BTreeMap<String, Adt>,
    pub traits: BTreeMap<String, Trait>,
    pub impls: BTreeMap<u32, Impl>,
    pub values: BTreeMap<u32, Value>,
    pub bodies: BTreeMap<u32, Body>,
    /// Items of kinds that have no translation.
    pub rejected: Vec<(Def, Error)>,
}

#[derive(Clone, Debug, Default)]
pub struct Generics {
    pub params: Vec<Param>,
    pub bounds: Vec<Bound>,
}

#[derive(Clone, Debug)]
pub struct Param {
    pub name: String,
    /// The type of a const parameter.
    pub const_ty: Option<Ty>,
}

/// A trait bound, with the associated types that it fixes.
#[derive(Clone, Debug)]
pub struct Bound {
    pub trait_ref: TraitRef,
    pub equalities: Vec<(String, Ty)>,
}

/// A struct, which has one variant, or an enum.
#[derive(Debug)]
pub struct Adt {
    pub def: Def,
    pub span: Span,
    pub generics: Generics,
    pub is_enum: bool,
    pub variants: Vec<Variant>,
}

#[derive(Debug)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<(String, Ty)>,
    pub discriminant: Option<Def>,
}

#[derive(Debug)]
pub struct Trait {
    pub def: Def,
    pub span: Span,
    /// `Self` and the other parameters, with the supertraits and the associated types' bounds.
    pub generics: Generics,
    pub types: Vec<String>,
    pub values: Vec<u32>,
}

#[derive(Debug)]
pub struct Impl {
    pub def: Def,
    pub span: Span,
    pub generics: Generics,
    pub self_ty: Ty,
    pub trait_ref: Option<TraitRef>,
    pub derived: bool,
    pub types: BTreeMap<String, Ty>,
    pub values: Vec<u32>,
}

/// A function, a constant or a static.
#[derive(Debug)]
pub struct Value {
    pub def: Def,
    pub span: Span,
    pub owner: Owner,
    /// Its own generics, without the owner's.
    pub generics: Generics,
    /// Absent for a constant or a static.
    pub inputs: Option<Vec<Ty>>,
    pub output: Ty,
    /// What `#[target_feature]` enables.
    pub features: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Owner {
    Module,
    Impl(u32),
    Trait(String),
}

impl Bound {
    #[must_use]
    pub fn substitute(&self, values: &Substitution) -> Self {
        let equalities = self.equalities.iter();
        Self {
            trait_ref: self.trait_ref.substitute(values),
            equalities: equalities
                .map(|(name, ty)| (name.clone(), ty.substitute(values)))
                .collect(),
        }
    }

    /// The signature that a bound by `Fn`, `FnMut` or `FnOnce` gives.
    pub fn signature(&self) -> Option<Ty> {
        let is_call = self.trait_ref.path.starts_with("core::ops::function::Fn");
        match (&self.trait_ref.args[..], &self.equalities[..]) {
            ([_, Ty::Tuple(inputs)], [(_, output)]) if is_call => {
                Some(Ty::Callable(inputs.clone(), Box::new(output.clone())))
            }
            _ => None,
        }
    }
}

impl Generics {
    /// Pairs the parameters with `args`.
    pub fn substitution(&self, args: &[Ty]) -> Substitution {
        self.params.iter().map(|param| param.name.clone()).zip(args.iter().cloned()).collect()
    }

    /// The parameters, as arguments.
    pub fn identity(&self) -> Vec<Ty> {
        self.params.iter().map(|param| Ty::Param(param.name.clone())).collect()
    }

    #[must_use]
    pub fn followed_by(&self, inner: &Self) -> Self {
        Self {
            params: [&self.params[..], &inner.params[..]].concat(),
            bounds: [&self.bounds[..], &inner.bounds[..]].concat(),
        }
    }

    /// The signature of the parameter `name`, if it stands for a function.
    pub fn signature_of(&self, name: &str) -> Option<Ty> {
        let param = Ty::Param(name.to_owned());
        self.bounds.iter().filter(|b| b.trait_ref.args[0] == param).find_map(Bound::signature)
    }
}

impl Trait {
    /// `Self: Trait<…>`, over the trait's own parameters.
    pub fn identity(&self) -> TraitRef {
        TraitRef { path: self.def.path.clone(), args: self.generics.identity() }
    }
}

impl Crate {
    /// The function or constant `def`, if it is this crate's.
    pub fn value(&self, def: &Def) -> Option<&Value> {
        self.values.get(&def.index).filter(|_| def.foreign.is_none())
    }

    pub fn body(&self, index: u32) -> Result<&Body> {
        self.bodies.get(&index).ok_or_else(|| Error::new("rustc gave no body for this item"))
    }

    /// The generics of `value`, after those of its impl or trait.
    pub fn generics_of(&self, value: &Value) -> Generics {
        match &value.owner {
            Owner::Module => value.generics.clone(),
            Owner::Impl(index) => self.impls[index].generics.followed_by(&value.generics),
            Owner::Trait(path) => {
                let owner = &self.traits[path];
                let bounds = vec![Bound { trait_ref: owner.identity(), equalities: Vec::new() }];
                let outer = Generics { params: owner.generics.params.clone(), bounds };
                outer.followed_by(&value.generics)
            }
        }
    }

    /// The function or constant called `name` that `block` defines.
    pub fn member(&self, block: &Impl, name: &str) -> Option<&Value> {
        block.values.iter().map(|index| &self.values[index]).find(|value| value.def.name() == name)
    }

    pub fn impls_of<'a>(&'a self, path: &str) -> impl Iterator<Item = &'a Impl> {
        let implements = move |block: &&Impl| block.trait_ref.iter().any(|t| t.path == path);
        self.impls.values().filter(implements)
    }

    /// The innermost module around the item at `path`. The root is the empty path.
    pub fn module_of<'a>(&self, path: &'a str) -> &'a str {
        let mut module = parent_path(path);
        while !module.is_empty() && !self.modules.contains(module) {
            module = parent_path(module);
        }
        module
    }

    /// Every bound written in the crate.
    pub fn bounds(&self) -> impl Iterator<Item = &Bound> {
        let adts = self.adts.values().map(|item| &item.generics);
        let traits = self.traits.values().map(|item| &item.generics);
        let impls = self.impls.values().map(|item| &item.generics);
        let values = self.values.values().map(|item| &item.generics);
        adts.chain(traits).chain(impls).chain(values).flat_map(|generics| &generics.bounds)
    }
}
