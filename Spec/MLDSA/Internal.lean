import Spec.MLDSA.Encoding
import Spec.MLDSA.Expansion
import Spec.MLDSA.NTT
import Spec.MLDSA.Properties.Hashes
import Spec.MLDSA.Rounding

/-!
# The internal functions of ML-DSA

FIPS 204 (13 August 2024), section 6. A name that ends in `Hat` or `Tilde` has that accent there.

A result is in `Option` because the samplers and signing have unbounded loops: it would be `none` if
one ran for ever. An inner `none` is ⊥. The import from `Properties/` only makes the compiled code
fast.
-/

namespace Spec.MLDSA

variable (P : ParameterSet)

/-- Algorithm 6, lines 5 and 6: t₁ and t₀. -/
def roundedT (AHat : Vector (Vector Poly P.ℓ) P.k) (s₁ : Vector IntPoly P.ℓ)
    (s₂ : Vector IntPoly P.k) : Vector IntPoly P.k × Vector IntPoly P.k :=
  let t := (MatrixVectorNTT AHat (NTTEach s₁)).map NTTInv + each toZq s₂
  let rounded := each Power2Round t
  (each (·.1) rounded, each (·.2) rounded)

/-- Algorithm 6. -/
def KeyGen_internal (ξ : Bytes 32) : Option (PublicKey P × PrivateKey P) := do
  let seeds := H (ξ ++ IntegerToBytes P.k 1 ++ IntegerToBytes P.ℓ 1) 128
  let (ρ, ρ', K) : Bytes 32 × Bytes 64 × Bytes 32 :=
    (slice seeds 0 32, slice seeds 32 96, slice seeds 96 128)
  let AHat ← ExpandA P ρ
  let (s₁, s₂) ← ExpandS P ρ'
  let (t₁, t₀) := roundedT P AHat s₁ s₂
  let pk := pkEncode P ρ t₁
  let tr := H pk 64
  let sk := skEncode P { ρ, K, tr, s₁, s₂, t₀ }
  return (pk, sk)

/-- Algorithm 7, line 6, and Algorithm 8, line 7: μ. -/
def messageRepresentative (tr : Bytes 64) (M' : List Bool) : Bytes 64 :=
  H.onBits ((BytesToBits tr).toList ++ M') 64

/-- The values that Algorithm 7 fixes before its loop. -/
structure Signer where
  s₁Hat : Vector Poly P.ℓ
  s₂Hat : Vector Poly P.k
  t₀Hat : Vector Poly P.k
  AHat : Vector (Vector Poly P.ℓ) P.k
  μ : Bytes 64
  ρ'' : Bytes 64

/-- Algorithm 7, lines 1 to 5 and 7. -/
def Sign.prepare (sk : PrivateKey P) (μ : Bytes 64) (rnd : Bytes 32) : Option (Signer P) := do
  let { ρ, K, s₁, s₂, t₀, .. } := skDecode P sk
  let s₁Hat := NTTEach s₁
  let s₂Hat := NTTEach s₂
  let t₀Hat := NTTEach t₀
  let AHat ← ExpandA P ρ
  let ρ'' := H (K ++ rnd ++ μ) 64
  return { s₁Hat, s₂Hat, t₀Hat, AHat, μ, ρ'' }

/-- Algorithm 7, lines 11 to 30 and 33: one attempt, which gives a signature or ⊥. -/
def Sign.attempt (signer : Signer P) (κ : Nat) : Option (Option (Signature P)) := do
  let { s₁Hat, s₂Hat, t₀Hat, AHat, μ, ρ'' } := signer
  let y := each toZq (ExpandMask P ρ'' κ)
  let w := (MatrixVectorNTT AHat (y.map NTT)).map NTTInv
  let w₁ := each (HighBits P) w
  let cTilde := H (μ ++ w1Encode P w₁) (P.lambda / 4)
  let c ← SampleInBall P cTilde
  let cHat := NTT (c.map toZq)
  let cs₁ := (ScalarVectorNTT cHat s₁Hat).map NTTInv
  let cs₂ := (ScalarVectorNTT cHat s₂Hat).map NTTInv
  let z := y + cs₁
  let r₀ := each (LowBits P) (w - cs₂)
  if norm (each centered z) ≥ P.γ₁ - P.β ∨ norm r₀ ≥ P.γ₂ - P.β then return none
  let ct₀ := (ScalarVectorNTT cHat t₀Hat).map NTTInv
  let h := each₂ (MakeHint P) (-ct₀) (w - cs₂ + ct₀)
  if norm (each centered ct₀) ≥ P.γ₂ ∨ h.flatten.count true > P.ω then return none
  return some (sigEncode P cTilde (each centered z) h)

/-- Algorithm 7, lines 10 to 32: the first attempt from `κ` on that succeeds. -/
def Sign.loop (signer : Signer P) (κ : Nat) : Option (Signature P) := do
  match ← Sign.attempt P signer κ with
  | some σ => return σ
  | none => Sign.loop signer (κ + P.ℓ)
partial_fixpoint

/-- Algorithm 7 with an external μ, which the comment on its line 6 allows. -/
def Sign_mu (sk : PrivateKey P) (μ : Bytes 64) (rnd : Bytes 32) : Option (Signature P) := do
  Sign.loop P (← Sign.prepare P sk μ rnd) (κ := 0)

/-- Algorithm 7. -/
def Sign_internal (sk : PrivateKey P) (M' : List Bool) (rnd : Bytes 32) : Option (Signature P) :=
  let μ := messageRepresentative (skDecode P sk).tr M'
  Sign_mu P sk μ rnd

/-- Algorithm 8 with an external μ, which the comment on its line 7 allows. -/
def Verify_mu (pk : PublicKey P) (μ : Bytes 64) (σ : Signature P) : Option Bool := do
  let (ρ, t₁) := pkDecode P pk
  let (cTilde, z, h) := sigDecode P σ
  let some h := h | return false
  let AHat ← ExpandA P ρ
  let c ← SampleInBall P cTilde
  let w'Approx := (MatrixVectorNTT AHat (NTTEach z) -
    ScalarVectorNTT (NTT (c.map toZq)) (NTTEach (each (· * 2 ^ d) t₁))).map NTTInv
  let w₁' := each₂ (UseHint P) h w'Approx
  let cTilde' := H (μ ++ w1Encode P w₁') (P.lambda / 4)
  return norm z < P.γ₁ - P.β ∧ cTilde = cTilde'

/-- Algorithm 8. -/
def Verify_internal (pk : PublicKey P) (M' : List Bool) (σ : Signature P) : Option Bool :=
  let tr := H pk 64
  let μ := messageRepresentative tr M'
  Verify_mu P pk μ σ

end Spec.MLDSA
