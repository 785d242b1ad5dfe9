import Spec.FrodoKEM.KEM
import Spec.FrodoKEM.Properties.Encoding

/-!
# FrodoKEM decapsulates to the sender's secret

The receiver decodes C − B′S = Encode(u) + S′E + E″ − E′S. So the two secrets agree whenever each
entry of the noise S′E + E″ − E′S is in [−q / 2ᴮ⁺¹, q / 2ᴮ⁺¹).
-/

namespace Spec.FrodoKEM

variable (P : ParameterSet)

/-! ## The error distribution -/

/-- The weights X(−d), …, X(d) add up to one. -/
theorem ParameterSet.X_total : P.X[0] + 2 * (∑ z < P.d, P.X[z + 1]) = 2 ^ 16 := by
  obtain ⟨size, prg, ephemeral⟩ := P
  cases size <;> cases prg <;> cases ephemeral <;> decide +kernel

/-- T_X(z) = 2¹⁵ · X(0) − 1 + 2¹⁶ · (X(1) + … + X(z)), where `P.X` holds 2¹⁶ · X. -/
theorem ParameterSet.T_X_eq :
    ∀ (z : Nat) (_ : z ≤ P.d), 2 * (P.T_X[z] + 1) = P.X[0] + 2 * ∑ i < z, P.X[i + 1] := by
  obtain ⟨size, prg, ephemeral⟩ := P
  cases size <;> cases prg <;> cases ephemeral <;> decide +kernel

/-- A sample is in [−d, d]. -/
theorem natAbs_Sample_le (r : Bits 16) : (Sample P r).natAbs ≤ P.d := by
  have counts {l : List Nat} (f : (i : Nat) → i ∈ l → Int → Id (ForInStep Int))
      (step : ∀ i h e, f i h e = pure (.yield (e + 1)) ∨ f i h e = pure (.yield e)) (e : Int) :
      (forIn' l e f).run.natAbs ≤ e.natAbs + l.length := by
    induction l generalizing e with
    | nil => simp
    | cons i l ih =>
      rcases step i List.mem_cons_self e with next | next <;>
        rw [List.forIn'_cons, next, pure_bind, List.length_cons] <;>
        exact Nat.le_trans (ih _ (fun _ _ => step _ _) _) (by omega)
  simp only [Sample, Id.run_bind, Id.run_pure, Int.natAbs_mul, Int.natAbs_pow, Int.natAbs_neg,
    Int.natAbs_natCast, Nat.one_pow, Nat.one_mul]
  refine Nat.le_trans (counts _ (fun _ _ _ => ?_) 0) (by simp [range])
  split
  · exact .inl rfl
  · exact .inr rfl

theorem natAbs_le_of_mem_SampleMatrix {n₁ n₂ : Nat} {r : Vector (Bits 16) (n₁ * n₂)} {c : Int}
    (entry : c ∈ (SampleMatrix P n₁ n₂ r).flatten) : c.natAbs ≤ P.d := by
  rw [SampleMatrix, flatten_unflatten, Vector.mem_map] at entry
  obtain ⟨r, _, rfl⟩ := entry
  exact natAbs_Sample_le P r

theorem DecodeSigned_EncodeSigned_SampleMatrix {n₁ n₂ : Nat} (r : Vector (Bits 16) (n₁ * n₂)) :
    DecodeSigned (EncodeSigned (SampleMatrix P n₁ n₂ r)) = SampleMatrix P n₁ n₂ r := by
  refine DecodeSigned_EncodeSigned fun c entry => ?_
  have := natAbs_le_of_mem_SampleMatrix P entry
  have : P.d ≤ 12 := by unfold ParameterSet.d; split <;> decide
  omega

/-! ## Matrices over ℤ_q -/

section Algebra

variable {q n n₁ n₂ n₃ n₄ : Nat} [NeZero q]

private theorem sum_add (f g : (j : Nat) → j < n → Fin q) :
    sum n (fun j h => f j h + g j h) = sum n f + sum n g := by
  induction n with
  | zero => simp [sum]
  | succ n ih => simp only [sum, ih]; grind

private theorem mul_sum (a : Fin q) (f : (j : Nat) → j < n → Fin q) :
    a * sum n f = sum n fun j h => a * f j h := by
  induction n with
  | zero => simp only [sum]; grind
  | succ n ih => simp only [sum, ← ih]; grind

private theorem sum_comm (f : (i : Nat) → i < n₁ → (j : Nat) → j < n₂ → Fin q) :
    sum n₁ (fun i hi => sum n₂ (f i hi)) = sum n₂ fun j hj => sum n₁ fun i hi => f i hi j hj := by
  induction n₁ with
  | zero => simpa only [sum, Fin.zero_mul] using mul_sum 0 fun j (_ : j < n₂) => (0 : Fin q)
  | succ n ih => simp only [sum, ih, sum_add]

private theorem getElem_mul (A : Matrix (Fin q) n₁ n₂) (B : Matrix (Fin q) n₂ n₃) {i k : Nat}
    (hi : i < n₁) (hk : k < n₃) : (mul A B)[i][k] = ∑ j < n₂, A[i][j] * B[j][k] := by
  simp [mul]

theorem mul_assoc (A : Matrix (Fin q) n₁ n₂) (B : Matrix (Fin q) n₂ n₃) (C : Matrix (Fin q) n₃ n₄) :
    mul (mul A B) C = mul A (mul B C) :=
  Vector.ext fun i hi => Vector.ext fun k hk => by
    simp only [getElem_mul, Fin.mul_comm (sum ..), mul_sum]
    rw [sum_comm]
    congr
    funext j _
    congr
    grind

theorem mul_add (A : Matrix (Fin q) n₁ n₂) (B C : Matrix (Fin q) n₂ n₃) :
    mul A (B + C) = mul A B + mul A C :=
  Vector.ext fun i hi => Vector.ext fun k hk => by
    simp only [getElem_mul, Vector.getElem_add, Lean.Grind.Semiring.left_distrib, sum_add]

theorem add_mul (A B : Matrix (Fin q) n₁ n₂) (C : Matrix (Fin q) n₂ n₃) :
    mul (A + B) C = mul A C + mul B C :=
  Vector.ext fun i hi => Vector.ext fun k hk => by
    simp only [getElem_mul, Vector.getElem_add, Lean.Grind.Semiring.right_distrib, sum_add]

open scoped Fin.IntCast

private theorem getElem_reduce (C : Matrix Int n₁ n₂) {i k : Nat} (hi : i < n₁) (hk : k < n₂) :
    (reduce q C)[i][k] = (C[i][k] : Int) := by
  have residue (c : Int) : Fin.ofNat q (c % q).toNat = (c : Fin q) := by
    have nonneg := Int.emod_nonneg c (b := q) (by simpa using NeZero.ne q)
    rw [← Lean.Grind.IsCharP.intCast_emod (α := Fin q) q c, ← Int.toNat_of_nonneg nonneg]
    rfl
  simp only [reduce, Vector.getElem_map, residue]

private theorem cast_sum (f : (j : Nat) → j < n → Int) :
    ((sum n f : Int) : Fin q) = sum n fun j h => ((f j h : Int) : Fin q) := by
  induction n with
  | zero => rfl
  | succ n ih => simp only [sum, Lean.Grind.Ring.intCast_add, ih]

/-- With B = AS + E, B′ = S′A + E′ and C = S′B + E″ + U, the matrix C − B′S is U plus the noise. -/
theorem sub_mul_eq (A : Matrix (Fin q) n n) (S E : Matrix Int n n₂) (S' E' : Matrix Int n₁ n)
    (E'' : Matrix Int n₁ n₂) (U : Matrix (Fin q) n₁ n₂) :
    mul (reduce q S') (mul A (reduce q S) + reduce q E) + reduce q E'' + U -
        mul (mul (reduce q S') A + reduce q E') (reduce q S) =
      U + reduce q (.ofFn fun i => .ofFn fun k =>
        (∑ j < n, S'[i][j] * E[j][k]) + E''[i][k] - ∑ j < n, E'[i][j] * S[j][k]) := by
  rw [mul_add, add_mul, mul_assoc]
  generalize mul (reduce q S') (mul A (reduce q S)) = common
  refine Vector.ext fun i hi => Vector.ext fun k hk => ?_
  simp only [Vector.getElem_add, Vector.getElem_sub, getElem_mul, getElem_reduce,
    Vector.getElem_ofFn, Fin.getElem_fin, Lean.Grind.Ring.intCast_add, Lean.Grind.Ring.intCast_sub,
    Lean.Grind.Ring.intCast_mul, cast_sum]
  grind

end Algebra

/-! ## The noise -/

/-- S′E + E″ − E′S over the integers. Key generation samples S and E from the strings `r`, and
encapsulation samples S′, E′ and E″ from the strings `r'`. -/
def noise (r : Vector (Bits 16) (nHat * P.n + P.n * nHat))
    (r' : Vector (Bits 16) (nHat * P.n + nHat * P.n + nHat * nHat)) : Matrix Int nHat nHat :=
  let S := transpose (SampleMatrix P nHat P.n (split r).1)
  let E := SampleMatrix P P.n nHat (split r).2
  let S' := SampleMatrix P nHat P.n (split (split r').1).1
  let E' := SampleMatrix P nHat P.n (split (split r').1).2
  let E'' := SampleMatrix P nHat nHat (split r').2
  .ofFn fun i => .ofFn fun k =>
    (∑ j < P.n, S'[i][j] * E[j][k]) + E''[i][k] - ∑ j < P.n, E'[i][j] * S[j][k]

/-- The noise when the key `pk` was generated from `seedSE`, and encapsulation draws `u` and
`salt`. -/
def noiseOf (seedSE : Bytes P.lenSE) (pk : PublicKey P) (u : Bytes P.lensec)
    (salt : Bytes P.lensalt) : Matrix Int nHat nHat :=
  let seedSE' := (split (SHAKE P (SHAKE P pk P.lensec ++ u ++ salt) (P.lenSE + P.lensec))).1
  noise P (randomStrings P 0x5F seedSE _) (randomStrings P 0x96 seedSE' _)

/-- A generated secret key holds an Sᵀ for which C − B′S = Encode(u) + S′E + E″ − E′S. -/
private theorem KeyGenInternal_decrypts (s : Bytes P.lensec) (seedSE : Bytes P.lenSE)
    (z : Bytes lenA) :
    let r := randomStrings P 0x5F seedSE (nHat * P.n + P.n * nHat)
    let ST := SampleMatrix P nHat P.n (split r).1
    ∃ pk, KeyGenInternal P s seedSE z = (pk, s ++ pk ++ EncodeSigned ST ++ SHAKE P pk P.lensec) ∧
      ∀ u seedSE', (encrypt P pk u seedSE').2 -
          mul (encrypt P pk u seedSE').1 (reduce P.q (transpose ST)) =
        Encode P u + reduce P.q (noise P r (randomStrings P 0x96 seedSE' _)) := by
  simp only [KeyGenInternal]
  refine ⟨_, rfl, fun u seedSE' => ?_⟩
  simp only [encrypt, split_append, Unpack_Pack, sub_mul_eq, noise]

/-- If the noise is within its bound, decapsulation returns the sender's secret. -/
theorem Decaps_Encaps (s : Bytes P.lensec) (seedSE : Bytes P.lenSE) (z : Bytes lenA)
    (u : Bytes P.lensec) (salt : Bytes P.lensalt) :
    let (pk, sk) := KeyGenInternal P s seedSE z
    let (c, ss) := Encaps P pk u salt
    Tolerable P (noiseOf P seedSE pk u salt) → Decaps P c sk = ss := by
  obtain ⟨pk, generated, decrypts⟩ := KeyGenInternal_decrypts P s seedSE z
  simp only [generated, Encaps]
  intro small
  simp only [Decaps, split_append, DecodeSigned_EncodeSigned_SampleMatrix, Unpack_Pack, decrypts]
  rw [noiseOf] at small
  simp only [Decode_Encode_add P u small, and_self, if_true]

end Spec.FrodoKEM
