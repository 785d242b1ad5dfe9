//! Merges the translations for x86-64 and AArch64 into one model.
//!
//! Whichever value `Cpu.target` has, each declaration of that target's translation means in the
//! merged model what it meant there.

use super::syntax::{Declaration, Form, Shape, Statement, Term, Var, atom, model};
use crate::error::Error;
use std::collections::BTreeMap;

/// The namespaces whose `detect` functions make a caller one that dispatches.
const TOKEN_NAMESPACES: [&str; 2] = ["arch.x86.", "arch.aarch64."];

/// One declaration for each name in either list, or all the differences that are not allowed.
pub fn merge(
    x86: Vec<Declaration>,
    aarch64: Vec<Declaration>,
) -> Result<Vec<Declaration>, Vec<Error>> {
    let positions: BTreeMap<_, _> = x86.iter().map(|own| own.name.clone()).zip(0..).collect();
    let (mut merged, mut errors) = (x86, Vec::new());
    for other in aarch64 {
        match positions.get(&other.name) {
            Some(&position) => errors.extend(unite(&mut merged[position], &other).err()),
            None => merged.push(other),
        }
    }
    errors.sort();
    if errors.is_empty() { Ok(merged) } else { Err(errors) }
}

/// Makes x86-64's declaration `own` stand for AArch64's `other` as well.
fn unite(own: &mut Declaration, other: &Declaration) -> Result<(), Error> {
    let mut pairs = Pairs::default();
    let same_binders = all_pairs(&own.binders, &other.binders, |a, b| pairs.binders(a, b));
    if same_binders && pairs.clone().shapes(&own.shape, &other.shape) {
        return Ok(());
    }
    let dispatches = dispatches(own) || dispatches(other);
    let reason = match (&mut own.shape, &other.shape) {
        _ if own.origin.span != other.origin.span => {
            let span = &other.origin.span;
            format!("where it is another item, at line {} of {}", span.line, span.file)
        }
        (Shape::Fallible { ty, body }, Shape::Fallible { ty: other_ty, body: other_body })
            if dispatches =>
        {
            if same_binders && pairs.terms(ty, other_ty) {
                *body = pairs.join(body, other_body);
                return Ok(());
            }
            "where it has another signature".to_owned()
        }
        _ => "and only a function that calls a token's `detect` may".to_owned(),
    };
    let message = format!("`{}` differs between x86-64 and AArch64, {reason}", own.name);
    Err(Error::new(message).at(&own.origin.span))
}

fn dispatches(declaration: &Declaration) -> bool {
    let mut found = false;
    declaration.walk(&mut |term| {
        found |= matches!(term, Term::Item(name) if name.ends_with(".detect")
            && TOKEN_NAMESPACES.iter().any(|namespace| name.starts_with(namespace)));
    });
    found
}

fn all_pairs<T>(a: &[T], b: &[T], mut same: impl FnMut(&T, &T) -> bool) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| same(a, b))
}

/// The statements of a computation, and its last step.
fn steps(computation: &Term) -> (&[Statement], &Term) {
    match computation {
        Term::Do(statements, last) => (statements, last),
        last => (&[], last),
    }
}

fn block(statements: &[Statement], last: Term) -> Term {
    if statements.is_empty() { last } else { Term::Do(statements.to_vec(), Box::new(last)) }
}

/// Compares x86-64's terms with AArch64's, pairing their variables one to one as it meets them.
#[derive(Clone, Default)]
struct Pairs {
    /// For each variable of AArch64's, by its number, that of x86-64's.
    partners: BTreeMap<u64, Var>,
}

impl Pairs {
    fn vars(&mut self, a: &Var, b: &Var) -> bool {
        if let Some(partner) = self.partners.get(&b.id()) {
            return partner == a;
        }
        let free = !self.partners.values().any(|taken| taken == a);
        free && a.is_implicit() == b.is_implicit() && {
            self.partners.insert(b.id(), a.clone());
            true
        }
    }

    fn binders(&mut self, a: &Var, b: &Var) -> bool {
        self.terms(a.ty(), b.ty()) && self.vars(a, b)
    }

    /// Unlike those of other variables, the names of fields matter.
    fn fields(&mut self, a: &[Var], b: &[Var]) -> bool {
        all_pairs(a, b, |a, b| a.hint() == b.hint() && self.binders(a, b))
    }

    fn statements(&mut self, a: &Statement, b: &Statement) -> bool {
        a.fallible == b.fallible
            && self.terms(&a.value, &b.value)
            && self.terms(&a.pattern, &b.pattern)
    }

    fn terms(&mut self, a: &Term, b: &Term) -> bool {
        match (a, b) {
            (Term::Var(a), Term::Var(b)) => self.vars(a, b),
            (Term::Node(form, a), Term::Node(other_form, b)) => {
                form == other_form && all_pairs(a, b, |a, b| self.terms(a, b))
            }
            (Term::Do(a, last), Term::Do(b, other_last)) => {
                all_pairs(a, b, |a, b| self.statements(a, b)) && self.terms(last, other_last)
            }
            _ => a == b,
        }
    }

    fn shapes(&mut self, a: &Shape, b: &Shape) -> bool {
        use Shape::{Abbreviation, Dictionary, Fallible, Inductive, Pure, Structure};
        match (a, b) {
            (Fallible { ty, body: a }, Fallible { ty: other_ty, body: b })
            | (Pure { ty, body: a }, Pure { ty: other_ty, body: b }) => {
                self.terms(ty, other_ty) && self.terms(a, b)
            }
            (Abbreviation(a), Abbreviation(b)) => self.terms(a, b),
            (Dictionary { ty, fields: a }, Dictionary { ty: other_ty, fields: b }) => {
                self.terms(ty, other_ty)
                    && all_pairs(a, b, |a, b| a.0 == b.0 && self.terms(&a.1, &b.1))
            }
            (Structure(a), Structure(b)) => self.fields(a, b),
            (Inductive(a), Inductive(b)) => {
                all_pairs(a, b, |a, b| a.0 == b.0 && self.fields(&a.1, &b.1))
            }
            _ => false,
        }
    }

    /// Whether `compare` succeeds. If it does not, the pairs that it made are forgotten.
    fn attempt(&mut self, compare: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut trial = self.clone();
        let same = compare(&mut trial);
        if same {
            *self = trial;
        }
        same
    }

    /// The computation that is `a` on x86-64 and `b` on AArch64. The steps that they start with
    /// alike come before the test of the target.
    fn join(&mut self, a: &Term, b: &Term) -> Term {
        if self.attempt(|pairs| pairs.terms(a, b)) {
            return a.clone();
        }
        let ((own, last), (other, other_last)) = (steps(a), steps(b));
        let alike = |(a, b): &(&Statement, &Statement)| self.attempt(|p| p.statements(a, b));
        let shared = own.iter().zip(other).take_while(alike).count();
        if shared == own.len()
            && shared == other.len()
            && let Some(choice) = self.join_arms(last, other_last)
        {
            return block(own, choice);
        }
        let x86 = block(&own[shared..], last.clone());
        let mut aarch64 = block(&other[shared..], other_last.clone());
        aarch64.substitute(&|var| self.partners.get(&var.id()).map(Var::term));
        let parts = vec![model("Cpu.target", []), atom(".x86_64"), x86, atom(".aarch64"), aarch64];
        block(&own[..shared], Term::Node(Form::Match, parts))
    }

    /// Joins two choices arm by arm, if they make the same test.
    fn join_arms(&mut self, a: &Term, b: &Term) -> Option<Term> {
        let (Term::Node(form @ (Form::If | Form::Match), a), Term::Node(other_form, b)) = (a, b)
        else {
            return None;
        };
        let is_arm = |index: usize| index > 0 && (*form == Form::If || index.is_multiple_of(2));
        let parts = || a.iter().zip(b).enumerate();
        let same_test = form == other_form
            && a.len() == b.len()
            && self.attempt(|p| parts().all(|(index, (a, b))| is_arm(index) || p.terms(a, b)));
        let part = |(index, (a, b))| if is_arm(index) { self.join(a, b) } else { Term::clone(a) };
        same_test.then(|| Term::Node(form.clone(), parts().map(part).collect()))
    }
}
