import Lean.Elab.Tactic.Omega
import Lean.Meta.Tactic.Simp.BuiltinSimprocs
import Aeneas.Std.Printing
import Aeneas.Std.Properties.Array

/-!
# `scalar_tac`

Linear arithmetic on machine integers and lengths: it rewrites the goal and the hypotheses into
statements about numbers, adds the bounds that the types give, and calls `omega`.
-/

open Lean Meta Elab
open Aeneas hiding Array

namespace AeneasTactic

attribute [scalar_simps] Nat.reduceAdd Nat.reduceSub Nat.reduceMul Nat.reduceDiv Nat.reduceMod
  Nat.reducePow Nat.reduceAnd Nat.reduceOr Nat.reduceXor Nat.reduceShiftLeft Nat.reduceShiftRight
  Nat.reduceLT Nat.reduceLeDiff Nat.reduceEqDiff Int.reduceNeg Int.reduceAdd Int.reduceSub
  Int.reduceMul Int.reduceDiv Int.reduceMod Int.reducePow Int.reduceBmod Int.reduceLT Int.reduceLE
  Int.reduceEq Int.reduceToNat Int.reduceAbs Int.cast_ofNat_Int if_true if_false

/-- Lean's usual evaluators of closed terms, but for the one that writes out `[x; n]`. -/
def evaluators : MetaM Simp.SimprocsArray :=
  return #[(← Simp.getSimprocs).erase ``List.reduceReplicate]

/-- A context for `simp` that holds the named simp sets and nothing else. -/
def simpContext (sets : Array Name) : MetaM Simp.Context := do
  let theorems ← sets.mapM fun set => do
    let some extension ← getSimpExtension? set | throwError "there is no simp set {set}"
    extension.getTheorems
  Simp.mkContext { failIfUnchanged := false } theorems (← getSimpCongrTheorems)

/-- The part of the hypothesis `h` that could be of use to `omega`. -/
private def arithmeticPart? (h : Expr) : MetaM (Option Expr) := do
  let statement ← whnfR (← instantiateMVars (← inferType h))
  if statement.isForall then
    return if statement.isArrow then some h else none
  if statement.isAppOf ``Result.spec then return none
  let some (type, _, _) := statement.eq? | return some h
  match (← whnfR type).getAppFn.constName? with
  | some ``List => return some (← mkAppM ``List.length_congr #[h])
  | some ``Slice => return some (← mkAppM ``Slice.length_congr #[h])
  | some ``Aeneas.Array | some ``BitVec => return none
  | _ => return some h

/-- Rewrites the statement that `proof` proves. -/
private def simpFact (context : Simp.Context) (proof : Expr) : MetaM Expr := do
  let statement ← instantiateMVars (← inferType proof)
  let (result, _) ← simp statement context (← evaluators)
  let proof ← if let some same := result.proof? then mkEqMP same proof else pure proof
  mkExpectedTypeHint proof result.expr

/-- Adds the `@[scalar_fact]` theorems about `term` and its subterms, and about theirs in turn. -/
private partial def addFacts (context : Simp.Context) (term : Expr) :
    StateRefT (ExprSet × List Expr) MetaM Unit := do
  if !term.hasFVar && term.int?.isSome || (← get).1.contains term then return
  modify fun (seen, facts) => (seen.insert term, facts)
  if term.isArrow then
    addFacts context term.bindingDomain!
    addFacts context term.bindingBody!
  for name in ← factTable.about term do
    let proof ← mkConstWithFreshMVarLevels name
    let (args, _, statement) ← forallMetaTelescope (← inferType proof)
    let some trigger := trigger? statement | continue
    if ← withReducible (isDefEq trigger term) then
      let fact ← simpFact context (← instantiateMVars (mkAppN proof args))
      modify fun (seen, facts) => (seen, fact :: facts)
      addFacts context (← inferType fact)
  for arg in term.getAppArgs do
    if arg.isApp then addFacts context arg

/-- The hypotheses that say how the variables of `statement` came about: those whose latest
variable is one of them, and so on backwards. -/
private def ancestry (statement : Expr) (hyps : Array Expr) : MetaM (Array Expr) := do
  let mut needed := collectFVars {} statement
  let mut found := #[]
  let locals ← getLCtx
  for h in hyps.reverse do
    let type ← instantiateMVars (← inferType h)
    let latest? := (collectFVars {} type).fvarIds.getMax? fun x y =>
      (locals.get! x).index < (locals.get! y).index
    if latest?.all needed.fvarSet.contains then
      needed := collectFVars needed type
      found := found.push h
  return found.reverse

/-- Closes `goal`, which is `False`, by `omega` on `hyps`. -/
private def refute (context : Simp.Context) (goal : MVarId) (hyps : Array Expr) : MetaM Unit := do
  let mut facts := []
  for h in hyps do
    let some part ← arithmeticPart? h | continue
    let fact ← simpFact context part
    if (← inferType fact).isFalse then return ← goal.assign fact
    facts := fact :: facts
  let statements ← facts.mapM inferType
  let (_, _, allFacts) ← (statements.forM (addFacts context)).run ({}, facts)
  let proof ← mkFreshExprSyntheticOpaqueMVar (mkConst ``False)
  Lean.Elab.Tactic.Omega.omega allFacts proof.mvarId!
  goal.assign (← mkAuxTheorem (mkConst ``False) (← instantiateMVars proof) (zetaDelta := true))

/-- Closes `goal` by linear arithmetic. The hypotheses most likely to matter are tried first. -/
def scalarTac (goal : MVarId) : MetaM Unit := do
  let context ← simpContext #[`scalar_simps, `scalar_tac_simps]
  let (some goal, _) ← simpTarget goal context (← evaluators) | return
  let (_, goal) ← goal.intros
  let some goal ← goal.falseOrByContra | return
  goal.withContext do
    let hyps ← getLocalHyps
    let some negatedGoal := hyps.back? | refute context goal hyps
    let near ← ancestry (← instantiateMVars (← inferType negatedGoal)) hyps
    try refute context goal near
    catch error => if near.size < hyps.size then refute context goal hyps else throw error

/-- Proves a goal of linear arithmetic about machine integers, numbers and lengths. -/
elab "scalar_tac" : tactic => Lean.Elab.Tactic.liftMetaFinishingTactic scalarTac

/-- `keep_only h₁ h₂` clears all that these, the instances and the goal do not depend on. -/
elab "keep_only" names:(ppSpace colGt ident)* : tactic => Lean.Elab.Tactic.withMainContext do
  let kept := (← Lean.Elab.Tactic.getFVarIds names) ++ (← getLocalInstances).map (·.fvar.fvarId!)
  Lean.Elab.Tactic.liftMetaTactic1 fun goal => do
    goal.tryClearMany ((← getLCtx).getFVarIds.filter (!kept.contains ·))

end AeneasTactic
