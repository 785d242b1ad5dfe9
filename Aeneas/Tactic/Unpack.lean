import Aeneas.Tactic.ScalarTac

/-!
# Introducing the results of a step

`unpack` brings a result and its postcondition into the context, taken apart and named.
-/

open Lean Meta
open Aeneas hiding Array

namespace AeneasTactic

universe u v

theorem forall_pair {α : Type u} {β : Type v} (p : α × β → Prop) (h : ∀ a b, p (a, b)) : ∀ x, p x :=
  fun (a, b) => h a b

theorem forall_unit (p : Unit → Prop) (h : p ()) : ∀ x, p x := fun () => h
theorem imp_true (r : Prop) (h : r) : True → r := fun _ => h
theorem imp_and (p q r : Prop) (h : p → q → r) : p ∧ q → r := fun ⟨hp, hq⟩ => h hp hq
theorem imp_eq {p q : Prop} (same : p = q) (r : Prop) (h : q → r) : p → r := same ▸ h

theorem imp_exists {α : Sort u} (p : α → Prop) (r : Prop) (h : ∀ x, p x → r) : Exists p → r :=
  fun ⟨x, hx⟩ => h x hx

theorem imp_unsigned {w : Nat} (x : UScalar w) (n : Nat) (r : Prop) (h : x = .ofNat w n → r) :
    x.val = n → r :=
  fun same => h (same ▸ UScalar.ofNat_val.symm)

theorem imp_signed {w : Nat} (x : IScalar w) (n : Int) (r : Prop) (h : x = .ofInt w n → r) :
    x.val = n → r :=
  fun same => h (same ▸ IScalar.ofInt_val.symm)

/-- Reduces `goal` to the premise of `rule`, a proof of `premise → goal`. -/
def reduceTo (goal : MVarId) (rule : Expr) : MetaM MVarId := do
  let .forallE _ premise _ _ ← whnfCore (← inferType rule) | throwError "expected an implication"
  let next ← mkFreshExprSyntheticOpaqueMVar premise.headBeta (← goal.getTag)
  goal.assign (mkApp rule next)
  return next.mvarId!

/-- How the things that `unpack` introduces are named. -/
structure Naming where
  /-- What is left of the user's names, if there were any. -/
  given : Option (List Name) := none
  /-- What is left of the program's names for the parts of the result. -/
  hints : List Name := []
  /-- The values introduced so far. -/
  values : Array Expr := #[]
  /-- The names of all that was introduced and is still there. -/
  used : Array Name := #[]

/-- A binder of the goal that is yet to be introduced. -/
structure Binder where
  name : Name
  simplified := false

/-- `name`, unless a user could not write it. -/
def readableName (name fallback : Name) : Name :=
  if name.hasMacroScopes || name.isAnonymous || name.isInternal then fallback else name

private def nextName (default : Name) : StateRefT Naming MetaM Name := do
  let mut name := (← getLCtx).getUnusedName default
  if let some (given :: rest) := (← get).given then
    modify ({ · with given := some rest })
    unless given.isAnonymous do name := given
  modify fun naming => { naming with used := naming.used.push name }
  return name

/-- If the premise `fact` of `goal` defines a new value as a write-back function or as a number,
puts that in the value's place. -/
private def substitute? (goal : MVarId) (fact rest : Expr) :
    StateRefT Naming MetaM (Option MVarId) := do
  let some (type, left, right) := fact.eq? | return none
  let naming ← get
  let value := if left.isApp then left.appArg! else left
  if naming.given.isSome || !naming.values.contains value || right.containsFVar value.fvarId! then
    return none
  let goal ←
    if left.isFVar && type.isForall then pure goal
    else if left.isAppOf ``UScalar.val && right.nat?.isSome then
      reduceTo goal (← mkAppM ``imp_unsigned #[value, right, rest])
    else if left.isAppOf ``IScalar.val && right.int?.isSome then
      reduceTo goal (← mkAppM ``imp_signed #[value, right, rest])
    else return none
  set { naming with used := naming.used.erase (← value.fvarId!.getUserName) }
  let (h, goal) ← goal.intro1
  return (← substCore goal h).2

/-- Introduces the first binders of `goal`, splitting tuples, `∧` and `∃`. The result is `none` if a
hypothesis is plainly false, which closes the goal. -/
partial def unpack (goal : MVarId) : List Binder → StateRefT Naming MetaM (Option MVarId)
  | [] => return goal
  | binder :: later => goal.withContext do
    let .forallE name type rest info ← whnfR (← instantiateMVars (← goal.getType))
      | throwError "expected a binder"
    let proceed (rule : Name) (args : Array Expr) (binders : List Binder) := do
      unpack (← reduceTo goal (← mkAppM rule args)) (binders ++ later)
    let introduce (default : Name) : StateRefT Naming MetaM (Option MVarId) := do
      let (x, goal) ← goal.intro (← nextName default)
      modify fun naming => { naming with values := naming.values.push (.fvar x) }
      unpack goal later
    unless ← isProp type do
      let motive := Expr.lam name type rest info
      let shape ← whnfR type
      if shape.isAppOf ``Prod then return ← proceed ``forall_pair #[motive] [binder, binder]
      let hints := (← get).hints
      modify ({ · with hints := hints.tail })
      if shape.isConstOf ``PUnit then return ← proceed ``forall_unit #[motive] []
      return ← introduce (hints.headD binder.name)
    if rest.hasLooseBVars then return ← introduce binder.name
    unless binder.simplified do
      let (result, _) ← simp type (← simpContext #[`scalar_simps]) (← evaluators)
      let same ← mkExpectedTypeHint (← result.getProof) (← mkEq type result.expr)
      return ← proceed ``imp_eq #[same, rest] [{ binder with simplified := true }]
    match_expr type with
    | True => proceed ``imp_true #[rest] []
    | False =>
      goal.assign (mkApp (mkConst ``False.elim [.zero]) rest)
      return none
    | And p q => proceed ``imp_and #[p, q, rest] [binder, binder]
    | Exists _ p =>
      let witness := if p.isLambda then readableName p.bindingName! `x else `x
      proceed ``imp_exists #[p, rest] [{ name := witness }, binder]
    | _ =>
      let some goal ← substitute? goal type rest | introduce binder.name
      unpack goal later

end AeneasTactic
