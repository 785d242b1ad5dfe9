import Aeneas.Extracted.MLDSA.Kernels.Fields.Portable
import Aeneas.Std.Properties.Elementwise
import Proofs.MLDSA.Packing.Field
import Proofs.MLDSA.Sampling.Backend

/-! # Rejection one candidate at a time, what all vectors share, and the centring of half-bytes -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA kernels.fields

attribute [scalar_simps] CANDIDATES HALF_BYTES

variable {block : keccak.State} {f f' : poly.Poly} {i n : Nat}

/-! ## Coefficients below q -/

/-- Candidate `i` of a block. -/
def candidateAt (block : keccak.State) (i : Nat) : Nat := bitsAt 24 block._0.val (24 * i) % 2 ^ 23

theorem toInt_masked (x : BitVec 32) :
    (x &&& CANDIDATE_MASK.bv).toInt = (x.toNat % 2 ^ 23 : Nat) := by
  have masked : (x &&& CANDIDATE_MASK.bv).toNat = x.toNat % 2 ^ 23 :=
    (BitVec.toNat_and ..).trans (Nat.and_two_pow_sub_one_eq_mod _ 23)
  rw [BitVec.toInt_eq_toNat_of_lt (by omega), masked]

theorem uniformAt_eq : uniformAt (bytesIn block) i =
    if candidateAt block i < q then [Fin.ofNat q (candidateAt block i)] else [] := by
  have value : candidateAt block i = 2 ^ 16 * (if (bytesIn block (3 * i + 2)).toNat > 127
      then (bytesIn block (3 * i + 2)).toNat - 128 else (bytesIn block (3 * i + 2)).toNat) +
      2 ^ 8 * (bytesIn block (3 * i + 1)).toNat + (bytesIn block (3 * i)).toNat := by
    rw [candidateAt, show 24 * i = 8 * (3 * i) by omega, bitsAt_three_bytes]
    simp only [bytesIn, toNat_byte]
    scalar_tac
  simp only [uniformAt, CoeffFromThreeBytes, ← value]
  split
  · exact congrArg ([·]) (Fin.ext (Nat.mod_eq_of_lt ‹_›).symm)
  · rfl

theorem Filled.store {values : List Zq} {count : Nat} (before : Filled values f count)
    (more : List Zq) (length : more.length = n) (room : 0 < n ∧ count + n ≤ 256)
    (old : ∀ i < count, f'._0.val[i]! = f._0.val[i]!)
    (new : ∀ t < n, f'._0.val[count + t]!.val = (more[t]!.val : Int)) :
    Filled (values ++ more) f' (count + n) := by
  obtain ⟨_, earlier⟩ := before
  obtain rfl : count = values.length := by omega
  refine ⟨by rw [List.length_append]; omega, fun i _ => ?_⟩
  by_cases early : i < values.length
  · rw [old i early, earlier i early, List.getElem!_append_of_lt early]
  obtain ⟨t, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
  rw [new t (by omega), List.getElem!_append_of_ge (by omega), Nat.add_sub_cancel_left]

private theorem Filled.full {values more : List Zq} (before : Filled values f 256)
    (longer : values <+: more) : Filled more f 256 := by
  obtain ⟨rest, rfl⟩ := longer
  obtain ⟨_, earlier⟩ := before
  exact ⟨by rw [List.length_append]; omega, fun i inside => by
    rw [earlier i inside, List.getElem!_append_of_lt (by omega)]⟩

theorem accept_each_spec {first count : Usize} (values : List Zq)
    (before : Filled (values ++ gathered (uniformAt (bytesIn block)) first.val) f count.val)
    (inside : first.val ≤ 56) :
    accept_each block first f count ⦃ (count, r) =>
      Filled (values ++ gathered (uniformAt (bytesIn block)) 56) r count.val ⦄ := by
  let filled (n : Nat) (state : poly.Poly × Usize) :=
    Filled (values ++ gathered (uniformAt (bytesIn block)) n) state.1 state.2.val
  refine spec_bind (forRangeBreak_spec filled (filled 56) inside before ?_)
    fun | cont _, last | done _, last => spec_ok.2 last
  clear before
  intro i (f, count) ⟨_, inside⟩ before
  have room : count.val ≤ 256 := Nat.le_trans (Nat.le_of_eq before.1) (Nat.min_le_right ..)
  step [accept_each.loop0] as ⟨full⟩
  · obtain rfl : count = 256#usize := by scalar_tac
    exact spec_ok.2 (Filled.full before
      ((List.prefix_append_right_inj _).2 (gathered_isPrefix (Nat.le_of_lt inside))))
  step as ⟨_, start⟩
  step as ⟨x, field⟩
  have value : (x &&& CANDIDATE_MASK).val = candidateAt block i.val := by
    have := x.bv.isLt
    rw [IScalar.val, BitVec.toInt_eq_toNat_cond, start] at field
    refine (toInt_masked x.bv).trans (congrArg _ ?_)
    rw [candidateAt]
    omega
  generalize x &&& CANDIDATE_MASK = candidate at value ⊢
  clear field
  have modulus : poly.Q.val = 8380417 := rfl
  step as ⟨_, stored⟩
  step as ⟨_, counted⟩
  refine spec_ok.2 (show Filled _ _ _ from ?_)
  simp only [gathered_succ, uniformAt_eq, ← List.append_assoc, counted, stored]
  clear counted stored
  by_cases small : candidateAt block i.val < q
  · rw [if_pos small, decide_eq_true (by scalar_tac)]
    exact before.store (n := 1) _ rfl (by scalar_tac) (by simp_lists)
      (by simp_lists [Nat.lt_one_iff, value, Fin.val_ofNat, Nat.mod_eq_of_lt small])
  · rw [if_neg small, decide_eq_false (by scalar_tac), List.append_nil]
    exact ⟨before.1, fun j (early : j < count.val) => by simp_lists [before.2 j early]⟩

/-- Lane `j` of a vector of the fields from byte `start` on, with its top bit cleared. -/
theorem toInt_candidate {x : BitVec n} {start j : Nat} (lane : j < n / 32)
    (field : (x.lane 32 j).toNat = bitsAt 24 (block._0.val.slice start 200) (24 * j))
    (aligned : start = 3 * i ∧ i + j < 56) :
    ((x &&& X86.Op.splat CANDIDATE_MASK.bv : BitVec n).lane 32 j).toInt =
      (candidateAt block (i + j) : Int) := by
  rw [BitVec.lane_and, X86.Op.lane_splat lane, toInt_masked, field, bitsAt_slice (by omega),
    candidateAt, show 8 * start + 24 * j = 24 * (i + j) by omega]

private theorem gathered_all (small : ∀ j < n, candidateAt block (i + j) < q) :
    gathered (uniformAt (bytesIn block)) (i + n) = gathered (uniformAt (bytesIn block)) i ++
      (List.range n).map fun j => Fin.ofNat q (candidateAt block (i + j)) := by
  rw [List.map_eq_flatMap]
  exact gathered_add fun j inside => by rw [uniformAt_eq, if_pos (small j inside)]

/-- How each vector backend ends `accept_uniform` when no candidate is rejected: it stores vectors
of `width` candidates while they fit. -/
theorem store_candidates_spec {V : Type} [Inhabited V] {turns count : Usize} {values : List Zq}
    {candidates : Array V turns} (width : Usize) {store : V → Slice I32 → Result (Slice I32)}
    (lane : V → Nat → BitVec 32) (before : Filled values f count.val)
    (whole : width.val * turns.val = 56)
    (stores : ∀ v target, width.val ≤ target.val.length → store v target ⦃ r =>
      r.val.length = target.val.length ∧ ∀ j < width.val, r.val[j]! = ⟨lane v j⟩ ⦄)
    (all : ∀ i < turns.val, ∀ j < width.val,
      (lane candidates.val[i]! j).toInt = candidateAt block (width.val * i + j) ∧
      candidateAt block (width.val * i + j) < q) :
    (do let last ← forRangeBreak 0#usize turns f fun i f => do
          if count > (← 256#usize - (← width * (← i + 1#usize))) then
            let (n, f) ← accept_each block (← width * i) f (← count + (← width * i))
            ok (done (f, some n))
          else
            let v ← candidates.index_usize i
            let start ← count + (← width * i)
            let stored ← store v (← f._0.subslice start 256#usize)
            ok (cont (poly.Poly.mk (f._0.setSlice start stored)))
        let (f, total) := ControlFlow.exit last
        match total with
        | some n => ok (n, f)
        | none => do ok (← count + CANDIDATES, f)) ⦃ (count, r) =>
      Filled (values ++ gathered (uniformAt (bytesIn block)) 56) r count.val ⦄ := by
  have room : count.val ≤ 256 := before.1 ▸ Nat.min_le_right ..
  have positive : 0 < width.val := Nat.pos_of_mul_pos_right (b := turns.val) (by omega)
  rw [← List.append_nil values] at before
  let filled (n : Nat) := Filled (values ++ gathered (uniformAt (bytesIn block)) n)
  refine spec_bind (forRangeBreak_spec
    (fun i f => filled (width.val * i) f (count.val + width.val * i))
    (fun r => ∃ n, r.2 = some n ∧ filled 56 r.1 n.val) (Nat.zero_le _) before ?_) ?_
  · intro i f ⟨_, inside⟩ before
    have room : count.val + width.val * i.val ≤ 256 := before.1 ▸ Nat.min_le_right ..
    have fits : width.val * i.val + width.val ≤ 56 := whole ▸ Nat.mul_le_mul_left _ inside
    have small (j) (few : j < width.val) := (all _ inside j few).2
    have lanes (j) (few : j < width.val) := (all _ inside j few).1
    keep_only inside room fits positive before small lanes stores
    step as ⟨next, same⟩
    have : width.val * next.val = width.val * i.val + width.val := same ▸ Nat.mul_succ ..
    clear same
    step*
    · refine spec_bind (accept_each_spec values ?_ ?_)
        fun (n, _) after => spec_ok.2 ⟨n, rfl, after⟩
      · simp only [*]
        exact before
      · scalar_tac
    simp only [filled, Nat.mul_succ, gathered_all small, ← List.append_assoc, ← Nat.add_assoc]
    refine before.store _ (by simp) (by scalar_tac) (by simp_lists [*]) fun j few => ?_
    simp_lists [*, Nat.add_sub_cancel_left, Fin.val_ofNat, Nat.mod_eq_of_lt (small j few)]
    exact lanes j few
  · rintro (f | ⟨f, _⟩) after
    · refine spec_bind (UScalar.add_spec (by scalar_tac)) fun _ total => spec_ok.2 ?_
      dsimp only at after ⊢
      rw [whole] at after
      rw [total]
      exact after
    · obtain ⟨n, ⟨⟩, after⟩ := after
      exact spec_ok.2 after

/-! ## Half-bytes below a bound -/

/-- Half-byte `p` of a block. -/
def halfAt (block : keccak.State) (p : Nat) : Nat :=
  if p % 2 = 0 then block._0.val[p / 2]!.val % 16 else block._0.val[p / 2]!.val / 16

@[scalar_fact] theorem halfAt_lt (block : keccak.State) (p : Nat) : halfAt block p < 16 := by
  rw [halfAt]
  scalar_tac

theorem halfAt_even : halfAt block (2 * i) = block._0.val[i]!.val % 16 := by simp [halfAt]

theorem halfAt_odd : halfAt block (2 * i + 1) = block._0.val[i]!.val / 16 := by
  simp [halfAt, Nat.mul_add_div]

/-- Those below `b` of the `count` half-bytes from number `start` on. -/
def keptHalves (b : Nat) (block : keccak.State) (start count : Nat) : List Nat :=
  ((List.range count).map fun j => halfAt block (start + j)).filter (· < b)

variable {b count : Nat} {values : List Nat} {out out' : Array I16 544#usize}

theorem length_keptHalves : (keptHalves b block i n).length ≤ n :=
  Nat.le_trans (List.length_filter_le ..) (by simp)

theorem keptHalves_add :
    keptHalves b block 0 (i + n) = keptHalves b block 0 i ++ keptHalves b block i n := by
  simp [keptHalves, List.range_add, Function.comp_def]

theorem gathered_halves : gathered (halvesBelow b (bytesIn block)) n =
    keptHalves b block 0 (2 * n) := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [gathered_succ, ih, Nat.mul_succ, keptHalves_add]
    simp only [halvesBelow, bytesIn, toNat_byte]
    rw [← halfAt_even, ← halfAt_odd]
    rfl

/-- A store after the half-bytes kept so far. It may spill beyond those that it adds. -/
theorem Listed.store (before : Listed (values ++ keptHalves b block 0 i) out count) (n : Nat)
    {count' : Nat} (added : count' = count + (keptHalves b block i n).length)
    (old : ∀ p < count, out'.val[p]! = out.val[p]!)
    (new : ∀ t < (keptHalves b block i n).length,
      out'.val[count + t]!.val = ((keptHalves b block i n)[t]! : Int)) :
    Listed (values ++ keptHalves b block 0 (i + n)) out' count' := by
  rw [keptHalves_add, ← List.append_assoc]
  generalize values ++ keptHalves b block 0 i = values at before
  obtain ⟨rfl, earlier⟩ := before
  refine ⟨added.trans List.length_append.symm, fun p _ => ?_⟩
  by_cases early : p < values.length
  · rw [old p early, earlier p early, List.getElem!_append_of_lt early]
  obtain ⟨t, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
  rw [new t (by omega), List.getElem!_append_of_ge (by omega), Nat.add_sub_cancel_left]

theorem Listed.count_le (listed : Listed (values ++ keptHalves b block 0 i) out count) :
    count ≤ values.length + i :=
  listed.1 ▸ List.length_append ▸ Nat.add_le_add_left length_keptHalves _

theorem from_own_slice {N : Usize} (a : Array U8 N) : a.from_slice a.to_slice = a :=
  Aeneas.Array.ext (Array.val_from_slice (s := a.to_slice) a.property)

private theorem half_bytes_spec :
    portable.half_bytes block ⦃ r => ∀ p < 272, r.val[p]!.val = (halfAt block p : Int) ⦄ := by
  step [portable.half_bytes]
  step using fun i r => ∀ p < 2 * i, r.val[p]!.val = (halfAt block p : Int)
  intro i _ _ before
  step* [portable.half_bytes]
  rw [Nat.mul_succ, Nat.forall_lt_succ_right, Nat.forall_lt_succ_right]
  simp_lists [*, halfAt_even, halfAt_odd, Nat.and_two_pow_sub_one_eq_mod _ 4]

theorem portable_accept_small_spec {token} {bound : I16} {count : Usize} (b : Nat)
    (before : Listed values out count.val) (sizes : bound.val = b ∧ b < 16 ∧ count.val < 256) :
    portable.accept_small token block bound out count ⦃ (count, r) =>
      Listed (values ++ gathered (halvesBelow b (bytesIn block)) 136) r count.val ⦄ := by
  have length := before.1
  rw [gathered_halves]
  step [portable.accept_small, half_bytes_spec] as ⟨halves, split⟩
  refine spec_bind (Array.forRange_set_spec
    (fun p x => x.val = if halfAt block p < b then 1 else 0) fun i _ inside _ => ?_)
    fun kept flags => ?_
  · have := split _ inside
    step* [portable.accept_small]
    subst_vars
    exact ⟨_, rfl, by scalar_tac⟩
  simp only [Shell.arch.barrier.declassify, ok_bind, from_own_slice]
  step using
    fun i (r, count) => Listed (values ++ keptHalves b block 0 i) r count.val
  · exact (List.append_nil values).symm ▸ before
  · intro i (r, count) ⟨_, inside⟩ before
    have := before.count_le
    have value := split _ inside
    have flag := flags _ inside
    have one : keptHalves b block i.val 1 =
        if halfAt block i.val < b then [halfAt block i.val] else [] := by
      simp [keptHalves, List.filter_cons]
    clear split flags
    step* [portable.accept_small] by subst_vars; scalar_tac
    refine before.store 1 ?_ (by simp_lists [*]) ?_ <;> rw [one] <;> split
    all_goals simp_lists [*, Nat.lt_one_iff, Nat.not_lt_zero]
  · step

theorem center_small_spec {eta : I32} {accepted : Array I16 544#usize} (η : Nat)
    (same : eta.val = η) :
    center_small eta accepted f ⦃ r => ∀ i < 256, ∀ (b : Nat) z, accepted.val[i]!.val = (b : Int) →
      CoeffFromHalfByte η b = some z → r._0.val[i]!.val = z ⦄ := by
  have centred : ∀ η < 5, ∀ b < 15, ∀ z ∈ CoeffFromHalfByte η b,
      ((.ofInt 32 η : I32).wrapping_sub (((.ofInt 16 b : I16).wrapping_sub
        (IScalar.wrapping_mul ⟨((.ofInt 16 b : I16).wrapping_mul 13#i16).bv.sshiftRight 6⟩
          (if (.ofInt 32 η : I32) = 2#i32 then 5#i16 else 0#i16))).cast 32)).val = z := by
    decide +kernel
  step [center_small] using fun n r => ∀ i < n, ∀ (b : Nat) z,
    accepted.val[i]!.val = (b : Int) → CoeffFromHalfByte η b = some z → r._0.val[i]!.val = z
  intro i _ _ before
  step [center_small] as ⟨x, read⟩
  step as ⟨quotient, _, shifted⟩
  step as ⟨_, stored⟩
  refine spec_ok.2 (Nat.forall_lt_succ_right.2 ⟨fun j _ => ?_, fun b z value returned => ?_⟩)
  · rw [stored, Array.val_set, List.getElem!_set_of_ne (by omega)]
    exact before j ‹_›
  have ⟨allowed, small⟩ : η < 5 ∧ b < 15 := by
    keep_only returned
    grind [CoeffFromHalfByte]
  rw [← centred η allowed b small z returned, ← same, ← value, ← read, IScalar.ofInt_val,
    IScalar.ofInt_val, ← shifted, stored, Array.val_set, List.getElem!_set_of_eq (by scalar_tac)]

end Proofs.MLDSA
