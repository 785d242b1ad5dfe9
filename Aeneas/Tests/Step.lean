import Aeneas.Tactic.Simp
import Aeneas.Tactic.Step

/-! # Tests of `step`, `step*` and the rules for loops -/

namespace Aeneas.Tests.Step

@[scalar_simps] def Q : U64 := 3329#u64

def reduce (x : U64) : Result U64 := do
  let y ← x * 1290168#u64
  let quotient ← y >>> 32#i32
  let z ← quotient * Q
  x - z

@[step] theorem reduce_spec (x : U64) (h : x.val < 2 * Q.val) :
    reduce x ⦃ r => r.val = x.val % 3329 ⦄ := by
  step* [reduce]

/-! ## Names -/

example (x : U64) (h : x.val < 100) : reduce x ⦃ r => r.val ≤ x.val ⦄ := by
  unfold reduce
  step
  guard_hyp y_post : y.val = x.val * 1290168
  step as ⟨q, q_val, _⟩
  guard_hyp q_val : q.val = y.val / 4294967296
  step*

/-- error: step: too many names, as there are only 2 things to name -/
#guard_msgs in
example (x : U64) (h : x.val < 100) : reduce x ⦃ _ => True ⦄ := by
  step as ⟨a, b, c⟩

/-! ## Preconditions -/

/-- One that does not hold is left, before the rest of the program. -/
example (x : U8) (small : ∀ n, n = x.val → n < 9) :
    (do let y ← x + 1#u8; y - x) ⦃ r => r.val = 1 ⦄ := by
  step
  · guard_target = x.val + 1 < 256
    have := small _ rfl
    omega
  · step

example (x : U8) (small : ∀ n, n = x.val → n < 9) : x + 1#u8 ⦃ r => 0 < r.val ⦄ := by
  step* by have := small _ rfl; omega

/--
error: unsolved goals
case h
x : U8
⊢ x.val + 1 < 256
-/
#guard_msgs in
example (x : U8) : (do let _ ← x + 1#u8; ok ()) ⦃ _ => True ⦄ := by step*

example [Cpu] (h : Cpu.has .avx2) (h' : Cpu.has .bmi1) :
    (do Cpu.require [.bmi1, .avx2]; massert (1#u8 < 2#u8); ok 1) ⦃ r => r = 1 ⦄ := by
  step*

example (x y : I16) (h : 0 < x.val ∧ x.val < 100) (hy : y.val = 7) :
    (do let a ← -.x; let b ← a - y; let c ← b * 3#i16; c >>> 1#u32) ⦃ r => r.val < -10 ⦄ := by
  step*

/-! ## Finding the rule -/

def unknown (x : U8) : Result U8 := ok x

/--
error: step: no hypothesis or @[step] theorem is about
  unknown x
-/
#guard_msgs in
example (x : U8) : unknown x ⦃ _ => True ⦄ := by step*

/--
error: step: the goal is not of the form `m ⦃ r => … ⦄`:
  1 = 1
-/
#guard_msgs in
example : 1 = 1 := by step

/--
error: @[step] expects `f … ⦃ … ⦄`, `f … = …` or a definition that returns a `Result`, but got
  1 < 2
-/
#guard_msgs in
@[step] theorem not_a_rule : 1 < 2 := by decide

example (f : U8 → Result U8) (h : ∀ x, f x ⦃ r => r.val ≤ x.val ⦄) (x : U8) :
    (do let a ← f x; x - a) ⦃ r => r.val ≤ x.val ⦄ := by
  step*

theorem unknown_spec (x : U8) (bound : Nat) (h : x.val < bound) :
    unknown x ⦃ r => r.val < bound ⦄ :=
  spec_ok.2 h

/-- A ghost argument comes from a hypothesis, from `using`, or with the theorem. -/
example (x : U8) (h : x.val < 7) :
    (do let a ← unknown x; let b ← unknown a; unknown b) ⦃ r => r.val < 9 ⦄ := by
  fail_if_success step with reduce_spec
  step with unknown_spec
  guard_hyp a_post : a.val < 7
  step [unknown_spec] using 8
  guard_hyp b_post : b.val < 8
  step with unknown_spec (bound := 9)

structure Double (T : Type) where
  double : T → Result T

def Double.u8 : Double U8 := { double := fun x => x + x }

example (x : U8) (h : x.val < 9) : Double.u8.double x ⦃ r => r.val = 2 * x.val ⦄ := by step*

/-! ## Tuples, write-backs and branches -/

def bump (a : Array U8 4#usize) (i : Usize) : Result (U8 × Array U8 4#usize) := do
  let (old, back) ← a.index_mut_usize i
  let new := old.wrapping_add 1#u8
  ok (old, back new)

theorem bump_spec (a : Array U8 4#usize) (i : Usize) (h : i.val < 4) :
    bump a i ⦃ (old, b) => old = a.val[i.val]! ∧ b.val[i.val]! = old.wrapping_add 1#u8 ⦄ := by
  step* [bump]
  simp_lists [old_post]

def distance (x y : U8) (scale : Option U8) : Result U8 := do
  let d ← (if x < y then y - x else x - y)
  match scale with
  | none => ok d
  | some s => if s = 0#u8 then fail .panic else d / s

example (x y : U8) (scale : Option U8) (h : scale ≠ some 0#u8) :
    distance x y scale ⦃ _ => True ⦄ := by
  step* [distance] by simp_all

/--
info: Try this:
  [apply] step [distance]
  · step [distance] -- Aeneas.UScalar.sub_spec: d, d_post, d_post_1
    step [distance]
  · step [distance] -- Aeneas.UScalar.sub_spec: d, d_post, d_post_1
    step [distance]
-/
#guard_msgs (whitespace := lax) in
example (x y : U8) : distance x y none ⦃ r => r.val ≤ max x.val y.val ⦄ := by
  step*? [distance]

example (x y : U8) : distance x y none ⦃ r => r.val ≤ max x.val y.val ⦄ := by
  step [distance]
  · step [distance]
    step [distance]
  · step [distance]
    step [distance]

/-! ## Loops -/

def fill (a : Slice U8) (x : U8) : Result (Slice U8) :=
  forRange 0#usize a.len a fun i a => a.update i x

example (a : Slice U8) (x : U8) : fill a x ⦃ b => ∀ j < a.val.length, b.val[j]! = x ⦄ := by
  step [fill] using fun i b => b.val.length = a.val.length ∧ ∀ j < i, b.val[j]! = x
  step*
  refine ⟨by scalar_tac, fun j _ => ?_⟩
  by_cases j = i.val <;> simp_lists [*]

/--
error: step: cannot infer the ghost argument `invariant` of type
  Nat → Slice U8 → Prop
Give it with `step using …`.
-/
#guard_msgs in
example (a : Slice U8) (x : U8) : fill a x ⦃ _ => True ⦄ := by step [fill]

def countdown (n : U32) : Result U32 :=
  loop (n, 0#u32) fun (n, count) => do
    if n > 0#u32 then
      let n ← n - 1#u32
      let count ← count + 1#u32
      ok (cont (n, count))
    else ok (done count)

example (n : U32) : countdown n ⦃ r => r = n ⦄ := by
  step [countdown] using fun (m, count) => m.val + count.val = n.val, (·.1.val), (· = n)
  step*

def find (a : Slice U8) : Result (ControlFlow Unit Usize) :=
  forRangeBreak 0#usize a.len () fun i _ => do
    let x ← a.index_usize i
    if x = 0#u8 then ok (done i) else ok (cont ())

example (a : Slice U8) : find a ⦃ r => r.Holds (fun _ => True) (a.val[·.val]!.val = 0) ⦄ := by
  step [find] using fun _ _ => True, (a.val[·.val]!.val = 0)
  step*

/-- A loop with fixed bounds can be run instead, and its indices are computed on the way. -/
example (a : Array U8 6#usize) :
    (forRange 0#usize 3#usize a fun i a => do
      let j ← 2#usize * i
      a.update j 0#u8) ⦃ b => b.val[4]! = 0#u8 ∧ b.val[3]! = a.val[3]! ⦄ := by
  step* [forRange_unroll]
  simp_lists [*]

end Aeneas.Tests.Step
