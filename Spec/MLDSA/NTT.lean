import Spec.MLDSA.Conversion

/-!
# The number-theoretic transform

FIPS 204 (13 August 2024), sections 7.5 and 7.6. A name that ends in `Hat` has a hat there.
Algorithms 44 and 46, AddNTT and AddVectorNTT, are the coordinate-wise `+`.
-/

namespace Spec.MLDSA

/-- Table 1: a primitive 512th root of unity modulo q. -/
def ζ : Zq := 1753

/-- Algorithm 43. -/
def BitRev₈ (m : Nat) : Nat :=
  let b := IntegerToBits m 8
  let bRev : Bits 8 := .ofFn fun i => b[7 - i.val]
  BitsToInteger bRev

/-- Section 7.5: zetas[m]. -/
def zetas (m : Nat) : Zq := ζ ^ BitRev₈ m

def zetas.table : Vector Zq 256 := .ofFn fun m => zetas m

/-- `zetas`, with each power computed once. -/
def zetas.fast (m : Nat) : Zq := if h : m < 256 then table[m] else zetas m

@[csimp] theorem zetas_eq_fast : @zetas = @zetas.fast := by
  funext m
  simp [zetas.fast, zetas.table]

/-- The blocks of Algorithms 41 and 42 lie within the array. -/
theorem block_le {len start : Nat} (hlen : len ∈ [128, 64, 32, 16, 8, 4, 2, 1])
    (hstart : start ∈ rangeBy 0 256 (2 * len)) : start + 2 * len ≤ 256 := by
  obtain ⟨i, hi, rfl⟩ := List.mem_range'.mp hstart
  simp only [List.mem_cons, List.not_mem_nil, or_false] at hlen
  rcases hlen with rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl <;> omega

/-- Algorithm 41. -/
def NTT (w : Poly) : Poly := Id.run do
  let mut wHat := w
  let mut m := 0
  for hlen : len in [128, 64, 32, 16, 8, 4, 2, 1] do
    for hstart : start in rangeBy 0 256 (2 * len) do
      have := block_le hlen hstart
      m := m + 1
      let z := zetas m
      for hj : j in range start (start + len) do
        let t := z * wHat[j + len]
        wHat := wHat.set (j + len) (wHat[j] - t)
        wHat := wHat.set j (wHat[j] + t)
  return wHat

/-- Algorithm 42: NTT⁻¹. -/
def NTTInv (wHat : Poly) : Poly := Id.run do
  let mut w := wHat
  let mut m := 256
  for hlen : len in [1, 2, 4, 8, 16, 32, 64, 128] do
    for hstart : start in rangeBy 0 256 (2 * len) do
      have := block_le (List.mem_reverse.mp hlen) hstart
      m := m - 1
      let z := -zetas m
      for hj : j in range start (start + len) do
        let t := w[j]
        w := w.set j (t + w[j + len])
        w := w.set (j + len) (t - w[j + len])
        w := w.set (j + len) (z * w[j + len])
  let f : Zq := 8347681
  return w.map (f * ·)

/-- Algorithm 45. -/
def MultiplyNTT (aHat bHat : Poly) : Poly := .ofFn fun i => aHat[i] * bHat[i]

variable {k ℓ : Nat}

/-- Algorithm 47. -/
def ScalarVectorNTT (cHat : Poly) (vHat : Vector Poly ℓ) : Vector Poly ℓ :=
  vHat.map (MultiplyNTT cHat)

/-- Algorithm 48. -/
def MatrixVectorNTT (MHat : Vector (Vector Poly ℓ) k) (vHat : Vector Poly ℓ) : Vector Poly k :=
  .ofFn fun i => ∑ j < ℓ, MultiplyNTT MHat[i][j] vHat[j]

/-- Section 2.5: the NTT of each entry of a vector over R, cast to R_q. -/
def NTTEach (v : Vector IntPoly ℓ) : Vector Poly ℓ := (each toZq v).map NTT

end Spec.MLDSA
