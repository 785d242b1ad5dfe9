import Aeneas.Std.Scalar
import Aeneas.Std.Properties.Result

/-! # The values that operations on machine integers give -/

attribute [scalar_simps] eq_self iff_self and_true true_and and_false false_and or_true true_or
  or_false false_or not_true_eq_false not_false_eq_true implies_true true_implies false_implies
  ne_eq gt_iff_lt ge_iff_le decide_eq_true_eq decide_eq_false_iff_not beq_iff_eq bne_iff_ne
  Bool.and_eq_true Bool.or_eq_true Bool.not_eq_true' Bool.false_eq_true Bool.true_eq_false
  Bool.toNat_true Bool.toNat_false Int.toNat_natCast List.all_cons List.all_nil

/-- The centred remainder, in terms that `omega` knows. -/
@[scalar_tac_simps] theorem Int.bmod_eq_emod_sub (x : Int) {m : Nat} (h : 0 < m) :
    x.bmod m = (x + m / 2) % m - m / 2 := by
  have lower := Int.emod_nonneg (x + m / 2) (b := m) (by omega)
  have upper := Int.emod_lt_of_pos (x + m / 2) (b := m) (by omega)
  refine (Int.bmod_eq_iff h).2 ⟨by omega, by omega, -((x + m / 2) / m), ?_⟩
  rw [Int.mul_neg, Int.emod_def]
  omega

attribute [scalar_tac_simps] Nat.shiftLeft_eq Nat.shiftRight_eq_div_pow Int.shiftRight_eq_div_pow

@[scalar_fact] theorem Nat.and_le_both (a b : Nat) : a &&& b ≤ a ∧ a &&& b ≤ b :=
  ⟨Nat.and_le_left, Nat.and_le_right⟩

@[scalar_fact] theorem Bool.toNat_le_one (b : Bool) : b.toNat ≤ 1 := b.toNat_le

namespace Aeneas

variable {w v : Nat}

namespace UScalar

variable {x y : UScalar w}

@[scalar_fact] theorem val_lt (x : UScalar w) : x.val < 2 ^ w := x.bv.isLt

theorem eq_iff_bv_eq : x = y ↔ x.bv = y.bv := by cases x; cases y; simp

@[scalar_tac_simps] theorem eq_iff_val_eq : x = y ↔ x.val = y.val :=
  eq_iff_bv_eq.trans BitVec.toNat_inj.symm

@[ext] theorem ext (h : x.val = y.val) : x = y := eq_iff_val_eq.2 h

@[simp, scalar_simps] theorem lt_iff : x < y ↔ x.val < y.val := .rfl
@[simp, scalar_simps] theorem le_iff : x ≤ y ↔ x.val ≤ y.val := .rfl
@[simp, scalar_simps] theorem toNat_bv : x.bv.toNat = x.val := rfl

@[simp, scalar_simps] theorem val_ofNat (n : Nat) : (ofNat w n).val = n % 2 ^ w :=
  BitVec.toNat_ofNat ..

@[simp, scalar_simps] theorem ofNat_val : ofNat w x.val = x :=
  ext (by rw [val_ofNat, Nat.mod_eq_of_lt x.val_lt])

@[simp, scalar_simps] theorem val_and : (x &&& y).val = x.val &&& y.val := BitVec.toNat_and ..
@[simp, scalar_simps] theorem val_or : (x ||| y).val = x.val ||| y.val := BitVec.toNat_or ..
@[simp, scalar_simps] theorem val_xor : (x ^^^ y).val = x.val ^^^ y.val := BitVec.toNat_xor ..
@[simp, scalar_simps] theorem val_not : (~~~x).val = 2 ^ w - 1 - x.val := BitVec.toNat_not

@[simp, scalar_simps] theorem val_wrapping_add : (x.wrapping_add y).val = (x.val + y.val) % 2 ^ w :=
  BitVec.toNat_add ..

@[simp, scalar_simps] theorem val_wrapping_sub :
    (x.wrapping_sub y).val = (2 ^ w - y.val + x.val) % 2 ^ w :=
  BitVec.toNat_sub ..

@[simp, scalar_simps] theorem val_wrapping_mul : (x.wrapping_mul y).val = x.val * y.val % 2 ^ w :=
  BitVec.toNat_mul ..

@[simp, scalar_simps] theorem val_wrapping_neg : x.wrapping_neg.val = (2 ^ w - x.val) % 2 ^ w :=
  BitVec.toNat_neg _

@[simp, scalar_simps] theorem val_wrapping_shl (n : U32) :
    (x.wrapping_shl n).val = x.val * 2 ^ (n.val % w) % 2 ^ w := by
  rw [← Nat.shiftLeft_eq]
  exact BitVec.toNat_shiftLeft

@[simp, scalar_simps] theorem val_wrapping_shr (n : U32) :
    (x.wrapping_shr n).val = x.val / 2 ^ (n.val % w) := by
  rw [← Nat.shiftRight_eq_div_pow]
  exact BitVec.toNat_ushiftRight ..

@[simp low, scalar_simps low] theorem val_cast : (x.cast v).val = x.val % 2 ^ v :=
  BitVec.toNat_setWidth ..

@[simp, scalar_simps] theorem val_cast_of_le (h : w ≤ v) : (x.cast v).val = x.val := by
  rw [val_cast, Nat.mod_eq_of_lt]
  exact Nat.lt_of_lt_of_le x.val_lt (Nat.pow_le_pow_right Nat.two_pos h)

@[simp low, scalar_simps low] theorem val_hcast : (x.hcast v).val = Int.bmod x.val (2 ^ v) :=
  BitVec.toInt_setWidth _

@[simp, scalar_simps] theorem val_hcast_of_lt (h : w < v) : (x.hcast v).val = x.val := by
  have : 2 ^ (w + 1) ≤ 2 ^ v := Nat.pow_le_pow_right Nat.two_pos h
  have := x.val_lt
  rw [val_hcast, Int.bmod_eq_of_le_mul_two] <;> omega

@[simp, scalar_simps] theorem val_ofBool (b : Bool) : (ofBool w b).val = b.toNat % 2 ^ w :=
  val_ofNat _

@[scalar_tac_simps] theorem val_ite (c : Prop) [Decidable c] :
    (if c then x else y).val = if c then x.val else y.val :=
  apply_ite ..

@[scalar_fact] theorem count_ones_le (x : UScalar w) : x.count_ones.val ≤ w := by
  rw [count_ones, val_ofNat]
  exact Nat.le_trans (Nat.mod_le ..) (by simpa using List.countP_le_length (l := List.range w))

theorem ofNat_spec {n : Nat} (h : n < 2 ^ w) : ok (ofNat w n) ⦃ r => r.val = n ⦄ := by
  simp [Nat.mod_eq_of_lt h]

@[step] theorem tryMk_spec {n : Nat} (h : n < 2 ^ w) : tryMk w n ⦃ r => r.val = n ⦄ := by
  rw [tryMk, if_pos h]
  exact ofNat_spec h

@[step] theorem add_spec (h : x.val + y.val < 2 ^ w) : x + y ⦃ r => r.val = x.val + y.val ⦄ :=
  tryMk_spec h

@[step] theorem sub_spec (h : y.val ≤ x.val) :
    x - y ⦃ r => r.val = x.val - y.val ∧ y.val ≤ x.val ⦄ := by
  show (UScalar.sub x y).spec _
  rw [UScalar.sub, if_pos h]
  exact spec_mono (ofNat_spec (Nat.sub_lt_of_lt x.val_lt)) fun _ post => ⟨post, h⟩

@[step] theorem mul_spec (h : x.val * y.val < 2 ^ w) : x * y ⦃ r => r.val = x.val * y.val ⦄ :=
  tryMk_spec h

@[step] theorem div_spec (h : y.val ≠ 0) : x / y ⦃ r => r.val = x.val / y.val ⦄ := by
  show (UScalar.div x y).spec _
  rw [UScalar.div, if_neg h]
  exact ofNat_spec (Nat.lt_of_le_of_lt (Nat.div_le_self ..) x.val_lt)

@[step] theorem rem_spec (h : y.val ≠ 0) : x % y ⦃ r => r.val = x.val % y.val ⦄ := by
  show (UScalar.rem x y).spec _
  rw [UScalar.rem, if_neg h]
  exact ofNat_spec (Nat.lt_of_le_of_lt (Nat.mod_le ..) x.val_lt)

@[step] theorem shl_spec {n : Int} (h : 0 ≤ n ∧ n < w) :
    x.shl n ⦃ r => r.val = x.val * 2 ^ n.toNat % 2 ^ w ∧ r.bv = x.bv <<< n.toNat ⦄ := by
  simp [UScalar.shl, h, val, Nat.shiftLeft_eq, -toNat_bv]

@[step] theorem shr_spec {n : Int} (h : 0 ≤ n ∧ n < w) :
    x.shr n ⦃ r => r.val = x.val / 2 ^ n.toNat ∧ r.bv = x.bv >>> n.toNat ⦄ := by
  simp [UScalar.shr, h, val, Nat.shiftRight_eq_div_pow, -toNat_bv]

@[step] theorem shiftLeft_unsigned (n : UScalar v) : x <<< n = x.shl n.val := rfl
@[step] theorem shiftLeft_signed (n : IScalar v) : x <<< n = x.shl n.val := rfl
@[step] theorem shiftRight_unsigned (n : UScalar v) : x >>> n = x.shr n.val := rfl
@[step] theorem shiftRight_signed (n : IScalar v) : x >>> n = x.shr n.val := rfl

end UScalar

namespace IScalar

variable {x y : IScalar w}

@[scalar_fact] theorem val_bounds (x : IScalar w) : x.val < 2 ^ (w - 1) ∧ -2 ^ (w - 1) ≤ x.val :=
  ⟨BitVec.toInt_lt, x.bv.le_toInt⟩

theorem eq_iff_bv_eq : x = y ↔ x.bv = y.bv := by cases x; cases y; simp

@[scalar_tac_simps] theorem eq_iff_val_eq : x = y ↔ x.val = y.val :=
  eq_iff_bv_eq.trans BitVec.toInt_inj.symm

@[ext] theorem ext (h : x.val = y.val) : x = y := eq_iff_val_eq.2 h

@[simp, scalar_simps] theorem lt_iff : x < y ↔ x.val < y.val := .rfl
@[simp, scalar_simps] theorem le_iff : x ≤ y ↔ x.val ≤ y.val := .rfl
@[simp, scalar_simps] theorem toInt_bv : x.bv.toInt = x.val := rfl

@[simp, scalar_simps] theorem val_ofInt (n : Int) : (ofInt w n).val = n.bmod (2 ^ w) :=
  BitVec.toInt_ofInt n

@[simp, scalar_simps] theorem ofInt_val : ofInt w x.val = x := eq_iff_bv_eq.2 BitVec.ofInt_toInt

@[simp, scalar_simps] theorem val_wrapping_add :
    (x.wrapping_add y).val = (x.val + y.val).bmod (2 ^ w) :=
  BitVec.toInt_add ..

@[simp, scalar_simps] theorem val_wrapping_sub :
    (x.wrapping_sub y).val = (x.val - y.val).bmod (2 ^ w) :=
  BitVec.toInt_sub

@[simp, scalar_simps] theorem val_wrapping_mul :
    (x.wrapping_mul y).val = (x.val * y.val).bmod (2 ^ w) :=
  BitVec.toInt_mul ..

@[simp, scalar_simps] theorem val_wrapping_neg : x.wrapping_neg.val = (-x.val).bmod (2 ^ w) :=
  BitVec.toInt_neg

theorem val_shiftLeft (n : Nat) : (mk (x.bv <<< n)).val = (x.val * 2 ^ n).bmod (2 ^ w) := by
  simp only [val, BitVec.toInt_shiftLeft, BitVec.toInt_eq_toNat_bmod x.bv, Int.bmod_mul_bmod]
  simp [Nat.shiftLeft_eq]

theorem val_sshiftRight (n : Nat) : (mk (x.bv.sshiftRight n)).val = x.val / 2 ^ n := by
  simp [val, Int.shiftRight_eq_div_pow, -toInt_bv]

@[simp, scalar_simps] theorem val_wrapping_shl (n : U32) :
    (x.wrapping_shl n).val = (x.val * 2 ^ (n.val % w)).bmod (2 ^ w) :=
  val_shiftLeft _

@[simp, scalar_simps] theorem val_wrapping_shr (n : U32) :
    (x.wrapping_shr n).val = x.val / 2 ^ (n.val % w) :=
  val_sshiftRight _

@[simp, scalar_simps] theorem val_cast_of_le (h : w ≤ v) : (x.cast v).val = x.val :=
  BitVec.toInt_signExtend_of_le h

@[simp, scalar_simps] theorem val_cast_of_gt (h : v < w) : (x.cast v).val = x.val.bmod (2 ^ v) :=
  BitVec.toInt_signExtend_eq_toInt_bmod_of_le _ (Nat.le_of_lt h)

@[simp, scalar_simps] theorem val_hcast : (x.hcast v).val = (x.val % (2 ^ v : Nat)).toNat :=
  BitVec.toNat_ofInt _

@[simp, scalar_simps] theorem val_ofBool (b : Bool) : (ofBool w b).val = Int.bmod b.toNat (2 ^ w) :=
  val_ofInt _

@[scalar_tac_simps] theorem val_ite (c : Prop) [Decidable c] :
    (if c then x else y).val = if c then x.val else y.val :=
  apply_ite ..

/-! The rules ask that the width be positive, which `step` sees at once. -/

theorem ofInt_spec {n : Int} (width : 0 < w) (h : -2 ^ (w - 1) ≤ n ∧ n < 2 ^ (w - 1)) :
    ok (ofInt w n) ⦃ r => r.val = n ⦄ :=
  spec_ok.2 (BitVec.toInt_ofInt_eq_self width h.1 h.2)

@[step] theorem tryMk_spec {n : Int} (width : 0 < w) (h : -2 ^ (w - 1) ≤ n ∧ n < 2 ^ (w - 1)) :
    tryMk w n ⦃ r => r.val = n ⦄ := by
  rw [tryMk, if_pos h]
  exact ofInt_spec width h

@[step] theorem add_spec (width : 0 < w)
    (h : -2 ^ (w - 1) ≤ x.val + y.val ∧ x.val + y.val < 2 ^ (w - 1)) :
    x + y ⦃ r => r.val = x.val + y.val ⦄ :=
  tryMk_spec width h

@[step] theorem sub_spec (width : 0 < w)
    (h : -2 ^ (w - 1) ≤ x.val - y.val ∧ x.val - y.val < 2 ^ (w - 1)) :
    x - y ⦃ r => r.val = x.val - y.val ⦄ :=
  tryMk_spec width h

@[step] theorem mul_spec (width : 0 < w)
    (h : -2 ^ (w - 1) ≤ x.val * y.val ∧ x.val * y.val < 2 ^ (w - 1)) :
    x * y ⦃ r => r.val = x.val * y.val ⦄ :=
  tryMk_spec width h

@[step] theorem neg_spec (width : 0 < w) (h : -2 ^ (w - 1) < x.val) :
    (-.x) ⦃ r => r.val = -x.val ⦄ :=
  tryMk_spec width (by have := x.val_bounds; omega)

theorem tdiv_fits (h : x.val ≠ -2 ^ (w - 1) ∨ y.val ≠ -1) :
    -2 ^ (w - 1) ≤ x.val.tdiv y.val ∧ x.val.tdiv y.val < 2 ^ (w - 1) := by
  have := x.val_bounds
  have := Int.natAbs_tdiv_le_natAbs x.val y.val
  by_cases large : 1 < y.val.natAbs ∧ 0 < x.val.natAbs
  · have : (x.val.tdiv y.val).natAbs < x.val.natAbs :=
      Int.natAbs_tdiv .. ▸ Nat.div_lt_self large.2 large.1
    omega
  · obtain h' | h' | h' | h' : x.val = 0 ∨ y.val = 0 ∨ y.val = 1 ∨ y.val = -1 := by omega
    all_goals simp only [h', Int.zero_tdiv, Int.tdiv_zero, Int.tdiv_neg, Int.tdiv_one]; omega

@[step] theorem div_spec (width : 0 < w) (nonzero : y.val ≠ 0)
    (h : x.val ≠ -2 ^ (w - 1) ∨ y.val ≠ -1) : x / y ⦃ r => r.val = x.val.tdiv y.val ⦄ := by
  show (IScalar.div x y).spec _
  rw [IScalar.div, if_neg nonzero]
  exact tryMk_spec width (tdiv_fits h)

@[step] theorem rem_spec (width : 0 < w) (nonzero : y.val ≠ 0)
    (h : x.val ≠ -2 ^ (w - 1) ∨ y.val ≠ -1) : x % y ⦃ r => r.val = x.val.tmod y.val ⦄ := by
  refine spec_bind (div_spec width nonzero h) fun _ _ => ofInt_spec width ?_
  have : (x.val.tmod y.val).natAbs < y.val.natAbs :=
    Int.natAbs_tmod .. ▸ Nat.mod_lt _ (by omega)
  have := y.val_bounds
  omega

@[step] theorem shl_spec {n : Int} (h : 0 ≤ n ∧ n < w) :
    x.shl n ⦃ r => r.val = (x.val * 2 ^ n.toNat).bmod (2 ^ w) ∧ r.bv = x.bv <<< n.toNat ⦄ := by
  rw [IScalar.shl, if_pos h]
  exact spec_ok.2 ⟨val_shiftLeft _, rfl⟩

@[step] theorem shr_spec {n : Int} (h : 0 ≤ n ∧ n < w) :
    x.shr n ⦃ r => r.val = x.val / 2 ^ n.toNat ∧ r.bv = x.bv.sshiftRight n.toNat ⦄ := by
  rw [IScalar.shr, if_pos h]
  exact spec_ok.2 ⟨val_sshiftRight _, rfl⟩

@[step] theorem shiftLeft_unsigned (n : UScalar v) : x <<< n = x.shl n.val := rfl
@[step] theorem shiftLeft_signed (n : IScalar v) : x <<< n = x.shl n.val := rfl
@[step] theorem shiftRight_unsigned (n : UScalar v) : x >>> n = x.shr n.val := rfl
@[step] theorem shiftRight_signed (n : IScalar v) : x >>> n = x.shr n.val := rfl

end IScalar

end Aeneas
