import Aeneas.Extracted.HPKE.Suite
import Proofs.HPKE.Context.Main
import Proofs.HPKE.Kem
import Proofs.MLKEM.Checks

/-!
# HPKE

Each public function of `qedcrypt::hpke` returns what RFC 9180 and the drafts say, without a panic.
`Context/Main.lean` has the methods of the contexts, and `Suites/Main.lean` shows that every suite
offered meets the contracts below, on any processor. `Outcomes.lean` defines `Returns`, `IsMode`,
`Encloses` and the tables of errors.

`Encapsulates`, `Derives` and `Seals` say that the three parts of the library's suite `s` are those
of the standard's `suite`, and `HasKeys` that its keys are written alike. `IsPublic key pk` and
`IsPrivate key sk` say that `key` stands for the standard's key. None of these definitions matters
to a caller: every constructor of a key establishes them.
-/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.kem hpke.mode hpke.suite Spec
open Spec.HPKE (ModeInputs SetupS SetupR)

/-! ## Modes and encapsulations -/

/-- Any length but zero, so that every mode passes `VerifyPSKInputs`. -/
theorem psk_new (key id : Slice U8) : Psk.new key id ⦃ result =>
    if key.val = [] then result = .error (.TooShort .Psk 1#usize key.len)
    else if id.val = [] then result = .error (.TooShort .PskId 1#usize id.len)
    else result = .ok ⟨key, id⟩ ∧ IsPsk ⟨key, id⟩ ⦄ := by
  simp only [Psk.new, AEAD.check_minimum_eq, ok_bind, IsPsk]
  cases key.val <;> cases id.val <;> simp

theorem mode_clone {Key : Type} (mode : Mode Key) : Mode.Clone.clone Key mode = ok mode := rfl

theorem encapsulation_clone (enc : Encapsulation) : Encapsulation.Clone.clone enc = ok enc := rfl

/-- A sender establishes `Encloses` for the encapsulation that it returns. -/
theorem encapsulation_as_bytes {enc : Encapsulation} {B : List Byte} (valid : Encloses enc B) :
    enc.as_bytes ⦃ r => bytes r.val = B ⦄ :=
  valid

theorem encapsulation_eq {a b : Encapsulation} {A B : List Byte} (left : Encloses a A)
    (right : Encloses b B) : Encapsulation.PartialEq.eq a b ⦃ equal => equal ↔ A = B ⦄ := by
  have sizes := And.intro left.length right.length
  refine spec_ite (fun _ => spec_bind left fun x first => spec_bind right fun y second => ?_)
    fun _ => spec_ok.2 ⟨nofun, fun same => by subst same; scalar_tac⟩
  subst first second
  refine spec_bind (ConstantTime.equal_mask_correct x y (by scalar_tac)) fun _ mask => ?_
  rw [bytes_inj, ← Slice.ext_iff]
  split at mask <;> subst mask <;> simpa +decide

variable {K F A : Type} {kemOps : Kem K} {kdfOps : hpke.kdf.Kdf F} {aeadOps : hpke.aead.Aead A}
  {s : Suite K F A} {suite : HPKE.Suite}
  {IsPublic : kemOps.toOperations.PublicKey → suite.PublicKey → Prop}
  {IsPrivate : kemOps.toOperations.PrivateKey → suite.PrivateKey → Prop}
  {recipient : kemOps.toOperations.PublicKey} {key : kemOps.toOperations.PrivateKey}
  {pkR : suite.PublicKey} {skR : suite.PrivateKey}

theorem suite_new (kem : K) (kdf : F) (aead : A) :
    Suite.new kemOps kdfOps aeadOps kem kdf aead = ok { kem, kdf, aead } :=
  rfl

/-! ## Keys -/

section Keys

variable [keys : HasKeys kemOps s.kem suite.kem IsPublic IsPrivate]
include keys

theorem derive_key (ikm : Slice U8) : s.derive_key kemOps kdfOps aeadOps ikm ⦃ key =>
    ∃ sk, suite.kem.DeriveKeyPair (bytes ikm.val) = .ok (sk, suite.kem.pk sk) ∧ IsPrivate key sk ∧
      s.private_key_to_bytes kemOps kdfOps aeadOps key ⦃ r =>
        r.map (bytes ·.val) = some (suite.kem.SerializePrivateKey sk).toList ⦄ ⦄ :=
  keys.derive_key ikm

theorem private_key_from_bytes (input : Slice U8) :
    s.private_key_from_bytes kemOps kdfOps aeadOps input ⦃ result =>
      Returns [(.DeserializeError, privateKeyError suite.kem input)] result
        (suite.kem.DeserializePrivateKey (bytes input.val)) fun key sk => IsPrivate key sk ∧
          s.private_key_to_bytes kemOps kdfOps aeadOps key ⦃ r =>
            r.map (bytes ·.val) = some sk.toList ⦄ ⦄ := by
  refine spec_mono (keys.parse_private input) fun _ => ?_
  rw [HPKE.KEM.DeserializePrivateKey, MLKEM.typeCheck_bytes]
  split
  · exact fun ⟨key, parsed, valid⟩ => .inl ⟨key, _, parsed, rfl, valid⟩
  · exact fun refused => .inr ⟨_, _, refused, rfl, .head _, trivial⟩

/-- `SerializePrivateKey` changes only a key of X25519, which it clamps. The two theorems above show
that a suite's own keys are written clamped. For other keys of X25519, see `x25519_to_bytes`. -/
theorem private_key_to_bytes (valid : IsPrivate key skR) :
    s.private_key_to_bytes kemOps kdfOps aeadOps key ⦃ r => ∃ B : suite.PrivateKey,
      r.map (bytes ·.val) = some B.toList ∧
        suite.kem.SerializePrivateKey B = suite.kem.SerializePrivateKey skR ⦄ :=
  have ⟨B, stored, same⟩ := keys.private_bytes valid
  spec_mono stored fun _ written => ⟨B, written, same⟩

/-- The library refuses at once a key that the standard refuses at each encapsulation. -/
theorem public_key_from_bytes (input : Slice U8) :
    s.public_key_from_bytes kemOps kdfOps aeadOps input ⦃ result =>
      match suite.kem.DeserializePublicKey (bytes input.val) with
      | .ok pk => (∃ key, result = .ok key ∧ IsPublic key pk) ∨
        result = .error (.UnreducedCoefficient .EncapsulationKey) ∧
          ∀ random, suite.kem.Encap pk random = .error .EncapError
      | .error _ => result = .error (publicKeyError suite.kem input) ⦄ := by
  have parses := keys.parse_public input
  rw [HPKE.KEM.DeserializePublicKey, MLKEM.typeCheck_bytes]
  by_cases length : input.val.length = suite.kem.Npk <;>
    simp only [length, if_true, if_false] at parses ⊢ <;> exact parses

end Keys

/-! ## An error in setting up ends a single-shot call -/

theorem sender_stops {info mode randomness e}
    (refused : s.setup_sender_deterministic kemOps kdfOps aeadOps recipient info mode randomness =
      ok (.error e)) (data buffer : Slice U8) :
    s.seal_deterministic kemOps kdfOps aeadOps recipient info mode data buffer randomness =
      ok (.error e, buffer) ∧
    s.send_export_deterministic kemOps kdfOps aeadOps recipient info mode data buffer randomness =
      ok (.error e, buffer) := by
  simp only [Suite.seal_deterministic, Suite.send_export_deterministic, refused, ok_bind, and_self]

theorem receiver_stops {enc info mode e}
    (refused : s.setup_receiver kemOps kdfOps aeadOps key enc info mode = ok (.error e))
    (data buffer : Slice U8) :
    s.open kemOps kdfOps aeadOps key enc info mode data buffer = ok (.error e, buffer) ∧
    s.receive_export kemOps kdfOps aeadOps key enc info mode data buffer =
      ok (.error e, buffer) := by
  simp only [Suite.open, Suite.receive_export, refused, ok_bind, and_self]

variable [kem : Encapsulates kemOps s.kem suite.kem IsPublic IsPrivate]
include kem

theorem public_key (valid : IsPrivate key skR) :
    s.public_key kemOps kdfOps aeadOps key ⦃ r => IsPublic r (suite.kem.pk skR) ⦄ :=
  kem.public_of valid

theorem public_key_to_bytes (valid : IsPublic recipient pkR) :
    s.public_key_to_bytes kemOps kdfOps aeadOps recipient ⦃ r => bytes r.val = pkR.toList ⦄ :=
  kem.public_bytes valid

variable [derives : Derives kdfOps s.kdf suite.kdf] [seals : Seals aeadOps s.aead suite.aead]

/-! ## The sender -/

section Sender

variable {mode : Mode kemOps.toOperations.PrivateKey} {MODE : ModeInputs suite.PrivateKey}
  (valid : IsPublic recipient pkR) (same : IsMode IsPrivate mode MODE)
  (info randomness : Slice U8)
include valid same

/-- Section 5.1, in all four modes. -/
theorem setup_sender :
    s.setup_sender_deterministic kemOps kdfOps aeadOps recipient info mode randomness ⦃ result =>
      if randomness.val.length = suite.kem.Nrandom then
        Returns (senderErrors MODE info) result
          (SetupS suite MODE pkR (bytes info.val) (firstBytes _ randomness.val))
          fun (enc, sender) (ENC, ctx) => Encloses enc ENC.toList ∧ IsContext sender._0 ctx
      else result = .error (randomnessError suite.kem MODE.key.isSome randomness) ⦄ := by
  refine spec_bind (parts_spec same) fun (_, _, _) ⟨value, related, psk, psk_id, verified⟩ =>
    spec_bind (kem.encap valid related) fun (_, _) => ?_
  rw [Sends, HPKE.SetupS_eq, senderErrors, psk, psk_id]
  by_cases length : randomness.val.length = suite.kem.Nrandom <;>
    simp only [length, if_true, if_false]
  case neg => rintro rfl; exact spec_ok.2 rfl
  rintro (⟨secret, _, rfl, sent, shared, enclosed⟩ | ⟨_, _, rfl, sent, row, _⟩) <;> rw [sent]
  rotate_left
  · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_left _ row, trivial⟩)
  rw [HPKE.ok_bind, ← shared]
  simp only [mlkem.values.SharedSecret.as_bytes, ok_bind]
  refine spec_bind kem.id fun _ id => spec_bind (new_spec (role := .S)
    (secret := secret._0.to_slice) derives seals id value (by simp) verified) ?_
  rintro _ (⟨_, _, rfl, made, context⟩ | ⟨_, _, rfl, made, row, _⟩) <;> erw [made]
  · exact spec_ok.2 (.inl ⟨_, _, rfl, rfl, enclosed, context⟩)
  · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_right _ row, trivial⟩)

/-- Section 6.1. The last 16 bytes of `buffer` are room for the tag; if it has fewer, that is the
error unless setting up has one. -/
theorem seal_deterministic (aad buffer : Slice U8) :
    s.seal_deterministic kemOps kdfOps aeadOps recipient info mode aad buffer randomness
      ⦃ (result, output) =>
      let n := buffer.val.length - 16
      let random := firstBytes _ randomness.val
      if randomness.val.length ≠ suite.kem.Nrandom then
        result = .error (randomnessError suite.kem MODE.key.isSome randomness) ∧ output = buffer
      else if buffer.val.length < 16 then output = buffer ∧ ∃ e, result = .error e ∧
        match SetupS suite MODE pkR (bytes info.val) random with
        | .ok _ => e = .TooShort .Buffer 16#usize buffer.len
        | .error E => (E, e) ∈ senderErrors MODE info
      else Returns (senderErrors MODE info ++ sealErrors suite.aead aad.val.length n) result
        (HPKE.Seal suite MODE pkR (bytes info.val) (bytes aad.val)
          (bytes (buffer.val.take n)) random)
        (fun enc (ENC, ct) => Encloses enc ENC.toList ∧ bytes output.val = ct)
        (output = buffer) ⦄ := by
  refine spec_bind (setup_sender valid same info randomness) fun _ => ?_
  by_cases length : randomness.val.length = suite.kem.Nrandom <;>
    simp only [length, ne_eq, not_true_eq_false, not_false_eq_true, if_true, if_false]
  case neg => rintro rfl; exact spec_ok.2 ⟨rfl, rfl⟩
  rintro (⟨⟨_, _⟩, ⟨_, ctx⟩, rfl, made, enclosed, context⟩ | ⟨_, _, rfl, made, row, _⟩) <;>
    simp only [HPKE.Seal, made, HPKE.ok_bind]
  · refine spec_bind (seal_in_place context aad buffer) fun (_, _, _) => ?_
    rw [show ctx.seq = 0 from HPKE.SetupS_seq made]
    by_cases short : buffer.val.length < 16 <;> simp only [short, if_true, if_false]
    · rintro ⟨rfl, _, same⟩
      exact spec_ok.2 ⟨same, _, rfl, rfl⟩
    rintro (⟨_, _, rfl, sealed, same, _⟩ | ⟨_, _, rfl, sealed, row, _, same⟩) <;> rw [sealed]
    · exact spec_ok.2 (.inl ⟨_, _, rfl, rfl, enclosed, same⟩)
    · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_right _ row, same⟩)
  · split
    · exact spec_ok.2 ⟨rfl, _, rfl, row⟩
    · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_left _ row, rfl⟩)

/-- Section 6.2. -/
theorem send_export_deterministic (context buffer : Slice U8) :
    s.send_export_deterministic kemOps kdfOps aeadOps recipient info mode context buffer randomness
      ⦃ (result, output) =>
      if randomness.val.length = suite.kem.Nrandom then
        Returns (senderErrors MODE info ++ exportErrors (exportLimit suite.kdf) buffer) result
          (HPKE.SendExport suite MODE pkR (bytes info.val) (bytes context.val) buffer.val.length
            (firstBytes _ randomness.val))
          (fun enc (ENC, secret) => Encloses enc ENC.toList ∧ bytes output.val = secret.toList)
          (output = buffer)
      else result = .error (randomnessError suite.kem MODE.key.isSome randomness) ∧
        output = buffer ⦄ := by
  refine spec_bind (setup_sender valid same info randomness) fun _ => ?_
  by_cases length : randomness.val.length = suite.kem.Nrandom <;>
    simp only [length, if_true, if_false]
  case neg => rintro rfl; exact spec_ok.2 ⟨rfl, rfl⟩
  rintro (⟨⟨_, _⟩, ⟨_, _⟩, rfl, made, enclosed, valid⟩ | ⟨_, _, rfl, made, row, _⟩) <;>
    simp only [HPKE.SendExport, made, HPKE.ok_bind]
  rotate_left
  · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_left _ row, rfl⟩)
  refine spec_bind (sender_export valid context buffer) ?_
  rintro ⟨_, _⟩ (⟨_, _, rfl, exported, same⟩ | ⟨_, _, rfl, exported, row, same⟩) <;> rw [exported]
  · exact spec_ok.2 (.inl ⟨_, _, rfl, rfl, enclosed, same⟩)
  · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_right _ row, same⟩)

end Sender

/-! ## The receiver -/

variable {mode : Mode kemOps.toOperations.PublicKey} {MODE : ModeInputs suite.PublicKey}
  (valid : IsPrivate key skR) (same : IsMode IsPublic mode MODE) (enc info : Slice U8)
include valid same

/-- Section 5.1, in all four modes. -/
theorem setup_receiver : s.setup_receiver kemOps kdfOps aeadOps key enc info mode ⦃ result =>
    Returns (receiverErrors suite.kem MODE enc info) result
      (SetupR suite MODE (bytes enc.val) skR (bytes info.val))
      fun receiver ctx => IsContext receiver._0 ctx ⦄ := by
  refine spec_bind (parts_spec same) fun (_, _, _) ⟨value, related, psk, psk_id, verified⟩ =>
    spec_bind (kem.decap valid related) ?_
  rw [HPKE.SetupR_eq, receiverErrors, psk, psk_id]
  rintro _ (⟨secret, _, rfl, received, shared⟩ | ⟨_, _, rfl, received, row, _⟩) <;> rw [received]
  case inr => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_left _ row, trivial⟩)
  rw [HPKE.ok_bind, ← shared]
  simp only [mlkem.values.SharedSecret.as_bytes, ok_bind]
  refine spec_bind kem.id fun _ id => spec_bind (new_spec (role := .R)
    (secret := secret._0.to_slice) derives seals id value (by simp) verified) ?_
  rintro _ (⟨_, _, rfl, made, context⟩ | ⟨_, _, rfl, made, row, _⟩)
  · exact spec_ok.2 (.inl ⟨_, _, rfl, made, context⟩)
  · exact spec_ok.2 (.inr ⟨_, _, rfl, made, List.mem_append_right _ row, trivial⟩)

/-- Section 6.1. The message is returned, and left in the buffer before the tag. -/
theorem open_single (aad buffer : Slice U8) :
    s.open kemOps kdfOps aeadOps key enc info mode aad buffer ⦃ (result, output) =>
      Returns (receiverErrors suite.kem MODE enc info ++ bufferErrors suite.aead 0 aad buffer)
        result (HPKE.Open suite MODE (bytes enc.val) skR (bytes info.val) (bytes aad.val)
          (bytes buffer.val))
        (fun opened pt => bytes opened.val = pt ∧
          output.val = opened.val ++ buffer.val.drop (buffer.val.length - 16))
        (output = buffer) ⦄ := by
  refine spec_bind (setup_receiver valid same enc info) ?_
  rintro _ (⟨_, _, rfl, made, context⟩ | ⟨_, _, rfl, made, row, _⟩) <;> rw [HPKE.Open, made]
  case inr => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_left _ row, rfl⟩)
  refine spec_bind (open_in_place context aad buffer) ?_
  rw [HPKE.SetupR_seq made, HPKE.ok_bind]
  rintro ⟨_, _, _⟩ (⟨_, _, rfl, opened, same, left, _⟩ | ⟨_, _, rfl, opened, row, _, same⟩) <;>
    rw [opened]
  · exact spec_ok.2 (.inl ⟨_, _, rfl, rfl, same, left⟩)
  · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_right _ row, same⟩)

/-- Section 6.2. -/
theorem receive_export (context buffer : Slice U8) :
    s.receive_export kemOps kdfOps aeadOps key enc info mode context buffer ⦃ (result, output) =>
      Returns
        (receiverErrors suite.kem MODE enc info ++ exportErrors (exportLimit suite.kdf) buffer)
        result (HPKE.ReceiveExport suite MODE (bytes enc.val) skR (bytes info.val)
          (bytes context.val) buffer.val.length)
        (fun _ secret => bytes output.val = secret.toList) (output = buffer) ⦄ := by
  refine spec_bind (setup_receiver valid same enc info) ?_
  rintro _ (⟨_, _, rfl, made, valid⟩ | ⟨_, _, rfl, made, row, _⟩) <;> rw [HPKE.ReceiveExport, made]
  case inr => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, List.mem_append_left _ row, rfl⟩)
  exact spec_mono (receiver_export valid context buffer) fun _ => Or.imp_right
    fun ⟨e, E, result, expected, row, same⟩ =>
      ⟨e, E, result, expected, List.mem_append_right _ row, same⟩

end Proofs.HPKE
