import Spec.FrodoKEM.Encoding
import Spec.FrodoKEM.Properties.Primitives

/-!
# The error matrices and the matrix A

draft-longa-cfrg-frodokem-03 (22 June 2026), from "Sampling from the Error Distribution" to
"Pseudorandom Matrix Generation".

The import from `Properties/` only makes the compiled code fast.
-/

namespace Spec.FrodoKEM

variable (P : ParameterSet)

def Sample (r : Bits 16) : Int := Id.run do
  let t := ∑ k < 15, r[k + 1].toNat * 2 ^ k
  let mut e : Int := 0
  for hi : i in range 0 P.d do
    if t > P.T_X[i] then
      e := e + 1
  e := (-1) ^ r[0].toNat * e
  return e

def SampleMatrix (n₁ n₂ : Nat) (r : Vector (Bits 16) (n₁ * n₂)) : Matrix Int n₁ n₂ :=
  unflatten (r.map (Sample P))

/-- (r⁽⁰⁾, …, r⁽ᵐ⁻¹⁾) = SHAKE(domain ‖ seedSE, 16m). -/
def randomStrings (domain : Byte) (seedSE : Bytes P.lenSE) (m : Nat) : Vector (Bits 16) m :=
  unflatten ((BytesToBits (SHAKE P (#v[domain] ++ seedSE) (2 * m))).cast (by omega))

/-- "Matrix A Generation with AES128": row `i` of C. Block `t` is that of j = 8t. -/
def Gen.rowAES (seedA : Bytes lenA) (i : Nat) : Vector Nat P.n :=
  let b : Vector (Bytes 16) (P.n / 8) := .ofFn fun t =>
    LittleEndian.bytes 2 i ++ LittleEndian.bytes 2 (8 * t.val) ++ Vector.replicate 12 (0 : Byte)
  words ((AES128Each seedA b).flatten.cast (by have := P.eight_dvd_n; omega))

/-- "Matrix A Generation with SHAKE128": row `i` of C. Every size uses SHAKE128 here. -/
def Gen.rowSHAKE (seedA : Bytes lenA) (i : Nat) : Vector Nat P.n :=
  let b := LittleEndian.bytes 2 i ++ seedA
  words (SHA3.OnBytes.SHAKE128 b.toList (P.n * 2))

def Gen (seedA : Bytes lenA) : Matrix (Fin P.q) P.n P.n :=
  .ofFn fun i =>
    let C := match P.prg with
      | .AES => Gen.rowAES P seedA i
      | .SHAKE => Gen.rowSHAKE P seedA i
    C.map (Fin.ofNat P.q)

end Spec.FrodoKEM
