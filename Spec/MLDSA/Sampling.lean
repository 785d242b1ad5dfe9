import Spec.MLDSA.Conversion
import Spec.MLDSA.Hashes

/-!
# Rejection sampling

FIPS 204 (13 August 2024), section 7.3, Algorithms 29 to 31. `aHat` is the standard's â. A result
would be `none` if a loop ran for ever.
-/

namespace Spec.MLDSA

open SHA3 (Context)
open SHA3.OnBytes (SHAKE128 SHAKE256)

/-- Algorithm 29, lines 7 to 10. -/
def SampleInBall.loop (i : Nat) (ctx : Context SHAKE256) : Option (Context SHAKE256 × Byte) :=
  let (ctx, j) := ctx.Squeeze 1
  if j[0].toNat > i then loop i ctx else some (ctx, j[0])
partial_fixpoint

/-- Algorithm 29. -/
def SampleInBall (P : ParameterSet) (ρ : Bytes (P.lambda / 4)) : Option IntPoly := do
  have := P.τ_le
  let mut c : IntPoly := 0
  let mut ctx := H.Init
  ctx := ctx.Absorb ρ.toList
  let (next, s) := ctx.Squeeze 8
  ctx := next
  let h := BytesToBits s
  for hi : i in range (256 - P.τ) 256 do
    let (next, j) ← SampleInBall.loop i ctx
    ctx := next
    c := c.set i (c[j.toNat]'j.toNat_lt)
    c := c.set j.toNat ((-1) ^ h[i + P.τ - 256].toNat) j.toNat_lt
  return c

/-- Algorithm 30, lines 6 to 9. -/
def RejNTTPoly.step (s : Bytes 3) (aHat : Poly) (j : Nat) (hj : j < 256) : Poly × Nat :=
  match CoeffFromThreeBytes s[0] s[1] s[2] with
  | some coefficient => (aHat.set j coefficient, j + 1)
  | none => (aHat, j)

/-- Algorithm 30, lines 4 to 11. -/
def RejNTTPoly.loop (ctx : Context SHAKE128) (aHat : Poly) (j : Nat) : Option Poly :=
  if hj : j < 256 then
    let (ctx, s) := ctx.Squeeze 3
    let (aHat, j) := step s aHat j hj
    loop ctx aHat j
  else
    some aHat
partial_fixpoint

/-- Algorithm 30. -/
def RejNTTPoly (ρ : Bytes 34) : Option Poly :=
  let ctx := G.Init
  let ctx := ctx.Absorb ρ.toList
  RejNTTPoly.loop ctx (aHat := 0) (j := 0)

/-- Algorithm 31, lines 6 to 15. -/
def RejBoundedPoly.step (η : Nat) (z : Bytes 1) (a : IntPoly) (j : Nat) (hj : j < 256) :
    IntPoly × Nat :=
  let z₀ := CoeffFromHalfByte η (z[0].toNat % 16)
  let z₁ := CoeffFromHalfByte η (z[0].toNat / 16)
  let (a, j) := if h : z₀.isSome then (a.set j (z₀.get h), j + 1) else (a, j)
  if h : z₁.isSome ∧ j < 256 then (a.set j (z₁.get h.1) h.2, j + 1) else (a, j)

/-- Algorithm 31, lines 4 to 17. -/
def RejBoundedPoly.loop (η : Nat) (ctx : Context SHAKE256) (a : IntPoly) (j : Nat) :
    Option IntPoly :=
  if hj : j < 256 then
    let (ctx, z) := ctx.Squeeze 1
    let (a, j) := step η z a j hj
    loop η ctx a j
  else
    some a
partial_fixpoint

/-- Algorithm 31. -/
def RejBoundedPoly (η : Nat) (ρ : Bytes 66) : Option IntPoly :=
  let ctx := H.Init
  let ctx := ctx.Absorb ρ.toList
  RejBoundedPoly.loop η ctx (a := 0) (j := 0)

end Spec.MLDSA
