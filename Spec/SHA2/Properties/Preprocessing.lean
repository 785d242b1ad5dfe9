import Spec.Notation.Properties.Encodings
import Spec.SHA2.Hash

/-!
# SHA-2's padding and parsing lose nothing

A padded message fills whole blocks, and different messages give different sequences of blocks.
-/

namespace Spec.SHA2

variable {w : Nat}

/-- This holds past the standard's bound on the length too. -/
theorem pad_injective (w : Nat) : Function.Injective (pad w) := fun _ _ same =>
  eq_of_append_one_zeros (List.append_inj_left' same (by simp))

theorem dvd_length_pad (positive : 0 < w) (M : List Bool) : 16 * w ∣ (pad w M).length := by
  have nonneg := Int.emod_nonneg (14 * w - (M.length + 1)) (b := 16 * w) (by omega)
  have division := Int.emod_add_mul_ediv (14 * w - (M.length + 1)) (16 * w)
  refine Int.natCast_dvd_natCast.mp ⟨1 - (14 * w - (M.length + 1)) / (16 * w), ?_⟩
  simp only [pad, List.length_append, List.length_replicate, Vector.length_toList,
    List.length_singleton, Int.mul_sub, Int.natCast_mul, Int.cast_ofNat_Int]
  omega

theorem length_parse (X : List Bool) : (parse w X).length = X.length / (16 * w) := by
  simp [parse]

/-- Bit `k` of word `j` of block `i`, counted from the left, is a bit of the string. -/
theorem bits_parse (X : List Bool) {i j k : Nat} (hi : i < (parse w X).length) (hj : j < 16)
    (hk : k < w) :
    X[i * (16 * w) + (j * w + k)]? = (BigEndian.bits w (parse w X)[i][j].toNat)[k] := by
  simp only [parse, List.getElem_map, Vector.getElem_map, BitVec.toNat_ofNat,
    Nat.mod_eq_of_lt (BigEndian.int_lt _), BigEndian.bits_int, getElem_segments,
    Vector.getElem_toList]
  exact List.getElem?_eq_getElem _

theorem parse_pad_injective (positive : 0 < w) : Function.Injective fun M => parse w (pad w M) := by
  intro M M' (same : parse w _ = parse w _)
  have length (M) : (pad w M).length = 16 * w * (parse w (pad w M)).length := by
    rw [length_parse, Nat.mul_div_cancel' (dvd_length_pad positive M)]
  refine pad_injective w (List.ext_getElem (by rw [length, length, same]) fun p h h' => ?_)
  have bit (M) (h : p < (pad w M).length) := bits_parse (pad w M)
    (Nat.div_lt_of_lt_mul (length M ▸ h)) (j := p % (16 * w) / w)
    (Nat.div_lt_of_lt_mul (Nat.mul_comm 16 w ▸ Nat.mod_lt p (by omega)))
    (Nat.mod_lt (p % (16 * w)) positive)
  simp only [Nat.div_add_mod'] at bit
  rw [List.getElem_eq_iff, bit M h, ← List.getElem?_eq_getElem h', bit M' h']
  simp only [same]

end Spec.SHA2
