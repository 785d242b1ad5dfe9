import Spec.MLDSA.Properties.Correctness
import Spec.MLDSA.Properties.Sampling
import Spec.MLDSA.Properties.Tabulate

/-!
# The algorithms of ML-DSA, one polynomial at a time

A vector is a function of its index here, and `s` is s₁ followed by s₂. As the samplers always
return, so do key generation, verification and each attempt at signing.
-/

namespace Spec.MLDSA

open Algebra

attribute [local irreducible] H SampleInBall ExpandA ExpandS ExpandMask NTT NTTInv BitPack BitUnpack
  SimpleBitPack SimpleBitUnpack

variable (P : ParameterSet)

/-! ## Products -/

/-- The NTT of an element of R. -/
def hat (w : IntPoly) : Poly := NTT (w.map toZq)

/-- Entry `i` of Â ∘ NTT(v). -/
def rowTimes (ρ : Bytes 32) (v : Nat → IntPoly) (i : Nat) : Poly :=
  ∑ j < P.ℓ, MultiplyNTT (matrixEntry ρ i j) (hat (v j))

/-- The product of `c` and `s` in R_q. -/
def times (c s : IntPoly) : Poly := NTTInv (MultiplyNTT (hat c) (hat s))

private theorem NTTEach_tabulate {k : Nat} (v : Nat → IntPoly) :
    NTTEach (tabulate k v) = tabulate k fun j => hat (v j) := by
  simp only [NTTEach, each, map_tabulate, hat]

private theorem expandA_mul (ρ : Bytes 32) (v : Nat → IntPoly) :
    MatrixVectorNTT (expandA P ρ) (tabulate P.ℓ fun j => hat (v j)) =
      tabulate P.k (rowTimes P ρ v) :=
  Vector.ext fun _ _ => by
    simp only [MatrixVectorNTT, expandA, rowTimes, Fin.getElem_fin, Vector.getElem_ofFn,
      getElem_tabulate]

theorem centered_toZq {m : Int} (small : m.natAbs ≤ 4190208) : centered (toZq m) = m := by
  have := centered_toZq_le m
  have := congrArg (fun r : Zq => (r.val : Int)) (toZq_centered (toZq m))
  simp only [val_toZq] at this
  omega

theorem centered_below (w : Poly) : Below 4190209 (w.map centered) := fun j inside => by
  have := w[j]!.isLt
  rw [coefficient_map inside, centered, modPM]
  split <;> omega

theorem centered_lift {w : IntPoly} (small : Below 4190209 w) : (w.map toZq).map centered = w :=
  Vector.ext fun j inside => by
    rw [Vector.getElem_map, Vector.getElem_map,
      centered_toZq (Nat.le_of_lt_succ (getElem!_pos w j inside ▸ small j inside))]

/-- A challenge times a polynomial of s₁, s₂ or t₀ is at most 60 · 2¹² in size. -/
theorem times_below {c s : IntPoly} (light : weight c ≤ 60) (small : Below 4097 s) :
    Below 245761 ((times c s).map centered) := fun j inside => by
  rw [times, hat, hat, ← NTT_mul, NTTInv_NTT, ← map_toZq_mul, coefficient_map inside,
    coefficient_map inside, getElem!_pos _ j inside]
  have := centered_toZq_le (c ⋆ s)[j]
  have := natAbs_mul_le (η := 4096) c s
    (fun i h => Nat.le_of_lt_succ (getElem!_pos s i h ▸ small i h)) inside
  omega

theorem sampleInBall_light (ρ : Bytes (P.lambda / 4)) : weight (sampleInBall P ρ) ≤ 60 :=
  Int.le_trans (SampleInBall_weight (SampleInBall_eq P ρ)) (by cases P <;> decide)

theorem one_MultiplyNTT (w : Poly) : MultiplyNTT (.replicate 256 1) w = w :=
  Vector.ext fun _ _ => by
    simp only [MultiplyNTT, Vector.getElem_ofFn, Fin.getElem_fin, Vector.getElem_replicate]
    exact Fin.one_mul _

/-! ## Keys -/

/-- Entry `i` of t. -/
def tOf (ρ : Bytes 32) (s : Nat → IntPoly) (i : Nat) : Poly :=
  NTTInv (rowTimes P ρ s i) + (s (P.ℓ + i)).map toZq

/-- Entry `i` of t₁. -/
def t₁Of (ρ : Bytes 32) (s : Nat → IntPoly) (i : Nat) : IntPoly :=
  (tOf P ρ s i).map fun r => (Power2Round r).1

/-- Entry `i` of t₀. -/
def t₀Of (ρ : Bytes 32) (s : Nat → IntPoly) (i : Nat) : IntPoly :=
  (tOf P ρ s i).map fun r => (Power2Round r).2

/-- Algorithm 6, line 8. -/
def publicKeyOf (ρ : Bytes 32) (s : Nat → IntPoly) : PublicKey P :=
  pkEncode P ρ (tabulate P.k (t₁Of P ρ s))

/-- Algorithm 6, lines 9 and 10. -/
def privateKeyOf (ρ K : Bytes 32) (s : Nat → IntPoly) : PrivateKey P :=
  skEncode P (partsOf P ρ K (H (publicKeyOf P ρ s) 64) s (t₀Of P ρ s))

/-- s₁ and s₂ are within η. -/
def InRange (s : Nat → IntPoly) : Prop := ∀ j < P.ℓ + P.k, Below (P.η + 1) (s j)

instance {s : Nat → IntPoly} : Decidable (InRange P s) := Nat.decidableBallLT ..

section
variable (ρ K : Bytes 32) (s : Nat → IntPoly)

theorem t₁Of_within (i : Nat) : Within 0 1023 (t₁Of P ρ s i) := fun j _ => by
  rw [t₁Of, Vector.getElem_map]
  have := (Power2Round_spec (tOf P ρ s i)[j]).2.1
  omega

theorem t₀Of_within (i : Nat) : Within (-4095) 4096 (t₀Of P ρ s i) := fun j _ => by
  rw [t₀Of, Vector.getElem_map]
  exact (Power2Round_spec _).2.2

theorem t₀Of_below (i : Nat) : Below 4097 (t₀Of P ρ s i) :=
  (t₀Of_within P ρ s i).below (by decide)

private theorem roundedT_eq :
    roundedT P (expandA P ρ) (tabulate P.ℓ s) (tabulate P.k fun i => s (P.ℓ + i)) =
      (tabulate P.k (t₁Of P ρ s), tabulate P.k (t₀Of P ρ s)) := by
  unfold t₁Of t₀Of
  simp only [roundedT, NTTEach_tabulate, expandA_mul, each, map_tabulate, tabulate_add, tOf,
    Vector.map_map, Function.comp_def]

theorem toList_publicKeyOf : (publicKeyOf P ρ s).toList =
    ρ.toList ++ chained (fun i => SimpleBitPack (t₁Of P ρ s i) t₁Max) P.k := by
  rw [publicKeyOf, pkEncode, Vector.toList_append, map_tabulate, toList_flatten_tabulate]

theorem pkDecode_publicKeyOf : (pkDecode P (publicKeyOf P ρ s)).1 = ρ := by
  rw [pkDecode_chained P (toList_publicKeyOf P ρ s)]

theorem skDecode_privateKeyOf (small : InRange P s) : skDecode P (privateKeyOf P ρ K s) =
    partsOf P ρ K (H (publicKeyOf P ρ s) 64) s (t₀Of P ρ s) := by
  refine skDecode_skEncode P ?_ ?_ ?_ <;> intro i inside <;> simp only [partsOf, getElem_tabulate]
  · exact (small _ (by omega)).within
  · exact (small _ (by omega)).within
  · exact t₀Of_within P ρ s i

end

theorem KeyGen_internal_eq {ξ : Bytes 32} {seeds : Bytes 128}
    (hashed : H (ξ ++ IntegerToBytes P.k 1 ++ IntegerToBytes P.ℓ 1) 128 = seeds) :
    KeyGen_internal P ξ = some (
      publicKeyOf P (slice seeds 0 32) (secretEntry P (slice seeds 32 96)),
      privateKeyOf P (slice seeds 0 32) (slice seeds 96 128)
        (secretEntry P (slice seeds 32 96))) := by
  have secrets (ρ) : expandS P ρ =
      (tabulate P.ℓ (secretEntry P ρ), tabulate P.k fun i => secretEntry P ρ (P.ℓ + i)) := rfl
  rw [KeyGen_internal, hashed]
  simp only [ExpandA_eq, ExpandS_eq, secrets, Option.bind_eq_bind, Option.bind_some, roundedT_eq,
    Option.pure_def, publicKeyOf, privateKeyOf, partsOf]

section
variable {P} {sk : PrivateKey P} {ρ K : Bytes 32} {tr : Bytes 64} {s t₀ : Nat → IntPoly}
  (decoded : skDecode P sk = partsOf P ρ K tr s t₀)
include decoded

theorem ExtraRangeCheck_iff : ExtraRangeCheck P sk = true ↔ InRange P s := by
  rw [ExtraRangeCheck, decoded]
  simp only [partsOf, decide_eq_true_eq, ← Nat.lt_add_one_iff, norm_tabulate_lt (Nat.succ_pos _)]
  refine ⟨fun ⟨first, second⟩ j _ => ?_,
    fun all => ⟨fun j _ => all j (by omega), fun i _ => all _ (by omega)⟩⟩
  obtain early | late := Nat.lt_or_ge j P.ℓ
  · exact first j early
  · exact Nat.add_sub_cancel' late ▸ second (j - P.ℓ) (by omega)

theorem recompute_eq : recompute P sk = some (publicKeyOf P ρ s, tabulate P.k (t₀Of P ρ s)) := by
  rw [recompute, decoded]
  simp only [partsOf, ExpandA_eq, Option.bind_eq_bind, Option.bind_some, roundedT_eq,
    Option.pure_def, publicKeyOf]

theorem ExtraConsistencyCheck_eq : ExtraConsistencyCheck P sk = some (decide
    (tabulate P.k t₀ = tabulate P.k (t₀Of P ρ s) ∧ tr = H (publicKeyOf P ρ s) 64)) := by
  rw [ExtraConsistencyCheck, recompute_eq decoded, decoded]
  rfl

end

/-! ## Signing -/

/-- The values that Algorithm 7 fixes before its loop. -/
def signerOf (ρ : Bytes 32) (s t₀ : Nat → IntPoly) (μ ρ'' : Bytes 64) : Signer P :=
  ⟨tabulate P.ℓ fun j => hat (s j), tabulate P.k fun i => hat (s (P.ℓ + i)),
    tabulate P.k fun i => hat (t₀ i), expandA P ρ, μ, ρ''⟩

theorem Sign.prepare_eq {P} {sk : PrivateKey P} {ρ K : Bytes 32} {tr : Bytes 64}
    {s t₀ : Nat → IntPoly} (decoded : skDecode P sk = partsOf P ρ K tr s t₀) (μ : Bytes 64)
    (rnd : Bytes 32) :
    Sign.prepare P sk μ rnd = some (signerOf P ρ s t₀ μ (H (K ++ rnd ++ μ) 64)) := by
  rw [Sign.prepare, decoded]
  simp only [partsOf, ExpandA_eq, Option.bind_eq_bind, Option.bind_some, NTTEach_tabulate,
    Option.pure_def, signerOf]

/-- Entry `j` of y, in the attempt with the counter `κ`. -/
def maskOf (ρ'' : Bytes 64) (κ j : Nat) : IntPoly :=
  BitUnpack (P.γ₁ - 1) P.γ₁ (H (ρ'' ++ IntegerToBytes (κ + j) 2) (32 * bitlen (P.γ₁ - 1 + P.γ₁)))

theorem unpacked_z_below (V : Bytes (32 * bitlen (P.γ₁ - 1 + P.γ₁))) :
    Below 524289 (BitUnpack (P.γ₁ - 1) P.γ₁ V) :=
  (BitUnpack_within V).below (by clear V; cases P <;> decide +kernel)

theorem LowBits_below (w : Poly) : Below (P.γ₂ + 1) (w.map (LowBits P)) := fun j inside => by
  rw [coefficient_map inside]
  exact Nat.lt_succ_of_le (Decompose_spec P _).2.2

/-- c̃, from the entries of w₁. -/
def commitmentOf (μ : Bytes 64) (w₁ : Nat → IntPoly) : Bytes (P.lambda / 4) :=
  H (μ ++ w1Encode P (tabulate P.k w₁)) (P.lambda / 4)

/-- An entry of z. -/
def responseOf (y c s : IntPoly) : IntPoly := (y.map toZq + times c s).map centered

/-- An entry of h, from those of w − cs₂ and ct₀. -/
def hintOf (r ct₀ : Poly) : Bits 256 := .zipWith (MakeHint P) (-ct₀) (r + ct₀)

theorem coefficient_hintOf (r ct₀ : Poly) {j : Nat} (inside : j < 256) :
    (hintOf P r ct₀)[j]! = decide (HighBits P r[j]! ≠ HighBits P (ct₀[j]! + r[j]!)) := by
  have cancel (a b : Zq) : a + b + -b = a ∧ a + b = b + a := by constructor <;> grobner
  simp only [getElem!_pos, inside, hintOf, Vector.getElem_zipWith, Vector.getElem_add,
    Vector.getElem_neg, MakeHint, cancel r[j] ct₀[j] |>.1]
  rw [(cancel r[j] ct₀[j]).2]
  exact decide_eq_decide.2 ne_comm

/-- An attempt gives a signature if it passes its checks, in whatever order. -/
theorem Sign.attempt_eq {ρ : Bytes 32} {s t₀ : Nat → IntPoly} {μ ρ'' : Bytes 64} {κ : Nat}
    {cTilde : Bytes (P.lambda / 4)} {c : IntPoly} {w : Nat → Poly}
    (products : (fun i => NTTInv (rowTimes P ρ (maskOf P ρ'' κ) i)) = w)
    (commitment : commitmentOf P μ (fun i => (w i).map (HighBits P)) = cTilde)
    (challenge : sampleInBall P cTilde = c) :
    Sign.attempt P (signerOf P ρ s t₀ μ ρ'') κ = some (
      let z j := responseOf (maskOf P ρ'' κ j) c (s j)
      let r i := w i - times c (s (P.ℓ + i))
      let h := tabulate P.k fun i => hintOf P (r i) (times c (t₀ i))
      if (∀ i < P.k, Below (P.γ₂ - P.β) ((r i).map (LowBits P))) ∧
        (∀ j < P.ℓ, Below (P.γ₁ - P.β) (z j)) ∧
        (∀ i < P.k, Below P.γ₂ ((times c (t₀ i)).map centered)) ∧ h.flatten.count true ≤ P.ω
      then some (sigEncode P cTilde (tabulate P.ℓ z) h) else none) := by
  have masks : ExpandMask P ρ'' κ = tabulate P.ℓ (maskOf P ρ'' κ) := ExpandMask_eq ..
  have positive : 0 < P.γ₁ - P.β ∧ 0 < P.γ₂ - P.β ∧ 0 < P.γ₂ := by
    clear commitment challenge products masks cTilde
    cases P <;> decide
  have fold (w : IntPoly) : NTT (w.map toZq) = hat w := rfl
  have product (c s) : NTTInv (MultiplyNTT (hat c) (hat s)) = times c s := rfl
  have checks {A B C D : Prop} [Decidable A] [Decidable B] [Decidable C] [Decidable D]
      (σ : Signature P) : (if ¬B ∨ ¬A then some none else if ¬C ∨ ¬D then some none
        else some (some σ)) = some (if A ∧ B ∧ C ∧ D then some σ else none) := by
    by_cases A <;> by_cases B <;> by_cases C <;> by_cases D <;> simp only [*] <;> simp
  rw [commitmentOf] at commitment
  rw [Sign.attempt, signerOf]
  simp only [masks, each, each₂, map_tabulate, fold, expandA_mul, congrFun products, commitment,
    SampleInBall_eq, challenge, Option.bind_eq_bind, Option.bind_some, ScalarVectorNTT, product,
    tabulate_add, tabulate_sub, tabulate_neg, zipWith_tabulate, Option.pure_def, responseOf, hintOf]
  rw [← checks]
  simp only [← norm_tabulate_lt positive.1, ← norm_tabulate_lt positive.2.1,
    ← norm_tabulate_lt positive.2.2, Nat.not_lt, Nat.not_le, ge_iff_le, gt_iff_lt]

/-- Algorithm 7's loop returns the signature of the first attempt that succeeds. -/
theorem Sign.loop_eq {P} {signer : Signer P} {σ : Signature P} {n : Nat}
    (earlier : ∀ m < n, Sign.attempt P signer (P.ℓ * m) = some none)
    (last : Sign.attempt P signer (P.ℓ * n) = some (some σ)) : Sign.loop P signer 0 = some σ := by
  have skips : Sign.loop P signer 0 = Sign.loop P signer (P.ℓ * n) := by
    clear last
    induction n with
    | zero => rw [Nat.mul_zero]
    | succ n ih =>
      rw [ih fun m _ => earlier m (by omega), Sign.loop.eq_1 P signer (P.ℓ * n),
        earlier n (by omega), Nat.mul_succ]
      rfl
  rw [skips, Sign.loop, last]
  rfl

/-! ## Verification -/

/-- Entry `i` of w′_Approx, with the factor 2ᵈ moved from t₁ to c, and the sign the other way. -/
def approximationOf (ρ : Bytes 32) (t₁ z : Nat → IntPoly) (c : IntPoly) (i : Nat) : Poly :=
  NTTInv (rowTimes P ρ z i + MultiplyNTT (hat ((t₁ i).map (-·))) (hat (c.map (8192 * ·))))

private theorem hat_scaled {g : Int → Int} (a : Int) (linear : ∀ x, g x = a * x) (w : IntPoly)
    {i : Nat} (inside : i < 256) : (hat (w.map g))[i] = toZq a * (hat w)[i] := by
  rw [hat, hat, getElem_NTT _ inside, getElem_NTT _ inside, mul_sum]
  exact sum_congr fun j _ => by simp only [Vector.getElem_map, linear, toZq_mul, Fin.mul_assoc]

private theorem move_factor (x : Poly) (c t : IntPoly) :
    x - MultiplyNTT (hat c) (hat (t.map (· * 2 ^ d))) =
      x + MultiplyNTT (hat (t.map (-·))) (hat (c.map (8192 * ·))) :=
  Vector.ext fun i inside => by
    have ring (x a c t : Zq) : x - c * (a * t) = x + -1 * t * (a * c) := by grobner
    simp only [Vector.getElem_add, Vector.getElem_sub, MultiplyNTT, Vector.getElem_ofFn,
      Fin.getElem_fin]
    rw [hat_scaled (g := (· * 2 ^ d)) 8192 (fun x => Int.mul_comm x _),
      hat_scaled (g := (-·)) (-1) Int.neg_eq_neg_one_mul,
      hat_scaled 8192 fun _ => rfl, show toZq (-1) = -1 by decide, ring]

variable {P} {pk : PublicKey P} {μ : Bytes 64} {σ : Signature P} {cTilde : Bytes (P.lambda / 4)}
  {z : Nat → IntPoly}

theorem Verify_mu_malformed (decoded : sigDecode P σ = (cTilde, tabulate P.ℓ z, none)) :
    Verify_mu P pk μ σ = some false := by
  rw [Verify_mu, decoded]
  rfl

theorem Verify_mu_eq {ρ : Bytes 32} {t₁ : Nat → IntPoly} {h : Hint P.k}
    (key : pkDecode P pk = (ρ, tabulate P.k t₁))
    (decoded : sigDecode P σ = (cTilde, tabulate P.ℓ z, some h)) :
    Verify_mu P pk μ σ = some (decide ((∀ j < P.ℓ, Below (P.γ₁ - P.β) (z j)) ∧
      cTilde = commitmentOf P μ fun i =>
        .zipWith (UseHint P) h[i]! (approximationOf P ρ t₁ z (sampleInBall P cTilde) i))) := by
  have positive (P : ParameterSet) : 0 < P.γ₁ - P.β := by cases P <;> decide
  have fold (w : IntPoly) : NTT (w.map toZq) = hat w := rfl
  rw [← tabulate_getElem! h] at decoded
  rw [Verify_mu, key, decoded]
  simp only [ExpandA_eq, SampleInBall_eq, Option.bind_eq_bind, Option.bind_some, each, each₂,
    map_tabulate, NTTEach_tabulate, expandA_mul, fold, ScalarVectorNTT, tabulate_sub, move_factor,
    zipWith_tabulate, Option.pure_def, norm_tabulate_lt (positive P), commitmentOf, approximationOf]

/-! ## The external functions, with a context that is short enough -/

attribute [local irreducible] Sign_internal Verify_mu messageRepresentative

variable {sk : PrivateKey P} {M : List Bool} {ctx : List Byte} {PH : PreHash} {rnd : Bytes 32}
  {accepted : Bool} (short : ctx.length ≤ 255)
include short

theorem Sign_of_internal (signed : Sign_internal P sk (formatted M ctx) rnd = some σ) :
    Sign P sk M ctx (some rnd) = some (some σ) := by
  simp [Sign, Nat.not_lt.2 short, signed]

theorem HashML_DSA.Sign_of_internal
    (signed : Sign_internal P sk (HashML_DSA.formatted PH (PH.digest M) ctx) rnd = some σ) :
    HashML_DSA.Sign P sk M ctx PH (some rnd) = some (some σ) := by
  simp [HashML_DSA.Sign, Nat.not_lt.2 short, signed]

theorem Verify_of_mu (outcome :
      Verify_mu P pk (messageRepresentative (H pk 64) (formatted M ctx)) σ = some accepted) :
    Verify P pk M σ ctx = some (some accepted) := by
  simp [Verify, Verify_internal, Nat.not_lt.2 short, outcome]

theorem HashML_DSA.Verify_of_mu (outcome : Verify_mu P pk
      (messageRepresentative (H pk 64) (HashML_DSA.formatted PH (PH.digest M) ctx)) σ =
        some accepted) :
    HashML_DSA.Verify P pk M σ ctx PH = some accepted := by
  simp [HashML_DSA.Verify, Verify_internal, Nat.not_lt.2 short, outcome]

end Spec.MLDSA
