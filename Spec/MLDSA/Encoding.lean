import Spec.MLDSA.Conversion

/-!
# The encodings of keys and signatures

FIPS 204 (13 August 2024), section 7.2. `cTilde` is the standard's c̃. A loop that appends the
encoding of each polynomial is a `map` and a `flatten`, and each length is written as the sum of its
parts' lengths.
-/

namespace Spec.MLDSA

variable (P : ParameterSet)

/-- The greatest coefficient of t₁. -/
def t₁Max : Nat := 2 ^ (bitlen (q - 1) - d) - 1

/-- The greatest coefficient of w₁. -/
def w₁Max : Nat := (q - 1) / (2 * P.γ₂) - 1

/-- The length of `n` outputs of BitPack with the bounds `a` and `b`. -/
abbrev packedLength (n a b : Nat) : Nat := n * (32 * bitlen (a + b))

abbrev PublicKey := Bytes (32 + P.k * (32 * bitlen t₁Max))

abbrev PrivateKey := Bytes (32 + 32 + 64 + packedLength P.ℓ P.η P.η + packedLength P.k P.η P.η +
  packedLength P.k (2 ^ (d - 1) - 1) (2 ^ (d - 1)))

abbrev Signature := Bytes (P.lambda / 4 + packedLength P.ℓ (P.γ₁ - 1) P.γ₁ + (P.ω + P.k))

/-- Algorithm 22. -/
def pkEncode (ρ : Bytes 32) (t₁ : Vector IntPoly P.k) : PublicKey P :=
  ρ ++ (t₁.map (SimpleBitPack · t₁Max)).flatten

/-- Algorithm 23. -/
def pkDecode (pk : PublicKey P) : Bytes 32 × Vector IntPoly P.k :=
  let (ρ, z) := split pk
  let t₁ := (unflatten z).map (SimpleBitUnpack t₁Max)
  (ρ, t₁)

/-- What a private key encodes. -/
structure PrivateParts where
  ρ : Bytes 32
  K : Bytes 32
  tr : Bytes 64
  s₁ : Vector IntPoly P.ℓ
  s₂ : Vector IntPoly P.k
  t₀ : Vector IntPoly P.k

/-- Algorithm 24. -/
def skEncode (parts : PrivateParts P) : PrivateKey P :=
  let { ρ, K, tr, s₁, s₂, t₀ } := parts
  let sk := ρ ++ K ++ tr
  let sk := sk ++ (s₁.map (BitPack · P.η P.η)).flatten
  let sk := sk ++ (s₂.map (BitPack · P.η P.η)).flatten
  sk ++ (t₀.map (BitPack · (2 ^ (d - 1) - 1) (2 ^ (d - 1)))).flatten

/-- Algorithm 25. From a malformed key, s₁ and s₂ may come out below −η. -/
def skDecode (sk : PrivateKey P) : PrivateParts P :=
  let (sk, w) := split sk
  let (sk, z) := split sk
  let (sk, y) := split sk
  { ρ := slice sk 0 32, K := slice sk 32 64, tr := slice sk 64 128
    s₁ := (unflatten y).map (BitUnpack P.η P.η)
    s₂ := (unflatten z).map (BitUnpack P.η P.η)
    t₀ := (unflatten w).map (BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1))) }

/-- Algorithm 26. -/
def sigEncode (cTilde : Bytes (P.lambda / 4)) (z : Vector IntPoly P.ℓ) (h : Hint P.k) :
    Signature P :=
  let σ := cTilde ++ (z.map (BitPack · (P.γ₁ - 1) P.γ₁)).flatten
  σ ++ HintBitPack P.ω h

/-- Algorithm 27. -/
def sigDecode (σ : Signature P) : Bytes (P.lambda / 4) × Vector IntPoly P.ℓ × Option (Hint P.k) :=
  let (σ, y) := split σ
  let (cTilde, x) := split σ
  let z := (unflatten x).map (BitUnpack (P.γ₁ - 1) P.γ₁)
  let h := HintBitUnpack P.ω y
  (cTilde, z, h)

/-- Algorithm 28. -/
def w1Encode (w₁ : Vector IntPoly P.k) : Bytes (P.k * (32 * bitlen (w₁Max P))) :=
  (w₁.map (SimpleBitPack · (w₁Max P))).flatten

end Spec.MLDSA
