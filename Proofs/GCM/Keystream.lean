import Aeneas.Extracted.GCM.Vector.Stitched
import Proofs.AES.Vector
import Proofs.GCM.Ghash

/-! # Counter blocks in vectors, and GCTR on a chunk or less -/

namespace Proofs.GCM

open Aeneas qedcrypt.aes_gcm qedcrypt.aes_gcm.vector qedcrypt.arch.lanes Proofs.AES Spec.GCM

variable {V : Type} {N : Usize}

/-- `v` has the counter blocks for the key stream after `J`, from its block `b`. -/
def Counters (ops : BlockLanes V) (lane : V → Nat → Block) (v : V) (J : Block) (b : Nat) : Prop :=
  ∀ j < ops.LANES.val, lane v j = counter J (b + j + 1)

/-- The vectors `a` have the blocks `S`, from block `b`. -/
def Holds [Inhabited V] (ops : BlockLanes V) (lane : V → Nat → Block) (a : Array V N)
    (S : Nat → Block) (b : Nat) : Prop :=
  ∀ i < N.val, ∀ j < ops.LANES.val, lane a.val[i]! j = S (b + (ops.LANES.val * i + j))

variable {ops : BlockLanes V} {lane : V → Nat → Block} [lanes : GcmLanes ops lane]
  {token : ops.Token} {v : V} {J : Block} {E : Block → Block} {S : Nat → Block} {b : Nat}

/-! ## Counters -/

/-- Adding words carries nothing out of the low 32 bits, so the counter wraps as `inc₃₂` does. -/
private theorem add_step {m j : Nat} (low : j < 4) :
    X86.Op.add 32 (counter J m) (blockAt stitched.STEPS.val[j]!.val 0) = counter J (m + j + 1) := by
  have steps : ∀ j < 4, ∀ k < 4, (blockAt stitched.STEPS.val[j]!.val 0).lane 32 k =
      if k = 0 then .ofNat 32 (j + 1) else 0#32 := by decide +kernel
  refine BitVec.ext_lanes 32 (by decide) fun k inside => ?_
  rw [X86.Op.lane_add inside, word_counter inside, word_counter inside, steps j low k inside]
  split
  · rw [BitVec.add_assoc, ← BitVec.ofNat_add, Nat.add_assoc]
  · exact BitVec.add_zero _

theorem first_counters_spec {j0} : stitched.first_counters ops token j0 ⦃ r =>
    Counters ops lane r (blockAt j0.val 0) 0 ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  step [stitched.first_counters] as ⟨_, same⟩
  step [as_flattened_spec] as ⟨_, all⟩
  step as ⟨_, steps⟩
  refine spec_mono (lanes.add_words ..) fun _ sum j low => ?_
  rw [sum j low, same j low, steps j low, all, blockAt_flat (by scalar_tac), ← add_step (by omega),
    counter_zero]

variable [Inhabited V]

theorem next_blocks_spec (counters : Counters ops lane v J b) :
    stitched.next_blocks N ops token v ⦃ (blocks, next) =>
      Holds ops lane blocks (fun n => rev (counter J (n + 1))) b ∧
      Counters ops lane next J (b + ops.LANES.val * N.val) ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  step [stitched.next_blocks] as ⟨_, index, _⟩
  step as ⟨_, entry⟩
  step as ⟨_, steps⟩
  refine spec_bind (forRange_spec (fun n (s : V × Array V N) =>
      Counters ops lane s.1 J (b + ops.LANES.val * n) ∧ ∀ i < n, ∀ j < ops.LANES.val,
        lane s.2.val[i]! j = rev (counter J (b + (ops.LANES.val * i + j) + 1)))
    (Nat.zero_le _) ⟨counters, nofun⟩ ?_) fun (_, _) all => spec_ok.2 all.symm
  intro n (now, blocks) range ⟨counting, before⟩
  dsimp only [Counters] at counting before
  step [stitched.next_blocks] as ⟨_, reversed⟩
  step as ⟨_, set⟩
  step as ⟨_, sum⟩
  refine spec_bind (lanes.settle _) fun _ same => spec_ok.2 ⟨fun j low => ?_, fun i _ j low => ?_⟩
  · dsimp only
    rw [same j low, sum j low, counting j low, steps j low, entry, add_step (by omega),
      Nat.mul_succ]
    exact congrArg _ (by omega)
  · by_cases new : i = n.val
    · simp_lists [set, reversed, counting, new, Nat.add_assoc]
    · simp_lists [set, before]

/-! ## XOR with a text -/

variable {stream : Array V N} {old : List U8} {text : Slice U8}

omit lanes [Inhabited V] in
private theorem Partly.xor {now out : List U8} {c d : Nat}
    (partly : Partly (masked S b old) old now (16 * c)) (fits : d ≤ out.length)
    (fresh : ∀ q < d, out[q]!.bv = (S (b + (c + q / 16)) ^^^
      blockAt (now.slice (16 * c) now.length) (q / 16)).lane 8 (q % 16))
    (same : ∀ q < out.length, d ≤ q → out[q]! = now[16 * c + q]!) :
    Partly (masked S b old) old (now.setSlice (16 * c) out) (16 * c + d) := by
  refine partly.write d fits (fun q low inside => ?_) same
  rw [getElem!_masked inside, UScalar.eq_iff_bv_eq, fresh q low, BitVec.lane_xor,
    ← bv_getElem! (now.slice ..), List.getElem!_slice (partly.length ▸ inside),
    partly.rest _ (by omega), UScalar.bv_xor, BitVec.xor_comm, Nat.mul_add_div (by decide),
    Nat.mul_add_mod]

private theorem xor_vector_spec {α} {rest : Usize → Slice U8 → Result α} {Q} {i : Usize}
    (holds : Holds ops lane stream S b)
    (partly : Partly (masked S b old) old text.val (16 * (ops.LANES.val * i.val)))
    (inside : i.val < N.val ∧ 16 * (ops.LANES.val * i.val + ops.LANES.val) ≤ old.length)
    (next : ∀ start part, Partly (masked S b old) old (text.setSlice start part).val
      (16 * (ops.LANES.val * (i.val + 1))) → (rest start part).spec Q) :
    (do let start ← (← 16#usize * ops.LANES) * i
        let part ← text.subslice start text.len
        let pad ← stream.index_usize i
        rest start (← ops.store (← ops.xor pad (← ops.load token part)) part)).spec Q := by
  have bounds := lanes_bounds (lanes := lanes)
  have length := partly.length
  step as ⟨size, width⟩
  have place : size.val * i.val = 16 * (ops.LANES.val * i.val) := by rw [width, Nat.mul_assoc]
  step as ⟨start, start_eq⟩
  rw [place] at start_eq
  clear place width
  step as ⟨part, part_eq⟩
  step as ⟨_, pad⟩
  step as ⟨_, loaded⟩
  step as ⟨_, mixed⟩
  step as ⟨out, size, stored, others⟩
  refine next _ _ ?_
  rw [start_eq] at part_eq
  rw [Slice.val_setSlice, start_eq, Nat.mul_succ, Nat.mul_add]
  refine partly.xor (by scalar_tac) (fun q _ => ?_) fun q _ after => ?_
  · have low : q / 16 < ops.LANES.val := by omega
    rw [bv_getElem!, stored _ low, mixed _ low, loaded _ low, pad, holds _ inside.1 _ low, part_eq]
  · rw [others q after, part_eq, List.getElem!_slice (by scalar_tac)]

theorem xor_chunk_spec (holds : Holds ops lane stream S b)
    (whole : text.val.length = 16 * (ops.LANES.val * N.val)) :
    stitched.xor_chunk N ops token stream text ⦃ r => r.val = masked S b text.val ⦄ := by
  refine spec_mono (forRange_spec (fun i (r : Slice U8) =>
      Partly (masked S b text.val) text.val r.val (16 * (ops.LANES.val * i)))
    (Nat.zero_le _) .start fun i s range partly => ?_) fun _ all => all.finish (by omega)
  have := next_le ops.LANES.val range.2
  exact xor_vector_spec holds partly (by omega) fun _ _ next => spec_ok.2 next

omit lanes in
/-- Enciphered counter blocks are the key stream. -/
theorem Holds.enciphered {keys} {blocks : Array V N} (cipher : Enciphers E keys)
    (holds : Holds ops lane blocks (fun n => rev (counter J (n + 1))) b)
    (mapped : ∀ i < N.val, ∀ j < ops.LANES.val, stateOf (lane stream.val[i]! j) =
      Spec.AES.encipher (keyAt keys.keys.val) keys.rounds.val (stateOf (lane blocks.val[i]! j))) :
    Holds ops lane stream (keystream E J) b :=
  fun i inside j low => stateOf_inj <| by
    rw [mapped i inside j low, holds i inside j low, cipher.block, keystream]

theorem apply_keystream_spec {key : mode.Key} (cipher : Enciphers E key.cipher)
    (counters : Counters ops lane v J b)
    (short : 0 < N.val ∧ N.val ≤ 8 ∧ text.val.length ≤ 16 * (ops.LANES.val * N.val)) :
    stitched.apply_keystream N ops token key v text ⦃ (next, r) =>
      Counters ops lane next J (b + ops.LANES.val * N.val) ∧
      r.val = masked (keystream E J) b text.val ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  obtain ⟨q, cut, covered⟩ := whole_part text.val.length (size := 16 * ops.LANES.val) (by omega)
  rw [Nat.mul_assoc] at cut covered
  refine spec_bind (next_blocks_spec counters) fun (_, _) ⟨blocks, counters⟩ => ?_
  refine spec_bind (vector_encrypt_spec cipher.usable) fun stream mapped => ?_
  have holds := blocks.enciphered cipher mapped
  clear blocks mapped
  generalize keystream E J = S at holds
  step as ⟨_, first⟩
  refine spec_bind (forRange_spec (fun i (s : Slice U8 × V) =>
      Partly (masked S b text.val) text.val s.1.val (16 * (ops.LANES.val * min i q)) ∧
      s.2 = stream.val[min i q % N.val]!)
    (Nat.zero_le _) (by simpa using ⟨.start, by simpa using first⟩) ?_) ?_
  · intro i (now, last) range ⟨partly, same⟩
    dsimp only at partly same ⊢
    have length := partly.length
    have small : ops.LANES.val * i.val ≤ 4 * 8 := Nat.mul_le_mul bounds.2 (by omega)
    clear cut
    step [stitched.apply_keystream] as ⟨size, width⟩
    step as ⟨after, after_eq⟩
    have place : size.val * after.val = 16 * (ops.LANES.val * i.val + ops.LANES.val) := by
      rw [width, after_eq, Nat.mul_assoc, Nat.mul_succ]
    step as ⟨_, limit⟩
    rw [place] at limit
    clear place width after_eq
    obtain early | late := Nat.lt_or_ge i.val q
    · have := next_le ops.LANES.val early
      rw [Nat.min_eq_left (by omega)] at partly
      rw [if_pos (by scalar_tac), Nat.min_eq_left (a := i.val + 1) early]
      refine xor_vector_spec holds partly (by omega) fun _ _ next => ?_
      have := Nat.mod_lt (i.val + 1) short.1
      step as ⟨_, after⟩
      step as ⟨_, index⟩
      rw [after] at index
      step as ⟨_, entry⟩
      exact spec_ok.2 ⟨next, index ▸ entry⟩
    · have := Nat.mul_le_mul_left ops.LANES.val late
      rw [Nat.min_eq_right late] at partly same
      rw [if_neg (by scalar_tac), Nat.min_eq_right (by omega)]
      exact spec_ok.2 ⟨partly, same⟩
  intro (now, last) ⟨partly, same⟩
  have enough : q ≤ N.val := Nat.le_of_mul_le_mul_left (c := ops.LANES.val) (by omega) bounds.1
  simp only [Nat.min_eq_right enough] at partly same
  have length := partly.length
  step as ⟨_, width⟩
  step as ⟨_, extra⟩
  refine spec_bind (UScalar.sub_spec (by rw [extra]; simpa using Nat.mod_le ..))
    fun _ ⟨middle, _⟩ => ?_
  rw [extra, width, Slice.val_len, length, cut] at middle
  keep_only middle covered bounds short partly same length holds counters
  step as ⟨tail, tail_eq⟩
  rw [middle] at tail_eq
  simp only [Slice.is_empty_iff, ← List.length_eq_zero_iff]
  step
  · have inside : q < N.val := Nat.lt_of_mul_lt_mul_left (a := ops.LANES.val) (by scalar_tac)
    step as ⟨_, loaded⟩
    step as ⟨_, mixed⟩
    step as ⟨out, size, stored⟩
    refine spec_ok.2 ⟨counters, ?_⟩
    rw [Slice.val_setSlice, middle]
    refine (partly.xor (Nat.le_refl _) (fun k _ => ?_) fun _ _ _ => by omega).finish (by scalar_tac)
    have low : k / 16 < ops.LANES.val := by scalar_tac
    rw [stored k (by omega), mixed _ low, loaded _ low, same, Nat.mod_eq_of_lt inside,
      holds _ inside _ low, tail_eq]
  · exact spec_ok.2 ⟨counters, partly.finish (by scalar_tac)⟩

theorem apply_to_tail_spec {key : mode.Key} (cipher : Enciphers E key.cipher)
    (counters : Counters ops lane v J b)
    (short : 0 < N.val ∧ N.val ≤ 8 ∧ text.val.length ≤ 16 * (ops.LANES.val * N.val)) :
    stitched.apply_to_tail N ops token key v text ⦃ r =>
      r.val = masked (keystream E J) b text.val ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  refine spec_bind (P := fun half : Bool => half → text.val.length ≤ 16 * (ops.LANES.val * 4))
    (by step*) fun half fits => spec_ite (fun chosen => ?_) fun _ => ?_
  · exact spec_bind (apply_keystream_spec cipher counters ⟨by decide, by decide, fits chosen⟩)
      fun (_, _) made => spec_ok.2 made.2
  · exact spec_bind (apply_keystream_spec cipher counters short) fun (_, _) made => spec_ok.2 made.2

end Proofs.GCM
