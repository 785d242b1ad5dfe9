import Proofs.Arch.Portable
import Proofs.Arch.X86
import Proofs.MLKEM.Reduce

/-!
# What is proved of ML-KEM: its arithmetic modulo q = 3329

Each theorem is about the code of `rust/src/mlkem/kernels/reduce.rs`, on each of the three backends.
`m ⦃ r => P ⦄` says that `m` returns some `r` such that `P`, with no panic or illegal instruction.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch qedcrypt.mlkem.kernels.reduce Shell.arch.detect
open lanes (I16Lanes)

/-- `Backend ops lane`: `ops` is the vector type of a backend that this processor can run, and
`lane v i` is lane `i` of the vector `v`. -/
inductive Backend [Cpu] : {V : Type} → I16Lanes V → (V → Nat → I16) → Prop
  | portable : Backend portable.I16x8.I16Lanes fun v i => v._0.val[i]!
  | avx2 : has_avx2 = ok true → Backend x86.ymm.Ymm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩
  | avx512 : has_avx512 = ok true → Backend x86.zmm.Zmm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩

/-- The twiddle of `factor` holds `factor · 2¹⁶` modulo q, at most 1664 in size, and that times
q⁻¹ modulo 2¹⁶. -/
theorem twiddle_correct (factor : U16) :
    Twiddle_i16.new factor ⦃ t =>
      t.value.val % 3329 = factor.val * 2 ^ 16 % 3329 ∧ t.value.val.natAbs ≤ 1664 ∧
      t.times_q_inverse = t.value.wrapping_mul (-3327)#i16 ⦄ :=
  Twiddle.new_spec factor

section

variable [Cpu] {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16}

theorem Backend.arithmetic : Backend ops lane → I16Arithmetic ops lane
  | .portable => portable_arithmetic
  | .avx2 detected => avx2_arithmetic detected
  | .avx512 detected => avx512_arithmetic detected

/-- With a twiddle in each lane of `b`, each lane of the result is `a · b · 2⁻¹⁶` modulo q, and at
most `|a · b| / 2¹⁶ + q / 2` in size. -/
theorem montgomery_mul_correct (backend : Backend ops lane) (token : ops.Token)
    (a : V) (b : Twiddle V)
    (twiddle : ∀ i < ops.LANES.val,
      lane b.times_q_inverse i = (lane b.value i).wrapping_mul (-3327)#i16) :
    montgomery_mul ops token a b ⦃ r => ∀ i < ops.LANES.val,
      let product := (lane a i).val * (lane b.value i).val
      (lane r i).val * 2 ^ 16 % 3329 = product % 3329 ∧
      (lane r i).val.natAbs * 2 ^ 16 ≤ product.natAbs + 2 ^ 15 * 3329 ⦄ :=
  have := backend.arithmetic
  montgomery_mul_spec token a b twiddle

/-- Given the halves of a number `x i` in each lane `i`, that lane of the result is `x i · 2⁻¹⁶`
modulo q, and at most `|x i| / 2¹⁶ + q / 2` in size. That bound must be below 2¹⁵, as it is for
`|x i| ≤ 2³⁰`. -/
theorem montgomery_reduce_correct (backend : Backend ops lane) (token : ops.Token)
    (low high : V) (x : Nat → Int)
    (lows : ∀ i < ops.LANES.val, (lane low i).val = (x i).bmod (2 ^ 16))
    (highs : ∀ i < ops.LANES.val, (lane high i).val = x i / 2 ^ 16)
    (small : ∀ i < ops.LANES.val, (x i).natAbs + 2 ^ 15 * 3329 < 2 ^ 31) :
    montgomery_reduce ops token low high ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val * 2 ^ 16 % 3329 = x i % 3329 ∧
      (lane r i).val.natAbs * 2 ^ 16 ≤ (x i).natAbs + 2 ^ 15 * 3329 ⦄ :=
  have := backend.arithmetic
  montgomery_reduce_spec token low high x lows highs small

/-- Each lane of the result is the integer nearest to `a / q`, for every `a`. -/
theorem barrett_quotient_correct (backend : Backend ops lane) (token : ops.Token) (a : V) :
    barrett_quotient ops token a ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = ((lane a i).val + 1664) / 3329 ⦄ :=
  have := backend.arithmetic
  barrett_quotient_spec token a

/-- Each lane of the result is `a` modulo q, in `0..q`, for every `a`. -/
theorem barrett_reduce_correct (backend : Backend ops lane) (token : ops.Token) (a : V) :
    barrett_reduce ops token a ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = (lane a i).val % 3329 ⦄ :=
  have := backend.arithmetic
  barrett_reduce_spec token a

/-! ## The hypotheses can be met -/

/-- Any twiddle that the library makes suits `montgomery_mul_correct`. -/
example (backend : Backend ops lane) (token : ops.Token) (a : V) (factor : U16) :
    (do montgomery_mul ops token a (← Twiddle_i16.splat ops (← Twiddle_i16.new factor) token))
      ⦃ _ => True ⦄ := by
  have := backend.arithmetic
  step* [montgomery_mul_correct] by simp_scalar [*]

/-- The halves of any `x` up to 2³⁰ in size suit `montgomery_reduce_correct`. -/
example (backend : Backend ops lane) (token : ops.Token) (x : Int) (small : x.natAbs ≤ 2 ^ 30) :
    (do montgomery_reduce ops token (← ops.splat token x#i16) (← ops.splat token (x / 65536)#i16))
      ⦃ _ => True ⦄ := by
  have := backend.arithmetic
  step*
  step with montgomery_reduce_correct backend (x := fun _ => x) by simp_scalar [*]

end

/-- The portable backend runs on a processor with no features. -/
example (a : portable.I16x8) :=
  letI : Cpu := ⟨.other, fun _ => false⟩
  And.intro (barrett_quotient_correct .portable {} a) (barrett_reduce_correct .portable {} a)

/-- The others run on one that has theirs. -/
example (a : x86.ymm.Ymm) :=
  letI : Cpu := ⟨.x86_64, [.sse2, .avx, .avx2, .bmi1, .bmi2, .popcnt].contains⟩
  barrett_reduce_correct (.avx2 rfl) ⟨()⟩ a

example (a : x86.zmm.Zmm) :=
  letI : Cpu := ⟨.x86_64, [.sse2, .avx, .avx2, .avx512f, .avx512vl, .avx512bw].contains⟩
  barrett_reduce_correct (.avx512 rfl) ⟨()⟩ a

end Proofs.MLKEM
