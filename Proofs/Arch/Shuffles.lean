import Proofs.Arch.Memory

/-! # The contract of the methods of `I16Lanes` that move lanes, and that each impl meets it -/

namespace Proofs

open Aeneas qedcrypt.arch lanes portable x86.xmm x86.ymm x86.zmm

/-- Lane `e` of `a` followed by `b`, in vectors of `width` lanes. -/
def joined {V α : Type} (lane : V → Nat → α) (width : Nat) (a b : V) (e : Nat) : α :=
  if e < width then lane a e else lane b (e - width)

/-- Where `zip_pairs` takes lane `e` of its two results from. -/
def zipSource (width e : Nat) : Nat := width * (e / 2 % 2) + 2 * (e / 4) + e % 2

/-- Where `unzip_pairs` takes lane `e` of its two results from. -/
def unzipSource (width e : Nat) : Nat := 4 * (e % width / 2) + 2 * (e / width) + e % 2

/-- The methods of `ops` that move lanes return what their documentation says. -/
class I16Shuffles {V : Type} (ops : I16Lanes V) (lane : outParam (V → Nat → I16)) : Prop where
  load_repeated (n : Usize) (token : ops.Token) (source : Slice I16)
      (power : n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16 ∨ n.val = 32)
      (fits : n.val ≤ ops.LANES.val ∧ n.val ≤ source.val.length) :
    ops.load_repeated n token source ⦃ r => ∀ i < ops.LANES.val, lane r i = source.val[i % n.val]! ⦄
  swap_within_pairs (a : V) :
    ops.swap_within_pairs a ⦃ r => ∀ i < ops.LANES.val, lane r i = lane a (i + 1 - 2 * (i % 2)) ⦄
  zip_pairs (a b : V) :
    ops.zip_pairs a b ⦃ (first, second) => ∀ e < 2 * ops.LANES.val,
      joined lane ops.LANES.val first second e =
        joined lane ops.LANES.val a b (zipSource ops.LANES.val e) ⦄
  unzip_pairs (a b : V) :
    ops.unzip_pairs a b ⦃ (first, second) => ∀ e < 2 * ops.LANES.val,
      joined lane ops.LANES.val first second e =
        joined lane ops.LANES.val a b (unzipSource ops.LANES.val e) ⦄

attribute [step] I16Shuffles.load_repeated I16Shuffles.swap_within_pairs I16Shuffles.zip_pairs
  I16Shuffles.unzip_pairs

instance portable_shuffles : I16Shuffles I16x8.I16Lanes fun v i => v._0.val[i]! where
  load_repeated n _ source power fits := by
    simp only [scalar_simps] at fits
    have low (i : Nat) : i &&& (n.val - 1) = i % n.val := by
      obtain h | h | h : n.val = 2 ^ 1 ∨ n.val = 2 ^ 2 ∨ n.val = 2 ^ 3 := by omega
      all_goals rw [h, Nat.and_two_pow_sub_one_eq_mod]
    step [I16x8]
    step [Array.forRange_set_spec] using fun i x => x = source.val[i % n.val]!
    · intro i _ _ _
      have := Nat.mod_lt i.val (y := n.val) (by omega)
      step* [I16x8] by simp_lists [*]
      exact ⟨_, ‹_›, by simp_lists [*]⟩
    · step
  swap_within_pairs a := by
    have other : ∀ i < 8, i ^^^ 1 = i + 1 - 2 * (i % 2) := by decide
    step [I16x8, Array.forRange_set_spec] using fun i x => x = a._0.val[i + 1 - 2 * (i % 2)]!
    · intro i _ inside _
      have := other i.val inside
      step* [I16x8]
      exact ⟨_, ‹_›, by simp only [*]⟩
    · step
  zip_pairs _ _ := by
    step* [I16x8]
    subst_vars
    simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, joined, zipSource, scalar_simps,
      List.getElem!_cons_zero, List.getElem!_cons_succ]
  unzip_pairs _ _ := by
    step* [I16x8]
    subst_vars
    simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, joined, unzipSource, scalar_simps,
      List.getElem!_cons_zero, List.getElem!_cons_succ]

/-! ## x86-64, where a pair is a 32-bit lane -/

@[step] theorem pair_spec {even odd : I16} :
    x86.pair even odd ⦃ r => r.bv = odd.bv ++ even.bv ⦄ := by
  step* [x86.pair]
  rw [← BitVec.setWidth_eq (odd.bv ++ even.bv), BitVec.setWidth_append_eq_shiftLeft_setWidth_or]
  bv_tac [*]

private theorem lane_pair {even odd : BitVec 16} {i : Nat} :
    BitVec.lane (n := 32) 16 (odd ++ even) (i % 2) = if i % 2 = 0 then even else odd := by
  rw [BitVec.lane_append (n := 16) (m := 16) (by decide)]
  obtain h | h := Nat.mod_two_eq_zero_or_one i <;> simp [h]

private theorem lane_swapped {n i : Nat} {r a : BitVec n}
    (rotated : r.lane 32 (i / 2) = (a.lane 32 (i / 2)).rotateLeft 16) :
    r.lane 16 i = a.lane 16 (i + 1 - 2 * (i % 2)) := by
  rw [lane_halves r, lane_halves a, rotated, show (i + 1 - 2 * (i % 2)) / 2 = i / 2 by omega,
    show (i + 1 - 2 * (i % 2)) % 2 = 1 - i % 2 by omega]
  generalize a.lane 32 (i / 2) = x
  obtain h | h := Nat.mod_two_eq_zero_or_one i <;> rw [h] <;> bv_tac [BitVec.lane]

/-- A shuffle of 32-bit lanes moves pairs. -/
theorem joined_of_pairs {V : Type} {n half : Nat} (bits : V → BitVec n) {a b r s : V}
    {source : Nat → Nat}
    (pairs : ∀ e < 4 * half, source e / 2 = source (2 * (e / 2)) / 2 ∧ source e % 2 = e % 2)
    (moved : ∀ j < 2 * half, joined (bits · |>.lane 32) half r s j =
      joined (bits · |>.lane 32) half a b (source (2 * j) / 2)) (e : Nat) (inside : e < 4 * half) :
    joined (fun v i => (⟨(bits v).lane 16 i⟩ : I16)) (2 * half) r s e =
      joined (fun v i => ⟨(bits v).lane 16 i⟩) (2 * half) a b (source e) := by
  have narrow (x y : V) (e : Nat) :
      joined (fun v i => (⟨(bits v).lane 16 i⟩ : I16)) (2 * half) x y e =
        ⟨(joined (bits · |>.lane 32) half x y (e / 2)).lane 16 (e % 2)⟩ := by
    unfold joined
    split
    · rw [if_pos (by omega), ← lane_halves]
    · rw [if_neg (by omega), show e / 2 - half = (e - 2 * half) / 2 by omega,
        show e % 2 = (e - 2 * half) % 2 by omega, ← lane_halves]
  rw [narrow, narrow, moved _ (by omega), (pairs e inside).1, (pairs e inside).2]

private theorem lane_blocks {a b : BitVec 128} {i : Nat} :
    BitVec.lane (n := 256) 32 (b ++ a) i = if i < 4 then a.lane 32 i else b.lane 32 (i - 4) :=
  BitVec.lane_append (n := 128) (m := 128) (by decide)

private theorem lane_unpack_words {a b : BitVec 256} {half i : Nat} (inside : i < 8) :
    (X86.Op.unpack 64 half a b).lane 32 i =
      (if i / 2 % 2 = 0 then a else b).lane 32 (4 * (i / 4) + 2 * half + i % 2) := by
  rw [BitVec.lane_eq_lane_lane 64 (by decide) (by decide), X86.Op.lane_unpack (by omega),
    BitVec.lane_lane (by decide) (by omega)]
  congr 1
  omega

/-- Follows each lane of a repeated load back to memory. -/
local macro "repeated_lanes" : tactic => `(tactic| (
  intro i _
  simp (disch := omega) only [X86.Op.lane_splat_of_dvd, BitVec.lane_lane, BitVec.lane_setWidth,
    Nat.reduceDiv, Nat.mul_zero, Nat.zero_add]
  simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]))

/-- The same where the pair is made in a general-purpose register. -/
local macro "repeated_pair" : tactic => `(tactic| (
  intro i _
  rw [lane_halves, X86.Op.lane_splat (by omega)]
  simp only [*, lane_pair]
  obtain h | h := Nat.mod_two_eq_zero_or_one i <;> simp only [h, scalar_simps]))

variable [Cpu]

instance avx2_shuffles [HasAvx2] : I16Shuffles Ymm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  load_repeated n _ source power fits := by
    simp only [scalar_simps] at fits
    obtain rfl | rfl | rfl | rfl : n = 2#usize ∨ n = 4#usize ∨ n = 8#usize ∨ n = 16#usize := by
      scalar_tac
    all_goals
      simp only [scalar_simps] at fits
      simp +decide only [Ymm.I16Lanes.load_repeated, if_true, if_false]
      step* [Ymm, Xmm]
    · repeated_pair
    · repeated_lanes
    · intro i _
      rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
      split <;> simp_lists [*, Word.toBits_signed] <;>
        refine congrArg (fun j : Nat => source.val[j]!) (by omega)
    · simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]
  swap_within_pairs _ := by
    step* [Ymm]
    refine fun i _ => congrArg _ (lane_swapped ?_)
    simp [show i / 2 < 8 by omega, bvify_simps, BitVec.rotateLeft_def]
  zip_pairs _ _ := by
    step* [Ymm]
    refine joined_of_pairs (half := 8) Ymm._0 (by decide +kernel) ?_
    simp [Nat.forall_lt_succ_right, joined, zipSource, bvify_simps, lane_blocks, BitVec.lane_lane]
  unzip_pairs _ _ := by
    step* [Ymm]
    refine joined_of_pairs (half := 8) Ymm._0 (by decide +kernel) ?_
    simp [Nat.forall_lt_succ_right, joined, unzipSource, bvify_simps, lane_blocks, BitVec.lane_lane,
      lane_unpack_words, BitVec.toNat_lane (x := 216#32)]

private theorem pick_spec [HasAvx512] {a b : Zmm} {table : Array U32 16#usize}
    {indices : BitVec 512} (loaded : ∀ j < 16, indices.lane 32 j = table.val[j]!.bv) {j : Nat}
    (inside : j < 16) :
    (X86.Op.permuteTwo 32 a._0 indices b._0).lane 32 j =
      joined (·._0.lane 32) 16 a b (table.val[j]!.val % 32) := by
  rw [X86.Op.lane_permuteTwo (by decide) (by exact inside), BitVec.lane_append (by decide),
    loaded j inside]
  rfl

theorem load_u32_spec [HasAvx512] {token} {table : Array U32 16#usize} :
    Zmm.load_u32 token table.to_slice ⦃ r => ∀ j < 16, r._0.lane 32 j = table.val[j]!.bv ⦄ := by
  step* [Zmm] by simp_lists [*, Word.toBits_unsigned]

/-- Checks the two tables of a zip or an unzip. -/
local macro "two_picks" : tactic => `(tactic| (
  step [Zmm, load_u32_spec] as ⟨_, first⟩
  step [Zmm, load_u32_spec] as ⟨_, second⟩
  step* [Zmm]
  refine joined_of_pairs (half := 16) Zmm._0 (by decide +kernel) fun j inside => ?_
  rw [joined]
  split
  all_goals
    first | rw [pick_spec first (by omega)] | rw [pick_spec second (by omega)]
    refine congrArg _ ?_
    revert j
    decide +kernel))

instance avx512_shuffles [HasAvx512] : I16Shuffles Zmm.I16Lanes fun v i => ⟨v._0.lane 16 i⟩ where
  load_repeated n _ _ power fits := by
    obtain rfl | rfl | rfl | rfl | rfl :
        n = 2#usize ∨ n = 4#usize ∨ n = 8#usize ∨ n = 16#usize ∨ n = 32#usize := by
      scalar_tac
    all_goals
      simp only [scalar_simps] at fits
      simp +decide only [Zmm.I16Lanes.load_repeated, if_true, if_false]
      step* [Zmm]
    · repeated_pair
    iterate 3 repeated_lanes
    simp_lists [*, Word.toBits_signed, Nat.mod_eq_of_lt]
  swap_within_pairs _ := by
    step* [Zmm]
    refine fun i _ => congrArg _ (lane_swapped ?_)
    simp [show i / 2 < 16 by omega, bvify_simps]
  zip_pairs _ _ := by two_picks
  unzip_pairs _ _ := by two_picks

end Proofs
