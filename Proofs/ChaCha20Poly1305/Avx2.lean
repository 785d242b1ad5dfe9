import Aeneas.Extracted.ChaCha20Poly1305.Avx2
import Proofs.ChaCha20Poly1305.Backend

/-! # ChaCha20 in AVX2's registers, with Poly1305 between its rounds, meets the contract -/

namespace Proofs.ChaCha20Poly1305

open Aeneas qedcrypt arch.x86 Spec.ChaCha20Poly1305 AEAD ChaCha20 Poly1305

attribute [local scalar_simps] chacha20poly1305.avx2.BATCH_LEN

/-- Writing back a part that was lent in two stages. -/
private theorem setSlice_rest {l part : List U8} {n : Nat} (fits : n + part.length ≤ l.length) :
    l.slice 0 n ++ (l.slice n l.length).setSlice 0 part = l.setSlice n part := by
  rw [setSlice_eq fits, setSlice_eq (by scalar_tac), slice_end, slice_zero]
  simp

private theorem setSlice_front {l part : List U8} {n m : Nat} (length : m = part.length)
    (fits : n + m ≤ l.length) :
    l.setSlice n (part ++ (l.slice n l.length).slice m (l.slice n l.length).length) =
      l.setSlice n part := by
  subst length
  rw [setSlice_eq fits, slice_end, slice_end, setSlice_eq (by scalar_tac),
    List.drop_of_length_le (i := n + List.length (_ ++ _)) (by scalar_tac)]
  simp

variable [Cpu] [HasAvx2] {K : KeyStream} {p : Nat} {key : Spec.Bytes 32} {M : List U8}
  {token : Avx2} {ready text : Slice U8} {stream : chacha20.rounds.State}
  {mac : poly1305.scalar.State} {blocks : Slice (Array U8 16#usize)}

private theorem batch_beside_spec (next : K.At p stream) (absorbed : Absorbed key M mac)
    (size : text.val.length = 512) :
    token.apply_batch_beside stream text mac blocks ⦃ (later, r, after) => K.At (p + 512) later ∧
      r.val = K.mask p text.val ∧ Absorbed key (M ++ blocks.val.flatMap (·.val)) after ⦄ := by
  step [Avx2.apply_batch_beside]
  step as ⟨threes, _, cut, _⟩
  step as ⟨_, started⟩
  generalize least : UScalar.min threes.len 10#usize = stitched
  replace least : stitched.val ≤ threes.val.length ∧ stitched.val ≤ 10 := by scalar_tac
  step as ⟨some, taken⟩
  have count : some.val.length = stitched.val := by scalar_tac
  step using fun n s =>
    Absorbed key (M ++ ((some.val.take n).flatMap (·.val)).flatMap (·.val)) s.1 ∧
    ∀ i < 8, held (fun v : words.U32x8 => v._0._0.lane 32) s.2 i =
      doubleRounds n (K.start (p / 64 + i)) as ⟨_, _, most, mixed⟩
  · exact ⟨by simpa using absorbed, started⟩
  · intro n (_, _) (inside : n < some.val.length) ⟨before, rounds⟩
    rw [flatMap_take_succ inside, List.flatMap_append]
    simp only [Slice.iter] at before rounds ⊢
    generalize some.val[n] = three
    keep_only before rounds
    step* [Avx2.apply_batch_beside]
    refine ⟨?_, by simp +contextual only [*, doubleRounds, implies_true]⟩
    subst_vars
    obtain ⟨_ | ⟨_, _ | ⟨_, _ | ⟨_, _ | _⟩⟩⟩, length⟩ := three <;> try (exfalso; scalar_tac)
    simpa using ‹Absorbed key (_ ++ _ ++ _ ++ _ ++ _) _›
  rw [List.take_length, taken, slice_zero, flat_take,
    ← List.take_append_of_le_length (by scalar_tac), cut] at most
  step as ⟨_, left, _⟩
  step as ⟨_, finished⟩
  step as ⟨_, skipped⟩
  step as ⟨_, rest⟩
  refine spec_bind (each_block_spec most) fun _ all => ?_
  rw [Slice.iter, rest, slice_end, skipped, List.append_assoc, ← List.flatMap_append,
    show (3#usize).val = 3 from rfl, List.take_append_drop] at all
  refine spec_bind (finish_spec (ops := words.U32x8.U32Lanes) next size fun i inside => ?_)
    fun (_, _) ⟨later, masked⟩ => spec_ok.2 ⟨later, masked, all⟩
  rw [finished i inside, mixed i inside, doubleRounds_add, count, left,
    Nat.add_sub_cancel' least.2]

private theorem beside_spec (next : K.At p stream) (absorbed : Absorbed key M mac)
    (size : text.val.length ≤ 512) :
    token.apply_beside stream text mac blocks ⦃ (later, r, after) => K.At (p + 512) later ∧
      r.val = K.mask p text.val ∧ Absorbed key (M ++ blocks.val.flatMap (·.val)) after ⦄ := by
  step [Avx2.apply_beside]
  · exact batch_beside_spec next absorbed (by scalar_tac)
  step [batch_beside_spec] as ⟨_, batch, _, later, made, all⟩
  have length : batch.val.length = 512 := by scalar_tac
  step with apply_ready_spec (K := K) (p := p) as ⟨_, _, _, masked⟩
  · rw [Array.val_from_slice length, made]
    exact fun _ => KeyStream.getElem!_mask_zeros
  rw [KeyStream.maskTo_all size] at masked
  step*

private theorem encrypt_spec (prepared : Ready K p ready stream) (absorbed : Absorbed key M mac) :
    Avx2.Stitch.encrypt token ready stream mac text ⦃ (_, after, r) =>
      r.val = K.mask p text.val ∧ Absorbed key (M ++ padded r.val) after ⦄ := by
  obtain ⟨size, same, next⟩ := prepared
  rw [Avx2.Stitch.encrypt]
  step with apply_ready_spec same as ⟨_, _, _, begun⟩
  step [step_by_spec] as ⟨starts, _, start⟩
  step using fun i s => K.At (p + (ready.val.length + 512 * i)) s.1 ∧
    s.2.2.1.val = K.maskTo p (ready.val.length + 512 * i) text.val ∧
    Absorbed key (M ++ (K.mask p text.val).slice 0 s.2.2.2.val) s.2.1 ∧
    s.2.2.2.val % 16 = 0 ∧ s.2.2.2.val ≤ ready.val.length + 512 * i ∧ s.2.2.2.val ≤ text.val.length
    as ⟨_, _, _, cut, _, masked, most, _, _, _⟩
  · exact ⟨next, begun, by simpa [slice_zero] using absorbed⟩
  · intro i (_, _, now, cut) inside ⟨here, masked, most, ends⟩
    have : starts[i].val = ready.val.length + 512 * i ∧ starts[i].val < text.val.length := by
      have := start i inside
      scalar_tac
    generalize starts[i] = n at this
    obtain ⟨position, within⟩ := this
    rw [Nat.mul_succ, ← Nat.add_assoc ready.val.length]
    simp only [← position] at here masked most ends ⊢
    have whole : n.val % 16 = 0 := by omega
    have length : now.val.length = text.val.length := by scalar_tac
    keep_only here masked most ends within whole length
    step [Avx2.Stitch.encrypt] as ⟨_, _, left, right⟩
    step as ⟨batch, plain⟩
    step as ⟨earlier, cipher⟩
    replace plain : batch.val = text.val.slice n.val (n.val + 512) := by
      rw [plain, right, slice_slice, masked, KeyStream.slice_maskTo_after (by omega)]
      exact slice_congr (by scalar_tac)
    replace cipher : earlier.val = (K.mask p text.val).slice cut.val n.val := by
      rw [cipher, left, slice_slice, masked, KeyStream.slice_maskTo_before (by scalar_tac)]
      exact slice_congr (by scalar_tac)
    step as ⟨_, tail, joined, _⟩
    rw [List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), List.append_nil] at joined
    step [beside_spec] as ⟨_, _, _, later, done, more⟩
    rw [joined, cipher, List.append_assoc, slice_append_slice (by omega)] at more
    refine spec_ok.2 ⟨later.cast, ?_, more, whole, Nat.le_add_right .., Nat.le_of_lt within⟩
    rw [val_split_at_back (by scalar_tac), Slice.val_setSlice, left, right,
      show (0#usize).val = 0 from rfl, setSlice_rest (by scalar_tac), done, plain, masked,
      KeyStream.setSlice_maskTo (by omega)]
  rw [KeyStream.maskTo_all (by scalar_tac)] at masked
  clear absorbed
  step as ⟨_, rest⟩
  step as ⟨_, all⟩
  rw [← masked, rest, List.append_assoc, ← padded_append (by scalar_tac),
    slice_append_slice (by scalar_tac), List.slice_all rfl (Nat.le_refl _)] at all
  exact spec_ok.2 ⟨masked, all⟩

private theorem decrypt_spec (prepared : Ready K p ready stream) (absorbed : Absorbed key M mac) :
    Avx2.Stitch.decrypt token ready stream mac text ⦃ (_, after, r) =>
      r.val = K.mask p text.val ∧ Absorbed key (M ++ padded text.val) after ⦄ := by
  obtain ⟨size, same, next⟩ := prepared
  step [Avx2.Stitch.decrypt]
  step as ⟨_, first⟩
  step as ⟨_, ahead⟩
  rw [first, slice_congr (c := 0) (d := ready.val.length + 512) (by scalar_tac)] at ahead
  step with apply_ready_spec same as ⟨_, _, _, begun⟩
  step [step_by_spec] as ⟨starts, _, start⟩
  step using fun i s => K.At (p + (ready.val.length + 512 * i)) s.1 ∧
    s.2.2.val = K.maskTo p (ready.val.length + 512 * i) text.val ∧
    Absorbed key (M ++ padded (text.val.slice 0 (ready.val.length + 512 * i + 512))) s.2.1
    as ⟨_, _, _, _, masked, all⟩
  · exact ⟨next, begun, ahead⟩
  · intro i (_, _, now) inside ⟨here, masked, most⟩
    have : starts[i].val = ready.val.length + 512 * i ∧ starts[i].val < text.val.length := by
      have := start i inside
      scalar_tac
    generalize starts[i] = n at this
    obtain ⟨position, within⟩ := this
    rw [Nat.mul_succ, ← Nat.add_assoc ready.val.length]
    simp only [← position] at here masked most ⊢
    have whole : n.val % 16 = 0 := by omega
    have length : now.val.length = text.val.length := by scalar_tac
    keep_only here masked most within whole length
    step [Avx2.Stitch.decrypt]
    step as ⟨_, rest⟩
    step as ⟨batch, _, cipher, right⟩
    step as ⟨coming, following⟩
    replace cipher : batch.val = text.val.slice n.val (n.val + 512) := by
      rw [cipher, rest, slice_slice, masked, KeyStream.slice_maskTo_after (by omega)]
      exact slice_congr (by scalar_tac)
    replace following : coming.val = text.val.slice (n.val + 512) (n.val + 512 + 512) := by
      rw [following, right, rest, slice_slice, slice_slice, masked,
        KeyStream.slice_maskTo_after (by omega)]
      exact slice_congr (by scalar_tac)
    step as ⟨_, _, joined, _⟩
    step [beside_spec] as ⟨_, _, _, later, done, _⟩
    step as ⟨_, more⟩
    rw [List.append_assoc, ← padded_append (l := List.flatMap _ _) (by scalar_tac), joined,
      following, List.append_assoc, padded_slices (by omega)] at more
    refine spec_ok.2 ⟨later.cast, ?_, more⟩
    clear joined following
    rw [Slice.val_setSlice, val_split_at_back (by scalar_tac), right, rest,
      setSlice_front (by scalar_tac) (by scalar_tac), done, cipher, masked,
      KeyStream.setSlice_maskTo (by omega)]
  · have : text.val.length ≤ ready.val.length + 512 * starts.length := by scalar_tac
    rw [KeyStream.maskTo_all this] at masked
    rw [List.slice_all rfl (by omega)] at all
    exact ⟨masked, all⟩

instance avx2_stitches : Stitches Avx2.Stitch where
  encrypt := encrypt_spec
  decrypt := decrypt_spec

end Proofs.ChaCha20Poly1305
