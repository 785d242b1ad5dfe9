import Aeneas.Extracted.Poly1305
import Proofs.Arch.Dispatch
import Proofs.Poly1305.Backend

/-!
# Poly1305

Each public function of `qedcrypt::poly1305` returns what RFC 8439 says, without a panic. `[Cpu]` is
any processor, so the theorems cover every backend and the choice between them. `bytes` and
`firstBytes` turn Rust's `u8`s into the standard's bytes, one for one.
-/

namespace Proofs.Poly1305

open Aeneas qedcrypt Spec.ChaCha20Poly1305 AEAD

attribute [local irreducible] poly1305_mac

/-- What follows the whole blocks in `mac`, on either target. -/
private theorem finish_spec {key : Spec.Bytes 32} {M : List U8} {state : poly1305.scalar.State}
    {tail : Slice U8} (short : tail.val.length < 16) (absorbed : Absorbed key M state) :
    (do let state ← (do
          if ¬tail.is_empty then
            let block := Array.repeat 16#usize 0#u8
            let start ← (← block.subslice 0#usize tail.len).copy_from_slice tail
            state.absorb (← (block.setSlice 0#usize start).update tail.len 1#u8) 0#u64
          else ok state : Result poly1305.scalar.State)
        state.tag) ⦃ tag =>
      bytes tag.val = (poly1305_mac (bytes (M ++ tail.val)) key).toList ⦄ := by
  step
  · step
    step as ⟨_, copied⟩
    step as ⟨block, marked⟩
    replace marked : block.val = tail.val ++ 1#u8 :: .replicate (15 - tail.val.length) 0#u8 := by
      rw [marked, Array.val_set, copied, val_fill (by scalar_tac), Slice.val_len,
        show (16#usize).val - tail.val.length = 15 - tail.val.length + 1 by scalar_tac]
      simp [List.replicate_succ]
    refine spec_mono (absorb_part_spec _ absorbed (by scalar_tac) (by decide) ?_) fun _ => tag_spec
    rw [marked]
    simp [littleEndian_append, littleEndian, littleEndian_zeros]
  · rw [List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), List.append_nil]
    exact spec_ok.2 (tag_spec absorbed.toAccumulated)

variable [Cpu] (key : Array U8 32#usize) (message tag : Slice U8)

/-- `mac` returns the tag of section 2.5. -/
theorem mac_spec : poly1305.mac key message ⦃ tag =>
    bytes tag.val = (poly1305_mac (bytes message.val) (firstBytes 32 key.val)).toList ⦄ := by
  rw [poly1305.mac]
  step with new_spec (source := key.to_slice) (bytes_firstBytes key.property) as ⟨_, fresh⟩
  step as ⟨blocks, tail, cut, short⟩
  have fits : 16 * blocks.val.length < 2 ^ 64 := by scalar_tac
  rw [← cut]
  clear cut
  each_arm
    refine spec_bind ?_ fun _ => finish_spec short
    first
    | exact avx512_absorbs.absorb fresh fits
    | exact avx2_absorbs.absorb fresh fits
    | exact portable_absorbs.absorb (token := .mk) fresh fits

/-- `verify` accepts that tag, and no other. -/
theorem verify_spec : poly1305.verify key message tag ⦃ result => result =
    if tag.val.length ≠ 16 then .error (.WrongLength .Tag 16#usize tag.len)
    else if bytes tag.val = (poly1305_mac (bytes message.val) (firstBytes 32 key.val)).toList
      then .ok () else .error .AuthenticationFailed ⦄ := by
  rw [poly1305.verify, check_length_eq, ok_bind]
  by_cases sized : tag.val.length = 16 <;> simp only [sized, scalar_simps]
  · step [mac_spec] as ⟨_, expected⟩
    rw [← expected]
    clear expected
    step* by simp_all [eq_comm]
  · step

end Proofs.Poly1305
