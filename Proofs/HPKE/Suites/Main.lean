import Proofs.HPKE.AnyKem
import Proofs.HPKE.Main

/-!
# HPKE's suites

Every KEM, KDF and AEAD that the library offers, by type or at run time, meets the contract that the
theorems of `HPKE/Main.lean` ask for, with the standard's algorithm of the same identifier. `[Cpu]`
is any processor. `kemOf`, `kdfOf` and `aeadOf` give that algorithm for a choice made at run time.
-/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.aead hpke.kdf hpke.kem hpke.kem.any hpke.kem.dhkem hpke.suite mlkem.params
open Spec
open Spec.HPKE (KEM KDF AEAD)
open Proofs.MLKEM (IsChecked Implements)

/-! ## Identifiers -/

/-- `result` is the algorithm `found`, or the error for an identifier that has none. -/
def Finds {α β : Type} (input : error.Input) (id : U16) (meaning : α → β) (found : Option β)
    (result : Except error.Error α) : Prop :=
  match found with
  | some algorithm => ∃ a, result = .ok a ∧ meaning a = algorithm
  | none => result = .error (.UnknownAlgorithm input id)

private theorem finds_cons {α β : Type} {input a b m} {id code : U16} {rest : List β}
    {meaning : α → β} (key : β → Nat) (named : code.val = key b) (same : meaning a = b)
    (later : Result.spec m (Finds input id meaning (rest.find? (key · = id.val)))) :
    (if id = code then ok (.ok a) else m).spec
      (Finds input id meaning ((b :: rest).find? (key · = id.val))) := by
  by_cases found : id = code
  · rw [if_pos found, List.find?_cons_of_pos (by simp [found, named])]
    exact spec_ok.2 ⟨a, rfl, same⟩
  · rwa [if_neg found, List.find?_cons_of_neg (by simpa [← named, UScalar.eq_iff_val_eq, eq_comm]
      using found)]

theorem kem_from_id (id : U16) :
    (AnyKem.from_id id).spec (Finds .KemId id kemOf (KEM.all.find? (·.id = id.val))) := by
  repeat refine finds_cons KEM.id (by rfl) (by rfl) ?_
  exact spec_ok.2 rfl

theorem kdf_from_id (id : U16) :
    (AnyKdf.from_id id).spec (Finds .KdfId id kdfOf (KDF.all.find? (·.id = id.val))) := by
  repeat refine finds_cons KDF.id (by rfl) (by rfl) ?_
  exact spec_ok.2 rfl

theorem aead_from_id (id : U16) :
    (AnyAead.from_id id).spec (Finds .AeadId id aeadOf (AEAD.all.find? (·.id = id.val))) := by
  repeat refine finds_cons AEAD.id (by rfl) (by rfl) ?_
  exact spec_ok.2 rfl

/-- The standard's suite for one that is chosen at run time. -/
abbrev suiteOf (s : Suite AnyKem AnyKdf AnyAead) : HPKE.Suite :=
  ⟨kemOf s.kem, kdfOf s.kdf, aeadOf s.aead⟩

/-- The error names the first identifier that is unknown. -/
theorem from_ids (kem_id kdf_id aead_id : U16) : Suite.from_ids kem_id kdf_id aead_id ⦃ result =>
    Returns [(.UnknownSuite,
        if (KEM.all.find? (·.id = kem_id.val)).isNone then .UnknownAlgorithm .KemId kem_id
        else if (KDF.all.find? (·.id = kdf_id.val)).isNone then .UnknownAlgorithm .KdfId kdf_id
        else .UnknownAlgorithm .AeadId aead_id)]
      result (HPKE.Suite.ofIds kem_id.val kdf_id.val aead_id.val) (suiteOf · = ·) ⦄ := by
  rw [HPKE.Suite.ofIds]
  refine spec_bind (kem_from_id kem_id) fun _ => ?_
  obtain _ | _ := KEM.all.find? _
  · rintro rfl
    exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  rintro ⟨_, rfl, rfl⟩
  refine spec_bind (kdf_from_id kdf_id) fun _ => ?_
  obtain _ | _ := KDF.all.find? _
  · rintro rfl
    exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  rintro ⟨_, rfl, rfl⟩
  refine spec_bind (aead_from_id aead_id) fun _ => ?_
  obtain _ | _ := AEAD.all.find? _
  · rintro rfl
    exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  rintro ⟨_, rfl, rfl⟩
  exact spec_ok.2 (.inl ⟨_, _, rfl, rfl, rfl⟩)

theorem kdf_ids {a b c d e} (any : AnyKdf) :
    HkdfSha256.Kdf.id a = ok KDF.HKDF_SHA256.id#u16 ∧
    HkdfSha384.Kdf.id b = ok KDF.HKDF_SHA384.id#u16 ∧
    HkdfSha512.Kdf.id c = ok KDF.HKDF_SHA512.id#u16 ∧
    Shake128.Kdf.id d = ok KDF.SHAKE128.id#u16 ∧
    Shake256.Kdf.id e = ok KDF.SHAKE256.id#u16 ∧
    AnyKdf.Kdf.id any = ok (kdfOf any).id#u16 :=
  ⟨rfl, rfl, rfl, rfl, rfl, by cases any <;> rfl⟩

theorem aead_ids {a b c d} (any : AnyAead) :
    Aes128Gcm.Aead.id a = ok AEAD.AES_128_GCM.id#u16 ∧
    Aes256Gcm.Aead.id b = ok AEAD.AES_256_GCM.id#u16 ∧
    hpke.aead.ChaCha20Poly1305.Aead.id c = ok AEAD.ChaCha20Poly1305.id#u16 ∧
    ExportOnly.Aead.id d = ok AEAD.Export_only.id#u16 ∧
    AnyAead.Aead.id any = ok (aeadOf any).id#u16 :=
  ⟨rfl, rfl, rfl, rfl, by cases any <;> rfl⟩

/-- The results of `id`, `encapsulation_len` and `randomness_len` are those of `kem`. -/
def Reports (kem : KEM) (id : Result U16) (enc random : Result Usize) : Prop :=
  id ⦃ r => r.val = kem.id ⦄ ∧ enc ⦃ r => r.val = kem.Nenc ⦄ ∧ random ⦃ r => r.val = kem.Nrandom ⦄

variable [Cpu]

theorem dhkem_reports (k) : Reports .DHKEM_X25519 (DhKemX25519.Kem.id k)
    (DhKemX25519.Kem.encapsulation_len k) (DhKemX25519.Kem.randomness_len k) :=
  ⟨(dhkem_x25519 (k := k)).id, (dhkem_x25519 (k := k)).lengths⟩

theorem mlkem512_reports (k) : Reports (.ML_KEM .ML_KEM_512) (MlKem512.Kem.id k)
    (MlKem512.Kem.encapsulation_len k) (MlKem512.Kem.randomness_len k) :=
  ⟨(mlkem512 (k := k)).id, (mlkem512 (k := k)).lengths⟩

theorem mlkem768_reports (k) : Reports (.ML_KEM .ML_KEM_768) (MlKem768.Kem.id k)
    (MlKem768.Kem.encapsulation_len k) (MlKem768.Kem.randomness_len k) :=
  ⟨(mlkem768 (k := k)).id, (mlkem768 (k := k)).lengths⟩

theorem mlkem1024_reports (k) : Reports (.ML_KEM .ML_KEM_1024) (MlKem1024.Kem.id k)
    (MlKem1024.Kem.encapsulation_len k) (MlKem1024.Kem.randomness_len k) :=
  ⟨(mlkem1024 (k := k)).id, (mlkem1024 (k := k)).lengths⟩

theorem xwing_reports (k) : Reports .MLKEM768_X25519 (xwing.XWing.Kem.id k)
    (xwing.XWing.Kem.encapsulation_len k) (xwing.XWing.Kem.randomness_len k) :=
  ⟨(hybrid (k := k)).id, (hybrid (k := k)).lengths⟩

theorem any_kem_reports (k) : Reports (kemOf k) (AnyKem.Kem.id k)
    (AnyKem.Kem.encapsulation_len k) (AnyKem.Kem.randomness_len k) :=
  ⟨any_kem.id, any_kem.lengths⟩

/-! ## The contracts are met -/

/-- Both contracts of a KEM. -/
abbrev Offers {K : Type} (ops : Kem K) (kem : KEM)
    (IsPublic : ops.toOperations.PublicKey → Bytes kem.Npk → Prop)
    (IsPrivate : ops.toOperations.PrivateKey → Bytes kem.Nsk → Prop) : Prop :=
  ∀ k, Encapsulates ops k kem IsPublic IsPrivate ∧ HasKeys ops k kem IsPublic IsPrivate

theorem suites_by_type :
    (Offers DhKemX25519.Kem .DHKEM_X25519 IsDHPublic IsDHPrivate ∧
      Offers MlKem512.Kem (.ML_KEM .ML_KEM_512) (IsChecked .ML_KEM_512) (IsSeeded .ML_KEM_512) ∧
      Offers MlKem768.Kem (.ML_KEM .ML_KEM_768) (IsChecked .ML_KEM_768) (IsSeeded .ML_KEM_768) ∧
      Offers MlKem1024.Kem (.ML_KEM .ML_KEM_1024) (IsChecked .ML_KEM_1024) (IsSeeded .ML_KEM_1024) ∧
      Offers xwing.XWing.Kem .MLKEM768_X25519 XWing.IsPublic XWing.IsPrivate) ∧
    (Derives HkdfSha256.Kdf {} .HKDF_SHA256 ∧ Derives HkdfSha384.Kdf {} .HKDF_SHA384 ∧
      Derives HkdfSha512.Kdf {} .HKDF_SHA512 ∧ Derives Shake128.Kdf {} .SHAKE128 ∧
      Derives Shake256.Kdf {} .SHAKE256) ∧
    Seals Aes128Gcm.Aead {} .AES_128_GCM ∧ Seals Aes256Gcm.Aead {} .AES_256_GCM ∧
      Seals hpke.aead.ChaCha20Poly1305.Aead {} .ChaCha20Poly1305 ∧
      Seals ExportOnly.Aead {} .Export_only := by
  and_intros <;> first | infer_instance | exact fun _ => ⟨inferInstance, inferInstance⟩

theorem suites_at_run_time (s : Suite AnyKem AnyKdf AnyAead) :
    Encapsulates AnyKem.Kem s.kem (suiteOf s).kem (IsAnyPublic s.kem) (IsAnyPrivate s.kem) ∧
    HasKeys AnyKem.Kem s.kem (suiteOf s).kem (IsAnyPublic s.kem) (IsAnyPrivate s.kem) ∧
    Derives AnyKdf.Kdf s.kdf (suiteOf s).kdf ∧ Seals AnyAead.Aead s.aead (suiteOf s).aead :=
  ⟨any_kem, any_keys, any_kdf, any_aead⟩

/-! ## Keys that no suite made

X-Wing's invariants are those of `XWing/Main.lean`. A key of a run-time suite is one of the others,
in the variant of its KEM. -/

omit [Cpu] in
theorem x25519_keys (pk : x25519.PublicKey) {key : x25519.PrivateKey}
    (valid : Proofs.X25519.Valid key) :
    IsDHPublic pk (firstBytes 32 pk._0.val) ∧ IsDHPrivate key (firstBytes 32 key.bytes.val) :=
  ⟨bytes_firstBytes pk._0.property, valid, rfl⟩

section MLKEM

open mlkem.decapsulation mlkem.encapsulation

variable {T : Type} {ps : ParameterSet T} {P : Spec.MLKEM.ParameterSet} [Implements ps P]

attribute [local irreducible] Spec.MLKEM.HashCheck Spec.MLKEM.ModulusCheck

theorem mlkem_from_bytes (input : Slice U8) : EncapsulationKey.from_bytes ps input ⦃ result =>
    ∀ key, result = .ok key → IsChecked P key (firstBytes _ input.val) ⦄ := by
  refine spec_mono (MLKEM.checked_from_bytes input) ?_
  rintro _ parsed key rfl
  repeat' split at parsed
  · obtain ⟨_, ⟨⟩, valid⟩ := parsed
    exact valid
  all_goals cases parsed

omit [Cpu] [Implements ps P] in
/-- `from_seed` and `from_seed_slice` give `IsGenerated`. -/
theorem mlkem_from_seed {seed : Array U8 64#usize} {key : DecapsulationKey ps}
    (generated : MLKEM.IsGenerated P seed.val key) : IsSeeded P key (firstBytes 64 seed.val) :=
  isSeeded_of_generated generated seed.property

/-- The draft has no name for a key without its seed, so `expandedKEM` stands in for its KEM. -/
theorem mlkem_from_expanded (input : Slice U8) : DecapsulationKey.from_expanded ps input ⦃ result =>
    ∀ key, result = .ok key →
      IsExpanded P key (firstBytes _ input.val) ∧ key.seed ps = ok none ⦄ := by
  refine spec_mono (MLKEM.from_expanded_spec input) ?_
  generalize firstBytes _ input.val = dk
  rintro _ parsed key rfl
  split at parsed
  case isFalse => cases parsed
  split at parsed
  case isFalse => cases parsed
  next checks =>
    obtain ⟨_, ⟨⟩, valid, seedless⟩ := parsed
    have embedded := (spec_ok (x := key.public)).1 (MLKEM.encapsulation_key valid)
    exact ⟨⟨⟨embedded, (Bool.and_eq_true_iff.1 checks.1).2⟩, valid⟩, seedless⟩

theorem expanded_by_type :
    Encapsulates MlKem512.Kem {} (expandedKEM .ML_KEM_512) (IsChecked _) (IsExpanded _) ∧
    Encapsulates MlKem768.Kem {} (expandedKEM .ML_KEM_768) (IsChecked _) (IsExpanded _) ∧
    Encapsulates MlKem1024.Kem {} (expandedKEM .ML_KEM_1024) (IsChecked _) (IsExpanded _) :=
  ⟨mlkem512_expanded, mlkem768_expanded, mlkem1024_expanded⟩

theorem expanded_at_run_time :
    Encapsulates AnyKem.Kem .MlKem512 (expandedKEM .ML_KEM_512) (IsAnyPublic .MlKem512)
      (Wrapped .MlKem512 (IsExpanded .ML_KEM_512)) ∧
    Encapsulates AnyKem.Kem .MlKem768 (expandedKEM .ML_KEM_768) (IsAnyPublic .MlKem768)
      (Wrapped .MlKem768 (IsExpanded .ML_KEM_768)) ∧
    Encapsulates AnyKem.Kem .MlKem1024 (expandedKEM .ML_KEM_1024) (IsAnyPublic .MlKem1024)
      (Wrapped .MlKem1024 (IsExpanded .ML_KEM_1024)) :=
  ⟨to_mlkem512.encapsulates mlkem512_expanded, to_mlkem768.encapsulates mlkem768_expanded,
    to_mlkem1024.encapsulates mlkem1024_expanded⟩

end MLKEM

variable {F A : Type} {kdfOps : Kdf F} {aeadOps : Aead A}

/-- A key of X25519 is written as it is kept. `x25519::PrivateKey::new` does not clamp it, so for
such a key this differs from `SerializePrivateKey`. -/
theorem x25519_to_bytes {s key} :
    Suite.private_key_to_bytes DhKemX25519.Kem kdfOps aeadOps s key = ok (some key.bytes.to_slice) ∧
      (AnyPrivateKey.DhKemX25519 key).as_bytes = ok (some key.bytes.to_slice) :=
  ⟨rfl, rfl⟩

/-- A key without its seed cannot be written out. -/
theorem seedless_to_bytes {s₁ s₂ s₃ a b c} :
    (a.seed _ = ok none → Suite.private_key_to_bytes MlKem512.Kem kdfOps aeadOps s₁ a = ok none ∧
      (AnyPrivateKey.MlKem512 a).as_bytes = ok none) ∧
    (b.seed _ = ok none → Suite.private_key_to_bytes MlKem768.Kem kdfOps aeadOps s₂ b = ok none ∧
      (AnyPrivateKey.MlKem768 b).as_bytes = ok none) ∧
    (c.seed _ = ok none → Suite.private_key_to_bytes MlKem1024.Kem kdfOps aeadOps s₃ c = ok none ∧
      (AnyPrivateKey.MlKem1024 c).as_bytes = ok none) := by
  and_intros <;> exact fun seedless =>
    and_self_iff.2 (spec_eq_iff.1 (spec_bind (spec_eq_iff.2 seedless) (by rintro _ rfl; simp)))

/-! ## The keys of a run-time suite -/

variable {s : Suite AnyKem F A} {k other : AnyKem} {recipient : AnyPublicKey} {key : AnyPrivateKey}

omit [Cpu] in
theorem any_public_kem : recipient.kem = ok (match recipient with
    | .DhKemX25519 _ => .DhKemX25519 | .MlKem512 _ => .MlKem512 | .MlKem768 _ => .MlKem768
    | .MlKem1024 _ => .MlKem1024 | .XWing _ => .XWing) := by
  cases recipient <;> rfl

omit [Cpu] in
theorem any_private_kem : key.kem = ok (match key with
    | .DhKemX25519 _ => .DhKemX25519 | .MlKem512 _ => .MlKem512 | .MlKem768 _ => .MlKem768
    | .MlKem1024 _ => .MlKem1024 | .XWing _ => .XWing) := by
  cases key <;> rfl

omit [Cpu] in
/-- A clone is the same key, so it keeps the invariant. -/
theorem any_clone : AnyPrivateKey.Clone.clone key = ok key ∧
    AnyPublicKey.Clone.clone recipient = ok recipient :=
  ⟨by cases key <;> rfl, by cases recipient <;> rfl⟩

theorem any_public_as_bytes {pk} (valid : IsAnyPublic k recipient pk) :
    recipient.as_bytes ⦃ r => bytes r.val = pk.toList ⦄ :=
  any_kem.public_bytes valid

theorem any_public_key {kem IsPublic IsPrivate sk}
    (contract : Encapsulates AnyKem.Kem k kem IsPublic IsPrivate) (valid : IsPrivate key sk) :
    key.public_key ⦃ r => IsPublic r (kem.pk sk) ⦄ :=
  contract.public_of valid

theorem any_private_as_bytes {sk} (valid : IsAnyPrivate k key sk) :
    key.as_bytes ⦃ r => ∃ B, r.map (bytes ·.val) = some B.toList ∧
      (kemOf k).SerializePrivateKey B = (kemOf k).SerializePrivateKey sk ⦄ :=
  have ⟨B, stored, same⟩ := any_keys.private_bytes valid
  spec_mono stored fun _ written => ⟨B, written, same⟩

/-- These three take a key of any KEM, whichever the suite has. -/
theorem any_suite_keys : s.public_key AnyKem.Kem kdfOps aeadOps key = key.public_key ∧
    s.private_key_to_bytes AnyKem.Kem kdfOps aeadOps key = key.as_bytes ∧
    s.public_key_to_bytes AnyKem.Kem kdfOps aeadOps recipient = recipient.as_bytes :=
  ⟨rfl, rfl, rfl⟩

/-- The first key that is for another KEM is an error. -/
theorem sender_wrong_kem {info mode randomness psk} (differs : other ≠ s.kem)
    (stranger : recipient.kem = ok other ∨ recipient.kem = ok s.kem ∧
      (mode = .Auth key ∨ mode = .AuthPsk key psk) ∧ key.kem = ok other) :
    s.setup_sender_deterministic AnyKem.Kem kdfOps aeadOps recipient info mode randomness =
      ok (.error (.WrongKem (kemOf s.kem).id#u16 (kemOf other).id#u16)) := by
  obtain first | ⟨first, rfl | rfl, second⟩ := stranger
  · cases mode <;> simp only [Suite.setup_sender_deterministic, hpke.mode.Mode.parts, ok_bind,
      encap_wrong_kem differs (.inl first)]
  all_goals simp only [Suite.setup_sender_deterministic, hpke.mode.Mode.parts, ok_bind,
    encap_wrong_kem differs (.inr ⟨first, _, rfl, second⟩)]

theorem receiver_wrong_kem {enc info mode psk} {sender : AnyPublicKey} (differs : other ≠ s.kem)
    (stranger : key.kem = ok other ∨ key.kem = ok s.kem ∧
      (mode = .Auth sender ∨ mode = .AuthPsk sender psk) ∧ sender.kem = ok other) :
    s.setup_receiver AnyKem.Kem kdfOps aeadOps key enc info mode =
      ok (.error (.WrongKem (kemOf s.kem).id#u16 (kemOf other).id#u16)) := by
  obtain first | ⟨first, rfl | rfl, second⟩ := stranger
  · cases mode <;> simp only [Suite.setup_receiver, hpke.mode.Mode.parts, ok_bind,
      decap_wrong_kem differs (.inl first)]
  all_goals simp only [Suite.setup_receiver, hpke.mode.Mode.parts, ok_bind,
    decap_wrong_kem differs (.inr ⟨first, _, rfl, second⟩)]

/-- With any suite, on any processor, a derived key opens or refuses any input without a panic. -/
example (s : Suite AnyKem AnyKdf AnyAead) (ikm enc info aad buffer : Slice U8) :
    (do let key ← s.derive_key AnyKem.Kem AnyKdf.Kdf AnyAead.Aead ikm
        s.open AnyKem.Kem AnyKdf.Kdf AnyAead.Aead key enc info .Base aad buffer) ⦃ _ => True ⦄ :=
  spec_bind (derive_key (suite := suiteOf s) (keys := any_keys) ikm) fun _ ⟨_, _, valid, _⟩ =>
    spec_mono (open_single (suite := suiteOf s) (kem := any_kem) valid .base enc info aad buffer)
      fun _ _ => trivial

end Proofs.HPKE
