import Spec.Notation.Encodings
import Spec.SHA2.Constants

/-!
# The SHA-2 functions

FIPS 180-4 (August 2015), sections 3 to 6, without SHA-1.

A word is a `BitVec w`: `+` is addition modulo 2ʷ, and `&&&`, `|||`, `^^^` and `~~~` are ∧, ∨, ⊕
and ¬. Sections 6.2 and 6.4 differ only in what a `Family` holds, so they are written once.
-/

namespace Spec.SHA2

/-! ## Sections 3.2 and 4.1: operations on words -/

section Words

variable {w : Nat}

def SHR (n : Nat) (x : BitVec w) : BitVec w := x >>> n

def ROTR (n : Nat) (x : BitVec w) : BitVec w := (x >>> n) ||| (x <<< (w - n))

/-- Equations 4.2 and 4.8. -/
def Ch (x y z : BitVec w) : BitVec w := (x &&& y) ^^^ (~~~x &&& z)

/-- Equations 4.3 and 4.9. -/
def Maj (x y z : BitVec w) : BitVec w := (x &&& y) ^^^ (x &&& z) ^^^ (y &&& z)

end Words

/-- The constants and functions that carry the superscript {256} or {512}, for words of `w` bits. -/
structure Family (w : Nat) where
  /-- The number of words in the message schedule. -/
  rounds : Nat
  K : Vector (BitVec w) rounds
  Sigma₀ : BitVec w → BitVec w
  Sigma₁ : BitVec w → BitVec w
  σ₀ : BitVec w → BitVec w
  σ₁ : BitVec w → BitVec w

/-- Equations 4.4 to 4.7. -/
def family256 : Family 32 where
  rounds := 64
  K := K256
  Sigma₀ x := ROTR 2 x ^^^ ROTR 13 x ^^^ ROTR 22 x
  Sigma₁ x := ROTR 6 x ^^^ ROTR 11 x ^^^ ROTR 25 x
  σ₀ x := ROTR 7 x ^^^ ROTR 18 x ^^^ SHR 3 x
  σ₁ x := ROTR 17 x ^^^ ROTR 19 x ^^^ SHR 10 x

/-- Equations 4.10 to 4.13. -/
def family512 : Family 64 where
  rounds := 80
  K := K512
  Sigma₀ x := ROTR 28 x ^^^ ROTR 34 x ^^^ ROTR 39 x
  Sigma₁ x := ROTR 14 x ^^^ ROTR 18 x ^^^ ROTR 41 x
  σ₀ x := ROTR 1 x ^^^ ROTR 8 x ^^^ SHR 7 x
  σ₁ x := ROTR 19 x ^^^ ROTR 61 x ^^^ SHR 6 x

/-! ## Section 5: preprocessing -/

/-- Figure 1: the standard defines the hash of `ℓ` bits only for ℓ < 2⁶⁴ (w = 32) or ℓ < 2¹²⁸
(w = 64). The functions here are total: past that bound, `pad` keeps the low bits of `ℓ`. -/
abbrev WithinBound (w ℓ : Nat) : Prop := ℓ < 2 ^ (2 * w)

/-- Section 5.1. A block has 16w bits (512 or 1024), and 14w is 448 or 896. -/
def pad (w : Nat) (M : List Bool) : List Bool :=
  let ℓ := M.length
  let k := (14 * w - (ℓ + 1) : Int) % (16 * w)
  M ++ [true] ++ List.replicate k.toNat false ++ (BigEndian.bits (2 * w) ℓ).toList

/-- Section 5.2: the blocks M⁽¹⁾, …, M⁽ᴺ⁾ of a padded message, each as sixteen words. -/
def parse (w : Nat) (padded : List Bool) : List (Vector (BitVec w) 16) :=
  let N := padded.length / (16 * w)
  (segments ⟨padded.toArray, rfl⟩ N (16 * w) (Nat.div_mul_le_self ..)).toList.map fun block =>
    (segments block 16 w (Nat.le_refl _)).map fun word => .ofNat w (BigEndian.int word.toList)

/-! ## Sections 6.2.2 and 6.4.2: the hash computation -/

namespace Family

variable {w : Nat} (F : Family w)

/-- Step 1: the message schedule of the block `M`. -/
def schedule (M : Vector (BitVec w) 16) : Vector (BitVec w) F.rounds := Id.run do
  let mut W := Vector.replicate F.rounds 0
  for hi : t in range 0 F.rounds do
    W := W.set t <|
      if _ : t ≤ 15 then M[t] else F.σ₁ W[t - 2] + W[t - 7] + F.σ₀ W[t - 15] + W[t - 16]
  return W

/-- Steps 1 to 4: H⁽ⁱ⁾ from `H` = H⁽ⁱ⁻¹⁾ and `M` = M⁽ⁱ⁾. -/
def compress (H : Vector (BitVec w) 8) (M : Vector (BitVec w) 16) : Vector (BitVec w) 8 :=
  Id.run do
  let W := F.schedule M
  let mut (a, b, c, d, e, f, g, h) := (H[0], H[1], H[2], H[3], H[4], H[5], H[6], H[7])
  for hi : t in range 0 F.rounds do
    let T₁ := h + F.Sigma₁ e + Ch e f g + F.K[t] + W[t]
    let T₂ := F.Sigma₀ a + Maj a b c
    h := g
    g := f
    f := e
    e := d + T₁
    d := c
    c := b
    b := a
    a := T₁ + T₂
  return #v[a + H[0], b + H[1], c + H[2], d + H[3], e + H[4], f + H[5], g + H[6], h + H[7]]

/-- The final hash value H⁽ᴺ⁾ of the message `M`, from the initial hash value `H₀`. -/
def hashValue (H₀ : Vector (BitVec w) 8) (M : List Bool) : Vector (BitVec w) 8 := Id.run do
  let mut H := H₀
  for block in parse w (pad w M) do
    H := F.compress H block
  return H

/-- The left-most `t` bits of H₀⁽ᴺ⁾ ‖ … ‖ H₇⁽ᴺ⁾. -/
def digest (H₀ : Vector (BitVec w) 8) (t : Nat) (M : List Bool) (h : t ≤ 8 * w := by omega) :
    Bits t :=
  slice ((F.hashValue H₀ M).map fun word => BigEndian.bits w word.toNat).flatten 0 t

end Family

/-- Section 5.3.6, the SHA-512/t IV generation function, which gives the last two `H₀`. -/
def IVGeneration (t : Nat) : Vector (BitVec 64) 8 :=
  let H₀'' := H₀.SHA_512.map (· ^^^ 0xa5a5a5a5a5a5a5a5)
  let name := ascii "SHA-512/" ++ (Nat.toDigits 10 t).map Char.toUInt8
  family512.hashValue H₀'' (BigEndian.bitsOfBytes name)

/-! ## Sections 6.2 to 6.7: the six functions -/

def SHA_224 (M : List Bool) : Bits 224 := family256.digest H₀.SHA_224 224 M
def SHA_256 (M : List Bool) : Bits 256 := family256.digest H₀.SHA_256 256 M
def SHA_384 (M : List Bool) : Bits 384 := family512.digest H₀.SHA_384 384 M
def SHA_512 (M : List Bool) : Bits 512 := family512.digest H₀.SHA_512 512 M
def SHA_512_224 (M : List Bool) : Bits 224 := family512.digest H₀.SHA_512_224 224 M
def SHA_512_256 (M : List Bool) : Bits 256 := family512.digest H₀.SHA_512_256 256 M

/-! The same on whole bytes, in the bit order of section 3.1. -/

namespace OnBytes

open BigEndian (bitsOfBytes packBits)

def SHA_224 (M : List Byte) : Bytes 28 := packBits (SHA2.SHA_224 (bitsOfBytes M))
def SHA_256 (M : List Byte) : Bytes 32 := packBits (SHA2.SHA_256 (bitsOfBytes M))
def SHA_384 (M : List Byte) : Bytes 48 := packBits (SHA2.SHA_384 (bitsOfBytes M))
def SHA_512 (M : List Byte) : Bytes 64 := packBits (SHA2.SHA_512 (bitsOfBytes M))
def SHA_512_224 (M : List Byte) : Bytes 28 := packBits (SHA2.SHA_512_224 (bitsOfBytes M))
def SHA_512_256 (M : List Byte) : Bytes 32 := packBits (SHA2.SHA_512_256 (bitsOfBytes M))

end OnBytes

end Spec.SHA2
