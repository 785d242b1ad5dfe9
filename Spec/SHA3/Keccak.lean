import Spec.Notation.Strings

/-!
# The KECCAK-p permutations

FIPS 202 (August 2015), section 3, for the width b = 1600 that SHA-3 uses.

The coordinates `x` and `y` are in `Fin 5` and `z` is in `Fin w`, so arithmetic on them is modulo 5
and modulo `w`, as in the standard.
-/

namespace Spec.SHA3

/-- Table 1: the lane size, b/25. -/
local notation "w" => (64 : Nat)

/-- Table 1: log₂ w. -/
local notation "l" => (6 : Nat)

/-- Section 2.3: the first `s` bits of `X`. -/
def Trunc {n : Nat} (s : Nat) (X : Bits n) (h : s ≤ n := by omega) : Bits s := slice X 0 s

/-- Section 3.1: a 5-by-5-by-`w` array of bits. `A x y z` is the standard's A[x, y, z]. -/
structure StateArray where
  bits : Vector (Vector (Bits w) 5) 5

namespace StateArray

def get (A : StateArray) (x y : Fin 5) (z : Fin w) : Bool := A.bits[x][y][z]

instance : CoeFun StateArray fun _ => Fin 5 → Fin 5 → Fin w → Bool := ⟨get⟩

/-- "For all triples (x, y, z), let A[x, y, z] = f x y z." -/
def ofFn (f : Fin 5 → Fin 5 → Fin w → Bool) : StateArray :=
  ⟨.ofFn fun x => .ofFn fun y => .ofFn fun z => f x y z⟩

/-- "For all z, let A[x, y, z] = f z." -/
def setLane (A : StateArray) (x y : Fin 5) (f : Fin w → Bool) : StateArray :=
  ⟨A.bits.set x (A.bits[x].set y (.ofFn f))⟩

/-- Section 3.1.2: converts a string to a state array. -/
def ofString (S : Bits 1600) : StateArray :=
  ofFn fun x y z => S[w * (5 * y.val + x.val) + z.val]

/-- Section 3.1.3: converts a state array to a string. -/
def toString (A : StateArray) : Bits 1600 :=
  let Lane (i j : Fin 5) : Bits w := .ofFn fun z => A i j z
  let Plane (j : Fin 5) : Bits (5 * w) := (Vector.ofFn fun i => Lane i j).flatten
  (Vector.ofFn fun j => Plane j).flatten

end StateArray

/-- Algorithm 1. -/
def θ (A : StateArray) : StateArray :=
  let C x z := A x 0 z ^^ A x 1 z ^^ A x 2 z ^^ A x 3 z ^^ A x 4 z
  let D x z := C (x - 1) z ^^ C (x + 1) (z - 1)
  .ofFn fun x y z => A x y z ^^ D x z

/-- Algorithm 2. Step 1 copies lane (0, 0); here it copies all lanes, and step 3 sets the rest. -/
def ρ (A : StateArray) : StateArray := Id.run do
  let mut A' := A
  let mut (x, y) : Fin 5 × Fin 5 := (1, 0)
  for t in range 0 24 do
    A' := A'.setLane x y fun z => A x y (z - Fin.ofNat w ((t + 1) * (t + 2) / 2))
    (x, y) := (y, 2 * x + 3 * y)
  return A'

/-- Algorithm 3. -/
def π (A : StateArray) : StateArray :=
  .ofFn fun x y z => A (x + 3 * y) x z

/-- Algorithm 4. -/
def χ (A : StateArray) : StateArray :=
  .ofFn fun x y z => A x y z ^^ ((A (x + 1) y z ^^ true) && A (x + 2) y z)

/-- Algorithm 5. `R'` is R while it has nine bits. -/
def rc (t : Int) : Bool := Id.run do
  if t % 255 = 0 then return true
  let mut R : Bits 8 := #v[true, false, false, false, false, false, false, false]
  for _ in range 1 ((t % 255).toNat + 1) do
    let mut R' : Bits 9 := #v[false] ++ R
    R' := R'.set 0 (R'[0] ^^ R'[8])
    R' := R'.set 4 (R'[4] ^^ R'[8])
    R' := R'.set 5 (R'[5] ^^ R'[8])
    R' := R'.set 6 (R'[6] ^^ R'[8])
    R := Trunc 8 R'
  return R[0]

/-- Algorithm 6, steps 2 and 3: the round constant. -/
def RC (iᵣ : Int) : Bits w := Id.run do
  let mut RC := zeros w
  for hj : j in range 0 (l + 1) do
    have : 2 ^ j - 1 < w := (by decide : ∀ j < l + 1, 2 ^ j - 1 < w) j (mem_range.mp hj).2
    RC := RC.set (2 ^ j - 1) (rc (j + 7 * iᵣ))
  return RC

/-- Algorithm 6. -/
def ι (A : StateArray) (iᵣ : Int) : StateArray :=
  let A' := A
  let RC := RC iᵣ
  A'.setLane 0 0 fun z => A' 0 0 z ^^ RC[z]

/-- Section 3.3: the round function. -/
def Rnd (A : StateArray) (iᵣ : Int) : StateArray := ι (χ (π (ρ (θ A)))) iᵣ

/-- Algorithm 7: KECCAK-p[1600, nᵣ]. -/
def KECCAK_p (nᵣ : Nat) (S : Bits 1600) : Bits 1600 := Id.run do
  let mut A := StateArray.ofString S
  for i in range 0 nᵣ do
    let iᵣ : Int := 12 + 2 * l - nᵣ + i
    A := Rnd A iᵣ
  return A.toString

/-- Section 3.4: KECCAK-f[1600]. -/
def KECCAK_f : Bits 1600 → Bits 1600 := KECCAK_p (12 + 2 * l)

end Spec.SHA3
