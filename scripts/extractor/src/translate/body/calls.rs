//! Calls: how arguments are passed and results received, and which callee a path means.

use super::core_functions::function_argument;
use super::places::Path;
use super::{Flow, Translator, Value};
use crate::error::{Result, unsupported};
use crate::lean::syntax::{Term, Var, arrow, model, product, tuple};
use crate::rust::body::{Expr, ExprKind};
use crate::rust::items::Value as Item;
use crate::rust::types::{Def, TraitRef, Ty, last_segment, parent_path};
use crate::translate::dictionaries::Reference;

/// The value of an argument, and its type.
pub type Input = (Value, Ty);

/// The namespace of the models of the intrinsic at `path`, if it is one.
fn intrinsic_namespace(path: &str) -> Option<&'static str> {
    match path.strip_prefix("core::core_arch::")?.split("::").next()? {
        "x86" | "x86_64" => Some("X86"),
        "aarch64" | "arm_shared" => Some("AArch64"),
        _ => None,
    }
}

/// The argument of `expr`, if that calls one of the functions `keys` on one argument.
fn receiver<'e>(expr: &'e Expr, keys: &[&str]) -> Option<&'e Expr> {
    let ExprKind::Call(callee, args) = &expr.kind else { return None };
    let Ty::FnItem(def, _) = &callee.ty else { return None };
    args.first().filter(|_| keys.contains(&def.key().as_str()))
}

/// The slice `s` in `s.as_ptr().cast()` or `s.as_mut_ptr().cast()`. The cast may be left out.
fn pointed_slice(expr: &Expr) -> Option<&Expr> {
    let casts = ["core::ptr::const_ptr::cast", "core::ptr::mut_ptr::cast"];
    let pointer = receiver(expr, &casts).unwrap_or(expr);
    receiver(pointer, &["core::slice::as_ptr", "core::slice::as_mut_ptr"])
}

impl Translator<'_> {
    pub(super) fn call(&mut self, callee: &Expr, args: &[Expr], output: &Ty) -> Flow<Value> {
        let (ExprKind::Function, Ty::FnItem(def, generics)) = (&callee.kind, self.ty(&callee.ty)?)
        else {
            return unsupported("a call through a variable or a pointer");
        };
        let key = def.key();
        if let ("core::ops::function", [function, Expr { kind: ExprKind::Tuple(args), .. }]) =
            (parent_path(parent_path(&key)), args)
        {
            let term = self.term(function)?;
            let inputs = self.values(args)?;
            return self.invoke(
                Reference { term, fallible: true, has_value: *output != Ty::UNIT },
                inputs,
                output,
            );
        }
        let mut inputs = Vec::new();
        for (position, mut arg) in args.iter().enumerate() {
            if intrinsic_namespace(&key).is_some() {
                arg = pointed_slice(arg).unwrap_or(arg);
            }
            let ty = self.ty(&arg.ty)?;
            inputs.push(
                match (&arg.kind, &ty, self.expected_function(&def, &generics, position)?) {
                    (
                        ExprKind::Function,
                        Ty::FnItem(def, generics),
                        Some(Ty::Callable(inputs, output)),
                    ) => {
                        let closure = self.function_as_closure(
                            def,
                            generics,
                            &(inputs.clone(), *output.clone()),
                        )?;
                        (Value::Pure(closure), Ty::Callable(inputs, output))
                    }
                    _ => (self.value(arg)?, ty),
                },
            );
        }
        self.apply(&def, &generics, inputs, output)
    }

    /// The signature that argument `position` of `def` must have, if it is a function.
    fn expected_function(&self, def: &Def, args: &[Ty], position: usize) -> Result<Option<Ty>> {
        let Some(callee) = self.krate.value(def) else {
            return Ok(function_argument(&def.key(), args));
        };
        let Some(Ty::Param(name)) = callee.inputs.iter().flatten().nth(position) else {
            return Ok(None);
        };
        let generics = self.krate.generics_of(callee);
        let signature =
            generics.signature_of(name).map(|ty| ty.substitute(&generics.substitution(args)));
        signature.map(|ty| self.scope.assumptions.normalize(&ty)).transpose()
    }

    fn function_as_closure(
        &mut self,
        def: &Def,
        args: &[Ty],
        signature: &(Vec<Ty>, Ty),
    ) -> Flow<Term> {
        self.closure(signature, &|this, places| {
            let mut inputs = Vec::new();
            for place in places {
                let value = if place.base_ty.lends() {
                    place.base.clone()
                } else {
                    Value::Pure(this.read(&place)?)
                };
                inputs.push((value, place.base_ty));
            }
            this.apply(def, args, inputs, &signature.1)
        })
    }

    /// Calls `def` at the generic arguments `args`.
    pub(super) fn apply(
        &mut self,
        def: &Def,
        args: &[Ty],
        inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Value> {
        let key = def.key();
        if let Some(callee) = self.krate.value(def) {
            return self.apply_local(callee, args, inputs, output);
        }
        if def.name().starts_with("{constructor") {
            let variant = match (last_segment(parent_path(&key)), self.scope.local_adt(output)) {
                (name, Ok((adt, _))) => {
                    adt.variants.iter().position(|v| v.name == name).unwrap_or(0)
                }
                (name, Err(_)) => usize::from(name == "Some" || name == "Err"),
            };
            return self.construct(output, variant, inputs);
        }
        if let Some(namespace) = intrinsic_namespace(&key) {
            let term = model(&format!("{namespace}.{}", def.name()), self.scope.types(args)?);
            return self.invoke(
                Reference { term, fallible: true, has_value: *output != Ty::UNIT },
                inputs,
                output,
            );
        }
        self.apply_foreign(&key, args, inputs, output)
    }

    fn apply_local(
        &mut self,
        callee: &Item,
        args: &[Ty],
        inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Value> {
        let reference = self.scope.reference(callee, args)?;
        let value = self.invoke(reference, inputs, output)?;
        // A function that returns `!` does not return.
        if callee.output == Ty::Never { self.panic() } else { Ok(value) }
    }

    /// Calls the function of another crate at `key`: the crate's own impl of it, or its model.
    pub(super) fn apply_foreign(
        &mut self,
        key: &str,
        args: &[Ty],
        inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Value> {
        let path = parent_path(key);
        let header = self.krate.impls_of(path).find_map(|block| block.trait_ref.as_ref());
        if let Some((outer, own)) =
            header.and_then(|header| args.split_at_checked(header.args.len()))
        {
            let goal = TraitRef { path: path.to_owned(), args: outer.to_vec() };
            if let Some((block, block_args)) = self.scope.assumptions.select(&goal)?
                && let Some(member) = self.krate.member(block, last_segment(key))
            {
                return self.apply_local(member, &[&block_args[..], own].concat(), inputs, output);
            }
        }
        self.apply_core(key, args, inputs, output)
    }

    /// Calls a function that follows the convention of `Scope::outcome_type`.
    pub(super) fn invoke(
        &mut self,
        callee: Reference,
        inputs: Vec<Input>,
        output: &Ty,
    ) -> Flow<Value> {
        let (mut args, mut lent) = (Vec::new(), Vec::new());
        for (value, ty) in inputs {
            args.push(match value {
                Value::Pure(term) => term,
                Value::Lent(path) => {
                    lent.push((path.clone(), self.temporary(&ty)?));
                    self.take(&path)?.0
                }
            });
        }
        let call = callee.term.apply(args);
        if output.lends() {
            return self.receive_borrow(call, lent, output);
        }
        if !callee.fallible && lent.is_empty() {
            return Ok(Value::Pure(call));
        }
        let value =
            callee.has_value.then(|| self.temporary(output).map(|var| var.term())).transpose()?;
        let pattern =
            tuple(value.iter().cloned().chain(lent.iter().map(|(_, var)| var.term())).collect());
        if callee.fallible {
            self.run(pattern, call)
        } else {
            self.define(pattern, call)
        }
        for (path, var) in lent {
            self.put(&path, var.term())?;
        }
        Ok(value.map_or(Value::UNIT, Value::Pure))
    }

    /// Runs a `call` that returns a borrow of its `lent` arguments, and a backward function.
    fn receive_borrow(&mut self, call: Term, lent: Vec<(Path, Var)>, output: &Ty) -> Flow<Value> {
        let (root, value) = self.open_root(None, output)?;
        let restored = product(lent.iter().map(|(_, var)| var.ty().clone()).collect());
        let back = Var::new(Some("back"), arrow(vec![value.ty().clone()], restored)).term();
        self.run(tuple(vec![value.term(), back.clone()]), call);
        let (all, count) = (back.apply([value.term()]), lent.len());
        let lenders = lent
            .into_iter()
            .enumerate()
            .map(|(i, (path, _))| (path, all.clone().component(i, count)));
        self.open_loan(&[root], lenders.collect())?;
        self.unsettle_last_loan();
        Ok(Value::Lent(Path::whole(root)))
    }
}
