import Proofs.MLDSA.Dispatch
import Proofs.MLDSA.Message.Batch
import Proofs.MLDSA.Signer

/-! # Verifying many signatures at once, on any backend that meets the contracts -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H Verify_mu representativeOf SHA3.OnBytes.SHAKE256

variable {S : Type} {ps : params.ParameterSet S} {P : ParameterSet}

/-- The bytes that a key stores. -/
def storedKey (P : ParameterSet) (key : verifying.VerifyingKey ps) : PublicKey P :=
  firstBytes _ (items ps.toParameters.VerifyingKeyBytes_Buffer key.bytes)

theorem IsVerifyingKey.stored {key : verifying.VerifyingKey ps} {pk : PublicKey P}
    (valid : IsVerifyingKey P key pk) : IsVerifyingKey P key (storedKey P key) := by
  rwa [storedKey, firstBytes_eq valid.encoded]

/-- The outcome of Algorithm 3 for one element. -/
def outcomeOf (P : ParameterSet) (s : batch.SignedMessage ps) : Except error.Error Unit :=
  if s.context.val.length ≤ 255 then
    if Verify_mu P (storedKey P s.key) (representativeOf s) (signatureOf P s.signature) = some true
    then .ok () else .error .InvalidSignature
  else .error (.TooLong .Context 255#u64 s.context.len)

variable [Implements ps P]

theorem signature_bytes_spec (σ : values.Signature ps) :
    σ.as_bytes ps ⦃ r => bytes r.val = (signatureOf P σ).toList ⦄ :=
  spec_mono (Buffers.as_slice _) fun _ same => same.1 ▸ bytes_firstBytes
    (length_items.trans (Implements.σ.symm.trans (signature_length (ps := ps))))

private theorem verdict_spec {s : batch.SignedMessage ps} {found : Bool} {encoded : List U8}
    {recomputed : Array U8 64#usize}
    (recovered : Recovered P (storedKey P s.key) (signatureOf P s.signature) found encoded)
    (hashed : s.context.val.length ≤ 255 → bytes (recomputed.val.slice 0 (P.lambda / 4)) =
      (SHA3.OnBytes.SHAKE256 ((representativeOf s).toList ++
        bytes (encoded.slice 0 (w1Len P * P.k))) (P.lambda / 4)).toList) :
    batch.verdict ps s found recomputed ⦃ r => r = outcomeOf P s ⦄ := by
  rw [batch.verdict, AEAD.check_maximum_eq, outcomeOf,
    show batch.MAX_CONTEXT_LEN.cast 64 = 255#u64 from rfl, show (255#u64).val = 255 from rfl]
  by_cases short : s.context.val.length ≤ 255 <;> simp only [short, if_true, if_false, ok_bind]
  case neg => exact spec_ok.2 rfl
  replace hashed := hashed short
  step with signature_bytes_spec s.signature as ⟨source, same⟩
  have : P.lambda / 4 ≤ source.val.length := by rw [length_of_bytes same]; omega
  step as ⟨_, first⟩
  cases found
  · rw [recovered _]
    exact spec_ok.2 rfl
  obtain ⟨w₁, encodes, outcome⟩ := recovered
  rw [encodes.whole, ← Vector.toList_append, ← H, ← commitmentOf] at hashed
  simp only [outcome, if_true, bind_assoc, Option.some.injEq, decide_eq_true_eq]
  step as ⟨_, second⟩
  step as ⟨_, verdict⟩
  rw [first, second, hashed, bytes_slice, same] at verdict
  simp only [← verdict, ← apply_ite ok, spec_ok]

variable {B : Type} {ops : backend.DsaBackend B} [Serves ops] {b : B}
  {signed : Slice (batch.SignedMessage ps)} {verdicts : Slice (Option (Except error.Error Unit))}

private theorem verify_group_spec
    (valid : ∀ i < signed.val.length,
      IsVerifyingKey P signed.val[i]!.key (storedKey P signed.val[i]!.key))
    (count : verdicts.val.length = signed.val.length) (few : signed.val.length ≤ 8) :
    verifying.VerifyingKey.verify_group ps ops b signed verdicts ⦃ r =>
      r.val.length = signed.val.length ∧
      ∀ i < signed.val.length, r.val[i]! = some (outcomeOf P signed.val[i]!) ⦄ := by
  have := w1_fits P
  rw [verifying.VerifyingKey.verify_group]
  step
  step with representatives_spec few as ⟨mu, represents⟩
  step [two_lanes_spec] using fun i encoded found => Recovered P (storedKey P signed.val[i]!.key)
    (signatureOf P signed.val[i]!.signature) found encoded.val as ⟨w1, found, recovered⟩
  · intro i _ _ inside _ _
    rw [Slice.val_len] at inside
    step [verifying.VerifyingKey.verify_group.loop0, signature_bytes_spec] as ⟨_, same⟩
    step
    step with recover_spec (valid _ inside) same as ⟨_, _, new⟩
    step as ⟨_, updated⟩
    exact spec_ok.2 ⟨by simp_lists [updated, new], fun j other => by simp_lists [updated, and_self]⟩
  step [two_lanes_spec] using fun i first second => first.val = mu.val[i]!.val ∧
    second.val = w1.val[i]!.val.slice 0 (w1Len P * P.k) as ⟨firsts, seconds, parts⟩
  · intro i _ _ _ _ _
    clear recovered represents valid
    step* [verifying.VerifyingKey.verify_group.loop1]
    exact ⟨by simp_lists [*, and_self], fun j other => by simp_lists [*, and_self]⟩
  iterate 2 step
  step [shake_lanes_spec] as ⟨digests, _, hashed⟩
  step using fun n r => r.val.length = signed.val.length ∧
    ∀ i < n, r.val[i]! = some (outcomeOf P signed.val[i]!) as ⟨_, length, all⟩
  · intro i r _ ⟨length, before⟩
    have inside : i.val < signed.val.length := by scalar_tac
    step [verifying.VerifyingKey.verify_group.loop2] as ⟨_, flag⟩
    step as ⟨_, digest⟩
    rw [List.getElem!_setSlice_inside (by scalar_tac)] at digest
    subst flag digest
    step with verdict_spec (recovered _ inside) as ⟨_, new⟩
    · intro short
      rw [← represents _ inside short, ← (parts _ inside).1, ← (parts _ inside).2]
      exact hashed _ (by scalar_tac) _ (by scalar_tac)
    refine spec_mono (Slice.update_spec (by omega)) fun _ updated => ?_
    rw [updated, Slice.val_set, List.length_set, new]
    exact ⟨length, Nat.forall_lt_succ_right.2 ⟨fun j earlier =>
      (List.getElem!_set_of_ne (by omega)).trans (before j earlier),
      List.getElem!_set_of_eq (by omega)⟩⟩
  iterate 2 step
  exact spec_ok.2 ⟨length, all⟩

theorem verify_all_spec (valid : ∀ s ∈ signed.val, ∃ pk, IsVerifyingKey P s.key pk)
    (count : verdicts.val.length = signed.val.length) :
    verifying.VerifyingKey.verify_all ps ops b signed verdicts ⦃ r =>
      r.val.length = verdicts.val.length ∧
      ∀ i < verdicts.val.length, r.val[i]! = some (outcomeOf P signed.val[i]!) ⦄ := by
  refine Slice.fill_chunks_spec (size := 8#usize)
    (fun i verdict => verdict = some (outcomeOf P signed.val[i]!)) (by decide) ?_
  intro n group _ inside length
  simp only [verifying.VerifyingKey.verify_all.loop0, keccak.BATCH]
  step with UScalar.mul_spec as ⟨_, start⟩
  step as ⟨_, rest⟩
  step as ⟨part, first⟩
  have size : part.val.length = group.val.length := by scalar_tac
  have elements (j) (_ : j < group.val.length) : part.val[j]! = signed.val[8 * n.val + j]! := by
    simp_lists [first, rest, start, Nat.zero_add]
  step with verify_group_spec (P := P) as ⟨_, kept, all⟩
  · intro j lane
    rw [elements j (size ▸ lane), getElem!_pos signed.val _ (by scalar_tac)]
    exact (valid _ (List.getElem_mem _)).elim fun _ => IsVerifyingKey.stored
  exact spec_ok.2 ⟨kept.trans size, fun j lane => elements j lane ▸ all j (size ▸ lane)⟩

end Proofs.MLDSA
