import Proofs.AEAD.Slices
import Proofs.X25519.Field
import Spec.X25519.Properties.Encoding

/-! # Field elements from and to bytes -/

namespace Proofs.X25519

open Aeneas qedcrypt.x25519.field Spec.X25519 AEAD

attribute [local scalar_simps] List.getElem!_cons_zero List.getElem!_cons_succ

theorem toNat_firstBytes {a : Array U8 32#usize} :
    Spec.LittleEndian.toNat (firstBytes 32 a.val).toList = littleEndian a.val := by
  rw [← bytes_firstBytes (n := 32) a.property, toNat_bytes]

private theorem value_blocks {a : Array U64 4#usize} {blocks : List (Array U8 8#usize)}
    (count : blocks.length = 4) (same : ∀ i < 4, a.val[i]! = .from_le_bytes 64 blocks[i]!) :
    value a = littleEndian (blocks.flatMap (·.val)) := by
  match blocks, count with
  | [_, _, _, _], _ =>
    simp only [value_eq, same, Nat.reduceLT, UScalar.val_from_le_bytes (w := 64) (n := 8#usize) rfl,
      List.flatMap_cons, List.flatMap_nil, littleEndian_append, littleEndian, scalar_simps]
    omega

private theorem value_masked {a : Array U64 4#usize} :
    value (a.set 3#usize (a.val[3]! &&& LOW_63)) = value a % 2 ^ 255 := by
  have := @val_low_63 a.val[3]!
  generalize a.val[3]! &&& LOW_63 = kept at *
  simp_lists [value_eq]
  scalar_tac

private theorem update_top {a : Array U64 4#usize} {word : U64} :
    a.update 3#usize word = ok (a.set 3#usize word) := rfl

@[step] theorem decode_spec {u : Array U8 32#usize} :
    Element.decode u ⦃ r => Tight r (decodeUCoordinate (firstBytes 32 u.val)) ⦄ := by
  simp only [Element.decode, index_words, update_top, ok_bind]
  step as ⟨blocks, tail, cut, _⟩
  have count : blocks.val.length = 4 := by scalar_tac
  rw [List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), List.append_nil] at cut
  step using fun i a => ∀ j < i, a._0.val[j]! = .from_le_bytes 64 blocks.val[j]! as ⟨a, all⟩
  · intro i _ _ _
    step* [Element.decode]
    intro j _
    by_cases j = i.val <;> simp_lists [*]
  · refine spec_ok.2 ⟨by rw [value_masked]; omega, ?_⟩
    rw [element, value_masked, value_blocks count all, cut, decodeUCoordinate_eq, toNat_firstBytes,
      residue]

private theorem write_spec {a : Element} :
    forRange 0#usize 4#usize (Array.repeat 32#usize 0#u8) (Element.encode.loop0 a) ⦃ r =>
      littleEndian r.val = value a._0 ⦄ := by
  let blocks := a._0.val.map (·.to_le_bytes 8#usize)
  have count : blocks.length = 4 := (List.length_map _).trans a._0.property
  have block {i : Nat} (inside : i < 4) : blocks[i]! = a._0.val[i]!.to_le_bytes 8#usize := by
    simp_lists [blocks]
  clear_value blocks
  step using fun i r => ∀ j < 8 * i, r.val[j]! = blocks[j / 8]!.val[j % 8]! as ⟨r, all⟩
  · intro i _ _ before
    step* [Element.encode]
    intro j _
    by_cases old : j < 8 * i.val
    · simp_lists [*]
    · simp_lists [*, show j / 8 = i.val by omega, show j % 8 = j - 8 * i.val by omega]
  · rw [value_blocks count fun i inside => by 
    rw [block inside, UScalar.from_le_bytes_to_le_bytes (w := 64) (n := 8#usize) rfl]]
    refine congrArg _ (List.ext_getElem_default (by scalar_tac) fun j inside => ?_)
    rw [getElem!_flat (by scalar_tac), all j (by scalar_tac)]
    rfl

/-- A tight number is p or more exactly when adding 19 sets its top bit. -/
private theorem val_residue {n : Nat} (bound : n < 2 ^ 255 + 2 ^ 24) :
    (residue n).val = (if (n + 19) / 2 ^ 255 = 1 then n + 19 else n) % 2 ^ 255 := by
  rw [residue, Fin.val_ofNat, show p = 2 ^ 255 - 19 by decide +kernel]
  split
  · rw [Nat.mod_eq_sub_mod (by omega), Nat.mod_eq_of_lt (by omega)]
    omega
  · rw [Nat.mod_eq_of_lt (by omega), Nat.mod_eq_of_lt (by omega)]

@[step] theorem encode_spec {a : Element} {x : GF} (tight : Tight a x) :
    a.encode ⦃ r => bytes r.val = (encodeUCoordinate x).toList ⦄ := by
  obtain ⟨bound, rfl⟩ := tight
  step [Element.encode] as ⟨trial, _, sum⟩
  rw [show value (Array.make 4#usize [19#u64, 0#u64, 0#u64, 0#u64]) = 19 by decide +kernel] at sum
  replace sum : value trial = value a._0 + 19 := by omega
  rw [(index_words trial).2.2.2, ok_bind]
  step as ⟨top, shifted, _⟩
  replace shifted : top.val = value trial / 2 ^ 255 := by
    keep_only shifted
    rw [value_eq]
    scalar_tac
  step as ⟨_, isMask⟩
  subst isMask
  step with select_spec as ⟨reduced, chosen⟩
  rw [(index_words _).2.2.2, ok_bind, update_top, ok_bind]
  refine spec_mono write_spec fun r written => ?_
  have same : littleEndian r.val = (element a).val := by
    rw [written, value_masked, chosen, element, val_residue bound, ← sum, ← shifted]
    simp only [apply_ite fun a : Element => value a._0]
  rw [encodeUCoordinate, ← same, ← toNat_firstBytes, Spec.LittleEndian.bytes_toNat]
  exact bytes_firstBytes r.property

end Proofs.X25519
