import Aeneas.Extracted.MLDSA.Kernels.Rounding
import Proofs.Arch.Signed
import Proofs.MLDSA.Poly
import Spec.MLDSA.Properties.Rounding

/-! # High and low parts, for any vector that meets the contract -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.arch.signed qedcrypt.mldsa qedcrypt.mldsa.kernels Spec.MLDSA I32Vector

attribute [local scalar_simps] poly.Q poly.DROPPED_BITS params.NARROW_GAMMA2

variable {γ₂ : I32} (P : ParameterSet)

private theorem γ₂_values : P.γ₂ = 95232 ∨ P.γ₂ = 261888 := by cases P <;> decide

private theorem high_values_spec (same : γ₂.val = P.γ₂) :
    rounding.high_values γ₂ ⦃ r => P.γ₂ = 95232 ∧ r.val = 44 ∨ P.γ₂ = 261888 ∧ r.val = 16 ⦄ := by
  have := γ₂_values P
  step* [rounding.high_values]

@[step] theorem use_hint_spec {high low : I32} (r : Zq) (same : γ₂.val = P.γ₂)
    (upper : high.val = HighBits P r) (lower : low.val = LowBits P r) :
    rounding.use_hint γ₂ high low ⦃ x => x.val = UseHint P true r ⦄ := by
  have range := (Decompose_spec P r).2.1
  rw [← HighBits, ← upper] at range
  rw [UseHint_true, ← upper, ← lower]
  clear upper lower
  step [rounding.use_hint, high_values_spec] using P as ⟨values, choices⟩
  have count : (((q - 1) / (2 * P.γ₂) : Nat) : Int) = values.val := by
    obtain ⟨h, value⟩ | ⟨h, value⟩ := choices <;> rw [h, value] <;> rfl
  rw [count] at range ⊢
  clear count same
  obtain ⟨-, value⟩ | ⟨-, value⟩ := choices <;> rw [value] at range ⊢ <;> step*

namespace Arithmetic

/-! ## The arithmetic of one lane -/

private theorem power2round_eq (r : Zq) :
    let r₁ := ((r.val : Int) + 4095).bmod 4294967296 / 8192
    (r.val - (r₁ * 8192).bmod 4294967296).bmod 4294967296 = (Power2Round r).2 ∧
      r₁ = (Power2Round r).1 := by
  have := r.isLt
  simp (disch := omega) only [Int.bmod_eq_of_le, Power2Round, modPM, d, Nat.reducePow,
    Int.reducePow]
  omega

/-- The reciprocals are exact. -/
private theorem quotient_eq {x : Int} (range : 0 ≤ x ∧ x < 17000) :
    (x * 90201).bmod 4294967296 / 33554432 = x / 372 ∧
      (x * 32801).bmod 4294967296 / 33554432 = x / 1023 := by
  rw [Int.bmod_eq_of_le (by omega) (by omega), Int.bmod_eq_of_le (by omega) (by omega)]
  constructor <;> omega

private theorem decompose_eq (r : Zq) {reciprocal values : Int}
    (constants : P.γ₂ = 95232 ∧ reciprocal = 90201 ∧ values = 44 ∨
      P.γ₂ = 261888 ∧ reciprocal = 32801 ∧ values = 16) :
    let dividend := (r.val + (P.γ₂ - 1 : Int)).bmod 4294967296 / 512
    let r₁ := (dividend * reciprocal).bmod 4294967296 / 33554432
    let r₀ := (r.val - (r₁ * (2 * P.γ₂)).bmod 4294967296).bmod 4294967296
    let wraps := (values - 1 - r₁).bmod 4294967296 < 0
    (r₁ - if wraps then r₁ else 0).bmod 4294967296 = HighBits P r ∧
      (r₀ - if wraps then 1 else 0).bmod 4294967296 = LowBits P r := by
  intro dividend r₁
  have := r.isLt
  have nearest : 0 ≤ r₁ ∧ r₁ ≤ values ∧ r₁ * (2 * P.γ₂) = r.val - modPM r.val (2 * P.γ₂) := by
    obtain ⟨h, rfl, rfl⟩ | ⟨h, rfl, rfl⟩ := constants
    all_goals
      have plain : dividend = (r.val + (P.γ₂ - 1 : Int)) / 512 :=
        congrArg (· / 512) (Int.bmod_eq_of_le (by omega) (by omega))
      simp only [r₁, quotient_eq (x := dividend) (by omega), modPM, h]
      clear r₁
      clear_value dividend
      omega
  clear_value r₁
  clear dividend
  simp only [HighBits, LowBits, Decompose, apply_ite Prod.fst, apply_ite Prod.snd]
  generalize modPM _ _ = low at nearest
  obtain ⟨h, -, rfl⟩ | ⟨h, -, rfl⟩ := constants
  all_goals
    simp only [h, scalar_simps] at nearest ⊢
    simp (disch := omega) only [Int.bmod_eq_of_le]
    omega

/-! ## The kernels -/

variable {V : Type} {ops : I32Lanes V} {lane : V → Nat → I32} {wide : ops.Wide → Nat → I64}
  [vector : I32Vector ops lane wide] {token : ops.Token} {f high low : poly.Poly} {F : Poly}
  {size : Nat}

include vector

private theorem normalize_spec {a : V} (A : Nat → Zq)
    (stands : ∀ k < ops.LANES.val, Stands 8380416 (lane a k) (A k)) :
    rounding.normalize ops token a ⦃ r => ∀ k < ops.LANES.val, (lane r k).val = (A k).val ⦄ := by
  step* [rounding.normalize]
  intro k inside
  have small := (stands k inside).2
  rw [← (stands k inside).emod]
  simp only [*, scalar_simps]
  keep_only small
  scalar_tac

/-- The loop that both kernels share, which fills two polynomials with `first` and `second` of each
coefficient of `F`. -/
private theorem two_parts_spec {count : Usize} {a b : poly.Poly} {first second : Zq → Int}
    {body : Usize → poly.Poly × poly.Poly → Result (poly.Poly × poly.Poly)}
    (whole : count.val = 256 / ops.LANES.val)
    (turn : ∀ (i : Usize) s t, ops.LANES.val * i.val + ops.LANES.val ≤ 256 →
      let Parts (n : Nat) (s t : poly.Poly) :=
        Filled (fun p x => x.val = first F[p]!) a._0.val n s._0.val ∧
        Filled (fun p x => x.val = second F[p]!) b._0.val n t._0.val
      Parts (ops.LANES.val * i.val) s t →
      body i (s, t) ⦃ r => Parts (ops.LANES.val * i.val + ops.LANES.val) r.1 r.2 ⦄) :
    forRange 0#usize count (a, b) body ⦃ (s, t) =>
      Exact s (F.map first) ∧ Exact t (F.map second) ⦄ := by
  have entry (part : Zq → Int) (p) (inside : p < 256) : part F[p]! = (F.map part)[p]! := by
    rw [getElem!_pos (F.map part) p inside, Vector.getElem_map, getElem!_pos F p inside]
  refine spec_mono (forRange_stride_spec ops.LANES.val 256
    (fun n r => Filled _ a._0.val n r.1._0.val ∧ Filled _ b._0.val n r.2._0.val) ?_
    ⟨.start, .start⟩ fun i r => turn i r.1 r.2) fun _ ⟨left, right⟩ =>
      ⟨fun p h => (left.done p h).trans (entry _ p h),
        fun p h => (right.done p h).trans (entry _ p h)⟩
  obtain h | h | h := vector.width <;> rw [whole, h]

@[step] theorem power2round_spec (holds : Holds size f F) (small : size < q) :
    rounding.power2round ops token f high ⦃ (r₀, r₁) =>
      Exact r₀ (F.map fun r => (Power2Round r).2) ∧
      Exact r₁ (F.map fun r => (Power2Round r).1) ⦄ := by
  have := vector.width
  replace holds := holds.mono (Nat.le_of_lt_succ small)
  step [rounding.power2round]
  step as ⟨_, whole⟩
  refine two_parts_spec whole fun i s t fits ⟨lows, highs⟩ => ?_
  clear whole small this
  step [rounding.power2round] as ⟨_, start⟩
  step
  step [load_at] as ⟨_, loaded⟩
  step [normalize_spec] using fun k => F[ops.LANES.val * i.val + k]!
  · intro k inside
    rw [loaded k inside, start, lows.rest _ (by omega)]
    exact holds _ (by omega)
  step* [store_at]
  all_goals
    intro k inside
    simp only [*, scalar_simps]
  · exact (power2round_eq _).1
  · exact (power2round_eq _).2

theorem decompose_spec (same : γ₂.val = P.γ₂) (holds : Holds size f F) (small : size < q) :
    rounding.decompose ops token γ₂ f high low ⦃ (r₁, r₀) =>
      Exact r₁ (F.map (HighBits P)) ∧ Exact r₀ (F.map (LowBits P)) ⦄ := by
  have := vector.width
  replace holds := holds.mono (Nat.le_of_lt_succ small)
  step [rounding.decompose, high_values_spec] using P as ⟨values, choices⟩
  step as ⟨_, whole⟩
  generalize chosen : ite (γ₂ = _) _ _ = reciprocal
  have parts (r) := decompose_eq P r (reciprocal := reciprocal.val) (values := values.val) (by
    simp only [← chosen, rounding.decompose.NARROW_RECIPROCAL, rounding.decompose.WIDE_RECIPROCAL]
    scalar_tac)
  refine two_parts_spec whole fun i s t fits ⟨highs, lows⟩ => ?_
  clear whole small this chosen
  step [rounding.decompose] as ⟨_, start⟩
  step
  step [load_at] as ⟨_, loaded⟩
  step [normalize_spec] using fun k => F[ops.LANES.val * i.val + k]!
  · intro k inside
    rw [loaded k inside, start]
    exact holds _ (by omega)
  step* [store_at]
  all_goals
    intro k inside
    simp only [*, scalar_simps]

end Arithmetic

end Proofs.MLDSA
