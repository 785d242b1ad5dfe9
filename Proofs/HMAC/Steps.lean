import Aeneas.Extracted.HMAC
import Proofs.ConstantTime.Main
import Proofs.HMAC.Hashes
import Spec.HMAC.Properties.Keys

/-! # The functions of `hmac.rs` that are not public, and the checks on lengths -/

namespace Proofs.HMAC

open Aeneas qedcrypt hmac Spec Spec.HMAC

section Lengths

variable {input : error.Input} {s : Slice U8} {n : Usize}

theorem exact_length_eq : error.check_length input s n =
    ok (if s.val.length = n.val then .ok () else .error (.WrongLength input n s.len)) := by
  simp only [error.check_length, UScalar.eq_iff_val_eq, Slice.val_len, apply_ite ok]

theorem minimum_eq : error.check_minimum input s n =
    ok (if n.val ≤ s.val.length then .ok () else .error (.TooShort input n s.len)) := by
  simp only [error.check_minimum, scalar_simps, apply_ite ok]

theorem maximum_eq : error.check_maximum input s n =
    ok (if s.val.length ≤ n.val then .ok () else .error (.TooLong input n s.len)) := by
  simp only [error.check_maximum, UScalar.le_iff, UScalar.val_cast_of_le (Nat.le_refl _),
    Slice.val_len, apply_ite ok]

end Lengths

private theorem xor_each_spec {s : Slice U8} {pad : U8} :
    xor_each s pad ⦃ r => r.val = s.val.map (· ^^^ pad) ⦄ := by
  step [xor_each] using fun i r => r.val.length = s.val.length ∧
    (∀ j < i, r.val[j]! = s.val[j]! ^^^ pad) ∧ ∀ j ≥ i, r.val[j]! = s.val[j]!
  · step* [xor_each]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*]
  · exact List.ext_getElem_default (by scalar_tac) (by simp_lists [*])

/-- Adds `pad` to the first `n` bytes of `block`, and reads them again. -/
theorem xor_block_spec {β : Type} {block : Array U8 144#usize} {n : Usize} {pad : U8}
    {B : List Byte} {rest : Slice U8 → Slice U8 → Result β} {post : β → Prop}
    (start : B <+: bytes block.val) (length : B.length = n.val)
    (next : ∀ sum s, bytes s.val = B.map (· ^^^ byte pad) →
      bytes s.val <+: bytes (block.setSlice 0#usize sum).val → (rest sum s).spec post) :
    (do let sum ← xor_each (← block.subslice 0#usize n) pad
        rest sum (← (block.setSlice 0#usize sum).subslice 0#usize n)).spec post := by
  have front {l : List U8} {B : List Byte} (start : B <+: bytes l) (length : B.length = n.val) :
      bytes (l.slice 0 n.val) = B := by
    rw [bytes_slice, ← length]
    exact (List.prefix_iff_eq_take.1 start).symm
  have fits := start.length_le
  step as ⟨_, part⟩
  step [xor_each_spec] as ⟨sum, each⟩
  have added : bytes sum.val = B.map (· ^^^ byte pad) := by
    rw [← front start length, each, part, bytes, bytes, List.map_map, List.map_map]
    rfl
  have written : bytes sum.val <+: bytes (block.val.setSlice 0 sum.val) :=
    prefix_setSlice (L := []) List.nil_prefix rfl (by scalar_tac)
  step as ⟨s, again⟩
  have same : bytes s.val = bytes sum.val := again ▸ front written (by scalar_tac)
  exact next _ _ (same.trans added) (same ▸ written)

/-- A string at the start of a zeroed buffer is followed by zeros. -/
private theorem zero_filled {s : Slice U8} {n : Nat} {size : Usize}
    (fits : s.val.length ≤ n ∧ n ≤ size.val) :
    bytes s.val ++ .replicate (n - (bytes s.val).length) 0 <+:
      bytes ((Array.repeat size 0#u8).setSlice 0#usize s).val := by
  rw [Array.val_setSlice, Array.val_repeat, show (0#usize).val = 0 from rfl]
  rw [List.setSlice, List.take_zero, List.nil_append, List.take_of_length_le (by scalar_tac),
    bytes_append, List.prefix_append_right_inj, List.drop_replicate, length_bytes, bytes,
    List.map_replicate]
  exact List.prefix_replicate_iff.2 ⟨by scalar_tac, by rw [List.length_replicate]; rfl⟩

private theorem verify_spec {a b : Slice U8} (length : a.val.length = b.val.length) :
    ct.verify a b ⦃ equal => equal ↔ a = b ⦄ := by
  refine spec_bind (ConstantTime.equal_mask_correct a b length) fun _ mask => ?_
  rw [mask]
  by_cases same : a = b <;> simp only [same, if_true, if_false] <;> exact ⟨_, rfl, by decide⟩

variable {H : Type} {ops : hash.Hash H} {hash : Hash} [computes : Computes ops hash]

/-- `h` has the key `K`, and has been given the bytes `text`. -/
def Authenticates (h : Hmac ops) (K text : List Byte) : Prop :=
  computes.Absorbed h.inner (keyBlock hash K 0x36 ++ text) ∧
    computes.Absorbed h.outer (keyBlock hash K 0x5C)

variable {h : Hmac ops} {K text : List Byte}

@[step] theorem as_slice_spec {digest : ops.Digest} :
    ops.Digest_Buffer.as_slice digest ⦃ r =>
      bytes r.val = digestBytes ops digest ∧ r.val.length = hash.L ⦄ := by
  obtain ⟨r, returns, length⟩ := computes.as_slice digest
  exact ⟨r, returns, by rw [digestBytes, returns]; rfl, length⟩

/-- The start of `Hmac::new`, which puts the key in a zeroed buffer. -/
theorem short_key_spec (key : Slice U8) :
    (do let block := Array.repeat 144#usize 0#u8
        if key.len > ops.BLOCK_LEN then
          let h ← ops.toSteps.append (← ops.toSteps.start) key
          let (_, digest) ← ops.toSteps.finish h ⟨()⟩ (← block.subslice 0#usize ops.DIGEST_LEN)
          ok (block.setSlice 0#usize digest)
        else
          ok (block.setSlice 0#usize (← (← block.subslice 0#usize key.len).copy_from_slice key)))
      ⦃ block => let K := shortKey hash (bytes key.val)
        K ++ .replicate (hash.B - K.length) 0 <+: bytes block.val ⦄ := by
  have ⟨_, _, _⟩ := computes.sizes
  have := hash.output_fits_block
  refine spec_ite (fun _ => ?_) fun _ => ?_
  · refine spec_bind computes.start fun _ empty =>
      spec_bind (computes.append key empty) fun _ absorbed => ?_
    step
    refine spec_bind (computes.finish absorbed (by scalar_tac)) fun (_, r) digest => spec_ok.2 ?_
    have : r.val.length = _ := length_of_bytes digest
    rw [shortKey, if_pos (by scalar_tac), ← List.nil_append (bytes key.val), ← digest]
    exact zero_filled (s := r) (by scalar_tac)
  · step
    refine spec_bind (Slice.copy_from_slice_spec (by scalar_tac)) fun _ copied => spec_ok.2 ?_
    rw [shortKey, if_neg (by scalar_tac), copied]
    exact zero_filled (s := key) (by scalar_tac)

attribute [step] Computes.as_mut_slice

@[step] theorem finalize_into_spec {tag : Slice U8} (given : Authenticates h K text)
    (room : tag.val.length = hash.L) :
    h.finalize_into ops tag ⦃ (_, r) => bytes r.val = (HMAC hash K text).toList ⦄ :=
  spec_bind (computes.finish given.1 room) fun (_, inner) digest =>
    spec_bind (computes.append inner given.2) fun _ outer =>
      spec_bind (computes.finish outer (length_of_bytes digest)) fun (_, _) tag =>
        spec_ok.2 (by rw [HMAC_eq, ← digest]; exact tag)

/-- Writes the tag over the digest `old`, and passes that to `rest`. -/
theorem tag_spec {β : Type} {old : ops.Digest} {rest : Hmac ops → ops.Digest → Result β}
    {post : β → Prop} (given : Authenticates h K text)
    (next : ∀ h tag, digestBytes ops tag = (HMAC hash K text).toList → (rest h tag).spec post) :
    (do let (s, back) ← ops.Digest_Buffer.as_mut_slice old
        let (h, s) ← h.finalize_into ops s
        rest h (back s)).spec post :=
  spec_bind (computes.as_mut_slice old) fun (_, _) ⟨room, back⟩ =>
    spec_bind (finalize_into_spec given room) fun (_, _) tag =>
      next _ _ ((back _ (length_of_bytes tag)).trans tag)

theorem verify_prefix_spec {tag : Slice U8} (given : Authenticates h K text)
    (short : tag.val.length ≤ hash.L) :
    h.verify_prefix ops tag ⦃ r => r.1 =
      if bytes tag.val = (HMAC hash K text).toList.take tag.val.length then .ok ()
      else .error .AuthenticationFailed ⦄ := by
  refine spec_bind (computes.as_mut_slice _) fun (_, _) ⟨room, back⟩ =>
    spec_bind (finalize_into_spec given room) fun (_, _) right => ?_
  refine spec_bind as_slice_spec fun _ ⟨whole, _⟩ => ?_
  rw [(back _ (length_of_bytes right)).trans right] at whole
  step as ⟨expected, part⟩
  have same : bytes expected.val = (HMAC hash K text).toList.take tag.val.length := by
    rw [part, bytes_slice, whole]
    rfl
  refine spec_bind (verify_spec (by scalar_tac)) fun _ equal => ?_
  rw [Slice.ext_iff, ← bytes_inj, same, eq_comm (b := bytes _)] at equal
  exact spec_ite (fun yes => spec_ok.2 (if_pos (equal.1 yes)).symm) fun no =>
    spec_ok.2 (if_neg (mt equal.2 no)).symm

end Proofs.HMAC
