import Spec.MLDSA.DSA
import Spec.MLDSA.Properties.Isomorphism
import Spec.MLDSA.Properties.Rounding

/-!
# A signature from a generated key verifies

FIPS 204 (13 August 2024), sections 5 and 6. The verifier computes Az − ct₁2ᵈ = w − cs₂ + ct₀. The
hint takes that to the high bits of w − cs₂, which are those of w because ‖cs₂‖∞ ≤ β.

The theorems hold whenever key generation and signing return; they do not say that these do.
-/

namespace Spec.MLDSA

open Algebra

variable {P : ParameterSet} {k ℓ : Nat}

/-! ## What the samplers return -/

/-- The rule for an invariant of a loop that may not return. -/
private theorem forIn'_invariant {β : Type} {a b : Nat} {init result : β}
    {f : (i : Nat) → i ∈ range a b → β → Option (ForInStep β)} (invariant : Nat → β → Prop)
    (returned : forIn' (range a b) init f = some result) (start : invariant 0 init)
    (step : ∀ n i member state next, invariant n state → f i member state = some next →
      ∃ state', next = .yield state' ∧ invariant (n + 1) state') : invariant (b - a) result := by
  rw [← show (range a b).length = b - a from List.length_range']
  generalize range a b = l at *
  induction l generalizing init invariant with
  | nil => exact Option.some.inj returned ▸ start
  | cons i l ih =>
    rw [List.forIn'_cons] at returned
    obtain ⟨next, first, rest⟩ := Option.bind_eq_some_iff.mp returned
    obtain ⟨state, rfl, holds⟩ := step 0 i _ _ _ start first
    exact ih (fun n => invariant (n + 1)) holds rest fun n i _ => step (n + 1) i _

private theorem Within.set {low high x : Int} {w : IntPoly} {j : Nat} (within : Within low high w)
    (inside : j < 256) (bounds : low ≤ x ∧ x ≤ high) : Within low high (w.set j x) := fun i _ => by
  rw [Vector.getElem_set]
  split
  · exact bounds
  · exact within i _

private theorem within_zero (η : Nat) : Within (-η) η 0 := fun j _ => by
  rw [Vector.getElem_zero]
  show -(η : Int) ≤ 0 ∧ (0 : Int) ≤ η
  omega

theorem CoeffFromHalfByte_within {η b : Nat} {z : Int} (returned : CoeffFromHalfByte η b = some z) :
    -η ≤ z ∧ z ≤ η := by
  grind [CoeffFromHalfByte]

theorem RejBoundedPoly_within {η : Nat} {ρ : Bytes 66} {a : IntPoly}
    (returned : RejBoundedPoly η ρ = some a) : Within (-η) η a := by
  have step (z a j hj) (within : Within (-η) η a) :
      Within (-η) η (RejBoundedPoly.step η z a j hj).1 := by
    have bounds (b h) := CoeffFromHalfByte_within (η := η) (b := b) (Option.some_get h).symm
    simp only [RejBoundedPoly.step]
    split <;> split <;> dsimp only
    · exact (within.set _ (bounds ..)).set _ (bounds ..)
    · exact within.set _ (bounds ..)
    · exact within.set _ (bounds ..)
    · exact within
  refine RejBoundedPoly.loop.partial_correctness η
    (fun _ a _ result => Within (-η) η a → Within (-η) η result) ?_ _ _ _ _ returned (within_zero η)
  intro loop ih ctx a j result returned within
  split at returned
  · generalize ctx.Squeeze 1 = squeezed at returned
    exact ih _ _ _ _ returned (step _ _ _ _ within)
  · exact Option.some.inj returned ▸ within

/-- The coefficients of s₁ and s₂ are in [−η, η]. -/
theorem ExpandS_within {ρ : Bytes 64} {s₁ : Vector IntPoly P.ℓ} {s₂ : Vector IntPoly P.k}
    (returned : ExpandS P ρ = some (s₁, s₂)) :
    EachWithin (-P.η) P.η s₁ ∧ EachWithin (-P.η) P.η s₂ := by
  simp only [ExpandS, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
    Option.some.injEq, Prod.mk.injEq] at returned
  obtain ⟨_, first, _, second, rfl, rfl⟩ := returned
  have zero {k} : EachWithin (-P.η) P.η (0 : Vector IntPoly k) := fun i _ => by
    rw [Vector.getElem_zero]
    exact within_zero _
  refine ⟨forIn'_invariant (fun _ => EachWithin _ _) first ?_ ?_,
    forIn'_invariant (fun _ => EachWithin _ _) second ?_ ?_⟩
  any_goals exact zero
  all_goals
    intro _ r _ s next within returned
    obtain ⟨a, sampled, stored⟩ := Option.bind_eq_some_iff.mp returned
    refine ⟨_, (Option.some.inj stored).symm, fun i _ => ?_⟩
    rw [Vector.getElem_set]
    split
    · exact RejBoundedPoly_within sampled
    · exact within i _

/-- ‖c‖₁. -/
def weight {n : Nat} (c : Vector Int n) : Int := ∑ j < n, (c[j].natAbs : Int)

private theorem weight_set {n j : Nat} (c : Vector Int n) (inside : j < n) (x : Int) :
    weight (c.set j x) = weight c + (x.natAbs - c[j].natAbs) := by
  have change : (∑ i < n, (if i = j then x.natAbs - c[j].natAbs else 0 : Int)) =
      x.natAbs - c[j].natAbs :=
    (sum_single j inside fun _ _ other => if_neg other).trans (if_pos rfl)
  rw [← change, weight, weight, ← sum_add]
  exact sum_congr fun i _ => by grind

private theorem weight_zero {n : Nat} : weight (0 : Vector Int n) = 0 :=
  (sum_congr fun j _ => by rw [Vector.getElem_zero]; rfl).trans sum_zero

attribute [local irreducible] weight

/-- The challenge has ‖c‖₁ ≤ τ. -/
theorem SampleInBall_weight {ρ : Bytes (P.lambda / 4)} {c : IntPoly}
    (returned : SampleInBall P ρ = some c) : weight c ≤ P.τ := by
  have := P.τ_le
  simp only [SampleInBall] at returned
  generalize (H.Init.Absorb ρ.toList).Squeeze 8 = squeezed at returned
  obtain ⟨state, loop, last⟩ := Option.bind_eq_some_iff.mp returned
  obtain rfl : state.1 = c := Option.some.inj last
  have light := forIn'_invariant (fun n (state : MProd IntPoly _) => weight state.1 ≤ n) loop ?_ ?_
  · omega
  · exact Int.le_of_eq weight_zero
  · intro n i _ state next light returned
    obtain ⟨⟨ctx, j⟩, _, stored⟩ := Option.bind_eq_some_iff.mp returned
    refine ⟨_, (Option.some.inj stored).symm, ?_⟩
    simp only [weight_set, Vector.getElem_set, ite_self, Int.natAbs_pow, Int.natAbs_neg,
      Int.natAbs_one, Nat.one_pow]
    omega

/-! ## Norms -/

private theorem norm_lt {w : Vector IntPoly k} {bound : Nat} (small : norm w < bound) (i : Nat)
    (row : i < k) (j : Nat) (column : j < 256) : w[i][j].natAbs < bound := by
  have below (l : List Nat) (a : Nat) (small : l.foldl max a < bound) :
      ∀ x ∈ a :: l, x < bound := by
    induction l generalizing a with
    | nil => simpa using small
    | cons b l ih => simpa [Nat.max_lt, and_assoc] using ih _ small
  have listed {n} (v : Vector Nat n) : v.foldl max 0 = v.toList.foldl max 0 :=
    (Array.foldl_toList max).symm
  rw [norm, listed] at small
  exact below _ _ small _ (List.mem_cons_of_mem _ (Vector.mem_toList_iff.mpr (Vector.mem_map_of_mem
    (Vector.mem_flatten.mpr ⟨_, Vector.getElem_mem row, Vector.getElem_mem column⟩))))

/-- ‖c s‖∞ ≤ ‖c‖₁ ‖s‖∞ in R. -/
theorem natAbs_mul_le {n η j : Nat} (c s : Vector Int n) (small : ∀ i (_ : i < n), s[i].natAbs ≤ η)
    (inside : j < n) : (c ⋆ s)[j].natAbs ≤ weight c * η := by
  have triangle {m} (f g : (i : Nat) → i < m → Int) (each : ∀ i h, (f i h).natAbs ≤ g i h) :
      (sum m f).natAbs ≤ sum m g := by
    induction m with
    | zero => exact Int.le_refl 0
    | succ m ih =>
      have := ih _ _ fun i h => each i (Nat.lt_succ_of_lt h)
      have := each m (Nat.lt_succ_self m)
      simp only [sum]
      omega
  rw [mulMod, Vector.getElem_ofFn, weight, sum_mul]
  refine triangle _ _ fun i _ => ?_
  rw [Int.natAbs_mul, ← Int.natCast_mul, Int.ofNat_le]
  refine Nat.mul_le_mul_left _ ?_
  split
  · exact small ..
  · rw [Int.neg_one_mul, Int.natAbs_neg]
    exact small ..

/-- Reduction modulo q takes the product in R to that in R_q. -/
theorem map_toZq_mul {n : Nat} (c s : Vector Int n) : (c ⋆ s).map toZq = c.map toZq ⋆ s.map toZq :=
  Vector.ext fun j _ => by
    simp only [mulMod, Vector.getElem_map, Vector.getElem_ofFn]
    refine (map_sum toZq rfl toZq_add _).trans (sum_congr fun i _ => ?_)
    split <;> simp only [toZq_mul, show toZq (-1) = -1 by decide]

/-- ‖c s‖∞ ≤ β in R_q, for a challenge c and a secret s. -/
theorem challenge_mul_le {c s : IntPoly} (light : weight c ≤ P.τ) (within : Within (-P.η) P.η s)
    {j : Nat} (inside : j < 256) : (centered (c.map toZq ⋆ s.map toZq)[j]).natAbs ≤ P.β := by
  rw [← map_toZq_mul, Vector.getElem_map]
  refine Nat.le_trans (centered_toZq_le _) (Int.ofNat_le.mp ?_)
  rw [ParameterSet.β, Int.natCast_mul]
  refine Int.le_trans (natAbs_mul_le (η := P.η) c s (fun i h => ?_) inside)
    (Int.mul_le_mul_of_nonneg_right light (Int.natCast_nonneg _))
  have := within i h
  omega

/-! ## The verifier's approximation of w -/

private theorem getElem_each {α β : Type} {i j : Nat} (f : α → β) (v : Vector (Vector α 256) k)
    (_ : i < k) (_ : j < 256) : (each f v)[i][j] = f v[i][j] := by
  rw [each, Vector.getElem_map, Vector.getElem_map]

private theorem getElem_each₂ {α β γ : Type} {i j : Nat} (f : α → β → γ)
    (v : Vector (Vector α 256) k) (w : Vector (Vector β 256) k) (_ : i < k) (_ : j < 256) :
    (each₂ f v w)[i][j] = f v[i][j] w[i][j] := by
  rw [each₂, Vector.getElem_zipWith, Vector.getElem_zipWith]

private theorem ext_each {α : Type} {v w : Vector (Vector α 256) k}
    (same : ∀ i (_ : i < k) j (_ : j < 256), v[i][j] = w[i][j]) : v = w :=
  Vector.ext fun i row => Vector.ext (same i row)

private theorem roundedT_spec {AHat : Vector (Vector Poly P.ℓ) P.k} {s₁ : Vector IntPoly P.ℓ}
    {s₂ t₁ t₀ : Vector IntPoly P.k} (rounded : roundedT P AHat s₁ s₂ = (t₁, t₀)) :
    EachWithin 0 t₁Max t₁ ∧ EachWithin (-2 ^ (d - 1) + 1) (2 ^ (d - 1)) t₀ ∧
      each toZq (each (· * 2 ^ d) t₁) =
        (MatrixVectorNTT AHat (NTTEach s₁)).map NTTInv + each toZq s₂ - each toZq t₀ := by
  simp only [roundedT, Prod.mk.injEq] at rounded
  generalize (MatrixVectorNTT AHat (NTTEach s₁)).map NTTInv + each toZq s₂ = t at rounded
  obtain ⟨rfl, rfl⟩ := rounded
  refine ⟨fun i _ j _ => ?_, fun i _ j _ => ?_, ext_each fun i _ j _ => ?_⟩
  all_goals
    have ⟨parts, high, low⟩ := Power2Round_spec t[i][j]
    simp only [getElem_each, Vector.getElem_sub]
  · rw [show t₁Max = 1023 by decide +kernel]
    omega
  · exact ⟨low.1, low.2⟩
  · have whole : toZq t[i][j].val = t[i][j] := toZq_eq_iff.mpr (by omega)
    rw [parts, toZq_add] at whole
    exact Lean.Grind.AddCommGroup.sub_eq_iff.mpr whole.symm |>.symm

/-- Az − c(As₁ + s₂ − t₀) = Ay − cs₂ + ct₀, for z = y + cs₁. -/
private theorem approximation (AHat : Vector (Vector Poly ℓ) k) (c : Poly) (y s₁ : Vector Poly ℓ)
    (s₂ t₀ : Vector Poly k) :
    (MatrixVectorNTT AHat ((y + s₁.map (c ⋆ ·)).map NTT) - ScalarVectorNTT (NTT c)
      (((MatrixVectorNTT AHat (s₁.map NTT)).map NTTInv + s₂ - t₀).map NTT)).map NTTInv =
    (MatrixVectorNTT AHat (y.map NTT)).map NTTInv - s₂.map (c ⋆ ·) + t₀.map (c ⋆ ·) := by
  have linear (a b : Vector Poly k) : (a - b).map NTTInv = a.map NTTInv - b.map NTTInv :=
    Vector.ext fun i _ => by
      simp only [Vector.getElem_map, Vector.getElem_sub, NTT_isomorphism.inverse_sub]
  have commute (a s : Poly) : a ⋆ (c ⋆ s) = c ⋆ (a ⋆ s) := by
    rw [← mulMod_assoc, mulMod_comm _ a, mulMod_assoc]
  have cancel (a b e t : Zq) : a + b - (b + e - t) = a - e + t := by grobner
  rw [linear, NTTInv_ScalarVectorNTT]
  simp only [NTTInv_MatrixVectorNTT]
  refine ext_each fun i _ j _ => ?_
  simp only [Vector.getElem_sub, Vector.getElem_add, Vector.getElem_map, Vector.getElem_ofFn,
    mulMod_add, mulMod_sub, mulMod_sum, getElem_sum, sum_add, commute, cancel]

/-- Line 10 of Algorithm 8 recovers w₁, when the checks of Algorithm 7 pass. -/
private theorem recovers {w cs₂ ct₀ : Vector Poly P.k}
    (secret : ∀ i (_ : i < P.k) j (_ : j < 256), (centered cs₂[i][j]).natAbs ≤ P.β)
    (low : norm (each (LowBits P) (w - cs₂)) < P.γ₂ - P.β)
    (small : norm (each centered ct₀) < P.γ₂) :
    each₂ (UseHint P) (each₂ (MakeHint P) (-ct₀) (w - cs₂ + ct₀)) (w - cs₂ + ct₀) =
      each (HighBits P) w := by
  refine ext_each fun i row j column => ?_
  have secret := secret i row j column
  have low := norm_lt low i row j column
  have small := norm_lt small i row j column
  simp only [getElem_each, getElem_each₂, Vector.getElem_add, Vector.getElem_sub,
    Vector.getElem_neg] at low small ⊢
  generalize w[i][j] = x, cs₂[i][j] = e, ct₀[i][j] = t at secret low small
  rw [UseHint_MakeHint P (Nat.le_trans (centered_neg_le t) (Nat.le_of_lt small)),
    show x - e + t + -t = x - e by grobner, ← HighBits_add P (r := x - e) (s := e) (by omega),
    Lean.Grind.AddCommGroup.sub_add_cancel]

/-! ## The algorithms -/

attribute [local irreducible] H SampleInBall ExpandA ExpandS ExpandMask NTT NTTInv

/-- Any attempt that gives a signature gives a valid one. -/
private theorem attempt_verifies {ρ : Bytes 32} {μ ρ'' : Bytes 64} {κ : Nat} {σ : Signature P}
    {AHat : Vector (Vector Poly P.ℓ) P.k} {s₁ : Vector IntPoly P.ℓ} {s₂ t₁ t₀ : Vector IntPoly P.k}
    (matrix : ExpandA P ρ = some AHat) (secret : EachWithin (-P.η) P.η s₂)
    (rounded : roundedT P AHat s₁ s₂ = (t₁, t₀))
    (signed : Sign.attempt P ⟨NTTEach s₁, NTTEach s₂, NTTEach t₀, AHat, μ, ρ''⟩ κ = some (some σ)) :
    Verify_mu P (pkEncode P ρ t₁) μ σ = some true := by
  have ⟨tenBits, _, scaled⟩ := roundedT_spec rounded
  simp only [Sign.attempt, NTTEach, NTTInv_ScalarVectorNTT, Option.bind_eq_bind,
    Option.bind_eq_some_iff] at signed
  generalize each toZq (ExpandMask P ρ'' κ) = y at signed
  generalize commitment : H _ (P.lambda / 4) = cTilde at signed
  obtain ⟨c, challenge, signed⟩ := signed
  have checked {p : Prop} [Decidable p] {rest : Option (Option (Signature P))}
      (passed : (if p then pure none else rest) = some (some σ)) : ¬p ∧ rest = some (some σ) := by
    split at passed
    · cases passed
    · exact ⟨‹_›, passed⟩
  obtain ⟨first, signed⟩ := checked signed
  obtain ⟨second, signed⟩ := checked signed
  obtain rfl := Option.some.inj (Option.some.inj signed)
  simp only [not_or, Nat.not_le, Nat.not_lt] at first second
  have lifted (z : Vector Poly P.ℓ) : each toZq (each centered z) = z :=
    ext_each fun i _ j _ => by rw [getElem_each, getElem_each, toZq_centered]
  have fits {z : Vector IntPoly P.ℓ} (small : norm z < P.γ₁ - P.β) :
      EachWithin (-P.γ₁ + 1) P.γ₁ z :=
    fun i row j column => by have := norm_lt small i row j column; omega
  have recovered := recovers (fun i row j column => by
    rw [Vector.getElem_map, each, Vector.getElem_map]
    exact challenge_mul_le (SampleInBall_weight challenge) (secret i row) column) first.2 second.1
  rw [Verify_mu, pkDecode_pkEncode P ρ tenBits,
    sigDecode_sigEncode P cTilde (fits first.1) second.2]
  simp only [matrix, challenge, Option.bind_eq_bind, Option.bind_some, NTTEach, lifted, scaled,
    approximation, recovered, commitment, first.1, and_self, decide_true, Option.pure_def]

/-- What Algorithm 6 puts in its keys. -/
private theorem generated_parts {ξ : Bytes 32} {pk : PublicKey P} {sk : PrivateKey P}
    (generated : KeyGen_internal P ξ = some (pk, sk)) :
    ∃ ρ K AHat s₁ s₂ t₁ t₀, ExpandA P ρ = some AHat ∧ EachWithin (-P.η) P.η s₂ ∧
      roundedT P AHat s₁ s₂ = (t₁, t₀) ∧ pk = pkEncode P ρ t₁ ∧
      skDecode P sk = { ρ, K, tr := H pk 64, s₁, s₂, t₀ } := by
  rw [KeyGen_internal] at generated
  generalize H _ 128 = seeds at generated
  simp only [Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def, Option.some.injEq,
    Prod.mk.injEq] at generated
  obtain ⟨AHat, matrix, ⟨s₁, s₂⟩, sampled, rfl, rfl⟩ := generated
  have ⟨first, second⟩ := ExpandS_within sampled
  dsimp only
  generalize rounded : roundedT P AHat s₁ s₂ = t
  exact ⟨_, _, AHat, s₁, s₂, t.1, t.2, matrix, second, rounded, rfl,
    skDecode_skEncode P first second (roundedT_spec rounded).2.1⟩

variable {ξ : Bytes 32} {pk : PublicKey P} {sk : PrivateKey P} {σ : Signature P}

/-- Algorithms 6 to 8, with an external μ. -/
theorem Verify_mu_Sign_mu {μ : Bytes 64} {rnd : Bytes 32}
    (generated : KeyGen_internal P ξ = some (pk, sk)) (signed : Sign_mu P sk μ rnd = some σ) :
    Verify_mu P pk μ σ = some true := by
  obtain ⟨ρ, K, AHat, s₁, s₂, t₁, t₀, matrix, secret, rounded, rfl, decoded⟩ :=
    generated_parts generated
  rw [Sign_mu, Sign.prepare, decoded] at signed
  simp only [matrix, Option.bind_eq_bind, Option.bind_some, Option.pure_def] at signed
  refine Sign.loop.partial_correctness P _
    (fun _ σ => Verify_mu P (pkEncode P ρ t₁) μ σ = some true)
    (fun loop ih κ σ returned => ?_) _ _ signed
  obtain ⟨outcome, attempted, rest⟩ := Option.bind_eq_some_iff.mp returned
  cases outcome with
  | none => exact ih _ _ rest
  | some σ' => exact Option.some.inj rest ▸ attempt_verifies matrix secret rounded attempted

/-- Algorithm 8 accepts what Algorithm 7 signs with a key from Algorithm 6. -/
theorem Verify_internal_Sign_internal {M' : List Bool} {rnd : Bytes 32}
    (generated : KeyGen_internal P ξ = some (pk, sk))
    (signed : Sign_internal P sk M' rnd = some σ) : Verify_internal P pk M' σ = some true := by
  obtain ⟨_, _, _, _, _, _, _, _, _, _, _, decoded⟩ := generated_parts generated
  rw [Sign_internal, decoded] at signed
  exact Verify_mu_Sign_mu generated signed

private theorem of_KeyGen {ξ : Option (Bytes 32)} (generated : KeyGen P ξ = some (some (pk, sk))) :
    ∃ ξ, KeyGen_internal P ξ = some (pk, sk) := by
  cases ξ with
  | none => cases generated
  | some ξ => exact ⟨ξ, by simpa [KeyGen] using generated⟩

/-- **ML-DSA is correct.** Algorithm 3 accepts what Algorithm 2 signs with a key from
Algorithm 1. -/
theorem Verify_Sign {ξ rnd : Option (Bytes 32)} {M : List Bool} {ctx : List Byte}
    (generated : KeyGen P ξ = some (some (pk, sk))) (signed : Sign P sk M ctx rnd = some (some σ)) :
    Verify P pk M σ ctx = some (some true) := by
  obtain ⟨ξ, generated⟩ := of_KeyGen generated
  by_cases long : ctx.length > 255 <;> cases rnd <;>
    simp [Sign, long, Option.bind_eq_some_iff] at signed
  simp [Verify, long, Verify_internal_Sign_internal generated signed]

/-- **HashML-DSA is correct.** Algorithm 5 accepts what Algorithm 4 signs with a key from
Algorithm 1. -/
theorem HashML_DSA.Verify_Sign {ξ rnd : Option (Bytes 32)} {M : List Bool} {ctx : List Byte}
    {PH : PreHash} (generated : KeyGen P ξ = some (some (pk, sk)))
    (signed : HashML_DSA.Sign P sk M ctx PH rnd = some (some σ)) :
    HashML_DSA.Verify P pk M σ ctx PH = some true := by
  obtain ⟨ξ, generated⟩ := of_KeyGen generated
  by_cases long : ctx.length > 255 <;> cases rnd <;>
    simp [HashML_DSA.Sign, long, Option.bind_eq_some_iff] at signed
  simp [HashML_DSA.Verify, long, Verify_internal_Sign_internal generated signed]

end Spec.MLDSA
