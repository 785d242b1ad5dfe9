import Aeneas.Extracted.GCM
import Proofs.GCM.Mode
import Proofs.GCM.Outcomes

/-! # The checks of lengths, the choice of a backend, and the calls on one buffer -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm Proofs.AES Spec.GCM
open Spec.AES (Variant)

attribute [local irreducible] OnBytes.CIPH OnBytes.GCM_AE OnBytes.GCM_AD

/-- `key` was made from the AES key `K`, for tags of `t` bytes. -/
structure IsKey (V : Variant) (K : Spec.AES.Key V) (t : Nat) (key : mode.Key) : Prop where
  keyed : Keyed (OnBytes.CIPH V K) (OnBytes.CIPH V K 0#128) key
  tag_len : key.tag_len'.val = t
  supported : SupportedTag (8 * t)

variable {V : Variant} {K : Spec.AES.Key V} {t : Nat} {key : mode.Key}
  {nonce aad text tag buffer : Slice U8}

private theorem supportedTag_iff : SupportedTag (8 * t) ↔ t = 4 ∨ t = 8 ∨ 12 ≤ t ∧ t ≤ 16 := by
  simp only [List.mem_cons, List.not_mem_nil, or_false]
  omega

private abbrev Fits (nonce aad text : Nat) :=
  SupportedIV (8 * nonce) ∧ SupportedAAD (8 * aad) ∧ SupportedText (8 * text)

private theorem fits_iff {nonce aad text : Nat} : Fits nonce aad text ↔
    0 < nonce ∧ nonce < 2 ^ 61 ∧ aad < 2 ^ 61 ∧ text ≤ 2 ^ 36 - 32 := by
  simp only [Fits, SupportedIV, SupportedAAD, SupportedText]
  omega

private theorem check_lengths_eq : mode.check_lengths nonce aad text =
    ok (if Fits nonce.val.length aad.val.length text.val.length then .ok ()
      else .error (lengthError nonce.val.length aad.val.length text.val.length)) := by
  simp only [mode.check_lengths, error.check_minimum, error.check_maximum, fits_iff, lengthError,
    mode.MAX_HASHED_LEN, mode.MAX_MESSAGE_LEN]
  by_cases nonce.val.length = 0
  · simp (disch := scalar_condition) only [if_pos, if_neg]; rfl
  by_cases 2 ^ 61 ≤ nonce.val.length
  · simp (disch := scalar_condition) only [if_pos, if_neg]; rfl
  by_cases 2 ^ 61 ≤ aad.val.length
  · simp (disch := scalar_condition) only [if_pos, if_neg]; rfl
  by_cases text.val.length ≤ 2 ^ 36 - 32 <;>
    simp (disch := scalar_condition) only [if_pos, if_neg] <;> rfl

private theorem GCM_AE_refuses {IV P A : List U8} (unfit : ¬Fits IV.length A.length P.length) :
    OnBytes.GCM_AE V K t (bytes IV) (bytes P) (bytes A) = none := by
  rw [← Option.not_isSome_iff_eq_none, OnBytes.isSome_GCM_AE]
  simp only [length_bytes]
  exact fun supported => unfit supported.2

private theorem GCM_AD_refuses {IV C A T : List U8}
    (unfit : ¬Fits IV.length A.length C.length ∨ T.length ≠ t) :
    OnBytes.GCM_AD V K t (bytes IV) (bytes C) (bytes A) (bytes T) = none := by
  refine Option.eq_none_iff_forall_ne_some.2 fun P opened => ?_
  rw [OnBytes.GCM_AD_iff_GCM_AE] at opened
  have lengths := OnBytes.lengths_of_GCM_AE opened
  have supported := (OnBytes.isSome_GCM_AE ..).1 (Option.isSome_of_eq_some opened)
  simp only [← lengths.1, length_bytes] at supported
  exact unfit.elim (· supported.2) (· (length_bytes.symm.trans lengths.2))

private theorem message_len_eq {input : error.Input} {size : Usize} :
    aead.message_len input buffer size = ok (if buffer.val.length < size.val
      then .error (.TooShort input size.val#usize buffer.val.length#usize)
      else .ok (buffer.val.length - size.val)#usize) := by
  rw [← spec_eq_iff]
  step* [aead.message_len, error.check_minimum]
  · rw [if_neg (by scalar_tac)]
    exact congrArg _ (by scalar_tac)
  · rw [if_pos (by scalar_tac)]
    rfl

theorem set_tag_len_eq {size : Usize} : key.set_tag_len size =
    ok (if SupportedTag (8 * size.val) then (.ok (), { key with tag_len' := size })
      else (.error (.UnsupportedTagLength size), key)) := by
  simp only [mode.Key.set_tag_len, supportedTag_iff]
  by_cases size.val = 4 ∨ size.val = 8 ∨ 12 ≤ size.val ∧ size.val ≤ 16
  · rw [if_neg (by scalar_tac), if_pos ‹_›]
  · rw [if_pos (by scalar_tac), if_neg ‹_›]

variable [Cpu]

theorem make_key_spec (V : Variant) {LEN : Usize} {input : Array U8 LEN} (size : LEN.val = 4 * V.Nk)
    (supported : SupportedTag (8 * key.tag_len'.val)) :
    key.expand LEN input ⦃ r => IsKey V (firstBytes _ input.val) key.tag_len'.val r ⦄ :=
  spec_mono (key_expand_spec V size) fun _ ⟨keyed, same⟩ => ⟨keyed, congrArg _ same, supported⟩

theorem seal_spec (made : IsKey V K t key) :
    key.seal nonce aad text ⦃ r => SealsDetached V K t nonce.val aad.val text.val r ⦄ := by
  rw [mode.Key.seal, check_lengths_eq, ok_bind]
  by_cases fits : Fits nonce.val.length aad.val.length text.val.length
  case neg =>
    rw [if_neg fits]
    refine spec_ok.2 ?_
    rw [SealsDetached, GCM_AE_refuses fits]
    exact ⟨rfl, rfl⟩
  rw [if_pos fits]
  have := fits_iff.1 fits
  have := supportedTag_iff.1 made.supported
  have finish {B} {ops : backend.Gcm B} [Kernels ops] {token} :
      (do let (T, r) ← key.seal_on ops token nonce aad text
          ok (.ok (← aead.Tag.new T key.tag_len'), r)) ⦃ r =>
        SealsDetached V K t nonce.val aad.val text.val r ⦄ := by
    refine spec_bind (seal_on_spec made.keyed (by omega)) fun (T, r) ⟨text, tagged⟩ => spec_ok.2 ?_
    rw [SealsDetached, GCM_AE_eq ⟨made.supported, fits⟩ T.property (text ▸ tagged), ← text]
    refine ⟨rfl, _, rfl, spec_mono (Array.subslice_spec ?_) fun _ part => ?_⟩
    · exact ⟨Nat.zero_le _, show key.tag_len'.val ≤ 16 by rw [made.tag_len]; omega⟩
    · rw [part, ← made.tag_len]
      rfl
  each_arm exact finish

theorem open_spec (made : IsKey V K t key) : key.open nonce aad text tag ⦃ r =>
    OpensDetached V K t nonce.val aad.val text.val tag.val r ⦄ := by
  rw [mode.Key.open, check_lengths_eq, ok_bind]
  by_cases fits : Fits nonce.val.length aad.val.length text.val.length
  case neg =>
    rw [if_neg fits]
    refine spec_ok.2 ?_
    rw [OpensDetached, GCM_AD_refuses (.inl fits), openError, if_pos fits]
    exact ⟨rfl, rfl⟩
  have := fits_iff.1 fits
  have := supportedTag_iff.1 made.supported
  obtain ⟨keyed, rfl, supported⟩ := made
  rw [if_pos fits]
  simp only [error.check_length, UScalar.eq_iff_val_eq, Slice.val_len]
  by_cases length : tag.val.length = key.tag_len'.val
  case neg =>
    rw [if_neg length]
    refine spec_ok.2 ?_
    rw [OpensDetached, GCM_AD_refuses (.inr length), openError, if_neg (not_not_intro fits),
      if_pos length, UScalar.ofNat_val]
    exact ⟨rfl, rfl⟩
  rw [if_pos length, ok_bind]
  have finish {B} {ops : backend.Gcm B} [Kernels ops] {token} :
      key.open_on ops token nonce aad text tag ⦃ r =>
        OpensDetached V K key.tag_len'.val nonce.val aad.val text.val tag.val r ⦄ := by
    refine spec_mono (open_on_spec keyed (by omega) (by omega)) ?_
    rintro ⟨_, _⟩ ⟨T, tagged, verdict⟩
    rw [OpensDetached, GCM_AD_eq ⟨supported, fits⟩ T.property tagged, openError,
      if_neg (not_not_intro fits), if_neg (not_not_intro length), ← length]
    split at verdict
    · rw [if_pos (congrArg bytes ‹_›)]
      exact ⟨congrArg bytes verdict.2, verdict.1⟩
    · rw [if_neg (mt bytes_inj.1 ‹_›)]
      exact ⟨congrArg _ verdict.2, verdict.1⟩
  each_arm exact finish

/-! The three sizes of key share the code of the calls on one buffer. -/

theorem seal_in_place_spec (made : IsKey V K t key) :
    Aes128Gcm.seal_in_place ⟨key⟩ nonce aad buffer ⦃ r =>
      SealsInPlace V K t nonce.val aad.val buffer.val r ⦄ := by
  simp only [Aes128Gcm.seal_in_place, Aes128Gcm.tag_len, mode.Key.tag_len, ok_bind, message_len_eq,
    made.tag_len, SealsInPlace]
  by_cases short : buffer.val.length < t <;> simp only [short, if_true, if_false]
  · exact spec_ok.2 ⟨rfl, rfl⟩
  have index : ((buffer.val.length - t)#usize).val = buffer.val.length - t := by scalar_tac
  generalize (buffer.val.length - t)#usize = n at index
  rw [← index]
  refine spec_bind (Slice.subslice_spec (by scalar_tac))
    fun message (part : _ = buffer.val.take n.val) => ?_
  have length : message.val.length = n.val := by scalar_tac
  refine spec_bind (seal_spec made) fun (result, r) sealed => ?_
  rw [SealsDetached, length, part] at sealed
  generalize run : OnBytes.GCM_AE .. = expected at sealed ⊢
  obtain _ | ⟨C, T⟩ := expected
  · obtain ⟨same, rfl⟩ := sealed
    refine spec_ok.2 ⟨?_, rfl⟩
    dsimp only at same
    simp [same, List.setSlice, List.take_take, show n.val ≤ buffer.val.length by omega]
  obtain ⟨rfl, tag, rfl, tagged⟩ := sealed
  have lengths := OnBytes.lengths_of_GCM_AE run
  simp only [length_bytes, List.length_take] at lengths
  clear run
  refine spec_bind (Slice.subslice_spec (by scalar_tac)) fun _ room => spec_bind tagged ?_
  rintro T rfl
  rw [length_bytes] at lengths
  refine spec_bind (Slice.copy_from_slice_spec (by scalar_tac)) fun _ same => spec_ok.2 ⟨?_, rfl⟩
  rw [same, ← bytes_append]
  refine congrArg bytes (List.ext_getElem_default (by scalar_tac) fun p inside => ?_)
  have : r.val.length = n.val := by omega
  by_cases p < n.val <;> simp_lists [this]

theorem open_in_place_spec (made : IsKey V K t key) :
    Aes128Gcm.open_in_place ⟨key⟩ nonce aad buffer ⦃ r =>
      OpensInPlace V K t nonce.val aad.val buffer.val r ⦄ := by
  simp only [Aes128Gcm.open_in_place, Aes128Gcm.tag_len, mode.Key.tag_len, ok_bind, message_len_eq,
    made.tag_len, OpensInPlace]
  by_cases short : buffer.val.length < t <;> simp only [short, if_true, if_false]
  · exact spec_ok.2 ⟨rfl, rfl⟩
  have index : ((buffer.val.length - t)#usize).val = buffer.val.length - t := by scalar_tac
  generalize (buffer.val.length - t)#usize = n at index
  rw [← index]
  refine spec_bind (Slice.split_at_spec (by omega)) fun (message, tag) ⟨front, back⟩ => ?_
  have lengths : message.val.length = n.val ∧ tag.val.length = t := by scalar_tac
  rw [List.slice, List.take_of_length_le (by simp)] at back
  rw [List.slice, List.drop_zero, Nat.sub_zero] at front
  refine spec_bind (open_spec made) fun (result, r) opened => ?_
  have whole (length : r.val.length = n.val) :
      (buffer.split_at_back n (r, tag)).val = r.val ++ tag.val :=
    List.setSlice_all rfl (by scalar_tac)
  rw [OpensDetached, lengths.1, lengths.2] at opened
  rw [← front, ← back]
  generalize run : OnBytes.GCM_AD .. = expected at opened ⊢
  obtain _ | P := expected
  · obtain ⟨same, rfl⟩ := opened
    dsimp only at same
    exact spec_ok.2
      ⟨by rw [whole (same ▸ lengths.1), same, front, back, List.take_append_drop], rfl⟩
  obtain ⟨rfl, rfl⟩ := opened
  have length := (OnBytes.lengths_of_GCM_AE ((OnBytes.GCM_AD_iff_GCM_AE ..).1 run)).1
  simp only [length_bytes, lengths.1] at length
  clear run
  have all := whole length.symm
  refine spec_bind (Slice.subslice_spec (by rw [all]; scalar_tac)) fun plain part => spec_ok.2 ?_
  have same : plain.val = r.val := by simp [part, all, List.slice, length]
  exact ⟨plain, rfl, congrArg bytes same, same ▸ all⟩

end Proofs.GCM
