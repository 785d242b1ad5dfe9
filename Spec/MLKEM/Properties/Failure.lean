import Spec.MLKEM.Properties.Correctness
import Spec.Probability.Properties.Tails

/-!
# The failure bounds of ML-KEM

FIPS 203 (13 August 2024), section 3.2 and Table 1. By `Decaps_Encaps`, decapsulation can fail only
if `noiseTerm` is not `Tolerable`. `failure_bound` bounds the probability of that, for the idealised
arguments that `idealNoise` draws.
-/

namespace Spec.MLKEM

open Algebra Probability
open scoped Fin.IntCast

variable (P : ParameterSet)

/-! ## The model -/

/-- The noise, under the two assumptions of the published analysis:

1. the outputs of PRF are uniform and independent;
2. `u` and `v` are uniform, and independent of each other and of those outputs.

Neither is true of the scheme itself, in which all of these are functions of two short seeds. -/
def idealNoise : Distribution Poly := do
  let sample (η : Nat) := SamplePolyCBD η <$> uniformBytes (64 * η)
  let uniformPoly := independent (uniform q) 256
  let s ← independent (sample P.η₁) P.k
  let e ← independent (sample P.η₁) P.k
  let y ← independent (sample P.η₁) P.k
  let e₁ ← independent (sample P.η₂) P.k
  let e₂ ← sample P.η₂
  let u ← independent uniformPoly P.k
  let v ← uniformPoly
  return noiseTerm P s e y e₁ e₂ u v

/-! ## The distribution of a coefficient -/

/-- The number of ones among `η` uniform bits. -/
def ones (η : Nat) : Distribution Int := copies ((fun b => (b.val : Nat)) <$> uniform 2) η

/-- The centred binomial distribution. -/
def binomial (η : Nat) : Distribution Int := ones η - ones η

/-- The error of compressing a uniform residue to `d` bits. -/
def rounding (d : Nat) : Distribution Int :=
  (fun x => centered (compressionError d x)) <$> uniform q

/-- A coefficient of the noise, before reduction modulo q. -/
def coefficient : Distribution Int :=
  copies (binomial P.η₁ * binomial P.η₁) (256 * P.k) +
    copies (binomial P.η₁ * (binomial P.η₂ + rounding P.du)) (256 * P.k) +
    binomial P.η₂ + rounding P.dv

private abbrev residue (x : Int) : Zq := x

private theorem residue_add (a b : Int) : residue (a + b) = residue a + residue b :=
  Lean.Grind.Ring.intCast_add a b

private theorem val_residue (x : Int) : (residue x).val = x % q := by
  show ((Fin.intCast x : Zq).val : Int) = _
  unfold Fin.intCast
  split <;> simp only [Fin.neg_def, Fin.val_ofNat] <;> omega

private theorem binomial_symmetric (η : Nat) : Symmetric (binomial η) := by
  refine Distribution.ext (funext fun f => ?_)
  simp only [binomial, mean_map, mean_sub, Int.neg_sub]
  exact mean_comm ..

private theorem ones_eq (η : Nat) :
    ones η = (fun b => ((∑ j < η, b[j].toNat : Nat) : Int)) <$> uniformBits η := by
  induction η with
  | zero => rfl
  | succ η ih =>
    rw [ones, copies, ← ones, ih]
    ext f
    simp only [mean_add, mean_map, mean_uniformBits_succ, sum, Vector.getElem_push_eq]
    simp +contextual [Vector.getElem_push_lt, uniform, sum, Rat.mul_add, Rat.zero_add]

/-- On uniform bytes, Algorithm 8 gives independent coefficients from the centred binomial
distribution. -/
theorem SamplePolyCBD_distribution (η : Nat) : SamplePolyCBD η <$> uniformBytes (64 * η) =
    independent ((fun x : Int => (x : Zq)) <$> binomial η) 256 := by
  have one : (fun x : Int => (x : Zq)) <$> binomial η = (fun b : Bits (η + η) =>
      Fin.ofNat q (∑ j < η, b[j].toNat) - Fin.ofNat q (∑ j < η, b[η + j].toNat)) <$>
        uniformBits (η + η) := by
    have natural (a : Nat) : ((a : Int) : Zq) = Fin.ofNat q a := rfl
    rw [binomial, ones_eq, uniformBits, uniformBits, independent_add]
    ext f
    simp +contextual [Lean.Grind.Ring.intCast_sub, natural, Vector.getElem_append_left]
  rw [one, ← map_independent, ← cut_uniformBytes (ℓ := 64 * η) (by omega), Functor.map_map]
  refine congrArg (· <$> _) (funext fun B => Vector.ext fun i _ => ?_)
  simp only [SamplePolyCBD_eq, Vector.getElem_map, Vector.getElem_ofFn, Nat.add_assoc,
    show i * (η + η) = 2 * i * η by grind]

private theorem compressionError_distribution (d n : Nat) :
    Vector.map (compressionError d) <$> independent (uniform q) n =
      independent (residue <$> rounding d) n := by
  have (x : Zq) : residue (centered x) = x := by
    have := val_residue (centered x)
    generalize residue _ = y at this
    unfold centered at this
    exact Fin.ext (by omega)
  simp only [map_independent, rounding, Functor.map_map, this]

/-- A coefficient of a product is a sum of independent products. Symmetry absorbs the signs. -/
private theorem product_distribution {X : Distribution Int} (symmetric : Symmetric X)
    (Y : Distribution Int) {n i : Nat} (inside : i < n) :
    (do return ((← independent (residue <$> X) n) ⋆ (← independent (residue <$> Y) n))[i]) =
      residue <$> copies (X * Y) n := by
  rw [map_copies rfl residue_add, ← sum_independent (residue <$> X) (residue <$> Y)
    (fun j a b => a * if j ≤ i then b else -1 * b)]
  · conv => rhs; rw [← select_independent (residue <$> Y) (m := n) (n := n)
      (fun j => if j ≤ i then i - j else i + n - j) (by grind) (by grind)]
    simp only [bind_map_left, mulMod, Vector.getElem_ofFn]
    refine bind_congr fun a => bind_congr fun b => congrArg _ (sum_congr fun j _ => ?_)
    split <;> simp only [*]
  · intro j _
    split
    · ext f
      simp [Lean.Grind.Ring.intCast_mul]
    · rw [← show _ = X * Y from symmetric.mul Y]
      ext f
      simp [Lean.Grind.Ring.intCast_mul, Lean.Grind.Ring.intCast_neg, Lean.Grind.Ring.neg_mul,
        Lean.Grind.Ring.mul_neg, Lean.Grind.Semiring.one_mul]

/-- The inner product of two independent vectors of polynomials. -/
private def inner (k n : Nat) (X Y : Distribution Int) : Distribution (Vector Zq n) := do
  let a ← independent (independent (residue <$> X) n) k
  let b ← independent (independent (residue <$> Y) n) k
  return ∑ j < k, a[j] ⋆ b[j]

private theorem inner_distribution {X : Distribution Int} (symmetric : Symmetric X)
    (Y : Distribution Int) {k n i : Nat} (inside : i < n) :
    (·[i]) <$> inner k n X Y = residue <$> copies (X * Y) (n * k) := by
  rw [← copies_copies, map_copies rfl residue_add, ← sum_independent _ _ (fun _ a b => (a ⋆ b)[i])
    fun _ _ => product_distribution symmetric Y inside]
  simp only [inner, map_bind, map_pure, getElem_sum]

attribute [local irreducible] independent uniform copies Weights.tally

private theorem idealNoise_eq : idealNoise P =
    inner P.k 256 (binomial P.η₁) (binomial P.η₁) -
      inner P.k 256 (binomial P.η₁) (binomial P.η₂ + rounding P.du) +
      independent (residue <$> binomial P.η₂) 256 +
      independent (residue <$> rounding P.dv) 256 := by
  simp only [idealNoise, SamplePolyCBD_distribution, inner, Probability.map_add residue_add,
    ← add_independent, ← compressionError_distribution, ← map_independent _ (Vector.map _)]
  ext f
  simp only [mean_bind, mean_pure, mean_add, mean_sub, mean_map, noiseTerm]
  refine (mean_comm ..).trans (congrArg _ (funext fun e => ?_))
  refine (mean_comm ..).trans (congrArg _ (funext fun y => ?_))
  exact congrArg _ (funext fun s => congrArg _ (funext fun e₁ => mean_comm ..))

/-- Every coefficient of the idealised noise has the same distribution. -/
theorem idealNoise_coefficient {i : Nat} (inside : i < 256) :
    (·[i]) <$> idealNoise P = (fun x : Int => (x : Zq)) <$> coefficient P := by
  have entry := Probability.map_add (φ := fun w : Poly => w[i]) fun _ _ => Vector.getElem_add ..
  rw [idealNoise_eq, entry, entry, Probability.map_sub fun _ _ => Vector.getElem_sub ..,
    getElem_independent, getElem_independent, inner_distribution (binomial_symmetric _),
    inner_distribution (binomial_symmetric _), ← Probability.map_sub Lean.Grind.Ring.intCast_sub,
    ← Probability.map_add residue_add, ← Probability.map_add residue_add,
    (((binomial_symmetric _).mul _).copies _).sub_eq, coefficient]

/-! ## The bound -/

private def binomialWeights (η : Nat) : Weights :=
  if η = 2 then [(-2, 1), (-1, 4), (0, 6), (1, 4), (2, 1)]
  else [(-3, 1), (-2, 6), (-1, 15), (0, 20), (1, 15), (2, 6), (3, 1)]

private theorem describes_binomial {η : Nat} (used : η = 2 ∨ η = 3) :
    (binomialWeights η).Describes (binomial η) := by
  refine ⟨4 ^ η, Rat.pow_pos (by decide), fun f => ?_⟩
  rcases used with rfl | rfl <;> simp [binomialWeights, binomial, ones, copies, uniform, sum] <;>
    grind only

private def roundingWeights (d : Nat) : Weights :=
  let D := 2 ^ d
  let half := D / 2
  let bound := round q (2 ^ (d + 1))
  Weights.tally (n := q) (width := 2 * bound + 1) (low := -bound) fun x =>
    (((Nat.mul q (((D.mul x).add 1664).div q)).add half).div D).add bound |>.sub x

private theorem describes_rounding {d : Nat} (h : d < 12) (covers : roundingWeights d ≠ []) :
    (roundingWeights d).Describes (rounding d) := by
  simp only [roundingWeights] at covers ⊢
  refine cast (congrArg _ (congrArg (· <$> uniform q) (funext fun x => ?_)))
    (Weights.describes_tally (by decide) covers)
  have close := Decompress_Compress h x
  rw [← compressionError] at close
  rw [centered_compressionError h] at close ⊢
  simp only [Nat.add_eq, Nat.sub_eq, Nat.mul_eq,
    show ∀ a b, Nat.div a b = a / b from fun _ _ => rfl]
  generalize (q * ((2 ^ d * x.val + 1664) / q) + 2 ^ d / 2) / 2 ^ d = y at close ⊢
  omega

private def estimate (τ : Tilt) : Estimate :=
  let product (l : Weights) := Estimate.ofWeights τ (.combine (· * ·) (binomialWeights P.η₁) l)
  let e := binomialWeights P.η₂
  let ey := (product (binomialWeights P.η₁)).copies (256 * P.k)
  let se := (product (.combine (· + ·) e (roundingWeights P.du))).copies (256 * P.k)
  ((ey.add se).add (.ofWeights τ e)).add (.ofWeights τ (roundingWeights P.dv))

private def tilt : ParameterSet → Tilt
  | .ML_KEM_512 => { a := 9, b := 7, sign := 1 }
  | _ => { a := 39, b := 29, sign := 1 }

/-- Table 1 has these, rounded to 138.8, 164.8 and 174.8. -/
def ParameterSet.failureBits : ParameterSet → Rat
  | .ML_KEM_512 => 138.77
  | .ML_KEM_768 => 164.81
  | .ML_KEM_1024 => 174.76

private theorem evaluated : roundingWeights P.du ≠ [] ∧ roundingWeights P.dv ≠ [] ∧
    AtMostTwoToMinus ((256 : Nat) * outside (estimate P) (tilt P) (-831) 831) P.failureBits := by
  cases P <;> decide +kernel

/-- Under the assumptions of `idealNoise`, the noise passes its bound with a probability of at most
2 to the power −138.77, −164.81 or −174.76. -/
theorem failure_bound : AtMostTwoToMinus (Pr (idealNoise P) (¬Tolerable ·)) P.failureBits := by
  obtain ⟨coversU, coversV, bound⟩ := evaluated P
  have first := describes_binomial (η := P.η₁) (by cases P <;> decide)
  have second := describes_binomial (η := P.η₂) (by cases P <;> decide)
  have cu := describes_rounding (by cases P <;> decide) coversU
  have cv := describes_rounding (by cases P <;> decide) coversV
  have sound (τ : Tilt) : (estimate P τ).Sound τ (coefficient P) :=
    ((((Estimate.sound_ofWeights (first.combine (· * ·) first)).copies _).add
      ((Estimate.sound_ofWeights (first.combine (· * ·) (second.combine (· + ·) cu))).copies _)).add
      (Estimate.sound_ofWeights second)).add (Estimate.sound_ofWeights cv)
  refine bound.of_le (Pr_nonneg _) (Rat.le_trans (Pr_le_Pr _ fun w large => ?_)
    (Pr_exists_le _ (p := fun i _ (w : Poly) => ¬(centered w[i]).natAbs < 832) fun i inside => ?_))
  · simpa only [Tolerable, Classical.not_forall] using large
  · rw [← Pr_map _ (fun w : Poly => w[i]) fun x => ¬(centered x).natAbs < 832,
      idealNoise_coefficient, Pr_map]
    refine Rat.le_trans (Pr_le_Pr _ fun x => ?_) (Pr_outside_le sound ..)
    have := val_residue x
    show ¬(centered (residue x)).natAbs < 832 → _
    unfold centered
    omega

end Spec.MLKEM
