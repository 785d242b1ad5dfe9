import Proofs.HMAC.Steps

/-!
# HMAC

Each public function of `qedcrypt::hmac` returns what RFC 2104 says, without a panic.
`[Computes ops hash]` says that `ops` is the Rust of the hash function `hash`; the first examples
show that all ten have an instance, on any processor.

`Authenticates h K text` says that `h` has the key `K` and has been given the bytes `text`. Its
definition does not matter to a caller: `new` establishes it, `update` and `clone` keep it, and the
other functions need nothing else. `bytes` turns Rust's `u8`s into the standard's bytes, one for
one, and `digestBytes` does the same for a digest, as the last example shows.
-/

namespace Proofs.HMAC

open Aeneas qedcrypt hmac Spec Spec.HMAC

example [Cpu] : Computes sha2.Sha224.Hash .SHA_224 := inferInstance
example [Cpu] : Computes sha2.Sha256.Hash .SHA_256 := inferInstance
example [Cpu] : Computes sha2.Sha384.Hash .SHA_384 := inferInstance
example [Cpu] : Computes sha2.Sha512.Hash .SHA_512 := inferInstance
example [Cpu] : Computes sha2.Sha512_224.Hash .SHA_512_224 := inferInstance
example [Cpu] : Computes sha2.Sha512_256.Hash .SHA_512_256 := inferInstance
example [Cpu] : Computes sha3.Sha3_224.Hash .SHA3_224 := inferInstance
example [Cpu] : Computes sha3.Sha3_256.Hash .SHA3_256 := inferInstance
example [Cpu] : Computes sha3.Sha3_384.Hash .SHA3_384 := inferInstance
example [Cpu] : Computes sha3.Sha3_512.Hash .SHA3_512 := inferInstance

variable {H : Type} {ops : hash.Hash H} {hash : Hash} [computes : Computes ops hash]
  {h : Hmac ops} {K text : List Byte}

@[step] theorem hmac_new (key : Slice U8) :
    Hmac.new ops key ⦃ h => Authenticates h (bytes key.val) [] ⦄ := by
  refine spec_bind (short_key_spec key) fun _ padded => ?_
  refine spec_bind computes.start fun _ inner => spec_bind computes.start fun _ outer => ?_
  have length := @length_shortKey hash (bytes key.val)
  have size := computes.sizes.1
  dsimp only
  refine xor_block_spec (n := ops.BLOCK_LEN) padded (by scalar_tac) fun _ _ first padded => ?_
  refine spec_bind (computes.append _ inner) fun _ inner => ?_
  refine xor_block_spec (n := ops.BLOCK_LEN) padded (by rw [first]; scalar_tac)
    fun _ _ second _ => ?_
  refine spec_bind (computes.append _ outer) fun _ outer => spec_ok.2 ⟨?_, ?_⟩
  · rw [first] at inner
    rwa [List.append_nil]
  · rw [second, first, List.map_map] at outer
    simp only [Function.comp_def, UInt8.xor_assoc] at outer
    exact outer

include computes in
@[step] theorem hmac_clone (h : Hmac ops) : Hmac.Clone.clone ops.toClone ops h ⦃ r => r = h ⦄ := by
  simp [Hmac.Clone.clone, computes.clone]

@[step] theorem hmac_update (input : Slice U8) (given : Authenticates h K text) :
    h.update ops input ⦃ h => Authenticates h K (text ++ bytes input.val) ⦄ :=
  spec_bind (computes.append input given.1) fun _ inner =>
    spec_ok.2 ⟨List.append_assoc .. ▸ inner, given.2⟩

@[step] theorem hmac_finalize (given : Authenticates h K text) :
    h.finalize ops ⦃ tag => digestBytes ops tag = (HMAC hash K text).toList ⦄ :=
  tag_spec (rest := fun _ => ok) given fun _ _ right => ⟨_, rfl, right⟩

@[step] theorem hmac_mac (key message : Slice U8) :
    Hmac.mac ops key message ⦃ tag =>
      digestBytes ops tag = (HMAC hash (bytes key.val) (bytes message.val)).toList ⦄ :=
  spec_bind (hmac_new key) fun _ keyed => spec_bind (hmac_update message keyed) fun _ =>
    hmac_finalize

theorem hmac_verify (tag : Slice U8) (given : Authenticates h K text) :
    h.verify ops tag ⦃ result => result =
      if tag.val.length ≠ hash.L then .error (.WrongLength .Tag ops.DIGEST_LEN tag.len)
      else if bytes tag.val = (HMAC hash K text).toList then .ok ()
      else .error .AuthenticationFailed ⦄ := by
  rw [Hmac.verify, exact_length_eq, computes.sizes.2.1]
  by_cases length : tag.val.length = hash.L
  · rw [if_pos length, if_neg (not_not_intro length), ok_bind]
    refine spec_bind (verify_prefix_spec given (Nat.le_of_eq length)) fun (_, _) verdict => ?_
    rw [List.take_of_length_le (by simp [length])] at verdict
    exact spec_ok.2 verdict
  · rw [if_neg length, if_pos length]
    exact spec_ok.2 rfl

/-- Section 5 recommends at least 10 bytes. -/
theorem hmac_verify_truncated {N : Usize} (tag : Array U8 N) (given : Authenticates h K text) :
    h.verify_truncated N ops tag ⦃ result => result =
      if N.val < 10 then .error (.TooShort .Tag 10#usize N)
      else if fits : N.val ≤ hash.L then
        if bytes tag.val = (truncated hash N.val fits K text).toList then .ok ()
        else .error .AuthenticationFailed
      else .error (.TooLong .Tag ops.DIGEST_LEN N) ⦄ := by
  have length : tag.to_slice.len = N := by scalar_tac
  have wide : ops.DIGEST_LEN.cast 64 = ops.DIGEST_LEN := by scalar_tac
  rw [Hmac.verify_truncated, minimum_eq, maximum_eq, length, wide, computes.sizes.2.1,
    Array.val_to_slice, Array.length_val, show MIN_TAG_LEN.val = 10 from rfl]
  by_cases short : N.val < 10
  · rw [if_neg (by omega), if_pos short]
    exact spec_ok.2 rfl
  rw [if_pos (by omega), if_neg short]
  by_cases fits : N.val ≤ hash.L
  · rw [if_pos fits, dif_pos fits, toList_truncated, ok_bind, ok_bind]
    refine spec_bind (verify_prefix_spec (tag := tag.to_slice) given (by simpa using fits))
      fun (_, _) verdict => ?_
    rw [Array.val_to_slice, Array.length_val] at verdict
    exact spec_ok.2 verdict
  · rw [if_neg fits, dif_neg fits]
    exact spec_ok.2 rfl

example [Cpu] (key message : Slice U8) :
    (do (← (← Hmac.new sha2.Sha256.Hash key).update _ message).finalize _) ⦃ tag =>
      bytes tag.val = (HMAC .SHA_256 (bytes key.val) (bytes message.val)).toList ⦄ :=
  spec_bind (hmac_new key) fun _ keyed => spec_bind (hmac_update message keyed) fun _ =>
    hmac_finalize

end Proofs.HMAC
