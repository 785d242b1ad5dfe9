//! Choices between paths, and how the paths meet again.
//!
//! If one path goes on, the rest of the body continues inside it. If several do, the choice returns
//! its value and the roots that any of them changed.

use super::frames::{Outcome, Target};
use super::{Flow, State, Stop, Translator, Value, unless_diverged};
use crate::error::unsupported;
use crate::lean::syntax::{Form, Term, Var, atom, model, ok, product, tuple};
use crate::rust::body::{Expr, ExprKind};
use crate::rust::types::Ty;

/// A choice whose arms are being translated.
pub struct Choice {
    block: usize,
    state: State,
    root_count: usize,
    first_loan: usize,
    first_exit: usize,
    /// The ends of the paths that go on.
    ends: Vec<End>,
}

struct End {
    block: usize,
    state: State,
    value: Value,
}

/// Translates one arm.
pub type Arm<'t, 'a> = &'t dyn Fn(&mut Translator<'a>) -> Flow<Value>;

impl<'a> Translator<'a> {
    pub(super) fn open_choice(&mut self) -> Choice {
        Choice {
            block: self.current,
            state: self.state.clone(),
            root_count: self.roots.len(),
            first_loan: self.next_loan,
            first_exit: self.exit_count(),
            ends: Vec::new(),
        }
    }

    /// Translates an arm of `choice` in a block of its own, and returns that block.
    pub(super) fn arm(&mut self, choice: &mut Choice, arm: Arm<'_, 'a>) -> Flow<Term> {
        let (start, span) = (self.new_block(), self.span.clone());
        (self.current, self.state) = (start, choice.state.clone());
        if let Some(value) = unless_diverged(arm(self))? {
            choice.ends.push(End { block: self.current, state: self.state.clone(), value });
        }
        self.span = span;
        Ok(Term::Pending(start))
    }

    /// Finishes `choice`, which is written `shape` and has a value of type `ty`.
    pub(super) fn close_choice(&mut self, mut choice: Choice, shape: Term, ty: &Ty) -> Flow<Value> {
        if choice.ends.len() > 1 {
            return self.join(choice, shape, ty);
        }
        self.blocks[choice.block].last = Some(shape);
        let End { block, state, value } = choice.ends.pop().ok_or(Stop::Diverged)?;
        (self.current, self.state) = (block, state);
        Ok(value)
    }

    fn join(&mut self, mut choice: Choice, shape: Term, ty: &Ty) -> Flow<Value> {
        self.align_loans(&mut choice)?;
        let ends = &choice.ends;
        let everywhere = |root: &usize| ends.iter().all(|end| end.state.values.contains_key(root));
        let differs = |root: &usize| {
            ends.iter().any(|end| end.state.values.get(root) != choice.state.values.get(root))
        };
        let changed: Vec<_> = (0..choice.root_count).filter(everywhere).filter(differs).collect();
        let exits = &mut self.frame().exits[choice.first_exit..];
        let may_jump = !exits.is_empty();
        exits.iter_mut().for_each(|exit| exit.in_choice = true);

        for end in ends {
            let Value::Pure(value) = &end.value else {
                return unsupported("an `if` or `match` whose value holds a `&mut`");
            };
            let value = (*ty != Ty::UNIT).then(|| value.clone());
            let values = changed.iter().map(|root| end.state.values[root].term());
            let all = tuple(value.into_iter().chain(values).collect());
            self.blocks[end.block].last =
                Some(ok(if may_jump { model("cont", [all]) } else { all }));
        }

        (self.current, self.state) = (choice.block, choice.state.clone());
        self.state.values.retain(|root, _| everywhere(root));
        let value = (*ty != Ty::UNIT).then(|| self.temporary(ty)).transpose()?;
        let mut vars = Vec::from_iter(value.clone());
        for root in changed {
            vars.push(self.renew(root)?);
        }
        let pattern = tuple(vars.iter().map(Var::term).collect());
        let joined = product(vars.iter().map(|var| var.ty().clone()).collect());
        if may_jump {
            self.join_or_leave(shape, pattern, joined)?;
        } else {
            self.run(pattern, shape.typed(model("Result", [joined])));
        }
        Ok(value.map_or(Value::UNIT, |var| Value::Pure(var.term())))
    }

    /// Ends on every path the loans that it made, and the older ones that any path has ended.
    fn align_loans(&mut self, choice: &mut Choice) -> Flow<()> {
        let survives =
            |id| choice.ends.iter().all(|end| end.state.loans.iter().any(|l| l.id == id));
        let ended: Vec<_> =
            choice.state.loans.iter().map(|l| l.id).filter(|&id| !survives(id)).collect();
        choice.state.loans.retain(|loan| !ended.contains(&loan.id));
        for end in &mut choice.ends {
            Self::check_references(&choice.state, &end.state)?;
            (self.current, self.state) = (end.block, end.state.clone());
            self.end_loans_since(choice.first_loan)?;
            ended.iter().rev().try_for_each(|&id| self.end_loan(id))?;
            end.state = self.state.clone();
        }
        Ok(())
    }

    /// Runs a choice that gives `cont pattern` to go on, or `done` with the frame's result.
    fn join_or_leave(&mut self, shape: Term, pattern: Term, joined: Term) -> Flow<()> {
        let result_type = Term::Pending(self.frame().result_type);
        let ty = model("ControlFlow", [joined, result_type]);
        let [flow, result] = [None, Some("result")].map(|hint| Var::new(hint, atom("_")).term());
        self.run(flow.clone(), shape.typed(model("Result", [ty])));
        let mut choice = self.open_choice();
        let leave = self.arm(&mut choice, &|this| this.exit(Outcome::Ready(result.clone())))?;
        let go_on = self.arm(&mut choice, &|_| Ok(Value::UNIT))?;
        let parts =
            vec![flow, model("done", [result.clone()]), leave, model("cont", [pattern]), go_on];
        self.close_choice(choice, Term::Node(Form::Match, parts), &Ty::UNIT).map(drop)
    }

    /// Chooses between two arms whose value has the type `ty`.
    pub(super) fn either(&mut self, test: Term, arms: [Arm<'_, 'a>; 2], ty: &Ty) -> Flow<Value> {
        let mut choice = self.open_choice();
        let parts = vec![test, self.arm(&mut choice, arms[0])?, self.arm(&mut choice, arms[1])?];
        self.close_choice(choice, Term::Node(Form::If, parts), ty)
    }

    /// Translates `if`. Its value goes to `next`, if that is given.
    pub(super) fn conditional(
        &mut self,
        [test, yes, no]: [&Expr; 3],
        ty: &Ty,
        next: Option<Target>,
    ) -> Flow<Value> {
        // `cfg!` and `debug_assert!` test a literal.
        if let ExprKind::Scalar(value) = test.kind {
            return self.evaluate(if value == 1 { yes } else { no }, next);
        }
        let test = self.term(test)?;
        if matches!(yes.kind, ExprKind::Panic) {
            self.run(Term::UNIT, Term::Node(Form::Assert, vec![test.negated()]));
            return self.evaluate(no, next);
        }
        self.either(test, [&|this| this.evaluate(yes, next), &|this| this.evaluate(no, next)], ty)
    }
}
