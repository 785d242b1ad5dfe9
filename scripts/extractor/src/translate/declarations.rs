//! Translates each kind of item to its declarations.

use super::Context;
use super::body::{self, Definition};
use super::names::dotted;
use super::scope::Scope;
use super::types::scalar;
use crate::error::{Error, Result, unsupported};
use crate::lean::syntax::{
    Declaration, Form, Origin, Shape, Term, Var, abstraction, atom, model, ok,
};
use crate::rust::fold;
use crate::rust::items::{Adt, Generics, Impl, Trait, Value};
use crate::rust::types::{Int, Substitution, TraitRef, Ty, last_segment};

/// The generics of a trait's `member`, for an impl in which the trait's parameters have `values`.
/// Adds to `values` a new name for each of the member's parameters that `scope` already has.
fn member_generics(member: &Value, scope: &Scope, values: &mut Substitution) -> Generics {
    let mut generics = member.generics.clone();
    for param in &mut generics.params {
        let old = param.name.clone();
        while scope.params.contains_key(&param.name) {
            param.name.push('\'');
        }
        values.insert(old, Ty::Param(param.name.clone()));
    }
    generics.bounds = generics.bounds.iter().map(|bound| bound.substitute(values)).collect();
    generics
}

impl<'a> Context<'a> {
    pub(super) fn adt(&'a self, adt: &Adt) -> Result<Vec<Declaration>> {
        let mut scope = Scope::new(self);
        let binders = scope.declare(&self.adt_generics(adt))?;
        let mut constructors = Vec::new();
        for variant in &adt.variants {
            let mut fields = Vec::new();
            for (name, ty) in &variant.fields {
                if ty.lends() {
                    return unsupported(format!("a field of type `{ty}`, which holds a `&mut`"));
                }
                fields.push(Var::new(Some(&self.field_name(adt, name)), scope.ty(ty)?));
            }
            constructors.push((variant.name.clone(), fields));
        }
        let shape = if adt.is_enum {
            Shape::Inductive(constructors)
        } else {
            Shape::Structure(constructors.remove(0).1)
        };
        let origin = self.origin(&adt.def.path, &adt.span);
        let mut all = vec![Declaration { name: dotted(&adt.def.path), origin, binders, shape }];
        if self.discriminants.borrow().contains(&adt.def.path) {
            all.push(self.discriminant(adt, &scope, &all[0])?);
        }
        Ok(all)
    }

    /// The function from an enum to its discriminant, as an `isize`.
    fn discriminant(&self, adt: &Adt, scope: &Scope, owner: &Declaration) -> Result<Declaration> {
        let ty = Ty::adt(&adt.def.path, adt.generics.identity());
        let value = Var::new(Some("value"), scope.ty(&ty)?);
        let (mut parts, mut next) = (vec![value.term()], 0);
        for (index, variant) in adt.variants.iter().enumerate() {
            if let Some(def) = &variant.discriminant {
                let Some(Ty::Value(given, _)) = fold::constant(&scope.assumptions, def, &[]) else {
                    return unsupported("a discriminant that needs more than integer arithmetic");
                };
                next = given;
            }
            if Int::ISIZE.wrap(next) != next {
                return unsupported("a discriminant outside `isize`");
            }
            parts.push(scope.constructor(&ty, index, vec![atom("_"); variant.fields.len()])?);
            parts.push(scalar(next, &Ty::Int(Int::ISIZE)));
            next += 1;
        }
        let description = format!("The discriminant of {}", owner.origin.description);
        Ok(Declaration {
            name: format!("{}.discriminant", owner.name),
            origin: Origin { description, ..owner.origin.clone() },
            binders: [&owner.binders[..], &[value]].concat(),
            shape: Shape::Pure { ty: model("Isize", []), body: Term::Node(Form::Match, parts) },
        })
    }

    pub(super) fn trait_structure(&'a self, item: &Trait) -> Result<Vec<Declaration>> {
        let (name, origin) = (dotted(&item.def.path), self.origin(&item.def.path, &item.span));
        let mut scope = Scope::new(self);
        let params = Generics { params: item.generics.params.clone(), bounds: Vec::new() };
        let mut binders = scope.declare(&params)?;
        let lifted = self.lifted_types(&item.def.path);
        let mut fields = Vec::new();
        for associated in &item.types {
            let (var, key) =
                (Var::new(Some(associated), atom("Type")), format!("Self::{associated}"));
            let projection = Ty::Projection(item.identity(), associated.clone());
            scope.assumptions.equalities.push((projection, Ty::Param(key.clone())));
            scope.params.insert(key, var.term());
            if lifted.contains(associated) { &mut binders } else { &mut fields }.push(var);
        }
        for (parent, field) in self.parents(item) {
            let open_type = |hint: &str, ty| Var::new(Some(hint), ty);
            fields.extend(scope.declare_bound(parent, field.as_ref(), open_type)?);
        }
        for member in item.values.iter().map(|index| &self.krate.values[index]) {
            if self.is_field(member) {
                let ty = self.member_type(member, scope.clone()).map_err(|e| e.at(&member.span))?;
                fields.push(Var::new(Some(member.def.name()), ty));
            }
        }

        // With these, a lifted type is read from a dictionary as if it were a field.
        let hidden = |var: &Var| Var::implicit(&var.hint().unwrap_or_default(), var.ty().clone());
        let params: Vec<_> = binders.iter().map(hidden).collect();
        let dictionary =
            Var::new(None, Term::Item(name.clone()).apply(params.iter().map(Var::term)));
        let accessors = lifted.iter().zip(&params[params.len() - lifted.len()..]);
        let mut all: Vec<_> = accessors
            .map(|(associated, param)| Declaration {
                name: format!("{name}.{associated}"),
                origin: self.origin(&format!("{}::{associated}", item.def.path), &item.span),
                binders: params.iter().chain([&dictionary]).cloned().collect(),
                shape: Shape::Abbreviation(param.term()),
            })
            .collect();
        all.push(Declaration { name, origin, binders, shape: Shape::Structure(fields) });
        Ok(all)
    }

    fn member_type(&self, member: &Value, mut scope: Scope) -> Result<Term> {
        let binders = scope.declare(&member.generics)?;
        let ty = match &member.inputs {
            Some(inputs) => scope.function_type(inputs, &member.output)?,
            None if self.fallible_constants.borrow().contains(&dotted(&member.def.path)) => {
                model("Result", [scope.ty(&member.output)?])
            }
            None => scope.ty(&member.output)?,
        };
        Ok(abstraction(Form::Pi, &binders, ty))
    }

    /// The dictionary of an impl, if its trait has a structure.
    pub(super) fn impl_dictionary(&'a self, block: &Impl) -> Result<Vec<Declaration>> {
        let Some(implemented) = &block.trait_ref else { return Ok(Vec::new()) };
        if implemented.path == "core::ops::drop::Drop" {
            return unsupported("an impl of `Drop` outside the shell");
        }
        if implemented.path == "core::clone::Clone" && !block.derived {
            self.check_clone(block)?;
        }
        let mixed =
            implemented.path == "core::cmp::PartialEq" && implemented.args[1] != block.self_ty;
        if mixed || !self.has_dictionary(&implemented.path) {
            return Ok(Vec::new());
        }
        let mut scope = Scope { current_impl: Some(block.def.index), ..Scope::new(self) };
        let binders = scope.declare(&block.generics)?;
        let implemented = scope.assumptions.normalize_trait(implemented)?;
        let mut ty = scope.trait_head(&implemented)?;
        for lifted in self.lifted_types(&implemented.path) {
            ty = ty.apply([scope.ty(&Ty::Projection(implemented.clone(), lifted))?]);
        }
        let fields = match self.krate.traits.get(&implemented.path) {
            Some(owner) => self.dictionary_fields(owner, &implemented, &scope)?,
            None => {
                // The structures for `core`'s traits hold the one required method.
                let [index] = block.values[..] else {
                    let name = last_segment(&implemented.path);
                    return unsupported(format!("overriding a provided method of `{name}`"));
                };
                let method = &self.krate.values[&index];
                let term = scope.reference(method, &block.generics.identity())?.term;
                vec![(method.def.name().to_owned(), term)]
            }
        };
        let description = format!("The impl `{}`", self.impl_path(block));
        let origin = Origin { description, ..self.origin(&block.def.path, &block.span) };
        let shape = Shape::Dictionary { ty, fields };
        Ok(vec![Declaration { name: self.impl_name(block), origin, binders, shape }])
    }

    /// Cloning a value that is `Copy` is modelled as copying it, so such an impl must do just that.
    fn check_clone(&self, block: &Impl) -> Result<()> {
        let Ty::Adt(path, _) = &block.self_ty else { return Ok(()) };
        let same_type = |other: &Impl| matches!(&other.self_ty, Ty::Adt(own, _) if own == path);
        let Some(clone) = self.krate.member(block, "clone") else { return Ok(()) };
        if !self.krate.body(clone.def.index)?.only_dereferences()
            && self.krate.impls_of("core::marker::Copy").any(same_type)
        {
            return unsupported("a `Copy` type whose `clone` is not `*self`");
        }
        Ok(())
    }

    fn dictionary_fields(
        &self,
        owner: &Trait,
        implemented: &TraitRef,
        scope: &Scope,
    ) -> Result<Vec<(String, Term)>> {
        let values = owner.generics.substitution(&implemented.args);
        let associated =
            |of: &TraitRef, name: &str| scope.ty(&Ty::Projection(of.clone(), name.into()));
        let mut fields = Vec::new();
        let lifted = self.lifted_types(&owner.def.path);
        for name in owner.types.iter().filter(|name| !lifted.contains(name)) {
            fields.push((name.clone(), associated(implemented, name)?));
        }
        for (parent, field) in self.parents(owner) {
            let (Some(field), parent) = (field, parent.substitute(&values)) else { continue };
            for name in self.lifted_types(&parent.trait_ref.path) {
                if parent.equalities.iter().all(|(fixed, _)| *fixed != name) {
                    fields.push((format!("{field}_{name}"), associated(&parent.trait_ref, &name)?));
                }
            }
            fields.push((field, scope.dictionary(&parent.trait_ref)?));
        }
        let members = owner.values.iter().map(|index| &self.krate.values[index]);
        for member in members.filter(|member| self.is_field(member)) {
            let mut inner = scope.clone();
            let generics = member_generics(member, scope, &mut values.clone());
            let binders = inner.declare(&generics)?;
            let args = [implemented.args.clone(), generics.identity()].concat();
            let mut reference = inner.reference(member, &args)?;
            // A constant's field is in `Result` if any impl's constant is.
            let field = dotted(&member.def.path);
            if reference.fallible && member.inputs.is_none() {
                self.fallible_constants.borrow_mut().insert(field);
            } else if self.fallible_constants.borrow().contains(&field) {
                reference.term = ok(reference.term);
            }
            let name = member.def.name().to_owned();
            fields.push((name, abstraction(Form::Lambda, &binders, reference.term)));
        }
        Ok(fields)
    }

    pub(super) fn value(&'a self, value: &Value) -> Result<Vec<Declaration>> {
        let current_impl = self.impl_around(&value.def.path).map(|(block, _)| block.def.index);
        let mut scope = Scope { current_impl, ..Scope::new(self) };
        scope.declare(&self.krate.generics_of(value))?;
        let (name, origin) = (self.value_name(value), self.origin(&value.def.path, &value.span));
        body::translate(&Definition { name, origin, value, scope, generics: Substitution::new() })
    }

    /// The copy of the default `value` for the impl `block`.
    pub(super) fn inherited_value(
        &'a self,
        block: &Impl,
        value: &Value,
    ) -> Result<Vec<Declaration>> {
        let implemented = block.trait_ref.as_ref().ok_or_else(|| Error::new("no trait"))?;
        let mut scope = Scope { current_impl: Some(block.def.index), ..Scope::new(self) };
        scope.declare(&block.generics)?;
        let owner = &self.krate.traits[&implemented.path];
        let mut generics = owner.generics.substitution(&implemented.args);
        let own = member_generics(value, &scope, &mut generics);
        scope.declare(&own)?;
        let name = format!("{}.{}", self.impl_name(block), value.def.name());
        let origin = self.origin(&format!("{}::{}", block.def.path, value.def.name()), &value.span);
        body::translate(&Definition { name, origin, value, scope, generics })
    }
}
