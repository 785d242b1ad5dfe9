import Proofs.ChaCha20.KeyStream
import Proofs.ChaCha20.Lanes

/-! # The block function, once for all widths: lane `i` makes the `i`-th block of a batch -/

namespace Proofs.ChaCha20

open Aeneas qedcrypt chacha20 arch.lanes Spec.ChaCha20Poly1305 AEAD

variable {V : Type} [Inhabited V]

/-- The state that lane `i` of `x` holds. -/
def held (lane : V → Nat → BitVec 32) (x : Array V 16#usize) (i : Nat) : State :=
  .ofFn fun j => ⟨lane x.val[j.val]! i⟩

variable {ops : U32Lanes V} {lane : V → Nat → BitVec 32} {x : Array V 16#usize}

private theorem toBitVec_held {i j : Nat} (inside : j < 16) :
    (held lane x i)[j].toBitVec = lane x.val[j]! i := by
  rw [held, Vector.getElem_ofFn]

private theorem held_eq {i : Nat} {S : State}
    (same : ∀ j (_ : j < 16), lane x.val[j]! i = S[j].toBitVec) : held lane x i = S :=
  Vector.ext fun j inside => UInt32.toBitVec_inj.1 (by rw [toBitVec_held, same])

private theorem getElem!_set {a : Usize} {v : V} {j : Nat} (inside : j < 16) :
    (x.set a v).val[j]! = if a.val = j then v else x.val[j]! :=
  List.getElem!_set (by rwa [Array.length_val])

variable [vector : U32Vector ops lane]

private theorem quarter_round_spec {a b c d : Usize}
    (apart : a.val < b.val ∧ b.val < c.val ∧ c.val < d.val ∧ d.val < 16) :
    rounds.quarter_round ops x a b c d ⦃ r => ∀ i < ops.LANES.val, held lane r i =
      Qround (held lane x i) (.ofNat 16 a.val) (.ofNat 16 b.val) (.ofNat 16 c.val)
        (.ofNat 16 d.val) ⦄ := by
  have inside : a.val < 16 ∧ b.val < 16 ∧ c.val < 16 ∧ d.val < 16 := by omega
  have up : a.val ≠ b.val ∧ a.val ≠ c.val ∧ a.val ≠ d.val ∧ b.val ≠ c.val ∧ b.val ≠ d.val ∧
    c.val ≠ d.val := by omega
  have down : b.val ≠ a.val ∧ c.val ≠ a.val ∧ d.val ≠ a.val ∧ c.val ≠ b.val ∧ d.val ≠ b.val ∧
    d.val ≠ c.val := by omega
  obtain ⟨_, _, _, _⟩ := inside
  clear apart
  step* [rounds.quarter_round]
  refine fun i _ => held_eq fun j _ => ?_
  simp only [Qround, quarterRound, Vector.getElem_set, Fin.getElem_fin, Fin.val_ofNat,
    Nat.mod_eq_of_lt, ‹a.val < 16›, ‹b.val < 16›, ‹c.val < 16›, ‹d.val < 16›]
  repeat' split
  all_goals try subst j
  all_goals simp (maxDischargeDepth := 1) only [*, getElem!_set, if_true, if_false,
    UInt32.toBitVec_add, UInt32.toBitVec_xor, toBitVec_roll, toBitVec_held]

@[step] theorem column_round_spec : rounds.column_round ops x ⦃ r =>
    ∀ i < ops.LANES.val, held lane r i = columnRound (held lane x i) ⦄ := by
  step* [quarter_round_spec, rounds.column_round]
  simp +contextual only [*, columnRound, implies_true]

@[step] theorem diagonal_round_spec : rounds.diagonal_round ops x ⦃ r =>
    ∀ i < ops.LANES.val, held lane r i = diagonalRound (held lane x i) ⦄ := by
  step* [quarter_round_spec, rounds.diagonal_round]
  simp +contextual only [*, diagonalRound, implies_true]

@[step] theorem double_rounds_spec {count : Usize} : rounds.double_rounds ops x count ⦃ r =>
    ∀ i < ops.LANES.val, held lane r i = doubleRounds count.val (held lane x i) ⦄ := by
  step [rounds.double_rounds]
    using fun n r => ∀ i < ops.LANES.val, held lane r i = doubleRounds n (held lane x i)
  · exact fun _ _ => rfl
  · step* [rounds.double_rounds] by simp +contextual only [*, doubleRounds, implies_true]

variable {K : KeyStream} {p : Nat} {token : ops.Token} {state : rounds.State} {batch : Slice U8}

@[step] theorem spread_spec (next : K.At p state) : rounds.spread ops token state ⦃ r =>
    ∀ i < ops.LANES.val, held lane r i = K.start (p / 64 + i) ⦄ := by
  have := vector.width
  have numbers : ∀ i < 16, rounds.LANE_NUMBERS.val[i]!.bv = .ofNat 32 i := by decide
  step [rounds.spread]
  step [Array.forRange_set_spec]
    using fun j v => ∀ i < ops.LANES.val, lane v i = state._0.val[j]!.bv
  · step* [rounds.spread]
    exact ⟨_, ‹_›, by simp +contextual only [*, implies_true]⟩
  step*
  refine fun i _ => held_eq fun j inside => ?_
  rw [KeyStream.start_add, ← next.words j inside]
  split <;> simp_lists [*]

theorem finish_spec (next : K.At p state) (size : batch.val.length = 64 * ops.LANES.val)
    (mixed : ∀ i < ops.LANES.val, held lane x i = doubleRounds 10 (K.start (p / 64 + i))) :
    rounds.finish ops token x state batch ⦃ (after, r) =>
      K.At (p + 64 * ops.LANES.val) after ∧ r.val = K.mask p batch.val ⦄ := by
  have whole := next.whole
  step [rounds.finish] as ⟨start, started⟩
  step [Array.forRange_set_spec]
    using fun j v => ∀ i < ops.LANES.val, lane v i = lane x.val[j]! i + lane start.val[j]! i
    as ⟨_, sums⟩
  · step* [rounds.finish]
    exact ⟨_, ‹_›, by simp +contextual only [*, implies_true]⟩
  step as ⟨_, length, xored⟩
  step*
  refine ⟨⟨by omega, fun j inside => ?_⟩, KeyStream.eq_mask length fun q inside => ?_⟩
  · rw [show (p + 64 * ops.LANES.val) / 64 = p / 64 + ops.LANES.val by omega, KeyStream.start_add,
      ← next.words j inside]
    subst_vars
    rw [getElem!_set inside]
    split <;> simp_lists [UScalar.bv_wrapping_add, UScalar.bv_cast]
    subst_vars
    simp [UScalar.val, -UScalar.toNat_bv]
  · have block : q / 64 < ops.LANES.val := by omega
    have word : q % 64 / 4 < 16 := by omega
    rw [UScalar.eq_iff_bv_eq, xored q inside, transposed, sums _ word _ block,
      ← toBitVec_held (lane := lane) word, ← toBitVec_held (lane := lane) word, mixed _ block,
      started _ block]
    simp only [UScalar.bv_xor, KeyStream.get, chacha20_block_eq, toBitVec_serialize,
      show (p + q) / 64 = p / 64 + q / 64 by omega, show (p + q) % 64 = q % 64 by omega,
      show q % 64 % 4 = q % 4 by omega, Vector.getElem_zipWith, UInt32.toBitVec_add,
      KeyStream.start, BitVec.lane]

include vector in
theorem apply_batches_spec {batches : Slice U8} (next : K.At p state)
    (whole : batches.val.length % (64 * ops.LANES.val) = 0) :
    rounds.apply_batches ops token state batches ⦃ (after, r) =>
      K.At (p + batches.val.length) after ∧ r.val = K.mask p batches.val ⦄ := by
  have := vector.width
  step [rounds.apply_batches] as ⟨size, sized⟩
  step [chunks_exact_spec] as ⟨items, count, item⟩
  have all : size.val * items.length = batches.val.length := by
    rw [count, sized, Nat.mul_div_cancel' (Nat.dvd_of_mod_eq_zero whole)]
  clear count whole
  step using fun i written s => K.At (p + size.val * i) s ∧
    written.flatMap (·.val) = K.mask p (batches.val.slice 0 (size.val * i))
    as ⟨_, _, after, written⟩
  · exact ⟨next, rfl⟩
  · intro i _ _ inside ⟨here, earlier⟩
    have ⟨part, fits⟩ := item i inside
    step [rounds.apply_batches]
    step
    step with finish_spec here as ⟨_, _, after, masked⟩ by simp +contextual only [*, implies_true]
    step
    rw [List.flatMap_append, List.flatMap_singleton, earlier, masked, part, Nat.mul_add_one,
      ← slice_append_slice (a := 0) (b := size.val * i) (c := _ + size.val) (by omega),
      KeyStream.mask_append,
      show (batches.val.slice 0 (size.val * i)).length = size.val * i by scalar_tac]
    exact ⟨after.cast, rfl⟩
  step
  rw [all, List.slice_all rfl (Nat.le_refl _)] at written
  rw [Slice.chunks_exact_back, Slice.val_chunks_back, written,
    List.setSlice_all rfl KeyStream.length_mask]
  exact ⟨after.cast, rfl⟩

end Proofs.ChaCha20
