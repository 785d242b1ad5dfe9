import Spec.AES.Cipher
import Spec.FrodoKEM.Parameters
import Spec.SHA3.Properties.Digests

/-!
# The matrices, hashes and cipher of FrodoKEM

draft-longa-cfrg-frodokem-03 (22 June 2026), "Notation".

The import from `Properties/` only makes the compiled code fast.
-/

namespace Spec.FrodoKEM

/-- An `n₁`-by-`n₂` matrix, as its rows. `+` and `-` are entry-wise. -/
abbrev Matrix (α : Type) (n₁ n₂ : Nat) := Vector (Vector α n₂) n₁

variable {α : Type} {q n₁ n₂ n₃ : Nat} [NeZero q]

/-- Cᵀ. -/
def transpose (C : Matrix α n₁ n₂) : Matrix α n₂ n₁ := .ofFn fun j => .ofFn fun i => C[i][j]

/-- The product of matrices over ℤ_q. -/
def mul (A : Matrix (Fin q) n₁ n₂) (B : Matrix (Fin q) n₂ n₃) : Matrix (Fin q) n₁ n₃ :=
  .ofFn fun i => .ofFn fun k => ∑ j < n₂, A[i][j] * B[j][k]

/-- The cast from ℤ to ℤ_q, which the draft leaves implicit. -/
def reduce (q : Nat) [NeZero q] (C : Matrix Int n₁ n₂) : Matrix (Fin q) n₁ n₂ :=
  C.map (·.map fun (c : Int) => Fin.ofNat q (c % (q : Int)).toNat)

/-- The parameter set's SHAKE, with `ℓ` bytes of output. -/
def SHAKE (P : ParameterSet) {m : Nat} (x : Bytes m) (ℓ : Nat) : Bytes ℓ :=
  if P.size = .Frodo_640 then SHA3.OnBytes.SHAKE128 x.toList ℓ else SHA3.OnBytes.SHAKE256 x.toList ℓ

/-- AES128(k, a) for each of the blocks a. -/
def AES128Each {m : Nat} (k : Bytes 16) (blocks : Vector (Bytes 16) m) : Vector (Bytes 16) m :=
  blocks.map fun a => AES.AES .AES_128 a k

end Spec.FrodoKEM
