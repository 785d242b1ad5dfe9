import Proofs.AES.Dispatch

/-!
# AES

Each public function of `qedcrypt::aes` returns what FIPS 197 says, without a panic. `[Cpu]` is any
processor, so the theorems cover every backend and the choice between them.

`Expands V key aes._0` says that `aes` was made from `key`. Its definition does not matter to a
caller: `new` and `from_slice` establish it, `clone` keeps it, and it does not depend on the
processor. `bytes` and `firstBytes` turn Rust's `u8`s into the standard's bytes, one for one.

The theorems about many blocks ask that those fit in the address space. Every slice in Rust does,
but the model of a slice bounds only the number of its elements.
-/

namespace Proofs.AES

open Aeneas qedcrypt.aes Spec.AES

attribute [local irreducible] Spec.AES.AES InvAES

variable (input : Slice U8) (block : Array U8 16#usize) {blocks : Slice (Array U8 16#usize)}

/-! ## AES-128 -/

section

variable {key : Key .AES_128} {aes : Aes128}

theorem aes128_clone : Aes128.Clone.clone aes = ok aes := rfl

variable [Cpu]

theorem aes128_new (key : Array U8 16#usize) :
    Aes128.new key ⦃ aes => Expands .AES_128 (firstBytes 16 key.val) aes._0 ⦄ :=
  spec_bind (expand_spec .AES_128 rfl) fun _ expands => spec_ok.2 expands

theorem aes128_from_slice : Aes128.from_slice input ⦃ result =>
    if input.val.length = 16 then
      ∃ aes, result = .ok aes ∧ Expands .AES_128 (firstBytes 16 input.val) aes._0
    else result = .error (.WrongLength .Key 16#usize input.len) ⦄ := by
  rw [Aes128.from_slice, sized_eq]
  by_cases length : input.val.length = 16
  · simp only [if_pos length, dif_pos (show _ = (16#usize).val from length), ok_bind]
    exact spec_bind (aes128_new _) fun aes expands => spec_ok.2 ⟨aes, rfl, expands⟩
  · simp only [if_neg length, dif_neg (show ¬_ = (16#usize).val from length), ok_bind]
    exact spec_ok.2 rfl

theorem aes128_encrypt_block (expands : Expands .AES_128 key aes._0) :
    aes.encrypt_block block ⦃ r =>
      bytes r.val = (AES .AES_128 (firstBytes 16 block.val) key).toList ⦄ :=
  one_block_spec (F := (AES _ · key)) (encrypt_spec expands) expands.encipher_eq

theorem aes128_encrypt_blocks (expands : Expands .AES_128 key aes._0)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    aes.encrypt_blocks blocks ⦃ r => r.val.map (bytes ·.val) =
      blocks.val.map fun b => (AES .AES_128 (firstBytes 16 b.val) key).toList ⦄ :=
  many_blocks_spec (F := (AES _ · key)) fits (encrypt_spec expands) expands.encipher_eq

theorem aes128_decrypt_block (expands : Expands .AES_128 key aes._0) :
    aes.decrypt_block block ⦃ r =>
      bytes r.val = (InvAES .AES_128 (firstBytes 16 block.val) key).toList ⦄ :=
  one_block_spec (F := (InvAES _ · key)) (decrypt_spec expands) expands.decipher_eq

theorem aes128_decrypt_blocks (expands : Expands .AES_128 key aes._0)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    aes.decrypt_blocks blocks ⦃ r => r.val.map (bytes ·.val) =
      blocks.val.map fun b => (InvAES .AES_128 (firstBytes 16 b.val) key).toList ⦄ :=
  many_blocks_spec (F := (InvAES _ · key)) fits (decrypt_spec expands) expands.decipher_eq

example (key : Array U8 16#usize) :
    (do let aes ← Aes128.new key
        aes.decrypt_block (← aes.encrypt_block block)) ⦃ r => r = block ⦄ := by
  refine spec_bind (aes128_new key) fun aes expands => ?_
  refine spec_bind (aes128_encrypt_block block expands) fun sent same => ?_
  refine spec_mono (aes128_decrypt_block sent expands) fun _ back =>
    Aeneas.Array.ext (bytes_inj.1 ?_)
  rw [back, firstBytes_eq same, InvAES_AES, bytes_firstBytes (n := 16) block.property]

example (key : Array U8 16#usize) (three : Array (Array U8 16#usize) 3#usize) :
    (do (← Aes128.new key).encrypt_blocks three.to_slice) ⦃ _ => True ⦄ :=
  spec_bind (aes128_new key) fun _ expands =>
    spec_mono (aes128_encrypt_blocks expands (by scalar_tac)) fun _ _ => trivial

end

/-! ## AES-192 -/

section

variable {key : Key .AES_192} {aes : Aes192}

theorem aes192_clone : Aes192.Clone.clone aes = ok aes := rfl

variable [Cpu]

theorem aes192_new (key : Array U8 24#usize) :
    Aes192.new key ⦃ aes => Expands .AES_192 (firstBytes 24 key.val) aes._0 ⦄ :=
  spec_bind (expand_spec .AES_192 rfl) fun _ expands => spec_ok.2 expands

theorem aes192_from_slice : Aes192.from_slice input ⦃ result =>
    if input.val.length = 24 then
      ∃ aes, result = .ok aes ∧ Expands .AES_192 (firstBytes 24 input.val) aes._0
    else result = .error (.WrongLength .Key 24#usize input.len) ⦄ := by
  rw [Aes192.from_slice, sized_eq]
  by_cases length : input.val.length = 24
  · simp only [if_pos length, dif_pos (show _ = (24#usize).val from length), ok_bind]
    exact spec_bind (aes192_new _) fun aes expands => spec_ok.2 ⟨aes, rfl, expands⟩
  · simp only [if_neg length, dif_neg (show ¬_ = (24#usize).val from length), ok_bind]
    exact spec_ok.2 rfl

theorem aes192_encrypt_block (expands : Expands .AES_192 key aes._0) :
    aes.encrypt_block block ⦃ r =>
      bytes r.val = (AES .AES_192 (firstBytes 16 block.val) key).toList ⦄ :=
  one_block_spec (F := (AES _ · key)) (encrypt_spec expands) expands.encipher_eq

theorem aes192_encrypt_blocks (expands : Expands .AES_192 key aes._0)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    aes.encrypt_blocks blocks ⦃ r => r.val.map (bytes ·.val) =
      blocks.val.map fun b => (AES .AES_192 (firstBytes 16 b.val) key).toList ⦄ :=
  many_blocks_spec (F := (AES _ · key)) fits (encrypt_spec expands) expands.encipher_eq

theorem aes192_decrypt_block (expands : Expands .AES_192 key aes._0) :
    aes.decrypt_block block ⦃ r =>
      bytes r.val = (InvAES .AES_192 (firstBytes 16 block.val) key).toList ⦄ :=
  one_block_spec (F := (InvAES _ · key)) (decrypt_spec expands) expands.decipher_eq

theorem aes192_decrypt_blocks (expands : Expands .AES_192 key aes._0)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    aes.decrypt_blocks blocks ⦃ r => r.val.map (bytes ·.val) =
      blocks.val.map fun b => (InvAES .AES_192 (firstBytes 16 b.val) key).toList ⦄ :=
  many_blocks_spec (F := (InvAES _ · key)) fits (decrypt_spec expands) expands.decipher_eq

example (key : Array U8 24#usize) :
    (do let aes ← Aes192.new key
        aes.decrypt_block (← aes.encrypt_block block)) ⦃ r => r = block ⦄ := by
  refine spec_bind (aes192_new key) fun aes expands => ?_
  refine spec_bind (aes192_encrypt_block block expands) fun sent same => ?_
  refine spec_mono (aes192_decrypt_block sent expands) fun _ back =>
    Aeneas.Array.ext (bytes_inj.1 ?_)
  rw [back, firstBytes_eq same, InvAES_AES, bytes_firstBytes (n := 16) block.property]

example (key : Array U8 24#usize) (three : Array (Array U8 16#usize) 3#usize) :
    (do (← Aes192.new key).encrypt_blocks three.to_slice) ⦃ _ => True ⦄ :=
  spec_bind (aes192_new key) fun _ expands =>
    spec_mono (aes192_encrypt_blocks expands (by scalar_tac)) fun _ _ => trivial

end

/-! ## AES-256 -/

section

variable {key : Key .AES_256} {aes : Aes256}

theorem aes256_clone : Aes256.Clone.clone aes = ok aes := rfl

variable [Cpu]

theorem aes256_new (key : Array U8 32#usize) :
    Aes256.new key ⦃ aes => Expands .AES_256 (firstBytes 32 key.val) aes._0 ⦄ :=
  spec_bind (expand_spec .AES_256 rfl) fun _ expands => spec_ok.2 expands

theorem aes256_from_slice : Aes256.from_slice input ⦃ result =>
    if input.val.length = 32 then
      ∃ aes, result = .ok aes ∧ Expands .AES_256 (firstBytes 32 input.val) aes._0
    else result = .error (.WrongLength .Key 32#usize input.len) ⦄ := by
  rw [Aes256.from_slice, sized_eq]
  by_cases length : input.val.length = 32
  · simp only [if_pos length, dif_pos (show _ = (32#usize).val from length), ok_bind]
    exact spec_bind (aes256_new _) fun aes expands => spec_ok.2 ⟨aes, rfl, expands⟩
  · simp only [if_neg length, dif_neg (show ¬_ = (32#usize).val from length), ok_bind]
    exact spec_ok.2 rfl

theorem aes256_encrypt_block (expands : Expands .AES_256 key aes._0) :
    aes.encrypt_block block ⦃ r =>
      bytes r.val = (AES .AES_256 (firstBytes 16 block.val) key).toList ⦄ :=
  one_block_spec (F := (AES _ · key)) (encrypt_spec expands) expands.encipher_eq

theorem aes256_encrypt_blocks (expands : Expands .AES_256 key aes._0)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    aes.encrypt_blocks blocks ⦃ r => r.val.map (bytes ·.val) =
      blocks.val.map fun b => (AES .AES_256 (firstBytes 16 b.val) key).toList ⦄ :=
  many_blocks_spec (F := (AES _ · key)) fits (encrypt_spec expands) expands.encipher_eq

theorem aes256_decrypt_block (expands : Expands .AES_256 key aes._0) :
    aes.decrypt_block block ⦃ r =>
      bytes r.val = (InvAES .AES_256 (firstBytes 16 block.val) key).toList ⦄ :=
  one_block_spec (F := (InvAES _ · key)) (decrypt_spec expands) expands.decipher_eq

theorem aes256_decrypt_blocks (expands : Expands .AES_256 key aes._0)
    (fits : 16 * blocks.val.length < 2 ^ 64) :
    aes.decrypt_blocks blocks ⦃ r => r.val.map (bytes ·.val) =
      blocks.val.map fun b => (InvAES .AES_256 (firstBytes 16 b.val) key).toList ⦄ :=
  many_blocks_spec (F := (InvAES _ · key)) fits (decrypt_spec expands) expands.decipher_eq

example (key : Array U8 32#usize) :
    (do let aes ← Aes256.new key
        aes.decrypt_block (← aes.encrypt_block block)) ⦃ r => r = block ⦄ := by
  refine spec_bind (aes256_new key) fun aes expands => ?_
  refine spec_bind (aes256_encrypt_block block expands) fun sent same => ?_
  refine spec_mono (aes256_decrypt_block sent expands) fun _ back =>
    Aeneas.Array.ext (bytes_inj.1 ?_)
  rw [back, firstBytes_eq same, InvAES_AES, bytes_firstBytes (n := 16) block.property]

example (key : Array U8 32#usize) (three : Array (Array U8 16#usize) 3#usize) :
    (do (← Aes256.new key).encrypt_blocks three.to_slice) ⦃ _ => True ⦄ :=
  spec_bind (aes256_new key) fun _ expands =>
    spec_mono (aes256_encrypt_blocks expands (by scalar_tac)) fun _ _ => trivial

end

end Proofs.AES
