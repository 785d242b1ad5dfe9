import Aeneas.Extracted.HPKE.AEAD
import Proofs.ChaCha20Poly1305.Main
import Proofs.GCM.Main
import Proofs.HPKE.Outcomes
import Proofs.XWing.Strings

/-! # The contract of `Aead`, and that each AEAD meets it -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.aead hpke.aead.sealed Spec
open Spec.HPKE (AEAD)
open Proofs.XWing (bytes_front blocks_spec)

attribute [local irreducible] Spec.GCM.OnBytes.GCM_AE Spec.GCM.OnBytes.GCM_AD
  Spec.ChaCha20Poly1305.chacha20_aead_encrypt Spec.ChaCha20Poly1305.chacha20_aead_decrypt

/-- `key` seals and opens as `cipher` does under `K`. -/
structure Encrypts {Key : Type} (ops : SealingKey Key) (key : Key) (cipher : AEAD)
    (K : Bytes cipher.Nk) : Prop where
  «seal» (aad text : Slice U8) (nonce : Array U8 12#usize) (N : Bytes cipher.Nn) :
    N.toList <+: bytes nonce.val → ops.seal key nonce aad text ⦃ r =>
      Returns (sealErrors cipher aad.val.length text.val.length) r.1
        (cipher.Seal K N (bytes aad.val) (bytes text.val)) (Detached text r.2) (r.2 = text) ⦄
  «open» (aad text tag : Slice U8) (nonce : Array U8 12#usize) (N : Bytes cipher.Nn) :
    N.toList <+: bytes nonce.val → ops.open key nonce aad text tag ⦃ r =>
      Returns (openErrors cipher aad.val.length text.val.length tag.val.length) r.1
        (cipher.Open K N (bytes aad.val) (attached text tag))
        (fun _ pt => r.2.val.length = text.val.length ∧ bytes r.2.val = pt) (r.2 = text) ⦄

/-- The value `a` of a type that implements `Aead` is the standard's `cipher`. -/
class Seals {A : Type} (ops : Aead A) (a : A) (cipher : outParam AEAD) : Prop where
  regular : cipher.Regular
  id : ops.id a ⦃ r => r.val = cipher.id ⦄
  lengths : ops.toOperations.lengths a ⦃ r => r.1.val = cipher.Nk ∧ r.2.val = cipher.Nn ⦄
  key {source : Array U8 32#usize} {K : Bytes cipher.Nk} : K.toList <+: bytes source.val →
    ops.toOperations.key a source ⦃ key => Encrypts ops.toOperations.Key_SealingKey key cipher K ⦄

private theorem splitTag_attached {text tag : Slice U8} : AEAD.splitTag (attached text tag) =
    if tag.val.length = 16 then .ok (bytes text.val, firstBytes 16 tag.val)
    else .error .OpenError := by
  unfold attached
  split
  · rw [bytes_firstBytes (l := tag.val) ‹_›, AEAD.splitTag_append]
  · exact AEAD.splitTag_short (by decide)

private theorem whole_nonce {nonce : Array U8 12#usize} {N : Bytes 12}
    (start : N.toList <+: bytes nonce.val) : bytes nonce.val = N.toList :=
  (start.eq_of_length (by simp)).symm

/-- The body of `key` that the macro `cipher!` repeats. -/
private theorem key_spec {Key : Type} {n : Usize} {source : Array U8 32#usize} {K : Bytes n.val}
    {new : Array U8 n → Result Key} {post : Key → Prop} (size : 0 < n.val ∧ n.val ≤ 32)
    (start : K.toList <+: bytes source.val)
    (made : ∀ key, firstBytes n.val key.val = K → (new key).spec post) :
    (do new (← (← source.to_slice.as_chunks n).1.index_usize 0#usize)).spec post :=
  spec_bind (blocks_spec size.1) fun _ block =>
    spec_bind (block 0#usize (by simpa using size.2)) fun key part => made key <|
      firstBytes_eq (by simpa [part] using bytes_front start Vector.length_toList)

private theorem gcm_encrypts {Key : Type} {ops : SealingKey Key} {key : Key} {id : Nat}
    {V : Spec.AES.Variant} {K : Spec.AES.Key V} (other : id ≠ AEAD.ChaCha20Poly1305.id)
    (seals : ∀ nonce aad text, (ops.seal key nonce aad text).spec
      (GCM.SealsDetached V K 16 nonce.val aad.val text.val))
    (opens : ∀ nonce aad text tag, (ops.open key nonce aad text tag).spec
      (GCM.OpensDetached V K 16 nonce.val aad.val text.val tag.val)) :
    Encrypts ops key (.AES_GCM id V) K := by
  refine ⟨fun aad text nonce N start => spec_mono (seals ..) fun r outcome => ?_,
    fun aad text tag nonce N start => spec_mono (opens ..) fun r outcome => ?_⟩
  · rw [GCM.SealsDetached, whole_nonce start, show nonce.val.length = 12 from nonce.property]
      at outcome
    simp only [sealErrors, limitError, AEAD.AES_GCM, if_neg other]
    split at outcome
    next C T sealed =>
      obtain ⟨rfl, tag, same, carries⟩ := outcome
      have ⟨length, size⟩ := Spec.GCM.OnBytes.lengths_of_GCM_AE sealed
      exact .inl ⟨tag, bytes r.2.val ++ T, same, by rw [sealed]; rfl, by simpa using length,
        spec_mono carries fun _ same => ⟨by rw [← size, ← same, length_bytes], by rw [same]⟩⟩
    next refused =>
      exact .inr ⟨_, _, outcome.2, by rw [refused]; rfl, .head _, Slice.ext outcome.1⟩
  · rw [GCM.OpensDetached, whole_nonce start, show nonce.val.length = 12 from nonce.property]
      at outcome
    simp only [openErrors, rejection, AEAD.AES_GCM, if_neg other, splitTag_attached]
    split at outcome
    next P opened =>
      have ⟨length, size⟩ := Spec.GCM.OnBytes.lengths_of_GCM_AE
        ((Spec.GCM.OnBytes.GCM_AD_iff_GCM_AE ..).1 opened)
      rw [length_bytes] at size
      refine .inl ⟨_, P, outcome.2, ?_, by simpa [← outcome.1] using length.symm, outcome.1⟩
      rw [if_pos size, HPKE.ok_bind, ← bytes_firstBytes size, opened]
      rfl
    next refused =>
      refine .inr ⟨_, _, outcome.2, ?_, .head _, Slice.ext outcome.1⟩
      split
      · rw [HPKE.ok_bind, ← bytes_firstBytes ‹_›, refused]
        rfl
      · rfl

variable [Cpu]

open Spec.ChaCha20Poly1305 in
private theorem chacha_encrypts (key : chacha20poly1305.ChaCha20Poly1305) :
    Encrypts chacha20poly1305.ChaCha20Poly1305.SealingKey key .ChaCha20Poly1305
      (firstBytes 32 key._0.val) := by
  refine ⟨fun aad text nonce N start => ?_, fun aad text tag nonce N start => ?_⟩
  · refine spec_mono (ChaCha20Poly1305.seal_detached_spec ..) fun (_, output) outcome => ?_
    rw [firstBytes_eq (whole_nonce start)] at outcome
    simp only [AEAD.ChaCha20Poly1305] at outcome ⊢
    split at outcome
    next C T sealed =>
      obtain ⟨rfl, tag, same, carries⟩ := outcome
      exact .inl ⟨tag, bytes output.val ++ T.toList, same, by rw [sealed]; rfl,
        by simpa using (AEAD.lengths_of_encrypt sealed).1,
        spec_mono (Proofs.AEAD.tag_as_bytes carries) fun _ same =>
          ⟨length_of_bytes same, by rw [same]⟩⟩
    next refused => exact .inr ⟨_, _, outcome.1, by rw [refused]; rfl, .head _, outcome.2⟩
  · refine spec_mono (ChaCha20Poly1305.open_detached_spec ..) fun (_, output) outcome => ?_
    rw [firstBytes_eq (whole_nonce start)] at outcome
    simp only [openErrors, rejection, limitError, if_true]
    simp only [AEAD.ChaCha20Poly1305, splitTag_attached] at outcome ⊢
    by_cases sized : tag.val.length = 16 <;>
      simp only [sized, ne_eq, not_true_eq_false, not_false_eq_true, if_true, if_false,
        HPKE.ok_bind] at outcome ⊢
    case neg =>
      by_cases long : P_MAX < text.val.length <;>
        simp only [long, if_true, if_false] at outcome ⊢ <;>
        exact .inr ⟨_, _, outcome.1, rfl, .head _, outcome.2⟩
    generalize opened : chacha20_aead_decrypt _ _ _ _ _ = plain at outcome ⊢
    obtain _ | P := plain
    · by_cases long : P_MAX < text.val.length <;>
        simp only [long, if_true, if_false] at outcome ⊢ <;>
        exact .inr ⟨_, _, outcome.1, rfl, .head _, outcome.2⟩
    have ⟨length, short⟩ := AEAD.lengths_of_encrypt ((decrypt_iff_encrypt ..).1 opened)
    rw [length_bytes] at length
    rw [if_neg (by omega)] at outcome
    exact .inl ⟨_, P, outcome.1, rfl, by rw [length, ← outcome.2, length_bytes], outcome.2⟩

instance aes128_gcm {a} : Seals Aes128Gcm.Aead a .AES_128_GCM where
  regular := AEAD.AES_GCM_regular ..
  id := spec_ok.2 rfl
  lengths := spec_ok.2 ⟨rfl, rfl⟩
  key start := key_spec (n := 16#usize) (by decide) start fun key same =>
    spec_mono (GCM.aes128_new key) fun _ made => same ▸ gcm_encrypts (by decide)
      (fun _ _ _ => GCM.aes128_seal_detached _ _ _ made)
      fun _ _ _ _ => GCM.aes128_open_detached _ _ _ _ made

instance aes256_gcm {a} : Seals Aes256Gcm.Aead a .AES_256_GCM where
  regular := AEAD.AES_GCM_regular ..
  id := spec_ok.2 rfl
  lengths := spec_ok.2 ⟨rfl, rfl⟩
  key start := key_spec (n := 32#usize) (by decide) start fun key same =>
    spec_mono (GCM.aes256_new key) fun _ made => same ▸ gcm_encrypts (by decide)
      (fun _ _ _ => GCM.aes256_seal_detached _ _ _ made)
      fun _ _ _ _ => GCM.aes256_open_detached _ _ _ _ made

instance chacha20_poly1305 {a} : Seals hpke.aead.ChaCha20Poly1305.Aead a .ChaCha20Poly1305 where
  regular := AEAD.ChaCha20Poly1305_regular
  id := spec_ok.2 rfl
  lengths := spec_ok.2 ⟨rfl, rfl⟩
  key start := key_spec (n := 32#usize) (by decide) start fun key same =>
    spec_ok.2 (same ▸ chacha_encrypts ⟨key⟩)

omit [Cpu] in
instance export_only {a} : Seals ExportOnly.Aead a .Export_only where
  regular := AEAD.Export_only_regular
  id := spec_ok.2 rfl
  lengths := spec_ok.2 ⟨rfl, rfl⟩
  key _ := spec_ok.2 ⟨fun _ _ _ _ _ => spec_ok.2 (.inr ⟨_, _, rfl, rfl, .tail _ (.head _), rfl⟩),
    fun _ _ _ _ _ _ => spec_ok.2 (.inr ⟨_, _, rfl, rfl, .tail _ (.head _), rfl⟩)⟩

/-- The standard's AEAD for one that is chosen at run time. -/
def aeadOf : AnyAead → AEAD
  | .Aes128Gcm => .AES_128_GCM
  | .Aes256Gcm => .AES_256_GCM
  | .ChaCha20Poly1305 => .ChaCha20Poly1305
  | .ExportOnly => .Export_only

instance any_aead {a : AnyAead} : Seals AnyAead.Aead a (aeadOf a) := by
  cases a <;> rw [aeadOf]
  case' Aes128Gcm => have h := @aes128_gcm _ {}
  case' Aes256Gcm => have h := @aes256_gcm _ {}
  case' ChaCha20Poly1305 => have h := @chacha20_poly1305 _ {}
  case' ExportOnly => have h := @export_only {}
  all_goals exact ⟨h.regular, h.id, h.lengths, fun start =>
    spec_bind (h.key start) fun _ key => spec_ok.2 ⟨key.seal, key.open⟩⟩

end Proofs.HPKE
