import Aeneas.Extracted.HPKE.Context
import Proofs.HPKE.Aead
import Proofs.HPKE.Kdf

/-! # A context's invariant, its nonces and its sequence number, for any KDF and AEAD -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.context Spec
open Spec.HPKE (KeySchedule VerifyPSKInputs)

variable {F A : Type} {kdfOps : hpke.kdf.Kdf F} {aeadOps : hpke.aead.Aead A} {suite : HPKE.Suite}
  {role : HPKE.Role} {c : Context kdfOps aeadOps} {ctx : HPKE.Context suite role}

/-- `c` is the standard's context `ctx`. -/
structure IsContext (c : Context kdfOps aeadOps) (ctx : HPKE.Context suite role) : Prop where
  kdf : Derives kdfOps c.kdf suite.kdf
  regular : suite.aead.Regular
  id : bytes c.suite_id.val = suite.id
  secrets : Keeps c.secrets ctx
  key : Encrypts aeadOps.toOperations.Key_SealingKey c.key suite.aead ctx.key
  sequence : c.sequence.val = ctx.seq
  bounded : ctx.seq < 2 ^ (8 * suite.aead.Nn)

theorem new_spec {kem_id : U16} {f : F} {a : A} {value : U8} {mode : HPKE.Mode}
    {secret info : Slice U8} {psk : hpke.mode.Psk} (derives : Derives kdfOps f suite.kdf)
    (seals : Seals aeadOps a suite.aead) (kem : kem_id.val = suite.kem.id)
    (same : byte value = mode.value) (short : secret.val.length ≤ 65535)
    (verified : VerifyPSKInputs mode (bytes psk.key.val) (bytes psk.id.val) = .ok ()) :
    Context.new kdfOps aeadOps (kem_id, f, a) value secret info psk ⦃ result =>
      Returns (scheduleErrors (bytes psk.key.val) (bytes psk.id.val) info) result
        (KeySchedule suite role mode (bytes secret.val) (bytes info.val) (bytes psk.key.val)
          (bytes psk.id.val)) IsContext ⦄ := by
  obtain ⟨_, kdf_id, kdf⟩ := derives.id
  obtain ⟨_, aead_id, aead⟩ := seals.id
  have sizes := seals.regular.sizes
  simp only [Context.new, kdf_id, aead_id, ok_bind]
  iterate 3
    step
    step as ⟨_, copied⟩
    subst copied
  generalize made : Array.setSlice _ 8#usize _ = suite_id
  have id : bytes suite_id.val = suite.id := by
    rw [HPKE.Suite.id, ← kem, ← kdf, ← aead, ← made]
    simp only [← bytes_to_be_bytes]
    rfl
  refine spec_bind seals.lengths fun (_, _) ⟨Nk, Nn⟩ => spec_bind (derives.combine (role := role)
    (mode := mode) rfl ⟨id, same, verified, Nk, Nn, sizes.1, by omega, short⟩) ?_
  rintro ⟨_, _⟩ (⟨_, ctx, rfl, scheduled, kept, start⟩ | ⟨_, _, rfl, refused⟩)
  · exact spec_bind (seals.key kept.key) fun _ key => spec_ok.2 (.inl ⟨_, ctx, rfl, scheduled,
      derives, seals.regular, id, kept, key, start.symm, start ▸ Nat.two_pow_pos _⟩)
  · exact spec_ok.2 (.inr ⟨_, _, rfl, refused⟩)

theorem next_nonce_spec (valid : IsContext c ctx) : c.next_nonce kdfOps aeadOps ⦃ result =>
    (ctx.seq = 2 ^ 96 - 1 ∧ suite.aead.Nn = 12 ∧ result = .error .SequenceExhausted) ∨
      ctx.seq < 2 ^ 96 - 1 ∧ ∃ nonce, result = .ok nonce ∧
        (ctx.ComputeNonce ctx.seq).toList <+: bytes nonce.val ⦄ := by
  have sizes := valid.regular.sizes.2
  have range : ctx.seq < 2 ^ 96 ∧ (suite.aead.Nn = 0 → ctx.seq = 0) := by
    have := valid.bounded
    obtain size | size := sizes <;> rw [size] at this <;> omega
  have sequence := valid.sequence
  have limit : SEQUENCE_LIMIT.val = 2 ^ 96 - 1 := by decide +kernel
  refine spec_ite (fun _ => spec_ok.2 (.inl ⟨by scalar_tac, by scalar_tac, rfl⟩)) fun _ => ?_
  refine spec_bind (Array.forRange_set_spec (fun i x =>
    x = c.secrets.base_nonce.val[i]! ^^^ (c.sequence.to_be_bytes 16#usize).val[4 + i]!) ?_)
    fun nonce each => spec_ok.2 (.inr ⟨by scalar_tac, _, rfl, ?_⟩)
  · intro i s _ _
    step* [Context.next_nonce]
    exact ⟨_, ‹_›, by simp only [*]⟩
  refine List.prefix_iff_getElem.2 ⟨by simp; omega, fun i inside => ?_⟩
  rw [Vector.length_toList] at inside
  have low : i < 12 := by omega
  have base := valid.secrets.nonce.getElem (i := i) (by simpa)
  simp only [bytes, List.getElem_map, List.getElem_eq_getElem! (α := U8), Vector.getElem_toList]
    at base ⊢
  rw [each i low, byte_xor, ← base, byte_to_be_bytes (show 4 + i < 16 by omega), sequence]
  simp only [HPKE.Context.ComputeNonce, xorEach, BigEndian.bytes, Vector.getElem_zipWith,
    Vector.getElem_ofFn]
  rw [show suite.aead.Nn - 1 - i = (16#usize).val - 1 - (4 + i) by scalar_tac]

/-- The body that sealing and opening share. `run` is the AEAD, and `expected` the standard's. -/
theorem message_spec {α σ : Type} {errors : Errors} {failure : HPKE.Error} {text : Slice U8}
    {run : Array U8 12#usize → Result (Except error.Error α × Slice U8)}
    {expected : Except HPKE.Error (List Byte)} {alike : Slice U8 → α → List Byte → Prop}
    (wrap : Context kdfOps aeadOps → σ) (unwrap : σ → Context kdfOps aeadOps)
    (valid : IsContext c ctx) (inverse : ∀ c, unwrap (wrap c) = c)
    (allowed : suite.aead.Allows failure expected)
    (listed : failure = .MessageLimitReachedError ∨ failure = .OpenError)
    (runs : ∀ nonce, (ctx.ComputeNonce ctx.seq).toList <+: bytes nonce.val →
      run nonce ⦃ r => Returns errors r.1 expected (alike r.2) (r.2 = text) ⦄) :
    (do match ← c.next_nonce kdfOps aeadOps with
        | .error e => ok (.error e, wrap c, text)
        | .ok nonce =>
          let (result, output) ← run nonce
          match result with
          | .error e => ok (.error e, wrap c, output)
          | .ok a => ok (.ok a, wrap { c with sequence := ← c.sequence + 1#u128 }, output)
      : Result (Except error.Error α × σ × Slice U8)) ⦃ r =>
      Returns (atSequence ctx.seq errors) r.1 (do return (← expected, ← ctx.IncrementSeq))
        (fun a b => alike r.2.2 a b.1 ∧ IsContext (unwrap r.2.1) b.2)
        (r.2.1 = wrap c ∧ r.2.2 = text) ⦄ := by
  refine spec_bind (next_nonce_spec valid) ?_
  rintro _ (⟨last, size, rfl⟩ | ⟨early, nonce, rfl, computed⟩)
  · rw [atSequence, if_pos last, HPKE.Context.IncrementSeq, if_pos (by rw [size]; omega)]
    obtain E | _ := expected
    · obtain rfl : E = failure := Eq.trans allowed (if_pos size)
      exact spec_ok.2 (.inr ⟨_, E, rfl, rfl, by simpa using listed, rfl, rfl⟩)
    · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, rfl, rfl⟩)
  rw [atSequence, if_neg (by omega)]
  refine spec_bind (runs nonce computed) ?_
  rintro ⟨_, _⟩ (⟨a, b, rfl, rfl, same⟩ | ⟨_, _, rfl, rfl, row, same⟩)
  case inr => exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, row, rfl, same⟩)
  have size : suite.aead.Nn = 12 := allowed
  have ⟨kdf, regular, id, ⟨k, n, e, l⟩, key, sequence, _⟩ := valid
  rw [HPKE.Context.IncrementSeq, if_neg (by rw [size]; omega)]
  refine spec_bind (UScalar.add_spec (by scalar_tac)) fun next _ =>
    spec_ok.2 (.inl ⟨a, (b, { ctx with seq := ctx.seq + 1 }), rfl, rfl, same, ?_⟩)
  rw [inverse]
  exact ⟨kdf, regular, id, ⟨k, n, e, l⟩, key, by scalar_tac, by simp only [size]; omega⟩

theorem message_len_eq {input : error.Input} {buffer : Slice U8} :
    aead.message_len input buffer hpke.TAG_LEN = ok (if buffer.val.length < 16 then
      .error (.TooShort input 16#usize buffer.len) else .ok (buffer.val.length - 16)#usize) := by
  rw [aead.message_len, AEAD.check_minimum_eq, ok_bind, hpke.TAG_LEN, ← spec_eq_iff]
  by_cases short : buffer.val.length < 16
  · rw [if_pos short, if_neg (by scalar_tac)]
    exact spec_ok.2 rfl
  · rw [if_neg short, if_pos (by scalar_tac)]
    exact spec_bind (UScalar.sub_spec (by scalar_tac)) fun _ _ =>
      spec_ok.2 (congrArg _ (by scalar_tac))

end Proofs.HPKE
