import Spec.SHA3.Keccak

/-!
# The sponge construction and the SHA-3 functions

FIPS 202 (August 2015), sections 4 to 6.
-/

namespace Spec.SHA3

/-- Algorithm 8, steps 8 to 10. -/
def SPONGE.squeeze {b m : Nat} (f : Bits b → Bits b) (r : Nat) (hr : 0 < r ∧ r < b) (d : Nat)
    (Z : Bits m) (S : Bits b) : Bits d :=
  let Z := Z ++ Trunc r S
  if h : d ≤ m + r then Trunc d Z else squeeze f r hr d Z (f S)
termination_by d - m

/-- Algorithm 8: SPONGE[f, pad, r](N, d). `blocks[i]` is Pᵢ. -/
def SPONGE {b : Nat} (f : Bits b → Bits b) (pad : Nat → Nat → List Bool) (r : Nat)
    (hr : 0 < r ∧ r < b) (N : List Bool) (d : Nat) : Bits d := Id.run do
  let P := N ++ pad r N.length
  let n := P.length / r
  let c := b - r
  let blocks := segments ⟨P.toArray, rfl⟩ n r (Nat.div_mul_le_self P.length r)
  let mut S := zeros b
  for hi : i in range 0 n do
    S := f (.zipWith xor S ((blocks[i] ++ zeros c).cast (by omega)))
  return SPONGE.squeeze f r hr d #v[] S

/-- Algorithm 9: pad10*1. -/
def pad101 (x m : Nat) : List Bool :=
  let j := (-m - 2 : Int) % x
  [true] ++ List.replicate j.toNat false ++ [true]

/-- Section 5.2: KECCAK[c](N, d). -/
def KECCAK (c : Nat) (N : List Bool) (d : Nat) (hc : 0 < c ∧ c < 1600 := by omega) : Bits d :=
  SPONGE (KECCAK_p 24) pad101 (1600 - c) (by omega) N d

/-! Section 6.1: the hash functions. -/

def SHA3_224 (M : List Bool) : Bits 224 := KECCAK 448 (M ++ [false, true]) 224
def SHA3_256 (M : List Bool) : Bits 256 := KECCAK 512 (M ++ [false, true]) 256
def SHA3_384 (M : List Bool) : Bits 384 := KECCAK 768 (M ++ [false, true]) 384
def SHA3_512 (M : List Bool) : Bits 512 := KECCAK 1024 (M ++ [false, true]) 512

/-! Section 6.2: the extendable-output functions. -/

def SHAKE128 (M : List Bool) (d : Nat) : Bits d := KECCAK 256 (M ++ [true, true, true, true]) d
def SHAKE256 (M : List Bool) (d : Nat) : Bits d := KECCAK 512 (M ++ [true, true, true, true]) d

end Spec.SHA3
