import Aeneas.Core.Properties.Iter
import Aeneas.Extracted.HKDF
import Proofs.HMAC.Main
import Spec.HKDF.Properties.Blocks

/-! # The loop of HKDF-Expand -/

namespace Proofs.HKDF

open Aeneas qedcrypt hkdf Spec Spec.HKDF Proofs.HMAC

variable {H : Type} {ops : hash.Hash H} {hash : Spec.HMAC.Hash} [computes : Computes ops hash]

/-- `k` holds the pseudorandom key `PRK`. -/
abbrev IsKey (k : Hkdf ops) (PRK : List Byte) : Prop := Authenticates k._0 PRK []

/-- The concatenation of some slices, as the standard's byte string. -/
abbrev joined (parts : List (Slice U8)) : List Byte := parts.flatMap (bytes ·.val)

variable {k : Hkdf ops} {PRK : List Byte} {info : Slice (Slice U8)}

/-- The loop's state after `i` blocks. -/
private def Counted (hash : Spec.HMAC.Hash) (PRK info : List Byte) (i : Nat) (s : ops.Digest × U8) :
    Prop :=
  s.2.val = i ∧ (i ≠ 0 → digestBytes ops s.1 = T hash PRK info i)

private theorem one_block_spec {i : Nat} {block : Slice U8} {s : ops.Digest × U8}
    (key : IsKey k PRK) (counted : Counted hash PRK (joined info.val) i s) (early : i < 255)
    (short : block.val.length ≤ hash.L) :
    Hkdf.expand_parts.loop0 ops k info block s ⦃ (r, next) =>
      Counted hash PRK (joined info.val) (i + 1) next ∧ r.val.length = block.val.length ∧
      ∀ j < block.val.length, byte r.val[j]! = (T hash PRK (joined info.val) (i + 1))[j]! ⦄ := by
  obtain ⟨t, counter⟩ := s
  obtain ⟨(count : counter.val = i), previous⟩ := counted
  refine spec_bind (hmac_clone k._0) fun _ same => ?_
  subst same
  refine spec_bind (P := fun h => Authenticates h PRK (T hash PRK (joined info.val) i))
    (spec_ite (fun _ => ?_) fun _ => ?_) fun _ chained => ?_
  · refine spec_bind as_slice_spec fun s ⟨same, _⟩ => ?_
    exact same.trans (previous (by scalar_tac)) ▸ hmac_update s key
  · rw [show i = 0 by scalar_tac]
    exact spec_ok.2 key
  clear previous
  refine spec_bind (SHA2.each_part_spec (Authenticates · PRK) chained fun part _ _ =>
    hmac_update part) fun _ informed => ?_
  step as ⟨next, more⟩
  refine spec_bind (hmac_update _ informed) fun h given => ?_
  replace given : Authenticates h PRK
      (T hash PRK (joined info.val) i ++ joined info.val ++ [UInt8.ofNat (i + 1)]) := by
    rwa [← count, ← more, ← toNat_byte (x := next), UInt8.ofNat_toNat, count]
  refine spec_bind (computes.as_mut_slice t) fun (_, _) ⟨room, back⟩ =>
    spec_bind (finalize_into_spec given room) fun (_, _) tag => ?_
  replace tag := (back _ (length_of_bytes tag)).trans tag
  refine spec_bind as_slice_spec fun _ ⟨whole, _⟩ => ?_
  step as ⟨_, part⟩
  refine spec_bind (Slice.copy_from_slice_spec (by scalar_tac)) fun _ copied =>
    spec_ok.2 ⟨⟨by scalar_tac, fun _ => tag⟩, by scalar_tac, fun j inside => ?_⟩
  rw [copied, part, List.getElem!_slice (by omega), Nat.zero_add, ← SHA2.getElem!_bytes, whole, tag,
    T]

/-- The loop over the chunks of `output`. -/
theorem all_blocks_spec {output : Slice U8} {chunks : List (Slice U8)} {t : ops.Digest}
    (key : IsKey k PRK) (short : output.val.length ≤ 255 * hash.L)
    (count : ∀ i, i < chunks.length ↔ hash.L * i < output.val.length)
    (parts : ∀ i (_ : i < chunks.length),
      chunks[i].val = output.val.slice (hash.L * i) (hash.L * i + hash.L)) :
    forListMut chunks (t, 0#u8) (Hkdf.expand_parts.loop0 ops k info) ⦃ r =>
      (r.1.flatMap (·.val)).length = output.val.length ∧ ∀ j < output.val.length,
        byte (r.1.flatMap (·.val))[j]! = outputByte hash PRK (joined info.val) j ⦄ := by
  refine spec_mono (forListMut_spec (fun i written s => Counted hash PRK (joined info.val) i s ∧
    (written.flatMap (·.val)).length = min (hash.L * i) output.val.length ∧
    ∀ j < (written.flatMap (·.val)).length,
      byte (written.flatMap (·.val))[j]! = outputByte hash PRK (joined info.val) j)
    ⟨⟨rfl, nofun⟩, by simp, nofun⟩ ?_) fun (_, _) ⟨_, length, all⟩ => ?_
  case refine_2 =>
    have := count chunks.length
    exact ⟨by dsimp only; omega, fun j _ => all j (by omega)⟩
  intro i written s inside ⟨counted, length, earlier⟩
  have start := (count i).1 inside
  have size := congrArg List.length (parts i inside)
  rw [List.length_slice, Nat.add_sub_cancel_left] at size
  refine spec_mono (one_block_spec key counted
    (Nat.lt_of_mul_lt_mul_left (a := hash.L) (by omega)) (by omega))
    fun (block, _) ⟨next, same, fresh⟩ => ⟨next, ?_⟩
  rw [List.flatMap_append, List.flatMap_singleton, List.length_append, Nat.mul_succ]
  generalize written.flatMap (·.val) = front at length earlier ⊢
  refine ⟨by omega, fun j _ => ?_⟩
  by_cases old : j < front.length
  · rw [List.getElem!_append_of_lt old, earlier j old]
  · obtain ⟨m, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
    have low : m < hash.L := by omega
    rw [List.getElem!_append_of_ge (by omega), Nat.add_sub_cancel_left, fresh m (by omega),
      show front.length = i * hash.L by rw [Nat.mul_comm]; omega, outputByte, segment_div low,
      segment_mod low]

end Proofs.HKDF
