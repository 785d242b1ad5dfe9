import Aeneas.Tactic.Decompose
import Aeneas.Tactic.Step

/-! # Tests of `#decompose` -/

namespace Aeneas.Tests.Decompose

def compute (a b : U32) : Result U32 := do
  let a1 ← a / 3#u32
  let a2 ← a1 + 1#u32
  let b1 ← b / 3#u32
  let b2 ← b1 + 1#u32
  a2 + b2

#decompose compute compute_eq
  letRange 0 2 => third
  letRange 1 2 => third

example (a b : U32) : compute a b = (do let x ← third a; let y ← third b; x + y) := compute_eq a b

@[step] theorem third_spec (a : U32) : third a ⦃ r => r.val = a.val / 3 + 1 ⦄ := by step* [third]

example (a b : U32) : compute a b ⦃ r => r.val = a.val / 3 + b.val / 3 + 2 ⦄ := by
  step* [compute_eq]

/-! A part returns every variable that is used after it, or `()` if there is none. -/

def swap {n : Usize} (a : Array U8 n) (i j : Usize) : Result (Array U8 n) := do
  massert (i ≠ j)
  let (x, back) ← a.index_mut_usize i
  let y ← a.index_usize j
  let a := back y
  a.update j x

#decompose swap swap_eq
  letRange 0 1 => distinct
  letRange 1 2 => reads

noncomputable example : Usize → Usize → Result Unit := distinct
noncomputable example {n : Usize} :
    Array U8 n → Usize → Usize → Result ((U8 × (U8 → Array U8 n)) × U8) := reads

/--
error: #decompose: expected another statement `let x ← …`, but got
  a2 + b2
-/
#guard_msgs in
#decompose compute too_far letRange 3 2 => beyond

/-- error: #decompose: the range is empty -/
#guard_msgs in
#decompose compute nothing letRange 1 0 => empty

/--
error: #decompose: Aeneas.Tests.Decompose.third exists already, and differs from
  fun a => a / 3#u32
-/
#guard_msgs in
#decompose compute clash letRange 0 1 => third

end Aeneas.Tests.Decompose
