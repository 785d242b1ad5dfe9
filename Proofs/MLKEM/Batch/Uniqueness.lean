import Proofs.MLKEM.Main

/-! # What the theorems about single calls say leaves no field of a result open -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] ByteEncode ByteDecode H keyPairOf

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet}

/-- The buffers of `ps` hold nothing but their elements, as arrays do. -/
class PlainBuffers (ps : params.ParameterSet T) : Prop where
  vector : (items ps.toParameters.Vector_Buffer).Injective := by
    exact fun _ _ => Aeneas.Array.ext
  matrix : (items ps.toParameters.Matrix_Buffer).Injective := by
    exact fun _ _ => Aeneas.Array.ext
  ekBytes : (items ps.toParameters.EncapsulationKeyBytes_Buffer).Injective := by
    exact fun _ _ => Aeneas.Array.ext
  cBytes : (items ps.toParameters.CiphertextBytes_Buffer).Injective := by
    exact fun _ _ => Aeneas.Array.ext

instance mlkem512_plain : PlainBuffers params.MlKem512.ParameterSet where
instance mlkem768_plain : PlainBuffers params.MlKem768.ParameterSet where
instance mlkem1024_plain : PlainBuffers params.MlKem1024.ParameterSet where

private theorem Exact.unique {f g : poly.Poly} {F : Poly} (left : Exact f F) (right : Exact g F) :
    f = g :=
  congrArg poly.Poly.mk <| Array.ext_getElem fun i inside => by
    have := (left i inside).trans (right i inside).symm
    scalar_tac

theorem secret_unique {a b : values.SharedSecret} (same : bytes a._0.val = bytes b._0.val) :
    a = b :=
  congrArg values.SharedSecret.mk (Aeneas.Array.ext (bytes_inj.1 same))

variable [Implements ps P] [PlainBuffers ps]

theorem ciphertext_unique {a b : values.Ciphertext ps}
    (same : ciphertextOf P a = ciphertextOf P b) : a = b := by
  refine congrArg values.Ciphertext.mk (PlainBuffers.cBytes (bytes_inj.1 ?_))
  rw [bytes_firstBytes length_items, bytes_firstBytes length_items]
  exact congrArg Vector.toList same

private theorem vector_unique {a b : ps.toParameters.Vector} {F : PolyVector P.k}
    (left : ExactEach (items ps.toParameters.Vector_Buffer a) F)
    (right : ExactEach (items ps.toParameters.Vector_Buffer b) F) : a = b :=
  PlainBuffers.vector <| List.ext_getElem_default (by scalar_tac) fun i inside =>
    (left i (by scalar_tac)).unique (right i _)

private theorem matrix_unique {a b : ps.toParameters.Matrix} {A : PolyMatrix P.k}
    (left : ExactMatrix (items ps.toParameters.Matrix_Buffer a) A)
    (right : ExactMatrix (items ps.toParameters.Matrix_Buffer b) A) : a = b :=
  PlainBuffers.matrix <| List.ext_getElem_default (by scalar_tac) fun i inside => by
    rw [length_items] at inside
    rw [← Nat.div_add_mod i P.k]
    exact (left _ (Nat.div_lt_of_lt_mul inside) _ (Nat.mod_lt _ (by scalar_tac))).unique
      (right _ _ _ _)

private theorem IsEncapsulationKey.unique {a b : encapsulation.EncapsulationKey ps}
    {ek : EncapsulationKey P} (left : IsEncapsulationKey P a ek)
    (right : IsEncapsulationKey P b ek) : a = b := by
  obtain ⟨⟨_, _, _⟩, _⟩ := a
  obtain ⟨⟨_, _, _⟩, _⟩ := b
  congr
  · exact PlainBuffers.ekBytes (bytes_inj.1 (left.decoded.bytes.trans right.decoded.bytes.symm))
  · exact vector_unique left.decoded.t right.decoded.t
  · exact matrix_unique left.decoded.matrix right.decoded.matrix
  · exact Aeneas.Array.ext (bytes_inj.1 (left.hash.trans right.hash.symm))

omit [PlainBuffers ps] [Implements ps P] in
private theorem IsGenerated.keeps {seed : List U8} {key : decapsulation.DecapsulationKey ps}
    (generated : IsGenerated P seed key) : key.has_seed = true ∧ key.seed'.val = seed := by
  obtain ⟨_, _, _, _, _, given⟩ := generated
  rw [decapsulation.DecapsulationKey.seed] at given
  split at given <;> simp_all

theorem IsGenerated.unique {seed : List U8} {a b : decapsulation.DecapsulationKey ps}
    (left : IsGenerated P seed a) (right : IsGenerated P seed b) : a = b := by
  have ⟨flag, kept⟩ := left.keeps
  have ⟨flag', kept'⟩ := right.keeps
  obtain ⟨ek, dk, pair, ⟨⟨sHat, _, _, parts, exact, _⟩, _⟩, public_key, _⟩ := left
  obtain ⟨_, _, pair', ⟨⟨sHat', _, _, parts', exact', _⟩, _⟩, public_key', _⟩ := right
  obtain ⟨rfl, rfl⟩ := Prod.mk.inj (Option.some.inj (pair.symm.trans pair'))
  obtain rfl : sHat = sHat' := by
    rw [← ByteDecodeEach_ByteEncodeEach (d := 12) (by decide) sHat, ← (slices_eq P parts).1,
      (slices_eq P parts').1, ByteDecodeEach_ByteEncodeEach (by decide)]
  rw [decapsulation.DecapsulationKey.encapsulation_key, spec_ok] at public_key public_key'
  cases a
  cases b
  rw [decapsulation.DecapsulationKey.mk.injEq]
  exact ⟨public_key.unique public_key', vector_unique exact exact',
    Aeneas.Array.ext (kept.trans kept'.symm), flag.trans flag'.symm⟩

end Proofs.MLKEM
