import Proofs.FrodoKEM.Decapsulation

/-!
# FrodoKEM

Each public function of `qedcrypt::frodokem` returns what draft-longa-cfrg-frodokem-03 says, without
a panic. `[Cpu]` is any processor, so the theorems cover every backend and the choice between them.
`[Implements ps P]` says that `ps` is the Rust of the parameter set `P`; the first examples show the
twelve instances.

`IsEncapsulationKey P key pk` and `IsDecapsulationKey P key sk` say that `key` stands for the
draft's key. Their definitions do not matter to a caller: every constructor establishes them, and
the other functions need nothing else.

`items` gives the elements of an array whose length the parameter set fixes. `bytes` turns Rust's
`u8`s into the draft's bytes, one for one, and `firstBytes n` does the same for a string of known
length, as `ciphertextOf` and `secretOf` do for those two types. `keyPairOf` is `KeyGenInternal` of
a seed `s ‖ seedSE ‖ z`, and `encapsWith` is `Encaps` with the randomness `u ‖ salt`.
-/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem Spec Spec.FrodoKEM
open ConstantTime (equal_bytes_spec)

example : Implements params.FrodoKem640Aes.ParameterSet ⟨.Frodo_640, .AES, false⟩ :=
  inferInstance
example : Implements params.FrodoKem640Shake.ParameterSet ⟨.Frodo_640, .SHAKE, false⟩ :=
  inferInstance
example : Implements params.EphemeralFrodoKem640Aes.ParameterSet ⟨.Frodo_640, .AES, true⟩ :=
  inferInstance
example : Implements params.EphemeralFrodoKem640Shake.ParameterSet ⟨.Frodo_640, .SHAKE, true⟩ :=
  inferInstance
example : Implements params.FrodoKem976Aes.ParameterSet ⟨.Frodo_976, .AES, false⟩ :=
  inferInstance
example : Implements params.FrodoKem976Shake.ParameterSet ⟨.Frodo_976, .SHAKE, false⟩ :=
  inferInstance
example : Implements params.EphemeralFrodoKem976Aes.ParameterSet ⟨.Frodo_976, .AES, true⟩ :=
  inferInstance
example : Implements params.EphemeralFrodoKem976Shake.ParameterSet ⟨.Frodo_976, .SHAKE, true⟩ :=
  inferInstance
example : Implements params.FrodoKem1344Aes.ParameterSet ⟨.Frodo_1344, .AES, false⟩ :=
  inferInstance
example : Implements params.FrodoKem1344Shake.ParameterSet ⟨.Frodo_1344, .SHAKE, false⟩ :=
  inferInstance
example : Implements params.EphemeralFrodoKem1344Aes.ParameterSet ⟨.Frodo_1344, .AES, true⟩ :=
  inferInstance
example : Implements params.EphemeralFrodoKem1344Shake.ParameterSet ⟨.Frodo_1344, .SHAKE, true⟩ :=
  inferInstance

attribute [local irreducible] keyPairOf encapsWith Decaps StrictSecretKeyCheck keyError

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet}

/-! ## Shared secrets -/

theorem secret_as_bytes (secret : values.SharedSecret ps) : secret.as_bytes ps = ok secret._0 := rfl

variable [set : Implements ps P]

theorem secret_eq (a b : values.SharedSecret ps) :
    values.SharedSecret.PartialEq.eq ps a b ⦃ equal => equal ↔ secretOf P a = secretOf P b ⦄ :=
  spec_bind (as_bytes_spec (bytes_firstBytes length_items)) fun _ left =>
    spec_bind (as_bytes_spec (bytes_firstBytes length_items)) fun _ right =>
      equal_bytes_spec left right

/-! ## Ciphertexts -/

/-- Any bytes of the right length are a ciphertext. -/
theorem ciphertext_from_bytes (input : Slice U8) :
    values.Ciphertext.from_bytes ps input ⦃ result =>
      if input.val.length = packedLength P nHat P.n + packedLength P nHat nHat + P.lensalt then
        ∃ c, result = .ok c ∧ (ciphertextOf P c).toList = bytes input.val
      else result = .error (.WrongLength .Ciphertext ps.CIPHERTEXT_LEN input.len) ⦄ := by
  rw [values.Ciphertext.from_bytes, AEAD.check_length_eq, set.c, ← ciphertext_length]
  split
  case isFalse => exact spec_ok.2 rfl
  have length : input.val.length = _ := Eq.trans ‹_› ciphertext_length
  step as ⟨_, _, _, size, back⟩
  step as ⟨_, same⟩
  refine spec_ok.2 ⟨_, rfl, ?_⟩
  rw [ciphertextOf, same, back input length, ← bytes_firstBytes ‹_›]

theorem ciphertext_as_bytes (c : values.Ciphertext ps) :
    c.as_bytes ps ⦃ r => bytes r.val = (ciphertextOf P c).toList ⦄ :=
  as_bytes_spec (bytes_firstBytes (length_items.trans ciphertext_length.symm))

theorem ciphertext_eq (a b : values.Ciphertext ps) :
    values.Ciphertext.PartialEq.eq ps a b ⦃ equal =>
      equal ↔ ciphertextOf P a = ciphertextOf P b ⦄ :=
  spec_bind (ciphertext_as_bytes a) fun _ left =>
    spec_bind (ciphertext_as_bytes b) fun _ right => equal_bytes_spec left right

/-! ## Encapsulation keys -/

section Encapsulation

variable {key other : encapsulation.EncapsulationKey ps} {pk pk' : PublicKey P}

/-- Any bytes of the right length are a public key. -/
theorem encapsulation_key_from_bytes [Cpu] (input : Slice U8) :
    encapsulation.EncapsulationKey.from_bytes ps input ⦃ result =>
      if input.val.length = lenA + packedLength P P.n nHat then
        ∃ key, result = .ok key ∧ IsEncapsulationKey P key (firstBytes _ input.val)
      else result =
        .error (.WrongLength .EncapsulationKey ps.ENCAPSULATION_KEY_LEN input.len) ⦄ := by
  rw [encapsulation.EncapsulationKey.from_bytes, AEAD.check_length_eq, set.pk, ← packed_tall]
  split
  case isFalse => exact spec_ok.2 rfl
  have same := bytes_firstBytes ‹input.val.length = _›
  generalize firstBytes _ input.val = pk at same
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (copy_spec same (by rw [size, packed_tall])) fun r copied => ?_
  rw [← back r (by rw [length_of_bytes copied, packed_tall])] at copied
  each_arm
    exact spec_bind (compute_hash_spec copied) fun key valid => spec_ok.2 ⟨key, rfl, valid⟩

theorem encapsulation_key_as_bytes (valid : IsEncapsulationKey P key pk) :
    key.as_bytes ps ⦃ r => bytes r.val = pk.toList ⦄ :=
  as_bytes_spec valid.encoding

theorem encapsulation_key_eq (valid : IsEncapsulationKey P key pk)
    (also : IsEncapsulationKey P other pk') :
    encapsulation.EncapsulationKey.PartialEq.eq ps key other ⦃ equal => equal ↔ pk = pk' ⦄ :=
  spec_bind (encapsulation_key_as_bytes valid) fun _ left =>
    spec_bind (encapsulation_key_as_bytes also) fun _ right => equal_bytes_spec left right

/-- The draft's "Encapsulation". -/
theorem encapsulate_deterministic [Cpu] (valid : IsEncapsulationKey P key pk)
    (randomness : ps.Randomness) :
    key.encapsulate_deterministic ps randomness ⦃ (c, secret) =>
      (ciphertextOf P c, secretOf P secret) =
        encapsWith P pk (items ps.Randomness_Buffer randomness) ⦄ := by
  rw [encapsulation.EncapsulationKey.encapsulate_deterministic]
  each_arm
    exact spec_bind (Buffers.as_slice randomness) fun _ ⟨same, length⟩ =>
      same ▸ encapsulate_on_spec valid length

theorem encapsulate_deterministic_slice [Cpu] (valid : IsEncapsulationKey P key pk)
    (randomness : Slice U8) :
    key.encapsulate_deterministic_slice ps randomness ⦃ result =>
      if randomness.val.length = P.lensec + P.lensalt then
        ∃ c secret, result = .ok (c, secret) ∧
          (ciphertextOf P c, secretOf P secret) = encapsWith P pk randomness.val
      else result = .error (.WrongLength .Randomness ps.RANDOMNESS_LEN randomness.len) ⦄ := by
  rw [encapsulation.EncapsulationKey.encapsulate_deterministic_slice, AEAD.check_length_eq,
    set.randomness]
  split
  case isFalse => exact spec_ok.2 rfl
  rw [ok_bind]
  each_arm
    exact spec_bind (encapsulate_on_spec valid ‹_›) fun (c, secret) same =>
      spec_ok.2 ⟨c, secret, rfl, same⟩

end Encapsulation

/-! ## Decapsulation keys -/

variable {key : decapsulation.DecapsulationKey ps} {sk : SecretKey P}

/-- The draft's `KeyGenInternal`. -/
theorem from_seed [Cpu] (seed : ps.Seed) :
    decapsulation.DecapsulationKey.from_seed ps seed ⦃ key =>
      IsGenerated P (items ps.Seed_Buffer seed) key ⦄ := by
  rw [decapsulation.DecapsulationKey.from_seed]
  each_arm
    exact spec_bind (Buffers.as_slice seed) fun _ ⟨same, length⟩ => same ▸ derive_spec length

theorem from_seed_slice [Cpu] (seed : Slice U8) :
    decapsulation.DecapsulationKey.from_seed_slice ps seed ⦃ result =>
      if seed.val.length = P.lensec + P.lenSE + lenA then
        ∃ key, result = .ok key ∧ IsGenerated P seed.val key
      else result = .error (.WrongLength .Seed ps.SEED_LEN seed.len) ⦄ := by
  rw [decapsulation.DecapsulationKey.from_seed_slice, AEAD.check_length_eq, set.seed]
  split
  case isFalse => exact spec_ok.2 rfl
  rw [ok_bind]
  each_arm
    exact spec_bind (derive_spec ‹_›) fun key generated => spec_ok.2 ⟨key, rfl, generated⟩

/-- What the slot held does not matter. -/
theorem from_seed_in_place [Cpu] (seed : ps.Seed)
    (slot : Option (decapsulation.DecapsulationKey ps)) :
    decapsulation.DecapsulationKey.from_seed_in_place ps seed slot ⦃ filled =>
      ∃ key, filled = some key ∧ IsGenerated P (items ps.Seed_Buffer seed) key ⦄ := by
  simp only [decapsulation.DecapsulationKey.from_seed_in_place,
    decapsulation.DecapsulationKey.from_seed_in_place.const0]
  each_arm
    exact spec_bind (P := IsGenerated P (items ps.Seed_Buffer seed))
      (spec_bind (Buffers.as_slice seed) fun _ ⟨same, length⟩ => same ▸ derive_spec length)
      fun key generated => spec_ok.2 ⟨key, rfl, generated⟩

/-- The draft asks for the length alone. `keyError` names the first of our three checks to fail. -/
theorem from_expanded [Cpu] (input : Slice U8) :
    decapsulation.DecapsulationKey.from_expanded ps input ⦃ result =>
      if input.val.length =
          P.lensec + (lenA + packedLength P P.n nHat) + nHat * P.n * 2 + P.lensec then
        if StrictSecretKeyCheck P (firstBytes _ input.val) then
          ∃ key, result = .ok key ∧ IsDecapsulationKey P key (firstBytes _ input.val) ∧
            key.seed ps = ok none
        else result = .error (keyError P (firstBytes _ input.val))
      else result = .error (.WrongLength .DecapsulationKey ps.EXPANDED_KEY_LEN input.len) ⦄ := by
  have size : ps.EXPANDED_KEY_LEN.val =
      P.lensec + (lenA + packedLength P P.n nHat) + nHat * P.n * 2 + P.lensec := by
    rw [set.sk, packed_tall]
    omega
  rw [decapsulation.DecapsulationKey.from_expanded, AEAD.check_length_eq, size]
  split
  case isFalse => exact spec_ok.2 rfl
  have same := bytes_firstBytes ‹input.val.length = _›
  generalize firstBytes _ input.val = sk at same
  each_target
  all_goals
    rw [← bind_assoc]
    refine spec_bind (P := Decoded P sk) (by each_token <;> exact decode_spec same)
      fun (outcome, key) decoded => ?_
    rw [Decoded] at decoded
    generalize StrictSecretKeyCheck P sk = passes at decoded ⊢
    cases passes
    · obtain rfl : outcome = _ := decoded
      exact spec_ok.2 rfl
    · obtain ⟨rfl, valid, unknown⟩ : outcome = _ ∧ _ ∧ key.has_seed = false := decoded
      exact spec_ok.2 ⟨key, rfl, valid, if_neg (by simp [unknown])⟩

omit set in
/-- A seed that a key gives is one that makes that key. -/
theorem seed (valid : IsDecapsulationKey P key sk) :
    key.seed ps ⦃ r =>
      ∀ seed ∈ r, keyPairOf P (items ps.Seed_Buffer seed) = (publicPart P sk, sk) ⦄ :=
  spec_ite (fun known => spec_ok.2 fun _ same => Option.some.inj same ▸ valid.seed known)
    fun _ => spec_ok.2 nofun

omit set in
theorem encapsulation_key (valid : IsDecapsulationKey P key sk) :
    key.encapsulation_key ps ⦃ r => IsEncapsulationKey P r (publicPart P sk) ⦄ := by
  obtain ⟨_, _, _, rfl, _, public_key, _⟩ := valid.parts
  simp only [publicPart, split_append]
  exact spec_ok.2 public_key

include set in
theorem expanded_key_as_bytes (expanded : values.ExpandedKey ps) :
    expanded.as_bytes ps ⦃ r => r.val = items ps.toParameters.ExpandedKeyBytes_Buffer expanded._0 ∧
      r.val.length = ps.EXPANDED_KEY_LEN.val ⦄ :=
  set.sk ▸ Buffers.as_slice _

theorem to_expanded (valid : IsDecapsulationKey P key sk) :
    key.to_expanded ps ⦃ expanded => expanded.as_bytes ps ⦃ r => bytes r.val = sk.toList ⦄ ⦄ := by
  step [decapsulation.DecapsulationKey.to_expanded] as ⟨_, _, _, size, back⟩
  refine spec_bind (encode_spec valid size) fun r encoded => spec_ok.2 (as_bytes_spec ?_)
  rwa [back r (by rw [length_of_bytes encoded, packed_tall]; omega)]

/-- The draft's "Decapsulation", with its implicit rejection. -/
theorem decapsulate [Cpu] (valid : IsDecapsulationKey P key sk) (c : values.Ciphertext ps) :
    key.decapsulate ps c ⦃ secret => secretOf P secret = Decaps P (ciphertextOf P c) sk ⦄ := by
  rw [decapsulation.DecapsulationKey.decapsulate]
  each_arm exact spec_bind (ciphertext_as_bytes c) fun _ => decapsulate_on_spec valid

/-! ## The hypotheses can be met -/

omit set in
/-- A clone is the same key, so it keeps the invariant. -/
theorem clone (ofSet ofStrip ofSeed ofBytes ofHash) :
    decapsulation.DecapsulationKey.Clone.clone ofSet ps ofStrip ofSeed key = ok key ∧
    encapsulation.EncapsulationKey.Clone.clone ofSet ps ofBytes ofHash key.public = ok key.public :=
  ⟨rfl, rfl⟩

/-- From any seed, on any processor, every function that takes a key can be called. -/
example [Cpu] (input : ps.Seed) (randomness : ps.Randomness) (unchecked : Slice U8) :
    (do let key ← decapsulation.DecapsulationKey.from_seed ps input
        let ek ← key.encapsulation_key ps
        let _ ← ek.as_bytes ps
        let _ ← encapsulation.EncapsulationKey.PartialEq.eq ps ek ek
        let _ ← key.seed ps
        let _ ← key.to_expanded ps
        let _ ← ek.encapsulate_deterministic_slice ps unchecked
        let (c, _) ← ek.encapsulate_deterministic ps randomness
        key.decapsulate ps c) ⦃ _ => True ⦄ := by
  step [from_seed] as ⟨_, generated⟩
  obtain ⟨valid, _⟩ := generated
  step* [encapsulation_key, encapsulation_key_as_bytes, encapsulation_key_eq, seed, to_expanded,
    encapsulate_deterministic_slice, encapsulate_deterministic, decapsulate]

end Proofs.FrodoKEM
