//! Tidies a `do` block. Every step is a monad law, or moves or drops a pure `let`.

use super::syntax::{Form, Statement, Term, Var, atom};
use std::collections::BTreeMap;

pub fn simplify(term: &mut Term) {
    loop {
        let before = term.clone();
        let mut pass = Pass { occurrences: BTreeMap::new(), values: BTreeMap::new() };
        for var in term.vars() {
            *pass.occurrences.entry(var.id()).or_default() += 1;
        }
        pass.visit(term);
        if *term == before {
            return;
        }
    }
}

struct Pass {
    /// How often each variable occurs, counting its binder.
    occurrences: BTreeMap<u64, usize>,
    /// The values of the variables whose `let` has gone.
    values: BTreeMap<u64, Term>,
}

impl Pass {
    fn uses(&self, var: &Var) -> usize {
        self.occurrences.get(&var.id()).map_or(0, |count| count - 1)
    }

    fn visit(&mut self, term: &mut Term) {
        match term {
            Term::Var(var) => {
                if let Some(value) = self.values.get(&var.id()) {
                    *term = value.clone();
                }
            }
            Term::Node(_, parts) => parts.iter_mut().for_each(|part| self.visit(part)),
            Term::Do(statements, last) => {
                let mut kept = Vec::new();
                for mut statement in std::mem::take(statements) {
                    self.visit(&mut statement.value);
                    self.add(purified(statement), &mut kept);
                }
                self.visit(last);
                *term = self.finish(kept, std::mem::replace(last, Term::UNIT));
            }
            _ => {}
        }
    }

    /// Appends `statement` to `block`, unless it can be done without.
    fn add(&mut self, statement: Statement, block: &mut Vec<Statement>) {
        if statement.fallible {
            return block.push(statement);
        }
        if statement.pattern.vars().iter().all(|var| self.uses(var) == 0) {
            return;
        }
        match (&statement.pattern, &statement.value) {
            (Term::Var(new), Term::Var(old)) if !both_named_differently(new, old) => {
                new.hint().inspect(|hint| old.suggest(hint));
                // `old` now has the uses of `new` as well.
                *self.occurrences.entry(old.id()).or_default() += self.uses(new).saturating_sub(1);
                self.values.insert(new.id(), statement.value);
            }
            (Term::Var(new), _) if new.hint().is_none() && self.uses(new) == 1 => {
                self.values.insert(new.id(), statement.value);
            }
            (Term::Node(Form::Tuple, _), Term::Var(whole))
                if self.uses(whole) == 1
                    && block.last().is_some_and(|last| last.pattern.vars().contains(whole)) =>
            {
                if let Some(last) = block.last_mut() {
                    last.pattern
                        .substitute(&|var| (var == whole).then(|| statement.pattern.clone()));
                }
            }
            _ => block.push(statement),
        }
    }

    /// The block of `statements` and `last`, without a last step that only passes a value on.
    fn finish(&self, mut statements: Vec<Statement>, mut last: Term) -> Term {
        if let Some(value) = last.as_ok()
            && let Some(statement) = statements.pop_if(|s| s.fallible && s.pattern == *value)
        {
            last = match statement.value {
                Term::Node(Form::Typed, mut parts) => parts.swap_remove(0),
                value => value,
            };
        }
        if let Some(value) = last.as_ok()
            && let Some(statement) = statements.pop_if(|s| !s.fallible && s.pattern == *value)
        {
            last = super::syntax::ok(statement.value);
        }
        match last {
            Term::Do(rest, last) => Term::Do([statements, rest].concat(), last),
            last if statements.is_empty() => last,
            last => Term::Do(statements, Box::new(last)),
        }
    }
}

fn both_named_differently(a: &Var, b: &Var) -> bool {
    matches!((a.hint(), b.hint()), (Some(a), Some(b)) if a != b)
}

/// `statement` as a pure `let`, if its computation is `ok` or a choice between such.
fn purified(statement: Statement) -> Statement {
    match pure_value(&statement.value).filter(|_| statement.fallible) {
        Some(value) => Statement { pattern: statement.pattern, value, fallible: false },
        None => statement,
    }
}

fn pure_value(computation: &Term) -> Option<Term> {
    match computation {
        Term::Node(Form::Typed, parts) => pure_value(&parts[0]),
        Term::Node(Form::If, parts) => {
            let (test, yes, no) =
                (parts[0].clone(), pure_value(&parts[1])?, pure_value(&parts[2])?);
            Some(if no == atom("false") {
                Term::Node(Form::And, vec![test, yes])
            } else if yes == atom("true") {
                Term::Node(Form::Or, vec![test, no])
            } else {
                Term::Node(Form::Select, vec![test, yes, no])
            })
        }
        // The `cont` and `done` of a choice that may jump need the type written beside it.
        _ => computation.as_ok().filter(|value| !is_control_flow(value)).cloned(),
    }
}

fn is_control_flow(value: &Term) -> bool {
    matches!(value, Term::Node(Form::Apply, parts)
        if matches!(&parts[0], Term::Model(name) if name == "cont" || name == "done"))
}
