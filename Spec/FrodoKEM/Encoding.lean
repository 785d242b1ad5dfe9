import Spec.FrodoKEM.Primitives
import Spec.MLKEM.Encoding
import Spec.Notation.Concatenation

/-!
# The encodings of FrodoKEM

draft-longa-cfrg-frodokem-03 (22 June 2026), from "Byte Encoding of Bit Strings" to "Packing Matrices
Modulo q". A loop over the entries of a matrix, row by row, is a `map` with `flatten` or `unflatten`.
-/

namespace Spec.FrodoKEM

/-! The draft's little-endian byte encoding and its rounding ⌊a / b⌉ are those of FIPS 203. -/

export MLKEM (BitsToBytes BytesToBits round)

variable (P : ParameterSet) {n₁ n₂ : Nat}

/-- Each pair of bytes as an unsigned integer, low byte first. -/
def words {m : Nat} (c : Bytes (m * 2)) : Vector Nat m :=
  .ofFn fun j => c[2 * j.val + 1].toNat * 2 ^ 8 + c[2 * j.val].toNat

/-- "(Internal) Key Generation": Sᵀ in a secret key, as signed 16-bit integers. -/
def EncodeSigned (ST : Matrix Int n₁ n₂) : Bytes (n₁ * n₂ * 2) :=
  (ST.flatten.map fun c => LittleEndian.bytes 2 (c % 2 ^ 16).toNat).flatten

/-- The inverse of `EncodeSigned`. -/
def DecodeSigned (o : Bytes (n₁ * n₂ * 2)) : Matrix Int n₁ n₂ :=
  unflatten ((words o).map fun c : Nat => -(c / 2 ^ 15 : Nat) * 2 ^ 15 + (c % 2 ^ 15 : Nat))

def ec (val : Nat) : Fin P.q := Fin.ofNat P.q (val * P.q / 2 ^ P.B)

def dc (c : Fin P.q) : Nat := round (c.val * 2 ^ P.B) P.q % 2 ^ P.B

def Encode (u : Bytes P.lensec) : Matrix (Fin P.q) nHat nHat :=
  let b : Bits (nHat * nHat * P.B) := (BytesToBits u).cast P.lensec_eq
  unflatten ((unflatten b).map fun bits => ec P (∑ k < P.B, bits[k].toNat * 2 ^ k))

def Decode (C : Matrix (Fin P.q) nHat nHat) : Bytes P.lensec :=
  let b := (C.flatten.map fun c => (.ofFn fun k => (dc P c).testBit k : Bits P.B)).flatten
  BitsToBytes (b.cast P.lensec_eq.symm)

/-- The length of a packed matrix. -/
abbrev packedLength (n₁ n₂ : Nat) : Nat := n₁ * n₂ / 8 * P.D

theorem packedLength_eq (whole : 8 ∣ n₁ * n₂) : n₁ * n₂ * P.D = 8 * packedLength P n₁ n₂ := by
  rw [← Nat.mul_assoc, Nat.mul_div_cancel' whole]

/-- Unlike the other encodings, this puts the highest bit first, in an entry and in a byte. -/
def Pack (C : Matrix (Fin P.q) n₁ n₂) (whole : 8 ∣ n₁ * n₂ := by omega) :
    Bytes (packedLength P n₁ n₂) :=
  let b := (C.flatten.map fun c => BigEndian.bits P.D c.val).flatten
  BigEndian.packBits (b.cast (packedLength_eq P whole))

def Unpack (n₁ n₂ : Nat) (o : Bytes (packedLength P n₁ n₂)) (whole : 8 ∣ n₁ * n₂ := by omega) :
    Matrix (Fin P.q) n₁ n₂ :=
  let b : Bits (n₁ * n₂ * P.D) := (o.map fun byte => BigEndian.bits 8 byte.toNat).flatten.cast
    (by rw [packedLength_eq P whole, Nat.mul_comm])
  unflatten ((unflatten b).map fun bits => Fin.ofNat P.q (BigEndian.int bits.toList))

end Spec.FrodoKEM
