//! The Lean names of Rust items, and the words that link each declaration to its source.

use super::Context;
use crate::error::Span;
use crate::lean::syntax::Origin;
use crate::rust::items::{Adt, Crate, Impl, Owner, Value};
use crate::rust::traits::Assumptions;
use crate::rust::types::{Ty, last_segment, parent_path};

/// A path of modules and items, as a Lean name. rustc numbers items that share a path with `#`.
pub fn dotted(path: &str) -> String {
    let segments = path.split("::").filter(|segment| !segment.is_empty());
    let segments = segments.map(|segment| match segment.trim_start_matches("r#") {
        "_" => "unnamed".to_owned(),
        other => other.replace('#', "_").replace(['{', '}'], ""),
    });
    segments.collect::<Vec<_>>().join(".")
}

/// A type as one word, for use in a name.
pub fn word(ty: &Ty) -> String {
    let head = match ty {
        Ty::Param(name) if name.starts_with("impl ") => return "Impl".into(),
        Ty::Projection(owner, name) if owner.args[0] == Ty::Param("Self".into()) => {
            return name.clone();
        }
        Ty::Projection(owner, name) => return format!("{}_{name}", word(&owner.args[0])),
        Ty::Adt(path, _) => last_segment(path),
        Ty::Tuple(_) => "tuple",
        Ty::Array(..) => "array",
        Ty::Slice(_) => "slice",
        Ty::Shared(_) => "ref",
        Ty::Mutable(_) => "mut",
        _ => {
            return ty
                .to_string()
                .replace('-', "minus")
                .replace(|c: char| !c.is_alphanumeric(), "_");
        }
    };
    with_arguments(head, ty.parts())
}

/// `head`, followed by the arguments that are not just parameters.
fn with_arguments(head: &str, args: Vec<&Ty>) -> String {
    let words = args.into_iter().filter(|arg| !matches!(arg, Ty::Param(_))).map(word);
    [head.to_owned()].into_iter().chain(words).collect::<Vec<_>>().join("_")
}

impl Context<'_> {
    fn concrete(&self, ty: &Ty) -> Ty {
        Assumptions::none(self.krate).normalize(ty).unwrap_or_else(|_| ty.clone())
    }

    /// The namespace of an impl's members, which is also the name of its dictionary.
    pub(super) fn impl_name(&self, block: &Impl) -> String {
        let self_ty = self.concrete(&block.self_ty);
        let module = match &self_ty {
            Ty::Adt(path, _) if self.krate.adts.contains_key(path) => parent_path(path),
            _ => self.krate.module_of(&block.def.path),
        };
        let mut path = format!("{module}::{}", word(&self_ty));
        if let Some(implemented) = &block.trait_ref {
            let args: Vec<_> = implemented.args[1..].iter().map(|arg| self.concrete(arg)).collect();
            let args = args.iter().filter(|arg| **arg != self_ty).collect();
            path = format!("{path}::{}", with_arguments(last_segment(&implemented.path), args));
        }
        dotted(&path)
    }

    /// The innermost impl around the item at `path`, and the rest of the path.
    pub(super) fn impl_around<'p>(&self, path: &'p str) -> Option<(&Impl, &'p str)> {
        let split = |block: &Impl| path.strip_prefix(&block.def.path)?.strip_prefix("::");
        let around = self.krate.impls.values().filter_map(|block| Some((block, split(block)?)));
        around.min_by_key(|(_, rest)| rest.len())
    }

    pub(super) fn value_name(&self, value: &Value) -> String {
        match self.impl_around(&value.def.path) {
            Some((block, rest)) => format!("{}.{}", self.impl_name(block), dotted(rest)),
            None if self.is_field(value) => format!("{}.default", dotted(&value.def.path)),
            None => dotted(&value.def.path),
        }
    }

    /// Whether a trait's member is a field of its structure. A default that no impl overrides is
    /// a generic definition instead.
    pub(super) fn is_field(&self, value: &Value) -> bool {
        let Owner::Trait(path) = &value.owner else { return false };
        let overridden = |krate: &Crate| {
            krate.impls_of(path).any(|block| krate.member(block, value.def.name()).is_some())
        };
        !self.krate.bodies.contains_key(&value.def.index) || self.targets.iter().any(overridden)
    }

    /// The name of a struct's field. It has a prime if a method has its name.
    pub(super) fn field_name(&self, adt: &Adt, name: &str) -> String {
        if name.starts_with(|c: char| c.is_ascii_digit()) {
            return format!("_{name}");
        }
        let taken = self.targets.iter().any(|krate| {
            krate.impls.values().any(|block| {
                matches!(&block.self_ty, Ty::Adt(path, _) if *path == adt.def.path)
                    && block.trait_ref.is_none()
                    && krate.member(block, name).is_some()
            })
        });
        if taken || name == "mk" { format!("{name}'") } else { name.to_owned() }
    }

    fn full_path(&self, path: &str) -> String {
        let local = self.krate.adts.contains_key(path) || self.krate.traits.contains_key(path);
        if local { format!("{}::{path}", self.krate.name) } else { path.to_owned() }
    }

    /// An impl, as the start of the Rust paths of its members.
    pub(super) fn impl_path(&self, block: &Impl) -> String {
        let self_ty = match self.concrete(&block.self_ty) {
            Ty::Adt(path, _) => self.full_path(&path),
            other => other.to_string(),
        };
        match &block.trait_ref {
            Some(implemented) => format!("<{self_ty} as {}>", self.full_path(&implemented.path)),
            None => self_ty,
        }
    }

    /// The origin of the item at `path`.
    pub(super) fn origin(&self, path: &str, span: &Span) -> Origin {
        let description = match self.impl_around(path) {
            Some((block, rest)) => format!("`{}::{rest}`", self.impl_path(block)),
            None => format!("`{}::{path}`", self.krate.name),
        };
        let module = self.krate.module_of(path).split("::").filter(|segment| !segment.is_empty());
        Origin { description, module: module.map(dotted).collect(), span: span.clone() }
    }
}
