import Aeneas.Extracted.MLDSA.Kernels.Ntt
import Proofs.Arch.Signed
import Proofs.MLDSA.Poly
import Spec.MLDSA.Properties.Isomorphism

/-! # The tables of powers of ζ, and Barrett's multiplication by their entries -/

namespace Proofs.MLDSA.Arithmetic

open Aeneas qedcrypt.arch.signed qedcrypt.mldsa qedcrypt.mldsa.kernels Spec.MLDSA

attribute [local scalar_simps] poly.Q zetas.INVERSE_ZETA

/-- `factor` stands for `z`, and `quotient` is the integer nearest to `factor` · 2³² / q. -/
def Multiplies (factor quotient : I32) (z : Zq) : Prop :=
  residue q factor.val = z ∧ (quotient.val * 8380417 - factor.val * 4294967296).natAbs ≤ 4190208

/-! ## The tables -/

/-- Each entry `n` of `table` multiplies by `z n`. -/
def Tabulates (table : zetas.Twiddles) (z : Nat → Zq) : Prop :=
  ∀ n < 256, Multiplies table.factors.val[n]! table.quotients.val[n]! (z n)

private theorem set_spec {table : zetas.Twiddles} {n : Usize} {c : U64} (inside : n.val < 256)
    (reduced : c.val < 8380417) :
    table.set n c ⦃ r => ∃ x y, r.factors = table.factors.set n x ∧
      r.quotients = table.quotients.set n y ∧ Multiplies x y (Fin.ofNat q c.val) ⦄ := by
  step [zetas.Twiddles.set]
  refine spec_bind
    (P := fun x => x.val = if c.val ≤ 4190208 then (c.val : Int) else c.val - 8380417)
    (by step*) fun x factor => ?_
  step
  step as ⟨_, shifted, _⟩
  rw [Nat.mod_eq_of_lt (by omega)] at shifted
  step
  step as ⟨_, sum⟩
  step as ⟨y, quotient⟩
  step*
  rw [sum, shifted] at quotient
  refine ⟨_, _, ‹_›, ‹_›, ?_⟩
  keep_only factor quotient reduced
  rw [Multiplies, ← residue_natCast, residue_eq_iff, UScalar.val_hcast, factor]
  split
  · rw [Int.bmod_eq_of_le (by omega) (by omega)]
    omega
  · rw [← Int.sub_bmod_right, Int.bmod_eq_of_le (by omega) (by omega)]
    omega

private theorem reversed : ∀ e < 256,
    (e#u8).reverse_bits.val = BitRev₈ e ∧ BitRev₈ e < 256 ∧ BitRev₈ (BitRev₈ e) = e := by
  simp only [BitRev₈_eq]
  decide +kernel

private theorem ofNat_product (a b : Nat) :
    Fin.ofNat q (a * b % 8380417) = Fin.ofNat q a * Fin.ofNat q b :=
  Fin.ext (by simp only [Fin.val_mul, Fin.val_ofNat, Nat.mod_mod, ← Nat.mul_mod])

private theorem powers_spec {base : U64} (reduced : base.val < 8380417) :
    zetas.powers base ⦃ r => Tabulates r fun n => Fin.ofNat q base.val ^ BitRev₈ n ⦄ := by
  step [zetas.powers, loop_counted_spec] using fun e (table, exponent, power) =>
      exponent.val = e ∧ power.val < 8380417 ∧ Fin.ofNat q power.val = Fin.ofNat q base.val ^ e ∧
      ∀ n < 256, BitRev₈ n < e → Multiplies table.factors.val[n]! table.quotients.val[n]!
        (Fin.ofNat q base.val ^ BitRev₈ n),
    256, fun state => Tabulates state.1 fun n => Fin.ofNat q base.val ^ BitRev₈ n
  · exact ⟨rfl, nofun⟩
  · intro e (table, exponent, power) ⟨counted, small, same, before⟩
    step [zetas.powers]
    rotate_left
    · exact spec_ok.2 fun n inside =>
        before n inside (by have := (reversed n inside).2.1; scalar_tac)
    have ⟨bits, _, back⟩ := reversed e (by scalar_tac)
    rw [show exponent.hcast 8 = e#u8 by scalar_tac]
    have := Nat.mul_lt_mul'' small reduced
    step [set_spec] as ⟨_, _, _, factors, quotients, new⟩
    step as ⟨_, product⟩
    step as ⟨_, remainder⟩
    step*
    refine ⟨⟨by scalar_tac, by scalar_tac, ?_, fun n inside done => ?_⟩, by scalar_tac⟩
    · rw [remainder, product, ofNat_product, same, Lean.Grind.Semiring.pow_succ]
    simp only [factors, quotients, scalar_simps, bits]
    by_cases last : BitRev₈ e = n
    · simp_lists [← last, back, ← same, new]
    · rw [List.getElem!_set_of_ne last, List.getElem!_set_of_ne last]
      exact before n inside (Nat.lt_of_le_of_ne (Nat.le_of_lt_succ done)
        fun h => last (h ▸ (reversed n inside).2.2))
  · step

@[step] theorem forward_table_spec : zetas.FORWARD ⦃ r => Tabulates r zetas ⦄ :=
  powers_spec (base := 1753#u64) (by decide)

/-- Entry `n` of the table of NTT⁻¹, where 731434 is ζ⁻¹ and 16382 is 2³² / 256. -/
def inverseZetas (n : Nat) : Zq :=
  if n = 0 then 16382 else if n = 1 then 16382 * 731434 ^ BitRev₈ 1 else 731434 ^ BitRev₈ n

@[step] theorem inverse_table_spec : zetas.INVERSE ⦃ r => Tabulates r inverseZetas ⦄ := by
  step [zetas.INVERSE, powers_spec] as ⟨table, powers⟩
  obtain ⟨same, near⟩ := powers 1 (by decide)
  iterate 3 step
  step as ⟨first, shifted⟩
  have range : 0 ≤ first.val ∧ first.val < 16760834 := by scalar_tac
  have value : Fin.ofNat q (first.hcast 64).val = 731434 ^ BitRev₈ 1 := by
    refine .trans ?_ same
    rw [← residue_natCast, residue_eq_iff]
    scalar_tac
  clear near same shifted
  step [set_spec] as ⟨_, _, _, factors₀, quotients₀, entry₀⟩
  step as ⟨_, product⟩
  step as ⟨_, remainder⟩
  step [set_spec] as ⟨_, _, _, factors₁, quotients₁, entry₁⟩
  simp only [scalar_simps] at value
  rw [remainder, product, ofNat_product, value] at entry₁
  intro n inside
  simp only [factors₁, quotients₁, factors₀, quotients₀, scalar_simps, inverseZetas]
  keep_only entry₀ entry₁ powers inside
  obtain rfl | rfl | _ : n = 0 ∨ n = 1 ∨ 1 < n := by omega
  all_goals simp_lists
  · exact entry₀
  · exact entry₁
  · exact powers n inside

/-! ## Multiplication -/

/-- `r` is `a` times `z`, and within `|a|` / 1024 of the range from 0 to q. -/
def Scaled (a : I32) (z : Zq) (r : I32) : Prop :=
  residue q r.val = residue q a.val * z ∧ -a.val.natAbs ≤ 1024 * r.val ∧
    1024 * r.val ≤ 1024 * 8380417 + a.val.natAbs

private theorem Multiplies.scaled {a factor quotient r : I32} {z : Zq}
    (multiplies : Multiplies factor quotient z)
    (value : r.val =
      (a.val * factor.val - a.val * quotient.val / 4294967296 * 8380417).bmod 4294967296) :
    Scaled a z r := by
  obtain ⟨rfl, near⟩ := multiplies
  have error := Nat.mul_le_mul_left a.val.natAbs near
  rw [← Int.natAbs_mul, Int.mul_sub, ← Int.mul_assoc, ← Int.mul_assoc] at error
  rw [Scaled, ← residue_mul, residue_eq_iff]
  have size : a.val.natAbs ≤ 2 ^ 31 := by keep_only; scalar_tac
  generalize a.val * factor.val = x, a.val * quotient.val = y, a.val.natAbs = m at *
  have bounds : -m ≤ 1024 * (x - y / 4294967296 * 8380417) ∧
      1024 * (x - y / 4294967296 * 8380417) ≤ 1024 * 8380417 + m := by
    keep_only error
    omega
  rw [value, Int.bmod_eq_of_le (by keep_only bounds size; omega) (by keep_only bounds size; omega)]
  exact ⟨Int.sub_mul_emod_self_right .., bounds⟩

/-- −2³¹ · q is an odd multiple of 2³¹, and so far from every multiple of 2³². -/
private theorem Multiplies.not_least {factor quotient : I32} {z : Zq}
    (multiplies : Multiplies factor quotient z) : quotient.val ≠ -2147483648 := by
  have := multiplies.2
  omega

variable {V : Type} {ops : I32Lanes V} {lane : V → Nat → I32} {wide : ops.Wide → Nat → I64}
  [vector : I32Vector ops lane wide] {token : ops.Token} {a : V}

include vector

@[step] theorem barrett_spec {n first : Usize} {table : zetas.Twiddles} {z : Nat → Zq}
    (tabulates : Tabulates table z)
    (power : n.val = 1 ∨ n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16)
    (fits : n.val ≤ ops.LANES.val ∧ first.val + n.val ≤ 256) :
    ntt.barrett n ops token a table first ⦃ r =>
      ∀ k < ops.LANES.val, Scaled (lane a k) (z (first.val + k % n.val)) (lane r k) ⦄ := by
  have entry (k : Nat) : first.val + k % n.val < 256 := by
    have := Nat.mod_lt k (y := n.val)
    omega
  step* [ntt.barrett]
  · intro k inside
    simp only [*, List.getElem!_slice (entry k)]
    exact (tabulates _ (entry k)).not_least
  intro k inside
  refine (tabulates _ (entry k)).scaled ?_
  simp only [*, scalar_simps, List.getElem!_slice (entry k), Int.bmod_sub_bmod, Int.sub_bmod_bmod]

/-- If `a` is a result of `barrett`, then `r` is its centred representative. -/
def Centers (a r : I32) : Prop :=
  ∀ {x z}, Scaled x z a → r.val = centered (residue q x.val * z)

@[step] theorem center_spec :
    ntt.center ops token a ⦃ r => ∀ k < ops.LANES.val, Centers (lane a k) (lane r k) ⦄ := by
  step* [ntt.center]
  intro k inside x z ⟨same, bounds⟩
  have range : -2097152 ≤ (lane a k).val ∧ (lane a k).val ≤ 10477569 := by
    keep_only bounds
    scalar_tac
  rw [← same, centered, val_residue, modPM]
  clear same bounds
  simp only [*, scalar_simps]
  generalize (lane a k).val = y at range
  keep_only range
  simp_scalar
  omega

end Proofs.MLDSA.Arithmetic
