import Aeneas.Extracted.Arch.Portable
import Aeneas.Extracted.Arch.X86.Words
import Proofs.AEAD.Checks
import Proofs.Arch.Registers

/-! # The contract of `U32Lanes`, and that each impl meets it -/

namespace Proofs.ChaCha20

open Aeneas qedcrypt.arch lanes portable x86.words x86.ymm x86.zmm X86.Op AEAD

deriving instance Inhabited for U32x1, U32x8, U32x16

attribute [scalar_simps] U32x1.U32Lanes.LANES U32x8.U32Lanes.LANES U32x16.U32Lanes.LANES

/-- Byte `p` of the blocks whose word `j` is `word j i`, for each block `i`. -/
def transposed (word : Nat → Nat → BitVec 32) (p : Nat) : BitVec 8 :=
  (word (p % 64 / 4) (p / 64)).lane 8 (p % 4)

/-- The methods of `ops` act on each `lane` as on a single word. -/
class U32Vector {V : Type} [Inhabited V] (ops : U32Lanes V)
    (lane : outParam (V → Nat → BitVec 32)) : Prop where
  width : 0 < ops.LANES.val ∧ ops.LANES.val ≤ 16
  splat (token : ops.Token) (value : U32) :
    ops.splat token value ⦃ r => ∀ i < ops.LANES.val, lane r i = value.bv ⦄
  load (token : ops.Token) (source : Slice U32) (fits : ops.LANES.val ≤ source.val.length) :
    ops.load token source ⦃ r => ∀ i < ops.LANES.val, lane r i = source.val[i]!.bv ⦄
  add (a b : V) : ops.add a b ⦃ r => ∀ i < ops.LANES.val, lane r i = lane a i + lane b i ⦄
  xor (a b : V) : ops.xor a b ⦃ r => ∀ i < ops.LANES.val, lane r i = lane a i ^^^ lane b i ⦄
  rotate_left (a : V) (bits : U32) (small : bits.val < 32) :
    ops.rotate_left a bits ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).rotateLeft bits.val ⦄
  xor_transposed (words : Array V 16#usize) (target : Slice U8)
    (size : target.val.length = 64 * ops.LANES.val) :
    ops.xor_transposed words target ⦃ r => r.val.length = target.val.length ∧
      ∀ p < target.val.length,
        r.val[p]!.bv = target.val[p]!.bv ^^^ transposed (fun j => lane words.val[j]!) p ⦄

attribute [step] U32Vector.splat U32Vector.load U32Vector.add U32Vector.xor U32Vector.rotate_left
  U32Vector.xor_transposed

/-! ## One lane -/

private theorem xor_word {chunk : Array U8 4#usize} {x : U32} {k : Nat} (inside : k < 4) :
    ((UScalar.from_le_bytes 32 chunk ^^^ x).to_le_bytes 4#usize).val[k]!.bv =
      chunk.val[k]!.bv ^^^ x.bv.lane 8 k := by
  rw [UScalar.bv_to_le_bytes (by exact inside), ← BitVec.lane, UScalar.bv_xor, BitVec.lane_xor]
  refine congrArg (· ^^^ _) (BitVec.eq_of_getLsbD_eq fun j bit => ?_)
  rw [BitVec.getLsbD_lane, UScalar.getLsbD_from_le_bytes (by rfl) (by omega), decide_eq_true bit,
    show (8 * k + j) / 8 = k by omega, show (8 * k + j) % 8 = j by omega, Bool.true_and]

instance portable_vector : U32Vector U32x1.U32Lanes fun v _ => v._0.bv where
  width := by decide
  splat _ _ := by step [U32x1]
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [U32x1] by simp [*]
  add _ _ := by step [U32x1] by simp [bvify_simps]
  xor _ _ := by step [U32x1] by simp [bvify_simps]
  rotate_left _ _ _ := by step [U32x1] by simp [bvify_simps]
  xor_transposed words target size := by
    simp only [scalar_simps] at size
    step [U32x1] as ⟨all, same⟩
    rw [List.slice_all rfl (by omega)] at same
    step as ⟨old, tail, cut, _⟩
    have count : old.val.length = 16 := by scalar_tac
    have empty : tail.val = [] := List.eq_nil_of_length_eq_zero (by scalar_tac)
    step using fun i s => s.val.length = 16 ∧ ∀ j < 16, s.val[j]! = if j < i then
      (UScalar.from_le_bytes 32 old.val[j]! ^^^ words.val[j]!._0).to_le_bytes 4#usize
      else old.val[j]! as ⟨new, length, written⟩ by simp [count]
    · intro i s _ ⟨_, _⟩
      step* [U32x1]
      refine ⟨by scalar_tac, fun j _ => ?_⟩
      obtain _ | rfl | _ := Nat.lt_trichotomy j i.val <;> simp_lists [*]
    step
    rw [empty, List.append_nil, same] at cut
    intro p _
    simp only [Slice.as_chunks_back, Slice.overwrite, empty, List.append_nil]
    rw [List.setSlice_all rfl (by scalar_tac), List.setSlice_all rfl (by scalar_tac), ← cut,
      getElem!_flat (by scalar_tac), getElem!_flat (by scalar_tac)]
    simp_lists [written, xor_word, transposed, Nat.mod_eq_of_lt (show p < 64 by omega)]

/-! ## Transposing in registers -/

theorem lane_unpack_wide {n half m : Nat} {a b : BitVec n} (inside : m / 2 < n / 64) :
    (unpack 64 half a b).lane 32 m =
      (if m / 2 % 2 = 0 then a else b).lane 32 (4 * (m / 4) + 2 * half + m % 2) := by
  rw [BitVec.lane_eq_lane_lane 64 (by decide) (by decide), lane_unpack inside,
    BitVec.lane_lane (by decide) (by omega)]
  congr 1
  omega

private theorem lane_halves {a b : BitVec 256} {half m : Nat} (inside : m < 8) :
    BitVec.lane (n := 256) 32 (b.lane 128 half ++ a.lane 128 half) m =
      if m < 4 then a.lane 32 (4 * half + m) else b.lane 32 (4 * half + (m - 4)) := by
  rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
  split <;> exact BitVec.lane_lane (by decide) (by omega)

private theorem lane_quarters {a b : BitVec 512} {m : Nat} (inside : m < 16) :
    (shuffleBlocks (136#i32).bv a b).lane 32 m =
      (if m / 4 < 2 then a else b).lane 32 (4 * (2 * (m / 4 % 2)) + m % 4) ∧
    (shuffleBlocks (221#i32).bv a b).lane 32 m =
      (if m / 4 < 2 then a else b).lane 32 (4 * (2 * (m / 4 % 2) + 1) + m % 4) := by
  have picks : ∀ q < 4, ((136#i32).bv.lane 2 q).toNat = 2 * (q % 2) ∧
    ((221#i32).bv.lane 2 q).toNat = 2 * (q % 2) + 1 := by decide +kernel
  have ⟨even, odd⟩ := picks (m / 4) (by omega)
  constructor <;>
    rw [BitVec.lane_eq_lane_lane 128 (by decide) (by decide), shuffleBlocks,
      BitVec.lane_ofLanes (by omega), BitVec.lane_lane (by decide) (by omega)] <;>
    simp only [Nat.reduceDiv, even, odd]

/-- `new` is `old`, with the blocks of `word` XORed into the pieces of `size` bytes that are
`done`. -/
def Xored (size : Nat) (word : Nat → Nat → BitVec 32) (old : List U8) (done : Nat → Prop)
    (new : List U8) : Prop :=
  new.length = old.length ∧ ∀ p < old.length,
    (done (p / size) → new[p]!.bv = old[p]!.bv ^^^ transposed word p) ∧
    (¬done (p / size) → new[p]! = old[p]!)

/-- `new` is `old`, with the register `v` XORed into its start. -/
def XorsInto {n : Nat} (v : BitVec n) (old new : List U8) : Prop :=
  new.length = old.length ∧ (∀ k < n / 8, new[k]!.bv = v.lane 8 k ^^^ old[k]!.bv) ∧
    ∀ k ≥ n / 8, new[k]! = old[k]!

section Xored

variable {size : Nat} {word : Nat → Nat → BitVec 32} {old new : List U8} {done done' : Nat → Prop}

theorem Xored.mono (h : Xored size word old done new) (length : old.length = size * 16)
    (same : ∀ u < 16, done' u ↔ done u) : Xored size word old done' new :=
  ⟨h.1, fun p inside => propext (same _ (Nat.div_lt_of_lt_mul (length ▸ inside))) ▸ h.2 p inside⟩

private theorem transposed_eq {i j k : Nat} (inside : 4 * j + k < 64) :
    transposed word (64 * i + 4 * j + k) = (word (j + k / 4) i).lane 8 (k % 4) := by
  rw [transposed, Nat.add_assoc, Nat.mul_add_mod, Nat.mul_add_div (by decide),
    Nat.mod_eq_of_lt inside, Nat.div_eq_of_lt inside, Nat.mul_add_div (by decide),
    ← Nat.mod_mod_of_dvd _ (show 4 ∣ 64 by decide), Nat.mul_add_mod, Nat.mod_eq_of_lt inside,
    Nat.mul_add_mod, Nat.add_zero]

/-- XORs into piece `u` a register that holds block `i` from word `j` on. -/
theorem Xored.write {n lo : Nat} {v : BitVec n} {part written : List U8} (u i j : Nat)
    (h : Xored size word old done new) (xors : XorsInto v part written)
    (rest : part = new.slice lo new.length)
    (place : lo = size * u ∧ lo = 64 * i + 4 * j ∧ 4 * j + size ≤ 64 ∧ n / 8 = size ∧
      size = 4 * (n / 32) ∧ 0 < size)
    (fresh : ¬done u) (holds : ∀ m < n / 32, v.lane 32 m = word (j + m) i) :
    Xored size word old (fun w => w = u ∨ done w) (new.setSlice lo written) := by
  obtain ⟨length, before⟩ := h
  obtain ⟨count, inside, outside⟩ := xors
  obtain ⟨start, block, fits, bytes, words, positive⟩ := place
  subst rest
  rw [bytes] at inside outside
  clear bytes
  refine ⟨(List.length_setSlice ..).trans length, fun p within => ?_⟩
  by_cases low : p < lo
  · simpa only [List.getElem!_setSlice_outside (.inl low), false_or,
      Nat.ne_of_lt (Nat.div_lt_of_lt_mul (start ▸ low))] using before p within
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt low)
  have piece : (lo + k) / size = u ↔ k < size := by
    simp [start, Nat.mul_add_div positive, Nat.ne_of_gt positive]
  rw [List.getElem!_setSlice_inside (by scalar_tac), Nat.add_sub_cancel_left]
  by_cases here : k < size
  · refine ⟨fun _ => ?_, fun undone => (undone (.inl (piece.2 here))).elim⟩
    rw [inside k here, List.getElem!_slice (length ▸ within),
      (before _ within).2 (piece.2 here ▸ fresh), BitVec.xor_comm,
      BitVec.lane_eq_lane_lane 32 (by decide) (by decide),
      holds _ (Nat.div_lt_of_lt_mul (words ▸ here)), block, transposed_eq (by scalar_tac)]
  · rw [outside k (Nat.le_of_not_lt here), List.getElem!_slice (length ▸ within)]
    simpa only [piece, here, false_or] using before _ within

end Xored

theorem rotate_bytes {n i : Nat} {a indices : BitVec n} (count : Nat)
    (small : count = 1 ∨ count = 2) (inside : i < n / 32)
    (picks : ∀ i < n / 32, ∀ k < 4, (indices.lane 8 (4 * i + k)).msb = false ∧
      16 * ((4 * i + k) / 16) + (indices.lane 8 (4 * i + k)).toNat % 16 =
        4 * i + (k + 4 - count) % 4) :
    (shuffleBytes a indices).lane 32 i = (a.lane 32 i).rotateLeft (8 * count) := by
  refine BitVec.ext_lanes 8 (by decide) fun k within => ?_
  have rotated (x : BitVec 32) :
      (x.rotateLeft (8 * count)).lane 8 k = x.lane 8 ((k + 4 - count) % 4) := by
    refine BitVec.eq_of_getLsbD_eq fun j _ => ?_
    have : 8 * k + j < 32 := by omega
    rw [BitVec.getLsbD_lane, BitVec.getLsbD_lane, BitVec.getLsbD_rotateLeft_of_le (by omega)]
    by_cases 8 * k + j < 8 * count <;>
      simp only [*, decide_true, decide_false, cond_true, cond_false, Bool.true_and] <;>
      congr 1 <;> omega
  rw [rotated, BitVec.lane_lane (by decide) within, BitVec.lane_lane (by decide) (by omega),
    lane_shuffleBytes (by omega)]
  simp [picks i inside k within]

variable [Cpu] {target : Slice U8} {j : Usize}

/-- Proves that `squares` transposes, lane by lane. -/
local macro "compare_squares" : tactic => `(tactic| (
  subst_vars
  simp [Nat.forall_lt_succ_right, lane_unpack_wide, *]))

/-! ## Eight lanes -/

section Avx2

variable [HasAvx2] {words : Array U32x8 16#usize}

private theorem ymm_squares_spec (fits : j.val + 4 ≤ 16) :
    U32x8.squares words j ⦃ r => ∀ i < 4, ∀ m < 8,
      r.val[i]!._0.lane 32 m = words.val[j.val + m % 4]!._0._0.lane 32 (i + 4 * (m / 4)) ⦄ := by
  step* [U32x8, Ymm]
  compare_squares

private theorem ymm_xor_into_spec {v : Ymm} (fits : 32 ≤ target.val.length) :
    U32x8.xor_into v target ⦃ r => XorsInto v._0 target.val r.val ∧
      r.val.length = target.val.length ⦄ := by
  step* [U32x8, Ymm]
  simp_lists [XorsInto, *, Word.ofBits_unsigned, Word.toBits_unsigned, BitVec.lane_xor]

omit [Cpu] [HasAvx2] in
/-- Each turn writes two new pieces. -/
private theorem ymm_order : ∀ half < 2, ∀ i < 4,
    let done (i u : Nat) := u % 2 < half + if u % 8 < 2 * i then 1 else 0
    ¬done i (2 * i + half) ∧ ¬done i (2 * i + half + 8) ∧
      ∀ u < 16, done (i + 1) u ↔ u = 2 * i + half + 8 ∨ u = 2 * i + half ∨ done i u := by
  decide +kernel

private theorem ymm_transposed_spec (size : target.val.length = 512) :
    U32x8.U32Lanes.xor_transposed words target ⦃ r =>
      Xored 32 (fun j => words.val[j]!._0._0.lane 32) target.val (fun _ => True) r.val ⦄ := by
  let xored := Xored 32 (fun j => words.val[j]!._0._0.lane 32) target.val
  step [U32x8] as ⟨_, same⟩
  rw [List.slice_all rfl (by omega)] at same
  step using fun half s => xored (· % 2 < half) s.val as ⟨_, all⟩
  · simp [xored, Xored, same]
  · intro half _ ⟨_, (side : half.val < 2)⟩ before
    step [U32x8] as ⟨_, left⟩
    step [ymm_squares_spec] as ⟨a, low⟩
    step as ⟨_, middle⟩
    step as ⟨_, right⟩
    step [ymm_squares_spec] as ⟨b, high⟩
    simp only [left, middle, right] at low high
    clear left middle right
    step using fun i s => xored (fun u => u % 2 < half.val + if u % 8 < 2 * i then 1 else 0) s.val
      as ⟨_, after⟩
    · simpa using before
    · intro i s ⟨_, inside⟩ earlier
      have length := earlier.1
      step* [ymm_xor_into_spec, U32x8.U32Lanes.xor_transposed, Ymm]
      subst_vars
      have order := ymm_order half.val side i.val inside
      refine ((earlier.write (2 * i.val + half.val) i.val (8 * half.val) ‹_› ‹_› (by scalar_tac)
        order.1 ?_).write (2 * i.val + half.val + 8) (i.val + 4) (8 * half.val) ‹_›
        (by rwa [List.length_setSlice]) (by scalar_tac) (by simpa using order.2.1) ?_).mono
        size order.2.2
      all_goals simp [Nat.forall_lt_succ_right, bvify_simps, lane_halves, low _ inside,
        high _ inside, Nat.add_assoc, -List.getElem!_eq_getElem?_getD]
    · exact after.mono size fun u _ => by rw [if_pos (Nat.mod_lt u (by decide))]
  step
  rw [List.setSlice_all rfl all.1]
  exact all.mono size (by decide)

private theorem ymm_rotate_spec {a : U32x8} {bits : U32} (small : bits.val < 32) :
    U32x8.U32Lanes.rotate_left a bits ⦃ r =>
      ∀ i < 8, r._0._0.lane 32 i = (a._0._0.lane 32 i).rotateLeft bits.val ⦄ := by
  step* [ymm_load_u64, U32x8, Ymm]
  · subst_vars
    exact fun i inside => rotate_bytes (n := 256) 1 (.inl rfl) inside (by decide +kernel)
  · subst_vars
    exact fun i inside => rotate_bytes (n := 256) 2 (.inr rfl) inside (by decide +kernel)
  · simp +contextual [bvify_simps, BitVec.rotateLeft_def, Nat.mod_eq_of_lt, *]

instance avx2_vector : U32Vector U32x8.U32Lanes fun v => v._0._0.lane 32 where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [U32x8, Ymm] by simp +contextual [bvify_simps]
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [U32x8, Ymm] by simp_lists [*, Word.toBits_unsigned]
  add _ _ := by step* [U32x8, Ymm] by simp +contextual
  xor _ _ := by step* [U32x8, Ymm] by simp
  rotate_left _ _ := ymm_rotate_spec
  xor_transposed _ _ size := spec_mono (ymm_transposed_spec size) fun _ all =>
    ⟨all.1, fun p inside => (all.2 p inside).1 trivial⟩

end Avx2

/-! ## Sixteen lanes -/

variable [HasAvx512] {words : Array U32x16 16#usize}

private theorem zmm_squares_spec (fits : j.val + 4 ≤ 16) :
    U32x16.squares words j ⦃ r => ∀ i < 4, ∀ m < 16,
      r.val[i]!._0.lane 32 m = words.val[j.val + m % 4]!._0._0.lane 32 (i + 4 * (m / 4)) ⦄ := by
  step* [U32x16, Zmm]
  compare_squares

private theorem zmm_xor_into_spec {v : Zmm} (fits : 64 ≤ target.val.length) :
    U32x16.xor_into v target ⦃ r => XorsInto v._0 target.val r.val ∧
      r.val.length = target.val.length ⦄ := by
  step* [U32x16, Zmm]
  simp_lists [XorsInto, *, Word.ofBits_unsigned, Word.toBits_unsigned, BitVec.lane_xor]

private theorem zmm_transposed_spec (size : target.val.length = 1024) :
    U32x16.U32Lanes.xor_transposed words target ⦃ r =>
      Xored 64 (fun j => words.val[j]!._0._0.lane 32) target.val (fun _ => True) r.val ⦄ := by
  step [U32x16] as ⟨_, same⟩
  rw [List.slice_all rfl (by omega)] at same
  step [zmm_squares_spec] as ⟨_, a⟩
  step [zmm_squares_spec] as ⟨_, b⟩
  step [zmm_squares_spec] as ⟨_, c⟩
  step [zmm_squares_spec] as ⟨_, d⟩
  step using fun i s =>
    Xored 64 (fun j => words.val[j]!._0._0.lane 32) target.val (· % 4 < i) s.val
    as ⟨_, all⟩
  · simp [Xored, same]
  · intro i s ⟨_, inside⟩ earlier
    have length := earlier.1
    step* [zmm_xor_into_spec, U32x16.U32Lanes.xor_transposed, Zmm]
    subst_vars
    have order : ∀ i < 4, ∀ u < 16,
      u % 4 < i + 1 ↔ u = i + 12 ∨ u = i + 8 ∨ u = i + 4 ∨ u = i ∨ u % 4 < i := by decide +kernel
    have here : i.val % 4 = i.val := Nat.mod_eq_of_lt inside
    refine ((((earlier.write i.val i.val 0 ‹_› ‹_› (by scalar_tac) (by simp [here]) ?_).write
      (i.val + 4) (i.val + 4) 0 ‹_› (by simpa only [List.length_setSlice]) (by scalar_tac)
      (by simp [here]) ?_).write
      (i.val + 8) (i.val + 8) 0 ‹_› (by simpa only [List.length_setSlice]) (by scalar_tac)
      (by simp [Nat.add_mod, here]) ?_).write
      (i.val + 12) (i.val + 12) 0 ‹_› (by simpa only [List.length_setSlice]) (by scalar_tac)
      (by simp [Nat.add_mod, here]) ?_).mono size (order _ inside)
    all_goals simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, lane_quarters, a _ inside,
      b _ inside, c _ inside, d _ inside, scalar_simps, Nat.add_zero]
  step
  rw [List.setSlice_all rfl all.1]
  exact all.mono size (by decide)

instance avx512_vector : U32Vector U32x16.U32Lanes fun v => v._0._0.lane 32 where
  width := by simp only [scalar_simps]
  splat _ _ := by step* [U32x16, Zmm] by simp +contextual [bvify_simps]
  load _ _ fits := by
    simp only [scalar_simps] at fits
    step* [U32x16, Zmm] by simp_lists [*, Word.toBits_unsigned]
  add _ _ := by step* [U32x16, Zmm] by simp +contextual
  xor _ _ := by step* [U32x16, Zmm] by simp
  rotate_left _ _ _ := by step* [U32x16, Zmm] by simp +contextual [bvify_simps]
  xor_transposed _ _ size := spec_mono (zmm_transposed_spec size) fun _ all =>
    ⟨all.1, fun p inside => (all.2 p inside).1 trivial⟩

end Proofs.ChaCha20
