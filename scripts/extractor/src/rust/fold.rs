//! Computes the integer constants that need only arithmetic, `if`, `let` and calls.
//!
//! Array lengths must be numbers. Any other constant that this declines is translated from its
//! body. It declines whatever would panic.

use super::body::{Expr, ExprKind, LocalId, Operator, PatternKind, Statement};
use super::items::Owner;
use super::traits::Assumptions;
use super::types::{Def, Int, Substitution, TraitRef, Ty};
use std::collections::BTreeMap;

/// How deep calls may nest.
const MAX_DEPTH: u32 = 64;

/// The constant `def` at the generic arguments `args`, as a [`Ty::Value`].
pub fn constant(assumptions: &Assumptions, def: &Def, args: &[Ty]) -> Option<Ty> {
    let mut frame = Frame::new(assumptions, Substitution::new(), 0);
    let body = frame.enter(def, args)?;
    expression(assumptions, &assumptions.krate.bodies.get(&body)?.value, frame.generics)
}

/// The value of `expr`, as a [`Ty::Value`].
pub fn expression(assumptions: &Assumptions, expr: &Expr, generics: Substitution) -> Option<Ty> {
    let mut frame = Frame::new(assumptions, generics, 0);
    Some(Ty::Value(frame.eval(expr)?, Box::new(frame.ty(&expr.ty)?)))
}

/// The value of `u8::MAX` and the like, which has the type `ty`.
pub fn integer_limit(def: &Def, ty: Int) -> Option<i128> {
    match def.key().as_str() {
        "core::num::MIN" => Some(ty.limits().0),
        "core::num::MAX" => Some(ty.limits().1),
        // Only the number of its impl tells which type a `BITS` is of.
        "core::num::BITS" => {
            let number = def.path.strip_prefix("num::{impl#")?.strip_suffix("}::BITS")?;
            [8, 16, 32, 64, 128, 64].repeat(2).get(number.parse::<usize>().ok()?).copied()
        }
        _ => None,
    }
}

struct Frame<'a> {
    assumptions: &'a Assumptions<'a>,
    generics: Substitution,
    locals: BTreeMap<LocalId, i128>,
    depth: u32,
}

impl<'a> Frame<'a> {
    fn new(assumptions: &'a Assumptions<'a>, generics: Substitution, depth: u32) -> Self {
        Self { assumptions, generics, locals: BTreeMap::new(), depth }
    }

    fn ty(&self, ty: &Ty) -> Option<Ty> {
        self.assumptions.normalize(&ty.substitute(&self.generics)).ok()
    }

    /// Finds the body that `def` stands for at `args`, and takes on its generic arguments.
    fn enter(&mut self, def: &Def, args: &[Ty]) -> Option<u32> {
        let krate = self.assumptions.krate;
        let Some(mut value) = krate.value(def) else {
            return def.foreign.is_none().then_some(def.index);
        };
        let mut args = args.to_vec();
        if let Owner::Trait(path) = &value.owner {
            let goal = TraitRef { path: path.clone(), args: args.clone() };
            let (block, block_args) = self.assumptions.select(&goal).ok()??;
            if let Some(member) = krate.member(block, def.name()) {
                (value, args) = (member, block_args);
            }
        }
        self.generics = krate.generics_of(value).substitution(&args);
        Some(value.def.index)
    }

    fn call(&self, def: &Def, args: &[Ty], inputs: &[i128]) -> Option<i128> {
        let args = args.iter().map(|arg| self.ty(arg)).collect::<Option<Vec<_>>>()?;
        let mut callee = Self::new(self.assumptions, Substitution::new(), self.depth + 1);
        let body = self.assumptions.krate.bodies.get(&callee.enter(def, &args)?)?;
        for (param, &input) in body.params.iter().zip(inputs) {
            callee.bind(&param.kind, input)?;
        }
        (callee.depth < MAX_DEPTH).then(|| callee.eval(&body.value))?
    }

    fn bind(&mut self, pattern: &PatternKind, value: i128) -> Option<()> {
        let PatternKind::Binding { id, inner: None, .. } = pattern else { return None };
        self.locals.insert(*id, value);
        Some(())
    }

    fn eval(&mut self, expr: &Expr) -> Option<i128> {
        let int = match self.ty(&expr.ty)? {
            Ty::Int(int) => int,
            Ty::Bool => Int { name: "u1", bits: 1 },
            _ => return None,
        };
        let value = match &expr.kind {
            ExprKind::Scalar(value) => *value,
            ExprKind::Local(id) => *self.locals.get(id)?,
            ExprKind::ConstParam(param) => match self.ty(param)? {
                Ty::Value(value, _) => value,
                _ => return None,
            },
            ExprKind::Constant(def, args) => {
                integer_limit(def, int).or_else(|| self.call(def, args, &[]))?
            }
            ExprKind::Cast(operand) => int.wrap(self.eval(operand)?),
            ExprKind::Not(operand) => int.wrap(!self.eval(operand)?),
            ExprKind::Negate(operand) => self.eval(operand)?.checked_neg()?,
            ExprKind::Binary(operator, left, right) => {
                binary(*operator, int, self.eval(left)?, self.eval(right)?)?
            }
            ExprKind::If(test, yes, no) => {
                let branch = if self.eval(test)? == 1 { yes } else { no };
                self.eval(branch)?
            }
            ExprKind::Block(statements, Some(last)) => {
                for statement in statements {
                    let Statement::Let { pattern, value: Some(value), .. } = statement else {
                        return None;
                    };
                    let value = self.eval(value)?;
                    self.bind(&pattern.kind, value)?;
                }
                self.eval(last)?
            }
            ExprKind::Call(callee, inputs) => {
                let Ty::FnItem(def, args) = &callee.ty else { return None };
                let inputs: Vec<_> = inputs.iter().map(|e| self.eval(e)).collect::<Option<_>>()?;
                match (def.key().as_str(), &inputs[..]) {
                    ("core::num::pow", &[a, b]) => a.checked_pow(b.try_into().ok()?)?,
                    ("core::num::div_ceil", &[a, b]) => a.checked_add(b - 1)?.checked_div(b)?,
                    ("core::num::next_multiple_of", &[a, b]) => {
                        a.checked_add(b - 1)?.checked_div(b)? * b
                    }
                    _ => self.call(def, args, &inputs)?,
                }
            }
            _ => return None,
        };
        (int.wrap(value) == value && (int.signed() || value >= 0)).then_some(value)
    }
}

/// The exact result of an operator whose result has the type `int`.
fn binary(operator: Operator, int: Int, a: i128, b: i128) -> Option<i128> {
    let count = u32::try_from(b).ok().filter(|&count| count < int.bits);
    match operator {
        Operator::Add => a.checked_add(b),
        Operator::Sub => a.checked_sub(b),
        Operator::Mul => a.checked_mul(b),
        Operator::Div => a.checked_div(b),
        Operator::Rem => a.checked_rem(b).filter(|_| b != -1),
        Operator::Shl => Some(int.wrap(a << count?)),
        Operator::Shr => Some(a >> count?),
        Operator::BitAnd => Some(a & b),
        Operator::BitOr => Some(a | b),
        Operator::BitXor => Some(a ^ b),
        Operator::Eq => Some((a == b).into()),
        Operator::Ne => Some((a != b).into()),
        Operator::Lt => Some((a < b).into()),
        Operator::Le => Some((a <= b).into()),
        Operator::Gt => Some((a > b).into()),
        Operator::Ge => Some((a >= b).into()),
    }
}
