import Aeneas.Extracted.GCM.Vector.Ghash
import Proofs.GCM.HashKey
import Proofs.GCM.Lanes
import Proofs.GCM.Spread

/-! # GHASH by carry-less multiplication, with one reduction for up to 16 blocks -/

namespace Proofs.GCM

open Aeneas qedcrypt.aes_gcm qedcrypt.arch.lanes Proofs.AES Spec.GCM
open vector (ghash.Sum)

attribute [local irreducible] over Spec.GCM.mul X86.Op.carryless

variable {V : Type}

/-- The hash value `y` is the first lane of `v`, and the others are zero. -/
def Value (ops : BlockLanes V) (lane : V → Nat → Block) (v : V) (y : Block) : Prop :=
  ∀ j < ops.LANES.val, lane v j = if j = 0 then y else 0#128

/-- What lane `j` of `s` reduces to. -/
def subtotal (lane : V → Nat → Block) (s : ghash.Sum V) (j : Nat) : Block :=
  reduced (lane s.low j) (lane s.high j) (lane s.folded j)

/-- What `s` reduces to. -/
def total (ops : BlockLanes V) (lane : V → Nat → Block) (s : ghash.Sum V) : Block :=
  xorSum (subtotal lane s) ops.LANES.val

variable {ops : BlockLanes V} {lane : V → Nat → Block} [lanes : GcmLanes ops lane]
  {token : ops.Token} {s : ghash.Sum V} {key : hash_key.HashKey} {H y : Block} {v : V}

include lanes in
theorem lanes_bounds : 0 < ops.LANES.val ∧ ops.LANES.val ≤ 4 := by
  have := lanes.width
  omega

theorem Value.first_spec (value : Value ops lane v y) : ops.first v ⦃ r => blockAt r.val 0 = y ⦄ :=
  spec_mono (lanes.first v) fun _ same => same.trans (value 0 (lanes_bounds (lanes := lanes)).1)

theorem Value.spread {n : Nat} (value : Value ops lane v y) (some : 0 < n) :
    Spread H ops.LANES.val (lane v) y n :=
  .of_first value ⟨(lanes_bounds (lanes := lanes)).1, some⟩

private theorem splat_zero_spec :
    ops.splat token (.repeat 16#usize 0#u8) ⦃ r => ∀ j < ops.LANES.val, lane r j = 0#128 ⦄ :=
  spec_mono (lanes.splat ..) fun _ all j low => (all j low).trans blockAt_zeros

@[step] theorem zero_spec :
    vector.ghash.Sum.zero ops token ⦃ r => ∀ j < ops.LANES.val, subtotal lane r j = 0#128 ⦄ :=
  spec_bind splat_zero_spec fun _ zero => spec_ok.2 fun j low => by
    simp only [subtotal, zero j low, reduced_zero]

private theorem low_folded (a : Block) :
    (a ^^^ a.rotateLeft 64).lane 64 0 = a.lane 64 0 ^^^ a.lane 64 1 := by
  rw [BitVec.lane_xor]
  refine congrArg _ (BitVec.eq_of_getLsbD_eq fun j low => ?_)
  simp only [BitVec.getLsbD_lane, BitVec.getLsbD_rotateLeft, Nat.reduceMod, Nat.mul_zero,
    Nat.zero_add, decide_eq_true low, cond_true]

private theorem parts_spec {a b folded : V} : vector.ghash.Sum.product ops a b folded ⦃ r =>
    ∀ j < ops.LANES.val,
      subtotal lane r j = karatsuba (lane a j) (lane b j) ((lane folded j).lane 64 0) ⦄ := by
  step* [vector.ghash.Sum.product]
  intro j low
  simp only [*, subtotal, low_folded, karatsuba]

private theorem plus_spec {term : ghash.Sum V} : s.plus ops term ⦃ r =>
    ∀ j < ops.LANES.val, subtotal lane r j = subtotal lane s j ^^^ subtotal lane term j ⦄ := by
  step* [vector.ghash.Sum.plus]
  intro j low
  simp only [*, subtotal, reduced_xor]

private theorem over_spec : vector.ghash.over_x64 ops token v ⦃ r =>
    ∀ j < ops.LANES.val, lane r j = over (lane v j) ⦄ := by
  have reducer : (blockAt vector.ghash.REDUCER.val 0).lane 64 0 = 0xc200000000000000#64 := by
    decide +kernel
  step* [vector.ghash.over_x64]
  intro j low
  simp only [*, over_eq_carryless]

theorem reduce_lanes_spec :
    s.reduce_lanes ops token ⦃ r => ∀ j < ops.LANES.val, lane r j = subtotal lane s j ⦄ := by
  step* [vector.ghash.Sum.reduce_lanes, over_spec]
  intro j low
  simp only [*, subtotal, reduced]

@[step] theorem reduce_spec : s.reduce ops token ⦃ r => Value ops lane r (total ops lane s) ⦄ :=
  spec_bind reduce_lanes_spec fun _ each => spec_mono (lanes.fold _) fun _ folded j low =>
    (folded j low).trans (congrArg (ite _ · _) (xorSum_congr each))

theorem add_evenly_spec {n : Usize} (powers : Powers H key) (range : 0 < n.val ∧ n.val ≤ 16) :
    s.add_evenly ops token key n v ⦃ r => ∀ j < ops.LANES.val,
      subtotal lane r j = subtotal lane s j ^^^ timesPower H n.val (lane v j) ⦄ := by
  iterate 6 step [vector.ghash.Sum.add_evenly]
  refine spec_bind parts_spec fun _ product => spec_mono plus_spec fun _ sum j low => ?_
  have inside : 16 - n.val < 16 := by omega
  rw [sum j low, product j low, ← Nat.sub_sub_self range.2, ← powers.power _ inside,
    ← karatsuba_eq, ← powers.folded _ inside]
  clear sum product
  simp only [*, scalar_simps]

/-- Adding the vector of `l`'s blocks that starts at block `o`, with the lanes `c` added to it. -/
theorem add_spec {n : Usize} {c : Nat → Block} (powers : Powers H key) (y : Block) (l : List U8)
    (o : Nat) (place : 16 * o < l.length ∧ l.length ≤ 256 ∧ n.val + o = (l.length + 15) / 16)
    (spread : Spread H ops.LANES.val c (if o = 0 then y else 0#128) n.val)
    (blocks : ∀ j < ops.LANES.val, lane v j = blockOf l (o + j) ^^^ c j) :
    s.add ops token key n v ⦃ r => total ops lane r =
      total ops lane s ^^^ xorSum (fun j => share H y l (o + j)) ops.LANES.val ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  have range : 0 < n.val ∧ n.val ≤ 16 := by omega
  have entries {α} {rest : V → Result α} {Q} (table : Array (Array U8 16#usize) 20#usize)
      (next : ∀ r, (∀ j < ops.LANES.val, lane r j = blockAt table.val[16 - n.val + j]!.val 0) →
        (rest r).spec Q) :
      (do let all ← table.to_slice.as_flattened
          let start ← 16#usize * (← hash_key.POWERS - n)
          rest (← ops.load token (← all.subslice start all.len))).spec Q := by
    keep_only bounds range next
    step [as_flattened_spec] as ⟨_, all⟩
    iterate 2 step
    step as ⟨_, part⟩
    refine spec_bind (lanes.load _ _ (by scalar_tac)) fun r loaded => next r fun j low => ?_
    rw [loaded j low, part, blockAt_slice (16 - n.val) (by scalar_tac), all,
      blockAt_flat (by scalar_tac)]
  refine entries key.powers fun p power => entries key.folded fun f folded => ?_
  clear entries
  refine spec_bind parts_spec fun _ product => spec_mono plus_spec fun _ sum => ?_
  have shares : xorSum (fun j => share H y l (o + j)) ops.LANES.val =
      xorSum (fun j => timesPower H (n.val - j) (blockOf l (o + j) ^^^ c j)) ops.LANES.val := by
    rw [spread.added ⟨bounds.1, range.1⟩]
    refine xorSum_congr fun j _ => ?_
    rw [share, ← place.2.2, Nat.add_comm n.val, Nat.add_sub_add_left]
    by_cases first : j = 0 <;> simp [first]
  rw [total, total, shares, ← xorSum_xor]
  refine xorSum_congr fun j low => ?_
  rw [sum j low, product j low, blocks j low]
  by_cases inside : j < n.val
  · rw [folded j low, powers.folded _ (by omega), power j low, karatsuba_eq,
      powers.power _ (by omega), show 16 - (16 - n.val + j) = n.val - j by omega]
  · rw [blockOf_beyond (by omega), spread.beyond j low (by omega), BitVec.xor_zero, karatsuba_zero,
      timesPower_xor.zero]

include lanes in
theorem vector_product_spec (a b : Array U8 16#usize) : vector.ghash.product ops token a b ⦃ r =>
    blockAt r.val 0 = dot (blockAt a.val 0) (blockAt b.val 0) ⦄ := by
  have positive := (lanes_bounds (lanes := lanes)).1
  iterate 4 step [vector.ghash.product]
  step [parts_spec]
  step as ⟨_, value⟩
  refine spec_mono value.first_spec fun _ same => same.trans ?_
  rw [total, xorSum_single 0 positive fun j _ _ => by simp only [*, if_false, karatsuba_zero]]
  simp only [*, if_true, low_folded, karatsuba_eq]

theorem absorb_spec {chunk : Slice U8} (powers : Powers H key)
    (value : Spread H ops.LANES.val (lane v) y ((chunk.val.length + 15) / 16))
    (size : 0 < chunk.val.length ∧ chunk.val.length ≤ 256) :
    vector.ghash.absorb ops token key v chunk ⦃ r => Value ops lane r (hashed H y chunk.val) ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  obtain ⟨q, cut, covered⟩ := whole_part chunk.val.length (size := 16 * ops.LANES.val) (by omega)
  rw [Nat.mul_assoc] at cut covered
  step [vector.ghash.absorb] as ⟨_, width⟩
  step as ⟨_, extra⟩
  refine spec_bind (UScalar.sub_spec (by rw [extra]; simpa using Nat.mod_le ..))
    fun _ ⟨middle, _⟩ => ?_
  rw [extra, width, Slice.val_len, cut] at middle
  keep_only middle covered bounds size powers value
  step as ⟨whole, tail, whole_eq, tail_eq⟩
  rw [middle] at whole_eq tail_eq
  refine spec_bind (P := fun n : Usize => n.val = (chunk.val.length + 15) / 16)
    (spec_ok.2 (by scalar_tac)) fun count count_eq => ?_
  step as ⟨zero, empty⟩
  step as ⟨size, width⟩
  have start (i) : size.val * i = 16 * (ops.LANES.val * i) := by rw [width, Nat.mul_assoc]
  step [exact_chunks_spec] using q as ⟨vectors, length, vector⟩ by rw [start]; scalar_tac
  refine spec_bind (forList_spec (fun i (r : Usize × _ × V) =>
      r.1.val + ops.LANES.val * i = count.val ∧
      total ops lane r.2.1 = xorSum (share H y chunk.val) (ops.LANES.val * i) ∧
      Spread H ops.LANES.val (lane r.2.2) (if ops.LANES.val * i = 0 then y else 0#128) r.1.val)
    ⟨rfl, xorSum_zero empty, count_eq ▸ value⟩ ?_) ?_
  · intro i (n, sum, carried) inside ⟨left, before, carries⟩
    dsimp only at left before carries
    have := next_le ops.LANES.val (length ▸ inside)
    have part := vector i inside
    generalize vectors[i] = blocks at part
    rw [start] at part
    clear start vector
    step [vector.ghash.absorb] as ⟨_, loaded⟩
    step as ⟨_, reversed⟩
    step as ⟨_, mixed⟩
    refine spec_bind (add_spec powers y chunk.val (ops.LANES.val * i) (by omega) carries
      fun j low => ?_) fun _ added => spec_bind splat_zero_spec fun _ zero =>
        spec_bind (UScalar.sub_spec (by omega)) fun _ _ => spec_ok.2 ?_
    · rw [mixed j low, reversed j low, loaded j low, part, whole_eq,
        blockAt_slice (ops.LANES.val * i) (by omega), blockAt_slice 0 (by omega), Nat.zero_add,
        blockOf]
    dsimp only
    rw [Nat.mul_succ, xorSum_add, ← before]
    exact ⟨by omega, added, by rw [if_neg (by omega)]; exact .of_zero zero⟩
  intro (n, sum, carried) ⟨left, before, carries⟩
  simp only [length] at left before carries
  clear start vector
  refine spec_bind (P := fun r => total ops lane r = hashed H y chunk.val) ?_
    fun _ same => same ▸ reduce_spec
  simp only [Slice.is_empty_iff, ← List.length_eq_zero_iff]
  step
  · step as ⟨_, loaded⟩
    step as ⟨_, reversed⟩
    step as ⟨_, mixed⟩
    refine spec_mono (add_spec powers y chunk.val (ops.LANES.val * q) (by scalar_tac) carries
      fun j low => ?_) fun _ added => ?_
    · rw [mixed j low, reversed j low, loaded j low, tail_eq,
        blockAt_slice (ops.LANES.val * q) (by omega), blockOf]
    rw [added, before, ← xorSum_add, ← hashed_eq_xorSum (by omega)]
  · rw [spec_ok, before, ← hashed_eq_xorSum (by scalar_tac)]

include lanes in
theorem update_spec {y} {data : Slice U8} (powers : Powers H key) :
    vector.ghash.update ops token key y data ⦃ r =>
      blockAt r.val 0 = hashed H (blockAt y.val 0) data.val ⦄ := by
  step [vector.ghash.update] as ⟨_, value⟩
  step
  step as ⟨chunks, count, chunk⟩
  refine spec_bind (forList_spec (fun i r =>
      Value ops lane r (hashed H (blockAt y.val 0) (data.val.take (256 * i))))
    (by simpa only [Nat.mul_zero, List.take_zero, hashed_nil])
    fun i _ inside before => ?_) fun _ all => ?_
  · have := (count i).1 inside
    have size : 0 < chunks[i].val.length ∧ chunks[i].val.length ≤ 256 := by
      rw [chunk i inside]
      scalar_tac
    refine spec_mono (absorb_spec powers (before.spread (by omega)) size) fun _ next => ?_
    rwa [chunk i inside, hashed_take (by omega)] at next
  · have := count chunks.length
    dsimp only at all
    rw [List.take_of_length_le (by omega)] at all
    exact all.first_spec

end Proofs.GCM
