//! Patterns. A `match` on enums becomes Lean's `match`, and any other a chain of `if`s.

use super::branches::Arm as Action;
use super::frames::Target;
use super::places::{Path, Place, Step};
use super::{Flow, Translator, Value};
use crate::error::{Result, unsupported};
use crate::lean::syntax::{Form, Term, Var, atom, model};
use crate::rust::body::{Arm, Expr, Pattern, PatternKind};
use crate::rust::types::Ty;
use crate::translate::types::{components, scalar};

/// A part of a value that a Lean pattern names, and the irrefutable Rust pattern for it, if any.
struct Leaf<'p> {
    var: Var,
    ty: Ty,
    pattern: Option<&'p Pattern>,
}

/// An arm of a `match`, or one of the two ways through `let … else`.
struct Case<'t, 'a> {
    pattern: &'t Pattern,
    guard: Option<&'t Expr>,
    action: Action<'t, 'a>,
}

fn binds(pattern: &Pattern) -> bool {
    pattern.contains(&|kind| matches!(kind, PatternKind::Binding { .. }))
}

/// The conjunction or disjunction of `tests`, of which there may be none.
fn combine(form: &Form, tests: Vec<Term>) -> Term {
    let all = tests.into_iter().reduce(|left, right| Term::Node(form.clone(), vec![left, right]));
    all.unwrap_or_else(|| atom(*form == Form::And))
}

impl<'a> Translator<'a> {
    /// Binds the variables of a pattern that is known to match `place`, and has no variant in it.
    pub(super) fn bind(&mut self, pattern: &Pattern, place: Place) -> Flow<()> {
        let ty = self.ty(&pattern.ty)?;
        match &pattern.kind {
            PatternKind::Binding { id, name, ty, inner } => {
                let ty = self.ty(ty)?;
                if let Some(inner) = inner {
                    self.bind(inner, place.clone())?;
                }
                let path = if ty.lends() {
                    let path = self.lend(place)?;
                    if path.fields.is_empty() {
                        self.roots[path.root].name.get_or_insert_with(|| name.clone());
                        self.var_of(path.root)?.suggest(name);
                    }
                    path
                } else {
                    let value = self.read(&place)?;
                    self.store(Some(name), value, &ty)?
                };
                self.state.locals.insert(*id, path);
                Ok(())
            }
            PatternKind::Deref(inner) => self.bind(inner, place),
            PatternKind::Fields(_)
                if components(&ty).is_some() && self.splits(pattern, &place, &ty) =>
            {
                let subject = self.subject(place, pattern.lends(), &ty)?;
                let mut leaves = Vec::new();
                let shape = self.lower_fields(pattern, &ty, &mut leaves)?;
                let whole = self.current_value(&subject)?;
                self.define(shape.clone(), whole);
                self.bind_leaves(&subject, shape, leaves, pattern.lends())
            }
            PatternKind::Fields(fields) => {
                let whole = Place::new(self.subject(place, pattern.lends(), &ty)?, &ty);
                fields
                    .iter()
                    .try_for_each(|(index, field)| self.bind(field, whole.clone().field(*index)))
            }
            PatternKind::Array(first, last) => self.bind_array(pattern, [first, last], place, &ty),
            PatternKind::Or(_) if binds(pattern) => unsupported("variables in a pattern with `|`"),
            PatternKind::Variant(..) => unsupported("an enum's pattern in an array or a parameter"),
            PatternKind::Unsupported(construct) => unsupported(construct),
            // An index in the place may be out of bounds.
            _ if place.steps.is_empty() => Ok(()),
            _ => self.read(&place).map(drop),
        }
    }

    /// Whether a tuple is better taken apart by a Lean pattern than read field by field.
    fn splits(&self, pattern: &Pattern, place: &Place, ty: &Ty) -> bool {
        let written_out = matches!(place.base, Value::Pure(Term::Node(Form::Tuple, _)));
        let temporary =
            matches!(&place.base, Value::Lent(path) if self.roots[path.root].name.is_none());
        let wanted = if pattern.lends() { ty.lends() && temporary } else { !written_out };
        wanted && !pattern.is_refutable()
    }

    /// What is at `place`, borrowed mutably if `lent`, ready to be used several times.
    fn subject(&mut self, place: Place, lent: bool, ty: &Ty) -> Flow<Value> {
        if lent {
            return Ok(Value::Lent(self.lend(place)?));
        }
        let term = self.read(&place)?;
        Ok(Value::Pure(self.share(term, ty)?))
    }

    fn bind_array(
        &mut self,
        pattern: &Pattern,
        [first, last]: [&[Pattern]; 2],
        place: Place,
        ty: &Ty,
    ) -> Flow<()> {
        let Ty::Array(element, length) = ty else { return unsupported("this array pattern") };
        let Ty::Value(length, _) = **length else { return unsupported("this array pattern") };
        let subject = self.subject(place, pattern.lends(), ty)?;
        let array = self.current_value(&subject)?;
        let (mut rebuilt, mut leaves) = (array.clone(), Vec::new());
        let positions = (0..).zip(first).chain((0..length).rev().zip(last.iter().rev()));
        for (position, pattern) in positions {
            let index = scalar(position, &Ty::USIZE);
            let mut item = Place::new(Value::Pure(array.clone()), ty);
            item.steps.push(Step::Index(index.clone()));
            let (value, var) = (self.read(&item)?, self.temporary(element)?);
            self.define(var.term(), value);
            rebuilt = model("Array.set", [rebuilt, index, var.term()]);
            leaves.push(Leaf { var, ty: (**element).clone(), pattern: Some(pattern) });
        }
        self.bind_leaves(&subject, rebuilt, leaves, pattern.lends())
    }

    /// Binds the patterns of `leaves`. If `lent`, they are a loan from `subject`, which is `whole`.
    fn bind_leaves(
        &mut self,
        subject: &Value,
        whole: Term,
        leaves: Vec<Leaf>,
        lent: bool,
    ) -> Flow<()> {
        let mut values: Vec<_> = leaves.iter().map(|leaf| Value::Pure(leaf.var.term())).collect();
        if let (Value::Lent(lender), true) = (subject, lent) {
            self.reclaim(lender)?;
            let mut roots = Vec::new();
            for (leaf, value) in leaves.iter().zip(&mut values) {
                let root = *roots.push_mut(self.declare_root(None, &leaf.ty));
                self.state.values.insert(root, leaf.var.clone());
                *value = Value::Lent(Path::whole(root));
            }
            self.open_loan(&roots, vec![(lender.clone(), whole)])?;
        }
        for (leaf, value) in leaves.into_iter().zip(values) {
            leaf.pattern
                .map_or(Ok(()), |pattern| self.bind(pattern, Place::new(value, &leaf.ty)))?;
        }
        Ok(())
    }

    /// The Lean pattern for the refutable outer part of `pattern`. Adds the rest to `leaves`.
    fn lower<'p>(&self, pattern: &'p Pattern, leaves: &mut Vec<Leaf<'p>>) -> Result<Term> {
        let ty = self.ty(&pattern.ty)?;
        match &pattern.kind {
            _ if !pattern.is_refutable() => self.leaf(Some(pattern), ty, leaves),
            PatternKind::Deref(inner) => self.lower(inner, leaves),
            PatternKind::Fields(_) | PatternKind::Variant(..) => {
                self.lower_fields(pattern, &ty, leaves)
            }
            PatternKind::Scalar(value) if ty == Ty::Bool => Ok(scalar(*value, &ty)),
            PatternKind::Unsupported(construct) => unsupported(construct),
            _ => unsupported("a number, `|`, `@` or an array within the pattern of an enum"),
        }
    }

    fn lower_fields<'p>(
        &self,
        pattern: &'p Pattern,
        ty: &Ty,
        leaves: &mut Vec<Leaf<'p>>,
    ) -> Result<Term> {
        let (variant, fields) = match &pattern.kind {
            PatternKind::Variant(variant, fields) => (*variant, &fields[..]),
            PatternKind::Fields(fields) => (0, &fields[..]),
            _ => (0, &[][..]),
        };
        let mut parts = Vec::new();
        for (index, field_ty) in self.scope.field_types(ty, variant)?.into_iter().enumerate() {
            parts.push(match fields.iter().find(|(given, _)| *given == index) {
                Some((_, field)) => self.lower(field, leaves)?,
                None => self.leaf(None, field_ty, leaves)?,
            });
        }
        self.scope.constructor(ty, variant, parts)
    }

    fn leaf<'p>(
        &self,
        pattern: Option<&'p Pattern>,
        ty: Ty,
        leaves: &mut Vec<Leaf<'p>>,
    ) -> Result<Term> {
        Ok(leaves.push_mut(Leaf { var: self.temporary(&ty)?, ty, pattern }).var.term())
    }

    /// The Lean pattern of a whole arm, which may be several alternatives.
    fn lower_arm<'p>(&self, pattern: &'p Pattern, leaves: &mut Vec<Leaf<'p>>) -> Result<Term> {
        match &pattern.kind {
            PatternKind::Deref(inner) => self.lower_arm(inner, leaves),
            PatternKind::Or(_) if binds(pattern) => unsupported("variables in a pattern with `|`"),
            PatternKind::Or(choices) => {
                let lowered = choices.iter().map(|choice| self.lower_arm(choice, &mut Vec::new()));
                Ok(Term::Node(Form::Alternatives, lowered.collect::<Result<_>>()?))
            }
            _ => self.lower(pattern, leaves),
        }
    }

    /// The condition under which `pattern`, which has no variant in it, matches `value`.
    fn test(&self, pattern: &Pattern, value: &Term) -> Result<Term> {
        let ty = self.ty(&pattern.ty)?;
        let relation = |symbol, a: &Term, b: &Term| {
            Term::Node(Form::Relation(symbol), vec![a.clone(), b.clone()])
        };
        Ok(match &pattern.kind {
            _ if !pattern.is_refutable() => atom(true),
            PatternKind::Scalar(wanted) => relation("=", value, &scalar(*wanted, &ty)),
            PatternKind::Range { low, high, inclusive } => {
                let above = low.map(|low| relation("≤", &scalar(low, &ty), value));
                let symbol = if *inclusive { "≤" } else { "<" };
                let below = high.map(|high| relation(symbol, value, &scalar(high, &ty)));
                combine(&Form::And, above.into_iter().chain(below).collect())
            }
            PatternKind::Or(choices) => {
                let tests = choices.iter().map(|choice| self.test(choice, value));
                combine(&Form::Or, tests.collect::<Result<_>>()?)
            }
            PatternKind::Fields(fields) => {
                let mut tests = Vec::new();
                for (index, field) in fields.iter().filter(|(_, field)| field.is_refutable()) {
                    tests.push(self.test(field, &self.project(value.clone(), &ty, *index)?.0)?);
                }
                combine(&Form::And, tests)
            }
            PatternKind::Deref(inner) | PatternKind::Binding { inner: Some(inner), .. } => {
                self.test(inner, value)?
            }
            PatternKind::Unsupported(construct) => return unsupported(construct),
            _ => return unsupported("a refutable pattern in an array"),
        })
    }

    /// Translates `match`. Its value goes to `next`, if that is given.
    pub(super) fn matching(
        &mut self,
        scrutinee: &Expr,
        arms: &[Arm],
        ty: &Ty,
        next: Option<Target>,
    ) -> Flow<Value> {
        let actions: Vec<_> =
            arms.iter().map(|arm| |this: &mut Self| this.evaluate(&arm.body, next)).collect();
        let cases = arms.iter().zip(&actions);
        let cases = cases.map(|(arm, action)| Case {
            pattern: &arm.pattern,
            guard: arm.guard.as_ref(),
            action,
        });
        self.choose(scrutinee, &cases.collect::<Vec<_>>(), ty)
    }

    /// Translates `let pattern = value else { otherwise }`.
    pub(super) fn let_else(
        &mut self,
        pattern: &Pattern,
        value: &Expr,
        otherwise: &Expr,
    ) -> Flow<()> {
        let other = Pattern { kind: PatternKind::Wild, ty: pattern.ty.clone() };
        let leave = |this: &mut Self| this.value(otherwise);
        let cases = [
            Case { pattern, guard: None, action: &|_| Ok(Value::UNIT) },
            Case { pattern: &other, guard: None, action: &leave },
        ];
        self.choose(value, &cases, &Ty::UNIT).map(drop)
    }

    fn choose(&mut self, scrutinee: &Expr, cases: &[Case<'_, 'a>], ty: &Ty) -> Flow<Value> {
        let (place, subject_ty) = (self.place(scrutinee)?, self.ty(&scrutinee.ty)?);
        if cases.is_empty() {
            // The scrutinee's type has no values.
            return self.panic();
        }
        let lent = cases.iter().any(|case| case.pattern.lends());
        let subject = self.subject(place, lent, &subject_ty)?;
        if !cases.iter().any(|case| case.pattern.has_variant()) {
            return self.choose_by_tests(&Place::new(subject, &subject_ty), cases, ty);
        }
        let mut parts = vec![self.current_value(&subject)?];
        let mut choice = self.open_choice();
        for case in cases {
            if case.guard.is_some() {
                return unsupported("a guard in a `match` on an enum");
            }
            let mut leaves = Vec::new();
            let shape = self.lower_arm(case.pattern, &mut leaves)?;
            let leaves = std::cell::Cell::new(leaves);
            let block = self.arm(&mut choice, &|this| {
                this.bind_leaves(&subject, shape.clone(), leaves.take(), case.pattern.lends())?;
                (case.action)(this)
            })?;
            parts.extend([shape, block]);
        }
        self.close_choice(choice, Term::Node(Form::Match, parts), ty)
    }

    fn choose_by_tests(&mut self, subject: &Place, cases: &[Case<'_, 'a>], ty: &Ty) -> Flow<Value> {
        let (case, rest) = (&cases[0], &cases[1..]);
        let taken = |this: &mut Self| {
            this.bind(case.pattern, subject.clone())?;
            (case.action)(this)
        };
        // rustc has checked that some arm matches.
        if rest.is_empty() || (case.guard.is_none() && !case.pattern.is_refutable()) {
            return taken(self);
        }
        let value = self.read(subject)?;
        let mut test = self.test(case.pattern, &value)?;
        if let Some(guard) = case.guard {
            let guarded = |this: &mut Self| {
                this.bind(case.pattern, subject.clone())?;
                this.value(guard)
            };
            let passed = if case.pattern.is_refutable() {
                self.either(test, [&guarded, &|_| Ok(Value::Pure(atom(false)))], &Ty::Bool)?
            } else {
                guarded(self)?
            };
            test = self.current_value(&passed)?;
        }
        self.either(test, [&taken, &|this| this.choose_by_tests(subject, rest, ty)], ty)
    }

    /// Translates `operand?` in a function that returns `output`.
    pub(super) fn question_mark(&mut self, operand: &Expr, output: &Ty) -> Flow<Value> {
        let (subject, ty) = (self.value(operand)?, self.ty(&operand.ty)?);
        let (good, bad) = match ty.as_core() {
            Some(("option::Option", _)) => (1, 0),
            Some(("result::Result", _)) => (0, 1),
            _ => return unsupported(format!("`?` on `{ty}`")),
        };
        let value_ty = self.scope.field_types(&ty, good)?.remove(0);
        let error_ty = self.scope.field_types(&ty, bad)?.pop();
        let error =
            error_ty.as_ref().map(|ty| self.temporary(ty).map(|var| var.term())).transpose()?;
        let value = self.temporary(&value_ty)?;
        let failure = self.scope.constructor(&ty, bad, error.iter().cloned().collect())?;
        let success = self.scope.constructor(&ty, good, vec![value.term()])?;

        let scrutinee = self.current_value(&subject)?;
        let mut choice = self.open_choice();
        let leave = self.arm(&mut choice, &|this| {
            let mut fields = Vec::new();
            for ((error, from), to) in
                error.iter().zip(&error_ty).zip(this.scope.field_types(output, bad)?)
            {
                fields.push((this.convert(Value::Pure(error.clone()), from, &to)?, to));
            }
            let result = this.construct(output, bad, fields)?;
            this.jump(Target::Return, result, output)
        })?;
        let go_on = self.arm(&mut choice, &|this| match &subject {
            Value::Lent(lender) if value_ty.lends() => {
                this.reclaim(lender)?;
                let root = this.declare_root(None, &value_ty);
                this.state.values.insert(root, value.clone());
                this.open_loan(&[root], vec![(lender.clone(), success.clone())])?;
                Ok(Value::Lent(Path::whole(root)))
            }
            _ => Ok(Value::Pure(value.term())),
        })?;
        let shape =
            Term::Node(Form::Match, vec![scrutinee, failure, leave, success.clone(), go_on]);
        self.close_choice(choice, shape, &value_ty)
    }
}
