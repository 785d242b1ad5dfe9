/-!
# The parameter sets of FrodoKEM

draft-longa-cfrg-frodokem-03 (22 June 2026), "Parameters" and "Parameter Sets".

The draft's lengths count bits. All are whole bytes, and here they count bytes.
-/

namespace Spec.FrodoKEM

inductive Size
  | Frodo_640
  | Frodo_976
  | Frodo_1344
  deriving DecidableEq

/-- The generator of the matrix A. -/
inductive PRG
  | AES
  | SHAKE
  deriving DecidableEq

/-- The twelve parameter sets. An ephemeral key must give fewer than 2⁸ ciphertexts. -/
structure ParameterSet where
  size : Size
  prg : PRG
  ephemeral : Bool
  deriving DecidableEq

scoped notation "nHat" => (8 : Nat)
scoped notation "lenA" => (16 : Nat)

namespace ParameterSet

variable (P : ParameterSet)

def D : Nat := match P.size with | .Frodo_640 => 15 | .Frodo_976 | .Frodo_1344 => 16
def q : Nat := match P.size with | .Frodo_640 => 32768 | .Frodo_976 | .Frodo_1344 => 65536
def n : Nat := match P.size with | .Frodo_640 => 640 | .Frodo_976 => 976 | .Frodo_1344 => 1344
def B : Nat := match P.size with | .Frodo_640 => 2 | .Frodo_976 => 3 | .Frodo_1344 => 4
def d : Nat := match P.size with | .Frodo_640 => 12 | .Frodo_976 => 10 | .Frodo_1344 => 6
def lensec : Nat := match P.size with | .Frodo_640 => 16 | .Frodo_976 => 24 | .Frodo_1344 => 32
def lenSE : Nat := if P.ephemeral then P.lensec else 2 * P.lensec
def lensalt : Nat := if P.ephemeral then 0 else 2 * P.lensec

/-- The error distribution: 2¹⁶ · X(z) = 2¹⁶ · X(−z), for z from 0 to d. -/
def X : (P : ParameterSet) → Vector Nat (P.d + 1)
  | ⟨.Frodo_640, _, _⟩ => #v[9288, 8720, 7216, 5264, 3384, 1918, 958, 422, 164, 56, 17, 4, 1]
  | ⟨.Frodo_976, _, _⟩ => #v[11278, 10277, 7774, 4882, 2545, 1101, 396, 118, 29, 6, 1]
  | ⟨.Frodo_1344, _, _⟩ => #v[18286, 14320, 6876, 2023, 364, 40, 2]

/-- The table for sampling from X. -/
def T_X : (P : ParameterSet) → Vector Nat (P.d + 1)
  | ⟨.Frodo_640, _, _⟩ =>
    #v[4643, 13363, 20579, 25843, 29227, 31145, 32103, 32525, 32689, 32745, 32762, 32766, 32767]
  | ⟨.Frodo_976, _, _⟩ =>
    #v[5638, 15915, 23689, 28571, 31116, 32217, 32613, 32731, 32760, 32766, 32767]
  | ⟨.Frodo_1344, _, _⟩ => #v[9142, 23462, 30338, 32361, 32725, 32765, 32767]

theorem q_eq : P.q = 2 ^ P.D := by unfold q D; split <;> rfl

theorem eight_dvd_n : 8 ∣ P.n := by unfold n; split <;> decide

/-- A message has B · nHat² bits. -/
theorem lensec_eq : 8 * P.lensec = nHat * nHat * P.B := by unfold lensec B; split <;> rfl

instance : NeZero P.q := ⟨by unfold q; split <;> decide⟩

end ParameterSet

end Spec.FrodoKEM
