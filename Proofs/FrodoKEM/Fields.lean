import Proofs.FrodoKEM.Parameters

/-!
# Packed matrices by bit position

Eight entries fill a group of D bytes, which is read as one big-endian number. `Unpack` reads the
fields of these numbers, and `Pack` is the one string that has them.
-/

namespace Proofs.FrodoKEM

open Aeneas Spec Spec.FrodoKEM

/-- Bit `p` of the number in group `g`. -/
def groupBit (P : ParameterSet) (l : List U8) (g p : Nat) : Bool :=
  l[P.D * g + (P.D - 1 - p / 8)]!.bv.getLsbD (p % 8)

/-- Entry `j` of group `g`. -/
def field (P : ParameterSet) (l : List U8) (g j : Nat) : BitVec 16 :=
  .ofBits fun b => decide (b < P.D) && groupBit P l g (P.D * (7 - j) + b)

/-- The packed matrix of `width` columns in `l`. -/
def unpacked (P : ParameterSet) (l : List U8) (width : Nat) : Table :=
  fun i j => field P l (width / 8 * i + j / 8) (j % 8)

variable {P : ParameterSet} {l l' : List U8} {g g' j b n₁ n₂ : Nat} {x y : BitVec 16} {f : Table}

theorem getLsbD_field (low : b < 16) :
    (field P l g j).getLsbD b = (decide (b < P.D) && groupBit P l g (P.D * (7 - j) + b)) :=
  BitVec.getLsbD_ofBits low

theorem field_congr (same : ∀ p < P.D, l[P.D * g + p]! = l'[P.D * g' + p]!) :
    field P l g j = field P l' g' j := by
  have bits (p) : groupBit P l g p = groupBit P l' g' p := by
    rw [groupBit, same _ (by have := D_bounds P; omega), groupBit]
  simp only [field, bits]

theorem unpacked_narrow (column : j < 8) : unpacked P l 8 g j = field P l g j := by
  rw [unpacked, Nat.div_eq_of_lt column, Nat.mod_eq_of_lt column, Nat.one_mul, Nat.add_zero]

theorem ofNat_eq_residue {n : Nat} (same : ∀ b < P.D, n.testBit b = y.getLsbD b) :
    Fin.ofNat P.q n = residue P y := by
  refine Fin.ext (Nat.eq_of_testBit_eq fun b => ?_)
  rw [val_residue, Fin.val_ofNat, P.q_eq, Nat.testBit_mod_two_pow, Nat.testBit_mod_two_pow]
  by_cases low : b < P.D
  · rw [same b low, BitVec.testBit_toNat]
  · simp only [low, decide_false, Bool.false_and]

private theorem position {D k : Nat} (width : D = 15 ∨ D = 16) (low : b < D) :
    (k * D + (D - 1 - b)) / 8 = D * (k / 8) + (D - 1 - (D * (7 - k % 8) + b) / 8) ∧
      8 - 1 - (k * D + (D - 1 - b)) % 8 = (D * (7 - k % 8) + b) % 8 := by
  obtain rfl | rfl := width <;> omega

theorem Unpack_eq {o : Bytes (packedLength P n₁ n₂)} {whole : 8 ∣ n₁ * n₂}
    (same : bytes l = o.toList) (width : n₂ % 8 = 0) :
    Unpack P n₁ n₂ o whole = modq P n₁ n₂ (unpacked P l n₂) :=
  matrix_ext fun i row j column => by
    have := D_bounds P
    have index : i * n₂ = 8 * (n₂ / 8 * i) := by
      rw [← Nat.mul_assoc, Nat.mul_div_cancel' (Nat.dvd_of_mod_eq_zero width), Nat.mul_comm]
    simp only [Unpack, getElem_unflatten, Vector.getElem_map, getElem_modq]
    refine ofNat_eq_residue fun b low => ?_
    rw [BigEndian.testBit_int, List.getElem?_reverse (by simpa using low), Vector.length_toList,
      Vector.getElem?_toList, Vector.getElem?_eq_getElem (by omega), Option.getD_some]
    simp only [getElem_unflatten, Vector.getElem_cast, Vector.getElem_flatten, Vector.getElem_map,
      BigEndian.bits, Vector.getElem_ofFn, getElem_of_bytes same]
    obtain ⟨place, bit⟩ := position (k := i * n₂ + j) (by omega) low
    rw [place, bit, unpacked, getLsbD_field (by omega), decide_eq_true low,
      show (i * n₂ + j) / 8 = n₂ / 8 * i + j / 8 by omega, show (i * n₂ + j) % 8 = j % 8 by omega]
    rfl

theorem bytes_eq_Pack {whole : 8 ∣ n₁ * n₂} (length : l.length = packedLength P n₁ n₂)
    (width : n₂ % 8 = 0)
    (same : ∀ i < n₁, ∀ j < n₂, residue P (unpacked P l n₂ i j) = residue P (f i j)) :
    bytes l = (Pack P (modq P n₁ n₂ f) whole).toList := by
  rw [← modq_congr same, ← Unpack_eq (whole := whole) (bytes_firstBytes length) width, Pack_Unpack]
  exact bytes_firstBytes length

end Proofs.FrodoKEM
