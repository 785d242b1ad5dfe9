import Spec.MLKEM.Encoding
import Spec.MLKEM.Hashes

/-!
# Sampling

FIPS 203 (13 August 2024), section 4.2.2. `aHat` is the standard's â.
-/

namespace Spec.MLKEM

/-- Algorithm 7, lines 4 to 17. The result would be `none` if the loop ran for ever. -/
def SampleNTT.loop (ctx : SHA3.Context SHA3.OnBytes.SHAKE128) (aHat : Poly) (j : Nat) :
    Option Poly :=
  if hj : j < 256 then
    let (ctx, C) := XOF.Squeeze ctx 3
    let d₁ := C[0].toNat + 256 * (C[1].toNat % 16)
    let d₂ := C[1].toNat / 16 + 16 * C[2].toNat
    let (aHat, j) := if h : d₁ < q then (aHat.set j ⟨d₁, h⟩, j + 1) else (aHat, j)
    let (aHat, j) := if h : d₂ < q ∧ j < 256 then (aHat.set j ⟨d₂, h.1⟩, j + 1) else (aHat, j)
    loop ctx aHat j
  else
    some aHat
partial_fixpoint

/-- Algorithm 7. -/
def SampleNTT (B : Bytes 34) : Option Poly :=
  let ctx := XOF.Init
  let ctx := XOF.Absorb ctx B
  SampleNTT.loop ctx (aHat := 0) (j := 0)

/-- Algorithm 8. -/
def SamplePolyCBD (η : Nat) (B : Bytes (64 * η)) : Poly := Id.run do
  let b := BytesToBits B
  let mut f : Poly := 0
  for hi : i in range 0 256 do
    have : 2 * i * η ≤ 510 * η := Nat.mul_le_mul_right η (by in_bounds)
    let x := ∑ j < η, b[2 * i * η + j].toNat
    let y := ∑ j < η, b[2 * i * η + η + j].toNat
    f := f.set i (Fin.ofNat q x - Fin.ofNat q y)
  return f

end Spec.MLKEM
