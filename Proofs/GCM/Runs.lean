import Aeneas.Extracted.GCM.Vector.Stitched
import Proofs.GCM.Ghash

/-! # Hashing a chunk in runs of at most 16 blocks, a vector at a time or all at once -/

namespace Proofs.GCM

open Aeneas qedcrypt.aes_gcm qedcrypt.aes_gcm.vector qedcrypt.arch.lanes Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul

variable {V : Type} {N : Usize}

/-- A chunk is 1 to 8 vectors, and a whole number of runs. -/
def Chunked (ops : BlockLanes V) (N : Usize) : Prop :=
  0 < N.val ∧ N.val ≤ 8 ∧ N.val % min N.val (16 / ops.LANES.val) = 0

/-- `N` vectors of `L` blocks can be hashed in runs of `R` vectors. -/
structure Runs (L N R : Nat) : Prop where
  sizes : 0 < R ∧ L * R ≤ 16 ∧ N ≤ 8
  whole : N % R = 0

/-- The state after `i` steps of hashing `l` from the lanes `c`, in runs of `R` vectors. `value` is
that before the current run, and `sum` lacks the share of that run's first vector. -/
structure Running (ops : BlockLanes V) (lane : V → Nat → Block) (H : Block) (c : Nat → Block)
    (l : List U8) (R i : Nat) (sum : ghash.Sum V) (value : V) : Prop where
  value : ∀ j < ops.LANES.val, lane value j = strided H ops.LANES.val c (blockOf l) (i - i % R) j
  sum : ∀ j < ops.LANES.val,
    subtotal lane sum j ^^^ timesPower H (ops.LANES.val * (R - 1))
      (strided H ops.LANES.val c (blockOf l) (i - i % R + 1) j) =
    timesPower H (ops.LANES.val * (R - (i % R + 1)))
      (strided H ops.LANES.val c (blockOf l) (i + 1) j)

variable {ops : BlockLanes V} {lane : V → Nat → Block} {token : ops.Token} {key : mode.Key}
  {H y : Block} {c : Nat → Block} {l : List U8} {sum : ghash.Sum V} {value : V} {text : Slice U8}

/-! ## The invariant -/

private theorem succ_mod {i R : Nat} (some : 0 < R) :
    (i + 1) % R = 0 ∧ i % R + 1 = R ∨ (i + 1) % R = i % R + 1 ∧ i % R + 1 < R := by
  have := Nat.mod_lt i some
  rw [← Nat.mod_add_mod]
  by_cases last : i % R + 1 = R
  · exact .inl ⟨by rw [last, Nat.mod_self], last⟩
  · exact .inr ⟨Nat.mod_eq_of_lt (by omega), by omega⟩

private theorem timesPower_strided {L k n j : Nat} {X : Nat → Block} (some : 0 < k) :
    timesPower H (L * (k - 1)) (strided H L c X (n + 1) j) =
      timesPower H (L * k) (X (L * n + j) ^^^ strided H L c X n j) := by
  rw [strided, timesPower_timesPower, Nat.add_comm L, ← Nat.mul_add_one, Nat.sub_add_cancel some]

theorem Running.start {R i : Nat} (boundary : i % R = 0)
    (holds : ∀ j < ops.LANES.val, lane value j = strided H ops.LANES.val c (blockOf l) i j)
    (zero : ∀ j < ops.LANES.val, subtotal lane sum j = 0#128) :
    Running ops lane H c l R i sum value where
  value := boundary ▸ holds
  sum j low := by rw [zero j low, boundary, BitVec.zero_xor, Nat.sub_zero]

theorem Running.finish {R n : Nat} (running : Running ops lane H c l R n sum value)
    (spread : Spread H ops.LANES.val c y ops.LANES.val) (some : 0 < ops.LANES.val)
    (runs : Runs ops.LANES.val n R) (whole : l.length = 16 * (ops.LANES.val * n)) :
    Spread H ops.LANES.val (lane value) (hashed H y l) ops.LANES.val := by
  rw [hashed, show (l.length + 15) / 16 = ops.LANES.val * n by omega]
  exact (spread.strided some n).congr fun j low => by
    rw [running.value j low, runs.whole, Nat.sub_zero]

variable [lanes : GcmLanes ops lane]

include lanes in
theorem Chunked.runs (chunked : Chunked ops N) :
    Runs ops.LANES.val N.val (min N.val (16 / ops.LANES.val)) := by
  obtain ⟨_, _, whole⟩ := chunked
  refine ⟨?_, whole⟩
  clear whole
  obtain width | width | width := lanes.width <;> rw [width] <;> omega

/-! ## A vector at a time -/

private theorem load_spec {α} {rest : V → Result α} {Q} {size i : Usize}
    (place : size.val = 16 * ops.LANES.val ∧ i.val < N.val ∧
      text.val.length = 16 * (ops.LANES.val * N.val))
    (next : ∀ v, (∀ j < ops.LANES.val, lane v j = blockOf text.val (ops.LANES.val * i.val + j)) →
      (rest v).spec Q) :
    (do let part ← text.subslice (← size * i) text.len
        rest (← ops.reverse (← ops.load token part))).spec Q := by
  have := next_le ops.LANES.val place.2.1
  have product : size.val * i.val = 16 * (ops.LANES.val * i.val) := by rw [place.1, Nat.mul_assoc]
  step as ⟨_, start⟩
  rw [product] at start
  clear product
  step as ⟨_, part⟩
  step as ⟨_, loaded⟩
  refine spec_bind (lanes.reverse _) fun _ reversed => next _ fun j low => ?_
  rw [reversed j low, loaded j low, part, blockAt_slice (ops.LANES.val * i.val) (by omega), blockOf]

theorem hash_vector_spec {run i : Usize} (powers : Powers H key.hash)
    (runs : Runs ops.LANES.val N.val run.val)
    (place : i.val < N.val ∧ text.val.length = 16 * (ops.LANES.val * N.val))
    (running : Running ops lane H c text.val run.val i.val sum value) :
    stitched.hash_vector ops token key run i sum value text ⦃ (sum, value) =>
      Running ops lane H c text.val run.val (i.val + 1) sum value ⦄ := by
  have bounds := lanes_bounds (lanes := lanes)
  have sizes := runs.sizes
  have turn := succ_mod (i := i.val) sizes.1
  have inner := And.intro (Nat.mod_lt i.val sizes.1) (Nat.mod_le i.val run.val)
  have more : i.val + 1 = N.val → (i.val + 1) % run.val = 0 := fun last => last ▸ runs.whole
  obtain ⟨holds, summed⟩ := running
  step [stitched.hash_vector] as ⟨_, later⟩
  step as ⟨j, j_eq⟩
  rw [later] at j_eq
  step as ⟨_, width⟩
  step as ⟨k, k_eq⟩
  rw [← j_eq, ← k_eq] at turn
  rw [← k_eq] at inner holds summed
  rw [← j_eq] at more
  step as ⟨_, base, _⟩
  step as ⟨_, index⟩
  refine load_spec (N := N) (by omega) fun _ loaded => ?_
  rw [index, base] at loaded
  clear index base width more
  refine spec_ite (fun (last : j = 0#usize) => ?_) fun other => ?_
  · replace last : j.val = 0 := congrArg UScalar.val last
    have := Nat.mul_pos bounds.1 sizes.1
    refine spec_bind (UScalar.mul_spec (by scalar_tac)) fun _ power => ?_
    refine spec_bind (lanes.xor ..) fun _ mixed => ?_
    refine spec_bind (add_evenly_spec powers (by omega)) fun _ added => ?_
    refine spec_bind reduce_lanes_spec fun _ reduced => spec_bind zero_spec fun _ zero => ?_
    refine spec_ok.2 (.start (j_eq ▸ last) (fun m low => ?_) zero)
    rw [reduced m low, added m low, mixed m low, loaded m low, holds m low, power, last,
      Nat.add_zero, ← timesPower_strided sizes.1, summed m low,
      show run.val - (k.val + 1) = 0 by omega]
    rfl
  · have next : j.val = k.val + 1 ∧ j.val < run.val := by scalar_tac
    step as ⟨left, left_eq, _⟩
    have := Nat.mul_pos bounds.1 (show 0 < left.val by omega)
    have := Nat.mul_le_mul_left ops.LANES.val (show left.val ≤ run.val by omega)
    refine spec_bind (UScalar.mul_spec (by scalar_tac)) fun _ power => ?_
    refine spec_bind (add_evenly_spec powers (by omega)) fun _ added => spec_ok.2 ?_
    constructor <;> rw [← j_eq, next.1, Nat.add_sub_add_right]
    · exact holds
    intro m low
    rw [added m low, BitVec.xor_comm (subtotal ..), BitVec.xor_assoc, summed m low, loaded m low,
      power, left_eq, next.1, ← timesPower_xor, ← Nat.add_assoc, Nat.sub_add_cancel inner.2,
      ← timesPower_strided (by omega), Nat.sub_sub]

/-! ## All at once -/

theorem slice_append {l : List U8} {a : Nat} : l.slice 0 a ++ l.slice a l.length = l := by
  simp [List.slice, List.take_of_length_le (l := List.drop _ _)]

theorem hash_chunk_spec {n : Nat} (powers : Powers H key.hash) (short : N.val ≤ 8)
    (spread : Spread H ops.LANES.val (lane value) y n)
    (size : 0 < text.val.length ∧ text.val.length ≤ 16 * (ops.LANES.val * N.val) ∧
      n ≤ 16 ∧ 16 * n ≤ text.val.length + 15) :
    stitched.hash_chunk N ops token key value text ⦃ r =>
      Value ops lane r (hashed H y text.val) ⦄ := by
  have : ops.LANES.val * N.val ≤ 4 * 8 := Nat.mul_le_mul (lanes_bounds (lanes := lanes)).2 short
  step [stitched.hash_chunk]
  refine spec_bind (P := fun two : Bool => two ↔ 256 < text.val.length)
    (by step* by exact ⟨nofun, by omega⟩) fun _ long => spec_ite (fun two => ?_) fun one => ?_
  · have := long.1 two
    step as ⟨_, middle⟩
    step as ⟨first, second, first_eq, second_eq⟩
    have lengths : first.val.length = 256 ∧ second.val.length + 256 = text.val.length := by
      scalar_tac
    refine spec_bind (absorb_spec powers (spread.mono (by omega)) (by omega)) fun _ value =>
      spec_mono (absorb_spec powers (value.spread (by omega)) (by omega)) fun _ value => ?_
    rwa [hashed_append (by omega), first_eq, second_eq, slice_append] at value
  · have := mt long.2 one
    exact absorb_spec powers (spread.mono (by omega)) (by omega)

theorem hash_whole_spec (powers : Powers H key.hash) (chunked : Chunked ops N)
    (spread : Spread H ops.LANES.val (lane value) y ops.LANES.val)
    (whole : text.val.length = 16 * (ops.LANES.val * N.val)) :
    stitched.hash_chunk N ops token key value text ⦃ r =>
      Value ops lane r (hashed H y text.val) ⦄ := by
  have := lanes_bounds (lanes := lanes)
  have := Nat.le_mul_of_pos_right ops.LANES.val chunked.1
  exact hash_chunk_spec powers chunked.2.1 spread (by omega)

end Proofs.GCM
