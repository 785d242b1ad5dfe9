import Spec.FrodoKEM.Properties.Correctness
import Spec.Probability.Properties.Tails

/-!
# The failure bounds of FrodoKEM

By `Decaps_Encaps`, decapsulation can fail only if `noise` is not `Tolerable`. `failure_bound`
bounds the probability of that, for the idealised arguments that `idealNoise` draws.
-/

namespace Spec.FrodoKEM

open Probability

variable (P : ParameterSet)

/-! ## The model -/

/-- The noise, under the one assumption of the published analysis: the strings that SHAKE gives to
key generation and to encapsulation are uniform and independent. In the scheme itself they are
functions of short seeds. -/
def idealNoise : Distribution (Matrix Int nHat nHat) := do
  let r ← independent (uniformBits 16) (nHat * P.n + P.n * nHat)
  let r' ← independent (uniformBits 16) (nHat * P.n + nHat * P.n + nHat * nHat)
  return noise P r r'

/-- `randomStrings` gives such strings, if the bytes from SHAKE are uniform. -/
theorem strings_distribution (m : Nat) :
    (fun B => unflatten ((BytesToBits B).cast (by omega))) <$> uniformBytes (2 * m) =
      independent (uniformBits 16) m := by
  rw [← cut_uniformBytes (ℓ := 2 * m) (by omega)]
  refine congrArg (· <$> _) (funext fun B => ?_)
  ext i _ j _
  simp [getElem_unflatten, MLKEM.BytesToBits_eq]

/-! ## The distribution of a sample -/

/-- `Sample` of a uniform string. -/
def errors : Distribution Int := Sample P <$> uniformBits 16

/-- How many of the first `m` entries of the table are below `t`. -/
private def passed (table : List Nat) (t : Nat) : Nat → Nat
  | 0 => 0
  | m + 1 => passed table t m + if t > table.getD m 0 then 1 else 0

private theorem passed_mono (table : List Nat) {t t' : Nat} (le : t ≤ t') (m : Nat) :
    passed table t m ≤ passed table t' m := by
  induction m <;> grind [passed]

private theorem Sample_digits {t : Nat} (small : t < 2 ^ 16) :
    Sample P (.ofFn fun j => t.testBit j.val) =
      (-1) ^ (t % 2) * (passed P.T_X.toList (t / 2) P.d : Int) := by
  have upper : ∑ k < 15, (t.testBit (k + 1)).toNat * 2 ^ k = t / 2 :=
    eq_of_testBit_below (ofBits_lt 15 _) (by omega) fun j h =>
      (testBit_ofBits _ h).trans (Nat.testBit_succ ..)
  simp only [Sample, Vector.getElem_ofFn, upper]
  rw [forIn'_below fun m => (passed P.T_X.toList (t / 2) m : Int)]
  case start => rfl
  case step =>
    intro i inside _
    have entry : P.T_X.toList.getD i 0 = P.T_X[i] := by simp [show i < P.d + 1 by omega]
    rw [passed, entry]
    split <;> rfl
  simp only [Nat.toNat_testBit, Nat.pow_zero, Nat.div_one]
  rfl

/-- The table cuts 0, …, 2¹⁵ − 1 into runs, and run `z` gives the size `z`. -/
private theorem runs : let T := (P.T_X.toList.getD · 0); let size := (passed P.T_X.toList · P.d)
    (size (T 0) = 0 ∧ P.X[0] = 2 * (T 0 + 1) ∧ T P.d + 1 = 32768) ∧ ∀ (z : Nat) (_ : z < P.d),
      size (T z + 1) = z + 1 ∧ size (T (z + 1)) = z + 1 ∧ T (z + 1) + 1 = T z + 1 + P.X[z + 1] := by
  obtain ⟨size, prg, ephemeral⟩ := P
  cases size <;> cases prg <;> cases ephemeral <;> decide +kernel

/-- On a uniform string, `Sample` gives each of ±z with the probability X(z) of the draft's
table. -/
theorem Sample_distribution (f : Int → Rat) : (Sample P <$> uniformBits 16).mean f =
    (P.X[0] * f 0 + ∑ z < P.d, P.X[z + 1] * (f (z + 1) + f (-(z + 1)))) / 2 ^ 16 := by
  let g (t : Nat) := f ((-1) ^ (t % 2) * (passed P.T_X.toList (t / 2) P.d : Int))
  have run (start length z : Nat) (same : ∀ i < length, passed P.T_X.toList (start + i) P.d = z) :
      ∑ t < 2 * (start + length), g t = (∑ t < 2 * start, g t) + length * (f z + f (-z)) := by
    induction length with
    | zero => simp [Rat.add_zero]
    | succ i ih =>
      show (∑ t < 2 * (start + i), g t) + g (2 * (start + i)) + g (2 * (start + i) + 1) = _
      rw [ih fun i _ => same i (by omega)]
      simp [g, Nat.mul_add_div, same i (by omega), Int.pow_succ, Rat.add_mul, Rat.add_assoc]
  obtain ⟨⟨first, zero, whole⟩, later⟩ := runs P
  dsimp only at first zero whole later
  have upTo (m : Nat) (within : m ≤ P.d) : ∑ t < 2 * (P.T_X.toList.getD m 0 + 1), g t =
      P.X[0] * f 0 + ∑ z < m, P.X[z + 1] * (f (z + 1) + f (-(z + 1))) := by
    induction m with
    | zero =>
      have := run 0 (P.T_X.toList.getD 0 0 + 1) 0 fun i _ =>
        Nat.le_zero.mp (Nat.le_trans (passed_mono _ (by omega) _) (Nat.le_of_eq first))
      rw [Nat.zero_add] at this
      rw [this, zero, Rat.natCast_mul]
      show 0 + _ * (f 0 + f 0) = 2 * _ * f 0 + 0
      grind only
    | succ m ih =>
      obtain ⟨low, high, length⟩ := later m within
      rw [length, run _ _ (m + 1) fun i _ => Nat.le_antisymm
        (Nat.le_trans (passed_mono _ (by omega) _) (Nat.le_of_eq high))
        (Nat.le_trans (Nat.le_of_eq low.symm) (passed_mono _ (by omega) _)), ih (by omega)]
      exact Rat.add_assoc ..
  rw [← upTo P.d (Nat.le_refl _),
    show 2 * (P.T_X.toList.getD P.d 0 + 1) = 2 ^ 16 from congrArg (2 * ·) whole,
    uniformBits_eq, Functor.map_map, mean_map]
  simp only [Sample_digits P (Fin.isLt _)]
  rw [mean_uniform (2 ^ 16) g, Rat.mul_comm, Rat.natCast_pow, Rat.div_def, Rat.natCast_ofNat]

private theorem errors_symmetric : Symmetric (errors P) := by
  refine Distribution.ext (funext fun f => ?_)
  rw [mean_map, errors, Sample_distribution, Sample_distribution]
  simp only [Int.neg_neg, Int.neg_zero, Rat.add_comm (f (-_))]

/-! ## The distribution of an entry -/

/-- An entry of the noise: 2n products of two samples, and one more sample. -/
def entry : Distribution Int := copies (errors P * errors P) (P.n + P.n) + errors P

attribute [local irreducible] independent uniformBits copies Sample

private theorem SampleMatrix_distribution (n₁ n₂ : Nat) :
    SampleMatrix P n₁ n₂ <$> independent (uniformBits 16) (n₁ * n₂) =
      independent (independent (errors P) n₂) n₁ := by
  refine (Functor.map_map (Vector.map (Sample P)) unflatten _).symm.trans ?_
  simp only [map_independent]
  simp only [← flatten_independent, Functor.map_map, unflatten_flatten, id_map', errors]

/-- Every entry of the idealised noise has the same distribution. -/
theorem idealNoise_entry {i k : Nat} (hi : i < nHat) (hk : k < nHat) :
    (·[i][k]) <$> idealNoise P = entry P := by
  let strings := independent (uniformBits 16)
  have row {n j : Nat} (_ : j < nHat) :
      (fun r => (SampleMatrix P nHat n r)[j]) <$> strings (nHat * n) =
        independent (errors P) n := by
    rw [← getElem_independent (independent (errors P) n) ‹j < nHat›, ← SampleMatrix_distribution]
    rfl
  have column : (fun r => (SampleMatrix P P.n nHat r).map (·[k])) <$> strings (P.n * nHat) =
      independent (errors P) P.n := by
    rw [← getElem_independent (errors P) hk, ← map_independent, ← SampleMatrix_distribution]
    rfl
  have single : (fun r => (SampleMatrix P nHat nHat r)[i][k]) <$> strings (nHat * nHat) =
      errors P := by
    rw [← getElem_independent (errors P) hk, ← row hi]
    rfl
  have inner := sum_independent (n := P.n) (errors P) (errors P) (fun _ a b => b * a)
    (C := errors P * errors P) fun _ _ => by ext f; simp [Int.mul_comm]
  let products (A B : Distribution (Vector Int P.n)) : Distribution Int := do
    let a ← A
    let b ← B
    return ∑ j < P.n, b[j] * a[j]
  have first := (congr (congrArg products column) (row hi)).trans inner
  have second := (congr (congrArg products (row hk)) (row hi)).trans inner
  rw [entry, copies_add, ← (((errors_symmetric P).mul _).copies _).sub_eq,
    ← show _ - _ + _ = copies _ P.n - copies _ P.n + errors P from
      congr (congrArg _ (congr (congrArg _ first) second)) single]
  ext f
  simp only [idealNoise, products, strings, independent_add, mean_map, mean_bind, mean_pure,
    mean_add, mean_sub, noise, split_append, transpose, Vector.getElem_ofFn, Vector.getElem_map,
    Fin.getElem_fin]
  refine (mean_comm ..).trans (congrArg _ (funext fun E => ?_))
  refine (mean_comm ..).trans (congrArg _ (funext fun S' => ?_))
  refine congrArg _ (funext fun S =>
    congrArg _ (funext fun E' => congrArg _ (funext fun E'' => ?_)))
  exact congrArg f (by omega)

/-! ## The bound -/

private def weights : Weights :=
  (0, P.X[0]) :: (List.range P.d).flatMap fun z : Nat =>
    [(z + 1, P.X.toList.getD (z + 1) 0), (-(z + 1), P.X.toList.getD (z + 1) 0)]

private theorem describes_errors : (weights P).Describes (errors P) := by
  refine ⟨2 ^ 16, Rat.pow_pos (by decide), fun f => ?_⟩
  rw [errors, Sample_distribution, Rat.mul_comm, Rat.div_mul_cancel (by decide +kernel), weights,
    Weights.weigh_cons]
  refine congrArg _ ?_
  suffices ∀ m (_ : m ≤ P.d), Weights.weigh ((List.range m).flatMap _) f =
    ∑ z < m, P.X[z + 1] * (f (z + 1) + f (-(z + 1))) from this P.d (Nat.le_refl _)
  intro m within
  induction m with
  | zero => rfl
  | succ m ih =>
    rw [List.range_succ, List.flatMap_append, Weights.weigh_append, ih (by omega)]
    simp [sum, show m < P.d by omega, Rat.mul_add, Rat.add_zero]

private def estimate (l : Weights) (n : Nat) (τ : Tilt) : Estimate :=
  ((Estimate.ofWeights τ (.combine (· * ·) l l)).copies (n + n)).add (.ofWeights τ l)

private def tilt : Size → Tilt
  | .Frodo_640 => { a := 23, b := 22, sign := 1 }
  | .Frodo_976 => { a := 16, b := 15, sign := 1 }
  | .Frodo_1344 => { a := 20, b := 17, sign := 1 }

/-- The authors' analysis has 138.7, 199.6 and 252.5. -/
def Size.failureBits : Size → Rat
  | .Frodo_640 => 138.71
  | .Frodo_976 => 199.59
  | .Frodo_1344 => 252.60

private def bound : Rat := (nHat : Nat) * ((nHat : Nat) *
  outside (estimate (weights P) P.n) (tilt P.size) (-P.tolerance) (P.tolerance - 1))

private theorem evaluated (size : Size) :
    AtMostTwoToMinus (bound ⟨size, .AES, false⟩) size.failureBits := by
  cases size <;> decide +kernel

/-- Under the assumption of `idealNoise`, the noise passes its bound with a probability of at most
2 to the power −138.71, −199.59 or −252.60. -/
theorem failure_bound :
    AtMostTwoToMinus (Pr (idealNoise P) (¬Tolerable P ·)) P.size.failureBits := by
  have same : bound ⟨P.size, .AES, false⟩ = bound P := by
    obtain ⟨size, prg, ephemeral⟩ := P
    rw [bound, bound, show weights ⟨size, .AES, false⟩ = weights ⟨size, prg, ephemeral⟩ by
      cases size <;> rfl]
    rfl
  have one := describes_errors P
  have sound (τ : Tilt) : (estimate (weights P) P.n τ).Sound τ (entry P) :=
    ((Estimate.sound_ofWeights (one.combine (· * ·) one)).copies _).add
      (Estimate.sound_ofWeights one)
  let large (x : Int) := ¬(-P.tolerance ≤ x ∧ x ≤ P.tolerance - 1)
  refine (same ▸ evaluated P.size).of_le (Pr_nonneg _) (Rat.le_trans (Pr_le_Pr _ fun N bad => ?_)
    (Pr_exists_le _ fun i hi =>
      Pr_exists_le _ (p := fun k _ (N : Matrix Int nHat nHat) => large N[i][k]) fun k hk => ?_))
  · simp only [Tolerable, Classical.not_forall, Fin.getElem_fin] at bad
    obtain ⟨i, k, bad⟩ := bad
    exact ⟨i, i.isLt, k, k.isLt, fun _ => bad (by omega)⟩
  · rw [← Pr_map _ (fun N : Matrix Int nHat nHat => N[i][k]) large, idealNoise_entry]
    exact Pr_outside_le sound ..

end Spec.FrodoKEM
