import Spec.MLKEM.Parameters

/-!
# The number-theoretic transform

FIPS 203 (13 August 2024), sections 4.3 and 2.4.7. A name that ends in `Hat` has a hat there.
-/

namespace Spec.MLKEM

/-- Section 4.3: a primitive 256th root of unity modulo q. -/
def ζ : Zq := 17

/-- Section 4.3: the seven bits of `i`, reversed. -/
def BitRev₇ (i : Nat) : Nat := ∑ j < 7, (i.testBit (6 - j)).toNat * 2 ^ j

/-- The blocks of Algorithms 9 and 10 lie within the array. -/
theorem block_le {len start : Nat} (hlen : len ∈ [128, 64, 32, 16, 8, 4, 2])
    (hstart : start ∈ rangeBy 0 256 (2 * len)) : start + 2 * len ≤ 256 := by
  obtain ⟨i, hi, rfl⟩ := List.mem_range'.mp hstart
  simp only [List.mem_cons, List.not_mem_nil, or_false] at hlen
  rcases hlen with rfl | rfl | rfl | rfl | rfl | rfl | rfl <;> omega

/-- Algorithm 9. -/
def NTT (f : Poly) : Poly := Id.run do
  let mut fHat := f
  let mut i := 1
  for hlen : len in [128, 64, 32, 16, 8, 4, 2] do
    for hstart : start in rangeBy 0 256 (2 * len) do
      have := block_le hlen hstart
      let zeta := ζ ^ BitRev₇ i
      i := i + 1
      for hj : j in range start (start + len) do
        let t := zeta * fHat[j + len]
        fHat := fHat.set (j + len) (fHat[j] - t)
        fHat := fHat.set j (fHat[j] + t)
  return fHat

/-- Algorithm 10: NTT⁻¹. -/
def NTTInv (fHat : Poly) : Poly := Id.run do
  let mut f := fHat
  let mut i := 127
  for hlen : len in [2, 4, 8, 16, 32, 64, 128] do
    for hstart : start in rangeBy 0 256 (2 * len) do
      have := block_le (List.mem_reverse.mp hlen) hstart
      let zeta := ζ ^ BitRev₇ i
      i := i - 1
      for hj : j in range start (start + len) do
        let t := f[j]
        f := f.set j (t + f[j + len])
        f := f.set (j + len) (zeta * (f[j + len] - t))
  return f.map (· * 3303)

/-- Algorithm 12: the product of two degree-one polynomials modulo X² − γ. -/
def BaseCaseMultiply (a₀ a₁ b₀ b₁ γ : Zq) : Zq × Zq :=
  let c₀ := a₀ * b₀ + a₁ * b₁ * γ
  let c₁ := a₀ * b₁ + a₁ * b₀
  (c₀, c₁)

/-- Algorithm 11. -/
def MultiplyNTTs (fHat gHat : Poly) : Poly := Id.run do
  let mut hHat : Poly := 0
  for hi : i in range 0 128 do
    let (c₀, c₁) := BaseCaseMultiply fHat[2 * i] fHat[2 * i + 1] gHat[2 * i] gHat[2 * i + 1]
      (ζ ^ (2 * BitRev₇ i + 1))
    hHat := (hHat.set (2 * i) c₀).set (2 * i + 1) c₁
  return hHat

variable {k : Nat}

/-- Equation 2.12: Â ∘ û. -/
def matrixMul (AHat : PolyMatrix k) (uHat : PolyVector k) : PolyVector k :=
  .ofFn fun i => ∑ j < k, MultiplyNTTs AHat[i][j] uHat[j]

/-- Equation 2.13: Âᵀ ∘ û. -/
def transposeMul (AHat : PolyMatrix k) (uHat : PolyVector k) : PolyVector k :=
  .ofFn fun i => ∑ j < k, MultiplyNTTs AHat[j][i] uHat[j]

/-- Equation 2.14: ûᵀ ∘ v̂. -/
def dot (uHat vHat : PolyVector k) : Poly :=
  ∑ j < k, MultiplyNTTs uHat[j] vHat[j]

end Spec.MLKEM
