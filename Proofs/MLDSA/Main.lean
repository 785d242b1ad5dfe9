import Aeneas.Extracted.MLDSA.Signing
import Aeneas.Extracted.MLDSA.Verifying
import Proofs.ConstantTime.Strings
import Proofs.MLDSA.Batch
import Proofs.MLDSA.Message.Main

/-!
# ML-DSA

Each public function of `qedcrypt::mldsa` returns what FIPS 204 says, without a panic; those that
make μ are in `Message/Main.lean`. `[Cpu]` is any processor, so the theorems cover every backend and
the choice between them. `[Implements ps P]` says that `ps` is the Rust of the parameter set `P`;
the first examples show the three instances.

`IsVerifyingKey P key pk` and `IsSigningKey P key pk sk` say that `key` stands for the standard's
keys. Their definitions do not matter to a caller: every constructor establishes them, and the other
functions need nothing else. `bytes` turns Rust's `u8`s into the standard's bytes, one for one, and
`firstBytes n` does the same for a string of known length. `signatureOf P σ` is the bytes of `σ`.
-/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA
open scoped Proofs.AEAD

example : Implements params.MlDsa44.ParameterSet .ML_DSA_44 := inferInstance
example : Implements params.MlDsa65.ParameterSet .ML_DSA_65 := inferInstance
example : Implements params.MlDsa87.ParameterSet .ML_DSA_87 := inferInstance

attribute [local irreducible] H messageRepresentative BytesToBitList KeyGen_internal Sign.prepare
  Sign.attempt Verify_mu recompute ExtraRangeCheck ExtraConsistencyCheck skDecode

variable {S : Type} {ps : params.ParameterSet S} {P : ParameterSet}

/-- Algorithm 7 on `μ`, cut off after 1024 attempts: the result is the signature of the first
attempt that succeeds, and `SigningAttemptsExhausted` exactly if none does. -/
def Signs (P : ParameterSet) (sk : PrivateKey P) (μ : Bytes 64) (rnd : Bytes 32)
    (result : Except error.Error (values.Signature ps)) : Prop :=
  ∃ signer, Sign.prepare P sk μ rnd = some signer ∧ IsFirstSuccess P signer 1024 result

/-- A signature that is returned is that of Algorithm 7 with no limit. -/
theorem Signs.unlimited {sk : PrivateKey P} {μ : Bytes 64} {rnd : Bytes 32}
    {σ : values.Signature ps} (signs : Signs P sk μ rnd (.ok σ)) :
    Sign_mu P sk μ rnd = some (signatureOf P σ) := by
  obtain ⟨signer, prepared, _, _, earlier, last⟩ := signs
  rw [Sign_mu, prepared]
  exact Sign.loop_eq earlier last

/-- `Signs` for the μ of the message `M'`, where a signature is also the result of `standard`. -/
def SignsAs (P : ParameterSet) (standard : Option (Option (Signature P))) (sk : PrivateKey P)
    (M' : List Bool) (rnd : Bytes 32) (result : Except error.Error (values.Signature ps)) : Prop :=
  Signs P sk (messageRepresentative (skDecode P sk).tr M') rnd result ∧
    ∀ σ, result = .ok σ → standard = some (some (signatureOf P σ))

/-- What verification returns for the standard's true or false. -/
def verdictOf (accepted : Bool) : Except error.Error Unit :=
  if accepted then .ok () else .error .InvalidSignature

variable [Implements ps P]

/-! ## Signatures -/

/-- The check of section 3.6.2. -/
theorem signature_from_bytes (input : Slice U8) :
    values.Signature.from_bytes ps input ⦃ result =>
      match (LengthCheck (bytes input.val) : Option (Signature P)) with
      | some σ => ∃ value, result = .ok value ∧ signatureOf P value = σ
      | none => result = .error (.WrongLength .Signature ps.SIGNATURE_LEN input.len) ⦄ := by
  rw [values.Signature.from_bytes, AEAD.check_length_eq, lengthCheck_bytes]
  by_cases length : input.val.length = ps.SIGNATURE_LEN.val
  case neg =>
    rw [if_neg length, if_neg (signature_length (ps := ps) ▸ length)]
    exact spec_ok.2 rfl
  rw [if_pos length, if_pos (length.trans signature_length)]
  step as ⟨_, _, _, _, back⟩
  step as ⟨_, copied⟩
  exact spec_ok.2 ⟨_, rfl, by rw [signatureOf, copied, back _ (by scalar_tac)]⟩

theorem signature_as_bytes (σ : values.Signature ps) :
    σ.as_bytes ps ⦃ r => bytes r.val = (signatureOf P σ).toList ⦄ :=
  signature_bytes_spec σ

theorem signature_eq (a b : values.Signature ps) :
    values.Signature.PartialEq.eq ps a b ⦃ equal => equal ↔ signatureOf P a = signatureOf P b ⦄ :=
  spec_bind (signature_as_bytes a) fun _ left =>
    spec_bind (signature_as_bytes b) fun _ right => ConstantTime.equal_bytes_spec left right

/-! ## Verifying keys -/

section Verifying

variable {key other : verifying.VerifyingKey ps} {pk pk' : PublicKey P}

/-- The check of section 3.6.2. -/
theorem verifying_key_from_bytes [Cpu] (input : Slice U8) :
    verifying.VerifyingKey.from_bytes ps input ⦃ result =>
      match (LengthCheck (bytes input.val) : Option (PublicKey P)) with
      | some pk => ∃ key, result = .ok key ∧ IsVerifyingKey P key pk
      | none => result = .error (.WrongLength .VerifyingKey ps.VERIFYING_KEY_LEN input.len) ⦄ := by
  rw [verifying.VerifyingKey.from_bytes, AEAD.check_length_eq, lengthCheck_bytes]
  by_cases length : input.val.length = ps.VERIFYING_KEY_LEN.val
  case neg =>
    rw [if_neg length, if_neg (public_key_length (ps := ps) ▸ length)]
    exact spec_ok.2 rfl
  have fits := length.trans public_key_length
  simp only [if_pos length, if_pos fits, ok_bind]
  each_arm
    exact spec_bind (decode_public_spec _ (bytes_firstBytes fits)) fun _ valid =>
      spec_ok.2 ⟨_, rfl, valid⟩

theorem verifying_key_from_bytes_in_place [Cpu] (input : Slice U8)
    (slot : Option (verifying.VerifyingKey ps)) :
    verifying.VerifyingKey.from_bytes_in_place ps input slot ⦃ (result, filled) =>
      match (LengthCheck (bytes input.val) : Option (PublicKey P)) with
      | some pk => result = .ok () ∧ ∃ key, filled = some key ∧ IsVerifyingKey P key pk
      | none => filled = slot ∧
        result = .error (.WrongLength .VerifyingKey ps.VERIFYING_KEY_LEN input.len) ⦄ := by
  rw [verifying.VerifyingKey.from_bytes_in_place, AEAD.check_length_eq, lengthCheck_bytes]
  by_cases length : input.val.length = ps.VERIFYING_KEY_LEN.val
  case neg =>
    rw [if_neg length, if_neg (public_key_length (ps := ps) ▸ length)]
    exact spec_ok.2 ⟨rfl, rfl⟩
  have fits := length.trans public_key_length
  simp only [if_pos length, if_pos fits, verifying.VerifyingKey.from_bytes_in_place.const0, ok_bind,
    bind_assoc]
  each_arm
    exact spec_bind (decode_public_spec _ (bytes_firstBytes fits)) fun _ valid =>
      spec_ok.2 ⟨rfl, _, rfl, valid⟩

theorem verifying_key_as_bytes (valid : IsVerifyingKey P key pk) :
    key.as_bytes ps ⦃ r => bytes r.val = pk.toList ⦄ :=
  spec_mono (Buffers.as_slice _) fun _ same => same.1 ▸ valid.encoded

theorem verifying_key_eq (valid : IsVerifyingKey P key pk) (also : IsVerifyingKey P other pk') :
    verifying.VerifyingKey.PartialEq.eq ps key other ⦃ equal => equal ↔ pk = pk' ⦄ :=
  spec_bind (verifying_key_as_bytes valid) fun _ left =>
    spec_bind (verifying_key_as_bytes also) fun _ right => ConstantTime.equal_bytes_spec left right

omit [Implements ps P] in
/-- The tr in the theorems about μ is that of Algorithm 8. -/
theorem verifying_key_tr (valid : IsVerifyingKey P key pk) : firstBytes 64 key.hash.val = H pk 64 :=
  firstBytes_eq valid.hash

/-! ## Verification -/

/-- Algorithm 8 with an external μ. -/
theorem verify_mu [Cpu] (valid : IsVerifyingKey P key pk) (mu : message.Mu)
    (σ : values.Signature ps) :
    key.verify_mu ps mu σ ⦃ result => ∃ accepted,
      Verify_mu P pk (firstBytes 64 mu._0.val) (signatureOf P σ) = some accepted ∧
      result = verdictOf accepted ⦄ := by
  simp only [verifying.VerifyingKey.verify_mu, mu_as_bytes, ok_bind, ← apply_ite ok]
  each_arm
    rw [bind_assoc]
    exact spec_bind (signature_as_bytes σ) fun _ same =>
      spec_bind (accepts_spec valid (bytes_firstBytes (n := 64) mu._0.property) same)
        fun accepted outcome => spec_ok.2 ⟨accepted, outcome, rfl⟩

/-- Algorithm 3, on the μ of a message that was given in pieces. -/
theorem verify_streamed [Cpu] {h : message.MuHasher} {ctx M : List Byte}
    (valid : IsVerifyingKey P key pk) (given : IsMuHasher h (firstBytes 64 key.hash.val) ctx M)
    (short : ctx.length ≤ 255) (σ : values.Signature ps) :
    (do key.verify_mu ps (← h.finalize) σ) ⦃ result => ∃ accepted,
      Verify P pk (BytesToBitList M) (signatureOf P σ) ctx = some (some accepted) ∧
      result = verdictOf accepted ⦄ :=
  spec_bind (mu_hasher_finalize given) fun mu same =>
    spec_mono (verify_mu valid mu σ) fun _ ⟨accepted, outcome, result⟩ =>
      ⟨accepted, Verify_of_mu short (by rwa [same, verifying_key_tr valid] at outcome), result⟩

/-- Algorithm 3, whose ⊥ is the error for a long context. -/
theorem verify [Cpu] (valid : IsVerifyingKey P key pk) (input context : Slice U8)
    (σ : values.Signature ps) :
    key.verify ps input context σ ⦃ result => ∃ outcome,
      Verify P pk (BytesToBitList (bytes input.val)) (signatureOf P σ) (bytes context.val) =
        some outcome ∧
      result = outcome.elim (.error (.TooLong .Context 255#u64 context.len)) verdictOf ⦄ := by
  refine spec_bind (mu_of_message key input context) fun result made => ?_
  by_cases short : context.val.length ≤ 255 <;> simp only [short, if_true, if_false] at made
  case neg => exact made ▸ spec_ok.2 ⟨none, if_pos (by simpa using short), rfl⟩
  obtain ⟨mu, rfl, same⟩ := made
  refine spec_mono (verify_mu valid mu σ) fun _ ⟨accepted, outcome, result⟩ => ?_
  rw [same, verifying_key_tr valid] at outcome
  exact ⟨some accepted, Verify_of_mu (by simpa using short) outcome, result⟩

/-- Algorithm 5, given the digest of `M`. `mu_of_digest` has the errors. -/
theorem verify_digest [Cpu] {hash : message.PreHash} {digest context : Slice U8} {M : List Bool}
    (valid : IsVerifyingKey P key pk) (digested : bytes digest.val = (preHashOf hash).digest M)
    (short : context.val.length ≤ 255) (σ : values.Signature ps) :
    message.Mu.of_digest ps key hash digest context ⦃ made => ∃ mu, made = .ok mu ∧
      key.verify_mu ps mu σ ⦃ result => ∃ accepted,
        HashML_DSA.Verify P pk M (signatureOf P σ) (bytes context.val) (preHashOf hash) =
          some accepted ∧ result = verdictOf accepted ⦄ ⦄ := by
  refine spec_mono (mu_of_digest key hash digest context) fun _ made => ?_
  rw [if_pos short, if_pos (by rw [← length_bytes, digested, length_digest])] at made
  obtain ⟨mu, rfl, same⟩ := made
  refine ⟨mu, rfl, spec_mono (verify_mu valid mu σ) fun _ ⟨accepted, outcome, result⟩ => ?_⟩
  rw [same, verifying_key_tr valid, digested] at outcome
  exact ⟨accepted, HashML_DSA.Verify_of_mu (by simpa using short) outcome, result⟩

private theorem verify_eq [Cpu] {s : batch.SignedMessage ps} (valid : IsVerifyingKey P s.key pk) :
    s.key.verify ps s.message s.context s.signature = ok (outcomeOf P s) := by
  refine spec_eq_iff.1 (spec_bind (mu_of_message s.key s.message s.context) fun result made => ?_)
  by_cases short : s.context.val.length ≤ 255 <;>
    simp only [outcomeOf, short, if_true, if_false] at made ⊢
  case neg => exact made ▸ spec_ok.2 rfl
  obtain ⟨mu, rfl, same⟩ := made
  refine spec_mono (verify_mu valid.stored mu s.signature) fun _ ⟨_, outcome, result⟩ => ?_
  rw [same, ← representativeOf] at outcome
  simp only [result, verdictOf, outcome, Option.some.injEq]

/-- Each verdict is what `verify` returns for that element alone, whatever the other elements are
and whatever the slots held. If the counts differ, nothing is written. -/
theorem verify_batch [Cpu] (signed : Slice (batch.SignedMessage ps))
    (slots : Slice (Option (Except error.Error Unit)))
    (valid : ∀ s ∈ signed.val, ∃ pk, IsVerifyingKey P s.key pk) :
    verifying.VerifyingKey.verify_batch ps signed slots ⦃ (result, verdicts) =>
      if slots.val.length = signed.val.length then
        result = .ok () ∧ verdicts.val.length = slots.val.length ∧
        ∀ (i : Nat) s, signed.val[i]? = some s → ∃ verdict,
          s.key.verify ps s.message s.context s.signature = ok verdict ∧
          verdicts.val[i]? = some (some verdict)
      else result = .error (.WrongCount signed.len slots.len) ∧ verdicts = slots ⦄ := by
  refine spec_bind SHA3.check_count_spec fun _ checked => ?_
  by_cases count : slots.val.length = signed.val.length <;>
    simp only [checked, Slice.val_len, count, if_true, if_false]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  each_target
  all_goals
    rw [← bind_assoc]
    refine spec_bind (P := fun r => r.val.length = slots.val.length ∧
      ∀ i < slots.val.length, r.val[i]! = some (outcomeOf P signed.val[i]!))
      (by each_token <;> exact verify_all_spec valid count) fun r ⟨length, all⟩ =>
      spec_ok.2 ⟨rfl, length.trans count, fun i s element => ?_⟩
    obtain ⟨inside, rfl⟩ := List.getElem?_eq_some_iff.1 element
    obtain ⟨_, matching⟩ := valid _ (List.getElem_mem inside)
    refine ⟨_, verify_eq matching, ?_⟩
    rw [← getElem!_pos signed.val i inside, ← all i (by omega), getElem!_pos r.val i (by omega),
      List.getElem?_eq_getElem]

omit [Implements ps P] in
theorem signed_message_clone (s : batch.SignedMessage ps) (ofSet) :
    batch.SignedMessage.Clone.clone ofSet ps s = ok s := rfl

end Verifying

/-! ## Signing keys -/

variable {key : signing.SigningKey ps} {pk : PublicKey P} {sk : PrivateKey P}

/-- `key` is the key pair that Algorithm 6 makes from `seed`, and gives that seed back. -/
def IsGenerated (P : ParameterSet) (seed : List U8) (key : signing.SigningKey ps) : Prop :=
  ∃ pk sk, KeyGen_internal P (firstBytes 32 seed) = some (pk, sk) ∧ IsSigningKey P key pk sk ∧
    key.seed ps ⦃ r => r.map (·.val) = some seed ⦄

private theorem generate_spec {B : Type} {ops : backend.DsaBackend B} [Serves ops] {b : B}
    {seed : Slice U8} (length : seed.val.length = 32) :
    key.derive ps ops b seed ⦃ r => IsGenerated P seed.val r ⦄ :=
  spec_mono (derive_spec length) fun _ ⟨⟨pk, sk, valid⟩, kept, same⟩ =>
    ⟨pk, sk, same ▸ valid.seed kept, valid, by simp [signing.SigningKey.seed, kept, same]⟩

theorem from_seed [Cpu] (seed : Array U8 32#usize) :
    signing.SigningKey.from_seed ps seed ⦃ key => IsGenerated P seed.val key ⦄ := by
  rw [signing.SigningKey.from_seed]
  each_arm exact generate_spec seed.property

theorem from_seed_slice [Cpu] (seed : Slice U8) :
    signing.SigningKey.from_seed_slice ps seed ⦃ result =>
      if seed.val.length = 32 then ∃ key, result = .ok key ∧ IsGenerated P seed.val key
      else result = .error (.WrongLength .Seed 32#usize seed.len) ⦄ := by
  rw [signing.SigningKey.from_seed_slice, AEAD.check_length_eq]
  by_cases length : seed.val.length = 32 <;> simp only [length, scalar_simps, ok_bind]
  case neg => exact spec_ok.2 rfl
  each_arm
    exact spec_bind (generate_spec length) fun key generated => spec_ok.2 ⟨key, rfl, generated⟩

theorem from_seed_in_place [Cpu] (seed : Array U8 32#usize)
    (slot : Option (signing.SigningKey ps)) :
    signing.SigningKey.from_seed_in_place ps seed slot ⦃ filled =>
      ∃ key, filled = some key ∧ IsGenerated P seed.val key ⦄ := by
  rw [signing.SigningKey.from_seed_in_place, signing.SigningKey.from_seed_in_place.const0]
  dsimp only
  each_arm
    exact spec_bind (generate_spec (seed := seed.to_slice) seed.property) fun key generated =>
      spec_ok.2 ⟨key, rfl, generated⟩

/-- The check of the length, and our extra ones. `privateKeyError` names the first that fails, and
`pk` is the public key that Algorithm 6 would compute from the ρ, s₁ and s₂ of `sk`. -/
theorem from_expanded [Cpu] (input : Slice U8) :
    signing.SigningKey.from_expanded ps input ⦃ result =>
      match result with
      | .ok key => ∃ pk sk t₀, StrictPrivateKeyCheck P (bytes input.val) = some (some sk) ∧
        recompute P sk = some (pk, t₀) ∧ IsSigningKey P key pk sk ∧ key.seed ps = ok none
      | .error e => StrictPrivateKeyCheck P (bytes input.val) = some none ∧
        e = if input.val.length = ps.EXPANDED_KEY_LEN.val then
          privateKeyError P (firstBytes _ input.val)
        else .WrongLength .SigningKey ps.EXPANDED_KEY_LEN input.len ⦄ := by
  rw [signing.SigningKey.from_expanded, AEAD.check_length_eq]
  by_cases length : input.val.length = ps.EXPANDED_KEY_LEN.val
  case neg =>
    simp only [if_neg length]
    exact spec_ok.2 ⟨strictCheck_wrong_length
      (lengthCheck_bytes.trans (if_neg (private_key_length (ps := ps) ▸ length))), rfl⟩
  simp only [if_pos length, ok_bind]
  replace length := length.trans private_key_length
  have fits := lengthCheck_bytes.trans (if_pos length)
  have same := bytes_firstBytes length
  generalize firstBytes _ input.val = sk at fits same
  each_target
  all_goals
    rw [← bind_assoc]
    refine spec_bind (P := fun (outcome, r) => Imported P sk r outcome)
      (by each_token <;> exact decode_private_spec sk same rfl) fun
      | (.ok _, key), ⟨range, consistent, blank, pk, t₀, recomputed, valid⟩ => ?_
      | (.error _, _), ⟨failed, error⟩ => ?_
    · exact spec_ok.2 ⟨pk, sk, t₀, strictCheck_eq (passes := true) fits (by rwa [if_pos range]),
        recomputed, valid, by simp [signing.SigningKey.seed, blank]⟩
    · refine spec_ok.2 ⟨strictCheck_eq (passes := false) fits ?_, error⟩
      split
      · exact failed ‹_›
      · rfl

omit [Implements ps P] in
/-- A seed that a key gives is one that makes that key. -/
theorem seed (valid : IsSigningKey P key pk sk) :
    key.seed ps ⦃ r =>
      ∀ seed ∈ r, KeyGen_internal P (firstBytes 32 seed.val) = some (pk, sk) ⦄ := by
  step* [signing.SigningKey.seed] by simp
  simpa using valid.seed ‹_›

omit [Implements ps P] in
theorem verifying_key (valid : IsSigningKey P key pk sk) :
    key.verifying_key ps ⦃ r => IsVerifyingKey P r pk ⦄ := by
  obtain ⟨_, _, _, rfl, _, expands⟩ := valid.parts
  exact spec_ok.2 expands.verifying

omit [Implements ps P] in
/-- The tr in the theorems about μ is that of Algorithm 7. -/
theorem signing_key_tr (valid : IsSigningKey P key pk sk) :
    firstBytes 64 key.public.hash.val = (skDecode P sk).tr := by
  obtain ⟨ρ, K, s, _, rfl, expands⟩ := valid.parts
  rw [skDecode_privateKeyOf P ρ K s expands.small, verifying_key_tr expands.verifying, partsOf]

theorem to_expanded [Cpu] (valid : IsSigningKey P key pk sk) :
    key.to_expanded ps ⦃ expanded => expanded.as_bytes ps ⦃ r => bytes r.val = sk.toList ⦄ ⦄ := by
  obtain ⟨_, _, _, _, rfl, expands⟩ := valid.parts
  rw [signing.SigningKey.to_expanded]
  each_arm
    step as ⟨_, _, _, size, back⟩
    step with encode_private_spec expands size as ⟨_, encoded⟩
    refine spec_ok.2 (spec_mono (Buffers.as_slice _) fun _ same => ?_)
    rw [same.1, back _ ((length_of_bytes encoded).trans
      ((private_key_length (ps := ps)).symm.trans Implements.sk)), encoded]

/-! ## Signing -/

/-- Algorithm 7 with an external μ. -/
theorem sign_mu_with_randomness [Cpu] (valid : IsSigningKey P key pk sk) (mu : message.Mu)
    (randomness : Array U8 32#usize) :
    key.sign_mu_with_randomness ps mu randomness ⦃ result =>
      Signs P sk (firstBytes 64 mu._0.val) (firstBytes 32 randomness.val) result ⦄ := by
  obtain ⟨ρ, K, s, _, rfl, expands⟩ := valid.parts
  rw [signing.SigningKey.sign_mu_with_randomness]
  each_arm
    exact spec_mono (sign_spec expands (bytes_firstBytes (n := 64) mu._0.property)
      (bytes_firstBytes (n := 32) randomness.property) (by decide)) fun _ first =>
        ⟨_, Sign.prepare_eq (skDecode_privateKeyOf P ρ K s expands.small) .., first⟩

private theorem no_randomness : firstBytes 32 (Array.repeat 32#usize 0#u8).val = deterministic :=
  firstBytes_eq (by rw [deterministic, Vector.toList_replicate]; rfl)

theorem sign_mu_deterministic [Cpu] (valid : IsSigningKey P key pk sk) (mu : message.Mu) :
    key.sign_mu_deterministic ps mu ⦃ result =>
      Signs P sk (firstBytes 64 mu._0.val) deterministic result ⦄ :=
  no_randomness ▸ sign_mu_with_randomness valid mu _

private theorem sign_formatted [Cpu] {mu : message.Mu} {M' : List Bool}
    {randomness : Array U8 32#usize} {standard : Option (Option (Signature P))}
    (valid : IsSigningKey P key pk sk)
    (same : firstBytes 64 mu._0.val = messageRepresentative (firstBytes 64 key.public.hash.val) M')
    (calls : ∀ σ, Sign_internal P sk M' (firstBytes 32 randomness.val) = some σ →
      standard = some (some σ)) :
    key.sign_mu_with_randomness ps mu randomness ⦃ result =>
      SignsAs P standard sk M' (firstBytes 32 randomness.val) result ⦄ := by
  refine spec_mono (sign_mu_with_randomness valid mu randomness) fun _ signs => ?_
  rw [same, signing_key_tr valid] at signs
  exact ⟨signs, fun σ found => calls _ (found ▸ signs).unlimited⟩

/-- Algorithm 2, whose ⊥ is the error for a long context. -/
theorem sign_with_randomness [Cpu] (valid : IsSigningKey P key pk sk) (input context : Slice U8)
    (randomness : Array U8 32#usize) :
    key.sign_with_randomness ps input context randomness ⦃ result =>
      let M := BytesToBitList (bytes input.val)
      let rnd := firstBytes 32 randomness.val
      let standard := Sign P sk M (bytes context.val) (some rnd)
      if context.val.length ≤ 255 then
        SignsAs P standard sk (formatted M (bytes context.val)) rnd result
      else standard = some none ∧ result = .error (.TooLong .Context 255#u64 context.len) ⦄ := by
  refine spec_bind (mu_of_message key.public input context) fun result made => ?_
  by_cases short : context.val.length ≤ 255 <;> simp only [short, if_true, if_false] at made ⊢
  case neg => exact made ▸ spec_ok.2 ⟨if_pos (by simpa using short), rfl⟩
  obtain ⟨mu, rfl, same⟩ := made
  exact sign_formatted valid same fun _ => Sign_of_internal (by simpa using short)

/-- The deterministic variant of Algorithm 2. -/
theorem sign_deterministic [Cpu] (valid : IsSigningKey P key pk sk) (input context : Slice U8) :
    key.sign_deterministic ps input context ⦃ result =>
      let M := BytesToBitList (bytes input.val)
      let standard := Sign P sk M (bytes context.val) (some deterministic)
      if context.val.length ≤ 255 then
        SignsAs P standard sk (formatted M (bytes context.val)) deterministic result
      else standard = some none ∧ result = .error (.TooLong .Context 255#u64 context.len) ⦄ :=
  no_randomness ▸ sign_with_randomness valid input context _

/-- Algorithm 2, on the μ of a message that was given in pieces. -/
theorem sign_streamed [Cpu] {h : message.MuHasher} {ctx M : List Byte}
    (valid : IsSigningKey P key pk sk)
    (given : IsMuHasher h (firstBytes 64 key.public.hash.val) ctx M) (short : ctx.length ≤ 255)
    (randomness : Array U8 32#usize) :
    (do key.sign_mu_with_randomness ps (← h.finalize) randomness) ⦃ result =>
      let rnd := firstBytes 32 randomness.val
      SignsAs P (Sign P sk (BytesToBitList M) ctx (some rnd)) sk (formatted (BytesToBitList M) ctx)
        rnd result ⦄ :=
  spec_bind (mu_hasher_finalize given) fun _ same =>
    sign_formatted valid same fun _ => Sign_of_internal short

/-- Algorithm 4, given the digest of `M`. `mu_of_digest` has the errors. -/
theorem sign_digest [Cpu] {hash : message.PreHash} {digest context : Slice U8} {M : List Bool}
    (valid : IsSigningKey P key pk sk) (digested : bytes digest.val = (preHashOf hash).digest M)
    (short : context.val.length ≤ 255) (randomness : Array U8 32#usize) :
    message.Mu.of_digest ps key.public hash digest context ⦃ made => ∃ mu, made = .ok mu ∧
      key.sign_mu_with_randomness ps mu randomness ⦃ result =>
        let PH := preHashOf hash
        let rnd := firstBytes 32 randomness.val
        SignsAs P (HashML_DSA.Sign P sk M (bytes context.val) PH (some rnd)) sk
          (HashML_DSA.formatted PH (PH.digest M) (bytes context.val)) rnd result ⦄ ⦄ := by
  refine spec_mono (mu_of_digest key.public hash digest context) fun _ made => ?_
  rw [if_pos short, if_pos (by rw [← length_bytes, digested, length_digest]), digested] at made
  obtain ⟨mu, rfl, same⟩ := made
  exact ⟨mu, rfl,
    sign_formatted valid same fun _ => HashML_DSA.Sign_of_internal (by simpa using short)⟩

/-! ## The hypotheses can be met -/

omit [Implements ps P] in
/-- A clone is the same key, so it keeps the invariant. -/
theorem clone (verifier : verifying.VerifyingKey ps) (ofSet) (ofSecrets) (ofColumn) (ofMatrix)
    (ofBytes) :
    signing.SigningKey.Clone.clone ofSet ps ofSecrets ofColumn key = ok key ∧
    verifying.VerifyingKey.Clone.clone ofSet ps ofMatrix ofBytes verifier = ok verifier :=
  ⟨rfl, rfl⟩

/-- From any seed, on any processor, every function that takes a key can be called. -/
example [Cpu] (ξ randomness : Array U8 32#usize) (input context : Slice U8) (mu : message.Mu)
    (σ : values.Signature ps) :
    (do let key ← signing.SigningKey.from_seed ps ξ
        let verifier ← key.verifying_key ps
        let _ ← verifier.as_bytes ps
        let _ ← verifying.VerifyingKey.PartialEq.eq ps verifier verifier
        let _ ← key.seed ps
        let _ ← key.to_expanded ps
        let _ ← key.sign_with_randomness ps input context randomness
        let _ ← key.sign_deterministic ps input context
        let _ ← key.sign_mu_with_randomness ps mu randomness
        let _ ← key.sign_mu_deterministic ps mu
        let _ ← verifier.verify_mu ps mu σ
        verifier.verify ps input context σ) ⦃ _ => True ⦄ := by
  step [from_seed] as ⟨_, generated⟩
  obtain ⟨_, _, _, valid, _⟩ := generated
  step* [verifying_key, verifying_key_as_bytes, verifying_key_eq, seed, to_expanded,
    sign_with_randomness, sign_deterministic, sign_mu_with_randomness, sign_mu_deterministic,
    verify_mu, verify]

/-- A batch whose elements have the public key of any seed can be verified. -/
example [Cpu] (ξ : Array U8 32#usize) (input context : Slice U8) (σ : values.Signature ps)
    (slots : Slice (Option (Except error.Error Unit))) :
    (do let key ← signing.SigningKey.from_seed ps ξ
        let verifier ← key.verifying_key ps
        let signed := Array.repeat 9#usize ⟨verifier, input, context, σ⟩
        verifying.VerifyingKey.verify_batch ps signed.to_slice slots) ⦃ _ => True ⦄ :=
  spec_bind (from_seed ξ) fun _ ⟨pk, _, _, valid, _⟩ =>
    spec_bind (verifying_key valid) fun _ matching => spec_mono
      (verify_batch _ slots fun _ member => ⟨pk, List.eq_of_mem_replicate member ▸ matching⟩)
      fun _ _ => trivial

/-- What a generated key signs, its public key accepts. -/
theorem signed_verifies [Cpu] {ξ : List U8} (generated : IsGenerated P ξ key) (mu : message.Mu)
    (randomness : Array U8 32#usize) :
    key.sign_mu_with_randomness ps mu randomness ⦃ signed => ∀ σ, signed = .ok σ →
      key.public.verify_mu ps mu σ ⦃ result => result = .ok () ⦄ ⦄ := by
  obtain ⟨pk, sk, pair, valid, _⟩ := generated
  refine spec_mono (sign_mu_with_randomness valid mu randomness) fun _ signs σ found => ?_
  have ⟨_, same, matching⟩ := verifying_key valid
  cases same
  refine spec_mono (verify_mu matching mu σ) fun _ ⟨_, outcome, result⟩ => ?_
  rw [Verify_mu_Sign_mu pair (found ▸ signs).unlimited] at outcome
  rw [result, ← Option.some.inj outcome]
  rfl

end Proofs.MLDSA
