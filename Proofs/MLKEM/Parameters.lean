import Aeneas.Extracted.MLKEM.Params
import Proofs.Storage
import Spec.MLKEM.Parameters

/-! # The contract of `ParameterSet`, and that the three sets meet it -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec.MLKEM

variable {S : Type}

/-- `ps` is the Rust of the standard's parameter set `P`. -/
class Implements (ps : params.ParameterSet S) (P : outParam ParameterSet) : Prop where
  k : ps.toParameters.K.val = P.k := by rfl
  η₁ : ps.toParameters.ETA1.val = P.η₁ := by rfl
  du : ps.toParameters.DU.val = P.du := by rfl
  dv : ps.toParameters.DV.val = P.dv := by rfl
  ek : ps.ENCAPSULATION_KEY_LEN.val = 384 * P.k + 32 := by rfl
  dk : ps.EXPANDED_KEY_LEN.val = 768 * P.k + 96 := by rfl
  c : ps.CIPHERTEXT_LEN.val = 32 * (P.du * P.k + P.dv) := by rfl
  vector : Buffers ps.toParameters.Vector_Buffer P.k := by exact array_buffers
  matrix : Buffers ps.toParameters.Matrix_Buffer (P.k * P.k) := by exact array_buffers
  multiplicands : Buffers ps.toParameters.Multiplicands_Buffer P.k := by exact array_buffers
  ekBytes : Buffers ps.toParameters.EncapsulationKeyBytes_Buffer (384 * P.k + 32) := by
    exact array_buffers
  dkBytes : Buffers ps.toParameters.ExpandedKeyBytes_Buffer (768 * P.k + 96) := by
    exact array_buffers
  cBytes : Buffers ps.toParameters.CiphertextBytes_Buffer (32 * (P.du * P.k + P.dv)) := by
    exact array_buffers

attribute [instance] Implements.vector Implements.matrix Implements.multiplicands Implements.ekBytes
  Implements.dkBytes Implements.cBytes

attribute [scalar_simps] Implements.k Implements.η₁ Implements.du Implements.dv Implements.ek
  Implements.dk Implements.c poly.ENCODED_LEN

instance mlkem512 : Implements params.MlKem512.ParameterSet .ML_KEM_512 where
instance mlkem768 : Implements params.MlKem768.ParameterSet .ML_KEM_768 where
instance mlkem1024 : Implements params.MlKem1024.ParameterSet .ML_KEM_1024 where

variable (P : ParameterSet)

@[scalar_fact] theorem k_bounds : P.k ≤ 4 ∧ 2 ≤ P.k := by cases P <;> decide
@[scalar_fact] theorem η₁_bounds : P.η₁ ≤ 3 ∧ 2 ≤ P.η₁ := by cases P <;> decide
@[scalar_fact] theorem du_bounds : P.du ≤ 11 ∧ 10 ≤ P.du := by cases P <;> decide
@[scalar_fact] theorem dv_bounds : P.dv ≤ 5 ∧ 4 ≤ P.dv := by cases P <;> decide
theorem η₂_eq : P.η₂ = 2 := by cases P <;> rfl

end Proofs.MLKEM
