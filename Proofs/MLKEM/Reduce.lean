import Aeneas.Extracted.MLKEM.Kernels.Reduce
import Proofs.Arch.Lanes
import Proofs.Arithmetic.Barrett
import Proofs.Arithmetic.Montgomery

/-! # Montgomery and Barrett reduction modulo 3329, for any vector that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem.poly qedcrypt.mlkem.kernels.reduce

attribute [scalar_simps] Q Q_INVERSE BARRETT_FACTOR

/-- `r` is `x · 2⁻¹⁶` modulo q, and at most `|x| / 2¹⁶ + q / 2` in size. -/
def Reduced (x r : Int) : Prop :=
  r * 2 ^ 16 % 3329 = x % 3329 ∧ r.natAbs * 2 ^ 16 ≤ x.natAbs + 2 ^ 15 * 3329

/-- The arithmetic of both Montgomery kernels, whose last subtraction does not wrap. -/
theorem reduced_montgomery {x : Int} (small : x.natAbs + 2 ^ 15 * 3329 < 2 ^ 31) :
    Reduced x ((x / 65536 - (x * -3327).bmod 65536 * 3329 / 65536).bmod 65536) := by
  have inverts : ((65536 : Nat) : Int) ∣ (3329 : Nat) * -3327 - 1 := by decide
  have bound := Montgomery.reduce_bound (by decide) inverts x
  show Reduced x ((Montgomery.reduce 65536 3329 (-3327) x).bmod 65536)
  rw [Int.bmod_eq_of_le (by omega) (by omega)]
  exact ⟨Montgomery.reduce_congruent inverts x, bound⟩

@[step] theorem Twiddle.new_spec (factor : U16) :
    Twiddle_i16.new factor ⦃ t =>
      t.value.val % 3329 = factor.val * 2 ^ 16 % 3329 ∧ t.value.val.natAbs ≤ 1664 ∧
      t.times_q_inverse = t.value.wrapping_mul (-3327)#i16 ⦄ := by
  step* [Twiddle_i16.new] by simp_scalar [*] at h ⊢; omega

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [I16Arithmetic ops lane]

@[step] theorem Twiddle.splat_spec (t : Twiddle I16) (token : ops.Token) :
    Twiddle_i16.splat ops t token ⦃ r => ∀ i < ops.LANES.val,
      lane r.value i = t.value ∧ lane r.times_q_inverse i = t.times_q_inverse ⦄ := by
  step* [Twiddle_i16.splat] by simp_scalar [*]

@[step] theorem montgomery_mul_spec [I16Montgomery ops lane] (token : ops.Token) (a : V)
    (b : Twiddle V) (twiddle : ∀ i < ops.LANES.val,
      lane b.times_q_inverse i = (lane b.value i).wrapping_mul (-3327)#i16)
    (notLeast : ∀ i < ops.LANES.val, (lane b.value i).val ≠ -2 ^ 15) :
    montgomery_mul ops token a b ⦃ r => ∀ i < ops.LANES.val,
      Reduced ((lane a i).val * (lane b.value i).val) (lane r i).val ⦄ := by
  iterate 2 step [montgomery_mul]
  step [I16Montgomery.mul_high_difference]
  · refine fun i inside => ⟨notLeast i inside, ?_⟩
    simp only [*, scalar_simps, Int.mul_bmod_bmod, ← Int.mul_assoc]
    generalize (lane a i).val * (lane b.value i).val = x
    have := Int.dvd_bmod_sub_self (x := x * -3327) (m := 65536)
    omega
  intro i _
  simp only [*, scalar_simps, Int.mul_bmod_bmod, ← Int.mul_assoc]
  have := (lane a i).natAbs_mul_le (lane b.value i)
  exact reduced_montgomery (by omega)

@[step] theorem montgomery_reduce_spec (token : ops.Token) (low high : V) (x : Nat → Int)
    (lows : ∀ i < ops.LANES.val, (lane low i).val = (x i).bmod (2 ^ 16))
    (highs : ∀ i < ops.LANES.val, (lane high i).val = x i / 2 ^ 16)
    (small : ∀ i < ops.LANES.val, (x i).natAbs + 2 ^ 15 * 3329 < 2 ^ 31) :
    montgomery_reduce ops token low high ⦃ r => ∀ i < ops.LANES.val,
      Reduced (x i) (lane r i).val ⦄ := by
  step* [montgomery_reduce]
  intro i inside
  simp only [*, scalar_simps, Int.bmod_mul_bmod]
  exact reduced_montgomery (small i inside)

@[step] theorem barrett_quotient_spec (token : ops.Token) (a : V) :
    barrett_quotient ops token a ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = ((lane a i).val + 1664) / 3329 ⦄ := by
  step* [barrett_quotient]
  intro i _
  simp_scalar [*]
  have nearest := Barrett.quotient_nearest (q := 3329) (half := 2 ^ 25) (factor := 20159)
    (a := (lane a i).val) (by decide) (by scalar_tac)
  have stages (n : Int) : (n / 65536 + 512) / 1024 = (n + 2 ^ 25) / (2 * 2 ^ 25) := by omega
  rw [stages, ← Barrett.quotient]
  omega

@[step] theorem barrett_reduce_spec (token : ops.Token) (a : V) :
    barrett_reduce ops token a ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = (lane a i).val % 3329 ⦄ := by
  step* [barrett_reduce]
  intro i _
  simp_scalar [*, Int.sub_bmod_bmod, IScalar.val_sign_and]
  omega

end Proofs.MLKEM
