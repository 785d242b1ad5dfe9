import Proofs.MLKEM.Checks

/-!
# ML-KEM

Each public function of `qedcrypt::mlkem` returns what FIPS 203 says, without a panic. `[Cpu]` is
any processor, so the theorems cover every backend and the choice between them. `[Implements ps P]`
says that `ps` is the Rust of the parameter set `P`; the first examples show the three instances.

`IsEncapsulationKey P key ek` and `IsDecapsulationKey P key dk` say that `key` stands for the
standard's key. Their definitions do not matter to a caller: every constructor establishes them, and
the other functions need nothing else. `bytes` turns Rust's `u8`s into the standard's bytes, one for
one, and `firstBytes n` does the same for a string of known length.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

example : Implements params.MlKem512.ParameterSet .ML_KEM_512 := inferInstance
example : Implements params.MlKem768.ParameterSet .ML_KEM_768 := inferInstance
example : Implements params.MlKem1024.ParameterSet .ML_KEM_1024 := inferInstance

attribute [local irreducible] keyGen encaps decaps keyPairOf ModulusCheck HashCheck
  ExtraCoefficientCheck

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet}

/-- The bytes of a ciphertext. Any value of the type is one. -/
def ciphertextOf (P : ParameterSet) (c : values.Ciphertext ps) : Ciphertext P :=
  firstBytes _ (items ps.toParameters.CiphertextBytes_Buffer c._0)

/-! ## Shared secrets -/

theorem secret_as_bytes (secret : values.SharedSecret) : secret.as_bytes = ok secret._0 := rfl

theorem secret_eq (a b : values.SharedSecret) :
    values.SharedSecret.PartialEq.eq a b ⦃ equal => equal ↔ a._0 = b._0 ⦄ := by
  step* [values.SharedSecret.PartialEq.eq]
  split at * <;> simp_all +decide [Slice.ext_iff, Aeneas.Array.ext_iff]

variable [Implements ps P]

/-! ## Ciphertexts -/

/-- The check of section 7.3, step 1. -/
theorem ciphertext_from_bytes (input : Slice U8) :
    values.Ciphertext.from_bytes ps input ⦃ result =>
      match CiphertextCheck P (bytes input.val) with
      | some c => ∃ value, result = .ok value ∧ ciphertextOf P value = c
      | none => result = .error (.WrongLength .Ciphertext ps.CIPHERTEXT_LEN input.len) ⦄ := by
  rw [values.Ciphertext.from_bytes, check_length_eq, CiphertextCheck, typeCheck_bytes, Implements.c]
  by_cases length : input.val.length = 32 * (P.du * P.k + P.dv) <;>
    simp only [length, if_true, if_false] <;> step*
  exact ⟨_, rfl, by simp only [ciphertextOf, *]⟩

theorem ciphertext_as_bytes (c : values.Ciphertext ps) :
    c.as_bytes ps ⦃ r => bytes r.val = (ciphertextOf P c).toList ⦄ :=
  spec_mono (Buffers.as_slice _) fun _ same => same.1 ▸ bytes_firstBytes length_items

theorem ciphertext_eq (a b : values.Ciphertext ps) :
    values.Ciphertext.PartialEq.eq ps a b ⦃ equal =>
      equal ↔ ciphertextOf P a = ciphertextOf P b ⦄ :=
  spec_bind (ciphertext_as_bytes a) fun _ left =>
    spec_bind (ciphertext_as_bytes b) fun _ right => ConstantTime.equal_bytes_spec left right

/-! ## Encapsulation keys -/

section Encapsulation

variable {key other : encapsulation.EncapsulationKey ps} {ek ek' : EncapsulationKey P}

/-- The check of section 7.2. -/
theorem encapsulation_key_from_bytes [Cpu] (input : Slice U8) :
    encapsulation.EncapsulationKey.from_bytes ps input ⦃ result =>
      match EncapsulationKeyCheck P (bytes input.val) with
      | some ek => ∃ key, result = .ok key ∧ IsEncapsulationKey P key ek
      | none => result = .error (
        if input.val.length = 384 * P.k + 32 then .UnreducedCoefficient .EncapsulationKey
        else .WrongLength .EncapsulationKey ps.ENCAPSULATION_KEY_LEN input.len) ⦄ := by
  rw [encapsulation.EncapsulationKey.from_bytes, check_length_eq, EncapsulationKeyCheck,
    typeCheck_bytes, Implements.ek]
  by_cases length : input.val.length = 384 * P.k + 32 <;> simp only [length, if_true, if_false]
  case neg => exact spec_ok.2 rfl
  have same := bytes_firstBytes length
  generalize firstBytes _ input.val = ek at same
  rw [ok_bind]
  each_arm
    refine spec_bind (decode_public_spec ek same) fun (valid, _) ⟨check, decoded⟩ => ?_
    rw [Option.filter_some, ← check]
    cases valid
    · exact spec_ok.2 rfl
    · exact spec_ok.2 ⟨_, rfl, decoded rfl⟩

theorem encapsulation_key_as_bytes (valid : IsEncapsulationKey P key ek) :
    key.as_bytes ps ⦃ r => bytes r.val = ek.toList ⦄ :=
  key_bytes_spec valid

theorem encapsulation_key_eq (valid : IsEncapsulationKey P key ek)
    (also : IsEncapsulationKey P other ek') :
    encapsulation.EncapsulationKey.PartialEq.eq ps key other ⦃ equal => equal ↔ ek = ek' ⦄ :=
  spec_bind (key_bytes_spec valid) fun _ left => spec_bind (key_bytes_spec also) fun _ right =>
    ConstantTime.equal_bytes_spec left right

/-- Algorithm 17. -/
theorem encapsulate_deterministic [Cpu] (valid : IsEncapsulationKey P key ek)
    (m : Array U8 32#usize) :
    key.encapsulate_deterministic ps m ⦃ (c, secret) =>
      Encaps_internal P ek (firstBytes 32 m.val) =
        some (firstBytes 32 secret._0.val, ciphertextOf P c) ⦄ := by
  have message := bytes_firstBytes (l := m.val) (n := 32) m.property
  generalize firstBytes 32 m.val = M at message
  rw [Encaps_internal_eq, encapsulation.EncapsulationKey.encapsulate_deterministic]
  each_arm
    step as ⟨_, _, _, size, back⟩
    step with encapsulate_to_spec M valid message size as ⟨_, _, c, secret⟩
    refine spec_ok.2 ?_
    simp only [ciphertextOf, back _ (length_of_bytes c), firstBytes_eq c, firstBytes_eq secret]

end Encapsulation

/-! ## Decapsulation keys -/

variable {key : decapsulation.DecapsulationKey ps} {dk : DecapsulationKey P}

/-- `key` is the key pair that Algorithm 16 makes from `seed`, and gives that seed back. -/
def IsGenerated (P : ParameterSet) (seed : List U8) (key : decapsulation.DecapsulationKey ps) :
    Prop :=
  ∃ ek dk, keyPairOf P seed = some (ek, dk) ∧ IsDecapsulationKey P key dk ∧
    key.encapsulation_key ps ⦃ r => IsEncapsulationKey P r ek ⦄ ∧
    key.seed ps ⦃ r => r.map (·.val) = some seed ⦄

private theorem generate_spec {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B}
    {seed : Slice U8} (length : seed.val.length = 64) :
    key.derive ps ops b seed ⦃ r => IsGenerated P seed.val r ⦄ :=
  spec_mono (derive_spec length) fun _ ⟨ek, dk, pair, valid, public_key, kept, same⟩ =>
    ⟨ek, dk, pair, valid, spec_ok.2 public_key,
      by simp [decapsulation.DecapsulationKey.seed, kept, same]⟩

theorem from_seed [Cpu] (seed : Array U8 64#usize) :
    decapsulation.DecapsulationKey.from_seed ps seed ⦃ key => IsGenerated P seed.val key ⦄ := by
  rw [decapsulation.DecapsulationKey.from_seed]
  each_arm exact generate_spec seed.property

theorem from_seed_slice [Cpu] (seed : Slice U8) :
    decapsulation.DecapsulationKey.from_seed_slice ps seed ⦃ result =>
      if seed.val.length = 64 then ∃ key, result = .ok key ∧ IsGenerated P seed.val key
      else result = .error (.WrongLength .Seed 64#usize seed.len) ⦄ := by
  rw [decapsulation.DecapsulationKey.from_seed_slice, check_length_eq]
  by_cases length : seed.val.length = 64 <;> simp only [length, scalar_simps]
  case neg => exact spec_ok.2 rfl
  rw [ok_bind]
  each_arm
    exact spec_bind (generate_spec length) fun key generated => spec_ok.2 ⟨key, rfl, generated⟩

/-- The check of section 7.3, steps 2 and 3, and our extra one. -/
theorem from_expanded [Cpu] (input : Slice U8) :
    decapsulation.DecapsulationKey.from_expanded ps input ⦃ result =>
      match StrictDecapsulationKeyCheck P (bytes input.val) with
      | some dk => ∃ key, result = .ok key ∧ IsDecapsulationKey P key dk ∧ key.seed ps = ok none
      | none => result = .error (
        if input.val.length = 768 * P.k + 96 then
          if ExtraCoefficientCheck P (firstBytes _ input.val) then .KeyHashMismatch
          else .UnreducedCoefficient .DecapsulationKey
        else .WrongLength .DecapsulationKey ps.EXPANDED_KEY_LEN input.len) ⦄ := by
  rw [strictCheck_bytes]
  refine spec_mono (from_expanded_spec input) fun result outcome => ?_
  generalize ExtraCoefficientCheck P _ = reduced, HashCheck P _ = hashed at outcome ⊢
  by_cases length : input.val.length = 768 * P.k + 96 <;> cases reduced <;> cases hashed <;>
    simpa [length] using outcome

omit [Implements ps P] in
/-- A seed that a key gives is one that makes that key. -/
theorem seed (valid : IsDecapsulationKey P key dk) :
    key.seed ps ⦃ r => ∀ seed ∈ r, ∃ ek, keyPairOf P seed.val = some (ek, dk) ⦄ := by
  step* [decapsulation.DecapsulationKey.seed] by simp
  simpa using valid.seed ‹_›

omit [Implements ps P] in
theorem encapsulation_key (valid : IsDecapsulationKey P key dk) :
    key.encapsulation_key ps ⦃ r =>
      IsEncapsulationKey P r (slice dk (384 * P.k) (768 * P.k + 32)) ⦄ := by
  obtain ⟨_, _, _, parts, _, public_key, _⟩ := valid.parts
  rw [(slices_eq P parts).2.1]
  exact spec_ok.2 public_key

theorem to_expanded [Cpu] (valid : IsDecapsulationKey P key dk) :
    key.to_expanded ps ⦃ expanded => expanded.as_bytes ps ⦃ r => bytes r.val = dk.toList ⦄ ⦄ := by
  rw [decapsulation.DecapsulationKey.to_expanded]
  each_arm
    step as ⟨_, _, _, size, back⟩
    step with encode_spec valid size as ⟨_, encoded⟩
    refine spec_ok.2 (spec_mono (Buffers.as_slice _) fun _ same => ?_)
    rw [same.1, back _ (length_of_bytes encoded), encoded]

/-- Algorithm 18, with its implicit rejection. -/
theorem decapsulate [Cpu] (valid : IsDecapsulationKey P key dk) (c : values.Ciphertext ps) :
    key.decapsulate ps c ⦃ secret =>
      Decaps_internal P dk (ciphertextOf P c) = some (firstBytes 32 secret._0.val) ⦄ := by
  rw [Decaps_internal_eq, decapsulation.DecapsulationKey.decapsulate]
  each_arm
    exact spec_bind (ciphertext_as_bytes c) fun _ same =>
      spec_mono (decapsulate_on_spec _ valid same) fun _ secret => by rw [firstBytes_eq secret]

/-! ## The hypotheses can be met -/

omit [Implements ps P] in
/-- A clone is the same key, so it keeps the invariant. -/
theorem clone (ofSet) (ofVector) :
    decapsulation.DecapsulationKey.Clone.clone ofSet ps ofVector key = ok key ∧
    encapsulation.EncapsulationKey.Clone.clone ofSet ps key.public = ok key.public :=
  ⟨rfl, rfl⟩

/-- From any seed, on any processor, every function that takes a key can be called. -/
example [Cpu] (input : Array U8 64#usize) (m : Array U8 32#usize) :
    (do let key ← decapsulation.DecapsulationKey.from_seed ps input
        let ek ← key.encapsulation_key ps
        let _ ← ek.as_bytes ps
        let _ ← encapsulation.EncapsulationKey.PartialEq.eq ps ek ek
        let _ ← key.seed ps
        let _ ← key.to_expanded ps
        let (c, _) ← ek.encapsulate_deterministic ps m
        key.decapsulate ps c) ⦃ _ => True ⦄ := by
  step [from_seed] as ⟨_, generated⟩
  obtain ⟨_, _, _, valid, _⟩ := generated
  step* [encapsulation_key, encapsulation_key_as_bytes, encapsulation_key_eq, seed, to_expanded,
    encapsulate_deterministic, decapsulate]

end Proofs.MLKEM
