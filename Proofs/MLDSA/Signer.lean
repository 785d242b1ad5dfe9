import Proofs.MLDSA.Attempt

/-! # The signing loop, on any backend that meets the contracts -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H NTT NTTInv BitPack BitUnpack Sign.attempt weight

variable {S : Type} {ps : params.ParameterSet S}

/-- The bytes of a signature. Any value of the type is one. -/
def signatureOf (P : ParameterSet) (σ : values.Signature ps) : Signature P :=
  firstBytes _ (items ps.toParameters.SignatureBytes_Buffer σ._0)

/-- The result is the signature of the first of Algorithm 7's attempts that succeeds, or the error
if the first `limit` all fail. Attempt `n` has the counter κ = ℓ · n. -/
def IsFirstSuccess (P : ParameterSet) (signer : Signer P) (limit : Nat) :
    Except error.Error (values.Signature ps) → Prop
  | .ok σ => ∃ n < limit, (∀ m < n, Sign.attempt P signer (P.ℓ * m) = some none) ∧
    Sign.attempt P signer (P.ℓ * n) = some (some (signatureOf P σ))
  | .error e => e = .SigningAttemptsExhausted ∧
    ∀ n < limit, Sign.attempt P signer (P.ℓ * n) = some none

variable {P : ParameterSet} [Implements ps P] {B : Type} {ops : backend.DsaBackend B} [Serves ops]
  {b : B} {key : signing.SigningKey ps} {ρ K : Bytes 32} {s : Nat → IntPoly} {mu : message.Mu}
  {μ : Bytes 64}

private theorem attempt_spec {a : signer.Attempt ps} {ρ'' : Bytes 64} {number : Usize}
    {result : Except error.Error (values.Signature ps)} {outcome : Option (Option (Signature P))}
    (expands : Expands P key ρ K s) (message : bytes mu._0.val = μ.toList)
    (made : Made ρ'' (P.ℓ * number.val) a.masks) (early : number.val ≤ 1024)
    (attempt : Sign.attempt P (signerOf P ρ s (t₀Of P ρ s) μ ρ'') (P.ℓ * number.val) = outcome) :
    signer.sign.loop0 ps ops b key mu number (a, result) ⦃ flow => flow.Holds
      (fun (r, same) => same = result ∧ Made ρ'' (P.ℓ * number.val + P.ℓ) r.masks ∧
        outcome = some none)
      fun (_, found) => ∃ σ, found = .ok σ ∧ outcome = some (some (signatureOf P σ)) ⦄ := by
  have matrix := expands.verifying.matrix
  rw [pkDecode_publicKeyOf] at matrix
  step [signer.sign] as ⟨kappa, counter, early⟩
  rw [← counter] at made attempt ⊢
  obtain ⟨w, products⟩ : ∃ w, (fun i => NTTInv (rowTimes P ρ (maskOf P ρ'' kappa.val) i)) = w :=
    ⟨_, rfl⟩
  generalize commitment : commitmentOf P μ (fun i => (w i).map (HighBits P)) = cTilde
  have light := sampleInBall_light P cTilde
  rw [Sign.attempt_eq P products commitment rfl] at attempt
  step with commit_spec matrix message made products commitment early
    as ⟨_, made, committed, challenge, entries⟩
  generalize sampleInBall P cTilde = c at attempt light challenge
  dsimp only at attempt
  step with subtract_cs2_spec expands light challenge entries as ⟨passed, _, masks, low, rest⟩
  rw [← masks] at made
  cases passed
  · rw [if_neg fun all => Bool.false_ne_true (low.2 all.1)] at attempt
    exact spec_ok.2 ⟨rfl, made, attempt.symm⟩
  obtain ⟨kept, vector, entries⟩ := rest rfl
  rw [← kept] at committed
  rw [← vector] at challenge
  step
  step with respond_spec expands light (fun _ => rfl) challenge made early
    as ⟨passed, _, masks, short, rest⟩
  rw [← masks] at made
  cases passed
  · rw [if_neg fun all => Bool.false_ne_true (short.2 all.2.1)] at attempt
    exact spec_ok.2 ⟨rfl, made, attempt.symm⟩
  obtain ⟨kept, column, challenge, responses⟩ := rest rfl
  rw [← kept] at committed
  rw [← column] at entries
  step
  step with make_hint_spec expands light (fun _ => rfl) challenge entries
    as ⟨passed, _, masks, kept, vector, sparse, hints⟩
  rw [← masks] at made
  cases passed
  · rw [if_neg fun all => Bool.false_ne_true (sparse.2 all.2.2)] at attempt
    exact spec_ok.2 ⟨rfl, made, attempt.symm⟩
  rw [← kept] at committed
  rw [← vector] at responses
  rw [if_pos ⟨low.1 rfl, short.1 rfl, sparse.1 rfl⟩] at attempt
  step
  step with encode_signature_spec committed responses hints (short.1 rfl) (sparse.1 rfl).2
    as ⟨σ, _, encoded⟩
  exact spec_ok.2 ⟨σ, rfl, by rw [signatureOf, firstBytes_eq encoded, attempt]⟩

theorem sign_spec {randomness : Array U8 32#usize} {rnd : Bytes 32} {attempts : Usize}
    (expands : Expands P key ρ K s) (message : bytes mu._0.val = μ.toList)
    (random : bytes randomness.val = rnd.toList) (few : attempts.val ≤ 1024) :
    signer.sign ps ops b key mu randomness attempts ⦃ result =>
      IsFirstSuccess P (signerOf P ρ s (t₀Of P ρ s) μ (H (K ++ rnd ++ μ) 64)) attempts.val
        result ⦄ := by
  iterate 2
    step [signer.sign]
    step as ⟨_, copied⟩
    rw [copied]
  step
  rw [show mu.as_bytes = ok mu._0 from rfl, ok_bind]
  generalize seeds_eq : Array.setSlice _ 32#usize _ = seeds
  have input : bytes seeds.val ++ bytes mu._0.val = (K ++ rnd ++ μ).toList := by
    rw [Vector.toList_append, Vector.toList_append, ← message, ← random, ← expands.K, ← seeds_eq]
    exact congrArg (· ++ _) (eq_of_prefix (prefix_setSlice
      (prefix_setSlice List.nil_prefix rfl (by scalar_tac)) (by scalar_tac) (by scalar_tac))
      (by scalar_tac))
  step with h_spec (first := seeds.to_slice) (second := mu._0.to_slice) _ 64 input
    as ⟨seed, size, hashed⟩
  generalize H (K ++ rnd ++ μ) 64 = ρ'' at hashed
  generalize prepared : signerOf P ρ s (t₀Of P ρ s) μ ρ'' = fixed
  step
  step using fun n (a, result) => result = .error .SigningAttemptsExhausted ∧
      Made ρ'' (P.ℓ * n) a.masks ∧ ∀ m < n, Sign.attempt P fixed (P.ℓ * m) = some none,
    fun (_, result) => IsFirstSuccess P fixed attempts.val result as ⟨flow, outcome⟩
  · exact Made.start ((congrArg bytes (Array.val_from_slice size)).trans hashed) rfl
  · intro n (a, _) range ⟨unchanged, made, failed⟩
    refine spec_mono (attempt_spec expands message made (by omega) (by rw [prepared])) fun
      | .cont (_, _), ⟨same, made, fails⟩ =>
        ⟨same.trans unchanged, made, Nat.forall_lt_succ_right.2 ⟨failed, fails⟩⟩
      | .done (_, _), ⟨_, rfl, succeeds⟩ => ⟨n.val, range.2, failed, succeeds⟩
  match flow, outcome with
  | .cont (_, _), ⟨rfl, _, failed⟩ => exact spec_ok.2 ⟨rfl, failed⟩
  | .done (_, _), found => exact spec_ok.2 found

end Proofs.MLDSA
