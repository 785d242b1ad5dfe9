import Aeneas.Extracted.HPKE.Kdf
import Proofs.HPKE.Labeled

/-! # The contract of `Kdf`: the key schedule and export, and that each KDF meets it -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.kdf hpke.kdf.sealed Spec Proofs.HMAC Proofs.HKDF
open Spec.HPKE (KDF OneStageKDF TwoStageKDF KeySchedule VerifyPSKInputs)
open Proofs.XWing (bytes_front prefix_written)

/-- Nh. -/
def secretLength : KDF → Nat
  | .oneStage _ kdf => kdf.Nh
  | .twoStage _ kdf => kdf.Nh

variable {suite : HPKE.Suite} {role : HPKE.Role} {mode : HPKE.Mode} {inputs : Inputs}
  {secrets : Secrets} {suite_id context output : Slice U8} {ctx : HPKE.Context suite role}

/-- Each array of `secrets` starts with its secret in `ctx`. -/
structure Keeps (secrets : Secrets) (ctx : HPKE.Context suite role) : Prop where
  key : ctx.key.toList <+: bytes secrets.key.val
  nonce : ctx.base_nonce.toList <+: bytes secrets.base_nonce.val
  exporter : ctx.exporter_secret <+: bytes secrets.exporter.val
  length : ctx.exporter_secret.length = secretLength suite.kdf

/-- `inputs` are for this suite and mode. -/
structure Describes (inputs : Inputs) (suite : HPKE.Suite) (mode : HPKE.Mode) : Prop where
  id : bytes inputs.suite_id.val = suite.id
  value : byte inputs.mode = mode.value
  verified : VerifyPSKInputs mode (bytes inputs.psk.key.val) (bytes inputs.psk.id.val) = .ok ()
  sizes : inputs.key_len.val = suite.aead.Nk ∧ inputs.nonce_len.val = suite.aead.Nn ∧
    suite.aead.Nk ≤ 32 ∧ suite.aead.Nn ≤ 12 ∧ inputs.shared_secret.val.length ≤ 65535

/-- What `combine` must return. -/
abbrev Schedules (inputs : Inputs) (suite : HPKE.Suite) (role : HPKE.Role) (mode : HPKE.Mode)
    (r : Except error.Error Unit × Secrets) : Prop :=
  Returns (scheduleErrors (bytes inputs.psk.key.val) (bytes inputs.psk.id.val) inputs.info) r.1
    (KeySchedule suite role mode (bytes inputs.shared_secret.val) (bytes inputs.info.val)
      (bytes inputs.psk.key.val) (bytes inputs.psk.id.val))
    fun _ ctx => Keeps r.2 ctx ∧ ctx.seq = 0

/-- What `export` must return. -/
abbrev Exports (ctx : HPKE.Context suite role) (context output : Slice U8)
    (r : Except error.Error Unit × Slice U8) : Prop :=
  Returns (exportErrors (exportLimit suite.kdf) output) r.1
    (ctx.Export (bytes context.val) output.val.length)
    (fun _ secret => bytes r.2.val = secret.toList) (r.2 = output)

/-- The value `f` of a type that implements `Kdf` is the standard's `kdf`. -/
class Derives {F : Type} (ops : Kdf F) (f : F) (kdf : outParam KDF) : Prop where
  id : ops.id f ⦃ r => r.val = kdf.id ⦄
  combine : ∀ {suite role mode inputs secrets}, suite.kdf = kdf → Describes inputs suite mode →
    (ops.toOperations.combine f inputs secrets).spec (Schedules inputs suite role mode)
  «export» : ∀ {suite role suite_id secrets context output} {ctx : HPKE.Context suite role},
    suite.kdf = kdf → bytes suite_id.val = suite.id → Keeps secrets ctx →
    (ops.toOperations.export f suite_id secrets context output).spec (Exports ctx context output)

/-! ## Two stages -/

section TwoStages

variable {H : Type} {ops : hash.Hash H} {hash : Spec.HMAC.Hash} [computes : Computes ops hash]
  {id : Nat} (fits : hash.L ≤ 64) (form : suite.kdf = .twoStage id (.HKDF hash))
include fits form

theorem combine_two_stage_spec (given : Describes inputs suite mode) :
    (combine_two_stage ops inputs secrets).spec (Schedules inputs suite role mode) := by
  obtain ⟨id, value, verified, _, _, _, _, -⟩ := given
  have := computes.sizes.2.1
  refine spec_bind (hmac_new _) fun _ unsalted =>
    spec_bind (extract_spec (salt := []) (ascii "psk_id_hash") unsalted id) fun _ psk_id_hash =>
    spec_bind (extract_spec (salt := []) (ascii "info_hash") unsalted id) fun _ info_hash =>
    spec_bind as_slice_spec fun b ⟨second, _⟩ => spec_bind as_slice_spec fun c ⟨third, _⟩ =>
    spec_bind (extract_key_spec (ascii "secret") id) fun _ secret => ?_
  have context : bytes (Array.make 1#usize [inputs.mode]).to_slice.val ++ bytes b.val ++
      bytes c.val = (HPKE.extractSecret suite (.HKDF hash) mode (bytes inputs.shared_secret.val)
        (bytes inputs.info.val) (bytes inputs.psk.key.val) (bytes inputs.psk.id.val)).1 := by
    rw [second, third, psk_id_hash, info_hash, HPKE.extractSecret, ← value]
    rfl
  clear second third psk_id_hash info_hash
  step
  refine spec_bind (expand_short_spec (ascii "key") suite.aead.Nk secret id context
    (by scalar_tac)) ?_
  rintro ⟨_, _⟩ ⟨rfl, key, keyed, first⟩
  step
  refine spec_bind (expand_short_spec (ascii "base_nonce") suite.aead.Nn secret id context
    (by scalar_tac)) ?_
  rintro ⟨_, _⟩ ⟨rfl, nonce, nonced, second⟩
  step
  refine spec_bind (expand_short_spec (ascii "exp") (TwoStageKDF.HKDF hash).Nh secret id context
    (show _ = hash.L ∧ hash.L ≤ _ by scalar_tac)) ?_
  rintro ⟨_, _⟩ ⟨rfl, exporter, exported, third⟩
  refine spec_ok.2 (.inl ⟨_, ⟨key, nonce, 0, exporter.toList⟩, rfl, ?_,
    ⟨prefix_written first (by simpa), prefix_written second (by simpa),
      prefix_written third (by simpa), by rw [form]; exact Vector.length_toList⟩, rfl⟩)
  simp only [HPKE.extractSecret] at keyed nonced exported
  simp only [KeySchedule, verified, form, HPKE.CombineSecrets_TwoStage, HPKE.extractSecret, keyed,
    nonced, exported, HPKE.ok_bind]
  rfl

theorem export_two_stage_spec (id : bytes suite_id.val = suite.id) (kept : Keeps secrets ctx) :
    (export_two_stage ops suite_id secrets context output).spec (Exports ctx context output) := by
  have size := computes.sizes.2.1
  have length : _ = hash.L := kept.length.trans (congrArg _ form)
  step [export_two_stage] as ⟨prk, part⟩
  have same : bytes prk.val = ctx.exporter_secret :=
    part ▸ bytes_front kept.exporter (length.trans size.symm)
  refine spec_bind (hkdf_from_prk prk) fun _ parsed => ?_
  rw [same, if_pos (Nat.le_of_eq length.symm)] at parsed
  obtain ⟨_, rfl, key⟩ := parsed
  unfold Exports HPKE.Context.Export
  rw [form]
  exact expand_spec (ascii "sec") key id (by simp)

end TwoStages

/-! ## One stage -/

section OneStage

/-- Copies a part of the string at the start of `secret` to the start of `target`. -/
private theorem copy_part_spec {β : Type} {n : Usize} {total ℓ a b lo hi len : Nat}
    {secret : List U8} {target : Array U8 n} {B : Bytes total}
    {room part : Slice U8} {rest : Slice U8 → Result β} {post : β → Prop}
    (start : B.toList <+: bytes secret) (h : a + ℓ = b ∧ b ≤ total)
    (ends : lo = a ∧ hi = b ∧ len = ℓ ∧ ℓ ≤ n.val)
    (free : room.val = target.val.slice 0 len) (cut : part.val = secret.slice lo hi)
    (next : (slice B a b h).toList <+: bytes (target.setSlice 0#usize part).val →
      (rest part).spec post) : (room.copy_from_slice part >>= rest).spec post := by
  have same : bytes part.val = (slice B a b h).toList :=
    bytes_part (lo := lo) (hi := hi) (bytes_front start Vector.length_toList) h
      (by rw [cut, AEAD.slice_slice, Nat.zero_add, Nat.zero_add, Nat.min_eq_right (by omega)])
      (by omega)
  have := length_of_bytes same
  clear cut
  exact spec_bind (Slice.copy_from_slice_spec (by scalar_tac)) fun _ copied =>
    copied ▸ next (prefix_written same (by simpa using ends.2.2.2))

variable {X : Type} {ops : hpke.labeled.Xof X} {kdf : OneStageKDF} {strength : Usize} {id : Nat}
  (squeezes : Squeezes ops kdf) (size : strength.val = kdf.Nh ∧ kdf.Nh ≤ 64)
  (form : suite.kdf = .oneStage id kdf)
include squeezes size form

theorem combine_one_stage_spec (given : Describes inputs suite mode) :
    (combine_one_stage ops strength inputs secrets).spec (Schedules inputs suite role mode) := by
  obtain ⟨id, value, verified, _, _, _, _, shared⟩ := given
  unfold Schedules
  simp only [combine_one_stage, check_prefixable_eq, ok_bind, KeySchedule, verified, form,
    HPKE.CombineSecrets_OneStage, lengthPrefixed_bytes, HPKE.ok_bind, if_pos shared, scheduleErrors,
    length_bytes, ← Nat.not_le, ite_not]
  by_cases psk : inputs.psk.key.val.length ≤ 65535 <;> simp only [psk, if_true, if_false]
  case neg => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  by_cases psk_id : inputs.psk.id.val.length ≤ 65535 <;> simp only [psk_id, if_true, if_false]
  case neg => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  by_cases info : inputs.info.val.length ≤ 65535 <;> simp only [info, if_true, if_false]
  case neg => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  step as ⟨nonce_end, _⟩
  refine spec_bind length_prefix_spec fun _ a => spec_bind length_prefix_spec fun _ b =>
    spec_bind length_prefix_spec fun _ c => spec_bind length_prefix_spec fun _ d => ?_
  step
  step as ⟨_, room⟩
  refine spec_bind (derive_spec (ascii "secret") (suite.aead.Nk + suite.aead.Nn + kdf.Nh) squeezes
    id (by scalar_tac)) fun filled ⟨secret, derived, same⟩ => ?_
  simp only [joined, Array.val_to_slice, Array.val_make, List.flatMap_cons, List.flatMap_nil, a psk,
    b shared, c psk_id, d info, bytes_cons, bytes_nil, value, List.append_nil] at derived
  simp only [HPKE.ok_bind, List.append_assoc, derived]
  have start : _ <+: bytes ((List.replicate 108 0#u8).setSlice 0 filled.val) :=
    prefix_written (a := .repeat 108#usize 0#u8) same (by simp; omega)
  clear a b c d derived same room psk psk_id info shared
  step as ⟨_, free⟩
  step as ⟨_, cut⟩
  refine copy_part_spec (ℓ := suite.aead.Nk) (a := 0) (b := suite.aead.Nk) start (by omega)
    (by scalar_tac) free cut fun key => ?_
  clear free cut
  step as ⟨_, free⟩
  step as ⟨_, cut⟩
  refine copy_part_spec (ℓ := suite.aead.Nn) (a := suite.aead.Nk) start ⟨rfl, by omega⟩
    (by scalar_tac) free cut fun nonce => ?_
  clear free cut
  step as ⟨_, free⟩
  step
  step as ⟨_, cut⟩
  refine copy_part_spec (ℓ := kdf.Nh) (a := suite.aead.Nk + suite.aead.Nn) start ⟨rfl, by omega⟩
    (by scalar_tac) free cut fun exporter => spec_bind AEAD.wipe_spec fun _ _ => ?_
  exact spec_ok.2 (.inl ⟨_, _, rfl, rfl,
    ⟨key, nonce, exporter, by rw [form]; exact Vector.length_toList⟩, rfl⟩)

theorem export_one_stage_spec (id : bytes suite_id.val = suite.id) (kept : Keeps secrets ctx) :
    (export_one_stage ops strength suite_id secrets context output).spec
      (Exports ctx context output) := by
  have length : _ = kdf.Nh := kept.length.trans (congrArg _ form)
  unfold Exports HPKE.Context.Export
  rw [form, export_one_stage, check_prefixable_eq, ok_bind]
  by_cases short : output.val.length ≤ 65535 <;> simp only [short, if_true, if_false]
  · step as ⟨secret, part⟩
    have same : bytes secret.val = ctx.exporter_secret :=
      part ▸ bytes_front kept.exporter (length.trans size.1.symm)
    refine spec_bind (derive_spec (ascii "sec") _ squeezes id ⟨rfl, short⟩)
      fun _ ⟨OKM, derived, filled⟩ => spec_ok.2 (.inl ⟨_, OKM, rfl, ?_, filled⟩)
    simpa only [joined, Array.val_to_slice, Array.val_make, List.flatMap_singleton, same]
      using derived
  · exact spec_ok.2 (.inr ⟨_, _, rfl, (if_pos (by omega)).trans rfl, .head _, rfl⟩)

end OneStage

/-! ## The instances -/

variable [Cpu]

instance hkdf_sha256 {f} : Derives HkdfSha256.Kdf f .HKDF_SHA256 :=
  ⟨spec_ok.2 rfl, combine_two_stage_spec (by decide), export_two_stage_spec (by decide)⟩

instance hkdf_sha384 {f} : Derives HkdfSha384.Kdf f .HKDF_SHA384 :=
  ⟨spec_ok.2 rfl, combine_two_stage_spec (by decide), export_two_stage_spec (by decide)⟩

instance hkdf_sha512 {f} : Derives HkdfSha512.Kdf f .HKDF_SHA512 :=
  ⟨spec_ok.2 rfl, combine_two_stage_spec (by decide), export_two_stage_spec (by decide)⟩

instance shake128 {f} : Derives Shake128.Kdf f .SHAKE128 :=
  ⟨spec_ok.2 rfl, combine_one_stage_spec shake128_squeezes (by decide),
    export_one_stage_spec shake128_squeezes (by decide)⟩

instance shake256 {f} : Derives Shake256.Kdf f .SHAKE256 :=
  ⟨spec_ok.2 rfl, combine_one_stage_spec shake256_squeezes (by decide),
    export_one_stage_spec shake256_squeezes (by decide)⟩

/-- The standard's KDF for one that is chosen at run time. -/
def kdfOf : AnyKdf → KDF
  | .HkdfSha256 => .HKDF_SHA256
  | .HkdfSha384 => .HKDF_SHA384
  | .HkdfSha512 => .HKDF_SHA512
  | .Shake128 => .SHAKE128
  | .Shake256 => .SHAKE256

instance any_kdf : {f : AnyKdf} → Derives AnyKdf.Kdf f (kdfOf f)
  | .HkdfSha256 => have h := @hkdf_sha256 _ {}; ⟨h.id, h.combine, h.export⟩
  | .HkdfSha384 => have h := @hkdf_sha384 _ {}; ⟨h.id, h.combine, h.export⟩
  | .HkdfSha512 => have h := @hkdf_sha512 _ {}; ⟨h.id, h.combine, h.export⟩
  | .Shake128 => have h := @shake128 _ {}; ⟨h.id, h.combine, h.export⟩
  | .Shake256 => have h := @shake256 _ {}; ⟨h.id, h.combine, h.export⟩

end Proofs.HPKE
