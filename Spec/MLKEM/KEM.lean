import Spec.MLKEM.KPKE

/-!
# The ML-KEM key-encapsulation mechanism

FIPS 203 (13 August 2024), sections 6 and 7.

A result is in `Option` because SampleNTT has an unbounded loop; `Properties/Schemes.lean` proves
that it is never `none`.
-/

namespace Spec.MLKEM

variable (P : ParameterSet)

/-! ## Section 6: the internal algorithms -/

/-- Algorithm 16. -/
def KeyGen_internal (d z : Bytes 32) : Option (EncapsulationKey P × DecapsulationKey P) := do
  let (ekPKE, dkPKE) ← K_PKE.KeyGen P d
  let ek := ekPKE
  let dk := (dkPKE ++ ek ++ H ek ++ z).cast (by omega)
  return (ek, dk)

/-- Algorithm 17. -/
def Encaps_internal (ek : EncapsulationKey P) (m : Bytes 32) :
    Option (Bytes 32 × Ciphertext P) := do
  let (K, r) := G (m ++ H ek)
  let c ← K_PKE.Encrypt P ek m r
  return (K, c)

/-- Algorithm 18. -/
def Decaps_internal (dk : DecapsulationKey P) (c : Ciphertext P) : Option (Bytes 32) := do
  let dkPKE : Bytes (384 * P.k) := slice dk 0 (384 * P.k)
  let ekPKE : Bytes (384 * P.k + 32) := slice dk (384 * P.k) (768 * P.k + 32)
  let h : Bytes 32 := slice dk (768 * P.k + 32) (768 * P.k + 64)
  let z : Bytes 32 := slice dk (768 * P.k + 64) (768 * P.k + 96)
  let m' := K_PKE.Decrypt P dkPKE c
  let mut (K', r') := G (m' ++ h)
  let KBar := J (z ++ c)
  let c' ← K_PKE.Encrypt P ekPKE m' r'
  if c ≠ c' then
    K' := KBar
  return K'

/-! ## Section 7: the input checks

Each check of a candidate returns it with its type, or `none` if input checking fails.
-/

/-- Sections 7.2 and 7.3, the type checks: `B` is an array of `n` bytes. -/
def TypeCheck (n : Nat) (B : List Byte) : Option (Bytes n) :=
  if h : B.length = n then some ⟨B.toArray, h⟩ else none

/-- Equation 7.1: the integers that `B` encodes are below q. -/
def Reduced (B : Bytes (384 * P.k)) : Bool :=
  let test := ByteEncodeEach 12 (ByteDecodeEach 12 B : PolyVector P.k)
  test = B

/-- Section 7.2, the modulus check. -/
def ModulusCheck (ek : EncapsulationKey P) : Bool := Reduced P (slice ek 0 (384 * P.k))

/-- Section 7.3, the hash check (equation 7.2). -/
def HashCheck (dk : DecapsulationKey P) : Bool :=
  let test := H (slice dk (384 * P.k) (768 * P.k + 32) : EncapsulationKey P)
  test = slice dk (768 * P.k + 32) (768 * P.k + 64)

/-- Section 7.2, the encapsulation key check. -/
def EncapsulationKeyCheck (ek : List Byte) : Option (EncapsulationKey P) :=
  (TypeCheck (384 * P.k + 32) ek).filter (ModulusCheck P)

/-- Section 7.3, the decapsulation input check, step 1. -/
def CiphertextCheck (c : List Byte) : Option (Ciphertext P) :=
  TypeCheck (32 * (P.du * P.k + P.dv)) c

/-- Section 7.3, the decapsulation input check, steps 2 and 3. -/
def DecapsulationKeyCheck (dk : List Byte) : Option (DecapsulationKey P) :=
  (TypeCheck (768 * P.k + 96) dk).filter (HashCheck P)

/-- **Our extra check, not in FIPS 203**: every coefficient of a decapsulation key is below q, in
its private part and in the encapsulation key that it embeds. -/
def ExtraCoefficientCheck (dk : DecapsulationKey P) : Bool :=
  Reduced P (slice dk 0 (384 * P.k)) && ModulusCheck P (slice dk (384 * P.k) (768 * P.k + 32))

/-- The standard's check of a decapsulation key, followed by our extra check. -/
def StrictDecapsulationKeyCheck (dk : List Byte) : Option (DecapsulationKey P) :=
  (DecapsulationKeyCheck P dk).filter (ExtraCoefficientCheck P)

/-! ## Section 7: the external algorithms

The random bytes are arguments, with `none` for NULL. The inner `none` of a result is ⊥.
-/

/-- Algorithm 19. -/
def KeyGen : (d z : Option (Bytes 32)) → Option (Option (EncapsulationKey P × DecapsulationKey P))
  | some d, some z => some <$> KeyGen_internal P d z
  | _, _ => pure none

/-- Algorithm 20, for a checked key. -/
def Encaps (ek : EncapsulationKey P) :
    (m : Option (Bytes 32)) → Option (Option (Bytes 32 × Ciphertext P))
  | some m => some <$> Encaps_internal P ek m
  | none => pure none

/-- Algorithm 21, for a checked key and ciphertext. -/
def Decaps (dk : DecapsulationKey P) (c : Ciphertext P) : Option (Bytes 32) :=
  Decaps_internal P dk c

end Spec.MLKEM
