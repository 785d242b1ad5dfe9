import Spec.SHA3.Incremental

/-!
# The cryptographic functions of ML-KEM

FIPS 203 (13 August 2024), section 4.1. The functions in `SHA3.OnBytes` take lengths in bytes, so
the standard's factor 8 is in their definitions.
-/

namespace Spec.MLKEM

open SHA3 (Context)
open SHA3.OnBytes

/-- Equation 4.3. -/
def PRF (η : Nat) (s : Bytes 32) (b : Byte) : Bytes (64 * η) := SHAKE256 (s.toList ++ [b]) (64 * η)

/-- Equation 4.4. -/
def H {n : Nat} (s : Bytes n) : Bytes 32 := SHA3_256 s.toList

/-- Equation 4.4. -/
def J {n : Nat} (s : Bytes n) : Bytes 32 := SHAKE256 s.toList 32

/-- Equation 4.5. -/
def G {n : Nat} (c : Bytes n) : Bytes 32 × Bytes 32 :=
  let ab := SHA3_512 c.toList
  (slice ab 0 32, slice ab 32 64)

namespace XOF

def Init : Context SHAKE128 := .Init

def Absorb {n : Nat} (ctx : Context SHAKE128) (str : Bytes n) : Context SHAKE128 :=
  ctx.Absorb str.toList

def Squeeze (ctx : Context SHAKE128) (ℓ : Nat) : Context SHAKE128 × Bytes ℓ := ctx.Squeeze ℓ

end XOF

end Spec.MLKEM
