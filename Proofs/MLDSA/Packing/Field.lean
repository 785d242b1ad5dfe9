import Aeneas.Core.Properties.Slice
import Aeneas.Extracted.MLDSA.Kernels.Fields
import Aeneas.Extracted.MLDSA.Kernels.Fields.Spread
import Proofs.MLKEM.Packing.Wiring

/-! # Reading one field of bits, or one into each lane of a vector -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa Spec
open MLKEM (bitOf)

/-- The number in the `d` bits of `l` from bit `start` on. -/
def bitsAt (d : Nat) (l : List U8) (start : Nat) : Nat := ofBits d fun j => bitOf l (start + j)

variable {d start b i : Nat} {l : List U8}

theorem bitsAt_lt : bitsAt d l start < 2 ^ d := ofBits_lt ..

theorem testBit_bitsAt :
    (bitsAt d l start).testBit b = (decide (b < d) && bitOf l (start + b)) := by
  simp only [bitsAt, ofBits, testBit_sum_bits]
  split <;> simp [*]

theorem eq_bitsAt {n : Nat} (small : n < 2 ^ d)
    (bits : ∀ b < d, n.testBit b = bitOf l (start + b)) : n = bitsAt d l start :=
  eq_of_testBit_below small bitsAt_lt fun b low => by rw [bits b low, bitsAt, testBit_ofBits _ low]

theorem toNat_eq_bitsAt {x : BitVec 32} (narrow : d ≤ 32)
    (bits : ∀ b < 32, x.getLsbD b = (decide (b < d) && bitOf l (start + b))) :
    x.toNat = bitsAt d l start :=
  eq_of_testBit_below x.isLt
    (Nat.lt_of_lt_of_le bitsAt_lt (Nat.pow_le_pow_right (by decide) narrow))
    fun b inside => (bits b inside).trans testBit_bitsAt.symm

/-- A field of the bytes from number `lo` on. -/
theorem bitsAt_slice {lo hi : Nat} (inside : 8 * lo + start + d ≤ 8 * hi) :
    bitsAt d (l.slice lo hi) start = bitsAt d l (8 * lo + start) :=
  eq_bitsAt bitsAt_lt fun b low => by
    rw [bitsAt, testBit_ofBits _ low, bitOf, bitOf, List.getElem!_slice (by omega), Nat.add_assoc,
      Nat.mul_add_div (by decide), Nat.mul_add_mod]

theorem bitsAt_byte : bitsAt 8 l (8 * i) = l[i]!.val :=
  .symm <| eq_bitsAt (UScalar.val_lt _) fun b low => by
    rw [bitOf, Nat.mul_comm, segment_div low, segment_mod low]
    rfl

theorem bitsAt_add {e : Nat} :
    bitsAt (d + e) l start = 2 ^ d * bitsAt e l (start + d) + bitsAt d l start :=
  Nat.eq_of_testBit_eq fun b => by
    simp only [Nat.testBit_two_pow_mul_add _ bitsAt_lt, testBit_bitsAt]
    split
    · rw [decide_eq_true ‹b < d›, decide_eq_true (by omega)]
    · congr 2
      · exact propext (by omega)
      · omega

theorem bitsAt_three_bytes :
    bitsAt 24 l (8 * i) = l[i]!.val + 256 * l[i + 1]!.val + 65536 * l[i + 2]!.val := by
  rw [bitsAt_add (d := 8) (e := 16), bitsAt_add (d := 8) (e := 8), ← Nat.mul_add_one,
    ← Nat.mul_add_one, bitsAt_byte, bitsAt_byte, bitsAt_byte, Nat.add_assoc i]
  simp only [Nat.reduceAdd]
  omega

variable {D : Usize}

theorem field_power_eq (narrow : D.val ≤ 24) : 1#i32 <<< D = ok (2 ^ D.val : Nat)#i32 := by
  have each : ∀ n ≤ 24, 1#i32 <<< n#usize = ok (2 ^ n : Nat)#i32 := by decide +kernel
  simpa only [UScalar.ofNat_val] using each D.val narrow

theorem field_mask_eq (narrow : d ≤ 24) : (2 ^ d : Nat)#i32 - 1#i32 = ok (2 ^ d - 1 : Nat)#i32 := by
  revert d
  decide +kernel

@[step] theorem field_spec {start : Usize} {source : Slice U8} (narrow : D.val ≤ 24)
    (fits : start.val / 8 + 4 ≤ source.val.length) :
    kernels.fields.field D source start ⦃ r => r.val = bitsAt D.val source.val start.val ⦄ := by
  have offset : start.val &&& 7 = start.val % 8 := Nat.and_two_pow_sub_one_eq_mod _ 3
  step* [kernels.fields.field, field_power_eq, field_mask_eq]
  have small := Nat.lt_of_lt_of_le (bitsAt_lt (l := source.val) (start := start.val))
    (Nat.pow_le_pow_right Nat.two_pos narrow)
  rw [IScalar.val, BitVec.toInt_eq_toNat_bmod,
    toNat_eq_bitsAt (d := D.val) (l := source.val) (start := start.val) (by omega),
    Int.bmod_eq_of_le (by omega) (by omega)]
  intro b bit
  simp only [IScalar.bv_and, IScalar.bv_ofInt, BitVec.getLsbD_and, BitVec.ofInt_natCast,
    BitVec.getLsbD_ofNat, Nat.testBit_two_pow_sub_one, bit, decide_true, Bool.true_and]
  by_cases low : b < D.val
  case neg => simp only [low, decide_false, Bool.and_false, Bool.false_and]
  simp (disch := omega) only [*, BitVec.getLsbD_sshiftRight, IScalar.from_le_bytes,
    UScalar.bv_hcast, BitVec.setWidth_eq, if_pos, decide_eq_false, decide_true, Bool.not_false,
    Bool.true_and, Bool.and_true]
  rw [UScalar.getLsbD_from_le_bytes (by rfl) (by omega)]
  simp_lists [*, bitOf]
  rw [show start.val / 8 + (start.val % 8 + b) / 8 = (start.val + b) / 8 by omega, Nat.mod_add_mod]

/-- The first `n` of `f` are `top` less the fields of `d` bits of `l`. -/
def Unpacked (d : Nat) (l : List U8) (top : I32) (n : Nat) (f : List I32) : Prop :=
  ∀ p < n, f[p]!.val = (top.val - bitsAt d l (d * p)).bmod (2 ^ 32)

/-- Field `i` of the bytes from those of group `group` on. -/
theorem bitsAt_group {group : Nat} (narrow : d ≤ 20) (inside : group < 32) (lane : i < 8) :
    bitsAt d (l.slice (d * group) 680) (d * i) = bitsAt d l (d * (8 * group + i)) := by
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ inside)
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ lane)
  rw [bitsAt_slice (by omega), Nat.mul_add, Nat.mul_left_comm]

/-! ## Vectors -/

deriving instance Inhabited for kernels.fields.spread.Spread

/-- The widths of the fields that unpacking and sampling read. -/
def vectorWidths : List Usize :=
  [3#usize, 4#usize, 8#usize, 10#usize, 13#usize, 18#usize, 20#usize, 24#usize]

theorem vectorWidths_le (width : D ∈ vectorWidths) : D.val ≤ 24 := by revert D; decide

/-- Evaluates all the goals for each of `vectorWidths` in turn. -/
macro "each_vector_width " width:ident : tactic => `(tactic| (
  join_goals
  keep_only $width
  simp only [vectorWidths, List.mem_cons, List.not_mem_nil, or_false] at $width:ident
  rcases $width:ident with same | same | same | same | same | same | same | same <;> subst same <;>
    decide +kernel))

/-- Each of `count` lanes of 32 bits, `i`, is the field of `d` bits from bit `start i` on. -/
noncomputable def spreads (d count : Nat) (start : Nat → Nat) (wires : Nat → Wire) : Bool :=
  below count fun i => below 32 fun b =>
    let wire := strictly ((32 * i).add b) wires
    bif b.blt d then wire.isInput ((start i).add b) else wire.isZero

theorem lanes_of_wires {n count : Nat} {x : BitVec n} {wires : Nat → Wire} (start : Nat → Nat)
    (wired : Wired (bitOf l) x wires) (narrow : d ≤ 32) (check : spreads d count start wires) :
    ∀ i < count, (x.lane 32 i).toNat = bitsAt d l (start i) :=
  fun i inside => toNat_eq_bitsAt narrow fun b bit => by
  have check := below_iff.1 (below_iff.1 check i inside) b bit
  simp only [Bool.cond_eq_ite, Nat.blt_eq, strictly_eq, Nat.add_eq] at check
  rw [BitVec.getLsbD_lane, decide_eq_true bit, Bool.true_and]
  split at check
  · rw [wired.eq_input check, decide_eq_true ‹_›, Bool.true_and]
  · rw [wired.eq_false check, decide_eq_false ‹_›, Bool.false_and]

/-- A store of `top` less the next `count` fields, which are the lanes of `x`. -/
theorem Unpacked.store {m n : Nat} {x : BitVec m} {top : I32} {f stored : List I32}
    (before : Unpacked d l top n f) (count : Nat)
    (values : ∀ k < count, stored[k]! = ⟨(X86.Op.sub 32 (X86.Op.splat top.bv) x).lane 32 k⟩)
    (fields : ∀ k < count, (x.lane 32 k).toNat = bitsAt d l (d * (n + k)))
    (fits : start = n ∧ count = m / 32 ∧ count ≤ stored.length ∧ n + count ≤ f.length) :
    Unpacked d l top (n + count) (f.setSlice start stored) := fun p _ => by
  obtain ⟨rfl, whole, _, _⟩ := fits
  by_cases old : p < start
  · rw [List.getElem!_setSlice_outside (by omega), before p old]
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
  have lane : k < count := by omega
  rw [List.getElem!_setSlice_inside (by omega), Nat.add_sub_cancel_left, values k lane,
    X86.Op.lane_sub (whole ▸ lane), X86.Op.lane_splat (whole ▸ lane), IScalar.val, BitVec.toInt_sub,
    BitVec.toInt_eq_toNat_bmod (BitVec.lane ..), Int.sub_bmod_bmod, fields k lane, IScalar.toInt_bv]

end Proofs.MLDSA
