import Spec.SHA2.Hash
import Spec.SHA3.Properties.Digests

/-!
# HMAC

RFC 2104 (February 1997), sections 2 and 5.

The import from `Properties/` only makes the compiled code fast.
-/

namespace Spec.HMAC

/-- A hash function `H`, with blocks of `B` bytes and outputs of `L` bytes. -/
structure Hash where
  B : Nat
  L : Nat
  H : List Byte → Bytes L
  output_fits_block : 0 < L ∧ L ≤ B := by omega

namespace Hash

/-! FIPS 180-4 (August 2015), figure 1. -/

def SHA_224 : Hash := { B := 64, L := 28, H := SHA2.OnBytes.SHA_224 }
def SHA_256 : Hash := { B := 64, L := 32, H := SHA2.OnBytes.SHA_256 }
def SHA_384 : Hash := { B := 128, L := 48, H := SHA2.OnBytes.SHA_384 }
def SHA_512 : Hash := { B := 128, L := 64, H := SHA2.OnBytes.SHA_512 }
def SHA_512_224 : Hash := { B := 128, L := 28, H := SHA2.OnBytes.SHA_512_224 }
def SHA_512_256 : Hash := { B := 128, L := 32, H := SHA2.OnBytes.SHA_512_256 }

/-! FIPS 202 (August 2015), table 3. -/

def SHA3_224 : Hash := { B := 144, L := 28, H := SHA3.OnBytes.SHA3_224 }
def SHA3_256 : Hash := { B := 136, L := 32, H := SHA3.OnBytes.SHA3_256 }
def SHA3_384 : Hash := { B := 104, L := 48, H := SHA3.OnBytes.SHA3_384 }
def SHA3_512 : Hash := { B := 72, L := 64, H := SHA3.OnBytes.SHA3_512 }

end Hash

variable (hash : Hash)

def ipad : List Byte := List.replicate hash.B 0x36
def opad : List Byte := List.replicate hash.B 0x5C

/-- Section 2. -/
def HMAC (K text : List Byte) : Bytes hash.L :=
  let K := if K.length > hash.B then (hash.H K).toList else K
  let K := K ++ List.replicate (hash.B - K.length) 0x00
  let inner := hash.H (List.zipWith (· ^^^ ·) K (ipad hash) ++ text)
  hash.H (List.zipWith (· ^^^ ·) K (opad hash) ++ inner.toList)

/-- Section 5: HMAC-H-8t, the leftmost `t` bytes. -/
def truncated (t : Nat) (h : t ≤ hash.L) (K text : List Byte) : Bytes t :=
  slice (HMAC hash K text) 0 t

end Spec.HMAC
