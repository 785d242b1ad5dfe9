//! Expressions and statements: which rule each takes, and the rules that need no module.

use super::frames::Target;
use super::places::Path;
use super::{Flow, Translator, Value};
use crate::error::{Error, unsupported};
use crate::lean::syntax::{Form, Term, atom, model};
use crate::rust::body::{Expr, ExprKind, Pattern, PatternKind, Statement};
use crate::rust::fold;
use crate::rust::types::{Def, Int, Ty};
use crate::translate::types::{components, scalar};

impl Translator<'_> {
    pub(super) fn value(&mut self, expr: &Expr) -> Flow<Value> {
        self.evaluate(expr, None)
    }

    /// What `expr` is, or refers to now.
    pub(super) fn term(&mut self, expr: &Expr) -> Flow<Term> {
        let value = self.value(expr)?;
        self.current_value(&value)
    }

    /// The values and types of `exprs`, in order.
    pub(super) fn values(&mut self, exprs: &[Expr]) -> Flow<Vec<(Value, Ty)>> {
        exprs.iter().map(|expr| Ok((self.value(expr)?, self.ty(&expr.ty)?))).collect()
    }

    /// Translates `expr`. If `next` is given, each path ends by jumping there with the value.
    pub(super) fn evaluate(&mut self, expr: &Expr, next: Option<Target>) -> Flow<Value> {
        let outer = self.span.clone();
        self.span = expr.span.clone().unwrap_or_else(|| outer.clone());
        let ty = self.ty(&expr.ty)?;
        let value = match &expr.kind {
            ExprKind::Block(statements, last) => self.block(statements, last.as_deref(), next)?,
            ExprKind::If(test, yes, no) => self.conditional([test, yes, no], &ty, next)?,
            ExprKind::Match(scrutinee, arms) => self.matching(scrutinee, arms, &ty, next)?,
            _ => self.compute(expr, &ty)?,
        };
        if let Some(target) = next {
            return self.jump(target, value, &ty);
        }
        self.span = outer;
        Ok(value)
    }

    fn compute(&mut self, expr: &Expr, ty: &Ty) -> Flow<Value> {
        match &expr.kind {
            ExprKind::Local(_) | ExprKind::Deref(_) | ExprKind::Field(..) | ExprKind::Index(..) => {
                self.access(expr, ty.lends())
            }
            ExprKind::Borrow { mutable, place } => self.access(place, *mutable),
            ExprKind::Tuple(fields) => {
                let fields = self.values(fields)?;
                self.construct(ty, 0, fields)
            }
            ExprKind::Array(elements) => {
                if let Some(table) = self.long_table(ty, elements)? {
                    return Ok(Value::Pure(table));
                }
                let elements = self.values(elements)?;
                self.construct(ty, 0, elements)
            }
            ExprKind::Adt { variant, fields, base } => {
                self.adt(ty, *variant, fields, base.as_deref())
            }
            ExprKind::Call(callee, args) => self.call(callee, args, ty),
            ExprKind::Unsize(array) => {
                let input = (self.value(array)?, self.ty(&array.ty)?);
                self.unsize(input, ty)
            }
            ExprKind::And(left, right) => {
                let (test, no) = (self.term(left)?, |_: &mut Self| Ok(Value::Pure(atom(false))));
                self.either(test, [&|this| this.value(right), &no], ty)
            }
            ExprKind::Or(left, right) => {
                let (test, yes) = (self.term(left)?, |_: &mut Self| Ok(Value::Pure(atom(true))));
                self.either(test, [&yes, &|this| this.value(right)], ty)
            }
            ExprKind::Assign(place, value) => self.assign(place, value).map(|()| Value::UNIT),
            ExprKind::Update(operator, place, value) => {
                let (operand, place_ty) = (self.term(value)?, self.ty(&place.ty)?);
                let place = self.place(place)?;
                self.update(*operator, place, &place_ty, operand)
            }
            ExprKind::Try(operand, output) => self.question_mark(operand, &self.ty(output)?),
            ExprKind::Loop(label, body) => self.plain_loop(*label, body),
            ExprKind::For { label, items, pattern, body } => {
                self.for_loop(*label, items, pattern, body)
            }
            ExprKind::Break(label, value) => self.evaluate(value, Some(Target::Break(*label))),
            ExprKind::Continue(label) => {
                self.jump(Target::Continue(*label), Value::UNIT, &Ty::UNIT)
            }
            ExprKind::Return(value) => self.finish_with(value),
            ExprKind::Panic => self.panic(),
            _ => self.pure(expr, ty).map(Value::Pure),
        }
    }

    /// Translates the expressions whose values never hold a `&mut`.
    fn pure(&mut self, expr: &Expr, ty: &Ty) -> Flow<Term> {
        Ok(match &expr.kind {
            ExprKind::Scalar(value) => scalar(*value, ty),
            ExprKind::Bytes(bytes) => {
                let bytes = bytes.iter().map(|&byte| scalar(byte.into(), &Ty::Int(Int::U8)));
                self.array(ty.referent(), bytes.collect())?
            }
            ExprKind::Text(text) if !text.contains('\\') => atom(text),
            ExprKind::Text(_) => return unsupported("a string with an escape"),
            ExprKind::Constant(def, args) => self.constant_use(def, args, ty)?,
            ExprKind::ConstParam(param) => self.scope.ty(&self.ty(param)?)?,
            ExprKind::ConstBlock(index) => self.const_block(&self.krate.body(*index)?.value)?,
            ExprKind::Closure(index) => {
                let body = self.krate.body(*index)?;
                self.closure(&self.signature(body)?, &|this, inputs| {
                    this.function_body(body, inputs)
                })?
            }
            ExprKind::Repeat(element) => {
                let Ty::Array(_, length) = ty else { return unsupported(format!("`{ty}`")) };
                model("Array.repeat", [self.scope.ty(length)?, self.term(element)?])
            }
            ExprKind::Binary(operator, left, right) => {
                let operands = [self.term(left)?, self.term(right)?];
                self.binary(*operator, operands, &self.ty(&left.ty)?)?
            }
            ExprKind::Not(operand) => Self::not(self.term(operand)?, ty),
            ExprKind::Negate(operand) => {
                let operand = self.term(operand)?;
                self.negate(operand, ty)?
            }
            ExprKind::Cast(operand) => {
                let value = self.term(operand)?;
                self.cast(value, &self.ty(&operand.ty)?, ty)?
            }
            ExprKind::Unsupported(construct) => return unsupported(construct),
            _ => return unsupported(format!("the function `{ty}` as a value")),
        })
    }

    /// Reads the place `expr`, or borrows it mutably if `lent`.
    fn access(&mut self, expr: &Expr, lent: bool) -> Flow<Value> {
        let place = self.place(expr)?;
        Ok(if lent { Value::Lent(self.lend(place)?) } else { Value::Pure(self.read(&place)?) })
    }

    fn assign(&mut self, place: &Expr, value: &Expr) -> Flow<()> {
        match (self.value(value)?, &place.kind) {
            (Value::Pure(value), _) if !place.ty.lends() => {
                let place = self.place(place)?;
                self.write(place, value)
            }
            (Value::Lent(path), ExprKind::Local(id)) => {
                self.state.locals.insert(*id, path);
                Ok(())
            }
            _ => unsupported("storing a `&mut` anywhere but in a variable"),
        }
    }

    fn block(
        &mut self,
        statements: &[Statement],
        last: Option<&Expr>,
        next: Option<Target>,
    ) -> Flow<Value> {
        let (first_loan, outer) = (self.next_loan, self.state.locals.clone());
        for statement in statements {
            let first_loan = self.next_loan;
            match statement {
                Statement::Expr(expr) => drop(self.value(expr)?),
                Statement::Let { pattern, value: None, .. } => self.declare(pattern)?,
                Statement::Let { pattern, value: Some(value), otherwise } => {
                    let outer = self.span.clone();
                    self.span = value.span.clone().unwrap_or_else(|| outer.clone());
                    if let Some(otherwise) = otherwise {
                        self.let_else(pattern, value, otherwise)?;
                    } else {
                        let place = self.place(value)?;
                        self.bind(pattern, place)?;
                    }
                    self.span = outer;
                }
            }
            self.end_unreachable_loans(first_loan, &Value::UNIT)?;
        }
        let value = last.map_or(Ok(Value::UNIT), |last| self.evaluate(last, next))?;
        self.state.locals.retain(|id, _| outer.contains_key(id));
        self.end_unreachable_loans(first_loan, &value)?;
        Ok(value)
    }

    /// Declares the variables of a `let` without a value.
    fn declare(&mut self, pattern: &Pattern) -> Flow<()> {
        if let PatternKind::Binding { id, name, ty, .. } = &pattern.kind {
            let root = self.declare_root(Some(name), &self.ty(ty)?);
            self.state.locals.insert(*id, Path::whole(root));
        }
        pattern.parts().into_iter().try_for_each(|part| self.declare(part))
    }

    fn constant_use(&mut self, def: &Def, args: &[Ty], ty: &Ty) -> Flow<Term> {
        let args = args.iter().map(|arg| self.ty(arg)).collect::<Result<Vec<_>, Error>>()?;
        if let Some(constant) = self.krate.value(def) {
            let reference = self.scope.reference(constant, &args)?;
            return Ok(if reference.fallible {
                self.attempt(reference.term, ty)?
            } else {
                reference.term
            });
        }
        // What remains is an integer type's limit, or the discriminant of a variant.
        let limit = if let Ty::Int(int) = ty { fold::integer_limit(def, *int) } else { None };
        match (limit, fold::constant(&self.scope.assumptions, def, &args)) {
            (Some(value), _) | (_, Some(Ty::Value(value, _))) => Ok(scalar(value, ty)),
            _ => unsupported(format!("the constant `{}`, which has no model", def.key())),
        }
    }

    fn adt(
        &mut self,
        ty: &Ty,
        variant: usize,
        given: &[(usize, Expr)],
        base: Option<&Expr>,
    ) -> Flow<Value> {
        let mut values = std::collections::BTreeMap::new();
        for (index, field) in given {
            values.insert(*index, self.value(field)?);
        }
        let base = base.map(|base| self.term(base)).transpose()?;
        let base = base.map(|base| self.share(base, ty)).transpose()?;
        let mut fields = Vec::new();
        for (index, field_ty) in self.scope.field_types(ty, variant)?.into_iter().enumerate() {
            let value = match (values.remove(&index), &base) {
                (Some(value), _) => value,
                (None, Some(base)) => Value::Pure(self.project(base.clone(), ty, index)?.0),
                (None, None) => return unsupported("a field left to its default"),
            };
            fields.push((value, field_ty));
        }
        self.construct(ty, variant, fields)
    }

    fn array(&self, ty: &Ty, elements: Vec<Term>) -> Result<Term, Error> {
        let Ty::Array(_, length) = ty else {
            return unsupported(format!("a literal of type `{ty}`"));
        };
        let empty = elements.is_empty();
        let array = model("Array.make", [self.scope.ty(length)?, Term::Node(Form::List, elements)]);
        Ok(if empty { array.typed(self.scope.ty(ty)?) } else { array })
    }

    /// A long array of unsigned literals, as one number. Lean takes minutes over a list of
    /// thousands.
    fn long_table(&self, ty: &Ty, elements: &[Expr]) -> Result<Option<Term>, Error> {
        const LONGEST_LIST: usize = 80;
        let Ty::Array(element, length) = ty else { return Ok(None) };
        let Ty::Int(int) = **element else { return Ok(None) };
        if int.signed() || elements.len() <= LONGEST_LIST {
            return Ok(None);
        }
        let width = int.bits as usize / 4;
        let digit = |element: &Expr| match element.kind {
            ExprKind::Scalar(value) => Some(format!("{:0width$x}", value.cast_unsigned())),
            _ => None,
        };
        let Some(digits) = elements.iter().map(digit).collect::<Option<String>>() else {
            return Ok(None);
        };
        let parts = [atom(int.bits), self.scope.ty(length)?, atom(format!("0x{digits}"))];
        Ok(Some(model("Array.ofDigits", parts)))
    }

    /// Builds an array, a tuple, a struct or a variant. Mutable `fields` are lent to it.
    pub(super) fn construct(
        &mut self,
        ty: &Ty,
        variant: usize,
        fields: Vec<(Value, Ty)>,
    ) -> Flow<Value> {
        let (count, mut terms, mut lenders) = (fields.len(), Vec::new(), Vec::new());
        for (index, (field, _)) in fields.into_iter().enumerate() {
            terms.push(match field {
                Value::Pure(term) => term,
                Value::Lent(path) => {
                    let old = self.take(&path)?.0;
                    lenders.push((index, path, old.clone()));
                    old
                }
            });
        }
        let whole = self.assemble_value(ty, variant, terms)?;
        if !ty.lends() {
            return Ok(Value::Pure(whole));
        }
        let path = self.store(None, whole, ty)?;
        let new = self.get(&path)?.0;
        let lenders = lenders.into_iter().map(|(index, lender, old)| {
            let value = match (ty, ty.as_core(), variant) {
                (Ty::Array(..), ..) => model("Array.getD", [new.clone(), atom(index), old]),
                (_, Some(("option::Option", _)), _) => model("Option.getD", [new.clone(), old]),
                (_, Some(("result::Result", _)), 0) => {
                    model("Except.unwrap_or", [new.clone(), old])
                }
                (Ty::Tuple(_), ..) => new.clone().component(index, count),
                _ => return unsupported(format!("a `&mut` in this value of `{ty}`")),
            };
            Ok((lender, value))
        });
        self.open_loan(&[path.root], lenders.collect::<Result<_, Error>>()?)?;
        Ok(Value::Lent(path))
    }

    /// The array, tuple, struct or variant of `fields`.
    pub(super) fn assemble_value(
        &self,
        ty: &Ty,
        variant: usize,
        mut fields: Vec<Term>,
    ) -> Result<Term, Error> {
        if matches!(ty, Ty::Array(..)) {
            return self.array(ty, fields);
        }
        if let Ok((adt, _)) = self.scope.local_adt(ty)
            && !adt.is_enum
            && adt.variants[0].fields.first().is_some_and(|(name, _)| name != "0")
        {
            let names = (0..fields.len()).map(|index| self.scope.field_name(ty, index));
            let form = Form::Record(names.collect::<Result<_, Error>>()?);
            fields.push(self.scope.ty(ty)?);
            return Ok(Term::Node(form, fields));
        }
        // The fields fix the arguments of a tuple's type and of `Some`'s, but perhaps no other's.
        let evident = components(ty).is_some()
            || ty.parts().is_empty()
            || (matches!(ty.as_core(), Some(("option::Option", _))) && variant == 1);
        let value = self.scope.constructor(ty, variant, fields)?;
        Ok(if evident { value } else { value.typed(self.scope.ty(ty)?) })
    }
}
