import Aeneas.Extracted.MLKEM.Kernels.Zetas
import Proofs.Arch.Vectors
import Proofs.MLKEM.Poly
import Proofs.MLKEM.Reduce

/-! # Multiplication by known factors, and the tables of powers of ζ -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem qedcrypt.mlkem.kernels reduce zetas Spec.MLKEM

attribute [scalar_simps] R

/-- `value` and `other` are the two halves of the twiddle that multiplies by `z`. -/
def Multiplies (size : Nat) (value other : I16) (z : Zq) : Prop :=
  Stands size value (z * 2285) ∧ other = value.wrapping_mul (-3327)#i16

theorem Reduced.residue_eq {x r : Int} (h : Reduced x r) : residue q r * 2285 = residue q x := by
  have congruent : r * 2285 % 3329 = x % 3329 := by have := h.1; omega
  residify 3329 at congruent
  exact congruent

theorem cancel_radix {a b : Zq} (h : a * 2285 = b * 2285) : a = b := by grind

theorem twiddle_spec {factor : U16} :
    Twiddle_i16.new factor ⦃ t =>
      Multiplies 1664 t.value t.times_q_inverse (Fin.ofNat q factor.val) ⦄ :=
  spec_mono (Twiddle.new_spec factor) fun t ⟨congruent, small, other⟩ => by
    have congruent : t.value.val % 3329 = factor.val * 2285 % 3329 := by omega
    residify 3329 [residue_natCast] at congruent
    exact ⟨⟨congruent, small⟩, other⟩

/-! ## The tables -/

private theorem times_zeta_power_spec {factor : U16} {exponent : U8} :
    times_zeta_power factor exponent ⦃ r =>
      Fin.ofNat q r.val = Fin.ofNat q factor.val * ζ ^ exponent.val ⦄ := by
  let goal := factor.val * 17 ^ exponent.val % 3329
  step [times_zeta_power] using
    fun (product, square, bits) => product.val < 65536 ∧ square.val < 3329 ∧
      product.val * square.val ^ bits.val % 3329 = goal,
    (·.2.2.val), fun state => state.1.val < 65536 ∧ state.1.val % 3329 = goal
  · intro (product, square, bits) ⟨small, reduced, same⟩
    have := Nat.mul_lt_mul'' small reduced
    have := Nat.mul_lt_mul'' reduced reduced
    have halve (p : Nat) : p % 3329 * (square.val * square.val % 3329) ^ (bits.val / 2) % 3329 =
        p * square.val ^ (2 * (bits.val / 2)) % 3329 := by
      rw [Nat.pow_mul, Nat.pow_two, Nat.mul_mod, Nat.mod_mod, ← Nat.pow_mod, ← Nat.mul_mod]
    rw [← same]
    clear same
    step* [times_zeta_power]
    · refine ⟨⟨by scalar_tac, by scalar_tac, ?_⟩, by scalar_tac⟩
      simp only [*]
      rw [Nat.mul_assoc, ← Nat.pow_succ', show (2 * (bits.val / 2)).succ = bits.val by scalar_tac]
    · refine ⟨⟨by scalar_tac, by scalar_tac, ?_⟩, by scalar_tac⟩
      rw [← Nat.mod_mul_mod]
      simp only [*]
      rw [show 2 * (bits.val / 2) = bits.val by scalar_tac]
    · simpa [show bits.val = 0 by scalar_tac] using small
  · step
    rw [Fin.ext_iff, Fin.val_mul, val_pow, Fin.val_ofNat, Fin.val_ofNat, ← Nat.mul_mod,
      Nat.mod_eq_of_lt (b := 65536) ‹_›]
    assumption

/-- The factor of lane `i` in each table. -/
def tableFactor : Kind → Nat → Zq
  | .Forward, i => ζ ^ BitRev₇ (i / 2)
  | .Inverse, i => ζ ^ ((256 - BitRev₇ (i / 2)) % 256)
  | .Gammas, i => 2285 * ζ ^ (i % 2 * (2 * BitRev₇ (i / 2) + 1))

/-- The first `n` lanes of `table` multiply by the factors `z`. -/
def Tabulates (n : Nat) (table : Twiddle poly.Poly) (z : Nat → Zq) : Prop :=
  ∀ i < n, Multiplies 1664 table.value._0.val[i]! table.times_q_inverse._0.val[i]! (z i)

@[step] theorem table_spec {kind : Kind} :
    Table.new kind ⦃ table => Tabulates 256 table._0 (tableFactor kind) ⦄ := by
  have reversed : ∀ i < 128, (i#u8).reverse_bits.val / 2 = BitRev₇ i ∧ BitRev₇ i < 128 := by
    decide +kernel
  step [Table.new] using fun (table, i) => Tabulates i.val table (tableFactor kind),
    fun state => 256 - state.2.val, fun state => Tabulates 256 state.1 (tableFactor kind)
  · nofun
  · intro (table, i) before
    step [Table.new]
    rotate_left
    · exact spec_ok.2 fun j _ => before j (by scalar_tac)
    step as ⟨pair, _⟩
    step as ⟨exponent, halved⟩
    obtain ⟨bits, _⟩ := reversed (i.val / 2) (by scalar_tac)
    rw [show pair.cast 8 = (i.val / 2)#u8 by scalar_tac, bits] at halved
    clear reversed bits
    refine spec_bind (P := fun factor => Fin.ofNat q factor.val = tableFactor kind i.val) ?_
      fun factor same => ?_
    · have := Nat.mul_le_mul_right (2 * BitRev₇ (i.val / 2) + 1) (show i.val % 2 ≤ 1 by omega)
      have small : i.val % 2 % 256 = i.val % 2 := by omega
      cases kind <;> step* [times_zeta_power_spec] by simp only [*]; omega
      all_goals simp only [*, tableFactor] <;> first | rfl | exact Fin.one_mul _
    step [twiddle_spec] as ⟨_, multiplies⟩
    step*
    refine ⟨?_, by scalar_tac⟩
    simp only [Tabulates] at before
    simp only [*, Tabulates]
    rw [Nat.forall_lt_succ_right, ← same]
    simp_lists [before, multiplies]
  · step

attribute [step] FORWARD INVERSE GAMMAS

/-! ## Vectors of twiddles -/

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [I16Vector ops lane]
  {token : ops.Token} {table : Table} {z : Nat → Zq} {size : Nat}

/-- Each lane `k` of `b` multiplies by `z k`. -/
def Twiddles (ops : I16Lanes V) (lane : V → Nat → I16) (size : Nat) (b : Twiddle V) (z : Nat → Zq) :
    Prop :=
  ∀ k < ops.LANES.val, Multiplies size (lane b.value k) (lane b.times_q_inverse k) (z k)

theorem splat_twiddle_spec {t : Twiddle I16} {z : Zq}
    (multiplies : Multiplies size t.value t.times_q_inverse z) :
    Twiddle_i16.splat ops t token ⦃ r => Twiddles ops lane size r fun _ => z ⦄ :=
  spec_mono (Twiddle.splat_spec t token) fun _ same k inside => by
    rwa [(same k inside).1, (same k inside).2]

@[step] theorem table_load_spec {start : Usize} (tabulates : Tabulates 256 table._0 z)
    (fits : start.val + ops.LANES.val ≤ 256) :
    Table.load ops table token start ⦃ r => Twiddles ops lane 1664 r fun k =>
      z (start.val + k) ⦄ := by
  simp only [Tabulates] at tabulates
  step* [Table.load] by simp_lists [Twiddles, *]

@[step] theorem table_repeat_spec {n group : Usize} (tabulates : Tabulates 256 table._0 z)
    (power : n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16 ∨ n.val = 32)
    (fits : n.val ≤ ops.LANES.val ∧ n.val * group.val + n.val ≤ 256) :
    Table.repeat n ops table token group ⦃ r =>
      Twiddles ops lane 1664 r fun k => z (n.val * group.val + k % n.val) ⦄ := by
  simp only [Tabulates] at tabulates
  step* [Table.repeat]
  intro k _
  have := Nat.mod_lt k (y := n.val) (by omega)
  simp_lists [*]

/-- `r` is `a` times the factor `z`, whose twiddle is at most `size`. -/
def Scaled (size : Nat) (a : I16) (z : Zq) (r : I16) : Prop :=
  ∀ {m x}, Stands m a x → Stands ((m * size + 2 ^ 15 * 3329) / 2 ^ 16) r (x * z)

theorem scale_spec {a : V} {b : Twiddle V} (twiddles : Twiddles ops lane size b z)
    (notLeast : size < 32768) :
    montgomery_mul ops token a b ⦃ r => ∀ k < ops.LANES.val, Scaled size (lane a k) (z k)
      (lane r k) ⦄ :=
  spec_mono (montgomery_mul_spec token a b (fun k inside => (twiddles k inside).2)
      fun k inside => by have := (twiddles k inside).1.2; omega)
    fun r reduced k inside m x ⟨same, bound⟩ => by
      obtain ⟨factor, small⟩ := (twiddles k inside).1
      have := Nat.mul_le_mul bound small
      have near := (reduced k inside).2
      rw [Int.natAbs_mul] at near
      refine ⟨cancel_radix ?_, by omega⟩
      rw [(reduced k inside).residue_eq, residue_mul, same, factor, Fin.mul_assoc]

end Proofs.MLKEM
