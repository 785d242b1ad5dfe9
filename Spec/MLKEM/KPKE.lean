import Spec.MLKEM.NTT
import Spec.MLKEM.Properties.SampleNTT

/-!
# The K-PKE component scheme

FIPS 203 (13 August 2024), section 5. A name that ends in `Hat` has a hat there.

A result is in `Option` because SampleNTT has an unbounded loop; `Properties/Schemes.lean` proves
that it is never `none`. The import from `Properties/` only makes the compiled code fast.
-/

namespace Spec.MLKEM.K_PKE

/-- Algorithm 13. -/
def KeyGen (P : ParameterSet) (d : Bytes 32) :
    Option (Bytes (384 * P.k + 32) × Bytes (384 * P.k)) := do
  let (ρ, σ) := G (d ++ #v[UInt8.ofNat P.k])
  let mut N := 0
  let mut AHat : PolyMatrix P.k := 0
  for hi : i in range 0 P.k do
    for hj : j in range 0 P.k do
      AHat := AHat.set i (AHat[i].set j (← SampleNTT (ρ ++ #v[UInt8.ofNat j, UInt8.ofNat i])))
  let mut s : PolyVector P.k := 0
  for hi : i in range 0 P.k do
    s := s.set i (SamplePolyCBD P.η₁ (PRF P.η₁ σ (UInt8.ofNat N)))
    N := N + 1
  let mut e : PolyVector P.k := 0
  for hi : i in range 0 P.k do
    e := e.set i (SamplePolyCBD P.η₁ (PRF P.η₁ σ (UInt8.ofNat N)))
    N := N + 1
  let sHat := s.map NTT
  let eHat := e.map NTT
  let tHat := matrixMul AHat sHat + eHat
  let ekPKE := ByteEncodeEach 12 tHat ++ ρ
  let dkPKE := ByteEncodeEach 12 sHat
  return (ekPKE, dkPKE)

/-- Algorithm 14. -/
def Encrypt (P : ParameterSet) (ekPKE : Bytes (384 * P.k + 32)) (m r : Bytes 32) :
    Option (Ciphertext P) := do
  let mut N := 0
  let tHat : PolyVector P.k := ByteDecodeEach 12 (slice ekPKE 0 (384 * P.k))
  let ρ : Bytes 32 := slice ekPKE (384 * P.k) (384 * P.k + 32)
  let mut AHat : PolyMatrix P.k := 0
  for hi : i in range 0 P.k do
    for hj : j in range 0 P.k do
      AHat := AHat.set i (AHat[i].set j (← SampleNTT (ρ ++ #v[UInt8.ofNat j, UInt8.ofNat i])))
  let mut y : PolyVector P.k := 0
  for hi : i in range 0 P.k do
    y := y.set i (SamplePolyCBD P.η₁ (PRF P.η₁ r (UInt8.ofNat N)))
    N := N + 1
  let mut e₁ : PolyVector P.k := 0
  for hi : i in range 0 P.k do
    e₁ := e₁.set i (SamplePolyCBD P.η₂ (PRF P.η₂ r (UInt8.ofNat N)))
    N := N + 1
  let e₂ := SamplePolyCBD P.η₂ (PRF P.η₂ r (UInt8.ofNat N))
  let yHat := y.map NTT
  let u := (transposeMul AHat yHat).map NTTInv + e₁
  let μ := (ByteDecode 1 m).map (Decompress 1)
  let v := NTTInv (dot tHat yHat) + e₂ + μ
  let c₁ := ByteEncodeEach P.du (u.map (·.map (Compress P.du)))
  let c₂ := ByteEncode P.dv (v.map (Compress P.dv))
  return (c₁ ++ c₂).cast (by rw [Nat.mul_assoc, Nat.mul_add])

/-- Algorithm 15. -/
def Decrypt (P : ParameterSet) (dkPKE : Bytes (384 * P.k)) (c : Ciphertext P) : Bytes 32 :=
  have : 32 * P.du * P.k = 32 * (P.du * P.k) := Nat.mul_assoc ..
  let c₁ : Bytes (32 * P.du * P.k) := slice c 0 (32 * P.du * P.k)
  let c₂ : Bytes (32 * P.dv) := slice c (32 * P.du * P.k) (32 * (P.du * P.k + P.dv))
  let u' := (ByteDecodeEach P.du c₁).map (·.map (Decompress P.du))
  let v' := (ByteDecode P.dv c₂).map (Decompress P.dv)
  let sHat : PolyVector P.k := ByteDecodeEach 12 dkPKE
  let w := v' - NTTInv (dot sHat (u'.map NTT))
  let m := ByteEncode 1 (w.map (Compress 1))
  m

end Spec.MLKEM.K_PKE
