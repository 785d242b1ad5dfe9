import Proofs.GCM.Stitch

/-! # GCTR and GHASH in one pass over a text of any length: whole chunks, and then a tail -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm qedcrypt.aes_gcm.vector arch.lanes Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul

/-! ## Parts of a text -/

private theorem slice_slice {l : List U8} {a b c d : Nat} :
    (l.slice a b).slice c d = l.slice (a + c) (min b (a + d)) := by
  simp only [List.slice, List.drop_take, List.take_take, List.drop_drop]
  congr 1
  omega

private theorem masked_append {S} {l l' : List U8} {m : Nat} (whole : l.length = 16 * m) :
    masked S 0 l ++ masked S m l' = masked S 0 (l ++ l') := by
  rw [← slice_append (l := masked S 0 (l ++ l')) (a := l.length), ← masked_slice (m := 0) rfl,
    ← masked_slice whole, length_masked]
  simp [List.slice]

private theorem write_second {l part : List U8} {a b : Nat}
    (fits : a ≤ b ∧ b + part.length ≤ l.length) :
    l.setSlice a ((l.slice a l.length).setSlice 0 (l.slice a b ++ part)) = l.setSlice b part := by
  refine List.ext_getElem_default (by scalar_tac) fun p inside => ?_
  rw [List.length_setSlice] at inside
  by_cases p < a
  · simp_lists
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
  have first : (l.slice a b).length = b - a := by scalar_tac
  rw [List.getElem!_setSlice_inside (by scalar_tac), Nat.add_sub_cancel_left]
  by_cases a + k < b
  · simp_lists
  by_cases a + k < b + part.length
  · rw [List.getElem!_setSlice_inside (by scalar_tac), List.getElem!_append_of_ge (by omega),
      List.getElem!_setSlice_inside (by omega)]
    congr 1
    omega
  · simp_lists

variable {V α : Type} {N : Usize} {ops : BlockLanes V} {lane : V → Nat → Block}
  [lanes : GcmLanes ops lane] {token : ops.Token} {key : mode.Key} {H J : Block} {E : Block → Block}
  {text : Slice U8} {j0 y : Array U8 16#usize}

include lanes in
/-- How both directions cut the text. -/
private theorem prologue {rest : Usize → Usize → Slice U8 × Slice U8 → Result α} {Q}
    (chunked : Chunked ops N)
    (next : ∀ size middle (chunks tail : Slice U8) q,
      size.val = 16 * (ops.LANES.val * N.val) ∧ 0 < size.val ∧ tail.val.length < size.val ∧
        chunks.val.length = size.val * q → chunks.val ++ tail.val = text.val →
      (rest size middle (chunks, tail)).spec Q) :
    (do let size ← (← 16#usize * ops.LANES) * N
        let middle ← text.len - (← text.len % size)
        rest size middle (← text.split_at middle)).spec Q := by
  have bounds := lanes_bounds (lanes := lanes)
  have := Nat.mul_pos bounds.1 chunked.1
  have : ops.LANES.val * N.val ≤ 4 * 8 := Nat.mul_le_mul bounds.2 chunked.2.1
  step as ⟨one, width⟩
  have product : one.val * N.val = 16 * (ops.LANES.val * N.val) := by rw [width, Nat.mul_assoc]
  step as ⟨size, _⟩
  obtain ⟨q, cut, covered⟩ := whole_part text.val.length (size := size.val) (by omega)
  step as ⟨_, extra⟩
  refine spec_bind (UScalar.sub_spec (by rw [extra]; simpa using Nat.mod_le ..))
    fun _ ⟨middle, unused⟩ => ?_
  rw [extra, Slice.val_len, cut] at middle
  clear extra cut unused
  exact spec_bind (Slice.split_at_spec (by omega)) fun (_, _) ⟨front, back⟩ =>
    next _ _ _ _ q (by scalar_tac) (by rw [front, back, slice_append])

omit lanes in
private theorem rejoin {S} {middle} {chunks tail front back : Slice U8} {m : Nat}
    (parts : chunks.val ++ tail.val = text.val) (whole : chunks.val.length = 16 * m)
    (left : front.val = masked S 0 chunks.val) (right : back.val = masked S m tail.val) :
    (text.split_at_back middle (front, back)).val = masked S 0 text.val := by
  simp only [Slice.split_at_back, Slice.overwrite, left, right, masked_append whole, parts]
  exact List.setSlice_all rfl length_masked

variable [Inhabited V] [pins : Pins ops lane]

include lanes

/-! ## Decryption -/

/-- The loop over all whole chunks but the last. -/
private theorem decrypt_chunks_spec {rest : List (Slice U8) × V × V → Result α} {Q v value Y}
    {size : Usize} {chunks : Slice U8} (q : Nat) (keyed : Keyed E H key) (chunked : Chunked ops N)
    (sizes : size.val = 16 * (ops.LANES.val * N.val) ∧ 0 < size.val ∧
      chunks.val.length = size.val * q)
    (counters : Counters ops lane v J 0)
    (spread : Spread H ops.LANES.val (lane value) Y ops.LANES.val)
    (next : ∀ new v value, (chunks.chunks_exact_back size new).val =
        masked (keystream E J) 0 chunks.val → Counters ops lane v J (ops.LANES.val * N.val * q) →
      Spread H ops.LANES.val (lane value) (hashed H Y chunks.val) ops.LANES.val →
      (rest (new, v, value)).spec Q) :
    (do rest (← forListMut (← chunks.chunks_exact size) (v, value)
      (stitched.decrypt.loop0 N ops token key))).spec Q := by
  have start (i) : size.val * i = 16 * (ops.LANES.val * N.val * i) := by rw [sizes.1, Nat.mul_assoc]
  refine spec_bind (exact_chunks_spec q (by omega)) fun items ⟨length, item⟩ => ?_
  refine spec_bind (forListMut_spec (fun i new (s : V × V) =>
      new.flatMap (·.val) = (masked (keystream E J) 0 chunks.val).take (size.val * i) ∧
      Counters ops lane s.1 J (ops.LANES.val * N.val * i) ∧
      Spread H ops.LANES.val (lane s.2) (hashed H Y (chunks.val.take (size.val * i))) ops.LANES.val)
    ⟨rfl, counters, by simpa only [Nat.mul_zero, List.take_zero, hashed_nil]⟩ ?_) ?_
  · intro i new (_, _) inside ⟨before, counters, value⟩
    have := next_le size.val (length ▸ inside)
    have := start i
    have whole : items[i].val.length = 16 * (ops.LANES.val * N.val) := by
      rw [item i inside, List.length_slice]
      omega
    refine spec_bind (stream_and_hash_spec keyed chunked counters value whole)
      fun (_, _, _) ⟨stream, counters, value⟩ => spec_bind (xor_chunk_spec stream whole)
      fun _ made => spec_ok.2 ⟨?_, counters, ?_⟩
    · rw [List.flatMap_append, List.flatMap_singleton, before, made, item i inside]
      exact masked_take (by omega)
    · rwa [item i inside, hashed_take (by omega)] at value
  intro (new, _, _) ⟨all, counters, value⟩
  dsimp only at counters value
  rw [length] at all counters value
  rw [List.take_of_length_le (by rw [length_masked]; omega)] at all
  rw [List.take_of_length_le (by omega)] at value
  refine next _ _ _ ?_ counters value
  rw [Slice.chunks_exact_back, Slice.val_chunks_back, all, List.setSlice_all rfl length_masked]

theorem stitched_decrypt_spec (keyed : Keyed E H key) (chunked : Chunked ops N) :
    stitched.decrypt N ops token key j0 y text ⦃ (hash, r) =>
      r.val = masked (keystream E (blockAt j0.val 0)) 0 text.val ∧
      blockAt hash.val 0 = hashed H (blockAt y.val 0) text.val ⦄ := by
  refine prologue chunked fun size middle chunks tail q sizes parts => ?_
  refine spec_bind first_counters_spec fun _ counters => ?_
  refine spec_bind (lanes.load_first ..) fun _ (value : Value ops lane _ _) => ?_
  generalize blockAt j0.val 0 = J, blockAt y.val 0 = Y at *
  have ⟨_, short, _⟩ := chunked
  have start (i) : size.val * i = 16 * (ops.LANES.val * N.val * i) := by rw [sizes.1, Nat.mul_assoc]
  have := start q
  simp only [Slice.is_empty_iff, ← List.length_eq_zero_iff]
  refine spec_bind (P := fun s : Slice U8 × V × V =>
      s.1.val = masked (keystream E J) 0 chunks.val ∧
      Counters ops lane s.2.1 J (ops.LANES.val * N.val * q) ∧
      Value ops lane s.2.2 (hashed H Y chunks.val))
    (spec_ite (fun some => ?_) fun none => spec_ok.2 ?_)
    fun (_, _, _) ⟨front, counters, value⟩ => ?_
  · obtain _ | q := q
    · omega
    have := start q
    rw [Nat.mul_succ size.val] at sizes
    step as ⟨cut, _, _⟩
    step as ⟨others, last, others_eq, last_eq⟩
    dsimp only
    have halves : others.val ++ last.val = chunks.val := by rw [others_eq, last_eq, slice_append]
    have lengths : others.val.length = size.val * q ∧ last.val.length = size.val := by scalar_tac
    refine decrypt_chunks_spec q keyed chunked (by omega) counters
      (value.spread (lanes_bounds (lanes := lanes)).1) fun _ _ _ left counters spread => ?_
    refine spec_bind (hash_whole_spec keyed.hash chunked spread (by omega)) fun _ value => ?_
    rw [hashed_append (by omega), halves] at value
    exact spec_bind (apply_keystream_spec keyed.cipher counters (by omega))
      fun (_, _) ⟨counters, right⟩ =>
        spec_ok.2 ⟨rejoin (middle := cut) halves (by omega) left right, counters, value⟩
  · have empty := List.eq_nil_of_length_eq_zero (Decidable.of_not_not none)
    simp only [empty, hashed_nil, show ops.LANES.val * N.val * q = 0 by omega]
    exact ⟨rfl, counters, value⟩
  dsimp only at front counters value ⊢
  refine spec_bind (P := fun s : Slice U8 × V =>
      s.1.val = masked (keystream E J) (ops.LANES.val * N.val * q) tail.val ∧
      Value ops lane s.2 (hashed H (hashed H Y chunks.val) tail.val))
    (spec_ite (fun some => ?_) fun none => spec_ok.2 ?_)
    fun (_, _) ⟨back, value⟩ => spec_bind value.first_spec fun _ hash => spec_ok.2
      ⟨rejoin (middle := middle) parts (by omega) front back,
        by rw [hash, hashed_append (by omega), parts]⟩
  · exact spec_bind (hash_chunk_spec keyed.hash short (value.spread Nat.one_pos) (by omega))
      fun _ value => spec_bind (apply_to_tail_spec keyed.cipher counters (by omega)) fun _ made =>
        spec_ok.2 ⟨made, value⟩
  · simp only [List.eq_nil_of_length_eq_zero (Decidable.of_not_not none), hashed_nil]
    exact ⟨rfl, value⟩

/-! ## Encryption -/

/-- Chunks `0..k + 1` of `old` are encrypted, and all but the last of those are hashed. -/
private structure Ahead (ops : BlockLanes V) (lane : V → Nat → Block) (E : Block → Block)
    (H J Y : Block) (B : Nat) (old : List U8) (k : Nat) (s : Slice U8 × V × V) : Prop where
  text : Partly (masked (keystream E J) 0 old) old s.1.val (16 * (B * k) + 16 * B)
  counters : Counters ops lane s.2.1 J (B * k + B)
  value : Spread H ops.LANES.val (lane s.2.2)
    (hashed H Y ((masked (keystream E J) 0 old).take (16 * (B * k)))) ops.LANES.val

private theorem encrypt_chunk_spec {size i : Usize} {Y B old k s} (keyed : Keyed E H key)
    (chunked : Chunked ops N) (blocks : ops.LANES.val * N.val = B)
    (place : size.val = 16 * B ∧ i.val = k + 1 ∧ 16 * (B * k) + 32 * B ≤ old.length)
    (ahead : Ahead ops lane E H J Y B old k s) :
    stitched.encrypt.loop0 N ops token key size i s ⦃ r =>
      Ahead ops lane E H J Y B old (k + 1) r ⦄ := by
  obtain ⟨now, _, _⟩ := s
  obtain ⟨partly, counters, value⟩ := ahead
  dsimp only at partly counters value
  have length := partly.length
  step [stitched.encrypt] as ⟨before, before_eq, _⟩
  have product : size.val * before.val = 16 * (B * k) := by
    rw [before_eq, place.1, place.2.1, Nat.add_sub_cancel, Nat.mul_assoc]
  step as ⟨_, start⟩
  rw [product] at start
  clear product before_eq
  step as ⟨rest, rest_eq⟩
  step as ⟨_, double⟩
  step as ⟨pair, pair_eq⟩
  rw [start] at rest_eq
  rw [rest_eq, slice_slice, Nat.add_zero, Nat.min_eq_right (by omega), double, place.1] at pair_eq
  have both : pair.val.length = 32 * B := by scalar_tac
  step as ⟨done, next, done_eq, next_eq⟩
  rw [pair_eq, slice_slice, Nat.add_zero, Nat.min_eq_right (by omega), place.1] at done_eq
  rw [both, pair_eq, slice_slice, place.1,
    show min _ _ = 16 * (B * k) + 16 * B + 16 * B by omega] at next_eq
  refine spec_bind (stream_and_hash_spec keyed chunked counters value (by rw [blocks]; scalar_tac))
    fun (_, _, _) ⟨stream, counters, value⟩ => ?_
  refine spec_bind (xor_chunk_spec stream (by rw [blocks]; scalar_tac)) fun new made => spec_ok.2 ?_
  rw [next_eq, partly.slice_rest (Nat.le_refl _), masked_slice (by omega)] at made
  rw [done_eq, partly.slice_done (Nat.le_refl _), hashed_take (by omega)] at value
  have lengths : done.val.length = 16 * B ∧ new.val.length = 16 * B := by
    keep_only made done_eq place length
    scalar_tac
  refine ⟨?_, blocks ▸ counters, by rwa [Nat.mul_succ, Nat.mul_add]⟩
  simp only [Slice.val_setSlice, Slice.split_at_back, Slice.overwrite, start, UScalar.val_ofNat,
    Nat.zero_mod]
  rw [List.setSlice_all (l := pair.val) rfl (by rw [List.length_append]; omega), rest_eq, done_eq,
    write_second (by omega), made, Nat.mul_succ B, Nat.mul_add]
  exact partly.write_slice _ (by rw [length_masked]; omega)

theorem stitched_encrypt_spec (keyed : Keyed E H key) (chunked : Chunked ops N) :
    stitched.encrypt N ops token key j0 y text ⦃ (hash, r) =>
      r.val = masked (keystream E (blockAt j0.val 0)) 0 text.val ∧
      blockAt hash.val 0 = hashed H (blockAt y.val 0) r.val ⦄ := by
  refine prologue chunked fun size middle chunks tail q sizes parts => ?_
  refine spec_bind first_counters_spec fun _ counters => ?_
  refine spec_bind (lanes.load_first ..) fun _ (value : Value ops lane _ _) => ?_
  generalize blockAt j0.val 0 = J, blockAt y.val 0 = Y at *
  have ⟨_, short, _⟩ := chunked
  obtain ⟨B, blocks⟩ : ∃ B, ops.LANES.val * N.val = B := ⟨_, rfl⟩
  have whole : chunks.val.length = 16 * (B * q) := by
    rw [sizes.2.2.2, sizes.1, blocks, Nat.mul_assoc]
  simp only [Slice.is_empty_iff, ← List.length_eq_zero_iff]
  refine spec_bind (P := fun s : Slice U8 × V × V =>
      s.1.val = masked (keystream E J) 0 chunks.val ∧ Counters ops lane s.2.1 J (B * q) ∧
      Value ops lane s.2.2 (hashed H Y s.1.val))
    (spec_ite (fun some => ?_) fun none => spec_ok.2 ?_)
    fun (front, _, _) ⟨left, counters, value⟩ => ?_
  · obtain _ | q := q
    · omega
    rw [Nat.mul_succ] at whole
    step as ⟨first, first_eq⟩
    refine spec_bind (apply_keystream_spec keyed.cipher counters (by scalar_tac))
      fun (_, _) ⟨counters, made⟩ => ?_
    step as ⟨count, count_eq⟩
    rw [sizes.2.2.2, Nat.mul_div_cancel_left _ sizes.2.1] at count_eq
    refine spec_bind (forRange_spec (fun i => Ahead ops lane E H J Y B chunks.val (i - 1))
      (by scalar_tac) ⟨?_, blocks ▸ counters, ?_⟩ fun i s range ahead => ?_)
      fun (now, _, _) ⟨partly, counters, value⟩ => ?_
    · have := (Partly.start (new := masked (keystream E J) 0 chunks.val)
        (old := chunks.val)).write_slice (16 * B) (by rw [length_masked]; omega)
      simpa [made, first_eq, sizes.1, blocks, masked_slice] using this
    · simpa [hashed_nil] using value.spread (lanes_bounds (lanes := lanes)).1
    · obtain ⟨k, index⟩ : ∃ k, i.val = k + 1 := ⟨i.val - 1, by scalar_tac⟩
      have := next_le B (show k < q by omega)
      rw [index] at ahead ⊢
      exact encrypt_chunk_spec keyed chunked blocks (by omega) ahead
    simp only [count_eq, Nat.add_sub_cancel] at partly counters value
    have all := partly.finish (by omega)
    have length := partly.length
    step as ⟨_, start, _⟩
    step as ⟨_, last⟩
    rw [← all] at value
    refine spec_bind (hash_whole_spec keyed.hash chunked value (by scalar_tac)) fun _ value =>
      spec_ok.2 ⟨all, counters, ?_⟩
    rwa [last, start, show _ - size.val = 16 * (B * q) by omega, hashed_take (by omega),
      List.take_length] at value
  · have empty := List.eq_nil_of_length_eq_zero (Decidable.of_not_not none)
    simp only [empty, hashed_nil, show B * q = 0 by omega]
    exact ⟨rfl, counters, value⟩
  dsimp only at left counters value
  refine spec_bind (P := fun s : Slice U8 × V =>
      s.1.val = masked (keystream E J) (B * q) tail.val ∧
      Value ops lane s.2 (hashed H (hashed H Y front.val) s.1.val))
    (spec_ite (fun some => ?_) fun none => spec_ok.2 ?_) fun (_, _) ⟨right, value⟩ => ?_
  · exact spec_bind (apply_to_tail_spec keyed.cipher counters (by omega)) fun _ made =>
      spec_bind (hash_chunk_spec keyed.hash short (value.spread Nat.one_pos)
        (by rw [made, length_masked]; omega)) fun _ value => spec_ok.2 ⟨made, value⟩
  · simp only [List.eq_nil_of_length_eq_zero (Decidable.of_not_not none), hashed_nil]
    exact ⟨rfl, value⟩
  have all := rejoin (middle := middle) parts whole left right
  refine spec_bind value.first_spec fun _ hash => spec_ok.2 ⟨all, .trans ?_ (congrArg _ all.symm)⟩
  rw [hash, right, left,
    hashed_append (by rw [length_masked]; omega), masked_append whole, parts]

/-! ## The tag -/

omit pins in
theorem stitched_finish_spec {lengths : U128} (keyed : Keyed E H key) :
    stitched.finish ops token key j0 y lengths ⦃ r =>
      blockOf r.val 0 = mul (blockAt y.val 0 ^^^ lengths.bv) H ^^^ E (blockAt j0.val 0) ⦄ := by
  have some := (lanes_bounds (lanes := lanes)).1
  step [stitched.finish] as ⟨_, start⟩
  step as ⟨_, reversed⟩
  refine spec_bind (vector_encrypt_spec keyed.cipher.usable) fun mask mapped => ?_
  have pad : lane mask.val[0]! 0 = rev (E (blockAt j0.val 0)) := stateOf_inj <| by
    rw [mapped 0 (by decide) 0 some, Array.val_make, List.getElem!_cons_zero, reversed 0 some,
      start 0 some, if_pos rfl, keyed.cipher.block]
  clear mapped reversed start
  refine spec_bind (lanes.load_first ..) fun _ (value : Value ops lane _ _) => ?_
  step as ⟨_, last⟩
  step as ⟨_, mixed⟩
  step as ⟨empty, zero⟩
  refine spec_bind (add_spec keyed.hash (blockAt y.val 0) (lengths.to_be_bytes 16#usize).val 0
    (by scalar_tac) (value.spread (by decide)) fun j low => ?_) fun _ added => ?_
  · rw [mixed j low, last j low, Nat.zero_add, BitVec.xor_comm]
    split
    · rw [‹j = 0›, blockOf_to_be_bytes, blockAt_to_le_bytes]
    · rw [blockOf_beyond (by scalar_tac)]
  simp only [total.eq_1 _ _ empty, xorSum_zero zero, BitVec.zero_xor, Nat.zero_add] at added
  rw [← hashed_eq_xorSum (by scalar_tac), hashed_block (by scalar_tac),
    blockOf_to_be_bytes] at added
  step as ⟨_, hash⟩
  step as ⟨_, reversed⟩
  step as ⟨_, entry⟩
  step as ⟨_, tag⟩
  refine spec_mono (lanes.first _) fun _ first => ?_
  rw [blockOf, first, tag 0 some, reversed 0 some, hash 0 some, entry, pad, if_pos rfl, added,
    ← rev_xor, rev_rev]

end Proofs.GCM
