import Spec.MLDSA.Internal

/-!
# ML-DSA and HashML-DSA

FIPS 204 (13 August 2024), sections 5 and 3.6.2, and our checks on a private key.

The random bytes are arguments, with `none` for NULL. A result would be `none` if a loop ran for
ever, and an inner `none` is ⊥. A message of bytes is `BytesToBitList M` for ML-DSA, and `PH.bits M`
for HashML-DSA.
-/

namespace Spec.MLDSA

variable (P : ParameterSet)

/-! ## Sections 5.1 to 5.3 -/

/-- Algorithm 1. -/
def KeyGen : (ξ : Option (Bytes 32)) → Option (Option (PublicKey P × PrivateKey P))
  | some ξ => some <$> KeyGen_internal P ξ
  | none => pure none

/-- Algorithms 2 and 4, line 5: rnd in the deterministic variant. -/
def deterministic : Bytes 32 := .replicate 32 0

/-- Algorithm 2, line 10, and Algorithm 3, line 5: M′. -/
def formatted (M : List Bool) (ctx : List Byte) : List Bool :=
  BytesToBitList ((IntegerToBytes 0 1 ++ IntegerToBytes ctx.length 1).toList ++ ctx) ++ M

/-- Algorithm 2. -/
def Sign (sk : PrivateKey P) (M : List Bool) (ctx : List Byte) (rnd : Option (Bytes 32)) :
    Option (Option (Signature P)) := do
  if ctx.length > 255 then return none
  let some rnd := rnd | return none
  let M' := formatted M ctx
  let σ ← Sign_internal P sk M' rnd
  return some σ

/-- Algorithm 3. -/
def Verify (pk : PublicKey P) (M : List Bool) (σ : Signature P) (ctx : List Byte) :
    Option (Option Bool) := do
  if ctx.length > 255 then return none
  let M' := formatted M ctx
  return some (← Verify_internal P pk M' σ)

/-! ## Section 5.4 -/

namespace HashML_DSA

/-- Algorithm 4, line 23, and Algorithm 5, line 18: M′, from the digest `PH_M`. -/
def formatted (PH : PreHash) (PH_M ctx : List Byte) : List Bool :=
  BytesToBitList
    ((IntegerToBytes 1 1 ++ IntegerToBytes ctx.length 1).toList ++ ctx ++ PH.OID ++ PH_M)

/-- Algorithm 4. -/
def Sign (sk : PrivateKey P) (M : List Bool) (ctx : List Byte) (PH : PreHash)
    (rnd : Option (Bytes 32)) : Option (Option (Signature P)) := do
  if ctx.length > 255 then return none
  let some rnd := rnd | return none
  let M' := formatted PH (PH.digest M) ctx
  let σ ← Sign_internal P sk M' rnd
  return some σ

/-- Algorithm 5. For a long context it returns false, where Algorithm 3 returns ⊥. -/
def Verify (pk : PublicKey P) (M : List Bool) (σ : Signature P) (ctx : List Byte) (PH : PreHash) :
    Option Bool := do
  if ctx.length > 255 then return false
  let M' := formatted PH (PH.digest M) ctx
  Verify_internal P pk M' σ

end HashML_DSA

/-! ## The input checks -/

/-- Section 3.6.2: `B` with its type, if it has `n` bytes. A public key or a signature of another
length makes verification return false. -/
def LengthCheck {n : Nat} (B : List Byte) : Option (Bytes n) :=
  if h : B.length = n then some ⟨B.toArray, h⟩ else none

/-- **Our extra check, not in FIPS 204**: the coefficients of s₁ and s₂ are in [−η, η]. -/
def ExtraRangeCheck (sk : PrivateKey P) : Bool :=
  let { s₁, s₂, .. } := skDecode P sk
  norm s₁ ≤ P.η ∧ norm s₂ ≤ P.η

/-- The public key and t₀ that Algorithm 6 computes from the ρ, s₁ and s₂ in `sk`. -/
def recompute (sk : PrivateKey P) : Option (PublicKey P × Vector IntPoly P.k) := do
  let { ρ, s₁, s₂, .. } := skDecode P sk
  let (t₁, t₀) := roundedT P (← ExpandA P ρ) s₁ s₂
  return (pkEncode P ρ t₁, t₀)

/-- **Our extra check, not in FIPS 204**: t₀ and tr are those that the rest of the key gives. -/
def ExtraConsistencyCheck (sk : PrivateKey P) : Option Bool := do
  let { tr, t₀, .. } := skDecode P sk
  let (pk, t₀') ← recompute P sk
  return t₀ = t₀' ∧ tr = H pk 64

/-- The check of a private key's length, followed by our extra checks. -/
def StrictPrivateKeyCheck (sk : List Byte) : Option (Option (PrivateKey P)) := do
  let some sk := (LengthCheck sk).filter (ExtraRangeCheck P) | return none
  return if ← ExtraConsistencyCheck P sk then some sk else none

end Spec.MLDSA
