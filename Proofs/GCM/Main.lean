import Proofs.GCM.Dispatch

/-!
# AES-GCM

Each public function of `qedcrypt::aes_gcm` returns what SP 800-38D says, without a panic, for
nonces, data and messages of every length. `[Cpu]` is any processor, so the theorems cover every
backend and the choice between them. `Outcomes.lean` spells out what each call returns.

`IsKey V K t gcm._0` says that `gcm` was made from the AES key `K`, for tags of `t` bytes. Its
definition does not matter to a caller: each constructor establishes it, `clone` keeps it, and it
does not depend on the processor.
-/

namespace Proofs.GCM

open Aeneas qedcrypt.aes_gcm Spec.GCM

variable {t : Nat} (input nonce aad message tag buffer : Slice U8)

/-! ## AES-128-GCM -/

section

variable {K : Spec.AES.Key .AES_128} {gcm : Aes128Gcm}

theorem aes128_clone : Aes128Gcm.Clone.clone gcm = ok gcm := rfl

theorem aes128_tag_len (made : IsKey .AES_128 K t gcm._0) : gcm.tag_len ⦃ r => r.val = t ⦄ :=
  spec_ok.2 made.tag_len

variable [Cpu]

theorem aes128_new (key : Array U8 16#usize) :
    Aes128Gcm.new key ⦃ gcm => IsKey .AES_128 (firstBytes 16 key.val) 16 gcm._0 ⦄ :=
  spec_bind (make_key_spec .AES_128 rfl (by decide)) fun _ made => spec_ok.2 made

theorem aes128_from_slice : Aes128Gcm.from_slice input ⦃ result =>
    if input.val.length = 16 then
      ∃ gcm, result = .ok gcm ∧ IsKey .AES_128 (firstBytes 16 input.val) 16 gcm._0
    else result = .error (.WrongLength .Key 16#usize input.len) ⦄ := by
  rw [Aes128Gcm.from_slice, AES.sized_eq]
  by_cases length : input.val.length = 16
  · simp only [if_pos length, dif_pos (show _ = (16#usize).val from length), ok_bind]
    exact spec_bind (aes128_new _) fun gcm made => spec_ok.2 ⟨gcm, rfl, made⟩
  · simp only [if_neg length, dif_neg (show ¬_ = (16#usize).val from length)]
    exact spec_ok.2 rfl

theorem aes128_with_tag_len (key : Array U8 16#usize) (size : Usize) :
    Aes128Gcm.with_tag_len key size ⦃ result =>
      if SupportedTag (8 * size.val) then
        ∃ gcm, result = .ok gcm ∧ IsKey .AES_128 (firstBytes 16 key.val) size.val gcm._0
      else result = .error (.UnsupportedTagLength size) ⦄ := by
  rw [Aes128Gcm.with_tag_len, set_tag_len_eq, ok_bind]
  by_cases supported : SupportedTag (8 * size.val)
  · simp only [if_pos supported]
    exact spec_bind (make_key_spec .AES_128 rfl supported) fun _ made => spec_ok.2 ⟨_, rfl, made⟩
  · simp only [if_neg supported]
    exact spec_ok.2 rfl

theorem aes128_seal_detached (made : IsKey .AES_128 K t gcm._0) :
    gcm.seal_detached nonce aad message ⦃ outcome =>
      SealsDetached .AES_128 K t nonce.val aad.val message.val outcome ⦄ :=
  seal_spec made

theorem aes128_open_detached (made : IsKey .AES_128 K t gcm._0) :
    gcm.open_detached nonce aad message tag ⦃ outcome =>
      OpensDetached .AES_128 K t nonce.val aad.val message.val tag.val outcome ⦄ :=
  open_spec made

theorem aes128_seal_in_place (made : IsKey .AES_128 K t gcm._0) :
    gcm.seal_in_place nonce aad buffer ⦃ outcome =>
      SealsInPlace .AES_128 K t nonce.val aad.val buffer.val outcome ⦄ :=
  seal_in_place_spec made

theorem aes128_open_in_place (made : IsKey .AES_128 K t gcm._0) :
    gcm.open_in_place nonce aad buffer ⦃ outcome =>
      OpensInPlace .AES_128 K t nonce.val aad.val buffer.val outcome ⦄ :=
  open_in_place_spec made

example (key : Array U8 16#usize) :
    (do (← Aes128Gcm.new key).seal_detached nonce aad message) ⦃ outcome =>
      SealsDetached .AES_128 (firstBytes 16 key.val) 16 nonce.val aad.val message.val outcome ⦄ :=
  spec_bind (aes128_new key) fun _ made => aes128_seal_detached nonce aad message made

end

/-! ## AES-192-GCM -/

section

variable {K : Spec.AES.Key .AES_192} {gcm : Aes192Gcm}

theorem aes192_clone : Aes192Gcm.Clone.clone gcm = ok gcm := rfl

theorem aes192_tag_len (made : IsKey .AES_192 K t gcm._0) : gcm.tag_len ⦃ r => r.val = t ⦄ :=
  spec_ok.2 made.tag_len

variable [Cpu]

theorem aes192_new (key : Array U8 24#usize) :
    Aes192Gcm.new key ⦃ gcm => IsKey .AES_192 (firstBytes 24 key.val) 16 gcm._0 ⦄ :=
  spec_bind (make_key_spec .AES_192 rfl (by decide)) fun _ made => spec_ok.2 made

theorem aes192_from_slice : Aes192Gcm.from_slice input ⦃ result =>
    if input.val.length = 24 then
      ∃ gcm, result = .ok gcm ∧ IsKey .AES_192 (firstBytes 24 input.val) 16 gcm._0
    else result = .error (.WrongLength .Key 24#usize input.len) ⦄ := by
  rw [Aes192Gcm.from_slice, AES.sized_eq]
  by_cases length : input.val.length = 24
  · simp only [if_pos length, dif_pos (show _ = (24#usize).val from length), ok_bind]
    exact spec_bind (aes192_new _) fun gcm made => spec_ok.2 ⟨gcm, rfl, made⟩
  · simp only [if_neg length, dif_neg (show ¬_ = (24#usize).val from length)]
    exact spec_ok.2 rfl

theorem aes192_with_tag_len (key : Array U8 24#usize) (size : Usize) :
    Aes192Gcm.with_tag_len key size ⦃ result =>
      if SupportedTag (8 * size.val) then
        ∃ gcm, result = .ok gcm ∧ IsKey .AES_192 (firstBytes 24 key.val) size.val gcm._0
      else result = .error (.UnsupportedTagLength size) ⦄ := by
  rw [Aes192Gcm.with_tag_len, set_tag_len_eq, ok_bind]
  by_cases supported : SupportedTag (8 * size.val)
  · simp only [if_pos supported]
    exact spec_bind (make_key_spec .AES_192 rfl supported) fun _ made => spec_ok.2 ⟨_, rfl, made⟩
  · simp only [if_neg supported]
    exact spec_ok.2 rfl

theorem aes192_seal_detached (made : IsKey .AES_192 K t gcm._0) :
    gcm.seal_detached nonce aad message ⦃ outcome =>
      SealsDetached .AES_192 K t nonce.val aad.val message.val outcome ⦄ :=
  seal_spec made

theorem aes192_open_detached (made : IsKey .AES_192 K t gcm._0) :
    gcm.open_detached nonce aad message tag ⦃ outcome =>
      OpensDetached .AES_192 K t nonce.val aad.val message.val tag.val outcome ⦄ :=
  open_spec made

theorem aes192_seal_in_place (made : IsKey .AES_192 K t gcm._0) :
    gcm.seal_in_place nonce aad buffer ⦃ outcome =>
      SealsInPlace .AES_192 K t nonce.val aad.val buffer.val outcome ⦄ :=
  seal_in_place_spec made

theorem aes192_open_in_place (made : IsKey .AES_192 K t gcm._0) :
    gcm.open_in_place nonce aad buffer ⦃ outcome =>
      OpensInPlace .AES_192 K t nonce.val aad.val buffer.val outcome ⦄ :=
  open_in_place_spec made

example (key : Array U8 24#usize) :
    (do (← Aes192Gcm.new key).seal_detached nonce aad message) ⦃ outcome =>
      SealsDetached .AES_192 (firstBytes 24 key.val) 16 nonce.val aad.val message.val outcome ⦄ :=
  spec_bind (aes192_new key) fun _ made => aes192_seal_detached nonce aad message made

end

/-! ## AES-256-GCM -/

section

variable {K : Spec.AES.Key .AES_256} {gcm : Aes256Gcm}

theorem aes256_clone : Aes256Gcm.Clone.clone gcm = ok gcm := rfl

theorem aes256_tag_len (made : IsKey .AES_256 K t gcm._0) : gcm.tag_len ⦃ r => r.val = t ⦄ :=
  spec_ok.2 made.tag_len

variable [Cpu]

theorem aes256_new (key : Array U8 32#usize) :
    Aes256Gcm.new key ⦃ gcm => IsKey .AES_256 (firstBytes 32 key.val) 16 gcm._0 ⦄ :=
  spec_bind (make_key_spec .AES_256 rfl (by decide)) fun _ made => spec_ok.2 made

theorem aes256_from_slice : Aes256Gcm.from_slice input ⦃ result =>
    if input.val.length = 32 then
      ∃ gcm, result = .ok gcm ∧ IsKey .AES_256 (firstBytes 32 input.val) 16 gcm._0
    else result = .error (.WrongLength .Key 32#usize input.len) ⦄ := by
  rw [Aes256Gcm.from_slice, AES.sized_eq]
  by_cases length : input.val.length = 32
  · simp only [if_pos length, dif_pos (show _ = (32#usize).val from length), ok_bind]
    exact spec_bind (aes256_new _) fun gcm made => spec_ok.2 ⟨gcm, rfl, made⟩
  · simp only [if_neg length, dif_neg (show ¬_ = (32#usize).val from length)]
    exact spec_ok.2 rfl

theorem aes256_with_tag_len (key : Array U8 32#usize) (size : Usize) :
    Aes256Gcm.with_tag_len key size ⦃ result =>
      if SupportedTag (8 * size.val) then
        ∃ gcm, result = .ok gcm ∧ IsKey .AES_256 (firstBytes 32 key.val) size.val gcm._0
      else result = .error (.UnsupportedTagLength size) ⦄ := by
  rw [Aes256Gcm.with_tag_len, set_tag_len_eq, ok_bind]
  by_cases supported : SupportedTag (8 * size.val)
  · simp only [if_pos supported]
    exact spec_bind (make_key_spec .AES_256 rfl supported) fun _ made => spec_ok.2 ⟨_, rfl, made⟩
  · simp only [if_neg supported]
    exact spec_ok.2 rfl

theorem aes256_seal_detached (made : IsKey .AES_256 K t gcm._0) :
    gcm.seal_detached nonce aad message ⦃ outcome =>
      SealsDetached .AES_256 K t nonce.val aad.val message.val outcome ⦄ :=
  seal_spec made

theorem aes256_open_detached (made : IsKey .AES_256 K t gcm._0) :
    gcm.open_detached nonce aad message tag ⦃ outcome =>
      OpensDetached .AES_256 K t nonce.val aad.val message.val tag.val outcome ⦄ :=
  open_spec made

theorem aes256_seal_in_place (made : IsKey .AES_256 K t gcm._0) :
    gcm.seal_in_place nonce aad buffer ⦃ outcome =>
      SealsInPlace .AES_256 K t nonce.val aad.val buffer.val outcome ⦄ :=
  seal_in_place_spec made

theorem aes256_open_in_place (made : IsKey .AES_256 K t gcm._0) :
    gcm.open_in_place nonce aad buffer ⦃ outcome =>
      OpensInPlace .AES_256 K t nonce.val aad.val buffer.val outcome ⦄ :=
  open_in_place_spec made

example (key : Array U8 32#usize) :
    (do (← Aes256Gcm.new key).seal_detached nonce aad message) ⦃ outcome =>
      SealsDetached .AES_256 (firstBytes 32 key.val) 16 nonce.val aad.val message.val outcome ⦄ :=
  spec_bind (aes256_new key) fun _ made => aes256_seal_detached nonce aad message made

end

end Proofs.GCM
