import Spec.GCM.GCM
import Spec.Notation.Properties.Encodings
import Spec.Notation.Properties.Loops

/-!
# GCM opens what it seals, and nothing else

Decryption returns `P` exactly when encrypting `P` gives the ciphertext and the tag, for any block
cipher, IV and tag length.
-/

namespace Spec.GCM

open BigEndian

section Bits

variable (CIPH : Block → Block) (t : Nat) (IV P A C T : List Bool)

/-- Bit `i` is masked by block `i / 128` of the key stream. -/
theorem GCTR_eq (ICB : Block) (X : List Bool) : GCTR CIPH ICB X =
    X.mapIdx fun i x => x ^^ (bits 128 (CIPH (iterate inc₃₂ (i / 128) ICB)).toNat)[i % 128] := by
  let stream (j : Nat) := bits 128 (CIPH (iterate inc₃₂ j ICB)).toNat
  have short (B S : List Bool) : B.zipWith xor (MSB B.length S) = B.zipWith xor S :=
    List.ext_getElem (by simp [MSB]) (by simp [MSB])
  rw [← flatten_zipWith_blocks (by decide) xor stream]
  simp only [GCTR, short]
  generalize blocks 128 X = Xs
  show Id.run (forIn' Xs _ (fun _ _ => _) >>= _) = _
  rw [forIn'_list fun j =>
    ⟨iterate inc₃₂ j ICB, ((Xs.mapIdx fun j B => B.zipWith xor (stream j).toList).take j).toArray⟩]
  case start => rfl
  case step =>
    intro j h
    exact yield_congr₂ (iterate_succ ..).symm
      (by simp [List.take_add_one, h, stream, Block.toString])
  simp [List.take_of_length_le]

@[simp] theorem length_GCTR (ICB : Block) (X : List Bool) :
    (GCTR CIPH ICB X).length = X.length := by
  rw [GCTR_eq, List.length_mapIdx]

@[simp] theorem GCTR_GCTR (ICB : Block) (X : List Bool) : GCTR CIPH ICB (GCTR CIPH ICB X) = X :=
  List.ext_getElem (by simp) (by simp [GCTR_eq])

theorem length_tag {t : Nat} (supported : SupportedTag t) (H J₀ : Block) :
    (tag CIPH t H J₀ A C).length = t := by
  have : t ≤ 128 := (by decide : ∀ t, SupportedTag t → t ≤ 128) t supported
  simpa [tag, MSB, Block.toString] using Nat.min_eq_left this

/-- The lengths, in bits, that section 5.2.1 allows. -/
def Supported (t IV A text : Nat) : Prop :=
  SupportedTag t ∧ SupportedIV IV ∧ SupportedAAD A ∧ SupportedText text

private theorem guard_eq_some {p : Prop} [Decidable p] {u : Unit} : guard p = some u ↔ p := by
  by_cases p <;> simp [guard, *]

theorem GCM_AE_eq_some : GCM_AE CIPH t IV P A = some (C, T) ↔
    Supported t IV.length A.length P.length ∧
      GCTR CIPH (inc₃₂ (preCounterBlock (CIPH 0) IV)) P = C ∧
      tag CIPH t (CIPH 0) (preCounterBlock (CIPH 0) IV) A C = T := by
  simp only [GCM_AE, Option.bind_eq_bind, Option.bind_eq_some_iff, guard_eq_some, exists_const,
    Option.pure_def, Option.some.injEq, Prod.mk.injEq]
  exact and_congr_right fun _ => and_congr_right fun same => by rw [same]

theorem isSome_GCM_AE :
    (GCM_AE CIPH t IV P A).isSome ↔ Supported t IV.length A.length P.length := by
  simp [Option.isSome_iff_exists, GCM_AE_eq_some]

theorem GCM_AD_iff_GCM_AE :
    GCM_AD CIPH t IV C A T = some P ↔ GCM_AE CIPH t IV P A = some (C, T) := by
  simp only [GCM_AE_eq_some, GCM_AD, Option.bind_eq_bind, Option.bind_eq_some_iff, guard_eq_some,
    exists_const, Option.pure_def, Option.ite_none_right_eq_some, Option.some.injEq]
  constructor
  · rintro ⟨supported, _, rfl, rfl⟩
    exact ⟨by rwa [length_GCTR], GCTR_GCTR .., rfl⟩
  · rintro ⟨supported, rfl, rfl⟩
    exact ⟨by rwa [length_GCTR], length_tag _ _ _ supported.1 .., rfl, GCTR_GCTR ..⟩

theorem lengths_of_GCM_AE {CIPH t IV P A C T} (sealed : GCM_AE CIPH t IV P A = some (C, T)) :
    P.length % 8 = 0 ∧ C.length = P.length ∧ T.length = t := by
  obtain ⟨supported, rfl, rfl⟩ := (GCM_AE_eq_some ..).mp sealed
  exact ⟨supported.2.2.2.2, length_GCTR .., length_tag _ _ _ supported.1 ..⟩

end Bits

namespace OnBytes

variable (V : AES.Variant) (K : AES.Key V) (tagLength : Nat) (IV P A C T : List Byte)

theorem GCM_AE_eq_some : GCM_AE V K tagLength IV P A = some (C, T) ↔
    GCM.GCM_AE (CIPH V K) (8 * tagLength) (bitsOfBytes IV) (bitsOfBytes P) (bitsOfBytes A) =
      some (bitsOfBytes C, bitsOfBytes T) := by
  simp only [GCM_AE, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
    Option.some.injEq, Prod.mk.injEq, Prod.exists]
  refine ⟨?_, fun sealed => ⟨_, _, sealed, bytesOfBits_bitsOfBytes C, bytesOfBits_bitsOfBytes T⟩⟩
  rintro ⟨C, T, sealed, rfl, rfl⟩
  have := lengths_of_GCM_AE sealed
  rwa [bitsOfBytes_bytesOfBits (by omega), bitsOfBytes_bytesOfBits (by omega)]

theorem isSome_GCM_AE : (GCM_AE V K tagLength IV P A).isSome ↔
    Supported (8 * tagLength) (8 * IV.length) (8 * A.length) (8 * P.length) := by
  simp only [← length_bitsOfBytes, ← GCM.isSome_GCM_AE (CIPH V K), GCM_AE]
  cases GCM.GCM_AE .. <;> simp

theorem GCM_AD_iff_GCM_AE :
    GCM_AD V K tagLength IV C A T = some P ↔ GCM_AE V K tagLength IV P A = some (C, T) := by
  simp only [GCM_AE_eq_some, GCM_AD, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
    Option.some.injEq, GCM.GCM_AD_iff_GCM_AE]
  refine ⟨?_, fun sealed => ⟨_, sealed, bytesOfBits_bitsOfBytes P⟩⟩
  rintro ⟨P, sealed, rfl⟩
  rwa [bitsOfBytes_bytesOfBits (lengths_of_GCM_AE sealed).1]

theorem lengths_of_GCM_AE {V K tagLength IV P A C T}
    (sealed : GCM_AE V K tagLength IV P A = some (C, T)) :
    C.length = P.length ∧ T.length = tagLength := by
  have := GCM.lengths_of_GCM_AE ((GCM_AE_eq_some ..).mp sealed)
  simp only [length_bitsOfBytes] at this
  omega

end OnBytes

end Spec.GCM
