import Aeneas.Tactic.ScalarTac

/-!
# `simp_scalar` and `simp_lists`

`simp` with a small set of conditional rewrites, whose conditions `scalar_tac` proves.
-/

open Lean Meta Parser.Tactic

namespace AeneasTactic

attribute [simp_scalar_simps] Nat.mod_eq_of_lt Nat.div_eq_of_lt Nat.min_eq_left Nat.min_eq_right
  Nat.max_eq_left Nat.max_eq_right Nat.sub_eq_zero_of_le Nat.sub_add_cancel Nat.add_sub_cancel'
  Nat.add_sub_cancel Nat.add_sub_cancel_left Nat.shiftLeft_eq Nat.shiftRight_eq_div_pow
  Int.emod_eq_of_lt Int.bmod_eq_of_le Int.toNat_of_nonneg Int.tdiv_eq_ediv_of_nonneg
  Int.tmod_eq_emod_of_nonneg

attribute [simp_scalar_simps, simp_lists_simps] if_pos if_neg Nat.add_zero Nat.zero_add Nat.sub_zero
  Nat.sub_self

/-- `x & (2ᵏ - 1)` is a remainder, for a mask that is written as a number. -/
@[simp_scalar_simps] theorem and_mask (x mask : Nat) (h : mask + 1 = 2 ^ (mask + 1).log2) :
    x &&& mask = x % (mask + 1) := by
  rw [h, ← Nat.and_two_pow_sub_one_eq_mod, ← h, Nat.add_sub_cancel]

/-- `scalar_tac` for the condition of a rewrite. One without variables is just evaluated. -/
private def proveCondition (goal : MVarId) : MetaM Bool := do
  let context ← simpContext #[`scalar_simps]
  let (some goal, _) ← simpTarget goal context (← evaluators) | return true
  let condition ← instantiateMVars (← goal.getType)
  if condition.hasExprMVar then return false
  if condition.hasFVar then return ← withReducible goal.assumptionCore <||> tryScalarTac goal
  let truth ← ofExceptKernelException (Kernel.whnf (← getEnv) {} (← mkDecide condition))
  unless truth.isConstOf ``true do return false
  goal.assign (← mkDecideProof condition)
  return true

/-- Proves the condition of a rewrite, or leaves it. To fail would undo what `scalar_tac` has worked
out about the hypotheses, which the next condition needs too. -/
elab "scalar_condition" : tactic => Lean.Elab.Tactic.liftMetaTactic fun goal => do
  let copy ← mkFreshExprSyntheticOpaqueMVar (← goal.getType)
  unless ← proveCondition copy.mvarId! do return [goal]
  goal.assign copy
  return []

/-- Further rewrites, as `simp` takes them. -/
syntax rewrites := " [" (simpStar <|> simpErase <|> simpLemma),* "]"

/-- The rewrites in the list, if there is one. -/
def rewritesIn (list? : Option (TSyntax ``rewrites)) :
    Syntax.TSepArray [``simpStar, ``simpErase, ``simpLemma] "," :=
  ⟨(list?.map (·.raw[1].getArgs)).getD #[]⟩

/-- Simplifies arithmetic by what the hypotheses imply: `a % n` to `a` if `a < n`, and so on. -/
macro "simp_scalar" more:(rewrites)? place:(location)? : tactic =>
  `(tactic| simp +contextual (disch := scalar_condition) only
    [scalar_simps, simp_scalar_simps, $(rewritesIn more),*] $(place)?)

/-- Simplifies elements and lengths of lists: `(l.set i x)[j]!` to `l[j]!` if `i ≠ j`, and so on. -/
macro "simp_lists" more:(rewrites)? place:(location)? : tactic =>
  `(tactic| simp +contextual (disch := scalar_condition) only
    [scalar_simps, simp_lists_simps, $(rewritesIn more),*] $(place)?)

end AeneasTactic
