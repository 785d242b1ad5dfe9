import Aeneas.Extracted.MLKEM.Kernels.Packing.Layout
import Proofs.Arch.Registers
import Proofs.Arch.Wires
import Proofs.MLKEM.Packing.Fields

/-! # Where the wires of vector packing start and end -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem kernels.packing.layout X86

attribute [scalar_simps] poly.Q

variable {D : Usize} {n : Nat} {x : BitVec n} {wires : Nat → Wire} {l : List U8} {f part : List I16}

/-- A register whose first `count` bytes are those of `l` from `start` on. -/
theorem wired_bytes (start count : Nat) (loaded : ∀ i < count, x.lane 8 i = l[start + i]!.bv) :
    Wired (bitOf l) x fun p => bif p.blt (8 * count) then .input (8 * start + p) else .unknown :=
  fun p => by
  simp only [Bool.cond_eq_ite, Nat.blt_eq]
  split
  · rw [Wire.Carries, BitVec.getLsbD_eq_getLsbD_lane (w := 8) (by decide), loaded _ (by omega),
      bitOf, Nat.mul_add_div (by decide), Nat.mul_add_mod]
  · trivial

/-- The first `count` lanes of 16 bits are the fields of `d` bits. -/
noncomputable def unpacks (d count : Nat) (wires : Nat → Wire) : Bool :=
  below count fun i => below 16 fun b =>
    let wire := strictly ((16 * i).add b) wires
    bif b.blt d then wire.isInput ((d * i).add b) else wire.isZero

theorem fields_of_wires {d count : Nat} (wired : Wired (bitOf l) x wires)
    (check : unpacks d count wires) :
    ∀ i < count, (⟨x.lane 16 i⟩ : I16) = fieldAt d l i := fun i inside => eq_fieldAt fun b bit => by
  have check := below_iff.1 (below_iff.1 check i inside) b bit
  simp only [Bool.cond_eq_ite, Nat.blt_eq, strictly_eq, Nat.add_eq] at check
  rw [BitVec.getLsbD_lane, decide_eq_true bit, Bool.true_and]
  split at check
  · rw [wired.eq_input check, decide_eq_true ‹_›, Bool.true_and]
  · rw [wired.eq_false check, decide_eq_false ‹_›, Bool.false_and]

/-- The `count` bytes of a register from `start` on are those of the packed bits from `first` on. -/
noncomputable def packs (start first count : Nat) (wires : Nat → Wire) : Bool :=
  below count fun i => below 8 fun b =>
    (strictly ((8 * (start + i)).add b) wires).isInput ((8 * (first + i)).add b)

theorem bytes_of_wires {d base start first count : Nat}
    (wired : Wired (fun p => packedBit d f (8 * base + p)) x wires)
    (check : packs start first count wires) :
    ∀ i < count, IsPacked d f (base + (first + i)) ⟨x.lane 8 (start + i)⟩ :=
  fun i inside b bit => by
  have check := below_iff.1 (below_iff.1 check i inside) b bit
  simp only [strictly_eq, Nat.add_eq] at check
  rw [BitVec.getLsbD_lane, decide_eq_true bit, Bool.true_and, wired.eq_input check,
    Nat.mul_add 8 base, Nat.add_assoc]

theorem layout_eq (width : D ∈ widths) :
    Layout.JOIN D = ok (Layout.JOIN D).value ∧ Layout.GAP D = ok (Layout.GAP D).value ∧
    Layout.SETTLE D = ok (Layout.SETTLE D).value ∧
    Layout.FROM_EVEN D = ok (Layout.FROM_EVEN D).value ∧
    Layout.FROM_ODD D = ok (Layout.FROM_ODD D).value := by
  and_intros <;> refine Result.eq_ok_value ?_ <;> revert D <;> decide +kernel

/-- The dot product with `JOIN` puts two fields side by side, since neither overflows into the
other. -/
theorem wired_join (width : D ∈ widths) (narrow : Narrow D.val f) (base first : Nat)
    (sizes : 32 ∣ n ∧ 8 * base = D.val * first ∧ first + n / 16 ≤ 256)
    (loaded : ∀ i < n / 16, part[i]! = f[first + i]!) :
    Wired (fun p => packedBit D.val f (8 * base + p))
      (Op.mulAddPairs (register n part) (Op.splat (Layout.JOIN D).value.bv))
      fun p => bif p.blt n && (p % 32).blt (2 * D.val) then .input (D.val * (2 * (p / 32)) + p % 32)
        else .zero := fun p => by
  obtain ⟨whole, aligned, fits⟩ := sizes
  have ⟨one, power, small⟩ : ((Layout.JOIN D).value.bv.lane 16 0).toInt = 1 ∧
      ((Layout.JOIN D).value.bv.lane 16 1).toInt = (2 ^ D.val : Nat) ∧ 2 ^ D.val ≤ 4096 := by
    clear narrow aligned; revert D; decide +kernel
  simp only [Bool.cond_eq_ite, Bool.and_eq_true, Nat.blt_eq]
  by_cases inside : p < n
  case neg => rw [if_neg (by omega)]; exact BitVec.getLsbD_of_ge _ _ (by omega)
  have low := narrow (first + 2 * (p / 32)) (by omega)
  have high := narrow (first + (2 * (p / 32) + 1)) (by omega)
  rw [BitVec.getLsbD_eq_getLsbD_lane (w := 32) (by decide), Op.lane_mulAddPairs (by omega)]
  simp (disch := omega) only [lane_register, loaded, Word.toBits_signed, Op.lane_splat_of_dvd,
    Nat.reduceDiv, Nat.mul_mod_right, Nat.mul_add_mod, Nat.reduceMod, one, power]
  rw [BitVec.toInt_eq_toNat_of_lt (by omega), BitVec.toInt_eq_toNat_of_lt (by omega), Int.mul_one,
    ← Int.natCast_mul, ← Int.natCast_add, BitVec.ofInt_natCast, BitVec.getLsbD_ofNat,
    decide_eq_true (Nat.mod_lt p (by decide)), Bool.true_and, Nat.add_comm (BitVec.toNat _),
    Nat.mul_comm (BitVec.toNat _), Nat.testBit_two_pow_mul_add _ low]
  split
  · rw [Wire.Carries, aligned, ← Nat.add_assoc (D.val * first), ← Nat.mul_add]
    split
    · exact (packedBit_field ‹_›).symm
    · have next : D.val * (first + 2 * (p / 32)) + p % 32 =
          D.val * (first + (2 * (p / 32) + 1)) + (p % 32 - D.val) := by
        rw [← Nat.add_assoc, Nat.mul_succ]
        omega
      rw [next, packedBit_field (by omega)]
      rfl
  · rw [Wire.Carries, if_neg (by omega)]
    exact Spec.testBit_of_lt high (by omega)

/-- A store after the bytes that are packed so far. It may spill beyond those that it adds. -/
theorem packed_store {d start : Nat} {stored : List U8} (n count : Nat)
    (before : ∀ p < n, IsPacked d f p l[p]!) (new : ∀ k < count, IsPacked d f (n + k) stored[k]!)
    (fits : start = n ∧ count ≤ stored.length ∧ n + count ≤ l.length) :
    ∀ p < n + count, IsPacked d f p (l.setSlice start stored)[p]! := fun p _ => by
  by_cases old : p < n
  · rw [List.getElem!_setSlice_outside (by omega)]
    exact before p old
  · rw [List.getElem!_setSlice_inside (by omega), fits.1]
    simpa only [Nat.add_sub_cancel' (Nat.le_of_not_lt old)] using new (p - n) (by omega)

theorem val_count_ones {w : Nat} {x : UScalar w} (small : w ≤ 64) :
    x.count_ones.val = (List.range w).countP x.bv.getLsbD := by
  have := List.countP_le_length (l := List.range w) (p := x.bv.getLsbD)
  rw [List.length_range] at this
  rw [UScalar.count_ones, UScalar.val_ofNat, Nat.mod_eq_of_lt (by omega)]

open Lean Meta Elab.Tactic in
/-- Replaces the goals, which must have the same hypotheses, by their conjunction. -/
elab "join_goals" : tactic => withMainContext do
  let first :: others ← getUnsolvedGoals | return
  let joined ← others.foldlM (init := first) fun left right => do
    let both ← mkFreshExprSyntheticOpaqueMVar (mkAnd (← left.getType) (← right.getType))
    left.assign (.proj ``And 0 both)
    right.assign (.proj ``And 1 both)
    return both.mvarId!
  setGoals [joined]

/-- Evaluates all the goals for each width in turn. The kernel then computes each table once, and
forgets one width's work before the next. -/
macro "each_width " width:ident : tactic => `(tactic| (
  join_goals
  keep_only $width
  simp only [widths, List.mem_cons, List.not_mem_nil, or_false] at $width:ident
  rcases $width:ident with same | same | same | same | same | same | same <;> subst same <;>
    decide +kernel))

end Proofs.MLKEM
