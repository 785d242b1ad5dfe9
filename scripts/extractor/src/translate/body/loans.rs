//! Mutable borrows of anything but a variable or a field.
//!
//! A *loan* copies what is borrowed into new roots, and knows how to rebuild the lenders from
//! them. It does so before anything else reads a lender, and it ends before anything else writes
//! one. The borrow checker has made sure that the lenders do not change in between. A root of a
//! loan that has ended has no value, so ending one too soon is an error, never a wrong translation.

use super::places::{Path, RootId};
use super::{Flow, Stop, Translator, Value};
use crate::error::Result;
use crate::lean::syntax::{Term, Var};

#[derive(Clone)]
pub struct Loan {
    pub id: usize,
    /// The roots that hold what is lent, each with its first variable.
    roots: Vec<(RootId, Var)>,
    /// Each lender, and its value in terms of those first variables.
    lenders: Vec<(Path, Term)>,
    /// The roots' variables when the lenders were last right.
    settled: Vec<Var>,
}

impl Translator<'_> {
    /// Starts a loan to `roots`, while the lenders are still right.
    pub(super) fn open_loan(&mut self, roots: &[RootId], lenders: Vec<(Path, Term)>) -> Result<()> {
        let settled = roots.iter().map(|&root| self.var_of(root)).collect::<Result<Vec<_>>>()?;
        let roots = roots.iter().copied().zip(settled.clone()).collect();
        self.state.loans.push(Loan { id: self.next_loan, roots, lenders, settled });
        self.next_loan += 1;
        Ok(())
    }

    /// Notes that the lenders of the newest loan have changed, even if what it lent does not.
    pub(super) fn unsettle_last_loan(&mut self) {
        self.state.loans.last_mut().into_iter().for_each(|loan| loan.settled.clear());
    }

    fn loans_from(&self, path: &Path) -> Vec<usize> {
        let lends = |loan: &&Loan| loan.lenders.iter().any(|(lender, _)| lender.overlaps(path));
        self.state.loans.iter().filter(lends).map(|loan| loan.id).collect()
    }

    /// Brings `path` up to date with the loans from it.
    pub(super) fn refresh(&mut self, path: &Path) -> Flow<()> {
        self.loans_from(path).into_iter().try_for_each(|id| self.settle(id, false))
    }

    /// Ends the loans from `path`.
    pub(super) fn reclaim(&mut self, path: &Path) -> Flow<()> {
        self.loans_from(path).into_iter().try_for_each(|id| self.end_loan(id))
    }

    pub(super) fn end_loan(&mut self, id: usize) -> Flow<()> {
        self.settle(id, true)
    }

    /// Rebuilds the lenders of a loan if need be, and ends it if `end`.
    fn settle(&mut self, id: usize, end: bool) -> Flow<()> {
        let Some(loan) = self.state.loans.iter().find(|loan| loan.id == id).cloned() else {
            return Ok(());
        };
        if self.frames.last().is_some_and(|frame| id < frame.first_loan) {
            return Err(Stop::LoanInTheWay(id));
        }
        let mut latest = Vec::new();
        for &(root, _) in &loan.roots {
            for inner in self.loans_from(&Path::whole(root)) {
                self.settle(inner, end)?;
            }
            latest.push(self.var_of(root)?);
        }
        if latest != loan.settled {
            for (lender, mut value) in loan.lenders {
                let position = |var: &Var| loan.roots.iter().position(|(_, first)| first == var);
                value.substitute(&|var| position(var).map(|index| latest[index].term()));
                self.put(&lender, value)?;
            }
        }
        if end {
            self.state.loans.retain(|loan| loan.id != id);
            self.state.values.retain(|root, _| loan.roots.iter().all(|(lent, _)| lent != root));
        } else if let Some(loan) = self.state.loans.iter_mut().find(|loan| loan.id == id) {
            loan.settled = latest;
        }
        Ok(())
    }

    /// The loans numbered `first` or later, newest first.
    fn loans_since(&self, first: usize) -> Vec<Loan> {
        self.state.loans.iter().rev().filter(|loan| loan.id >= first).cloned().collect()
    }

    pub(super) fn end_loans_since(&mut self, first: usize) -> Flow<()> {
        self.loans_since(first).iter().try_for_each(|loan| self.end_loan(loan.id))
    }

    /// Ends the loans numbered `first` or later that neither a variable nor `kept` can reach.
    pub(super) fn end_unreachable_loans(&mut self, first: usize, kept: &Value) -> Flow<()> {
        for loan in self.loans_since(first) {
            let reachable = loan.roots.iter().any(|&(root, _)| {
                matches!(kept, Value::Lent(path) if path.root == root)
                    || self.state.locals.values().any(|path| path.root == root)
                    || !self.loans_from(&Path::whole(root)).is_empty()
            });
            if !reachable {
                self.end_loan(loan.id)?;
            }
        }
        Ok(())
    }
}
