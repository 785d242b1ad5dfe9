import Spec.AES.Cipher

/-!
# The Galois/Counter Mode

NIST SP 800-38D (November 2007), sections 5.2, 6 and 7.

`CIPH` is the standard's CIPH_K: the block cipher under its key. The rules on a key's use over many
calls (section 8, and appendix C for tags of 32 and 64 bits) bind the caller, and are not here.
-/

namespace Spec.GCM

open BigEndian (bits int bitsOfBytes bytesOfBits packBits)

/-! ## Section 6: the mathematical components -/

/-- A string of 128 bits. Its left-most bit is the most significant. -/
abbrev Block := BitVec 128

def Block.ofString (X : List Bool) : Block := .ofNat 128 (int X)

def Block.toString (X : Block) : List Bool := (bits 128 X.toNat).toList

/-- Section 6.1: the `s` left-most bits of `X`. -/
def MSB (s : Nat) (X : List Bool) : List Bool := X.take s

/-- Section 6.2, for s = 32. The sum of two `BitVec 32` is modulo 2³². -/
def inc₃₂ (X : Block) : Block := X.extractLsb' 32 96 ++ (X.extractLsb' 0 32 + 1)

/-- Section 6.3. -/
def R : Block := 0b11100001#8 ++ 0#120

/-- Algorithm 1: X • Y. `X.getMsbD i` is xᵢ, and `V.getLsbD 0` is LSB₁(V). -/
def mul (X Y : Block) : Block := Id.run do
  let mut Z := 0
  let mut V := Y
  for i in range 0 128 do
    Z := if X.getMsbD i then Z ^^^ V else Z
    V := if V.getLsbD 0 then (V >>> 1) ^^^ R else V >>> 1
  return Z

/-- Algorithm 2, for a string `X` of whole blocks. -/
def GHASH (H : Block) (X : List Bool) : Block := Id.run do
  let mut Y := 0
  for Xᵢ in blocks 128 X do
    Y := mul (Y ^^^ .ofString Xᵢ) H
  return Y

/-- Algorithm 3. Steps 6 and 7 are one line here, since MSB₁₂₈ of a block is the block. -/
def GCTR (CIPH : Block → Block) (ICB : Block) (X : List Bool) : List Bool := Id.run do
  let mut CB := ICB
  let mut Y : Array (List Bool) := #[]
  for Xᵢ in blocks 128 X do
    Y := Y.push (List.zipWith xor Xᵢ (MSB Xᵢ.length (CIPH CB).toString))
    CB := inc₃₂ CB
  return Y.toList.flatten

/-! ## Section 5.2.1: the lengths, in bits -/

/-- Section 5.2.1.1, for the plaintext and the ciphertext. -/
abbrev SupportedText (len : Nat) : Prop := len ≤ 2 ^ 39 - 256 ∧ len % 8 = 0

/-- Section 5.2.1.1. -/
abbrev SupportedAAD (len : Nat) : Prop := len ≤ 2 ^ 64 - 1 ∧ len % 8 = 0

/-- Section 5.2.1.1. -/
abbrev SupportedIV (len : Nat) : Prop := 1 ≤ len ∧ len ≤ 2 ^ 64 - 1 ∧ len % 8 = 0

/-- Section 5.2.1.2. -/
abbrev SupportedTag (t : Nat) : Prop := t ∈ [128, 120, 112, 104, 96, 64, 32]

/-! ## Section 7: GCM -/

/-- Algorithm 4, step 2, and algorithm 5, step 3: J₀. -/
def preCounterBlock (H : Block) (IV : List Bool) : Block :=
  if IV.length = 96 then
    .ofString (IV ++ (zeros 31).toList ++ [true])
  else
    let s := 128 * ceilDiv IV.length 128 - IV.length
    GHASH H (IV ++ (zeros (s + 64)).toList ++ (bits 64 IV.length).toList)

/-- Algorithm 4, steps 4 to 6, and algorithm 5, steps 5 to 7. -/
def tag (CIPH : Block → Block) (t : Nat) (H J₀ : Block) (A C : List Bool) : List Bool :=
  let u := 128 * ceilDiv C.length 128 - C.length
  let v := 128 * ceilDiv A.length 128 - A.length
  let S := GHASH H (A ++ (zeros v).toList ++ C ++ (zeros u).toList ++
    (bits 64 A.length).toList ++ (bits 64 C.length).toList)
  MSB t (GCTR CIPH J₀ S.toString)

/-- Algorithm 4. The result is `none` if a length is not supported. -/
def GCM_AE (CIPH : Block → Block) (t : Nat) (IV P A : List Bool) :
    Option (List Bool × List Bool) := do
  guard (SupportedTag t ∧ SupportedIV IV.length ∧ SupportedAAD A.length ∧ SupportedText P.length)
  let H := CIPH 0
  let J₀ := preCounterBlock H IV
  let C := GCTR CIPH (inc₃₂ J₀) P
  let T := tag CIPH t H J₀ A C
  return (C, T)

/-- Algorithm 5. `none` is FAIL. -/
def GCM_AD (CIPH : Block → Block) (t : Nat) (IV C A T : List Bool) : Option (List Bool) := do
  guard (SupportedTag t ∧ SupportedIV IV.length ∧ SupportedAAD A.length ∧ SupportedText C.length)
  guard (T.length = t)
  let H := CIPH 0
  let J₀ := preCounterBlock H IV
  let P := GCTR CIPH (inc₃₂ J₀) C
  let T' := tag CIPH t H J₀ A C
  if T = T' then return P else none

/-! ## AES-GCM on bytes

Bits are ordered as in FIPS 197 (updated 9 May 2023), section 3.3. `tagLength` counts bytes.
-/

namespace OnBytes

variable (V : AES.Variant) (K : AES.Key V)

def CIPH (X : Block) : Block :=
  .ofString (bitsOfBytes (AES.AES V (packBits (bits 128 X.toNat)) K).toList)

def GCM_AE (tagLength : Nat) (IV P A : List Byte) : Option (List Byte × List Byte) := do
  let (C, T) ←
    GCM.GCM_AE (CIPH V K) (8 * tagLength) (bitsOfBytes IV) (bitsOfBytes P) (bitsOfBytes A)
  return (bytesOfBits C, bytesOfBits T)

def GCM_AD (tagLength : Nat) (IV C A T : List Byte) : Option (List Byte) := do
  let P ← GCM.GCM_AD (CIPH V K) (8 * tagLength)
    (bitsOfBytes IV) (bitsOfBytes C) (bitsOfBytes A) (bitsOfBytes T)
  return bytesOfBits P

end OnBytes

end Spec.GCM
