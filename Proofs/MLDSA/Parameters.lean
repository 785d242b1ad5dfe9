import Aeneas.Extracted.MLDSA.Params
import Proofs.Storage
import Spec.MLDSA.Parameters

/-! # The contract of `ParameterSet`, and that the three sets meet it -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec.MLDSA

/-- The bytes in a polynomial of s₁ or s₂. -/
def sLen (P : ParameterSet) : Nat := 32 * bitlen (P.η + P.η)

/-- The bytes in a polynomial of z. -/
def zLen (P : ParameterSet) : Nat := 32 * bitlen (P.γ₁ - 1 + P.γ₁)

/-- The bytes in a polynomial of w₁. -/
def w1Len (P : ParameterSet) : Nat := 32 * bitlen ((q - 1) / (2 * P.γ₂) - 1)

theorem array_zero {N : Usize} : ∀ x ∈ items (storage.array.Buffer N storage.u8.Zero)
    (storage.array.Buffer N storage.u8.Zero).toZero.ZERO, x = 0#u8 :=
  fun _ => List.eq_of_mem_replicate

/-- `ps` is the Rust of the standard's parameter set `P`. -/
class Implements {S : Type} (ps : params.ParameterSet S) (P : outParam ParameterSet) : Prop where
  k : ps.toParameters.K.val = P.k := by rfl
  ℓ : ps.toParameters.L.val = P.ℓ := by rfl
  η : ps.toParameters.ETA.val = P.η := by rfl
  τ : ps.toParameters.TAU.val = P.τ := by rfl
  β : ps.toParameters.BETA.val = P.β := by rfl
  γ₁ : ps.toParameters.GAMMA1.val = P.γ₁ := by rfl
  γ₂ : ps.toParameters.GAMMA2.val = P.γ₂ := by rfl
  ω : ps.toParameters.OMEGA.val = P.ω := by rfl
  commitment : ps.toParameters.COMMITMENT_LEN.val = P.lambda / 4 := by rfl
  s : ps.toParameters.S_LEN.val = sLen P := by decide +kernel
  z : ps.toParameters.Z_LEN.val = zLen P := by decide +kernel
  w1 : ps.toParameters.W1_LEN.val = w1Len P := by decide +kernel
  pk : ps.VERIFYING_KEY_LEN.val = 32 + 320 * P.k := by rfl
  sk : ps.EXPANDED_KEY_LEN.val = 128 + sLen P * (P.ℓ + P.k) + 416 * P.k := by decide +kernel
  σ : ps.SIGNATURE_LEN.val = P.lambda / 4 + zLen P * P.ℓ + (P.ω + P.k) := by decide +kernel
  matrix : Buffers ps.toParameters.Matrix_Buffer ((P.ℓ + 1) * P.k) := by exact array_buffers
  row : Buffers ps.toParameters.Row_Buffer (P.ℓ + 1) := by exact array_buffers
  column : Buffers ps.toParameters.Column_Buffer P.k := by exact array_buffers
  secrets : Buffers ps.toParameters.Secrets_Buffer (P.ℓ + P.k) := by exact array_buffers
  hints : Buffers ps.toParameters.Hints_Buffer P.k := by exact array_buffers
  pkBytes : Buffers ps.toParameters.VerifyingKeyBytes_Buffer (32 + 320 * P.k) := by
    exact array_buffers
  skBytes : Buffers ps.toParameters.ExpandedKeyBytes_Buffer
    (128 + sLen P * (P.ℓ + P.k) + 416 * P.k) := by exact array_buffers
  σBytes : Buffers ps.toParameters.SignatureBytes_Buffer
    (P.lambda / 4 + zLen P * P.ℓ + (P.ω + P.k)) := by exact array_buffers
  blank : ∀ x ∈ items ps.toParameters.SignatureBytes_Buffer
    ps.toParameters.SignatureBytes_Buffer.toZero.ZERO, x = 0#u8 := by exact array_zero

attribute [instance] Implements.matrix Implements.row Implements.column Implements.secrets
  Implements.hints Implements.pkBytes Implements.skBytes Implements.σBytes

attribute [scalar_simps] Implements.k Implements.ℓ Implements.η Implements.τ Implements.β
  Implements.γ₁ Implements.γ₂ Implements.ω Implements.commitment Implements.s Implements.z
  Implements.w1 Implements.pk Implements.sk Implements.σ

instance mldsa44 : Implements params.MlDsa44.ParameterSet .ML_DSA_44 where
instance mldsa65 : Implements params.MlDsa65.ParameterSet .ML_DSA_65 where
instance mldsa87 : Implements params.MlDsa87.ParameterSet .ML_DSA_87 where

variable (P : ParameterSet)

@[scalar_fact] theorem k_bounds : P.k ≤ 8 ∧ 4 ≤ P.k := by cases P <;> decide
@[scalar_fact] theorem ℓ_bounds : P.ℓ ≤ 7 ∧ 4 ≤ P.ℓ := by cases P <;> decide
@[scalar_fact] theorem η_bounds : P.η ≤ 4 ∧ 2 ≤ P.η := by cases P <;> decide
@[scalar_fact] theorem τ_bounds : P.τ ≤ 60 ∧ 39 ≤ P.τ := by cases P <;> decide
@[scalar_fact] theorem β_bounds : P.β ≤ 196 ∧ 78 ≤ P.β := by cases P <;> decide
@[scalar_fact] theorem γ₁_bounds : P.γ₁ ≤ 524288 ∧ 131072 ≤ P.γ₁ := by cases P <;> decide
@[scalar_fact] theorem γ₂_bounds : P.γ₂ ≤ 261888 ∧ 95232 ≤ P.γ₂ := by cases P <;> decide
@[scalar_fact] theorem ω_bounds : P.ω ≤ 80 ∧ 55 ≤ P.ω := by cases P <;> decide
@[scalar_fact] theorem lambda_bounds : P.lambda ≤ 256 ∧ 128 ≤ P.lambda := by cases P <;> decide
@[scalar_fact] theorem sLen_bounds : sLen P ≤ 128 ∧ 96 ≤ sLen P := by cases P <;> decide +kernel
@[scalar_fact] theorem zLen_bounds : zLen P ≤ 640 ∧ 576 ≤ zLen P := by cases P <;> decide +kernel
@[scalar_fact] theorem w1Len_bounds : w1Len P ≤ 192 ∧ 128 ≤ w1Len P := by
  cases P <;> decide +kernel

end Proofs.MLDSA
