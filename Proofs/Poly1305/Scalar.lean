import Aeneas.Extracted.Poly1305.Scalar
import Proofs.AEAD.Checks
import Proofs.Poly1305.Polynomial

/-! # Poly1305 on 64-bit words, against arithmetic modulo 2¹³⁰ − 5 -/

namespace Proofs.Poly1305

open Aeneas qedcrypt.poly1305 Spec.ChaCha20Poly1305 AEAD

/-- The number with these three words. -/
@[irreducible] def value (a : Array U64 3#usize) : Nat :=
  a.val[0]!.val + 2 ^ 64 * a.val[1]!.val + 2 ^ 128 * a.val[2]!.val

@[scalar_tac_simps] theorem value_eq {a : Array U64 3#usize} :
    value a = a.val[0]!.val + 2 ^ 64 * a.val[1]!.val + 2 ^ 128 * a.val[2]!.val := by
  rw [value]

/-- `a` is below 5 · 2¹²⁸, and congruent to `x`. -/
structure Residue (a : Array U64 3#usize) (x : Nat) : Prop where
  small : a.val[2]!.val ≤ 4
  congruent : value a ≡ x

theorem Residue.trans {a : Array U64 3#usize} {x y : Nat} (h : Residue a x) (same : x ≡ y) :
    Residue a y :=
  ⟨h.small, h.congruent.trans same⟩

/-- `words` are those of `r`, which is clamped. -/
structure Clamped (words : Array U64 2#usize) (r : Nat) : Prop where
  number : words.val[0]!.val + 2 ^ 64 * words.val[1]!.val = r
  bounds : words.val[0]!.val < 2 ^ 60 ∧ words.val[1]!.val < 2 ^ 60 ∧ words.val[1]!.val % 4 = 0

/-- `state` has the key `key`, and has accumulated `M`. -/
structure Accumulated (key : Spec.Bytes 32) (M : List U8) (state : scalar.State) : Prop where
  r : Clamped state.r (multiplier key)
  s : littleEndian state.s.val = addend key
  accumulator : Residue state.accumulator (accumulate (multiplier key) (bytes M))

/-- As `Accumulated`, where `M` is whole blocks, so that more may follow. -/
structure Absorbed (key : Spec.Bytes 32) (M : List U8) (state : scalar.State) : Prop
    extends Accumulated key M state where
  whole : M.length % 16 = 0

private theorem overflows {x y sum : U128} {carry : Bool}
    (added : x.overflowing_add y = (sum, carry)) :
    ∃ bit : U64, .ofBool 64 carry = bit ∧ bit.val ≤ 1 ∧
      sum.val + 2 ^ 128 * bit.val = x.val + y.val := by
  rw [UScalar.overflowing_add, UScalar.checked_add, UScalar.checked, Prod.mk.injEq] at added
  obtain ⟨rfl, rfl⟩ := added
  refine ⟨_, rfl, ?_⟩
  split <;> simp only [Option.isNone_some, Option.isNone_none] <;> scalar_tac

/-- Names the results of the next `overflowing_add`, and says what they add up to. -/
local macro "add_with_carry" : tactic => `(tactic| (
  generalize added : UScalar.overflowing_add _ _ = pair
  obtain ⟨_, _⟩ := pair
  obtain ⟨_, same, _, _⟩ := overflows added
  simp only [same]
  clear added same))

attribute [local scalar_simps] List.getElem!_cons_zero List.getElem!_cons_succ

private theorem join_spec {low high : U64} :
    scalar.join low high ⦃ r => r.val = low.val + 2 ^ 64 * high.val ⦄ := by
  step* [scalar.join]
  rw [or_eq_add 64] <;> scalar_tac

private theorem wide_spec {a b : U64} : scalar.wide a b ⦃ r => r.val = a.val * b.val ⦄ := by
  have := Nat.mul_lt_mul'' a.val_lt b.val_lt
  step* [scalar.wide]

theorem carry_spec {low : U128} {high : U64} (small : high.val < 3 * 2 ^ 62) :
    scalar.carry low high ⦃ r => Residue r (low.val + 2 ^ 128 * high.val) ⦄ := by
  have upper : (high &&& ~~~3#u64).val = high.val / 4 * 4 := by
    have : high &&& ~~~3#u64 = (high.wrapping_shr 2#u32).wrapping_shl 2#u32 := by bv_tac
    rw [this]
    scalar_tac
  have lower : (high &&& 3#u64).val = high.val % 4 := by simp_scalar
  rw [scalar.carry]
  generalize high &&& ~~~3#u64 = fours at *
  generalize high &&& 3#u64 = ones at *
  iterate 2 step
  add_with_carry
  step*
  exact ⟨by scalar_tac, .of_multiple (high.val / 4) (by scalar_tac)⟩

variable {state : scalar.State} {r : Nat} {key : Spec.Bytes 32} {M : List U8}

theorem times_r_spec {a : Array U64 3#usize} (clamped : Clamped state.r r)
    (small : a.val[2]!.val < 8) : state.times_r a ⦃ product => Residue product (value a * r) ⦄ := by
  obtain ⟨rfl, low, high, multiple⟩ := clamped
  rw [scalar.State.times_r, value_eq]
  step as ⟨r₀, first⟩
  step as ⟨r₁, second⟩
  rw [← first] at low ⊢
  rw [← second] at high multiple ⊢
  clear first second
  generalize first : a.val[0]! = a₀, second : a.val[1]! = a₁, third : a.val[2]! = a₂ at small ⊢
  have words : a.index_usize 0#usize = ok a₀ ∧ a.index_usize 1#usize = ok a₁ ∧
      a.index_usize 2#usize = ok a₂ := by
    refine ⟨?_, ?_, ?_⟩ <;> refine spec_eq_iff.1 ?_ <;> step by simp only [*]
  simp only [words]
  clear first second third words
  step as ⟨q, quarter, _⟩
  step as ⟨wrapped, sum⟩
  have four : r₁.val = 4 * q.val := by omega
  have five : wrapped.val = 5 * q.val := by omega
  have fits : wrapped.val < 5 * 2 ^ 58 := by omega
  have expand :
      a₀.val * r₀.val + a₁.val * wrapped.val + 2 ^ 128 * (a₂.val * r₀.val) +
        2 ^ 64 * (a₀.val * r₁.val + a₁.val * r₀.val + a₂.val * wrapped.val) ≡
      (a₀.val + 2 ^ 64 * a₁.val + 2 ^ 128 * a₂.val) * (r₀.val + 2 ^ 64 * r₁.val) :=
    .of_multiple ((a₁.val + 2 ^ 64 * a₂.val) * q.val) (by rw [four, five]; keep_only; grind)
  have := Nat.mul_lt_mul'' a₀.val_lt low
  have := Nat.mul_lt_mul'' a₀.val_lt high
  have := Nat.mul_lt_mul'' a₁.val_lt low
  have := Nat.mul_lt_mul'' a₁.val_lt fits
  have := Nat.mul_lt_mul'' small low
  have := Nat.mul_lt_mul'' small fits
  clear quarter sum four five multiple
  step* [wide_spec, join_spec, carry_spec]
  exact Residue.trans ‹_› (.trans (.of_eq (by scalar_tac)) expand)

/-- Absorbs `part`, which `block` and `top` hold with a 1 after it. -/
theorem absorb_part_spec {block : Array U8 16#usize} {top : U64} (part : List U8)
    (absorbed : Absorbed key M state) (size : 0 < part.length ∧ part.length ≤ 16)
    (bit : top.val ≤ 1)
    (holds : littleEndian block.val + 2 ^ 128 * top.val = littleEndian part + 256 ^ part.length) :
    state.absorb block top ⦃ after => Accumulated key (M ++ part) after ⦄ := by
  have ⟨⟨clamped, s, small, congruent⟩, whole⟩ := absorbed
  have next := accumulate_block (r := multiplier key) whole size
  rw [← holds, ← UScalar.val_from_le_bytes (w := 128) (by rfl)] at next
  rw [scalar.State.absorb]
  generalize UScalar.from_le_bytes 128 block = m at *
  clear holds size whole
  iterate 3 step [join_spec]
  add_with_carry
  step* [times_r_spec]
  refine ⟨clamped, s, Residue.trans ‹_› (.trans (.mul ?_ (.refl _)) next.symm)⟩
  exact .trans (.of_eq (by scalar_tac)) (congruent.add (.refl _))

@[step] theorem absorb_block_spec {block : Array U8 16#usize} (absorbed : Absorbed key M state) :
    state.absorb block 1#u64 ⦃ after => Absorbed key (M ++ block.val) after ⦄ :=
  have := absorbed.whole
  spec_mono (absorb_part_spec block.val absorbed (by scalar_tac) (by decide) (by scalar_tac))
    fun _ accumulated => ⟨accumulated, by scalar_tac⟩

theorem tag_spec (accumulated : Accumulated key M state) :
    state.tag ⦃ tag => bytes tag.val = (poly1305_mac (bytes M) key).toList ⦄ := by
  obtain ⟨-, s, small, ⟨reduced⟩⟩ := accumulated
  rw [Nat.mod_eq_of_lt accumulate_lt] at reduced
  rw [poly1305_mac_eq, ← reduced, ← s, ← UScalar.val_from_le_bytes (w := 128) (by rfl)]
  clear reduced s
  rw [scalar.State.tag]
  generalize UScalar.from_le_bytes 128 state.s = s
  iterate 3 step [join_spec]
  add_with_carry
  iterate 2 step
  step as ⟨past, _, _⟩
  have reduces : value state.accumulator % (2 ^ 130 - 5) + 2 ^ 130 * past.val =
      value state.accumulator + 5 * past.val := by
    obtain _ | _ : past.val = 0 ∨ past.val = 1 := by scalar_tac
    all_goals scalar_tac
  generalize value state.accumulator % (2 ^ 130 - 5) = reduced at reduces ⊢
  step*
  exact bytes_to_le_bytes (n := 16#usize) (by scalar_tac)

private theorem clamp_bounds (x : Nat) :
    clamp x % 2 ^ 64 < 2 ^ 60 ∧ clamp x / 2 ^ 64 < 2 ^ 60 ∧ clamp x / 2 ^ 64 % 2 ^ 2 = 0 := by
  simp only [clamp, Nat.and_div_two_pow, Nat.and_mod_two_pow]
  exact ⟨Nat.and_lt_two_pow _ (by decide), Nat.and_lt_two_pow _ (by decide), Nat.and_zero _⟩

theorem new_spec {source : Slice U8} (same : bytes source.val = key.toList) :
    scalar.State.new source ⦃ state => Absorbed key [] state ⦄ := by
  have length := length_of_bytes same
  step [scalar.State.new] as ⟨halves, tail, cut, _⟩
  have count : halves.val.length = 2 := by scalar_tac
  rw [List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), List.append_nil] at cut
  have half (i : Nat) (inside : i < 2) := cut ▸ val_block (count ▸ inside)
  have r : (UScalar.from_le_bytes 128 halves.val[0]! &&& 0xffffffc0ffffffc0ffffffc0fffffff#u128).val
      = multiplier key := by
    rw [multiplier, ← bytes_part same _ (half 0 (by decide)) (by decide), toNat_bytes,
      UScalar.val_and, UScalar.val_from_le_bytes (by rfl)]
    rfl
  have s : littleEndian halves.val[1]!.val = addend key := by
    rw [addend, ← bytes_part same _ (half 1 (by decide)) (by decide), toNat_bytes]
  have bounds := clamp_bounds (Spec.LittleEndian.toNat (Spec.slice key 0 16 : Spec.Bytes 16).toList)
  rw [← multiplier] at bounds
  step as ⟨_, first⟩
  subst first
  generalize UScalar.from_le_bytes 128 halves.val[0]! &&& _ = word at *
  step
  step as ⟨_, second⟩
  step
  refine ⟨⟨⟨by scalar_tac, by scalar_tac⟩, second ▸ s, Nat.zero_le 4, ?_⟩, rfl⟩
  rw [bytes_nil, accumulate_nil]
  exact .of_eq (by simp_lists [value_eq])

end Proofs.Poly1305
