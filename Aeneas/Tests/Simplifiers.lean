import Aeneas.Std.Properties.Bytes
import Aeneas.Tactic.BitVec
import Aeneas.Tactic.Residue

/-! # Tests of `scalar_tac`, `simp_scalar`, `simp_lists`, the conversions and `bv_tac` -/

namespace Aeneas.Tests.Simplifiers

/-! ## `scalar_tac` -/

example (x : U8) (y : I16) : x.val + y.val < 33023 := by scalar_tac
example (x y : U32) (h : x < y) : x ≠ y ∧ y ≠ 0#u32 := by scalar_tac
example (x : U16) : (x &&& 0xfff#u16).val < 4096 := by scalar_tac
example (x : U64) : (x.cast 8).val = x.val % 256 := by scalar_tac
example (x : I16) (h : x.val < 0) : ((x.hcast 16).val : Int) = x.val + 65536 := by scalar_tac
example (x : I8) (h : x.val = 127) : (x.wrapping_add 1#i8).val = -128 := by scalar_tac

example (a : Array U8 32#usize) (s t : Slice U8) (h : t = s.set 0#usize 1#u8)
    (part : s.val = a.val.slice 4 12) : t.len = 8#usize := by
  scalar_tac

/-- A hypothesis that is far from the goal is still found. -/
example (x y z : U8) (h : x < z) (h' : z < y) : x.val + 1 < y.val := by scalar_tac

example (x y : U8) : x.val + y.val < 511 := by
  fail_if_success have : x.val + y.val < 510 := by scalar_tac
  scalar_tac

/--
error: @[scalar_fact]: the left side
  a.succ
does not determine b
-/
#guard_msgs in
@[scalar_fact] theorem loose (a b : Nat) : a.succ ≤ a + b + 1 := by omega

/-- `keep_only` drops a hypothesis that is not named, and keeps what the goal depends on. -/
example (x y : U8) (wanted : x < y) (unwanted : x.val = 3) : y.val ≠ 0 ∧ x.val = 3 := by
  refine ⟨?_, unwanted⟩
  keep_only wanted
  fail_if_success have : x.val = 3 := by assumption
  scalar_tac

/-- What is remembered of the hypotheses in one case is not used in another. -/
example (x : U8) (h : x.val = 1 ∨ x.val = 2) : x.val < 3 := by
  obtain h | h := h
  · have : x.val < 2 := by scalar_tac
    scalar_tac
  · fail_if_success have : x.val < 2 := by scalar_tac
    scalar_tac

/-- Cases that do not matter cost no more than their number. -/
example (f : Nat → Nat) (x y : Nat) (h : x = 1 ∨ x = 2)
    (_ : f 0 - f 1 + (f 2 - f 3) + (f 4 - f 5) + (f 6 - f 7) + (f 8 - f 9) + (f 10 - f 11) +
      (f 12 - f 13) + (f 14 - f 15) + (f 16 - f 17) + (f 18 - f 19) + (f 20 - f 21) = y)
    (h' : x + y ≠ y + 1 ∧ x + y ≠ y + 2) : False := by
  scalar_tac

/-! ## The short proofs behind `scalar_tac` -/

open Lean Meta in
local elab "farkas" : tactic => Lean.Elab.Tactic.liftMetaFinishingTactic fun goal => do
  let some goal ← goal.falseOrByContra | return
  let some proof ← goal.withContext do AeneasTactic.Farkas.refute? (← getLocalHyps) | failure
  goal.assign proof

example (a b c : Nat) (h : a = 3 * b + c) (_ : b * 2 < 10 ∧ c ≤ 1) : a ≠ 15 := by farkas
example (a b : Nat) (_ : b ≤ a ∨ b = 0) : min (a - b) a + b = a := by farkas
example (a : Nat) (_ : a < 32) : a / 2 < 16 ∧ a % 4 ≤ 3 := by farkas

/-- What is false, needs rounding or is about `Int` has no short proof. -/
example (a b : Nat) (z : Int) (_ : z < 0) : 2 * a ≠ 2 * b + 1 ∧ z < 1 := by
  fail_if_success have : a - b + b = a := by farkas
  fail_if_success have : 2 * a ≠ 2 * b + 1 := by farkas
  fail_if_success have : z < 1 := by farkas
  scalar_tac

/-! ## `simp_scalar` -/

example (f : Nat → Nat) (x y : U8) (h : x < y) :
    f (x.val % y.val + min x.val 300) = f (x.val + x.val) := by
  fail_if_success have : f (y.val % x.val) = f y.val := by simp_scalar
  simp_scalar

example (f : Nat → Nat) (x : U16) : f (x &&& 0xfff#u16).val = f (x.val % 4096) := by
  fail_if_success have : f (x &&& 0xffe#u16).val = f (x.val % 4095) := by simp_scalar
  simp_scalar

example (x y : I16) (h : (x.wrapping_add y).val = 5) (small : x.val.natAbs + y.val.natAbs < 100) :
    x.val + y.val = 5 := by
  simp_scalar at h
  exact h

/-! ## `simp_lists` -/

example (a : Array U8 8#usize) (i j : Usize) (x y : U8) (h : i < j) (inside : j.val < 8) :
    ((a.set i x).set j y).val[i.val]! = x := by
  fail_if_success have : (a.set i x).val[0]! = a.val[0]! := by simp_lists
  simp_lists

example (a : Array U8 8#usize) (s : Slice U8) (h : s.val.length = 3) :
    ∀ i < 3, (a.setSlice 2#usize s).val[i + 2]! = s.val[i]! ∧
      (a.setSlice 2#usize s).val[i + 5]! = a.val[i + 5]! := by
  simp_lists [Nat.add_sub_cancel]

example (x : U32) : (x.to_be_bytes 4#usize).val[0]!.val = x.val / 16777216 % 256 := by simp_lists

/-! ## Conversions -/

example (x y : U8) (h : (x.val + y.val) % 256 = 3) : x.wrapping_add y = 3#u8 := by
  valify
  exact h

example (x y : U8) (h : x.bv + y.bv = ~~~x.bv) : x.wrapping_add y = ~~~x := by
  bvify
  exact h

example (r a b : Int) (h : r * 2 ^ 16 % 3329 = a * (b * 65536 % 3329) % 3329) :
    r % 3329 = a * b % 3329 := by
  residify 3329 at h ⊢
  grind

/-! ## `bv_tac` -/

example (a b c : U64) : a ^^^ (~~~b &&& c) = (a ^^^ c) ^^^ (b &&& c) := by bv_tac

example (x left right : U64) (hl : left.bv = x.bv <<< 7) (hr : right.bv = x.bv >>> 57) :
    left ||| right = x.rotate_left 7#u32 := by
  bv_tac [hl, hr]

/-- Twelve bits survive a trip through two bytes. -/
example (x : U16) :
    (x.cast 8).cast 16 ||| (((x.wrapping_shr 8#u32).cast 8 &&& 15#u8).cast 16).wrapping_shl 8#u32 =
      x &&& 0xfff#u16 := by
  bv_tac

example (x : I8) : (x.cast 16).wrapping_shr 15#u32 = (x.wrapping_shr 7#u32).cast 16 := by bv_tac

/--
error: bv_tac: bit 7 may differ:
  false = x.bv.getLsbD 7
-/
#guard_msgs in
example (x : U8) : x &&& 127#u8 = x := by bv_tac

/--
error: bv_tac: expected an equation between words, but got
  x.val < 256
-/
#guard_msgs in
example (x : U8) : x.val < 256 := by bv_tac

end Aeneas.Tests.Simplifiers
