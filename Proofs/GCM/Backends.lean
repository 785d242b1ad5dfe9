import Aeneas.Extracted.GCM.Mode
import Proofs.AES.Dispatch
import Proofs.GCM.Chunks
import Proofs.GCM.Portable

/-! # The contracts of `Gcm` and `HashExpander`, and that each backend meets them -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm arch.portable arch.x86 arch.aarch64 Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul

/-- The token runs GHASH and GCTR. The arrays `y` and `j0` hold blocks with their bytes reversed. -/
class Kernels {B : Type} (ops : backend.Gcm B) : Prop where
  hash {E H key} (keyed : Keyed E H key) (token y) (data : Slice U8) :
    ops.hash token key y data ⦃ r => blockAt r.val 0 = hashed H (blockAt y.val 0) data.val ⦄
  encrypt {E H key} (keyed : Keyed E H key) (token j0 y) (text : Slice U8) :
    ops.encrypt token key j0 y text ⦃ (hash, r) =>
      r.val = masked (keystream E (blockAt j0.val 0)) 0 text.val ∧
      blockAt hash.val 0 = hashed H (blockAt y.val 0) r.val ⦄
  decrypt {E H key} (keyed : Keyed E H key) (token j0 y) (text : Slice U8) :
    ops.decrypt token key j0 y text ⦃ (hash, r) =>
      r.val = masked (keystream E (blockAt j0.val 0)) 0 text.val ∧
      blockAt hash.val 0 = hashed H (blockAt y.val 0) text.val ⦄
  finish {E H key} (keyed : Keyed E H key) (token j0 y) (lengths : U128) :
    ops.finish token key j0 y lengths ⦃ r =>
      blockOf r.val 0 = mul (blockAt y.val 0 ^^^ lengths.bv) H ^^^ E (blockAt j0.val 0) ⦄

/-- The token runs the cipher, and makes the powers of a hash subkey. -/
class Prepares {B : Type} (ops : backend.HashExpander B) : Prop where
  ciphers : Ciphers ops.toCipher
  expand (token h key) : ops.expand_hash token h key ⦃ r => Powers (blockOf h.val 0) r ⦄

theorem one_block {B} {ops : aes.backend.Cipher B} (ciphers : Ciphers ops) {E keys x} (token)
    (cipher : Enciphers E keys) (block : Array U8 16#usize) (holds : blockAt block.val 0 = rev x) :
    ops.encrypt_blocks token keys block.to_slice ⦃ r =>
      blockOf (block.from_slice r).val 0 = E x ⦄ :=
  spec_mono (ciphers.encrypt token cipher.usable (by scalar_tac)) fun _ mapped => by
    rw [Array.val_from_slice (mapped.length.trans block.property), blockOf,
      cipher.blockAt_eq mapped (by scalar_tac) holds, rev_rev]

instance portable_kernels : Kernels Portable.Gcm where
  hash keyed _ _ _ := portable_hash_spec keyed.hash
  encrypt keyed _ _ _ _ := spec_bind (portable_keystream_spec keyed.cipher) fun _ text =>
    spec_bind (portable_hash_spec keyed.hash) fun _ hash => by exact spec_ok.2 ⟨text, hash⟩
  decrypt keyed _ _ _ _ := spec_bind (portable_hash_spec keyed.hash) fun _ hash =>
    spec_bind (portable_keystream_spec keyed.cipher) fun _ text => by exact spec_ok.2 ⟨text, hash⟩
  finish keyed token _ _ _ := by
    refine spec_bind (portable_hash_spec keyed.hash) fun _ hash => ?_
    refine spec_bind (one_block portable_ciphers token keyed.cipher _ blockAt_to_be_bytes)
      fun _ mask => spec_ok.2 ?_
    rw [blockOf_to_be_bytes, UScalar.bv_xor, bv_from_be_bytes, mask, bv_from_le_bytes,
      bv_from_le_bytes, hash, hashed_block (by scalar_tac), Array.val_to_slice, blockOf_to_be_bytes]

instance portable_prepares : Prepares Portable.HashExpander where
  ciphers := portable_ciphers
  expand _ _ _ := expand_powers_spec fun _ _ => spec_bind (product_spec ..) fun _ same =>
    spec_ok.2 (by rw [blockAt_to_le_bytes, same, bv_from_le_bytes, bv_from_le_bytes])

variable [Cpu]

/-- Passes the check of features at the entry of a kernel, and any change of token. -/
local macro "entry " kernel:term : term =>
  `(spec_bind (Cpu.require_spec (by simp only [scalar_simps])) fun _ _ => by
    try rw [NeonAesSha3.aes, ok_bind]
    exact $kernel)

instance aesni_prepares [HasAes] : Prepares AesNi.HashExpander where
  ciphers := aesni_ciphers
  expand _ _ _ := entry expand_powers_spec (vector_product_spec (ops := blocks.Block1.BlockLanes))

instance neon_prepares [HasNeonAes] : Prepares NeonAes.HashExpander where
  ciphers := neon_ciphers
  expand _ _ _ := entry expand_powers_spec (vector_product_spec (ops := block.Block.BlockLanes))

/-- The kernels of a backend, on chunks that are `chunked`. -/
local macro "vector_kernels " chunked:term : term => `({
  hash := fun keyed _ _ _ => entry update_spec keyed.hash
  encrypt := fun keyed _ _ _ _ => entry stitched_encrypt_spec keyed $chunked
  decrypt := fun keyed _ _ _ _ => entry stitched_decrypt_spec keyed $chunked
  finish := fun keyed _ _ _ _ => entry stitched_finish_spec keyed })

instance aesni_kernels [HasAes] : Kernels AesNi.Gcm :=
  vector_kernels by simp +decide only [Chunked, scalar_simps]

instance vaes256_kernels [HasVaes256] : Kernels Vaes256.Gcm :=
  vector_kernels by simp +decide only [Chunked, scalar_simps]

instance vaes512_kernels [HasVaes512] : Kernels Vaes512.Gcm :=
  vector_kernels by simp +decide only [Chunked, scalar_simps]

instance neon_kernels [HasNeonAes] : Kernels NeonAes.Gcm :=
  vector_kernels by simp +decide only [Chunked, scalar_simps]

instance neon_sha3_kernels [HasNeonAesSha3] : Kernels NeonAesSha3.Gcm :=
  vector_kernels by simp +decide only [Chunked, scalar_simps]

end Proofs.GCM
