import Proofs.MLDSA.Message

/-!
# From a message to μ in ML-DSA

Each public function of `Mu`, `MuHasher` and `PreHash` returns what FIPS 204 says, without a panic,
on any processor. The theorems hold for any verifying key, in terms of the tr that it stores, which
by the key's invariant is the hash of its bytes.

`IsMuHasher h tr ctx M` says that `h` has been given the message `M`. Its definition does not matter
to a caller: `new` establishes it, `update` and `clone` keep it, and `finalize` needs nothing else.
-/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] messageRepresentative BytesToBitList

variable {S : Type} {ps : params.ParameterSet S}

/-! ## `MuHasher` -/

/-- `h` was made for `tr` and the context `ctx`, and has been given the message `M`. -/
def IsMuHasher (h : message.MuHasher) (tr : Bytes 64) (ctx M : List Byte) : Prop :=
  Hashing h tr 0 ctx M

section Hasher

variable {h : message.MuHasher} {tr : Bytes 64} {ctx M : List Byte}

theorem mu_hasher_new [Cpu] (key : verifying.VerifyingKey ps) (context : Slice U8) :
    message.MuHasher.new ps key context ⦃ result =>
      if context.val.length ≤ 255 then ∃ h, result = .ok h ∧
        IsMuHasher h (firstBytes 64 key.hash.val) (bytes context.val) []
      else result = .error (.TooLong .Context 255#u64 context.len) ⦄ :=
  hasher_start_spec key.hash 0#u8 context

theorem mu_hasher_clone (h : message.MuHasher) : message.MuHasher.Clone.clone h = ok h := rfl

theorem mu_hasher_update [Cpu] (valid : IsMuHasher h tr ctx M) (input : Slice U8) :
    h.update input ⦃ h => IsMuHasher h tr ctx (M ++ bytes input.val) ⦄ :=
  hasher_update_spec valid input

/-- The μ of Algorithms 2 and 3. -/
theorem mu_hasher_finalize [Cpu] (valid : IsMuHasher h tr ctx M) :
    h.finalize ⦃ mu =>
      firstBytes 64 mu._0.val = messageRepresentative tr (formatted (BytesToBitList M) ctx) ⦄ := by
  rw [formatted, ← BytesToBitList_append]
  exact hasher_finalize_spec valid

/-- Any sequence of updates gives the μ of their concatenation. -/
example [Cpu] (valid : IsMuHasher h tr ctx M) (pieces : List (Slice U8)) :
    (do (← pieces.foldlM (·.update ·) h).finalize) ⦃ mu =>
      firstBytes 64 mu._0.val = messageRepresentative tr
        (formatted (BytesToBitList (M ++ pieces.flatMap (bytes ·.val))) ctx) ⦄ := by
  induction pieces generalizing h M with
  | nil => simpa using mu_hasher_finalize valid
  | cons piece _ ih =>
    rw [List.foldlM_cons, bind_assoc, List.flatMap_cons, ← List.append_assoc]
    exact spec_bind (mu_hasher_update valid piece) fun _ => ih

end Hasher

/-! ## `PreHash` -/

theorem pre_hash_digest_len (hash : message.PreHash) (M : List Bool) :
    hash.digest_len ⦃ r => r.val = ((preHashOf hash).digest M).length ⦄ := by
  cases hash <;> simp only [preHashOf, PreHash.digest, Vector.length_toList] <;> exact spec_ok.2 rfl

/-! ## `Mu` -/

theorem mu_new (μ : Array U8 64#usize) : message.Mu.new μ = ok ⟨μ⟩ := rfl

theorem mu_as_bytes (mu : message.Mu) : mu.as_bytes = ok mu._0 := rfl

/-- The μ of Algorithms 2 and 3. -/
theorem mu_of_message [Cpu] (key : verifying.VerifyingKey ps) (input context : Slice U8) :
    message.Mu.of_message ps key input context ⦃ result =>
      if context.val.length ≤ 255 then ∃ mu, result = .ok mu ∧
        firstBytes 64 mu._0.val = messageRepresentative (firstBytes 64 key.hash.val)
          (formatted (BytesToBitList (bytes input.val)) (bytes context.val))
      else result = .error (.TooLong .Context 255#u64 context.len) ⦄ := by
  refine spec_bind (mu_hasher_new key context) fun result started => ?_
  by_cases short : context.val.length ≤ 255 <;> simp only [short, if_true, if_false] at started ⊢
  case neg => subst started; exact spec_ok.2 rfl
  obtain ⟨h, rfl, valid⟩ := started
  exact spec_bind (mu_hasher_update valid input) fun _ valid =>
    spec_bind (mu_hasher_finalize valid) fun mu same => spec_ok.2 ⟨mu, rfl, same⟩

/-- The μ of Algorithms 4 and 5, with `digest` as PH_M. -/
theorem mu_of_digest [Cpu] (key : verifying.VerifyingKey ps) (hash : message.PreHash)
    (digest context : Slice U8) :
    message.Mu.of_digest ps key hash digest context ⦃ result =>
      if context.val.length ≤ 255 then
        if digest.val.length = digestLength (preHashOf hash) then ∃ mu, result = .ok mu ∧
          firstBytes 64 mu._0.val = messageRepresentative (firstBytes 64 key.hash.val)
            (HashML_DSA.formatted (preHashOf hash) (bytes digest.val) (bytes context.val))
        else result = .error (.WrongLength .Digest (digestLength (preHashOf hash))#usize digest.len)
      else result = .error (.TooLong .Context 255#u64 context.len) ⦄ := by
  refine spec_bind (hasher_start_spec key.hash 1#u8 context) fun result started => ?_
  by_cases short : context.val.length ≤ 255 <;> simp only [short, if_true, if_false] at started ⊢
  case neg => subst started; exact spec_ok.2 rfl
  obtain ⟨h, rfl, hashing⟩ := started
  refine spec_bind (pre_hash_digest_len hash []) fun size expected => ?_
  rw [digestLength, ← expected, UScalar.ofNat_val, AEAD.check_length_eq]
  by_cases length : digest.val.length = size.val <;> simp only [length, if_true, if_false, ok_bind]
  case neg => exact spec_ok.2 rfl
  refine spec_bind (last_arc_spec hash) fun _ arc => ?_
  refine spec_bind (hasher_update_spec hashing _) fun _ hashing => ?_
  refine spec_bind (hasher_update_spec hashing digest) fun _ hashing => ?_
  refine spec_bind (hasher_finalize_spec hashing) fun mu same => spec_ok.2 ⟨mu, rfl, ?_⟩
  rw [same, HashML_DSA.formatted, List.append_assoc _ (PreHash.OID _), PreHash.OID, ← arc]
  rfl

end Proofs.MLDSA
