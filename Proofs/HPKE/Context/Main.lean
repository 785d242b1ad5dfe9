import Proofs.HPKE.Context.Invariant

/-!
# HPKE's contexts

Each method of `Sender` and `Receiver` returns what sections 5.2 and 5.3 of RFC 9180 say, without a
panic, for every suite. `Outcomes.lean` defines `Returns` and the tables of errors. After an error,
the context and the buffer are as they were.

`IsContext sender._0 ctx` says that `sender` stands for the standard's context `ctx`. Its definition
does not matter to a caller: `HPKE/Main.lean` shows that setting up establishes it, on any
processor, and each method keeps it.
-/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.context Spec

variable {F A : Type} {kdfOps : hpke.kdf.Kdf F} {aeadOps : hpke.aead.Aead A} {suite : HPKE.Suite}

/-! ## The sender -/

section Sender

variable {sender next : Sender kdfOps aeadOps} {ctx : HPKE.Context suite .S}

set_option smartUnfolding false in
theorem seal_detached (valid : IsContext sender._0 ctx) (aad message : Slice U8) :
    sender.seal_detached kdfOps aeadOps aad message ⦃ (result, next, output) =>
      Returns (atSequence ctx.seq (sealErrors suite.aead aad.val.length message.val.length)) result
        (ctx.Seal (bytes aad.val) (bytes message.val))
        (fun tag (ct, later) => Detached message output tag ct ∧ IsContext next._0 later)
        (next = sender ∧ output = message) ⦄ :=
  message_spec (alike := Detached message) Sender.mk (·._0) valid (fun _ => rfl)
    (valid.regular.Seal ..) (.inl rfl) fun _ => valid.key.seal aad message _ _

/-- The last 16 bytes of `buffer` are room for the tag. -/
theorem seal_in_place (valid : IsContext sender._0 ctx) (aad buffer : Slice U8) :
    sender.seal_in_place kdfOps aeadOps aad buffer ⦃ (result, next, output) =>
      if buffer.val.length < 16 then
        result = .error (.TooShort .Buffer 16#usize buffer.len) ∧ next = sender ∧ output = buffer
      else
        Returns (atSequence ctx.seq (sealErrors suite.aead aad.val.length (buffer.val.length - 16)))
          result (ctx.Seal (bytes aad.val) (bytes (buffer.val.take (buffer.val.length - 16))))
          (fun _ (ct, later) => bytes output.val = ct ∧ IsContext next._0 later)
          (next = sender ∧ output = buffer) ⦄ := by
  rw [Sender.seal_in_place, message_len_eq, ok_bind]
  by_cases short : buffer.val.length < 16 <;> simp only [short, if_true, if_false]
  · exact spec_ok.2 ⟨rfl, rfl, rfl⟩
  have size : (buffer.val.length - 16)#usize.val = buffer.val.length - 16 := by scalar_tac
  generalize (buffer.val.length - 16)#usize = len at size
  step as ⟨message, first⟩
  have count : message.val.length = len.val := by scalar_tac
  rw [← size, ← show message.val = buffer.val.take len.val from first, ← count]
  refine spec_bind (seal_detached valid aad message) ?_
  rintro ⟨_, _, output⟩ (⟨tag, ⟨ct, later⟩, rfl, sealed, ⟨length, carries⟩, kept⟩ |
    ⟨_, _, rfl, refused, row, same, rfl⟩)
  · step
    refine spec_bind carries fun T ⟨_, whole⟩ => ?_
    step as ⟨_, copied⟩
    refine spec_ok.2 (.inl ⟨_, _, rfl, sealed, ?_, kept⟩)
    rw [copied, ← whole]
    exact ((prefix_setSlice (prefix_setSlice (L := []) List.nil_prefix rfl (by scalar_tac))
      (by scalar_tac) (by scalar_tac)).eq_of_length (by scalar_tac)).symm
  · refine spec_ok.2 (.inr ⟨_, _, rfl, refused, row, same, Slice.ext ?_⟩)
    rw [Slice.val_setSlice, AEAD.setSlice_eq (by scalar_tac), count, first]
    simp [AEAD.slice_zero]

theorem sender_export (valid : IsContext sender._0 ctx) (context buffer : Slice U8) :
    sender.export kdfOps aeadOps context buffer ⦃ (result, output) =>
      Returns (exportErrors (exportLimit suite.kdf) buffer) result
        (ctx.Export (bytes context.val) buffer.val.length)
        (fun _ secret => bytes output.val = secret.toList) (output = buffer) ⦄ :=
  valid.kdf.export rfl valid.id valid.secrets

/-! ## No nonce is used twice -/

/-- A call takes `sender` to `next`, and has sealed a message or not. -/
inductive Call (sender next : Sender kdfOps aeadOps) : Bool → Prop
  | detached {aad message result output} :
    sender.seal_detached kdfOps aeadOps aad message = ok (result, next, output) →
    Call sender next result.isOk
  | inPlace {aad buffer result output} :
    sender.seal_in_place kdfOps aeadOps aad buffer = ok (result, next, output) →
    Call sender next result.isOk

/-- Some series of calls from `sender` on seals its messages under these nonces. -/
inductive Uses : Sender kdfOps aeadOps → List (Array U8 12#usize) → Prop
  | done {sender} : Uses sender []
  | refused {sender next nonces} : Call sender next false → Uses next nonces → Uses sender nonces
  | sealed {sender next nonce nonces} : sender._0.next_nonce kdfOps aeadOps = ok (.ok nonce) →
    Call sender next true → Uses next nonces → Uses sender (nonce :: nonces)

private theorem Call.counts {sealed : Bool} (call : Call sender next sealed)
    (valid : IsContext sender._0 ctx) :
    IsContext (role := .S) next._0 { ctx with seq := ctx.seq + sealed.toNat } := by
  have counted {α errors aad pt rest} {alike : α → _ → Prop} {result : Except error.Error α}
      (outcome : Returns errors result (ctx.Seal aad pt)
        (fun a b => alike a b ∧ IsContext next._0 b.2) (next = sender ∧ rest)) :
      IsContext (role := .S) next._0 { ctx with seq := ctx.seq + result.isOk.toNat } := by
    obtain ⟨_, _, rfl, sealed, _, kept⟩ | ⟨_, _, rfl, _, _, rfl, _⟩ := outcome
    · exact (HPKE.Context.Seal_counts sealed :) ▸ kept
    · exact valid
  obtain @⟨aad, text, _, _, returns⟩ | @⟨aad, text, _, _, returns⟩ := call
  · have outcome := seal_detached valid aad text
    rw [returns, spec_ok] at outcome
    exact counted outcome
  · have outcome := seal_in_place valid aad text
    rw [returns, spec_ok] at outcome
    dsimp only at outcome
    split at outcome
    · obtain ⟨rfl, rfl, _⟩ := outcome
      exact valid
    · exact counted outcome

/-- However many calls a sender makes, and whichever of them fail, no two messages share a nonce. -/
theorem nonces_differ {nonces} (valid : IsContext sender._0 ctx) (uses : Uses sender nonces) :
    nonces.Nodup := by
  suffices nonces.Nodup ∧ ∀ nonce ∈ nonces, ∃ i, ctx.seq ≤ i ∧ i < 2 ^ (8 * suite.aead.Nn) ∧
    (ctx.ComputeNonce i).toList <+: bytes nonce.val from this.1
  induction uses generalizing ctx with
  | done => exact ⟨.nil, nofun⟩
  | refused call _ ih => exact ih (call.counts valid)
  | sealed computed call _ ih =>
    have ⟨differ, later⟩ := ih (call.counts valid)
    obtain ⟨_, _, ⟨⟩⟩ | ⟨_, _, ⟨⟩, now⟩ := spec_ok.1 (computed ▸ next_nonce_spec valid)
    refine ⟨List.nodup_cons.2 ⟨fun again => ?_, differ⟩, List.forall_mem_cons.2
      ⟨⟨_, Nat.le_refl _, valid.bounded, now⟩, fun nonce used =>
        (later nonce used).imp fun _ => And.imp_left Nat.le_of_succ_le⟩⟩
    obtain ⟨i, after, bounded, same⟩ := later _ again
    exact Nat.ne_of_lt after <| ctx.ComputeNonce_inj valid.bounded bounded <| Vector.toList_inj.1 <|
      (List.prefix_of_prefix_length_le now same (by simp)).eq_of_length (by simp)

end Sender

/-! ## The receiver -/

variable {receiver : Receiver kdfOps aeadOps} {ctx : HPKE.Context suite .R}

set_option smartUnfolding false in
theorem open_detached (valid : IsContext receiver._0 ctx) (aad message tag : Slice U8) :
    receiver.open_detached kdfOps aeadOps aad message tag ⦃ (result, next, output) =>
      let errors := openErrors suite.aead aad.val.length message.val.length tag.val.length
      Returns (atSequence ctx.seq errors) result (ctx.Open (bytes aad.val) (attached message tag))
        (fun _ (pt, later) => (output.val.length = message.val.length ∧ bytes output.val = pt) ∧
          IsContext next._0 later)
        (next = receiver ∧ output = message) ⦄ :=
  message_spec (alike := fun output _ pt => output.val.length = _ ∧ bytes output.val = pt)
    Receiver.mk (·._0) valid (fun _ => rfl) (valid.regular.Open ..) (.inr rfl) fun _ =>
    valid.key.open aad message tag _ _

/-- The message is returned, and left in the buffer before the tag. -/
theorem open_in_place (valid : IsContext receiver._0 ctx) (aad buffer : Slice U8) :
    receiver.open_in_place kdfOps aeadOps aad buffer ⦃ (result, next, output) =>
      Returns (bufferErrors suite.aead ctx.seq aad buffer) result
        (ctx.Open (bytes aad.val) (bytes buffer.val))
        (fun opened (pt, later) => bytes opened.val = pt ∧
          output.val = opened.val ++ buffer.val.drop (buffer.val.length - 16) ∧
          IsContext next._0 later)
        (next = receiver ∧ output = buffer) ⦄ := by
  rw [Receiver.open_in_place, message_len_eq, ok_bind, bufferErrors]
  by_cases short : buffer.val.length < 16 <;> simp only [short, if_true, if_false]
  · rw [HPKE.Context.Open, valid.regular.short _ _ _ _ (by simpa)]
    exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, by split <;> simp, rfl, rfl⟩)
  have size : (buffer.val.length - 16)#usize.val = buffer.val.length - 16 := by scalar_tac
  generalize (buffer.val.length - 16)#usize = len at size
  step as ⟨text, tag, first, last⟩
  rw [AEAD.slice_zero] at first
  rw [AEAD.slice_end] at last
  have whole : text.val ++ tag.val = buffer.val := by rw [first, last, List.take_append_drop]
  have ⟨count, sized⟩ : text.val.length = len.val ∧ tag.val.length = 16 := by scalar_tac
  have opens := open_detached valid aad text tag
  rw [attached, if_pos sized, ← bytes_append, whole, sized] at opens
  rw [← size, ← last, ← count]
  clear first last
  refine spec_bind opens ?_
  rintro ⟨_, _, output⟩ (⟨_, ⟨pt, later⟩, rfl, opened, ⟨length, same⟩, kept⟩ |
    ⟨_, _, rfl, refused, row, same, rfl⟩) <;>
    have joined := AEAD.val_split_at_back (s := buffer) (n := len) (left := output) (right := tag)
      (by omega)
  · step as ⟨message, start⟩
    obtain rfl : message = output := Slice.ext <| by
      rw [start, joined, AEAD.slice_zero, List.take_left' (by omega)]
    exact spec_ok.2 (.inl ⟨_, _, rfl, opened, same, joined, kept⟩)
  · exact spec_ok.2 (.inr ⟨_, _, rfl, refused, row, same, Slice.ext (joined.trans whole)⟩)

theorem receiver_export (valid : IsContext receiver._0 ctx) (context buffer : Slice U8) :
    receiver.export kdfOps aeadOps context buffer ⦃ (result, output) =>
      Returns (exportErrors (exportLimit suite.kdf) buffer) result
        (ctx.Export (bytes context.val) buffer.val.length)
        (fun _ secret => bytes output.val = secret.toList) (output = buffer) ⦄ :=
  valid.kdf.export rfl valid.id valid.secrets

end Proofs.HPKE
