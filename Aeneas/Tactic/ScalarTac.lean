import Lean.Meta.Tactic.Simp.BuiltinSimprocs
import Aeneas.Std.Printing
import Aeneas.Std.Properties.Array
import Aeneas.Tactic.Farkas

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

-- The length of a slice that runs to the end has these, and each would cost a split into cases.
attribute [scalar_tac_simps] Nat.min_self Nat.sub_zero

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
  instantiateMVars (← mkExpectedTypeHint proof result.expr)

/-- The facts that `compute` gives about `term`, worked out once in a proof. -/
private def remembered (term : Expr) (compute : MetaM (Array Expr)) : MetaM (Array Expr) := do
  if !term.hasFVar || term.hasMVar then return ← compute
  -- The rewrites may use the instances in scope.
  let key := mkAppN term ((← getLocalInstances).map (·.fvar))
  if let some facts := (factCache.getState (← getEnv)).find? key then return facts
  let facts ← compute
  unless facts.any (·.hasMVar) do
    -- `modifyEnv` would empty Lean's own caches.
    modifyThe Core.State fun state =>
      { state with env := factCache.modifyState state.env (·.insert key facts) }
  return facts

/-- Adds the `@[scalar_fact]` theorems about `term` and its subterms, and about theirs in turn. -/
private partial def addFacts (context : Simp.Context) (term : Expr) :
    StateRefT (ExprSet × Array Expr) MetaM Unit := do
  if !term.hasFVar && term.int?.isSome || (← get).1.contains term then return
  modify fun (seen, facts) => (seen.insert term, facts)
  if term.isArrow then
    addFacts context term.bindingDomain!
    addFacts context term.bindingBody!
  if let names@(_ :: _) ← factTable.about term then
    let found ← remembered term <| names.toArray.filterMapM fun name => do
      let proof ← mkConstWithFreshMVarLevels name
      let (args, _, statement) ← forallMetaTelescope (← inferType proof)
      let some trigger := trigger? statement | return none
      unless ← withReducible (isDefEq trigger term) do return none
      simpFact context (← instantiateMVars (mkAppN proof args))
    for fact in found do
      modify fun (seen, facts) => (seen, facts.push fact)
      addFacts context (← inferType fact)
  for arg in term.getAppArgs do
    if arg.isApp then addFacts context arg

/-- Whether `omega` could learn anything from `statement`. -/
private def isArithmetic (statement : Expr) : MetaM Bool := do
  let statement ← whnfR statement
  if let some (type, _, _) := statement.eq? then
    return [``Nat, ``Int, ``Fin].any (← whnfR type).isAppOf
  return statement.isArrow || statement.getAppFn.constName?.any
    [``LE.le, ``LT.lt, ``Dvd.dvd, ``Not, ``And, ``Or, ``Iff, ``Exists, ``Prod.Lex, ``False].contains

/-- The hypothesis `h` as a statement about numbers, then the bounds on its terms. -/
private def factsOf (context : Simp.Context) (h : Expr) : MetaM (Array Expr) := do
  remembered (mkApp h (← instantiateMVars (← inferType h))) do
    let some part ← arithmeticPart? h | return #[]
    let fact ← simpFact context part
    let statement ← inferType fact
    unless ← isArithmetic statement do return #[]
    return (← (addFacts context statement).run ({}, #[fact])).2.2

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

open Lean.Elab.Tactic.Omega in
/-- A proof of `False` from `problem`, whose facts have been read. This is the search of `omega`,
but with `Farkas.byCases`, so that a needless split does not double the proof. -/
private partial def search (problem : MetaProblem) (changed := true) : OptionT OmegaM Expr := do
  if changed then
    let linear := problem.problem
    let solved ← if linear.possible then linear.elimination else pure linear
    if let some proof := solved.proveFalse? then return ← instantiateMVars (← proof)
  let either :: disjunctions := problem.disjunctions | OptionT.fail
  let_expr Or left right := ← whnfD (← inferType either) | OptionT.fail
  Farkas.byCases either left right fun case => .mk <| Tactic.Omega.withoutModifyingState do
    let (next, added) ← { problem with disjunctions, facts := [case] }.processFacts
    (search next (0 < added)).run

/-- A proof of `False` from `facts`. It is found sooner the earlier those that matter come. -/
private def refute? (facts : Array Expr) : MetaM (Option Expr) := do
  let statements ← facts.mapM inferType
  if let some i := statements.findIdx? (·.isFalse) then return facts[i]!
  -- With a variable for each fact, the proof shows which it needs.
  withLocalDeclsDND (statements.map (`fact, ·)) fun names => do
    let found? ← Tactic.Omega.OmegaM.run (cfg := {}) do
      let (problem, _) ← Tactic.Omega.MetaProblem.processFacts { facts := names.toList }
      (search { problem with disjunctions := problem.disjunctions.reverse }).run
    let some long := found? | return none
    let used := (collectFVars {} long).fvarSet
    let proof := (← Farkas.refute? (names.filter (used.contains ·.fvarId!))).getD long
    mkAuxTheorem (mkConst ``False) (proof.replaceFVars names facts) (zetaDelta := true)

/-- Closes `goal` by linear arithmetic, trying first the hypotheses most likely to matter. If that
fails, the result is the goal `False` that was left, and the facts that did not give it. -/
private def attempt (goal : MVarId) : MetaM (Option (MVarId × Array Expr)) := do
  let context ← simpContext #[`scalar_simps, `scalar_tac_simps]
  let (some goal, _) ← simpTarget goal context (← evaluators) | return none
  let (_, goal) ← goal.intros
  let some goal ← goal.falseOrByContra | return none
  goal.withContext do
    let hyps ← getLocalHyps
    let some negatedGoal := hyps.back? | return some (goal, #[])
    let near ← ancestry (← instantiateMVars (← inferType negatedGoal)) hyps
    let gather (hyps : Array Expr) : MetaM (Array Expr) := do
      let facts ← hyps.reverse.flatMapM (factsOf context)
      return facts.toList.eraseDups.toArray
    let mut facts ← gather near
    let mut proof? ← refute? facts
    if proof?.isNone then
      let all ← gather hyps
      if facts.size < all.size then proof? ← refute? all
      facts := all
    let some proof := proof? | return some (goal, facts)
    goal.assign proof
    return none

/-- Tries to close `goal` by linear arithmetic, and says whether it did. -/
def tryScalarTac (goal : MVarId) : MetaM Bool := do
  let before ← getMCtx
  if ← try pure (← attempt goal).isNone catch _ => pure false then return true
  setMCtx before
  return false

/-- Closes `goal` by linear arithmetic, or fails with the counterexample that `omega` finds. -/
def scalarTac (goal : MVarId) : MetaM Unit := do
  if let some (goal, facts) ← attempt goal then Tactic.Omega.omega facts.toList goal

/-- Proves a goal of linear arithmetic about machine integers, numbers and lengths. -/
elab "scalar_tac" : tactic => Lean.Elab.Tactic.liftMetaFinishingTactic scalarTac

/-- `keep_only h₁ h₂` clears all that these, the instances and the goal do not depend on. -/
elab "keep_only" names:(ppSpace colGt ident)* : tactic => Lean.Elab.Tactic.withMainContext do
  let kept := (← Lean.Elab.Tactic.getFVarIds names) ++ (← getLocalInstances).map (·.fvar.fvarId!)
  Lean.Elab.Tactic.liftMetaTactic1 fun goal => do
    goal.tryClearMany ((← getLCtx).getFVarIds.filter (!kept.contains ·))

end AeneasTactic
