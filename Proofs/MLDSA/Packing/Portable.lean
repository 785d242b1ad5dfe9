import Aeneas.Extracted.MLDSA.Kernels.Fields.Portable
import Proofs.AEAD.Slices
import Proofs.MLDSA.Packing.Field

/-!
# Packing and unpacking in plain Rust

Both functions unroll a loop over the eight fields of a group. A lemma about one turn, followed by
any program `next`, is applied to each in order.
-/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa kernels.fields Spec
open MLKEM (bitOf)

variable {α : Type} {Q : α → Prop} {D group i : Usize} {top : I32} {f : poly.Poly}

/-! ## Unpacking -/

private theorem unpack_turn {source : Array U8 680#usize} {out : Array I32 256#usize}
    {next : Array I32 256#usize → Result α} (narrow : D.val ≤ 20) (inside : group.val < 32)
    (lane : i.val < 8) (before : Unpacked D.val source.val top (8 * group.val + i.val) out.val)
    (rest : ∀ out : Array I32 256#usize,
      Unpacked D.val source.val top (8 * group.val + (i.val + 1)) out.val → (next out).spec Q) :
    (do let x ← field D (← source.subslice (← D * group) 680#usize) (← D * i)
        let first ← 8#usize * group
        next (← out.update (← first + i) (top.wrapping_sub x))).spec Q := by
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ inside)
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ lane)
  iterate 7 step
  refine rest _ fun p _ => ?_
  clear rest
  by_cases old : p < 8 * group.val + i.val
  · simp_lists [*, before p old]
  obtain rfl : p = 8 * group.val + i.val := by omega
  simp_lists [*, bitsAt_group narrow inside lane]

theorem portable_unpack_spec {token : qedcrypt.arch.portable.Portable} {source : Array U8 680#usize}
    (narrow : D.val ≤ 20) :
    portable.unpack D token source top f ⦃ r => Unpacked D.val source.val top 256 r._0.val ⦄ := by
  refine forRange_spec (fun i (r : poly.Poly) => Unpacked D.val source.val top (8 * i) r._0.val)
    (by decide) nofun fun group f inside before => ?_
  dsimp only [portable.unpack.loop0]
  iterate 8 refine unpack_turn narrow inside.2 (by decide) before fun _ before => ?_
  exact spec_ok.2 before

/-! ## Packing -/

/-- Bit `p` of the low `d` bits of each value, one after the other. -/
def fieldBit (d : Nat) (value : Nat → Nat) (p : Nat) : Bool := (value (p / d)).testBit (p % d)

/-- `words` holds the first `count` of `bits`, and then zeros. -/
private def Gathered (bits : Nat → Bool) (count : Nat) (words : List U64) : Prop :=
  ∀ w < 3, ∀ b < 64, words[w]!.bv.getLsbD b = (decide (64 * w + b < count) && bits (64 * w + b))

/-- A field goes into the word where it starts, and what does not fit there into the next. -/
private theorem Gathered.add {bits : Nat → Bool} {count d : Nat} {old new : List U64}
    {x : BitVec 64} (before : Gathered bits count old) (narrow : d ≤ 64)
    (field : ∀ b, x.getLsbD b = (decide (b < d) && bits (count + b)))
    (words : ∀ w < 3, new[w]!.bv =
      if w = count / 64 then old[w]!.bv ||| x <<< (count % 64)
      else if w = count / 64 + 1 ∧ 64 < count % 64 + d then old[w]!.bv ||| x >>> (64 - count % 64)
      else old[w]!.bv) :
    Gathered bits (count + d) new := fun w word b bit => by
  have earlier := before w word b bit
  rw [words w word]
  clear before words
  split
  · rw [BitVec.getLsbD_or, BitVec.getLsbD_shiftLeft, earlier, field]
    by_cases low : b < count % 64
    · simp (disch := omega) [low, decide_eq_true]
    · rw [show count + (b - count % 64) = 64 * w + b by omega]
      cases bits (64 * w + b) <;> simp [Bool.eq_iff_iff (b := decide _)]
      omega
  split
  · rw [BitVec.getLsbD_or, BitVec.getLsbD_ushiftRight, earlier, field,
      show count + (64 - count % 64 + b) = 64 * w + b by omega]
    cases bits (64 * w + b) <;> simp [Bool.eq_iff_iff (b := decide _)]
    omega
  · exact earlier.trans (congrArg (· && _) (decide_eq_decide.2 (by omega)))

private theorem bitOf_words {words : List U64} {p : Nat} (inside : p < 192) :
    bitOf ([words[0]!.to_le_bytes 8#usize, words[1]!.to_le_bytes 8#usize,
      words[2]!.to_le_bytes 8#usize].flatMap (·.val)) p = words[p / 64]!.bv.getLsbD (p % 64) := by
  have word : p / 8 / 8 = p / 64 := Nat.div_div_eq_div_mul ..
  have bit : 8 * (p / 8 % 8) + p % 8 = p % 64 := by omega
  rw [bitOf, AEAD.getElem!_flat (by scalar_tac)]
  obtain number | number | number : p / 64 = 0 ∨ p / 64 = 1 ∨ p / 64 = 2 := by omega
  all_goals
    simp_lists [word, number, UScalar.bv_to_le_bytes, BitVec.getLsbD_extractLsb', bit,
      decide_eq_true, Bool.true_and]

variable {value : Nat → Nat}

private theorem pack_turn {words : Array U64 3#usize} {next : Array U64 3#usize → Result α}
    (narrow : D.val ≤ 20) (inside : group.val < 32) (lane : i.val < 8)
    (values : ∀ j < 256,
      ((top.wrapping_sub f._0.val[j]!).hcast 32).val = value j ∧ value j < 2 ^ D.val)
    (before : Gathered (fun p => fieldBit D.val value (8 * (D.val * group.val) + p))
      (D.val * i.val) words.val)
    (rest : ∀ words : Array U64 3#usize,
      Gathered (fun p => fieldBit D.val value (8 * (D.val * group.val) + p))
        (D.val * (i.val + 1)) words.val → (next words).spec Q) :
    (do let first ← 8#usize * group
        let x ← f._0.index_usize (← first + i)
        let field := ((top.wrapping_sub x).hcast 32).cast 64
        let word ← (← D * i) / 64#usize
        let bit ← (← D * i) % 64#usize
        let low ← field <<< bit
        let words ← words.update word ((← words.index_usize word) ||| low)
        let stop ← bit + D
        let words ← (do
          if stop > 64#usize then
            let high ← field >>> (← 64#usize - bit)
            let word ← word + 1#usize
            words.update word ((← words.index_usize word) ||| high)
          else ok words : Result (Array U64 3#usize))
        next words).spec Q := by
  have := Nat.mul_le_mul narrow (Nat.le_of_lt_succ lane)
  have ⟨same, small⟩ := values (8 * group.val + i.val) (by omega)
  clear values
  iterate 2 step
  step as ⟨x, entry⟩
  have bits (b : Nat) : (((top.wrapping_sub x).hcast 32).cast 64).bv.getLsbD b =
      (decide (b < D.val) &&
        fieldBit D.val value (8 * (D.val * group.val) + (D.val * i.val + b))) := by
    rw [← BitVec.testBit_toNat, UScalar.toNat_bv, UScalar.val_cast_of_le (by decide)]
    simp only [*]
    by_cases low : b < D.val
    · rw [← Nat.add_assoc, Nat.mul_left_comm, ← Nat.mul_add, Nat.mul_comm D.val, fieldBit,
        segment_div low, segment_mod low, decide_eq_true low, Bool.true_and]
    · rw [testBit_of_lt small (by omega), decide_eq_false low, Bool.false_and]
  generalize ((top.wrapping_sub x).hcast 32).cast 64 = y at bits ⊢
  have finish (new : Array U64 3#usize) := fun words =>
    rest new (before.add (by omega) bits words)
  keep_only finish narrow lane this
  step*
  all_goals
    intro w _
    clear finish
    generalize D.val * i.val = count at *
    by_cases first : w = count / 64
    · rw [if_pos first]
      simp_lists [*, UScalar.bv_or]
    rw [if_neg first]
    by_cases second : w = count / 64 + 1 <;> simp_lists [*, UScalar.bv_or]

theorem pack_fields_spec {target : Slice U8} (narrow : D.val ≤ 20)
    (values : ∀ j < 256,
      ((top.wrapping_sub f._0.val[j]!).hcast 32).val = value j ∧ value j < 2 ^ D.val)
    (room : 32 * D.val ≤ target.val.length) :
    pack D f top target ⦃ r => ∃ l : List U8, r.val = l ++ target.val.drop (32 * D.val) ∧
      l.length = 32 * D.val ∧ ∀ p < 256 * D.val, bitOf l p = fieldBit D.val value p ⦄ := by
  step* [pack]
  step using fun i r => r.val.length = 32 * D.val ∧
    ∀ p < 8 * (D.val * i), bitOf r.val p = fieldBit D.val value p as ⟨r, length, packed⟩
    by simp only [Nat.mul_zero]; exact ⟨by scalar_tac, nofun⟩
  · intro group out inside ⟨length, before⟩
    replace inside : group.val < 32 := inside.2
    have gathered : Gathered (fun p => fieldBit D.val value (8 * (D.val * group.val) + p)) 0
        (Array.repeat 3#usize 0#u64).val := fun w _ b _ => by
      simp_lists [UScalar.bv_ofNat, BitVec.getLsbD_zero, Nat.not_lt_zero, decide_false,
        Bool.false_and]
    dsimp only [pack.loop0]
    iterate 7 refine pack_turn narrow inside (by decide) values gathered fun _ gathered => ?_
    refine pack_turn narrow inside (by decide) values gathered fun words gathered => ?_
    change Gathered _ (D.val * 8) _ at gathered
    keep_only gathered before length inside narrow
    have := Nat.mul_le_mul_left D.val (Nat.le_of_lt_succ inside)
    step*
    refine ⟨by scalar_tac, fun p _ => ?_⟩
    simp only [Nat.mul_add_one D.val group.val] at *
    by_cases old : p < 8 * (D.val * group.val)
    · rw [← before p old, bitOf, bitOf, List.getElem!_setSlice_outside (by scalar_tac)]
    obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
    have bit := gathered (k / 64) (by omega) (k % 64) (by omega)
    rw [Nat.div_add_mod, decide_eq_true (by omega), Bool.true_and] at bit
    refine .trans ?_ ((bitOf_words (by omega)).trans bit)
    clear bit before gathered
    rw [bitOf, bitOf, Nat.mul_add_div (by decide), Nat.mul_add_mod]
    simp_lists [*, Nat.add_sub_cancel_left]
  · step
    exact ⟨r.val, by rw [AEAD.setSlice_eq (by omega), length, Nat.zero_add]; rfl, length,
      fun p _ => packed p (by omega)⟩

end Proofs.MLDSA
