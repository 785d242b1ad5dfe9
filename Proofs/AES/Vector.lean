import Aeneas.Extracted.AES.Vector
import Aeneas.Std.Properties.Elementwise
import Proofs.AES.Lanes

/-! # AES with the round instructions, once for all widths -/

namespace Proofs.AES

open Aeneas qedcrypt.aes qedcrypt.arch.lanes schedule Spec.AES

variable {V : Type} [Inhabited V] {ops : BlockLanes V} {lane : V → Nat → BitVec 128}
  [lanes : AesLanes ops lane] {N : Usize} {state : Array V N} {key : V} {token : ops.Token}
  {keys : RoundKeys} {blocks : Slice U8}

/-! ## The rounds -/

private theorem each_vector {op : V → Result V} {P : V → V → Prop} (one : ∀ v, (op v).spec (P v)) :
    forRange 0#usize N state (fun i s => do s.update i (← op (← s.index_usize i))) ⦃ r =>
      ∀ i < N.val, P state.val[i]! r.val[i]! ⦄ := by
  refine Array.forRange_set_spec (fun i => P state.val[i]!) fun i s inside untouched => ?_
  refine spec_bind (Array.index_usize_spec inside) fun v same => spec_bind (one v) fun x new => ?_
  exact spec_mono (Array.update_spec inside) fun _ set => ⟨x, set, by rwa [same, untouched] at new⟩

@[step] theorem add_key_spec : vector.add_key N ops state key ⦃ r =>
    ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane r.val[i]! j) =
      addKey (stateOf (lane key j)) (stateOf (lane state.val[i]! j)) ⦄ :=
  spec_mono (each_vector (lanes.xor · key)) fun _ all i _ j _ => by
    rw [all i ‹_› j ‹_›, stateOf_xor]

@[step] theorem round_spec : vector.round N ops state key ⦃ r =>
    ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane r.val[i]! j) =
      cipherRound (stateOf (lane key j)) (stateOf (lane state.val[i]! j)) ⦄ :=
  each_vector (lanes.encrypt_round · key)

@[step] theorem last_round_spec : vector.last_round N ops state key ⦃ r =>
    ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane r.val[i]! j) =
      lastRound (stateOf (lane key j)) (stateOf (lane state.val[i]! j)) ⦄ :=
  each_vector (lanes.encrypt_last · key)

@[step] theorem vector_encrypt_spec (rounds : 0 < keys.rounds.val ∧ keys.rounds.val < 15) :
    vector.encrypt N ops token keys state ⦃ r =>
      ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane r.val[i]! j) =
        encipher (keyAt keys.keys.val) keys.rounds.val (stateOf (lane state.val[i]! j)) ⦄ := by
  iterate 4 step [vector.encrypt]
  step using fun n s => ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane s.val[i]! j) =
    forwards (keyAt keys.keys.val) (stateOf (lane state.val[i]! j)) n
  · simp_lists [*, forwards, keyAt]
  · step* [vector.encrypt]
    simp_lists [*, forwards, keyAt, Nat.add_comm 1]
  step*
  simp_lists [*, encipher, keyAt, Nat.min_eq_left]

/-- `dw` has the round keys `k`, all but the first and last of them through InvMixColumns. -/
private structure Mixed (dw : List (Array U8 16#usize)) (k : Nat → State) (Nr : Nat) : Prop where
  first : stateAt dw[0]!.val 0 = k 0
  middle : ∀ i, 0 < i → i < Nr → stateAt dw[i]!.val 0 = InvMixColumns (k i)
  last : stateAt dw[Nr]!.val 0 = k Nr

private theorem rounds_back_spec {dw : Slice (Array U8 16#usize)} {all k Nr}
    (mixed : Mixed all k Nr) (part : dw.val = all.slice 0 (Nr + 1))
    (rounds : 0 < Nr ∧ Nr < all.length) :
    vector.decrypt N ops token dw state ⦃ r =>
      ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane r.val[i]! j) =
        decipher k Nr (stateOf (lane state.val[i]! j)) ⦄ := by
  obtain ⟨first, middle, last⟩ := mixed
  have length : dw.val.length = Nr + 1 := by rw [part]; scalar_tac
  step [vector.decrypt] as ⟨count, same, _⟩
  obtain rfl : count.val = Nr := by omega
  clear same
  iterate 3 step
  step using fun n s => ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane s.val[i]! j) =
    backwards k count.val (stateOf (lane state.val[i]! j)) n
  · simp_lists [*, backwards]
  · intro n s inside before
    have index := val_getElem_rev inside
    generalize (Iter.rev _)[n] = round at index
    rw [Iter.rev] at inside
    iterate 2 step [vector.decrypt]
    refine spec_mono (each_vector (lanes.decrypt_round · _)) fun _ next => ?_
    simp_lists [*, backwards, eqInvRound_InvMixColumns]
  iterate 2 step
  refine spec_mono (each_vector (lanes.decrypt_last · _)) fun _ next => ?_
  simp_lists [*, decipher, Iter.rev]

/-! ## Memory -/

/-- Where vector `i` of `N` lies, in terms that `omega` can use. -/
private theorem place (L : Nat) {i n : Nat} (inside : i < n) :
    16 * L * i = 16 * (L * i) ∧ L * i + L ≤ L * n ∧ L ≤ L * n :=
  ⟨Nat.mul_assoc .., Nat.mul_le_mul_left L inside, Nat.le_mul_of_pos_right L (by omega)⟩

theorem vector_load_spec (fits : 0 < N.val ∧ 16 * (ops.LANES.val * N.val) ≤ blocks.val.length) :
    vector.load N ops token blocks ⦃ r => ∀ i < N.val, ∀ j < ops.LANES.val,
      lane r.val[i]! j = blockAt blocks.val (ops.LANES.val * i + j) ⦄ := by
  have := (place ops.LANES.val fits.1).2.2
  step [vector.load]
  step using fun n r => ∀ i < n, ∀ j < ops.LANES.val,
    lane r.val[i]! j = blockAt blocks.val (ops.LANES.val * i + j)
  · simp_lists [*, Nat.lt_one_iff, Nat.mul_zero]
  intro n s range before
  obtain ⟨start, _, _⟩ := place ops.LANES.val range.2
  step [vector.load] as ⟨size, size_eq⟩
  rw [← size_eq] at start
  clear size_eq
  step*
  intro i _ j _
  by_cases new : i = n.val
  · simp_lists [*]
    exact blockAt_congr fun k _ => by simp_lists [Nat.mul_add, Nat.add_assoc]
  · simp_lists [*]

theorem vector_store_spec (g : Nat → State)
    (fits : 16 * (ops.LANES.val * N.val) ≤ blocks.val.length)
    (holds : ∀ i < N.val, ∀ j < ops.LANES.val,
      stateOf (lane state.val[i]! j) = g (ops.LANES.val * i + j)) :
    vector.store N ops state blocks ⦃ r => r.val.length = blocks.val.length ∧
      ∀ b < ops.LANES.val * N.val, stateAt r.val b = g b ⦄ := by
  refine forRange_spec (fun n (r : Slice U8) => r.val.length = blocks.val.length ∧
    ∀ b < ops.LANES.val * n, stateAt r.val b = g b) (Nat.zero_le _) ⟨rfl, nofun⟩ ?_
  intro n s range ⟨length, before⟩
  obtain ⟨start, _, _⟩ := place ops.LANES.val range.2
  step [vector.store] as ⟨v, v_eq⟩
  step as ⟨size, size_eq⟩
  rw [← size_eq] at start
  clear size_eq
  iterate 2 step
  step as ⟨new, _, stored, _⟩
  step
  refine ⟨length, fun b inside => ?_⟩
  rw [Nat.mul_succ] at inside
  by_cases old : b < ops.LANES.val * n.val
  · rw [← before b old]
    exact congrArg stateOf (blockAt_congr fun k _ => List.getElem!_setSlice_outside (by omega))
  · obtain ⟨j, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
    rw [← holds _ range.2 j (by omega), ← v_eq, ← stored j (by omega)]
    refine congrArg stateOf (blockAt_congr fun k _ => ?_)
    rw [List.getElem!_setSlice_inside (by scalar_tac)]
    congr 1
    omega

/-! ## Any number of blocks -/

include lanes

omit [Inhabited V] in
/-- Whole batches, and then single blocks. -/
private theorem batches_spec {f : State → State} {batch single}
    (whole : blocks.val.length % 16 = 0)
    (batches : ∀ chunk : Slice U8, chunk.val.length = 16 * (ops.LANES.val * 8) →
      batch chunk () ⦃ (r, _) => r.val.length = chunk.val.length ∧
        ∀ b < ops.LANES.val * 8, stateAt r.val b = f (stateAt chunk.val b) ⦄)
    (singles : ∀ chunk : Slice U8, chunk.val.length = 16 →
      single chunk () ⦃ (r, _) => r.val.length = 16 ∧ stateAt r.val 0 = f (stateAt chunk.val 0) ⦄) :
    (do let size ← (← 16#usize * ops.LANES) * vector.BATCH
        let middle ← blocks.len - (← blocks.len % size)
        let (front, rest) ← blocks.split_at middle
        let (new, ()) ← forListMut (← front.chunks_exact size) () batch
        let (last, ()) ← forListMut (← rest.chunks_exact 16#usize) () single
        ok (blocks.split_at_back middle
          (front.chunks_exact_back size new, rest.chunks_exact_back 16#usize last))) ⦃ r =>
      Blockwise f blocks.val r.val ⦄ := by
  have := lanes.width
  rw [vector.BATCH]
  step
  step as ⟨size, _⟩
  have sizes : size.val = 128 ∨ size.val = 256 ∨ size.val = 512 := by scalar_tac
  step as ⟨extra, extra_eq⟩
  have cut : extra.val ≤ blocks.val.length ∧ extra.val % 16 = 0 ∧
      (blocks.val.length - extra.val) % size.val = 0 := by
    obtain h | h | h := sizes <;> simp only [extra_eq, h] <;> omega
  clear extra_eq
  step as ⟨middle, middle_eq, _⟩
  step as ⟨front, rest, front_eq, rest_eq⟩
  have front_length : front.val.length = blocks.val.length - extra.val := by scalar_tac
  refine spec_bind (each_exact_chunk_spec (body := batch) f ⟨by omega, front_length ▸ cut.2.2⟩
    fun chunk _ => spec_mono (batches chunk (by scalar_tac)) fun (_, _) ⟨length, all⟩ =>
      ⟨by scalar_tac, length, fun b _ => all b (by scalar_tac)⟩) fun _ loop => ?_
  refine spec_bind loop fun (_, _) left => ?_
  refine spec_bind (each_exact_chunk_spec (body := single) f (by scalar_tac)
    fun chunk (full : _ = 16) => spec_mono (singles chunk full) fun (_, _) ⟨_, one⟩ =>
      ⟨by omega, by omega, fun b _ => (show 0 = b by omega) ▸ one⟩) fun _ loop => ?_
  refine spec_bind loop fun (_, _) right => spec_ok.2 ?_
  have both := left.append right
  rw [show front.val ++ rest.val = blocks.val by
    simp [front_eq, rest_eq, List.slice, List.take_of_length_le (l := List.drop _ _)]] at both
  simpa only [Slice.split_at_back, Slice.overwrite, List.setSlice_all rfl both.length] using both

theorem vector_encrypt_blocks_spec (rounds : 0 < keys.rounds.val ∧ keys.rounds.val < 15)
    (whole : blocks.val.length % 16 = 0) :
    vector.encrypt_blocks ops token keys blocks ⦃ r =>
      Blockwise (encipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄ := by
  have : 0 < ops.LANES.val := by have := lanes.width; omega
  refine batches_spec whole (fun chunk _ => ?_) fun chunk _ => ?_
  · iterate 2 step [vector.encrypt_blocks, vector_load_spec]
    step [vector_store_spec]
      using fun b => encipher (keyAt keys.keys.val) keys.rounds.val (stateAt chunk.val b)
      by simp_lists [*]
    step
  · step* [vector.encrypt_blocks]
    simp_lists [*, stateAt]

omit [Inhabited V] in
private theorem mix_keys_spec {zero : V} (blank : ∀ r c, stateOf (lane zero 0) r c = 0)
    (rounds : 0 < keys.rounds.val ∧ keys.rounds.val < 15) :
    forRange 1#usize keys.rounds keys.keys (vector.decrypt_blocks.loop0 ops token zero) ⦃ dw =>
      Mixed dw.val (keyAt keys.keys.val) keys.rounds.val ⦄ := by
  have : 0 < ops.LANES.val := by have := lanes.width; omega
  step using fun n dw => (∀ i, i = 0 ∨ n ≤ i → dw.val[i]! = keys.keys.val[i]!) ∧
    ∀ i, 0 < i → i < n → stateAt dw.val[i]!.val 0 = InvMixColumns (keyAt keys.keys.val i)
    as ⟨dw, ends, middle⟩
  · intro n dw _ ⟨ends, middle⟩
    step* [vector.decrypt_blocks]
    refine ⟨by simp_lists [*], fun i _ _ => ?_⟩
    by_cases new : i = n.val
    · simp_lists [*, stateAt, eqInvRound_lastRound _ blank, keyAt]
    · simp_lists [*]
  · exact ⟨by rw [ends 0 (.inl rfl), keyAt], middle, by rw [ends _ (.inr (Nat.le_refl _)), keyAt]⟩

theorem vector_decrypt_blocks_spec (rounds : 0 < keys.rounds.val ∧ keys.rounds.val < 15)
    (whole : blocks.val.length % 16 = 0) :
    vector.decrypt_blocks ops token keys blocks ⦃ r =>
      Blockwise (decipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄ := by
  have positive : 0 < ops.LANES.val := by have := lanes.width; omega
  refine spec_bind (lanes.splat ..) fun zero blank => ?_
  refine spec_bind (mix_keys_spec (fun r c => ?_) rounds) fun dw mixed => ?_
  · rw [blank 0 positive, get_stateAt, Array.val_repeat, List.getElem!_replicate (by scalar_tac)]
    rfl
  clear blank
  refine batches_spec whole (fun chunk _ => ?_) fun chunk _ => ?_
  · iterate 3 step [vector.decrypt_blocks, vector_load_spec]
    step with rounds_back_spec mixed by simp_lists [*]
    step [vector_store_spec]
      using fun b => decipher (keyAt keys.keys.val) keys.rounds.val (stateAt chunk.val b)
      by simp_lists [*]
    step
  · iterate 3 step [vector.decrypt_blocks]
    step with rounds_back_spec mixed by simp_lists [*]
    step*
    simp_lists [*, stateAt]

end Proofs.AES
