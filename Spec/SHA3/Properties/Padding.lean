import Spec.Notation.Properties.Encodings
import Spec.SHA3.Properties.Sponge

/-!
# The two ends of the sponge, on bit strings

Padding fills whole blocks and loses nothing, and a shorter output is a prefix of a longer one.
`XOF.lean` has the second fact on bytes.
-/

namespace Spec.SHA3

theorem pad101_injective (x : Nat) : Function.Injective fun N => N ++ pad101 x N.length := by
  intro N N' same
  simp only [pad101, ← List.append_assoc] at same
  exact eq_of_append_one_zeros (List.append_cancel_right same)

theorem dvd_length_pad101 {x : Nat} (positive : 0 < x) (m : Nat) : x ∣ m + (pad101 x m).length := by
  have nonneg := Int.emod_nonneg (-m - 2) (b := x) (by omega)
  have division := Int.emod_add_mul_ediv (-m - 2) x
  refine Int.natCast_dvd_natCast.mp ⟨-((-m - 2) / x), ?_⟩
  simp only [pad101, List.length_append, List.length_replicate, List.length_singleton, Int.mul_neg]
  omega

variable {d d' : Nat}

theorem SPONGE_isPrefix {b r : Nat} (f : Bits b → Bits b) (pad : Nat → Nat → List Bool)
    (hr : 0 < r ∧ r < b) (N : List Bool) (shorter : d ≤ d') :
    (SPONGE f pad r hr N d).toList <+: (SPONGE f pad r hr N d').toList :=
  List.prefix_iff_eq_take.mpr <| List.ext_getElem (by simp [shorter]) fun _ _ _ => by
    simp only [List.getElem_take, Vector.getElem_toList, getElem_SPONGE]

theorem SHAKE128_isPrefix (M : List Bool) (shorter : d ≤ d') :
    (SHAKE128 M d).toList <+: (SHAKE128 M d').toList :=
  SPONGE_isPrefix _ _ _ _ shorter

theorem SHAKE256_isPrefix (M : List Bool) (shorter : d ≤ d') :
    (SHAKE256 M d).toList <+: (SHAKE256 M d').toList :=
  SPONGE_isPrefix _ _ _ _ shorter

/-- Appendix B.1: Algorithm 10 undoes Algorithm 11. -/
theorem h2b_b2h {m : Nat} (S : Bits (8 * m)) : h2b (b2h S).toList = S.toList :=
  List.ext_getElem (by simp) fun k h inside => by
    rw [Vector.length_toList] at inside
    have bit := getD_h2b (b2h S).toList k
    rw [List.getElem?_eq_getElem h, List.getElem?_eq_getElem (by simp; omega)] at bit
    simpa [testBit_b2h _ _ (Nat.mod_lt k (by decide)), Nat.div_add_mod] using bit

/-- Appendix B.1: Algorithm 11 undoes Algorithm 10. -/
theorem b2h_h2b {m : Nat} (H : Bytes m) : b2h ⟨(h2b H.toList).toArray, by simp⟩ = H :=
  Vector.ext fun i hi => byte_ext fun j hj => by
    have bit := getD_h2b H.toList (8 * i + j)
    rw [List.getElem?_eq_getElem (by simp; omega), Vector.getElem?_toList] at bit
    rw [testBit_b2h _ hi hj, testBit_getElem H hi hj]
    exact bit

end Spec.SHA3
